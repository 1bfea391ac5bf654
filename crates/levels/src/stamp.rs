//! Changes the cells near a link, several at a time, in a form that the compiler vectorises.

use glam::{IVec2, Vec2};
use orogen_base::extremes::greater;

use crate::plane::Plane;
use crate::streams::Link;
use crate::wide::wide;
use crate::window::Window;

const LANES: usize = 8;

/// Where a cell is, beside a link.
#[derive(Clone, Copy)]
pub struct Beside {
    /// Cells.
    pub distance: f32,
    /// From 0 at the upper end to 1 at the lower.
    pub along: f32,
}

/// A link, in cells from the centre of `origin`.
struct Segment {
    origin: IVec2,
    start: Vec2,
    way: Vec2,
    /// `way` over its squared length.
    pace: Vec2,
}

impl Segment {
    #[inline(always)]
    fn new(link: Link, window: Window) -> Self {
        let (origin, start) = link.upper.position.between_centres(window.level);
        let way = link.upper.position.to(link.lower.position, window.level);
        Self { origin, start, way, pace: way / greater(1e-12, way.length_squared()) }
    }

    /// The first and the last cell of the box within `radius` of it, from `origin`.
    #[inline(always)]
    fn bounds(&self, radius: f32, window: Window) -> [IVec2; 2] {
        // Truncating is quicker than rounding down, and the same for what is positive.
        let floor = |cells: Vec2| (cells + 256.0).as_ivec2() - 256;
        let end = self.start + self.way;
        [
            (floor(self.start.min(end) - radius) + 1).max(window.start - self.origin),
            floor(self.start.max(end) + radius).min(window.end - 1 - self.origin),
        ]
    }

    #[inline(always)]
    fn beside(&self, step: IVec2) -> Beside {
        let offset = step.as_vec2() - self.start;
        let along = offset.dot(self.pace).clamp(0.0, 1.0);
        Beside { distance: (offset - along * self.way).length(), along }
    }
}

impl Link<'_> {
    /// Calls `visit` with the index of each cell within `radius` cells of it, and of some beyond.
    #[inline]
    pub fn visit_cells(self, radius: f32, window: Window, mut visit: impl FnMut(usize, Beside)) {
        let segment = Segment::new(self, window);
        let [first, last] = segment.bounds(radius, window);
        for y in first.y..=last.y {
            for x in first.x..=last.x {
                let step = IVec2::new(x, y);
                visit(window.index_of(segment.origin + step), segment.beside(step));
            }
        }
    }

    /// Gives those cells of `changed` what `change` makes of them, and of the same cell of `read`.
    /// Mark `change` `#[inline(always)]`.
    #[inline]
    pub fn stamp<const CHANGED: usize, const READ: usize>(
        self,
        radius: f32,
        changed: [&mut Plane; CHANGED],
        read: [&Plane; READ],
        change: impl Fn([f32; CHANGED], [f32; READ], Beside) -> [f32; CHANGED],
    ) {
        wide(
            #[inline(always)]
            || self.stamp_in_runs(radius, changed, read, change),
        );
    }

    #[inline(always)]
    fn stamp_in_runs<const CHANGED: usize, const READ: usize>(
        self,
        radius: f32,
        mut changed: [&mut Plane; CHANGED],
        read: [&Plane; READ],
        change: impl Fn([f32; CHANGED], [f32; READ], Beside) -> [f32; CHANGED],
    ) {
        let window = changed[0].window;
        let segment = Segment::new(self, window);
        let [first, last] = segment.bounds(radius, window);
        for y in first.y..=last.y {
            let mut x = first.x;
            while x <= last.x {
                // A run may pass the end of a row, but not that of the plane.
                let index = window.index_of(segment.origin + IVec2::new(x, y));
                let early = (index + LANES).saturating_sub(window.cells());
                let run = index - early..index - early + LANES;
                let mut own = [[0.0; LANES]; CHANGED];
                let mut given = [[0.0; LANES]; READ];
                for (lanes, plane) in own.iter_mut().zip(&changed) {
                    lanes.copy_from_slice(&plane.values[run.clone()]);
                }
                for (lanes, plane) in given.iter_mut().zip(read) {
                    lanes.copy_from_slice(&plane.values[run.clone()]);
                }
                for lane in 0..LANES {
                    let column = x - early as i32 + lane as i32;
                    let before = across(&own, lane);
                    let beside = segment.beside(IVec2::new(column, y));
                    let after = change(before, across(&given, lane), beside);
                    let is_wanted = (x <= column) & (column <= last.x);
                    for plane in 0..CHANGED {
                        own[plane][lane] = if is_wanted { after[plane] } else { before[plane] };
                    }
                }
                for (lanes, plane) in own.iter().zip(&mut changed) {
                    plane.values[run.clone()].copy_from_slice(lanes);
                }
                x += LANES as i32;
            }
        }
    }
}

/// What each run has in one lane.
#[inline(always)]
fn across<const N: usize>(runs: &[[f32; LANES]; N], lane: usize) -> [f32; N] {
    let mut values = [0.0; N];
    for (value, run) in values.iter_mut().zip(runs) {
        *value = run[lane];
    }
    values
}
