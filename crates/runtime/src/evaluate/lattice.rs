//! Rows and columns of samples, and where each lies.

use orogen_base::grid::Window;
use orogen_nodes::Cells;

#[derive(Clone, Copy)]
pub struct Lattice {
    /// The column and the row of the first sample.
    pub first: [i32; 2],
    pub size: [usize; 2],
    spread: Spread,
}

#[derive(Clone, Copy)]
enum Spread {
    /// From edge to edge of a world of so many metres.
    OverTheMap { samples: [u32; 2], world: [f32; 2] },
    /// At the centres of cells of so many metres.
    AtCentres(f32),
}

impl Lattice {
    pub fn of_window(window: Window, world: [f32; 2]) -> Self {
        Self {
            first: window.first,
            size: window.size.map(|side| side as usize),
            spread: Spread::OverTheMap { samples: window.map, world },
        }
    }

    pub fn of_cells(cells: Cells) -> Self {
        Self { first: cells.first.into(), size: cells.size, spread: Spread::AtCentres(cells.cell) }
    }

    /// Metres along an axis to a column or a row, counted from the first.
    pub fn position(&self, axis: usize, index: usize) -> f32 {
        let index = (self.first[axis] + index as i32) as f32;
        match self.spread {
            // As in `kernel.wgsl`.
            Spread::OverTheMap { samples, world } => {
                index / (samples[axis] - 1) as f32 * world[axis]
            }
            Spread::AtCentres(cell) => (index + 0.5) * cell,
        }
    }

    /// Metres between samples, along the axis where they are closer.
    pub fn spacing(&self) -> f64 {
        match self.spread {
            Spread::OverTheMap { samples, world } => {
                Window::whole(samples).spacing(world.map(f64::from))
            }
            Spread::AtCentres(cell) => cell.into(),
        }
    }

    /// The columns and the rows from its first sample to that of `part`.
    pub fn offset_of(&self, part: &Self) -> [usize; 2] {
        [0, 1].map(|axis| (part.first[axis] - self.first[axis]) as usize)
    }
}
