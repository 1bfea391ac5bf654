//! The ground that a graph covers.

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct World {
    /// Metres from west to east and from north to south.
    pub size: [f64; 2],
    pub seed: u32,
    /// Where the viewport draws the sea. Nodes that follow it take it for their own.
    pub sea_level: Option<f64>,
}

impl Default for World {
    fn default() -> Self {
        Self { size: [8000.0; 2], seed: 0, sea_level: None }
    }
}

impl World {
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
