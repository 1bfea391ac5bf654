//! Runs each preparation once, and hands tasks to the back end.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use orogen_base::digest::Digest;
use orogen_base::error::Result;
use orogen_base::memory;
use orogen_base::progress::Progress;
use orogen_base::values::{Value, World};
use orogen_graph::catalogue;
use orogen_graph::plan::{Arg, Plan, Schedule, Step, StepId};
use orogen_nodes::{Host, Job, Preparation, Prepared, Table};

use super::cache::Demand;
use super::folder::SharedFolder;
use super::host::StepHost;
use super::import_versions::ImportVersions;
use super::pins::Pins;
use super::tile_cache::TileCache;
use super::{Backend, Cache, Program, Task};
use crate::cpu::CpuBackend;
use crate::paging::LevelChoice;

const PREPARED_BYTES: usize = 1 << 30;
const TIMES_KEPT: usize = 4096;

thread_local! {
    /// All the time that this thread has spent on preparations.
    static TIME_PREPARING: Cell<Duration> = const { Cell::new(Duration::ZERO) };
}

/// Whose arithmetic a sample is made with. Erosion magnifies the last bit into other valleys.
#[derive(Clone, Copy, PartialEq)]
enum Arithmetic {
    /// That of the engine's own device, which version 1's simulations have always started from.
    Own,
    /// The CPU's, which is the same on every machine.
    Portable,
}

/// Clones share all that is cached.
#[derive(Clone)]
pub struct Evaluator {
    own: Arc<dyn Backend>,
    pub(super) cpu: CpuBackend,
    arithmetic: Arithmetic,
    prepared: Arc<Cache<Arc<Prepared>>>,
    pub tiles: Arc<TileCache>,
    /// None leaves it to the size of the world.
    level_choice: Option<LevelChoice>,
    /// Those of the task that is being prepared. None outside a preparation.
    pins: Option<Arc<Pins>>,
    imports: Arc<ImportVersions>,
    /// How long each took when it last ran, without those upstream.
    times: Arc<Cache<Duration>>,
    /// Of the program's own code. It goes into every key that outlives the process.
    code: Digest,
    folder: Option<SharedFolder>,
    nodes_prepared: Arc<AtomicU64>,
}

impl Evaluator {
    /// They must be two even on a CPU, since each keeps its own form of a grid.
    pub fn new(own: Arc<dyn Backend>, cpu: CpuBackend, code: Digest) -> Self {
        Self {
            code,
            own,
            cpu,
            arithmetic: Arithmetic::Own,
            prepared: Arc::new(Cache::with_demand(PREPARED_BYTES, Demand::of_shared)),
            tiles: Arc::default(),
            level_choice: None,
            pins: None,
            imports: Arc::default(),
            times: Arc::new(Cache::new(TIMES_KEPT)),
            folder: None,
            nodes_prepared: Arc::default(),
        }
    }

    /// An evaluator on another back end, which shares this one's prepared results.
    pub fn sibling(&self, own: Arc<dyn Backend>) -> Self {
        Self { own, nodes_prepared: Arc::default(), ..self.clone() }
    }

    pub fn with_folder(self, folder: &Path) -> Result<Self> {
        let shared = SharedFolder::open(folder)?;
        self.tiles.use_folder(folder, self.code);
        Ok(Self { folder: Some(shared), ..self })
    }

    /// The same, sampling on the CPU.
    pub fn portable(&self) -> Self {
        Self { arithmetic: Arithmetic::Portable, ..self.clone() }
    }

    /// The same, but other work cannot push its pages out of the CPU's atlas.
    pub(super) fn with_an_atlas_of_its_own(&self) -> Self {
        Self { cpu: self.cpu.another(), ..self.clone() }
    }

    /// The same, for a lock's own plan, whose steps have numbers of their own.
    pub(super) fn for_another_plan(&self) -> Self {
        Self { pins: None, ..self.clone() }
    }

    /// None leaves the choice to the size of the world. Preparations are not affected.
    pub fn choosing_levels(&self, level_choice: Option<LevelChoice>) -> Self {
        Self { level_choice, ..self.clone() }
    }

    pub fn level_choice(&self, world: &World) -> LevelChoice {
        self.level_choice.unwrap_or(LevelChoice::usual(world))
    }

    /// Of all that decides its samples, besides the graph and the device.
    pub fn method(&self) -> Digest {
        self.level_choice.map_or(self.code, |choice| self.code.with(&[choice as u8]))
    }

    /// The same, but equal for evaluators that differ only in what `plan` has no use for.
    pub fn method_for(&self, plan: &Plan) -> Digest {
        if plan.has_pages() { self.method() } else { self.code }
    }

    pub(super) fn backend(&self) -> &dyn Backend {
        if self.arithmetic == Arithmetic::Own { &*self.own } else { &self.cpu }
    }

    /// The evaluator that prepares `step` when this one needs it. A Blur, say, follows whoever
    /// reads it.
    fn preparing(&self, step: &Step) -> Self {
        let successor = catalogue::find(step.kind.name, step.kind.revision + 1);
        let is_an_old_simulation =
            successor.is_ok_and(|later| later.since == 2) && step.kind.grid().is_some();
        let arithmetic = match (step.prepares_portably, is_an_old_simulation) {
            (true, _) => Arithmetic::Portable,
            (_, true) => Arithmetic::Own,
            _ => self.arithmetic,
        };
        // A preparation reads the level that suits its own grid, whatever is asked for in the end.
        Self { arithmetic, level_choice: Some(LevelChoice::BySpacing), ..self.clone() }
    }

    /// `key`, kept apart from what the engine's own device makes of the same step.
    pub(super) fn own_key(&self, step: &Step, key: Digest) -> Digest {
        if !step.prepares_portably && self.arithmetic == Arithmetic::Portable {
            key.with(b"portable")
        } else {
            key
        }
    }

    /// Evaluators with one name here give the same bits.
    pub fn device(&self) -> String {
        let mut names = vec![self.backend().device(), self.own.device()];
        names.dedup();
        names.join(" after ")
    }

    pub fn nodes_prepared(&self) -> u64 {
        self.nodes_prepared.load(Ordering::Relaxed)
    }

    /// Makes `fields` ready to be read, first preparing whatever is upstream and not cached.
    pub fn program<'a>(
        &self,
        plan: &'a Plan,
        fields: &[Arg],
        progress: &'a Progress,
    ) -> Result<Program<'a>> {
        Program::load(self, self.task(plan, fields, progress)?, progress)
    }

    pub fn task<'a>(
        &self,
        plan: &'a Plan,
        fields: &[Arg],
        progress: &Progress,
    ) -> Result<Task<'a>> {
        self.task_given(plan, fields, Schedule::new(plan, fields)?, BTreeMap::new(), progress)
    }

    /// As [`Self::task`], with a schedule for the fields. The steps in `prepared` are not prepared
    /// again.
    pub fn task_given<'a>(
        &self,
        plan: &'a Plan,
        fields: &[Arg],
        schedule: Schedule,
        mut prepared: BTreeMap<StepId, Arc<Prepared>>,
        progress: &Progress,
    ) -> Result<Task<'a>> {
        let pins = self.pins.clone().unwrap_or_else(|| Arc::new(Pins::new(fields)));
        for id in schedule.calls(plan).into_keys() {
            if let Some(preparation) = &plan[id].kind.preparation
                && !prepared.contains_key(&id)
            {
                if let Some(table) = self.stand_in(plan, id, preparation) {
                    prepared.insert(id, Arc::new(table.into()));
                    continue;
                }
                let evaluator = Self { pins: Some(pins.clone()), ..self.preparing(&plan[id]) };
                let before = self.nodes_prepared();
                let result = evaluator.prepare(plan, id, preparation, progress)?;
                pins.hold(id, &result);
                if self.nodes_prepared() > before {
                    pins.release_unread(plan);
                }
                prepared.insert(id, result);
            }
        }
        progress.check()?;
        let work = schedule
            .work(plan, |id| prepared.get(&id).map_or(0, |prepared| prepared.table.work))?;
        let level_choice = self.level_choice(&plan.world);
        Ok(Task { plan, fields: fields.to_vec(), schedule, prepared, work, level_choice })
    }

    fn stand_in(&self, plan: &Plan, id: StepId, preparation: &Preparation) -> Option<Table> {
        let stand_in = preparation.stand_in?;
        let is_rough = self.level_choice == Some(LevelChoice::Draft) && plan.has_pages();
        let key = self.preparing(&plan[id]).own_key(&plan[id], plan[id].preparation_digest);
        (is_rough && self.prepared.get(key).is_none()).then(stand_in)
    }

    fn prepare(
        &self,
        plan: &Plan,
        id: StepId,
        preparation: &Preparation,
        progress: &Progress,
    ) -> Result<Arc<Prepared>> {
        let step = &plan[id];
        let host = StepHost { evaluator: self, plan, id, progress };
        let started = Instant::now();
        let before = TIME_PREPARING.get();
        let key = self.own_key(step, step.preparation_digest);
        let run = || {
            for outdated in self.imports.record(plan, id, key) {
                self.prepared.remove(outdated);
            }
            require_working_memory(plan, step)?;

            let prepared = (preparation.run)(&Job::new(
                &host,
                step,
                step.file.as_deref(),
                if step.file.is_some() && !step.kind.is_on_the_map() {
                    plan.world.unextended()
                } else {
                    plan.world
                },
                progress,
            ))?;
            self.nodes_prepared.fetch_add(1, Ordering::Relaxed);
            let upstream = TIME_PREPARING.get() - before;
            self.times.insert(
                step.preparation_digest,
                started.elapsed().saturating_sub(upstream),
                1,
            );
            Ok(prepared)
        };
        let waiting = || host.report(0.0);
        let prepared = if preparation.is_shared {
            self.shared(key, waiting, run)
        } else {
            self.cached(key, waiting, run)
        };
        TIME_PREPARING.set(before + started.elapsed());
        prepared
    }

    /// How long the step's own preparation took, if it has run.
    pub fn time_preparing(&self, step: &Step) -> Option<Duration> {
        step.kind.preparation.as_ref().and(self.times.get(step.preparation_digest))
    }

    /// The result that `key` names, from memory if it is there. `waiting` is called while another
    /// thread makes it.
    pub(super) fn cached(
        &self,
        key: Digest,
        waiting: impl Fn() -> Result<()>,
        make: impl FnOnce() -> Result<Prepared>,
    ) -> Result<Arc<Prepared>> {
        self.prepared.get_or_make(key, waiting, || {
            let prepared = make()?;
            let bytes = prepared.bytes();
            Ok((Arc::new(prepared), bytes))
        })
    }

    /// As [`Self::cached`], and through the cache folder if there is one.
    pub fn shared(
        &self,
        key: Digest,
        waiting: impl Fn() -> Result<()>,
        make: impl FnOnce() -> Result<Prepared>,
    ) -> Result<Arc<Prepared>> {
        self.cached(key, &waiting, || match &self.folder {
            Some(folder) => folder.get_or_make(key.and(self.code), &waiting, make),
            None => make(),
        })
    }
}

/// A failed allocation aborts the program, so the need is put to the system beforehand.
fn require_working_memory(plan: &Plan, step: &Step) -> Result<()> {
    let mut inputs = step.kind.inputs.iter().zip(&step.args);
    let Some((input, resolution)) = inputs.find(|(input, _)| input.bytes_per_cell > 0) else {
        return Ok(());
    };
    let side = resolution.fixed().and_then(Value::as_number).unwrap_or(0.0) as u32;
    let [width, height] = plan.world.grid_size(side).map(u64::from);
    memory::require(width * height * u64::from(input.bytes_per_cell)).map_err(|shortage| {
        step.error(format!("a grid of {width}×{height} {shortage}; lower its {}", input.name))
    })
}

#[cfg(test)]
mod tests {
    use orogen_base::grid::Window;
    use orogen_graph::document::Graph;
    use orogen_graph::plan::{Assets, Source};

    use super::*;

    fn with_budget(bytes: usize) -> Evaluator {
        let cpu = CpuBackend::new().unwrap();
        let evaluator = Evaluator::new(Arc::new(cpu.another()), cpu, Digest::default());
        Evaluator { prepared: Arc::new(Cache::with_demand(bytes, Demand::of_shared)), ..evaluator }
    }

    fn plan(nodes: &str) -> Plan {
        let text =
            format!(r#"Terrain(version: 2, nodes: {{{nodes}}}, outputs: {{"height": "last"}})"#);
        Plan::new(&Graph::parse(&text).unwrap(), &mut Assets::default())
    }

    /// The results that the task reads.
    fn prepare(evaluator: &Evaluator, plan: &Plan) -> Vec<Arc<Prepared>> {
        let fields = [plan.field(&Source::Main).unwrap()];
        evaluator
            .task(plan, &fields, &Progress::default())
            .unwrap()
            .prepared
            .into_values()
            .collect()
    }

    #[test]
    fn each_grid_is_prepared_once_however_small_the_cache() {
        // A Blur reads its input when it is sampled too. Flow reads it only while it is prepared.
        let blurs =
            |n: u32| format!(r#""n{n}": Blur(input: "n{}", radius: {n}, resolution: 17),"#, n - 1);
        let diamonds = |n: u32| {
            format!(
                r#""a{n}": Flow(input: "n{0}", resolution: 17), "b{n}": Flow(input: "n{0}", resolution: 18), "n{n}": Blend(a: "a{n}", b: "b{n}"),"#,
                n - 1
            )
        };
        for (link, grids) in [(&blurs as &dyn Fn(u32) -> String, 8), (&diamonds, 16)] {
            let chain: String = (1..=8).map(link).collect();
            let plan = plan(&format!(r#""n0": Perlin(), {chain} "last": Constant(value: "n8")"#));
            let evaluator = with_budget(1);
            prepare(&evaluator, &plan);
            assert_eq!(evaluator.nodes_prepared(), grids);
        }
    }

    #[test]
    fn a_draft_makes_few_tiles_and_is_exact_once_the_usual_ones_are_at_hand() {
        let text = r#"Terrain(version: 3, world: (size: (8000, 400)), outputs: {"height": "e"},
            nodes: {"n": Fbm(), "e": Erode(revision: 3, input: "n")})"#;
        let plan = Plan::new(&Graph::parse(text).unwrap(), &mut Assets::default());
        let evaluator = with_budget(PREPARED_BYTES);
        let read = |choice| {
            let fields = [plan.field(&Source::Main).unwrap()];
            let progress = Progress::default();
            let program = evaluator.choosing_levels(choice).program(&plan, &fields, &progress);
            (program.unwrap().read(Window::whole([257, 13])).unwrap(), evaluator.tiles.tiles_made())
        };
        let (draft, few) = read(Some(LevelChoice::Draft));
        let (full, many) = read(None);
        assert!(draft != full && 4 * few < many, "{few} of {many}");
        assert_eq!(read(Some(LevelChoice::Draft)), (full, many));
    }

    #[test]
    fn a_grid_is_let_go_once_its_last_reader_has_run() {
        let first = r#""n": Perlin(), "first": Flow(input: "n", resolution: 17),"#;
        let evaluator = with_budget(1);
        let grid = Arc::downgrade(
            &prepare(&evaluator, &plan(&format!(r#"{first} "last": Constant(value: "first")"#)))[0],
        );
        let rest = r#""second": Flow(input: "first", resolution: 17), "last": Flow(input: "second", resolution: 17)"#;
        prepare(&evaluator, &plan(&format!("{first} {rest}")));
        assert_eq!((evaluator.nodes_prepared(), grid.strong_count()), (3, 0));
    }

    #[test]
    fn one_file_that_is_read_as_heights_and_as_a_picture_stays_cached_as_both() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("land.png");
        image::GrayImage::from_fn(4, 4, |x, _| [x as u8].into()).save(&path).unwrap();
        let heights = plan(&format!(r#""last": Import(revision: 3, path: {path:?})"#));
        let picture = plan(&format!(r#""last": ImportColor(path: {path:?})"#));
        let evaluator = with_budget(PREPARED_BYTES);
        for plan in [&heights, &picture, &heights, &picture] {
            prepare(&evaluator, plan);
        }
        assert_eq!(evaluator.nodes_prepared(), 2);
    }

    #[test]
    fn what_was_made_from_a_file_goes_when_the_file_is_overwritten_and_no_sooner() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("land.r8");
        let evaluator = with_budget(PREPARED_BYTES);
        let results = |level: u8, flip: bool| {
            std::fs::write(&path, [0, 1, 2, level]).unwrap();
            let nodes = format!(
                r#""file": Import(revision: 2, path: {path:?}, flip: {flip}), "last": Blur(input: "file", resolution: 17)"#
            );
            prepare(&evaluator, &plan(&nodes)).iter().map(Arc::downgrade).collect::<Vec<_>>()
        };
        let first = results(3, false);
        let kept = || first.iter().filter(|result| result.strong_count() > 0).count();
        results(3, true);
        assert_eq!(kept(), 2);
        results(4, false);
        assert_eq!(kept(), 0);
    }
}
