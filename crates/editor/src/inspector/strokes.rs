//! A node's strokes, and the settings of one stroke or of the brush.

use eframe::egui::{ComboBox, ScrollArea, Slider, SliderClamping, Ui};
use orogen_base::values::{Brush, Tip, World};
use orogen_graph::document::Node;

use super::icon_button;
use super::lists::hint;
use crate::edits::prelude::*;
use crate::edits::three_figures;
use crate::focus::Focus;
use crate::session::Session;

pub fn show(ui: &mut Ui, (name, node): (&str, &Node), session: &mut Session, focus: &mut Focus) {
    let strokes = node.strokes();
    if strokes.is_empty() {
        hint(ui, "No strokes yet. Pick a brush above the viewport, and paint.");
    }
    let mut deleted = None;
    let list = ScrollArea::vertical().max_height(160.0).auto_shrink([false, true]);
    list.show_rows(ui, 18.0, strokes.len(), |ui, rows| {
        for index in rows.map(|row| strokes.len() - 1 - row) {
            let Tip { brush, outer, strength, is_filled, .. } = strokes[index].tip();
            let lasso = if *is_filled { " lasso" } else { "" };
            let title =
                format!("{}. {brush}{lasso}, {outer:.0} m, {:.0}%", index + 1, 100.0 * strength);
            ui.horizontal(|ui| {
                if icon_button(ui, "🗑", &format!("Delete stroke {}", index + 1)).clicked() {
                    deleted = Some(index);
                }
                let is_selected = focus.stroke == Some(index);
                if ui.selectable_label(is_selected, title).clicked() {
                    focus.stroke = (!is_selected).then_some(index);
                }
            });
        }
    });
    if let Some(index) = deleted {
        focus.stroke = None;
        session.edit(|graph| graph.replace_stroke(name, index, None));
    }
    if let Some((index, stroke)) = focus.stroke.and_then(|own| Some((own, strokes.get(own)?))) {
        let mut tip = *stroke.tip();
        ui.push_id(index, |ui| tip_settings(ui, &mut tip, &session.plan.world));
        if tip != *stroke.tip() {
            session.edit(|graph| graph.replace_stroke(name, index, Some(stroke.with_tip(tip)?)));
        }
    }
}

/// A slider between two fractions of the world's side.
fn length(metres: &mut f64, side: f64, least: f64, most: f64) -> Slider<'_> {
    Slider::new(metres, (least * side).max(0.001)..=most * side).logarithmic(true).suffix(" m")
}

/// Those that its brush uses.
pub fn tip_settings(ui: &mut Ui, tip: &mut Tip, world: &World) {
    let (side, brush) = (world.longer_side(), tip.brush);
    let mut hardness = tip.inner / tip.outer;
    ui.spacing_mut().slider_width = 80.0;
    ui.spacing_mut().interact_size.x = 56.0;
    let mut slider = |label: &str, slider: Slider| {
        ui.add(slider.clamping(SliderClamping::Edits).text(label)).changed()
    };
    if slider(
        if tip.is_filled { "Edge" } else { "Radius" },
        length(&mut tip.outer, side, 0.0005, 0.5),
    ) | slider("Hardness", Slider::new(&mut hardness, 0.0..=1.0).fixed_decimals(2))
    {
        tip.inner = three_figures(hardness * tip.outer).min(tip.outer);
    }
    slider("Ramp", Slider::new(&mut tip.ramp, 0.3..=4.0).logarithmic(true));
    slider("Strength", Slider::new(&mut tip.strength, 0.0..=1.0).fixed_decimals(2));
    let is_noise = brush.lays_a_pattern();
    if is_noise || matches!(brush, Brush::Pull | Brush::Push) {
        slider("Height", length(&mut tip.height, side, 0.0001, 0.1));
    }
    if is_noise {
        slider("Scale", length(&mut tip.scale, side, 0.002, 0.5));
        ComboBox::from_id_salt("pattern")
            .selected_text(tip.pattern.to_string())
            .width(64.0)
            .show_ui(ui, |ui| {
                for pattern in brush.patterns() {
                    ui.selectable_value(&mut tip.pattern, pattern, pattern.to_string());
                }
            });
    }
    ui.checkbox(&mut tip.is_soft, "Soft foot").on_hover_text("Fades in and out with no crease.");
}
