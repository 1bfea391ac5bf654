//! A boulder, a person for scale, and a bridge.

use glam::{Vec3, vec3};
use orogen_base::extremes::lesser;

use super::{Corner, Fineness, Sketch, ball, tone};

impl Sketch {
    fn face(&mut self, [a, b, c]: [Vec3; 3], color: Vec3) {
        self.solid([a, b, c].map(|corner| (corner, (b - a).cross(c - a))), color);
    }

    /// A ball with chips off it, half buried.
    pub(super) fn boulder(&mut self) {
        let chips: Vec<_> = (0..22).map(|_| (self.direction(), self.between(0.62, 0.95))).collect();
        let chipped = |way: Vec3| {
            let reach = chips
                .iter()
                .map(|(normal, distance)| distance / normal.dot(way).max(1e-3))
                .fold(1.1, lesser);
            reach * way * vec3(1.45, 1.15, 1.1) + 0.15 * Vec3::Y
        };
        for face in ball(self.pick([3, 1, 0])).into_iter().map(|face| face.map(chipped)) {
            let color = tone(0x7c7972)
                * self.between(0.94, 1.06)
                * (0.65 + 0.45 * face[0].y).clamp(0.4, 1.0);
            self.face(face, color);
        }
    }

    /// Faces north.
    pub(super) fn person(&mut self) {
        let coat = tone(0xc8421e);
        let trousers = tone(0x2c3648);
        let skin = tone(0xc89878);
        for side in [1.0, -1.0] {
            let at = |x: f32, y: f32, z: f32| vec3(side * x, y, side * z);
            self.limb(
                &[
                    (at(0.11, -0.1, 0.1), 0.055),
                    (at(0.1, 0.5, 0.03), 0.065),
                    (at(0.085, 0.98, 0.0), 0.095),
                ],
                trousers,
            );
            self.limb(
                &[
                    (at(0.26, 0.84, -0.06), 0.035),
                    (at(0.25, 1.14, 0.0), 0.05),
                    (at(0.19, 1.44, 0.0), 0.06),
                    (at(0.1, 1.5, 0.0), 0.03),
                ],
                coat,
            );
        }
        self.limb(
            &[(0.88, 0.175), (1.1, 0.155), (1.42, 0.18), (1.53, 0.06)]
                .map(|(y, radius)| (y * Vec3::Y, radius)),
            coat,
        );
        for face in ball(self.pick([2, 1, 0])) {
            let is_hair = face[0].y + face[0].z > 0.2;
            self.solid(
                face.map(|way| (way * vec3(0.095, 0.125, 0.105) + 1.675 * Vec3::Y, way)),
                if is_hair { tone(0x34281e) } else { skin },
            );
        }
    }
}

/// A timber deck with rails and piles, through places on its centre line, each with its width.
pub fn bridge(deck: &[(Vec3, f32)]) -> Vec<Corner> {
    let mut sketch = Sketch { corners: Vec::new(), state: 1, fineness: Fineness::Middle };
    let timber = tone(0x74604a);
    let edge = |index: usize, side: f32| {
        let heading = deck[(index + 1).min(deck.len() - 1)].0 - deck[index.saturating_sub(1)].0;
        deck[index].0
            + 0.5 * side * deck[index].1 * heading.cross(Vec3::Y).normalize_or(Vec3::X)
            + 0.06 * Vec3::Y
    };
    for index in 0..deck.len() {
        for (side, depth) in [1.0, -1.0].map(|side| (side, if index % 3 == 0 { 8.0 } else { 0.4 }))
        {
            sketch.limb(
                &[
                    (edge(index, side) - depth * Vec3::Y, 0.17),
                    (edge(index, side) + 1.15 * Vec3::Y, 0.08),
                ],
                0.7 * timber,
            );
            for (height, radius) in
                [(-0.25, 0.3), (0.55, 0.05), (1.05, 0.07)].into_iter().filter(|_| index > 0)
            {
                sketch.limb(
                    &[index - 1, index].map(|end| (edge(end, side) + height * Vec3::Y, radius)),
                    0.8 * timber,
                );
            }
        }
        if index > 0 {
            let color = timber * sketch.between(0.9, 1.1);
            sketch.face([edge(index - 1, -1.0), edge(index - 1, 1.0), edge(index, 1.0)], color);
            sketch.face([edge(index - 1, -1.0), edge(index, 1.0), edge(index, -1.0)], color);
        }
    }
    sketch.corners
}
