//! An input that pages are made from, long after its plan has gone.

use orogen_base::error::{Diagnostic, Result};
use orogen_base::grid;
use orogen_base::progress::Progress;
use orogen_nodes::{Cells, LastingInput};

use super::{EvaluationError, Lattice, Sampler};
use crate::cpu::CpuSampler;

pub struct WiredInput {
    pub sampler: CpuSampler,
    /// That of the input.
    pub range: (f64, f64),
    /// Points at the node that gives it.
    pub site: Diagnostic,
}

impl WiredInput {
    /// Within the input's range. `position` says where each value is from.
    fn checked(
        &self,
        mut values: Vec<f32>,
        position: impl Fn(usize) -> [f32; 2],
    ) -> Result<Vec<f32>> {
        if let Some(index) = grid::first_not_finite(&values) {
            let [x, y] = position(index).map(f64::from);
            let message = format!("{}{}", self.site.message, EvaluationError::NotFinite { x, y });
            return Err(self.site.clone().with_message(message).into());
        }
        let (least, most) = self.range;
        values.iter_mut().for_each(|value| *value = value.clamp(least as f32, most as f32));
        Ok(values)
    }
}

impl LastingInput for WiredInput {
    fn read(&self, cells: Cells, progress: &Progress) -> Result<Vec<f32>> {
        let lattice = Lattice::of_cells(cells);
        let [width, height] = cells.size;
        let mut values = vec![0.0; width * height];
        self.sampler.fill_lattice(&mut values, lattice, progress)?;
        self.checked(values, |index| {
            [lattice.position(0, index % width), lattice.position(1, index / width)]
        })
    }

    fn read_at(&self, positions: &[[f32; 2]], cell: f32, progress: &Progress) -> Result<Vec<f32>> {
        let values = self.sampler.read_on_level(positions, cell.into(), progress)?;
        self.checked(values, |index| positions[index])
    }
}
