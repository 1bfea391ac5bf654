//! Choosing between two changes to one value.

use eframe::egui;
use eframe::egui::{Button, Id, Label, Modal, RichText, ScrollArea, vec2};
use orogen_graph::document::merge::Side;

use crate::session::Dispute;

const COLUMN: f32 = 230.0;
/// More than anyone would go through one by one.
const MOST_SHOWN: usize = 200;

pub enum Outcome {
    Settled,
    PutOff,
}

pub fn show(context: &egui::Context, title: &str, dispute: &mut Dispute) -> Option<Outcome> {
    let (heading, about, [ours, theirs]) = match dispute.is_within_the_file() {
        true => (
            "A merge has left conflicts",
            format!("Two branches changed these parts of {title}."),
            ["Ours", "Theirs"],
        ),
        false => (
            "The file has changed",
            format!(
                "These were changed both here and in {title}. All else is merged, and Undo brings \
                 yours back."
            ),
            ["Mine", "The File's"],
        ),
    };
    let sides = [(Side::Ours, ours), (Side::Theirs, theirs)];
    let shown = Modal::new(Id::new("conflicts")).show(context, |ui| {
        ui.set_width(3.0 * COLUMN);
        ui.heading(heading);
        ui.label(about);
        ui.add_space(6.0);
        let row = |ui: &mut egui::Ui, what: &str, cell: &mut dyn FnMut(&mut egui::Ui, usize)| {
            ui.horizontal_top(|ui| {
                ui.allocate_ui(vec2(0.85 * COLUMN, 18.0), |ui| {
                    ui.set_min_width(0.85 * COLUMN);
                    ui.add(Label::new(RichText::new(what).strong()).wrap())
                });
                for side in 0..2 {
                    ui.allocate_ui(vec2(COLUMN, 18.0), |ui| cell(ui, side));
                }
            });
        };
        row(ui, "", &mut |ui, index| {
            let (side, name) = sides[index];
            let all = ui.add(Button::new(name).min_size(vec2(COLUMN, 0.0)));
            if all.on_hover_text("Takes this side of every conflict.").clicked() {
                dispute.choose_all(side);
            }
        });
        ui.separator();
        ScrollArea::vertical().max_height(0.5 * context.content_rect().height()).show(ui, |ui| {
            for conflict in Vec::from_iter(dispute.conflicts().iter().take(MOST_SHOWN).cloned()) {
                row(ui, &conflict.what, &mut |ui, index| {
                    let (side, text) = (sides[index].0, [&conflict.ours, &conflict.theirs][index]);
                    let choice = Button::new(text).selected(dispute.winner(&conflict.what) == side);
                    if ui.add(choice.wrap().min_size(vec2(COLUMN, 0.0))).clicked() {
                        dispute.choose(&conflict.what, side);
                    }
                });
            }
            if let Some(more @ 1..) = dispute.conflicts().len().checked_sub(MOST_SHOWN) {
                ui.weak(format!("And {more} more, which follow the buttons above."));
            }
        });
        ui.separator();
        ui.horizontal(|ui| {
            let settled = ui.button("Merge").clicked().then_some(Outcome::Settled);
            let is_put_off = dispute.is_within_the_file() && ui.button("Not Now").clicked();
            settled.or(is_put_off.then_some(Outcome::PutOff))
        })
        .inner
    });
    shown.inner
}
