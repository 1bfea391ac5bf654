//! An imported grid cut into pages, so that no adapter's limit on a texture's side bounds it.
//! `shared/pages.wgsl` reads them.

use orogen_base::error::Result;
use orogen_base::grid::Grid;
use orogen_base::values::Names;
use orogen_nodes::{Channels, Job, Table};

/// Cells along a page's side, at most.
const PAGE_CELLS: usize = 4096;
/// The whole numbers that a float holds exactly.
const BITS: usize = 24;

/// The pages, row by row, each with one more sample on every side. Then, if there are gaps,
/// channels with a bit for each page.
pub struct Pages(Vec<Grid>);

impl Channels for Pages {
    fn names() -> Vec<Names> {
        Vec::new()
    }

    fn into_grids(self) -> Vec<Grid> {
        self.0
    }
}

/// The table has a row of the last column and row and a page's cells, and a row of the pages across
/// and down, whether there are gaps, and 0. A third has the lowest and the highest value.
pub fn of_dem(job: &Job, fill_gaps: fn(&Grid) -> Grid) -> Result<(Pages, Table)> {
    job.report(0.0)?;
    let dem = job.file()?.dem().ok_or_else(|| job.error("there is no file to import"))?;
    let read = dem.heights().map_err(|cause| job.error(cause))?;
    job.report(0.5)?;
    let last = read.size().map(|side| side - 1);
    let counts = last.map(|cells| cells.div_ceil(PAGE_CELLS));
    let cells = [0, 1].map(|axis| last[axis].div_ceil(counts[axis]));
    let pages = counts[0] * counts[1];
    let size = cells.map(|cells| cells + 3);
    let source = |page: usize, x: usize, y: usize| {
        [
            (page % counts[0] * cells[0] + x) as isize - 1,
            (page / counts[0] * cells[1] + y) as isize - 1,
        ]
    };

    let is_gap = |[x, y]: [isize; 2]| {
        read.at(x.clamp(0, last[0] as isize) as usize, y.clamp(0, last[1] as isize) as usize)
            .is_nan()
    };
    let bits = |first: usize| {
        Grid::from_fn(size, |x, y| {
            (first..pages.min(first + BITS))
                .map(|page| u32::from(is_gap(source(page, x, y))) << (page - first))
                .sum::<u32>() as f32
        })
    };
    let has_gaps = dem.metadata.gaps > 0;
    let gaps: Vec<_> = (0..pages).step_by(BITS).filter(|_| has_gaps).map(bits).collect();
    let filled = if has_gaps { fill_gaps(&{ read }) } else { read };
    let page = |page| {
        Grid::from_fn(size, |x, y| {
            let [x, y] = source(page, x, y);
            filled.extrapolated(x, y)
        })
    };
    let [low, high] = dem.metadata.range;
    let whole =
        [[last[0], last[1], cells[0], cells[1]], [counts[0], counts[1], has_gaps.into(), 0]]
            .map(|row| row.map(|count| count as f32));
    Ok((
        Pages((0..pages).map(page).chain(gaps).collect()),
        Table::of(vec![whole[0], whole[1], [low, high, 0.0, 0.0]]),
    ))
}
