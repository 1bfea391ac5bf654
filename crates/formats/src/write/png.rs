//! Writing PNG, with its rows compressed on every core.

use std::io;
use std::io::Write;

use rayon::prelude::*;

use super::{Rows, SampleType, Shape, deflate};

/// About how much is compressed at a time, with a code of its own.
const PIECE_BYTES: usize = 1 << 17;
const ZLIB_HEADING: [u8; 2] = [0x78, 0x01];
/// On terrain this filter is as good as trying every one on each row.
const PAETH: u8 = 4;

pub fn write(
    out: impl Write,
    shape: Shape,
    bands: &mut dyn Iterator<Item = Rows>,
) -> io::Result<()> {
    // The crate's own conversion forgets the kind of a failure, such as a full disk.
    encode(out, shape, bands).map_err(|error| {
        if let png::EncodingError::IoError(cause) = error { cause } else { error.into() }
    })
}

fn encode(
    out: impl Write,
    shape: Shape,
    bands: &mut dyn Iterator<Item = Rows>,
) -> Result<(), png::EncodingError> {
    let mut encoder = png::Encoder::new(out, shape.size[0], shape.size[1]);
    encoder.set_color(match shape.channels {
        1 => png::ColorType::Grayscale,
        3 => png::ColorType::Rgb,
        _ => png::ColorType::Rgba,
    });
    let (depth, sample_bytes) = if shape.sample == SampleType::U8 {
        (png::BitDepth::Eight, 1)
    } else {
        (png::BitDepth::Sixteen, 2)
    };
    encoder.set_depth(depth);
    let mut writer = encoder.write_header()?;
    let pixel = shape.channels * sample_bytes;
    let row = shape.row_samples() * sample_bytes;
    // Pieces do not follow the bands, so that the file does not depend on those.
    let piece = PIECE_BYTES.div_ceil(row) * row;
    // After the row above them.
    let mut waiting = vec![0; row];
    let mut rows_left = shape.size[1] as usize;
    let mut checksum = Adler::of(&[]);
    writer.write_chunk(png::chunk::IDAT, &ZLIB_HEADING)?;
    while rows_left > 0 {
        match bands.next().ok_or(io::Error::from(io::ErrorKind::UnexpectedEof))? {
            Rows::U8(samples) => waiting.extend(samples),
            Rows::U16(mut samples) => {
                samples.iter_mut().for_each(|sample| *sample = sample.to_be());
                waiting.extend_from_slice(bytemuck::cast_slice(&samples));
            }
            Rows::F32(_) => return Err(super::wrong_samples().into()),
        }
        let held = waiting.len() - row;
        let ready = if held < rows_left * row { held - held % piece } else { rows_left * row };
        let compress = |start: usize| {
            let bytes = filtered(&waiting[start..row + ready.min(start + piece)], row, pixel);
            (deflate::piece(&bytes), Adler::of(&bytes))
        };
        for (bytes, own) in
            (0..ready).into_par_iter().step_by(piece).map(compress).collect::<Vec<_>>()
        {
            writer.write_chunk(png::chunk::IDAT, &bytes)?;
            checksum = checksum.then(own);
        }
        waiting.drain(..ready);
        rows_left -= ready / row;
    }
    writer.write_chunk(
        png::chunk::IDAT,
        &[&deflate::END_OF_STREAM[..], &checksum.to_be_bytes()].concat(),
    )?;
    writer.finish()
}

/// All but the first of `rows`, as differences from what their neighbours predict. Sizes are in
/// bytes.
fn filtered(rows: &[u8], row: usize, pixel: usize) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(rows.len() + rows.len() / row);
    for (above, own) in rows.chunks(row).zip(rows.chunks(row).skip(1)) {
        bytes.push(PAETH);
        bytes.extend(own[..pixel].iter().zip(above).map(|(own, above)| own.wrapping_sub(*above)));
        let around = own.iter().zip(&above[pixel..]).zip(above);
        bytes.extend(
            own[pixel..].iter().zip(around).map(|(own, ((left, up), corner))| {
                own.wrapping_sub(predicted(*left, *up, *corner))
            }),
        );
    }
    bytes
}

/// Whichever is nearest to left + up - corner. Put this way it needs no more than bytes, and so
/// vectorises well.
#[inline]
fn predicted(left: u8, up: u8, corner: u8) -> u8 {
    let from_left = up.abs_diff(corner);
    let from_up = left.abs_diff(corner);
    let from_corner =
        if (left < corner) == (up < corner) { u8::MAX } else { from_left.abs_diff(from_up) };
    let (side, from_side) = if from_left <= from_up { (left, from_left) } else { (up, from_up) };
    if from_side <= from_corner { side } else { corner }
}

/// zlib's checksum, in a form that can be joined to another.
#[derive(Clone, Copy)]
struct Adler {
    sum: u64,
    sum_of_sums: u64,
    length: u64,
}

impl Adler {
    const PRIME: u64 = 65_521;

    fn of(bytes: &[u8]) -> Self {
        let both = u64::from(simd_adler32::adler32(&bytes));
        Self { sum: both & 0xFFFF, sum_of_sums: both >> 16, length: bytes.len() as u64 }
    }

    fn then(self, next: Self) -> Self {
        // Each sum starts from 1.
        let lead = self.sum + Self::PRIME - 1;
        Self {
            sum: (lead + next.sum) % Self::PRIME,
            sum_of_sums: (self.sum_of_sums + next.sum_of_sums + lead * next.length) % Self::PRIME,
            length: self.length + next.length,
        }
    }

    fn to_be_bytes(self) -> [u8; 4] {
        ((self.sum_of_sums << 16 | self.sum) as u32).to_be_bytes()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A disk with room for the header and the end, but not for the image between them.
    struct NearlyFull;

    impl Write for NearlyFull {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            if bytes.len() > 100 { Err(io::ErrorKind::StorageFull.into()) } else { Ok(bytes.len()) }
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    fn shape(size: [u32; 2], channels: usize, sample: SampleType) -> Shape<'static> {
        Shape {
            size,
            channels,
            sample,
            origin: [0.0; 2],
            cell: [1.0; 2],
            crs: None,
            height_unit: None,
            range: [0.0; 2],
        }
    }

    #[test]
    fn the_prediction_is_the_standard_s_for_all_bytes() {
        for [left, up, corner, _] in (0..1u32 << 24).map(u32::to_le_bytes) {
            let aim = i32::from(left) + i32::from(up) - i32::from(corner);
            let nearest =
                [left, up, corner].into_iter().min_by_key(|byte| (aim - i32::from(*byte)).abs());
            assert_eq!(Some(predicted(left, up, corner)), nearest);
        }
    }

    #[test]
    fn a_strict_reader_gets_the_pixels_back_however_they_came() {
        let pixels: Vec<_> =
            (0..301 * 500 * 3u32).map(|index| (index / 900 * (index % 977) / 64) as u8).collect();
        let file = |rows: usize| {
            let mut bytes = Vec::new();
            let mut bands = pixels.chunks(301 * 3 * rows).map(|band| Rows::U8(band.into()));
            write(&mut bytes, shape([301, 500], 3, SampleType::U8), &mut bands)
                .map(|()| bytes)
                .unwrap()
        };
        let mut options = png::DecodeOptions::default();
        options.set_ignore_adler32(false);
        let mut reader =
            png::Decoder::new_with_options(io::Cursor::new(file(7)), options).read_info().unwrap();
        let mut read = vec![0; pixels.len()];
        reader.next_frame(&mut read).and_then(|_| reader.finish()).unwrap();
        assert!(read == pixels && file(7) == file(500));
    }

    #[test]
    fn a_failure_in_the_last_chunk_is_reported() {
        let shape = shape([64, 64], 1, SampleType::U16);
        let rows = Rows::U16((0..4096u16).map(|index| index.wrapping_mul(index)).collect());
        assert_eq!(
            write(NearlyFull, shape, &mut [rows].into_iter()).unwrap_err().kind(),
            io::ErrorKind::StorageFull
        );
    }
}
