//! The step that bends a ground to meet the locks. The planner adds it, so no file names it.

use std::sync::LazyLock;

use glam::{DVec2, Vec2};
use orogen_base::error::Result;
use orogen_base::extremes::{greater, lesser};
use orogen_base::grid::{Grid, smoothstep};
use orogen_nodes::{
    BorderMode, Category, Input, Job, LastingInput, LockedLand, NodeKind, Output, Table, channels,
    shader,
};

channels! {
    struct BendChannels {
        /// Metres.
        rise: Grid,
    }
}

/// Along the longer side of its grid, which covers only the locks' borders and the land around.
const SAMPLES: f64 = 385.0;
/// Rims outside a lock: up to which the ground takes the lock's own forms, and from which it keeps
/// all of its own.
const FORMS: [f32; 2] = [0.5, 2.0];
/// Metres further that those forms reach, and that the bend does, for each metre that the two
/// grounds differ by.
const RUN: [f32; 2] = [1.5, 4.0];

pub static BEND: LazyLock<NodeKind> = LazyLock::new(|| {
    let mut kind = NodeKind::new("Bend", Category::Shaping, "Bends a ground to meet the locks.")
        .revised(1, 3)
        .calls("bent_to_locks", shader!("nodes/bend"))
        .costs(4);
    let input = kind.prepared_and_sampled(Input::field("input", "The live ground."));
    kind.output(Output::height("Metres.").passes(input));
    kind.prepares_grid_and_table(BorderMode::Mirrors, move |job| {
        let live = job.lasting(input)?;
        let locks = job.locks();
        let grounds = locks.iter().map(|lock| lock.ground()).collect::<Result<Vec<_>>>()?;
        let bending = Bending { job, live: &*live, locks: &locks, grounds: &grounds };
        let widest =
            (0..locks.len()).map(|lock| bending.widest_gap(lock)).collect::<Result<Vec<_>>>()?;
        let Some([low, high]) = bending.bounds(&widest) else {
            return Ok((
                BendChannels { rise: Grid::filled([4; 2], 0.0) },
                Table::of(vec![[0.0, 0.0, 1.0, 1.0]]),
            ));
        };
        let row = [low.x, low.y, high.x - low.x, high.y - low.y].map(|metres| metres as f32);
        Ok((BendChannels { rise: bending.rise([low, high], &widest)? }, Table::of(vec![row])))
    });
    kind
});

struct Bending<'a> {
    job: &'a Job<'a>,
    live: &'a dyn LastingInput,
    locks: &'a [Box<dyn LockedLand + 'a>],
    grounds: &'a [Box<dyn LastingInput>],
}

impl Bending<'_> {
    /// Metres that a lock's ground is above the live one at each place.
    fn gaps(&self, lock: usize, places: &[DVec2], cell: f64) -> Result<Vec<f32>> {
        let places = Vec::from_iter(places.iter().map(|own| own.as_vec2().to_array()));
        let [locked, live] = [&*self.grounds[lock], self.live]
            .map(|own| own.read_at(&places, cell as f32, self.job.progress));
        Ok(locked?.into_iter().zip(live?).map(|(locked, live)| locked - live).collect())
    }

    fn border(&self, lock: usize) -> Vec<DVec2> {
        const PLACES: usize = 1024;
        let own = &self.locks[lock];
        own.zone().border(self.job.world.size.into(), 0.25 * own.rim(), PLACES)
    }

    /// Metres, along a lock's border.
    fn widest_gap(&self, lock: usize) -> Result<f32> {
        let places = self.border(lock);
        let spacing = places.array_windows().map(|[a, b]| a.distance(*b)).next().unwrap_or(0.0);
        Ok(self.gaps(lock, &places, spacing)?.into_iter().map(f32::abs).fold(0.0, greater))
    }

    /// A box around all that is bent. A ground that meets every lock is left exactly as it is.
    fn bounds(&self, widest: &[f32]) -> Option<[DVec2; 2]> {
        let size = DVec2::from(self.job.world.size);
        let mut bounds = [DVec2::INFINITY, DVec2::NEG_INFINITY];
        for (lock, widest) in widest.iter().enumerate().filter(|(_, own)| **own > 0.0) {
            let reach =
                1.5 * (f64::from(FORMS[1]) * self.locks[lock].rim() + f64::from(RUN[1] * widest));
            for place in self.border(lock) {
                bounds = [bounds[0].min(place - reach), bounds[1].max(place + reach)];
            }
        }
        // Simulations read a little beyond the map.
        let margin = 0.1 * size;
        let [low, high] = [bounds[0].max(-margin), bounds[1].min(size + margin)];
        low.cmplt(high).all().then_some([low, high])
    }

    fn rise(&self, [low, high]: [DVec2; 2], widest: &[f32]) -> Result<Grid> {
        let extent = high - low;
        let cells =
            ((SAMPLES - 1.0) * extent / extent.max_element()).round().max(DVec2::splat(4.0));
        let size = cells.to_array().map(|own| own as usize + 1);
        let cell = (extent / cells).max_element();
        let place = |index: usize| {
            low + extent / cells * DVec2::new((index % size[0]) as f64, (index / size[0]) as f64)
        };
        // For each sample: how far it takes a lock's forms, and the gap to that lock.
        let [mut taken, mut gaps] = [(); 2].map(|()| Grid::filled(size, 0.0));
        // The metres beyond the nearest lock's own forms, and whether it is on a lock's border.
        let [mut beyond, mut is_border] = [f32::MAX, 0.0].map(|own| Grid::filled(size, own));
        for (number, lock) in self.locks.iter().enumerate().rev() {
            let zone = lock.zone();
            let out = taken.each(|index| zone.clearance(place(index)) as f32);
            let rim = greater(lock.rim() as f32, 1.5 * cell as f32);
            let reach = FORMS[1] * rim + RUN[0] * widest[number];
            let near = Vec::from_iter((0..out.values.len()).filter(|index| out[*index] < reach));
            let own =
                self.gaps(number, &Vec::from_iter(near.iter().map(|own| place(*own))), cell)?;
            for (index, gap) in near.into_iter().zip(own) {
                let weight = smoothstep(reach, FORMS[0] * rim, out[index]);
                let before = taken[index] * (1.0 - weight);
                taken.values[index] = before + weight;
                gaps.values[index] = (before * gaps[index] + weight * gap) / (taken[index] + 1e-20);
                is_border.values[index] += f32::from(out[index].abs() < FORMS[0] * rim);
            }
            beyond = beyond.zip(&out, |known, out| lesser(known, out / rim));
        }
        let rim = self
            .locks
            .iter()
            .map(|lock| greater(lock.rim() as f32, 1.5 * cell as f32))
            .fold(0.0, greater);
        let [broad, widest] = spread([&gaps, &gaps.map(f32::abs)], &is_border);
        Ok(gaps.each(|index| {
            let index_of = Vec2::new((index % size[0]) as f32, (index / size[0]) as f32);
            let inset = index_of.min(cells.as_vec2() - index_of).min_element();
            let reach = FORMS[1] * rim + RUN[1] * widest[index];
            let bend = broad[index]
                * smoothstep(reach, 0.0, beyond[index] * rim)
                * smoothstep(0.0, 8.0, inset);
            bend + taken[index] * (gaps[index] - bend)
        }))
    }
}

/// Carries values out from where they are `known`, ever more smoothly (after Shepard 1968).
fn spread<const N: usize>(values: [&Grid; N], known: &Grid) -> [Grid; N] {
    /// How much less each blur counts than the one of half its width.
    const FADING: f32 = 0.25;
    let summed = |grid: Grid| {
        let mut sum = grid.map(|_| 0.0);
        let mut weight = 1.0;
        for radius in (1..9).map(|doublings| (1 << doublings) as f32) {
            sum = sum.zip(&grid.blurred([radius; 2]), |sum, own| sum + weight * own);
            weight *= FADING;
        }
        sum
    };
    let total = summed(known.clone());
    values.map(|own| {
        summed(own.zip(known, |own, known| own * known))
            .zip(&total, |sum, total| sum / (total + 1e-30))
    })
}
