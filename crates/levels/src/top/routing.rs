//! Where the water of each cell of the top level goes.

use orogen_hydrology::{Drainage, Lattice};

use crate::locked_ground::LockedGround;
use crate::noise::{Purpose, Seed};
use crate::plane::Plane;
use crate::stencil::{SIDES, strides};
use crate::wishes::Near;

pub struct Router<'a> {
    /// The edge of the land, and the sea from its second cell out. Streams run that far, since
    /// finer levels may find the coast further out.
    is_outlet: Vec<bool>,
    /// Scales the fall to a corner. It is random, so that on average water follows the fall line
    /// (Fairfield and Leymarie 1991).
    diagonal: Plane,
    rain: &'a Plane,
    /// Cells that no water is to run into.
    barriers: Vec<usize>,
}

pub struct Routed {
    pub drainage: Drainage,
    /// Square kilometres that drain through each cell, weighted by their rain.
    pub area: Plane,
}

impl<'a> Router<'a> {
    pub fn new(form: &Plane, sea_level: &Plane, rain: &'a Plane, seed: Seed) -> Self {
        let window = form.window;
        let highest = Plane::combine([form, sea_level], |[form, sea]| form - sea).dilated();
        let inside = window.grown(-1);
        let is_outlet = |index| highest[index] < 0.0 || !inside.contains(window.cell_at(index));
        Self {
            is_outlet: (0..window.cells()).map(is_outlet).collect(),
            diagonal: seed.white(Purpose::Routing, window).map(|random| 1.0 / (1.5 + 0.5 * random)),
            rain,
            barriers: Vec::new(),
        }
    }

    /// Streams end in what water was drawn, and go round the plateaus.
    pub fn obeying(mut self, near: &Near) -> Self {
        /// Cells around a plateau that no link may start in, or it could cut a corner.
        const CLEARANCE_CELLS: f32 = 0.6;
        let waters = near.waters();
        self.is_outlet.iter_mut().zip(&waters).for_each(|(own, water)| *own |= water.is_some());
        near.on_plateaus(CLEARANCE_CELLS, |cell| {
            self.barriers.extend(waters[cell].is_none().then_some(cell));
        });
        self.barriers.sort_unstable();
        self.barriers.dedup();
        self
    }

    /// Turns aside the streams of at least `least_area` km² that would run into a lock anywhere but
    /// into one of its own. Less water may run in as it will.
    pub fn around(mut self, locked: &LockedGround, ground: &Plane, least_area: f32) -> Self {
        const MOST_ROUNDS: usize = 8;
        let is_locked = |cell: usize| locked.clearance[cell] < 0.0;
        for _ in 0..MOST_ROUNDS {
            let Routed { drainage, area } = self.route(ground);
            let enters = |(from, to): &(usize, usize)| {
                area[*from] >= least_area
                    && !is_locked(*from)
                    && is_locked(*to)
                    && !self.is_outlet[*to]
            };
            let count = self.barriers.len();
            self.barriers.extend(Vec::from_iter(drainage.links().filter(enters).map(|(_, to)| to)));
            self.barriers.sort_unstable();
            self.barriers.dedup();
            if self.barriers.len() == count {
                break;
            }
        }
        self
    }

    /// With water that comes out of the locks besides.
    pub fn with_rain(self, rain: &'a Plane) -> Self {
        Self { rain, ..self }
    }

    pub fn route(&self, ground: &Plane) -> Routed {
        let window = ground.window;
        let barred = (!self.barriers.is_empty()).then(|| {
            /// Metres: more than any basin is deep.
            const BARRIER: f32 = 10_000.0;
            let mut barred = ground.clone();
            self.barriers.iter().for_each(|cell| barred[*cell] += BARRIER);
            barred
        });
        let ground = barred.as_ref().unwrap_or(ground);
        let receivers: Vec<_> =
            (0..window.cells()).map(|cell| self.receiver(ground, cell) as u32).collect();
        let is_pit =
            |cell: &u32| receivers[*cell as usize] == *cell && !self.is_outlet[*cell as usize];
        let pits: Vec<_> = (0..window.cells() as u32).filter(is_pit).collect();
        let lattice = Lattice::new([window.width(), window.height()], [window.level.cell(); 2]);
        let drainage = Drainage::with_pits(lattice, &ground.clone().into(), receivers, &pits);
        let mut rain = self.rain.map(|rain| rain * window.level.cell_area());
        self.barriers.iter().for_each(|cell| rain[*cell] = 0.0);
        let area = Plane { window, values: drainage.accumulate(rain.into()).values };
        Routed { drainage, area }
    }

    fn receiver(&self, ground: &Plane, cell: usize) -> usize {
        if self.is_outlet[cell] {
            return cell;
        }
        let mut steepest = (0.0, cell);
        for (way, stride) in strides(ground.window).into_iter().enumerate() {
            let next = cell.wrapping_add_signed(stride);
            let nearness = if way < SIDES { 1.0 } else { self.diagonal[cell] };
            let fall = (ground[cell] - ground[next]) * nearness;
            if fall > steepest.0 {
                steepest = (fall, next);
            }
        }
        steepest.1
    }
}
