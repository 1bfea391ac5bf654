//! Lines of an easting, a northing and a height, on a regular grid and in any order.

use std::cell::RefCell;
use std::path::Path;

use glam::dvec2;
use orogen_base::error::Cause;
use orogen_base::extremes::lesser;
use orogen_base::files;

use super::companions::number;
use super::raster::{MapLattice, Raster, SampleKind, check_size};

const IRREGULAR: &str = "its points are not on a regular grid; make one of them with: gdal_grid \
                         -a linear IN.csv OUT.tif";

/// Where x, y and the height are in a line, if this heading names them all.
fn columns_in(heading: &str) -> Option<[usize; 3]> {
    let heading = heading.to_lowercase();
    let names: Vec<_> = heading
        .split(|c: char| !c.is_alphanumeric() && !"_()".contains(c))
        .filter(|name| !name.is_empty())
        .collect();
    let find = |letter: &str, starts: &[&str]| {
        names
            .iter()
            .position(|name| *name == letter || starts.iter().any(|start| name.starts_with(start)))
    };
    Some([
        find("x", &["lon", "east"])?,
        find("y", &["lat", "north"])?,
        find("z", &["alt", "height", "elev"])?,
    ])
}

fn point_in(line: &str, columns: [usize; 3]) -> Option<[f64; 3]> {
    // A comma parts the numbers, unless something else does and it is their decimal mark.
    let split = |is_gap: fn(char) -> bool| {
        let numbers = line
            .split(is_gap)
            .map(|word| word.trim().trim_matches('"'))
            .filter(|word| !word.is_empty())
            .map(|word| number(word).filter(|_| !word.ends_with(',')));
        let [x, y, z] = columns.map(|column| numbers.clone().nth(column).flatten());
        Some([x?, y?, z?])
    };
    split(|c| c == ';' || c.is_whitespace())
        .or_else(|| split(|c| c == ','))
        .filter(|[x, y, _]| x.is_finite() && y.is_finite())
}

/// The least of the coordinates, their step, and the number of steps plus one.
fn axis(coordinates: impl Iterator<Item = f64>) -> (f64, f64, usize) {
    let mut sorted: Vec<_> = coordinates.collect();
    sorted.dedup();
    sorted.sort_unstable_by(f64::total_cmp);
    sorted.dedup();
    let span = sorted[sorted.len() - 1] - sorted[0];
    let least = sorted.windows(2).map(|pair| pair[1] - pair[0]).fold(f64::MAX, lesser);
    // Rounded coordinates make the least gap a little short, so the steps are counted gap by gap.
    let steps: f64 = sorted.windows(2).map(|pair| ((pair[1] - pair[0]) / least).round()).sum();
    (sorted[0], span / steps, (steps as usize).saturating_add(1))
}

pub fn open(path: &Path) -> Result<Raster, Cause> {
    /// With fewer points than this fraction of its cells, it is no grid.
    const LEAST_FILLED: f64 = 0.01;
    let bytes = std::fs::read(path)?;
    let mut points = Vec::new();
    let mut columns = [0, 1, 2];
    let mut notes = Vec::new();
    // A spreadsheet saves an empty row as its separators.
    let is_blank = |row: &str| row.chars().all(|c| ",;\"".contains(c) || c.is_whitespace());
    for (line, line_number) in files::decode(&bytes).lines().zip(1..) {
        match (point_in(line, columns), line.trim_matches([' ', '\t', '\u{1a}'])) {
            (Some(point), _) => points.push(point),
            (None, row) if is_blank(row) => {}
            (None, heading) if points.is_empty() && line_number < 5 => {
                columns = columns_in(heading).unwrap_or(columns);
                let words = heading.split(|c: char| ",;".contains(c) || c.is_whitespace());
                if words.filter_map(number).count() >= 2 && !heading.starts_with("# ") {
                    notes.push(format!(
                        "has a line {line_number} that is not x, y and a height, which is left out"
                    ));
                }
            }
            (None, remark) if remark.starts_with('#') => {
                // A spreadsheet's errors start so too.
                let is_error = remark
                    .split([',', ';'])
                    .next()
                    .is_some_and(|cell| cell.ends_with('!') || cell == "#N/A");
                notes.extend(
                    is_error.then(|| {
                        "has lines with a spreadsheet's errors, which are left out".into()
                    }),
                );
            }
            _ => return Err(format!("line {line_number}: expected x, y and a height").into()),
        }
    }
    if points.is_empty() {
        return Err("it holds no lines of x, y and a height".into());
    }
    let [(west, across, width), (south, down, height)] =
        [0, 1].map(|index| axis(points.iter().map(|point| point[index])));
    if (points.len() as f64) < LEAST_FILLED * width as f64 * height as f64 {
        return Err(IRREGULAR.into());
    }
    let size = check_size([width, height])?;
    // GDAL keeps the order of the file.
    let is_turned_in_gdal = points[0][1] > points[points.len() - 1][1];
    let mut values = vec![f32::NAN; width * height];
    for [x, y, value] in points {
        let position = dvec2((x - west) / across, (y - south) / down);
        if !position.abs_diff_eq(position.round(), 0.1) {
            return Err(IRREGULAR.into());
        }
        values[(position.y.round() as usize).min(height - 1) * width
            + (position.x.round() as usize).min(width - 1)] = value as f32;
    }
    let lattice = Some(MapLattice { first: dvec2(west, south), step: dvec2(across, down) });
    Ok(Raster {
        lattice,
        is_elevation: true,
        is_turned_in_gdal,
        sample_notes: RefCell::new(notes).into(),
        ..Raster::new(size, SampleKind::Float, 1, move |_| Ok(values.clone()))?
    })
}
