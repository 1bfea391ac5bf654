//! Which piece of the example lies where.

use bytemuck::{Pod, Zeroable};
use glam::{IVec2, Vec2};

use crate::window::Window;

/// Cells from one record to the next, on every level.
pub const SPACING: i32 = 5;

/// A piece of the example, laid about one point of the land.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Record {
    /// The example's place that lies at that point, in its cells.
    pub origin: Vec2,
    /// The example's step for one cell east: a turn and a scale.
    pub turn: Vec2,
    /// -1 if it is mirrored, or else 1. A record that is not chosen yet has 0.
    pub mirror: f32,
    /// What its heights are multiplied by.
    pub gain: f32,
}

impl Record {
    pub fn is_chosen(&self) -> bool {
        self.mirror != 0.0
    }

    /// The example's place that lies so many cells from the record's own point.
    #[inline(always)]
    pub fn place(&self, offset: Vec2) -> Vec2 {
        self.origin + self.turn.rotate(Vec2::new(offset.x, self.mirror * offset.y))
    }

    /// The same piece, about a point that far away.
    #[inline(always)]
    pub fn moved(&self, offset: Vec2) -> Self {
        Self { origin: self.place(offset), ..*self }
    }

    /// A gradient of the example as it lies on the land, without the gain.
    #[inline(always)]
    pub fn laid(&self, gradient: Vec2) -> Vec2 {
        Vec2::new(self.turn.dot(gradient), self.mirror * self.turn.perp_dot(gradient))
    }
}

/// A record at every fifth corner of some cells.
pub struct Records {
    /// Its cells are the records, each numbered by its corner over the spacing.
    pub window: Window,
    pub all: Vec<Record>,
}

impl Records {
    /// Enough to surround every one of `cells`.
    pub fn around(cells: Window) -> Self {
        let spacing = IVec2::splat(SPACING);
        let [start, last] = [cells.start, cells.end - 1].map(|own| own.div_euclid(spacing));
        let window = Window { start, end: last + 2, ..cells };
        Self { window, all: vec![Record::default(); window.cells()] }
    }

    #[inline]
    pub fn get(&self, at: IVec2) -> Option<&Record> {
        self.window
            .contains(at)
            .then(|| &self.all[self.window.index_of(at)])
            .filter(|own| own.is_chosen())
    }

    /// One of these, carried on to the record `at` of the next finer level.
    pub fn handed_down(&self, parent: IVec2, at: IVec2) -> Option<Record> {
        let own = self.get(parent)?;
        let finer = Record { origin: 2.0 * own.origin, ..*own };
        Some(finer.moved(((at - 2 * parent) * SPACING).as_vec2()))
    }
}
