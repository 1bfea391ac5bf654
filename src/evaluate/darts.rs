//! The places that a Scatter tries: at random, and no two closer than the spacing. They are part of the file format.
//!
//! Each cell, a spacing wide, has a few throws at a place. Cells take turns by the parity of their row and column, so those of
//! one turn cannot touch, and a result depends only on the cells within a fixed distance (Wei 2008). All is whole numbers.

use glam::{DVec2, IVec2};

const THROWS: u32 = 3;
/// Each of the four turns of a throw reaches one cell further.
const HALO: i32 = 4 * THROWS as i32;
/// Steps across a cell.
const STEPS: i32 = 1 << 12;

pub struct Dart {
    /// In spacings.
    pub place: DVec2,
    key: u32,
}

impl Dart {
    /// Its own random numbers, from 0 up to 1.
    pub fn lot(&self, number: u32) -> f32 {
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
pub fn darts(first: IVec2, last: IVec2, seed: u32) -> Vec<Dart> {
    let (corner, size) = (first - HALO, last - first + 1 + 2 * HALO);
    let key = |cell: IVec2| mixed(mixed(seed, cell.x as u32), cell.y as u32);
    let index = |at: IVec2| (at.y * size.x + at.x) as usize;
    let mut taken: Vec<Option<IVec2>> = vec![None; (size.x * size.y) as usize];
    let around = [[-1, -1], [0, -1], [1, -1], [-1, 0], [1, 0], [-1, 1], [0, 1], [1, 1]].map(IVec2::from);
    // Each throw starts with another turn, so that no parity is favoured.
    for (throw, turn) in (0..THROWS).flat_map(|throw| (0..4).map(move |turn| (throw, (turn + 3 * throw as i32) % 4))) {
        let start = 1 + (IVec2::new(turn, turn / 2) - corner - 1).rem_euclid(IVec2::splat(2));
        for y in (start.y..size.y - 1).step_by(2) {
            for at in (start.x..size.x - 1).step_by(2).map(|x| IVec2::new(x, y)) {
                let hash = mixed(key(corner + at), throw);
                let offset = IVec2::new((hash >> 20) as i32, (hash >> 8) as i32 % STEPS);
                let is_too_near = |step: &IVec2| {
                    taken[index(at + step)]
                        .is_some_and(|other| (other + step * STEPS - offset).length_squared() <= STEPS * STEPS)
                };
                if taken[index(at)].is_none() && !around.iter().any(is_too_near) {
                    taken[index(at)] = Some(offset);
                }
            }
        }
    }
    let cells = (first.y..=last.y).flat_map(|y| (first.x..=last.x).map(move |x| IVec2::new(x, y)));
    let dart = |cell: IVec2| {
        Some(Dart {
            place: cell.as_dvec2() + taken[index(cell - corner)]?.as_dvec2() / f64::from(STEPS),
            key: key(cell),
        })
    };
    cells.filter_map(dart).collect()
}
