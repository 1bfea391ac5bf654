//! A lock as a preparation that must meet it sees it.

use std::sync::Arc;

use glam::DVec2;
use orogen_base::digest::Digest;
use orogen_base::error::Result;
use orogen_base::polyline::Polyline;
use orogen_base::progress::Progress;
use orogen_base::values::Zone;
use orogen_graph::plan::{Arg, LockPart, Source};
use orogen_nodes::{Cells, Coverage, LastingInput, LockedLand, Network, Table};

use super::may_reach;
use crate::evaluate::lasting::WiredInput;
use crate::evaluate::{Evaluator, Task};

pub struct HeldTo<'a> {
    /// For the lock's own plan.
    pub evaluator: Evaluator,
    pub part: &'a LockPart,
    pub progress: &'a Progress,
}

impl HeldTo<'_> {
    fn task(&self, field: &Arg) -> Result<Task<'_>> {
        self.evaluator.task(&self.part.lock.plan, std::slice::from_ref(field), self.progress)
    }

    /// On the preparation's own map.
    fn lines(&self, field: &Arg, wanted: Option<Coverage>) -> Result<Vec<Polyline>> {
        let evaluator = self.evaluator.choosing_levels(None);
        let task =
            evaluator.task(&self.part.lock.plan, std::slice::from_ref(field), self.progress)?;
        let (all, _) = evaluator.lines_within(&task, wanted, self.progress)?;
        let mut lines = Vec::from_iter(all.into_iter().flat_map(|own| own.polylines));
        lines.iter_mut().for_each(|line| line.shift(-self.part.lock.shift));
        Ok(lines)
    }
}

impl LockedLand for HeldTo<'_> {
    fn zone(&self) -> &Zone {
        &self.part.lock.zone
    }

    fn rim(&self) -> f64 {
        self.part.lock.rim
    }

    fn ground(&self) -> Result<Box<dyn LastingInput>> {
        let LockPart { lock, field } = self.part;
        let Some(link) = field.link() else {
            return Ok(Box::new(
                field.fixed().and_then(|own| own.as_number()).unwrap_or(0.0) as f32
            ));
        };
        let sampler = self.evaluator.cpu.sampler(&self.task(field)?)?;
        let range = orogen_base::values::ANY;
        let own = WiredInput { sampler, range, site: lock.plan[link.step].diagnostic() };
        Ok(if lock.shift == DVec2::ZERO {
            Box::new(own)
        } else {
            Box::new(Shifted(own, lock.shift))
        })
    }

    fn streams(&self) -> Result<Option<(Arc<dyn Network>, DVec2)>> {
        let Some(link) = self.part.field.link() else { return Ok(None) };
        let task = self.task(&self.part.field)?;
        let network = task.prepared.get(&link.step).and_then(|own| own.lines()?.network());
        Ok(network.map(|own| (own, self.part.lock.shift)))
    }

    fn rivers(&self, reach: f64) -> Result<Vec<Polyline>> {
        let lock = &self.part.lock;
        let Ok(terrain) = lock.plan.field(&Source::Main) else { return Ok(Vec::new()) };
        let find = || {
            let is_near = |area: [DVec2; 2]| {
                may_reach(lock, area.map(|own| own - lock.shift), [-reach, reach])
            };
            let mut lines = self.lines(&terrain, Some(&is_near))?;
            lines.retain(|line| line.footings.is_empty());
            Ok(Table::default().with_polylines(&lines).into())
        };
        // Every edit asks for them again.
        let whole = LockPart { lock: lock.clone(), field: terrain.clone() };
        let key = Digest::of(b"locked rivers").and(whole.digest()).with_numbers([reach]);
        Ok(self.evaluator.shared(key, || self.progress.check(), find)?.table.polylines())
    }

    fn roads(&self) -> Result<Vec<Polyline>> {
        let LockPart { lock, field } = self.part;
        let Some(link) = field.link() else { return Ok(Vec::new()) };
        let task = self.task(field)?;
        let built = task
            .prepared
            .get(&link.step)
            .filter(|own| own.paged.is_none() && lock.plan[link.step].has_polylines());
        let mut lines = built.map_or(Vec::new(), |own| own.table.polylines());
        lines.retain(|line| !line.footings.is_empty());
        lines.iter_mut().for_each(|line| line.shift(-lock.shift));
        Ok(lines)
    }
}

/// An input of another map, and what to add to a place to get the same one there.
struct Shifted(WiredInput, DVec2);

impl LastingInput for Shifted {
    fn read(&self, Cells { cell, first, size }: Cells, progress: &Progress) -> Result<Vec<f32>> {
        let centre = |index: usize, axis: usize| (first[axis] as f32 + index as f32 + 0.5) * cell;
        let row = |y| (0..size[0]).map(move |x| [centre(x, 0), centre(y, 1)]);
        self.read_at(&Vec::from_iter((0..size[1]).flat_map(row)), cell, progress)
    }

    fn read_at(&self, positions: &[[f32; 2]], cell: f32, progress: &Progress) -> Result<Vec<f32>> {
        let moved = |own: &[f32; 2]| (glam::Vec2::from(*own).as_dvec2() + self.1).as_vec2().into();
        self.0.read_at(&Vec::from_iter(positions.iter().map(moved)), cell, progress)
    }
}
