//! Square windows around a place, each with cells half as wide as the one around it.

use glam::{IVec2, UVec2, Vec2};
use orogen_base::grid::Window;
use orogen_base::limits;

/// A ring starts on a multiple of this, so that its edges lie on lines of the coarsest mesh that is
/// drawn around it.
const ALIGNMENT: i32 = 32;

/// How many rings an eye needs that is `aloft` metres up. `cell` is the metres between the samples
/// of the whole map.
pub fn count_for_eye(cell: f32, cells: u32, aloft: f32) -> u32 {
    // A ring reaches about 50 m, or further where that would all be below the picture.
    let finest = (96.0 / cells as f32).max(0.18).max(4.0 * aloft / cells as f32);
    (cell / (1.4 * finest)).log2().ceil() as u32
}

/// At most `count` of them, each `cells` across. `at` is in fractions of the world.
pub fn around(at: Vec2, whole: Window, cells: u32, count: u32) -> Vec<Window> {
    // Moving in steps lets a short walk keep the rings that it has.
    let step = (cells as i32 / 8 / ALIGNMENT).max(1) * ALIGNMENT;
    let mut rings = Vec::new();
    let mut last = UVec2::from(whole.map) - 1;
    while rings.len() < count as usize && 2 * last.max_element() < limits::MAP_SIDE {
        last *= 2;
        let middle = (at * last.as_vec2() / step as f32).round().as_ivec2() * step;
        let [first, end] = [-1, 1]
            .map(|side| (middle + side * cells as i32 / 2).clamp(IVec2::ZERO, last.as_ivec2()));
        rings.push(Window {
            map: (last + 1).into(),
            first: first.into(),
            size: (end - first + 1).as_uvec2().into(),
        });
    }
    rings
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_ring_lies_on_the_lines_of_the_one_around_it_and_clear_of_its_rim() {
        for (cells, step) in [192, 384, 640, 1024, 1280]
            .into_iter()
            .flat_map(|cells| (0..=200).map(move |step| (cells, step)))
        {
            let at = Vec2::new(step as f32 / 200.0, (step as f32 * 0.618).fract());
            let rings =
                around(at, Window::whole([1025, 700]), cells, count_for_eye(8.0, cells, 1.7));
            assert!(rings.len() >= 4);
            for (outer, inner, axis) in
                rings.windows(2).flat_map(|pair| [0, 1].map(|axis| (pair[0], pair[1], axis)))
            {
                let ends = |ring: Window| {
                    [ring.first[axis], ring.first[axis] + ring.size[axis] as i32 - 1]
                };
                let [start, end] = ends(inner);
                let [outer_start, outer_end] = ends(outer);
                let is_at_edge = |end: i32, ring: Window| end == ring.map[axis] as i32 - 1;
                assert!(start % 32 == 0 && (end % 32 == 0 || is_at_edge(end, inner)));
                assert!(outer_start == 0 || start / 2 - outer_start > cells as i32 / 12);
                assert!(is_at_edge(outer_end, outer) || outer_end - end / 2 > cells as i32 / 12);
            }
        }
    }
}
