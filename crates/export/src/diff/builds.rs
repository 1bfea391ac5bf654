//! Which tiles of each build the changes lie on.

use orogen_base::error::Result;
use orogen_base::grid::Grid;
use orogen_graph::document::Graph;
use orogen_graph::plan::Arg;
use serde::Serialize;

use super::Comparer;
use super::fields::Sampling;
use crate::build::Build;
use crate::tiles::Tile;
use crate::{BuildSettings, Export};

#[derive(Serialize)]
pub struct TouchedBuild {
    pub name: String,
    pub tiles: usize,
    /// Columns and rows, from the north-west.
    pub touched: Vec<[u32; 2]>,
}

impl Comparer<'_> {
    /// `changes` are fields of the new plan, each with the samples where it differs.
    pub(super) fn touched_builds(
        &self,
        graph: &Graph,
        changes: &[(Arg, Grid)],
        sampling: Sampling,
    ) -> Result<Vec<TouchedBuild>> {
        let [old, plan] = self.plans;
        let world = &plan.world;
        let touched = |name: &str| {
            let export = Export { occlusion: None, ..graph.build_named(name).describe(graph) };
            let build = Build::new(plan, &export)?;
            let written = Vec::from_iter(
                build.products.iter().flat_map(|own| own.fields.iter().chain(&own.color)),
            );
            // What is no output was not compared, so it is taken to change with any that is.
            let is_known = |field: &&Arg| changes.iter().any(|(own, _)| own == *field);
            let counts = |own: &Arg| written.contains(&own) || !written.iter().all(is_known);
            let is_touched = |tile: &&Tile| {
                let [first, last] = tile
                    .window
                    .bounds(world.size)
                    .map(|own| sampling.nearest(own + world.corner()));
                let differs = |grid: &Grid| {
                    (first.y..=last.y)
                        .any(|y| (first.x..=last.x).any(|x| grid.at(x as usize, y as usize) > 0.0))
                };
                // A variation is other land than was compared, so a change may show anywhere in it.
                let is_varied = !export.variation.is_empty();
                old.world.digest() != world.digest()
                    || (is_varied && changes.iter().any(|(_, grid)| grid.range()[1] > 0.0))
                    || changes.iter().any(|(own, grid)| counts(own) && differs(grid))
            };
            let touched =
                build.tiles.iter().filter(is_touched).map(|tile| tile.position.unwrap_or_default());
            Ok(TouchedBuild {
                name: name.into(),
                tiles: build.tiles.len(),
                touched: touched.collect(),
            })
        };
        graph.builds().map(|(name, _)| touched(name)).collect()
    }
}
