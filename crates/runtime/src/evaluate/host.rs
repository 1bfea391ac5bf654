//! The evaluator as one step's preparation sees it.

use std::fmt::Display;
use std::sync::Arc;

use orogen_base::digest::Digest;
use orogen_base::error::{Error, Result};
use orogen_base::grid::Window;
use orogen_base::limits;
use orogen_base::polyline::Polyline;
use orogen_base::progress::Progress;
use orogen_base::tiles::TileStore;
use orogen_base::values::Row;
use orogen_graph::plan::{Arg, Link, Plan, Schedule, StepId};
use orogen_mesh::Instance;
use orogen_nodes::{
    GivenStreams, Host, InputId, LastingInput, LockedLand, Prepared, Probe, Simulation,
    SimulationSetup, Table,
};

use super::lasting::WiredInput;
use super::locked::HeldTo;
use super::{Area, Evaluator, PointSet, Program};

pub struct StepHost<'a> {
    pub evaluator: &'a Evaluator,
    pub plan: &'a Plan,
    pub id: StepId,
    pub progress: &'a Progress,
}

#[derive(Debug, thiserror::Error)]
#[error("the lines of {0:?} are not streams that a river can follow; wire those of an Erode")]
struct NoDrainage(String);

impl StepHost<'_> {
    /// `field`, as if it were wired to `input`.
    fn lasting_field(&self, field: &Arg, input: InputId) -> Result<Box<dyn LastingInput>> {
        let step = &self.plan[self.id];
        let task = self.evaluator.task(self.plan, std::slice::from_ref(field), self.progress)?;
        Ok(Box::new(WiredInput {
            sampler: self.evaluator.cpu.sampler(&task)?,
            range: step.kind.input(input).ranges.hard,
            site: field.link().map_or(step, |link| &self.plan[link.step]).diagnostic(),
        }))
    }

    fn program_for(&self, input: InputId) -> Result<Program<'_>> {
        self.evaluator.program(
            self.plan,
            std::slice::from_ref(&self.plan[self.id].args[input.0]),
            self.progress,
        )
    }
}

impl Host for StepHost<'_> {
    fn sample(&self, input: InputId, window: Window) -> Result<Vec<f32>> {
        let mut values = self.program_for(input)?.read(window)?;
        let (least, most) = self.plan[self.id].kind.input(input).ranges.hard;
        for value in &mut values {
            *value = value.clamp(least as f32, most as f32);
        }
        Ok(values)
    }

    fn lasting(&self, input: InputId) -> Result<Box<dyn LastingInput>> {
        self.lasting_field(&self.plan[self.id].args[input.0], input)
    }

    fn streams(&self, input: InputId, ground: InputId) -> Result<Option<GivenStreams>> {
        let args = &self.plan[self.id].args;
        let Some(link) = args[input.0].link() else { return Ok(None) };
        let giver = &self.plan[link.step];
        let task = self.evaluator.task(self.plan, &args[input.0..=input.0], self.progress)?;
        let network = task.prepared.get(&link.step).and_then(|own| own.lines()?.network());
        let network = network.ok_or_else(|| self.error(&NoDrainage(giver.label.clone())))?;
        let own_ground = Arg::Link(Link { output: 0, ..link });
        let is_masked = !giver.is_unmasked();
        let ground = match own_ground == args[ground.0] && !is_masked {
            true => None,
            false => Some(self.lasting_field(&own_ground, ground)?),
        };
        Ok(Some(GivenStreams { network, ground, is_masked }))
    }

    fn polylines(&self, input: InputId) -> Result<Vec<Polyline>> {
        let lines = &self.plan[self.id].args[input.0..=input.0];
        let task = self.evaluator.choosing_levels(None).task(self.plan, lines, self.progress)?;
        let all = self.evaluator.lines(&task, self.progress)?;
        Ok(all.into_iter().flat_map(|own| own.polylines).collect())
    }

    fn roads_on(&self, ground: InputId) -> Result<Vec<Polyline>> {
        let ground = &self.plan[self.id].args[ground.0];
        let task = self.evaluator.task(self.plan, std::slice::from_ref(ground), self.progress)?;
        let builders = self.plan.road_builders(ground);
        let prepared = builders.iter().rev().filter_map(|id| task.prepared.get(id));
        Ok(prepared.flat_map(|own| own.table.polylines()).collect())
    }

    fn locks(&self) -> Vec<Box<dyn LockedLand + '_>> {
        let evaluator = self.evaluator.for_another_plan();
        let held = |part| HeldTo { evaluator: evaluator.clone(), part, progress: self.progress };
        self.plan[self.id].held.iter().map(|part| Box::new(held(part)) as _).collect()
    }

    fn tile_store(&self) -> Arc<dyn TileStore> {
        self.evaluator.tiles.clone()
    }

    fn probe(&self, input: InputId) -> Result<Box<dyn Probe + '_>> {
        Ok(Box::new(StepProbe { program: self.program_for(input)?, id: self.id }))
    }

    fn probe_self(&self, table: Table) -> Result<Box<dyn Probe + '_>> {
        let field = Arg::Link(Link { step: self.id, output: 0 });
        let provisional = (self.id, Arc::new(table.into()));
        let schedule = Schedule::new(self.plan, std::slice::from_ref(&field))?;
        let fields = [field];
        let task = self.evaluator.task_given(
            self.plan,
            &fields,
            schedule,
            [provisional].into(),
            self.progress,
        )?;
        Ok(Box::new(StepProbe {
            program: Program::load(self.evaluator, task, self.progress)?,
            id: self.id,
        }))
    }

    fn points(&self, input: InputId, visit: &mut dyn FnMut(&[Instance])) -> Result<()> {
        let field = &self.plan[self.id].args[input.0];
        let area = Area::whole(&self.plan.world);
        PointSet::check(self.plan, field, area, limits::MASKED_PLACES)
            .map_err(|cause| self.error(&cause))?;
        PointSet::new(self.evaluator, self.plan, field, self.progress)?.stream(
            area,
            &mut |points, done| {
                visit(points);
                self.report(done)
            },
        )
    }

    fn simulate(&self, setup: &SimulationSetup) -> Result<Box<dyn Simulation>> {
        self.evaluator.backend().simulate(setup)
    }

    fn remember(
        &self,
        key: Digest,
        make: &mut dyn FnMut() -> Result<Table>,
    ) -> Result<Arc<Prepared>> {
        let step = &self.plan[self.id];
        self.evaluator.cached(
            self.evaluator.own_key(
                step,
                key.with(step.kind.name.as_bytes()).and(Digest(step.kind.revision.into())),
            ),
            || self.progress.check(),
            || make().map(Prepared::from),
        )
    }

    fn digest(&self, input: InputId) -> Digest {
        self.plan.digest(&self.plan[self.id].args[input.0])
    }

    fn report(&self, done: f32) -> Result<()> {
        self.progress.report(&self.plan[self.id].stage(), done)
    }

    fn error(&self, cause: &dyn Display) -> Error {
        self.plan[self.id].error(cause)
    }
}

struct StepProbe<'a> {
    program: Program<'a>,
    id: StepId,
}

impl Probe for StepProbe<'_> {
    fn read(&self, positions: &[[f32; 2]]) -> Result<Vec<f32>> {
        self.program.read_at(positions)
    }

    fn read_spaced(&self, positions: &[[f32; 2]], spacing: f32) -> Result<Vec<f32>> {
        self.program.read_spaced(positions, spacing.into())
    }

    fn write_rows(&self, first: usize, rows: &[Row]) {
        self.program.sampler.write_rows(self.id, first, rows);
    }
}
