//! A Sculpt node's table, in two layers as `strokes.rs` explains.
//!
//! Level needs the height where its stroke began, and Smooth and Contrast the local mean, each as
//! the earlier strokes left the ground. The node's own kernel, told to stop before that stroke,
//! measures them. So there is no grid to limit the detail, and no second copy of the brushes.

use std::sync::Arc;

use glam::{DVec2, I64Vec2};

use super::{Job, Prepared, strokes};
use crate::brush::{Capsule, Layer};
use crate::compile::{Arg, Digest, Link, Row};
use crate::document::{Brush, Stroke};
use crate::error::Result;
use crate::gpu::Probe;
use crate::grid::Grid;

/// Local means lie this many to a brush radius, and one step apart is their Gaussian's deviation.
const MEANS_PER_RADIUS: f64 = 4.0;
/// The ground is read twice as finely, and this many readings further out, to feed the blur.
const BLUR_MARGIN: i64 = 8;
/// A long stroke gets several patches, each at most this many radii across.
const PATCH_RADII: f64 = 8.0;
const MOST_PATCH_ROWS: usize = 4 << 20;

pub fn sculpt(job: &Job) -> Result<Prepared> {
    let (settled, last) = strokes::split(job);
    let upstream = ["input", "field", "seed"]
        .into_iter()
        .fold(Digest::of(b"sculpt"), |digest, input| digest.and(job.plan.digest(job.arg(input))));
    let ground = settled.iter().fold(upstream, |digest, stroke| digest.and(Digest(stroke.digest())));
    let earlier =
        job.engine.cached(ground.with(b"layer"), || Ok(Prepared::table(layer_rows(job, &[], settled, upstream)?)))?;
    let rows = layer_rows(job, &earlier.rows, last, ground)?;
    Ok(Prepared { earlier: Some(earlier), ..Prepared::table(rows) })
}

/// Local means on a lattice that is fixed in the world, so that overlapping patches agree.
struct Patch {
    spacing: f64,
    first: I64Vec2,
    size: I64Vec2,
    /// Its first row in the layer.
    row: usize,
}

impl Patch {
    fn around([low, high]: [DVec2; 2], radius: f64, row: usize) -> Self {
        let spacing = radius / MEANS_PER_RADIUS;
        // Bicubic sampling reads one sample before a position and two after; one more allows for rounding.
        let first = (low / spacing).floor().as_i64vec2() - 2;
        Self { spacing, first, size: (high / spacing).floor().as_i64vec2() + 4 - first, row }
    }

    fn row_count(&self) -> usize {
        1 + self.size.element_product() as usize
    }

    fn measure(&self, read: impl FnOnce(&[[f32; 2]]) -> Result<Vec<f32>>) -> Result<Vec<Row>> {
        let (size, first) = (2 * self.size + 2 * BLUR_MARGIN, 2 * self.first - BLUR_MARGIN);
        let places = (0..size.y).flat_map(|y| (0..size.x).map(move |x| first + I64Vec2::new(x, y)));
        let positions: Vec<_> =
            places.map(|place| (place.as_dvec2() * 0.5 * self.spacing).as_vec2().to_array()).collect();
        let means =
            Grid { width: size.x as usize, height: size.y as usize, values: read(&positions)? }.blurred([2.0; 2]);
        let mean = |x: i64, y: i64| means.at((2 * x + BLUR_MARGIN) as usize, (2 * y + BLUR_MARGIN) as usize);
        let corner = (self.first.as_dvec2() * self.spacing).as_vec2();
        let samples =
            (0..self.size.y).flat_map(|y| (0..self.size.x).map(move |x| [0, 1, 2, 3].map(|next| mean(x + next, y))));
        Ok(std::iter::once([corner.x, corner.y, self.spacing.recip() as f32, self.size.x as f32])
            .chain(samples)
            .collect())
    }
}

/// Groups a stroke's capsules into patches from row `next` on. Returns those, and each capsule's patch row.
fn patches(stroke: &Stroke, capsules: &[Capsule], next: &mut usize) -> (Vec<Patch>, Vec<usize>) {
    let (radius, mut patches, mut rows) = (stroke.tip().outer, Vec::new(), Vec::new());
    let mut rest = if matches!(stroke.tip().brush, Brush::Smooth | Brush::Contrast) { capsules } else { &[] };
    while let Some(first) = rest.first() {
        let growing = rest.iter().scan(first.bounds(radius), |all, capsule| {
            *all = [all[0].min(capsule.bounds(radius)[0]), all[1].max(capsule.bounds(radius)[1])];
            Some(*all)
        });
        let fitting =
            growing.enumerate().take_while(|(_, [low, high])| (*high - *low).max_element() <= PATCH_RADII * radius);
        let (last, bounds) = fitting.last().unwrap_or((0, first.bounds(radius)));
        let patch = Patch::around(bounds, radius, *next);
        rows.extend(std::iter::repeat_n(patch.row, last + 1));
        *next += patch.row_count();
        patches.push(patch);
        rest = &rest[last + 1..];
    }
    (patches, rows)
}

/// The node as far as it is known, compiled only if something has to be measured.
struct Gauge<'a> {
    job: &'a Job<'a>,
    layer: &'a Layer<'a>,
    before: &'a [Row],
    rows: Vec<Row>,
    probe: Option<Probe>,
}

impl Gauge<'_> {
    /// The ground as the strokes before `stroke` left it.
    fn read(&mut self, stroke: usize, positions: &[[f32; 2]]) -> Result<Vec<f32>> {
        let job = self.job;
        if self.layer.strokes.len() > 1 {
            job.report(stroke as f32 / self.layer.strokes.len() as f32)?;
        }
        let probe = match &mut self.probe {
            Some(probe) => probe,
            None => {
                // The kernel reads two layers, so an empty one follows in case ours is the first.
                let empty = Layer::new(&[]).rows(&[], |_, _| 0).unwrap_or_default();
                let (field, table) =
                    (Arg::Link(Link { step: job.id, output: 0 }), [self.before, &self.rows, &empty].concat());
                self.probe.insert(job.engine.probe(job.plan, &field, Some((job.id, &table)), job.progress)?)
            }
        };
        probe.write_table(self.before.len() + 1, &[self.layer.limit_row(stroke)]);
        job.probe(probe, positions)
    }

    fn write(&mut self, row: usize, rows: &[Row]) {
        self.rows[row..row + rows.len()].copy_from_slice(rows);
        self.probe.iter().for_each(|probe| probe.write_table(self.before.len() + row, rows));
    }
}

/// The layer of `strokes`, which follows the layer `before`. `ground` is a digest of what they are drawn on.
fn layer_rows(job: &Job, before: &[Row], strokes: &[Arc<Stroke>], mut ground: Digest) -> Result<Vec<Row>> {
    let refuse = |message: String| job.step().error(message);
    let layer = Layer::new(strokes);
    let first_patch_row = layer.stroke_row(strokes.len());
    let mut next = first_patch_row;
    let patched: Vec<_> =
        strokes.iter().zip(&layer.capsules).map(|(stroke, capsules)| patches(stroke, capsules, &mut next)).collect();
    if next - first_patch_row > MOST_PATCH_ROWS {
        return Err(refuse("there are too many Smooth and Contrast strokes for one node".into()));
    }
    let rows = layer.rows(&vec![[0.0; 4]; next - first_patch_row], |stroke, capsule| {
        patched[stroke].1.get(capsule).copied().unwrap_or(0)
    });
    let mut gauge = Gauge { job, layer: &layer, before, rows: rows.map_err(refuse)?, probe: None };

    for (index, stroke) in strokes.iter().enumerate() {
        if stroke.tip().brush == Brush::Level {
            let start = stroke.points()[0].position;
            let measure = || Ok(Prepared::table(vec![[gauge.read(index, &[start.as_vec2().to_array()])?[0]; 4]]));
            let level = job.engine.cached(ground.with_numbers(start.to_array()), measure)?.rows[0][0];
            gauge.write(layer.stroke_row(index), &[[0.0, 0.0, 1.0, level]]);
        }
        for patch in &patched[index].0 {
            let key = ground.with_numbers(
                [patch.first, patch.size].iter().flat_map(|pair| pair.as_dvec2().to_array()).chain([patch.spacing]),
            );
            let means = job
                .engine
                .cached(key, || patch.measure(|positions| gauge.read(index, positions)).map(Prepared::table))?;
            gauge.write(patch.row, &means.rows);
        }
        ground = ground.and(Digest(stroke.digest()));
    }
    Ok(gauge.rows)
}
