//! What the export dialog remembers, and how it shows the end of a run.

use std::path::Path;

use eframe::egui;
use eframe::egui::{Grid, RichText, Ui};
use orogen_base::error::Error;
use orogen_base::files;
use orogen_export::Exported;
use orogen_graph::document::PLAIN_BUILD;

use crate::edits::prelude::*;
use crate::session::{Notice, Session};
use crate::theme;
use crate::workers::Outcomes;

#[derive(Default)]
pub struct ExportDialog {
    pub is_open: bool,
    pub chosen: String,
    /// How the last run ended.
    pub outcomes: Outcomes,
}

impl ExportDialog {
    /// The graph's first build if the chosen one is gone, or failing that the one that a change
    /// would make.
    pub fn chosen(&self, session: &Session) -> String {
        let mut names = session.graph().builds().map(|(name, _)| name);
        names
            .clone()
            .find(|name| *name == self.chosen)
            .or(names.next())
            .unwrap_or(PLAIN_BUILD)
            .into()
    }

    pub fn set_file(&mut self, session: &mut Session, path: &Path) {
        let name = self.chosen(session);
        session.change(|graph| {
            let mut settings = graph.build_named(&name);
            settings.set_file(Path::new(&graph.path_to(path)));
            graph.set_build(&name, settings);
        });
    }
}

pub fn faint(text: impl Into<String>) -> RichText {
    RichText::new(text).small().color(theme::FAINT_TEXT)
}

pub fn show_outcome(ui: &mut Ui, exported: &Exported) {
    const MOST_LISTED: usize = 60;
    let mut names: Vec<_> =
        exported.files.iter().take(MOST_LISTED).map(|file| files::name_of(file)).collect();
    names.extend(
        (exported.files.len() > MOST_LISTED)
            .then(|| format!("and {} more", exported.files.len() - MOST_LISTED)),
    );
    for warning in &exported.warnings {
        ui.colored_label(theme::ACCENT, warning);
    }
    if !exported.settings.is_empty() {
        ui.label(faint("Type these into the engine. Click one to copy it."));
    }
    Grid::new("engine settings").striped(true).spacing([20.0, 1.0]).show(ui, |ui| {
        for (name, value) in &exported.settings {
            ui.label(name);
            if ui
                .add(egui::Button::new(RichText::new(value).monospace()).frame_when_inactive(false))
                .clicked()
            {
                ui.ctx().copy_text(value.clone());
            }
            ui.end_row();
        }
    });
    if let Some([min, max]) = exported.range {
        ui.label(format!("Range: {min:.2} to {max:.2}"));
    }
    ui.label(match exported.files.len() {
        0 => "Its files were up to date.".into(),
        1 => format!("Wrote {}", names[0]),
        count => format!("Wrote {count} files: {}", names.join(", ")),
    });
}

pub fn summary(outcomes: &Outcomes) -> Notice {
    let describe = |(name, outcome): &(String, Result<Exported, Error>)| match outcome
        .as_ref()
        .map(|exported| exported.files.len())
    {
        Ok(0) => Ok(format!("{name}: up to date")),
        Ok(1) => Ok(format!("{name}: wrote 1 file")),
        Ok(count) => Ok(format!("{name}: wrote {count} files")),
        Err(error) => Err(Notice::Refused(format!("{name}: {error}"))),
    };
    outcomes
        .iter()
        .map(describe)
        .collect::<Result<Vec<_>, _>>()
        .map_or_else(|refusal| refusal, |done| Notice::Done(done.join("; ")))
}
