//! Random numbers and smooth noise that depend on the place alone, never on the window.

use glam::{IVec2, Vec4};
use orogen_hydrology::scrambled;

use crate::filters::Interpolation;
use crate::plane::Plane;
use crate::streams::VertexId;
use crate::window::{Level, Point, Window};

#[derive(Clone, Copy, Debug)]
pub struct Seed(pub u32);

/// Each use of randomness has a pattern of its own.
#[derive(Clone, Copy)]
pub enum Purpose {
    Lumps,
    Districts,
    Grain,
    Diagonals,
    BendEast,
    BendSouth,
    Floors,
    Routing,
    Folds,
    Outcrops,
    Soil,
    Gullies,
    Sections,
    Terraces,
    Meanders,
    Widths,
    Cliffs,
    Deltas,
    Landslides,
    Scars,
    WeakGround,
    Rills,
    Swales,
    Hollows,
    Braids,
}

#[inline]
fn signed_fraction(bits: u32) -> f32 {
    (bits as i32 >> 8) as f32 / (1 << 23) as f32
}

impl Seed {
    /// From -1 to 1, with each cell independent.
    pub(crate) fn white(self, purpose: Purpose, window: Window) -> Plane {
        Plane::from_fn(window, |cell| signed_fraction(self.bits(purpose, window.level, cell)))
    }

    #[inline]
    fn bits(self, purpose: Purpose, level: Level, IVec2 { x, y }: IVec2) -> u32 {
        let key = scrambled(self.0) ^ ((purpose as u32) << 8 | u32::from(level.exponent()));
        let row = scrambled(scrambled(key).wrapping_add(y as u32));
        scrambled(row ^ (x as u32).wrapping_mul(0x9E37_79B9))
    }

    /// From -1 to 1, with each vertex independent.
    pub(crate) fn of_vertex(self, purpose: Purpose, id: VertexId) -> f32 {
        let halves = IVec2::from(id.to_words().map(u32::cast_signed));
        signed_fraction(self.bits(purpose, Level::of_exponent(0), halves))
    }

    /// Four numbers from 0 to 1, with each cell independent.
    pub(crate) fn fractions(self, purpose: Purpose, level: Level, cell: IVec2) -> Vec4 {
        Vec4::from(self.bits(purpose, level, cell).to_le_bytes().map(f32::from)) / 255.0
    }

    /// As [`Self::at`], changing over about so many metres. It never jumps as they change.
    pub(crate) fn at_any_size(self, purpose: Purpose, metres: f32, point: Point) -> Vec4 {
        let finer = Level::of_exponent((metres as u32).max(1).ilog2() as u8);
        let [near, far] = [finer, finer.coarser()].map(|level| self.at(purpose, level, point));
        near + (metres / finer.cell() - 1.0).clamp(0.0, 1.0) * (far - near)
    }

    /// Four noises from -1 to 1 at one point, which change smoothly from cell to cell of `level`.
    pub(crate) fn at(self, purpose: Purpose, level: Level, point: Point) -> Vec4 {
        let (cell, fraction) = point.between_centres(level);
        let eased = fraction * fraction * (3.0 - 2.0 * fraction);
        let corner = |x, y| {
            let bytes = self.bits(purpose, level, cell + IVec2::new(x, y)).to_le_bytes();
            Vec4::from(bytes.map(f32::from)) / 127.5 - 1.0
        };
        let between = |from: Vec4, to: Vec4, fraction: f32| from + fraction * (to - from);
        let row = |y| between(corner(0, y), corner(1, y), eased.x);
        between(row(0), row(1), eased.y)
    }

    /// Noise with a standard deviation of about 0.5, and about five of `level`'s cells from one
    /// crest to the next. It is 0 if those cells are finer than the window's.
    pub(crate) fn smooth(self, purpose: Purpose, level: Level, window: Window) -> Plane {
        /// Makes up for what the blurs take.
        const GAIN: f32 = 2.73;
        if level < window.level {
            Plane::filled(window, 0.0)
        } else if level > window.level {
            self.smooth(purpose, level, window.parents()).enlarged(window, Interpolation::CUBIC)
        } else {
            let fine = self.white(purpose, window.grown(4)).blurred(&[1]);
            let broad = fine.blurred(&[1, 2]);
            Plane::combine([&fine, &broad], |[fine, broad]| GAIN * (fine - broad)).cropped(window)
        }
    }

    /// The sum of [`Self::smooth`] on `count` levels from `coarsest` down, each `gain` times the
    /// last.
    pub(crate) fn octaves(
        self,
        purpose: Purpose,
        coarsest: Level,
        count: u8,
        gain: f32,
        window: Window,
    ) -> Plane {
        if coarsest <= window.level {
            return self.smooth(purpose, coarsest, window);
        }
        let above = self
            .octaves(purpose, coarsest, count, gain, window.parents())
            .enlarged(window, Interpolation::CUBIC);
        let octave = coarsest.exponent() - window.level.exponent();
        if octave >= count {
            return above;
        }
        let weight: f32 = std::iter::repeat_n(gain, octave.into()).product();
        let own = self.smooth(purpose, window.level, window);
        Plane::combine([&above, &own], |[above, own]| above + weight * own)
    }
}
