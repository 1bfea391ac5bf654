//! The pages that Imitate's shader reads.

use std::sync::Arc;

use glam::{DVec2, IVec2, UVec2};
use orogen_base::error::Result;
use orogen_base::progress::Progress;
use orogen_base::tiles::{KeptPages, Tile, Tiling};
use orogen_base::values::Row;
use orogen_levels::imitation::{Example, Form, Imitation, Manner};
use orogen_levels::{Level, Plane, Window};
use orogen_nodes::holds::Number;
use orogen_nodes::{Job, JobKey, LastingInput, Paged};

use crate::lasting::{map_of, plane};

const PAGE_CELLS: i32 = 256;
/// Cells around a page that its shader reads, and one more where the map's edge is a cell's.
const APRON_CELLS: i32 = 3;
/// Along one side of the map. A shader has ten bits to ask for one with.
const MOST_PAGES: f64 = 1024.0;

/// The finest level that the world has room for.
pub fn finest_in(job: &Job) -> Result<Level> {
    let cell = map_of(job)?[1].max_element() / (MOST_PAGES * f64::from(PAGE_CELLS));
    Ok(Level::of_exponent((cell.ceil() as u32).next_power_of_two().ilog2() as u8))
}

struct Inputs([Box<dyn LastingInput>; 2]);

impl Form for Inputs {
    fn read(&self, window: Window, progress: &Progress) -> Result<[Plane; 2]> {
        Ok([plane(&*self.0[0], window, progress)?, plane(&*self.0[1], window, progress)?])
    }
}

pub struct ImitatedPages {
    imitation: Imitation<Inputs>,
    mask: Box<dyn LastingInput>,
    world: DVec2,
    pages: KeptPages<Window>,
}

impl ImitatedPages {
    pub fn new(
        job: &Job,
        [input, sea_level, mask]: [JobKey<Number>; 3],
        example: Arc<Example>,
        manner: Manner,
    ) -> Result<Self> {
        let (inputs, world) =
            (Inputs([job.lasting(input)?, job.lasting(sea_level)?]), job.world.size.into());
        Ok(Self {
            imitation: Imitation::new(inputs, example, manner, world, job.tile_store()),
            mask: job.lasting(mask)?,
            world,
            pages: KeptPages::new(job.tile_store()),
        })
    }

    fn cells_of(&self, tiling: &Tiling, tile: UVec2) -> Window {
        let (level, start) = (Level::nearest(tiling.cell.into()), tiling.side * tile.as_ivec2());
        let map = Window::covering(level, DVec2::ZERO, self.world);
        Window { level, start, end: start + tiling.side }.intersection(map)
    }

    /// Whether the input shows there as it is.
    fn is_blank(&self, cells: Window, progress: &Progress) -> Result<bool> {
        Ok(cells.level > self.imitation.example.coarsest()
            || plane(&*self.mask, cells.grown(1), progress)?.values.iter().all(|own| *own <= 0.0))
    }
}

/// The page's corner and whether it counts, and then its cells as `shared/page_lattice.wgsl` reads
/// them.
fn page(own: Window, counts: bool, cells: Vec<Row>) -> Vec<Row> {
    let cell = own.level.cell();
    let (corner, first_centre) = (own.start.as_vec2() * cell, (0.5 - APRON_CELLS as f32) * cell);
    let width = own.grown(APRON_CELLS).width() as f32;
    let head = [[corner.x, corner.y, counts.into(), 0.0], [first_centre, first_centre, width, 2.0]];
    [&head[..], &cells].concat()
}

impl Paged for ImitatedPages {
    fn tiling(&self, cell: f64) -> Tiling {
        let example = &self.imitation.example;
        let level = Level::nearest(cell).clamp(example.finest(), example.coarsest().coarser());
        let map = Window::covering(level, DVec2::ZERO, self.world).end;
        let side = if level > example.coarsest() { map } else { IVec2::splat(PAGE_CELLS) };
        let count = ((map + side - 1) / side).as_uvec2();
        Tiling { cell: level.cell(), first: IVec2::ZERO, side, count, margin: 0.0 }
    }

    fn pages(
        &self,
        tiling: &Tiling,
        tiles: &[UVec2],
        progress: &Progress,
    ) -> Result<Vec<Arc<Tile>>> {
        let places = Vec::from_iter(tiles.iter().map(|own| self.cells_of(tiling, *own)));
        let mut pages = Vec::from_iter(places.iter().map(|own| self.pages.get(own)));
        for (place, slot) in places.iter().zip(&mut pages).filter(|(_, own)| own.is_none()) {
            if self.is_blank(*place, progress)? {
                let corner = Window { end: place.start, ..*place };
                let cells = vec![[0.0; 4]; corner.grown(APRON_CELLS).cells()];
                *slot = Some(self.pages.keep(*place, page(corner, false, cells)));
            }
        }
        let wanted = Vec::from_iter((0..places.len()).filter(|own| pages[*own].is_none()));
        let windows = Vec::from_iter(wanted.iter().map(|own| places[*own].grown(APRON_CELLS)));
        for (index, cells) in wanted.into_iter().zip(self.imitation.rows(&windows, progress)?) {
            pages[index] = Some(self.pages.keep(places[index], page(places[index], true, cells)));
        }
        Ok(pages.into_iter().flatten().collect())
    }

    fn has_page(&self, tiling: &Tiling, tile: UVec2) -> bool {
        self.pages.get(&self.cells_of(tiling, tile)).is_some()
    }

    fn bytes(&self) -> usize {
        self.imitation.example.bytes()
    }
}
