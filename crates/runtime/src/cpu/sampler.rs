//! A kernel with its values, its table and its grids, compiled into a routine for each way that it
//! is read.

use std::collections::{BTreeSet, HashMap};
use std::sync::{Arc, Mutex, PoisonError, RwLock};

use orogen_base::digest::Digest;
use orogen_base::error::{Diagnostic, Error, Result};
use orogen_base::grid::Window;
use orogen_base::progress::Progress;
use orogen_base::values::Row;
use orogen_graph::compile::Kernel;
use orogen_graph::plan::{REPEATED_WORK, Step, StepId};
use orogen_simd::{Binding, Dataflow, Routine, Runner, Uniformity, Value};
use rayon::prelude::*;

use super::CpuBackend;
use super::backend::PaddedGrid;
use super::blocks::Tiler;
use crate::evaluate::{KernelData, Lattice, Sampler, Task};
use crate::paging::{Miss, PageSet, Pager, Scattered};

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
    pager: Option<Pager>,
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

/// The pages that any thread's samples lacked.
#[derive(Default)]
struct Misses(Mutex<BTreeSet<Miss>>);

impl Misses {
    /// `lanes` have the bits of `first_miss`.
    fn note(&self, lanes: &[f32]) {
        if lanes.iter().any(|lane| lane.to_bits() != 0) {
            let found = lanes.iter().filter_map(|lane| Miss::decode(lane.to_bits()));
            self.0.lock().unwrap_or_else(PoisonError::into_inner).extend(found);
        }
    }

    fn into_list(self) -> Vec<Miss> {
        self.0.into_inner().unwrap_or_else(PoisonError::into_inner).into_iter().collect()
    }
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
            pager: Pager::new(task, &kernel),
            heaviest: task.heaviest().map(Step::diagnostic),
            backend,
        })
    }

    /// As [`Sampler::read`], into `values`.
    pub fn fill(&self, values: &mut [f32], window: Window, progress: &Progress) -> Result<()> {
        self.fill_lattice(values, Lattice::of_window(window, self.world), progress)
    }

    pub(crate) fn fill_lattice(
        &self,
        values: &mut [f32],
        lattice: Lattice,
        progress: &Progress,
    ) -> Result<()> {
        let Some(pager) = &self.pager else {
            return self.run_lattice(values, lattice, None, progress).map(drop);
        };
        let mut run = |part: &Lattice, pages: &PageSet| {
            if part.size == lattice.size {
                return self.run_lattice(values, lattice, Some(pages), progress);
            }
            let [width, height] = part.size;
            let mut own = vec![0.0; width * height * self.channels];
            let misses = self.run_lattice(&mut own, *part, Some(pages), progress)?;
            let [left, top] = lattice.offset_of(part);
            for (index, row) in own.chunks(width).enumerate() {
                let whole_row = index / height * lattice.size[1] + top + index % height;
                values[whole_row * lattice.size[0] + left..][..width].copy_from_slice(row);
            }
            Ok(misses)
        };
        pager.cover_lattice(lattice, progress, &mut self.scout(progress), &mut run)
    }

    fn scout(&self, progress: &Progress) -> impl FnMut(&Scattered, &PageSet) -> Result<Vec<Miss>> {
        |scouts, pages| Ok(self.run_positions(&scouts.positions, Some(pages), progress)?.1)
    }

    fn run_lattice(
        &self,
        values: &mut [f32],
        lattice: Lattice,
        pages: Option<&PageSet>,
        progress: &Progress,
    ) -> Result<Vec<Miss>> {
        let misses = Misses::default();
        self.with_routine(Layout::Window, pages, |routine, sources| {
            let tiler = Tiler {
                routine,
                sources,
                size: lattice.size,
                position: &|axis, index| lattice.position(axis, index).to_bits(),
                more: &[],
                planes: values,
            };
            let store = |runner: &Runner, channel, values: &mut [f32]| {
                values.copy_from_slice(&runner.result(channel)[..values.len()]);
                if channel == 0 && pages.is_some() {
                    misses.note(runner.result(self.channels));
                }
            };
            tiler.fill(store, progress)
        })?;
        Ok(misses.into_list())
    }

    fn run_positions(
        &self,
        positions: &[[f32; 2]],
        pages: Option<&PageSet>,
        progress: &Progress,
    ) -> Result<(Vec<f32>, Vec<Miss>)> {
        let misses = Misses::default();
        let mut values = vec![0.0; positions.len() * self.channels];
        let mut batches: Vec<_> =
            positions.chunks(BATCH_POSITIONS).map(|positions| (positions, Vec::new())).collect();
        for channel in values.chunks_mut(positions.len().max(1)) {
            batches
                .iter_mut()
                .zip(channel.chunks_mut(BATCH_POSITIONS))
                .for_each(|((_, parts), part)| parts.push(part));
        }
        self.with_routine(Layout::Positions, pages, |routine, sources| {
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
                    if pages.is_some() {
                        misses.note(runner.result(self.channels));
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
        Ok((values, misses.into_list()))
    }

    fn with_routine(
        &self,
        layout: Layout,
        pages: Option<&PageSet>,
        run: impl FnOnce(&Routine, &[&[f32]]) -> Result<()>,
    ) -> Result<()> {
        let table = self.table.read().unwrap_or_else(PoisonError::into_inner);
        let routine = self.routine(layout, &table)?;
        let installed = pages.map(|pages| self.backend.atlas().install(pages));
        let mut sources = vec![table.rows.as_flattened()];
        sources.extend(self.grids.iter().map(|grid| &grid.numbers[..]));
        if let Some(installed) = &installed {
            sources.extend([installed.atlas.as_flattened(), installed.page_table.as_flattened()]);
        }
        run(&routine, &sources)
    }

    fn routine(&self, layout: Layout, table: &LiveTable) -> Result<Arc<Routine>> {
        let mut routines = self.routines.lock().unwrap_or_else(PoisonError::into_inner);
        match &mut routines[layout as usize] {
            Some(routine) => Ok(routine.clone()),
            empty => Ok(empty.insert(self.compile(layout, table)?).clone()),
        }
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
                let mut function = Kernel::FUNCTION;
                if self.pager.is_some() {
                    let sources = [1, 2].map(|further| self.grids.len() as u32 + further);
                    bindings.extend(sources.map(|source| Binding::Rows { source, fixed: None }));
                    function = Kernel::CHECKED_FUNCTION;
                }
                let position = uniformities.map(|uniformity| flow.input(uniformity));
                orogen_simd::lower(flow, &self.module, function, &position, &bindings)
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

    fn read_on_level(
        &self,
        positions: &[[f32; 2]],
        cell: f64,
        progress: &Progress,
    ) -> Result<Vec<f32>> {
        let Some(pager) = &self.pager else {
            return Ok(self.run_positions(positions, None, progress)?.0);
        };
        // Even for no positions, which is how a query has it compiled beforehand.
        self.routine(
            Layout::Positions,
            &self.table.read().unwrap_or_else(PoisonError::into_inner),
        )?;
        let mut values = vec![0.0; positions.len() * self.channels];
        let mut run = |part: &Scattered, pages: &PageSet| {
            let (own, misses) = self.run_positions(&part.positions, Some(pages), progress)?;
            part.store(&own, &mut values);
            Ok(misses)
        };
        pager.cover_positions(positions, cell, progress, &mut self.scout(progress), &mut run)?;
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
