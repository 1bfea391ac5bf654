//! The ground under a place in the game's world.

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;

use crate::{Terrain, TerrainGraph};

/// Asks the graphs themselves, so the answers do not depend on which chunks have arrived. Each is
/// `None` where no terrain that has loaded lies above or below the place. A terrain may be moved,
/// scaled, and turned about its upright.
#[derive(SystemParam)]
pub struct Ground<'w, 's> {
    terrains: Query<'w, 's, (&'static Terrain, &'static GlobalTransform)>,
    graphs: Res<'w, Assets<TerrainGraph>>,
}

impl Ground<'_, '_> {
    /// The ground's y.
    pub fn height(&self, place: Vec3) -> Option<f32> {
        let (query, transform, at) = self.under(place)?;
        let height = query.heights(&[at.into()]).ok()?[0];
        Some(transform.transform_point(Vec3::new(at.x, height, at.y)).y)
    }

    /// The ground's normal, from the heights `reach` of the terrain's metres to each side.
    pub fn normal(&self, place: Vec3, reach: f32) -> Option<Dir3> {
        let (query, transform, at) = self.under(place)?;
        let normal = Vec3::from(query.normals(&[at.into()], reach).ok()?[0]);
        Dir3::new(transform.affine().matrix3.inverse().transpose() * normal).ok()
    }

    fn under(&self, place: Vec3) -> Option<(&orogen::Query, &GlobalTransform, Vec2)> {
        self.terrains.iter().find_map(|(terrain, transform)| {
            let graph = self.graphs.get(&terrain.graph)?;
            let at = transform.affine().inverse().transform_point3(place).xz();
            graph.bounds().contains(at).then_some((graph.query(), transform, at))
        })
    }
}
