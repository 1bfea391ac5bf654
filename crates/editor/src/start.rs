//! The start screen: templates by picture and world size, and recent files.

use std::path::PathBuf;

use eframe::egui;
use eframe::egui::{
    Align2, Color32, ColorImage, FontId, Rect, Response, RichText, ScrollArea, Sense, StrokeKind,
    TextureHandle, Ui, pos2, vec2,
};
use orogen_base::files;

use super::actions::{Action, AfterClosing};
use super::templates::{TEMPLATES, Template};
use super::theme;

const SIDES: [u32; 6] = [1000, 2000, 4000, 8000, 16_000, 32_000];
const PICTURE: egui::Vec2 = vec2(224.0, 126.0);
const RECENT_WIDTH: f32 = 250.0;

struct TemplateTile {
    template: &'static Template,
    picture: Option<TextureHandle>,
    help: String,
    side: f64,
}

pub struct StartScreen {
    tiles: Vec<TemplateTile>,
}

fn kilometres(metres: f64) -> String {
    format!("{} km", metres / 1000.0)
}

impl StartScreen {
    pub fn new(context: &egui::Context) -> Self {
        let tile = |template: &'static Template| {
            let graph = template.load(None).ok()?;
            let picture = image::load_from_memory(template.picture).ok().map(|picture| {
                let size = [picture.width(), picture.height()].map(|side| side as usize);
                context.load_texture(
                    template.title,
                    ColorImage::from_rgb(size, &picture.into_rgb8()),
                    egui::TextureOptions::LINEAR,
                )
            });
            Some(TemplateTile {
                template,
                picture,
                help: graph.description(),
                side: graph.world.longer_side(),
            })
        };
        Self { tiles: TEMPLATES.iter().filter_map(tile).collect() }
    }

    /// `behind` is the title of the graph that is still open, if there is one.
    pub fn show(
        &self,
        ui: &mut Ui,
        side: &mut Option<u32>,
        recent: &[PathBuf],
        behind: Option<String>,
        actions: &mut Vec<Action>,
    ) {
        let across = ((ui.available_width() - RECENT_WIDTH - 70.0) / (PICTURE.x + 12.0))
            .clamp(1.0, 4.0)
            .floor();
        let width = across * (PICTURE.x + 12.0);
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            ui.add_space((0.5 * (ui.clip_rect().height() - 620.0)).clamp(10.0, 120.0));
            ui.horizontal_top(|ui| {
                ui.add_space(
                    (0.5 * (ui.available_width() - width - RECENT_WIDTH - 30.0)).max(10.0),
                );
                ui.vertical(|ui| files_column(ui, recent, behind, actions));
                ui.add_space(24.0);
                ui.vertical(|ui| {
                    ui.set_width(width);
                    ui.label(RichText::new("New terrain").size(22.0).color(theme::TEXT));
                    ui.horizontal_wrapped(|ui| {
                        ui.label("World size");
                        ui.selectable_value(side, None, "As pictured");
                        SIDES.into_iter().for_each(|each| {
                            drop(ui.selectable_value(side, Some(each), kilometres(each.into())))
                        });
                    });
                    ui.add_space(6.0);
                    ui.spacing_mut().item_spacing = vec2(12.0, 12.0);
                    ui.horizontal_wrapped(|ui| self.templates(ui, *side, actions));
                });
            });
        });
    }

    fn templates(&self, ui: &mut Ui, side: Option<u32>, actions: &mut Vec<Action>) {
        for TemplateTile { template, picture, help, side: own } in &self.tiles {
            let size = kilometres(side.filter(|_| template.can_be_resized).map_or(*own, f64::from));
            if tile(ui, template.title, &size, picture.as_ref()).on_hover_text(help).clicked() {
                actions.push(Action::Close(AfterClosing::Template(Some(template), side)));
            }
        }
        if tile(
            ui,
            "Empty",
            &kilometres(
                side.map_or(orogen_base::values::World::default().longer_side(), f64::from),
            ),
            None,
        )
        .clicked()
        {
            actions.push(Action::Close(AfterClosing::Template(None, side)));
        }
    }
}

fn files_column(
    ui: &mut Ui,
    recent: &[PathBuf],
    behind: Option<String>,
    actions: &mut Vec<Action>,
) {
    ui.set_width(RECENT_WIDTH);
    ui.label(RichText::new("Orogen").size(22.0).color(theme::ACCENT));
    Action::Open.button(ui, actions);
    Action::Import.button(ui, actions);
    Action::ImportMap.button(ui, actions);
    if behind.is_some_and(|title| ui.button(format!("Back to {title}")).clicked()) {
        actions.push(Action::Start);
    }
    ui.add_space(12.0);
    ui.strong("Recent");
    for path in recent {
        let button = egui::Button::new(RichText::new(files::name_of(path)).size(14.0))
            .frame_when_inactive(false)
            .truncate();
        if ui
            .add_enabled(path.is_file(), button)
            .on_disabled_hover_text("It is no longer there.")
            .clicked()
        {
            actions.push(Action::Close(AfterClosing::Open(path.clone())));
        }
        ui.add(
            egui::Label::new(
                RichText::new(format!("  {}", files::folder_of(path).display())).small().weak(),
            )
            .truncate(),
        );
    }
    if recent.is_empty() {
        ui.weak("Graphs that you open or save are listed here.");
    }
}

fn tile(ui: &mut Ui, title: &str, size: &str, picture: Option<&TextureHandle>) -> Response {
    let (rect, response) = ui.allocate_exact_size(PICTURE + vec2(0.0, 24.0), Sense::click());
    response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Button, true, title));
    let frame = Rect::from_min_size(rect.min, PICTURE);
    let painter = ui.painter();
    painter.rect_filled(frame, 0.0, theme::CANVAS);
    if let Some(picture) = picture {
        painter.image(
            picture.id(),
            frame,
            Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0)),
            Color32::WHITE,
        );
    }
    if response.hovered() || response.has_focus() {
        painter.rect_stroke(frame, 0.0, (2.0, theme::ACCENT), StrokeKind::Outside);
    }
    painter.text(
        rect.left_bottom(),
        Align2::LEFT_BOTTOM,
        title,
        FontId::proportional(15.0),
        theme::TEXT,
    );
    painter.text(
        rect.right_bottom(),
        Align2::RIGHT_BOTTOM,
        size,
        FontId::proportional(13.0),
        theme::FAINT_TEXT,
    );
    response
}
