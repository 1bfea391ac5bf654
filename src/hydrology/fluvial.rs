//! River incision, slope failure and deposition on one grid.
//!
//! Incision is implicit stream power (Braun and Willett 2013), but toward a *graded* profile,
//! slope = steepness × area^−concavity, rather than toward level. Sediment builds up to the same
//! profile from below. So hollows become sloping valley floors, never flat ones, and rivers
//! flatten downstream as real ones do.

use super::{Drainage, Routing, tune};
use crate::grid::{Grid, smoothstep};

/// What the land is made of and how it is watered, on one grid.
pub struct Conditions {
    /// How readily rivers cut; 1 is usual.
    pub erodibility: Grid,
    /// The steepest slope that stands, in metres per metre.
    pub talus: Grid,
    /// How much of what is cut stays in the valleys, from 0 to 1.
    pub sediment: Grid,
    /// Rain on each cell; 1 is usual.
    pub rain: Grid,
    pub sea_level: Grid,
}

impl Conditions {
    pub fn resampled(&self, size: [usize; 2]) -> Self {
        // Bicubic resampling overshoots, and none of these may leave its range.
        let resample = |grid: &Grid| match grid.range() {
            [low, high] if low == high => Grid::filled(size, low),
            [low, high] => grid.resampled(size).map(|value| value.clamp(low, high)),
        };
        let [erodibility, talus, sediment, rain, sea_level] =
            [&self.erodibility, &self.talus, &self.sediment, &self.rain, &self.sea_level].map(resample);
        Self { erodibility, talus, sediment, rain, sea_level }
    }
}

pub struct Landscape {
    pub ground: Grid,
    /// Metres of loose sediment within `ground`.
    pub sediment: Grid,
    pub conditions: Conditions,
    /// Metres between cells.
    pub cell: [f32; 2],
    /// The graded slope of a stream that drains one cell.
    pub grade: f32,
    pub seed: u32,
    /// Whether each cell was under the sea to begin with.
    pub is_sea: Vec<bool>,
}

/// The exponent of the graded profile.
pub const CONCAVITY: f32 = 0.375;

/// area^[`CONCAVITY`]. Square roots are exact on every machine, where `powf` is not.
fn discharge(area: f32) -> f32 {
    let fourth_root = area.sqrt().sqrt();
    fourth_root * fourth_root.sqrt()
}

impl Landscape {
    pub fn drainage(&self) -> Drainage {
        Drainage::new(&self.ground, self.cell, |cell| self.is_sea[cell], Routing::Scattered { seed: self.seed })
    }

    /// One step of time. `incision` is how far toward its graded slope a one-cell stream cuts, and
    /// `breaching` how far the dams of hollows are cut rather than the hollows filled.
    pub fn step(&mut self, incision: f32, breaching: f32) {
        let drainage = self.drainage();
        let flow = drainage.accumulate(self.conditions.rain.clone()).map(|area| discharge(area.max(1.0)));
        let Conditions { erodibility, talus, sediment, sea_level, .. } = &self.conditions;
        let activity = |cell: usize| (4.0 * erodibility[cell]).min(1.0);

        let mut breached = self.ground.clone();
        for (cell, receiver) in drainage.links().filter(|(_, receiver)| !self.is_sea[*receiver]) {
            let graded = breached[cell] - self.grade / flow[cell] * drainage.lattice.distance(cell, receiver);
            breached.values[receiver] = breached[receiver].min(graded.max(sea_level[receiver]));
        }
        self.ground = self.ground.each(|cell| {
            self.ground[cell]
                + breaching * activity(cell) * (1.2 - 0.8 * sediment[cell]) * (breached[cell] - self.ground[cell])
        });

        let cap = tune("CAP", 12.0);
        let ground = &mut self.ground.values;
        for (cell, receiver) in drainage.links().rev() {
            let (height, distance) = (ground[cell], drainage.lattice.distance(cell, receiver));
            let base = if self.is_sea[receiver] { sea_level[receiver].min(height) } else { ground[receiver] };
            let graded = base + (self.grade / flow[cell]).min(talus[cell]) * distance;
            let worn = if height > graded {
                let power = incision * erodibility[cell] * flow[cell].min(cap) * self.cell[0] / distance;
                let cut = (height + power * graded) / (1.0 + power);
                cut - activity(cell) * 0.5 * (cut - base - talus[cell] * distance).max(0.0)
            } else {
                height + activity(cell) * (graded - height)
            };
            ground[cell] = worn;
            self.sediment.values[cell] = (self.sediment[cell] + worn - height).max(0.0);
        }
    }

    /// Soil creep, which rounds off what is narrower than a cell. Loose sediment creeps faster.
    pub fn creep(&mut self, rate: f32) {
        let (ground, thick) = (&self.ground, self.grade * self.cell[0]);
        let loose = tune("LOOSE", 3.0);
        self.ground = Grid::from_fn(ground.size(), |x, y| {
            let cell = y * ground.width + x;
            if self.is_sea[cell] || x == 0 || y == 0 || x == ground.width - 1 || y == ground.height - 1 {
                return ground[cell];
            }
            let ring = |a: usize, b: usize| ground[cell - a] + ground[cell + a] + ground[cell - b] + ground[cell + b];
            // These weights make the Laplacian the same in every direction.
            let mean = 0.2 * ring(1, ground.width) + 0.05 * ring(ground.width - 1, ground.width + 1);
            let rate = (rate * (1.0 + loose * smoothstep(0.0, thick, self.sediment[cell]))).min(0.8)
                * (4.0 * self.conditions.erodibility[cell]).min(1.0);
            (ground[cell] + rate * (mean - ground[cell])).max(self.conditions.sea_level[cell].min(ground[cell]))
        });
    }

    /// Raises the land back toward the large forms of `original`, so that valleys deepen while the mountains stay.
    pub fn uplift(&mut self, original: &Grid, reach: f32, share: f32) {
        let lost = original.zip(&self.ground, |before, now| before - now);
        let small = self.ground.size().map(|side| ((side as f32 * 2.0 / reach) as usize).clamp(3, side));
        let rise =
            lost.resampled(small).blurred([reach * small[0] as f32 / lost.width as f32; 2]).resampled(lost.size());
        self.ground = lost.each(|cell| {
            // The shore stays where it is.
            let inland = smoothstep(0.0, 2.0 * rise[cell].abs(), self.ground[cell] - self.conditions.sea_level[cell]);
            self.ground[cell] + share * rise[cell] * if self.is_sea[cell] { 0.0 } else { inland }
        });
    }

    /// Buries the bottoms of valleys under floodplains that widen downstream. `depth` is that of
    /// the sediment in a valley that drains `river` cells, the least that has any.
    pub fn lay_floodplains(&mut self, river: f32, depth: f32) {
        let drainage = self.drainage();
        let area = drainage.accumulate(self.conditions.rain.clone());
        let mut plain = self.ground.map(|_| f32::MIN);
        let cross = tune("CROSS", 0.5);
        for (cell, receiver) in drainage.links().rev() {
            let flow = discharge(area[cell].max(1.0));
            let own = self.ground[cell]
                + depth * self.conditions.sediment[cell] * (flow / discharge(river) - 1.0).clamp(0.0, 3.0);
            // Fans and side slopes climb away from the river, so the plain is never level.
            let inherited = plain[receiver] + cross * self.grade / flow * drainage.lattice.distance(cell, receiver);
            plain.values[cell] = inherited.max(if area[cell] > river { own } else { f32::MIN });
        }
        let fill = plain.each(|cell| {
            (plain[cell] - self.ground[cell]).max(0.0) * (4.0 * self.conditions.erodibility[cell]).min(1.0)
        });
        let raised = self.ground.zip(&fill, |ground, fill| ground + fill);
        let (smooth, cover) =
            (raised.blurred([1.5; 2]), fill.map(|fill| smoothstep(0.0, 0.2 * depth, fill)).blurred([1.0; 2]));
        self.ground = raised.each(|cell| {
            if self.is_sea[cell] { raised[cell] } else { raised[cell] + cover[cell] * (smooth[cell] - raised[cell]) }
        });
        self.sediment = self.sediment.zip(&fill, |sediment, fill| sediment + fill);
    }

    /// Leaves no hollow: each is half breached, and then filled.
    pub fn drain(&mut self) {
        let drainage = Drainage::new(&self.ground, self.cell, |cell| self.is_sea[cell], Routing::Steepest);
        let mut breached = self.ground.clone();
        drainage.breach(&mut breached, 0.0);
        let halfway = self.ground.zip(&breached, f32::midpoint);
        let drained = drainage.flooded(&halfway, 0.01 * self.grade);
        self.ground = drained.each(|cell| {
            let activity = if self.is_sea[cell] { 0.0 } else { (4.0 * self.conditions.erodibility[cell]).min(1.0) };
            self.ground[cell] + activity * (drained[cell] - self.ground[cell])
        });
    }
}
