//! A stack's weights as bytes that sum to 255, and the forms that engines take them in.

use rayon::prelude::*;

use crate::formats::Rows;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum WeightMap {
    /// One material, in grey.
    Single(usize),
    /// Four materials from this one on, as RGBA.
    Four(usize),
    /// Terrain3D's: the two strongest materials and the blend between them, in the bits of a float.
    Control,
}

impl WeightMap {
    /// `weights` has `count` bytes for each sample.
    pub fn rows(self, weights: &[u8], count: usize) -> Rows {
        let samples = weights.chunks(count);
        match self {
            Self::Single(index) => Rows::U8(samples.map(|own| own[index]).collect()),
            Self::Four(first) => Rows::U8(
                samples
                    .flat_map(|own| [0, 1, 2, 3].map(|index| own.get(first + index).copied().unwrap_or(0)))
                    .collect(),
            ),
            Self::Control => Rows::F32(samples.flat_map(|own| [f32::from_bits(control(own)); 3]).collect()),
        }
    }
}

/// The lower of the two in the stack is the base, so that the pair does not swap where their weights cross.
fn control(weights: &[u8]) -> u32 {
    let strongest = |but: Option<usize>| {
        (0..weights.len())
            .filter(|index| Some(*index) != but && weights[*index] > 0)
            .max_by_key(|index| weights[*index])
    };
    let first = strongest(None).unwrap_or(0);
    let second = strongest(Some(first)).unwrap_or(first);
    let (base, overlay) = (first.min(second), first.max(second));
    let [below, above] = [base, overlay].map(|index| u32::from(weights[index]));
    let blend = if base == overlay { 0 } else { (255 * above + (below + above) / 2) / (below + above) };
    (base as u32) << 27 | (overlay as u32) << 22 | blend << 14
}

/// Rounds the running total rather than each weight, so that the bytes sum to exactly 255 and none comes from nothing.
pub fn to_bytes(weights: impl Iterator<Item = f32> + Clone) -> impl Iterator<Item = u8> {
    let total: f32 = weights.clone().sum();
    let (mut so_far, mut given) = (0.0, 0);
    weights.map(move |weight| {
        so_far += weight;
        let due = (255.0 * so_far / total + 0.5) as u8;
        due - std::mem::replace(&mut given, due)
    })
}

/// From a plane for each material, `count` bytes for each sample.
pub fn of_planes(values: &[f32], count: usize) -> Vec<u8> {
    let (mut bytes, samples) = (vec![0; values.len()], values.len() / count);
    bytes.par_chunks_mut(count).with_min_len(1 << 12).enumerate().for_each(|(sample, bytes)| {
        let weights = values[sample..].iter().step_by(samples).map(|weight| weight.max(0.0));
        bytes.iter_mut().zip(to_bytes(weights)).for_each(|(byte, weight)| *byte = weight);
    });
    bytes
}
