//! All that evaluation asks of a device.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use orogen_base::error::Result;
use orogen_base::grid::Window;
use orogen_base::progress::Progress;
use orogen_base::values::{Row, Signal, Value};
use orogen_graph::compile::{Kernel, Slot};
use orogen_graph::plan::{Arg, Plan, Schedule, Step, StepId, Work};
use orogen_nodes::{Coverage, Fineness, Prepared, Simulation, SimulationSetup};

use super::NamedLines;
use crate::paging::LevelChoice;

/// The bits of the NaN that a sampler gives in the first channel where the device gave up on a
/// sample.
pub const CUT_SHORT: u32 = 0x7FC0_C0DE;

/// Extrapolated cells around a grid, as `grid.wgsl` expects.
pub const APRON: usize = 2;

/// Some of a plan's fields, with everything upstream of them prepared.
pub struct Task<'a> {
    pub plan: &'a Plan,
    pub fields: Vec<Arg>,
    pub schedule: Schedule,
    /// For each step of the schedule that has a preparation.
    pub prepared: BTreeMap<StepId, Arc<Prepared>>,
    /// For one sample.
    pub work: Work,
    pub level_choice: LevelChoice,
}

/// What a kernel reads besides its grids.
pub struct KernelData {
    pub values: Vec<u32>,
    /// Never empty.
    pub table: Vec<Row>,
    /// The row where each step's own table starts.
    pub table_starts: HashMap<StepId, usize>,
}

impl Task<'_> {
    pub fn data(&self, kernel: &Kernel) -> KernelData {
        let mut table = Vec::new();
        let mut table_starts = HashMap::new();
        let mut value = |slot: &Slot| {
            let start = table.len();
            match *slot {
                Slot::Number(number) => return number.to_bits(),
                Slot::Whole(whole) => return whole,
                Slot::List(step, input) => table
                    .extend(self.plan[step].args[input].fixed().map_or_else(Vec::new, Value::rows)),
                Slot::PreparedTable(step) => {
                    self.prepared[&step].table.append_to(&mut table);
                    table_starts.insert(step, start);
                }
            }
            start as u32
        };
        let values = kernel.slots.iter().map(&mut value).collect();
        table.resize(table.len().max(1), [0.0; 4]);
        KernelData { values, table, table_starts }
    }

    /// The step that takes the most work.
    pub fn heaviest(&self) -> Option<&Step> {
        let table_work = |id| self.prepared.get(&id).map_or(0, |prepared| prepared.table.work);
        self.schedule.heaviest(self.plan, table_work).map(|id| &self.plan[id])
    }

    /// Without its locks: the lines that its fields carry, or else the rivers and paths that they
    /// read in place. With no coverage, it leaves out those that are found in pages.
    pub(super) fn own_lines(
        &self,
        wanted: Option<Coverage>,
        progress: &Progress,
    ) -> Result<Vec<NamedLines>> {
        let is_lines = |field: &&Arg| self.plan.signal(field) == Signal::Lines;
        let carrying = self.fields.iter().filter(is_lines).filter_map(Arg::link);
        let mut steps: Vec<_> = carrying.map(|link| link.step).collect();
        if steps.is_empty() || wanted.is_none() {
            steps = self
                .schedule
                .main
                .iter()
                .copied()
                .filter(|id| self.plan[*id].has_polylines())
                .collect();
        }
        let is_full = self.level_choice == LevelChoice::Finest;
        let fineness = if is_full { Fineness::Full } else { Fineness::Quick };
        let of_step = |id: StepId| {
            let polylines = match (self.prepared[&id].lines(), wanted) {
                (Some(lines), Some(wanted)) => lines.polylines(
                    fineness,
                    wanted,
                    &progress.for_tiles(&self.plan[id].stage()),
                )?,
                (Some(_), None) => Vec::new(),
                (None, _) => self.prepared[&id].table.polylines(),
            };
            Ok(NamedLines { node: self.plan[id].label.clone(), polylines })
        };
        steps.into_iter().map(of_step).collect()
    }
}

pub trait Backend: Send + Sync {
    /// Back ends with one name here give the same bits.
    fn device(&self) -> String;

    fn load(&self, task: &Task) -> Result<Box<dyn Sampler>>;

    fn simulate(&self, setup: &SimulationSetup) -> Result<Box<dyn Simulation>>;
}

/// A task that is ready to run. Results come a channel at a time, and within a channel a row at a
/// time.
pub trait Sampler: Send + Sync {
    fn read(&self, window: Window, progress: &Progress) -> Result<Vec<f32>>;

    /// At each position in metres, from the level whose cells are nearest to `cell` metres.
    fn read_on_level(
        &self,
        positions: &[[f32; 2]],
        cell: f64,
        progress: &Progress,
    ) -> Result<Vec<f32>>;

    /// The same, from the finest level.
    fn read_at(&self, positions: &[[f32; 2]], progress: &Progress) -> Result<Vec<f32>> {
        self.read_on_level(positions, 0.0, progress)
    }

    /// Replaces rows of one step's table.
    fn write_rows(&self, step: StepId, first: usize, rows: &[Row]);
}
