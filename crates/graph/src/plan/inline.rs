//! Putting a preset's nodes in the place of a Preset node.

use std::collections::HashMap;

use orogen_base::limits;
use orogen_base::values::Value;
use orogen_kinds::PRESET;

use super::planner::{Current, Planner, Scope};
use super::{Blocked, Planned};
use crate::document::{Graph, Location, Node, Origin};

#[derive(Debug, thiserror::Error)]
enum BadNesting {
    #[error("the preset includes itself: {}", .0.join(" -> "))]
    Circular(Vec<String>),
    #[error("presets are nested more than {} deep", limits::PRESET_DEPTH)]
    TooDeep,
    #[error("with its presets inlined, the graph has more than {} nodes", limits::NODES)]
    TooManyNodes,
}

impl Planner<'_> {
    pub fn inline(&mut self, current: Current) -> Result<Vec<Planned>, Blocked> {
        let Current { scope, name, node, ports } = current;
        let path = node.name_of(PRESET.path);
        let preset = self
            .assets
            .preset(&scope.graph.origin, node)
            .map_err(|error| self.fail_input(current, path, error))?;
        if !node.bypass {
            self.check_nesting(&preset).map_err(|error| self.fail_input(current, path, error))?;
        }
        self.check_arguments(current)?;
        if node.bypass {
            return Ok(self.bypass(current));
        }

        if preset.lock_names().next().is_some() {
            let cause = "that preset has locks, which count only when it is opened by itself";
            self.warnings.push(scope.graph.diagnostic(&Location::input(name, path), cause));
        }
        let mut arguments = HashMap::new();
        for argument in
            ports.arguments.iter().filter(|argument| node.values.contains_key(&argument.key))
        {
            arguments.insert(
                argument.input.name.clone(),
                self.receive(current, &argument.key, &argument.input),
            );
        }
        let own_route = Some(PRESET.points.of(node)).filter(|points| !points.is_empty());
        let mut inner = Scope::new(&preset);
        inner.owner = Some(scope.owner.unwrap_or(name));
        inner.label_prefix = format!("{}{name}/", scope.label_prefix);
        inner.arguments = arguments;
        inner.seed = scope.seed.wrapping_add(preset_seed_offset(node));
        inner.route =
            scope.route.clone().or(own_route.map(|points| Value::Points(points.to_vec())));

        self.including.push(preset.origin.identity());
        self.plan_nodes(&mut inner);
        self.including.pop();
        let field = |name: &String| {
            self.follow(&inner, &preset.outputs[name], &Location::Output(name.clone()))
        };
        Ok(ports.outputs.iter().map(|port| &port.name).map(field).collect())
    }

    fn check_nesting(&mut self, preset: &Graph) -> Result<(), BadNesting> {
        let origin = preset.origin.identity();
        if let Some(first) = self.including.iter().position(|including| *including == origin) {
            return Err(BadNesting::Circular(
                self.including[first..].iter().chain([&origin]).map(Origin::title).collect(),
            ));
        }
        if self.including.len() > limits::PRESET_DEPTH {
            return Err(BadNesting::TooDeep);
        }
        self.nodes_seen += preset.nodes.len();
        if self.root.nodes.len() + self.nodes_seen > limits::NODES {
            Err(BadNesting::TooManyNodes)
        } else {
            Ok(())
        }
    }
}

/// What a Preset node adds to the seed of every node in it.
pub fn preset_seed_offset(node: &Node) -> u32 {
    PRESET.seed.of(node).wrapping_mul(1009)
}
