//! Streams one window of values into one image file.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::mpsc;

use orogen_base::error::{Error, Result};
use orogen_base::files::PendingFile;
use orogen_base::grid::Window;
use orogen_base::{files, grid};
use orogen_formats::{RasterFormat, Rows, Shape};

use super::content::Encoder;
use super::writer::Report;

/// A map that must wait is kept in memory up to here, and beyond it in a temporary file.
const MOST_HELD_BYTES: usize = 4097 * 4097 * size_of::<f32>();

pub struct Stream<'a> {
    pub path: &'a Path,
    pub format: RasterFormat,
    pub shape: Shape<'a>,
    /// From north to south.
    pub bands: &'a [Window],
    pub south_first: bool,
    /// Called with the fraction of a waiting map that has been written.
    pub report: Report<'a>,
}

impl Stream<'_> {
    /// Returns the file and the range of the values, which `next` gives band by band. With
    /// `range_from`, the map waits until the encoder's range has been derived from that.
    pub fn write(
        &self,
        mut next: impl FnMut() -> Result<Vec<f32>> + Send,
        encoder: &mut Encoder,
        range_from: Option<&dyn Fn([f32; 2]) -> [f64; 2]>,
    ) -> Result<(PendingFile, [f32; 2])> {
        let file = PendingFile::create(self.path)?;
        let mut ends = Vec::new();
        let mut next = || next().inspect(|values| ends.extend(grid::range(values)));
        if range_from.is_none() && !self.south_first {
            self.encode(file.file(), encoder, self.bands.iter().map(|band| Ok((*band, next()?))))?;
            return Ok((file, grid::range(&ends)));
        }
        let mut held = Held::new(self)?;
        self.bands
            .iter()
            .try_for_each(|_| held.push(next()?).map_err(Error::io("write", self.path)))?;
        let seen = grid::range(&ends);
        encoder.range = range_from.map_or(encoder.range, |range_from| range_from(seen));
        encoder.ends = Some(seen);
        let replayed = (0..self.bands.len()).map(|done| {
            (self.report)(done as f32 / self.bands.len() as f32)?;
            let index = if self.south_first { self.bands.len() - 1 - done } else { done };
            Ok((
                self.bands[index],
                held.take(index, self.bands).map_err(Error::io("write", self.path))?,
            ))
        });
        self.encode(file.file(), encoder, replayed)?;
        Ok((file, seen))
    }

    fn encode(
        &self,
        file: &File,
        encoder: &mut Encoder,
        bands: impl Iterator<Item = Result<(Window, Vec<f32>)>> + Send,
    ) -> Result<()> {
        let shape = Shape { range: encoder.range, ..self.shape };
        let mut rows_of = |(band, values): (Window, _)| match encoder.encode(band, values) {
            Rows::U16(samples) if self.south_first => {
                Rows::U16(samples.rchunks(band.size[0] as usize).collect::<Vec<_>>().concat())
            }
            rows => rows,
        };
        self::write(self.format, file, self.path, shape, bands.map(|band| band.map(&mut rows_of)))
    }
}

/// The next rows are made ready while these are compressed.
pub fn write(
    format: RasterFormat,
    file: &File,
    path: &Path,
    shape: Shape,
    bands: impl Iterator<Item = Result<Rows>> + Send,
) -> Result<()> {
    let (sender, receiver) = mpsc::sync_channel(0);
    std::thread::scope(|scope| {
        let maker = scope.spawn(move || {
            for rows in bands {
                if sender.send(rows?).is_err() {
                    break;
                }
            }
            Ok(())
        });
        let written =
            format.write(file, shape, &mut receiver.into_iter()).map_err(Error::io("write", path));
        // When rows fail to come the writer fails too, but is not the cause.
        orogen_base::panics::joined(maker).and(written)
    })
}

/// Bands of one channel, waiting to be written.
enum Held {
    Memory(Vec<Vec<f32>>),
    Disk(File),
}

impl Held {
    fn new(stream: &Stream) -> Result<Self> {
        if stream.bands.iter().map(Window::samples).sum::<usize>() * size_of::<f32>()
            <= MOST_HELD_BYTES
        {
            return Ok(Self::Memory(Vec::new()));
        }
        // Beside the output, since the system's temporary folder is often in memory.
        tempfile::tempfile_in(files::folder_of(stream.path))
            .map(Self::Disk)
            .map_err(Error::io("write", stream.path))
    }

    fn push(&mut self, values: Vec<f32>) -> std::io::Result<()> {
        match self {
            Self::Memory(bands) => bands.push(values),
            Self::Disk(file) => file.write_all(bytemuck::cast_slice(&values))?,
        }
        Ok(())
    }

    fn take(&mut self, index: usize, bands: &[Window]) -> std::io::Result<Vec<f32>> {
        match self {
            Self::Memory(bands) => Ok(std::mem::take(&mut bands[index])),
            Self::Disk(file) => {
                file.seek(SeekFrom::Start((index * bands[0].samples() * size_of::<f32>()) as u64))?;
                let mut values = vec![0.0; bands[index].samples()];
                file.read_exact(bytemuck::cast_slice_mut(&mut values)).map(|()| values)
            }
        }
    }
}
