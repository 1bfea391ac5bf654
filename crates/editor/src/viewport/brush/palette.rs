//! Choosing a brush and its settings, with the pointer or the keys.

use eframe::egui;
use eframe::egui::{Key, Modifiers, Ui};
use orogen_base::values::{Brush, World};
use orogen_graph::document::Graph;

use super::{Brushes, opposite};
use crate::edits::prelude::*;
use crate::edits::three_figures;
use crate::inspector::tip_settings;

/// Each with its key, its label and what it does.
pub const BRUSHES: [(Brush, Key, &str, &str); 9] = [
    (
        Brush::Paint,
        Key::Num1,
        "Paint",
        "Paints the selected mask or material, or where the selected node acts, or else where new \
         mountains rise.",
    ),
    (
        Brush::Erase,
        Key::Num2,
        "Erase",
        "Erases the selected mask, paint or plants, or where the selected node acts.",
    ),
    (Brush::Pull, Key::Num3, "Pull", "Raises the ground."),
    (Brush::Push, Key::Num4, "Push", "Lowers the ground."),
    (Brush::Noise, Key::Num5, "Noise", "Adds a fractal."),
    (
        Brush::DirectionalNoise,
        Key::Num6,
        "Streak",
        "Adds a fractal that is stretched along the stroke.",
    ),
    (
        Brush::Smooth,
        Key::Num7,
        "Smooth",
        "Moves the ground, or the selected mask, toward its local mean.",
    ),
    (Brush::Contrast, Key::Num8, "Contrast", "Moves the ground away from its local mean."),
    (
        Brush::Level,
        Key::Num9,
        "Level",
        "Moves the ground toward its height where the stroke began.",
    ),
];

pub const LASSO_KEY: Key = Key::Num0;

impl Brushes {
    /// Returns whether View was picked.
    pub fn palette(&mut self, ui: &mut Ui, has_other_tool: bool) -> bool {
        let view = ui.selectable_label(self.chosen.is_none() && !has_other_tool, "View");
        let is_put_down = view.on_hover_text("Puts the brush or the pen down (Esc).").clicked();
        self.chosen.take_if(|_| is_put_down);
        let mut tool = |(brush, is_lasso), key: Key, label: &str, help: &str| {
            let is_held = self.is_lasso == is_lasso
                && self.chosen.is_some_and(|own| own == brush || is_lasso);
            let button = ui.selectable_label(is_held, label);
            if button.on_hover_text(format!("{help} ({})", key.name())).clicked() {
                (self.chosen, self.is_lasso) = (Some(brush), is_lasso);
            }
        };
        for (brush, key, label, help) in BRUSHES {
            tool((brush, false), key, label, help);
            if brush == Brush::Erase {
                let help = "Paints all within an outline, or with Ctrl, erases it.";
                tool((Brush::Paint, true), LASSO_KEY, "Lasso", help);
            }
        }
        is_put_down
    }

    pub fn settings(&mut self, ui: &mut Ui, graph: &Graph) {
        let Some(brush) = self.chosen else { return };
        if !brush.paints() && graph.lock_names().next().is_some() {
            ui.checkbox(&mut self.is_over_locks, "Over locks")
                .on_hover_text("Sculpts on top of the finished land, locked or not.");
        }
        if self.is_lasso {
            ui.horizontal(|ui| {
                ui.selectable_value(&mut self.chosen, Some(Brush::Paint), "Fill");
                ui.selectable_value(&mut self.chosen, Some(Brush::Erase), "Clear");
            });
        }
        let tip = self.tip(&graph.world);
        tip.brush = brush;
        tip_settings(ui, tip, &graph.world);
    }

    pub fn respond_to_keys(&mut self, context: &egui::Context, world: &World) {
        let pressed = |key| context.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        let swapped = match self.chosen {
            Some(brush) if pressed(Key::X) => Some(opposite(brush)),
            _ => None,
        };
        let brushes = BRUSHES.into_iter().map(|(brush, key, ..)| (brush, key, false));
        let mut tools = brushes.chain([(Brush::Paint, LASSO_KEY, true)]);
        self.chosen = swapped.or(self.chosen);
        if let Some((brush, _, is_lasso)) = tools.find(|(_, key, _)| pressed(*key)) {
            (self.chosen, self.is_lasso) = (Some(brush), is_lasso);
        }
        if self.chosen.take_if(|_| pressed(Key::Escape)).is_some() || self.chosen.is_none() {
            return;
        }
        let steps = |less, more| f64::from(pressed(more)) - f64::from(pressed(less));
        let growth = steps(Key::OpenBracket, Key::CloseBracket);
        let strengthening = steps(Key::Minus, Key::Equals) + f64::from(pressed(Key::Plus));
        let tip = self.tip(world);
        *tip = tip.widened(1.2f64.powf(growth));
        tip.strength = three_figures((tip.strength + 0.1 * strengthening).clamp(0.0, 1.0));
    }
}
