//! The thread that makes a preview's scenes.

use std::sync::Arc;
use std::time::{Duration, Instant};

use orogen_base::digest::Digest;
use orogen_base::error::{Diagnostic, Error, Result};
use orogen_base::grid::Window;
use orogen_base::progress::Progress;
use orogen_engine::GpuEngine;
use orogen_graph::plan::Source;
use orogen_render::{LitSurface, PreviewTarget, Props, Scene, Surface, Surfacer};
use orogen_runtime::evaluate::Area;

use super::{Effort, PreviewRequest, PreviewShared, Running};
use crate::workers::mailbox::lock;

/// Finished scenes that are kept besides the one shown, so that going back to one is instant.
const SCENES_KEPT: usize = 2;
const SMALLEST_SIDE: u32 = 129;
const DRAFT_TIME: Duration = Duration::from_millis(70);
/// How long a held slider must rest before the preview refines.
const REST: Duration = Duration::from_millis(250);
/// How long a simulation that is already out of date may run on, so that a drag still shows its
/// coarse levels.
const SIMULATION_GRACE: Duration = Duration::from_millis(150);

#[derive(Clone, Copy, PartialEq)]
enum Pass {
    Draft,
    Full,
}

/// The last scene that was published in full.
struct Shown {
    key: Digest,
    preview_target: PreviewTarget,
    scene: Scene,
    /// The resolution that its shadows were cast at.
    side: u32,
    /// Whether it may lack some levels of erosion.
    is_rough: bool,
}

pub(super) struct Worker {
    engine: Arc<GpuEngine>,
    drafting: GpuEngine,
    surfacer: Arc<Surfacer>,
    shared: Arc<PreviewShared>,
    effort: Effort,
    draft_side: u32,
    shown: Option<Shown>,
    /// Each with the key of its props.
    earlier: Vec<(Shown, Digest)>,
    /// With their key. Drafts show the last ones, which are too slow to find again.
    props: (Digest, Arc<Props>),
}

impl Worker {
    pub fn new(
        engine: Arc<GpuEngine>,
        surfacer: Surfacer,
        shared: Arc<PreviewShared>,
        effort: Effort,
    ) -> Self {
        Self {
            drafting: engine.drafting(),
            engine,
            surfacer: Arc::new(surfacer),
            shared,
            effort,
            draft_side: 257,
            shown: None,
            earlier: Vec::new(),
            props: Default::default(),
        }
    }

    pub fn run(mut self) {
        let shared = self.shared.clone();
        while let Some(request) = shared.requests.take(|| (shared.wake)()) {
            let problem = match orogen_base::panics::caught(|| self.fulfil(&request)) {
                Ok(()) | Err(Error::Cancelled) => None,
                Err(error) => Some(
                    error
                        .diagnostics()
                        .first()
                        .cloned()
                        .unwrap_or_else(|| Diagnostic::new(error.to_string())),
                ),
            };
            *lock(&shared.running) = None;
            let mut status = lock(&shared.status);
            (status.problem, status.stage) = (problem, None);
        }
    }

    fn fulfil(&mut self, request: &PreviewRequest) -> Result<()> {
        let key = request.key();
        self.recall(key);
        let progress = self.progress(request);
        let is_draft = !self
            .shown
            .as_ref()
            .is_some_and(|shown| shown.key == key && shown.scene.whole.sun == request.sun);
        *lock(&self.shared.running) = Some(Running {
            key,
            progress: progress.clone(),
            started: Instant::now(),
            is_draft,
            is_stale: false,
        });
        if is_draft {
            let before = self.engine.statistics().pipelines_built;
            let started = Instant::now();
            self.build(request, Pass::Draft, &progress)?;
            if self.engine.statistics().pipelines_built == before
                && lock(&self.shared.status).stage.take().is_none()
            {
                self.adapt_draft(started.elapsed());
            }
            if let Some(running) = lock(&self.shared.running).as_mut() {
                running.is_draft = false;
            }
        }
        if self.shared.requests.has_more(if request.is_dragging { REST } else { Duration::ZERO }) {
            return Ok(());
        }
        // A draft does not follow its tiles, since a report could cancel it.
        let progress = progress.following_tiles();
        let is_finished = self.build(request, Pass::Full, &progress)?;
        if is_finished { self.add_things(request, &progress) } else { Ok(()) }
    }

    /// Puts a finished scene by when another is asked for, and takes that one up again if it was
    /// put by.
    fn recall(&mut self, key: Digest) {
        let left = self
            .shown
            .take_if(|shown| shown.key != key)
            .filter(|shown| shown.side == self.effort.full_side);
        self.earlier.extend(left.map(|shown| (shown, self.props.0)));
        if let Some((shown, props)) =
            self.earlier.extract_if(.., |(shown, _)| shown.key == key).last()
        {
            self.props = (props, shown.scene.props.clone());
            self.shown = Some(shown);
        }
        self.earlier.drain(..self.earlier.len().saturating_sub(SCENES_KEPT));
    }

    fn add_things(&mut self, request: &PreviewRequest, progress: &Progress) -> Result<()> {
        let (areas, key) = request.props(self.effort);
        if let Some(shown) = self.shown.as_mut().filter(|_| key != self.props.0) {
            let PreviewRequest { plan, preview_target, .. } = request;
            let evaluator = &self.engine.evaluator;
            let mut props = Props::of(evaluator, plan, preview_target, &areas, progress)?;
            if plan.field(&Source::Main).is_ok_and(|own| own == preview_target.height) {
                props.seams = evaluator.seams(plan, Area::whole(&plan.world), progress)?;
            }
            self.props = (key, Arc::new(props));
            let before = std::mem::replace(&mut shown.scene.props, self.props.1.clone());
            let is_none = |props: &Props| {
                props.instances.is_empty() && props.paths.is_empty() && props.seams.is_empty()
            };
            if !is_none(&before) || !is_none(&self.props.1) {
                self.shared.publish(shown.scene.clone(), Some(shown.key));
            }
        }
        Ok(())
    }

    fn adapt_draft(&mut self, took: Duration) {
        let cells = self.draft_side - 1;
        let cells = if took > 2 * DRAFT_TIME {
            cells / 2
        } else if 4 * took < DRAFT_TIME {
            cells * 2
        } else {
            cells
        };
        self.draft_side = (cells + 1).clamp(SMALLEST_SIDE, self.effort.full_side);
    }

    /// Reports a simulation's progress, shows its drafts, and gives it up once it is stale.
    fn progress(&self, request: &PreviewRequest) -> Progress {
        // Weak, since `running` holds the progress in turn.
        let for_stage = Arc::downgrade(&self.shared);
        let for_drafts = Arc::downgrade(&self.shared);
        let surfacer = self.surfacer.clone();
        let world = request.plan.world;
        let sun = request.sun;
        let progress = Progress::new(move |stage, done| {
            let Some(shared) = for_stage.upgrade() else { return };
            if let Some(running) = lock(&shared.running)
                .as_ref()
                .filter(|running| running.is_stale && running.started.elapsed() > SIMULATION_GRACE)
            {
                running.progress.cancel();
            }
            // Each frame takes time from the simulation on a software adapter, so only real steps
            // are shown.
            let mut status = lock(&shared.status);
            if status
                .stage
                .as_ref()
                .is_none_or(|(name, shown)| name != stage || (done - shown).abs() > 0.1)
            {
                status.stage = Some((stage.into(), done));
                (shared.wake)();
            }
        });
        progress.with_drafts(move |heights| {
            let surface = surfacer.of_heights(world, heights).map(Arc::new);
            let lit = surface
                .and_then(|surface| surfacer.light(&surface, None, sun, 257, &Progress::default()));
            if let (Ok(whole), Some(shared)) = (lit, for_drafts.upgrade()) {
                shared.publish(Scene::bare(whole), None);
            }
        })
    }

    fn engine_and_side(&self, pass: Pass) -> (&GpuEngine, u32) {
        match pass {
            Pass::Draft => (&self.drafting, self.draft_side),
            Pass::Full => (&self.engine, self.effort.full_side),
        }
    }

    /// Publishes the request's scene, reusing what is already as fine. Returns false if it left
    /// the finest rings for a newer request.
    fn build(&mut self, request: &PreviewRequest, pass: Pass, progress: &Progress) -> Result<bool> {
        let key = request.key();
        if request.preview_target.points.is_empty() && !self.props.1.instances.is_empty() {
            self.props = Default::default();
        }
        let (engine, side) = self.engine_and_side(pass);
        let is_rough = pass == Pass::Draft && request.plan.has_pages();
        let kept =
            self.shown.as_ref().filter(|shown| shown.key == key && (is_rough || !shown.is_rough));
        let is_fine_enough =
            |surface: &&Arc<Surface>| surface.window.size.into_iter().max() >= Some(side);
        let light = |surface: &Arc<Surface>,
                     whole: Option<&LitSurface>,
                     earlier: Option<&LitSurface>| match earlier {
            Some(layer)
                if Arc::ptr_eq(&layer.surface, surface)
                    && layer.sun == request.sun
                    && kept.is_some_and(|shown| shown.side >= side) =>
            {
                Ok(layer.clone())
            }
            _ => self.surfacer.light(surface, whole, request.sun, side, progress),
        };

        let (surface, preview_target) = match kept
            .filter(|shown| is_fine_enough(&&shown.scene.whole.surface))
        {
            Some(shown) => (shown.scene.whole.surface.clone(), self.same_subject(request, shown)),
            None => self.whole_surface(request, pass, progress)?,
        };
        let mut scene = Scene::bare(light(&surface, None, kept.map(|shown| &shown.scene.whole))?);
        scene.is_ringed = request.camera.has_rings(&request.plan.world);
        scene.props = self.props.1.clone();
        let windows =
            request.finer(surface.window.size[0].max(surface.window.size[1]), self.effort);
        let target = request.camera.target * scene.world_size();
        let shown_cell = self.shown.as_ref().map_or(f32::MAX, |shown| shown.scene.cell_at(target));
        for window in windows.iter().copied() {
            let earlier = kept.and_then(|shown| {
                shown.scene.finer.iter().find(|layer| layer.surface.window == window)
            });
            let finer = match earlier {
                Some(layer) => layer.surface.clone(),
                None => Arc::new(self.surfacer.evaluate(
                    engine,
                    &request.plan,
                    &preview_target,
                    window,
                    Some(&surface),
                    progress,
                )?),
            };
            scene.finer.push(light(&finer, Some(&scene.whole), earlier)?);
            // Each ring of a large world has a level to erode, so it shows once it betters the
            // view.
            let is_better = scene.cell_at(target) < shown_cell;
            if is_better
                && windows.last() != Some(&window)
                && request.plan.world.has_coarse_levels()
            {
                if pass == Pass::Full && self.shared.requests.has_more(Duration::ZERO) {
                    break;
                }
                self.shared.publish(scene.clone(), Some(key));
            }
        }
        let is_finished = scene.finer.len() == windows.len();
        self.shown = Some(Shown { key, preview_target, scene: scene.clone(), side, is_rough });
        self.shared.publish(scene, Some(key));
        Ok(is_finished)
    }

    /// The shown preview target in terms of this request's plan, whose steps may be numbered
    /// differently.
    fn same_subject(&self, request: &PreviewRequest, shown: &Shown) -> PreviewTarget {
        if shown.preview_target.mask.is_some() && request.preview_target.mask.is_none() {
            as_mask(request)
        } else {
            request.preview_target.clone()
        }
    }

    fn whole_surface(
        &self,
        request: &PreviewRequest,
        pass: Pass,
        progress: &Progress,
    ) -> Result<(Arc<Surface>, PreviewTarget)> {
        let (engine, side) = self.engine_and_side(pass);
        let started = Instant::now();
        let window = Window::whole(request.plan.world.grid_size(side));
        let evaluate = |preview_target: PreviewTarget| {
            self.surfacer
                .evaluate(engine, &request.plan, &preview_target, window, None, progress)
                .map(|surface| (Arc::new(surface), preview_target))
        };
        let mut result = evaluate(request.preview_target.clone())?;
        let [low, high] = result.0.range;
        if request.may_be_mask && low < high && low > -0.05 && high < 1.05 {
            result = evaluate(as_mask(request))?;
        }
        lock(&self.shared.status).took = started.elapsed();
        Ok(result)
    }
}

fn as_mask(request: &PreviewRequest) -> PreviewTarget {
    PreviewTarget::whole(&request.plan)
        .unwrap_or_else(|_| PreviewTarget::flat())
        .draped(&request.plan, request.preview_target.height.clone())
}
