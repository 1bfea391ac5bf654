//! The places where the live land cannot meet a lock.

use glam::DVec2;
use orogen_base::error::Result;
use orogen_base::progress::Progress;
use orogen_base::values::Signal;
use orogen_graph::plan::{Arg, LockPart, Plan, PlannedLock, Source};
use orogen_nodes::{Cue, DRY, Role};

use super::lines::LooseEnd;
use super::may_reach;
use crate::evaluate::{Area, Evaluator};

/// Places along a border that are looked at, at most.
const PLACES: usize = 2048;
/// Over the rim: a gap between the two grounds that leaves a cliff.
const CLIFF: f32 = 0.5;
/// Metres of water on one side alone that make a wall, and rims of border that it must run along.
const WALL: [f32; 2] = [2.0, 0.5];

#[derive(Clone, Debug, PartialEq)]
pub struct Seam {
    /// In the graph's metres.
    pub position: DVec2,
    /// It names the lock and the place.
    pub text: String,
}

impl Seam {
    fn new(plan: &Plan, lock: &PlannedLock, place: DVec2, cause: &str) -> Self {
        let position = place + plan.world.corner();
        let DVec2 { x, y } = position;
        let text =
            format!("the land cannot meet the lock {:?} at ({x:.0}, {y:.0}): {cause}", lock.name);
        Self { position, text }
    }
}

impl Evaluator {
    /// Those in `area`.
    pub fn seams(&self, plan: &Plan, area: Area, progress: &Progress) -> Result<Vec<Seam>> {
        let is_number = |own: &Arg| plan.signal(own) == Signal::Number;
        let Some(terrain) = plan.field(&Source::Main).ok().filter(is_number) else {
            return Ok(Vec::new());
        };
        let water = plan.output_for(Role::WaterLevel).and_then(|own| plan.field(&own).ok());
        let water = water.filter(is_number).or(plan.cue(&terrain, Cue::Water));
        let surfaces = Vec::from_iter([terrain.clone()].into_iter().chain(water));
        let all = surfaces.iter().map(Arg::lock_parts);
        let parts = all.max_by_key(|own| own.len()).unwrap_or_default();
        let mut seams = Vec::new();
        for part in parts {
            seams.extend(self.steps_at(plan, &surfaces, &part.lock, area, progress)?);
        }
        if terrain.lock_parts().is_empty() {
            return Ok(seams);
        }
        let is_near = |[low, high]: [DVec2; 2]| {
            (low.cmple(area.high) & high.cmpge(area.low)).all()
                && parts
                    .iter()
                    .any(|own| may_reach(&own.lock, [low, high], [-own.lock.rim, own.lock.rim]))
        };
        let task = self.task(plan, std::slice::from_ref(&terrain), progress)?;
        for LooseEnd { position, is_river, is_locked } in
            self.lines_within(&task, Some(&is_near), progress)?.1
        {
            let gap = |part: &&LockPart| part.lock.zone.clearance(position.as_dvec2()).abs();
            let nearest = parts.iter().min_by(|a, b| gap(a).total_cmp(&gap(b)));
            let cause = match (is_river, is_locked) {
                (true, true) => "a locked river has no river to join outside",
                (true, false) => "a river ends at its edge",
                (false, true) => "a locked road has no road to join outside",
                (false, false) => "a road ends at its edge",
            };
            let nearest = nearest.filter(|_| area.holds(position));
            seams.extend(nearest.map(|own| Seam::new(plan, &own.lock, position.as_dvec2(), cause)));
        }
        Ok(seams)
    }

    /// The worst cliff on a lock's border, and the worst wall of water. `surfaces` are the ground,
    /// and any level of water.
    fn steps_at(
        &self,
        plan: &Plan,
        surfaces: &[Arg],
        lock: &PlannedLock,
        area: Area,
        progress: &Progress,
    ) -> Result<Vec<Seam>> {
        let mut places = lock.zone.border(plan.world.size.into(), 0.1 * lock.rim, PLACES);
        let spacing = places.array_windows().map(|[a, b]| a.distance(*b)).next().unwrap_or(0.0);
        let is_hidden = |place: DVec2| {
            plan.locks().iter().any(|own| own.zone.clearance(place) < -1e-3 * lock.rim)
        };
        places.retain(|place| area.holds(place.as_vec2()) && !is_hidden(*place));
        if places.is_empty() {
            return Ok(Vec::new());
        }
        let live = Vec::from_iter(surfaces.iter().map(|field| field.live().clone()));
        let positions = Vec::from_iter(places.iter().map(|place| place.as_vec2().into()));
        let [locked, live] = [surfaces, &live]
            .map(|own| self.program(plan, own, progress)?.read_spaced(&positions, spacing));
        let (locked, live, count) = (locked?, live?, places.len());
        let greatest = |gaps: &[f32]| {
            (0..count).max_by(|a, b| gaps[*a].abs().total_cmp(&gaps[*b].abs())).unwrap_or(0)
        };

        let mut seams = Vec::new();
        let gaps = Vec::from_iter((0..count).map(|index| live[index] - locked[index]));
        let worst = greatest(&gaps);
        if gaps[worst].abs() > CLIFF * lock.rim as f32 {
            let way = if gaps[worst] > 0.0 { "higher" } else { "lower" };
            let cause =
                format!("the ground outside is {:.0} m {way}; widen its rim", gaps[worst].abs());
            seams.push(Seam::new(plan, lock, places[worst], &cause));
        }
        let top = |values: &[f32], index: usize| {
            values.get(count + index).map_or(DRY as f32, |own| *own).max(locked[index])
        };
        let walls = Vec::from_iter((0..count).map(|index| top(&live, index) - top(&locked, index)));
        let mut runs = walls.split(|wall| wall.abs() < WALL[0]);
        if runs.any(|run| run.len() as f64 * spacing > f64::from(WALL[1]) * lock.rim) {
            let worst = greatest(&walls);
            let side = if walls[worst] > 0.0 { "outside" } else { "inside" };
            let cause = format!("the water {side} stands {:.0} m higher", walls[worst].abs());
            seams.push(Seam::new(plan, lock, places[worst], &cause));
        }
        Ok(seams)
    }
}
