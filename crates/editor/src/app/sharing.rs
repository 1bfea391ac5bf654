//! Making a preset, and keeping faith with the graphs that use one.

use std::path::{Path, PathBuf};

use eframe::egui;
use orogen_base::files;
use orogen_graph::document::{Face, Graph};
use orogen_graph::presets::{graphs_naming, nodes_using, project_of};

use super::state::Editor;
use crate::dialogs::make_preset::Answer;
use crate::dialogs::{FilePurpose, window};
use crate::edits::EditError;
use crate::edits::prelude::*;

/// The knobs and outputs that the file has and the graph no longer does.
#[derive(Default)]
pub struct Losses {
    generation: u64,
    known: Vec<(Face, String)>,
    /// A sentence for each of the latest that some graph uses, while that is shown.
    in_use: Vec<String>,
}

impl Editor {
    /// Where the user last worked, for a graph that has no folder of its own yet.
    pub(super) fn recent_project(&self) -> Option<&Path> {
        let is_own =
            |path: &&PathBuf| self.home.as_ref().is_some_and(|home| path.starts_with(home));
        self.recent.paths.iter().find(|path| !is_own(path)).map(|path| project_of(path))
    }

    pub(super) fn show_make_preset(&mut self, context: &egui::Context) {
        let Some(mut dialog) = self.dialogs.make_preset.take() else { return };
        match dialog.show(context) {
            None => self.dialogs.make_preset = Some(dialog),
            Some(Answer::Chosen(path)) => self.make_preset(&dialog.nodes, &path),
            Some(Answer::Elsewhere) => self.pick_file(FilePurpose::MakePreset(dialog.nodes)),
            Some(Answer::Cancelled) => {}
        }
    }

    pub(super) fn make_preset(&mut self, nodes: &[String], path: &Path) {
        if !self.may_write(path) {
            return;
        }
        let home = self.home.clone();
        self.edit_and_select(|graph| {
            if graph.origin.path().is_some_and(|own| files::resolved(own) == files::resolved(path))
            {
                return Err(EditError::PresetInOwnFile.into());
            }
            let (name, preset) = graph.extract_preset(nodes, path, home.as_deref())?;
            files::create_folder_for(path)?;
            preset.save(path).map(|()| vec![name])
        })
    }

    /// Says which graphs use a knob or an output that has just been removed.
    pub(super) fn show_losses(&mut self, context: &egui::Context) {
        if self.losses.generation != self.session.generation {
            let (saved, now) = (self.session.saved(), self.session.document());
            let lost = Face::BOTH.into_iter().flat_map(|face| {
                let gone = saved
                    .names_of(face)
                    .into_iter()
                    .filter(move |own| now.present_name(face, own).is_none());
                gone.map(move |name| (face, name.to_owned()))
            });
            let lost = Vec::from_iter(lost);
            if lost != self.losses.known {
                let new =
                    Vec::from_iter(lost.iter().filter(|own| !self.losses.known.contains(own)));
                self.losses.in_use = if new.is_empty() { Vec::new() } else { self.uses_of(&new) };
            }
            (self.losses.generation, self.losses.known) = (self.session.generation, lost);
        }
        if self.losses.in_use.is_empty() {
            return;
        }
        window(context, "Still in use").show(context, |ui| {
            ui.set_width(420.0);
            self.losses.in_use.iter().for_each(|line| _ = ui.label(line));
            ui.label("Once this is saved, they will show an error there until they are mended.");
            ui.horizontal(|ui| {
                if ui.button("Bring It Back").clicked() {
                    self.session.undo();
                }
                if ui.button("Remove It Anyway").clicked() {
                    self.losses.in_use.clear();
                }
            });
        });
    }

    fn uses_of(&self, lost: &[&(Face, String)]) -> Vec<String> {
        const MOST_NAMED: usize = 20;
        let preset = self.session.saved();
        let Some(file) = preset.origin.path() else { return Vec::new() };
        let open = Vec::from_iter(self.trail.iter().map(|outer| outer.session.document()));
        let paths = open.iter().filter_map(|own| own.origin.path()).chain([file]);
        let folders = Vec::from_iter(paths.map(|own| project_of(own).to_owned()));
        let mut others = graphs_naming(file, &folders, &self.recent.paths);
        others
            .retain(|own| open.iter().all(|open| open.origin.identity() != own.origin.identity()));
        let project = files::resolved(&folders[0]);
        let title = |graph: &Graph| match graph.origin.path().map(files::resolved) {
            Some(path) => path.strip_prefix(&project).unwrap_or(&path).display().to_string(),
            None => graph.origin.title(),
        };
        let sentence = |(face, name): &&(Face, String)| {
            let user = |graph: &Graph| {
                let nodes = nodes_using(graph, preset, *face, name);
                (!nodes.is_empty()).then(|| format!("{} ({})", title(graph), nodes.join(", ")))
            };
            let mut users = Vec::from_iter(open.iter().copied().chain(&others).filter_map(user));
            if users.len() > MOST_NAMED {
                let more = users.drain(MOST_NAMED..).count();
                users.push(format!("and {more} more"));
            }
            (!users.is_empty())
                .then(|| format!("The {} {name:?} is used by {}.", face.noun(), users.join(", ")))
        };
        lost.iter().filter_map(sentence).collect()
    }
}
