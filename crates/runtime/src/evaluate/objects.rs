//! The points that are placed by hand on a map.

use glam::Vec2;
use orogen_base::error::Result;
use orogen_base::values::{Setting, Shape};
use orogen_graph::plan::Step;
use orogen_mesh::{Instance, Model};
use orogen_nodes::ObjectKeys;

use super::Program;
use super::points::PointKind;

fn kind_of(object: &Shape, keys: &ObjectKeys, step: &Step) -> PointKind {
    PointKind::new(&object.model, Model::suiting(&object.model).unwrap_or(keys.model.of(step)))
}

/// In the order of their names, so that moving or adding one of a known kind renumbers none.
pub fn kinds(keys: &ObjectKeys, step: &Step) -> Vec<PointKind> {
    let objects = keys.map.of(step).iter();
    let mut kinds: Vec<_> = objects.map(|object| kind_of(object, keys, step)).collect();
    kinds.sort_by(|a, b| a.name.cmp(&b.name));
    kinds.dedup();
    kinds
}

/// Those whose place `is_wanted`, on the `ground`.
pub fn within(
    keys: &ObjectKeys,
    step: &Step,
    ground: &Program,
    is_wanted: impl Fn(Vec2) -> bool,
) -> Result<Vec<Instance>> {
    let position = |object: &Shape| object.points[0].position.as_vec2();
    let objects: Vec<_> = keys.map.of(step).iter().filter(|own| is_wanted(position(own))).collect();
    let heights =
        ground.read_at(&Vec::from_iter(objects.iter().map(|own| position(own).into())))?;
    let kinds = kinds(keys, step);
    let instance = |object: &Shape, height| {
        let name = kind_of(object, keys, step).name;
        Instance {
            position: position(object),
            height,
            angle: object.setting(Setting::Turn).unwrap_or(0.0).rem_euclid(360.0),
            scale: object.setting(Setting::Size).unwrap_or(1.0),
            kind: kinds.partition_point(|own| own.name < name) as u32,
        }
    };
    Ok(objects.iter().zip(heights).map(|(object, height)| instance(object, height)).collect())
}
