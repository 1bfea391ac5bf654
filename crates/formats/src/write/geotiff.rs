//! GeoTIFF.

use std::fs::File;
use std::io;
use std::io::{BufWriter, Seek, Write};

use orogen_base::values::{Crs, FOOT, GeoValue};
use tiff::encoder::colortype::ColorType;
use tiff::encoder::{TiffEncoder, TiffKind, TiffValue, colortype};
use tiff::tags::Tag;
use tiff::{TiffError, TiffResult};

use super::{Rows, SampleType, Shape};

const GDAL_METADATA: Tag = Tag::Unknown(42112);

/// Classic TIFF has 32-bit offsets.
const MOST_CLASSIC_BYTES: u64 = 4_000_000_000;

pub fn write(file: &File, shape: Shape, bands: &mut dyn Iterator<Item = Rows>) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 20, file);
    let written = if 4 * shape.row_samples() as u64 * u64::from(shape.size[1]) > MOST_CLASSIC_BYTES
    {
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
    let words = |rows| if let Rows::U16(samples) = rows { Some(samples) } else { None };
    let in_units =
        |metres: f32| shape.height_unit.map_or(metres, |unit| (f64::from(metres) / unit) as f32);
    let floats = |rows| {
        if let Rows::F32(samples) = rows {
            Some(samples.into_iter().map(in_units).collect())
        } else {
            None
        }
    };
    match (shape.sample, shape.channels) {
        (SampleType::F32, 1) => image::<colortype::Gray32Float>(encoder, shape, bands.map(floats)),
        (SampleType::U16, 1) => image::<colortype::Gray16>(encoder, shape, bands.map(words)),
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
    image
        .encoder()
        .write_tag(Tag::ModelTiepointTag, &[0.0, 0.0, 0.0, corner[0], corner[1], 0.0][..])?;
    let (directory, numbers, texts) = key_tags(shape.crs);
    image.encoder().write_tag(Tag::GeoKeyDirectoryTag, &directory[..])?;
    if !numbers.is_empty() {
        image.encoder().write_tag(Tag::GeoDoubleParamsTag, &numbers[..])?;
    }
    for (tag, text) in [(Tag::GeoAsciiParamsTag, texts), (GDAL_METADATA, metadata(shape))] {
        if !text.is_empty() {
            image.encoder().write_tag(tag, text.as_str())?;
        }
    }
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

/// The directory of keys, and the numbers and the text that it points into.
fn key_tags(crs: Option<&Crs>) -> (Vec<u16>, Vec<f64>, String) {
    let keys = Crs::keys(crs);
    // GDAL reads a vertical system only from revision 1.1 on.
    let minor = crs.and_then(Crs::height_unit).is_some().into();
    let mut directory = vec![1, 1, minor, keys.len() as u16];
    let mut numbers = Vec::new();
    let mut texts = String::new();
    for (key, value) in keys {
        match value {
            GeoValue::Code(code) => directory.extend([key, 0, 1, code]),
            GeoValue::Numbers(own) => {
                directory.extend([
                    key,
                    Tag::GeoDoubleParamsTag.to_u16(),
                    own.len() as u16,
                    numbers.len() as u16,
                ]);
                numbers.extend(own);
            }
            GeoValue::Text(text) => {
                let text = text.replace(|c: char| !c.is_ascii() || c.is_control(), " ") + "|";
                directory.extend([
                    key,
                    Tag::GeoAsciiParamsTag.to_u16(),
                    text.len() as u16,
                    texts.len() as u16,
                ]);
                texts += &text;
            }
        }
    }
    (directory, numbers, texts)
}

/// GDAL's tags for the unit of heights, and for what whole numbers stand for.
fn metadata(shape: Shape) -> String {
    let item = |role: &str, value: &dyn std::fmt::Display| {
        format!(
            "<Item name=\"{}\" sample=\"0\" role=\"{role}\">{value}</Item>",
            role.to_uppercase()
        )
    };
    let name = |unit: f64| {
        [(1.0, "m"), (FOOT, "ft"), (1000.0, "km")]
            .into_iter()
            .find(|(size, _)| *size == unit)
            .map_or("US survey foot", |(_, name)| name)
    };
    let mut items = shape.height_unit.map_or(String::new(), |unit| item("unittype", &name(unit)));
    if shape.sample == SampleType::U16 {
        let [min, max] = shape.range.map(|metres| metres / shape.height_unit.unwrap_or(1.0));
        items += &(item("offset", &min) + &item("scale", &((max - min) / 65535.0)));
    }
    if items.is_empty() { items } else { format!("<GDALMetadata>{items}</GDALMetadata>") }
}
