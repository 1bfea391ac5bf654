//! All that a preparation can do: sample its inputs, probe them, and simulate. It never sees a back
//! end.

use std::fmt::Display;
use std::sync::Arc;

use orogen_base::digest::Digest;
use orogen_base::error::{Error, Result};
use orogen_base::grid::{Grid, Window};
use orogen_base::polyline::Polyline;
use orogen_base::progress::Progress;
use orogen_base::tiles::TileStore;
use orogen_base::values::{Row, World};
use orogen_formats::read::ImportedFile;
use orogen_mesh::Instance;

use super::holds::{Count, Lines, Number, Points};
use super::key::Readable;
use super::{
    GivenStreams, HasInputs, InputId, JobKey, LastingInput, LockedLand, Prepared, Shader, Table,
};

/// A field that is ready to be read at any positions, in metres.
pub trait Probe {
    fn read(&self, positions: &[[f32; 2]]) -> Result<Vec<f32>>;

    /// As [`Self::read`], from the level of any pages that suits positions so many metres apart.
    fn read_spaced(&self, positions: &[[f32; 2]], spacing: f32) -> Result<Vec<f32>>;

    /// Replaces rows of the table that [`Job::probe_self`] was given.
    fn write_rows(&self, first: usize, rows: &[Row]);
}

/// A local simulation: four numbers for each cell that change, and four that do not.
#[derive(Clone, Copy)]
pub struct SimulationSetup<'a> {
    /// Its entry points are the passes, written against `simulate/frame.wgsl`.
    pub shader: Shader,
    pub size: [usize; 2],
    /// Metres between cells.
    pub cell: [f32; 2],
    pub state: &'a dyn Fn(usize) -> [f32; 4],
    pub constants: &'a dyn Fn(usize) -> [f32; 4],
}

pub trait Simulation {
    /// Runs one entry point over every cell.
    fn pass(&mut self, entry: &str, progress: &Progress) -> Result<()>;

    fn state(&self) -> Result<Vec<[f32; 4]>>;
}

/// What the evaluator does for a preparation. [`Job`] is its typed face.
pub trait Host {
    /// A wired input over `window`, within the input's range.
    fn sample(&self, input: InputId, window: Window) -> Result<Vec<f32>>;

    fn lasting(&self, input: InputId) -> Result<Box<dyn LastingInput>>;

    fn streams(&self, input: InputId, ground: InputId) -> Result<Option<GivenStreams>>;

    fn polylines(&self, input: InputId) -> Result<Vec<Polyline>>;

    fn roads_on(&self, ground: InputId) -> Result<Vec<Polyline>>;

    fn locks(&self) -> Vec<Box<dyn LockedLand + '_>>;

    fn tile_store(&self) -> Arc<dyn TileStore>;

    fn probe(&self, input: InputId) -> Result<Box<dyn Probe + '_>>;

    fn probe_self(&self, table: Table) -> Result<Box<dyn Probe + '_>>;

    /// Every point of an input on the map, some at a time.
    fn points(&self, input: InputId, visit: &mut dyn FnMut(&[Instance])) -> Result<()>;

    fn simulate(&self, setup: &SimulationSetup) -> Result<Box<dyn Simulation>>;

    fn remember(
        &self,
        key: Digest,
        make: &mut dyn FnMut() -> Result<Table>,
    ) -> Result<Arc<Prepared>>;

    fn digest(&self, input: InputId) -> Digest;

    fn report(&self, done: f32) -> Result<()>;

    fn error(&self, cause: &dyn Display) -> Error;
}

pub struct Job<'a> {
    pub world: World,
    pub progress: &'a Progress,
    file: Option<&'a ImportedFile>,
    inputs: &'a dyn HasInputs,
    host: &'a dyn Host,
}

impl<'a> Job<'a> {
    pub fn new(
        host: &'a dyn Host,
        inputs: &'a dyn HasInputs,
        file: Option<&'a ImportedFile>,
        world: World,
        progress: &'a Progress,
    ) -> Self {
        Self { world, progress, file, inputs, host }
    }

    pub fn get<T: Readable>(&self, key: JobKey<T>) -> T::Read<'a> {
        key.of(self.inputs)
    }

    pub fn file(&self) -> Result<&'a ImportedFile> {
        self.file.ok_or_else(|| self.error("there is no file to import"))
    }

    /// Reports the fraction that is done, and fails if the work has been cancelled.
    pub fn report(&self, done: f32) -> Result<()> {
        self.host.report(done)
    }

    /// An error that names the node.
    pub fn error(&self, cause: impl Display) -> Error {
        self.host.error(&cause)
    }

    /// The node's own grid: the whole map, with `resolution` samples along its longer side.
    pub fn grid(&self, resolution: JobKey<Count>) -> Window {
        Window::whole(self.world.grid_size(self.get(resolution)))
    }

    /// Metres between the samples of `window`.
    pub fn cell(&self, window: Window) -> [f32; 2] {
        window.cell(self.world.size).map(|cell| cell as f32)
    }

    pub fn sample(&self, key: JobKey<Number>, window: Window) -> Result<Grid> {
        let [width, height] = window.size.map(|side| side as usize);
        match self.get(key) {
            Some(number) => Ok(Grid::filled([width, height], number as f32)),
            None => Ok(Grid { width, height, values: self.host.sample(key.id, window)? }),
        }
    }

    /// An input where one number must serve the whole map: a wire counts by its mean.
    pub fn mean(&self, key: JobKey<Number>) -> Result<f32> {
        const SIDE: u32 = 65;
        match self.get(key) {
            Some(number) => Ok(number as f32),
            None => Ok(self.sample(key, Window::whole([SIDE; 2]))?.mean()),
        }
    }

    /// An input for pages to be made from later.
    pub fn lasting(&self, key: JobKey<Number>) -> Result<Box<dyn LastingInput>> {
        match self.get(key) {
            Some(number) => Ok(Box::new(number as f32)),
            None => self.host.lasting(key.id),
        }
    }

    /// None if the input has no wire. `ground` is the input that they are to run over.
    pub fn streams(
        &self,
        key: JobKey<Lines>,
        ground: JobKey<Number>,
    ) -> Result<Option<GivenStreams>> {
        self.host.streams(key.id, ground.id)
    }

    pub fn polylines(&self, key: JobKey<Lines>) -> Result<Vec<Polyline>> {
        self.host.polylines(key.id)
    }

    /// The roads that the nodes which made a ground have built on it, the earliest first.
    pub fn roads_on(&self, ground: JobKey<Number>) -> Result<Vec<Polyline>> {
        self.host.roads_on(ground.id)
    }

    /// Those that differ from the live graph at this stage, from the earliest.
    pub fn locks(&self) -> Vec<Box<dyn LockedLand + 'a>> {
        self.host.locks()
    }

    /// Every preparation shares it, so a key must cover all that its tile is made from.
    pub fn tile_store(&self) -> Arc<dyn TileStore> {
        self.host.tile_store()
    }

    pub fn probe(&self, key: JobKey<Number>) -> Result<Box<dyn Probe + 'a>> {
        self.host.probe(key.id)
    }

    /// The node's own first output, with `table` standing in for the one being prepared.
    pub fn probe_self(&self, table: Table) -> Result<Box<dyn Probe + 'a>> {
        self.host.probe_self(table)
    }

    pub fn points(&self, key: JobKey<Points>, mut visit: impl FnMut(&[Instance])) -> Result<()> {
        self.host.points(key.id, &mut visit)
    }

    pub fn simulate(&self, setup: &SimulationSetup) -> Result<Box<dyn Simulation>> {
        self.host.simulate(setup)
    }

    /// Caches a part of the work that outlasts changes to the rest. `key` must cover all that
    /// `make` reads.
    pub fn remember(
        &self,
        key: Digest,
        mut make: impl FnMut() -> Result<Table>,
    ) -> Result<Arc<Prepared>> {
        self.host.remember(key, &mut make)
    }

    /// Changes whenever the input's values can.
    pub fn digest<T>(&self, key: JobKey<T>) -> Digest {
        self.host.digest(key.id)
    }
}
