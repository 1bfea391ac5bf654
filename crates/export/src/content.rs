//! Evaluated values in, an image's samples out.

use orogen_base::grid;
use orogen_base::grid::{Grid, Window};
use orogen_formats::{RasterFormat, Rows, SampleType};
use orogen_mesh::surface::HeightPatch;
use orogen_nodes::DRY;
use rayon::prelude::*;

use super::levels::{floor_to_byte, floor_to_word};
use super::weights::WeightMap;

/// Which way a normal map's green channel points.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NormalConvention {
    /// Green is north: Unity, Godot and Blender.
    OpenGl,
    /// Green is south: Unreal.
    DirectX,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Content {
    /// One number per sample, in each of `copies` channels.
    Values {
        copies: usize,
    },
    Color,
    Normals(NormalConvention),
    Splat,
    Weights(WeightMap),
    /// No image at all: points, or lines.
    Shapes,
}

impl Content {
    pub fn channels(self) -> usize {
        match self {
            Self::Values { copies } => copies,
            Self::Weights(WeightMap::Single(_)) | Self::Shapes => 1,
            Self::Color | Self::Normals(_) | Self::Weights(WeightMap::Control) => 3,
            Self::Splat | Self::Weights(WeightMap::Four(_)) => 4,
        }
    }

    pub fn sample_type(self, format: RasterFormat) -> SampleType {
        match self {
            Self::Values { .. } if format.is_quantized() => SampleType::U16,
            Self::Values { .. } => SampleType::F32,
            _ if format == RasterFormat::Exr => SampleType::F32,
            _ => SampleType::U8,
        }
    }

    /// The samples to evaluate for `window`. Normals need their neighbours, even beyond a tile or
    /// the map.
    pub fn evaluated(self, window: Window) -> Window {
        if matches!(self, Self::Normals(_)) { window.padded() } else { window }
    }
}

/// Turns bands of evaluated values into rows, and counts what did not fit.
pub struct Encoder {
    pub content: Content,
    pub sample: SampleType,
    pub cell: [f64; 2],
    /// What 0 and 65535 stand for.
    pub range: [f64; 2],
    /// The least and the greatest of all the values, if those are known.
    pub ends: Option<[f32; 2]>,
    pub clipped: u64,
    /// For a level of water. Dry land is no fault, so it is raised to the bottom of the range
    /// rather than counted as clipped.
    pub has_dry_land: bool,
}

impl Encoder {
    pub fn encode(&mut self, band: Window, mut values: Vec<f32>) -> Rows {
        if self.has_dry_land && self.sample == SampleType::U16 {
            let bottom = (self.range[0] as f32).next_up();
            values
                .iter_mut()
                .filter(|level| f64::from(**level) <= DRY)
                .for_each(|level| *level = bottom);
        }
        let samples = band.samples();
        let channel = |index: usize, sample: usize| {
            values.get(index * samples + sample).copied().unwrap_or(0.0)
        };
        match (self.content, self.sample) {
            (Content::Values { .. }, SampleType::U16) => Rows::U16(self.quantize(&values)),
            (Content::Values { copies: 1 }, _) => Rows::F32(values),
            (Content::Values { copies }, _) => Rows::F32(
                values.iter().flat_map(|value| std::iter::repeat_n(*value, copies)).collect(),
            ),
            (Content::Color, SampleType::F32) => Rows::F32(
                (0..samples)
                    .flat_map(|sample| [0, 1, 2].map(|index| linear_light(channel(index, sample))))
                    .collect(),
            ),
            (Content::Color, _) => Rows::U8(color_bytes(&values)),
            (Content::Splat, SampleType::F32) => Rows::F32(
                (0..samples)
                    .flat_map(|sample| weights([0, 1, 2, 3].map(|index| channel(index, sample))))
                    .collect(),
            ),
            (Content::Splat, _) => Rows::U8(
                (0..samples)
                    .flat_map(|sample| {
                        weight_bytes(weights([0, 1, 2, 3].map(|index| channel(index, sample))))
                    })
                    .collect(),
            ),
            (Content::Weights(_) | Content::Shapes, _) => {
                unreachable!("these have writers of their own")
            }
            (Content::Normals(convention), sample) => {
                let planes = normal_planes(band, self.cell, &values, convention);
                if sample == SampleType::F32 {
                    Rows::F32(interleaved(&planes))
                } else {
                    Rows::U8(color_bytes(&planes))
                }
            }
        }
    }

    fn quantize(&mut self, values: &[f32]) -> Vec<u16> {
        let [min, max] = self.range;
        let known_ends = self.ends.filter(|_| !self.has_dry_land);
        let steps_per_metre = if max > min { 65535.0 / (max - min) } else { 0.0 };
        let step = |value: &f32| (f64::from(*value) - min) * steps_per_metre + 0.5;
        let mut levels = vec![0; values.len()];
        let part = |(levels, values): (&mut [u16], &[f32])| {
            for (level, value) in levels.iter_mut().zip(values) {
                *level = floor_to_word(step(value));
            }
            // Steps rise with values, so the ends tell whether there is anything to count.
            let is_clipped = |value: &&f32| !(0.0..65536.0).contains(&step(value));
            known_ends
                .unwrap_or_else(|| grid::range(values))
                .iter()
                .find(is_clipped)
                .map_or(0, |_| values.iter().filter(is_clipped).count() as u64)
        };
        const PART: usize = 1 << 14;
        self.clipped +=
            levels.par_chunks_mut(PART).zip(values.par_chunks(PART)).map(part).sum::<u64>();
        levels
    }
}

/// The heights of `window`, from values evaluated over [`Window::padded`].
pub fn patch(window: Window, cell: [f64; 2], values: Vec<f32>) -> HeightPatch {
    let [width, height] = window.padded().size.map(|side| side as usize);
    HeightPatch {
        padded: Grid { width, height, values },
        first: window.first.map(|index| index as u32).into(),
        cell: cell.into(),
    }
}

/// Planes of red, green and blue as pixels.
pub fn color_bytes(planes: &[f32]) -> Vec<u8> {
    interleaved(&planes.iter().map(|level| byte(*level)).collect::<Vec<_>>())
}

fn interleaved<T: Copy>(planes: &[T]) -> Vec<T> {
    let (red, rest) = planes.split_at(planes.len() / 3);
    let (green, blue) = rest.split_at(red.len());
    let pixels = red.iter().zip(green).zip(blue).map(|((red, green), blue)| [*red, *green, *blue]);
    pixels.collect::<Vec<_>>().into_flattened()
}

/// Red, green and blue, from heights evaluated over [`Window::padded`].
fn normal_planes(
    band: Window,
    cell: [f64; 2],
    heights: &[f32],
    convention: NormalConvention,
) -> Vec<f32> {
    let width = band.size[0] as usize;
    let [run_x, run_y] = cell.map(|cell| (2.0 * cell) as f32);
    let north = if convention == NormalConvention::OpenGl { 1.0 } else { -1.0 };
    let mut planes = vec![0.0; 3 * band.samples()];
    let (red, rest) = planes.split_at_mut(band.samples());
    let (green, blue) = rest.split_at_mut(band.samples());
    for y in 0..band.size[1] as usize {
        let [above, west, east, below] = [(1, 0), (0, 1), (2, 1), (1, 2)]
            .map(|(x, down)| &heights[(y + down) * (width + 2) + x..][..width]);
        let [red, green, blue] =
            [&mut *red, &mut *green, &mut *blue].map(|plane| &mut plane[y * width..][..width]);
        for x in 0..width {
            // Steeper ground than this would overflow, and its normal is level anyway.
            let [a, b] = [(west[x] - east[x]) / run_x, north * (below[x] - above[x]) / run_y]
                .map(|gradient| gradient.clamp(-1e18, 1e18));
            let half = 0.5 / (a * a + b * b + 1.0).sqrt();
            (red[x], green[x], blue[x]) = (a * half + 0.5, b * half + 0.5, half + 0.5);
        }
    }
    planes
}

#[inline]
fn byte(level: f32) -> u8 {
    floor_to_byte(level * 255.0 + 0.5)
}

fn linear_light(srgb: f32) -> f32 {
    if srgb <= 0.04045 { srgb / 12.92 } else { ((srgb + 0.055) / 1.055).powf(2.4) }
}

/// Masks scaled to sum to 1. Where all are zero, the first takes everything.
fn weights(masks: [f32; 4]) -> [f32; 4] {
    let masks = masks.map(|mask| mask.max(0.0));
    let total: f32 = masks.iter().sum();
    if total > 1e-12 { masks.map(|mask| mask / total) } else { [1.0, 0.0, 0.0, 0.0] }
}

/// Rounds the running total rather than each weight, so that the bytes sum to exactly 255.
fn weight_bytes(weights: [f32; 4]) -> [u8; 4] {
    let mut total = 0.0;
    let mut given = 0;
    weights.map(|weight| {
        total += weight;
        byte(total) - std::mem::replace(&mut given, byte(total))
    })
}
