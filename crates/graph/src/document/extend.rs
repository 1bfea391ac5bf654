//! Growing and cropping the world, while the land that is there stays as it is.

use glam::DVec2;
use orogen_base::error::{Refusal, Result};
use orogen_base::values::{World, Zone};

use super::{Graph, Lock};
use crate::plan::Assets;

/// Rims in from an old edge that are left free, since land near an edge is seldom fit to be inland.
const FREE_RIMS: f64 = 3.0;

#[derive(Debug, thiserror::Error)]
#[error("that would crop away all of the map, whose size is {} × {} m", .0[0], .0[1])]
struct CropsAll([f64; 2]);

impl Refusal for CropsAll {}

impl Graph {
    /// Adds so many metres to the world on its west, north, east and south. Less than 0 crops it.
    /// Places keep their coordinates, and a lock keeps the old land. Returns that lock's name,
    /// unless the graph has no land to keep.
    pub fn extend_world(&mut self, metres: [f64; 4]) -> Result<Option<String>> {
        self.extend_with(metres, &mut Assets::default())
    }

    #[doc(hidden)]
    pub fn extend_with(&mut self, metres: [f64; 4], assets: &mut Assets) -> Result<Option<String>> {
        let before = self.world;
        let after =
            before.with_margins([0, 1, 2, 3].map(|side| before.margins[side] + metres[side]));
        if after.size.iter().any(|side| *side <= 0.0) {
            return Err(CropsAll(before.size).into());
        }
        self.clone().set_world(after)?;
        let rim = Lock::usual_rim(before.longer_side());
        let name = match old_land(&before, metres, rim)
            .filter(|_| !self.outputs.is_empty() && after != before)
        {
            Some(zone) => {
                let names = std::iter::once("old land".into())
                    .chain((2..).map(|own| format!("old land {own}")));
                let name: String =
                    names.into_iter().find(|own| !self.locks.contains_key(own)).unwrap_or_default();
                self.lock_zone(&name, zone, Some(rim), assets)?;
                Some(name)
            }
            None => None,
        };
        self.set_world(after).map(|()| name)
    }
}

fn old_land(world: &World, added: [f64; 4], rim: f64) -> Option<Zone> {
    let inset = added.map(|metres| if metres > 0.0 { FREE_RIMS * rim } else { -metres });
    let low = world.corner() + DVec2::new(inset[0], inset[1]);
    let high = world.corner() + DVec2::from(world.size) - DVec2::new(inset[2], inset[3]);
    Zone::of_box([low.x, low.y, high.x - low.x, high.y - low.y], false).ok()
}
