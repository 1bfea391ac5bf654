//! River incision, slope failure and deposition on one grid.
//!
//! Incision is implicit stream power (Braun and Willett 2013), but toward a *graded* slope that
//! eases as the drained area grows, rather than toward level. Sediment builds up to nearly the same
//! slope from below. So hollows become sloping valley floors, never flat ones, and rivers flatten
//! downstream as real ones do.
//!
//! Every constant here is part of the file format. Only square roots are used, since they are exact
//! everywhere.

use orogen_base::grid::{Grid, smoothstep};
use orogen_hydrology::{Drainage, Routing, cell_random};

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
            [&self.erodibility, &self.talus, &self.sediment, &self.rain, &self.sea_level]
                .map(resample);
        Self { erodibility, talus, sediment, rain, sea_level }
    }
}

/// The slopes that streams tend toward.
#[derive(Clone, Copy)]
pub struct Grading {
    /// That of a stream that drains one cell.
    pub steepest: f32,
    /// Cells drained by the smallest trunk river. Trunks flatten quickly, or draining a long basin
    /// would mean a deep gorge.
    pub trunk: f32,
    /// Sediment builds up to this fraction of the graded slope.
    pub repose: f32,
}

impl Grading {
    fn slope(self, area: f32) -> f32 {
        self.steepest / area.max(1.0).sqrt().sqrt() * (self.trunk / area).clamp(0.15, 1.0)
    }
}

/// How a stream's power grows with the cells that it drains: area^⅜.
fn power(area: f32) -> f32 {
    let fourth_root = area.sqrt().sqrt();
    fourth_root * fourth_root.sqrt()
}

pub struct Landscape {
    pub ground: Grid,
    /// Metres of loose sediment within `ground`.
    pub sediment: Grid,
    pub conditions: Conditions,
    /// Whether each cell was under the sea to begin with.
    pub is_sea: Vec<bool>,
    /// How far anything may happen at all: 0 under the sea and on the hardest rock, and otherwise
    /// soon 1.
    pub activity: Grid,
    /// Metres between cells.
    pub cell: [f32; 2],
    pub grading: Grading,
    pub seed: u32,
}

impl Landscape {
    pub fn new(
        ground: Grid,
        conditions: Conditions,
        cell: [f32; 2],
        grading: Grading,
        seed: u32,
    ) -> Self {
        let is_sea: Vec<_> = ground
            .values
            .iter()
            .zip(&conditions.sea_level.values)
            .map(|(ground, sea)| ground < sea)
            .collect();
        let activity = ground.each(|cell| {
            if is_sea[cell] { 0.0 } else { (4.0 * conditions.erodibility[cell]).min(1.0) }
        });
        Self {
            sediment: Grid::filled(ground.size(), 0.0),
            ground,
            conditions,
            is_sea,
            activity,
            cell,
            grading,
            seed,
        }
    }

    pub fn drainage(&self) -> Drainage {
        Drainage::new(
            &self.ground,
            self.cell,
            |cell| self.is_sea[cell],
            Routing::Scattered { seed: self.seed },
        )
    }

    /// The depth of sediment that hides the rock below it.
    pub fn cover_depth(&self) -> f32 {
        self.grading.steepest * self.cell[0]
    }

    /// Takes over from a coarser landscape that began as `before`, keeping part of this grid's
    /// finer detail where rock is bare.
    pub fn inherit(&mut self, coarser: &Self, before: &Grid) {
        const KEPT: f32 = 0.45;
        let [ground, sediment, before] = [&coarser.ground, &coarser.sediment, before]
            .map(|grid| grid.resampled(self.ground.size()));
        let [ground, sediment] = self.bent([ground, sediment]);
        self.sediment = sediment.map(|depth| depth.max(0.0));
        self.move_toward(&ground.each(|cell| {
            let bare = 1.0 - 0.9 * smoothstep(0.0, 0.3 * coarser.cover_depth(), sediment[cell]);
            (ground[cell] + KEPT * bare * (self.ground[cell] - before[cell]))
                .max(self.conditions.sea_level[cell])
        }));
    }

    fn move_toward(&mut self, target: &Grid) {
        self.ground = target.each(|cell| {
            self.ground[cell] + self.activity[cell] * (target[cell] - self.ground[cell])
        });
    }

    /// Pushes grids about by a cell or so. Valleys one cell wide run along the grid or its
    /// diagonals, and this turns them every way.
    pub fn bent<const N: usize>(&self, grids: [Grid; N]) -> [Grid; N] {
        const KNOT_SPACING: usize = 7;
        const REACH: f32 = 1.3;
        let freedom = self.activity.blurred([2.0; 2]).zip(&self.activity, f32::min);
        let knots = Grid::filled(freedom.size().map(|side| side / KNOT_SPACING + 2), 0.0);
        // The count of grids tells one use on a grid from another.
        let push = |axis: u32| {
            knots
                .each(|knot| {
                    2.0 * cell_random(knot, (self.seed ^ 0xA5).rotate_left(8 * axis + N as u32))
                        - 1.0
                })
                .resampled(freedom.size())
        };
        let [east, south] = [1, 2].map(push);
        grids.map(|grid| {
            Grid::from_fn(grid.size(), |x, y| {
                let reach = REACH * freedom.at(x, y);
                grid.linear(x as f32 + reach * east.at(x, y), y as f32 + reach * south.at(x, y))
            })
        })
    }

    /// One step of time. `incision` is how fast a stream that drains one cell cuts.
    pub fn step(&mut self, incision: f32) {
        /// Past this, a larger river cuts no faster; it is all but graded in one step anyway.
        const MOST_POWER: f32 = 12.0;
        let drainage = self.drainage();
        let area = drainage.accumulate(self.conditions.rain.clone());
        let lattice = drainage.lattice;
        let repose = self.grading.repose;
        let Conditions { erodibility, talus, sediment, sea_level, .. } = &self.conditions;
        // What needs no order is worked out first, in parallel.
        let run = area.each(|cell| lattice.distance(cell, drainage.receivers[cell] as usize));
        let fall = area.each(|cell| self.grading.slope(area[cell]).min(talus[cell]) * run[cell]);
        let cutting = area.each(|cell| {
            incision * erodibility[cell] * power(area[cell].max(1.0)).min(MOST_POWER) * self.cell[0]
                / run[cell]
        });

        // Dams are cut on the way down, and what is left of each hollow is filled on the way back
        // up.
        let mut breached = self.ground.clone();
        for (cell, receiver) in drainage.links() {
            breached.values[receiver] = breached[receiver]
                .min((breached[cell] - repose * fall[cell]).max(sea_level[receiver]));
        }
        let mut ground = breached.each(|cell| {
            let fraction = (1.5 - sediment[cell]).min(1.0) * self.activity[cell];
            self.ground[cell] + fraction * (breached[cell] - self.ground[cell])
        });
        let before = ground.clone();
        for (cell, receiver) in drainage.links().rev() {
            let height = ground[cell];
            let base = if self.is_sea[receiver] {
                sea_level[receiver].min(height)
            } else {
                ground[receiver]
            };
            ground.values[cell] = if height > base + fall[cell] {
                let cut = (height + cutting[cell] * (base + fall[cell])) / (1.0 + cutting[cell]);
                cut - 0.5 * self.activity[cell] * (cut - base - talus[cell] * run[cell]).max(0.0)
            } else {
                height + self.activity[cell] * (base + repose * fall[cell] - height).max(0.0)
            };
        }
        self.sediment =
            ground.each(|cell| (self.sediment[cell] + ground[cell] - before[cell]).max(0.0));
        self.ground = ground;
    }

    /// Soil creep, which smooths what is narrower than a cell. Loose sediment creeps faster, and
    /// crests slower.
    pub fn creep(&mut self) {
        const RATE: f32 = 0.1;
        let ground = &self.ground;
        let width = self.ground.width;
        self.ground = Grid::from_fn(ground.size(), |x, y| {
            let cell = y * width + x;
            if x == 0 || y == 0 || x == width - 1 || y == ground.height - 1 {
                return ground[cell];
            }
            let ring = |a: usize, b: usize| {
                ground[cell - a] + ground[cell + a] + ground[cell - b] + ground[cell + b]
            };
            // These weights make the Laplacian the same in every direction.
            let mean = 0.2 * ring(1, width) + 0.05 * ring(width - 1, width + 1);
            let pace = if mean < ground[cell] { 0.3 } else { 1.0 }
                + 3.0 * smoothstep(0.0, self.cover_depth(), self.sediment[cell]);
            (ground[cell] + RATE * pace * self.activity[cell] * (mean - ground[cell]))
                .max(self.conditions.sea_level[cell].min(ground[cell]))
        });
    }

    /// Raises the land back to the large forms of `original`, so that valleys deepen while the
    /// mountains stay.
    pub fn uplift(&mut self, original: &Grid) {
        /// The smallest form that is restored, in cells.
        const REACH: f32 = 4.5;
        let rise = original.zip(&self.ground, |before, now| before - now).blurred([REACH; 2]);
        self.move_toward(&rise.each(|cell| {
            // The shore stays where it is.
            let inland = smoothstep(
                0.0,
                2.0 * rise[cell].abs(),
                self.ground[cell] - self.conditions.sea_level[cell],
            );
            self.ground[cell] + inland * rise[cell]
        }));
    }

    /// Buries the bottoms of the trunk valleys under floodplains that widen downstream, about
    /// `depth` deep.
    pub fn lay_floodplains(&mut self, depth: f32) {
        /// A plain climbs away from its river by this fraction of the graded slope, so it is never
        /// level.
        const CROSS_FALL: f32 = 0.3;
        let drainage = self.drainage();
        let smallest = (0.8 * self.grading.trunk).max(4.0);
        let area = drainage.accumulate(self.conditions.rain.clone());
        let mut plain = area.each(|cell| match power(area[cell] / smallest) - 1.0 {
            ..=0.0 => f32::MIN,
            size => self.ground[cell] + depth * self.conditions.sediment[cell] * size.min(1.5),
        });
        for (cell, receiver) in drainage.links().rev() {
            let inherited = plain[receiver]
                + CROSS_FALL
                    * self.grading.slope(area[cell])
                    * drainage.lattice.distance(cell, receiver);
            plain.values[cell] = plain[cell].max(inherited);
        }
        let fill =
            plain.each(|cell| (plain[cell] - self.ground[cell]).max(0.0) * self.activity[cell]);
        let raised = self.ground.zip(&fill, |ground, fill| ground + fill);
        let smooth = raised.blurred([1.5; 2]);
        let cover = fill.map(|fill| smoothstep(0.0, 0.05 * depth, fill)).blurred([1.0; 2]);
        // Smoothing may hardly raise the ground, or it would dam a narrow gorge.
        self.move_toward(&raised.each(|cell| {
            raised[cell] + cover[cell] * (smooth[cell] - raised[cell]).min(0.3 * fill[cell])
        }));
        self.sediment = self.sediment.zip(&fill, |sediment, fill| sediment + fill);
    }

    /// Leaves no hollow: each is breached, as far down as the sea allows.
    pub fn drain(&mut self) {
        /// A breach is one cell wide, which shows the grid, so most of its depth is first cut as a
        /// broad bed.
        const BROAD_PASSES: usize = 2;
        const BED_WIDTH: f32 = 1.1;
        /// Gives a blurred line back its depth.
        const DEEPENING: f32 = 2.75;
        let least_slope = 0.01 * self.grading.steepest;
        for pass in 0..=BROAD_PASSES {
            let drainage =
                Drainage::new(&self.ground, self.cell, |cell| self.is_sea[cell], Routing::Steepest);
            // Shallow dips in the bed are left to silt up, or each would start another breach.
            let silt = self.cover_depth() * pass as f32 / BROAD_PASSES as f32;
            let mut breached = drainage
                .flooded(&self.ground, least_slope)
                .zip(&self.ground, |level, ground| level.min(ground + silt));
            drainage.breach(&mut breached, least_slope);
            breached = breached.zip(&self.ground, f32::min);
            if pass < BROAD_PASSES {
                let cut = self
                    .ground
                    .zip(&breached, |ground, breached| ground - breached)
                    .blurred([BED_WIDTH; 2]);
                breached = self.ground.zip(&cut, |ground, cut| ground - DEEPENING * cut);
            }
            let above_sea = breached.each(|cell| {
                breached[cell].max(self.conditions.sea_level[cell].min(self.ground[cell]))
            });
            self.move_toward(&if pass < BROAD_PASSES {
                above_sea
            } else {
                drainage.flooded(&above_sea, least_slope)
            });
        }
    }
}
