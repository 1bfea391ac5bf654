//! What a raster's alpha band or mask does to its samples.

use orogen_base::error::Cause;
use orogen_base::grid::range;
use strum::{VariantArray, VariantNames};

use super::raster::{Raster, SampleKind};
use super::{ReadOptions, Rules};

/// What the clear parts of a file are.
#[derive(Clone, Copy, Debug, Default, PartialEq, VariantArray, VariantNames)]
pub enum Alpha {
    #[default]
    Auto,
    NoData,
    Black,
    Ignored,
}

/// Applies the alpha to the samples of `band`. Returns whether it made holes in them.
pub fn apply(
    raster: &Raster,
    band: usize,
    values: &mut [f32],
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<bool, Cause> {
    let Some(mask) = raster.mask.filter(|mask| *mask != band) else { return Ok(false) };
    let alphas = raster.band(mask)?;
    let [least, most] = range(&alphas);
    // Some programs write an alpha that is empty.
    let is_empty = most <= 0.0;
    let has_holes = !is_empty && alphas.contains(&0.0);
    let is_picture = !raster.is_elevation
        && (raster.lattice.is_none() || raster.own.is_some())
        && matches!(raster.numbers, SampleKind::Unsigned(_));
    let is_one_paint = || {
        let mut painted =
            values.iter().zip(&alphas).filter(|(_, alpha)| **alpha > 0.0).map(|(value, _)| value);
        painted.next().is_some_and(|first| painted.all(|value| value == first))
    };
    let meaning = match options.alpha {
        Alpha::Auto if is_empty => Alpha::Ignored,
        // The fourth weight of a splat map.
        Alpha::Auto if is_picture && options.band.is_some() && raster.is_color => {
            let is_heeded = !has_holes
                || options.rules.heeds("has an alpha beside the band that is picked", notes);
            if is_heeded { Alpha::Ignored } else { Alpha::NoData }
        }
        Alpha::Auto if is_picture && least < most && is_one_paint() => {
            if options.rules.heeds("is painted on a clear layer", notes) {
                Alpha::Black
            } else {
                Alpha::NoData
            }
        }
        Alpha::Auto => {
            let is_doubtful = is_picture || (raster.is_color && options.band.is_some());
            if has_holes && is_doubtful && options.rules == Rules::Current {
                notes.push(
                    "has clear pixels, which are taken to have no data; alpha settles it".into(),
                );
            }
            Alpha::NoData
        }
        chosen => chosen,
    };
    let opaque = match raster.numbers {
        SampleKind::Unsigned(white) if mask < raster.bands.len() => white,
        _ => most.max(f32::MIN_POSITIVE),
    };
    for (value, alpha) in values.iter_mut().zip(alphas) {
        match meaning {
            Alpha::NoData if alpha == 0.0 => *value = f32::NAN,
            Alpha::Black => *value *= alpha / opaque,
            _ => {}
        }
    }
    Ok(has_holes && meaning == Alpha::NoData)
}
