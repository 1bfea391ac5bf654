//! The undo history, and the cost of each node.

use eframe::egui;
use eframe::egui::{Align2, Button, Grid, ProgressBar, RichText, ScrollArea, vec2};
use orogen_graph::document::Upgraded;
use orogen_runtime::evaluate::TileCache;

use super::window;
use crate::costs::Costs;
use crate::focus::Focus;
use crate::session::Session;
use crate::theme;

fn at_the_left(context: &egui::Context, title: &'static str, x: f32) -> egui::Window<'static> {
    window(context, title)
        .pivot(Align2::LEFT_TOP)
        .default_pos(context.content_rect().min + vec2(x, 72.0))
}

/// Newest first. A click goes to that step, and loses none.
pub fn history(context: &egui::Context, is_open: &mut bool, session: &mut Session) {
    at_the_left(context, "History", 10.0).open(is_open).show(context, |ui| {
        ui.set_width(250.0);
        let count = session.history.len();
        let present = session.history.present();
        let mut wanted = None;
        ScrollArea::vertical()
            .max_height(260.0)
            .min_scrolled_height(260.0)
            .auto_shrink(false)
            .show_rows(ui, 18.0, count, |ui, rows| {
                for step in rows.map(|row| count - 1 - row) {
                    let title = RichText::new(session.history.title(step));
                    let title = if step > present { title.weak().italics() } else { title };
                    let row = Button::selectable(step == present, (title, egui::Atom::grow()))
                        .min_size(vec2(ui.available_width(), 18.0))
                        .truncate();
                    wanted = wanted.or(ui.add(row).clicked().then_some(step));
                }
            });
        if let Some(step) = wanted {
            session.travel(step as isize - present as isize);
        }
    });
}

pub fn costs(
    context: &egui::Context,
    is_open: &mut bool,
    costs: &Costs,
    focus: &mut Focus,
    footer: impl FnOnce(&mut egui::Ui),
) {
    const MOST_ROWS: usize = 100;
    at_the_left(context, "Costs", 330.0).open(is_open).show(context, |ui| {
        ui.set_width(390.0);
        let about = format!(
            "A simulation runs again only when something upstream changes. Then each sample of \
             the outputs costs about {} noise octaves. Warp, slopes, Layers and Scatter read all \
             that is upstream again; a Blur between them stores it instead.",
            costs.work
        );
        ui.label(RichText::new(about).small().color(theme::FAINT_TEXT));
        ScrollArea::vertical()
            .max_height(220.0)
            .min_scrolled_height(220.0)
            .auto_shrink(false)
            .show(ui, |ui| {
                Grid::new("costs").striped(true).spacing([14.0, 2.0]).show(ui, |ui| {
                    ["Node", "Simulation", "Of a sample", "Read"]
                        .into_iter()
                        .for_each(|title| drop(ui.strong(title)));
                    ui.end_row();
                    for (name, cost) in costs.nodes.iter().take(MOST_ROWS) {
                        if ui
                            .selectable_label(
                                focus.single() == Some(name),
                                name.chars().take(18).collect::<String>(),
                            )
                            .clicked()
                        {
                            focus.select(vec![name.clone()]);
                        }
                        ui.label(cost.seconds());
                        ui.add(
                            ProgressBar::new(cost.fraction as f32)
                                .desired_width(100.0)
                                .corner_radius(2)
                                .text(cost.percent()),
                        );
                        ui.label(format!("{}×", cost.calls));
                        ui.end_row();
                    }
                });
            });
        ui.separator();
        footer(ui);
    });
}

/// How much eroded land is kept, and the most that may be.
pub fn tile_memory(ui: &mut egui::Ui, tiles: &TileCache, megabytes: &mut u32) {
    ui.horizontal(|ui| {
        let label =
            ui.label(format!("Eroded land in memory: {} MB, of", tiles.bytes() / 1_000_000));
        let field = egui::DragValue::new(megabytes).range(50..=1_000_000).speed(10).suffix(" MB");
        let field = ui.add(field.update_while_editing(false)).labelled_by(label.id);
        if field.on_hover_text("With more, a large world is eroded again less often.").changed() {
            tiles.set_memory_budget(*megabytes);
        }
    });
}

/// What an upgrade did. Closing it empties the list.
pub fn upgraded(context: &egui::Context, nodes: &mut Vec<Upgraded>) {
    let mut is_open = !nodes.is_empty();
    super::window(context, "What will look different").open(&mut is_open).show(context, |ui| {
        ui.set_width(420.0);
        egui::ScrollArea::vertical().max_height(360.0).show(ui, |ui| {
            for node in nodes.iter() {
                ui.strong(&node.title);
                ui.label(node.notes.join(" "));
                ui.add_space(6.0);
            }
        });
    });
    if !is_open {
        nodes.clear();
    }
}
