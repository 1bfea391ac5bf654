//! Evaluating a graph into files: targets, tiles and sidecars.

mod batches;
mod build;
mod build_list;
mod companions;
mod content;
pub mod diff;
mod error;
mod forecast;
mod ledger;
mod levels;
mod lines;
mod manifest;
mod mesh;
mod occlusion;
mod ownership;
mod pass;
mod points;
mod product;
mod raster;
mod rerun;
mod scene;
mod settings;
mod sidecar;
mod stamp;
mod target;
mod tiles;
mod unchanged;
mod weights;
mod writer;

use std::path::{Path, PathBuf};

pub use build_list::builds;
pub use content::NormalConvention;
use error::{BuildError, ExportError, MeshSettingsError, TargetError};
pub use forecast::Sampling;
pub use ledger::Ledger;
use orogen_base::error::Result;
use orogen_graph::document::{Graph, Variation};
use orogen_graph::plan::{Assets, Plan};
use orogen_runtime::evaluate::{Evaluator, Request};
pub use settings::{BuildSettings, ExportSettings};
pub use sidecar::remove_stale_sidecar;
pub use target::Target;

/// What to write, and where. `Engine::export` carries it out.
#[derive(Clone, Debug)]
#[must_use]
pub struct Export {
    #[doc(hidden)]
    pub path: PathBuf,
    #[doc(hidden)]
    pub request: Request,
    #[doc(hidden)]
    pub range: Option<[f64; 2]>,
    #[doc(hidden)]
    pub target: Option<Target>,
    #[doc(hidden)]
    pub map: Map,
    #[doc(hidden)]
    pub tiling: Option<Tiling>,
    #[doc(hidden)]
    pub mesh: MeshStyle,
    /// The name for baked ambient occlusion, if that is wanted.
    #[doc(hidden)]
    pub occlusion: Option<String>,
    #[doc(hidden)]
    pub rerun: Rerun,
    /// For a TIFF, which would otherwise hold floats.
    #[doc(hidden)]
    pub is_16_bit: bool,
    /// What the last round of a watch wrote. Whatever of that this one does not write is removed.
    #[doc(hidden)]
    pub earlier: Option<Ledger>,
    /// A build's own seed and values.
    #[doc(hidden)]
    pub variation: Variation,
}

/// What becomes of the files of an earlier run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rerun {
    /// Finished tiles are kept, and all else is written again.
    Resume,
    /// The same, but it is recorded as a build.
    Recorded,
    /// As that, but nothing is written if the last build's files are intact and up to date.
    IfStale,
    Forced,
}

/// What an image shows.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Map {
    /// The field itself.
    #[default]
    Field,
    /// The field's normals, by the target's convention unless one is given.
    Normals(Option<NormalConvention>),
    /// These outputs, as weights that sum to 1.
    Splat(Vec<String>),
}

#[derive(Clone, Copy, Debug)]
pub struct Tiling {
    pub per_side: u32,
    pub edges: Edges,
    /// This process's number, from 1, and how many share the work.
    pub shard: (u32, u32),
}

/// Whether neighbouring tiles both hold the samples on the line between them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edges {
    /// They do, unless the target lays its tiles side by side.
    Default,
    Shared,
    Separate,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub enum MeshStyle {
    #[default]
    Regular,
    Simplified {
        max_error: f64,
    },
    Terraced {
        levels: Levels,
        sides: Option<u32>,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub enum Levels {
    Even(u32),
    Listed(Vec<f64>),
}

/// What an export did.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Exported {
    /// The images, meshes, points and lines that were written, without their sidecars.
    pub files: Vec<PathBuf>,
    /// Files that an earlier run had finished, and that were left as they were.
    pub files_kept: usize,
    /// The main file's range in metres: for a 16-bit file, what 0 and 65535 stand for.
    pub range: Option<[f64; 2]>,
    /// What to type into the target engine, as names and values.
    pub settings: Vec<(String, String)>,
    /// The samples of all the tiles together, which a target may have moved from those that were
    /// asked for.
    pub size: [u32; 2],
    /// Whether the settings are those of the first tile alone.
    #[doc(hidden)]
    pub is_for_first_tile: bool,
    /// Things that the user should know, such as heights that were clipped.
    pub warnings: Vec<String>,
    /// Only for a build, or an export that has an `earlier` one.
    #[doc(hidden)]
    pub ledger: Ledger,
}

impl Export {
    /// Writes the samples of `request` to `path`, whose extension picks the format: `png`, `r16`,
    /// `raw`, `r32`, `exr`, `tif`, `glb`, `obj` or `stl`; `csv`, `json` or `glb` for points; or
    /// `geojson`, for rivers and paths as lines.
    pub fn new(path: impl AsRef<Path>, request: Request) -> Self {
        Self {
            path: path.as_ref().to_owned(),
            request,
            range: None,
            target: None,
            map: Map::Field,
            tiling: None,
            mesh: MeshStyle::Regular,
            occlusion: None,
            rerun: Rerun::Resume,
            is_16_bit: false,
            earlier: None,
            variation: Variation::default(),
        }
    }

    /// The heights that 0 and 65535 stand for in a 16-bit file. By default, the map's own.
    pub fn range(self, min: f64, max: f64) -> Self {
        Self { range: Some([min, max]), ..self }
    }

    /// Follows an engine's conventions, and writes the graph's other outputs and a normal map
    /// alongside.
    pub fn target(self, target: Target) -> Self {
        Self { target: Some(target), ..self }
    }

    /// Writes `per_side` × `per_side` tiles and a manifest. They share their edges, unless the
    /// target lays tiles side by side; the size may then move to one that it takes, with a warning.
    /// Tiles that an earlier run finished are kept.
    pub fn tiles(self, per_side: u32) -> Self {
        Self { tiling: Some(Tiling { per_side, edges: Edges::Default, shard: (1, 1) }), ..self }
    }

    /// As [`tiles`](Self::tiles), but they share their edges whatever the target, so that each is a
    /// terrain of its own.
    pub fn tiles_with_shared_edges(self, per_side: u32) -> Self {
        Self { tiling: Some(Tiling { per_side, edges: Edges::Shared, shard: (1, 1) }), ..self }
    }

    /// Bakes the terrain's ambient occlusion as well, into a PNG alongside.
    pub fn occlusion(self) -> Self {
        Self { occlusion: Some("ao".into()), ..self }
    }

    /// Writes a TIFF as 16-bit steps of its range, rather than as floats.
    pub fn sixteen_bit(self) -> Self {
        Self { is_16_bit: true, ..self }
    }

    fn keeps_a_ledger(&self) -> bool {
        self.rerun != Rerun::Resume || self.earlier.is_some()
    }

    /// One file that is asked for by itself is always written.
    fn keeps_unchanged_files(&self) -> bool {
        self.rerun != Rerun::Forced && (self.tiling.is_some() || self.rerun == Rerun::IfStale)
    }

    fn is_whole(&self) -> bool {
        self.tiling.is_none() && self.request.region.is_none()
    }

    /// Finds the mistakes in the settings, without evaluating or writing anything. Returns the
    /// number of its files.
    #[doc(hidden)]
    pub fn check(&self, plan: &Plan) -> Result<usize> {
        build::Build::new(plan, self).map(|build| build.paths().count())
    }

    /// What the user should know before it starts, such as that it will take days.
    #[doc(hidden)]
    pub fn forewarnings(
        &self,
        plan: &Plan,
        evaluator: &Evaluator,
        sampling: Sampling,
    ) -> Vec<String> {
        let build = build::Build::new(plan, self);
        build.map(|build| build.forewarnings(evaluator, sampling)).unwrap_or_default()
    }
}

pub fn run(evaluator: &Evaluator, graph: &Graph, export: &Export) -> Result<Exported> {
    let evaluator = &evaluator.serving(&export.request);
    let varied = export.variation.applied_to(graph)?;
    let (graph, export) = occlusion::added(&varied, export)?;
    let plan = Plan::new(&graph, &mut Assets::default());
    let build = build::Build::new(&plan, &export)?;
    let mut exported = if export.rerun == Rerun::Resume {
        build.run(evaluator)
    } else {
        build.run_and_stamp(evaluator)
    }?;
    if let Some(earlier) = &export.earlier {
        exported.warnings.extend(build.remove_left_over(earlier, &[])?);
    }
    exported.warnings.extend(build.stray_weights());
    build.describe(&mut exported);
    Ok(exported)
}
