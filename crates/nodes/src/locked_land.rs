//! What a preparation is told of a lock that its result must meet.

use std::sync::Arc;

use glam::DVec2;
use orogen_base::error::Result;
use orogen_base::polyline::Polyline;
use orogen_base::values::Zone;
use orogen_levels::water::Network;

use super::LastingInput;

/// Places are in metres from the north-west corner of the preparation's own map.
pub trait LockedLand {
    fn zone(&self) -> &Zone;

    /// Metres outside the zone over which the locked land gives way.
    fn rim(&self) -> f64;

    /// The lock's ground at the same stage, or as near to that as it has.
    fn ground(&self) -> Result<Box<dyn LastingInput>>;

    /// The streams of that stage, and what to add to a place to get the same one among them.
    fn streams(&self) -> Result<Option<(Arc<dyn Network>, DVec2)>>;

    /// Its rivers, at least those within so many metres of its border.
    fn rivers(&self, reach: f64) -> Result<Vec<Polyline>>;

    /// The roads that it has built at that stage.
    fn roads(&self) -> Result<Vec<Polyline>>;
}
