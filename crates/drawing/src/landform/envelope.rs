//! The highest of many cones, in time that does not depend on their number.

use glam::{IVec2, Vec2};
use orogen_base::grid::Grid;

use crate::lattice::Lattice;

#[derive(Clone, Copy)]
pub struct Apex {
    pub position: Vec2,
    /// Metres.
    pub height: f32,
}

/// For each sample, the apex that `score`s highest there, and that score. It is given an apex's
/// height and its distance. Each sample tries those of its neighbours, in a sweep down the map and
/// one back up (Danielsson 1980), which is all but exact.
pub struct Envelope {
    pub scores: Grid,
    /// Metres to that apex, and its height.
    pub distances: Grid,
    pub heights: Grid,
}

impl Envelope {
    /// With no apex, every score is far below any land.
    pub fn new(lattice: &Lattice, apexes: &[Apex], score: impl Fn(f32, f32) -> f32) -> Self {
        const NONE: u32 = u32::MAX;
        const FAR: f32 = 1e7;
        let size = lattice.size.to_array().map(|side| side as usize);
        let [scores, distances, heights] = [-FAR, FAR, -FAR].map(|own| Grid::filled(size, own));
        let mut own = Self { scores, distances, heights };
        if apexes.is_empty() {
            return own;
        }
        let mut best = vec![NONE; lattice.samples()];
        let mut offer = |best: &mut [u32], cell: IVec2, number: u32| {
            let index = lattice.index_of(cell);
            if number == NONE || number == best[index] {
                return;
            }
            let Apex { position, height } = apexes[number as usize];
            let distance = position.distance(lattice.position(cell));
            let score = score(height, distance);
            if score > own.scores.values[index] || best[index] == NONE {
                best[index] = number;
                own.scores.values[index] = score;
                own.distances.values[index] = distance;
                own.heights.values[index] = height;
            }
        };
        let last = lattice.size - 1;
        for (apex, number) in apexes.iter().zip(0..) {
            let corner = (apex.position / lattice.cell).floor().as_ivec2();
            for step in [IVec2::ZERO, IVec2::X, IVec2::Y, IVec2::ONE] {
                offer(&mut best, corner.saturating_add(step).clamp(IVec2::ZERO, last), number);
            }
        }
        for way in [1, -1] {
            let ordered = |step: i32, last: i32| if way > 0 { step } else { last - step };
            for y in (0..=last.y).map(|step| ordered(step, last.y)) {
                let mut pass = |x: i32, steps: &[IVec2]| {
                    let cell = IVec2::new(x, y);
                    for step in steps {
                        let other = (cell + way * step).clamp(IVec2::ZERO, last);
                        let number = best[lattice.index_of(other)];
                        offer(&mut best, cell, number);
                    }
                };
                let behind = [IVec2::NEG_X, IVec2::NEG_ONE, IVec2::NEG_Y, IVec2::new(1, -1)];
                (0..=last.x).for_each(|step| pass(ordered(step, last.x), &behind));
                (0..=last.x).rev().for_each(|step| pass(ordered(step, last.x), &[IVec2::X]));
            }
        }
        own
    }
}
