//! Turning rasters upright, joining them by their coordinates, and cropping the whole.

use std::path::{Path, PathBuf};

use glam::{DVec2, dvec2};
use orogen_base::error::Cause;
use orogen_base::grid::Grid;
use orogen_base::values::{Crs, FOOT, Georeference, GroundUnit, SURVEY_FOOT};
use orogen_base::{files, limits};

use super::opening::Nesting;
use super::raster::{MapLattice, Raster, SampleKind, check_size};
use super::{Metadata, ReadOptions, Units, heights, opening};
use crate::read::ReadError;

pub(super) const PANICKED: &str = "it is damaged";
const WARP: &str = "make one file of them with: gdalwarp -r cubic IN1 IN2 OUT.tif";

/// A raster with its north row first and its west column first.
struct Upright {
    path: PathBuf,
    raster: Raster,
    size: [usize; 2],
    lattice: Option<MapLattice>,
    /// Whether rows and columns swap, and then whether each runs backward.
    swaps: bool,
    reverses: [bool; 2],
}

impl Upright {
    fn new(path: PathBuf, raster: Raster, flips: bool) -> Result<Self, Cause> {
        let swaps = (5..=8).contains(&raster.orientation);
        let size = if swaps { [raster.size[1], raster.size[0]] } else { raster.size };
        let mut reverses = [
            [2, 3, 6, 7].contains(&raster.orientation),
            [3, 4, 7, 8].contains(&raster.orientation) != flips,
        ];
        if raster.lattice.is_some_and(|lattice| !lattice.is_usable()) {
            return Err("its cell size or its place is no usable number".into());
        }
        let lattice = raster.lattice.map(|MapLattice { first, step }| {
            reverses = [reverses[0] != (step.x < 0.0), reverses[1] != (step.y > 0.0)];
            let last = first + step * dvec2((size[0] - 1) as f64, (size[1] - 1) as f64);
            MapLattice {
                first: dvec2(first.x.min(last.x), first.y.max(last.y)),
                step: step.abs() * dvec2(1.0, -1.0),
            }
        });
        Ok(Self { path, raster, size, lattice, swaps, reverses })
    }

    fn is_as_stored(&self) -> bool {
        !self.swaps && self.reverses == [false; 2]
    }

    /// Where a sample is among those of the raster.
    fn index(&self, place: [usize; 2]) -> usize {
        let [x, y] = [0, 1].map(|axis| {
            if self.reverses[axis] { self.size[axis] - 1 - place[axis] } else { place[axis] }
        });
        if self.swaps { x * self.size[1] + y } else { y * self.size[0] + x }
    }

    /// Its column and row in the grid of `first`.
    fn offset_from(&self, first: &Self, notes: &mut Vec<String>) -> Result<[i64; 2], Cause> {
        let name = files::name_of(&first.path);
        let (Some(own), Some(theirs)) = (self.lattice, first.lattice) else {
            return Err("tiles are joined by their coordinates, and one has none; give each a \
                        world file"
                .into());
        };
        if let Some((own, theirs)) = self.raster.crs.as_ref().zip(first.raster.crs.as_ref())
            && own != theirs
            && (own.code().is_none() || own.code() != theirs.code())
        {
            // Well-known text often has no code to compare.
            if own.ground_unit() != theirs.ground_unit()
                || matches!(own, Crs::Wkt(_)) == matches!(theirs, Crs::Wkt(_))
            {
                return Err(format!("its coordinate system is not that of {name}; {WARP}").into());
            }
            notes.push(format!(
                "has tiles in {} and in {}, which are taken as one system",
                theirs.title(),
                own.title()
            ));
        }
        let drift =
            (own.step / theirs.step - 1.0).abs() * DVec2::from(self.size.map(|side| side as f64));
        if drift.max_element() > 0.1 {
            return Err(format!("its cells are not the size of those of {name}; {WARP}").into());
        }
        let mut apart = own.first - theirs.first;
        if first.raster.crs.as_ref().is_some_and(|crs| crs.ground_unit() == GroundUnit::Degree)
            && apart.x.abs() > 270.0
        {
            apart.x -= 360.0 * apart.x.signum();
        }
        let offset = apart / theirs.step;
        if !offset.abs_diff_eq(offset.round(), 0.05) {
            notes.push(
                "has tiles that are not on one grid, so each is moved to the nearest cell".into(),
            );
        }
        Ok(offset.round().clamp(DVec2::splat(-1e9), DVec2::splat(1e9)).as_i64vec2().to_array())
    }
}

fn blame(path: &Path) -> impl Fn(Cause) -> ReadError {
    move |cause| ReadError::Contents { path: path.to_owned(), cause }
}

/// A crate may panic on a damaged file.
fn guarded<T>(path: &Path, work: impl FnOnce() -> Result<T, Cause>) -> Result<T, ReadError> {
    orogen_base::panics::expected(work).unwrap_or_else(|| Err(PANICKED.into())).map_err(blame(path))
}

fn open_all(paths: &[PathBuf], options: &ReadOptions) -> Result<Vec<Upright>, ReadError> {
    let mut tiles = Vec::new();
    for path in paths {
        tiles.extend(opening::tiles_of(path).map_err(blame(path))?);
    }
    if !(1..=limits::DEM_FILES).contains(&tiles.len()) {
        return Err(blame(&paths[0])(
            format!(
                "it has {} tiles, and the limit is from 1 to {}",
                tiles.len(),
                limits::DEM_FILES
            )
            .into(),
        ));
    }
    let open = |path: PathBuf| {
        guarded(&path, || {
            Upright::new(
                path.clone(),
                opening::open(&path, options, Nesting::Outermost)?,
                options.flips,
            )
        })
    };
    let mut tiles = tiles.into_iter().map(open).collect::<Result<Vec<_>, _>>()?;
    let named = tiles.iter().find_map(|tile| tile.raster.crs.clone());
    tiles
        .iter_mut()
        .filter(|tile| tile.raster.crs.is_none())
        .for_each(|tile| tile.raster.crs.clone_from(&named));
    Ok(tiles)
}

/// The first column and row to keep of a grid of this size, and how many.
fn kept(
    whole: [usize; 2],
    [left, top, columns, rows]: [usize; 4],
) -> Result<([usize; 2], [usize; 2]), Cause> {
    let size = [(whole[0], left, columns), (whole[1], top, rows)]
        .map(|(side, first, count)| if count == 0 { side.saturating_sub(first) } else { count });
    if left + size[0].max(2) > whole[0] || top + size[1].max(2) > whole[1] {
        return Err(
            format!("the crop does not lie within its {}×{} samples", whole[0], whole[1]).into()
        );
    }
    Ok(([left, top], check_size(size).map_err(|cause| format!("{cause}; crop it"))?))
}

/// Coordinates with no system are metres, unless they can hardly be.
fn system_of(raster: &Raster, lattice: MapLattice, notes: &mut Vec<String>) -> Option<Crs> {
    let south = lattice.first.y + lattice.step.y * (raster.size[1] - 1) as f64;
    let starts_at_zero =
        lattice.first.x.abs().max(lattice.first.y.abs().min(south.abs())) <= lattice.step.x;
    let is_degrees = raster.crs.is_none()
        && raster.own.is_none()
        && lattice.step.x <= 0.25
        && lattice.first.x.abs() <= 360.0
        && lattice.first.y.abs().max(south.abs()) <= 90.0
        && !starts_at_zero;
    if is_degrees {
        notes.push(
            "names no coordinate system, and its coordinates are taken as degrees; a .prj beside \
             it settles that"
                .into(),
        );
        return Some(Crs::Epsg { horizontal: 4326, vertical: None });
    }
    if let Some(code) = raster.crs.as_ref().and_then(Crs::unknown_code) {
        notes.push(format!(
            "is in EPSG:{code}, which is not known, so its coordinates are taken as metres; if \
             they are not, set the world's size"
        ));
    }
    raster.crs.clone()
}

pub fn join(paths: &[PathBuf], options: &ReadOptions) -> Result<(Grid, Metadata), ReadError> {
    let tiles = open_all(paths, options)?;
    let mut notes = Vec::new();
    let mut offsets = vec![[0; 2]];
    for tile in &tiles[1..] {
        offsets.push(tile.offset_from(&tiles[0], &mut notes).map_err(blame(&tile.path))?);
    }
    let corner = [0, 1].map(|axis| offsets.iter().map(|offset| offset[axis]).min().unwrap_or(0));
    let far = |axis: usize| {
        tiles
            .iter()
            .zip(&offsets)
            .map(|(tile, offset)| offset[axis] + tile.size[axis] as i64)
            .max()
            .unwrap_or(0)
    };
    let whole_size = [0, 1].map(|axis| (far(axis) - corner[axis]) as usize);
    let (first, size) = kept(whole_size, options.crop).map_err(blame(&paths[0]))?;
    let start = [0, 1].map(|axis| corner[axis] + first[axis] as i64);

    let lead = &tiles[0].raster;
    let own = tiles[0].raster.own;
    let georeference = tiles[0].lattice.map(|lattice| Georeference {
        crs: system_of(lead, lattice, &mut notes),
        origin: lattice.first + lattice.step * DVec2::from(start.map(|index| index as f64)),
        extent: lattice.step.abs() * DVec2::from(size.map(|side| (side - 1) as f64)),
        own_height_unit: None,
    });
    if georeference.as_ref().is_some_and(|georeference| {
        georeference.metres().min_element().partial_cmp(&0.0).is_none_or(|order| order.is_le())
    }) {
        return Err(blame(&paths[0])("its coordinates do not fit its coordinate system".into()));
    }
    let may_be_unit_floats = lead.numbers == SampleKind::Float
        && !lead.is_elevation
        && lead.lattice.is_none()
        && own.is_none()
        && options.units == Units::Auto;
    let mut metadata = Metadata {
        size,
        whole_size,
        range: [0.0; 2],
        is_fraction: false,
        recorded_range: own
            .and_then(|own| own.range)
            .filter(|_| matches!(lead.numbers, SampleKind::Unsigned(_))),
        gaps: 0,
        is_on_earth: georeference.as_ref().is_some_and(|georeference| {
            own.map_or(
                georeference.crs.is_some() || georeference.at(DVec2::Y).abs().min_element() > 0.0,
                |own| own.is_on_earth,
            )
        }),
        georeference,
        has_few_levels: false,
        looks_like_classes: false,
        is_interpreted: false,
        notes,
    };
    let values = paste_all(tiles, &offsets, start, options, &mut metadata)?;
    let grid = Grid { width: size[0], height: size[1], values };
    (metadata.range, metadata.gaps) =
        (grid.range(), grid.values.iter().filter(|value| value.is_nan()).count());
    if metadata.gaps == size[0] * size[1] {
        return Err(ReadError::NoData(paths[0].clone()));
    }
    if may_be_unit_floats
        && metadata.range[0] > -0.05
        && metadata.range[1] < 1.05
        && metadata.range[0] < metadata.range[1]
    {
        (metadata.is_fraction, metadata.is_interpreted) = (true, true);
        metadata
            .notes
            .push("runs from 0 to 1, so it is spread from min to max; units settles it".into());
    }
    metadata.looks_like_classes = !metadata.is_fraction && heights::look_like_classes(&grid.values);
    let mut said = std::collections::HashSet::new();
    metadata.notes.retain(|note| said.insert(note.clone()));
    Ok((grid, metadata))
}

/// A later tile covers an earlier one where it has data. Each is dropped once it is pasted.
fn paste_all(
    tiles: Vec<Upright>,
    offsets: &[[i64; 2]],
    start: [i64; 2],
    settled: &ReadOptions,
    metadata: &mut Metadata,
) -> Result<Vec<f32>, ReadError> {
    let [width, height] = metadata.size;
    let is_alone = tiles.len() == 1;
    let mut values = Vec::new();
    let mut options = settled.clone();
    let mut is_fraction = None;
    for (tile, offset) in tiles.into_iter().zip(offsets) {
        let shift = [0, 1].map(|axis| offset[axis] - start[axis]);
        let [columns, rows] = [0, 1].map(|axis| {
            shift[axis].max(0)
                ..(shift[axis] + tile.size[axis] as i64).min(metadata.size[axis] as i64)
        });
        if columns.is_empty() || rows.is_empty() {
            continue;
        }
        metadata.notes.extend(tile.raster.notes.iter().cloned());
        let mut own = guarded(&tile.path, || {
            heights::of(&tile.raster, settled, &mut options, &mut metadata.notes)
        })?;
        metadata.notes.extend(tile.raster.sample_notes.take());
        if *is_fraction.get_or_insert(own.is_fraction) != own.is_fraction {
            return Err(blame(&tile.path)(
                "some tiles hold metres and some do not; set units".into(),
            ));
        }
        metadata.is_fraction = own.is_fraction;
        if let Some(georeference) =
            metadata.georeference.as_mut().filter(|_| [1.0, FOOT, SURVEY_FOOT].contains(&own.unit))
        {
            let default = georeference.crs.as_ref().and_then(Crs::height_unit).unwrap_or(1.0);
            georeference.own_height_unit =
                Some(own.unit).filter(|unit| (unit - default).abs() > 1e-9);
        }
        metadata.has_few_levels |= own.has_few_levels;
        metadata.is_interpreted |= own.is_interpreted || !tile.raster.notes.is_empty();
        // Regions of ours may each have a range of their own.
        if let (true, Some([low, high]), Some([min, max])) =
            (own.is_fraction, tile.raster.own.and_then(|own| own.range), metadata.recorded_range)
            && [low, high] != [min, max]
        {
            let span = if max > min { max - min } else { 1.0 };
            metadata.recorded_range = Some([min, min + span]);
            own.values.iter_mut().for_each(|fraction| {
                *fraction = ((low + f64::from(*fraction) * (high - low) - min) / span) as f32
            });
        }
        if is_alone && tile.size == metadata.size && tile.is_as_stored() {
            return Ok(own.values);
        }
        values.resize(width * height, f32::NAN);
        for (x, y) in rows.flat_map(|y| columns.clone().map(move |x| (x, y))) {
            let value = own.values[tile.index([(x - shift[0]) as usize, (y - shift[1]) as usize])];
            if !value.is_nan() {
                values[y as usize * width + x as usize] = value;
            }
        }
    }
    values.resize(width * height, f32::NAN);
    Ok(values)
}
