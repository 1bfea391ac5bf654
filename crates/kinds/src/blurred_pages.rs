//! The blurred copy that Blur and Sharpen read, a page at a time.
//!
//! A radius is blurred on cells that are a few times smaller. Where a wired one grows beyond that,
//! the result comes from cells that are twice as wide.

use std::sync::Arc;

use glam::{DVec2, IVec2, UVec2};
use orogen_base::error::Result;
use orogen_base::grid::{Grid, Window, smoothstep};
use orogen_base::progress::Progress;
use orogen_base::tiles::{KeptPages, Tile, Tiling};
use orogen_base::values::Row;
use orogen_nodes::holds::Number;
use orogen_nodes::{Cells, Job, JobKey, LastingInput, Paged};

const TILE_CELLS: i32 = 256;
/// Cells around a tile that a shader reads.
const APRON_CELLS: i32 = 2;
/// Radii in cells at which the next coarser level begins to take over, and has done so.
const HANDOVER_CELLS: [f32; 2] = [6.0, 8.0];
/// Cells that the widest of those blurs reads.
const HALO_CELLS: i32 = 36;
/// Metres. Cells are no finer than this unless the world is small, so that a whole map stays quick.
const USUAL_FINEST: f64 = 8.0;
/// Cells across a small world at its finest, across any at its coarsest, and across any at most.
const CELLS_ACROSS: [f64; 3] = [512.0, 32.0, 128_000.0];

pub struct BlurredPages {
    input: Box<dyn LastingInput>,
    radius: Box<dyn LastingInput>,
    /// Metres, unless it is wired.
    fixed_radius: Option<f32>,
    world: DVec2,
    /// Metres: the sides of its finest and its coarsest cells.
    cells: [f32; 2],
    /// By the bits of their cell.
    pages: KeptPages<(u32, UVec2)>,
}

/// A rectangle of the cells of one level.
#[derive(Clone, Copy)]
struct Patch {
    cell: f32,
    start: IVec2,
    end: IVec2,
}

impl Patch {
    fn size(self) -> [usize; 2] {
        (self.end - self.start).as_usizevec2().into()
    }

    fn read(self, input: &dyn LastingInput, progress: &Progress) -> Result<Grid> {
        let size = self.size();
        let values = input.read(Cells { cell: self.cell, first: self.start, size }, progress)?;
        Ok(Grid { width: size[0], height: size[1], values })
    }

    /// From a grid on this patch: the value of a cell, or of the nearest that it has.
    fn at(self, grid: &Grid, cell: IVec2) -> f32 {
        let own = (cell.clamp(self.start, self.end - 1) - self.start).as_usizevec2();
        grid.at(own.x, own.y)
    }

    fn each(self, value: impl Fn(IVec2) -> f32 + Sync) -> Grid {
        Grid::from_fn(self.size(), |x, y| value(self.start + IVec2::new(x as i32, y as i32)))
    }

    /// From a grid on this patch: the Catmull-Rom value of a cell of the next finer level.
    fn enlarged(self, grid: &Grid, child: IVec2) -> f32 {
        const WEIGHTS: [f32; 4] = [-9.0 / 128.0, 111.0 / 128.0, 29.0 / 128.0, -3.0 / 128.0];
        let toward = 2 * (child & 1) - 1;
        let at = |x, y| self.at(grid, (child >> 1) + toward * IVec2::new(x, y));
        let row = |y| (-1..).zip(WEIGHTS).map(|(x, weight)| weight * at(x, y)).sum::<f32>();
        (-1..).zip(WEIGHTS).map(|(y, weight)| weight * row(y)).sum()
    }
}

fn power_of_two_below(number: f64) -> f32 {
    const EXPONENT: u64 = 0x7FF << 52;
    f64::from_bits(number.to_bits() & EXPONENT) as f32
}

impl BlurredPages {
    pub fn new(job: &Job, input: JobKey<Number>, radius: JobKey<Number>) -> Result<Self> {
        const RANGE_SAMPLES: u32 = 129;
        let side = job.world.longer_side();
        let [least, _] =
            job.sample(radius, Window::whole(job.world.grid_size(RANGE_SAMPLES)))?.range();
        let [in_a_small_world, coarsest, finest] = CELLS_ACROSS.map(|cells| side / cells);
        let for_the_radius = 2.0 * f64::from(least / HANDOVER_CELLS[1]);
        let finest = in_a_small_world.min(USUAL_FINEST).max(finest).max(for_the_radius);
        Ok(Self {
            input: job.lasting(input)?,
            radius: job.lasting(radius)?,
            fixed_radius: job.get(radius).map(|metres| metres as f32),
            world: job.world.size.into(),
            cells: [finest.min(coarsest), coarsest].map(power_of_two_below),
            pages: KeptPages::new(job.tile_store()),
        })
    }

    fn count(&self, cell: f32) -> IVec2 {
        (self.world / f64::from(cell)).ceil().as_ivec2()
    }

    /// As far as the map goes.
    fn grown(&self, Patch { cell, start, end }: Patch, cells: i32) -> Patch {
        Patch {
            cell,
            start: (start - cells).max(IVec2::ZERO),
            end: (end + cells).min(self.count(cell)),
        }
    }

    fn blurred(&self, patch: Patch, progress: &Progress) -> Result<Grid> {
        let is_coarsest = patch.cell >= self.cells[1];
        let read = self.grown(patch, if is_coarsest { TILE_CELLS } else { HALO_CELLS });
        let input = read.read(&*self.input, progress)?;
        if let Some(radius) = self.fixed_radius {
            let blurred = input.blurred([radius / patch.cell; 2]);
            return Ok(patch.each(|cell| read.at(&blurred, cell)));
        }
        let radii = read.read(&*self.radius, progress)?.map(|metres| metres / patch.cell);
        let [handing_over, widest] = if is_coarsest { [f32::MAX; 2] } else { HANDOVER_CELLS };
        let own = blurred_by_each(&input, &radii.map(|cells| cells.min(widest)));
        if radii.range()[1] <= handing_over {
            return Ok(patch.each(|cell| read.at(&own, cell)));
        }
        let parents =
            Patch { cell: 2.0 * patch.cell, start: patch.start >> 1, end: patch.end >> 1 };
        let parents = self.grown(parents, 3);
        let coarser = self.blurred(parents, progress)?;
        Ok(patch.each(|cell| {
            let own = read.at(&own, cell);
            let fraction = smoothstep(handing_over, widest, read.at(&radii, cell));
            own + fraction * (parents.enlarged(&coarser, cell) - own)
        }))
    }

    /// As `shared/page_lattice.wgsl` reads them.
    fn rows(&self, cell: f32, tile: UVec2, progress: &Progress) -> Result<Vec<Row>> {
        let start = TILE_CELLS * tile.as_ivec2();
        let own = self.grown(Patch { cell, start, end: start + TILE_CELLS }, 0);
        let patch = self.grown(own, APRON_CELLS);
        let blurred = self.blurred(patch, progress)?;
        // It falls to 0 with the radius, to keep what the cells cannot hold.
        let strength =
            patch.read(&*self.radius, progress)?.map(|metres| (2.0 * metres / cell).min(1.0));
        // One more at the far sides, where the map's edge may be that of the last cell.
        let [first, end] = [own.start - APRON_CELLS, own.end + APRON_CELLS + 1];
        let corner = start.as_vec2() * cell;
        let first_centre = (0.5 - APRON_CELLS as f32) * cell;
        let mut rows = vec![
            [corner.x, corner.y, 0.0, 0.0],
            [first_centre, first_centre, (end.x - first.x) as f32, 2.0],
        ];
        for y in first.y..end.y {
            let cells = (first.x..end.x).map(|x| IVec2::new(x, y));
            rows.extend(
                cells.map(|cell| [patch.at(&blurred, cell), patch.at(&strength, cell), 0.0, 0.0]),
            );
        }
        Ok(rows)
    }
}

/// Blends between fixed blurs that are each half as wide again as the last, so that two patches
/// agree. `radii` are in cells.
fn blurred_by_each(input: &Grid, radii: &Grid) -> Grid {
    let wider = |radius: f32| (1.5 * radius).max(0.5);
    let [narrowest, widest] = radii.range();
    let mut radius = 0.0;
    while wider(radius) <= narrowest {
        radius = wider(radius);
    }
    let mut below = input.blurred([radius; 2]);
    let mut result = below.clone();
    while radius < widest {
        let above = input.blurred([wider(radius); 2]);
        for (index, wanted) in radii.values.iter().enumerate().filter(|(_, own)| **own > radius) {
            let fraction = ((wanted - radius) / (wider(radius) - radius)).min(1.0);
            result.values[index] = below[index] + fraction * (above[index] - below[index]);
        }
        (radius, below) = (wider(radius), above);
    }
    result
}

impl Paged for BlurredPages {
    fn tiling(&self, cell: f64) -> Tiling {
        let nearest = power_of_two_below(cell * std::f64::consts::SQRT_2);
        let cell = nearest.clamp(self.cells[0], self.cells[1]);
        let count = ((self.count(cell) + TILE_CELLS - 1) / TILE_CELLS).as_uvec2();
        Tiling { cell, first: IVec2::ZERO, side: IVec2::splat(TILE_CELLS), count, margin: 0.0 }
    }

    fn pages(
        &self,
        tiling: &Tiling,
        tiles: &[UVec2],
        progress: &Progress,
    ) -> Result<Vec<Arc<Tile>>> {
        let page = |tile: &UVec2| {
            let place = (tiling.cell.to_bits(), *tile);
            self.pages.get_or_make(place, || self.rows(tiling.cell, *tile, progress))
        };
        tiles.iter().map(page).collect()
    }

    fn has_page(&self, tiling: &Tiling, tile: UVec2) -> bool {
        self.pages.get(&(tiling.cell.to_bits(), tile)).is_some()
    }

    fn bytes(&self) -> usize {
        0
    }
}
