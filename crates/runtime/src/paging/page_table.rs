//! The pages for one run of a kernel, and the rows by which `shared/atlas.wgsl` finds them.
//!
//! Each node has four rows: its cell, margin and first cell; the side of its tiles and their count;
//! the corner and the size of a rectangle of tiles; and the row where that rectangle's entries
//! start. An entry has the page's first row in the atlas, and then 1 if it is there.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::{UVec2, uvec2};
use orogen_base::tiles::{Tile, Tiling};
use orogen_base::values::Row;

use super::Atlas;

const HEADER_ROWS: usize = 4;

/// A page that a kernel needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Miss {
    /// The node's place among those of the kernel that have pages.
    pub(super) node: usize,
    row: u32,
    column: u32,
}

impl Miss {
    pub(super) fn new(node: usize, tile: UVec2) -> Self {
        Self { node, row: tile.y, column: tile.x }
    }

    /// From a sample's `first_miss`.
    pub fn decode(word: u32) -> Option<Self> {
        let node = (word >> 20).checked_sub(1)? as usize;
        Some(Self { node, row: word >> 10 & 0x3FF, column: word & 0x3FF })
    }

    pub(super) fn tile(self) -> UVec2 {
        uvec2(self.column, self.row)
    }
}

pub struct PageSet {
    /// For each node.
    pub(super) tilings: Vec<Tiling>,
    pub(super) pages: BTreeMap<Miss, Arc<Tile>>,
}

impl PageSet {
    pub(super) fn bytes(&self) -> usize {
        self.pages.values().map(|page| page.bytes()).sum()
    }

    /// Puts the pages in `atlas`, and returns the page table. `write` is given the first row and
    /// the rows of each page that is new there.
    pub fn install(&self, atlas: &mut Atlas, write: impl FnMut(usize, &[Row])) -> Vec<Row> {
        atlas.admit(self.pages.values().map(Arc::as_ref), write);
        let mut rows = vec![[0.0; 4]; HEADER_ROWS * self.tilings.len()];
        for (node, tiling) in self.tilings.iter().enumerate() {
            let own = || self.pages.iter().filter(|(miss, _)| miss.node == node);
            let tiles = || own().map(|(miss, _)| miss.tile());
            let corner = tiles().reduce(UVec2::min).unwrap_or_default();
            let size = tiles().reduce(UVec2::max).unwrap_or_default() - corner + 1;
            let first_entry = rows.len();
            rows.resize(first_entry + size.element_product() as usize, [0.0; 4]);
            for (miss, page) in own() {
                let within = miss.tile() - corner;
                rows[first_entry + (within.y * size.x + within.x) as usize] =
                    [atlas.start_of(page) as f32, 1.0, 0.0, 0.0];
            }
            let Tiling { cell, margin, first, side, count } = *tiling;
            rows[HEADER_ROWS * node..][..HEADER_ROWS].copy_from_slice(&[
                [cell, margin, first.x as f32, first.y as f32],
                [side.x as f32, side.y as f32, count.x as f32, count.y as f32],
                [corner.x, corner.y, size.x, size.y].map(|number| number as f32),
                [first_entry as f32, 0.0, 0.0, 0.0],
            ]);
        }
        rows
    }
}
