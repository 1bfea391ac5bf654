//! Where cells are: levels, rectangles of cells, and exact positions.

use glam::{DVec2, IVec2, Vec2};
use orogen_base::digest::Digest;

/// A lattice of square cells whose side is a power of two in metres. Cell (0, 0) has its north-west
/// corner at the origin, so four cells tile one of the level above.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Level(u8);

/// The level whose cells are a metre wide.
pub(crate) const METRES: Level = Level::of_exponent(0);

impl Level {
    /// The level whose cells are 2^`exponent` metres wide.
    pub const fn of_exponent(exponent: u8) -> Self {
        Self(exponent)
    }

    /// The level whose cells are nearest in ratio to so many metres wide, and at least a metre.
    pub fn nearest(metres: f64) -> Self {
        Self(((metres * std::f64::consts::SQRT_2) as u32).max(1).ilog2() as u8)
    }

    /// The level on which smooth noise has its crests about so many metres apart.
    pub(crate) fn of_crests(metres: f32) -> Self {
        Self(((metres / 3.5) as u32).max(1).ilog2() as u8)
    }

    pub const fn exponent(self) -> u8 {
        self.0
    }

    /// The side of a cell, in metres.
    pub const fn cell(self) -> f32 {
        (1u32 << self.0) as f32
    }

    pub const fn coarser(self) -> Self {
        Self(self.0 + 1)
    }

    pub const fn finer(self) -> Self {
        Self(self.0 - 1)
    }

    /// Square kilometres.
    pub fn cell_area(self) -> f32 {
        self.cell() * self.cell() * 1e-6
    }

    /// In the least step of a [`Point`]. It is a power of two, so multiplying by it is exact.
    #[inline(always)]
    const fn cells_in_a_step(self) -> f32 {
        f32::from_bits(1f32.to_bits() - (self.shift() << (f32::MANTISSA_DIGITS - 1)))
    }

    #[inline(always)]
    const fn shift(self) -> u32 {
        self.0 as u32 + Point::FRACTION_BITS
    }
}

/// A position east and south of the origin, in 1/1024 m.
///
/// An `f32` is off by centimetres in a large world, and one that counts from a window's corner
/// would round differently in each window.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Point(IVec2);

impl Point {
    const FRACTION_BITS: u32 = 10;

    #[inline]
    pub fn centre_of(cell: IVec2, level: Level) -> Self {
        Self((cell << level.shift()) + (1 << (level.shift() - 1)))
    }

    pub fn corner_of(cell: IVec2, level: Level) -> Self {
        Self(cell << level.shift())
    }

    pub(crate) fn to_words(self) -> [u32; 2] {
        self.0.as_uvec2().into()
    }

    pub(crate) fn from_words(words: [u32; 2]) -> Self {
        Self(words.map(u32::cast_signed).into())
    }

    pub fn metres(self) -> DVec2 {
        self.0.as_dvec2() / f64::from(1 << Self::FRACTION_BITS)
    }

    /// The cell that holds it.
    pub fn cell(self, level: Level) -> IVec2 {
        self.0 >> level.shift()
    }

    /// The way to `other`, in cells.
    #[inline]
    pub fn to(self, other: Self, level: Level) -> Vec2 {
        (other.0 - self.0).as_vec2() * level.cells_in_a_step()
    }

    #[inline]
    pub fn moved(self, cells: Vec2, level: Level) -> Self {
        Self(self.0 + (cells * (1 << level.shift()) as f32).as_ivec2())
    }

    /// The nearest cell centre to the north-west, and how far past it this is, in cells.
    #[inline]
    pub fn between_centres(self, level: Level) -> (IVec2, Vec2) {
        let cell = (self.0 - (1 << (level.shift() - 1))) >> level.shift();
        (cell, Self::centre_of(cell, level).to(self, level))
    }
}

/// A rectangle of a level's cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Window {
    pub level: Level,
    pub start: IVec2,
    /// One past the last cell.
    pub end: IVec2,
}

impl Window {
    /// The cells that cover a box, whose corners are in metres.
    pub fn covering(level: Level, north_west: DVec2, south_east: DVec2) -> Self {
        let cell = f64::from(level.cell());
        Self {
            level,
            start: (north_west / cell).floor().as_ivec2(),
            end: (south_east / cell).ceil().as_ivec2(),
        }
    }

    #[inline]
    pub fn width(self) -> usize {
        (self.end.x - self.start.x).max(0) as usize
    }

    #[inline]
    pub fn height(self) -> usize {
        (self.end.y - self.start.y).max(0) as usize
    }

    #[inline]
    pub fn cells(self) -> usize {
        self.width() * self.height()
    }

    #[inline]
    pub fn contains(self, cell: IVec2) -> bool {
        cell.cmpge(self.start).all() && cell.cmplt(self.end).all()
    }

    /// A cell's place in row order.
    #[inline]
    pub fn index_of(self, cell: IVec2) -> usize {
        (cell.y - self.start.y) as usize * self.width() + (cell.x - self.start.x) as usize
    }

    #[inline]
    pub fn cell_at(self, index: usize) -> IVec2 {
        self.start + IVec2::new((index % self.width()) as i32, (index / self.width()) as i32)
    }

    pub fn grown(self, cells: i32) -> Self {
        Self { start: self.start - cells, end: self.end + cells, ..self }
    }

    pub fn intersection(self, other: Self) -> Self {
        debug_assert_eq!(self.level, other.level);
        Self { start: self.start.max(other.start), end: self.end.min(other.end), ..self }
    }

    /// The least window that covers both.
    pub fn with(self, other: Self) -> Self {
        Self { start: self.start.min(other.start), end: self.end.max(other.end), ..self }
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.intersection(other).cells() > 0
    }

    /// The least window of another level that covers this one.
    pub fn at(self, level: Level) -> Self {
        if level < self.level {
            let shift = self.level.0 - level.0;
            Self { level, start: self.start << shift, end: self.end << shift }
        } else {
            let shift = level.0 - self.level.0;
            Self { level, start: self.start >> shift, end: ((self.end - 1) >> shift) + 1 }
        }
    }

    pub(crate) fn digest(self) -> Digest {
        let Self { level, start, end } = self;
        Digest::of(bytemuck::cast_slice(&[level.0.into(), start.x, start.y, end.x, end.y]))
    }

    /// The cells of the level above that enlarging reads.
    pub fn parents(self) -> Self {
        self.at(self.level.coarser()).grown(2)
    }
}
