//! The library of colour ramps, by their thumbnails.

use eframe::egui;
use eframe::egui::{Align2, Color32, FontId, Response, Sense, Ui, vec2};
use orogen_base::values::{RAMPS, Rgb};

use super::gradient::paint_gradient;
use crate::actions::Action;

/// A button that shows a ramp, with its name below.
pub fn thumbnail(ui: &mut Ui, name: &str, stops: &[(f64, Rgb)]) -> Response {
    let (rect, response) = ui.allocate_exact_size(vec2(88.0, 38.0), Sense::click());
    response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Button, true, name));
    paint_gradient(ui, rect.with_max_y(rect.top() + 23.0), stops);
    let color = if response.hovered() { Color32::WHITE } else { crate::theme::FAINT_TEXT };
    ui.painter().text(
        rect.left_bottom(),
        Align2::LEFT_BOTTOM,
        name.replace('_', " "),
        FontId::proportional(11.0),
        color,
    );
    response
}

/// Returns the ramp that was picked.
pub fn library(ui: &mut Ui, actions: &mut Vec<Action>) -> Option<Vec<(f64, Rgb)>> {
    let mut picked = None;
    ui.horizontal(|ui| {
        ui.menu_button("Library", |ui| {
            for row in RAMPS.chunks(4) {
                ui.horizontal(|ui| {
                    for ramp in row {
                        if thumbnail(ui, ramp.name, &ramp.stops()).clicked() {
                            picked = Some(ramp.stops());
                        }
                    }
                });
            }
        });
        Action::ChoosePhoto.button(ui, actions);
    });
    super::lists::hint(ui, "Or drop a photo on the window while this node is selected.");
    picked
}
