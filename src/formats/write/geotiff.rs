//! GeoTIFF in a local frame of metres, with the world's south-west corner at (0, 0).

use std::fs::File;
use std::io::{self, BufWriter, Seek, Write};

use tiff::encoder::colortype::{self, ColorType};
use tiff::encoder::{TiffEncoder, TiffKind, TiffValue};
use tiff::tags::Tag;
use tiff::{TiffError, TiffResult};

use super::{Rows, SampleType, Shape};

/// Version 1.1.0, then each key as id, location, count and value: a user-defined model, pixels
/// that are areas, and metres.
const GEO_KEYS: [u16; 16] = [1, 1, 0, 3, 1024, 0, 1, 32767, 1025, 0, 1, 1, 3076, 0, 1, 9001];

/// Classic TIFF has 32-bit offsets.
const MOST_CLASSIC_BYTES: u64 = 4_000_000_000;

pub fn write(file: &File, shape: Shape, bands: &mut dyn Iterator<Item = Rows>) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 20, file);
    let written = if 4 * shape.row_samples() as u64 * u64::from(shape.size[1]) > MOST_CLASSIC_BYTES {
        TiffEncoder::new_big(&mut out).and_then(|encoder| any_image(encoder, shape, bands))
    } else {
        TiffEncoder::new(&mut out).and_then(|encoder| any_image(encoder, shape, bands))
    };
    written.map_err(|error| match error {
        TiffError::IoError(error) => error,
        other => io::Error::other(other),
    })?;
    out.flush()
}

fn any_image(
    encoder: TiffEncoder<impl Write + Seek, impl TiffKind>,
    shape: Shape,
    bands: &mut dyn Iterator<Item = Rows>,
) -> TiffResult<()> {
    let bytes = |rows| if let Rows::U8(samples) = rows { Some(samples) } else { None };
    let floats = |rows| if let Rows::F32(samples) = rows { Some(samples) } else { None };
    match (shape.sample, shape.channels) {
        (SampleType::F32, 1) => image::<colortype::Gray32Float>(encoder, shape, bands.map(floats)),
        (SampleType::U8, 3) => image::<colortype::RGB8>(encoder, shape, bands.map(bytes)),
        (SampleType::U8, 4) => image::<colortype::RGBA8>(encoder, shape, bands.map(bytes)),
        _ => Err(super::wrong_samples().into()),
    }
}

fn image<C: ColorType>(
    mut encoder: TiffEncoder<impl Write + Seek, impl TiffKind>,
    shape: Shape,
    bands: impl Iterator<Item = Option<Vec<C::Inner>>>,
) -> TiffResult<()>
where
    [C::Inner]: TiffValue,
{
    let mut image = encoder.new_image::<C>(shape.size[0], shape.size[1])?;
    image.rows_per_strip(1)?;
    // The origin is the first pixel's corner, half a cell out from its sample.
    let corner = [shape.origin[0] - 0.5 * shape.cell[0], shape.origin[1] + 0.5 * shape.cell[1]];
    image.encoder().write_tag(Tag::ModelPixelScaleTag, &[shape.cell[0], shape.cell[1], 0.0][..])?;
    image.encoder().write_tag(Tag::ModelTiepointTag, &[0.0, 0.0, 0.0, corner[0], corner[1], 0.0][..])?;
    image.encoder().write_tag(Tag::GeoKeyDirectoryTag, &GEO_KEYS[..])?;
    if shape.channels == 4 {
        // The fourth channel is a weight, not transparency.
        image.encoder().write_tag(Tag::ExtraSamples, 0u16)?;
    }
    for samples in bands {
        samples
            .ok_or_else(super::wrong_samples)?
            .chunks(shape.row_samples())
            .try_for_each(|row| image.write_strip(row))?;
    }
    image.finish()
}
