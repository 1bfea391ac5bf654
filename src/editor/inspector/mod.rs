//! The inspector: the selected node's inputs, or with nothing selected, the world and the outputs.

mod lists;
mod profile;
mod ramps;
mod stack;
mod widgets;
mod world;

use eframe::egui::{self, Align, Id, Layout, RichText, ScrollArea, Ui};

pub use widgets::{Change, icon_button, input_row, random_seed, row_label, text_field};
pub use world::all_wires;

use super::actions::Action;
use super::edits::arguments;
use super::focus::Focus;
use super::session::Session;
use super::theme;
use super::workers::Status;
use crate::document::{Node, output_for};
use crate::error::Diagnostic;
use crate::nodes::{Form, Input, InputType};
use crate::plan::Port;
use crate::values::{Value, Wire};

fn name_field() -> Id {
    Id::new("node name")
}

pub fn start_renaming(context: &egui::Context) {
    let mut state = egui::TextEdit::load_state(context, name_field()).unwrap_or_default();
    let everything =
        egui::text::CCursorRange::two(egui::text::CCursor::new(0), egui::text::CCursor::new(crate::limits::NAME_CHARS));
    state.cursor.set_char_range(Some(everything));
    state.store(context, name_field());
    context.memory_mut(|memory| memory.request_focus(name_field()));
}

pub fn show(ui: &mut Ui, session: &mut Session, focus: &mut Focus, status: &Status, actions: &mut Vec<Action>) {
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        ui.add_space(6.0);
        match focus
            .single()
            .and_then(|name| session.graph().nodes.get_key_value(name))
            .map(|(name, node)| (name.clone(), node.clone()))
        {
            // Under the node's name, so that half-typed text never lands in another node.
            Some((name, node)) => {
                drop(ui.push_id(&name, |ui| show_node(ui, (&name, &node), session, focus, status, actions)))
            }
            None if focus.selection.is_empty() => world::show(ui, session, actions),
            None => {
                ui.heading(format!("{} nodes", focus.selection.len()));
                for action in [Action::Duplicate, Action::Bypass, Action::MakePreset, Action::Delete] {
                    action.button(ui, actions);
                }
            }
        }
    });
}

fn show_node(
    ui: &mut Ui,
    (name, node): (&str, &Node),
    session: &mut Session,
    focus: &mut Focus,
    status: &Status,
    actions: &mut Vec<Action>,
) {
    let plan = session.plan.clone();
    let Some(ports) = plan.ports(name) else { return };
    let new_name = header(ui, (name, node), focus, actions);
    let own = |problem: &&Diagnostic| problem.node.as_deref() == Some(name);
    let problems = plan.problems().iter().chain(&status.problem).filter(own).map(|problem| (problem, theme::ERROR));
    for (problem, color) in problems.chain(plan.warnings().iter().filter(own).map(|warning| (warning, theme::ACCENT))) {
        ui.colored_label(color, format!("⚠ {}", problem.message));
    }
    ui.separator();

    let paths = status.scene.iter().flat_map(|scene| &scene.things.paths);
    let path = paths.filter(|(label, _)| label == name).map(|(_, path)| path).next();
    if let Some(path) = path {
        profile::show(ui, path);
    }
    let is_stack = !node.materials().is_empty();
    if is_stack {
        stack::show(ui, (name, node), session, focus, actions);
        ui.separator();
    }

    let is_unused = |input: &Input| match input.ty {
        InputType::Materials | InputType::Choice(_) => is_stack,
        InputType::Route => !ports.has_route,
        InputType::Code => node.paths().next().is_some(),
        _ => false,
    };
    let declared =
        node.kind.inputs.iter().filter(|input| !is_unused(input)).map(|input| (input.name.clone(), input.clone()));
    // A stack shows each mask with its material.
    for (key, input) in declared.chain(arguments(name, node, &plan).into_iter().skip(node.materials().len())) {
        let row = |ui: &mut Ui| {
            let (change, value) =
                (input_row(ui, &input, node.values.get(&key)), node.values.get(&key).unwrap_or(&input.default));
            change.or(match input.ty {
                InputType::Stops => ramps::library(ui, actions).map(Value::Stops),
                InputType::Route if input.takes_waypoints => {
                    profile::waypoints(ui, &value.waypoints(), path).map(Value::of_waypoints)
                }
                _ => None,
            }
            .map(Change::Set))
        };
        match ui.push_id(&key, row).inner {
            Some(Change::Set(value)) => drop(session.edit(|graph| graph.set_value(name, &key, value))),
            Some(Change::Reset) => drop(session.edit(|graph| graph.reset(name, &key))),
            Some(Change::Browse) => actions.push(Action::ChooseFile),
            None => {}
        }
    }
    if node.kind.form == Form::Preset {
        ui.horizontal(|ui| {
            Action::OpenPreset.button(ui, actions);
            Action::Unpack.button(ui, actions);
        });
    }

    ui.separator();
    show_outputs(ui, (name, node), &ports.outputs, session, focus);
    let comment = node.comment.iter().map(|line| line.strip_prefix(' ').unwrap_or(line)).collect::<Vec<_>>().join("\n");
    if let Some(text) = widgets::text_field(ui, ui.id().with("comment"), &comment, |text| {
        egui::TextEdit::multiline(text).desired_rows(1).hint_text("Comment")
    }) {
        let lines = text.lines().map(|line| format!(" {line}").trim_end().to_owned()).collect();
        session.edit(|graph| graph.node_mut(name).map(|node| node.comment = lines));
    }
    if let Some(new_name) = new_name.filter(|new_name| session.edit(|graph| graph.rename(name, new_name)).is_some()) {
        focus.follow_rename(name, &new_name);
    }
}

/// Returns a new name once one has been typed.
fn header(ui: &mut Ui, (name, node): (&str, &Node), focus: &Focus, actions: &mut Vec<Action>) -> Option<String> {
    let new_name = widgets::text_field(ui, name_field(), name, |text| {
        egui::TextEdit::singleline(text).font(egui::TextStyle::Heading)
    });
    ui.horizontal(|ui| {
        let chip = egui::Frame::new()
            .fill(theme::category_color(node.kind.category))
            .corner_radius(3)
            .inner_margin(egui::vec2(6.0, 2.0));
        chip.show(ui, |ui| ui.label(RichText::new(node.kind.name).color(egui::Color32::WHITE)));
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let is_pinned = focus.pinned.is_some() && focus.pinned == focus.selected_wire();
            let toggles = [
                (is_pinned, Action::Pin, "Keeps this node in the viewport while you edit others (P)."),
                (node.bypass, Action::Bypass, "Switches the node off (B)."),
            ];
            for (is_on, action, help) in toggles {
                if ui.add(egui::Button::new(action.label()).selected(is_on)).on_hover_text(help).clicked() {
                    actions.push(action);
                }
            }
        });
    });
    ui.label(RichText::new(node.kind.help).small().color(theme::FAINT_TEXT));
    if node.is_superseded() {
        ui.horizontal(|ui| {
            let help = format!("Moves it to revision {}, which changes the terrain.", node.newest_revision());
            if ui.button(Action::Upgrade.label()).on_hover_text(help).clicked() {
                actions.push(Action::Upgrade);
            }
            ui.label(RichText::new(format!("This is revision {}.", node.revision)).small().color(theme::FAINT_TEXT));
        });
    }
    new_name.map(|name| name.trim().to_owned())
}

fn show_outputs(ui: &mut Ui, (name, node): (&str, &Node), outputs: &[Port], session: &mut Session, focus: &mut Focus) {
    let usual = node.kind.road_output();
    if outputs.len() > 1 {
        ui.horizontal_wrapped(|ui| {
            ui.label("Preview");
            for (index, output) in outputs.iter().enumerate() {
                ui.selectable_value(
                    &mut focus.output,
                    (index != usual.unwrap_or(0)).then(|| output.name.clone()),
                    &output.name,
                )
                .on_hover_text(output.help);
            }
        });
    }
    let wire =
        Wire { node: name.into(), output: focus.output.clone().or(usual.map(|index| outputs[index].name.clone())) };
    let Some(shown) = session.plan.ports(name).and_then(|ports| ports.output(&wire)) else { return };
    // Many nodes have an output that is named only for its role, so the node's name says more.
    let own_name = if shown.name == <&str>::from(shown.role) { name } else { &shown.name };
    let wanted = output_for(shown.role).unwrap_or(own_name);
    let existing = session.graph().output(wanted);
    let (output, is_already) =
        (existing.map_or(wanted, |(name, _)| name).to_owned(), existing.is_some_and(|(_, fed)| *fed == wire));
    if ui
        .add_enabled(!is_already, egui::Button::new(format!("Use as output \"{output}\"")))
        .on_hover_text("Outputs are what is exported.")
        .clicked()
    {
        session.edit(|graph| graph.set_output(&output, &wire.to_string()));
    }
}
