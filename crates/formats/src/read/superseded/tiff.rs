//! TIFF and GeoTIFF. The height is the first band.

use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use orogen_base::error::Cause;
use orogen_base::limits;
use tiff::decoder::{Decoder, DecodingResult, Limits};
use tiff::tags::Tag;

use super::{Header, open};

const UNSIGNED_SAMPLES: u16 = 1;
const WHITE_IS_ZERO: u16 = 0;
const SEPARATE_PLANES: u16 = 2;

type Tiff = Decoder<BufReader<File>>;

fn decoder(path: &Path) -> Result<Tiff, Cause> {
    let mut allowed = Limits::default();
    allowed.decoding_buffer_size = limits::IMAGE_BYTES as usize;
    allowed.intermediate_buffer_size = limits::IMAGE_BYTES as usize;
    Ok(Decoder::new(open(path)?)?.with_limits(allowed))
}

fn first_value(tiff: &mut Tiff, tag: Tag) -> Option<u16> {
    tiff.find_tag_unsigned_vec(tag).ok()??.first().copied()
}

pub fn header(path: &Path) -> Result<Header, Cause> {
    let mut tiff = decoder(path)?;
    let (width, height) = tiff.dimensions()?;
    let bits = tiff.colortype()?.bit_depth();
    if bits < 8 || !bits.is_power_of_two() {
        return Err(format!("it has {bits}-bit samples; 8, 16, 32 and 64 can be read").into());
    }
    let unsigned =
        first_value(&mut tiff, Tag::SampleFormat).is_none_or(|format| format == UNSIGNED_SAMPLES);
    let geo_tags = [Tag::GeoKeyDirectoryTag, Tag::ModelPixelScaleTag, Tag::ModelTransformationTag];
    let is_geographic = geo_tags.into_iter().any(|tag| matches!(tiff.find_tag(tag), Ok(Some(_))));
    // A plain unsigned TIFF is a picture, like a PNG. Elevation data is signed, float or
    // georeferenced.
    let holds_metres = !unsigned || (is_geographic && bits > 8);
    // The decoder turns such a picture the right way up, which would corrupt metres.
    if holds_metres && first_value(&mut tiff, Tag::PhotometricInterpretation) == Some(WHITE_IS_ZERO)
    {
        return Err("it holds metres but is marked white-is-zero; save it as black-is-zero".into());
    }
    Ok(Header {
        size: [width as usize, height as usize],
        full_scale: unsigned.then(|| f32::from(bits).exp2() - 1.0),
        holds_metres,
    })
}

pub fn samples(path: &Path) -> Result<Vec<f32>, Cause> {
    let mut tiff = decoder(path)?;
    let no_data = tiff
        .get_tag_ascii_string(Tag::GdalNodata)
        .ok()
        .and_then(|text| text.trim().parse::<f64>().ok());
    let interleaved = first_value(&mut tiff, Tag::PlanarConfiguration) != Some(SEPARATE_PLANES);
    let stride = if interleaved { tiff.colortype()?.num_samples().into() } else { 1 };
    let (width, height) = tiff.dimensions()?;
    let south_first = is_south_first(&mut tiff);
    macro_rules! first_band {
        ($samples:expr, $to_f32:expr) => {
            $samples
                .into_iter()
                .step_by(stride)
                .take(width as usize * height as usize)
                .map($to_f32)
                .collect()
        };
    }
    let mut values: Vec<f32> = match tiff.read_image()? {
        DecodingResult::U8(samples) => first_band!(samples, f32::from),
        DecodingResult::I8(samples) => first_band!(samples, f32::from),
        DecodingResult::U16(samples) => first_band!(samples, f32::from),
        DecodingResult::I16(samples) => first_band!(samples, f32::from),
        DecodingResult::F16(samples) => first_band!(samples, f32::from),
        DecodingResult::F32(samples) => first_band!(samples, f32::from),
        DecodingResult::U32(samples) => first_band!(samples, |sample| sample as f32),
        DecodingResult::I32(samples) => first_band!(samples, |sample| sample as f32),
        DecodingResult::U64(samples) => first_band!(samples, |sample| sample as f32),
        DecodingResult::I64(samples) => first_band!(samples, |sample| sample as f32),
        DecodingResult::F64(samples) => first_band!(samples, |sample| sample as f32),
    };
    if let Some(no_data) = no_data {
        for value in values.iter_mut().filter(|value| **value == no_data as f32) {
            *value = f32::NAN;
        }
    }
    Ok(if south_first {
        values.rchunks(width as usize).flatten().copied().collect()
    } else {
        values
    })
}

/// Whether northing grows with the row number, as it does in some converted grids.
fn is_south_first(tiff: &mut Tiff) -> bool {
    let mut entry = |tag, index: usize| tiff.get_tag_f64_vec(tag).ok()?.get(index).copied();
    entry(Tag::ModelPixelScaleTag, 1).is_some_and(|scale| scale < 0.0)
        || entry(Tag::ModelTransformationTag, 5).is_some_and(|scale| scale > 0.0)
}
