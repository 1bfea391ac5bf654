//! Low land that the sea cannot reach.

use crate::plane::Plane;
use crate::stencil::NEIGHBOURS;

/// 1 in and next to the cells that are below the sea and cut off from it, and otherwise 0.
///
/// The sea is what reaches the edge of the map, or else the largest body of water. A strait may
/// pass between two samples, so where there is doubt the water counts as joined.
pub fn cut_off(above_sea: &Plane) -> Plane {
    /// Cells of height that may hide a strait.
    const DOUBTFUL: f32 = 0.05;
    let window = above_sea.window;
    let doubtful = DOUBTFUL * window.level.cell();
    let mut unseen = above_sea.map(|height| f32::from(height <= doubtful)).dilated();
    let mut bodies = Vec::new();
    for start in (0..window.cells()).filter(|index| above_sea[*index] <= 0.0) {
        let mut body = Vec::from_iter((std::mem::take(&mut unseen[start]) > 0.0).then_some(start));
        let mut visited = 0;
        while let Some(index) = body.get(visited).copied() {
            let around = NEIGHBOURS.map(|step| window.cell_at(index) + step).into_iter();
            let inside = around.filter(|cell| window.contains(*cell));
            let indices = inside.map(|cell| window.index_of(cell));
            body.extend(indices.filter(|next| std::mem::take(&mut unseen[*next]) > 0.0));
            visited += 1;
        }
        body.retain(|index| above_sea[*index] <= 0.0);
        bodies.extend((visited > 0).then_some(body));
    }
    let inner = window.grown(-1);
    let is_open =
        |body: &Vec<usize>| body.iter().any(|index| !inner.contains(window.cell_at(*index)));
    if !bodies.iter().any(is_open) {
        bodies.sort_by_key(Vec::len);
        bodies.pop();
    }
    let mut is_cut_off = Plane::filled(window, 0.0);
    bodies
        .iter()
        .filter(|body| !is_open(body))
        .flatten()
        .for_each(|index| is_cut_off[*index] = 1.0);
    is_cut_off.dilated()
}
