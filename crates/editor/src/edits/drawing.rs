//! Adding, changing and removing the shapes of a map.

use std::sync::Arc;

use easy_ext::ext;
use glam::DVec2;
use orogen_base::error::Result;
use orogen_base::values::{Shape, ShapeKind, Shapes, Value, Wire, World};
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

    /// Puts the points of a new shape on any that they were drawn on, so that they move together.
    /// If a road ends on another's route, that one gets a point there, and so cannot leave it.
    fn tie_shape(
        &mut self,
        map: &str,
        shape: &mut Shape,
        is_same_place: &dyn Fn(DVec2, DVec2) -> bool,
        is_on_road: &dyn Fn(DVec2) -> bool,
    ) -> Result<()> {
        let last = shape.points.len() - 1;
        for (index, point) in shape.points.iter_mut().enumerate() {
            let others = MAP.shapes.of(self.node(map)?).iter();
            let mut places =
                others.filter(|own| can_tie(own.kind, shape.kind)).flat_map(|own| own.positions());
            let (place, is_end) = (point.position, index == 0 || index == last);
            let known = places.find(|own| is_same_place(*own, place));
            drop(places);
            match known {
                Some(known) => point.position = known,
                None if shape.kind == ShapeKind::Road && is_end && is_on_road(place) => {
                    self.change_shapes(map, |shapes| lead_a_road_through(shapes, place))?
                }
                None => {}
            }
        }
        Ok(())
    }

    /// With no points left, it goes. A point that is tied to one of its own moves with that.
    fn replace_shape(&mut self, map: &str, index: usize, shape: Shape) -> Result<()> {
        if shape.points.is_empty() {
            return self.remove_shape(map, index);
        }
        self.change_shapes(map, |shapes| {
            let Some(before) = shapes.get(index).cloned() else { return };
            let is_moved = before.points.len() == shape.points.len();
            let moves = before.positions().zip(shape.positions());
            for (from, to) in moves.filter(|(from, to)| is_moved && from != to) {
                let is_tied = |own: &&mut Arc<Shape>| {
                    can_tie(own.kind, shape.kind) && own.positions().any(|own| own == from)
                };
                for other in shapes.iter_mut().filter(is_tied) {
                    *other = other.moved(|own| if own == from { to } else { own }).into();
                }
            }
            shapes[index] = shape.into();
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

fn can_tie(a: ShapeKind, b: ShapeKind) -> bool {
    use ShapeKind::*;
    matches!((a, b), (Road, Road) | (Ridge, Ridge | Peak | Pass) | (Peak | Pass, Ridge))
}

/// The one that it takes least far out of its way.
fn lead_a_road_through(shapes: &mut [Arc<Shape>], place: DVec2) {
    let roads = shapes.iter().enumerate().filter(|(_, own)| own.kind == ShapeKind::Road);
    let legs = roads.flat_map(|(index, road)| {
        road.points.array_windows().enumerate().map(move |(leg, [from, to])| {
            let [from, to] = [from.position, to.position];
            ((from.distance(place) + place.distance(to)) / from.distance(to), index, leg)
        })
    });
    if let Some((_, index, leg)) = legs.min_by(|a, b| a.0.total_cmp(&b.0)) {
        Arc::make_mut(&mut shapes[index]).points.insert(leg + 1, place.into());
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
