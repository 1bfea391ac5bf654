//! A node's inputs, with the rare ones folded away.

use eframe::egui;
use eframe::egui::Ui;
use orogen_base::polyline::Polyline;
use orogen_base::values::{Value, World};
use orogen_graph::document::Node;
use orogen_kinds::{IMPORT, PARAMETER, has_import_keys};
use orogen_nodes::{Form, Input, InputType};

use super::widgets::{Change, KnobState, row_with_knob};
use super::{profile, ramps};
use crate::actions::Action;
use crate::edits::prelude::*;
use crate::edits::{arguments, three_figures};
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
    rows(ui, &common);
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
    let knob = own
        .and_then(|wire| session.graph().knob_behind(wire))
        .map(|(knob, value)| (knob.to_owned(), value.clone()));
    let (state, shown) = match &knob {
        Some((knob, value)) => (KnobState::On(knob), Some(value)),
        None if input.can_be_a_knob(own) && node.kind.form != Form::Parameter => {
            (KnobState::Off, own)
        }
        None => (KnobState::Unable, own),
    };
    let change = row_with_knob(ui, input, shown, state);
    let from_below = match input.ty {
        InputType::Stops => ramps::library(ui, actions).map(Value::Stops),
        InputType::Route if input.takes_waypoints => {
            profile::waypoints(ui, &own.unwrap_or(&input.default).waypoints(), path)
                .map(Value::of_waypoints)
        }
        _ => None,
    };
    let knobs_value = &PARAMETER.kind.input(PARAMETER.default.id).name;
    match (change.or(from_below.map(Change::Set)), &knob) {
        (Some(Change::Set(value)), None) => session.edit(|graph| graph.set_value(name, key, value)),
        (Some(Change::Set(value)), Some((knob, _))) => {
            session.edit(|graph| graph.set_value(knob, knobs_value, value))
        }
        (Some(Change::Reset), None) => session.edit(|graph| graph.reset(name, key)),
        (Some(Change::Reset), Some((knob, _))) => {
            session.edit(|graph| graph.set_value(knob, knobs_value, input.default.clone()))
        }
        (Some(Change::Knob), None) => {
            session.edit(|graph| graph.expose(name, key, input).map(drop))
        }
        (Some(Change::Knob), Some(_)) => session.edit(|graph| graph.unexpose(name, key)),
        (Some(Change::Browse), _) => {
            actions.push(Action::ChooseFile);
            None
        }
        (None, _) => None,
    };
}
