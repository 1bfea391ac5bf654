//! A preparation that is made a page at a time, as kernels come to read it.

use std::sync::Arc;

use glam::{IVec2, UVec2};
use orogen_base::error::Result;
use orogen_base::polyline::Polyline;
use orogen_base::progress::Progress;
use orogen_base::tiles::{Tile, Tiling};
use orogen_levels::water::Network;
pub use orogen_levels::{Coverage, Fineness};
use orogen_levels::{FINEST, Level};

/// Metres: the cell of the level of eroded land that is nearest to `metres`.
pub fn eroded_cell_near(metres: f64) -> f64 {
    Level::nearest(metres).max(FINEST).cell().into()
}

/// It has levels, each with cells twice as wide as the one before, and each is cut into pages.
pub trait Paged: Send + Sync {
    /// That of the level whose cells are nearest to so many metres wide.
    fn tiling(&self, cell: f64) -> Tiling;

    /// Each holds all that a shader reads for the positions in its tile.
    fn pages(
        &self,
        tiling: &Tiling,
        tiles: &[UVec2],
        progress: &Progress,
    ) -> Result<Vec<Arc<Tile>>>;

    /// Whether a page is at hand, so that asking for it takes no time.
    fn has_page(&self, tiling: &Tiling, tile: UVec2) -> bool;

    /// Memory held, apart from its tiles.
    fn bytes(&self) -> usize;

    /// What its node's output of lines carries.
    fn lines(&self) -> Option<&dyn LineSource> {
        None
    }
}

pub trait LineSource {
    /// Those in the parts of the map that are `wanted`, and perhaps others.
    fn polylines(
        &self,
        fineness: Fineness,
        wanted: Coverage,
        progress: &Progress,
    ) -> Result<Vec<Polyline>>;

    /// If they are streams that a river can follow.
    fn network(&self) -> Option<Arc<dyn Network>> {
        None
    }
}

/// Streams that an input brings.
pub struct GivenStreams {
    pub network: Arc<dyn Network>,
    /// The ground that they were cut into. None if it is the very ground that the node reads.
    pub ground: Option<Box<dyn LastingInput>>,
    /// Whether that ground shows them only in places.
    pub is_masked: bool,
}

/// A rectangle of square cells. Cell (0, 0) has its north-west corner at the origin.
#[derive(Clone, Copy)]
pub struct Cells {
    /// Metres.
    pub cell: f32,
    pub first: IVec2,
    pub size: [usize; 2],
}

/// An input that can still be read once its node's preparation has returned.
pub trait LastingInput: Send + Sync {
    /// At the centre of each cell, north row first, and within the input's range.
    fn read(&self, cells: Cells, progress: &Progress) -> Result<Vec<f32>>;

    /// At positions in metres, from the level whose cells are nearest to `cell` metres.
    fn read_at(&self, positions: &[[f32; 2]], cell: f32, progress: &Progress) -> Result<Vec<f32>>;

    /// Its value, if it is known to be the same everywhere.
    fn constant(&self) -> Option<f32> {
        None
    }
}

/// An input with no wire.
impl LastingInput for f32 {
    fn read(&self, cells: Cells, _: &Progress) -> Result<Vec<f32>> {
        Ok(vec![*self; cells.size[0] * cells.size[1]])
    }

    fn read_at(&self, positions: &[[f32; 2]], _: f32, _: &Progress) -> Result<Vec<f32>> {
        Ok(vec![*self; positions.len()])
    }

    fn constant(&self) -> Option<f32> {
        Some(*self)
    }
}
