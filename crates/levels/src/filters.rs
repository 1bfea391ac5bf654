//! Enlarging, shifting and blurring planes, and their slopes.

use glam::{IVec2, vec2};
use orogen_base::extremes::{greater, lesser};

use crate::plane::Plane;
use crate::stencil::least;
use crate::wide::wide;
use crate::window::Window;

/// The weights of the parent behind a child's own, and of the next two. Its own has the rest.
#[derive(Clone, Copy)]
pub struct Interpolation([f32; 3]);

impl Interpolation {
    /// Catmull-Rom, which keeps crests but can overshoot.
    pub const CUBIC: Self = Self([-9.0 / 128.0, 29.0 / 128.0, -3.0 / 128.0]);
    /// A B-spline, which stays within the range of its parents.
    pub const SMOOTH: Self = Self([27.0 / 384.0, 121.0 / 384.0, 1.0 / 384.0]);

    /// The four parents of a child along one axis, from the one that has the first weight.
    #[inline]
    fn parents(child: i32) -> [i32; 4] {
        let toward = 2 * (child & 1) - 1;
        [-1, 0, 1, 2].map(|step| (child >> 1) + step * toward)
    }

    /// It adds differences, so that level ground stays level to the bit.
    #[inline(always)]
    fn of(self, [behind, own, next, far]: [f32; 4]) -> f32 {
        own + (self.0[0] * (behind - own) + self.0[1] * (next - own) + self.0[2] * (far - own))
    }
}

impl Plane {
    /// On a window of the next finer level. Beyond this plane, its edge carries on.
    pub(crate) fn enlarged(&self, window: Window, interpolation: Interpolation) -> Self {
        assert_eq!(window.level.coarser(), self.window.level);
        let mut result = Self::unwritten(window);
        wide(
            #[inline(always)]
            || self.enlarge_into(&mut result, interpolation),
        );
        result
    }

    #[inline(always)]
    fn enlarge_into(&self, result: &mut Self, interpolation: Interpolation) {
        let [own, window] = [self.window, result.window];
        let read = window.parents();
        let shared = read.intersection(own);
        let before = (shared.start.x - read.start.x) as usize;
        let mut row = vec![0.0; read.width()];
        let mut children = vec![[0.0; 2]; read.width() - 4];
        for (y, results) in result.rows_mut() {
            let [a, b, c, d] = Interpolation::parents(y).map(|y| {
                let first = IVec2::new(shared.start.x, y.clamp(own.start.y, own.end.y - 1));
                &self.values[own.index_of(first)..][..shared.width()]
            });
            for (x, value) in row[before..][..shared.width()].iter_mut().enumerate() {
                *value = interpolation.of([a[x], b[x], c[x], d[x]]);
            }
            let [first, last] = [row[before], row[before + shared.width() - 1]];
            row[..before].fill(first);
            row[before + shared.width()..].fill(last);
            for (pair, &[a, b, c, d, e]) in children.iter_mut().zip(row.array_windows()) {
                *pair = [interpolation.of([d, c, b, a]), interpolation.of([b, c, d, e])];
            }
            let skipped = (window.start.x & 1) as usize;
            results.copy_from_slice(&children.as_flattened()[skipped..][..window.width()]);
        }
    }

    /// The mean of each four cells, on the level above. Beyond this plane, its edge carries on.
    pub(crate) fn halved(&self) -> Self {
        Self::from_fn(self.window.at(self.window.level.coarser()), |parent| {
            let child = |x, y| 2 * parent + IVec2::new(x, y);
            let at = |x, y| self.at(child(x, y).clamp(self.window.start, self.window.end - 1));
            0.25 * ((at(0, 0) + at(1, 0)) + (at(0, 1) + at(1, 1)))
        })
    }

    /// Binomial blurs, each between cells that are one of `strides` apart. It reads as far as their
    /// sum, and its variance is half the sum of their squares.
    pub(crate) fn blurred(&self, strides: &[usize]) -> Self {
        let Some((first, rest)) = strides.split_first() else { return self.clone() };
        let once = |plane: &Self, stride: usize| {
            let mut result = Self::unwritten(self.window);
            wide(
                #[inline(always)]
                || plane.blur_into(&mut result.values, stride),
            );
            result
        };
        rest.iter().fold(once(self, *first), |plane, stride| once(&plane, *stride))
    }

    #[inline(always)]
    fn blur_into(&self, results: &mut [f32], stride: usize) {
        let width = self.window.width();
        let last_row = self.window.height() - 1;
        let mix = |before: f32, here: f32, after: f32| 0.5 * here + 0.25 * (before + after);
        let mut padded = vec![0.0; width + 2 * stride];
        for (y, row) in results.chunks_exact_mut(width).enumerate() {
            let [north, here, south] = [y.saturating_sub(stride), y, last_row.min(y + stride)]
                .map(|y| &self.values[y * width..][..width]);
            for (x, value) in padded[stride..][..width].iter_mut().enumerate() {
                *value = mix(north[x], here[x], south[x]);
            }
            let [first, last] = [padded[stride], padded[stride + width - 1]];
            padded[..stride].fill(first);
            padded[stride + width..].fill(last);
            let [west, here, east] = [0, 1, 2].map(|step| &padded[step * stride..][..width]);
            for (x, value) in row.iter_mut().enumerate() {
                *value = mix(west[x], here[x], east[x]);
            }
        }
    }

    /// A blur whose standard deviation is so many metres.
    pub(crate) fn smoothed(&self, metres: f32) -> Self {
        let cells = metres / self.window.level.cell();
        let variance = |stride: usize| 0.5 * (stride * stride) as f32;
        let mut lacking = cells * cells;
        let mut strides = Vec::new();
        // Each stride twice, since one of each would give a pyramid with square contours.
        let next = |strides: &[usize]| 1 << (strides.len() / 2);
        while variance(next(&strides)) < lacking {
            lacking -= variance(next(&strides));
            strides.push(next(&strides));
        }
        let last = next(&strides);
        let fraction = lacking / variance(last);
        let less = self.blurred(&strides);
        Self::combine([&less, &less.blurred(&[last])], |[less, more]| {
            less + fraction * (more - less)
        })
    }

    /// Each with what it shows moved by so many cells east and south. All share one window.
    pub(crate) fn shifted<const N: usize>(
        planes: [&Self; N],
        [east, south]: &[Self; 2],
    ) -> [Self; N] {
        let window = east.window;
        let mut results = planes.map(|_| Self::unwritten(window));
        let width = window.width();
        let last = window.end - window.start - 2;
        // Finding the cells is vector work, and only reading them is not.
        let mut corners = vec![0; width];
        let mut fractions = [(); 2].map(|()| vec![0.0; width]);
        for y in 0..window.height() {
            let row = y * width..(y + 1) * width;
            let shifts = east.values[row.clone()].iter().zip(&south.values[row.clone()]);
            let [across, down] = &mut fractions;
            let places = corners.iter_mut().zip(across.iter_mut().zip(down.iter_mut()));
            wide(
                #[inline(always)]
                || {
                    for (x, ((east, south), (corner, (across, down)))) in
                        shifts.zip(places).enumerate()
                    {
                        let [column, row];
                        (column, *across) = cell_before(x as f32, -east, last.x as f32);
                        (row, *down) = cell_before(y as f32, -south, last.y as f32);
                        *corner = row * width as u32 + column;
                    }
                },
            );
            for (result, plane) in results.iter_mut().zip(planes) {
                let places = corners.iter().zip(across.iter().zip(down.iter()));
                for (value, (corner, (x, y))) in result.values[row.clone()].iter_mut().zip(places) {
                    let square = &plane.values[*corner as usize..][..width + 2];
                    let north = square[0] + x * (square[1] - square[0]);
                    let south = square[width] + x * (square[width + 1] - square[width]);
                    *value = north + y * (south - north);
                }
            }
        }
        results
    }

    /// The highest of each cell and its neighbours.
    pub(crate) fn dilated(&self) -> Self {
        self.stencil(|here, around| greater(here, -least(around.map(|value| -value))))
    }

    /// Metres of rise per metre.
    pub(crate) fn slope(&self) -> Self {
        let per_metre = 0.5 / self.window.level.cell();
        self.stencil(|_, [west, east, north, south, ..]| {
            per_metre * vec2(east - west, south - north).length()
        })
    }
}

/// The cell from 0 to `last` before a place that is `shift` from `own`, and how far past it that
/// is. The fraction does not depend on `own`, so it is the same in every window.
#[inline(always)]
fn cell_before(own: f32, shift: f32, last: f32) -> (u32, f32) {
    /// Added to a small whole number, it leaves that in the low bits. A cast is not vectorised.
    const WHOLE: f32 = 8_388_608.0;
    let wanted = own + shift.floor();
    let cell = lesser(last, greater(0.0, wanted));
    let fraction = lesser(1.0, greater(0.0, shift - shift.floor() + (wanted - cell)));
    ((cell + WHOLE).to_bits() - WHOLE.to_bits(), fraction)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::window::{Level, Point};

    fn window(exponent: u8, start: [i32; 2], end: [i32; 2]) -> Window {
        Window { level: Level::of_exponent(exponent), start: start.into(), end: end.into() }
    }

    fn ramp(window: Window) -> Plane {
        Plane::from_fn(window, |cell| {
            Point::centre_of(cell, window.level).metres().as_vec2().dot(vec2(0.75, -1.0))
        })
    }

    #[test]
    fn a_ramp_stays_that_ramp_when_enlarged_halved_or_shifted_on_either_side_of_the_origin() {
        let fine = window(3, [-7, -4], [6, 9]);
        let assert_near = |actual: Plane, expected: Plane| {
            let error = Plane::combine([&actual, &expected], |[a, b]| (a - b).abs());
            assert!(error.values.iter().all(|error| *error < 1e-3), "{error:?}");
        };
        for interpolation in [Interpolation::CUBIC, Interpolation::SMOOTH] {
            assert_near(ramp(fine.parents()).enlarged(fine, interpolation), ramp(fine));
        }
        assert_near(ramp(window(3, [-6, -4], [6, 8])).halved(), ramp(window(4, [-3, -2], [3, 4])));
        assert_near(ramp(fine.grown(1)).slope().cropped(fine), Plane::filled(fine, 1.25));
        let shift = [1.5, 0.25].map(|cells| Plane::filled(fine.grown(2), cells));
        let [shifted] = Plane::shifted([&ramp(fine.grown(2))], &shift);
        assert_near(
            shifted.cropped(fine),
            ramp(fine).map(|height| height - 8.0 * (1.5 * 0.75 - 0.25)),
        );
    }

    #[test]
    fn a_blur_keeps_the_sum_and_has_the_deviation_asked_for() {
        let window = window(3, [-30, -30], [31, 31]);
        let spot = Plane::from_fn(window, |cell| f32::from(cell == IVec2::ZERO)).smoothed(36.0);
        let moment = |power| -> f32 {
            (0..window.cells())
                .map(|index| spot[index] * window.cell_at(index).y.pow(power) as f32)
                .sum()
        };
        assert!((moment(0) - 1.0).abs() < 1e-4);
        assert!((moment(2).sqrt() - 4.5).abs() < 1e-3);
    }
}
