//! Turning nodes into a preset, and a preset back into nodes. Neither changes the terrain.

use std::path::Path;

use easy_ext::ext;
use indexmap::IndexMap;
use orogen_base::error::Result;
use orogen_base::names;
use orogen_base::values::{ANY, Signal, Value, Wire};
use orogen_graph::document::{ARGUMENT_PREFIX, Graph, Node};
use orogen_graph::plan::{Assets, Plan, Source, preset_seed_offset};
use orogen_graph::presets::ShelvedPreset;
use orogen_kinds::{CONSTANT, PARAMETER, PRESET};
use orogen_nodes::{FileUse, Form, Input, InputType, Role};

use super::knobs::takes_knobs;
use super::prelude::*;
use super::sockets::all_inputs;
use crate::edits::EditError;

#[ext(GraphPresets)]
pub impl Graph {
    /// As a Preset node's `path`. The user's own lie outside the project, so a relative path would
    /// break when it moves.
    fn path_to_preset(&self, file: &Path, home: Option<&Path>) -> String {
        match home.is_some_and(|home| file.starts_with(home)) {
            true => file.display().to_string(),
            false => self.path_to(file),
        }
    }

    fn path_to_shelved(&self, preset: &ShelvedPreset, home: Option<&Path>) -> String {
        let file = preset.graph.origin.path();
        file.map_or(preset.name.clone(), |file| self.path_to_preset(file, home))
    }

    /// Replaces the named nodes with one Preset node. Returns its name, and the graph to save at
    /// `path`.
    fn extract_preset(
        &mut self,
        names: &[String],
        path: &Path,
        home: Option<&Path>,
    ) -> Result<(String, Graph)> {
        let plan = Plan::new(self, &mut Assets::default());
        // This graph's own inputs stay here, and are wired in like anything else from outside.
        let names: Vec<_> = self
            .nodes
            .iter()
            .filter(|(name, node)| names.contains(name) && node.kind.form != Form::Parameter)
            .map(|(name, _)| name.clone())
            .collect();
        let mut preset = self.excerpt(&names);
        let arguments = self.declare_inputs(&names, &mut preset, &plan)?;
        let results = self.results_of(&names, &plan);
        preset.outputs =
            results.iter().map(|(wire, output)| (output.clone(), wire.clone())).collect();
        if preset.outputs.is_empty() {
            return Err(EditError::NothingToPack.into());
        }
        let stem = orogen_base::files::stem_of(path);
        preset.remarks.heading = super::comment_lines(&format!(
            "Made of {}.",
            names
                .iter()
                .take(6)
                .map(|name| name.escape_debug().to_string())
                .collect::<Vec<_>>()
                .join(", ")
        ));
        let corner = self.position_of(&results.keys()[0].node);
        preset.arrange();

        let node = Node::for_file(FileUse::Preset, &self.path_to_preset(path, home))?;
        let name = self.place(&stem, node, corner)?;
        if let Some(group) = self
            .group_of(&names[0])
            .filter(|group| preset.members(group).is_empty())
            .map(str::to_owned)
        {
            self.join_group(&group, std::slice::from_ref(&name));
        }
        let main = preset.main_output().map(|(main, _)| main);
        for old in &names {
            self.rewire(old, |wire| {
                Some(Wire {
                    node: name.clone(),
                    output: Some(results.get(wire)?)
                        .filter(|output| Some(*output) != main)
                        .cloned(),
                })
            });
            self.remove_node(old)?;
        }
        for (wire, input) in arguments {
            self.set_value(&name, &format!("{ARGUMENT_PREFIX}{input}"), Value::Wire(wire))?;
        }
        Ok((name, preset))
    }

    /// Gives `preset` an Input node for each wire that enters the named nodes. Returns its name for
    /// each wire.
    fn declare_inputs(
        &self,
        names: &[String],
        preset: &mut Graph,
        plan: &Plan,
    ) -> Result<IndexMap<Wire, String>> {
        let mut arguments = IndexMap::new();
        for name in names {
            for (input, wire) in
                self.nodes[name].wires().filter(|(_, wire)| !names.contains(&wire.node))
            {
                let signal = plan.role(&Source::Node(wire.clone())).signal();
                if matches!(
                    signal,
                    Signal::Layers | Signal::Points | Signal::Lines | Signal::Shapes
                ) {
                    return Err(
                        EditError::UnpackableInput { source_node: wire.node.clone() }.into()
                    );
                }
                if !arguments.contains_key(wire) {
                    let (title, knob) = self.knob_for(wire, (name, input), plan);
                    arguments.insert(wire.clone(), preset.place(&title, knob, [0, 0])?);
                }
                preset.set_value(name, input, Value::Wire(Wire::to(&arguments[wire])))?;
            }
        }
        Ok(arguments)
    }

    /// A name and an Input node for a wire into a new preset, which is like the input that reads
    /// it.
    fn knob_for(&self, wire: &Wire, (reader, key): (&str, &str), plan: &Plan) -> (String, Node) {
        let source = &self.nodes[&wire.node];
        if self.knob_behind(&Value::Wire(wire.clone())).is_some() {
            return (
                wire.node.clone(),
                Node { values: source.values.clone(), ..Node::new(source.kind) },
            );
        }
        let role = plan.role(&Source::Node(wire.clone()));
        let inputs = all_inputs(reader, &self.nodes[reader], plan);
        let mut input =
            inputs.into_iter().find(|own| own.name == key).unwrap_or(Input::argument(key));
        if role == Role::Mask && input.ranges.hard == ANY {
            input = Input::fraction(key, 0.0, "").wants(Role::Mask).build();
        } else if role == Role::Color && input.ty != InputType::Color {
            input.default = role.nothing();
        }
        let is_terrain = role == Role::Height && input.prominent && input.wants.is_none();
        let title = if is_terrain && source.kind.form != Form::Parameter {
            "terrain".into()
        } else {
            wire.to_string()
        };
        (title, input.as_knob(&input.default))
    }

    /// The wires that leave the named nodes, each with a name for it as an output; failing any, the
    /// last node.
    fn results_of(&self, names: &[String], plan: &Plan) -> IndexMap<Wire, String> {
        let others = self
            .nodes
            .iter()
            .filter(|(name, _)| !names.contains(name))
            .flat_map(|(_, node)| node.wires().map(|(_, wire)| wire));
        let mut leaving: Vec<_> = self
            .outputs
            .values()
            .chain(others)
            .filter(|wire| names.contains(&wire.node))
            .cloned()
            .collect();
        if leaving.is_empty() {
            let last = self
                .sorted()
                .into_iter()
                .rev()
                .filter_map(|index| self.nodes.get_index(index))
                .find(|(name, _)| names.contains(name));
            leaving.extend(last.map(|(name, _)| Wire::to(name)));
        }
        let mut results: IndexMap<Wire, String> = IndexMap::new();
        for wire in leaving {
            let role = if self.is_mask(&wire, plan) {
                Role::Mask
            } else {
                plan.role(&Source::Node(wire.clone()))
            };
            let own = names::slug(&wire.to_string());
            let by_role = (role != Role::Measure).then(|| <&str>::from(role).to_owned());
            let mut choices = by_role
                .into_iter()
                .chain([own.clone()])
                .chain((2..).map(|number| format!("{own}{number}")));
            let is_free = |name: &String| {
                !name.is_empty() && results.values().all(|taken| !taken.eq_ignore_ascii_case(name))
            };
            let name = choices.find(is_free).unwrap_or_default();
            results.entry(wire).or_insert(name);
        }
        results
    }

    /// Replaces a Preset node with the nodes in it, and returns their names.
    fn unpack(&mut self, name: &str, assets: &mut Assets) -> Result<Vec<String>> {
        let outer = self.node(name)?.clone();
        if outer.kind.form != Form::Preset || outer.bypass {
            return Err(EditError::NotAPreset.into());
        }
        let plan = Plan::new(self, assets);
        plan.field(&Source::Node(Wire::to(name)))?;
        let Some(ports) = plan.ports(name) else { return Ok(Vec::new()) };
        let preset = assets.preset(&self.origin, &outer)?;
        let mut inner = preset.rehomed(self.origin.clone());
        for index in 0..inner.nodes.len() {
            inherit(std::sync::Arc::make_mut(&mut inner.nodes[index]), &outer);
        }
        inner.place_the_rest();
        let columns = inner
            .layout
            .values()
            .map(|position| position[0] - inner.corner()[0])
            .max()
            .unwrap_or(0)
            / super::COLUMN_SPACING;
        self.make_room_after(name, columns);
        let renamed = self.absorb(&inner, self.position_of(name))?;

        self.rewire(name, |wire| {
            let result = &inner.outputs[&ports.output(wire)?.name];
            Some(Wire { node: renamed[&result.node].clone(), output: result.output.clone() })
        });
        self.remove_node(name)?;
        // What was said of the preset goes above the node that now stands for it.
        let heir = inner.main_output().map(|(_, wire)| renamed[&wire.node].clone());
        let remarks = [&outer.input_remarks, &outer.argument_remarks]
            .into_iter()
            .flat_map(|remarks| remarks.lines());
        if let Some(heir) = heir {
            self.node_mut(&heir)?.comment.splice(..0, outer.comment.iter().chain(remarks).cloned());
        }
        for argument in &ports.arguments {
            let own_name = &argument.input.name;
            let given =
                if inner.nodes[own_name].bypass { None } else { outer.values.get(&argument.key) };
            self.settle_input(&renamed[own_name], given)?;
        }
        Ok(inner
            .nodes
            .keys()
            .map(|old| renamed[old].clone())
            .filter(|new| self.nodes.contains_key(new))
            .collect())
    }

    /// Turns an unpacked Input node into the wire or the Constant that it stood for.
    fn settle_input(&mut self, name: &str, given: Option<&Value>) -> Result<()> {
        let node = self.node(name)?;
        match given.unwrap_or(node.value(node.kind.input(PARAMETER.default.id))).clone() {
            Value::Wire(source) => {
                self.rewire(name, |_| Some(source.clone()));
                self.remove_node(name)
            }
            other @ (Value::Color(_) | Value::Flag(_) | Value::Word(_)) => {
                self.hand_down(name, &other, |_, _| true);
                self.remove_node(name)
            }
            value => {
                // A Constant cannot set a whole number, and another knob may lead to one.
                self.hand_down(name, &value, |reader, input| {
                    input.takes_only_a_knob() || takes_knobs(reader)
                });
                let comment = self.node(name)?.comment.clone();
                let mut constant = Node { comment, ..Node::new(&CONSTANT.kind) };
                constant.store(CONSTANT.keys, value);
                *self.node_mut(name)? = constant;
                Ok(())
            }
        }
    }
}

/// Gives a node from inside a preset what the Preset node passed down to it: its seed and its
/// points.
pub(super) fn inherit(node: &mut Node, outer: &Node) {
    let shift = if node.kind.form == Form::Preset {
        PRESET.seed.of(outer)
    } else {
        preset_seed_offset(outer)
    };
    let route = PRESET.points.of(outer);
    for input in &node.kind.inputs {
        let inherited = match (input.ty, node.value(input)) {
            (InputType::Seed, Value::Number(seed)) if shift != 0 => {
                Value::Number((*seed as u32).wrapping_add(shift).into())
            }
            (InputType::Route, _) if !route.is_empty() => Value::Points(route.to_vec()),
            _ => continue,
        };
        node.values.insert(input.name.clone(), inherited);
    }
}
