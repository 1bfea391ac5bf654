//! The menu bar and the status bar.

use eframe::egui::{self, Align, Layout, ProgressBar, RichText, Ui};

use super::actions::{Action, AfterClosing};
use super::app::Editor;
use super::focus::Focus;
use super::session::Notice;
use super::theme;
use super::workers::Status;
use crate::document::{Graph, current_graphs};
use crate::nodes::Form;

/// What can be done to the selection. The Edit menu and a node's own menu both show it.
pub fn selection_items(ui: &mut Ui, graph: &Graph, focus: &Focus, actions: &mut Vec<Action>) {
    let (any, one) = (!focus.selection.is_empty(), focus.single().is_some());
    let is_preset =
        focus.single().and_then(|name| graph.nodes.get(name)).is_some_and(|node| node.kind.form == Form::Preset);
    let is_superseded =
        focus.selection.iter().filter_map(|name| graph.nodes.get(name)).any(|node| node.is_superseded());
    let groups = [
        vec![
            (Action::Cut, any),
            (Action::Copy, any),
            (Action::Paste(None), true),
            (Action::Duplicate, any),
            (Action::Delete, any),
        ],
        vec![
            (Action::Rename, one),
            (Action::Bypass, any),
            (Action::Upgrade, is_superseded),
            (Action::Pin, one || focus.pinned.is_some()),
        ],
        vec![(Action::MakePreset, any), (Action::OpenPreset, is_preset), (Action::Unpack, is_preset)],
    ];
    for (index, group) in groups.into_iter().enumerate() {
        if index > 0 {
            ui.separator();
        }
        for (action, enabled) in group {
            action.menu_item(ui, enabled, actions);
        }
    }
}

fn items(ui: &mut Ui, items: impl IntoIterator<Item = Action>, actions: &mut Vec<Action>) {
    for action in items {
        action.menu_item(ui, true, actions);
    }
}

impl Editor {
    pub(super) fn menu_bar(&self, ui: &mut Ui, actions: &mut Vec<Action>) {
        egui::MenuBar::new().ui(ui, |ui| {
            ui.menu_button("File", |ui| {
                items(ui, [Action::Close(AfterClosing::New), Action::Open], actions);
                ui.add_enabled_ui(!self.recent.paths.is_empty(), |ui| {
                    ui.menu_button("Open Recent", |ui| {
                        items(
                            ui,
                            self.recent.paths.iter().map(|path| Action::Close(AfterClosing::Open(path.clone()))),
                            actions,
                        )
                    });
                });
                ui.menu_button("Open Example", |ui| {
                    items(
                        ui,
                        current_graphs().iter().map(|graph| Action::Close(AfterClosing::BuiltIn(graph.name))),
                        actions,
                    )
                });
                for group in [[Action::Save, Action::SaveAs], [Action::Import, Action::Export]] {
                    ui.separator();
                    items(ui, group, actions);
                }
                ui.separator();
                items(ui, [Action::Close(AfterClosing::Quit)], actions);
            });
            ui.menu_button("Edit", |ui| {
                Action::Undo.menu_item(ui, self.session.can_undo(), actions);
                Action::Redo.menu_item(ui, self.session.can_redo(), actions);
                items(ui, [Action::SelectAll], actions);
                ui.separator();
                selection_items(ui, self.session.graph(), &self.focus, actions);
            });
            ui.menu_button("Graph", |ui| {
                items(
                    ui,
                    [
                        Action::AddNode,
                        Action::Presets,
                        Action::EditLook,
                        Action::Variations,
                        Action::Arrange,
                        Action::FrameAll,
                    ],
                    actions,
                )
            });
            ui.menu_button("View", |ui| {
                items(ui, [Action::ToggleMap, Action::Walk, Action::ResetCamera, Action::Pause], actions)
            });
            ui.menu_button("Help", |ui| items(ui, [Action::Help], actions));
        });
    }

    pub(super) fn status_bar(&mut self, ui: &mut Ui, status: &Status, actions: &mut Vec<Action>) {
        ui.horizontal(|ui| {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                let kind = if self.engine.is_software() { " (software)" } else { "" };
                ui.label(
                    RichText::new(format!("{}{kind}", self.engine.adapter_name())).small().color(theme::FAINT_TEXT),
                );
                ui.separator();
                if let Some(scene) = &status.scene {
                    let [width, height] = scene.whole.surface.window.map;
                    ui.label(format!("{width}×{height} in {} ms", status.took.as_millis()));
                }
                self.activity(ui, status, actions);
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| self.message(ui));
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
            if ui.button("Stop").on_hover_text("Stops the simulation, and pauses the preview.").clicked() {
                actions.push(Action::Pause);
            }
            bar(ui, stage);
        } else if self.preview.is_busy() {
            ui.label(RichText::new("Refining…").color(theme::ACCENT));
        }
    }

    fn message(&self, ui: &mut Ui) {
        let autosave = self
            .autosave
            .as_ref()
            .and_then(|autosave| autosave.failure())
            .map(|failure| Notice::Refused(format!("Autosave failed: {failure}")));
        let text = match autosave.as_ref().or(self.session.notice.as_ref()) {
            Some(Notice::Refused(reason)) => RichText::new(reason.replace('\n', "; ")).color(theme::ERROR),
            Some(Notice::Done(message)) => RichText::new(message),
            None => RichText::new(self.viewport.hint(&self.session, &self.focus)).color(theme::FAINT_TEXT),
        };
        ui.add(egui::Label::new(text).truncate());
    }
}
