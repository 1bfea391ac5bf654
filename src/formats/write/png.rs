//! Writing PNG.

use std::io::{self, Write};

use super::{Rows, SampleType, Shape};

const CHUNK_BYTES: usize = 1 << 20;

/// The `png` crate writes its last chunk while it is dropped, and loses any error from that.
struct Remembering<W> {
    out: W,
    failure: Option<io::Error>,
}

impl<W: Write> Write for Remembering<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.write_all(bytes).map(|()| bytes.len()).map_err(|error| self.failure.get_or_insert(error).kind().into())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

pub fn write(out: impl Write, shape: Shape, bands: &mut dyn Iterator<Item = Rows>) -> io::Result<()> {
    let mut out = Remembering { out, failure: None };
    let encoded = encode(&mut out, shape, bands);
    out.failure.map_or(encoded, Err)
}

fn encode(out: impl Write, shape: Shape, bands: &mut dyn Iterator<Item = Rows>) -> io::Result<()> {
    let mut encoder = png::Encoder::new(out, shape.size[0], shape.size[1]);
    encoder.set_color(match shape.channels {
        1 => png::ColorType::Grayscale,
        3 => png::ColorType::Rgb,
        _ => png::ColorType::Rgba,
    });
    encoder.set_depth(if shape.sample == SampleType::U8 { png::BitDepth::Eight } else { png::BitDepth::Sixteen });
    encoder.set_compression(png::Compression::Fast);
    // On terrain this is as small as trying every filter on each row, and quicker.
    encoder.set_filter(png::Filter::Paeth);
    let mut writer = encoder.write_header()?;
    let mut stream = writer.stream_writer_with_size(CHUNK_BYTES)?;
    for rows in bands {
        stream.write_all(&match rows {
            Rows::U8(samples) => samples,
            Rows::U16(samples) => samples.into_iter().map(u16::to_be_bytes).collect::<Vec<_>>().into_flattened(),
            Rows::F32(_) => return Err(super::wrong_samples()),
        })?;
    }
    stream.finish()?;
    Ok(writer.finish()?)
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

    #[test]
    fn a_failure_in_the_last_chunk_is_reported() {
        let shape = Shape {
            size: [64, 64],
            channels: 1,
            sample: SampleType::U16,
            origin: [0.0; 2],
            cell: [1.0; 2],
            crs: None,
            height_unit: None,
            range: [0.0; 2],
        };
        let rows = Rows::U16((0..4096u16).map(|index| index.wrapping_mul(index)).collect());
        assert_eq!(write(NearlyFull, shape, &mut [rows].into_iter()).unwrap_err().kind(), io::ErrorKind::StorageFull);
    }
}
