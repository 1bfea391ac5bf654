//! Loose material sliding on the GPU.

use orogen_base::error::Result;
use orogen_base::grid::Grid;
use orogen_nodes::{Job, SimulationSetup, shader};

/// One cell of `superseded/slide.wgsl`.
pub struct Heap {
    pub height: f32,
    /// Metres of it that can slide.
    pub loose: f32,
    /// The steepest slope at which that rests, in degrees.
    pub angle: f32,
    /// From 0 to 1.
    pub rate: f32,
}

/// Lets loose material slide for `steps`, and returns the heights and the loose depths.
pub fn slide(
    job: &Job,
    like: &Grid,
    steps: usize,
    heap: impl Fn(usize) -> Heap,
) -> Result<[Grid; 2]> {
    let state = |cell| {
        let Heap { height, loose, angle, rate } = heap(cell);
        [height, loose, angle.to_radians().tan(), rate]
    };
    let mut simulation = job.simulate(&SimulationSetup {
        shader: shader!("superseded/slide"),
        size: like.size(),
        cell: like.cell(job.world.size),
        state: &state,
        constants: &|_| [0.0; 4],
    })?;
    for step in 0..steps {
        job.report(step as f32 / steps as f32)?;
        simulation.pass("slide", job.progress)?;
    }
    let state = simulation.state()?;
    Ok([0, 1].map(|part| like.each(|cell| state[cell][part])))
}
