//! Formats that hold nothing but a terrain: SRTM's `.hgt`, Terragen's `.ter` and VTP's `.bt`.

use std::io::Read;
use std::path::Path;

use glam::{DVec2, dvec2};
use orogen_base::error::Cause;
use orogen_base::files;
use orogen_base::values::Crs;

use super::raster::{BandTags, MapLattice, Raster, SampleKind, check_size};
use super::raw::{ByteOrder, RawSample, size_of_rows};

const WGS_84: Crs = Crs::Epsg { horizontal: 4326, vertical: None };
const VOID: Option<f64> = Some(-32768.0);

/// The samples that follow a header of `skipped` bytes. Whatever follows them is left.
fn after(
    path: &Path,
    skipped: usize,
    size: [usize; 2],
    (sample, order): (RawSample, ByteOrder),
) -> Result<Raster, Cause> {
    let own = path.to_owned();
    let read = move |_| {
        Ok(sample
            .decode(std::fs::read(&own)?.get(skipped..).unwrap_or(&[]), order)
            .take(size[0] * size[1])
            .collect())
    };
    Ok(Raster { is_elevation: true, ..Raster::new(size, sample.numbers(), 1, read)? })
}

fn start_of(path: &Path) -> Result<Vec<u8>, Cause> {
    let mut start = Vec::new();
    std::fs::File::open(path)?.take(256).read_to_end(&mut start)?;
    Ok(start)
}

fn field<const N: usize>(header: &[u8], at: usize) -> Result<[u8; N], Cause> {
    header
        .get(at..)
        .and_then(|rest| rest.first_chunk().copied())
        .ok_or("its header ends too soon".into())
}

/// The longitude and latitude of the south-west corner, from a name such as `N44W072`.
fn corner_in(name: &str) -> Option<DVec2> {
    let name = name.to_uppercase();
    let part = |at: usize, digits: usize, [more, less]: [&str; 2]| {
        let sign = [(more, 1.0), (less, -1.0)]
            .into_iter()
            .find(|(letter, _)| name.get(at..=at) == Some(letter))?
            .1;
        Some(sign * f64::from(name.get(at + 1..=at + digits)?.parse::<u8>().ok()?))
    };
    (0..name.len())
        .find_map(|at| Some(dvec2(part(at + 3, 3, ["E", "W"])?, part(at, 2, ["N", "S"])?)))
}

pub fn srtm(path: &Path, width: Option<usize>) -> Result<Raster, Cause> {
    let length = path.metadata()?.len() as usize;
    // Far from the equator, one product has half as many columns.
    let size = size_of_rows(
        length,
        RawSample::I16,
        width.or((length == 2 * 1801 * 3601).then_some(1801)),
    )?;
    let mut raster = after(path, 0, size, (RawSample::I16, ByteOrder::Big))?;
    raster.bands[0].no_data = VOID;
    match corner_in(&files::name_of(path)) {
        Some(corner) => {
            let step = dvec2(1.0 / (size[0] - 1) as f64, -1.0 / (size[1] - 1) as f64);
            (raster.lattice, raster.crs) =
                (Some(MapLattice { first: corner + DVec2::Y, step }), Some(WGS_84));
        }
        None => raster.notes.push(
            "has no name like N44W072, so its place and its size are not known; give it back its \
             name"
                .into(),
        ),
    }
    Ok(raster)
}

pub fn terragen(path: &Path) -> Result<Raster, Cause> {
    let header = start_of(path)?;
    if !header.starts_with(b"TERRAGENTERRAIN ") {
        return Err("it is no Terragen terrain".into());
    }
    let mut at = 16;
    let mut size = [0; 2];
    let mut metres = [30.0; 3];
    let count = |at| field(&header, at).map(|bytes| usize::from(u16::from_le_bytes(bytes)));
    loop {
        match &field::<4>(&header, at)? {
            b"SIZE" => size = [count(at + 4)? + 1; 2],
            b"XPTS" => size[0] = count(at + 4)?,
            b"YPTS" => size[1] = count(at + 4)?,
            b"SCAL" => {
                for (axis, metres) in metres.iter_mut().enumerate() {
                    *metres = f32::from_le_bytes(field(&header, at + 4 + 4 * axis)?).into();
                }
                at += 8;
            }
            b"CRAD" | b"CRVM" => {}
            b"ALTW" => break,
            other => {
                return Err(format!(
                    "byte {at}: {:?} is no part of a Terragen terrain",
                    String::from_utf8_lossy(other)
                )
                .into());
            }
        }
        at += 8;
    }
    let [stretch, base] = [field(&header, at + 4)?, field(&header, at + 6)?]
        .map(|bytes| f64::from(i16::from_le_bytes(bytes)) * metres[2]);
    Ok(Raster {
        bands: vec![BandTags {
            scale: Some(stretch / 65536.0),
            offset: Some(base),
            ..BandTags::default()
        }],
        // The south row comes first.
        lattice: Some(MapLattice { first: DVec2::ZERO, step: dvec2(metres[0], metres[1]) }),
        ..after(path, at + 8, size, (RawSample::I16, ByteOrder::Little))?
    })
}

pub fn binary_terrain(path: &Path) -> Result<Raster, Cause> {
    let header = start_of(path)?;
    if !header.starts_with(b"binterr1.") {
        return Err("it is no VTP binary terrain".into());
    }
    let [columns, rows] = check_size(
        [field(&header, 10)?, field(&header, 14)?].map(|bytes| u32::from_le_bytes(bytes) as usize),
    )?;
    let [bytes, is_float, units, zone] =
        [field(&header, 18)?, field(&header, 20)?, field(&header, 22)?, field(&header, 24)?]
            .map(i16::from_le_bytes);
    let [west, east, south, north] =
        [field(&header, 28)?, field(&header, 36)?, field(&header, 44)?, field(&header, 52)?]
            .map(f64::from_le_bytes);
    let scale = Some(f32::from_le_bytes(field(&header, 62)?))
        .filter(|scale| scale.is_normal() && *scale != 1.0 && header[9] >= b'3');
    let sample = RawSample::of(if is_float == 1 { 3 } else { 2 }, bytes as usize)
        .ok_or(format!("its samples of {bytes} bytes cannot be read"))?;
    // It holds a column at a time, each from the south.
    let by_column = after(path, 256, [rows, columns], (sample, ByteOrder::Little))?;
    let read = move |_| {
        by_column.band(0).map(|values| {
            (0..rows).rev().flat_map(|y| values.iter().copied().skip(y).step_by(rows)).collect()
        })
    };
    let has_prj = super::companions::with_extension(path, "prj").iter().any(|prj| prj.is_file());
    let crs = match (units, zone) {
        _ if has_prj => None,
        (0, _) => Some(WGS_84),
        (1, -60..=-1 | 1..=60) => Some(Crs::Epsg {
            horizontal: if zone > 0 { 32600 } else { 32700 } + zone.unsigned_abs(),
            vertical: None,
        }),
        _ => None,
    };
    let metres = match units {
        2 if !has_prj => orogen_base::values::FOOT,
        3 if !has_prj => orogen_base::values::SURVEY_FOOT,
        _ => 1.0,
    };
    let transform =
        [west, (east - west) / columns as f64, 0.0, north, 0.0, (south - north) / rows as f64];
    Ok(Raster {
        bands: vec![BandTags {
            no_data: VOID,
            unit: Some(scale.map_or(1.0, f64::from)),
            ..BandTags::default()
        }],
        lattice: Some(MapLattice::of_transform(transform.map(|number| number * metres))?),
        crs,
        is_elevation: true,
        ..Raster::new(
            [columns, rows],
            if is_float == 1 { SampleKind::Float } else { SampleKind::Signed },
            1,
            read,
        )?
    })
}
