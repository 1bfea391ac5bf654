//! The places that a Scatter tries: at random, and no two closer than the spacing. They are part of
//! the file format.
//!
//! Each cell, a spacing wide, has a few throws at a place. Of two that are thrown too close at
//! once, the one with the greater hash stays, so a result depends only on the cells within a fixed
//! distance. All is whole numbers.

use glam::{DVec2, IVec2};

const THROWS: u32 = 7;
/// A throw depends on those next to it, and those on the places next to them.
const HALO: i32 = 2 * THROWS as i32;
/// Steps across a cell.
const STEPS: i32 = 1 << 12;

pub struct Candidate {
    /// In spacings.
    pub position: DVec2,
    key: u32,
}

impl Candidate {
    /// Its own random numbers, from 0 up to 1.
    pub fn random(&self, number: u32) -> f32 {
        (mixed(self.key, THROWS + number) >> 8) as f32 / 16_777_216.0
    }
}

fn mixed(key: u32, number: u32) -> u32 {
    let mut v = key.wrapping_add(number.wrapping_add(1).wrapping_mul(0x9E37_79B9));
    v = (v ^ (v >> 16)).wrapping_mul(0x7FEB_352D);
    v = (v ^ (v >> 15)).wrapping_mul(0x846C_A68B);
    v ^ (v >> 16)
}

/// Those in the cells from `first` to `last`, row by row.
pub fn candidates(first: IVec2, last: IVec2, seed: u32) -> Vec<Candidate> {
    let corner = first - HALO;
    let size = last - first + 1 + 2 * HALO;
    let key = |cell: IVec2| mixed(mixed(seed, cell.x as u32), cell.y as u32);
    let index = |at: IVec2| (at.y * size.x + at.x) as usize;
    let mut taken: Vec<Option<IVec2>> = vec![None; (size.x * size.y) as usize];
    let around =
        [[-1, -1], [0, -1], [1, -1], [-1, 0], [1, 0], [-1, 1], [0, 1], [1, 1]].map(IVec2::from);
    let inner: Vec<_> =
        (1..size.y - 1).flat_map(|y| (1..size.x - 1).map(move |x| IVec2::new(x, y))).collect();
    let are_close = |own: IVec2, step: IVec2, other: IVec2| {
        (other + step * STEPS - own).length_squared() <= STEPS * STEPS
    };
    for throw in 0..THROWS {
        let mut thrown: Vec<Option<(u32, IVec2)>> = vec![None; taken.len()];
        for at in inner.iter().copied().filter(|at| taken[index(*at)].is_none()) {
            let hash = mixed(key(corner + at), throw);
            let offset = IVec2::new((hash >> 12) as i32 % STEPS, (hash % STEPS as u32) as i32);
            let is_crowded = around.iter().any(|step| {
                taken[index(at + step)].is_some_and(|other| are_close(offset, *step, other))
            });
            thrown[index(at)] = (!is_crowded).then_some((hash, offset));
        }
        for (at, (hash, offset)) in inner.iter().filter_map(|at| Some((*at, thrown[index(*at)]?))) {
            let is_beaten = |step: &IVec2| {
                thrown[index(at + step)]
                    .is_some_and(|(rival, other)| rival >= hash && are_close(offset, *step, other))
            };
            taken[index(at)] = (!around.iter().any(is_beaten)).then_some(offset);
        }
    }
    let cells = (first.y..=last.y).flat_map(|y| (first.x..=last.x).map(move |x| IVec2::new(x, y)));
    let candidate = |cell: IVec2| {
        Some(Candidate {
            position: cell.as_dvec2() + taken[index(cell - corner)]?.as_dvec2() / f64::from(STEPS),
            key: key(cell),
        })
    };
    cells.filter_map(candidate).collect()
}
