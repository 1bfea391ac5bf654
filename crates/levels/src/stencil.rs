//! Loops over a cell and its eight neighbours, in a form that the compiler vectorises.
//!
//! A stencil runs over a plane as one long row. That gives nonsense in the outermost ring of cells,
//! which then copies the ring inside it. At the edge of the land that is the boundary condition,
//! and at the edge of a window it is lost in the halo.

use std::f32::consts::FRAC_1_SQRT_2;
use std::ops::Range;

use glam::IVec2;
use orogen_base::extremes::lesser;

use crate::plane::Plane;
use crate::wide::wide;
use crate::window::Window;

/// So many of the neighbours are at the sides. Those at the corners follow.
pub const SIDES: usize = 4;

pub const NEIGHBOURS: [IVec2; 8] = [
    IVec2::new(-1, 0),
    IVec2::new(1, 0),
    IVec2::new(0, -1),
    IVec2::new(0, 1),
    IVec2::new(-1, -1),
    IVec2::new(1, 1),
    IVec2::new(1, -1),
    IVec2::new(-1, 1),
];

/// One over the distance to each neighbour, in cells.
pub const NEARNESS: [f32; 8] =
    [1.0, 1.0, 1.0, 1.0, FRAC_1_SQRT_2, FRAC_1_SQRT_2, FRAC_1_SQRT_2, FRAC_1_SQRT_2];

/// The indices whose neighbours are all in the array.
#[inline]
fn inner(window: Window) -> Range<usize> {
    window.width() + 1..window.cells() - window.width() - 1
}

/// The distance in the array to each neighbour.
#[inline]
pub fn strides(window: Window) -> [isize; 8] {
    NEIGHBOURS.map(|step| step.y as isize * window.width() as isize + step.x as isize)
}

/// A plane's inner cells, and the same run of cells shifted to each neighbour.
pub struct Taps<'a> {
    pub centre: &'a [f32],
    around: [&'a [f32]; 8],
}

impl Taps<'_> {
    #[inline(always)]
    pub fn around(&self, index: usize) -> [f32; 8] {
        let [a, b, c, d, e, f, g, h] = self.around;
        [a[index], b[index], c[index], d[index], e[index], f[index], g[index], h[index]]
    }
}

impl Plane {
    /// `count` is the length of the run that is written. Cutting all to it drops the bounds checks.
    #[inline(always)]
    pub(crate) fn taps(&self, count: usize) -> Taps<'_> {
        let first = inner(self.window).start;
        let shifted = |stride| &self.values[first.wrapping_add_signed(stride)..][..count];
        let [a, b, c, d, e, f, g, h] = strides(self.window);
        Taps {
            centre: shifted(0),
            around: [
                shifted(a),
                shifted(b),
                shifted(c),
                shifted(d),
                shifted(e),
                shifted(f),
                shifted(g),
                shifted(h),
            ],
        }
    }

    #[inline(always)]
    pub(crate) fn inner(&self, count: usize) -> &[f32] {
        &self.values[inner(self.window).start..][..count]
    }

    #[inline(always)]
    pub(crate) fn inner_mut(&mut self) -> &mut [f32] {
        &mut self.values[inner(self.window)]
    }

    /// Has the outermost ring copy the one inside it.
    pub(crate) fn close_border(&mut self) {
        let width = self.window.width();
        let last_row = self.values.len() - width;
        for row in self.values.chunks_exact_mut(width) {
            row[0] = row[1];
            row[width - 1] = row[width - 2];
        }
        self.values.copy_within(width..2 * width, 0);
        self.values.copy_within(last_row - width..last_row, last_row);
    }

    /// Sets the outermost ring to 0.
    pub(crate) fn clear_border(&mut self) {
        let width = self.window.width();
        let last_row = self.values.len() - width;
        for row in self.values.chunks_exact_mut(width) {
            [row[0], row[width - 1]] = [0.0; 2];
        }
        self.values[..width].fill(0.0);
        self.values[last_row..].fill(0.0);
    }

    /// Calls `value` with each cell and its neighbours.
    #[inline]
    pub(crate) fn stencil(&self, value: impl Fn(f32, [f32; 8]) -> f32) -> Self {
        let mut result = Self::unwritten(self.window);
        let results = result.inner_mut();
        let taps = self.taps(results.len());
        wide(
            #[inline(always)]
            || apply(results, &taps, value),
        );
        result.close_border();
        result
    }
}

#[inline(always)]
fn apply(results: &mut [f32], taps: &Taps, value: impl Fn(f32, [f32; 8]) -> f32) {
    let taps = Taps {
        centre: &taps.centre[..results.len()],
        around: taps.around.map(|run| &run[..results.len()]),
    };
    for (index, result) in results.iter_mut().enumerate() {
        *result = value(taps.centre[index], taps.around(index));
    }
}

/// The weighted mean of the neighbours that favours no direction.
#[inline(always)]
pub fn ring_mean([a, b, c, d, e, f, g, h]: [f32; 8]) -> f32 {
    0.2 * ((a + b) + (c + d)) + 0.05 * ((e + f) + (g + h))
}

#[inline(always)]
pub fn least([a, b, c, d, e, f, g, h]: [f32; 8]) -> f32 {
    lesser(lesser(lesser(a, b), lesser(c, d)), lesser(lesser(e, f), lesser(g, h)))
}
