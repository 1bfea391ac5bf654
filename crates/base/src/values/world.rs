//! The ground that a graph covers.

use glam::DVec2;

use crate::digest::Digest;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct World {
    /// Metres from west to east and from north to south.
    pub size: [f64; 2],
    pub seed: u32,
    /// Where the viewport draws the sea. Nodes that follow it take it for their own.
    pub sea_level: Option<f64>,
    /// Metres of `size` that were added on each of [`Self::SIDES`]. Less than 0 is a crop.
    pub margins: [f64; 4],
}

impl Default for World {
    fn default() -> Self {
        Self { size: [8000.0; 2], seed: 0, sea_level: None, margins: [0.0; 4] }
    }
}

impl World {
    pub const SIDES: [&str; 4] = ["west", "north", "east", "south"];

    pub fn is_extended(&self) -> bool {
        self.margins != [0.0; 4]
    }

    /// The map's north-west corner, in the graph's metres.
    pub fn corner(&self) -> DVec2 {
        DVec2::ZERO - DVec2::from_slice(&self.margins)
    }

    /// Its size without the margins: what shapes are centred on, and imports are stretched over.
    pub fn frame(&self) -> [f64; 2] {
        let side = |axis: usize| self.size[axis] - self.margins[axis] - self.margins[axis + 2];
        // The sums must not leave a tail of digits in the file.
        [0, 1].map(
            |axis| if self.is_extended() { (side(axis) * 1e6).round() / 1e6 } else { side(axis) },
        )
    }

    pub fn unextended(&self) -> Self {
        Self { size: self.frame(), margins: [0.0; 4], ..*self }
    }

    /// With these margins in place of its own.
    pub fn with_margins(&self, margins: [f64; 4]) -> Self {
        let size = [0, 1].map(|axis| self.frame()[axis] + margins[axis] + margins[axis + 2]);
        Self { size, margins, ..*self }
    }

    /// Of the ground that it covers.
    pub fn digest(&self) -> Digest {
        Digest::default().with_numbers(self.size.into_iter().chain(self.margins))
    }

    pub fn longer_side(&self) -> f64 {
        self.size[0].max(self.size[1])
    }

    /// Whether a coarse map of it leaves out the finest levels of erosion.
    pub fn has_coarse_levels(&self) -> bool {
        self.longer_side() > crate::limits::ALL_LEVELS_METRES
    }

    /// The vertex grid with `samples` along the longer side and cells as square as can be.
    pub fn grid_size(&self, samples: u32) -> [u32; 2] {
        self.size.map(|side| {
            (f64::from(samples - 1) * side / self.longer_side()).round().max(2.0) as u32 + 1
        })
    }
}
