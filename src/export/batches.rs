//! Which of an export's writers work together, and writing one tile with them.

use super::content::Content;
use super::pass::{Feed, SharedPass};
use super::sidecar::Sidecar;
use super::tiles::Tile;
use super::writer::{Finished, Report, Writer};
use super::{Export, Rerun};
use crate::error::Result;
use crate::evaluate::Evaluator;
use crate::plan::Plan;

/// The share of an image's time that goes on evaluating it, if it then waits for its range.
const EVALUATING: f32 = 0.7;

pub enum TileOutcome {
    Written(Finished),
    /// An earlier run finished it.
    Kept(Sidecar),
}

pub struct Batches<'a> {
    export: &'a Export,
    writers: &'a [Writer<'a>],
    /// The numbers of some writers, and if they are of images, the pass that feeds them.
    batches: Vec<(Vec<usize>, Option<SharedPass<'a>>)>,
}

impl<'a> Batches<'a> {
    /// All the images share one pass, unless that is too much for one kernel.
    pub fn new(evaluator: &Evaluator, plan: &'a Plan, export: &'a Export, writers: &'a [Writer<'a>]) -> Result<Self> {
        let (images, others): (Vec<_>, Vec<_>) =
            (0..writers.len()).partition(|index| writers[*index].fed_fields().is_some());
        let pass = |images: &[usize]| {
            let fields: Vec<_> = images.iter().filter_map(|index| writers[*index].fed_fields()).flatten().collect();
            let is_padded = images.iter().any(|index| matches!(writers[*index].product.content, Content::Normals(_)));
            SharedPass::new(evaluator, plan, &fields, is_padded, &export.request.progress)
        };
        let apart: Vec<_> = images.chunk_by(|a, b| writers[*a].product.fields == writers[*b].product.fields).collect();
        let mut batches = match (apart.len() > 1).then(|| pass(&images)) {
            Some(Ok(all)) if all.is_light() => vec![(images.clone(), Some(all))],
            _ => apart.into_iter().map(|images| Ok((images.to_vec(), Some(pass(images)?)))).collect::<Result<_>>()?,
        };
        batches.extend(others.into_iter().map(|index| (vec![index], None)));
        Ok(Self { export, writers, batches })
    }

    /// An outcome for each writer.
    pub fn write(&self, tile: &Tile, report: Report) -> Result<Vec<TileOutcome>> {
        let Self { export, writers, batches } = self;
        let recipes: Vec<_> = writers.iter().map(|writer| tile.place.map(|_| writer.recipe(tile.window))).collect();
        let path = |index: usize| tile.path(&writers[index].product.path);
        let kept = |index: usize| {
            let recipe = recipes[index].as_ref().filter(|_| export.rerun != Rerun::Forced)?;
            Sidecar::of_finished(&path(index), recipe).map(TileOutcome::Kept)
        };
        let write = |index: usize, feed: Option<Feed>, report: Report| {
            writers[index]
                .write(tile.window, &path(index), recipes[index].clone(), feed, report)
                .map(TileOutcome::Written)
        };
        let mut outcomes: Vec<_> = (0..writers.len()).map(kept).collect();
        for (done, (batch, pass)) in batches.iter().enumerate() {
            let report = |share: f32| report((done as f32 + share) / batches.len() as f32);
            report(0.0)?;
            let wanted: Vec<_> = batch.iter().copied().filter(|index| outcomes[*index].is_none()).collect();
            let write_image = |image: usize, feed: Feed| match image {
                0 => write(wanted[0], Some(feed), &|share| report(EVALUATING + (1.0 - EVALUATING) * share)),
                _ => write(wanted[image], Some(feed), &|_| export.request.progress.check()),
            };
            let written = match pass {
                Some(pass) if !wanted.is_empty() => {
                    pass.run(tile.window, wanted.len(), &|share| report(EVALUATING * share), write_image)?
                }
                _ => wanted.iter().map(|index| write(*index, None, &report)).collect::<Result<_>>()?,
            };
            wanted.into_iter().zip(written).for_each(|(index, outcome)| outcomes[index] = Some(outcome));
        }
        Ok(outcomes.into_iter().flatten().collect())
    }
}
