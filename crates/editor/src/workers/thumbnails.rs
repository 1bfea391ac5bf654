//! Small shaded maps of nodes, presets and seeds.

use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;
use std::time::Duration;

use eframe::egui;
use eframe::egui::{ColorImage, TextureHandle};
use orogen_base::digest::Digest;
use orogen_base::error::{Error, Result};
use orogen_base::grid::Grid;
use orogen_base::progress::Progress;
use orogen_base::values::Signal;
use orogen_engine::GpuEngine;
use orogen_graph::plan::{Arg, Plan, Source};
use orogen_nodes::Role;
use orogen_render::Sketch;
use orogen_runtime::evaluate::Cache;

use super::mailbox::{Mailbox, lock};

const TEXELS_KEPT: usize = 16 << 20;

/// What one picture shows.
#[derive(Clone)]
pub struct ThumbnailRequest {
    /// A field, then perhaps a colour for it.
    pub fields: Vec<Arg>,
    /// That of the first.
    pub role: Role,
    /// A number to compare the first field with.
    pub baseline: Option<Arg>,
}

/// How a picture shows that its node has nothing to do.
#[derive(Clone, Copy)]
pub enum Sameness {
    AsBaseline,
    Flat(f32),
}

#[derive(Clone)]
pub struct Thumbnail {
    pub texture: TextureHandle,
    pub sameness: Option<Sameness>,
}

impl ThumbnailRequest {
    /// Layers are shown by their colour.
    pub fn of(plan: &Plan, source: &Source) -> Option<Self> {
        let field = plan.field(source).ok()?;
        let shown = if plan.signal(&field) == Signal::Layers {
            plan.sibling(&field, Role::Color)?
        } else {
            field
        };
        Some(Self { fields: vec![shown], role: plan.role(source), baseline: None })
    }

    fn all_fields(&self) -> impl Iterator<Item = &Arg> {
        self.fields.iter().chain(&self.baseline)
    }
}

/// Pictures that one kernel computes together, since a kernel for each would take long to compile.
#[derive(Clone)]
pub struct Batch {
    pub plan: Arc<Plan>,
    pub pictures: Vec<ThumbnailRequest>,
    pub side: u32,
    /// The heights to shade them by, in place of their own.
    pub range: Option<[f32; 2]>,
    /// Whether the preview has compiled this very kernel, so that its device should run it.
    pub has_previews_kernel: bool,
}

impl Batch {
    fn key(&self, picture: &ThumbnailRequest) -> Digest {
        picture.all_fields().fold(
            Digest(self.side.into())
                .with(&[picture.role as u8])
                .with_numbers(self.plan.world.sea_level)
                .with_numbers(self.range.into_iter().flatten().map(f64::from)),
            |key, field| key.and(self.plan.digest(field)),
        )
    }
}

struct ThumbnailsShared {
    batches: Mailbox<Vec<Batch>>,
    /// `None` for a picture that cannot be made.
    made: Cache<Option<Thumbnail>>,
    progress: Mutex<Progress>,
}

pub struct Thumbnails {
    shared: Arc<ThumbnailsShared>,
    /// The batches that this frame found unfinished, and a digest of those last posted.
    wanted: Vec<Batch>,
    posted: Option<Digest>,
    worker: Option<JoinHandle<()>>,
}

impl Thumbnails {
    pub fn start([background, previews]: [Arc<GpuEngine>; 2], context: egui::Context) -> Self {
        let shared = Arc::new(ThumbnailsShared {
            batches: Mailbox::new(),
            made: Cache::new(TEXELS_KEPT),
            progress: Mutex::default(),
        });
        let own = shared.clone();
        let worker = std::thread::spawn(move || {
            while let Some(batches) = own.batches.take(|| context.request_repaint()) {
                let progress = Progress::default();
                *lock(&own.progress) = progress.clone();
                for batch in batches.iter().take_while(|_| {
                    !own.batches.has_more(Duration::ZERO) && progress.check().is_ok()
                }) {
                    let engine = if batch.has_previews_kernel { &previews } else { &background };
                    make(engine, &context, &own.made, batch, &progress);
                    context.request_repaint();
                }
            }
        });
        Self { shared, wanted: Vec::new(), posted: None, worker: Some(worker) }
    }

    /// The batch's pictures that are ready. The rest are asked for.
    pub fn get(&mut self, batch: Batch) -> Vec<Option<Thumbnail>> {
        let found: Vec<_> =
            batch.pictures.iter().map(|picture| self.shared.made.get(batch.key(picture))).collect();
        if found.iter().any(Option::is_none) {
            self.wanted.push(batch);
        }
        found.into_iter().map(Option::flatten).collect()
    }

    /// Ends a frame. Thumbnails give way to the preview, so they are made only while `may_work`.
    pub fn dispatch(&mut self, may_work: bool) {
        let wanted = std::mem::take(&mut self.wanted);
        let keys =
            wanted.iter().flat_map(|batch| batch.pictures.iter().map(|picture| batch.key(picture)));
        let digest = if may_work { keys.reduce(Digest::and) } else { None };
        if digest != std::mem::replace(&mut self.posted, digest) {
            match digest {
                Some(_) => self.shared.batches.post(wanted),
                None => lock(&self.shared.progress).cancel(),
            }
        }
    }

    #[cfg(test)]
    pub fn is_busy(&self) -> bool {
        self.shared.batches.is_busy()
    }
}

impl Drop for Thumbnails {
    fn drop(&mut self) {
        self.shared.batches.close();
        lock(&self.shared.progress).cancel();
        if let Some(worker) = self.worker.take() {
            _ = worker.join();
        }
    }
}

fn make(
    engine: &GpuEngine,
    context: &egui::Context,
    made: &Cache<Option<Thumbnail>>,
    batch: &Batch,
    progress: &Progress,
) {
    if batch.pictures.iter().all(|picture| made.get(batch.key(picture)).is_some()) {
        return;
    }
    let images = match orogen_base::panics::caught(|| images(engine, batch, progress)) {
        Ok(images) => images.into_iter().map(Some).collect(),
        // Neither says anything about the pictures, so they stay wanted.
        Err(Error::Cancelled | Error::Gpu { .. }) => return,
        Err(_) if batch.pictures.len() == 1 => vec![None],
        // One faulty field should not cost the others their pictures.
        Err(_) => {
            for picture in &batch.pictures {
                make(
                    engine,
                    context,
                    made,
                    &Batch { pictures: vec![picture.clone()], ..batch.clone() },
                    progress,
                );
            }
            return;
        }
    };
    for (picture, image) in batch.pictures.iter().zip(images) {
        let thumbnail = image.map(|(image, sameness)| Thumbnail {
            texture: context.load_texture("thumbnail", image, egui::TextureOptions::LINEAR),
            sameness,
        });
        made.insert(batch.key(picture), thumbnail, batch.side.pow(2) as usize);
    }
}

fn images(
    engine: &GpuEngine,
    batch: &Batch,
    progress: &Progress,
) -> Result<Vec<(ColorImage, Option<Sameness>)>> {
    let plan = &batch.plan;
    let fields: Vec<_> =
        batch.pictures.iter().flat_map(ThumbnailRequest::all_fields).cloned().collect();
    let mut planes =
        Sketch::sample(&engine.evaluator, plan, &fields, batch.side, progress)?.into_iter();
    let image = |picture: &ThumbnailRequest| {
        let own: Vec<_> = planes.by_ref().take(plan.channels(&picture.fields)).collect();
        let (relief, color) =
            own.split_at(usize::from(plan.signal(&picture.fields[0]) != Signal::Color));
        let baseline = picture.baseline.as_ref().and_then(|_| planes.next());
        let is_height = picture.role == Role::Height;
        let image = Sketch { relief: relief.first(), color, is_height, range: batch.range }
            .draw(&plan.world);
        (
            ColorImage::from_rgb([image.width(), image.height()].map(|side| side as usize), &image),
            relief.first().and_then(|own| sameness(own, baseline)),
        )
    };
    Ok(batch.pictures.iter().map(image).collect())
}

fn sameness(own: &Grid, baseline: Option<Grid>) -> Option<Sameness> {
    let [low, high] = own.range();
    let is_near = |(own, other): (&f32, &f32)| (own - other).abs() <= 1e-5 * (high - low);
    match baseline {
        Some(baseline) if own.values.iter().zip(&baseline.values).all(is_near) => {
            Some(Sameness::AsBaseline)
        }
        _ => (low == high).then_some(Sameness::Flat(low)),
    }
}
