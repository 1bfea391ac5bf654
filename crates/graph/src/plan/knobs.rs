//! Input nodes: what each declares, and what it gives.

use orogen_base::names;
use orogen_base::values::{ANY, Invalid, Rgb, Value};
use orogen_kinds::{Meaning, PARAMETER};
use orogen_nodes::{Growth, HasInputs, Input, InputType, Role, Unit, knob_number};

use super::planner::{Current, Planner};
use super::{Arg, Blocked, Plan, Planned, Source};
use crate::document::{Face, Graph, Node, is_a_word};

#[derive(Debug, thiserror::Error)]
enum BadKnob {
    #[error("min is above max")]
    Bounds,
    #[error(
        "the option {0:?} is no plain word; write it as a file would write a choice, such as \
         Very_rough"
    )]
    NoWord(String),
}

impl Planner<'_> {
    pub fn parameter(&mut self, current: Current) -> Result<Vec<Planned>, Blocked> {
        let node = current.node;
        let (min, max) = bounds(node);
        if min > max {
            return Err(self.fail_input(current, node.name_of(PARAMETER.min), BadKnob::Bounds));
        }
        let options = PARAMETER.options.of(node);
        for (place, option) in options.iter().enumerate() {
            let key = node.name_of(PARAMETER.options);
            if !is_a_word(option) {
                return Err(self.fail_input(current, key, BadKnob::NoWord(option.clone())));
            } else if options[..place].iter().any(|own| names::same_keyword(own, option)) {
                return Err(self.fail_input(current, key, Invalid::Repeated(option.clone())));
            }
        }
        let field = match current.scope.arguments.get(current.name) {
            Some(given) if !node.bypass => given.clone(),
            _ => self.bypass(current).remove(0),
        };
        let Ok(Arg::Fixed(value)) = &field else { return Ok(vec![field]) };
        let number = knob_number(value, options).map_err(|invalid| {
            self.fail_input(current, node.name_of(PARAMETER.default), invalid)
        })?;
        Ok(vec![number.map_or(field, |number| Ok(Arg::Fixed(Value::Number(number))))])
    }
}

impl Plan {
    /// One of the Input nodes of the graph that this is the plan of, as its users see it.
    pub fn knob(&self, graph: &Graph, name: &str) -> Input {
        declared(graph, name, self.role(&Source::Node(orogen_base::values::Wire::to(name))))
    }
}

/// `role` is that of what the Input node gives by itself.
pub fn declared(preset: &Graph, name: &str, role: Role) -> Input {
    let node = &*preset.nodes[name];
    let (help, options) = (PARAMETER.help.of(node), PARAMETER.options.of(node));
    let default = node.fixed(PARAMETER.default.id);
    let mut knob = match default {
        _ if role == Role::Color => {
            let input = Input::color(name, Rgb::hex(0x80_8080), help).build();
            Input { default: default.cloned().unwrap_or(input.default.clone()), ..input }
        }
        _ if !options.is_empty() => {
            let number = default.and_then(|own| knob_number(own, options).ok()?);
            let input = Input::word(name, options, help);
            let default = input.set_by_knob(number.unwrap_or(0.0), options);
            Input { default: default.unwrap_or(input.default.clone()), ..input }
        }
        Some(flag @ Value::Flag(_)) => {
            Input { default: flag.clone(), ..Input::flag(name, help).build() }
        }
        _ => like_its_readers(slider(name, node), preset),
    };
    let [label, group] =
        [PARAMETER.label, PARAMETER.group].map(|key| key.of(node).trim().to_owned());
    (knob.guidance.label, knob.guidance.group) = (Some(label).filter(|own| !own.is_empty()), group);
    Input { former_names: preset.former_names_of(Face::Knob, name), ..knob }
}

/// A knob that sets a whole number is one, one that is read as a mask is painted as one, and one
/// that sets a distance over the ground grows with the world as that does.
fn like_its_readers(mut knob: Input, preset: &Graph) -> Input {
    for node in preset.nodes.values() {
        for (key, _) in node.wires().filter(|(_, wire)| wire.node == knob.name) {
            let reader = node.input_at(key);
            if reader.ty == InputType::Count && knob.ty == InputType::Number {
                knob.ty = InputType::Count;
            } else if reader.guidance.growth == Growth::Across && knob.unit == Unit::Metres {
                knob.guidance.growth = Growth::Across;
            } else if reader.wants == Some(Role::Mask) && knob.prominent {
                knob.wants = knob.wants.or(reader.wants);
            }
        }
    }
    knob
}

fn bounds(node: &Node) -> (f64, f64) {
    (PARAMETER.min.of(node).unwrap_or(ANY.0), PARAMETER.max.of(node).unwrap_or(ANY.1))
}

fn slider(name: &str, node: &Node) -> Input {
    let default = PARAMETER.default.of(node).unwrap_or(0.0);
    let (min, max) = bounds(node);
    let max = max.max(min);
    let [from, to] = PARAMETER.slider.map(|key| key.of(node).filter(|end| end.abs() < ANY.1));
    let [low, high] = [from.unwrap_or(min), to.unwrap_or(max)].map(|end| end.clamp(min, max));
    let high = high.max(low);
    let span = 4.0 * default.abs().max(0.25);
    let first = if low > ANY.0 { low } else { (-span).min(high - span) };
    let last = if high < ANY.1 { high } else { span.max(low + span) };
    let mut input = Input::number(name, default, PARAMETER.help.of(node))
        .range(min, max)
        .slider(first, last)
        .unit(PARAMETER.unit.of(node))
        .build();
    input.ranges.logarithmic = low > 0.0 && high > 50.0 * low;
    let meaning: Meaning = PARAMETER.meaning.of(node);
    input.wants = meaning.role();
    // An input with no range is meant to be given a field.
    input.prominent = (low, high) == ANY || input.wants.is_some();
    input
}
