//! Adding locks, and what they mean for other edits.

use easy_ext::ext;
use glam::DVec2;
use orogen_base::error::Result;
use orogen_base::values::Zone;
use orogen_graph::document::Graph;
use orogen_graph::plan::Assets;

#[ext(GraphLocking)]
pub impl Graph {
    /// Returns its name.
    fn add_lock(&mut self, zone: Zone, assets: &mut Assets) -> Result<String> {
        let mut names = (1..).map(|number| format!("lock {number}"));
        let name = names.find(|own| !self.locks.contains_key(own)).unwrap_or_default();
        self.lock_zone(&name, zone, None, assets).map(|()| name)
    }

    /// A lock that hides what a node does at any of these places.
    fn lock_swallowing(
        &self,
        node: &str,
        places: impl Iterator<Item = DVec2> + Clone,
    ) -> Option<&str> {
        let holds =
            |name: &&str| places.clone().any(|own| self.locks[*name].zone.clearance(own) <= 0.0);
        self.lock_names().find(holds).filter(|_| !self.shows_over_locks(node))
    }
}
