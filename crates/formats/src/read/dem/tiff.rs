//! TIFF and GeoTIFF.

use std::io::Read;
use std::path::Path;

use glam::dvec2;
use orogen_base::error::Cause;
use orogen_base::limits;
use orogen_base::values::{Crs, GeoKeys, GeoValue};
use tiff_reader::{ExtraSample, Ifd, OpenOptions, TiffFile};

use super::Rules;
use super::companions::number;
use super::opening::TRANSLATE;
use super::raster::{BandTags, MapLattice, Raster, SampleKind, check_size};
use super::raw::{ByteOrder, RawSample};

const SUBFILE_TYPE: u16 = 254;
const ORIENTATION: u16 = 274;
const COLOR_MAP: u16 = 320;
const PIXEL_SCALE: u16 = 33550;
const TIE_POINTS: u16 = 33922;
const TRANSFORMATION: u16 = 34264;
const KEY_DIRECTORY: u16 = 34735;
const KEY_NUMBERS: u16 = 34736;
const KEY_TEXTS: u16 = 34737;
const GDAL_METADATA: u16 = 42112;
const GDAL_NO_DATA: u16 = 42113;

const LZMA: u16 = 34925;
const WHITE_IS_ZERO: u16 = 0;
const RGB: u16 = 2;
const PALETTE: u16 = 3;
const YCBCR: u16 = 6;
const IS_MASK: u64 = 4;
const PIXEL_IS_POINT: (u16, GeoValue) = (1025, GeoValue::Code(2));
const VERTICAL_SYSTEM: u16 = 4096;
const MOST_BANDS: usize = 256;
/// Rows are decoded about this many samples at a time.
const BATCH: usize = 1 << 24;

fn numbers(ifd: &Ifd, tag: u16) -> Vec<f64> {
    ifd.tag(tag).and_then(|tag| tag.value.as_f64_vec()).unwrap_or_default()
}

fn text(ifd: &Ifd, tag: u16) -> &str {
    ifd.tag(tag).and_then(|tag| tag.value.as_str()).unwrap_or("")
}

fn size(ifd: &Ifd) -> [usize; 2] {
    [ifd.width(), ifd.height()].map(|side| side as usize)
}

pub fn open(path: &Path, rules: Rules) -> Result<Raster, Cause> {
    let options = OpenOptions {
        decode_output_bytes: limits::IMAGE_BYTES as usize,
        block_cache_bytes: 0,
        ..OpenOptions::default()
    };
    let file = TiffFile::open_with_options(path, options)?;
    let ifd = file.ifd(0)?.clone();
    let photometric = ifd.photometric_interpretation();
    let count = usize::from(ifd.samples_per_pixel());
    let [format, bits] = [ifd.sample_format()?, ifd.bits_per_sample()?]
        .map(|each| each.first().copied().unwrap_or(1));
    if count > MOST_BANDS || photometric == Some(YCBCR) {
        return Err(format!(
            "its bands cannot be read as heights; pick one with: {TRANSLATE} -b 1"
        )
        .into());
    }
    check_size(size(&ifd))?;
    check_size(block_size(&ifd).map(|side| side.max(2)))
        .map_err(|cause| format!("in one tile, {cause}"))?;
    let is_mask = |other: &Ifd| {
        other
            .tag(SUBFILE_TYPE)
            .and_then(|tag| tag.value.as_u64())
            .is_some_and(|kind| kind & IS_MASK != 0)
            && size(other) == size(&ifd)
    };
    let mask_image = file.ifds().iter().skip(1).find(|other| is_mask(other)).cloned();
    let extras = ifd.extra_samples()?;
    let alpha = extras.iter().position(|extra| {
        matches!(extra, ExtraSample::AssociatedAlpha | ExtraSample::UnassociatedAlpha)
    });
    let mask = alpha
        .map(|index| count.saturating_sub(extras.len()) + index)
        .or(mask_image.as_ref().map(|_| count));

    let keys = geo_keys(&ifd);
    let mut notes = Vec::new();
    let mut pixel_scale = numbers(&ifd, PIXEL_SCALE);
    if let Some(down) = pixel_scale.get_mut(1).filter(|down| **down < 0.0)
        && rules.heeds("has a negative cell height", &mut notes)
    {
        *down = -*down;
        notes.push(
            "has a negative cell height, which is taken as a slip for north up, as in GDAL; if \
             the land is mirrored, set flip"
                .into(),
        );
    }
    let is_point = keys.get(&PIXEL_IS_POINT.0) == Some(&PIXEL_IS_POINT.1);
    let lattice = lattice(&ifd, &pixel_scale, is_point)?;
    let is_palette = photometric == Some(PALETTE);
    let mut kind = match format {
        1 => SampleKind::unsigned(bits),
        2 => SampleKind::Signed,
        3 => SampleKind::Float,
        _ => {
            return Err(format!(
                "its samples are complex numbers; convert it with: {TRANSLATE} -ot Float32"
            )
            .into());
        }
    };
    let mut tags = band_tags(&ifd, count.max(1));
    if let Some([scale, offset]) = vertical_scale(&ifd, &keys).filter(|_| count == 1)
        && tags[0].scale.or(tags[0].offset).is_none()
        && rules.heeds("has a vertical scale", &mut notes)
    {
        (tags[0].scale, tags[0].offset) = (Some(scale), Some(offset));
    }
    let levels = match kind {
        _ if is_palette => grey_levels(&ifd),
        SampleKind::Unsigned(white @ ..=65535.0)
            if photometric == Some(WHITE_IS_ZERO) && lattice.is_none() =>
        {
            Some((0..=white as u32).rev().map(|level| level as f32).collect())
        }
        _ => None,
    };
    if is_palette && levels.is_some() {
        kind = SampleKind::unsigned(8);
    }
    let is_coloured_palette = is_palette && levels.is_none();
    let hole = tags[0].no_data.take_if(|_| levels.is_some());
    let own = ifd.clone();
    let path = path.to_owned();
    let read = move |band| match (&mask_image, &levels) {
        (Some(mask), _) if band == count => samples(&file, mask, 0, 0.0),
        (_, Some(levels)) if band == 0 => {
            let level = |index: f32| {
                levels
                    .get(index as usize)
                    .copied()
                    .filter(|_| Some(index.into()) != hole && !index.is_nan())
                    .unwrap_or(f32::NAN)
            };
            Ok(samples(&file, &own, 0, f32::NAN)?.into_iter().map(level).collect())
        }
        _ if [format, bits] == [3, 16] => half_floats(&path, band, count),
        _ => samples(&file, &own, band, if Some(band) == mask { 0.0 } else { f32::NAN }),
    };
    Ok(Raster {
        bands: tags,
        is_color: photometric == Some(RGB) && count >= 3,
        mask,
        lattice,
        crs: Crs::of_keys(keys),
        // GDAL goes by the coordinates alone, where there are any.
        orientation: ifd
            .tag(ORIENTATION)
            .and_then(|tag| tag.value.as_u16())
            .filter(|_| lattice.is_none())
            .map_or(1, |turn| turn as u8),
        notes: [
            (
                is_coloured_palette,
                "has a palette of colours, so each colour's number is taken as its height",
            ),
            (
                lattice.is_none() && numbers(&ifd, TIE_POINTS).len() > 6,
                "is placed by control points, which are not read; grid it with: gdalwarp IN \
                 OUT.tif",
            ),
        ]
        .into_iter()
        .filter(|(applies, _)| *applies)
        .map(|(_, note)| note.into())
        .chain(notes)
        .collect(),
        ..Raster::new(size(&ifd), kind, count, read)?
    })
}

/// The crate that reads all else has these only with an old version of `half`.
fn half_floats(path: &Path, band: usize, bands: usize) -> Result<Vec<f32>, Cause> {
    use ::tiff::decoder::{Decoder, DecodingResult, Limits};
    let mut limits = Limits::default();
    limits.decoding_buffer_size = limits::IMAGE_BYTES as usize;
    match Decoder::new(crate::read::open(path)?)?.with_limits(limits).read_image()? {
        DecodingResult::F16(values) => {
            Ok(values.into_iter().skip(band).step_by(bands).map(f32::from).collect())
        }
        _ => Err(format!("its bands are of several types; try: {TRANSLATE}").into()),
    }
}

/// The level of each entry of the palette, from 0 to 255, if all are grey.
fn grey_levels(ifd: &Ifd) -> Option<Vec<f32>> {
    let map = ifd.tag(COLOR_MAP)?.value.as_u16_slice()?;
    let (red, rest) = map.split_at(map.len() / 3);
    // Writers widen 8 bits by 256 or by 257, and a few not at all.
    let shift = if map.iter().all(|level| *level < 256) { 0 } else { 8 };
    (rest == [red, red].concat())
        .then(|| red.iter().map(|level| f32::from(level >> shift)).collect())
}

fn band_tags(ifd: &Ifd, count: usize) -> Vec<BandTags> {
    let mut bands =
        vec![BandTags { no_data: number(text(ifd, GDAL_NO_DATA)), ..BandTags::default() }; count];
    // GDAL passes over metadata that is not XML, and some writers put other text there.
    let Ok(metadata) = roxmltree::Document::parse(text(ifd, GDAL_METADATA).trim_end_matches('\0'))
    else {
        return bands;
    };
    for item in metadata.descendants() {
        let band =
            item.attribute("sample").and_then(|band| bands.get_mut(band.parse::<usize>().ok()?));
        match (band, item.attribute("role"), item.text()) {
            (Some(band), Some(role), Some(value)) if role.eq_ignore_ascii_case("SCALE") => {
                band.scale = number(value)
            }
            (Some(band), Some(role), Some(value)) if role.eq_ignore_ascii_case("OFFSET") => {
                band.offset = number(value)
            }
            (Some(band), Some("unittype"), Some(value)) => *band = band.with_unit(value),
            _ => {}
        }
    }
    bands
}

fn geo_keys(ifd: &Ifd) -> GeoKeys {
    let directory = ifd.tag(KEY_DIRECTORY).and_then(|tag| tag.value.as_u16_slice()).unwrap_or(&[]);
    let numbers = numbers(ifd, KEY_NUMBERS);
    let texts = text(ifd, KEY_TEXTS).as_bytes();
    let key = |&[key, place, count, value]: &[u16; 4]| {
        let span = usize::from(value)..usize::from(value) + usize::from(count);
        let value = match place {
            0 => GeoValue::Code(value),
            KEY_NUMBERS => GeoValue::Numbers(
                numbers
                    .get(span)
                    .filter(|numbers| {
                        !numbers.is_empty() && numbers.iter().all(|number| number.is_finite())
                    })?
                    .to_vec(),
            ),
            KEY_TEXTS => GeoValue::Text(
                String::from_utf8_lossy(texts.get(span.start..span.end.min(texts.len()))?)
                    .trim_end_matches(['|', '\0'])
                    .into(),
            ),
            _ => return None,
        };
        Some((key, value))
    };
    directory.as_chunks().0.iter().skip(1).take(MOST_BANDS).filter_map(key).collect()
}

/// The scale and offset of the samples, where the third axis of the pixel scale and the tie point
/// has any. As in GDAL, they count only with a vertical system.
fn vertical_scale(ifd: &Ifd, keys: &GeoKeys) -> Option<[f64; 2]> {
    let scale = *numbers(ifd, PIXEL_SCALE).get(2)?;
    let [_, _, sample, _, _, height] = *numbers(ifd, TIE_POINTS).first_chunk()?;
    let found = [scale, height - sample * scale];
    (keys.contains_key(&VERTICAL_SYSTEM)
        && scale.is_normal()
        && found[1].is_finite()
        && found != [1.0, 0.0])
    .then_some(found)
}

fn lattice(ifd: &Ifd, pixel_scale: &[f64], is_point: bool) -> Result<Option<MapLattice>, Cause> {
    let transform =
        match (pixel_scale, &numbers(ifd, TIE_POINTS)[..], &numbers(ifd, TRANSFORMATION)[..]) {
            ([across, down, ..], [column, row, _, x, y, ..], _) => {
                [x - column * across, *across, 0.0, y + row * down, 0.0, -down]
            }
            (.., [across, skew_x, _, x, skew_y, down, _, y, ..]) => {
                [*x, *across, *skew_x, *y, *skew_y, *down]
            }
            ([across, down, ..], ..) => [0.0, *across, 0.0, 0.0, 0.0, -down],
            _ => return Ok(None),
        };
    // GDAL takes this for no place at all.
    if transform == [0.0, 1.0, 0.0, 0.0, 0.0, 1.0] {
        return Ok(None);
    }
    let area = MapLattice::of_transform(transform)?;
    Ok(Some(if is_point {
        MapLattice { first: dvec2(transform[0], transform[3]), ..area }
    } else {
        area
    }))
}

fn block_size(ifd: &Ifd) -> [usize; 2] {
    let [width, height] = ifd
        .tile_width()
        .zip(ifd.tile_height())
        .map_or([ifd.width(), ifd.rows_per_strip().min(ifd.height())], Into::into);
    [width, height].map(|side| side.max(1) as usize)
}

/// One band. Where a sparse file leaves a block out, it has `absent`.
fn samples(file: &TiffFile, ifd: &Ifd, band: usize, absent: f32) -> Result<Vec<f32>, Cause> {
    let layout = ifd.raster_layout()?;
    let [width, height] = size(ifd);
    let [block_width, block_height] = block_size(ifd);
    let sample = RawSample::of(layout.sample_format, layout.bytes_per_sample)
        .ok_or("its type of sample is not known")?;
    let offsets = ifd.tile_offsets().or(ifd.strip_offsets()).unwrap_or_default();
    let lengths = ifd.tile_byte_counts().or(ifd.strip_byte_counts()).unwrap_or_default();
    let (across, down) = (width.div_ceil(block_width), height.div_ceil(block_height));
    let (plane, stride, first) = if layout.planar_configuration == 2 {
        (band, 1, 0)
    } else {
        (0, layout.samples_per_pixel, band)
    };
    let mut values = Vec::new();
    if ifd.compression() == LZMA {
        values.resize(width * height, absent);
    } else {
        let rows = (BATCH / width).max(1).next_multiple_of(block_height);
        for top in (0..height).step_by(rows) {
            let bytes = file.read_band_window_bytes_from_ifd(
                ifd,
                band,
                top,
                0,
                rows.min(height - top),
                width,
            );
            values.extend(sample.decode(
                &bytes.map_err(|error| format!("{error}. If GDAL reads it: {TRANSLATE}"))?,
                ByteOrder::NATIVE,
            ));
        }
    }
    for block in 0..across * down {
        let index = plane * across * down + block;
        let left = block % across * block_width;
        let top = block / across * block_height;
        let (offset, length) =
            offsets.get(index).zip(lengths.get(index)).ok_or("it lists too few strips or tiles")?;
        let rows = values
            .chunks_mut(width)
            .skip(top)
            .take(block_height)
            .map(|row| &mut row[left..width.min(left + block_width)]);
        if *offset == 0 || *length == 0 {
            rows.for_each(|row| row.fill(absent));
        } else if ifd.compression() == LZMA {
            // The crate has no LZMA, but lends its predictor.
            if usize::from(layout.bits_per_sample) != 8 * layout.bytes_per_sample
                || *length > file.source().len()
            {
                return Err(format!("its LZMA blocks cannot be read; try: {TRANSLATE}").into());
            }
            let packed = file.source().read_exact_at(*offset, *length as usize)?;
            let mut unpacked = lzma_rust2::XzReader::new_mem_limit(&packed[..], false, 1 << 18);
            let mut bytes = vec![0; block_width * stride * layout.bytes_per_sample];
            for row in rows {
                unpacked.read_exact(&mut bytes)?;
                tiff_reader::filters::fix_endianness_and_predict(
                    &mut bytes,
                    layout.bits_per_sample,
                    stride as u16,
                    file.byte_order(),
                    layout.predictor,
                )?;
                row.iter_mut()
                    .zip(sample.decode(&bytes, ByteOrder::NATIVE).skip(first).step_by(stride))
                    .for_each(|(own, value)| *own = value);
            }
        }
    }
    Ok(values)
}
