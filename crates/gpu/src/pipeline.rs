//! A compiled compute shader, run in submissions short enough to keep the desktop alive.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use orogen_base::error::Result;
use orogen_base::progress::Progress;
use orogen_graph::compile::Kernel;
use orogen_graph::plan::Work;

use super::Gpu;
use super::pace::Pace;

pub struct Pipeline {
    pub compiled: wgpu::ComputePipeline,
    pace: Mutex<Pace>,
}

impl Pipeline {
    pub fn new(compiled: wgpu::ComputePipeline) -> Self {
        Self { compiled, pace: Mutex::default() }
    }

    pub(super) fn pace(&self) -> MutexGuard<'_, Pace> {
        self.pace.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Covers an image with workgroups of [`Kernel::WORKGROUP`], a few rows at a time. `cost` is
    /// per texel.
    pub fn run_in_strips(
        &self,
        gpu: &Gpu,
        bindings: &wgpu::BindGroup,
        [width, height]: [u32; 2],
        cost: u64,
        set_first_row: impl Fn(u32),
        progress: &Progress,
    ) -> Result<()> {
        let [group_width, group_height] = Kernel::WORKGROUP;
        let strip_cost = Work::even(cost).times(u64::from(width * group_height));
        let mut row = 0;
        while row < height {
            progress.check()?;
            let strips = self
                .pace()
                .batch(strip_cost, gpu.has_watchdog())
                .min((height - row).div_ceil(group_height).into());
            set_first_row(row);
            self.run_timed(
                gpu,
                bindings,
                [width.div_ceil(group_width), strips as u32],
                strip_cost.times(strips),
            )?;
            row += strips as u32 * group_height;
        }
        Ok(())
    }

    /// Runs one submission to its end, and learns from its time.
    pub(super) fn run_timed(
        &self,
        gpu: &Gpu,
        bindings: &wgpu::BindGroup,
        groups: [u32; 2],
        work: Work,
    ) -> Result<()> {
        let started = Instant::now();
        gpu.dispatch(&self.compiled, bindings, groups)?;
        self.pace().learn(work, started.elapsed());
        Ok(())
    }
}
