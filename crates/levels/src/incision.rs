//! Cuts the valleys of one level, between the streams of the levels above.

use orogen_base::extremes::{greater, lesser};

use crate::flow::{Flow, filled};
use crate::plane::Plane;
use crate::stencil::{least, ring_mean};
use crate::tuning::Tuning;
use crate::wide::wide;

/// The blur of what the land has lost, which is given back: valleys deepen while the hills stay.
pub const UPLIFT_STRIDES: &[usize] = &[1, 2, 4];
/// Cells across the widest hollow that is filled at once.
const HOLLOW_CELLS: usize = 8;

pub struct Incision<'a> {
    pub rain: &'a Plane,
    /// 0 in the streams and the sea, which stay as they are, and otherwise 1.
    pub open: &'a Plane,
    /// From 0 to 1: how far each cell is lifted.
    pub liftable: &'a Plane,
    /// Scales the falls to the corners.
    pub diagonal: &'a Plane,
    /// How far a cell with no water but its own moves toward the graded slope in a step.
    pub pace: &'a Plane,
    pub steepness: &'a Plane,
    pub talus: &'a Plane,
    pub tuning: &'a Tuning,
}

impl Incision<'_> {
    /// Returns the rock, and the cells that drain through each cell.
    pub fn run(&self, start: &Plane) -> (Plane, Plane) {
        let tuning = &self.tuning.incision;
        let level = start.window.level;
        let hollow_depth = Plane::combine([self.steepness, self.open], |[steepness, open]| {
            tuning.hollow_depth * level.cell() * steepness * open
        });
        let drained = |ground: &Plane| {
            filled(ground, &hollow_depth, tuning.hollow_slope * level.cell(), HOLLOW_CELLS)
        };
        let mut flow = Flow::new(self.rain, self.open, self.diagonal);
        let ceiling = start.dilated().dilated();
        let mut ground = drained(start);
        let mut next = ground.clone();
        let [before, after] = tuning.gathering;
        (0..before).for_each(|_| flow.pass(&ground));
        for _ in 0..self.tuning.at(level).rounds {
            for _ in 0..tuning.steps_in_round {
                flow.pass(&ground);
                wide(
                    #[inline(always)]
                    || self.cut(next.inner_mut(), &ground, &flow),
                );
                next.close_border();
                std::mem::swap(&mut ground, &mut next);
            }
            let lost = Plane::combine([start, &ground], |[start, now]| start - now);
            let planes = [&ground, &lost.blurred(UPLIFT_STRIDES), self.liftable, &ceiling];
            ground = Plane::combine(planes, |[now, lost, liftable, ceiling]| {
                now + liftable * lesser(lost, greater(0.0, ceiling - now))
            });
        }
        let ground = drained(&ground);
        (0..after).for_each(|_| flow.pass(&ground));
        (ground, flow.catchment)
    }

    /// One step of stream power toward the graded slope, of collapse, of creep and of silting up.
    #[inline(always)]
    fn cut(&self, next: &mut [f32], ground: &Plane, flow: &Flow) {
        /// The fall that a pit silts up to, over the graded one.
        const SILTED: f32 = 0.1;
        let Tuning { incision: tuning, rivers, .. } = self.tuning;
        let cell = ground.window.level.cell();
        let cell_area = ground.window.level.cell_area();
        let sheet = tuning.sheet_area / (cell * cell);
        let per_sheet = 1.0 / (1.0 + sheet);
        let scouring = tuning.scouring_area[0] / (cell * cell) + tuning.scouring_area[1];
        let count = next.len();
        let ground = ground.taps(count);
        let catchment = flow.catchment.inner(count);
        let fall = flow.fall.inner(count);
        let open = self.open.inner(count);
        let pace = self.pace.inner(count);
        let steepness = self.steepness.inner(count);
        let talus = self.talus.inner(count);
        for index in 0..count {
            let here = ground.centre[index];
            let around = ground.around(index);
            let catchment = greater(1.0, catchment[index]);
            let graded =
                tuning.grade * steepness[index] * rivers.graded_slope(catchment * cell_area);
            let graded = cell * lesser(graded, 0.5 * talus[index]);
            let force = pace[index] * ((catchment + sheet) * per_sheet).sqrt();
            let cut = greater(0.0, fall[index] - graded) * force / (1.0 + force);
            let scoured = (scouring + tuning.scoured_slope * catchment) / (scouring + catchment);
            let too_steep = greater(0.0, fall[index] - cut - cell * talus[index] * scoured);
            let lost = lesser(cut + tuning.collapse * too_steep, tuning.greatest_cut * fall[index]);
            let silt = greater(0.0, least(around) + SILTED * graded - here);
            let creep = tuning.creep * (ring_mean(around) - here);
            next[index] = here + open[index] * (silt + creep - lost);
        }
    }
}
