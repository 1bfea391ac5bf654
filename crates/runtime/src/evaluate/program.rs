//! Reading a task's samples. One that is not a finite number is an error, which names its node.

use orogen_base::error::{Error, Result};
use orogen_base::grid;
use orogen_base::grid::Window;
use orogen_base::progress::Progress;
use orogen_graph::plan::{Arg, REPEATED_WORK};

use super::{CUT_SHORT, EvaluationError, Evaluator, Sampler, Task};

pub struct Program<'a> {
    evaluator: Evaluator,
    pub task: Task<'a>,
    pub(super) sampler: Box<dyn Sampler>,
    pub progress: &'a Progress,
}

impl<'a> Program<'a> {
    pub(super) fn load(
        evaluator: &Evaluator,
        task: Task<'a>,
        progress: &'a Progress,
    ) -> Result<Self> {
        Ok(Self {
            evaluator: evaluator.clone(),
            sampler: evaluator.sampler(&task, false)?,
            task,
            progress,
        })
    }

    pub fn channels(&self) -> usize {
        self.task.plan.channels(&self.task.fields)
    }

    /// Metres between the samples of `window`.
    pub fn cell(&self, window: Window) -> [f64; 2] {
        window.cell(self.task.plan.world.size)
    }

    /// A channel at a time, and within a channel a row at a time.
    pub fn read(&self, window: Window) -> Result<Vec<f32>> {
        let values = self.sampler.read(window, self.progress)?;
        self.require_finite(window, &values)?;
        Ok(values)
    }

    /// As [`Self::read`], for a caller that checks the values that it uses with
    /// [`Self::require_finite`].
    pub fn read_unchecked(&self, window: Window) -> Result<Vec<f32>> {
        let values = self.sampler.read(window, self.progress)?;
        // Only the first channel tells of a sample that was cut short.
        let first = &values[..window.samples()];
        if self.channels() > 1 && first.iter().any(|value| value.to_bits() == CUT_SHORT) {
            self.require_finite(window, first)?;
        }
        Ok(values)
    }

    /// `values` are any of its channels.
    pub fn require_finite(&self, window: Window, values: &[f32]) -> Result<()> {
        self.evaluator.require_finite(&self.task, window, values)
    }

    /// A channel at a time, at each position in metres.
    pub fn read_at(&self, positions: &[[f32; 2]]) -> Result<Vec<f32>> {
        self.read_spaced(positions, 0.0)
    }

    /// The same, from the level that a map with `spacing` metres between its samples would read.
    pub fn read_spaced(&self, positions: &[[f32; 2]], spacing: f64) -> Result<Vec<f32>> {
        let cell = self.task.level_choice.cell_for(spacing);
        let values = self.sampler.read_on_level(positions, cell, self.progress)?;
        let Some(index) = grid::first_not_finite(&values) else { return Ok(values) };
        let spot = positions[index % positions.len()];
        Err(self.evaluator.blame(&self.task, values[index], spot.map(f64::from), &|sampler| {
            sampler.read_on_level(&[spot], cell, self.progress)
        }))
    }
}

impl Evaluator {
    /// Refuses values that hold a NaN or an infinity, and names the node where it arose.
    pub fn require_finite(&self, task: &Task, window: Window, values: &[f32]) -> Result<()> {
        let Some(index) = grid::first_not_finite(values) else { return Ok(()) };
        let sample = index % window.samples();
        let width = window.size[0] as usize;
        let first =
            [window.first[0] + (sample % width) as i32, window.first[1] + (sample / width) as i32];
        let spot = Window { first, size: [1, 1], ..window };
        Err(self.blame(task, values[index], spot.corner(task.plan.world.size), &|sampler| {
            sampler.read(spot, &Progress::default())
        }))
    }

    /// Follows a fault at one spot upstream. `read` reads a sampler there.
    fn blame(
        &self,
        task: &Task,
        value: f32,
        [x, y]: [f64; 2],
        read: &dyn Fn(&dyn Sampler) -> Result<Vec<f32>>,
    ) -> Error {
        /// Each look upstream compiles a kernel, so the search is kept short.
        const FURTHEST: usize = 16;
        let plan = task.plan;
        let progress = Progress::default();

        if value.to_bits() == CUT_SHORT
            && let Some(heaviest) = task.heaviest()
        {
            return heaviest.error(format!(
                "the adapter gave up on the sample at x = {x:.1} m, y = {y:.1} m, which takes \
                 more loop rounds than it allows. Use a hardware GPU, or fewer strokes or points \
                 there. {REPEATED_WORK}"
            ));
        }
        let is_faulty = |field: &&Arg| {
            let values =
                || read(&*self.program(plan, std::slice::from_ref(field), &progress)?.sampler);
            field.link().is_some()
                && values().is_ok_and(|values| grid::first_not_finite(&values).is_some())
        };
        let trail = std::iter::successors(task.fields.iter().find(is_faulty), |field| {
            plan[field.link()?.step].args.iter().find(is_faulty)
        });
        let fault = EvaluationError::NotFinite { x, y };
        match trail.take(FURTHEST).last().and_then(Arg::link) {
            Some(link) => plan[link.step].error(fault),
            None => fault.into(),
        }
    }
}
