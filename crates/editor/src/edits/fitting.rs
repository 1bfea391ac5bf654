//! Fitting a new node to the world and to what it reads, and a whole graph to another size of
//! world.

use easy_ext::ext;
use glam::DVec2;
use orogen_base::error::Result;
use orogen_base::values::{Value, Waypoint, World};
use orogen_graph::document::{Graph, Node, default_biome};
use orogen_graph::plan::{Assets, Plan, Source};
use orogen_kinds::LAYERS;
use orogen_nodes::{Fit, Form, Growth, Handle, Input, InputType, Role};

use super::layout::{COLUMN_SPACING, card_height};
use super::prelude::*;
use super::sockets::all_inputs;

/// What the viewport shows.
#[derive(Clone, Copy)]
pub struct Viewed {
    /// The lowest and the highest ground.
    pub heights: [f32; 2],
    /// Where the user is looking, and the ground there.
    pub position: DVec2,
    pub ground: f64,
}

/// To three figures, so that the file stays short.
pub fn three_figures(number: f64) -> f64 {
    format!("{number:.2e}").parse().unwrap_or(number)
}

/// `number` after it has grown by `factor`, unless it is no measure or stays as it is.
fn grown(input: &Input, number: f64, factor: f64) -> Option<f64> {
    let is_measure = !input.guidance.is_sentinel(number);
    (is_measure && factor * number != number).then(|| input.clamp(three_figures(factor * number)))
}

fn growth_between(growth: Growth, from: &World, to: &World) -> f64 {
    growth.factor(to.longer_side()) / growth.factor(from.longer_side())
}

fn grown_route(points: &[Waypoint], from: &World, to: &World) -> Value {
    let across = DVec2::from(to.size) / DVec2::from(from.size);
    let up = growth_between(Growth::Up, from, to);
    let grow = |point: &Waypoint| Waypoint {
        position: (DVec2::from(point.position) * across).to_array().map(three_figures),
        height: point.height.map(|height| three_figures(height * up)),
        ..*point
    };
    Value::of_waypoints(points.iter().map(grow).collect())
}

#[ext(GraphFitting)]
pub impl Graph {
    /// Sets whatever of a new node's inputs would not suit this world at its default.
    fn fit(&mut self, name: &str, viewed: Option<Viewed>, assets: &mut Assets) -> Result<()> {
        let plan = Plan::new(self, assets);
        if let Some(viewed) = viewed {
            if *self.nodes[name].kind == LAYERS.kind {
                self.set_biome(name, default_biome(viewed.heights, self.world.sea_level))?;
            }
            self.move_shape(name, viewed.position)?;
        }
        self.fit_to_input(name, &plan, viewed)?;
        let node = self.node(name)?.clone();
        let preset = (node.kind.form == Form::Preset)
            .then(|| assets.preset(&self.origin, &node).ok())
            .flatten();
        let made_for = preset.as_ref().map_or_else(World::default, |preset| preset.world);
        let inputs = all_inputs(name, &node, &plan)
            .into_iter()
            .filter(|input| !node.values.contains_key(&input.name));
        self.grow(name, inputs, &made_for, 1.0)?;
        match (self.sample_route(name, assets), node.kind.input_of_type(InputType::Route)) {
            (Some(points), Some(input)) if made_for.size != self.world.size => {
                self.set_value(name, &input.name, points)
            }
            _ => Ok(()),
        }
    }

    /// The points that a preset follows until it is given its own, as they suit this world.
    fn sample_route(&self, name: &str, assets: &mut Assets) -> Option<Value> {
        let node = self.nodes.get(name).filter(|node| node.kind.form == Form::Preset)?;
        let preset = assets.preset(&self.origin, node).ok()?;
        let route = |node: &Node| {
            Some(node.values.get(&node.kind.input_of_type(InputType::Route)?.name)?.waypoints())
        };
        let points = preset.nodes.values().find_map(|node| route(node))?;
        let positions: Vec<_> = points.iter().map(|point| Waypoint::at(point.position)).collect();
        Some(grown_route(&positions, &preset.world, &self.world))
    }

    /// Grows these inputs from a world like `from` to this one, and then by `further`.
    fn grow(
        &mut self,
        name: &str,
        inputs: impl IntoIterator<Item = Input>,
        from: &World,
        further: f64,
    ) -> Result<()> {
        for input in inputs.into_iter().filter(|input| input.guidance.growth != Growth::None) {
            let set = self.node(name)?.values.get(&input.name);
            // Setting it would cut it off from the world's sea.
            let number =
                set.or((!input.follows_sea).then_some(&input.default)).and_then(Value::as_number);
            let factor = further * growth_between(input.guidance.growth, from, &self.world);
            if let Some(number) = number.and_then(|number| grown(&input, number, factor)) {
                self.set(name, &input.name, number)?;
            }
        }
        Ok(())
    }

    fn fit_to_input(&mut self, name: &str, plan: &Plan, viewed: Option<Viewed>) -> Result<()> {
        let node = self.node(name)?.clone();
        let Some(wire) = node.kind.main_input().and_then(|input| node.wire(&input.name)) else {
            return Ok(());
        };
        let reads_heights = plan.role(&Source::Node(wire.clone())) == Role::Height;
        let viewed = viewed.filter(|_| reads_heights);
        let range = if reads_heights {
            viewed.map(|viewed| viewed.heights.map(f64::from))
        } else {
            Some([0.0, 1.0])
        };
        let range =
            range.map(|[low, high]| [low.floor(), high.ceil()]).filter(|[low, high]| low < high);
        for input in node.kind.inputs.iter().filter(|input| !node.values.contains_key(&input.name))
        {
            match (input.guidance.fit, range, viewed) {
                (Some(Fit::Between(fraction)), Some([low, high]), _) => {
                    let number = if fraction % 1.0 == 0.0 {
                        low + fraction * (high - low)
                    } else {
                        three_figures(low + fraction * (high - low))
                    };
                    if input.follows_sea {
                        self.world.sea_level.get_or_insert(number);
                    } else {
                        self.set(name, &input.name, input.clamp(number))?;
                    }
                }
                (Some(Fit::Relief(fraction)), Some([low, high]), _) => self.set(
                    name,
                    &input.name,
                    input.clamp(three_figures(fraction * (high - low))),
                )?,
                (Some(Fit::Ground), _, Some(viewed)) => {
                    self.set(name, &input.name, (viewed.ground * 10.0).round() / 10.0)?
                }
                (Some(Fit::Patch(kind)), _, Some(viewed)) => {
                    self.add_patch((name, &input.name), kind, viewed.position)?
                }
                (Some(Fit::Choice(choice)), ..) => {
                    self.set_value(name, &input.name, Value::Choice(choice))?
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn add_patch(
        &mut self,
        (reader, input): (&str, &str),
        kind: &str,
        position: DVec2,
    ) -> Result<()> {
        /// Of the shape's usual size.
        const FRACTION: f64 = 0.2;
        let [x, y] = self.position_of(reader);
        let shape = Node::newest(kind)?;
        let inputs = shape.kind.inputs.clone();
        let patch = self.place("area", shape, [x - COLUMN_SPACING, y + card_height(4) as i32])?;
        self.grow(&patch, inputs, &World::default(), FRACTION)?;
        self.move_shape(&patch, position)?;
        self.connect(&patch, reader, input)
    }

    /// Does nothing to a node that is no shape with a place and a size.
    fn move_shape(&mut self, name: &str, position: DVec2) -> Result<()> {
        let kind = self.node(name)?.kind;
        let with = |handle| kind.inputs.iter().find(|input| input.handle == Some(handle));
        let offset = (position - 0.5 * DVec2::from(self.world.frame())).round();
        for (handle, metres) in [(Handle::East, offset.x), (Handle::South, offset.y)] {
            if let (Some(input), Some(_)) =
                (with(handle), with(Handle::Radius).or(with(Handle::Width)))
                && self.node(name)?.value(input).as_number().is_some_and(|now| now != metres)
            {
                self.set(name, &input.name, metres)?;
            }
        }
        Ok(())
    }

    /// The shape that says where a node acts, if the node is of a kind that starts with one.
    fn patch_of(&self, name: &str) -> Option<&str> {
        let node = self.nodes.get(name)?;
        let input = node
            .kind
            .inputs
            .iter()
            .find(|input| matches!(input.guidance.fit, Some(Fit::Patch(_))))?;
        let mut source = node.wire(&input.name)?;
        // It may have been warped or painted on since.
        while let Some(further) = self.nodes[&source.node]
            .kind
            .main_input()
            .and_then(|input| self.nodes[&source.node].wire(&input.name))
        {
            source = further;
        }
        self.nodes[&source.node]
            .kind
            .inputs
            .iter()
            .any(|input| input.handle == Some(Handle::East))
            .then_some(&source.node)
    }

    /// Moves a node's patch, and has the node meet the ground there.
    fn move_patch(&mut self, name: &str, position: DVec2, ground: f64) -> Result<()> {
        let Some(patch) = self.patch_of(name).map(str::to_owned) else { return Ok(()) };
        self.move_shape(&patch, position)?;
        let node = self.node(name)?;
        match node.kind.inputs.iter().find(|input| {
            input.guidance.fit == Some(Fit::Ground) && node.wire(&input.name).is_none()
        }) {
            Some(input) => self.set(name, &input.name, (ground * 10.0).round() / 10.0),
            None => Ok(()),
        }
    }

    /// Makes a template suit a world this long. Unlike in a resize, its heights do not keep pace
    /// with a wide one.
    fn fit_to_side(&mut self, side: f64, assets: &mut Assets) -> Result<()> {
        let from = self.world;
        let plan = Plan::new(self, assets);
        self.set_world_size(from.size.map(|own| own * side / from.longer_side()))?;
        let up = growth_between(Growth::Up, &from, &self.world);
        self.world.sea_level = from.sea_level.map(|level| three_figures(level * up));
        for (name, node) in self.nodes.clone() {
            let source = node.kind.main_input().and_then(|input| node.wire(&input.name));
            let reads_heights =
                source.is_none_or(|wire| plan.role(&Source::Node(wire.clone())) == Role::Height);
            let mut inputs = all_inputs(&name, &node, &plan);
            // These are in the units of what the node reads.
            for input in inputs.iter_mut().filter(|input| {
                matches!(input.guidance.fit, Some(Fit::Between(_) | Fit::Relief(_)))
            }) {
                input.guidance.growth = if reads_heights { Growth::Up } else { Growth::None };
            }
            self.grow(&name, inputs, &from, 1.0)?;
            for input in &node.kind.inputs {
                let list = match (input.ty, node.values.get(&input.name)) {
                    (InputType::Route | InputType::Spots, Some(points)) => {
                        grown_route(&points.waypoints(), &from, &self.world)
                    }
                    (_, Some(Value::Shapes(shapes))) => {
                        let grown = shapes.iter().map(|own| {
                            super::drawing::grown_shape(own, &from, &self.world, up).into()
                        });
                        Value::Shapes(grown.collect::<Vec<_>>().into())
                    }
                    (_, Some(Value::Numbers(heights))) => {
                        Value::Numbers(heights.iter().map(|height| height * up).collect())
                    }
                    _ => continue,
                };
                self.set_value(&name, &input.name, list)?;
            }
        }
        Ok(())
    }
}
