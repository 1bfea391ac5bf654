//! PNG. Of a colour image, the red channel is the height. Fully transparent pixels have no data.

use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use orogen_base::error::Cause;

use super::{Header, open};

fn reader(path: &Path) -> Result<png::Reader<BufReader<File>>, Cause> {
    let mut decoder = png::Decoder::new(open(path)?);
    decoder.set_transformations(png::Transformations::EXPAND);
    Ok(decoder.read_info()?)
}

pub fn header(path: &Path) -> Result<Header, Cause> {
    let reader = reader(path)?;
    let full_scale =
        if reader.output_color_type().1 == png::BitDepth::Sixteen { 65535.0 } else { 255.0 };
    Ok(Header {
        size: [reader.info().width as usize, reader.info().height as usize],
        full_scale: Some(full_scale),
        holds_metres: false,
    })
}

pub fn samples(path: &Path) -> Result<Vec<f32>, Cause> {
    let mut reader = reader(path)?;
    let mut bytes = vec![0; reader.output_buffer_size().ok_or("the image is too large")?];
    let frame = reader.next_frame(&mut bytes)?;
    let depth = frame.bit_depth as usize / 8;
    let channels = frame.color_type.samples();
    let level =
        |bytes: &[u8]| bytes.iter().fold(0.0, |level, byte| 256.0 * level + f32::from(*byte));
    let is_clear = |pixel: &[u8]| channels % 2 == 0 && level(&pixel[pixel.len() - depth..]) == 0.0;
    Ok(bytes[..frame.buffer_size()]
        .chunks_exact(depth * channels)
        .map(|pixel| if is_clear(pixel) { f32::NAN } else { level(&pixel[..depth]) })
        .collect())
}
