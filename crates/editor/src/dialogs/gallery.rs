//! Sheets of pictures to pick from: their tiles, and the presets.

use std::path::Path;
use std::sync::Arc;

use eframe::egui;
use eframe::egui::{
    Align2, Color32, FontId, Rect, Response, ScrollArea, Sense, StrokeKind, Ui, Vec2, WidgetInfo,
    WidgetType, pos2, vec2,
};
use orogen_graph::document::Graph;
use orogen_graph::plan::{Assets, Plan, Source};
use orogen_graph::presets;
use orogen_nodes::Role;
use orogen_render::PreviewTarget;

use super::window;
use crate::edits::prelude::*;
use crate::theme;
use crate::workers::{Batch, ThumbnailRequest, Thumbnails};

const TILE: f32 = 132.0;
const SIDE: u32 = 193;
/// Points.
const CAPTION_LINE: f32 = 15.0;

/// The picture of a graph's field. `None` if it cannot be evaluated.
pub fn batch(plan: Arc<Plan>, source: &Source, side: u32) -> Option<Batch> {
    let (fields, is_height) = PreviewTarget::of(&plan, source).ok()?.sketched();
    let role = if is_height { Role::Height } else { Role::Mask };
    let pictures = vec![ThumbnailRequest { fields, role, baseline: None }];
    Some(Batch { plan, pictures, side, range: None, has_previews_kernel: false })
}

pub struct Tile<'a> {
    /// Points.
    pub side: f32,
    pub caption: &'a [String],
    /// How many lines of it there is room for.
    pub lines: usize,
    pub is_current: bool,
}

impl Tile<'_> {
    pub fn show(
        &self,
        ui: &mut Ui,
        thumbnails: &mut Thumbnails,
        batch: Option<&Batch>,
    ) -> Response {
        let Self { side, caption, lines, is_current } = *self;
        let size = vec2(side, side + 3.0 + lines as f32 * CAPTION_LINE);
        let (rect, response) = ui.allocate_exact_size(size, Sense::click());
        response.widget_info(|| WidgetInfo::labeled(WidgetType::Button, true, caption.join(", ")));
        let frame = Rect::from_min_size(rect.min, Vec2::splat(side));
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
                    texture.size_vec2() * side / texture.size_vec2().max_elem(),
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
        for (number, text) in caption.iter().take(lines).enumerate() {
            let (size, color) =
                if number == 0 { (13.0, theme::TEXT) } else { (11.0, theme::FAINT_TEXT) };
            let galley = painter.layout_no_wrap(text.clone(), FontId::proportional(size), color);
            // Of a line that is too long, the end has the value.
            let spare = side - galley.size().x;
            let left = if number == 0 { (0.5 * spare).max(0.0) } else { spare.min(0.5 * spare) };
            let top = 2.0 + number as f32 * CAPTION_LINE;
            painter.galley(frame.left_bottom() + vec2(left, top), galley, color);
        }
        response
    }

    /// In the corner of a tile that was just shown. Returns whether it was pressed.
    pub fn star(ui: &Ui, tile: &Response, title: &str, is_lit: bool) -> bool {
        let rect = Rect::from_min_size(tile.rect.right_top() + vec2(-24.0, 2.0), Vec2::splat(22.0));
        let star = ui.interact(rect, tile.id.with("star"), Sense::click());
        star.widget_info(|| {
            WidgetInfo::selected(WidgetType::Checkbox, true, is_lit, format!("Keep {title}"))
        });
        let (glyph, color) = if is_lit { ("★", theme::ACCENT) } else { ("☆", Color32::WHITE) };
        ui.painter().rect_filled(
            rect,
            4.0,
            Color32::from_black_alpha(if star.hovered() { 220 } else { 130 }),
        );
        ui.painter().text(
            rect.center(),
            Align2::CENTER_CENTER,
            glyph,
            FontId::proportional(16.0),
            color,
        );
        star.on_hover_text("A favourite is kept in the graph's file.").clicked()
    }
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
                batch: batch(Plan::new(&preset.graph, &mut assets).into(), &Source::Main, SIDE),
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
                            let caption = std::slice::from_ref(&choice.name);
                            let tile = Tile { side: TILE, caption, lines: 1, is_current: false };
                            if tile
                                .show(ui, thumbnails, choice.batch.as_ref())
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
