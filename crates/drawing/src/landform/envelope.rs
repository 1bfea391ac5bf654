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

/// The best apex that a sample has been offered.
#[derive(Clone, Copy)]
struct Choice {
    number: u32,
    score: f32,
}

const NONE: u32 = u32::MAX;

impl Envelope {
    /// With no apex, every score is far below any land.
    pub fn new(lattice: &Lattice, apexes: &[Apex], score: impl Fn(f32, f32) -> f32) -> Self {
        const FAR: f32 = 1e7;
        let size = lattice.size.to_array().map(|side| side as usize);
        let [scores, distances, heights] = [-FAR, FAR, -FAR].map(|own| Grid::filled(size, own));
        let mut own = Self { scores, distances, heights };
        if apexes.is_empty() {
            return own;
        }
        let mut best = vec![Choice { number: NONE, score: f32::MIN }; lattice.samples()];
        let offer = |known: &mut Choice, position: Vec2, number: u32| {
            if let Some(apex) = apexes.get(number as usize).filter(|_| number != known.number) {
                let score = score(apex.height, apex.position.distance(position));
                if score > known.score {
                    *known = Choice { number, score };
                }
            }
        };
        let last = lattice.size - 1;
        for (apex, number) in apexes.iter().zip(0..) {
            let corner = (apex.position / lattice.cell).floor().as_ivec2();
            for step in [IVec2::ZERO, IVec2::X, IVec2::Y, IVec2::ONE] {
                let cell = corner.saturating_add(step).clamp(IVec2::ZERO, last);
                offer(&mut best[lattice.index_of(cell)], lattice.position(cell), number);
            }
        }
        let [width, height] = size;
        // The numbers of the row before, with room for a neighbour at each end.
        let mut behind = vec![NONE; width + 2];
        for y in (0..height).chain((0..height).rev()) {
            let row = &mut best[y * width..][..width];
            let position = |x: usize| lattice.position(IVec2::new(x as i32, y as i32));
            let mut beside = NONE;
            for (x, (known, [a, b, c])) in row.iter_mut().zip(behind.array_windows()).enumerate() {
                let mut tried = NONE;
                for number in [beside, *a, *b, *c] {
                    if std::mem::replace(&mut tried, number) != number {
                        offer(known, position(x), number);
                    }
                }
                beside = known.number;
            }
            for (x, known) in row.iter_mut().enumerate().rev() {
                offer(known, position(x), beside);
                beside = known.number;
                behind[x + 1] = beside;
            }
        }
        for (index, Choice { number, score }) in best.into_iter().enumerate() {
            let Some(apex) = apexes.get(number as usize) else { continue };
            own.scores.values[index] = score;
            own.distances.values[index] = apex.position.distance(lattice.position_of(index));
            own.heights.values[index] = apex.height;
        }
        own
    }
}
