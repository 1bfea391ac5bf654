//! The local means that Smooth and Contrast strokes move the ground toward.

use glam::{DVec2, I64Vec2};
use orogen_base::digest::Digest;
use orogen_base::error::Result;
use orogen_base::grid::Grid;
use orogen_base::values::{Row, Stroke};

use super::Capsule;

/// Local means lie this many to a brush radius, and one step apart is their Gaussian's deviation.
const MEANS_PER_RADIUS: f64 = 4.0;
/// The ground is read twice as finely, and this many taps further out, to feed the blur.
const BLUR_MARGIN: i64 = 8;
/// A long stroke gets several patches, each at most this many radii across.
const PATCH_RADII: f64 = 8.0;

/// Local means on a lattice that is fixed in the world, so that overlapping patches agree.
pub struct MeanPatch {
    spacing: f64,
    first: I64Vec2,
    size: I64Vec2,
    /// Its first row in the layer.
    pub row: usize,
}

impl MeanPatch {
    fn around([low, high]: [DVec2; 2], radius: f64, row: usize) -> Self {
        let spacing = radius / MEANS_PER_RADIUS;
        // Bicubic sampling reads one sample before a position and two after; one more allows for
        // rounding.
        let first = (low / spacing).floor().as_i64vec2() - 2;
        Self { spacing, first, size: (high / spacing).floor().as_i64vec2() + 4 - first, row }
    }

    fn row_count(&self) -> usize {
        1 + self.size.element_product() as usize
    }

    /// Changes with the patch's place, and with the ground that it lies on.
    pub fn key(&self, ground: Digest) -> Digest {
        let corners =
            [self.first, self.size].into_iter().flat_map(|pair| pair.as_dvec2().to_array());
        ground.with_numbers(corners.chain([self.spacing]))
    }

    pub fn measure(&self, read: impl FnOnce(&[[f32; 2]]) -> Result<Vec<f32>>) -> Result<Vec<Row>> {
        let size = 2 * self.size + 2 * BLUR_MARGIN;
        let first = 2 * self.first - BLUR_MARGIN;
        let places = (0..size.y).flat_map(|y| (0..size.x).map(move |x| first + I64Vec2::new(x, y)));
        let positions: Vec<_> = places
            .map(|position| (position.as_dvec2() * 0.5 * self.spacing).as_vec2().to_array())
            .collect();
        let means =
            Grid { width: size.x as usize, height: size.y as usize, values: read(&positions)? }
                .blurred([2.0; 2]);
        let mean = |x: i64, y: i64| {
            means.at((2 * x + BLUR_MARGIN) as usize, (2 * y + BLUR_MARGIN) as usize)
        };
        let corner = (self.first.as_dvec2() * self.spacing).as_vec2();
        let samples = (0..self.size.y).flat_map(|y| {
            (0..self.size.x).map(move |x| [0, 1, 2, 3].map(|next| mean(x + next, y)))
        });
        Ok(std::iter::once([corner.x, corner.y, self.spacing.recip() as f32, self.size.x as f32])
            .chain(samples)
            .collect())
    }
}

/// Groups a stroke's capsules into patches from row `next` on. Returns those, and each capsule's
/// patch row.
pub fn patches(
    stroke: &Stroke,
    capsules: &[Capsule],
    next: &mut usize,
) -> (Vec<MeanPatch>, Vec<usize>) {
    let radius = stroke.tip().outer;
    let mut patches = Vec::new();
    let mut rows = Vec::new();
    let mut rest = if stroke.tip().brush.reads_the_local_mean() { capsules } else { &[] };
    while let Some(first) = rest.first() {
        let growing = rest.iter().scan(first.bounds(radius), |all, capsule| {
            *all = [all[0].min(capsule.bounds(radius)[0]), all[1].max(capsule.bounds(radius)[1])];
            Some(*all)
        });
        let fitting = growing
            .enumerate()
            .take_while(|(_, [low, high])| (*high - *low).max_element() <= PATCH_RADII * radius);
        let (last, bounds) = fitting.last().unwrap_or((0, first.bounds(radius)));
        let patch = MeanPatch::around(bounds, radius, *next);
        rows.extend(std::iter::repeat_n(patch.row, last + 1));
        *next += patch.row_count();
        patches.push(patch);
        rest = &rest[last + 1..];
    }
    (patches, rows)
}
