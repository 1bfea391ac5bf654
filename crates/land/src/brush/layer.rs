//! Sorts strokes' capsules into a grid of bins, so that a sample looks only at those that can reach
//! it.
//!
//! The rows of a layer, with every reference counted from its first row:
//!
//! | Rows | Contents |
//! |---|---|
//! | 0 | west and north edge, bins per metre, rows in the layer |
//! | 1 | bins across and down, strokes that apply |
//! | one per bin | first row of its runs, row after its last |
//! | one per stroke | height, pattern, scale, level |
//! | each run | inner, outer, ramp, strength; capsules, brush with its flags, stroke's row, stroke's number; then per capsule: both ends; both pressures, distance along, patch row |

use std::sync::Arc;

use glam::{DVec2, UVec2};
use orogen_base::extremes::{greater, lesser};
use orogen_base::limits;
use orogen_base::values::{Row, Stroke};

use super::{Capsule, capsules};

const HEADER_ROWS: usize = 2;
const MOST_BINS_PER_SIDE: u32 = 256;
/// Bins grow until the capsules fall into about this many in all.
const MOST_ENTRIES: f64 = 500_000.0;

/// Bins are sized as if a filled outline's radius were at least this share of its width.
const FILLED_RADIUS: f64 = 0.06;
/// Added to the brush's number.
const SOFT_FLAG: usize = 16;
const FILLED_FLAG: usize = 32;

/// Work in noise octaves: of a pattern, and of reading a local mean. A run and a capsule count one
/// each.
const PATTERN_WORK: u64 = 10;
const MEAN_WORK: u64 = 2;

#[derive(Debug, thiserror::Error)]
#[error("more than {} dabs overlap in one place", limits::DABS_PER_SPOT)]
pub struct TooManyDabs;

/// A layer as the shader reads it.
pub struct LayerRows {
    pub rows: Vec<Row>,
    /// What a sample in the busiest bin costs, in noise octaves.
    pub work: u64,
}

pub struct StrokeLayer<'a> {
    pub strokes: &'a [Arc<Stroke>],
    /// For each stroke.
    pub capsules: Vec<Vec<Capsule>>,
    corner: DVec2,
    bin_size: f64,
    bins: UVec2,
}

/// The box that each capsule matters in. A side of a filled outline matters to all that lies west
/// of it, since a sample is inside by the sides that it would cross going east.
fn reaches(stroke: &Stroke, capsules: &[Capsule]) -> Vec<[DVec2; 2]> {
    let mut boxes = Vec::from_iter(capsules.iter().map(|own| own.bounds(stroke.tip().outer)));
    if stroke.tip().is_filled {
        let west = boxes.iter().map(|[low, _]| low.x).fold(f64::MAX, lesser);
        boxes.iter_mut().for_each(|[low, _]| low.x = west);
    }
    boxes
}

/// The size of its detail, for bins to follow.
fn grain(stroke: &Stroke) -> f64 {
    let across =
        stroke.points().iter().map(|own| own.position.distance(stroke.points()[0].position));
    match stroke.tip().is_filled {
        true => across.map(|own| FILLED_RADIUS * own).fold(stroke.tip().outer, greater),
        false => stroke.tip().outer,
    }
}

impl<'a> StrokeLayer<'a> {
    pub fn new(strokes: &'a [Arc<Stroke>]) -> Self {
        Self::with_bins(strokes, MOST_BINS_PER_SIDE)
    }

    pub fn with_bins(strokes: &'a [Arc<Stroke>], most_per_side: u32) -> Self {
        let capsules: Vec<_> = strokes.iter().map(|stroke| capsules(stroke)).collect();
        let boxes: Vec<_> =
            strokes.iter().zip(&capsules).flat_map(|(stroke, own)| reaches(stroke, own)).collect();
        let [corner, far] = boxes
            .iter()
            .copied()
            .reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
            .unwrap_or([DVec2::ZERO, DVec2::ONE]);

        let mut radii: Vec<_> = strokes.iter().map(|stroke| grain(stroke)).collect();
        radii.sort_by(f64::total_cmp);
        let extent = (far - corner).max_element();
        let mut bin_size = (0.5 * radii.get(radii.len() / 4).unwrap_or(&1.0))
            .max(extent / f64::from(most_per_side));
        let entries = |size: f64| {
            boxes
                .iter()
                .map(|[low, high]| ((*high - *low) / size + 1.0).element_product())
                .sum::<f64>()
        };
        while bin_size < extent && entries(bin_size) > MOST_ENTRIES.max(2.0 * boxes.len() as f64) {
            bin_size *= 1.5;
        }
        Self {
            strokes,
            capsules,
            corner,
            bin_size,
            bins: ((far - corner) / bin_size).ceil().as_uvec2().max(UVec2::ONE),
        }
    }

    /// The row that holds a stroke's height, pattern, scale and level.
    pub fn stroke_row(&self, stroke: usize) -> usize {
        HEADER_ROWS + self.bins.element_product() as usize + stroke
    }

    /// The layer's second row, which lets only the first `count` strokes apply.
    pub fn limit_row(&self, count: usize) -> Row {
        [self.bins.x as f32, self.bins.y as f32, count as f32, 0.0]
    }

    /// The whole layer. `extra` rows go right after the strokes' own, and
    /// `patch_row(stroke, capsule)` points among them.
    pub fn rows(
        &self,
        extra: &[Row],
        patch_row: impl Fn(usize, usize) -> usize,
    ) -> Result<LayerRows, TooManyDabs> {
        let mut rows = vec![[0.0; 4]; self.stroke_row(0)];
        rows.extend(self.strokes.iter().map(|stroke| {
            let tip = stroke.tip();
            [tip.height as f32, f32::from(tip.pattern as u8), tip.scale as f32, 0.0]
        }));
        rows.extend(extra);
        let mut most_work = 0;
        for (bin, entries) in self.binned().iter().enumerate() {
            if entries.len() > limits::DABS_PER_SPOT {
                return Err(TooManyDabs);
            }
            let first = rows.len();
            let mut work = 0;
            for run in entries.chunk_by(|a, b| a.0 == b.0) {
                let stroke = run[0].0 as usize;
                let tip = self.strokes[stroke].tip();
                work += 1
                    + run.len() as u64
                    + PATTERN_WORK * u64::from(tip.brush.lays_a_pattern())
                    + MEAN_WORK * u64::from(tip.brush.reads_the_local_mean());
                rows.push(
                    [tip.inner, tip.outer, tip.ramp, tip.strength].map(|number| number as f32),
                );
                let flags =
                    SOFT_FLAG * usize::from(tip.is_soft) + FILLED_FLAG * usize::from(tip.is_filled);
                rows.push(
                    [run.len(), tip.brush as usize + flags, self.stroke_row(stroke), stroke]
                        .map(|number| number as f32),
                );
                for index in run.iter().map(|entry| entry.1 as usize) {
                    let Capsule { ends: [a, b], pressures, along } = self.capsules[stroke][index];
                    rows.push([a.x, a.y, b.x, b.y].map(|number| number as f32));
                    rows.push(
                        [pressures[0], pressures[1], along, patch_row(stroke, index) as f64]
                            .map(|number| number as f32),
                    );
                }
            }
            rows[HEADER_ROWS + bin] = [first as f32, rows.len() as f32, 0.0, 0.0];
            most_work = greater(most_work, work);
        }
        rows[0] = [
            self.corner.x as f32,
            self.corner.y as f32,
            self.bin_size.recip() as f32,
            rows.len() as f32,
        ];
        rows[1] = self.limit_row(self.strokes.len());
        Ok(LayerRows { rows, work: most_work })
    }

    /// The layer of strokes that need no patches.
    pub fn plain_rows(&self) -> Result<LayerRows, TooManyDabs> {
        self.rows(&[], |_, _| 0)
    }

    /// For each bin, the (stroke, capsule) pairs that reach it, in order.
    fn binned(&self) -> Vec<Vec<(u32, u32)>> {
        let mut bins = vec![Vec::new(); self.bins.element_product() as usize];
        let bin_of =
            |point: DVec2| ((point - self.corner) / self.bin_size).as_uvec2().min(self.bins - 1);
        // A little over half a bin's diagonal, to allow for the GPU's rounding.
        let slack = 0.72 * self.bin_size;
        for ((stroke, capsules), number) in self.strokes.iter().zip(&self.capsules).zip(0..) {
            let radius = stroke.tip().outer;
            let is_filled = stroke.tip().is_filled;
            let margin = if is_filled { 0.01 * self.bin_size } else { 0.0 };
            for ((capsule, [low, high]), index) in
                capsules.iter().zip(reaches(stroke, capsules)).zip(0..)
            {
                let [first, last] = [low - margin, high + margin].map(bin_of);
                for bin in (first.y..=last.y)
                    .flat_map(|y| (first.x..=last.x).map(move |x| UVec2::new(x, y)))
                {
                    if is_filled
                        || capsule.distance(self.corner + (bin.as_dvec2() + 0.5) * self.bin_size)
                            <= radius + slack
                    {
                        bins[(bin.y * self.bins.x + bin.x) as usize].push((number, index));
                    }
                }
            }
        }
        bins
    }
}
