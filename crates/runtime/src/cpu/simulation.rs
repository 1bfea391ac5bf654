//! Local simulations on the CPU: each pass reads one state and writes the other, a cell for each
//! lane.

use std::sync::Arc;

use orogen_base::digest::Digest;
use orogen_base::error::{Error, Result};
use orogen_base::progress::Progress;
use orogen_graph::compile::link_simulation;
use orogen_nodes::{Simulation, SimulationSetup};
use orogen_simd::{Binding, Dataflow, Runner, Uniformity, Value};

use super::CpuBackend;
use super::blocks::Tiler;

pub struct CpuSimulation {
    backend: CpuBackend,
    module: Arc<naga::Module>,
    /// Of all that is compiled into its routines.
    digest: Digest,
    size: [usize; 2],
    cell: [f32; 2],
    /// The current state, then the next.
    states: [Vec<[f32; 4]>; 2],
    constants: Vec<[f32; 4]>,
    passes: u32,
}

impl CpuSimulation {
    pub(super) fn new(backend: CpuBackend, setup: &SimulationSetup) -> Result<Self> {
        let SimulationSetup { shader, size, cell, state, constants } = *setup;
        let digest = Digest::of(shader.name.as_bytes());
        let cells = size[0] * size[1];
        Ok(Self {
            module: backend.module(digest, || link_simulation(shader))?,
            digest: digest.with(bytemuck::cast_slice(&size)).with(bytemuck::cast_slice(&cell)),
            backend,
            size,
            cell,
            states: [(0..cells).map(state).collect(), vec![[0.0; 4]; cells]],
            constants: (0..cells).map(constants).collect(),
            passes: 0,
        })
    }
}

impl Simulation for CpuSimulation {
    fn pass(&mut self, entry: &str, progress: &Progress) -> Result<()> {
        let define = |flow: &mut Dataflow| {
            let [x, y, number] = [Uniformity::Columns, Uniformity::Rows, Uniformity::Columns]
                .map(|uniformity| flow.input(uniformity));
            // As in `simulate/frame.wgsl`.
            let step = Binding::Numbers(vec![
                Value::number(self.cell[0]),
                Value::number(self.cell[1]),
                number,
            ]);
            let [state, constants] = [0, 1].map(|source| Binding::Texture {
                source,
                size: self.size.map(|side| side as u32),
                channels: 4,
            });
            orogen_simd::lower(flow, &self.module, entry, &[x, y], &[step, state, constants])
        };
        let routine =
            self.backend.routine(self.digest.with(entry.as_bytes()), define, Error::internal)?;
        let [state, next] = &mut self.states;
        let store = |runner: &Runner, _, cells: &mut [[f32; 4]]| {
            let [a, b, c, d] = [0, 1, 2, 3].map(|channel| &runner.result(channel)[..cells.len()]);
            cells
                .iter_mut()
                .enumerate()
                .for_each(|(lane, cell)| *cell = [a[lane], b[lane], c[lane], d[lane]]);
        };
        let sources = [state.as_flattened(), self.constants.as_flattened()];
        Tiler {
            routine: &routine,
            sources: &sources,
            size: self.size,
            position: &|_, index| index as u32,
            more: &[self.passes],
            planes: next,
        }
        .fill(store, progress)?;
        self.states.swap(0, 1);
        self.passes += 1;
        Ok(())
    }

    fn state(&self) -> Result<Vec<[f32; 4]>> {
        Ok(self.states[0].clone())
    }
}
