//! Knobs: the Input nodes that a preset is set through.

use easy_ext::ext;
use orogen_base::error::Result;
use orogen_base::names;
use orogen_base::values::{ANY, Signal, Value};
use orogen_graph::document::{Graph, Node};
use orogen_kinds::PARAMETER;
use orogen_nodes::{Form, Input, Unit};
use strum::VariantNames;

use super::layout::{COLUMN_SPACING, card_height};
use super::prelude::*;

#[ext(InputKnobs)]
pub impl Input {
    /// Whether an Input node can stand for `value` here. While an input is not set, it may be
    /// following something else.
    fn can_be_a_knob(&self, value: Option<&Value>) -> bool {
        let is_wireable = matches!(self.signal(), Some(Signal::Number | Signal::Color))
            || self.takes_only_a_knob();
        is_wireable
            && value
                .map_or(self.cue.is_none() && !self.follows_sea, |value| value.as_wire().is_none())
    }
}

#[ext(GraphKnobs)]
pub impl Graph {
    /// Moves the value of `input`, which the node stores under `key`, to a new Input node. Returns
    /// that node's name.
    fn expose(&mut self, name: &str, key: &str, input: &Input) -> Result<String> {
        let value = self.node(name)?.values.get(key).unwrap_or(&input.default).clone();
        let mut knob = Node::new(&PARAMETER.kind);
        // With no range, it is a socket for a field.
        if let Some(number) =
            value.as_number().filter(|_| input.ranges.hard != ANY || !input.prominent)
        {
            knob.store(PARAMETER.min, Value::Number(input.ranges.slider.0.min(number)));
            knob.store(PARAMETER.max, Value::Number(input.ranges.slider.1.max(number)));
        }
        if input.unit != Unit::None {
            knob.store(PARAMETER.unit, Value::Choice(Unit::VARIANTS[input.unit as usize]));
        }
        knob.store(PARAMETER.help, Value::Text(input.help.clone()));
        knob.store(PARAMETER.default, value);
        let own = names::slug(&input.label());
        let wanted = if self.nodes.contains_key(&own) { format!("{name}_{own}") } else { own };
        let [x, y] = self.position_of(name);
        let knob = self.place(&wanted, knob, [x - COLUMN_SPACING, y + card_height(2) as i32])?;
        self.connect(&knob, name, key)?;
        Ok(knob)
    }

    /// The Input node that `value` is wired from, with its own value, if that is no wire.
    fn knob_behind<'a>(&'a self, value: &'a Value) -> Option<(&'a str, &'a Value)> {
        let name = &value.as_wire()?.node;
        let knob = self.nodes.get(name).filter(|node| node.kind.form == Form::Parameter)?;
        Some((name.as_str(), knob.value(knob.kind.input(PARAMETER.default.id))))
            .filter(|(_, own)| own.as_wire().is_none())
    }

    /// Gives `value` to each input that reads the node and is `wanted`, in place of its wire.
    fn hand_down(&mut self, name: &str, value: &Value, wanted: impl Fn(&Node, &Input) -> bool) {
        for (reader, node) in self.nodes.clone() {
            for (key, _) in node
                .wires()
                .filter(|(key, wire)| wire.node == name && wanted(&node, &node.input_at(key)))
            {
                let input = node.input_at(key);
                let whole =
                    |number: f64| if input.takes_only_a_knob() { number.round() } else { number };
                let own = value
                    .as_number()
                    .map_or(value.clone(), |number| Value::Number(input.clamp(whole(number))));
                // An input that cannot hold it keeps its wire, to be dealt with as any other.
                _ = self.set_value(&reader, key, own);
            }
        }
    }

    /// Takes a knob's value back into one input. The knob goes if nothing else reads it.
    fn unexpose(&mut self, name: &str, key: &str) -> Result<()> {
        let node = self.node(name)?.clone();
        let Some((knob, value)) = node.values.get(key).and_then(|wire| self.knob_behind(wire))
        else {
            return Ok(());
        };
        let knob = knob.to_owned();
        let value = value.clone();
        self.set_value(
            name,
            key,
            value
                .as_number()
                .map_or(value.clone(), |number| Value::Number(node.input_at(key).clamp(number))),
        )?;
        let mut wires = self
            .nodes
            .values()
            .flat_map(|node| node.wires().map(|(_, wire)| wire))
            .chain(self.outputs.values());
        let is_read = wires.any(|wire| wire.node == knob);
        drop(wires);
        if is_read { Ok(()) } else { self.remove_node(&knob) }
    }
}
