//! The list of locks, and putting a node on top of them.

use eframe::egui::{Align, Checkbox, Layout, TextEdit, Ui, WidgetInfo, WidgetType};
use orogen_graph::document::{Lock, Node};
use orogen_nodes::{Bypass, Input};

use super::lists::hint;
use super::widgets::text_field;
use crate::actions::Action;
use crate::session::Session;

pub fn list(ui: &mut Ui, session: &mut Session, actions: &mut Vec<Action>) {
    ui.add_space(10.0);
    ui.heading("Locks");
    hint(ui, "Finished land, which no later edit moves. Where two overlap, the first counts.");
    ui.separator();
    let graph = session.graph().clone();
    let usual = Lock::usual_rim(graph.world.longer_side());
    for (index, name) in graph.lock_names().enumerate() {
        ui.push_id(("lock", index), |ui| {
            let renamed = ui.horizontal(|ui| title_row(ui, name, actions)).inner;
            let help = "How far outside the lock its land gives way to the live land.";
            let input = Input::length("rim", usual, help)
                .range(0.01 * usual, 1e5)
                .slider(0.2 * usual, 10.0 * usual);
            let before = graph.locks[name].rim;
            let rim =
                super::world::row(ui, input.build(), Some(before).filter(|own| *own != usual))
                    .unwrap_or(usual);
            if let Some(new_name) = renamed {
                session.edit(|graph| graph.rename_lock(name, new_name.trim()));
            } else if rim != before {
                session.edit(|graph| {
                    graph.change_lock(name, |lock| {
                        Ok(Lock::check_rim(rim).map(|()| lock.rim = rim)?)
                    })
                });
            }
        });
    }
    ui.horizontal(|ui| {
        Action::Lock.button(ui, actions);
        Action::LockAllBut.button(ui, actions);
    });
}

/// Returns a new name once one has been typed.
fn title_row(ui: &mut Ui, name: &str, actions: &mut Vec<Action>) -> Option<String> {
    let row = ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        for (action, help) in [
            (Action::Unlock(name.into()), "Shows what that would change, and then asks."),
            (Action::OpenLock(name.into()), "Edits the lock's own graph."),
        ] {
            let response = ui.button(action.label()).on_hover_text(help);
            let label = format!("{} {name}", action.label());
            response.widget_info(|| WidgetInfo::labeled(WidgetType::Button, true, &label));
            actions.extend(response.clicked().then_some(action));
        }
        text_field(ui, ui.id().with("name"), name, |text| TextEdit::singleline(text))
    });
    row.inner
}

/// For a node that reworks its input, in a graph that has locks.
pub fn over_locks(ui: &mut Ui, (name, node): (&str, &Node), session: &mut Session) {
    let graph = session.graph();
    let reworks = node.kind.outputs.iter().any(|own| matches!(own.bypass, Bypass::Passes(_)));
    let is_copied = graph.locks.values().any(|lock| lock.graph.nodes.contains_key(name));
    let mut is_over = node.is_over_locks;
    // One that a lock has a copy of would act twice.
    if (is_over || (reworks && !is_copied && !graph.locks.is_empty()))
        && ui
            .add(Checkbox::new(&mut is_over, "over the locks"))
            .on_hover_text("Acts on locked land too. Only other such nodes may come after it.")
            .changed()
    {
        session.edit(|graph| graph.node_mut(name).map(|node| node.is_over_locks = is_over));
    }
}
