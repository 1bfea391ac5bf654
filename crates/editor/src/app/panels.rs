//! The window's panels, and remembering how they are laid out.

use eframe::egui;
use eframe::egui::{CentralPanel, Frame, Panel, Ui};
use orogen_base::values::{Choice, Wire};
use orogen_graph::plan::Source;

use super::state::Editor;
use crate::actions::Action;
use crate::canvas::Briefing;
use crate::costs::Costs;
use crate::inspector;
use crate::inspector::Findings;
use crate::viewport::Moment;
use crate::workers::Status;

impl Editor {
    pub(super) fn panels(&mut self, ui: &mut Ui, was_typing: bool, actions: &mut Vec<Action>) {
        if let Some(start) = &self.start {
            let behind = (!self.session.graph().nodes.is_empty()).then(|| self.session.title());
            Panel::bottom("start status").show(ui, |ui| self.notice(ui, ""));
            CentralPanel::default_margins().show(ui, |ui| {
                start.show(
                    ui,
                    &mut self.preferences.template_side,
                    &self.recent.paths,
                    behind,
                    actions,
                )
            });
            return;
        }
        let status = self.preview.status();
        let state = (std::sync::Arc::downgrade(&self.session.plan), status.scene_number);
        if !self.costs.0.0.ptr_eq(&state.0) || self.costs.0.1 != state.1 {
            self.costs = (state, Costs::new(&self.session.plan, &self.engine.evaluator));
        }
        Panel::top("menu").show(ui, |ui| self.menu_bar(ui, actions));
        Panel::bottom("status").show(ui, |ui| self.status_bar(ui, &status, actions));
        if !self.is_canvas_wide || !self.focus.selection.is_empty() || self.focus.item.is_some() {
            self.inspector_panel(ui, &status, actions);
        }
        if !self.trail.is_empty() {
            Panel::top("trail").show(ui, |ui| self.trail_bar(ui, actions));
        }
        if let Some(name) = self.session.open_lock() {
            Panel::top("open lock").show(ui, |ui| self.lock_bar(ui, name, actions));
        }
        if self.is_canvas_wide {
            CentralPanel::no_frame().show(ui, |ui| self.canvas_panel(ui, &status, actions));
            return;
        }
        let height = ui.available_height();
        let canvas = Panel::bottom("canvas")
            .frame(Frame::NONE)
            .resizable(true)
            .default_size(self.preferences.canvas_share * height)
            .size_range(90.0..=(height - 140.0).max(90.0))
            .show(ui, |ui| self.canvas_panel(ui, &status, actions));
        self.preferences.canvas_share =
            (100.0 * canvas.response.rect.height() / height.max(1.0)).round() / 100.0;
        CentralPanel::no_frame().show(ui, |ui| {
            let moment = Moment { status: &status, is_working: self.preview.is_busy(), was_typing };
            let request =
                self.viewport.show(ui, &mut self.session, &mut self.focus, moment, actions);
            let may_work = !self.is_paused && !self.dialogs.is_recovering();
            if let Some(request) = request.filter(|_| may_work) {
                self.preview.show(request);
            }
            self.viewport.update_snapshot(may_work);
        });
    }

    fn inspector_panel(&mut self, ui: &mut Ui, status: &Status, actions: &mut Vec<Action>) {
        let inspector = Panel::right("inspector")
            .default_size(self.preferences.inspector_width)
            .size_range(310.0..=560.0)
            .show(ui, |ui| {
                // In a child, so that a long name cannot widen the panel and shift the viewport.
                let mut inside = ui.new_child(egui::UiBuilder::new());
                ui.take_available_space();
                let selected = self.focus.single().unwrap_or("");
                let is_shown = status.problem.is_none()
                    && self.viewport.previewed(&self.session, &self.focus)
                        == Source::Node(Wire::to(selected));
                let findings = Findings {
                    range: status
                        .scene
                        .as_ref()
                        .filter(|_| is_shown)
                        .map(|scene| scene.whole.surface.range),
                    status,
                    why_no_effect: self.canvas.why_no_effect(selected),
                    cost: self.costs.1.of(selected),
                };
                inspector::show(
                    &mut inside,
                    &mut self.session,
                    &mut self.focus,
                    &findings,
                    &mut self.preferences.shows_rare_inputs,
                    actions,
                );
            });
        self.preferences.inspector_width = inspector.response.rect.width().round();
    }

    fn canvas_panel(&mut self, ui: &mut Ui, status: &Status, actions: &mut Vec<Action>) {
        let recent = self.recent_project().map(std::path::Path::to_owned);
        let briefing = Briefing {
            problem: status.problem.as_ref(),
            viewed: self.viewport.viewed(),
            costs: self.dialogs.shows_costs.then_some(&self.costs.1),
            shows_minimap: self.preferences.shows_minimap,
            home: self.home.as_deref(),
            recent_project: recent.as_deref(),
        };
        self.canvas.show(
            ui,
            &mut self.session,
            &mut self.focus,
            &mut self.thumbnails,
            &briefing,
            actions,
        );
    }

    pub(super) fn recall_preferences(&mut self, context: &egui::Context) {
        context.set_zoom_factor(self.preferences.zoom);
        self.engine.evaluator.tiles.set_memory_budget(self.preferences.tile_memory);
        self.viewport.shows_side_map = self.preferences.shows_side_map;
        self.viewport.look.shading =
            Choice::named(&self.preferences.shading).unwrap_or(self.viewport.look.shading);
    }

    pub(super) fn remember_preferences(&mut self, context: &egui::Context) {
        let now = &mut self.preferences;
        (now.zoom, now.shows_side_map, now.shading) = (
            context.zoom_factor(),
            self.viewport.shows_side_map,
            self.viewport.look.shading.name().into(),
        );
        now.is_maximized = context.input(|input| input.viewport().maximized == Some(true));
        if !now.is_maximized {
            now.window_size = (context.content_rect().size() * now.zoom).round().into();
        }
        if let Some(home) =
            self.home.as_ref().filter(|_| self.preferences != self.saved_preferences)
        {
            self.preferences.save(home);
            self.saved_preferences = self.preferences.clone();
        }
    }
}
