//! What a node computes once before it can be sampled: its own grid, or a table.
//!
//! A grid's resolution is the node's input, never the preview's or the export's. So a terrain
//! stays one function of position, and tiles cannot have seams.

mod filters;
mod import;
mod job;
mod shared;
mod strokes;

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
        None => Ok(Prepared::default()),
    }
}
