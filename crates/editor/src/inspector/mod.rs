//! The inspector: the selected node's inputs, or with nothing selected, the world and the outputs.

mod dem;
mod example;
mod fields;
mod gradient;
mod inputs;
mod items;
pub mod knobs;
mod lists;
mod locks;
mod profile;
mod ramps;
mod shapes;
mod stack;
mod strokes;
mod sums;
mod widgets;
mod world;

use eframe::egui;
use eframe::egui::{Align, Id, Layout, RichText, ScrollArea, Ui};
pub use fields::{complain, number_box, take_complaint};
use orogen_base::error::Diagnostic;
use orogen_base::values::Wire;
use orogen_graph::document::{Node, output_for};
use orogen_graph::plan::Port;
use orogen_nodes::{Category, Form};
pub use strokes::tip_settings;
pub use widgets::{
    Change, KnobState, icon_button, input_row, labelled_line, row_label, text_field,
};
pub use world::all_wires;

use super::actions::Action;
use super::costs::NodeCost;
use super::edits::comment_lines;
use super::focus::Focus;
use super::session::Session;
use super::theme;
use super::workers::Status;
use crate::edits::prelude::*;

fn name_field() -> Id {
    Id::new("node name")
}

/// The box takes the keyboard when it is next drawn. Giving that to a box that is not there would
/// crash a screen reader's tree.
pub fn start_renaming(context: &egui::Context) {
    let next_pass = context.cumulative_pass_nr() + 1;
    context.data_mut(|data| data.insert_temp(name_field(), next_pass));
}

/// The box for the name of what is selected, or for a note's text.
fn name_box(
    ui: &mut Ui,
    text: &str,
    widget: impl FnOnce(&mut String) -> egui::TextEdit<'_>,
) -> Option<String> {
    if ui.data(|data| data.get_temp(name_field())) == Some(ui.ctx().cumulative_pass_nr()) {
        let mut state = egui::TextEdit::load_state(ui.ctx(), name_field()).unwrap_or_default();
        let ends = [0, text.chars().count()].map(egui::text::CCursor::new);
        state.cursor.set_char_range(Some(egui::text::CCursorRange::two(ends[0], ends[1])));
        state.store(ui.ctx(), name_field());
        ui.memory_mut(|memory| memory.request_focus(name_field()));
    }
    widgets::text_field(ui, name_field(), text, widget)
}

/// What the rest of the editor knows of the selected node.
pub struct Findings<'a> {
    pub status: &'a Status,
    /// The lowest and the highest ground in the viewport, if that is the node's own.
    pub range: Option<[f32; 2]>,
    pub why_no_effect: Option<&'a str>,
    pub cost: Option<&'a NodeCost>,
}

pub fn show(
    ui: &mut Ui,
    session: &mut Session,
    focus: &mut Focus,
    findings: &Findings,
    shows_rare: &mut bool,
    actions: &mut Vec<Action>,
) {
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        ui.add_space(6.0);
        match focus
            .single()
            .and_then(|name| session.graph().nodes.get_key_value(name))
            .map(|(name, node)| (name.clone(), node.clone()))
        {
            _ if let Some((listing, name)) = focus.item.clone() => {
                drop(ui.push_id((listing.noun(), &name), |ui| {
                    items::show(ui, (listing, &name), session, focus, actions)
                }))
            }
            // Under the node's name, so that half-typed text never lands in another node.
            Some((name, node)) => drop(ui.push_id(&name, |ui| {
                show_node(ui, (&name, &node), session, focus, findings, shows_rare, actions)
            })),
            None if focus.selection.is_empty() => world::show(ui, session, actions),
            None => {
                ui.heading(format!("{} nodes", focus.selection.len()));
                for action in [
                    Action::Group,
                    Action::Duplicate,
                    Action::Bypass,
                    Action::MakePreset,
                    Action::Delete,
                ] {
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
    findings: &Findings,
    shows_rare: &mut bool,
    actions: &mut Vec<Action>,
) {
    let plan = session.plan.clone();
    let status = findings.status;
    let Some(ports) = plan.ports(name) else { return };
    let help =
        session.preset_of(node).map(|preset| preset.description()).filter(|help| !help.is_empty());
    let new_name =
        header(ui, (name, node), help.as_deref().unwrap_or(node.kind.help), focus, actions);
    let own = |problem: &&Diagnostic| problem.node.as_deref() == Some(name);
    let problems = plan
        .problems()
        .iter()
        .chain(&status.problem)
        .filter(own)
        .map(|problem| (problem, theme::ERROR));
    for (problem, color) in
        problems.chain(plan.warnings().iter().filter(own).map(|warning| (warning, theme::ACCENT)))
    {
        ui.colored_label(color, format!("⚠ {}", problem.message));
    }
    ui.separator();

    let paths = status.scene.iter().flat_map(|scene| &scene.props.paths);
    let path = paths.filter(|(label, _)| label == name).map(|(_, path)| path).next();
    if let Some(path) = path {
        profile::show(ui, path);
    }
    example::show(ui, (name, node), session);
    dem::show(ui, (name, node), session, actions);
    if !node.materials().is_empty() {
        stack::show(ui, (name, node), session, focus, actions);
        ui.separator();
    }

    if node.kind.form == Form::Parameter {
        if session.given(name).is_some() {
            let knob = plan.knob(session.graph(), name);
            knobs::value_row(ui, session, (name, &knob), KnobState::Never);
            ui.separator();
        }
        knobs::settings(ui, name, session);
        Action::Knobs.button(ui, actions);
    } else {
        inputs::show(ui, (name, node), path, shows_rare, session, actions);
    }
    if node.kind.strokes_input().is_some() {
        strokes::show(ui, (name, node), session, focus);
    }
    locks::over_locks(ui, (name, node), session);
    if node.kind.form == Form::Map {
        shapes::show(ui, (name, node), session, focus);
    }
    if node.kind.form == Form::Preset {
        if ports.arguments.is_empty() {
            lists::hint(ui, "It has no knobs yet. Open it, and press 🔘 beside any value.");
        }
        ui.horizontal(|ui| {
            Action::OpenPreset.button(ui, actions);
            Action::Unpack.button(ui, actions);
        });
    }

    // Below the inputs, so that none moves under the pointer when this comes or goes.
    if let Some([low, high]) = findings.range.filter(|_| node.kind.category == Category::Noise) {
        lists::hint(ui, &format!("On this world it runs from {low:.0} to {high:.0} m."));
    }
    if let Some(why) = findings.why_no_effect {
        ui.colored_label(theme::ACCENT, why);
    }
    ui.separator();
    show_outputs(ui, (name, node), &ports.outputs, session, focus);
    let comment = node.comment_text();
    if let Some(text) = widgets::text_field(ui, ui.id().with("comment"), &comment, |text| {
        egui::TextEdit::multiline(text).desired_rows(1).hint_text("Comment")
    }) {
        session.edit(|graph| graph.node_mut(name).map(|node| node.comment = comment_lines(&text)));
    }
    if let Some(cost) = findings.cost.filter(|cost| cost.calls > 0 || !cost.seconds().is_empty()) {
        let simulation = Some(cost.seconds())
            .filter(|time| !time.is_empty())
            .map(|time| format!(", and {time} to simulate"));
        lists::hint(
            ui,
            &format!("Cost: {} of each sample{}.", cost.percent(), simulation.unwrap_or_default()),
        );
    }
    if let Some(new_name) =
        new_name.filter(|new_name| session.edit(|graph| graph.rename(name, new_name)).is_some())
    {
        focus.follow_rename(name, &new_name);
    }
}

/// Returns a new name once one has been typed.
fn header(
    ui: &mut Ui,
    (name, node): (&str, &Node),
    help: &str,
    focus: &Focus,
    actions: &mut Vec<Action>,
) -> Option<String> {
    let new_name =
        name_box(ui, name, |text| egui::TextEdit::singleline(text).font(egui::TextStyle::Heading));
    ui.horizontal(|ui| {
        let chip = egui::Frame::new()
            .fill(theme::category_color(node.kind.category))
            .corner_radius(3)
            .inner_margin(egui::vec2(6.0, 2.0));
        chip.show(ui, |ui| ui.label(RichText::new(node.kind.name).color(egui::Color32::WHITE)));
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let is_pinned = focus.pinned.is_some() && focus.pinned == focus.selected_wire();
            let toggles = [
                (
                    is_pinned,
                    Action::Pin,
                    "Keeps this node in the viewport while you edit others (P).",
                ),
                (node.bypass, Action::Bypass, "Switches the node off (B)."),
            ];
            for (is_on, action, help) in toggles {
                if ui
                    .add(egui::Button::new(action.label()).selected(is_on))
                    .on_hover_text(help)
                    .clicked()
                {
                    actions.push(action);
                }
            }
        });
    });
    ui.label(RichText::new(help).small().color(theme::FAINT_TEXT));
    if node.is_superseded() {
        ui.horizontal(|ui| {
            let help = format!(
                "Moves it to revision {}, which changes the terrain.",
                node.newest_revision()
            );
            if ui.button(Action::Upgrade.label()).on_hover_text(help).clicked() {
                actions.push(Action::Upgrade);
            }
            ui.label(
                RichText::new(format!("This is revision {}.", node.revision))
                    .small()
                    .color(theme::FAINT_TEXT),
            );
        });
    }
    new_name.map(|name| name.trim().to_owned())
}

fn show_outputs(
    ui: &mut Ui,
    (name, node): (&str, &Node),
    outputs: &[Port],
    session: &mut Session,
    focus: &mut Focus,
) {
    let default = node.kind.ground_output();
    if outputs.len() > 1 {
        ui.horizontal_wrapped(|ui| {
            ui.label("Preview");
            for (index, output) in outputs.iter().enumerate() {
                ui.selectable_value(
                    &mut focus.output,
                    (index != default.unwrap_or(0)).then(|| output.name.clone()),
                    &output.name,
                )
                .on_hover_text(output.help);
            }
        });
    }
    let wire = Wire {
        node: name.into(),
        output: focus.output.clone().or(default.map(|index| outputs[index].name.clone())),
    };
    let Some(shown) = session.plan.ports(name).and_then(|ports| ports.output(&wire)) else {
        return;
    };
    if shown.role == orogen_nodes::Role::Shapes {
        return;
    }
    // Many nodes have an output that is named only for its role, so the node's name says more.
    let own_name = if shown.name == <&str>::from(shown.role) { name } else { &shown.name };
    let wanted = output_for(shown.role).unwrap_or(own_name);
    let existing = session.graph().output(wanted);
    let output = existing.map_or(wanted, |(name, _)| name).to_owned();
    let is_already = existing.is_some_and(|(_, fed)| {
        fed.node == name
            && session.plan.ports(name).and_then(|ports| ports.output(fed)) == Some(shown)
    });
    if ui
        .add_enabled(!is_already, egui::Button::new(format!("Use as output \"{output}\"")))
        .on_hover_text("Outputs are what is exported.")
        .clicked()
    {
        session.edit(|graph| graph.set_output(&output, &wire.to_string()));
    }
}
