//! Import, revision 1: a file's bare samples as a grid.

use orogen_base::error::Cause;
use orogen_base::grid::{Grid, gaps_filled};
use orogen_base::limits;
use orogen_formats::read::{BareFile, ImportedFile};
use orogen_nodes::{
    BorderMode, Category, Dimension, FileUse, Input, NodeKind, Output, Role, Socket, Table, Wanted,
    channels, shader,
};
use strum::{VariantArray, VariantNames};

#[derive(Clone, Copy, PartialEq, VariantArray, VariantNames)]
enum BareUnits {
    Auto,
    Metres,
    Range,
}

impl BareUnits {
    fn are_metres(self, file: &BareFile) -> bool {
        self == Self::Metres || (self == Self::Auto && file.header.holds_metres)
    }
}

channels! {
    struct ImportChannels {
        samples: Grid,
        /// 1 where the file had no data. Most files have no gaps, and a large one should not pay
        /// for them.
        gaps: Option<Grid>,
    }
}

pub fn kind() -> NodeKind {
    let help = "A heightmap or real elevation data, spread over the whole world: png, tif, exr, \
                r16, raw, r32, hgt or asc.";
    let black = "The height of black, in a file that does not hold metres. Left out, it comes \
                 from the file's sidecar if there is one.";
    let meanings = "Metres takes the samples as they are; Range spreads them from min to max. \
                    Auto goes by the format.";
    let row = "Samples in a row of a raw file that is not square and has no sidecar.";
    let mut kind = NodeKind::new("Import", Category::Reuse, help)
        .calls("imported", shader!("superseded/import"))
        .also_called(&["dem", "image", "file", "file input", "heightmap", "load"])
        .costs(4);
    let path = kind.planned(Input::file("path", FileUse::Heightmap, "", "The file."));
    let min = kind.sampled(Input::height("min", 0.0, black).life_size().labelled("black"));
    let max = kind.sampled(
        Input::height("max", 1000.0, "The height of white, likewise.")
            .life_size()
            .labelled("white"),
    );
    let units = kind.prepared(Input::choice::<BareUnits>("units", meanings));
    let width = kind.planned(
        Input::count("width", 0, (0, limits::IMAGE_SIDE), row)
            .or_auto()
            .labelled("raw width")
            .rare(),
    );
    // A file's heights are what they are.
    kind.scales_otherwise(|_| vec![(Socket::Output(0), Dimension::NONE)]);
    kind.output(Output::height("Metres. Cells with no data are filled in smoothly."));
    kind.output(Output::new("nodata", Role::Mask, "1 where the file had no data."));

    let wanted = move |node: &dyn orogen_nodes::HasInputs| {
        Wanted::Bare(path.of(node).into(), Some(width.of(node) as usize).filter(|width| *width > 0))
    };
    kind.imports(path, wanted, move |imported| {
        let ImportedFile::Bare(file, dem) = imported.file else { return };
        if let Some(metadata) = dem.as_ref().map(|dem| &dem.metadata) {
            let is_misread =
                metadata.is_interpreted || metadata.is_fraction == file.header.holds_metres;
            let advice = "says more of its heights than revision 1 reads, so they may be wrong; \
                          orogen upgrade mends that";
            imported.warnings.extend(
                (is_misread && units.of(imported.node) == BareUnits::Auto).then(|| advice.into()),
            );
            imported.warnings.extend(
                metadata
                    .metres()
                    .filter(|_| metadata.is_on_earth)
                    .and_then(|metres| imported.stretch(metres)),
            );
        }
        if file.header.full_scale == Some(255.0) {
            imported.warnings.push(
                "is 8-bit: it has only 256 heights, which will show as steps. Use a 16-bit file, \
                 or add a Blur"
                    .into(),
            );
        }
        if units.of(imported.node).are_metres(file) {
            imported.overrides.extend([(min, 0.0), (max, 1.0)]);
            if (imported.is_set)(min.id) || (imported.is_set)(max.id) {
                imported.warnings.push(
                    "holds metres, so min and max are not used; set units to Range to use them"
                        .into(),
                );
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

    let preparation = kind.prepares_grid_and_table(BorderMode::Mirrors, move |job| {
        let file = bare(job.file()?).map_err(|cause| job.error(cause))?;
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
            ImportChannels {
                samples: gaps_filled(&samples),
                gaps: Some(samples.map(|value| f32::from(value.is_nan()))),
            }
        } else {
            ImportChannels { samples, gaps: None }
        };
        Ok((layers, Table::of(vec![[f32::from(has_gaps); 4]])))
    });
    preparation.unshared().dry_run_by(|_, file| {
        file.map(bare).transpose()?.map(BareFile::samples).transpose()?;
        Ok(0)
    });
    kind
}

fn bare(file: &ImportedFile) -> Result<&BareFile, Cause> {
    if let ImportedFile::Bare(file, _) = file {
        Ok(file)
    } else {
        Err("there is no file to import".into())
    }
}
