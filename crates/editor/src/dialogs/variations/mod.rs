//! A sheet of variations to look at, to keep and to ask for more of.

mod ranges;

use std::sync::Arc;

use eframe::egui;
use eframe::egui::{Align2, Button, CentralPanel, Panel, ScrollArea, Slider, TextEdit, Ui, vec2};
use orogen_graph::document::{Listing, Variation};
use orogen_graph::plan::{Plan, Source};
use orogen_graph::varying::{MOST_VARIATIONS, Range, Varying, numbers_of};
use orogen_nodes::InputType;
use orogen_render::PreviewTarget;

use super::export::faint;
use super::gallery::{Tile, batch};
use super::window;
use crate::actions::Action;
use crate::edits::prelude::*;
use crate::focus::Focus;
use crate::inspector::text_field;
use crate::session::Session;
use crate::workers::{Batch, Thumbnails};

const USUAL_COUNT: usize = 12;
/// Points along a tile's side.
const TILE_SIDES: std::ops::RangeInclusive<f32> = 90.0..=360.0;
const USUAL_TILE_SIDE: f32 = 120.0;
/// Lines of a caption. The rest are in its tooltip.
const MOST_LINES: usize = 4;

#[derive(Clone)]
struct Sheet {
    varying: Varying,
    round: u32,
}

/// One variation, ready to be shown.
#[derive(Clone)]
struct Planned {
    /// A favourite's name, or else its number.
    title: String,
    variation: Variation,
    plan: Result<Arc<Plan>, String>,
    batch: Option<Batch>,
}

/// All that the tiles depend on: the session's generation, what varies, the round, the count,
/// whether they are the favourites, and the samples along each.
type Wanted = (u64, Varying, u32, usize, bool, u32);

pub struct Variations {
    source: Source,
    /// The heights that all the pictures are shaded by.
    range: Option<[f32; 2]>,
    sheets: Vec<Sheet>,
    present: usize,
    count: usize,
    tile_side: f32,
    shows_favourites: bool,
    /// The one in the viewport.
    chosen: Option<Variation>,
    planned: Option<(Wanted, Vec<Planned>)>,
}

impl Variations {
    /// It starts with the seeds of the selected node, or else of the world.
    pub fn new(session: &Session, focus: &Focus, range: Option<[f32; 2]>) -> Self {
        let own_seed = focus.single().and_then(|name| {
            let mut numbers = numbers_of(session.graph(), &session.plan, name).into_iter();
            let (input, seed) = numbers.find(|(own, _)| own.ty == InputType::Seed)?;
            Some(Range::around(name, input, seed))
        });
        let varying = Varying {
            varies_seed: own_seed.is_none(),
            ranges: Vec::from_iter(own_seed),
            ..Varying::default()
        };
        Self {
            source: focus.previewed(),
            range,
            sheets: vec![Sheet { varying, round: 0 }],
            present: 0,
            count: USUAL_COUNT,
            tile_side: USUAL_TILE_SIDE,
            shows_favourites: false,
            chosen: None,
            planned: None,
        }
    }

    fn tiles(&self) -> &[Planned] {
        self.planned.as_ref().map_or(&[], |(_, own)| own)
    }

    fn chosen(&self) -> Option<&Planned> {
        self.tiles().iter().find(|own| Some(&own.variation) == self.chosen.as_ref())
    }

    /// The chosen one's plan, and what it is called.
    pub fn for_the_viewport(&self) -> Option<(Arc<Plan>, String)> {
        let chosen = self.chosen()?;
        Some((chosen.plan.clone().ok()?, chosen.title.clone()))
    }

    /// Those on the sheet, each with its caption.
    pub fn for_a_picture(&self) -> Vec<(Arc<Plan>, Vec<String>)> {
        let one = |own: &Planned| Some((own.plan.clone().ok()?, own.variation.caption(&own.title)));
        self.tiles().iter().filter_map(one).collect()
    }

    fn plan(&mut self, session: &mut Session) {
        let Sheet { varying, round } = self.sheets[self.present].clone();
        let samples = if self.tile_side > 200.0 { 385 } else { 193 };
        let wanted =
            (session.generation, varying, round, self.count, self.shows_favourites, samples);
        if self.planned.as_ref().is_some_and(|(known, _)| *known == wanted) {
            return;
        }
        let graph = session.graph().clone();
        let all: Vec<_> = match self.shows_favourites {
            true => graph
                .listed(Listing::Variations)
                .iter()
                .map(|(name, own)| (name.clone(), Variation::of(own)))
                .collect(),
            false => (1..)
                .map(|own: u32| own.to_string())
                .zip(wanted.1.draw(&graph, self.count, round))
                .collect(),
        };
        let plan = |(title, variation): (String, Variation)| {
            let varied = variation.applied_to(&graph).map_err(|error| error.to_string());
            let plan = varied.map(|varied| Arc::new(session.plan_if(|own| *own = varied)));
            let batch = plan.clone().ok().and_then(|plan| batch(plan, &self.source, samples));
            Planned {
                title,
                variation,
                plan,
                batch: batch.map(|own| {
                    let previewed =
                        PreviewTarget::of(&own.plan, &self.source).map(|own| own.fields());
                    let has_previews_kernel =
                        previewed.is_ok_and(|fields| fields == own.pictures[0].fields);
                    Batch { range: self.range, has_previews_kernel, ..own }
                }),
            }
        };
        self.planned = Some((wanted, all.into_iter().take(MOST_VARIATIONS).map(plan).collect()));
    }

    fn turn_to(&mut self, sheet: Sheet) {
        self.sheets.truncate(self.present + 1);
        self.sheets.push(sheet);
        (self.present, self.shows_favourites) = (self.present + 1, false);
    }

    /// Returns whether it stays open.
    pub fn show(
        &mut self,
        context: &egui::Context,
        session: &mut Session,
        thumbnails: &mut Thumbnails,
        actions: &mut Vec<Action>,
    ) -> bool {
        if self.planned.is_none() || !context.input(|input| input.pointer.any_down()) {
            self.plan(session);
        }
        let mut is_open = true;
        // Over the canvas, so that the viewport stays in view.
        let screen = context.content_rect();
        let sheet = window(context, "Variations")
            .resizable(true)
            .pivot(Align2::LEFT_BOTTOM)
            .default_pos(screen.left_bottom() + vec2(6.0, -30.0))
            .default_size([
                (screen.width() - 360.0).clamp(760.0, 1130.0),
                (0.4 * screen.height()).max(250.0),
            ])
            .min_size([700.0, 200.0]);
        sheet.open(&mut is_open).show(context, |ui| {
            Panel::top("sheets").show(ui, |ui| ui.horizontal(|ui| self.bar(ui, session, actions)));
            Panel::bottom("chosen").show(ui, |ui| ui.horizontal(|ui| self.chosen_bar(ui, session)));
            if !self.shows_favourites {
                Panel::left("ranges").resizable(false).exact_size(ranges::WIDTH).show(ui, |ui| {
                    ScrollArea::vertical().show(ui, |ui| {
                        ranges::show(ui, &mut self.sheets[self.present].varying, session)
                    });
                });
            }
            CentralPanel::default_margins().show(ui, |ui| {
                ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
                    ui.horizontal_wrapped(|ui| self.grid(ui, session, thumbnails));
                });
            });
        });
        if context.input(|input| input.pointer.any_released()) {
            context.request_repaint();
        }
        is_open
    }

    fn bar(&mut self, ui: &mut Ui, session: &mut Session, actions: &mut Vec<Action>) {
        let steps = [("⏴ Back", self.present.checked_sub(1)), ("Next ⏵", Some(self.present + 1))];
        for (label, to) in steps {
            let to = to.filter(|own| *own < self.sheets.len());
            if ui.add_enabled(to.is_some(), Button::new(label)).clicked() {
                (self.present, self.shows_favourites) = (to.unwrap_or(0), false);
            }
        }
        if ui.button("🎲 More").on_hover_text("Another sheet of the same sort.").clicked() {
            let round = self.sheets.iter().map(|own| own.round + 1).max().unwrap_or(0);
            self.turn_to(Sheet { round, ..self.sheets[self.present].clone() });
        }
        let label = ui.label("count");
        ui.add(egui::DragValue::new(&mut self.count).range(1..=MOST_VARIATIONS).speed(0.1))
            .labelled_by(label.id);
        ui.spacing_mut().slider_width = 60.0;
        let label = ui.label("size");
        ui.add(Slider::new(&mut self.tile_side, TILE_SIDES).show_value(false))
            .labelled_by(label.id);
        ui.separator();
        let kept = session.graph().listed(Listing::Variations).len();
        ui.toggle_value(&mut self.shows_favourites, format!("★ Favourites: {kept}"));
        ui.add_enabled_ui(kept > 0, |ui| Action::ExportFavourites.button(ui, actions));
        ui.add_enabled_ui(!self.tiles().is_empty(), |ui| Action::SaveSheet.button(ui, actions));
    }

    fn grid(&mut self, ui: &mut Ui, session: &mut Session, thumbnails: &mut Thumbnails) {
        let tiles = self.tiles().to_vec();
        if tiles.is_empty() {
            ui.weak("None yet. Press the star on a variation to keep it in the graph.");
        }
        let lines = tiles
            .iter()
            .map(|own| own.variation.caption("").len())
            .max()
            .unwrap_or(1)
            .min(MOST_LINES);
        for Planned { title, variation, plan, batch } in tiles {
            let caption = variation.caption(&title);
            let tile = Tile {
                side: self.tile_side,
                caption: &caption,
                lines,
                is_current: self.chosen.as_ref() == Some(&variation),
            };
            let response = tile
                .show(ui, thumbnails, batch.as_ref())
                .on_hover_text(plan.err().unwrap_or(caption.join("\n")));
            if response.clicked() {
                self.chosen = Some(variation.clone());
            }
            let kept = session.graph().favourite_like(&variation).map(str::to_owned);
            if Tile::star(ui, &response, &title, kept.is_some()) {
                session.edit(|graph| match &kept {
                    Some(name) => Ok(_ = graph.listed_mut(Listing::Variations).shift_remove(name)),
                    None => graph.keep_favourite(&variation),
                });
            }
        }
    }

    fn chosen_bar(&mut self, ui: &mut Ui, session: &mut Session) {
        let Some(Planned { title, variation, .. }) = self.chosen().cloned() else {
            return drop(
                ui.label(faint("Click one to see it in the viewport. That changes nothing yet.")),
            );
        };
        if ui.button("Use This").on_hover_text("Gives the graph its seed and its values.").clicked()
        {
            session.edit(|graph| variation.applied_to(graph).map(|varied| *graph = varied));
        }
        if ui
            .button("More Like This")
            .on_hover_text("Keeps its seed, and varies values near its own.")
            .clicked()
        {
            let Sheet { varying, round } = &self.sheets[self.present];
            let varying = varying.like(&variation, session.graph(), &session.plan);
            self.turn_to(Sheet { varying, round: round + 1 });
        }
        if ui.button("Show the Graph Again").clicked() {
            self.chosen = None;
        }
        if self.shows_favourites {
            let id = ui.id().with(("name", &title));
            if let Some(new) = text_field(ui, id, &title, |text| TextEdit::singleline(text)) {
                session.edit(|graph| graph.rename_item(Listing::Variations, &title, new.trim()));
            }
        }
    }
}
