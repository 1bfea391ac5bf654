//! Import: elevation data or a heightmap, over the whole world.

use std::sync::LazyLock;

use glam::DVec2;
use orogen_base::grid::{gaps_filled, gaps_filled_by_nearest};
use orogen_base::limits;
use orogen_base::values::ANY;
use orogen_formats::read::dem::{Alpha, ByteOrder, Metadata, RawSample, ReadOptions, Rules, Units};
use orogen_nodes::holds::{Count, Flag, NameList, Number, Text};
use orogen_nodes::{
    BorderMode, Category, Change, Dimension, FileUse, HasInputs, Imported, Input, JobKey, Key,
    KindWithKeys, NodeKind, Output, Role, Socket, Wanted, shader,
};
use strum::{VariantArray, VariantNames};

use super::pages;

pub(super) const MENDED: &str = "A file that drew a warning of being misread is now read rightly; \
                                 any other gives the same land.";

/// The inputs that say how a file is read.
#[derive(Clone, Copy)]
pub struct ReadOptionKeys {
    rules: Rules,
    alpha: Option<Key<Alpha>>,
    units: Key<Units>,
    band: Key<Count>,
    no_data: Key<Number>,
    flip: Key<Flag>,
    width: Key<Count>,
    sample: Key<RawSample>,
    byte_order: Key<ByteOrder>,
}

impl ReadOptionKeys {
    pub(super) fn declare(kind: &mut NodeKind) -> Self {
        let units = "What a sample is. Range spreads the samples from black to white; the last \
                     two are heights packed in colour.";
        let row = "Samples in a row of a raw file that is not square and has no sidecar.";
        let hole = "A sample that stands for no data, besides any that the file names. Once it is \
                    set, none is guessed.";
        Self {
            rules: Rules::Version2,
            alpha: None,
            units: kind.planned(Input::choice("units", units)),
            band: kind.planned(
                Input::count(
                    "band",
                    0,
                    (0, 1024),
                    "The band or channel that holds the heights, from 1.",
                )
                .slider(0.0, 8.0)
                .or_auto()
                .rare(),
            ),
            no_data: kind
                .planned(Input::bound("no_data", ANY.1, hole).sentinel(ANY.1, "auto").rare()),
            flip: kind.planned(
                Input::flag("flip", "Swaps north and south, as for a raw file from Unity.").rare(),
            ),
            width: kind.planned(
                Input::count("width", 0, (0, limits::DEM_SIDE), row)
                    .or_auto()
                    .labelled("raw width")
                    .rare(),
            ),
            sample: kind.planned(
                Input::choice(
                    "sample",
                    "The type of a raw file's samples: unsigned, signed or float, and their bits.",
                )
                .labelled("raw sample")
                .rare(),
            ),
            byte_order: kind.planned(
                Input::choice(
                    "byte_order",
                    "Whether a raw file has the low byte first, or the high one.",
                )
                .rare(),
            ),
        }
    }

    /// Adds what the newest revisions have.
    pub(super) fn made_current(self, kind: &mut NodeKind) -> Self {
        let help = "What the file's clear parts are. Auto takes one paint on a clear layer as \
                    lying on black, ignores alpha if band is set, and otherwise takes clear as no \
                    data.";
        Self {
            rules: Rules::Current,
            alpha: Some(kind.planned(Input::choice("alpha", help).rare())),
            ..self
        }
    }

    pub(super) fn of(self, node: &dyn HasInputs) -> ReadOptions {
        let count = |key: Key<Count>| Some(key.of(node) as usize).filter(|count| *count > 0);
        ReadOptions {
            rules: self.rules,
            alpha: self.alpha.map_or(Alpha::Auto, |alpha| alpha.of(node)),
            units: self.units.of(node),
            band: count(self.band),
            no_data: self.no_data.of(node).filter(|value| *value != ANY.1),
            flips: self.flip.of(node),
            width: count(self.width),
            sample: self.sample.of(node),
            byte_order: self.byte_order.of(node),
            crop: [0; 4],
        }
    }
}

#[derive(Clone, Copy, PartialEq, VariantArray, VariantNames)]
enum Sampling {
    Smooth,
    Nearest,
}

/// They are the same from revision 2 on.
pub struct ImportKeys {
    pub path: Key<Text>,
    pub tiles: Key<NameList>,
    /// The heights of black and of white.
    pub bounds: [Key<Number>; 2],
    /// As [`ReadOptions::crop`].
    pub crop: [Key<Count>; 4],
}

pub static IMPORT: LazyLock<KindWithKeys<ImportKeys>> = LazyLock::new(|| declare(Rules::Current));

pub fn has_import_keys(kind: &NodeKind) -> bool {
    kind.name == IMPORT.kind.name && kind.revision >= 2
}

pub fn revision_2() -> NodeKind {
    declare(Rules::Version2).kind
}

/// As [`ReadOptions::crop`].
pub(super) fn declare_crop(kind: &mut NodeKind) -> [Key<Count>; 4] {
    [
        ("left", "Columns to leave out in the west."),
        ("top", "Rows to leave out in the north."),
        ("columns", "Columns to keep; 0 is all the rest."),
        ("rows", "Rows to keep; 0 is all the rest."),
    ]
    .map(|(name, help)| {
        let input = Input::count(name, 0, (0, 1 << 30), help).slider(0.0, 4096.0).rare();
        kind.planned(if help.ends_with("rest.") { input.sentinel(0.0, "all") } else { input })
    })
}

fn declare(rules: Rules) -> KindWithKeys<ImportKeys> {
    let help =
        "Real elevation data or another program's heightmap, in metres, over the whole world.";
    let black = "The height of black, in a file that does not hold metres. Left out, it comes \
                 from the file's sidecar if there is one.";
    let (revision, function, looks) = match rules {
        Rules::Current => (3, "imported_raster", MENDED),
        Rules::Version2 => (
            2,
            "imported_dem",
            "The file's units, scale, holes and orientation are heeded, where it has any.",
        ),
    };
    let mut kind = NodeKind::new("Import", Category::Reuse, help)
        .revised(revision, revision)
        .changes(Change::looks(looks))
        .calls(function, shader!("nodes/import"))
        .also_called(&[
            "dem",
            "image",
            "file",
            "file input",
            "heightmap",
            "load",
            "geotiff",
            "srtm",
            "lidar",
        ])
        .costs(4);
    let path = kind.planned(Input::file("path", FileUse::Heightmap, "", "The file."));
    let tiles = kind.planned(Input::files(
        "tiles",
        FileUse::Heightmap,
        "More files, to join with it by their coordinates.",
    ));
    let bounds = [
        kind.sampled(Input::height("min", 0.0, black).life_size().labelled("black")),
        kind.sampled(
            Input::height("max", 1000.0, "The height of white, likewise.")
                .life_size()
                .labelled("white"),
        ),
    ];
    let mut options = ReadOptionKeys::declare(&mut kind);
    let crop = declare_crop(&mut kind);
    let mut sampling = None;
    if rules == Rules::Current {
        options = options.made_current(&mut kind);
        let help = "How it is read between samples. Nearest makes up no values, as a map of \
                    classes needs.";
        sampling =
            Some(kind.prepared_and_sampled(Input::choice::<Sampling>("sampling", help).rare()));
    }
    // A file's heights are what they are.
    kind.scales_otherwise(|_| vec![(Socket::Output(0), Dimension::NONE)]);
    kind.output(Output::height("Metres. Cells with no data are filled in smoothly."));
    kind.output(Output::new("nodata", Role::Mask, "1 where the file had no data."));

    let wanted = move |node: &dyn HasInputs| {
        let paths = std::iter::once(path.of(node).to_owned()).chain(tiles.of(node).iter().cloned());
        Wanted::Dem(
            paths.collect(),
            ReadOptions { crop: crop.map(|key| key.of(node) as usize), ..options.of(node) },
        )
    };
    kind.imports(path, wanted, move |imported| settle(imported, bounds, sampling));
    kind.prepares_grid_and_table(BorderMode::Mirrors, move |job| {
        let is_nearest = sampling.is_some_and(|key| job.get(key) == Sampling::Nearest);
        pages::of_dem(job, if is_nearest { gaps_filled_by_nearest } else { gaps_filled })
    })
    .unshared();
    KindWithKeys { kind, keys: ImportKeys { path, tiles, bounds, crop } }
}

/// Those that hold wherever the file is put.
pub(super) fn warnings(metadata: &Metadata) -> Vec<String> {
    let steps = "is 8-bit: it has only 256 heights, which will show as steps. Use a 16-bit file, \
                 or add a Blur";
    metadata.notes.iter().cloned().chain(metadata.has_few_levels.then(|| steps.into())).collect()
}

fn settle(imported: &mut Imported, bounds: [Key<Number>; 2], sampling: Option<JobKey<Sampling>>) {
    let Some(metadata) = imported.file.dem().map(|dem| &dem.metadata) else { return };
    let is_nearest = sampling.is_some_and(|key| key.of(imported.node) == Sampling::Nearest);
    imported.warnings = if is_nearest { metadata.notes.clone() } else { warnings(metadata) };
    if metadata.looks_like_classes && !sampling.is_some_and(|key| (imported.is_set)(key.id)) {
        let first = if sampling.is_none() { "run orogen upgrade and " } else { "" };
        imported.warnings.push(format!(
            "looks like a map of classes, and smooth sampling makes up classes between them; if \
             it is one, {first}set sampling to Nearest"
        ));
    }
    if !metadata.is_fraction {
        imported.overrides.extend(bounds.into_iter().zip([0.0, 1.0]));
        if bounds.iter().any(|bound| (imported.is_set)(bound.id)) {
            imported.warnings.push(
                "holds metres, so min and max are not used; set units to Range to use them".into(),
            );
        }
    } else if let Some(recorded) = metadata.recorded_range {
        imported.overrides.extend(
            bounds.into_iter().zip(recorded).filter(|(bound, _)| !(imported.is_set)(bound.id)),
        );
    }

    let cells = DVec2::from(metadata.size.map(|side| (side - 1) as f64));
    let cell = DVec2::from(imported.world.size) / cells;
    let is_elsewhere = |(own, worlds): (
        &orogen_base::values::Georeference,
        &orogen_base::values::Georeference,
    )| {
        metadata.is_on_earth
            && !own.origin.abs_diff_eq(worlds.origin, 0.5 * own.cell(metadata.size).min_element())
    };
    imported.warnings.extend(match metadata.metres() {
        Some(metres) if let Some(warning) = imported.stretch(metres) => Some(warning),
        Some(_)
            if metadata
                .georeference
                .as_ref()
                .zip(imported.georeference)
                .is_some_and(is_elsewhere) =>
        {
            Some(
                "does not lie where the world's origin says, so exports will be misplaced; Fit \
                 World moves the world there"
                    .into(),
            )
        }
        None if (cell.x / cell.y - 1.0).abs() > 0.02 => Some(format!(
            "has {}×{} samples, so this world stretches its cells to {:.3} × {:.3} m; give the \
             world its shape, as Fit World does",
            metadata.size[0], metadata.size[1], cell.x as f32, cell.y as f32
        )),
        _ => None,
    });
}
