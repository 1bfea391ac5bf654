//! Standing water.

use orogen_base::grid::Grid;

use super::Drainage;

/// The level of a cell with no lake.
pub const DRY: f32 = -1e12;

/// The level of the lake over each cell. A hollow shallower than `min_depth` stays dry, and the
/// others are filled to a share `fill` of their depth; both are read at the hollow's deepest point.
pub fn levels(ground: &Grid, drainage: &Drainage, fill: &Grid, min_depth: &Grid) -> Grid {
    let brim = drainage.flooded(ground, 0.0);
    let mut unseen: Vec<_> =
        ground.values.iter().zip(&brim.values).map(|(ground, brim)| brim > ground).collect();
    let mut levels = Grid::filled(ground.size(), DRY);
    for start in 0..unseen.len() {
        if !std::mem::take(&mut unseen[start]) {
            continue;
        }
        let mut hollow = vec![start];
        let mut visited = 0;
        while let Some(cell) = hollow.get(visited).copied() {
            // A flooded cell is never on the edge, so it has all its neighbours.
            hollow.extend(
                drainage.lattice.around(cell).map(|(next, _)| next).into_iter().filter(|next| {
                    brim[*next] == brim[start] && std::mem::take(&mut unseen[*next])
                }),
            );
            visited += 1;
        }
        let deepest = hollow
            .iter()
            .copied()
            .min_by(|a, b| ground[*a].total_cmp(&ground[*b]))
            .unwrap_or(start);
        let depth = brim[start] - ground[deepest];
        let level = brim[start] - (1.0 - fill[deepest]) * depth;
        if depth >= min_depth[deepest] {
            for cell in hollow.into_iter().filter(|cell| ground[*cell] < level) {
                levels.values[cell] = level;
            }
        }
    }
    levels
}

/// Cells that lie between two lakes at least, so that each has a shore of its own.
const APART_CELLS: usize = 3;

/// The cells of `grid` that are no further than `radius` from one along either axis.
fn square_around(grid: &Grid, index: usize, radius: usize) -> impl Iterator<Item = usize> + use<> {
    let Grid { width, height, .. } = *grid;
    let span =
        |middle: usize, end: usize| middle.saturating_sub(radius)..end.min(middle + radius + 1);
    let columns = span(index % width, width);
    span(index / width, height).flat_map(move |y| columns.clone().map(move |x| y * width + x))
}

/// Drains each of the lakes in `levels` that covers other water, and keeps the rest away from it.
pub fn give_way(levels: &mut Grid, has_other_water: impl Fn(usize) -> bool) {
    let taken: Vec<_> = (0..levels.values.len()).filter(|index| has_other_water(*index)).collect();
    for start in &taken {
        let level = levels[*start];
        let mut front = vec![*start];
        while let Some(index) = front.pop() {
            if level > DRY && levels[index] == level {
                levels.values[index] = DRY;
                front.extend(square_around(levels, index, 1));
            }
        }
    }
    for index in taken {
        square_around(levels, index, APART_CELLS).for_each(|near| levels.values[near] = DRY);
    }
}

/// Lakes as `shared/water.wgsl` reads them, to hold their water where the ground between two cells
/// does not.
pub struct Shores {
    /// That of the lake over a cell or next to it.
    pub level: Grid,
    /// 1 under a lake, and otherwise 0.
    pub is_flooded: Grid,
}

impl Shores {
    /// Where two of `levels` come close, the lower lake draws back.
    pub fn of(levels: Grid) -> Self {
        let parted = levels.each(|index| {
            let is_overlooked = levels[index] > DRY
                && square_around(&levels, index, APART_CELLS)
                    .any(|near| levels[near] > levels[index]);
            if is_overlooked { DRY } else { levels[index] }
        });
        let wet = |near: usize| Some(parted[near]).filter(|level| *level > DRY);
        Self {
            level: parted
                .each(|index| square_around(&parted, index, 1).find_map(wet).unwrap_or(DRY)),
            is_flooded: parted.map(|level| f32::from(level > DRY)),
        }
    }
}
