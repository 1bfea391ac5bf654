//! A preparation's view of its node's inputs.

use crate::compile::{Arg, Plan, Step, StepId};
use crate::document::Value;
use crate::error::Result;
use crate::gpu::{Engine, Probe, Window};
use crate::grid::{self, Grid};
use crate::progress::Progress;

pub struct Job<'a> {
    pub engine: &'a Engine,
    pub plan: &'a Plan,
    pub id: StepId,
    pub progress: &'a Progress,
}

impl Job<'_> {
    pub fn step(&self) -> &Step {
        &self.plan[self.id]
    }

    pub fn report(&self, done: f32) -> Result<()> {
        self.progress.report(&format!("{} {:?}", self.step().kind.name, self.step().label), done)
    }

    /// The input's value, unless it is wired.
    pub fn fixed(&self, input: &str) -> Option<&Value> {
        self.arg(input).fixed()
    }

    pub fn arg(&self, input: &str) -> &Arg {
        let (declared, arg) = self.step().input(input);
        debug_assert!(declared.reader.feeds_preparation(), "{input} is not in the cache key");
        arg
    }

    pub fn choice(&self, input: &str) -> &str {
        self.fixed(input).and_then(Value::as_text).unwrap_or_default()
    }

    pub fn count(&self, input: &str) -> u32 {
        self.fixed(input).and_then(Value::as_number).unwrap_or_default() as u32
    }

    /// The size of the node's own grid.
    pub fn size(&self) -> [usize; 2] {
        self.plan.world.grid_size(self.count("resolution")).map(|side| side as usize)
    }

    /// Metres between the samples of a grid.
    pub fn cell(&self, grid: &Grid) -> [f32; 2] {
        grid.cell(self.plan.world.size)
    }

    /// A numeric input on the node's own grid.
    pub fn field(&self, input: &str) -> Result<Grid> {
        self.field_sized(input, self.size())
    }

    pub fn field_sized(&self, input: &str, size: [usize; 2]) -> Result<Grid> {
        self.field_over(input, Window::whole(size.map(|side| side as u32)))
    }

    pub fn field_over(&self, input: &str, window: Window) -> Result<Grid> {
        let [width, height] = window.size.map(|side| side as usize);
        if let Some(number) = self.fixed(input).and_then(Value::as_number) {
            return Ok(Grid::filled([width, height], number as f32));
        }
        let fields = std::slice::from_ref(self.arg(input));
        let mut values = self.engine.program(self.plan, fields, self.progress)?.read(window, self.progress)?;
        self.engine.require_finite(self.plan, fields, window, &values)?;
        let (least, most) = self.step().input(input).0.ranges.hard;
        values.iter_mut().for_each(|value| *value = value.clamp(least as f32, most as f32));
        Ok(Grid { width, height, values })
    }

    /// Reads `probe`, and blames this node's input for a value that is not finite.
    pub fn probe(&self, probe: &Probe, positions: &[[f32; 2]]) -> Result<Vec<f32>> {
        let values = probe.read(positions, self.progress)?;
        match grid::first_not_finite(&values).map(|index| positions[index]) {
            Some([x, y]) => {
                Err(self.step().error(format!("its input is not a finite number at x = {x:.1} m, y = {y:.1} m")))
            }
            None => Ok(values),
        }
    }

    /// A numeric input where one number must serve the whole map: a wire counts by its mean.
    pub fn mean(&self, input: &str) -> Result<f32> {
        const SIDE: usize = 65;
        match self.fixed(input).and_then(Value::as_number) {
            Some(number) => Ok(number as f32),
            None => Ok(self.field_sized(input, [SIDE; 2])?.mean()),
        }
    }
}
