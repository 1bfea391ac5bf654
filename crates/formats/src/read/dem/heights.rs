//! From a raster's bare samples to heights: which band, which cells have no data, and what a sample
//! stands for.

use orogen_base::error::Cause;
use orogen_base::grid::range;
use orogen_base::limits;
use orogen_base::values::{FOOT, GroundUnit, SURVEY_FOOT};

use super::raster::{BandTags, Raster, SampleKind};
use super::{ReadOptions, Rules, Units, alpha};

/// The numbers that often mark a hole, with no tag to say so.
const COMMON_NO_DATA: [f32; 8] =
    [-9999.0, -99999.0, -999_999.0, -32768.0, -32767.0, -999.0, 32767.0, 65535.0];
/// Real ground comes nearer than this to such a number, if it reaches it at all.
const HOLE_GAP: f32 = 400.0;

pub struct Heights {
    /// NaN where there is no data.
    pub values: Vec<f32>,
    pub is_fraction: bool,
    /// Metres in the unit that the file has them in.
    pub unit: f64,
    pub has_few_levels: bool,
    /// Whether anything but the user's own word makes them more than the first band.
    pub is_interpreted: bool,
}

/// Every so many samples, to judge by.
fn some(values: &[f32]) -> impl Iterator<Item = f32> + Clone {
    values.iter().copied().step_by((values.len() / 100_000) | 1)
}

/// Of three channels of colour: whether they hold one height between them, and how.
fn packing([red, green, blue]: &[Vec<f32>; 3], white: f32, notes: &mut Vec<String>) -> Units {
    let pixels = || {
        some(red).zip(some(green)).zip(some(blue)).map(|((red, green), blue)| [red, green, blue])
    };
    let tint = pixels()
        .map(|[red, green, blue]| f64::from((red - green).abs() + (red - blue).abs()))
        .sum::<f64>()
        / pixels().count() as f64;
    let [least, most] = range(&some(red).collect::<Vec<_>>());
    let varies = |channel: &[f32]| some(channel).any(|level| level != channel[0]);
    let (units, name) = match white == 255.0 && (varies(green) || varies(blue)) {
        // JPEG leaves a grey picture faintly tinted.
        _ if tint < f64::from(white) / 100.0 => return Units::Auto,
        // Each of these is the red of heights from the deepest sea to the highest peak.
        true if most <= 2.0 && least >= 0.0 && varies(blue) => {
            (Units::TerrainRgb, "Mapbox's Terrain-RGB")
        }
        true if least >= 85.0 && most <= 162.0 && most - least <= 48.0 => {
            (Units::Terrarium, "Terrarium")
        }
        _ => {
            notes.extend((varies(red) && (varies(green) || varies(blue))).then(|| {
                "is in colour, and its red is taken as the height; band picks another channel, and \
                 units reads heights that are packed in colour"
                    .into()
            }));
            return Units::Auto;
        }
    };
    notes.push(format!("is read as {name}; units settles it"));
    units
}

/// The first band that is not flat, with its samples.
fn likeliest_band(raster: &Raster, notes: &mut Vec<String>) -> Result<(usize, Vec<f32>), Cause> {
    const MOST_TRIED: usize = 8;
    let others = (0..raster.bands.len())
        .filter(|band| Some(*band) != raster.mask && Some(*band) != raster.default_band);
    let choices: Vec<_> = raster.default_band.into_iter().chain(others).collect();
    let first = *choices.first().ok_or("it has no band but its alpha")?;
    let mut found = None;
    for band in choices.iter().take(MOST_TRIED) {
        let values = raster.band(*band)?;
        let [low, high] = range(&values);
        if low < high || choices.len() == 1 {
            found = Some((*band, values));
            break;
        }
    }
    let (band, values) =
        found.map_or_else(|| raster.band(first).map(|values| (first, values)), Ok)?;
    let is_plain =
        band == first && (raster.is_color || (raster.default_band.is_some() && choices.len() <= 3));
    if choices.len() > 1 && !is_plain {
        let name = |band: usize| {
            format!(
                "{}{}",
                band + 1,
                raster.band_names.get(band).map_or(String::new(), |name| format!(" ({name})"))
            )
        };
        notes.push(format!(
            "has {} bands, and band {} is taken as the height; band picks another",
            raster.bands.len(),
            name(band)
        ));
    }
    Ok((band, values))
}

fn clear(values: &mut [f32], is_hole: impl Fn(f32) -> bool) {
    values.iter_mut().filter(|value| is_hole(**value)).for_each(|value| *value = f32::NAN);
}

fn untagged_hole(values: &[f32], is_possible: impl Fn(f32) -> bool) -> Option<f32> {
    let is_apart = |end: &f32| {
        values.iter().all(|value| value == end || (value - end).abs() > HOLE_GAP || value.is_nan())
    };
    range(values)
        .into_iter()
        .filter(|end| COMMON_NO_DATA.contains(end) && is_possible(*end))
        .find(is_apart)
}

/// `options` start as what the user has `settled`. Guesses are written into them, so that the next
/// tile follows.
pub fn of(
    raster: &Raster,
    settled: &ReadOptions,
    options: &mut ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Heights, Cause> {
    let white = if let SampleKind::Unsigned(white) = raster.numbers { Some(white) } else { None };
    let known_notes = notes.len();
    let channels =
        || -> Result<_, Cause> { Ok([raster.band(0)?, raster.band(1)?, raster.band(2)?]) };
    if let Some(white) =
        white.filter(|_| raster.is_color && options.units == Units::Auto && options.band.is_none())
    {
        options.units = packing(&channels()?, white, notes);
    }
    let (band, mut values) = match (options.units, options.band) {
        (Units::TerrainRgb | Units::Terrarium, _) if raster.bands.len() < 3 => {
            return Err(
                format!("it has no red, green and blue to read as {:?}", options.units).into()
            );
        }
        (units @ (Units::TerrainRgb | Units::Terrarium), _) => {
            let [red, green, blue] = channels()?;
            let (step, bottom) =
                if units == Units::Terrarium { (1.0 / 256.0, -32768.0) } else { (0.1, -10000.0) };
            let height = |((red, green), blue): ((f32, f32), f32)| {
                (bottom + step * f64::from(65536.0 * red + 256.0 * green + blue)) as f32
            };
            (0, red.into_iter().zip(green).zip(blue).map(height).collect())
        }
        (_, Some(band)) if band > raster.bands.len() => {
            return Err(format!("it has no band {band}, but only {}", raster.bands.len()).into());
        }
        (_, Some(band)) => (band - 1, raster.band(band - 1)?),
        (_, None) => likeliest_band(raster, notes)?,
    };
    options.band = Some(band + 1);
    let tags = raster.bands[band];
    let is_packed = matches!(options.units, Units::TerrainRgb | Units::Terrarium);

    // Tools mark missing floats with the largest magnitude that they can.
    let holes = [tags.no_data.filter(|_| !is_packed), options.no_data]
        .map(|hole| hole.map(|hole| hole as f32));
    clear(&mut values, |value| {
        holes.contains(&Some(value))
            || (raster.numbers == SampleKind::Float && f64::from(value.abs()) > limits::MAGNITUDE)
    });
    let is_masked = alpha::apply(raster, band, &mut values, settled, notes)?;

    let is_scaled = tags.scale.is_some_and(|scale| scale != 1.0)
        || tags.offset.is_some_and(|offset| offset != 0.0);
    let is_surveyed = raster.is_elevation
        || tags.unit.is_some()
        || (raster.lattice.is_some() && raster.own.is_none() && white > Some(255.0));
    let is_fraction = options.units == Units::Range
        || (options.units == Units::Auto && white.is_some() && !is_scaled && !is_surveyed);
    if is_fraction
        && options.units == Units::Auto
        && raster.lattice.is_some()
        && raster.own.is_none()
    {
        notes.push("has only 8 bits, so it is spread from min to max; units settles it".into());
    }
    // Scaled samples often fill their type from end to end.
    let may_have_holes = !is_fraction
        && options.no_data.is_none()
        && raster.own.is_none()
        && !(is_scaled && raster.is_elevation);
    while may_have_holes && let Some(hole) = untagged_hole(&values, |hole| hole < 0.0 || !is_scaled)
    {
        clear(&mut values, |value| value == hole);
        notes.push(format!(
            "has cells of {hole}, which are taken to have no data; no_data settles it"
        ));
    }
    let unit = match options.units {
        Units::Feet => FOOT,
        Units::SurveyFeet => SURVEY_FOOT,
        Units::Decimetres => 0.1,
        Units::Centimetres => 0.01,
        Units::Auto if !is_fraction => unit_of(raster, tags, options.rules, notes),
        _ => 1.0,
    };
    let [scale, offset] = match white {
        Some(white) if is_fraction => {
            values.iter_mut().for_each(|value| *value /= white);
            [1.0, 0.0]
        }
        _ if is_packed => [1.0, 0.0],
        _ => [tags.scale.unwrap_or(1.0) * unit, tags.offset.unwrap_or(0.0) * unit],
    };
    if [scale, offset] != [1.0, 0.0] {
        values.iter_mut().for_each(|value| *value = (f64::from(*value) * scale + offset) as f32);
    }
    clear(&mut values, |value| f64::from(value.abs()) > limits::MAGNITUDE);
    let is_interpreted = notes.len() > known_notes
        || [scale, offset] != [1.0, 0.0]
        || (is_masked && white.is_none())
        || raster.orientation > 1 && raster.own.is_none();
    Ok(Heights {
        values,
        unit,
        is_fraction,
        has_few_levels: white.is_some_and(|white| white <= 255.0) && !is_packed,
        is_interpreted,
    })
}

fn unit_of(raster: &Raster, tags: BandTags, rules: Rules, notes: &mut Vec<String>) -> f64 {
    // Of our own exports, only a GeoTIFF is not in metres, and that has a tag.
    let crs = raster.crs.as_ref().filter(|_| raster.own.is_none());
    if crs.is_some_and(|crs| crs.measures_depth()) {
        notes.push(
            "holds depths, so its land is upside down; multiply it by -1 with a Math node".into(),
        );
    }
    if tags.has_unknown_unit {
        notes.push("names a unit of height that is not known; units settles it".into());
    }
    let (mut ground, mut height) = crs.map(|crs| (crs.ground_unit(), crs.height_unit())).unzip();
    if let Some(crs) = crs.filter(|_| tags.unit.is_none()) {
        let heights_in = |(ground, height): (GroundUnit, Option<f64>)| match ground {
            GroundUnit::Metres(foot @ 0.3..0.31) => height.unwrap_or(foot),
            _ => height.unwrap_or(1.0),
        };
        let earlier = crs.version_2_units();
        if heights_in(earlier) != heights_in((crs.ground_unit(), crs.height_unit()))
            && !rules.heeds("has a coordinate system that is not in metres", notes)
        {
            (ground, height) = Some(earlier).unzip();
        }
    }
    match (tags.unit.or(height.flatten()), ground) {
        (Some(unit), _) => unit,
        (None, Some(GroundUnit::Metres(foot @ 0.3..0.31))) => {
            notes.push(
                "is mapped in feet, so its heights are taken as feet too; units settles it".into(),
            );
            foot
        }
        _ => 1.0,
    }
}

/// A few whole numbers, which jump where they meet. Land in whole metres passes through those
/// between.
pub fn look_like_classes(values: &[f32]) -> bool {
    const MOST_CLASSES: usize = 64;
    let mut classes = Vec::new();
    for value in some(values).filter(|value| !value.is_nan()) {
        if value.fract() != 0.0 || classes.len() > MOST_CLASSES {
            return false;
        }
        if !classes.contains(&value) {
            classes.push(value);
        }
    }
    let steps = || values.windows(2).map(|pair| (pair[0] - pair[1]).abs());
    let edges = steps().filter(|step| *step > 0.0).count();
    let jumps = steps().filter(|step| *step > 1.0).count();
    // Classes come in patches.
    2 * edges < values.len() && 2 * jumps > edges
}
