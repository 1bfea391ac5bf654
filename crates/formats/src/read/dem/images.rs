//! PNG, JPEG, BMP, TGA and WebP.

use std::cell::OnceCell;
use std::path::Path;

use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader};
use orogen_base::error::Cause;

use super::raster::Raster;
use super::raw::{ByteOrder, RawSample};
use crate::read::open;

/// A raster of pixels whose channels lie together. They are decoded when a band is first read.
fn interleaved(
    size: [u32; 2],
    channels: usize,
    (sample, order): (RawSample, ByteOrder),
    decode: impl Fn() -> Result<Vec<u8>, Cause> + 'static,
) -> Result<Raster, Cause> {
    let pixels = OnceCell::new();
    let read = move |band| {
        let bytes = match pixels.get() {
            Some(bytes) => bytes,
            None => decode().map(|bytes| pixels.get_or_init(|| bytes))?,
        };
        Ok(sample.decode(bytes, order).skip(band).step_by(channels).collect())
    };
    let raster = Raster::new(size.map(|side| side as usize), sample.numbers(), channels, read)?;
    Ok(Raster {
        is_color: channels >= 3,
        mask: channels.is_multiple_of(2).then(|| channels - 1),
        ..raster
    })
}

pub fn png(path: &Path) -> Result<Raster, Cause> {
    let path = path.to_owned();
    let reader = move || -> Result<_, Cause> {
        let mut decoder = png::Decoder::new(open(&path)?);
        decoder.set_transformations(png::Transformations::EXPAND);
        Ok(decoder.read_info()?)
    };
    let first = reader()?;
    let (color, depth) = first.output_color_type();
    let sample = if depth == png::BitDepth::Sixteen { RawSample::U16 } else { RawSample::U8 };
    interleaved(
        [first.info().width, first.info().height],
        color.samples(),
        (sample, ByteOrder::Big),
        move || {
            let mut reader = reader()?;
            let mut bytes = vec![0; reader.output_buffer_size().ok_or("the image is too large")?];
            reader.next_frame(&mut bytes)?;
            Ok(bytes)
        },
    )
}

pub fn other(path: &Path, extension: &str) -> Result<Raster, Cause> {
    let path = path.to_owned();
    let format = ImageFormat::from_extension(extension).ok_or("its format is not known")?;
    let decoder = move || -> Result<_, Cause> {
        let mut reader = ImageReader::with_format(open(&path)?, format);
        reader.no_limits();
        Ok(reader.into_decoder()?)
    };
    let mut first = decoder()?;
    let color = first.color_type();
    let orientation = first.orientation()?.to_exif();
    let sample = if color.bytes_per_pixel() > color.channel_count() {
        RawSample::U16
    } else {
        RawSample::U8
    };
    let decode = move || Ok(DynamicImage::from_decoder(decoder()?)?.into_bytes());
    let raster = interleaved(
        first.dimensions().into(),
        color.channel_count().into(),
        (sample, ByteOrder::NATIVE),
        decode,
    )?;

    Ok(Raster { orientation, ..raster })
}
