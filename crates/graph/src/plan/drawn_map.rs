//! A Map's shapes, which are settled while planning.

use std::sync::Arc;

use orogen_base::limits;
use orogen_base::values::{Shapes, Value, World, check_shapes};
use orogen_drawing::{Conflict, Design};
use orogen_kinds::MAP;

use super::planner::{Current, Planner};
use super::{Arg, Blocked, Plan, Planned};
use crate::document::Location;

/// A map with its conflicts, which take long to find on a large one.
#[derive(Debug)]
pub struct SettledMap {
    shapes: Shapes,
    world: World,
    conflicts: Vec<Conflict>,
}

impl Plan {
    /// Those of the Map that has these shapes.
    pub fn conflicts(&self, shapes: &Shapes) -> &[Conflict] {
        self.maps.iter().find(|own| own.shapes == *shapes).map_or(&[], |own| &own.conflicts)
    }
}

impl Planner<'_> {
    fn settled(&mut self, shapes: Shapes) -> Arc<SettledMap> {
        let world = self.root.world;
        let mut known = self.maps.iter().chain(&self.assets.maps);
        let known = known.find(|own| own.world == world && own.shapes == shapes).cloned();
        let map = known.unwrap_or_else(|| {
            let corner = world.corner();
            let on_the_map = shapes.iter().map(|own| own.moved(|place| place - corner).into());
            let mut conflicts = Design::new(&Vec::from_iter(on_the_map), &world).conflicts;
            conflicts.iter_mut().for_each(|own| own.position += corner.as_vec2());
            Arc::new(SettledMap { shapes, world, conflicts })
        });
        self.maps.push(map.clone());
        map
    }

    /// They are a fixed value, so a node that reads some kinds of shape depends on no others.
    pub fn drawn_map(&mut self, current: Current) -> Result<Vec<Planned>, Blocked> {
        let Current { scope, name, node, .. } = current;
        if node.bypass {
            return Ok(self.bypass(current));
        }
        let path_key = node.name_of(MAP.path);
        let mut shapes = Vec::new();
        if !MAP.path.of(node).is_empty() {
            let read = self.assets.shapes_in(&scope.graph.origin, MAP.path.of(node), self.root);
            let warnings;
            (shapes, warnings) = read.map_err(|error| self.fail_input(current, path_key, error))?;
            let place = Location::input(name, path_key);
            self.warnings.extend(warnings.iter().map(|own| scope.graph.diagnostic(&place, own)));
        }
        shapes.extend(MAP.shapes.of(node).iter().cloned());
        check_shapes(&shapes).map_err(|invalid| self.fail_input(current, path_key, invalid))?;
        // A lock's conflicts were told of when it was live.
        if self.assets.is_within_a_lock() {
            return Ok(vec![Ok(Arg::Fixed(Value::Shapes(shapes.into())))]);
        }
        let map = self.settled(shapes.into());
        let place = Location::Node(name.into());
        let shown = map.conflicts.iter().take(limits::DIAGNOSTICS);
        self.warnings.extend(shown.map(|own| scope.graph.diagnostic(&place, own.text.clone())));
        Ok(vec![Ok(Arg::Fixed(Value::Shapes(map.shapes.clone())))])
    }
}
