//! The panel that designs a preset's face: its knobs as their users see them, and the settings of
//! one.

use eframe::egui;
use eframe::egui::{Align2, Button, ScrollArea, Ui, vec2};
use orogen_graph::document::Face;
use strum::VariantArray;

use super::export::faint;
use super::window;
use crate::edits::prelude::*;
use crate::edits::{KnobType, in_groups};
use crate::inspector::{KnobState, icon_button, knobs, labelled_line, row_label};
use crate::session::Session;

const LIST_WIDTH: f32 = 400.0;
const SETTINGS_WIDTH: f32 = 320.0;
const HEIGHT: f32 = 270.0;

#[derive(Default)]
pub struct KnobPanel {
    chosen: String,
}

impl KnobPanel {
    /// Returns whether it stays open.
    pub fn show(&mut self, context: &egui::Context, session: &mut Session) -> bool {
        let mut is_open = true;
        // Over the canvas, so that the terrain stays in view.
        let corner = context.content_rect().left_bottom() + vec2(10.0, -34.0);
        let panel = window(context, "Knobs").pivot(Align2::LEFT_BOTTOM).default_pos(corner);
        panel.open(&mut is_open).show(context, |ui| {
            ui.horizontal_top(|ui| {
                ui.set_height(HEIGHT);
                ui.vertical(|ui| self.list(ui, session));
                ui.separator();
                ui.vertical(|ui| {
                    ui.set_width(SETTINGS_WIDTH);
                    ScrollArea::vertical().id_salt("settings").max_height(HEIGHT).show(ui, |ui| {
                        ui.push_id(self.chosen.clone(), |ui| self.settings(ui, session));
                    });
                });
            });
        });
        is_open
    }

    fn list(&mut self, ui: &mut Ui, session: &mut Session) {
        ui.set_width(LIST_WIDTH);
        let graph = session.graph();
        let groups = in_groups(graph.knobs().map(|(name, _)| ((), session.plan.knob(graph, name))));
        let names = graph.names_of(Face::Knob);
        if !names.contains(&self.chosen.as_str()) {
            self.chosen = names.first().copied().unwrap_or_default().into();
        }
        ui.horizontal(|ui| {
            ui.label("Add");
            for ty in KnobType::VARIANTS.iter().copied() {
                if ui.button(ty.to_string()).clicked()
                    && let Some(name) = session.edit(|graph| graph.add_knob(ty))
                {
                    self.chosen = name;
                }
            }
        });
        ui.label(faint("Or press 🔘 beside any value. Below is what the preset's users see."));
        ui.separator();
        ScrollArea::vertical().id_salt("knobs").max_height(HEIGHT - 50.0).show(ui, |ui| {
            for (group, knobs) in groups {
                if !group.is_empty() {
                    ui.strong(group);
                }
                for ((), input) in knobs {
                    ui.push_id(&input.name, |ui| {
                        ui.horizontal_top(|ui| self.row(ui, &input, session))
                    });
                }
            }
        });
    }

    fn row(&mut self, ui: &mut Ui, input: &orogen_nodes::Input, session: &mut Session) {
        let name = &input.name;
        ui.spacing_mut().item_spacing.x = 2.0;
        for (glyph, word, is_down) in [("⏶", "up", false), ("⏷", "down", true)] {
            if icon_button(ui, glyph, &format!("Move {name} {word}")).clicked() {
                session.change(|graph| graph.move_knob(name, is_down));
            }
        }
        let edit = ui.add(Button::selectable(self.chosen == *name, "✏").small());
        edit.widget_info(|| {
            egui::WidgetInfo::labeled(egui::WidgetType::Button, true, format!("Design {name}"))
        });
        if edit.on_hover_text("Shows its settings.").clicked() {
            self.chosen.clone_from(name);
        }
        ui.vertical(|ui| knobs::value_row(ui, session, (name, input), KnobState::Never));
    }

    fn settings(&mut self, ui: &mut Ui, session: &mut Session) {
        let name = self.chosen.clone();
        if !session.graph().nodes.contains_key(&name) {
            return;
        }
        let header = ui.horizontal(|ui| {
            let help = "What files call it. If you change it, the old name keeps working.";
            let (label, id) =
                (row_label(ui, "name", true).on_hover_text(help), ui.id().with("name"));
            let own = ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                let is_removed = icon_button(ui, "🗑", "Remove the knob").clicked();
                (is_removed, labelled_line(ui, id, &name, &label))
            });
            own.inner
        });
        let (is_removed, typed) = header.inner;
        knobs::settings(ui, &name, session);
        let former = session.graph().former_names_of(Face::Knob, &name);
        if !former.is_empty() {
            ui.label(faint(format!("It also answers to {}.", former.join(", "))));
        }
        if is_removed {
            let plan = session.plan.clone();
            session.edit(|graph| graph.dissolve(&name, &plan));
        } else if let Some(new) = typed.map(|own| own.trim().to_owned())
            && session.edit(|graph| graph.rename(&name, &new)).is_some()
        {
            self.chosen = new;
        }
    }
}
