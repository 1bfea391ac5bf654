//! What a node computes once before it can be sampled: its own grid or the start of its pages, and
//! a table.
//!
//! A grid's resolution is the node's input, never the preview's or the export's. So a terrain
//! stays one function of position, and tiles cannot have seams.

use std::sync::Arc;

use glam::DVec2;
use orogen_base::error::{Cause, Result};
use orogen_base::grid::Grid;
use orogen_base::polyline::Polyline;
use orogen_base::values::{Georeference, Names, Row, World};
use orogen_formats::read::ImportedFile;
use orogen_formats::read::dem::ReadOptions;

use super::holds::{Number, Text};
use super::{HasInputs, InputId, Job, Key, LineSource, NodeKind, Paged};

/// A struct of named grids from [`channels!`](super::channels), or one such struct and then
/// another.
pub trait Channels {
    fn names() -> Vec<Names>;

    fn into_grids(self) -> Vec<Grid>;
}

impl<First: Channels, Second: Channels> Channels for (First, Second) {
    fn names() -> Vec<Names> {
        [First::names(), Second::names()].concat()
    }

    fn into_grids(self) -> Vec<Grid> {
        self.0.into_grids().into_iter().chain(self.1.into_grids()).collect()
    }
}

/// Rows for the node's WGSL function to read.
#[derive(Default)]
pub struct Table {
    /// The rows before these, where they are cached on their own.
    pub earlier: Option<Arc<Prepared>>,
    pub rows: Vec<Row>,
    /// The most that going through the whole table adds to one sample, in noise octaves.
    pub work: u64,
}

impl Table {
    pub fn of(rows: Vec<Row>) -> Self {
        Self { rows, ..Self::default() }
    }

    /// With another table before it.
    pub fn after(self, earlier: Arc<Prepared>) -> Self {
        Self { work: self.work + earlier.table.work, earlier: Some(earlier), ..self }
    }

    /// Adds rows that no shader reads, so that they are cached with the rest.
    pub fn with_polylines(mut self, polylines: &[Polyline]) -> Self {
        self.rows.extend(Polyline::rows(polylines));
        self
    }

    pub fn polylines(&self) -> Vec<Polyline> {
        Polyline::at_end_of(&self.rows)
    }

    pub fn append_to(&self, rows: &mut Vec<Row>) {
        if let Some(earlier) = &self.earlier {
            earlier.table.append_to(rows);
        }
        rows.extend_from_slice(&self.rows);
    }
}

#[derive(Default)]
pub struct Prepared {
    /// All of one size.
    pub channels: Vec<Grid>,
    pub paged: Option<Arc<dyn Paged>>,
    pub table: Table,
}

impl From<Table> for Prepared {
    fn from(table: Table) -> Self {
        Self { table, ..Self::default() }
    }
}

impl Prepared {
    pub fn lines(&self) -> Option<&dyn LineSource> {
        self.paged.as_ref()?.lines()
    }

    /// Memory held, with an allowance for being kept at all.
    pub fn bytes(&self) -> usize {
        const UPKEEP: usize = 64 << 10;
        let channels: usize =
            self.channels.iter().map(|channel| size_of_val(&channel.values[..])).sum();
        let paged = self.paged.as_ref().map_or(0, |paged| paged.bytes());
        UPKEEP + size_of_val(&self.table.rows[..]) + channels + paged
    }
}

/// What a grid node gives where a Warp, a Transform or the like reads it outside the map.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BorderMode {
    /// What it gives when bypassed, after a narrow rim in which its effect fades, so that there is
    /// no cliff.
    FadesOut,
    /// What it gives when bypassed, from the edge on.
    Stops,
    /// The map over again, mirrored.
    Mirrors,
}

pub struct GridDeclaration {
    pub channels: Vec<Names>,
    pub border_mode: BorderMode,
}

type Run = dyn Fn(&Job) -> Result<Prepared> + Send + Sync;
type DryRun = dyn Fn(&dyn HasInputs, Option<&ImportedFile>) -> Result<u64, Cause> + Send + Sync;
type Bake = dyn Fn(&dyn HasInputs) -> Result<Vec<Row>, Cause> + Send + Sync;

/// After `p`, the node's WGSL function is handed the grid or the number for `page_at`, and then the
/// first row of the table.
pub struct Preparation {
    pub grid: Option<GridDeclaration>,
    /// Beyond the map its effect fades, as with [`BorderMode::FadesOut`].
    pub is_paged: bool,
    /// What it takes to make one cell of its pages, in noise octaves.
    pub cell_work: u32,
    pub has_table: bool,
    /// Whether the result goes in a cache folder.
    pub is_shared: bool,
    pub run: Box<Run>,
    /// With nothing evaluated: finds what `run` would refuse, and returns its table's
    /// [`Table::work`].
    pub dry_run: Option<Box<DryRun>>,
    /// With nothing evaluated: makes a table small enough to write into a standalone shader.
    pub bake: Option<Box<Bake>>,
    /// Whether it has rivers or paths that go with its ground: those of its pages, or else those
    /// that [`Table::with_polylines`] leaves.
    pub has_polylines: bool,
    /// Whether it joins its own result to the [`Job::locks`].
    pub meets_locks: bool,
    /// What a draft takes until it has run, if it would have the finest pages made.
    pub stand_in: Option<fn() -> Table>,
}

impl NodeKind {
    pub fn prepares_grid<L: Channels>(
        &mut self,
        border_mode: BorderMode,
        run: impl Fn(&Job) -> Result<L> + Send + Sync + 'static,
    ) -> &mut Preparation {
        let preparation =
            self.prepares_grid_and_table(border_mode, move |job| Ok((run(job)?, Table::default())));
        preparation.has_table = false;
        preparation
    }

    pub fn prepares_grid_and_table<L: Channels>(
        &mut self,
        border_mode: BorderMode,
        run: impl Fn(&Job) -> Result<(L, Table)> + Send + Sync + 'static,
    ) -> &mut Preparation {
        let run = move |job: &Job| {
            let (channels, table) = run(job)?;
            Ok(Prepared { channels: channels.into_grids(), paged: None, table })
        };
        self.prepares(Some(GridDeclaration { channels: L::names(), border_mode }), Box::new(run))
    }

    pub fn prepares_pages<P: Paged + 'static>(
        &mut self,
        run: impl Fn(&Job) -> Result<(P, Table)> + Send + Sync + 'static,
    ) -> &mut Preparation {
        let run = move |job: &Job| {
            let (paged, table) = run(job)?;
            Ok(Prepared { channels: Vec::new(), paged: Some(Arc::new(paged)), table })
        };
        let preparation = self.prepares(None, Box::new(run));
        preparation.is_paged = true;
        // Its tiles are shared one by one instead.
        preparation.unshared()
    }

    pub fn prepares_table(
        &mut self,
        run: impl Fn(&Job) -> Result<Table> + Send + Sync + 'static,
    ) -> &mut Preparation {
        self.prepares(None, Box::new(move |job| run(job).map(Prepared::from)))
    }

    fn prepares(&mut self, grid: Option<GridDeclaration>, run: Box<Run>) -> &mut Preparation {
        self.preparation.insert(Preparation {
            grid,
            is_paged: false,
            cell_work: 0,
            has_table: true,
            is_shared: true,
            run,
            dry_run: None,
            bake: None,
            has_polylines: false,
            meets_locks: false,
            stand_in: None,
        })
    }
}

impl Preparation {
    /// Keeps the result out of cache folders: it comes straight from a file or from what was drawn.
    pub fn unshared(&mut self) -> &mut Self {
        self.is_shared = false;
        self
    }

    pub fn dry_run_by(
        &mut self,
        dry_run: impl Fn(&dyn HasInputs, Option<&ImportedFile>) -> Result<u64, Cause>
        + Send
        + Sync
        + 'static,
    ) -> &mut Self {
        self.dry_run = Some(Box::new(dry_run));
        self
    }

    pub fn costing_for_each_cell(&mut self, octaves: u32) -> &mut Self {
        self.cell_work = octaves;
        self
    }

    pub fn with_polylines(&mut self) -> &mut Self {
        self.has_polylines = true;
        self
    }

    pub fn meeting_locks(&mut self) -> &mut Self {
        self.meets_locks = true;
        self
    }

    pub fn drafted_as(&mut self, stand_in: fn() -> Table) {
        self.stand_in = Some(stand_in);
    }

    pub fn baked_by(
        &mut self,
        bake: impl Fn(&dyn HasInputs) -> Result<Vec<Row>, Cause> + Send + Sync + 'static,
    ) {
        self.bake = Some(Box::new(bake));
    }
}

/// What a node asks to have read. Its paths are as they are written.
#[derive(Clone, Debug)]
pub enum Wanted {
    Dem(Vec<String>, ReadOptions),
    Picture(String),
    Map(String),
    /// With the length of a row, if the node gives one.
    Bare(String, Option<usize>),
}

type Want = dyn Fn(&dyn HasInputs) -> Wanted + Send + Sync;

/// How a node takes in a file.
pub struct Import {
    pub path: Key<Text>,
    pub wanted: Box<Want>,
    pub settle: Box<dyn Fn(&mut Imported) + Send + Sync>,
}

/// A node with its file, and what its declaration makes of the two.
pub struct Imported<'a> {
    pub file: &'a ImportedFile,
    pub node: &'a dyn HasInputs,
    pub world: World,
    pub georeference: Option<&'a Georeference>,
    /// Whether the graph gives an input a value or a wire.
    pub is_set: &'a dyn Fn(InputId) -> bool,
    /// Numbers that the file decides, in place of the node's own.
    pub overrides: Vec<(Key<Number>, f64)>,
    /// Each goes after the file's name.
    pub warnings: Vec<String>,
}

impl Imported<'_> {
    /// A warning, if land of this extent does not fill the world at its true scale.
    pub fn stretch(&self, metres: DVec2) -> Option<String> {
        let [width, length] = self.world.size;
        let factors = DVec2::from(self.world.size) / metres;
        (!factors.abs_diff_eq(DVec2::ONE, 0.01)).then(|| {
            format!(
                "covers {:.0} × {:.0} m, but is stretched over a world of {width:.0} × \
                 {length:.0} m, so its slopes are wrong; give the world its size, as Fit World \
                 does",
                metres.x, metres.y
            )
        })
    }
}
