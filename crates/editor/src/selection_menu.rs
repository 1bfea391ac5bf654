//! The menu of what can be done to the selected nodes.

use eframe::egui::Ui;
use orogen_graph::document::Graph;
use orogen_nodes::Form;

use super::actions::Action;
use super::focus::Focus;
use crate::edits::prelude::*;

/// The Edit menu and a node's own menu both show it.
pub fn selection_items(ui: &mut Ui, graph: &Graph, focus: &Focus, actions: &mut Vec<Action>) {
    let any = !focus.selection.is_empty();
    let one = focus.single().is_some();
    let is_preset = focus
        .single()
        .and_then(|name| graph.nodes.get(name))
        .is_some_and(|node| node.kind.form == Form::Preset);
    let is_superseded = focus
        .selection
        .iter()
        .filter_map(|name| graph.nodes.get(name))
        .any(|node| node.is_superseded());
    let is_grouped = focus.selection.iter().any(|name| graph.group_of(name).is_some());
    let groups = [
        vec![
            (Action::Cut, any),
            (Action::Copy, any),
            (Action::Paste(None), true),
            (Action::Duplicate, any),
            (Action::Delete, any || focus.item.is_some()),
        ],
        vec![
            (Action::Rename, one || focus.item.is_some()),
            (Action::Bypass, any),
            (Action::Upgrade, is_superseded),
            (Action::Pin, one || focus.pinned.is_some()),
        ],
        vec![
            (Action::Group, any),
            (Action::Ungroup, is_grouped),
            (Action::Collapse, is_grouped),
            (Action::Wireless, any),
        ],
        vec![
            (Action::MakePreset, any),
            (Action::OpenPreset, is_preset),
            (Action::Unpack, is_preset),
        ],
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
