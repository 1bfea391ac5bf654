//! A kernel with its values, its table and its grids, compiled into a routine for each way that it
//! is read.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError, RwLock};

use orogen_base::digest::Digest;
use orogen_base::error::{Diagnostic, Error, Result};
use orogen_base::grid::Window;
use orogen_base::progress::Progress;
use orogen_base::values::Row;
use orogen_graph::compile::Kernel;
use orogen_graph::plan::{REPEATED_WORK, StepId};
use orogen_simd::{Binding, Dataflow, Routine, Uniformity, Value};
use rayon::prelude::*;

use super::CpuBackend;
use super::backend::PaddedGrid;
use super::blocks::Tiler;
use crate::evaluate::{KernelData, Sampler, Task};

/// Positions that are worth a thread's while.
const BATCH_POSITIONS: usize = 256;

#[derive(Clone, Copy)]
enum Layout {
    Window,
    Positions,
}

pub struct CpuSampler {
    backend: CpuBackend,
    module: Arc<naga::Module>,
    /// Of all that is compiled into its routines.
    digest: Digest,
    world: [f32; 2],
    channels: usize,
    values: Vec<u32>,
    table: RwLock<LiveTable>,
    table_starts: HashMap<StepId, usize>,
    grids: Vec<Arc<PaddedGrid>>,
    /// For each layout.
    routines: Mutex<[Option<Arc<Routine>>; 2]>,
    /// Points at the node that takes the most work.
    heaviest: Option<Diagnostic>,
}

struct LiveTable {
    rows: Vec<Row>,
    /// Until a row is replaced, the routines may hold some as constants.
    is_fixed: bool,
}

impl CpuSampler {
    pub(super) fn new(backend: CpuBackend, task: &Task) -> Result<Self> {
        let plan = task.plan;
        let kernel = Kernel::new(task.plan, &task.fields, &task.schedule)?;
        let KernelData { values, table, table_starts } = task.data(&kernel);
        let grids = kernel
            .grids
            .iter()
            .map(|id| backend.grid(&plan[*id], &task.prepared[id]))
            .collect::<Result<Vec<_>>>()?;
        let digest =
            kernel.digest().with(bytemuck::cast_slice(&values)).with(bytemuck::cast_slice(&table));
        Ok(Self {
            module: backend.module(kernel.digest(), || kernel.wgsl())?,
            digest: grids
                .iter()
                .fold(digest, |digest, grid| digest.with(bytemuck::cast_slice(&grid.size))),
            world: plan.world.size.map(|side| side as f32),
            channels: kernel.channels,
            values,
            table: RwLock::new(LiveTable { rows: table, is_fixed: true }),
            table_starts,
            grids,
            routines: Mutex::default(),
            heaviest: task
                .heaviest()
                .and_then(|step| step.error("").diagnostics().first().cloned()),
            backend,
        })
    }

    /// As [`Sampler::read`], into `values`.
    pub fn fill(&self, values: &mut [f32], window: Window, progress: &Progress) -> Result<()> {
        // As in `kernel.wgsl`.
        let position = |axis: usize, index: usize| {
            ((window.first[axis] + index as i32) as f32 / (window.map[axis] - 1) as f32
                * self.world[axis])
                .to_bits()
        };
        self.with_routine(Layout::Window, |routine, sources| {
            let tiler = Tiler {
                routine,
                sources,
                size: window.size.map(|side| side as usize),
                position: &position,
                more: &[],
                planes: values,
            };
            tiler.fill(
                |runner, channel, values| {
                    values.copy_from_slice(&runner.result(channel)[..values.len()])
                },
                progress,
            )
        })
    }

    fn with_routine(
        &self,
        layout: Layout,
        run: impl FnOnce(&Routine, &[&[f32]]) -> Result<()>,
    ) -> Result<()> {
        let table = self.table.read().unwrap_or_else(PoisonError::into_inner);
        let routine = match &mut self.routines.lock().unwrap_or_else(PoisonError::into_inner)
            [layout as usize]
        {
            Some(routine) => routine.clone(),
            empty => empty.insert(self.compile(layout, &table)?).clone(),
        };
        let grids = self.grids.iter().map(|grid| &grid.numbers[..]);
        run(&routine, &std::iter::once(table.rows.as_flattened()).chain(grids).collect::<Vec<_>>())
    }

    fn compile(&self, layout: Layout, table: &LiveTable) -> Result<Arc<Routine>> {
        let define =
            |flow: &mut Dataflow| {
                let uniformities = match layout {
                    Layout::Window => [Uniformity::Columns, Uniformity::Rows],
                    Layout::Positions => [Uniformity::Samples; 2],
                };
                // As `kernel.wgsl` numbers them.
                let mut bindings = vec![
                    Binding::Unused,
                    Binding::Numbers(self.values.iter().copied().map(Value::Known).collect()),
                    Binding::Rows { source: 0, fixed: table.is_fixed.then_some(&table.rows) },
                    Binding::Unused,
                ];
                bindings.extend(self.grids.iter().zip(1..).map(|(grid, source)| {
                    Binding::Texture { source, size: grid.size, channels: 1 }
                }));
                let position = uniformities.map(|uniformity| flow.input(uniformity));
                orogen_simd::lower(flow, &self.module, Kernel::FUNCTION, &position, &bindings)
            };
        let blame = |cause| match &self.heaviest {
            Some(node) => node
                .clone()
                .with_message(format!("{}{cause}. {REPEATED_WORK}", node.message))
                .into(),
            None => Error::from(cause),
        };
        self.backend.routine(
            self.digest.with(&[layout as u8, table.is_fixed.into()]),
            define,
            blame,
        )
    }
}

impl Sampler for CpuSampler {
    fn read(&self, window: Window, progress: &Progress) -> Result<Vec<f32>> {
        let mut values = vec![0.0; window.samples() * self.channels];
        self.fill(&mut values, window, progress).map(|()| values)
    }

    fn read_at(&self, positions: &[[f32; 2]], progress: &Progress) -> Result<Vec<f32>> {
        let mut values = vec![0.0; positions.len() * self.channels];
        let mut batches: Vec<_> =
            positions.chunks(BATCH_POSITIONS).map(|positions| (positions, Vec::new())).collect();
        for channel in values.chunks_mut(positions.len().max(1)) {
            batches
                .iter_mut()
                .zip(channel.chunks_mut(BATCH_POSITIONS))
                .for_each(|((_, parts), part)| parts.push(part));
        }
        self.with_routine(Layout::Positions, |routine, sources| {
            let read_batch = |(positions, mut channels): (&[[f32; 2]], Vec<&mut [f32]>)| {
                let mut runner = routine.runner(sources);
                runner.start_tile();
                for (positions, start) in
                    positions.chunks(routine.lanes()).zip((0..).step_by(routine.lanes()))
                {
                    progress.check()?;
                    for axis in 0..2 {
                        let lanes = runner.input(axis).iter_mut().zip(positions.iter().cycle());
                        lanes.for_each(|(lane, position)| *lane = position[axis].to_bits());
                    }
                    runner.run_row(0);
                    for (channel, values) in channels.iter_mut().enumerate() {
                        values[start..][..positions.len()]
                            .copy_from_slice(&runner.result(channel)[..positions.len()]);
                    }
                }
                Ok(())
            };
            // A few positions stay on the caller's thread.
            if batches.len() > 1 {
                batches.into_par_iter().try_for_each(read_batch)
            } else {
                batches.into_iter().try_for_each(read_batch)
            }
        })?;
        Ok(values)
    }

    fn write_rows(&self, step: StepId, first: usize, rows: &[Row]) {
        let mut table = self.table.write().unwrap_or_else(PoisonError::into_inner);
        table.rows[self.table_starts[&step] + first..][..rows.len()].copy_from_slice(rows);
        if std::mem::take(&mut table.is_fixed) {
            *self.routines.lock().unwrap_or_else(PoisonError::into_inner) = Default::default();
        }
    }
}
