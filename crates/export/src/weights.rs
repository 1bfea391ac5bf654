//! A stack's weights as bytes that sum to 255, and the forms that engines take them in.

use orogen_formats::Rows;

use super::levels::floor_to_byte;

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
    /// `planes` has one for each of `count` materials.
    pub fn rows(self, planes: &[u8], count: usize) -> Rows {
        let samples = planes.len() / count;
        let weight = |material: usize, sample: usize| {
            planes.get(material * samples + sample).copied().unwrap_or(0)
        };
        match self {
            Self::Single(index) => Rows::U8(planes[index * samples..][..samples].to_vec()),
            Self::Four(first) => {
                let pixels = (0..samples)
                    .map(|sample| [0, 1, 2, 3].map(|index| weight(first + index, sample)));
                Rows::U8(pixels.collect::<Vec<_>>().into_flattened())
            }
            Self::Control => {
                let mut own = vec![0; count];
                let pixels = (0..samples).map(|sample| {
                    own.iter_mut()
                        .enumerate()
                        .for_each(|(material, byte)| *byte = weight(material, sample));
                    [f32::from_bits(control(&own)); 3]
                });
                Rows::F32(pixels.collect::<Vec<_>>().into_flattened())
            }
        }
    }
}

/// The lower of the two in the stack is the base, so that the pair does not swap where their
/// weights cross.
fn control(weights: &[u8]) -> u32 {
    let strongest = |but: Option<usize>| {
        (0..weights.len())
            .filter(|index| Some(*index) != but && weights[*index] > 0)
            .max_by_key(|index| weights[*index])
    };
    let first = strongest(None).unwrap_or(0);
    let second = strongest(Some(first)).unwrap_or(first);
    let base = first.min(second);
    let overlay = first.max(second);
    let [below, above] = [base, overlay].map(|index| u32::from(weights[index]));
    let blend =
        if base == overlay { 0 } else { (255 * above + (below + above) / 2) / (below + above) };
    (base as u32) << 27 | (overlay as u32) << 22 | blend << 14
}

/// A plane of bytes for each of `count` planes of weights. It rounds the running total rather than
/// each weight, so that a sample's bytes sum to exactly 255 and none comes from nothing.
pub fn of_planes(values: &[f32], count: usize) -> Vec<u8> {
    let samples = values.len() / count;
    let mut totals = vec![0.0; samples];
    let mut so_far = vec![0.0; samples];
    let mut given = vec![0; samples];
    for plane in values.chunks(samples) {
        totals.iter_mut().zip(plane).for_each(|(total, weight)| *total += weight.max(0.0));
    }
    let mut bytes = Vec::with_capacity(values.len());
    for plane in values.chunks(samples) {
        let sums = so_far.iter_mut().zip(&mut given).zip(&totals);
        bytes.extend(plane.iter().zip(sums).map(|(weight, ((so_far, given), total))| {
            *so_far += weight.max(0.0);
            let due = floor_to_byte(255.0 * *so_far / total + 0.5);
            due.wrapping_sub(std::mem::replace(given, due))
        }));
    }
    bytes
}
