//! One number for each cell of a window.

use std::ops::{Index, IndexMut};

use glam::IVec2;
use orogen_base::extremes::greater;
use orogen_base::grid::Grid;

use crate::window::{Point, Window};

/// Unlike a `Grid`, it knows where it is, and works on one thread: tiles run side by side instead.
#[derive(Clone, Debug, PartialEq)]
pub struct Plane {
    pub window: Window,
    /// North row first.
    pub values: Vec<f32>,
}

impl Plane {
    pub fn filled(window: Window, value: f32) -> Self {
        Self { window, values: vec![value; window.cells()] }
    }

    #[inline]
    pub fn from_fn(window: Window, value: impl Fn(IVec2) -> f32) -> Self {
        let mut values = Vec::with_capacity(window.cells());
        for y in window.start.y..window.end.y {
            values.extend((window.start.x..window.end.x).map(|x| value(IVec2::new(x, y))));
        }
        Self { window, values }
    }

    /// Calls `value` with what each of `planes` has in a cell. They share one window.
    #[inline]
    pub fn combine<const N: usize>(planes: [&Self; N], value: impl Fn([f32; N]) -> f32) -> Self {
        let window = planes[0].window;
        assert!(planes.iter().all(|plane| plane.window == window));
        let mut result = Self::filled(window, 0.0);
        let inputs = planes.map(|plane| &plane.values[..result.values.len()]);
        for (index, result) in result.values.iter_mut().enumerate() {
            *result = value(std::array::from_fn(|plane| inputs[plane][index]));
        }
        result
    }

    #[inline]
    pub fn map(&self, change: impl Fn(f32) -> f32) -> Self {
        Self { values: self.values.iter().map(|value| change(*value)).collect(), ..*self }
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
        let at =
            |x, y| self.at((cell + IVec2::new(x, y)).clamp(self.window.start, self.window.end - 1));
        let row = |y| at(0, y) + fraction.x * (at(1, y) - at(0, y));
        row(0) + fraction.y * (row(1) - row(0))
    }

    pub fn cropped(&self, window: Window) -> Self {
        assert_eq!(window.intersection(self.window), window);
        Self::joined(window, [self])
    }

    /// Joins `parts`, which cover `window`.
    pub fn joined<'a>(window: Window, parts: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut joined = Self::filled(window, 0.0);
        parts.into_iter().for_each(|part| joined.paste(part));
        joined
    }

    /// Copies the cells that both have.
    fn paste(&mut self, other: &Self) {
        let shared = self.window.intersection(other.window);
        if shared.cells() == 0 {
            return;
        }
        for y in shared.start.y..shared.end.y {
            let first = IVec2::new(shared.start.x, y);
            self.values[self.window.index_of(first)..][..shared.width()]
                .copy_from_slice(&other.values[other.window.index_of(first)..][..shared.width()]);
        }
    }
}

impl From<Plane> for Grid {
    fn from(Plane { window, values }: Plane) -> Self {
        Self { width: window.width(), height: window.height(), values }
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
