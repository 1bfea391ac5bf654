//! Knobs: the Input nodes that a preset is set through.

use easy_ext::ext;
use indexmap::IndexMap;
use orogen_base::error::Result;
use orogen_base::names;
use orogen_base::values::{ANY, Choice, Signal, Value, Wire};
use orogen_graph::document::{Graph, Node, is_a_word};
use orogen_kinds::{Meaning, PARAMETER};
use orogen_nodes::{Form, Input, InputType, Role, Unit, knob_number};
use strum::{Display, VariantArray};

use super::layout::{COLUMN_SPACING, card_height};
use super::prelude::*;
use crate::edits::EditError;

#[derive(Clone, Copy, Display, VariantArray)]
pub enum KnobType {
    Number,
    Checkbox,
    Choice,
    Colour,
    Mask,
}

/// Those with no group first, and then each group where its first knob stands.
pub fn in_groups<T>(
    inputs: impl IntoIterator<Item = (T, Input)>,
) -> IndexMap<String, Vec<(T, Input)>> {
    let mut groups = IndexMap::from([(String::new(), Vec::new())]);
    for (key, input) in inputs {
        groups.entry(input.guidance.group.clone()).or_default().push((key, input));
    }
    groups
}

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

    /// An Input node with its ranges, its unit, its help and its meaning, and `value` for a
    /// default.
    fn as_knob(&self, value: &Value) -> Node {
        let mut knob = Node::new(&PARAMETER.kind);
        let mut default = value.clone();
        match (self.ty, value) {
            (InputType::Choice(own), Value::Choice(choice)) => {
                knob.store(
                    PARAMETER.options,
                    Value::Names(own.names.iter().map(|own| (*own).into()).collect()),
                );
                default = Value::Word((*choice).into());
            }
            (InputType::Word, _) => {
                knob.store(PARAMETER.options, Value::Names(self.options.clone()))
            }
            // With no range, it is a socket for a field.
            (_, Value::Number(_)) if self.ranges.hard != ANY || !self.prominent => {
                let [hard, slider] = [self.ranges.hard, self.ranges.slider].map(<[f64; 2]>::from);
                for end in 0..2 {
                    if hard[end].abs() < ANY.1 {
                        knob.store([PARAMETER.min, PARAMETER.max][end], Value::Number(hard[end]));
                    }
                    if slider[end] != hard[end] {
                        knob.store(PARAMETER.slider[end], Value::Number(slider[end]));
                    }
                }
            }
            _ => {}
        }
        if self.unit != Unit::None {
            knob.store(PARAMETER.unit, Value::Choice(self.unit.name()));
        }
        if let Some(meaning) =
            Meaning::all().iter().find(|own| self.wants.is_some() && own.role() == self.wants)
        {
            knob.store(PARAMETER.meaning, Value::Choice(meaning.name()));
        }
        if !self.help.is_empty() {
            knob.store(PARAMETER.help, Value::Text(self.help.clone()));
        }
        knob.store(PARAMETER.default, default);
        knob
    }

    /// What it would hold in place of a wire from `knob`, if that gave `value`.
    fn in_place_of(&self, knob: &Node, value: &Value) -> Result<Value> {
        let options = PARAMETER.options.of(knob);
        Ok(match knob_number(value, options)? {
            Some(number) if !self.takes_words => self.set_by_knob(number, options)?,
            _ => value.clone(),
        })
    }
}

#[ext(GraphKnobs)]
pub impl Graph {
    /// Moves the value of `input`, which the node stores under `key`, to a new Input node. Returns
    /// that node's name.
    fn expose(&mut self, name: &str, key: &str, input: &Input) -> Result<String> {
        let knob = input.as_knob(self.node(name)?.values.get(key).unwrap_or(&input.default));
        let own = names::slug(&input.label());
        let wanted = if self.nodes.contains_key(&own) { format!("{name}_{own}") } else { own };
        let [x, y] = self.position_of(name);
        let knob = self.place(&wanted, knob, [x - COLUMN_SPACING, y + card_height(2) as i32])?;
        self.set_value(name, key, Value::Wire(Wire::to(&knob)))?;
        Ok(knob)
    }

    /// One that is wired to nothing yet. Returns its name.
    fn add_knob(&mut self, ty: KnobType) -> Result<String> {
        let knob = match ty {
            KnobType::Number => Input::number("", 0.5, "").slider(0.0, 1.0).build(),
            KnobType::Checkbox => Input::flag("", "").build(),
            KnobType::Choice => Input::word("", &["First".into(), "Second".into()], ""),
            KnobType::Colour => Input { default: Role::Color.nothing(), ..Input::argument("") },
            KnobType::Mask => Input::mask("").build(),
        };
        let name = self.free_name(&ty.to_string().to_lowercase());
        let [x, y] = self.corner();
        self.insert_node(&name, knob.as_knob(&knob.default))?;
        self.layout.insert(name.clone(), [x - COLUMN_SPACING, y]);
        Ok(name)
    }

    /// Past its neighbour in its group, or from the end of that, with the whole group past the
    /// next.
    fn move_knob(&mut self, name: &str, is_down: bool) {
        let mut groups = IndexMap::from([(String::new(), Vec::new())]);
        for (own, node) in self.knobs() {
            groups
                .entry(PARAMETER.group.of(node).trim().to_owned())
                .or_default()
                .push(own.to_owned());
        }
        let step = |place: usize, count: usize| {
            place.checked_add_signed(if is_down { 1 } else { -1 }).filter(|own| *own < count)
        };
        let find = |(group, own): (usize, &Vec<String>)| {
            Some((group, own.iter().position(|own| own == name)?))
        };
        let Some((group, place)) = groups.values().enumerate().find_map(find) else { return };
        match (step(place, groups[group].len()), step(group, groups.len())) {
            (Some(other), _) => groups[group].swap(place, other),
            (None, Some(other @ 1..)) if group > 0 => groups.swap_indices(group, other),
            _ => return,
        }
        let places =
            Vec::from_iter(self.knobs().filter_map(|(own, _)| self.nodes.get_index_of(own)));
        for (place, own) in places.into_iter().zip(groups.into_values().flatten()) {
            self.nodes.swap_indices(place, self.nodes.get_index_of(&own).unwrap_or(place));
        }
    }

    /// From one to a line.
    fn set_options(&mut self, name: &str, text: &str) -> Result<()> {
        let word = |line: &str| line.split_whitespace().collect::<Vec<_>>().join("_");
        let options = Vec::from_iter(text.lines().map(word).filter(|own| !own.is_empty()));
        if let Some(other) = options.iter().find(|own| !is_a_word(own)) {
            return Err(EditError::BadOption(other.clone()).into());
        }
        let first = options.first().ok_or(EditError::NoOptions)?.clone();
        let node = self.node_mut(name)?;
        if knob_number(node.value(node.kind.input(PARAMETER.default.id)), &options).is_err() {
            node.store(PARAMETER.default, Value::Word(first));
        }
        node.store(PARAMETER.options, Value::Names(options));
        Ok(())
    }

    /// Its default stays one of its own type.
    fn reset_knob_setting(&mut self, name: &str, key: &str) -> Result<()> {
        match self.node(name)?.values.get(key) {
            Some(Value::Flag(_)) => self.set_value(name, key, Value::Flag(false)),
            Some(Value::Color(_)) => self.set_value(name, key, Role::Color.nothing()),
            _ => self.reset(name, key),
        }
    }

    /// The Input node that `value` is wired from, with its own value, if that is no wire.
    fn knob_behind<'a>(&'a self, value: &'a Value) -> Option<(&'a str, &'a Value)> {
        let name = &value.as_wire()?.node;
        let knob = self.nodes.get(name).filter(|node| node.kind.form == Form::Parameter)?;
        Some((name.as_str(), knob.value(knob.kind.input(PARAMETER.default.id))))
            .filter(|(_, own)| own.as_wire().is_none())
    }

    /// Gives `value` to each input that reads the knob and is `wanted`, in place of its wire.
    fn hand_down(&mut self, name: &str, value: &Value, wanted: impl Fn(&Node, &Input) -> bool) {
        let knob = self.nodes[name].clone();
        for (reader, node) in self.nodes.clone() {
            for (key, _) in node.wires().filter(|(_, wire)| wire.node == name) {
                let input = node.input_at(key);
                let input = Input {
                    takes_words: input.takes_words && takes_knobs(&node),
                    ..input.into_owned()
                };
                if wanted(&node, &input) {
                    // An input that cannot hold it keeps its wire, to be dealt with as any other.
                    _ = input
                        .in_place_of(&knob, value)
                        .and_then(|own| self.set_value(&reader, key, own));
                }
            }
        }
    }

    /// Takes a knob's value back into one input. The knob goes if nothing else reads it.
    fn unexpose(&mut self, name: &str, key: &str, input: &Input) -> Result<()> {
        let node = self.node(name)?.clone();
        let Some((knob, value)) = node.values.get(key).and_then(|wire| self.knob_behind(wire))
        else {
            return Ok(());
        };
        let knob = knob.to_owned();
        self.set_value(name, key, input.in_place_of(&self.nodes[&knob], value)?)?;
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

/// Whether it passes what it is given on to a knob.
pub(super) fn takes_knobs(node: &Node) -> bool {
    matches!(node.kind.form, Form::Preset | Form::Parameter)
}
