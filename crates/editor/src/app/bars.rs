//! The menu bar and the toolbar.

use eframe::egui;
use eframe::egui::{RichText, Ui};
use orogen_graph::document::current_graphs;

use super::state::Editor;
use crate::actions::{Action, AfterClosing};
use crate::selection_menu::selection_items;

fn items(ui: &mut Ui, items: impl IntoIterator<Item = Action>, actions: &mut Vec<Action>) {
    for action in items {
        action.menu_item(ui, true, actions);
    }
}

impl Editor {
    pub(super) fn menu_bar(&self, ui: &mut Ui, actions: &mut Vec<Action>) {
        egui::MenuBar::new().ui(ui, |ui| {
            ui.menu_button("File", |ui| {
                items(ui, [Action::Start, Action::Open], actions);
                ui.add_enabled_ui(!self.recent.paths.is_empty(), |ui| {
                    ui.menu_button("Open Recent", |ui| {
                        items(
                            ui,
                            self.recent
                                .paths
                                .iter()
                                .map(|path| Action::Close(AfterClosing::Open(path.clone()))),
                            actions,
                        )
                    });
                });
                ui.menu_button("Open Example", |ui| {
                    items(
                        ui,
                        current_graphs()
                            .iter()
                            .map(|graph| Action::Close(AfterClosing::BuiltIn(graph.name))),
                        actions,
                    )
                });
                for group in [
                    vec![Action::Save, Action::SaveAs],
                    vec![
                        Action::Import,
                        Action::ImportMap,
                        Action::Export,
                        Action::Build,
                        Action::SaveView,
                    ],
                ] {
                    ui.separator();
                    items(ui, group, actions);
                }
                ui.separator();
                items(ui, [Action::Close(AfterClosing::Quit)], actions);
            });
            ui.menu_button("Edit", |ui| {
                Action::Undo.menu_item(ui, self.session.can_undo(), actions);
                Action::Redo.menu_item(ui, self.session.can_redo(), actions);
                items(ui, [Action::History, Action::SelectAll, Action::Find], actions);
                let has_old_nodes =
                    self.session.graph().nodes.values().any(|node| node.is_superseded());
                Action::UpgradeAll.menu_item(ui, has_old_nodes, actions);
                ui.separator();
                selection_items(ui, self.session.graph(), &self.focus, actions);
            });
            ui.menu_button("Graph", |ui| {
                items(
                    ui,
                    [
                        Action::AddNode,
                        Action::AddNote,
                        Action::Presets,
                        Action::Knobs,
                        Action::EditLook,
                        Action::Variations,
                        Action::Arrange,
                        Action::FrameAll,
                        Action::Costs,
                    ],
                    actions,
                );
                ui.separator();
                items(
                    ui,
                    [Action::Lock, Action::LockAllBut, Action::Extend, Action::Resize],
                    actions,
                );
            });
            ui.menu_button("View", |ui| {
                items(
                    ui,
                    [Action::ToggleMap, Action::Walk, Action::ResetCamera, Action::Pause],
                    actions,
                );
                ui.separator();
                items(
                    ui,
                    [Action::Snapshot, Action::Changes, Action::SideMap, Action::Profile],
                    actions,
                );
                ui.separator();
                items(ui, [Action::WideCanvas, Action::Minimap], actions);
                ui.separator();
                egui::gui_zoom::zoom_menu_buttons(ui);
            });
            ui.menu_button("Help", |ui| items(ui, [Action::Help], actions));
            self.tools(ui, actions);
        });
    }

    /// Each with its icon, what it does, whether it can act, and whether it is on.
    fn tools(&self, ui: &mut Ui, actions: &mut Vec<Action>) {
        let any = !self.focus.selection.is_empty();
        let view = &self.viewport;
        let dialogs = &self.dialogs;
        let groups: [&[_]; 5] = [
            &[
                (Action::Start, "🗋", "", true, false),
                (Action::Open, "🗁", "", true, false),
                (Action::Save, "💾", "", true, false),
            ],
            &[
                (Action::Undo, "⮪", "", self.session.can_undo(), false),
                (Action::Redo, "⮫", "", self.session.can_redo(), false),
                (Action::History, "🕓", "Every step, to go back to.", true, dialogs.shows_history),
            ],
            &[
                (Action::Find, "🔍", "A node, a group or a note.", true, false),
                (Action::Group, "🗀", "Frames the selected nodes.", any, false),
                (Action::AddNote, "📝", "Adds some words to the canvas.", true, false),
                (Action::Arrange, "🖧", "Lays the graph out from left to right.", true, false),
                (Action::FrameAll, "⛶", "", true, false),
                (
                    Action::WideCanvas,
                    "🗖",
                    "Gives the viewport's room to the graph.",
                    true,
                    self.is_canvas_wide,
                ),
                (Action::Costs, "⏱", "What makes the graph slow.", true, dialogs.shows_costs),
            ],
            &[
                (
                    Action::Snapshot,
                    "📷 Snapshot",
                    "Keeps the terrain as it is on the left, to compare your next edits with.",
                    true,
                    view.has_snapshot(),
                ),
                (
                    Action::Changes,
                    "🗺 Changes",
                    "A map of what has moved since the last save, or since the snapshot.",
                    true,
                    dialogs.changes.is_some(),
                ),
                (
                    Action::SideMap,
                    "🌐 Side Map",
                    "The whole map beside the view.",
                    true,
                    view.shows_side_map,
                ),
                (
                    Action::Profile,
                    "📈 Profile",
                    "The heights along a line that you drag.",
                    true,
                    view.has_section(),
                ),
            ],
            &[
                (Action::Export, "📤 Export", "", true, dialogs.export.is_open),
                (
                    Action::Build,
                    "🔨 Build",
                    "Writes every export that is out of date.",
                    true,
                    false,
                ),
            ],
        ];
        ui.spacing_mut().button_padding.x = 4.0;
        ui.spacing_mut().item_spacing.x = 3.0;
        for group in groups {
            ui.separator();
            for (action, icon, help, is_enabled, is_on) in group {
                // In a narrow window there is room for the icons alone.
                let face = if ui.ctx().content_rect().width() < 1200.0 {
                    icon.split(' ').next().unwrap_or(icon)
                } else {
                    icon
                };
                let keys = action
                    .shortcut()
                    .map(|keys| format!(" ({})", ui.ctx().format_shortcut(&keys)))
                    .unwrap_or_default();
                let hover = format!("{}{keys}\n{help}", action.label().trim_end_matches('…'));
                let response = ui.add_enabled(
                    *is_enabled,
                    egui::Button::selectable(*is_on, RichText::new(face).size(14.0)),
                );
                response.widget_info(|| {
                    egui::WidgetInfo::labeled(
                        egui::WidgetType::Button,
                        *is_enabled,
                        format!("Tool: {}", action.label()),
                    )
                });
                if response.on_hover_text(hover.trim_end()).clicked() {
                    actions.push(action.clone());
                }
            }
        }
    }
}
