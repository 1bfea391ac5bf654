//! Standing water.

use orogen_base::grid::Grid;

use super::Drainage;

/// The level of a cell with no lake.
const DRY: f32 = -1e12;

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
