//! Writing PNG.

use std::fs::File;
use std::io::{self, Write};

use super::{Rows, SampleType, Shape};

const CHUNK_BYTES: usize = 1 << 20;

pub fn write(file: &File, shape: Shape, bands: &mut dyn Iterator<Item = Rows>) -> io::Result<()> {
    let mut encoder = png::Encoder::new(file, shape.size[0], shape.size[1]);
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
