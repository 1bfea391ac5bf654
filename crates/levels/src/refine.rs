//! Makes a window of one level from the level above.

use std::f32::consts::FRAC_1_SQRT_2;

use orogen_base::extremes::{greater, lesser};
use orogen_base::grid::smoothstep;

use crate::alluvium::{Deposition, cover};
use crate::banks::{BANK_CELLS, Banks, CHANNEL_CELLS};
use crate::filters::Interpolation;
use crate::incision::Incision;
use crate::kept;
use crate::land::{Land, ashore, catchment_on, is_land, with_coast};
use crate::meander::Meandering;
use crate::noise::{Purpose, Seed};
use crate::plane::{Plane, rounded};
use crate::source::Samples;
use crate::tuning::Tuning;
use crate::window::{Level, Window};
use crate::wishes::Near;

/// On the window of `samples`. Cells near its edge are wrong, unless that is the edge of the land.
/// The streams are those of `above`: the ones that this level cuts are yet to be traced.
pub fn refine(
    above: &Land,
    samples: &Samples,
    near: Option<&Near>,
    seed: Seed,
    tuning: &Tuning,
) -> Land {
    let window = samples.height.window;
    let level = window.level;
    let slope = above.bedrock.slope().enlarged(window, Interpolation::SMOOTH);
    let steepness = slope.blurred(&[2, 4]);
    let activity = samples.activity();
    let step = Step { window, samples, seed, tuning, steepness: &steepness, activity: &activity };

    let freed = |own: &Plane| match near {
        Some(near) => Plane::combine([own, &near.freedom], |[own, freedom]| own * freedom),
        None => own.clone(),
    };
    let held = |mut surfaces: [Plane; 2], streams: Option<&Plane>| {
        near.inspect(|near| near.hold(&mut surfaces, streams));
        samples.hold(&mut surfaces, streams);
        surfaces
    };

    let bending = freed(&activity);
    let bend = [Purpose::BendEast, Purpose::BendSouth].map(|purpose| {
        let cells = tuning.at(level).bend;
        let noise = seed.smooth(purpose, level.coarser().coarser(), window);
        Plane::combine([&noise, &bending], |[noise, bending]| cells * noise * bending)
    });
    let enlarged =
        [&above.bedrock, &above.alluvium].map(|plane| plane.enlarged(window, Interpolation::CUBIC));
    let [inherited, mut alluvium] = Plane::shifted(enlarged.each_ref(), &bend);
    let mut streams = above.streams.subdivided(level);
    streams.smooth(level);
    streams.shift(&bend);
    Meandering { bedrock: &inherited, wanted: &freed(&samples.meander), seed, tuning }
        .run(&mut streams, &mut alluvium);
    near.inspect(|near| near.wishes.pin(&mut streams));
    near.inspect(|near| near.divert(&mut streams));
    samples.locked.iter().for_each(|locked| locked.divert(&mut streams));

    let lowland = above.lowland.enlarged(window, Interpolation::SMOOTH);
    let (form, relief) = step.relief(&above.form, &lowland, &slope);
    let ceiling = step.buried_ceiling(&inherited, &alluvium);
    let mut bedrock = Plane::combine([&inherited, &relief], |[rock, relief]| rock + relief);

    Deposition { streams: &streams, steepness: &steepness, samples, seed, tuning }.plane_floors(
        &mut bedrock,
        &mut alluvium,
        false,
    );
    let [bedrock, alluvium] = held([bedrock, alluvium], None);
    let bedrock = with_coast(&bedrock, &form, &samples.sea_level);
    let mut is_land = is_land(&form, &samples.sea_level);
    let mut base_level = samples.sea_level.clone();
    if let Some(near) = near {
        near.in_lakes(0.0, |cell, _| is_land[cell] = 0.0);
        near.in_lakes(BANK_CELLS, |cell, lake| base_level[cell] = lake.level);
    }
    streams.sink(&bedrock.higher(&alluvium), &base_level, &tuning.rivers);
    let alluvium = Deposition { streams: &streams, steepness: &steepness, samples, seed, tuning }
        .settled(&bedrock, &alluvium);
    let banks = Banks::new(&streams, &bedrock, &alluvium);
    let bedrock = banks.fit(&bedrock, &step.bank_slopes(&bedrock, &alluvium));

    let bedrock = with_coast(&bedrock, &form, &samples.sea_level);
    let (bedrock, catchment) = step.incised(&bedrock, &banks, &is_land);
    let bedrock =
        Plane::combine([&bedrock, &ceiling.height, &ceiling.hold], |[rock, most, hold]| {
            rock - hold * greater(0.0, rock - most)
        });
    let bedrock =
        Plane::combine([&bedrock, &form, &samples.presence()], |[rock, form, presence]| {
            rock + (1.0 - presence) * (form - rock)
        });
    let surfaces = held([bedrock, alluvium], Some(&banks.distance));
    let [bedrock, alluvium] = kept::restored(surfaces, &form, tuning);
    let bedrock = with_coast(&bedrock, &form, &samples.sea_level);
    Land {
        alluvium: ashore(&step.kept_near(&alluvium, &bedrock), &form, &samples.sea_level),
        catchment: catchment_on(&is_land, &catchment),
        bedrock,
        form,
        lowland,
        streams,
    }
}

struct Step<'a> {
    window: Window,
    samples: &'a Samples,
    seed: Seed,
    tuning: &'a Tuning,
    steepness: &'a Plane,
    activity: &'a Plane,
}

/// Keeps buried rock from rising through a plain, where it would dam the river.
struct Ceiling {
    /// Metres.
    height: Plane,
    /// From 0 to 1: how firmly it holds.
    hold: Plane,
}

impl Step<'_> {
    fn cell(&self) -> f32 {
        self.window.level.cell()
    }

    /// Returns this level's form, and the metres that it and the lumps add to the rock.
    fn relief(&self, form_above: &Plane, lowland: &Plane, slope: &Plane) -> (Plane, Plane) {
        let tuning = &self.tuning.relief;
        let cell = self.cell();
        let least_steepness = self.tuning.incision.least_steepness;
        let form = form_above.enlarged(self.window, Interpolation::CUBIC);
        let planes = [&self.samples.height, &form, self.steepness];
        let detail = Plane::combine(planes, |[input, form, steepness]| {
            let step = tuning.rounding * cell * greater(least_steepness, steepness);
            rounded(input - form, power_of_two_below(step))
        });
        let lumps = self.seed.smooth(Purpose::Lumps, self.window.level, self.window);
        let lumps = Plane::combine([&lumps, self.activity], |[lump, activity]| lump * activity);
        let lumpiness = self.tuning.at(self.window.level).lumps;
        let planes = [&detail, &lumps, slope, self.steepness, lowland];
        let relief = Plane::combine(planes, |[detail, lump, slope, steepness, lowland]| {
            let rise = cell * greater(slope, tuning.least_slope * steepness);
            let detail = lesser(tuning.most * rise, greater(-tuning.most * rise, detail));
            (1.0 - lowland) * tuning.fraction * detail + lumpiness * lesser(cell, rise) * lump
        });
        (Plane::combine([&form, &detail], |[form, detail]| form + detail), relief)
    }

    fn buried_ceiling(&self, bedrock: &Plane, alluvium: &Plane) -> Ceiling {
        let emergence = self.tuning.floors.emergence * self.cell();
        Ceiling {
            height: Plane::combine([bedrock, self.steepness], |[rock, steepness]| {
                rock + emergence * steepness
            }),
            hold: Plane::combine([bedrock, alluvium, self.steepness], |[rock, top, steepness]| {
                smoothstep(0.0, 2.0 * emergence * steepness, top - rock)
            }),
        }
    }

    /// Enlarging rounds a valley's bottom, so its banks are raised again, unless it has a floor.
    fn bank_slopes(&self, bedrock: &Plane, alluvium: &Plane) -> Plane {
        /// The fraction of the ground around that must be covered for a valley to have a floor.
        const FLOORED: f32 = 0.3;
        let cell = self.cell();
        let covered = Plane::combine([bedrock, alluvium], |[rock, top]| cover(rock, top, cell));
        Plane::combine([self.steepness, &covered.blurred(&[1])], |[steepness, covered]| {
            let bare = 1.0 - smoothstep(0.0, FLOORED, covered);
            self.tuning.incision.hollow_slope + self.tuning.rivers.bank_slope * steepness * bare
        })
    }

    fn incised(&self, bedrock: &Plane, banks: &Banks, is_land: &Plane) -> (Plane, Plane) {
        /// The least fraction of the usual pace that hard rock has.
        const HARDEST: f32 = 0.2;
        let Self { window, samples, seed, .. } = *self;
        let tuning = &self.tuning.incision;
        let open = Plane::combine([&banks.distance, is_land], |[distance, is_land]| {
            is_land * f32::from(distance >= CHANNEL_CELLS)
        });
        let districts = seed.octaves(Purpose::Districts, Level::of_exponent(9), 3, 0.55, window);
        let grain = seed.smooth(Purpose::Grain, window.level, window);
        let pace =
            Plane::combine([&districts, &grain, &samples.erodibility], |[district, grain, own]| {
                tuning.pace
                    * own
                    * greater(HARDEST, 1.0 + tuning.softness[0] * district)
                    * greater(HARDEST, 1.0 + tuning.softness[1] * grain)
            });
        Incision {
            rain: &samples.rain,
            liftable: &Plane::combine([&banks.distance, &open], |[distance, open]| {
                open * smoothstep(0.0, BANK_CELLS, distance)
            }),
            open: &open,
            diagonal: &seed
                .smooth(Purpose::Diagonals, window.level.coarser(), window)
                .map(|noise| FRAC_1_SQRT_2 * (tuning.cornering + tuning.skew * noise)),
            pace: &pace,
            steepness: &self.steepness.map(|steepness| greater(tuning.least_steepness, steepness)),
            talus: &samples.talus,
            tuning: self.tuning,
        }
        .run(bedrock)
    }

    /// Hidden alluvium stays a few cells' rise under the rock. A deep pit in it would ring when it
    /// is enlarged, and show.
    fn kept_near(&self, alluvium: &Plane, bedrock: &Plane) -> Plane {
        const DEEPEST_CELLS: f32 = 4.0;
        let least_steepness = self.tuning.incision.least_steepness;
        Plane::combine([alluvium, bedrock, self.steepness], |[top, rock, steepness]| {
            greater(top, rock - DEEPEST_CELLS * self.cell() * (steepness + least_steepness))
        })
    }
}

/// A step that follows the ground smoothly would change with every edit, and all its multiples too.
#[inline]
fn power_of_two_below(number: f32) -> f32 {
    const EXPONENT: u32 = 0x7F80_0000;
    f32::from_bits(number.to_bits() & EXPONENT)
}
