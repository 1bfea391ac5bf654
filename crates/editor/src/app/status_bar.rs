//! The status bar.

use eframe::egui;
use eframe::egui::{Align, Layout, ProgressBar, RichText, Ui};

use super::state::Editor;
use crate::actions::Action;
use crate::session::Notice;
use crate::theme;
use crate::workers::Status;

impl Editor {
    pub(super) fn status_bar(&mut self, ui: &mut Ui, status: &Status, actions: &mut Vec<Action>) {
        ui.horizontal(|ui| {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                let kind = if self.engine.is_software() { " (software)" } else { "" };
                ui.label(
                    RichText::new(format!("{}{kind}", self.engine.adapter_name()))
                        .small()
                        .color(theme::FAINT_TEXT),
                );
                ui.separator();
                if let Some(scene) = &status.scene {
                    let [width, height] = scene.whole.surface.window.map;
                    ui.label(format!("{width}×{height} in {} ms", status.took.as_millis()));
                }
                self.activity(ui, status, actions);
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    self.notice(ui, self.viewport.hint(&self.session, &self.focus))
                });
            });
        });
    }

    fn activity(&self, ui: &mut Ui, status: &Status, actions: &mut Vec<Action>) {
        let bar = |ui: &mut Ui, (name, done): &(String, f32)| {
            ui.add(ProgressBar::new(*done).desired_width(190.0).text(RichText::new(name).small()))
        };
        if let Some(export) = &self.export {
            if ui.button("Cancel Export").clicked() {
                export.cancel();
            }
            bar(ui, &export.stage());
        }
        if self.is_paused {
            if ui.button(RichText::new("Paused: click to resume").color(theme::ACCENT)).clicked() {
                actions.push(Action::Pause);
            }
        } else if let Some(stage) = &status.stage {
            if ui
                .button("Stop")
                .on_hover_text("Stops the simulation, and pauses the preview.")
                .clicked()
            {
                actions.push(Action::Pause);
            }
            bar(ui, stage);
        } else if self.preview.is_busy() {
            ui.label(RichText::new("Refining…").color(theme::ACCENT));
        }
    }

    /// Shows `hint` while there is nothing to report.
    pub(super) fn notice(&self, ui: &mut Ui, hint: &str) {
        let autosave = self
            .autosave
            .as_ref()
            .and_then(|autosave| autosave.failure())
            .map(|failure| Notice::Refused(format!("Autosave failed: {failure}")));
        let text = match autosave.as_ref().or(self.session.notice.as_ref()) {
            Some(Notice::Refused(reason)) => {
                RichText::new(reason.replace('\n', "; ")).color(theme::ERROR)
            }
            Some(Notice::Done(message)) => RichText::new(message),
            None => RichText::new(hint).color(theme::FAINT_TEXT),
        };
        ui.add(egui::Label::new(text).truncate());
    }
}
