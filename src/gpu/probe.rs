//! A program that is evaluated at any positions, rather than at a map's samples.

use wgpu::BufferUsages;

use super::{Program, Window};
use crate::compile::{Kernel, Row};
use crate::error::Result;
use crate::progress::Progress;

const BATCH_POSITIONS: usize = 1 << 19;

pub struct Probe(pub(super) Program);

impl Probe {
    /// The first channel at each position, in metres.
    pub fn read(&self, positions: &[[f32; 2]], progress: &Progress) -> Result<Vec<f32>> {
        let (program, gpu) = (&self.0, &self.0.gpu);
        let mut values = Vec::with_capacity(positions.len());
        for batch in positions.chunks(BATCH_POSITIONS) {
            let width = Kernel::WORKGROUP[0];
            let window = Window { map: [2, 2], first: [0, 0], size: [width, (batch.len() as u32).div_ceil(width)] };
            let listed = window.samples() * program.channels;
            let output = gpu.buffer((listed + 2 * window.samples()) * size_of::<f32>(), BufferUsages::STORAGE);
            gpu.queue.write_buffer(&output, (listed * size_of::<f32>()) as u64, bytemuck::cast_slice(batch));
            program.fill(&output, window, progress)?;
            values.extend(gpu.read::<f32>(&output, batch.len())?);
        }
        Ok(values)
    }

    pub fn write_table(&self, first_row: usize, rows: &[Row]) {
        self.0.gpu.queue.write_buffer(&self.0.table, (first_row * size_of::<Row>()) as u64, bytemuck::cast_slice(rows));
    }
}
