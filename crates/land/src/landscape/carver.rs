//! The cutting of valleys on one grid.
//!
//! Incision is implicit stream power (Braun and Willett 2013), toward a graded slope rather than
//! toward level.

use orogen_base::error::Result;
use orogen_base::grid::{Grid, smoothstep};
use rayon::prelude::*;

use super::noise::reseeded;
use super::routing::{Routed, route};
use super::sampling::{around, broad, highest_within, place_of};
use super::{Forms, Reporter, Site, crags, pow_sixteenths, soil};

pub struct Carver<'a> {
    site: &'a Site,
    original: &'a Grid,
    usual_slope: f32,
    is_finest: bool,
    shapes_basins: bool,
    seed: u32,
    is_outlet: Vec<bool>,
    activity: Grid,

    /// How readily each cell is cut, by differences of rock from whole districts down to a few
    /// cells.
    softness: Grid,
    /// Scales diagonal steps. Valleys keep to the axes where it is high, and to the diagonals where
    /// it is low.
    diagonal: Grid,
    /// Nothing is lifted above the highest ground nearby, or a canyon would have a raised rim.
    ceiling: Grid,
}

/// How a cell behaves in one step of time.
#[derive(Clone, Copy)]
struct Incision {
    /// Metres that it tends to lie above its receiver.
    graded_fall: f32,
    /// How fast it gets there.
    pace: f32,
    /// Metres above its receiver past which it collapses.
    greatest_fall: f32,
}

impl<'a> Carver<'a> {
    /// `level` counts from the finest grid.
    pub fn new(
        site: &'a Site,
        original: &'a Grid,
        usual_slope: f32,
        level: u32,
        shapes_basins: bool,
    ) -> Self {
        let is_outlet = site.outlets(original);
        let districts = site.noise((1.6 * site.feature).max(800.0 * site.scale), 3, 1);
        let softness = match level {
            0 => districts.map(|district| (1.0 + 0.8 * district).max(0.2)),
            _ => districts.zip(&site.noise(3.0 * site.cell.x, 1, 10 + level), |district, grain| {
                (1.0 + 0.8 * district).max(0.2) * (1.0 + 0.35 * grain)
            }),
        };
        Self {
            activity: original
                .each(|cell| if is_outlet[cell] { 0.0 } else { site.geology.activity[cell] }),

            softness: softness
                .zip(&site.geology.erodibility, |softness, erodibility| softness * erodibility),
            diagonal: site.noise(8.0 * site.cell.x, 1, 30 + level).map(|noise| 1.04 + 0.2 * noise),
            ceiling: highest_within(original, 7).blurred([2.0; 2]),
            seed: reseeded(site.seed, 50 + level),
            is_finest: level == 0,
            site,
            original,
            usual_slope,
            shapes_basins,
            is_outlet,
        }
    }

    /// Takes over from a coarser grid that began as `before`. Bending it turns its valleys off the
    /// grid, and lumps start new ones.
    pub fn inherit(&self, coarser: &Grid, before: &Grid) -> Grid {
        const BEND_CELLS: f32 = 2.0;
        let site = self.site;
        let size = self.site.size();
        let [coarser, before] = [coarser, before].map(|grid| grid.resampled(size));
        let [east, south] = [0, 1].map(|axis| site.noise(11.0 * site.cell.x, 2, self.seed ^ axis));
        let freedom = broad(&self.activity, 3.0).zip(&self.activity, f32::min);
        let is_recut = site.forms == Forms::Recut;
        let moving =
            if is_recut { coarser } else { coarser.zip(&before, |after, before| after - before) };
        let bent = Grid::from_fn(size, |x, y| {
            let reach = BEND_CELLS * freedom.at(x, y);
            let moved =
                moving.linear(x as f32 + reach * east.at(x, y), y as f32 + reach * south.at(x, y));
            if is_recut { moved } else { moved + self.original.at(x, y) }
        });
        let slope = bent.steepness(site.cell.to_array());
        let lumps = site.noise(4.0 * site.cell.x, 1, !self.seed);
        let rounding = soil::rounding(&soil::wider(&slope, site), site);
        let (own_fraction, lump_fraction) = match (is_recut, self.is_finest) {
            (true, true) => (0.3, 0.3),
            (true, false) => (0.3, 0.5),
            (false, _) => (0.0, 0.2),
        };
        bent.each(|cell| {
            let own = own_fraction
                * smoothstep(0.0, self.usual_slope, slope[cell])
                * (self.original[cell] - before[cell]);
            let lump = lump_fraction * site.cell.x * slope[cell].min(1.0) * lumps[cell];
            // Soil would smother what is narrower than it rounds.
            let shown = 1.0 - 0.95 * smoothstep(0.7, 2.2, rounding[cell] / site.cell.x);
            self.toward(self.original[cell], bent[cell] + shown * (own + lump), cell)
        })
    }

    pub fn run(&self, start: Grid, steps: usize, report: Reporter) -> Result<Grid> {
        let mut ground = start.clone();
        let mut hardness = self.hardness(&start);
        for left in (0..steps).rev() {
            report(1.0 - (left + 1) as f32 / steps as f32)?;
            if left % 3 == 2 && left + 1 < steps {
                hardness = self.hardness(&ground);
            }
            let routed = route(&ground, self.site.cell, &self.is_outlet, self.seed);
            let area = routed.drainage.accumulate(self.site.geology.rain.clone());
            // Crags come before the very last step, which opens the streams through them but lets
            // them stand.
            let collapse = if self.is_finest && left == 0 { 0.0 } else { 0.6 };
            ground = self.crept(&self.cut(
                &ground,
                &routed,
                &self.incisions(&routed, &area, &hardness),
                collapse,
            ));
            if left > 0 {
                ground = self.lifted(&ground, &start);
            }
            if self.is_finest && left == 1 {
                let relief = crags::relief(&ground, &area, self.site);
                ground = ground
                    .each(|cell| self.toward(ground[cell], ground[cell] + relief[cell], cell));
            } else if !self.is_finest && left == 0 && self.site.forms == Forms::Recut {
                self.widen_trunks(&mut ground, &area);
            }
        }
        Ok(ground)
    }

    /// As far from `now` to `target` as the cell's activity allows, and never down into the sea.
    #[inline]
    fn toward(&self, now: f32, target: f32, cell: usize) -> f32 {
        now + self.activity[cell] * (target.max(self.site.geology.sea_level[cell]) - now)
    }

    fn hardness(&self, ground: &Grid) -> Grid {
        let Site { geology, beds, cell, .. } = self.site;
        ground.each(|index| {
            geology.contrast[index]
                * beds.hardness(ground[index] + geology.bedding[index], 0.5 * cell.x)
        })
    }

    /// `area` is in cells.
    fn incisions(
        &self,
        Routed { drainage, runs }: &Routed,
        area: &Grid,
        hardness: &Grid,
    ) -> Vec<Incision> {
        let Site { geology, cell: metres, scale, feature, forms, .. } = self.site;
        let cells_in = |side: f32| side * side / (metres.x * metres.y);
        let trunk = 2.5 * cells_in(if *forms == Forms::Recut { *feature } else { 1000.0 * scale });
        let hillslope = cells_in(45.0 * scale);
        let own_valley = cells_in(*feature);
        let pace = if self.shapes_basins { 0.2 } else { 0.1 };
        let incision = |cell: usize| {
            let is_diagonal =
                ![1, area.width].contains(&cell.abs_diff(drainage.receivers[cell] as usize));
            let run = (runs[cell] * if is_diagonal { self.diagonal[cell] } else { 1.0 })
                .max(0.3 * metres.min_element());
            let area = area[cell].max(1.0);
            let hard = hardness[cell];
            let talus = geology.talus[cell];
            let smallness = trunk / area;
            let graded = 0.13
                * self.usual_slope
                * pow_sixteenths::<6>(smallness.min(100.0))
                * smallness.clamp(0.15, 1.0);
            // Up to this many cells, water runs in sheets and cuts no gully.
            let sheet = hillslope * (0.05 + geology.soil[cell]);
            let force = pow_sixteenths::<7>((area + sheet) / (1.0 + sheet)).min(30.0);
            let (force, scoured, graded) = match forms {
                // Debris flows keep a gully gentler than the slopes beside it.
                Forms::Recut => {
                    (force, 0.45 + 0.55 / (1.0 + area / (30.0 * hillslope + 10.0)), graded)
                }
                // The larger streams have cut their valleys already, and have the slope that they
                // need.
                Forms::Kept => {
                    let own_fraction = 1.0 / (1.0 + area / own_valley);
                    (1.0 + (force - 1.0) * own_fraction, 1.0, graded * (0.15 + 0.4 * own_fraction))
                }
            };
            Incision {
                graded_fall: run * graded.min(0.5 * talus),
                pace: pace * self.softness[cell] * (1.0 - 0.7 * hard) * force * metres.x / run,
                greatest_fall: run
                    * talus
                    * scoured
                    * (1.0 + 1.2 * hard.max(0.0) + 0.2 * hard.min(0.0)),
            }
        };
        (0..area.values.len()).into_par_iter().with_min_len(1 << 12).map(incision).collect()
    }

    /// Dams are cut on the way down, and what is left of each hollow is filled on the way back up.
    fn cut(
        &self,
        ground: &Grid,
        Routed { drainage, .. }: &Routed,
        incisions: &[Incision],
        collapse: f32,
    ) -> Grid {
        let geology = &self.site.geology;
        let repose = if self.shapes_basins { 1.0 } else { 0.6 };
        let mut breached = ground.clone();
        for (cell, receiver) in drainage.links() {
            breached.values[receiver] =
                breached[receiver].min(breached[cell] - repose * incisions[cell].graded_fall);
        }
        let mut ground = ground.each(|cell| {
            let fraction = (1.25 - geology.sediment[cell]).min(1.0);
            self.toward(
                ground[cell],
                ground[cell] + fraction * (breached[cell] - ground[cell]),
                cell,
            )
        });
        for (cell, receiver) in drainage.links().rev() {
            let Incision { graded_fall, pace, greatest_fall } = incisions[cell];
            let height = ground[cell];
            let base = if self.is_outlet[receiver] {
                ground[receiver].max(geology.sea_level[receiver]).min(height)
            } else {
                ground[receiver]
            };
            let above = height - base;
            let target = if above > graded_fall {
                let cut = (above + pace * graded_fall) / (1.0 + pace);
                cut - collapse * (cut - greatest_fall).max(0.0)
            } else {
                above.max(repose * graded_fall)
            };
            ground.values[cell] = height + self.activity[cell] * (target - above);
        }
        ground
    }

    /// Smooths what is narrower than a cell.
    fn crept(&self, ground: &Grid) -> Grid {
        let width = ground.width;
        Grid::from_fn(ground.size(), |x, y| {
            let cell = y * width + x;
            if x == 0 || y == 0 || x == width - 1 || y == ground.height - 1 {
                return ground[cell];
            }
            let ring = |a: usize, b: usize| {
                ground[cell - a] + ground[cell + a] + ground[cell - b] + ground[cell + b]
            };
            let mean = 0.2 * ring(1, width) + 0.05 * ring(width - 1, width + 1);
            self.toward(ground[cell], ground[cell] + 0.08 * (mean - ground[cell]), cell)
        })
    }

    /// Raises the land back to the large forms of `start`, so that valleys deepen while the
    /// mountains stay.
    fn lifted(&self, ground: &Grid, start: &Grid) -> Grid {
        let smallest_form = if self.site.forms == Forms::Kept { 3.0 } else { 4.6 };
        let rise = broad(&start.zip(ground, |before, now| before - now), smallest_form);
        Grid::from_fn(ground.size(), |x, y| {
            let here = y * ground.width + x;
            let inner = y.clamp(1, ground.height - 2) * ground.width + x.clamp(1, ground.width - 2);
            // The shore stays where it is.
            let inland = smoothstep(
                0.0,
                2.0 * rise[inner].abs(),
                ground[inner] - self.site.geology.sea_level[inner],
            );
            let lifted = ground[inner]
                + inland * rise[inner].min((self.ceiling[inner] - ground[inner]).max(0.0));
            // Nothing cuts the edge, so it sinks with the land inside it.
            self.toward(
                ground[here],
                if here == inner { lifted } else { lifted.min(ground[here]) },
                here,
            )
        })
    }

    /// A large river swings from side to side, and planes a floor that widens downstream.
    fn widen_trunks(&self, ground: &mut Grid, area: &Grid) {
        /// Square kilometres.
        const SMALLEST: f32 = 0.3;
        let Site { geology, cell, scale, .. } = self.site;
        let before = ground.clone();
        let variety = self.site.noise(500.0 * scale, 2, 2);
        let per_cell = self.site.catchment(cell.x * cell.y) / geology.rain.mean().max(1.0);
        for river in (0..area.values.len()).filter(|river| area[*river] * per_cell > SMALLEST) {
            let growth = pow_sixteenths::<6>((area[river] * per_cell).min(1e3))
                - pow_sixteenths::<6>(SMALLEST);
            let half_width =
                (50.0 * scale * geology.sediment[river] * growth * (1.0 + 0.6 * variety[river]))
                    .clamp(0.0, 12.0 * cell.x);
            let bluff = 2.0 * half_width + cell.x;
            for (index, distance) in
                around(&before, *cell, place_of(river, &before) * *cell, half_width + bluff)
            {
                let beyond = (distance - half_width).max(0.0);
                let excess =
                    (before[index] - before[river] - 0.02 * distance - 0.5 * beyond).max(0.0);
                let planed = before[index] - excess * (1.0 - smoothstep(0.0, bluff, beyond));
                ground.values[index] = ground[index].min(self.toward(before[index], planed, index));
            }
        }
    }
}
