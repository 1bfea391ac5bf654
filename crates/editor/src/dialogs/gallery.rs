//! Sheets of pictures to pick from: presets, and seeds.

use std::path::Path;
use std::sync::Arc;

use eframe::egui;
use eframe::egui::{
    Align2, Color32, FontId, Rect, Response, ScrollArea, Sense, StrokeKind, Ui, Vec2, pos2, vec2,
};
use orogen_base::error::Result;
use orogen_graph::document::Graph;
use orogen_graph::plan::{Assets, Plan, Source};
use orogen_graph::presets;
use orogen_nodes::{InputType, Role};
use orogen_render::PreviewTarget;

use super::window;
use crate::edits::prelude::*;
use crate::focus::Focus;
use crate::inspector::random_seed;
use crate::session::Session;
use crate::theme;
use crate::workers::{Batch, ThumbnailRequest, Thumbnails};

const TILE: f32 = 132.0;
const SIDE: u32 = 193;
const SEEDS: usize = 12;

/// The picture of a graph's field. `None` if it cannot be evaluated.
fn batch(plan: Plan, source: &Source) -> Option<Batch> {
    let plan = Arc::new(plan);
    let preview_target = PreviewTarget::of(&plan, source).ok()?;
    let thumbnail_request = match preview_target.mask {
        Some(mask) => ThumbnailRequest { fields: vec![mask], role: Role::Mask, baseline: None },
        None => ThumbnailRequest {
            fields: [Some(preview_target.height), preview_target.color]
                .into_iter()
                .flatten()
                .collect(),
            role: Role::Height,
            baseline: None,
        },
    };
    Some(Batch { plan, pictures: vec![thumbnail_request], side: SIDE })
}

fn tile(
    ui: &mut Ui,
    thumbnails: &mut Thumbnails,
    batch: Option<&Batch>,
    label: &str,
    is_current: bool,
) -> Response {
    let (rect, response) = ui.allocate_exact_size(vec2(TILE, TILE + 18.0), Sense::click());
    response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Button, true, label));
    let frame = Rect::from_min_size(rect.min, Vec2::splat(TILE));
    let painter = ui.painter_at(rect.expand(2.0));
    painter.rect_filled(frame, 3.0, theme::CANVAS);
    let texture = match batch {
        Some(batch) if ui.is_rect_visible(rect) => {
            thumbnails.get(batch.clone()).pop().flatten().map(|thumbnail| thumbnail.texture)
        }
        _ => None,
    };
    match texture {
        Some(texture) => {
            let fitted = Rect::from_center_size(
                frame.center(),
                texture.size_vec2() * TILE / texture.size_vec2().max_elem(),
            );
            painter.image(
                texture.id(),
                fitted,
                Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0)),
                Color32::WHITE,
            );
        }
        None => drop(painter.text(
            frame.center(),
            Align2::CENTER_CENTER,
            if batch.is_some() { "…" } else { "⚠" },
            FontId::proportional(18.0),
            theme::FAINT_TEXT,
        )),
    }
    if is_current || response.hovered() {
        painter.rect_stroke(
            frame,
            3.0,
            (2.0, if is_current { theme::ACCENT } else { Color32::WHITE }),
            StrokeKind::Outside,
        );
    }
    painter.text(
        rect.center_bottom(),
        Align2::CENTER_BOTTOM,
        label,
        FontId::proportional(13.0),
        theme::TEXT,
    );
    response
}

struct PresetTile {
    name: String,
    help: String,
    /// As a Preset node's `path`.
    written: String,
    batch: Option<Batch>,
}

pub struct PresetBrowser {
    shelves: Vec<(String, Vec<PresetTile>)>,
}

impl PresetBrowser {
    pub fn new(graph: &Graph, home: Option<&Path>, recent: Option<&Path>) -> Self {
        let mut assets = Assets::default();
        let mut choice = |preset: presets::ShelvedPreset| {
            let written = graph.path_to_shelved(&preset, home);
            PresetTile {
                help: preset.graph.description(),
                batch: batch(Plan::new(&preset.graph, &mut assets), &Source::Main),
                name: preset.name,
                written,
            }
        };
        let shelves = presets::shelves_for(graph, home, recent).into_iter();
        Self {
            shelves: shelves
                .map(|shelf| (shelf.title, shelf.presets.into_iter().map(&mut choice).collect()))
                .collect(),
        }
    }

    /// Returns the path of the preset that was picked.
    pub fn show(
        &mut self,
        context: &egui::Context,
        is_open: &mut bool,
        thumbnails: &mut Thumbnails,
    ) -> Option<String> {
        let mut picked = None;
        window(context, "Presets").open(is_open).show(context, |ui| {
            ui.set_width(5.0 * (TILE + 6.0) + 12.0);
            let height = (context.content_rect().height() - 130.0).min(620.0);
            ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
                for (title, choices) in &self.shelves {
                    ui.strong(title);
                    ui.horizontal_wrapped(|ui| {
                        for choice in choices {
                            if tile(ui, thumbnails, choice.batch.as_ref(), &choice.name, false)
                                .on_hover_text(&choice.help)
                                .clicked()
                            {
                                picked = Some(choice.written.clone());
                            }
                        }
                    });
                    if choices.is_empty() {
                        ui.weak("None yet. Select some nodes and choose Edit > Make Preset.");
                    }
                }
            });
        });
        picked
    }
}

/// Other seeds for the selected node, or for the world.
pub struct Variations {
    /// The node whose seed varies, and the input that holds it.
    node: Option<(String, &'static str)>,
    source: Source,
    seeds: Vec<u32>,
    /// For each seed, as of one generation of the session.
    pictures: Option<(u64, Vec<Option<Batch>>)>,
}

impl Variations {
    pub fn new(graph: &Graph, focus: &Focus) -> Self {
        let node = focus.single_node(graph).and_then(|(name, node)| {
            Some((name.into(), node.kind.input_of_type(InputType::Seed)?.name.as_str()))
        });
        let mut variations =
            Self { node, source: focus.previewed(), seeds: Vec::new(), pictures: None };
        variations.shuffle(graph);
        variations
    }

    fn current(&self, graph: &Graph) -> u32 {
        match &self.node {
            Some((name, input)) => graph
                .nodes
                .get(name)
                .and_then(|node| node.values.get(*input)?.as_number())
                .map_or(0, |seed| seed as u32),
            None => graph.seed(),
        }
    }

    fn shuffle(&mut self, graph: &Graph) {
        self.seeds = std::iter::once(self.current(graph))
            .chain(std::iter::repeat_with(random_seed))
            .take(SEEDS)
            .collect();
        self.pictures = None;
    }

    fn apply(&self, graph: &mut Graph, seed: u32) -> Result<()> {
        match &self.node {
            Some((name, input)) => graph.set(name, input, seed.into()),
            None => {
                graph.set_seed(seed);
                Ok(())
            }
        }
    }

    /// Returns whether it stays open.
    pub fn show(
        &mut self,
        context: &egui::Context,
        session: &mut Session,
        thumbnails: &mut Thumbnails,
    ) -> bool {
        let pictures = self
            .pictures
            .take()
            .filter(|(generation, _)| *generation == session.generation)
            .map(|(_, pictures)| pictures)
            .unwrap_or_else(|| {
                let picture = |seed: &u32| {
                    batch(session.plan_if(|graph| _ = self.apply(graph, *seed)), &self.source)
                };
                self.seeds.iter().map(picture).collect()
            });
        self.pictures = Some((session.generation, pictures.clone()));
        let mut is_open = true;
        window(context, "Variations").open(&mut is_open).show(context, |ui| {
            ui.set_width(4.0 * (TILE + 6.0));
            ui.horizontal_wrapped(|ui| {
                for (seed, picture) in self.seeds.iter().zip(&pictures) {
                    if tile(
                        ui,
                        thumbnails,
                        picture.as_ref(),
                        &format!("Seed {seed}"),
                        *seed == self.current(session.graph()),
                    )
                    .clicked()
                    {
                        session.edit(|graph| self.apply(graph, *seed));
                    }
                }
            });
            ui.horizontal(|ui| {
                if ui.button("🎲 More").clicked() {
                    self.shuffle(session.graph());
                }
                ui.weak(
                    self.node.as_ref().map_or("Seeds for the whole world.".into(), |(name, _)| {
                        format!("Seeds for {name}.")
                    }),
                );
            });
        });
        is_open
    }
}
