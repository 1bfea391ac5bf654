//! Points: the locks' own inside them, and the live ones elsewhere.

use glam::DVec2;
use orogen_base::error::Result;
use orogen_base::progress::Progress;
use orogen_graph::plan::{Arg, LockPart, Plan, Source};
use orogen_mesh::Instance;

use super::{may_reach, owner};
use crate::evaluate::points::PointKind;
use crate::evaluate::{Area, Evaluator, PointSet, Program};

pub struct LockedPoints<'a> {
    parts: Vec<LockPart>,
    /// For each part.
    sets: Vec<PointSet<'a>>,
    /// For each of those and then for the live points, what each of their kinds is among all.
    kinds: Vec<Vec<u32>>,
    /// The terrain with its locks and without them, since a point on a rim must follow the first.
    grounds: Option<[Program<'a>; 2]>,
}

impl<'a> LockedPoints<'a> {
    /// `kinds` are those of the live points. The locks' own are put before them.
    pub fn new(
        evaluator: &Evaluator,
        plan: &'a Plan,
        field: &Arg,
        kinds: &mut Vec<PointKind>,
        progress: &'a Progress,
    ) -> Result<Self> {
        let parts = field.lock_parts().to_vec();
        let own_plan =
            |part: &LockPart| plan.locks().iter().find(|lock| lock.name == part.lock.name);
        let set = |part| {
            Some(PointSet::new(
                &evaluator.for_another_plan(),
                &own_plan(part)?.plan,
                &part.field,
                progress,
            ))
        };
        let sets = parts.iter().filter_map(set).collect::<Result<Vec<_>>>()?;
        let live = std::mem::take(kinds);
        let mut number = |kind: &PointKind| {
            kinds.extend((!kinds.contains(kind)).then(|| kind.clone()));
            kinds.iter().take_while(|own| *own != kind).count() as u32
        };
        let lists = sets.iter().map(|own| &own.kinds).chain([&live]);
        let kinds = lists.map(|own| own.iter().map(&mut number).collect()).collect();
        let program =
            |field: &Arg| evaluator.portable().program(plan, std::slice::from_ref(field), progress);
        let grounds = match plan.field(&Source::Main) {
            Ok(own)
                if plan.channels(std::slice::from_ref(&own)) == 1
                    && !own.lock_parts().is_empty()
                    && own != *field =>
            {
                Some([program(&own)?, program(own.live())?])
            }
            _ => None,
        };
        Ok(Self { parts, sets, kinds, grounds })
    }

    pub fn sets(&self) -> &[PointSet<'a>] {
        &self.sets
    }

    pub fn within(
        &self,
        area: Area,
        live: impl FnOnce() -> Result<Vec<Instance>>,
    ) -> Result<Vec<Instance>> {
        /// Metres: more than moving a point to another map can round it by.
        const SLACK: f64 = 0.5;
        let mut points = Vec::new();
        let bounds = [area.low, area.high];
        let whose = |point: &Instance| owner(&self.parts, point.position.as_dvec2());
        for (number, (LockPart { lock, .. }, set)) in self.parts.iter().zip(&self.sets).enumerate()
        {
            if !may_reach(lock, bounds, [f64::NEG_INFINITY, 0.0]) {
                continue;
            }
            let [low, high] = lock.zone.bounds();
            let near = area.within(Area { low, high });
            let there =
                Area { low: near.low + lock.shift - SLACK, high: near.high + lock.shift + SLACK };
            let here = |point: Instance| Instance {
                position: (point.position.as_dvec2() - lock.shift).as_vec2(),
                kind: self.kinds[number][point.kind as usize],
                ..point
            };
            let own =
                set.points(there.within(Area::whole(&lock.plan.world)))?.into_iter().map(here);
            points.extend(
                own.filter(|point| area.holds(point.position) && whose(point) == Some(number)),
            );
        }
        if self.parts.iter().any(|part| part.lock.zone.covers(bounds)) {
            return Ok(points);
        }
        let mut live = live()?;
        live.retain(|point| whose(point).is_none());
        live.iter_mut().for_each(|own| own.kind = self.kinds[self.sets.len()][own.kind as usize]);
        self.stand_on_rims(&mut live)?;
        points.extend(live);
        Ok(points)
    }

    fn stand_on_rims(&self, points: &mut [Instance]) -> Result<()> {
        let Some([joined, live]) = &self.grounds else { return Ok(()) };
        let is_on_rim = |place: DVec2| {
            self.parts.iter().any(|own| own.lock.zone.clearance(place) < own.lock.rim)
        };
        let near =
            Vec::from_iter(points.iter_mut().filter(|own| is_on_rim(own.position.as_dvec2())));
        let places = Vec::from_iter(near.iter().map(|own| own.position.into()));
        if !places.is_empty() {
            let grounds = joined.read_at(&places)?.into_iter().zip(live.read_at(&places)?);
            near.into_iter()
                .zip(grounds)
                .for_each(|(own, (joined, live))| own.height += joined - live);
        }
        Ok(())
    }
}
