//! Scaling a whole design, so that its land has the same shape at another size.

mod equations;
mod powers;
mod values;

use std::collections::HashMap;
use std::sync::Arc;

use orogen_base::error::Result;
use orogen_base::limits;
use orogen_base::values::{Value, Wire, World, check_range};
use orogen_kinds::{MAP, PRESET};
use orogen_nodes::{BOOKMARK, EXPORT_SETTINGS, Form, InputType};

use self::powers::{Known, Powers};
use self::values::{Factors, tidy};
use crate::document::{ARGUMENT_PREFIX, Graph, Listing, Location, Node, Variation, value_text};
use crate::plan::Assets;

/// Of a new node from its source, on the canvas.
const BESIDE: [i32; 2] = [60, 170];

struct Resizing<'a> {
    factor: f64,
    assets: &'a mut Assets,
    notes: Vec<String>,
}

impl Graph {
    /// Makes the map's longer side so many metres, and scales every length, height and place with
    /// it. Returns a sentence for each thing that could not simply follow.
    #[doc(hidden)]
    pub fn resize(&mut self, side: f64, assets: &mut Assets) -> Result<Vec<String>> {
        check_range("the world's size", side, limits::WORLD_METRES)?;
        let mut resizing =
            Resizing { factor: side / self.world.longer_side(), assets, notes: Vec::new() };
        if resizing.factor != 1.0 {
            *self = resizing.whole(self)?;
        }
        Ok(resizing.notes)
    }

    /// A preset, as a node with this `scale` uses it.
    pub(crate) fn scaled(&self, factor: f64, assets: &mut Assets) -> Result<Self> {
        Resizing { factor, assets, notes: Vec::new() }.terrain(self)
    }

    /// The power of length in the input that a node stores under `key`.
    #[doc(hidden)]
    pub fn power_of(&self, node: &str, key: &str, assets: &mut Assets) -> f64 {
        Powers::of(self, assets, &mut Known::new()).input(node, key).unwrap_or(0.0)
    }
}

impl Resizing<'_> {
    fn whole(&mut self, old: &Graph) -> Result<Graph> {
        let mut graph = self.terrain(old)?;
        let plain = graph.clone();
        let world = std::mem::replace(&mut graph.world, old.world);
        graph.set_world(world)?;
        let factor = self.factor;
        for lock in graph.locks.values_mut() {
            let lock = Arc::make_mut(lock);
            let mut own = lock.graph.clone();
            own.origin = old.origin.clone();
            let resize =
                |assets: &mut _| Resizing { factor, assets, notes: Vec::new() }.whole(&own);
            lock.graph = self.assets.within(lock, &old.origin, resize)?;
            lock.graph.origin = Default::default();
            lock.zone = lock.zone.with_corners(|own| (own * factor).map(tidy))?;
            lock.rim = tidy(lock.rim * factor);
            crate::document::Lock::check_rim(lock.rim)?;
        }
        for view in graph.listed_mut(Listing::Views).values_mut() {
            self.lengths(Arc::make_mut(view), [BOOKMARK.x, BOOKMARK.y]);
        }
        for build in graph.builds_mut().filter(|own| EXPORT_SETTINGS.fixed_range.of(&***own)) {
            self.lengths(Arc::make_mut(build), [EXPORT_SETTINGS.min, EXPORT_SETTINGS.max]);
        }
        graph.edit_variations(|own| self.variation(own, old, &plain));

        let plan = crate::plan::Plan::new(&graph, self.assets);
        if plan.steps().any(|(_, step)| {
            step.kind.is_paged() || step.kind.placement.is_some() || step.has_polylines()
        }) {
            let note = "Erosion, rivers, roads and plants keep their real size, so their details \
                        come out anew.";
            self.notes.push(note.into());
        }
        if old.lock_names().next().is_some() {
            self.notes
                .push("The locks are scaled too, so their land changes with the rest.".into());
        }
        Ok(graph)
    }

    /// Takes its values from the varied graph, scaled. `new` is the graph itself, scaled.
    fn variation(&mut self, variation: &mut Variation, old: &Graph, new: &Graph) {
        let varied = variation.applied_to(old).ok().filter(|_| !variation.values.is_empty());
        let Some(Ok(scaled)) = varied.map(|own| own.scaled(self.factor, self.assets)) else {
            return;
        };
        for own in &mut variation.values {
            match own.value_in(&scaled) {
                None | Some(Value::Wire(_) | Value::Text(_)) => {}
                Some(value) => own.value = value_text(value).lines().map(str::trim).collect(),
            }
        }
        if !variation.applied_to(new).is_ok_and(|own| own.has_same_terrain(&scaled)) {
            let values = Vec::from_iter(
                variation.values.iter().map(|own| format!("{}.{}", own.node, own.input)),
            );
            self.notes.push(format!(
                "What sets {} changes the units of other values, so its land may differ.",
                values.join(" and ")
            ));
        }
    }

    fn lengths(&self, entry: &mut Node, keys: [orogen_nodes::Key<orogen_nodes::holds::Number>; 2]) {
        for key in keys {
            if let Some(metres) = key.of(entry).filter(|own| *own != 0.0) {
                entry.store(
                    key,
                    Value::Number(entry.kind.input(key.id).clamp(tidy(metres * self.factor))),
                );
            }
        }
    }

    /// With its world, its nodes and its outputs scaled.
    fn terrain(&mut self, old: &Graph) -> Result<Graph> {
        let powers = Powers::of(old, self.assets, &mut Known::new());
        let mut graph = old.clone();
        let length = |metres: f64| tidy(metres * self.factor);
        let frame = World {
            size: old.world.frame().map(length),
            sea_level: old.world.sea_level.map(length),
            ..old.world.unextended()
        };
        graph.world = frame.with_margins(old.world.margins.map(length));
        for (name, node) in &mut graph.nodes {
            *node = self.node(old, name, &powers)?.into();
        }
        self.convert_wires(&mut graph, &powers)?;
        Ok(graph)
    }

    fn node(&mut self, graph: &Graph, name: &str, powers: &Powers) -> Result<Node> {
        let mut node = Node::clone(&graph.nodes[name]);
        let fault = |key: &str, cause: &dyn std::fmt::Display| {
            graph.diagnostic(&Location::input(name, key), format!("at that size, {cause}"))
        };
        match node.kind.form {
            Form::Custom => self.notes.push(format!("The code of {name:?} is not scaled.")),
            Form::Map if !MAP.path.of(&node).is_empty() => {
                let path = MAP.path.of(&node).to_owned();
                node.take_in_shapes(self.assets.shapes_in(&graph.origin, &path, graph)?.0);
                self.notes.push(format!(
                    "{name:?} now holds the shapes of {path}, and no longer follows that file."
                ));
            }
            _ => {}
        }
        let arguments = node.arguments().map(|(own, _)| format!("{ARGUMENT_PREFIX}{own}"));
        for key in
            Vec::from_iter(node.kind.inputs.iter().map(|own| own.name.clone()).chain(arguments))
        {
            let input = node.input_at(&key);
            let follows_something = input.follows_sea || input.cue.is_some();
            let Some(before) =
                node.values.get(&key).or((!follows_something).then_some(&input.default))
            else {
                continue;
            };
            let own = self.factor.powf(powers.input(name, &key).unwrap_or(0.0));
            let mut after = Factors { across: self.factor, own }
                .value(&input, before)
                .map_err(|cause| fault(&key, &cause))?;
            if let (Value::Number(number), InputType::Number) = (&mut after, input.ty)
                && input.clamp(*number) != *number
            {
                *number = input.clamp(*number);
                self.notes.push(format!(
                    "The {} of {name:?} stops at its limit of {number}.",
                    input.label()
                ));
            }
            if after != *before {
                input.check(&after).map_err(|cause| fault(&key, &cause))?;
                node.values.insert(key, after);
            }
        }
        if node.kind.form == Form::Preset {
            self.settle_preset(graph, &mut node);
        }
        Ok(node)
    }

    /// Rounding must not take a value that was at a knob's limit past it.
    fn settle_preset(&mut self, graph: &Graph, node: &mut Node) {
        if PRESET.scale.of(node) == Some(1.0) {
            node.values.remove(node.name_of(PRESET.scale));
        }
        let mut alone = Graph::new();
        let mut bare = node.clone();
        bare.values.retain(|_, own| own.as_wire().is_none());
        (alone.origin, alone.nodes) = (graph.origin.clone(), [(String::new(), bare.into())].into());
        for knob in alone.all_ports(self.assets).into_values().flat_map(|own| own.arguments) {
            if let Some(Value::Number(number)) = node.values.get_mut(&knob.key)
                && (knob.input.clamp(*number) - *number).abs() < 1e-6 * number.abs()
            {
                *number = knob.input.clamp(*number);
            }
        }
    }

    /// Puts a factor into each wire whose two ends scale differently, as from real elevations, or
    /// from a noise that is read both as a height and as a mask.
    fn convert_wires(&mut self, graph: &mut Graph, powers: &Powers) -> Result<()> {
        let mut converters = HashMap::new();
        let mut converted =
            |graph: &mut Graph, wire: &Wire, wanted: Option<f64>| -> Result<Option<Wire>> {
                let gap =
                    wanted.zip(powers.output(wire)).map_or(0.0, |(wanted, given)| wanted - given);
                let key = (wire.clone(), gap.to_bits());
                if gap != 0.0 && !converters.contains_key(&key) {
                    let name = graph.free_name(&format!("{wire}_scaled"));
                    graph.add_node(&name, "Math")?;
                    graph.set_ron(&name, "operation", "Multiply")?;
                    graph.set(&name, "b", tidy(self.factor.powf(gap)))?;
                    graph.set_value(&name, "a", Value::Wire(wire.clone()))?;
                    graph.node_mut(&name)?.is_over_locks = graph.nodes[&wire.node].is_over_locks;
                    if let Some([x, y]) = graph.layout.get(&wire.node).copied() {
                        graph.layout.insert(
                            name.clone(),
                            [x.saturating_add(BESIDE[0]), y.saturating_add(BESIDE[1])],
                        );
                    }
                    self.notes.push(format!(
                        "\"{wire}\" does not scale as its reader needs, so {name:?} multiplies it."
                    ));
                    converters.insert(key.clone(), Wire::to(&name));
                }
                Ok(converters.get(&key).cloned())
            };
        for (name, node) in graph.nodes.clone() {
            // A colour has no size, and a choice no factor.
            let numbers =
                node.wires().filter(|(key, _)| node.input_at(key).ty == InputType::Number);
            for (key, wire) in numbers.filter(|(_, wire)| powers.is_a_number(wire)) {
                if let Some(wire) = converted(graph, wire, powers.input(&name, key))? {
                    graph.node_mut(&name)?.values.insert(key.into(), Value::Wire(wire));
                }
            }
        }
        for (name, wire) in graph.outputs.clone() {
            if let Some(wire) = converted(graph, &wire, powers.wanted(&name))? {
                graph.outputs[&name] = wire;
            }
        }
        Ok(())
    }
}
