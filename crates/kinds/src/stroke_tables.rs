//! The tables of the nodes that hold strokes.
//!
//! Level needs the height where its stroke began, and Smooth and Contrast the local mean, each as
//! the earlier strokes left the ground. The node's own kernel, told to stop before that stroke,
//! measures them. So there is no grid to limit the detail, and no second copy of the brushes.

use std::sync::Arc;

use orogen_base::digest::Digest;
use orogen_base::error::{Cause, Result};
use orogen_base::values::{Brush, Row, Stroke, digest_of_strokes};
use orogen_land::brush;
use orogen_land::brush::{LayerRows, MeanPatch, StrokeLayer};
use orogen_nodes::{Job, Probe, Table};

const MOST_PATCH_ROWS: usize = 4 << 20;

/// Both layers. `upstream` is a digest of all else that the node's kernel reads.
pub fn table(job: &Job, strokes: &[Arc<Stroke>], upstream: Digest) -> Result<Table> {
    let [settled, last] = brush::two_layers(strokes);
    let own = digest_of_strokes(settled);
    let ground = settled.iter().fold(upstream, |digest, stroke| digest.and(stroke.digest()));
    // Strokes that measure nothing have the same rows on any ground.
    let measures = |brush: Brush| brush == Brush::Level || brush.reads_the_local_mean();
    let key = if settled.iter().any(|own| measures(own.tip().brush)) { ground } else { own };
    let earlier =
        job.remember(key.with(b"layer"), || measured(job, &Table::default(), settled, upstream))?;
    Ok(measured(job, &earlier.table, last, ground)?.after(earlier))
}

/// Of one sample at most, in noise octaves.
pub fn work(strokes: &[Arc<Stroke>]) -> Result<u64, Cause> {
    brush::two_layers(strokes).into_iter().map(|own| Ok(Unmeasured::new(own)?.rows.work)).sum()
}

/// A layer with room for what is still to be measured.
struct Unmeasured<'a> {
    layer: StrokeLayer<'a>,
    /// For each stroke.
    patches: Vec<Vec<MeanPatch>>,
    rows: LayerRows,
}

impl<'a> Unmeasured<'a> {
    fn new(strokes: &'a [Arc<Stroke>]) -> Result<Self, Cause> {
        let layer = StrokeLayer::new(strokes);
        let first_patch_row = layer.stroke_row(strokes.len());
        let mut next = first_patch_row;
        let (patches, patch_rows): (Vec<_>, Vec<_>) = strokes
            .iter()
            .zip(&layer.capsules)
            .map(|(stroke, capsules)| brush::patches(stroke, capsules, &mut next))
            .unzip();
        if next - first_patch_row > MOST_PATCH_ROWS {
            return Err("there are too many Smooth and Contrast strokes for one node".into());
        }
        let room = vec![[0.0; 4]; next - first_patch_row];
        let rows = layer
            .rows(&room, |stroke, capsule| patch_rows[stroke].get(capsule).copied().unwrap_or(0))?;
        Ok(Self { layer, patches, rows })
    }
}

/// The node as far as it is known, compiled only if something has to be measured.
struct GroundSoFar<'a> {
    job: &'a Job<'a>,
    layer: &'a StrokeLayer<'a>,
    before: &'a Table,
    own: LayerRows,
    probe: Option<Box<dyn Probe + 'a>>,
}

impl GroundSoFar<'_> {
    /// The ground as the strokes before `stroke` left it.
    fn read(&mut self, stroke: usize, positions: &[[f32; 2]]) -> Result<Vec<f32>> {
        if self.layer.strokes.len() > 1 {
            self.job.report(stroke as f32 / self.layer.strokes.len() as f32)?;
        }
        let probe = match &mut self.probe {
            Some(probe) => probe,
            None => {
                // The kernel reads two layers, so an empty one follows in case ours is the first.
                let empty =
                    StrokeLayer::new(&[]).plain_rows().map_err(|cause| self.job.error(cause))?;
                let rows = [&self.before.rows[..], &self.own.rows, &empty.rows].concat();
                let table = Table { earlier: None, rows, work: self.before.work + self.own.work };
                self.probe.insert(self.job.probe_self(table)?)
            }
        };
        probe.write_rows(self.before.rows.len() + 1, &[self.layer.limit_row(stroke)]);
        probe.read(positions)
    }

    fn write(&mut self, row: usize, rows: &[Row]) {
        self.own.rows[row..row + rows.len()].copy_from_slice(rows);
        if let Some(probe) = &self.probe {
            probe.write_rows(self.before.rows.len() + row, rows);
        }
    }
}

/// The layer of `strokes`, which follows the layer `before`. `ground` is a digest of what they are
/// drawn on.
fn measured(
    job: &Job,
    before: &Table,
    strokes: &[Arc<Stroke>],
    mut ground: Digest,
) -> Result<Table> {
    let Unmeasured { layer, patches, rows } =
        Unmeasured::new(strokes).map_err(|cause| job.error(cause))?;
    let mut so_far = GroundSoFar { job, layer: &layer, before, own: rows, probe: None };
    for (index, stroke) in strokes.iter().enumerate() {
        if stroke.tip().brush == Brush::Level {
            let start = stroke.points()[0].position;
            let measure =
                || Ok(Table::of(vec![[so_far.read(index, &[start.as_vec2().to_array()])?[0]; 4]]));
            let level =
                job.remember(ground.with_numbers(start.to_array()), measure)?.table.rows[0][0];
            so_far.write(layer.stroke_row(index), &[[0.0, 0.0, 1.0, level]]);
        }
        for patch in &patches[index] {
            let measure =
                || patch.measure(|positions| so_far.read(index, positions)).map(Table::of);
            let means = job.remember(patch.key(ground), measure)?;
            so_far.write(patch.row, &means.table.rows);
        }
        ground = ground.and(stroke.digest());
    }
    Ok(Table { earlier: None, rows: so_far.own.rows, work: so_far.own.work })
}
