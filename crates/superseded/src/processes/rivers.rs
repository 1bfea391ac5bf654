//! River beds.

use glam::Vec2;
use orogen_base::error::Result;
use orogen_base::grid::{Grid, smoothstep};
use orogen_base::progress::Progress;
use orogen_hydrology::{Drainage, slope_banks};

/// The least fall of a river's surface, in metres per metre.
const LEAST_SLOPE: f32 = 5e-4;
/// In cells. A narrower bed would break up into beads on the grid.
const LEAST_HALF_WIDTH: f32 = 1.1;
const MOST_HALF_WIDTH: f32 = 24.0;
/// Cells from the water's edge over which the bank blends into the ground.
const SHORE: f32 = 2.5;
const STRAIGHTENING_ROUNDS: usize = 6;

pub struct Settings {
    /// Square metres that must drain through a cell for a river to begin.
    pub source_area: Grid,
    /// Of a river that drains a quarter of the map.
    pub width: Grid,
    pub depth: Grid,
    /// Slope of the banks, in metres per metre.
    pub bank: Grid,
    pub sea_level: Grid,
}

pub struct Carved {
    pub ground: Grid,
    /// Depth of the water; negative on the banks.
    pub water: Grid,
    /// Cells from the water's edge: positive in the river.
    pub wetness: Grid,
}

/// One cell of a river.
#[derive(Clone, Copy, Default)]
struct Reach {
    /// In cells.
    position: Vec2,
    half_width: f32,
    surface: f32,
    depth: f32,
}

pub fn carve(
    ground: &Grid,
    drainage: &Drainage,
    settings: &Settings,
    progress: &Progress,
) -> Result<Carved> {
    let lattice = &drainage.lattice;
    let cell = drainage.lattice.cell[0];
    let (links, reaches) = trace(ground, drainage, settings);
    // For each cell: how far inside the nearest river it is, and that river's surface and the bed
    // below it.
    let mut nearest = vec![(-SHORE, 0.0, 0.0); ground.values.len()];
    for (from, to) in links.iter().map(|(from, to)| (reaches[*from], reaches[*to])) {
        progress.check()?;
        let margin = from.half_width.max(to.half_width) + SHORE;
        let last = Vec2::new(ground.width as f32, ground.height as f32) - 1.0;
        let [low, high] = [
            from.position.min(to.position) - margin,
            from.position.max(to.position) + margin + 1.0,
        ]
        .map(|corner| corner.clamp(Vec2::ZERO, last).as_usizevec2());
        for (x, y) in (low.y..=high.y).flat_map(|y| (low.x..=high.x).map(move |x| (x, y))) {
            let offset = Vec2::new(x as f32, y as f32) - from.position;
            let axis = to.position - from.position;
            let along = (offset.dot(axis) / axis.length_squared().max(1e-9)).clamp(0.0, 1.0);
            let blend = |a: f32, b: f32| a + along * (b - a);
            let half_width = blend(from.half_width, to.half_width);
            let aside = (offset - along * axis).length();
            let index = y * ground.width + x;
            let surface = blend(from.surface, to.surface);
            if half_width - aside > nearest[index].0 {
                let profile = blend(from.depth, to.depth) * (1.0 - (aside / half_width).powi(2));
                nearest[index] = (
                    half_width - aside,
                    surface,
                    surface
                        - profile.max((half_width - aside).min(0.0) * cell * settings.bank[index]),
                );
            }
        }
    }
    let mut carved = ground.each(|index| {
        let (wetness, _, bed) = nearest[index];
        // A bank that is too low is built up, but never out into the sea.
        let bed =
            if ground[index] < settings.sea_level[index] { bed.min(ground[index]) } else { bed };
        ground[index] + smoothstep(-SHORE, -0.3, wetness) * (bed - ground[index])
    });
    slope_banks(&mut carved, ground, lattice, settings.bank.mean());
    let water = carved.each(|index| match nearest[index] {
        (wetness, surface, _) if wetness > 0.0 => surface - carved[index],
        (wetness, surface, bed) => (surface - bed).clamp(0.2 * wetness * cell, 0.0),
    });
    Ok(Carved { ground: carved, water, wetness: ground.each(|index| nearest[index].0) })
}

/// The rivers as links between reaches, upstream first.
fn trace(
    ground: &Grid,
    drainage: &Drainage,
    settings: &Settings,
) -> (Vec<(usize, usize)>, Vec<Reach>) {
    let [cell, cell_length] = drainage.lattice.cell;
    let area = drainage.accumulate(Grid::filled(ground.size(), cell * cell_length));
    let quarter = 0.25 * cell * cell_length * ground.values.len() as f32;
    let mut reach_of = vec![usize::MAX; ground.values.len()];
    let mut reaches = Vec::new();
    let mut links = Vec::new();
    for (from, to) in drainage.links() {
        if reach_of[from] == usize::MAX && area[from] < settings.source_area[from] {
            continue;
        }
        let [upper, lower] = [from, to].map(|index| {
            if reach_of[index] == usize::MAX {
                reach_of[index] = reaches.len();
                // Hydraulic geometry: width grows with the root of the discharge, and depth more
                // slowly.
                let size = (area[index] / quarter).sqrt();
                let half_width = (0.5 * settings.width[index] * size / cell)
                    .clamp(LEAST_HALF_WIDTH, MOST_HALF_WIDTH);
                let position =
                    Vec2::new((index % ground.width) as f32, (index / ground.width) as f32);
                let depth = settings.depth[index] * size.sqrt();
                reaches.push(Reach {
                    position,
                    half_width,
                    surface: (ground[index] - 0.3 * depth).max(settings.sea_level[index]),
                    depth,
                });
            }
            reach_of[index]
        });
        let fallen = reaches[upper].surface - LEAST_SLOPE * drainage.lattice.distance(from, to);
        reaches[lower].surface = reaches[lower].surface.min(fallen.max(settings.sea_level[to]));
        reaches[lower].depth = reaches[lower].depth.max(reaches[upper].depth);
        links.push((upper, lower));
    }
    smooth_course(&links, &mut reaches);
    (links, reaches)
}

/// Eases each reach toward the line between its neighbours, which takes out the grid's steps.
fn smooth_course(links: &[(usize, usize)], reaches: &mut [Reach]) {
    let mut main_branch = vec![None::<usize>; reaches.len()];
    for (upper, lower) in links {
        main_branch[*lower] = main_branch[*lower]
            .filter(|known| reaches[*known].depth >= reaches[*upper].depth)
            .or(Some(*upper));
    }
    for _ in 0..STRAIGHTENING_ROUNDS {
        let before = reaches.to_vec();
        for (reach, above, below) in
            links.iter().filter_map(|(reach, below)| Some((*reach, main_branch[*reach]?, *below)))
        {
            reaches[reach].position = before[reach]
                .position
                .midpoint(before[above].position.midpoint(before[below].position));
        }
    }
}
