//! The bar above the view, and the chosen brush's settings.

use eframe::egui;
use eframe::egui::{ComboBox, Frame, Rect, Slider, Ui, vec2};
use orogen_base::values::{Choice, Wire};
use orogen_nodes::Role;
use orogen_render::Shading;

use super::Viewport;
use crate::actions::Action;
use crate::session::Session;
use crate::theme;

impl Viewport {
    pub(super) fn toolbar(
        &mut self,
        ui: &mut Ui,
        session: &mut Session,
        actions: &mut Vec<Action>,
    ) {
        ui.spacing_mut().item_spacing.x = 3.0;
        self.stances(ui);
        ComboBox::from_id_salt("shading")
            .selected_text(self.look.shading.name())
            .width(88.0)
            .show_ui(ui, |ui| {
                for shading in Shading::all() {
                    ui.selectable_value(&mut self.look.shading, *shading, shading.name())
                        .on_hover_text(shading.help());
                }
            });
        self.overlay.take_if(|wire| !session.graph().nodes.contains_key(&wire.node));
        let overlay = self.overlay.as_ref().map_or("No mask".into(), Wire::to_string);
        let masks = ComboBox::from_id_salt("overlay")
            .selected_text(overlay)
            .width(80.0)
            .height(420.0)
            .show_ui(ui, |ui| {
                ui.selectable_value(&mut self.overlay, None, "No mask");
                for wire in crate::inspector::all_wires(session) {
                    ui.selectable_value(&mut self.overlay, Some(wire.clone()), wire.to_string());
                }
            });
        masks.response.on_hover_text("Tints the terrain with any node's result.");
        let sun = egui::containers::menu::MenuConfig::new()
            .close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside);
        egui::containers::menu::MenuButton::new("☀ Sun").config(sun.clone()).ui(ui, |ui| {
            ui.add(
                Slider::new(&mut self.sun.bearing, 0.0..=360.0)
                    .suffix("°")
                    .integer()
                    .text("direction"),
            );
            ui.add(
                Slider::new(&mut self.sun.elevation, 2.0..=90.0)
                    .suffix("°")
                    .integer()
                    .text("height"),
            );
        });
        egui::containers::menu::MenuButton::new("Views")
            .config(sun)
            .ui(ui, |ui| self.views_menu(ui, session));
        ui.separator();
        if self.pen.menu(ui) {
            (self.brushes.chosen, self.section) = (None, None);
        }
        if self.brushes.palette(ui, self.pen.is_held()) {
            self.pen.put_down();
        }
        if [Role::Layers, Role::Color]
            .into_iter()
            .all(|role| session.plan.output_for(role).is_none())
            && ui
                .button(Action::EditLook.label())
                .on_hover_text("Adds these materials to the graph, to change and to export.")
                .clicked()
        {
            actions.push(Action::EditLook);
        }
    }

    /// Over the view, so that picking a brush does not move the ground.
    pub(super) fn brush_settings(&mut self, ui: &Ui, view: Rect, session: &Session) {
        if self.brushes.chosen.is_some() {
            egui::Area::new("brush settings".into())
                .order(egui::Order::Background)
                .fixed_pos(view.min + vec2(8.0, 8.0))
                .show(ui.ctx(), |ui| {
                    Frame::new()
                        .fill(theme::SCRIM)
                        .corner_radius(4)
                        .inner_margin(6)
                        .show(ui, |ui| self.brushes.settings(ui, session.graph()));
                });
        }
    }
}
