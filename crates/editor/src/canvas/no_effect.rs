//! Why a node has no effect.

use orogen_base::values::{Signal, Value};
use orogen_graph::document::Node;
use orogen_graph::plan::{Arg, Plan, Source};
use orogen_nodes::{Bypass, Form, Handle, InputType};

use crate::edits::prelude::*;
use crate::workers::Sameness;

/// What the node's first output is while the node is bypassed, if that is a wired number.
pub fn baseline(plan: &Plan, name: &str, node: &Node) -> Option<Arg> {
    let Bypass::Passes(key) = &plan.ports(name)?.outputs.first()?.bypass else { return None };
    plan.field(&Source::Node(node.wire(key)?.clone()))
        .ok()
        .filter(|field| plan.signal(field) == Signal::Number)
}

/// Whether it may act on so little of the map that its thumbnail misses it.
fn may_be_missed(node: &Node) -> bool {
    let is_local = |input: &orogen_nodes::Input| match node.value(input) {
        Value::Points(points) => input.ty != InputType::Curve && !points.is_empty(),
        Value::Waypoints(_) | Value::Strokes(_) => true,
        Value::Wire(_) if matches!(input.ty, InputType::Shapes(_)) => {
            node.kind.outputs[0].is_new_ground
        }
        _ => matches!(input.handle, Some(Handle::Radius | Handle::Width)),
    };
    node.kind.inputs.iter().any(is_local)
        || node.kind.mask_input().is_some_and(|mask| node.wire(&mask.name).is_some())
}

/// `sameness` is what its thumbnail showed.
pub fn reason(node: &Node, sameness: Option<Sameness>) -> Option<String> {
    let kind = node.kind;
    let is_unset = |input: &&orogen_nodes::Input| !node.values.contains_key(&input.name);
    let unfed = kind
        .main_input()
        .filter(is_unset)
        .filter(|input| input.default == Value::Number(0.0) || input.ty == InputType::Layers);
    let has_no_strokes =
        kind.inputs.iter().filter(|input| !input.is_on_its_file).any(
            |input| matches!(node.value(input), Value::Strokes(strokes) if strokes.is_empty()),
        );
    let route = kind.input_of_type(InputType::Route).filter(|_| kind.form != Form::Preset);
    let found = match sameness.filter(|_| !may_be_missed(node) && node.wires().next().is_some()) {
        _ if node.bypass || kind.form == Form::Parameter => return None,
        _ if has_no_strokes => {
            return Some(
                "It has no strokes yet. Pick a brush above the viewport, and paint.".into(),
            );
        }
        _ if route.is_some_and(|route| node.value(route).waypoints().len() < 2) => {
            return Some("It needs two points. Click the terrain to add them.".into());
        }
        _ if let Some(input) = unfed.filter(|_| {
            route.is_none() && node.strokes().is_empty() && node.wires().next().is_none()
        }) =>
        {
            return Some(format!("Nothing is wired to its {}.", input.label()));
        }
        _ if let Some(mask) = kind.mask_input().filter(|mask| {
            mask.default != Value::Number(0.0) && *node.value(mask) == Value::Number(0.0)
        }) =>
        {
            return Some(format!("Its {} is 0.", mask.label()));
        }
        Some(Sameness::AsBaseline) => "It changes nothing.".into(),
        Some(Sameness::Flat(level)) if level == 0.0 || kind.placement.is_none() => {
            format!("It gives {level} everywhere.")
        }
        _ => return None,
    };
    Some(format!("{found} {}", kind.when_no_effect).trim_end().into())
}
