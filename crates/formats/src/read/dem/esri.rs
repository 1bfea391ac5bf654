//! ESRI's grids: `.asc` with its header inside, and `.bil`, `.bip`, `.bsq` and `.flt` with a
//! `.hdr`.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::Path;

use glam::dvec2;
use orogen_base::error::Cause;

use super::companions::{number, text_of, with_extension};
use super::opening::TRANSLATE;
use super::raster::{BandTags, MapLattice, Raster, SampleKind, check_size};
use super::raw::{ByteOrder, RawSample, roughness};
use super::{ReadOptions, Rules};
use crate::read::ascii;

/// Lines of a keyword and a value, both in lower case.
struct Keywords(HashMap<String, String>);

impl Keywords {
    fn new(text: &str) -> Self {
        let pair = |line: &str| {
            line.trim()
                .split_once(char::is_whitespace)
                .map(|(keyword, value)| (keyword.to_lowercase(), value.trim().to_lowercase()))
        };
        Self(text.lines().filter_map(pair).collect())
    }

    fn word(&self, keyword: &str) -> &str {
        self.0.get(keyword).map_or("", String::as_str)
    }

    /// That of the first of these keywords that is there.
    fn number(&self, keywords: &[&str]) -> Result<Option<f64>, Cause> {
        let found = keywords.iter().find_map(|keyword| self.0.get_key_value(*keyword));
        found
            .map(|(keyword, value)| {
                number(value).ok_or(
                    format!("in its header, {keyword} is {value:?}, which is no number").into(),
                )
            })
            .transpose()
    }

    fn count(&self, keyword: &str, default: Option<usize>) -> Result<usize, Cause> {
        match self.number(&[keyword])? {
            Some(count @ 0.0..4e9) if count.fract() == 0.0 => Ok(count as usize),
            Some(count) => {
                Err(format!("in its header, {keyword} is {count}, which is no count").into())
            }
            None => default.ok_or(format!("its header has no {keyword}").into()),
        }
    }

    fn lattice(&self, rows: usize) -> Result<Option<MapLattice>, Cause> {
        let (Some(across), Some(down)) =
            (self.number(&["xdim", "dx", "cellsize"])?, self.number(&["ydim", "dy", "cellsize"])?)
        else {
            return Ok(None);
        };
        let x = self
            .number(&["ulxmap", "xllcenter"])?
            .or(self.number(&["xllcorner"])?.map(|corner| corner + 0.5 * across));
        let bottom = self
            .number(&["yllcenter"])?
            .or(self.number(&["yllcorner"])?.map(|corner| corner + 0.5 * down));
        let y =
            self.number(&["ulymap"])?.unwrap_or(bottom.unwrap_or(0.0) + (rows - 1) as f64 * down);
        Ok(Some(MapLattice { first: dvec2(x.unwrap_or(0.0), y), step: dvec2(across, -down) }))
    }
}

pub fn ascii(path: &Path) -> Result<Raster, Cause> {
    let size = check_size(ascii::size(path)?)?;
    let own = path.to_owned();
    let header = Keywords::new(&ascii::start(path)?);
    Ok(Raster {
        bands: vec![BandTags { no_data: header.number(&["nodata_value"])?, ..BandTags::default() }],
        lattice: header.lattice(size[1])?,
        is_elevation: true,
        ..Raster::new(size, SampleKind::Float, 1, move |_| ascii::samples(&own))?
    })
}

pub fn binary(path: &Path, extension: &str, options: &ReadOptions) -> Result<Raster, Cause> {
    let text = text_of(&with_extension(path, "hdr"))?.ok_or("its .hdr file must lie beside it")?;
    if text.starts_with("ENVI") {
        return Err(format!("its .hdr is ENVI's, not ESRI's; convert it with: {TRANSLATE}").into());
    }
    let header = Keywords::new(&text);
    let size @ [width, height] =
        check_size([header.count("ncols", None)?, header.count("nrows", None)?])?;
    let bands = header.count("nbands", Some(1))?.clamp(1, 256);
    let skipped = header.count("skipbytes", Some(0))?;
    let length = path.metadata()?.len() as usize;
    let bytes = header
        .count("nbits", Some(8 * (length.saturating_sub(skipped) / (width * height * bands))))?
        / 8;
    // Elevations never pass 32,767, and many files do not say that they are signed.
    let format = match header.word("pixeltype") {
        "unsignedint" => 1,
        "float" | "floatingpoint" => 3,
        "" if extension == "flt" => 3,
        "" if bytes == 1 => 1,
        _ => 2,
    };
    let sample = RawSample::of(format, bytes)
        .ok_or(format!("its samples of {bytes} bytes cannot be read; try: {TRANSLATE}"))?;

    let band_row = header.count("bandrowbytes", Some(width * bytes))?;
    // The bytes from one band, one row and one column to the next.
    let strides = match Some(header.word("layout"))
        .filter(|layout| !layout.is_empty())
        .unwrap_or(extension)
    {
        "bip" => {
            [bytes, header.count("totalrowbytes", Some(width * bands * bytes))?, bands * bytes]
        }
        "bsq" => {
            [height * width * bytes + header.count("bandgapbytes", Some(0))?, width * bytes, bytes]
        }
        _ => [band_row, header.count("totalrowbytes", Some(bands * band_row))?, bytes],
    };
    let start = move |band: usize, y: usize, x: usize| {
        skipped + band * strides[0] + y * strides[1] + x * strides[2]
    };
    let needed = start(bands - 1, height - 1, width - 1) + bytes;
    let own = path.to_owned();
    let read = move |band, order| -> Result<Vec<f32>, Cause> {
        let all = std::fs::read(&own)?;
        if all.len() < needed {
            return Err(
                format!("its header describes {needed} bytes, but it has {}", all.len()).into()
            );
        }
        let starts = (0..height).flat_map(|y| (0..width).map(move |x| start(band, y, x)));
        Ok(starts.flat_map(|at| sample.decode(&all[at..at + bytes], order)).collect())
    };
    let mut notes = Vec::new();
    let order = match (header.word("byteorder"), options.byte_order) {
        (_, chosen @ (ByteOrder::Little | ByteOrder::Big)) if options.rules == Rules::Current => {
            chosen
        }
        ("", _) if bytes > 1 => {
            let look = |order| read(0, order).map(|values| roughness(&values, width));
            // GDAL takes the high byte first, but the writers that leave the order out do not
            // agree.
            if look(ByteOrder::Little)? < look(ByteOrder::Big)?
                || !options.rules.heeds("has a .hdr with no BYTEORDER", &mut notes)
            {
                ByteOrder::Little
            } else {
                notes.push(
                    "has a .hdr with no BYTEORDER, and is read with the high byte first; \
                     byte_order settles it"
                        .into(),
                );
                ByteOrder::Big
            }
        }
        (word, _) if word.starts_with('m') => ByteOrder::Big,
        _ => ByteOrder::Little,
    };
    Ok(Raster {
        sample_notes: RefCell::new(notes).into(),
        bands: vec![
            BandTags {
                no_data: header.number(&["nodata", "nodata_value"])?,
                ..BandTags::default()
            };
            bands
        ],
        lattice: header.lattice(height)?,
        is_elevation: bytes > 1,
        ..Raster::new(size, sample.numbers(), bands, move |band| read(band, order))?
    })
}
