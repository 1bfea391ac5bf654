//! Hard and soft beds of rock, tilted and gently folded.

use glam::{Vec2, vec2};
use orogen_base::grid::{Grid, smoothstep};

use super::noise;
use super::noise::reseeded;

#[derive(Clone, Copy)]
pub struct Beds {
    /// Metres from one hard bed to the next, roughly.
    pub thickness: f32,
    /// Metres that a bed sinks for each metre east and south.
    pub dip: Vec2,
    pub seed: u32,
}

impl Beds {
    /// The direction in which the beds run level. The main joints run that way too.
    pub fn strike(&self) -> Vec2 {
        self.dip.perp().normalize_or(vec2(0.8, -0.6))
    }

    /// What to add to a height to get its place in the pile of beds.
    pub fn offsets(&self, size: [usize; 2], cell: Vec2) -> Grid {
        let wavelength = 14.0 * self.thickness;
        let folds = noise::field(size, cell, wavelength, 3, reseeded(self.seed, 1));
        let height = wavelength * (0.025 + 0.25 * self.dip.length().min(1.0));
        Grid::from_fn(size, |x, y| {
            self.dip.dot(vec2(x as f32, y as f32) * cell) + height * folds.at(x, y)
        })
    }

    /// From -1 for the softest rock to 1 for the hardest. Beds thinner than `blur` metres are
    /// averaged away.
    #[inline]
    pub fn hardness(&self, place_in_pile: f32, blur: f32) -> f32 {
        let mut sum = 0.0;
        for (index, (span, weight)) in
            [(3.7, 0.55), (0.83, 0.8), (0.31, 0.5)].into_iter().enumerate()
        {
            let span = span * self.thickness;
            let seen = smoothstep(0.5 * blur, 1.5 * blur, span);
            sum += seen
                * weight
                * noise::along(place_in_pile / span, reseeded(self.seed, 2 + index as u32));
        }
        2.0 * smoothstep(-0.15, 0.4, sum) - 1.0
    }
}
