//! What was drawn, as boundary conditions of every level.
//!
//! A drawn river is a stream of the top level whose vertices never move or sink. A drawn height is
//! restored on each level by spreading its error over a few cells, so the forms that erosion makes
//! there are lifted whole (Schott et al. 2024).

mod flats;
mod locked_streams;
mod near;
mod rivers;
mod summits;
mod waterfalls;

use glam::{IVec2, Vec2};
use orogen_drawing::{Design, Heights, Lattice};
use orogen_hydrology::lakes::DRY;

pub use self::locked_streams::{LockedStream, Outflow};
pub(crate) use self::near::Near;
use crate::plane::Plane;
use crate::window::{Level, METRES, Point, Window};

pub struct Wishes {
    design: Design,
    heights: Heights,
    top: Level,
    /// For each river, the metres along it of its vertices on the top level.
    knots: Vec<Vec<f32>>,
    /// For each river, the square kilometres that each station drains, if it is a locked stream.
    locked_areas: Vec<Vec<f32>>,
}

impl Wishes {
    /// None if nothing of the design bears on the solver.
    pub fn new(
        mut design: Design,
        mut heights: Heights,
        locked: Vec<LockedStream>,
        top: Level,
    ) -> Option<Self> {
        let locked_areas = LockedStream::join(locked, &mut design, &mut heights);
        let Design { rivers, lakes, plateaus, marks, .. } = &design;
        let has_any = rivers.len() + lakes.len() + plateaus.len() + marks.len() > 0;
        let knots = rivers::knots(rivers, top);
        has_any.then_some(Self { knots, locked_areas, design, heights, top })
    }

    /// The level of the lake in each cell, or else far below any ground. None if there is no lake.
    pub fn lakes(&self, window: Window) -> Option<Plane> {
        let mut levels = Plane::filled(window, DRY);
        for (lake, level) in self.design.lakes.iter().zip(&self.heights.lakes) {
            let depths = lake.outline.depths(&lattice(window), window.level.cell());
            let flooded = levels.values.iter_mut().zip(depths).filter(|(_, depth)| *depth > 0.0);
            flooded.for_each(|(own, _)| *own = *level);
        }
        (!self.design.lakes.is_empty()).then_some(levels)
    }
}

/// The centres of a window's cells.
pub fn lattice(window: Window) -> Lattice {
    let cell = Vec2::splat(window.level.cell());
    Lattice { first: window.start, size: window.end - window.start, cell, offset: 0.5 }
}

fn point(metres: Vec2) -> Point {
    Point::corner_of(IVec2::ZERO, METRES).moved(metres, METRES)
}
