//! One number for each cell of a window.

use std::ops::{Index, IndexMut};

use glam::{IVec2, Vec2};
use orogen_base::digest::Digest;
use orogen_base::extremes::greater;
use orogen_base::grid::Grid;

use crate::spares;
use crate::wide::wide;
use crate::window::{METRES, Point, Window};

/// Unlike a `Grid`, it knows where it is, and works on one thread: tiles run side by side instead.
#[derive(Debug, PartialEq)]
pub struct Plane {
    pub window: Window,
    /// North row first.
    pub values: Vec<f32>,
}

impl Plane {
    pub fn filled(window: Window, value: f32) -> Self {
        let mut plane = Self::unwritten(window);
        plane.values.fill(value);
        plane
    }

    /// Its values may be any, so each must be written before it is read.
    pub(crate) fn unwritten(window: Window) -> Self {
        Self { window, values: spares::take(window.cells()) }
    }

    /// Each with its row's number, north first.
    #[inline(always)]
    pub(crate) fn rows_mut(&mut self) -> impl Iterator<Item = (i32, &mut [f32])> {
        (self.window.start.y..).zip(self.values.chunks_exact_mut(self.window.width().max(1)))
    }

    #[inline]
    pub fn from_fn(window: Window, value: impl Fn(IVec2) -> f32) -> Self {
        let mut plane = Self::unwritten(window);
        wide(
            #[inline(always)]
            || {
                for (y, row) in plane.rows_mut() {
                    for (step, result) in row.iter_mut().enumerate() {
                        *result = value(IVec2::new(window.start.x + step as i32, y));
                    }
                }
            },
        );
        plane
    }

    /// Calls `value` with what each of `planes` has in a cell. They share one window.
    #[inline]
    pub fn combine<const N: usize>(planes: [&Self; N], value: impl Fn([f32; N]) -> f32) -> Self {
        let window = planes[0].window;
        assert!(planes.iter().all(|plane| plane.window == window));
        let mut result = Self::unwritten(window);
        wide(
            #[inline(always)]
            || combine_into(&mut result.values, planes, value),
        );
        result
    }

    #[inline]
    pub fn map(&self, change: impl Fn(f32) -> f32) -> Self {
        Self::combine(
            [self],
            #[inline(always)]
            |[value]| change(value),
        )
    }

    /// The higher of the two in each cell.
    pub fn higher(&self, other: &Self) -> Self {
        Self::combine([self, other], |[own, other]| greater(own, other))
    }

    #[inline]
    pub fn at(&self, cell: IVec2) -> f32 {
        self.values[self.window.index_of(cell)]
    }

    /// The bilinear value. Beyond the window, the edge carries on.
    #[inline]
    pub fn sample(&self, point: Point) -> f32 {
        let (cell, fraction) = point.between_centres(self.window.level);
        self.blend(self.corners(cell), fraction)
    }

    /// The indices of a cell and of those to its east, south and south-east, or else of the
    /// nearest.
    #[inline(always)]
    pub(crate) fn corners(&self, cell: IVec2) -> [usize; 4] {
        let Window { start, end, .. } = self.window;
        let within = |cell: IVec2| (cell.max(start).min(end - 1) - start).as_usizevec2();
        let [first, last] = [within(cell), within(cell + 1)];
        let [north, south] = [first.y * self.window.width(), last.y * self.window.width()];
        [north + first.x, north + last.x, south + first.x, south + last.x]
    }

    #[inline(always)]
    pub(crate) fn blend(&self, [a, b, c, d]: [usize; 4], fraction: Vec2) -> f32 {
        let north = self[a] + fraction.x * (self[b] - self[a]);
        let south = self[c] + fraction.x * (self[d] - self[c]);
        north + fraction.y * (south - north)
    }

    /// The cubic B-spline, as a shader reads it. Beyond the window, the edge carries on.
    pub fn spline(&self, point: Point) -> f32 {
        let (cell, fraction) = point.between_centres(self.window.level);
        let [across, down] = fraction.to_array().map(|t| {
            let s = 1.0 - t;
            [s * s * s, 4.0 - 3.0 * t * t * (1.0 + s), 4.0 - 3.0 * s * s * (1.0 + t), t * t * t]
        });
        let at = |x, y| self.nearest(cell + IVec2::new(x, y));
        let row = |y| (-1..).zip(across).map(|(x, weight)| weight * at(x, y)).sum::<f32>();
        (-1..).zip(down).map(|(y, weight)| weight * row(y)).sum::<f32>() / 36.0
    }

    /// The value of a cell, or of the nearest one that it has.
    #[inline]
    pub fn nearest(&self, cell: IVec2) -> f32 {
        self.at(cell.clamp(self.window.start, self.window.end - 1))
    }

    /// How far it falls for each metre east and south, measured over `arm` metres to each side.
    pub(crate) fn fall(&self, point: Point, arm: f32) -> Vec2 {
        let at = |way: Vec2| self.sample(point.moved(arm * way, METRES));
        Vec2::new(at(Vec2::NEG_X) - at(Vec2::X), at(Vec2::NEG_Y) - at(Vec2::Y)) / (2.0 * arm)
    }

    pub fn cropped(&self, window: Window) -> Self {
        assert_eq!(window.intersection(self.window), window);
        let mut part = Self::unwritten(window);
        part.paste(self.window, &self.values);
        part
    }

    /// Copies the cells that it shares with `place`, whose numbers are `values`.
    pub fn paste(&mut self, place: Window, values: &[f32]) {
        let shared = self.window.intersection(place);
        if shared.cells() == 0 {
            return;
        }
        for y in shared.start.y..shared.end.y {
            let first = IVec2::new(shared.start.x, y);
            self.values[self.window.index_of(first)..][..shared.width()]
                .copy_from_slice(&values[place.index_of(first)..][..shared.width()]);
        }
    }

    /// Of planes that share one window.
    pub(crate) fn digest_of(planes: &[&Self]) -> Digest {
        let with = |digest: Digest, plane: &&Self| digest.with(bytemuck::cast_slice(&plane.values));
        planes.iter().fold(planes[0].window.digest(), with)
    }
}

#[inline(always)]
fn combine_into<const N: usize>(
    results: &mut [f32],
    planes: [&Plane; N],
    value: impl Fn([f32; N]) -> f32,
) {
    let mut inputs = [&[][..]; N];
    for (input, plane) in inputs.iter_mut().zip(planes) {
        *input = &plane.values[..results.len()];
    }
    for (index, result) in results.iter_mut().enumerate() {
        let mut own = [0.0; N];
        for (own, input) in own.iter_mut().zip(&inputs) {
            *own = input[index];
        }
        *result = value(own);
    }
}

impl Clone for Plane {
    fn clone(&self) -> Self {
        let mut copy = Self::unwritten(self.window);
        copy.values.copy_from_slice(&self.values);
        copy
    }
}

impl Drop for Plane {
    fn drop(&mut self) {
        spares::give(std::mem::take(&mut self.values));
    }
}

impl From<Plane> for Grid {
    fn from(mut plane: Plane) -> Self {
        let values = std::mem::take(&mut plane.values);
        Self { width: plane.window.width(), height: plane.window.height(), values }
    }
}

impl Index<usize> for Plane {
    type Output = f32;

    #[inline]
    fn index(&self, index: usize) -> &f32 {
        &self.values[index]
    }
}

impl IndexMut<usize> for Plane {
    #[inline]
    fn index_mut(&mut self, index: usize) -> &mut f32 {
        &mut self.values[index]
    }
}

/// The nearest multiple of `step`.
#[inline]
pub fn rounded(value: f32, step: f32) -> f32 {
    (value / step).round_ties_even() * step
}
