//! What is compared between the land and the example. Both are measured by this one code.

use glam::{IVec2, Vec2, Vec4};
use orogen_base::extremes::lesser;

use crate::filters::Interpolation;
use crate::plane::Plane;
use crate::window::Window;

/// Beyond so many cells of catchment, all streams are alike.
const GREAT_STREAM_CELLS: f32 = 1500.0;
/// Metres of rise per metre under which ground counts as a floor.
const FLOOR_SLOPE: f32 = 0.1;

/// To within 0.01, and with the same bits on every machine.
#[inline(always)]
pub fn log2(value: f32) -> f32 {
    let bits = value.to_bits();
    let fraction = (bits & 0x7F_FFFF) as f32 / (1 << 23) as f32;
    (bits >> 23) as f32 - 127.0 + fraction * (1.0 + 0.346 * (1.0 - fraction))
}

/// The inverse of that, to within 1%.
#[inline(always)]
pub fn exp2(power: f32) -> f32 {
    let whole = (power + 127.0) as u32;
    let fraction = power + 127.0 - whole as f32;
    f32::from_bits(whole << 23) * (1.0 + fraction * (1.0 - 0.343 * (1.0 - fraction)))
}

/// Metres per metre.
#[inline(always)]
pub fn gradient(plane: &Plane, cell: IVec2) -> Vec2 {
    let rise = |way| plane.nearest(cell + way) - plane.nearest(cell - way);
    Vec2::new(rise(IVec2::X), rise(IVec2::Y)) * (0.5 / plane.window.level.cell())
}

pub fn minus(a: &Plane, b: &Plane) -> Plane {
    Plane::combine([a, b], |[a, b]| a - b)
}

/// The same ground on the level above.
pub fn coarsened(ground: &Plane) -> Plane {
    ground.blurred(&[1]).halved()
}

/// What the level above says of a level's ground.
pub struct Setting {
    /// The form that a piece must fit.
    pub form: Plane,
    /// What its relief is added to. That is smoother, so that the relief reaches into the band
    /// above, and an edge stays sharp through both.
    pub base: Plane,
    /// The binary logarithm of each cell's catchment, in square metres.
    pub catchment: Plane,
}

impl Setting {
    pub fn new(ground_above: &Plane, catchment_above: &Plane, window: Window) -> Self {
        let form = ground_above.enlarged(window, Interpolation::CUBIC).blurred(&[1]);
        Self {
            base: form.blurred(&[1, 2]),
            form,
            catchment: catchment_above.enlarged(window, Interpolation::SMOOTH),
        }
    }

    /// The gradient of the form, and then 0 twice. Then 0, the size of the stream, whether it is a
    /// floor, and 0. A piece's own relief fills the gaps.
    #[inline]
    pub fn traits(&self, cell: IVec2) -> [Vec4; 2] {
        let slope = gradient(&self.form, cell);
        let cell_area = 2.0 * f32::from(self.form.window.level.exponent());
        let stream = lesser(self.catchment.nearest(cell) - cell_area, log2(GREAT_STREAM_CELLS));
        let steepness = slope.length_squared() / (FLOOR_SLOPE * FLOOR_SLOPE);
        let floor = 1.0 / (1.0 + steepness * (1.0 + steepness));
        [Vec4::new(slope.x, slope.y, 0.0, 0.0), Vec4::new(0.0, stream, floor, 0.0)]
    }

    /// The part of `ground` that is new on this level, smoothed enough to be compared cell by cell.
    pub fn band_of(&self, ground: &Plane) -> Plane {
        minus(ground, &self.form).blurred(&[1])
    }
}

/// Metres that the ground strays from its mean over a cell or two.
pub fn roughness(ground: &Plane) -> Plane {
    minus(ground, &ground.blurred(&[1])).map(f32::abs)
}
