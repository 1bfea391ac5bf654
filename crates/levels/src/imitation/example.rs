//! A real place, taken apart into bands of relief, with what is known of each cell.

use glam::{IVec2, Vec2, Vec4};
use orogen_base::digest::Digest;
use orogen_base::extremes::{greater, lesser};
use orogen_base::grid::{Grid, gaps_filled};

use super::ruggedness;
use super::runoff::Runoff;
use super::streams::Notches;
use super::traits::{Setting, coarsened, gradient, log2, minus, roughness};
use crate::plane::Plane;
use crate::window::{Level, Window};

/// One on each level, from the finest.
pub const BANDS: u8 = 4;
/// Cells of usable ground that a record's origin has on every side.
const ROOM: f32 = 9.0;
/// Of the finest cells, added around the example so that blurs meet no edge.
const PADDING: i32 = 48;
/// Places that the coarsest band must offer.
const FEWEST_SPOTS: usize = 100;
/// Of the finest level.
const MOST_CELLS: f32 = 2048.0 * 2048.0;
/// Metres between an example's samples.
const COARSEST_SAMPLES: f32 = 11.0;
/// The least slope that its steepest tenth may have.
const LEAST_SLOPE: f32 = 0.02;
/// Makes up for what two interpolations take from the finest relief.
const CRISPING: f32 = 0.6;

#[derive(Debug, thiserror::Error)]
pub enum Unusable {
    #[error(
        "the example has a sample every {0:.1} m, and ground shows only at {COARSEST_SAMPLES} m or \
         finer; lidar at 1 or 2 m is best"
    )]
    Coarse(f32),
    #[error(
        "the example is too small, or too full of holes; it needs an unbroken square of about {0:.0} m"
    )]
    Small(f32),
    #[error("the example is larger than a square of {0:.0} m; crop it to the ground that you want")]
    Large(f32),
    #[error(
        "the example is nearly flat; a tenth of it must be steeper than 1 in 50. If its heights are \
         not in metres, set units"
    )]
    Flat,
}

/// A place that a search may try.
#[derive(Clone, Copy)]
pub struct Spot {
    pub origin: Vec2,
    /// Of length 1.
    pub uphill: Vec2,
    /// The mean square of the slope around it.
    pub steepness: f32,
}

pub struct Band {
    /// Metres over the [`Setting::base`].
    pub relief: Plane,
    /// For each cell, as [`Setting::traits`] has them. The gaps there have the gradient of the
    /// band, and the logarithm of the roughness.
    pub traits: Vec<[Vec4; 2]>,
    has_room: Vec<bool>,
    /// The direction across any stripes in rough ground, at twice its angle, and as long as they
    /// are plain to see.
    pub grain: Vec<Vec2>,
    /// The gentlest first.
    pub spots: Vec<Spot>,
}

pub struct Example {
    pub(super) digest: Digest,
    pub(super) bands: Vec<Band>,
    pub(super) notches: Notches,
    /// The mean of the grain: the way that its beds run, if it has any.
    pub(super) grain: Vec2,
    /// From 0 to 1: how far its roughness differs from place to place.
    pub(super) contrast: f32,
}

impl Band {
    /// The index of the cell that holds `origin`, if a record may have that.
    #[inline]
    pub fn index_with_room(&self, origin: Vec2) -> Option<usize> {
        let (cell, window) = (origin.as_ivec2(), self.relief.window);
        window.contains(cell).then(|| window.index_of(cell)).filter(|own| self.has_room[*own])
    }

    fn new(
        ground: &Plane,
        setting: &Setting,
        usable: &Plane,
        rough: &Plane,
        grain: &[Plane; 2],
    ) -> Self {
        /// Metres. Smoother ground than this is all alike.
        const SMOOTH: f32 = 0.01;
        let (window, band) = (ground.window, setting.band_of(ground));
        let rough = rough.blurred(&[1, 2]);
        let traits = |index: usize| {
            let cell = window.cell_at(index);
            let ([form, mut others], own) = (setting.traits(cell), gradient(&band, cell));
            others.x = log2(rough[index] + SMOOTH);
            [Vec4::new(form.x, form.y, own.x, own.y), others]
        };
        let traits = Vec::from_iter((0..window.cells()).map(traits));
        let has_room = Vec::from_iter(room(usable).values.iter().map(|own| *own >= ROOM));
        let mean = |of: fn(Vec4) -> f32| {
            Plane::from_fn(window, |cell| of(traits[window.index_of(cell)][0])).blurred(&[1, 2, 3])
        };
        let [east, south] = [mean(|own| own.x), mean(|own| own.y)];
        let steepness = mean(|own| own.x * own.x + own.y * own.y);
        let spot = |index: usize| Spot {
            origin: window.cell_at(index).as_vec2() + 0.5,
            uphill: Vec2::new(east[index], south[index]).normalize_or(Vec2::X),
            steepness: steepness[index],
        };
        let mut spots = Vec::from_iter((0..window.cells()).filter(|own| has_room[*own]).map(spot));
        spots.sort_by(|a, b| a.steepness.total_cmp(&b.steepness));
        let grain = grain[0].values.iter().zip(&grain[1].values).map(|(x, y)| Vec2::new(*x, *y));
        Self {
            relief: minus(ground, &setting.base),
            traits,
            has_room,
            grain: grain.collect(),
            spots,
        }
    }
}

/// Cells from each to the nearest that cannot be used, or to the edge.
fn room(usable: &Plane) -> Plane {
    let (window, width) = (usable.window, usable.window.width());
    let inner = window.grown(-1);
    let mut room = Plane::from_fn(window, |cell| {
        1e6 * f32::from(inner.contains(cell) && usable.at(cell) > 0.5)
    });
    let steps = [(1, 1.0), (width - 1, 1.4), (width, 1.0), (width + 1, 1.4)];
    for _ in 0..2 {
        for index in width + 1..window.cells() {
            let ways = steps.iter().map(|(step, length)| room[index - step] + length);
            room[index] = ways.fold(room[index], lesser);
        }
        room.values.reverse();
    }
    room
}

/// The two parts of [`Band::grain`], on the finest level.
fn grain_of(ground: &Plane) -> [Plane; 2] {
    /// The mean square of the fine slopes, under which ground is too smooth to show beds.
    const SMOOTH: f32 = 0.004;
    let fine = minus(ground, &ground.blurred(&[1, 2]));
    let mean = |of: fn(Vec2) -> f32| {
        Plane::from_fn(ground.window, |cell| of(gradient(&fine, cell))).blurred(&[1, 2, 4, 7])
    };
    let all = mean(Vec2::length_squared);
    [mean(|own| own.x * own.x - own.y * own.y), mean(|own| 2.0 * own.x * own.y)]
        .map(|part| Plane::combine([&part, &all], |[part, all]| part / (all + SMOOTH)))
}

/// The heights on `level` with no gap, and 1 where they are the example's own.
fn resampled(heights: &Grid, spacing: Vec2, level: Level) -> [Plane; 2] {
    let samples = level.cell() / spacing;
    let deviations = samples.to_array().map(|own| 0.3 * greater(own * own - 1.0, 0.0).sqrt());
    let whole = Window {
        level,
        start: IVec2::ZERO,
        end: IVec2::from(heights.size().map(|own| own as i32)),
    };
    let smooth = Plane { window: whole, values: gaps_filled(heights).blurred(deviations).values };
    let last = (whole.end - 1).as_vec2();
    let top = 1 << BANDS;
    let end = ((last / samples).as_ivec2() + 2 * PADDING + top) / top * top;
    let window = Window { end, ..whole };
    let place = |cell: IVec2| (cell - PADDING).as_vec2() * samples;
    // Past an edge, the slope carries on.
    let ground = Plane::from_fn(window, |cell| {
        let edge = place(cell).clamp(Vec2::ZERO, last);
        let mirrored = (2.0 * edge - place(cell)).clamp(Vec2::ZERO, last);
        2.0 * super::laying::cubic(&smooth, edge + 0.5)
            - super::laying::cubic(&smooth, mirrored + 0.5)
    });
    let usable = Plane::from_fn(window, |cell| {
        let sample = (place(cell) + 0.5).floor().as_ivec2();
        f32::from(whole.contains(sample) && !heights[whole.index_of(sample)].is_nan())
    });
    [ground, usable]
}

impl Example {
    /// The level that an example is used on, with this many metres between its samples. It refuses
    /// all that can be refused without the heights.
    pub fn level_for(samples: [usize; 2], spacing: Vec2, finest: Level) -> Result<Level, Unusable> {
        let level = match spacing.max_element() {
            metres if metres > COARSEST_SAMPLES => return Err(Unusable::Coarse(metres)),
            metres => Level::nearest(metres.into()).max(finest),
        };
        let cells = Vec2::from(samples.map(|own| own as f32)) * spacing / level.cell();
        if cells.element_product() > MOST_CELLS {
            return Err(Unusable::Large(MOST_CELLS.sqrt() * level.cell()));
        }
        let spots = (cells / f32::from(1u8 << (BANDS - 1)) - 2.0 * ROOM).max(Vec2::ZERO);
        if spots.element_product() < FEWEST_SPOTS as f32 {
            Err(too_small(level))
        } else {
            Ok(level)
        }
    }

    /// `heights` are metres, with NaN in any hole, and `spacing` metres apart.
    pub fn new(heights: &Grid, spacing: Vec2, finest: Level) -> Result<Self, Unusable> {
        let level = Self::level_for(heights.size(), spacing, finest)?;
        if heights.values.iter().all(|own| own.is_nan()) {
            return Err(too_small(level));
        }
        let [mut ground, mut usable] = resampled(heights, spacing, level);
        let digest = Plane::digest_of(&[&ground, &usable]);
        let notches = Notches::of(&ground, &usable);
        let (mut rough, mut grain) = (roughness(&ground), grain_of(&ground));
        let mut bands = Vec::new();
        for band in 0..BANDS {
            let (above, usable_above) = (coarsened(&ground), usable.halved());
            let runoff = Runoff::new(&above, |index| usable_above[index] < 0.5);
            let catchment = runoff.catchment_in_even_rain(&above);
            let setting = Setting::new(&above, &catchment, ground.window);
            // A narrow hole, once it is filled in, does the coarser bands no harm.
            let mostly_usable = if band == 0 { usable } else { usable.blurred(&[1, 2]) };
            let mut own = Band::new(&ground, &setting, &mostly_usable, &rough, &grain);
            if band == 0 {
                let finest = minus(&ground, &ground.blurred(&[1]));
                own.relief =
                    Plane::combine([&own.relief, &finest], |[all, finest]| all + CRISPING * finest);
            }
            bands.push(own);
            (ground, usable, rough) = (above, usable_above, rough.halved());
            grain = grain.map(|own| own.halved());
        }
        let top = &bands[bands.len() - 1];
        if bands.iter().any(|own| own.spots.len() < FEWEST_SPOTS) {
            return Err(too_small(level));
        } else if top.spots[top.spots.len() * 9 / 10].steepness < LEAST_SLOPE * LEAST_SLOPE {
            return Err(Unusable::Flat);
        }
        let grains = top.spots.iter().filter_map(|own| top.index_with_room(own.origin));
        let grain = grains.map(|own| top.grain[own]).sum::<Vec2>() / top.spots.len() as f32;
        Ok(Self { contrast: ruggedness::contrast_of(top), digest, bands, notches, grain })
    }

    pub fn finest(&self) -> Level {
        self.bands[0].relief.window.level
    }

    pub fn coarsest(&self) -> Level {
        self.bands[self.bands.len() - 1].relief.window.level
    }

    pub fn bytes(&self) -> usize {
        let of = |own: &Band| size_of_val(&own.traits[..]) * 3 / 2 + size_of_val(&own.spots[..]);
        self.bands.iter().map(of).sum()
    }
}

fn too_small(level: Level) -> Unusable {
    Unusable::Small(250.0 * level.cell())
}
