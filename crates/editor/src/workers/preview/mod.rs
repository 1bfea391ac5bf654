//! Keeps the viewport's scene up to date: first a draft as fine as the adapter can keep up with,
//! then the full resolution, then the parts that the camera is near, and what stands on them.

mod worker;

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use orogen_base::digest::Digest;
use orogen_base::error::Diagnostic;
use orogen_base::grid::Window;
use orogen_base::progress::Progress;
use orogen_engine::GpuEngine;
use orogen_graph::plan::Plan;
use orogen_render::{Camera, PreviewTarget, Props, Scene, Sun, Surfacer};
use orogen_runtime::evaluate::Area;

use self::worker::Worker;
use super::mailbox::{Mailbox, lock};
use crate::session::Wake;

static SCENES: AtomicU64 = AtomicU64::new(1);

const DRAFT_RING_CELLS: u32 = 192;

#[derive(Clone)]
pub struct PreviewRequest {
    pub plan: Arc<Plan>,
    pub preview_target: PreviewTarget,
    /// Whether a preview target that turns out to lie within 0 to 1 is shown over the terrain as a
    /// mask.
    pub may_be_mask: bool,
    pub sun: Sun,
    pub camera: Camera,
    pub aspect: f32,
    pub is_dragging: bool,
}

impl PreviewRequest {
    /// Equal for requests that have the same surface.
    fn key(&self) -> Digest {
        let start = Digest::default()
            .with_numbers(self.plan.world.sea_level)
            .with_numbers([
                self.preview_target.solo.map_or(-1.0, |index| index as f64),
                self.plan.default_seed().into(),
            ])
            .with(&[self.may_be_mask.into()]);
        self.preview_target.parts().fold(start, |key, part| {
            key.and(part.map_or(Digest(0), |field| self.plan.digest(field)))
        })
    }

    fn finer(&self, side: u32, effort: Effort) -> Vec<Window> {
        let ring_cells = if side < effort.full_side { DRAFT_RING_CELLS } else { effort.ring_cells };
        self.camera.finer_windows(&self.plan.world, side, ring_cells, self.aspect)
    }

    /// Where to find points, and a digest that is equal for requests that have the same props.
    fn props(&self, effort: Effort) -> (Vec<Area>, Digest) {
        let areas = Props::areas(&self.plan, &self.preview_target, &self.camera, effort.positions);
        let fields = self
            .preview_target
            .points
            .iter()
            .chain([&self.preview_target.height])
            .chain(&self.preview_target.water_level)
            .chain(&self.preview_target.mask);
        let key = fields.fold(Digest::of(format!("{areas:?}").as_bytes()), |key, field| {
            key.and(self.plan.digest(field))
        });
        (areas, key)
    }
}

/// How much an adapter is asked for.
#[derive(Clone, Copy)]
struct Effort {
    full_side: u32,
    ring_cells: u32,
    /// The most to try for one set of points.
    positions: u64,
}

impl Effort {
    const SOFTWARE: Self = Self { full_side: 1025, ring_cells: 384, positions: 250_000 };
    const HARDWARE: Self = Self { full_side: 2049, ring_cells: 1024, positions: 1_000_000 };
}

#[derive(Clone, Default)]
pub struct Status {
    pub scene: Option<Scene>,
    /// No other scene of any preview has it.
    pub scene_number: u64,
    /// Equal for scenes of one terrain, however fine they are.
    pub subject: Option<Digest>,
    /// How long the scene's heights took.
    pub took: Duration,
    /// A simulation's name and the fraction that is done.
    pub stage: Option<(String, f32)>,
    pub problem: Option<Diagnostic>,
}

/// The work in hand.
struct Running {
    key: Digest,
    progress: Progress,
    started: Instant,
    is_draft: bool,
    is_stale: bool,
}

struct PreviewShared {
    requests: Mailbox<PreviewRequest>,
    status: Mutex<Status>,
    running: Mutex<Option<Running>>,
    wake: Wake,
}

impl PreviewShared {
    fn publish(&self, scene: Scene, subject: Option<Digest>) {
        let mut status = lock(&self.status);
        status.subject = subject;
        (status.scene, status.scene_number) = (Some(scene), SCENES.fetch_add(1, Ordering::Relaxed));
        drop(status);
        (self.wake)();
    }
}

pub struct Preview {
    shared: Arc<PreviewShared>,
    effort: Effort,
    last: Option<(Digest, Sun, Vec<Window>, Digest)>,
    worker: Option<JoinHandle<()>>,
}

impl Preview {
    pub fn start(engine: Arc<GpuEngine>, wake: Wake) -> Self {
        let shared = Arc::new(PreviewShared {
            requests: Mailbox::new(),
            status: Mutex::default(),
            running: Mutex::new(None),
            wake,
        });
        let effort = if engine.is_software() { Effort::SOFTWARE } else { Effort::HARDWARE };
        let own = shared.clone();
        let worker = std::thread::spawn(move || match Surfacer::new(&engine.gpu) {
            Ok(surfacer) => Worker::new(engine, surfacer, own, effort).run(),
            Err(error) => {
                lock(&own.status).problem = Some(Diagnostic::new(error.to_string()));
                // Requests that nobody took would keep the editor busy for ever.
                while own.requests.take(|| (own.wake)()).is_some() {}
            }
        });
        Self { shared, effort, last: None, worker: Some(worker) }
    }

    /// Call it every frame; a request like the last one costs nothing.
    pub fn show(&mut self, request: PreviewRequest) {
        let identity = Some((
            request.key(),
            request.sun,
            request.finer(self.effort.full_side, self.effort),
            request.props(self.effort).1,
        ));
        if identity == self.last {
            return;
        }
        self.last = identity;
        if let Some(running) =
            lock(&self.shared.running).as_mut().filter(|running| running.key != request.key())
        {
            // Drafts run to their end, or a steady drag would never show one.
            running.is_stale = true;
            if !running.is_draft {
                running.progress.cancel();
            }
        }
        self.shared.requests.post(request);
    }

    /// Stops the work in hand. The next request starts it again.
    pub fn cancel(&mut self) {
        self.last = None;
        if let Some(running) = lock(&self.shared.running).as_ref() {
            running.progress.cancel();
        }
    }

    pub fn status(&self) -> Status {
        lock(&self.shared.status).clone()
    }

    pub fn is_busy(&self) -> bool {
        self.shared.requests.is_busy()
    }
}

impl Drop for Preview {
    fn drop(&mut self) {
        self.shared.requests.close();
        self.cancel();
        if let Some(worker) = self.worker.take() {
            _ = worker.join();
        }
    }
}
