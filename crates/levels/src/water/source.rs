//! What goes into the rivers: a network of streams, and the node's inputs along it.

use orogen_base::error::Result;
use orogen_base::progress::Progress;

use crate::pyramid::Layout;
use crate::streams::{Streams, Vertex};
use crate::window::{Level, Window};
use crate::wishes::Wishes;

/// Streams that know the area which they drain, and get finer from level to level.
pub trait Network: Send + Sync {
    fn layout(&self) -> Layout;

    /// What was drawn of them.
    fn wishes(&self) -> Option<&Wishes> {
        None
    }

    /// The streams that drain at least `least_area` km², in each of some windows of one level.
    /// Below the top level, `above` has those of the level above, around each window.
    fn streams(
        &self,
        windows: &[Window],
        above: &[Streams],
        least_area: f32,
        progress: &Progress,
    ) -> Result<Vec<Streams>>;
}

pub trait Valley: Sync {
    /// What lies at each vertex. It must not depend on the other vertices.
    fn sites(&self, survey: Survey, vertices: &[Vertex], progress: &Progress) -> Result<Vec<Site>>;
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Survey {
    pub level: Level,
    /// Whether the level is only a start for a finer one, so that a rough ground will do.
    pub is_rough: bool,
}

/// Heights and lengths are in metres.
#[derive(Clone, Copy)]
pub struct Site {
    pub ground: f32,
    /// The valley's floor: the ground, without such errors as a coarse level has.
    pub floor: f32,
    pub sea_level: f32,
    /// The level of a lake or the sea, or anything below the ground.
    pub standing: f32,
    /// Those of a river that drains [`REFERENCE_AREA`](super::REFERENCE_AREA).
    pub width: f32,
    pub depth: f32,
    /// From 0 to 1: how far the river has cut below its plain.
    pub terraces: f32,
    /// Metres per metre.
    pub bank: f32,
}
