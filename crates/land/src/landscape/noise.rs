//! Smooth noise for the simulations.

use glam::{Vec2, ivec2, vec2};
use orogen_base::grid::Grid;
use orogen_hydrology::cell_random;

/// Another seed, for one use of `seed`.
#[inline]
pub fn reseeded(seed: u32, purpose: u32) -> u32 {
    (seed ^ purpose.wrapping_mul(0x9E37_79B9)).wrapping_mul(0x85EB_CA6B).rotate_left(13)
}

/// `f32::floor` is a call on most x86 builds.
#[inline]
fn floor(number: f32) -> i32 {
    let whole = number.clamp(-1e6, 1e6) as i32;
    whole - i32::from(whole as f32 > number)
}

/// From -1 to 1, with about one rise or fall to each unit.
#[inline]
pub fn along(position: f32, seed: u32) -> f32 {
    let whole = floor(position);
    let t = (position - whole as f32).clamp(0.0, 1.0);
    let [before, after] =
        [0, 1].map(|step| cell_random(whole.wrapping_add(step) as u32 as usize, seed));
    2.0 * (before + t * t * (3.0 - 2.0 * t) * (after - before)) - 1.0
}

/// Gradient noise, from about -1 to 1.
#[inline]
pub fn at(position: Vec2, seed: u32) -> f32 {
    let corner = ivec2(floor(position.x), floor(position.y));
    let t = position - corner.as_vec2();
    let rise = |east: i32, south: i32| {
        let index = corner.x.wrapping_add(east).wrapping_add(corner.y.wrapping_add(south) << 16);
        let random = 4096.0 * cell_random(index as u32 as usize, seed);
        let whole = random as i32 as f32;
        vec2(whole / 2048.0 - 1.0, 2.0 * (random - whole) - 1.0)
            .dot(t - vec2(east as f32, south as f32))
    };
    let fade = t * t * t * (t * (t * 6.0 - 15.0) + 10.0);
    let row = |south| rise(0, south) + fade.x * (rise(1, south) - rise(0, south));
    1.8 * (row(0) + fade.y * (row(1) - row(0)))
}

/// Octaves of [`at`], each `gain` times the last. The first is at twice `position`, about.
#[inline]
pub fn octaves(mut position: Vec2, count: u32, gain: f32, seed: u32) -> f32 {
    /// Halves the wavelength, and turns the lattice off the map's axes.
    const NEXT: Vec2 = Vec2::new(1.62, 1.17);
    let mut sum = 0.0;
    let mut weight = 1.0;
    for octave in 0..count {
        position = NEXT.rotate(position) + 0.37;
        sum += weight * at(position, reseeded(seed, octave));
        weight *= gain;
    }
    sum
}

/// Octaves of [`at`] over a grid, from `wavelength` metres down.
pub fn field(size: [usize; 2], cell: Vec2, wavelength: f32, octaves: u32, seed: u32) -> Grid {
    let finest = wavelength / (1 << (octaves - 1)) as f32;
    let stride = (0.2 * finest / cell.max_element()).max(1.0);
    let sparse =
        size.map(|side| (((side - 1) as f32 / stride).ceil() as usize + 1).clamp(4, side.max(4)));
    let step = cell
        * vec2(
            (size[0] - 1) as f32 / (sparse[0] - 1) as f32,
            (size[1] - 1) as f32 / (sparse[1] - 1) as f32,
        );
    let sum = |x: usize, y: usize| {
        self::octaves(vec2(x as f32, y as f32) * step / (2.0 * wavelength), octaves, 0.55, seed)
    };
    Grid::from_fn(sparse, sum).resampled(size)
}
