//! A node's inputs, with the rare ones folded away.

use eframe::egui;
use eframe::egui::Ui;
use orogen_base::polyline::Polyline;
use orogen_base::values::{Value, World};
use orogen_graph::document::Node;
use orogen_kinds::{IMPORT, PARAMETER, has_import_keys};
use orogen_nodes::{Input, InputType};

use super::widgets::{Change, KnobState, row_with_knob};
use super::{knobs, profile, ramps};
use crate::actions::Action;
use crate::edits::prelude::*;
use crate::edits::{arguments, in_groups, three_figures};
use crate::session::Session;

/// With its slider on the scale of the world, and the world's sea as its default if it follows
/// that.
fn in_world(mut input: Input, world: &World) -> Input {
    let (least, most) = input.ranges.slider;
    let factor = input.guidance.growth.factor(world.longer_side());
    let [least, most] = [least, most].map(|end| input.clamp(three_figures(end * factor)));
    if least < most && input.ranges.slider != input.ranges.hard {
        input.ranges.slider = (least, most);
    }
    if let Some(sea) = world.sea_level.filter(|_| input.follows_sea) {
        input.default = Value::Number(sea);
    }
    input
}

pub fn show(
    ui: &mut Ui,
    (name, node): (&str, &Node),
    path: Option<&Polyline>,
    shows_rare: &mut bool,
    session: &mut Session,
    actions: &mut Vec<Action>,
) {
    let plan = session.plan.clone();
    let holds_metres = has_import_keys(node.kind)
        && session.metadata_of(name).is_some_and(|metadata| !metadata.is_fraction);
    let is_unused = |input: &Input| match input.ty {
        InputType::Materials | InputType::Choice(_) => !node.materials().is_empty(),
        InputType::Route => plan.ports(name).is_none_or(|ports| !ports.has_route),
        InputType::Shapes(_) => input.signal().is_none(),
        InputType::Code => node.paths().next().is_some(),
        _ => {
            holds_metres
                && !node.values.contains_key(&input.name)
                && IMPORT.bounds.iter().any(|bound| node.name_of(*bound) == input.name)
        }
    };
    let declared = node
        .kind
        .inputs
        .iter()
        .filter(|input| !is_unused(input))
        .map(|input| (input.name.clone(), input.clone()));
    // A stack shows each mask with its material.
    let all = declared.chain(arguments(name, node, &plan).into_iter().skip(node.materials().len()));
    let (rare, common): (Vec<_>, Vec<_>) = all
        .map(|(key, input)| (key, in_world(input, &plan.world)))
        .partition(|(_, input)| input.guidance.is_rare);
    let mut rows = |ui: &mut Ui, inputs: &[(String, Input)]| {
        for (key, input) in inputs {
            ui.push_id(key, |ui| row(ui, (name, node), (key, input), path, session, actions));
        }
    };
    for (group, inputs) in in_groups(common) {
        if group.is_empty() {
            rows(ui, &inputs);
        } else {
            egui::CollapsingHeader::new(group)
                .default_open(true)
                .show_unindented(ui, |ui| rows(ui, &inputs));
        }
    }
    if !rare.is_empty() {
        let title = match rare.iter().filter(|(key, _)| node.values.contains_key(key)).count() {
            0 => "More".into(),
            count => format!("More, {count} set"),
        };
        let fold = egui::CollapsingHeader::new(title)
            .id_salt("rare")
            .open(Some(*shows_rare))
            .show_unindented(ui, |ui| rows(ui, &rare));
        *shows_rare ^= fold.header_response.clicked();
    }
}

fn row(
    ui: &mut Ui,
    (name, node): (&str, &Node),
    (key, input): (&str, &Input),
    path: Option<&Polyline>,
    session: &mut Session,
    actions: &mut Vec<Action>,
) {
    let own = node.values.get(key);
    if let Some((knob, _)) = own.and_then(|wire| session.graph().knob_behind(wire)) {
        let (knob, mut declared) = (knob.to_owned(), session.plan.knob(session.graph(), knob));
        (declared.guidance.label, declared.help) = (Some(input.label()), input.help.clone());
        match knobs::value_row(ui, session, (&knob, &declared), KnobState::On(&knob)) {
            Some(Change::Knob) => _ = session.edit(|graph| graph.unexpose(name, key, input)),
            Some(Change::Reset) => {
                let usual = input.as_knob(&input.default);
                let key = usual.name_of(PARAMETER.default);
                session.edit(|graph| graph.set_value(&knob, key, usual.values[key].clone()));
            }
            _ => {}
        }
        return;
    }
    let state = if input.can_be_a_knob(own) { KnobState::Off } else { KnobState::Unable };
    let change = row_with_knob(ui, input, own, state);
    let from_below = match input.ty {
        InputType::Stops => ramps::library(ui, actions).map(Value::Stops),
        InputType::Route if input.takes_waypoints => {
            profile::waypoints(ui, &own.unwrap_or(&input.default).waypoints(), path)
                .map(Value::of_waypoints)
        }
        _ => None,
    };
    match change.or(from_below.map(Change::Set)) {
        Some(Change::Set(value)) => _ = session.edit(|graph| graph.set_value(name, key, value)),
        Some(Change::Reset) => _ = session.edit(|graph| graph.reset(name, key)),
        Some(Change::Knob) => _ = session.edit(|graph| graph.expose(name, key, input)),
        Some(Change::Browse) => actions.push(Action::ChooseFile),
        None => {}
    }
}
