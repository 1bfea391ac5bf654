//! The map of what has changed, or of what unlocking would change.

use eframe::egui;
use eframe::egui::{Align2, ColorImage, RichText, ScrollArea, TextureHandle, Ui, vec2};
use orogen_engine::GpuEngine;
use orogen_export::diff::Difference;
use orogen_graph::document::Graph;

use super::window;
use crate::session::{Session, Wake};
use crate::theme;
use crate::workers::RunningComparison;

/// Points on screen: the side of the map, and the width of the words beside it.
const MAP_SIDE: f32 = 340.0;
const TEXT_WIDTH: f32 = 300.0;

#[derive(Clone, PartialEq)]
pub enum Baseline {
    Saved,
    Snapshot,
    /// The graph as it is, against the same without this lock.
    Unlocking(String),
}

pub struct Changes {
    baseline: Baseline,
    /// The old and the new graph that were last asked for.
    compared: Option<[Graph; 2]>,
    running: Option<RunningComparison>,
    /// The map and its summary, or why there are none.
    found: Option<Result<(TextureHandle, Vec<String>), String>>,
}

impl Changes {
    pub fn new(baseline: Baseline) -> Self {
        Self { baseline, compared: None, running: None, found: None }
    }

    /// Compares the graphs again if either has changed, once it is given an engine.
    pub fn follow(
        &mut self,
        session: &Session,
        snapshot: Option<&Graph>,
        engine: Option<(&GpuEngine, &Wake)>,
    ) {
        let now = session.document();
        let pair = match (&self.baseline, snapshot) {
            (Baseline::Unlocking(name), _) => {
                let mut unlocked = now.clone();
                // If it is gone, so is this window.
                _ = unlocked.unlock(name);
                [now, &unlocked].map(Graph::clone)
            }
            (Baseline::Snapshot, Some(snapshot)) => {
                [snapshot, now].map(|own| session.in_place(own))
            }
            _ => {
                self.baseline = Baseline::Saved;
                [session.saved(), now].map(|own| session.in_place(own))
            }
        };
        let is_same =
            |known: &[Graph; 2]| known.iter().zip(&pair).all(|(a, b)| a.has_same_terrain(b));
        if self.compared.as_ref().is_some_and(is_same) {
            return;
        }
        (self.running, self.compared) = (None, None);
        if let Some((engine, wake)) = engine {
            self.running = Some(RunningComparison::start(engine, pair.clone(), wake.clone()));
            self.compared = Some(pair);
        }
    }

    /// Returns whether it stays open.
    pub fn show(
        &mut self,
        context: &egui::Context,
        session: &mut Session,
        has_snapshot: bool,
    ) -> bool {
        if let Some(result) = self.running.as_ref().and_then(RunningComparison::finished) {
            let shown = |difference: Difference| {
                let picture = difference.picture();
                let size = [picture.width(), picture.height()].map(|side| side as usize);
                let image = ColorImage::from_rgb(size, &picture);
                (context.load_texture("changes", image, Default::default()), difference.summary())
            };
            self.found = Some(result.map(shown).map_err(|error| error.to_string()));
            self.running = None;
        }
        let (mut is_open, mut is_answered) = (true, false);
        let placed = window(context, "Changes")
            .pivot(Align2::LEFT_BOTTOM)
            .default_pos(context.content_rect().left_bottom() + vec2(10.0, -34.0));
        placed.open(&mut is_open).show(context, |ui| {
            ui.set_width(MAP_SIDE + TEXT_WIDTH);
            ui.horizontal(|ui| {
                is_answered = self.choices(ui, session, has_snapshot);
                if self.running.is_some() || self.compared.is_none() {
                    ui.label(RichText::new("Comparing…").color(theme::ACCENT));
                }
            });
            ui.horizontal_top(|ui| self.findings(ui));
        });
        is_open && !is_answered
    }

    /// Returns whether there is no more to ask.
    fn choices(&mut self, ui: &mut Ui, session: &mut Session, has_snapshot: bool) -> bool {
        let Baseline::Unlocking(name) = &self.baseline else {
            ui.label("Since");
            ui.selectable_value(&mut self.baseline, Baseline::Saved, "the last save");
            ui.add_enabled_ui(has_snapshot, |ui| {
                ui.selectable_value(&mut self.baseline, Baseline::Snapshot, "the snapshot")
            });
            return false;
        };
        ui.label(format!("This is what unlocking {name:?} would change."));
        if ui.button("Unlock").clicked() {
            session.edit(|graph| graph.unlock(name));
        }
        ui.button("Keep the Lock").clicked() || session.graph().lock_names().all(|own| own != name)
    }

    fn findings(&self, ui: &mut Ui) {
        ui.set_min_height(MAP_SIDE);
        let (map, lines) = match &self.found {
            Some(Ok(found)) => found,
            Some(Err(cause)) => {
                ui.add(egui::Label::new(RichText::new(cause).color(theme::ERROR)).wrap());
                return;
            }
            None => return,
        };
        ui.add(egui::Image::new(map).fit_to_exact_size([MAP_SIDE; 2].into()));
        ui.vertical(|ui| {
            ScrollArea::vertical().max_height(MAP_SIDE).min_scrolled_height(MAP_SIDE).show(
                ui,
                |ui| {
                    ui.label(RichText::new(Difference::LEGEND).small().color(theme::FAINT_TEXT));
                    lines.iter().for_each(|line| _ = ui.label(line));
                },
            )
        });
    }
}
