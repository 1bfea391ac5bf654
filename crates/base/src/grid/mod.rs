//! Plain grids of numbers on the CPU.

mod blur;
mod gaps;
mod resample;
mod window;

pub use gaps::{gaps_filled, gaps_filled_by_nearest};
use rayon::prelude::*;
pub use window::Window;

use crate::extremes::{greater, lesser};

/// A vertex grid that spans the whole world, north row first.
#[derive(Clone, Debug, PartialEq)]
pub struct Grid {
    pub width: usize,
    pub height: usize,
    pub values: Vec<f32>,
}

impl Grid {
    pub fn filled([width, height]: [usize; 2], value: f32) -> Self {
        Self { width, height, values: vec![value; width * height] }
    }

    /// Calls `value(x, y)` for every sample, in parallel.
    pub fn from_fn(
        [width, height]: [usize; 2],
        value: impl Fn(usize, usize) -> f32 + Sync,
    ) -> Self {
        let mut grid = Self::filled([width, height], 0.0);
        grid.values.par_chunks_mut(width).enumerate().for_each(|(y, row)| {
            for (x, sample) in row.iter_mut().enumerate() {
                *sample = value(x, y);
            }
        });
        grid
    }

    #[inline]
    pub fn size(&self) -> [usize; 2] {
        [self.width, self.height]
    }

    /// Metres between samples, in a world of the given size.
    pub fn cell(&self, world: [f64; 2]) -> [f32; 2] {
        [(world[0] / (self.width - 1) as f64) as f32, (world[1] / (self.height - 1) as f64) as f32]
    }

    #[inline]
    pub fn at(&self, x: usize, y: usize) -> f32 {
        self.values[y * self.width + x]
    }

    /// The sample at any index. Beyond the edge the last slope carries on.
    #[inline]
    pub fn extrapolated(&self, x: isize, y: isize) -> f32 {
        let along = |index: isize, length: usize, value: &dyn Fn(usize) -> f32| {
            let edge = index.clamp(0, length as isize - 1);
            if edge == index || length == 1 {
                return value(edge as usize);
            }
            let inner = edge + (edge - index).signum();
            value(edge as usize)
                + (index - edge).abs() as f32 * (value(edge as usize) - value(inner as usize))
        };
        if (x as usize) < self.width && (y as usize) < self.height {
            return self.at(x as usize, y as usize);
        }
        along(y, self.height, &|row| along(x, self.width, &|column| self.at(column, row)))
    }

    /// The bilinear value at a position in cells, clamped to the grid.
    #[inline]
    pub fn linear(&self, x: f32, y: f32) -> f32 {
        // Converting through `i32` is several times quicker than through `usize`.
        let (width, height) = (self.width as i32, self.height as i32);
        let (x, y) = (x.clamp(0.0, (width - 1) as f32), y.clamp(0.0, (height - 1) as f32));
        let (column, row) = ((x as i32).min(width - 2), (y as i32).min(height - 2));
        let first = row as usize * self.width + column as usize;
        let across = |at: usize| {
            self.values[at] + (x - column as f32) * (self.values[at + 1] - self.values[at])
        };
        across(first) + (y - row as f32) * (across(first + self.width) - across(first))
    }

    /// As [`Self::linear`], at a place in metres from the first sample.
    #[inline]
    pub fn linear_at(&self, position: glam::Vec2, cell: glam::Vec2) -> f32 {
        self.linear(position.x / cell.x, position.y / cell.y)
    }

    pub fn map(&self, change: impl Fn(f32) -> f32 + Sync) -> Self {
        Self { values: self.values.par_iter().map(|value| change(*value)).collect(), ..*self }
    }

    pub fn zip(&self, other: &Self, combine: impl Fn(f32, f32) -> f32 + Sync) -> Self {
        Self {
            values: self
                .values
                .par_iter()
                .zip(&other.values)
                .map(|(a, b)| combine(*a, *b))
                .collect(),
            ..*self
        }
    }

    /// Metres of rise per metre, eastward and southward.
    #[inline]
    pub fn gradient(&self, x: usize, y: usize, cell: [f32; 2]) -> glam::Vec2 {
        let at = |dx: isize, dy: isize| self.extrapolated(x as isize + dx, y as isize + dy);
        glam::vec2(
            (at(1, 0) - at(-1, 0)) / (2.0 * cell[0]),
            (at(0, 1) - at(0, -1)) / (2.0 * cell[1]),
        )
    }

    pub fn steepness(&self, cell: [f32; 2]) -> Self {
        Self::from_fn(self.size(), |x, y| self.gradient(x, y, cell).length())
    }

    /// Calls `value(index)` for every sample of a grid of this size, in parallel.
    pub fn each(&self, value: impl Fn(usize) -> f32 + Sync) -> Self {
        Self::from_fn(self.size(), |x, y| value(y * self.width + x))
    }

    pub fn range(&self) -> [f32; 2] {
        range(&self.values)
    }

    pub fn mean(&self) -> f32 {
        (self.values.iter().map(|value| f64::from(*value)).sum::<f64>() / self.values.len() as f64)
            as f32
    }
}

impl std::ops::Index<usize> for Grid {
    type Output = f32;

    #[inline]
    fn index(&self, index: usize) -> &f32 {
        &self.values[index]
    }
}

/// Rises smoothly from 0 at `from` to 1 at `to`.
#[inline]
pub fn smoothstep(from: f32, to: f32, value: f32) -> f32 {
    let fraction = if from == to {
        f32::from(value > from)
    } else {
        ((value - from) / (to - from)).clamp(0.0, 1.0)
    };
    fraction * fraction * (3.0 - 2.0 * fraction)
}

/// The lowest and the highest value.
pub fn range(values: &[f32]) -> [f32; 2] {
    const LANES: usize = 16;
    // Independent lanes and plain comparisons let the compiler vectorise this.
    let (chunks, rest) = values.as_chunks::<LANES>();
    let (mut low, mut high) = ([f32::INFINITY; LANES], [f32::NEG_INFINITY; LANES]);
    for chunk in chunks {
        for lane in 0..LANES {
            low[lane] = lesser(low[lane], chunk[lane]);
            high[lane] = greater(high[lane], chunk[lane]);
        }
    }
    [
        low.iter().chain(rest).copied().fold(f32::INFINITY, lesser),
        high.iter().chain(rest).copied().fold(f32::NEG_INFINITY, greater),
    ]
}

/// The index of the first value that is NaN or infinite.
pub fn first_not_finite(values: &[f32]) -> Option<usize> {
    // The first pass has no early exit, so it vectorises.
    let all_finite = values.iter().fold(true, |all, value| all & value.is_finite());
    if all_finite { None } else { values.iter().position(|value| !value.is_finite()) }
}
