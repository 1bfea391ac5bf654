//! A stack's weights as bytes that sum to 255, and the forms that engines take them in.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::writer::Report;
use crate::error::{Error, Result};
use crate::evaluate::Program;
use crate::files;
use crate::formats::Rows;
use crate::grid::Window;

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

/// One tile's weights, evaluated once for all the files that are made of them.
#[derive(Default)]
pub struct WeightSpool(Mutex<Option<(Window, File)>>);

impl WeightSpool {
    /// Evaluates the window unless it is held already. `beside` is a file in the folder to hold it in.
    pub fn fill(&self, program: &Program, window: Window, beside: &Path, report: Report) -> Result<()> {
        let mut held = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if held.as_ref().is_some_and(|(own, _)| *own == window) {
            return Ok(());
        }
        let mut file = tempfile::tempfile_in(files::folder_of(beside)).map_err(Error::io("write", beside))?;
        let (count, bands) = (program.channels(), window.bands(window.band_rows(program.channels())));
        for (band, done) in bands.zip(0..) {
            report((done * band.size[1]) as f32 / window.size[1] as f32)?;
            let (values, mut bytes) = (program.read(band)?, vec![0; count * band.samples()]);
            bytes.par_chunks_mut(count).with_min_len(1 << 12).enumerate().for_each(|(sample, bytes)| {
                let weights = values[sample..].iter().step_by(band.samples()).map(|weight| weight.max(0.0));
                bytes.iter_mut().zip(to_bytes(weights)).for_each(|(byte, weight)| *byte = weight);
            });
            file.write_all(&bytes).map_err(Error::io("write", beside))?;
        }
        *held = Some((window, file));
        Ok(())
    }

    /// Some rows of the window that is held, with `count` bytes for each sample.
    pub fn read(&self, band: Window, count: usize) -> std::io::Result<Vec<u8>> {
        let mut bytes = vec![0; count * band.samples()];
        if let Some((window, file)) = self.0.lock().unwrap_or_else(PoisonError::into_inner).as_mut() {
            file.seek(SeekFrom::Start(
                (band.first[1] - window.first[1]) as u64 * u64::from(band.size[0]) * count as u64,
            ))?;
            file.read_exact(&mut bytes)?;
        }
        Ok(bytes)
    }
}
