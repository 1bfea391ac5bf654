//! Runs a kernel's samples in blocks, each until it misses no page.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use orogen_base::error::{Diagnostic, Error, Result};
use orogen_base::progress::Progress;
use orogen_base::tiles::Tiling;
use orogen_base::values::World;
use orogen_graph::compile::Kernel;
use orogen_nodes::Paged;

use super::blocks::Block;
use super::{ATLAS_BYTES, Miss, PageSet, Scattered};
use crate::evaluate::{Lattice, Task};

/// Pages that a block may need. More would keep too many tiles in memory while they are made.
const BLOCK_PAGES: usize = 25;
/// A block of fewer samples is quicker to run again than to scout.
const SCOUTED_SAMPLES: usize = 4096;

/// The most cells across the samples of a draft.
const DRAFT_CELLS: f64 = 128.0;

/// Which level of a node's pages a lattice of samples reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LevelChoice {
    Finest,
    /// The one whose cells are nearest in size to the spacing of the samples.
    BySpacing,
    /// The usual one if its pages are at hand, and otherwise one that is quick to make.
    Draft,
}

impl LevelChoice {
    pub fn usual(world: &World) -> Self {
        if world.has_coarse_levels() { Self::BySpacing } else { Self::Finest }
    }

    /// Metres: the finest cell that it wants, for samples that are `spacing` metres apart.
    pub fn cell_for(self, spacing: f64) -> f64 {
        if self == Self::Finest { 0.0 } else { spacing }
    }
}

/// Runs some samples with a set of pages, and returns any that they missed.
type Run<'a, B> = &'a mut dyn FnMut(&B, &PageSet) -> Result<Vec<Miss>>;

pub struct Pager {
    /// In the kernel's order.
    nodes: Vec<PagedNode>,
    choice: LevelChoice,
    usual_choice: LevelChoice,
}

struct PagedNode {
    paged: Arc<dyn Paged>,
    is_read_in_place: bool,
    site: Diagnostic,
    stage: String,
}

impl Pager {
    /// None for a kernel that reads no pages.
    pub fn new(task: &Task, kernel: &Kernel) -> Option<Self> {
        let node = |id| {
            Some(PagedNode {
                paged: task.prepared[id].paged.clone()?,
                is_read_in_place: task.schedule.main.contains(id),
                site: task.plan[*id].diagnostic(),
                stage: task.plan[*id].stage(),
            })
        };
        let nodes: Vec<_> = kernel.paged.iter().filter_map(node).collect();
        (!nodes.is_empty()).then_some(Self {
            nodes,
            choice: task.level_choice,
            usual_choice: LevelChoice::usual(&task.plan.world),
        })
    }

    /// Calls `run` with parts of `lattice`, until each sample has run without a miss. `scout` runs
    /// any positions.
    pub fn cover_lattice(
        &self,
        lattice: Lattice,
        progress: &Progress,
        scout: Run<Scattered>,
        run: Run<Lattice>,
    ) -> Result<()> {
        self.cover(lattice, self.cell_for(&lattice, self.choice), progress, scout, run)
    }

    /// Metres.
    fn cell_for(&self, lattice: &Lattice, choice: LevelChoice) -> f64 {
        match choice {
            LevelChoice::Finest | LevelChoice::BySpacing => choice.cell_for(lattice.spacing()),
            LevelChoice::Draft => {
                let usual = self.cell_for(lattice, self.usual_choice);
                let is_at_hand = |node: &PagedNode| {
                    let tiling = node.paged.tiling(usual);
                    let tiles = lattice.tiles(&tiling, usize::MAX);
                    tiles.into_iter().flatten().all(|tile| node.paged.has_page(&tiling, tile))
                };
                let quick = lattice.spacing() * lattice.size[0] as f64 / DRAFT_CELLS;
                if self.nodes.iter().all(is_at_hand) { usual } else { quick.max(usual) }
            }
        }
    }

    /// As [`Self::cover_lattice`], on the level whose cells are nearest to `cell` metres.
    pub fn cover_positions(
        &self,
        positions: &[[f32; 2]],
        cell: f64,
        progress: &Progress,
        scout: Run<Scattered>,
        run: Run<Scattered>,
    ) -> Result<()> {
        if positions.is_empty() {
            return Ok(());
        }
        self.cover(Scattered::all(positions), cell, progress, scout, run)
    }

    fn cover<B: Block>(
        &self,
        whole: B,
        cell: f64,
        progress: &Progress,
        scout: Run<Scattered>,
        run: Run<B>,
    ) -> Result<()> {
        let tilings: Vec<_> = self.nodes.iter().map(|node| node.paged.tiling(cell)).collect();
        let mut blocks = vec![whole];
        while let Some(block) = blocks.pop() {
            if !self.finish(&block, &tilings, progress, scout, run)? {
                let [first, second] = block.halves().ok_or_else(|| self.too_many_pages())?;
                blocks.extend([second, first]);
            }
        }
        Ok(())
    }

    /// False if the block needs too many pages.
    fn finish<B: Block>(
        &self,
        block: &B,
        tilings: &[Tiling],
        progress: &Progress,
        scout: Run<Scattered>,
        run: Run<B>,
    ) -> Result<bool> {
        let most = if block.samples() > 1 { BLOCK_PAGES } else { usize::MAX };
        let mut likely = Vec::new();
        for (number, _) in self.nodes.iter().enumerate().filter(|(_, node)| node.is_read_in_place) {
            let Some(tiles) = block.tiles(&tilings[number], most) else { return Ok(false) };
            likely.extend(tiles.into_iter().map(|tile| Miss::new(number, tile)));
        }
        let mut set = PageSet { tilings: tilings.to_vec(), pages: BTreeMap::new() };
        if !self.add(&mut set, likely, most, progress)? {
            return Ok(false);
        }
        let is_moved = self.nodes.iter().any(|node| !node.is_read_in_place);
        if is_moved && block.samples() > SCOUTED_SAMPLES {
            let scouts = Scattered::all(&block.scouts());
            if !self.run_until_complete(&scouts, &mut set, most, progress, scout)? {
                return Ok(false);
            }
        }
        self.run_until_complete(block, &mut set, most, progress, run)
    }

    fn run_until_complete<B>(
        &self,
        block: &B,
        set: &mut PageSet,
        most: usize,
        progress: &Progress,
        run: Run<B>,
    ) -> Result<bool> {
        loop {
            progress.check()?;
            let misses = run(block, set)?;
            if misses.is_empty() {
                return Ok(true);
            }
            let is_possible = |miss: &Miss| {
                let tiling = set.tilings.get(miss.node);
                tiling.is_some_and(|tiling| miss.tile().cmplt(tiling.count).all())
                    && !set.pages.contains_key(miss)
            };
            if !misses.iter().all(is_possible) {
                return Err(Error::internal("a kernel asked for a page that it cannot lack"));
            }
            if !self.add(set, misses, most, progress)? {
                return Ok(false);
            }
        }
    }

    /// False if the set would have more than `most` pages, or would not fit the atlas.
    fn add(
        &self,
        set: &mut PageSet,
        wanted: Vec<Miss>,
        most: usize,
        progress: &Progress,
    ) -> Result<bool> {
        let wanted = Vec::from_iter(BTreeSet::from_iter(wanted));
        if set.pages.len() + wanted.len() > most {
            return Ok(false);
        }
        for own in wanted.chunk_by(|a, b| a.node == b.node) {
            let node = own[0].node;
            let tiles: Vec<_> = own.iter().map(|miss| miss.tile()).collect();
            let PagedNode { paged, stage, .. } = &self.nodes[node];
            let pages = paged.pages(&set.tilings[node], &tiles, &progress.for_tiles(stage))?;
            set.pages.extend(own.iter().copied().zip(pages));
        }
        Ok(set.bytes() <= ATLAS_BYTES)
    }

    fn too_many_pages(&self) -> Error {
        let site = &self.nodes[self.nodes.len() - 1].site;
        let cause = format!(
            "{}one sample reads more than {} MiB of eroded land, from nodes such as this one or \
             from places far apart; a Blur in between stores it instead",
            site.message,
            ATLAS_BYTES >> 20
        );
        site.clone().with_message(cause).into()
    }
}
