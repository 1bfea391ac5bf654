//! Trees and bushes. A trunk goes on below its foot, so that it meets a slope on every side.

use glam::{Vec3, vec3};
use orogen_base::extremes::greater;

use super::{Corner, Fineness, Sketch, ball, outward, tone};

const ROOT: Vec3 = vec3(0.0, -1.5, 0.0);

pub struct Leafy {
    /// The crown's middle, and its radii.
    centre: f32,
    radii: Vec3,
    girth: f32,
    bark: u32,
    leaves: [u32; 2],
    /// Near and middle.
    counts: [usize; 2],
}

pub const BROADLEAF: Leafy = Leafy {
    centre: 8.0,
    radii: vec3(5.0, 5.0, 5.0),
    girth: 0.36,
    bark: 0x5a4e40,
    leaves: [0x3a5228, 0x647838],
    counts: [7000, 330],
};
pub const BIRCH: Leafy = Leafy {
    centre: 8.8,
    radii: vec3(3.0, 5.4, 3.0),
    girth: 0.17,
    bark: 0xc4c0b4,
    leaves: [0x4c6430, 0x7a8842],
    counts: [4600, 240],
};
pub const BUSH: Leafy = Leafy {
    centre: 0.6,
    radii: vec3(1.4, 1.2, 1.4),
    girth: 0.04,
    bark: 0x4a4034,
    leaves: [0x34502a, 0x627836],
    counts: [1500, 110],
};

impl Sketch {
    fn foliage(&mut self, corners: [(Vec3, Vec3); 3], normal: impl Fn(Vec3) -> Vec3) {
        self.corners.extend(corners.map(|(position, color)| Corner {
            position,
            normal: normal(position).normalize_or(Vec3::Y),
            color,
            leafiness: 1.0,
        }));
    }

    pub(super) fn conifer(&mut self) {
        const TOP: f32 = 17.0;
        let inner = tone(0x1c2a1b);
        let tip = tone(0x465c36);
        let normal = |at: Vec3| at.with_y(0.0).normalize_or_zero() + 0.6 * Vec3::Y;
        let radius = |fraction: f32| {
            0.15 + 3.1 * (1.0 - fraction).powf(0.9) * (0.75 + 2.0 * fraction).min(1.0)
        };
        if self.fineness == Fineness::Far {
            for (tier, (bottom, top)) in
                [(0.0, 0.62), (0.32, 0.85), (0.62, 1.0)].into_iter().enumerate()
            {
                let rim = |side: u8| {
                    outward((f32::from(side) + 0.4 * tier as f32) / 5.0) * 0.98 * radius(bottom)
                        + Vec3::Y * (bottom * TOP + 0.5)
                };
                for side in 0..5 {
                    let color = inner.lerp(tip, self.between(0.35, 0.65));
                    self.foliage(
                        [
                            (Vec3::Y * top * TOP, inner.lerp(tip, 0.35 * top)),
                            (rim(side), color),
                            (rim(side + 1), color),
                        ],
                        normal,
                    );
                }
            }
            return;
        }
        self.limb(
            &[(ROOT, 0.34), (Vec3::Y, 0.22), (Vec3::Y * 5.0, 0.17), (Vec3::Y * (TOP - 0.5), 0.01)],
            tone(0x4c4034),
        );
        let (boughs, twigs) = self.pick([(270, 14), (105, 0), (0, 0)]);
        for bough in 0..boughs {
            let fraction = (bough as f32 / boughs as f32).powf(0.9);
            let out = outward(0.382 * bough as f32 + self.between(0.0, 0.12));
            let length = radius(fraction) * self.between(0.68, 1.12);
            let side = out.cross(Vec3::Y);
            let droop = 0.62 - 1.2 * fraction * fraction * fraction + self.between(-0.1, 0.1);
            let start = Vec3::Y * (3.4 + (TOP - 3.7) * fraction);
            let along =
                |t: f32| start + length * (t * out + (0.3 * t * t * t - droop * t) * Vec3::Y);
            let light = self.between(0.7, 1.15) * (0.7 + 0.4 * fraction);
            let color = |t: f32| inner.lerp(tip, t * t) * light;
            if twigs == 0 {
                let wing = |sign: f32| {
                    (
                        along(0.55) + length * (0.3 * sign * side - 0.2 * Vec3::Y) - 0.25 * Vec3::Y,
                        color(0.7),
                    )
                };
                for sign in [1.0, -1.0] {
                    self.foliage(
                        [
                            (start + 0.4 * Vec3::Y, color(0.2)),
                            (along(1.0), color(0.95)),
                            wing(sign),
                        ],
                        normal,
                    );
                }
            }
            for (twig, sign) in
                (0..twigs).flat_map(|twig| [1.0, -1.0, 0.0].map(|sign| (twig, sign)))
            {
                let t = 0.1 + 0.8 * (twig as f32 + self.between(0.0, 1.0)) / twigs as f32;
                let size = (0.11 + 0.3 * length * (1.03 - t).min(0.3 + t)) * self.between(0.7, 1.2);
                let way = sign * side + 0.65 * out
                    - (self.between(0.2, 0.6) + 0.5 * (1.0 - sign * sign)) * Vec3::Y;
                self.foliage(
                    [
                        (along(t - 0.03), color(0.7 * t)),
                        (along(t + 0.06), color(0.85 * t)),
                        (along(t) + size * way, color(0.35 + 0.7 * t)),
                    ],
                    normal,
                );
            }
        }
    }

    pub(super) fn leafy(&mut self, tree: &Leafy) {
        const LOBES: usize = 26;
        let centre = tree.centre * Vec3::Y;
        let radii = tree.radii;
        let [dark, light] = tree.leaves.map(tone);
        let lobe = |index: usize| {
            let up = 1.0 - 1.75 * (index as f32 + 0.5) / LOBES as f32;
            (outward(0.382 * index as f32) * (1.0 - up * up).sqrt() + up * Vec3::Y)
                * self.between(0.48, 0.8)
        };
        let lobes: Vec<_> = (0..LOBES).map(lobe).collect();
        let shaded = |at: Vec3, color: Vec3| {
            color * (0.25 + 0.75 * at.length_squared().min(1.0)) * (0.8 + 0.3 * at.y)
        };
        if self.fineness == Fineness::Far {
            for face in ball(1) {
                let swollen = |way: Vec3| {
                    way * (0.5 + 0.5 * lobes.iter().map(|lobe| lobe.dot(way)).fold(0.0, greater))
                };
                let color = dark.lerp(light, self.between(0.1, 0.7));
                self.foliage(
                    face.map(swollen).map(|at| (centre + radii * at, shaded(at, color))),
                    |at| (at - centre) / radii + 0.3 * Vec3::Y,
                );
            }
            return self.limb(&[(ROOT, tree.girth), (centre, 0.5 * tree.girth)], tone(tree.bark));
        }
        let fork = vec3(0.4 * tree.girth, (tree.centre - 0.9 * radii.y).max(0.0), 0.0);
        let trunk = [
            (ROOT, 1.7),
            (0.25 * fork.with_x(0.0), 1.05),
            (fork + 0.1 * Vec3::Y, 0.85),
            (centre, 0.5),
            (centre + 0.6 * radii * Vec3::Y, 0.1),
        ];
        self.limb(
            &trunk.map(|(position, fraction)| (position, fraction * tree.girth)),
            tone(tree.bark),
        );
        for lobe in lobes.iter().step_by(self.pick([1, 6, 1])) {
            let (start, end) = (fork.lerp(centre, 0.45 + 0.6 * lobe.y), centre + radii * *lobe);
            let elbow =
                start.lerp(end, 0.55) - 0.06 * radii * Vec3::Y + 0.05 * radii * self.direction();
            self.limb(
                &[(start, 0.35 * tree.girth), (elbow, 0.2 * tree.girth), (end, 0.05 * tree.girth)],
                0.7 * tone(tree.bark),
            );
        }
        let count = self.pick([tree.counts[0], tree.counts[1], 0]);
        let size = 3.5 * (radii.x * radii.y / count as f32).sqrt();
        for index in 0..count {
            let lobe = lobes[index % LOBES];
            let way = self.direction();
            let at = lobe + way * vec3(0.33, 0.25, 0.33) * self.between(0.2, 1.0).sqrt();
            let (a, b) = (self.direction() + 0.6 * way + 0.4 * Vec3::Y)
                .normalize_or(Vec3::Y)
                .any_orthonormal_pair();
            let color = shaded(at, dark.lerp(light, self.between(0.0, 0.6) + 0.2 * (1.0 + way.y)));
            let turn = self.between(0.0, 1.0);
            let normal = at + 0.5 * way + 0.3 * Vec3::Y;
            let corner = |fraction: f32| {
                (
                    centre
                        + radii * at
                        + size * (outward(turn + fraction).x * a + outward(turn + fraction).z * b),
                    color,
                )
            };
            self.foliage([0.0, 0.38, 0.62].map(corner), |_| normal);
        }
    }

    pub(super) fn palm(&mut self) {
        let joint = |fraction: f32| {
            (vec3(1.3 * fraction * fraction, 11.0 * fraction - 1.5, 0.0), 0.26 - 0.13 * fraction)
        };
        let joints = self.pick([9, 3, 1]);
        self.limb(
            &(0..=joints).map(|step| joint(step as f32 / joints as f32)).collect::<Vec<_>>(),
            tone(0x7c6c54),
        );
        let crown = joint(1.0).0;
        let (fronds, leaflets) = self.pick([(24, 22), (16, 5), (8, 2)]);
        for frond in 0..fronds {
            let out = outward(0.382 * frond as f32);
            let rise = 1.15 - 1.3 * frond as f32 / fronds as f32;
            let along = |t: f32| {
                crown
                    + 3.6 * (t * (1.0 - 0.35 * rise * rise) * out + (rise - 0.7 * t) * t * Vec3::Y)
            };
            let color = tone(0x3a5c24).lerp(tone(0x74923a), self.between(0.0, 1.0));
            for (leaflet, sign) in
                (0..leaflets).flat_map(|leaflet| [(leaflet, 1.0), (leaflet, -1.0)])
            {
                let [from, to] = [leaflet, leaflet + 1].map(|step| step as f32 / leaflets as f32);
                let tip = along(to)
                    + (0.3 + 2.6 * from * (1.0 - from))
                        * (sign * out.cross(Vec3::Y) - 0.55 * Vec3::Y);
                self.foliage(
                    [(along(from), 0.7 * color), (along(to), 0.7 * color), (tip, color)],
                    |at| (at - crown) + 2.5 * Vec3::Y,
                );
            }
        }
    }

    pub(super) fn cactus(&mut self) {
        let green = tone(0x5c7448);
        self.limb(
            &[(ROOT, 0.24), (Vec3::Y * 2.5, 0.29), (Vec3::Y * 4.8, 0.22), (Vec3::Y * 5.0, 0.02)],
            green,
        );
        for (turn, start, top) in [(0.0, 1.8, 3.9), (0.45, 2.3, 3.6), (0.75, 2.7, 4.2)]
            .into_iter()
            .take(self.pick([3, 3, 2]))
        {
            let at = |out: f32, up: f32| out * outward(turn) + up * Vec3::Y;
            self.limb(
                &[
                    (at(0.0, start), 0.14),
                    (at(0.6, start + 0.1), 0.17),
                    (at(0.8, start + 0.5), 0.18),
                    (at(0.82, top), 0.16),
                    (at(0.82, top + 0.15), 0.02),
                ],
                green,
            );
        }
    }
}
