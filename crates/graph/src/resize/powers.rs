//! Which of a graph's numbers are lengths. A Constant or a factor has no unit of its own, so that
//! is worked out from what it is wired to.

use std::collections::HashMap;
use std::rc::Rc;

use orogen_base::limits;
use orogen_base::values::{Signal, Value, Wire};
use orogen_kinds::PARAMETER;
use orogen_nodes::{Bypass, Dimension, Form, Growth, InputId, Role, Socket, Unit};

use super::equations::{Equations, Sum};
use crate::document::{Face, Graph, Node, Origin, role_of_output};
use crate::plan::{Assets, Ports};

/// A number that nothing else decides is a factor up to this size, and above it a height.
const LARGEST_FACTOR: f64 = 2.0;

/// Those of the presets, by their files. None while one is being worked out.
pub type Known = HashMap<Origin, Option<Rc<Powers>>>;

/// The power of length in each number of a graph.
pub struct Powers {
    graph: Graph,
    ports: HashMap<String, Ports>,
    presets: HashMap<String, Rc<Powers>>,
    /// Each node's first unknown. Sources have lower ones than their readers.
    unknowns: HashMap<String, usize>,
    solution: Vec<f64>,
}

impl Powers {
    pub fn of(graph: &Graph, assets: &mut Assets, known: &mut Known) -> Self {
        let mut presets = HashMap::new();
        for (name, node) in graph.nodes.iter().filter(|(_, own)| own.kind.form == Form::Preset) {
            let Ok(preset) = assets.unscaled_preset(&graph.origin, node) else { continue };
            let depth = known.values().filter(|own| own.is_none()).count();
            if !known.contains_key(&preset.origin) && depth <= limits::PRESET_DEPTH {
                known.insert(preset.origin.clone(), None);
                let own = Self::of(&preset, assets, known);
                known.insert(preset.origin.clone(), Some(own.into()));
            }
            presets.extend(
                known.get(&preset.origin).cloned().flatten().map(|own| (name.clone(), own)),
            );
        }
        let names = graph.sorted().into_iter().filter_map(|own| graph.nodes.get_index(own));
        let mut powers = Self {
            ports: graph.all_ports(assets),
            presets,
            unknowns: names.map(|(name, _)| name.clone()).zip((0..).step_by(2)).collect(),
            solution: Vec::new(),
            graph: graph.clone(),
        };
        powers.solution = powers.equations().solution(2 * graph.nodes.len());
        powers
    }

    /// Of the input that a node stores under `key`. None where code reads it.
    pub fn input(&self, node: &str, key: &str) -> Option<f64> {
        self.input_sum(node, key).map(|own| self.value(&own))
    }

    pub fn output(&self, wire: &Wire) -> Option<f64> {
        self.output_sum(wire).map(|own| self.value(&own))
    }

    pub fn is_a_number(&self, wire: &Wire) -> bool {
        self.ports[&wire.node].output(wire).is_some_and(|own| own.role.signal() == Signal::Number)
    }

    fn value(&self, sum: &Sum) -> f64 {
        let terms = sum.terms.iter().map(|(unknown, times)| times * self.solution[*unknown]);
        ((sum.constant + terms.sum::<f64>()) * 1e6).round() / 1e6
    }

    fn sum(&self, node: &str, Dimension { known, unknowns }: Dimension) -> Sum {
        let terms = (self.unknowns[node]..).zip(unknowns).filter(|(_, times)| *times != 0.0);
        Sum { constant: known, terms: terms.collect() }
    }

    fn input_sum(&self, name: &str, key: &str) -> Option<Sum> {
        let node = &**self.graph.nodes.get(name)?;
        if let Some(place) = node.kind.inputs.iter().position(|own| own.name == key) {
            return Some(self.sum(name, node.kind.dimension(node, Socket::Input(InputId(place)))));
        }
        match node.kind.form {
            Form::Preset => {
                let preset = self.presets.get(name)?;
                let written = key.strip_prefix(crate::document::ARGUMENT_PREFIX).unwrap_or(key);
                let knob = preset.graph.present_name(Face::Knob, written)?;
                preset.output(&Wire::to(knob)).map(Sum::constant)
            }
            Form::Custom => None,
            _ => Some(Sum::default()),
        }
    }

    fn output_sum(&self, wire: &Wire) -> Option<Sum> {
        let (node, ports) = (&*self.graph.nodes[&wire.node], &self.ports[&wire.node]);
        let place = ports.find(wire).ok()?;
        match (&ports.outputs[place].bypass, self.presets.get(&wire.node)) {
            (Bypass::Passes(key), _) if node.bypass => self.input_sum(&wire.node, key),
            (_, Some(preset)) => preset
                .output(preset.graph.outputs.get(&ports.outputs[place].name)?)
                .map(Sum::constant),
            _ if node.kind.form == Form::Preset => None,
            _ => Some(self.sum(&wire.node, node.kind.dimension(node, Socket::Output(place)))),
        }
    }

    /// What the graph's output of this name must be, if it must be anything.
    pub fn wanted(&self, output: &str) -> Option<f64> {
        let wire = &self.graph.outputs[output];
        let is_main = self.graph.main_output().is_some_and(|(main, _)| main == output);
        let role = self.ports[&wire.node].output(wire)?.role;
        let is_in_metres =
            matches!(role_of_output(output), Some(Role::Height | Role::Water | Role::WaterLevel));
        (role.signal() == Signal::Number
            && role != Role::Mask
            && (is_in_metres || (is_main && role == Role::Height)))
            .then_some(1.0)
    }

    /// From the most binding to a mere guess.
    fn equations(&self) -> Equations {
        let (mut equations, graph) = (Equations::default(), &self.graph);
        // No node can stand between a knob and a whole number or a choice.
        for (name, node) in graph.knobs() {
            let is_a_word = matches!(
                node.values.get(node.name_of(PARAMETER.default)),
                Some(Value::Flag(_) | Value::Word(_))
            );
            let sets_one = graph.nodes.values().any(|own| {
                own.wires()
                    .any(|(key, wire)| wire.node == name && own.input_at(key).takes_only_a_knob())
            });
            if is_a_word || sets_one || !PARAMETER.options.of(node).is_empty() {
                equations.require(self.sum(name, Dimension::FIRST), &Sum::default());
            }
        }
        for (name, wire) in &graph.outputs {
            if let (Some(wanted), Some(own)) = (self.wanted(name), self.output_sum(wire)) {
                equations.require(own, &Sum::constant(wanted));
            }
        }
        let mut wires = Vec::new();
        let used = graph.used_nodes();
        for (name, node) in &graph.nodes {
            for (key, wire) in node.wires() {
                if let (Some(taken), Some(given)) =
                    (self.input_sum(name, key), self.output_sum(wire))
                {
                    let is_a_ratio = |own: &Sum| own.terms.is_empty() && own.constant == 0.0;
                    // What is both a height and a mask is taken for a height.
                    let rank =
                        (!used.contains(name.as_str()), is_a_ratio(&taken) || is_a_ratio(&given));
                    wires.push((rank, taken, given));
                }
            }
        }
        wires.sort_by_key(|(rank, ..)| *rank);
        wires.into_iter().for_each(|(_, taken, given)| equations.require(taken, &given));

        let mut guesses =
            Vec::from_iter(graph.nodes.iter().flat_map(|(name, node)| self.guesses(name, node)));
        guesses.sort_by(|a, b| b.0.total_cmp(&a.0));
        guesses
            .into_iter()
            .for_each(|(_, own, power)| equations.require(own, &Sum::constant(power)));
        equations
    }

    /// How sure each is, what it is about, and its power.
    fn guesses(&self, name: &str, node: &Node) -> Vec<(f64, Sum, f64)> {
        if node.kind.form == Form::Parameter {
            let own = self.sum(name, Dimension::FIRST);
            return match PARAMETER.unit.of(node) {
                Unit::Metres => vec![(f64::INFINITY, own, 1.0)],
                _ => vec![(LARGEST_FACTOR, own, 0.0)],
            };
        }
        let guess = |input: &orogen_nodes::Input| {
            let size = node.value(input).as_number()?.abs();
            let is_a_height = input.guidance.growth == Growth::Up && size > LARGEST_FACTOR;
            let own = self.input_sum(name, &input.name).filter(|own| !own.terms.is_empty())?;
            Some(if is_a_height { (size, own, 1.0) } else { (0.0, own, 0.0) })
        };
        node.kind.inputs.iter().filter_map(guess).collect()
    }
}
