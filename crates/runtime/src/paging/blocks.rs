//! The sets of samples that run together: a rectangle of a lattice, or scattered positions.

use std::collections::BTreeSet;

use glam::{DVec2, UVec2, Vec2, uvec2};
use orogen_base::tiles::Tiling;

use crate::evaluate::Lattice;

pub trait Block: Sized {
    /// The tiles that its own positions lie in, or None if there are more than `most`.
    fn tiles(&self, tiling: &Tiling, most: usize) -> Option<Vec<UVec2>>;

    /// None for a single sample.
    fn halves(&self) -> Option<[Self; 2]>;

    fn samples(&self) -> usize;

    /// A few of its positions, from all over it.
    fn scouts(&self) -> Vec<[f32; 2]>;
}

/// Positions along each side of a block that look for the pages which it will need.
const SCOUTS_ALONG: usize = 17;

impl Block for Lattice {
    fn tiles(&self, tiling: &Tiling, most: usize) -> Option<Vec<UVec2>> {
        let [first, last] = [[0, 0], self.size.map(|side| side - 1)].map(|index| {
            tiling.tile_at([0, 1].map(|axis| self.position(axis, index[axis]).into()))
        });
        let count = (last - first + 1).element_product() as usize;
        let row = move |y| (first.x..=last.x).map(move |x| uvec2(x, y));
        (count <= most).then(|| (first.y..=last.y).flat_map(row).collect())
    }

    fn halves(&self) -> Option<[Self; 2]> {
        let axis = usize::from(self.size[1] > self.size[0]);
        let [mut before, mut after] = [*self; 2];
        before.size[axis] /= 2;
        after.size[axis] -= before.size[axis];
        after.first[axis] += before.size[axis] as i32;
        (before.size[axis] > 0).then_some([before, after])
    }

    fn samples(&self) -> usize {
        self.size[0] * self.size[1]
    }

    fn scouts(&self) -> Vec<[f32; 2]> {
        let along = |axis: usize, step: usize| {
            self.position(axis, step * (self.size[axis] - 1) / (SCOUTS_ALONG - 1))
        };
        let row = |y| (0..SCOUTS_ALONG).map(move |x| [along(0, x), along(1, y)]);
        (0..SCOUTS_ALONG).flat_map(row).collect()
    }
}

/// Some of a list of positions.
pub struct Scattered {
    /// Metres.
    pub positions: Vec<[f32; 2]>,
    /// The place of each in the list.
    places: Vec<usize>,
}

impl Scattered {
    pub(super) fn all(positions: &[[f32; 2]]) -> Self {
        Self { positions: positions.to_vec(), places: (0..positions.len()).collect() }
    }

    /// Copies its own results into those of the whole list. Both have a channel at a time.
    pub fn store(&self, own: &[f32], whole: &mut [f32]) {
        let channels = own.len() / self.places.len();
        let count = whole.len() / channels;
        for (own, whole) in own.chunks(self.places.len()).zip(whole.chunks_mut(count)) {
            self.places.iter().zip(own).for_each(|(place, value)| whole[*place] = *value);
        }
    }
}

impl Block for Scattered {
    fn tiles(&self, tiling: &Tiling, most: usize) -> Option<Vec<UVec2>> {
        let mut tiles = BTreeSet::new();
        for position in &self.positions {
            tiles.insert(tiling.tile_at(position.map(f64::from)).to_array());
            if tiles.len() > most {
                return None;
            }
        }
        Some(tiles.into_iter().map(UVec2::from).collect())
    }

    fn halves(&self) -> Option<[Self; 2]> {
        let positions = || self.positions.iter().map(|position| Vec2::from(*position).as_dvec2());
        let extent = positions().reduce(DVec2::max)? - positions().reduce(DVec2::min)?;
        let axis = usize::from(extent.y > extent.x);
        let mut pairs: Vec<_> =
            self.positions.iter().copied().zip(self.places.iter().copied()).collect();
        let middle = pairs.len() / 2;
        pairs.select_nth_unstable_by(middle, |a, b| a.0[axis].total_cmp(&b.0[axis]));
        let half = |pairs: &[([f32; 2], usize)]| {
            let (positions, places) = pairs.iter().copied().unzip();
            Self { positions, places }
        };
        (middle > 0).then(|| [half(&pairs[..middle]), half(&pairs[middle..])])
    }

    fn samples(&self) -> usize {
        self.positions.len()
    }

    fn scouts(&self) -> Vec<[f32; 2]> {
        let stride = self.positions.len().div_ceil(SCOUTS_ALONG * SCOUTS_ALONG);
        self.positions.iter().copied().step_by(stride).collect()
    }
}
