//! Which of an export's writers work together, and writing one tile with them.

use orogen_base::error::{Error, Result};
use orogen_base::progress::Progress;
use orogen_graph::plan::Plan;
use orogen_runtime::evaluate::Evaluator;

use super::content::Content;
use super::pass::{BandReceiver, SharedPass};
use super::sidecar::Sidecar;
use super::tiles::Tile;
use super::writer::{Finished, Report, Writer};
use super::{Export, Rerun};

/// The fraction of an image's time that goes on evaluating it, if it then waits for its range.
const EVALUATING: f32 = 0.7;

pub enum TileOutcome {
    Written(Finished),
    /// An earlier run has left it just as this one would.
    Kept(Sidecar),
}

pub struct Batches<'a> {
    evaluator: &'a Evaluator,
    plan: &'a Plan,
    export: &'a Export,
    writers: &'a [Writer<'a>],
    /// Made for the first tile that needs an image.
    passes: Option<Vec<FedImages<'a>>>,
}

/// The numbers of some writers, and the pass that feeds them.
type FedImages<'a> = (Vec<usize>, SharedPass<'a>);

impl<'a> Batches<'a> {
    pub fn new(
        evaluator: &'a Evaluator,
        plan: &'a Plan,
        export: &'a Export,
        writers: &'a [Writer<'a>],
    ) -> Self {
        Self { evaluator, plan, export, writers, passes: None }
    }

    /// All the images share one pass, unless that is too much for one kernel.
    fn passes(&self) -> Result<Vec<FedImages<'a>>> {
        let Self { evaluator, plan, export, writers, .. } = *self;
        let images: Vec<_> =
            (0..writers.len()).filter(|index| writers[*index].fed_fields().is_some()).collect();
        let batch = |images: &[usize]| {
            let fields: Vec<_> =
                images.iter().filter_map(|index| writers[*index].fed_fields()).flatten().collect();
            let is_padded = images
                .iter()
                .any(|index| matches!(writers[*index].product.content, Content::Normals(_)));
            Ok((
                images.to_vec(),
                SharedPass::new(evaluator, plan, &fields, is_padded, &export.request.progress)?,
            ))
        };
        let apart: Vec<_> = images
            .chunk_by(|a, b| writers[*a].product.fields == writers[*b].product.fields)
            .collect();
        match (apart.len() > 1).then(|| batch(&images)) {
            Some(Ok(all)) if all.1.is_light() => Ok(vec![all]),
            _ => apart.into_iter().map(batch).collect(),
        }
    }

    /// An outcome for each writer.
    pub fn write(&mut self, tile: &Tile, report: Report) -> Result<Vec<TileOutcome>> {
        let Self { export, writers, .. } = *self;
        let recipes: Vec<_> = writers
            .iter()
            .map(|writer| tile.position.map(|_| writer.recipe(tile.window)))
            .collect();
        let path = |index: usize| tile.path(&writers[index].product.path);
        let kept = |index: usize| {
            let recipe = recipes[index].as_ref().filter(|_| export.rerun != Rerun::Forced)?;
            Sidecar::of_finished(&path(index), recipe, &writers[index].device)
                .map(TileOutcome::Kept)
        };
        let mut outcomes: Vec<_> = (0..writers.len()).map(kept).collect();
        let (images, others): (Vec<_>, Vec<_>) = (0..writers.len())
            .filter(|index| outcomes[*index].is_none())
            .partition(|index| writers[*index].fed_fields().is_some());
        if !images.is_empty() && self.passes.is_none() {
            self.passes = Some(self.passes()?);
        }
        let write = |index: usize, receiver: Option<BandReceiver>, report: Report| {
            Ok((
                index,
                writers[index].write(
                    tile.window,
                    &path(index),
                    recipes[index].clone(),
                    receiver,
                    report,
                )?,
            ))
        };
        let write_images = |report: Report| {
            let passes = self.passes.as_deref().unwrap_or_default();
            let mut written = Vec::new();
            for (done, (batch, pass)) in passes.iter().enumerate() {
                let report = |fraction: f32| report((done as f32 + fraction) / passes.len() as f32);
                let wanted: Vec<_> =
                    batch.iter().copied().filter(|index| images.contains(index)).collect();
                let write_image = |image: usize, receiver: BandReceiver| match image {
                    0 => write(wanted[0], Some(receiver), &|fraction| {
                        report(EVALUATING + (1.0 - EVALUATING) * fraction)
                    }),
                    _ => write(wanted[image], Some(receiver), &|_| export.request.progress.check()),
                };
                if !wanted.is_empty() {
                    written.extend(pass.run(
                        tile.window,
                        wanted.len(),
                        &|fraction| report(EVALUATING * fraction),
                        write_image,
                    )?);
                }
            }
            Ok(written)
        };
        let write_others = |report: Report| {
            let write = |(done, index): (usize, &usize)| {
                let report = |fraction: f32| report((done as f32 + fraction) / others.len() as f32);
                report(0.0).and_then(|()| write(*index, None, &report))
            };
            others.iter().enumerate().map(write).collect()
        };
        let written = if images.is_empty() {
            write_others(report)
        } else {
            side_by_side(write_images, write_others, report)
        };
        for (index, finished) in written? {
            let kept =
                if export.keeps_unchanged_files() { finished.kept(&path(index))? } else { None };
            outcomes[index] = Some(kept.map_or(TileOutcome::Written(finished), TileOutcome::Kept));
        }
        Ok(outcomes.into_iter().flatten().collect())
    }
}

/// Does both at once, so that each fills the other's pauses. The first tells how far it is, and a
/// failure of either stops the other.
fn side_by_side<T: Send>(
    first: impl FnOnce(Report) -> Result<Vec<T>>,
    second: impl FnOnce(Report) -> Result<Vec<T>> + Send,
    report: Report,
) -> Result<Vec<T>> {
    let both = Progress::default();
    std::thread::scope(|scope| {
        let second = scope.spawn(|| second(&|_| both.check()).inspect_err(|_| both.cancel()));
        let first = first(&|fraction| both.check().and_then(|()| report(fraction)))
            .inspect_err(|_| both.cancel());
        match (first, orogen_base::panics::joined(second)) {
            (Ok(first), Ok(second)) => Ok(first.into_iter().chain(second).collect()),
            (Ok(_) | Err(Error::Cancelled), Err(cause)) | (Err(cause), _) => Err(cause),
        }
    })
}
