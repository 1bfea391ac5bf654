//! Cutting a map into tiles, and the height range that they share.

use std::path::{Path, PathBuf};

use orogen_base::digest::Digest;
use orogen_base::error::Result;
use orogen_base::grid::Window;
use orogen_base::progress::Progress;
use orogen_base::{grid, limits};
use orogen_graph::plan::{Arg, Plan};
use orogen_nodes::Table;
use orogen_runtime::evaluate::Evaluator;

use super::product::with_suffix;
use super::{Edges, Tiling};
use crate::ExportError;

const PROBE_SIDE: u32 = 2049;
/// Room above and below the probe's range for what lies between its samples.
const MARGIN: f64 = 0.02;

#[derive(Clone, Copy)]
pub struct Tile {
    /// Column and row, from the north-west. `None` if the map is one file.
    pub position: Option<[u32; 2]>,
    pub window: Window,
    /// The numbers in its files' names, and how many digits each takes.
    label: ([u32; 2], usize),
}

impl Tile {
    pub fn whole(window: Window) -> Self {
        Self { position: None, window, label: Default::default() }
    }

    pub fn path(&self, path: &Path) -> PathBuf {
        let ([x, y], digits) = self.label;
        self.position.map_or_else(
            || path.to_owned(),
            |_| with_suffix(path, &format!("_x{x:0digits$}_y{y:0digits$}")),
        )
    }
}

impl Tiling {
    pub fn shares_edges(&self) -> bool {
        self.edges != Edges::Separate
    }

    /// The side of the map whose tiles each have this side.
    pub fn map_side(&self, tile_side: u32) -> u32 {
        let shared = u32::from(self.shares_edges());
        (tile_side - shared).saturating_mul(self.per_side).saturating_add(shared)
    }

    /// Row by row. Where the size does not divide, tiles differ by a sample.
    /// `for_unity` names them so that, sorted as text, they run northward column by column.
    pub(super) fn cut(&self, whole: Window, for_unity: bool) -> Result<Vec<Tile>> {
        let count = self.per_side;
        let shared = u32::from(self.shares_edges());
        let (shard, shards) = self.shard;
        let most = whole
            .size
            .map(|side| (side - shared) / (2 - shared))
            .into_iter()
            .fold(limits::TILES_PER_SIDE, u32::min);
        if !(1..=most).contains(&count) {
            return Err(ExportError::TileCount { most, count }.into());
        }
        if !(1..=shards).contains(&shard) {
            return Err(ExportError::Shard { shard, shards }.into());
        }
        let edge = |axis: usize, index: u32| {
            (u64::from(whole.size[axis] - shared) * u64::from(index) / u64::from(count)) as u32
        };
        let tile = |position: [u32; 2]| {
            let first = [0, 1].map(|axis| whole.first[axis] + edge(axis, position[axis]) as i32);
            let size = [0, 1]
                .map(|axis| edge(axis, position[axis] + 1) - edge(axis, position[axis]) + shared);
            let label = if for_unity {
                ([position[0], count - 1 - position[1]], (count - 1).to_string().len())
            } else {
                (position, 0)
            };
            Tile { position: Some(position), window: Window { first, size, ..whole }, label }
        };
        Ok((0..count).flat_map(|y| (0..count).map(move |x| [x, y])).map(tile).collect())
    }

    pub fn is_mine(&self, tile: usize) -> bool {
        tile as u32 % self.shard.1 + 1 == self.shard.0
    }
}

/// The range of a fixed-size probe of the whole map, so that no tile waits for the others.
pub fn probed_range(
    evaluator: &Evaluator,
    plan: &Plan,
    field: &Arg,
    progress: &Progress,
) -> Result<[f32; 2]> {
    // Every level of the whole map is the very work that shards are there to share out.
    let evaluator = evaluator.choosing_levels(None);
    let key = Digest::of(b"range probe").and(plan.digest(field));
    let probe = evaluator.shared(
        key,
        || progress.check(),
        || {
            progress.report("Finding the height range", 0.0)?;
            let window = Window::whole(plan.world.grid_size(PROBE_SIDE));
            let [low, high] = grid::range(
                &evaluator.program(plan, std::slice::from_ref(field), progress)?.read(window)?,
            );
            Ok(Table::of(vec![[low, high, 0.0, 0.0]]).into())
        },
    )?;
    let [low, high, ..] = probe.table.rows[0];
    Ok([low, high])
}

/// Adds the margin, and rounds outward so that adapters which differ in the last bits nearly always
/// agree.
pub fn with_margin(range: [f32; 2]) -> [f64; 2] {
    let [low, high] = range.map(f64::from);
    let margin = MARGIN * (high - low).max(1e-3 * high.abs()).max(1e-3);
    let unit = margin.log2().floor().exp2();
    [((low - margin) / unit).floor() * unit, ((high + margin) / unit).ceil() * unit]
}
