//! Which pages a back end's atlas holds, and where.

use std::collections::HashMap;

use orogen_base::digest::Digest;
use orogen_base::tiles::Tile;
use orogen_base::values::Row;

/// What every adapter can bind as one storage buffer. A row's number is exact in an `f32`, too.
pub const ATLAS_BYTES: usize = 128 << 20;

/// Pages are laid end to end. When the next ones do not fit, it starts over.
#[derive(Default)]
pub struct Atlas {
    starts: HashMap<Digest, usize>,
    rows_used: usize,
}

impl Atlas {
    /// Calls `write` with the first row and the rows of each page that is not there yet. Together
    /// the pages must be within [`ATLAS_BYTES`].
    pub(super) fn admit<'a>(
        &mut self,
        pages: impl Iterator<Item = &'a Tile> + Clone,
        mut write: impl FnMut(usize, &[Row]),
    ) {
        let absent = pages.clone().filter(|page| !self.starts.contains_key(&page.key));
        if self.rows_used * size_of::<Row>() + absent.map(Tile::bytes).sum::<usize>() > ATLAS_BYTES
        {
            *self = Self::default();
        }
        for page in pages {
            self.starts.entry(page.key).or_insert_with(|| {
                let start = self.rows_used;
                write(start, page.rows());
                self.rows_used += page.rows().len();
                start
            });
        }
    }

    /// The first row of a page that has been admitted.
    pub(super) fn start_of(&self, page: &Tile) -> usize {
        self.starts[&page.key]
    }
}
