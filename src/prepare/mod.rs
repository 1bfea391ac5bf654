//! What a node computes once before it can be sampled: its own grid, or a table.
//!
//! A grid's resolution is the node's input, never the preview's or the export's. So a terrain
//! stays one function of position, and tiles cannot have seams.

mod erode;
mod filters;
mod import;
mod job;
mod path;
mod sculpt;
mod settle;
mod shared;
mod strokes;
mod water;

use std::sync::Arc;

pub use job::Job;
pub use shared::SharedFolder;

use crate::compile::Row;
use crate::error::Result;
use crate::grid::Grid;
use crate::nodes::Preparation;

#[derive(Debug, Default)]
pub struct Prepared {
    /// The layers of the node's grid, all of one size.
    pub layers: Vec<Grid>,
    /// The start of the node's table, where that is cached on its own.
    pub earlier: Option<Arc<Prepared>>,
    pub rows: Vec<Row>,
}

impl Prepared {
    fn grid(layers: Vec<Grid>) -> Self {
        Self { layers, ..Self::default() }
    }

    /// The layers that `reshaped` in `erosion.wgsl` reads, then `more`. `kept` is the share of the
    /// input's finer detail that survives.
    fn reshaping(before: Grid, after: &Grid, kept: Grid, more: impl IntoIterator<Item = Grid>) -> Self {
        Self::grid([after.zip(&before, |after, before| after - before), before, kept].into_iter().chain(more).collect())
    }

    pub fn table(rows: Vec<Row>) -> Self {
        Self { rows, ..Self::default() }
    }

    pub fn append_table(&self, table: &mut Vec<Row>) {
        self.earlier.iter().for_each(|earlier| earlier.append_table(table));
        table.extend_from_slice(&self.rows);
    }

    /// Memory held, with an allowance for being kept at all.
    pub fn bytes(&self) -> usize {
        const UPKEEP: usize = 64 << 10;
        UPKEEP
            + size_of_val(&self.rows[..])
            + self.layers.iter().map(|layer| size_of_val(&layer.values[..])).sum::<usize>()
    }
}

pub fn run(job: &Job) -> Result<Prepared> {
    match job.step().kind.preparation {
        Some(Preparation::Blur) => filters::blur(job),
        Some(Preparation::Range) => filters::range(job),
        Some(Preparation::Occlusion) => filters::occlusion(job),
        Some(Preparation::MaskStrokes) => strokes::mask(job),
        Some(Preparation::Import) => import::import(job),
        Some(Preparation::SculptStrokes) => sculpt::sculpt(job),
        Some(Preparation::Path) => path::path(job),
        Some(Preparation::Erode) => erode::erode(job),
        Some(Preparation::Thermal) => settle::thermal(job),
        Some(Preparation::Snow) => settle::snow(job),
        Some(Preparation::Flow) => water::flow(job),
        Some(Preparation::Rivers) => water::rivers(job),
        Some(Preparation::Lakes) => water::lakes(job),
        Some(Preparation::Drain) => water::drain(job),
        None => Ok(Prepared::default()),
    }
}
