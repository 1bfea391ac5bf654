//! How well one piece of the example fits one place.

use std::sync::LazyLock;

use glam::{IVec2, Vec2, Vec4, Vec4Swizzles};

use super::example::Band;
use super::laying::sum;
use super::record::{Record, Records, SPACING};
use super::traits::{Setting, gradient};
use crate::plane::Plane;

const TAPS: usize = 32;
/// Cells from a record to its furthest tap.
const RADIUS: f32 = 6.2;
/// What a record starts from counts for this much of what it must continue, where a neighbour
/// counts for up to 1.
const PRIOR: f32 = 0.8;
/// The least and the most that a piece's heights are multiplied by.
const GAINS: [f32; 2] = [0.7, 1.25];

/// What each sort of misfit costs. That of the form about its mean slope is 1.
#[derive(Clone, Copy)]
pub struct Weights {
    pub slope: f32,
    pub band: f32,
    pub roughness: f32,
    pub stream: f32,
    pub floor: f32,
    pub gain: f32,
}

struct Pattern {
    /// From a record's point to the centre of each tap's cell, four taps at a time.
    east: [Vec4; TAPS / 4],
    south: [Vec4; TAPS / 4],
    offsets: [Vec2; TAPS],
    /// They add up to 1.
    weights: [f32; TAPS],
    /// Each neighbour, with the taps that it reaches and its weight at each.
    neighbours: Vec<(IVec2, Vec<(usize, f32)>)>,
}

/// The taps lie as the seeds of a sunflower do.
static PATTERN: LazyLock<Pattern> = LazyLock::new(|| {
    const GOLDEN_TURN: Vec2 = Vec2::new(-0.737_368_9, 0.675_490_3);
    let share = |tap: usize| (tap as f32 + 0.5) / TAPS as f32;
    let mut way = Vec2::X;
    let offsets: [Vec2; TAPS] = std::array::from_fn(|tap| {
        way = way.rotate(GOLDEN_TURN);
        (way * RADIUS * share(tap).sqrt()).floor() + 0.5
    });
    let weights: [f32; TAPS] = std::array::from_fn(|tap| 1.0 / (1.0 + 3.0 * share(tap)));
    let reached = |step: IVec2| {
        let nearness =
            |own: &Vec2| 1.0 - own.distance_squared((step * SPACING).as_vec2()) / (RADIUS * RADIUS);
        let taps = offsets.iter().map(nearness).enumerate().filter(|(_, own)| *own > 0.2);
        (step, taps.map(|(tap, own)| (tap, own * own)).collect())
    };
    let lanes = |axis: usize| {
        std::array::from_fn(|first| {
            Vec4::from([0, 1, 2, 3].map(|own| offsets[4 * first + own][axis]))
        })
    };
    Pattern {
        east: lanes(0),
        south: lanes(1),
        offsets,
        weights: weights.map(|own| own / weights.iter().sum::<f32>()),
        neighbours: super::search::AROUND.map(reached).into(),
    }
});

/// What a record's relief should be like before any neighbour is heard.
#[derive(Clone, Copy)]
pub enum Prior<'a> {
    /// The input's own, on the coarsest level.
    Input(&'a Plane),
    Parent(Option<Record>),
}

#[derive(Clone, Copy, Default)]
struct Tap {
    /// The gradients of the form and of the band, each times its weight.
    wanted: Vec4,
    weights: Vec4,
    others: Vec4,
    other_weights: Vec4,
}

/// What the land and the neighbouring records ask of one record.
pub struct Demand {
    taps: [Tap; TAPS],
    weights: Weights,
    /// The form's mean gradient, and the mean square of that and of the band's.
    pub slope: Vec2,
    pub steepness: f32,
    ruggedness: f32,
}

impl Demand {
    pub fn new(
        at: IVec2,
        setting: &Setting,
        records: &Records,
        prior: Prior,
        band: &Band,
        weights: Weights,
    ) -> Self {
        let pattern = &*PATTERN;
        let (width, last) = (band.relief.window.width(), band.traits.len() - 1);
        // The band's gradient, the roughness, and 1.
        let said_by = |record: &Record, tap: usize| {
            let cell = record.place(pattern.offsets[tap]).as_uvec2();
            let [slopes, others] =
                band.traits[(cell.y as usize * width + cell.x as usize).min(last)];
            (record.gain * record.laid(slopes.zw())).extend(others.x).extend(1.0)
        };
        let mut said = [Vec4::ZERO; TAPS];
        for (step, taps) in &pattern.neighbours {
            let Some(neighbour) = records.get(at + step) else { continue };
            let own = neighbour.moved((-step * SPACING).as_vec2());
            taps.iter().for_each(|(tap, weight)| said[*tap] += weight * said_by(&own, *tap));
        }
        let mut demand = Self {
            taps: [Tap::default(); TAPS],
            weights,
            slope: Vec2::ZERO,
            steepness: 0.0,
            ruggedness: 0.0,
        };
        let heard = |tap: usize| pattern.weights[tap] * (said[tap].w + PRIOR);
        let all_heard: f32 = (0..TAPS).map(heard).sum();
        for (tap, result) in demand.taps.iter_mut().enumerate() {
            let cell = at * SPACING + (pattern.offsets[tap] - 0.5).as_ivec2();
            let [form, mut others] = setting.traits(cell);
            let all = said[tap]
                + PRIOR
                    * match prior {
                        Prior::Input(own) => gradient(own, cell).extend(0.0).extend(0.0),
                        Prior::Parent(own) => own.map_or(Vec4::ZERO, |own| said_by(&own, tap)),
                    };
            let (relief, own, of_band) =
                (all.xy() / (said[tap].w + PRIOR), pattern.weights[tap], heard(tap) / all_heard);
            others.x = all.z / (all.w + 1e-6);
            let sure = all.w / (all.w + 0.2);
            *result = Tap {
                wanted: Vec4::from((own * form.xy(), of_band * relief)),
                weights: Vec4::new(own, own, of_band, of_band),
                others,
                other_weights: Vec4::new(
                    of_band * sure * weights.roughness,
                    own * weights.stream,
                    own * weights.floor,
                    0.0,
                ),
            };
            demand.slope += own * form.xy();
            demand.steepness += own * form.xy().length_squared();
            demand.ruggedness += of_band * relief.length_squared();
        }
        demand
    }

    /// With the gain that suits it. The record must have room.
    pub fn misfit(&self, record: &Record, band: &Band) -> (f32, f32) {
        let pattern = &*PATTERN;
        let Record { origin, turn, mirror, .. } = *record;
        let width = band.relief.window.width() as i32;
        // Sums of products, from which those for any turn follow.
        let [mut along, mut across, mut squares, mut mean, mut others] = [Vec4::ZERO; 5];
        for ((east, south), taps) in
            pattern.east.iter().zip(&pattern.south).zip(self.taps.chunks_exact(4))
        {
            let south = mirror * south;
            let x = (origin.x + turn.x * east - turn.y * south).as_ivec4();
            let y = (origin.y + turn.y * east + turn.x * south).as_ivec4();
            for (index, tap) in (y * width + x).to_array().into_iter().zip(taps) {
                let [slopes, own] = band.traits[index as usize];
                let (weighed, gap) = (slopes * tap.weights, own - tap.others);
                along += slopes * tap.wanted;
                across += slopes.yxwz() * tap.wanted;
                squares += slopes * weighed;
                mean += weighed;
                others += gap * gap * tap.other_weights;
            }
        }
        let agreement = |along: Vec2, across: Vec2| {
            turn.x * (along.x + mirror * along.y) + turn.y * (across.x - mirror * across.y)
        };
        let [steepness, ruggedness] =
            [squares.xy(), squares.zw()].map(|own| turn.length_squared() * (own.x + own.y));
        let slope = record.laid(mean.xy());
        let [tilt, wanted_tilt] = [slope, self.slope].map(Vec2::length_squared);
        // It is the bends that should be as strong, more than the slope that they lie on.
        let ratio = (self.steepness - 0.7 * wanted_tilt + 1e-3) / (steepness - 0.7 * tilt + 1e-3);
        let root = ratio.sqrt().sqrt();
        let gain = (root * root.sqrt()).clamp(GAINS[0], GAINS[1]);
        // The square of a difference over the sum of the squares, with a floor under which all is
        // alike.
        let unlike = |own: f32, wanted: f32, shared: f32, floor: f32| {
            let both = gain * gain * own + wanted;
            (both - 2.0 * gain * shared) / (both + floor)
        };
        let shared_tilt = slope.dot(self.slope);
        let bends = agreement(along.xy(), across.xy()) - shared_tilt;
        let Weights { slope: of_slope, band: of_band, gain: of_gain, .. } = self.weights;
        let misfit = unlike(steepness - tilt, self.steepness - wanted_tilt, bends, 1e-3)
            + of_slope * (gain * slope).distance_squared(self.slope)
                / (gain * gain * steepness + self.steepness + 2e-3)
            + of_band
                * unlike(ruggedness, self.ruggedness, agreement(along.zw(), across.zw()), 3e-4)
            + of_gain * (gain - 1.0) * (gain - 1.0) / gain
            + sum(others);
        (misfit, gain)
    }
}
