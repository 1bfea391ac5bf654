//! One material of a Layers node's stack.

use strum::{VariantArray, VariantNames};

use super::{Invalid, Rgb, Row, check_range};
use crate::digest::Digest;

/// Each is a stack in `graphs/biomes`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, VariantArray, VariantNames)]
pub enum Biome {
    Temperate,
    Alpine,
    Arid,
    Canyon,
    Tundra,
    Tropical,
    Volcanic,
    Coastal,
    Sandstone,
}

impl Biome {
    /// The one that has taken its place, or else itself.
    pub fn successor(self) -> Self {
        if self == Self::Canyon { Self::Sandstone } else { self }
    }

    /// The oldest file format that has it.
    pub fn since(self) -> u32 {
        if self == Self::Sandstone { 3 } else { 2 }
    }
}

/// What the viewport draws close up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, VariantArray, VariantNames)]
pub enum Grain {
    Soil,
    Grass,
    Gravel,
    Rock,
    Sand,
    Snow,
}

/// A part of the land that the nodes upstream have marked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, VariantArray, VariantNames)]
pub enum Landform {
    Nothing,
    Rock,
    Scree,
    Plain,
    Bed,
    Beach,
    Snow,
    Road,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Material {
    pub name: String,
    pub grain: Grain,
    pub color: Rgb,
    /// The colour is mottled with this one.
    pub mottle: Option<Rgb>,
    pub on: Landform,
    /// Degrees.
    pub slope: [f64; 2],
    /// Fractions of the terrain's own range.
    pub height: [f64; 2],
    pub wetness: [f64; 2],
    /// The fraction of the ground within those bands that it covers, in patches.
    pub amount: f64,
    pub hidden: bool,
}

/// One of a material's rules: its name, its value, and the widest that it can be.
pub type Band<T> = (&'static str, T, [f64; 2]);

impl Material {
    /// The rows of a kernel's table that one takes, as `shared/materials.wgsl` reads them.
    pub const ROWS: usize = 5;

    pub fn new(name: &str) -> Self {
        Self {
            name: name.into(),
            grain: Grain::Soil,
            color: Rgb::hex(0x80_7868),
            mottle: None,
            on: Landform::Nothing,
            slope: [0.0, 90.0],
            height: [0.0, 1.0],
            wetness: [0.0, 1.0],
            amount: 1.0,
            hidden: false,
        }
    }

    /// Which of a stack a user's text names. No name at all is the base.
    pub fn position(stack: &[Self], name: &str) -> Option<usize> {
        if name.is_empty() {
            Some(0)
        } else {
            crate::names::position(stack.iter().map(|material| material.name.as_str()), name)
        }
    }

    /// The materials of all the stacks, with only the first of each name.
    pub fn union<'a>(stacks: impl IntoIterator<Item = &'a [Self]>) -> Vec<Self> {
        let mut all = Vec::new();
        for material in stacks.into_iter().flatten() {
            let is_new = Self::position(&all, &material.name).is_none();
            all.extend(is_new.then(|| material.clone()));
        }
        all
    }

    pub fn bands_mut(&mut self) -> [Band<&mut [f64; 2]>; 3] {
        [
            ("slope", &mut self.slope, [0.0, 90.0]),
            ("height", &mut self.height, [0.0, 1.0]),
            ("wetness", &mut self.wetness, [0.0, 1.0]),
        ]
    }

    pub fn bands(&self) -> [Band<[f64; 2]>; 3] {
        self.clone().bands_mut().map(|(name, band, widest)| (name, *band, widest))
    }

    /// Without one, it lies only on its mask and its landform.
    pub fn has_rule(&self) -> bool {
        self.amount < 1.0 || self.bands().iter().any(|(_, band, widest)| band != widest)
    }

    pub fn check(&self) -> Result<(), Invalid> {
        super::check_name(&self.name)?;
        for (name, [from, to], [least, most]) in self.bands() {
            check_range(
                &format!("the start of the {name} of {:?}", self.name),
                from,
                (least, most),
            )?;
            check_range(&format!("the end of the {name} of {:?}", self.name), to, (from, most))?;
        }
        check_range(&format!("the amount of {:?}", self.name), self.amount, (0.0, 1.0))
    }

    /// Its patches follow its name, so that they stay put when the stack is reordered.
    pub(super) fn rows(&self) -> [Row; Self::ROWS] {
        // A band that reaches the end of its scale has no edge there.
        let [slope, height, wetness] = self.bands().map(|(_, [from, to], [least, most])| {
            [if from > least { from as f32 } else { -1e3 }, if to < most { to as f32 } else { 1e3 }]
        });
        let with = |color: Rgb, number: f32| {
            let [red, green, blue] = color.channels();
            [red, green, blue, number]
        };
        let amount = if self.has_rule() { self.amount as f32 } else { 0.0 };
        let hash = self
            .name
            .bytes()
            .fold(0x811C_9DC5u32, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193));
        let leaning =
            glam::Vec4::from(hash.to_le_bytes().map(|byte| f32::from(byte) - 127.5)).normalize();
        [
            with(self.color, self.grain as u8 as f32),
            with(self.mottle.unwrap_or(self.color), self.on as u8 as f32),
            [slope[0], slope[1], height[0], height[1]],
            [wetness[0], wetness[1], amount, f32::from(!self.hidden)],
            leaning.to_array(),
        ]
    }

    pub(super) fn digest(&self) -> Digest {
        Digest::of(self.name.as_bytes()).with(bytemuck::cast_slice(&self.rows()))
    }
}
