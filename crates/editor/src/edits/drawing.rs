//! Adding, changing and removing the shapes of a map.

use std::sync::Arc;

use easy_ext::ext;
use orogen_base::error::Result;
use orogen_base::values::{Shape, Shapes, Value, Wire, World};
use orogen_graph::document::{Graph, Node};
use orogen_graph::plan::{Plan, Source};
use orogen_kinds::MAP;
use orogen_nodes::{Form, InputType};

use super::CARD_WIDTH;
use super::prelude::*;

#[ext(GraphDrawing)]
pub impl Graph {
    /// The Map that a new shape goes on: `selected` if that is one, or else the first.
    fn map_for(&self, selected: Option<&str>) -> Option<&str> {
        let maps = || self.nodes.iter().filter(|(_, node)| node.kind.form == Form::Map);
        let own = maps().find(|(name, _)| Some(name.as_str()) == selected);
        own.or(maps().next()).map(|(name, _)| name.as_str())
    }

    /// Returns the name of a new Map, which every node that can read one and has none now reads.
    fn add_map(&mut self) -> Result<String> {
        let corners = self.nodes.keys().map(|name| self.position_of(name));
        let [x, y] = corners.min().unwrap_or_default();
        let name = self.place("map", Node::new(&MAP.kind), [x - 2 * CARD_WIDTH as i32, y])?;
        for (reader, node) in self.nodes.clone() {
            let inputs = node.kind.inputs.iter().filter(|input| input.signal().is_some());
            for input in inputs.filter(|input| matches!(input.ty, InputType::Shapes(_))) {
                if node.wire(&input.name).is_none() {
                    self.set_value(&reader, &input.name, Value::Wire(Wire::to(&name)))?;
                }
            }
        }
        Ok(name)
    }

    fn change_shapes(
        &mut self,
        map: &str,
        change: impl FnOnce(&mut Vec<Arc<Shape>>),
    ) -> Result<()> {
        let node = self.node(map)?;
        let mut shapes = MAP.shapes.of(node).to_vec();
        change(&mut shapes);
        self.set_value(map, node.name_of(MAP.shapes), Value::Shapes(shapes.into()))
    }

    /// Names it after its kind, adds any node that it needs, and returns its place in the list.
    fn add_shape(&mut self, map: &str, mut shape: Shape) -> Result<usize> {
        let shapes = MAP.shapes.of(self.node(map)?);
        let count = shapes.len();
        let mut names = (1..).map(|number| format!("{} {number}", shape.kind.noun()));
        let free = names.find(|name| shapes.iter().all(|other| other.name != *name));
        shape.name = free.unwrap_or_default();
        self.add_builder(map, shape.kind)?;
        self.place_after_sources();
        self.change_shapes(map, |shapes| shapes.push(shape.into())).map(|()| count)
    }

    /// With no points left, it goes.
    fn replace_shape(&mut self, map: &str, index: usize, shape: Shape) -> Result<()> {
        if shape.points.is_empty() {
            return self.remove_shape(map, index);
        }
        self.change_shapes(map, |shapes| {
            if let Some(own) = shapes.get_mut(index) {
                *own = shape.into();
            }
        })
    }

    fn remove_shape(&mut self, map: &str, index: usize) -> Result<()> {
        self.change_shapes(map, |shapes| {
            if index < shapes.len() {
                shapes.remove(index);
            }
        })
    }

    /// Makes the shapes of its file its own, so that they can be edited, and lets go of the file.
    fn take_in_shapes(&mut self, map: &str, plan: &Plan) -> Result<()> {
        let all = shapes_of(plan, map).to_vec();
        self.change_shapes(map, |shapes| *shapes = all)?;
        self.unset(map, self.node(map)?.name_of(MAP.path))
    }
}

#[ext(ShapeTitle)]
pub impl Shape {
    /// Its name, or else its kind.
    fn title(&self) -> String {
        if self.name.is_empty() { self.kind.noun() } else { self.name.clone() }
    }
}

/// Those of its file, and then its own. None while it has a fault.
pub fn shapes_of(plan: &Plan, map: &str) -> Shapes {
    let field = plan.field(&Source::Node(Wire::to(map))).ok();
    match field.as_ref().and_then(|field| field.fixed()) {
        Some(Value::Shapes(shapes)) => shapes.clone(),
        _ => Shapes::default(),
    }
}

/// On a world of another size, where heights are `up` times what they were.
pub(super) fn grown_shape(shape: &Shape, from: &World, to: &World, up: f64) -> Shape {
    let mut grown = shape.moved(|position| position * to.longer_side() / from.longer_side());
    let heights = grown.points.iter_mut().filter_map(|point| point.height.as_mut());
    let own = grown.settings.get_mut(&orogen_base::values::Setting::Height);
    heights.chain(own).for_each(|height| *height = super::three_figures(*height * up));
    grown
}
