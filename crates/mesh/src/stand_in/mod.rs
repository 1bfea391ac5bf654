//! Simple trees and rocks, made in code, that stand for an engine's own. Each has its foot at the
//! origin.

mod plants;
mod solids;

use glam::{Quat, Vec3};
use orogen_base::values::{Choice, Rgb};
pub use solids::bridge;
use strum::{VariantArray, VariantNames};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, VariantArray, VariantNames)]
pub enum Model {
    Conifer,
    Broadleaf,
    Birch,
    Palm,
    Cactus,
    Bush,
    Boulder,
    Person,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, VariantArray, VariantNames)]
pub enum Fineness {
    Near,
    Middle,
    Far,
}

/// Three make a triangle, which is seen from both sides.
#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
pub struct Corner {
    pub position: Vec3,
    /// A leaf has that of the crown around it, so that a tree is shaded as one body.
    pub normal: Vec3,
    /// Linear RGB, darkened where little sky reaches.
    pub color: Vec3,
    /// 1 on foliage.
    pub leafiness: f32,
}

impl Model {
    /// The one that a word of a name such as "old_oak_02" calls for. The last such word counts.
    pub fn suiting(name: &str) -> Option<Self> {
        const WORDS: [(Model, &str); 6] = [
            (Model::Conifer, "pine fir spruce cedar larch"),
            (Model::Broadleaf, "oak beech maple elm ash willow"),
            (Model::Birch, "aspen poplar"),
            (Model::Bush, "shrub hedge"),
            (Model::Boulder, "rock stone"),
            (Model::Person, "player spawn npc"),
        ];
        let of_word = |word: &str| {
            let has_it = |words: &str| words.split(' ').any(|own| own.eq_ignore_ascii_case(word));
            let known = WORDS.into_iter().find(|(_, words)| has_it(words));
            known.map(|(model, _)| model).or(Self::named(word))
        };
        name.rsplit(|letter: char| !letter.is_alphabetic()).find_map(of_word)
    }

    /// Metres, at scale 1.
    pub fn height(self) -> f32 {
        match self {
            Self::Conifer => 17.0,
            Self::Broadleaf => 13.0,
            Self::Birch => 14.0,
            Self::Palm => 11.0,
            Self::Cactus => 5.0,
            Self::Bush | Self::Person => 1.8,
            Self::Boulder => 1.2,
        }
    }

    pub fn corners(self, fineness: Fineness) -> Vec<Corner> {
        let mut sketch = Sketch { corners: Vec::new(), state: self as u32, fineness };
        match self {
            Self::Conifer => sketch.conifer(),
            Self::Broadleaf => sketch.leafy(&plants::BROADLEAF),
            Self::Birch => sketch.leafy(&plants::BIRCH),
            Self::Bush => sketch.leafy(&plants::BUSH),
            Self::Palm => sketch.palm(),
            Self::Cactus => sketch.cactus(),
            Self::Boulder => sketch.boulder(),
            Self::Person => sketch.person(),
        }
        sketch.corners
    }
}

/// A model as it is made.
struct Sketch {
    corners: Vec<Corner>,
    state: u32,
    fineness: Fineness,
}

fn tone(hex: u32) -> Vec3 {
    Vec3::from(Rgb::hex(hex).channels()).powf(2.2)
}

/// The level unit vector at this fraction of a full turn.
fn outward(turn: f32) -> Vec3 {
    Quat::from_rotation_y(turn * std::f32::consts::TAU) * Vec3::X
}

impl Sketch {
    fn between(&mut self, low: f32, high: f32) -> f32 {
        self.state = self.state.wrapping_mul(747_796_405).wrapping_add(2_891_336_453);
        let bits =
            ((self.state >> ((self.state >> 28) + 4)) ^ self.state).wrapping_mul(277_803_737);
        low + (high - low) * (bits >> 8) as f32 / 16_777_216.0
    }

    fn direction(&mut self) -> Vec3 {
        let up = self.between(-1.0, 1.0);
        outward(self.between(0.0, 1.0)) * (1.0 - up * up).sqrt() + up * Vec3::Y
    }

    /// Near, middle or far.
    fn pick<T: Copy>(&self, options: [T; 3]) -> T {
        options[self.fineness as usize]
    }

    fn solid(&mut self, corners: [(Vec3, Vec3); 3], color: Vec3) {
        self.corners.extend(corners.map(|(position, normal)| Corner {
            position,
            normal: normal.normalize_or(Vec3::Y),
            color,
            leafiness: 0.0,
        }));
    }

    /// A tube through places, each with its radius.
    fn limb(&mut self, joints: &[(Vec3, f32)], color: Vec3) {
        let sides = self.pick([8, 4, 3]);
        let ring = |joint: usize, side: usize| {
            let axis =
                joints[(joint + 1).min(joints.len() - 1)].0 - joints[joint.saturating_sub(1)].0;
            let normal = Quat::from_rotation_arc(Vec3::Y, axis.normalize())
                * outward(side as f32 / sides as f32);
            (joints[joint].0 + joints[joint].1 * normal, normal)
        };
        for (joint, side) in
            (1..joints.len()).flat_map(|joint| (0..sides).map(move |side| (joint, side)))
        {
            let color = color * self.between(0.8, 1.15);
            self.solid(
                [ring(joint - 1, side), ring(joint - 1, side + 1), ring(joint, side + 1)],
                color,
            );
            self.solid([ring(joint - 1, side), ring(joint, side + 1), ring(joint, side)], color);
        }
    }
}

/// The triangles of a unit ball: an octahedron's, each cut in four so many times.
fn ball(cuts: u32) -> Vec<[Vec3; 3]> {
    let around = |quarter: u8| outward(f32::from(quarter) / 4.0);
    let faces = (0..4).flat_map(|quarter| {
        [
            [Vec3::Y, around(quarter), around(quarter + 1)],
            [Vec3::NEG_Y, around(quarter + 1), around(quarter)],
        ]
    });
    let quartered = |[a, b, c]: [Vec3; 3]| {
        let [ab, bc, ca] = [a + b, b + c, c + a].map(Vec3::normalize);
        [[a, ab, ca], [ab, b, bc], [ca, bc, c], [ab, bc, ca]]
    };
    (0..cuts)
        .fold(faces.collect(), |faces: Vec<_>, _| faces.into_iter().flat_map(quartered).collect())
}

#[cfg(test)]
mod tests {
    use super::Model;

    #[test]
    fn a_word_of_a_name_picks_a_model() {
        let models = ["Old_Oak_02", "stone pine", "BOULDER", "cloak"].map(Model::suiting);
        assert_eq!(
            models,
            [Some(Model::Broadleaf), Some(Model::Conifer), Some(Model::Boulder), None]
        );
    }
}
