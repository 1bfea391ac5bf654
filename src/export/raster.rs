//! Streams one window of a program into one image file.

use std::fs::File;
use std::io::{Read, Seek, Write};
use std::path::Path;
use std::sync::mpsc;

use super::content::Encoder;
use crate::error::{Error, Result};
use crate::files::{self, PendingFile};
use crate::formats::{RasterFormat, Rows, Shape};
use crate::grid;
use crate::grid::Window;

/// A map that needs its own range is kept in memory up to here, and beyond it in a temporary file.
const MOST_HELD_BYTES: usize = 4097 * 4097 * size_of::<f32>();

pub struct Stream<'a> {
    pub path: &'a Path,
    pub format: RasterFormat,
    pub shape: Shape<'a>,
    /// In the file's order.
    pub bands: Vec<Window>,
    pub south_first: bool,
    /// Gives a band's values. It runs on a thread of its own, so that it overlaps the writing.
    pub evaluate: &'a (dyn Fn(Window) -> Result<Vec<f32>> + Sync),
    /// Called with the share that is done; an error stops the work.
    pub report: &'a (dyn Fn(f32) -> Result<()> + Sync),
}

impl Stream<'_> {
    /// Returns the file and the range of the values. With `range_from`, the encoder's range is first
    /// derived from that of the values, which are still evaluated only once.
    pub fn write(
        &self,
        encoder: &mut Encoder,
        range_from: Option<&dyn Fn([f32; 2]) -> [f64; 2]>,
    ) -> Result<(PendingFile, [f32; 2])> {
        let file = PendingFile::create(self.path)?;
        let seen = match range_from {
            None => self.evaluated(1.0, |bands| self.encode(file.file(), encoder, bands))?,
            Some(range_from) => {
                const EVALUATING: f32 = 0.7;
                let mut held = Held::new(self)?;
                let seen = self.evaluated(EVALUATING, |mut bands| {
                    (&mut bands).try_for_each(|values| held.push(values)).map_err(Error::io("write", self.path))
                })?;
                encoder.range = range_from(seen);
                let mut failure = None;
                let mut replayed = self.bands.iter().enumerate().map_while(|(index, band)| {
                    let reported =
                        (self.report)(EVALUATING + (1.0 - EVALUATING) * index as f32 / self.bands.len() as f32);
                    let values =
                        reported.and_then(|()| held.take(index, band.samples()).map_err(Error::io("write", self.path)));
                    values.map_err(|error| failure = Some(error)).ok()
                });
                let written = self.encode(file.file(), encoder, &mut replayed);
                failure.map_or(written, Err)?;
                seen
            }
        };
        Ok((file, seen))
    }

    /// Feeds every band's values to `consume`, and returns their range.
    fn evaluated(
        &self,
        share: f32,
        consume: impl FnOnce(&mut (dyn Iterator<Item = Vec<f32>> + Send)) -> Result<()>,
    ) -> Result<[f32; 2]> {
        let (sender, receiver) = mpsc::sync_channel(1);
        std::thread::scope(|scope| {
            let producer = scope.spawn(move || {
                let mut ends = Vec::new();
                for (index, band) in self.bands.iter().enumerate() {
                    (self.report)(share * index as f32 / self.bands.len() as f32)?;
                    let values = (self.evaluate)(*band)?;
                    ends.extend(grid::range(&values));
                    if sender.send(values).is_err() {
                        break;
                    }
                }
                Ok(grid::range(&ends))
            });
            let consumed = consume(&mut receiver.into_iter());
            // When evaluation fails the writer fails too, for want of rows; the cause is the former.
            let seen: Result<_> = producer.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            seen.and_then(|seen| consumed.map(|()| seen))
        })
    }

    fn encode(
        &self,
        file: &File,
        encoder: &mut Encoder,
        bands: &mut (dyn Iterator<Item = Vec<f32>> + Send),
    ) -> Result<()> {
        let shape = Shape { range: encoder.range, ..self.shape };
        let rows = bands.zip(&self.bands).map(|(values, band)| match encoder.encode(*band, values) {
            Rows::U16(samples) if self.south_first => {
                Rows::U16(samples.rchunks(band.size[0] as usize).flatten().copied().collect())
            }
            rows => rows,
        });
        // The next band is made ready while this one is compressed.
        let (sender, receiver) = mpsc::sync_channel(0);
        std::thread::scope(|scope| {
            scope.spawn(move || rows.into_iter().try_for_each(|rows| sender.send(rows).ok()));
            self.format.write(file, shape, &mut receiver.into_iter()).map_err(Error::io("write", self.path))
        })
    }
}

/// Evaluated bands, waiting for their range to be known.
enum Held {
    Memory(Vec<Vec<f32>>),
    Disk(File),
}

impl Held {
    fn new(stream: &Stream) -> Result<Self> {
        if stream.bands.iter().map(Window::samples).sum::<usize>() * size_of::<f32>() <= MOST_HELD_BYTES {
            return Ok(Self::Memory(Vec::new()));
        }
        // Beside the output, since the system's temporary folder is often in memory.
        tempfile::tempfile_in(files::folder_of(stream.path)).map(Self::Disk).map_err(Error::io("write", stream.path))
    }

    fn push(&mut self, values: Vec<f32>) -> std::io::Result<()> {
        match self {
            Self::Memory(bands) => bands.push(values),
            Self::Disk(file) => file.write_all(bytemuck::cast_slice(&values))?,
        }
        Ok(())
    }

    /// Bands are taken in order.
    fn take(&mut self, index: usize, samples: usize) -> std::io::Result<Vec<f32>> {
        match self {
            Self::Memory(bands) => Ok(std::mem::take(&mut bands[index])),
            Self::Disk(file) => {
                if index == 0 {
                    file.rewind()?;
                }
                let mut values = vec![0.0; samples];
                file.read_exact(bytemuck::cast_slice_mut(&mut values)).map(|()| values)
            }
        }
    }
}
