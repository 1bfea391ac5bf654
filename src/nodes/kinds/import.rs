//! Import: a heightmap as a grid.

use strum::{VariantArray, VariantNames};

use crate::formats::read::ImportedFile;
use crate::grid::Grid;
use crate::limits;
use crate::nodes::{Beyond, Category, FileUse, Input, NodeKind, Output, Role, Table, layers, shader};

#[derive(Clone, Copy, PartialEq, VariantArray, VariantNames)]
enum Units {
    Auto,
    Metres,
    Range,
}

impl Units {
    fn are_metres(self, file: &ImportedFile) -> bool {
        self == Self::Metres || (self == Self::Auto && file.header.holds_metres)
    }
}

layers! {
    struct ImportLayers {
        samples: Grid,
        /// 1 where the file had no data. Most files have no gaps, and a large one should not pay for them.
        gaps: Option<Grid>,
    }
}

pub fn kind() -> NodeKind {
    let help =
        "A heightmap or real elevation data, spread over the whole world: png, tif, exr, r16, raw, r32, hgt or asc.";
    let black = "The height of black, in a file that does not hold metres. Left out, it comes from the file's sidecar if there is one.";
    let meanings = "Metres takes the samples as they are; Range spreads them from min to max. Auto goes by the format.";
    let row = "Samples in a row of a raw file that is not square and has no sidecar.";
    let mut kind = NodeKind::new("Import", Category::Reuse, help)
        .calls("imported", shader!("nodes/import"))
        .also_called(&["dem", "image", "file", "file input", "heightmap", "load"])
        .costs(4);
    let path = kind.planned(Input::file("path", FileUse::Heightmap, "", "The file."));
    let min = kind.sampled(Input::height("min", 0.0, black).life_size().labelled("black"));
    let max =
        kind.sampled(Input::height("max", 1000.0, "The height of white, likewise.").life_size().labelled("white"));
    let units = kind.prepared(Input::choice::<Units>("units", meanings));
    let width =
        kind.planned(Input::count("width", 0, (0, limits::IMAGE_SIDE), row).or_auto().labelled("raw width").rare());
    kind.output(Output::height("Metres. Cells with no data are filled in smoothly."));
    kind.output(Output::new("nodata", Role::Mask, "1 where the file had no data."));

    kind.imports((path, width), move |imported| {
        let file = imported.file;
        if file.header.full_scale == Some(255.0) {
            imported
                .warnings
                .push("is 8-bit: it has only 256 heights, which will show as steps. Use a 16-bit file, or add a Blur");
        }
        if units.of(imported.node).are_metres(file) {
            imported.overrides.extend([(min, 0.0), (max, 1.0)]);
            if (imported.is_set)(min.id) || (imported.is_set)(max.id) {
                imported.warnings.push("holds metres, so min and max are not used; set units to Range to use them");
            }
        } else if file.header.full_scale.is_some() {
            for (bound, recorded) in [(min, file.hints.min), (max, file.hints.max)] {
                if let Some(recorded) = recorded
                    && !(imported.is_set)(bound.id)
                {
                    imported.overrides.push((bound, recorded));
                }
            }
        }
    });

    let preparation = kind.prepares_grid_and_table(Beyond::Mirrors, move |job| {
        let file = job.file()?;
        job.report(0.0)?;
        let mut samples = file.samples().map_err(|cause| job.error(cause))?;
        if let Some(full_scale) = file.header.full_scale
            && !job.get(units).are_metres(file)
        {
            for value in &mut samples.values {
                *value /= full_scale;
            }
        }
        let has_gaps = samples.values.iter().any(|value| value.is_nan());
        let layers = if has_gaps {
            ImportLayers { samples: gaps_filled(&samples), gaps: Some(samples.map(|value| f32::from(value.is_nan()))) }
        } else {
            ImportLayers { samples, gaps: None }
        };
        Ok((layers, Table::of(vec![[f32::from(has_gaps); 4]])))
    });
    preparation.unshared().rehearsed_by(|_, file| {
        file.map(ImportedFile::samples).transpose()?;
        Ok(0)
    });
    kind
}

/// Spans each gap as a membrane would. Coarser copies carry heights across wide gaps quickly.
fn gaps_filled(grid: &Grid) -> Grid {
    const RELAXATIONS: usize = 24;
    let gaps: Vec<_> = (0..grid.values.len()).filter(|index| grid.values[*index].is_nan()).collect();
    if gaps.is_empty() {
        return grid.clone();
    }
    let (width, height) = (grid.width, grid.height);
    let coarse = gaps_filled(&Grid::from_fn(grid.size().map(|side| side.div_ceil(2)), |x, y| {
        let block = [(0, 0), (1, 0), (0, 1), (1, 1)]
            .map(|(dx, dy)| grid.at((2 * x + dx).min(width - 1), (2 * y + dy).min(height - 1)));
        let known = || block.iter().filter(|value| !value.is_nan());
        known().sum::<f32>() / known().count() as f32
    }));
    let mut filled = grid.clone();
    for index in &gaps {
        filled.values[*index] = coarse.at(index % width / 2, index / width / 2);
    }
    for index in (0..RELAXATIONS).flat_map(|_| &gaps) {
        let (x, y) = (index % width, index / width);
        let around = [
            (x.saturating_sub(1), y),
            ((x + 1).min(width - 1), y),
            (x, y.saturating_sub(1)),
            (x, (y + 1).min(height - 1)),
        ];
        filled.values[*index] = around.iter().map(|(x, y)| filled.at(*x, *y)).sum::<f32>() / 4.0;
    }
    filled
}
