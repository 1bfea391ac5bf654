//! A rectangle of sample positions, for drawing shapes onto.

use glam::{IVec2, Vec2};

/// A sample's position depends on its own cell alone, so two lattices agree where they overlap.
#[derive(Clone, Copy)]
pub struct Lattice {
    pub first: IVec2,
    pub size: IVec2,
    /// Metres between samples.
    pub cell: Vec2,
    /// Cells from a cell's corner to its sample.
    pub offset: f32,
}

impl Lattice {
    pub fn samples(&self) -> usize {
        self.size.element_product() as usize
    }

    #[inline]
    pub fn position(&self, cell: IVec2) -> Vec2 {
        (cell.as_vec2() + self.offset) * self.cell
    }

    #[inline]
    pub fn position_of(&self, index: usize) -> Vec2 {
        let width = self.size.x as usize;
        self.position(self.first + IVec2::new((index % width) as i32, (index / width) as i32))
    }

    #[inline]
    pub fn index_of(&self, cell: IVec2) -> usize {
        ((cell.y - self.first.y) * self.size.x + cell.x - self.first.x) as usize
    }

    /// The first and the last of its cells in a box. The first is the greater if it has none.
    pub fn within(&self, [low, high]: [Vec2; 2]) -> [IVec2; 2] {
        let cells = |position: Vec2| position / self.cell - self.offset;
        [
            cells(low).ceil().as_ivec2().max(self.first),
            cells(high).floor().as_ivec2().min(self.first + self.size - 1),
        ]
    }

    pub fn touches(&self, [low, high]: [Vec2; 2], reach: f32) -> bool {
        let [first, last] = self.within([low - reach, high + reach]);
        first.cmple(last).all()
    }

    /// Calls `visit` with the index and the position of each sample in the box `reach` around some
    /// places.
    #[inline]
    pub fn visit(&self, [a, b]: [Vec2; 2], reach: f32, mut visit: impl FnMut(usize, Vec2)) {
        let [first, last] = self.within([a.min(b) - reach, a.max(b) + reach]);
        for y in first.y..=last.y {
            for x in first.x..=last.x {
                let cell = IVec2::new(x, y);
                visit(self.index_of(cell), self.position(cell));
            }
        }
    }

    /// As [`Self::visit`], with each sample's metres from the straight piece between the two, and
    /// the fraction along that.
    #[inline]
    pub fn visit_beside(
        &self,
        [from, to]: [Vec2; 2],
        reach: f32,
        mut visit: impl FnMut(usize, f32, f32),
    ) {
        let way = to - from;
        let pace = way / (way.length_squared() + f32::MIN_POSITIVE);
        self.visit([from, to], reach, |index, position| {
            let along = (position - from).dot(pace).clamp(0.0, 1.0);
            visit(index, (position - from - along * way).length(), along);
        });
    }
}
