//! Choosing the records of one level.
//!
//! Each tries to carry on its neighbours and its parents, then places of like slope at random, and
//! then small moves of the best. All chance is a hash of the record's place in the world, so two
//! tiles mostly agree where they overlap, and an edit changes only the records near it.

use glam::{IVec2, Vec2};
use orogen_base::extremes::{greater, lesser};
use orogen_hydrology::scrambled;

use super::example::{BANDS, Band};
use super::fit::{Demand, Prior, Weights};
use super::record::{Record, Records, SPACING};
use super::traits::Setting;
use crate::plane::Plane;

pub const AROUND: [IVec2; 8] = [
    IVec2::new(-1, 0),
    IVec2::new(1, 0),
    IVec2::new(0, -1),
    IVec2::new(0, 1),
    IVec2::new(-1, -1),
    IVec2::new(1, -1),
    IVec2::new(-1, 1),
    IVec2::new(1, 1),
];
/// The least and the most of the example's cells to one of the land's.
const SCALES: [f32; 2] = [0.9, 1.25];
/// What each neighbour that a record carries on is worth.
const COHERENCE: f32 = 0.32;
/// The same for each parent. A ledge is sharp only if all its bands come from one place.
const LOYALTY: f32 = 0.4;

/// How hard one band is searched.
struct Effort {
    sweeps: u32,
    /// In each sweep.
    random_tries: u32,
    small_moves: u32,
    /// The most that a record dislikes a part of the example by, so that no one part is used all
    /// over.
    whim: f32,
    weights: Weights,
}

const USUAL: Weights =
    Weights { slope: 2.0, band: 1.0, roughness: 0.25, stream: 0.07, floor: 1.0, gain: 0.5 };

/// From the finest band.
const EFFORTS: [Effort; BANDS as usize] = [
    Effort {
        sweeps: 1,
        random_tries: 0,
        small_moves: 6,
        whim: 0.0,
        weights: Weights { floor: 0.4, ..USUAL },
    },
    Effort { sweeps: 2, random_tries: 8, small_moves: 10, whim: 0.0, weights: USUAL },
    Effort {
        sweeps: 2,
        random_tries: 80,
        small_moves: 20,
        whim: 0.2,
        weights: Weights { floor: 3.0, ..USUAL },
    },
    Effort {
        sweeps: 3,
        random_tries: 400,
        small_moves: 30,
        whim: 1.0,
        weights: Weights { floor: 10.0, ..USUAL },
    },
];

fn hash(numbers: impl IntoIterator<Item = i32>) -> u32 {
    numbers.into_iter().fold(0, |all, own| scrambled(all.wrapping_add(0x9E37_79B9) ^ own as u32))
}

fn fraction(bits: u32) -> f32 {
    (bits >> 8) as f32 / (1 << 24) as f32
}

struct Chance(u32);

impl Chance {
    /// From 0 up to 1.
    fn share(&mut self) -> f32 {
        self.0 = self.0.wrapping_add(0x9E37_79B9);
        fraction(scrambled(self.0))
    }

    /// From -1 up to 1.
    fn either_way(&mut self) -> f32 {
        2.0 * self.share() - 1.0
    }

    /// A turn whose half angle has a tangent of up to `most`.
    fn turn(&mut self, most: f32) -> Vec2 {
        let t = most * self.either_way();
        Vec2::new(1.0 - t * t, 2.0 * t) / (1.0 + t * t)
    }
}

/// What a level starts from.
pub enum Start<'a> {
    /// The input's own band.
    Input(&'a Plane),
    Parents(&'a Records),
}

pub struct Search<'a> {
    pub band: &'a Band,
    /// Its place among the bands, from the finest.
    pub number: usize,
    pub setting: &'a Setting,
    pub start: Start<'a>,
    pub seed: u32,
    /// The grain that the land should have, as long as the cost of going against it.
    pub grain: Vec2,
}

impl Search<'_> {
    pub fn run(&self) -> Records {
        let mut records = Records::around(self.setting.form.window);
        let window = records.window;
        for sweep in 0..EFFORTS[self.number].sweeps {
            // No two neighbours have one colour.
            for colour in [IVec2::ZERO, IVec2::ONE, IVec2::X, IVec2::Y] {
                let first = window.start + ((colour - window.start) & 1);
                for y in (first.y..window.end.y).step_by(2) {
                    for at in (first.x..window.end.x).step_by(2).map(|x| IVec2::new(x, y)) {
                        records.all[window.index_of(at)] = self.choose(at, &records, sweep);
                    }
                }
            }
        }
        records
    }

    fn choose(&self, at: IVec2, records: &Records, sweep: u32) -> Record {
        let effort = &EFFORTS[self.number];
        let parent = |step: IVec2| match self.start {
            Start::Parents(own) => own.handed_down((at + step) >> 1, at),
            Start::Input(_) => None,
        };
        let prior = match self.start {
            Start::Input(own) => Prior::Input(own),
            Start::Parents(_) => Prior::Parent(parent(IVec2::ZERO)),
        };
        let demand = Demand::new(at, self.setting, records, prior, self.band, effort.weights);
        let carried =
            AROUND.map(|step| Some(records.get(at + step)?.moved((-step * SPACING).as_vec2())));
        let parents = [IVec2::ZERO, IVec2::X, IVec2::Y, IVec2::ONE].map(parent);
        let taste = hash([self.seed as i32, at.x >> 1, at.y >> 1]);
        let mut best = (f32::MAX, Record::default());
        let consider = |best: &mut (f32, Record), record: Record| {
            let Some(index) = self.band.index_with_room(record.origin) else { return };
            let (mut cost, gain) = demand.misfit(&record, self.band);
            if effort.whim > 0.0 {
                let part = (record.origin / (2 * SPACING) as f32).as_ivec2();
                cost += effort.whim * fraction(hash([taste as i32, part.x, part.y]));
            }
            if cost - 8.0 * COHERENCE - 4.0 * LOYALTY < best.0 {
                cost -= LOYALTY * coherence(&record, &parents);
                cost += self.against_the_grain(&record, index)
                    - COHERENCE * coherence(&record, &carried);
                if cost < best.0 {
                    *best = (cost, Record { gain, ..record });
                }
            }
        };
        let mut tried = [Vec2::NEG_ONE; 13];
        let given = records
            .get(at)
            .copied()
            .into_iter()
            .chain(parents.into_iter().chain(carried).flatten());
        for (count, record) in given.enumerate() {
            // Most carry on one and the same piece.
            if tried[..count].iter().all(|own| own.distance_squared(record.origin) > 0.05) {
                consider(&mut best, record);
            }
            tried[count] = record.origin;
        }
        let mut chance =
            Chance(hash([self.seed as i32, self.number as i32, sweep as i32, at.x, at.y]));
        let tries =
            if best.1.is_chosen() { effort.random_tries } else { effort.random_tries.max(16) };
        if tries > 0 {
            let rank = self.band.spots.partition_point(|own| own.steepness < demand.steepness);
            (0..tries)
                .for_each(|_| consider(&mut best, self.at_random(&demand, rank, &mut chance)));
        }
        for step in 0..effort.small_moves {
            let left = 1.0 - step as f32 / effort.small_moves as f32;
            let size = 0.1 + 0.9 * left * left;
            let shift =
                Vec2::new(chance.either_way(), chance.either_way()) * (0.4 * size * SPACING as f32);
            let Record { origin, turn, .. } = best.1;
            let moved = Record {
                origin: origin + shift,
                turn: turn.rotate(chance.turn(0.15 * size)),
                ..best.1
            };
            consider(&mut best, moved);
        }
        best.1
    }

    /// One that is about as steep as the spot of this `rank`, turned to slope as the land does.
    fn at_random(&self, demand: &Demand, rank: usize, chance: &mut Chance) -> Record {
        /// Of all the spots, to either side of that rank.
        const BREADTH: f32 = 0.3;
        let spots = &self.band.spots;
        let middle = (rank as f32 / spots.len() as f32).clamp(BREADTH, 1.0 - BREADTH);
        let place = (middle + BREADTH * chance.either_way()) * spots.len() as f32;
        let spot = spots[(place as usize).min(spots.len() - 1)];
        let mirror = if chance.share() < 0.5 { -1.0 } else { 1.0 };
        let uphill = demand.slope.normalize_or(Vec2::X);
        // On a crest or in a valley, the mean slope says little of the way that it runs.
        let doubt = 1.0 - lesser(demand.slope.length() / (demand.steepness.sqrt() + 1e-6), 1.0);
        let half = chance.turn(0.04 + 0.75 * doubt * doubt);
        let scale = SCALES[0] + (SCALES[1] - SCALES[0]) * chance.share() * chance.share();
        let turn =
            spot.uphill.rotate(Vec2::new(uphill.x, -mirror * uphill.y)).rotate(half.rotate(half));
        Record { origin: spot.origin, turn: scale * turn, mirror, gain: 1.0 }
    }

    fn against_the_grain(&self, record: &Record, index: usize) -> f32 {
        let (own, twice) = (self.band.grain[index], record.turn.rotate(record.turn));
        let laid = Record { turn: twice / record.turn.length_squared(), ..*record }.laid(own);
        greater(own.length() * self.grain.length() - laid.dot(self.grain), 0.0)
    }
}

/// How many of its neighbours a record carries on, with a near miss counting for part of one.
fn coherence(record: &Record, carried: &[Option<Record>]) -> f32 {
    const SHARPNESS: f32 = 2.4;
    let is_turned_alike =
        |own: &&Record| own.mirror == record.mirror && own.turn.dot(record.turn) > 0.6;
    let alike = carried.iter().flatten().filter(is_turned_alike);
    alike.map(|own| 1.0 / (1.0 + SHARPNESS * own.origin.distance_squared(record.origin))).sum()
}
