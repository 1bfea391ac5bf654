//! The new land from above, tinted where it has changed.

use glam::{DVec2, Vec3};
use image::{Rgb, RgbImage};

use super::lines::Fate;
use super::{ChangeMap, Difference};

const SEA: Vec3 = Vec3::new(176.0, 190.0, 200.0);
const RAISED: Vec3 = Vec3::new(226.0, 58.0, 30.0);
const LOWERED: Vec3 = Vec3::new(24.0, 96.0, 226.0);
const OTHERWISE: Vec3 = Vec3::new(240.0, 200.0, 40.0);
const NEW_LINE: [u8; 3] = [0, 110, 50];
const OLD_LINE: [u8; 3] = [170, 0, 160];
const LOCK: [u8; 3] = [0, 0, 0];
/// Metres: the least change that is tinted, and the one that is tinted in full.
const TINTED: [f32; 2] = [0.01, 100.0];

impl Difference {
    pub const LEGEND: &str = "Red has risen and blue has sunk. Yellow differs in another output. Green \
                              lines are new or moved, purple ones are gone, and black ones are locks.";

    /// It has a pixel for each sample.
    pub fn picture(&self) -> RgbImage {
        let Some(map) = &self.map else { return RgbImage::new(1, 1) };
        let [width, height] = map.sampling.size().map(|side| side as u32);
        let sea_level = self.sea_levels[1].map_or(f32::MIN, |own| own as f32);
        let mut picture =
            RgbImage::from_fn(width, height, |x, y| map.color(x as usize, y as usize, sea_level));
        for line in &self.lines {
            let color = if line.change == Fate::Removed { OLD_LINE } else { NEW_LINE };
            map.draw(
                &mut picture,
                &Vec::from_iter(line.course.iter().map(|own| own.as_dvec2())),
                color,
            );
        }
        map.locks.iter().for_each(|own| map.draw(&mut picture, &[own, &own[..1]].concat(), LOCK));
        picture
    }
}

impl ChangeMap {
    fn color(&self, x: usize, y: usize, sea_level: f32) -> Rgb<u8> {
        let slope = self.ground.gradient(x, y, self.sampling.cell().as_vec2().into());
        let light = (0.5 * (slope.x + slope.y) + 0.71) / (1.0 + slope.length_squared()).sqrt();
        let shade = 0.45 + 0.62 * light.clamp(0.0, 0.88);
        let base = if self.ground.at(x, y) < sea_level { SEA } else { Vec3::splat(255.0 * shade) };
        let rise = self.rise.at(x, y);
        let (tint, share) = match rise.abs() {
            metres if metres > TINTED[0] => {
                let strength = (metres / TINTED[0]).ln() / (TINTED[1] / TINTED[0]).ln();
                (if rise > 0.0 { RAISED } else { LOWERED }, 0.08 + 0.8 * strength.min(1.0).powi(2))
            }
            _ => (OTHERWISE, 0.6 * self.others.at(x, y)),
        };
        Rgb(base.lerp(tint * shade, share).to_array().map(|level| level as u8))
    }

    fn draw(&self, picture: &mut RgbImage, line: &[DVec2], color: [u8; 3]) {
        let area = self.sampling.area;
        let most = f64::from(8 * picture.width().max(picture.height()));
        for [from, to] in line.array_windows() {
            let steps = ((to - from) / self.sampling.cell()).length().ceil().clamp(1.0, most);
            let places = (0..=steps as u32).map(|step| from.lerp(*to, f64::from(step) / steps));
            for at in places
                .filter(|own| own.clamp(area.low, area.high) == *own)
                .map(|own| self.sampling.nearest(own))
            {
                picture.put_pixel(at.x, at.y, Rgb(color));
            }
        }
    }
}
