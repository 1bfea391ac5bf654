//! Asking for a new preset's name and shelf.

use std::path::{Path, PathBuf};

use eframe::egui;
use eframe::egui::{Button, Id, Modal, RadioButton};
use orogen_base::files;
use orogen_graph::presets::FOLDER;

use super::export::faint;
use crate::theme;

pub struct MakePreset {
    pub nodes: Vec<String>,
    name: String,
    /// The project's, and the user's own.
    shelves: [Option<PathBuf>; 2],
    shelf: usize,
}

pub enum Answer {
    Chosen(PathBuf),
    Elsewhere,
    Cancelled,
}

impl MakePreset {
    pub fn new(nodes: Vec<String>, project: Option<&Path>, home: Option<&Path>) -> Self {
        Self {
            name: nodes.last().cloned().unwrap_or_default(),
            nodes,
            shelves: [project, home].map(|own| own.map(|own| own.join(FOLDER))),
            shelf: usize::from(project.is_none()),
        }
    }

    /// None unless the name is that of a file on the shelf.
    fn path(&self) -> Option<PathBuf> {
        let name = self.name.trim();
        let name = name.strip_suffix(".ron").unwrap_or(name);
        let is_plain = !name.is_empty()
            && !name.starts_with('.')
            && !name.contains(|c: char| c.is_control() || r#"/\:*?"<>|"#.contains(c));
        Some(self.shelves[self.shelf].as_ref().filter(|_| is_plain)?.join(format!("{name}.ron")))
    }

    pub fn show(&mut self, context: &egui::Context) -> Option<Answer> {
        let shown = Modal::new(Id::new("make preset")).show(context, |ui| {
            ui.set_width(420.0);
            ui.heading("Make a preset");
            let mut is_entered = false;
            super::sole_text_box(ui, &mut self.name, "Its name", &mut is_entered);
            let about = [
                ("The project's shelf", "Beside this graph, for all who work on it."),
                ("Your own shelf", "For any of your graphs, on this computer."),
            ];
            for (shelf, (title, help)) in about.into_iter().enumerate() {
                let is_there = self.shelves[shelf].is_some();
                ui.horizontal(|ui| {
                    if ui
                        .add_enabled(is_there, RadioButton::new(self.shelf == shelf, title))
                        .clicked()
                    {
                        self.shelf = shelf;
                    }
                    ui.label(faint(if is_there || shelf == 1 {
                        help
                    } else {
                        "Save the graph first."
                    }));
                });
            }
            let path = self.path();
            let replaces = path.as_ref().is_some_and(|own| own.exists());
            match &path {
                Some(own) if replaces => ui.colored_label(
                    theme::ACCENT,
                    format!("{} is already there.", files::name_of(own)),
                ),
                Some(own) => ui.label(faint(own.display().to_string())),
                None => ui.label(faint("It needs a name that a file can have.")),
            };
            ui.horizontal(|ui| {
                let make = Button::new(if replaces { "Replace" } else { "Make" });
                let is_made =
                    ui.add_enabled(path.is_some(), make).clicked() || (is_entered && !replaces);
                let others = [("Elsewhere…", Answer::Elsewhere), ("Cancel", Answer::Cancelled)];
                let other =
                    others.into_iter().filter(|(label, _)| ui.button(*label).clicked()).last();
                path.filter(|_| is_made).map(Answer::Chosen).or(other.map(|(_, answer)| answer))
            })
            .inner
        });
        if shown.should_close() { Some(Answer::Cancelled) } else { shown.inner }
    }
}
