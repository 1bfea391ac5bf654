//! The inspector for a group, a note or a reroute.

use eframe::egui::{Button, TextEdit, TextStyle, Ui, WidgetInfo, WidgetType};
use orogen_base::values::Value;
use orogen_graph::document::{Listing, Node};
use orogen_nodes::{GROUP, InputId, NOTE};

use super::lists::hint;
use super::name_box;
use super::widgets::{Change, input_row};
use crate::actions::Action;
use crate::edits::GROUP_COLORS;
use crate::edits::prelude::*;
use crate::focus::Focus;
use crate::session::Session;
use crate::theme;

pub fn show(
    ui: &mut Ui,
    (listing, name): (Listing, &str),
    session: &mut Session,
    focus: &mut Focus,
    actions: &mut Vec<Action>,
) {
    let Some(before) = session.graph().listed(listing).get(name).cloned() else { return };
    let mut entry = Node::clone(&before);
    let mut new_name = None;
    let mut buttons = vec![Action::Delete];
    match listing {
        Listing::Groups => {
            new_name =
                name_box(ui, name, |text| TextEdit::singleline(text).font(TextStyle::Heading));
            hint(
                ui,
                &format!(
                    "A group of {} nodes. Drag its title to move them, or drop a node in its \
                     frame to add it.",
                    focus.selection.len()
                ),
            );
            row(ui, &mut entry, GROUP.color.id);
            ui.horizontal(|ui| {
                for color in GROUP_COLORS {
                    let swatch = ui.add(
                        Button::new("").fill(theme::color_of(color)).min_size([24.0, 18.0].into()),
                    );
                    swatch.widget_info(|| {
                        WidgetInfo::labeled(WidgetType::Button, true, color.to_string())
                    });
                    if swatch.clicked() {
                        entry.store(GROUP.color, Value::Color(color));
                    }
                }
            });
            buttons = vec![Action::Collapse, Action::Ungroup, Action::MakePreset];
        }
        Listing::Notes => {
            ui.heading("Note");
            if let Some(text) =
                name_box(ui, NOTE.text.of(&entry), |text| TextEdit::multiline(text).desired_rows(6))
            {
                entry.store(NOTE.text, Value::Text(text));
            }
            row(ui, &mut entry, NOTE.width.id);
        }
        _ => {
            ui.heading("Reroute");
            hint(ui, "Drag it to lead the wire another way. Shift-drag from it for another wire.");
        }
    }
    ui.horizontal_wrapped(|ui| buttons.into_iter().for_each(|action| action.button(ui, actions)));
    if entry != *before {
        session.edit(|graph| graph.item_mut(listing, name).map(|own| *own = entry));
    }
    if let Some(new) = new_name.map(|new| new.trim().to_owned())
        && session.edit(|graph| graph.rename_item(listing, name, &new)).is_some()
    {
        focus.item = Some((listing, new));
    }
}

fn row(ui: &mut Ui, entry: &mut Node, input: InputId) {
    let input = entry.kind.input(input);
    match input_row(ui, input, entry.values.get(&input.name)) {
        Some(Change::Set(value)) => drop(entry.values.insert(input.name.clone(), value)),
        Some(_) => drop(entry.values.remove(&input.name)),
        None => {}
    }
}
