//! The distance from each sample of a grid to the nearest of some straight pieces.

use glam::{IVec2, Vec2};
use orogen_base::grid::Grid;

use crate::Lattice;

fn distance_to([from, to]: [Vec2; 2], position: Vec2) -> f32 {
    let (axis, offset) = (to - from, position - from);
    let fraction = offset.dot(axis) / (axis.length_squared() + f32::MIN_POSITIVE);
    offset.distance(fraction.clamp(0.0, 1.0) * axis)
}

/// Infinite where there are none. The samples beside each piece take it, and then hand on the
/// nearest that they know of, down the grid and back up.
pub fn distances_to(pieces: &[[Vec2; 2]], lattice: &Lattice) -> Vec<f32> {
    let mut nearest = vec![(f32::INFINITY, usize::MAX); lattice.samples()];
    let offer = |nearest: &mut [(f32, usize)], cell: IVec2, piece: usize| {
        let known = &mut nearest[lattice.index_of(cell)];
        if piece != known.1 && piece < pieces.len() {
            let distance = distance_to(pieces[piece], lattice.position(cell));
            if distance < known.0 {
                *known = (distance, piece);
            }
        }
    };
    let (first, last) = (lattice.first, lattice.first + lattice.size - 1);
    for (piece, ends) in pieces.iter().enumerate() {
        let [from, to] = ends.map(|end| end / lattice.cell - lattice.offset);
        let steps = from.distance(to).ceil().clamp(1.0, 4.0 * lattice.size.max_element() as f32);
        for step in 0..=steps as usize {
            let place =
                (from + step as f32 / steps * (to - from)).clamp(first.as_vec2(), last.as_vec2());
            for corner in [IVec2::ZERO, IVec2::X, IVec2::Y, IVec2::ONE] {
                // One that is off the grid is taken by the edge.
                offer(&mut nearest, (place.floor().as_ivec2() + corner).min(last), piece);
            }
        }
    }
    let onward = |sign: i32, axis: usize| {
        (0..lattice.size[axis])
            .map(move |own| if sign > 0 { first[axis] + own } else { last[axis] - own })
    };
    for down in [1, -1] {
        for y in onward(down, 1) {
            for across in [1, -1] {
                for cell in onward(across, 0).map(|x| IVec2::new(x, y)) {
                    for step in [[across, 0], [across, down], [0, down]].map(IVec2::from) {
                        let piece = nearest[lattice.index_of((cell - step).clamp(first, last))].1;
                        offer(&mut nearest, cell, piece);
                    }
                }
            }
        }
    }
    nearest.into_iter().map(|(distance, _)| distance).collect()
}

/// The pieces along which a grid with `cell` metres between its samples passes through `level`.
pub fn contour(grid: &Grid, cell: Vec2, level: f32) -> Vec<[Vec2; 2]> {
    let mut pieces = Vec::new();
    for (x, y) in (1..grid.height).flat_map(|y| (1..grid.width).map(move |x| (x, y))) {
        let corners = [(x - 1, y - 1), (x, y - 1), (x, y), (x - 1, y), (x - 1, y - 1)]
            .map(|(x, y)| (cell * Vec2::new(x as f32, y as f32), grid.at(x, y) - level));
        let crossing = |[(from, a), (to, b)]: &[(Vec2, f32); 2]| {
            ((*a >= 0.0) != (*b >= 0.0)).then(|| from + a / (a - b) * (to - from))
        };
        let mut crossings = corners.array_windows().filter_map(crossing);
        pieces.extend(std::iter::from_fn(|| Some([crossings.next()?, crossings.next()?])));
    }
    pieces
}
