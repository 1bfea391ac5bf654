//! Which chunks a terrain needs: small ones near a viewer, and larger ones further off.

use bevy::prelude::*;

/// Beyond here, an f32 cannot tell a chunk's vertices apart.
const DEEPEST: u32 = 16;

/// One of the 2^depth × 2^depth squares over the world's longer side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Square {
    depth: u32,
    index: UVec2,
}

impl Square {
    pub fn side(self, world: Vec2) -> f32 {
        world.max_element() / (1 << self.depth) as f32
    }

    /// Its part of the world.
    pub fn area(self, world: Vec2) -> Rect {
        let [min, max] = [self.index, self.index + 1]
            .map(|index| (index.as_vec2() * self.side(world)).min(world));
        Rect { min, max }
    }

    pub fn overlaps(self, other: Self) -> bool {
        let depth = self.depth.min(other.depth);
        self.index >> (self.depth - depth) == other.index >> (other.depth - depth)
    }
}

/// Squares that cover the world once, nearest first. One is split while a viewer is within `reach`
/// times its side, and its halves are no less than `least_side`. A viewer's y is its height above
/// the ground.
pub fn cover(world: Vec2, viewers: &[Vec3], reach: f32, least_side: f32) -> Vec<Square> {
    let distance = |square: Square| {
        let area = square.area(world);
        let from = |viewer: &Vec3| {
            (viewer.xz() - viewer.xz().clamp(area.min, area.max)).extend(viewer.y).length()
        };
        viewers.iter().map(from).fold(f32::INFINITY, f32::min)
    };
    let mut pending = vec![Square { depth: 0, index: UVec2::ZERO }];
    let mut chosen = Vec::new();
    while let Some(square) = pending.pop() {
        let side = square.side(world);
        if square.depth < DEEPEST && side / 2.0 >= least_side && distance(square) < reach * side {
            let quarters = [UVec2::ZERO, UVec2::X, UVec2::Y, UVec2::ONE]
                .map(|step| Square { depth: square.depth + 1, index: 2 * square.index + step });
            pending.extend(quarters.into_iter().filter(|quarter| !quarter.area(world).is_empty()));
        } else {
            chosen.push(square);
        }
    }
    chosen.sort_by(|a, b| distance(*a).total_cmp(&distance(*b)));
    chosen
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_world_is_covered_once_and_finely_only_near_a_low_viewer() {
        let world = Vec2::new(4096.0, 1500.0);
        let squares = cover(world, &[Vec3::new(100.0, 2.0, 1400.0)], 1.5, 64.0);
        let areas: Vec<_> = squares.iter().map(|square| square.area(world)).collect();
        assert_eq!(
            areas.iter().map(|area| area.size().element_product()).sum::<f32>(),
            4096.0 * 1500.0
        );
        assert!(squares.iter().all(|a| squares.iter().filter(|b| a.overlaps(**b)).count() == 1));
        assert!(
            areas[0].contains(Vec2::new(100.0, 1400.0))
                && areas[0].width() == 64.0
                && areas.last().unwrap().width() >= 1024.0
        );
        assert_eq!(cover(world, &[Vec3::new(100.0, 9000.0, 1400.0)], 1.5, 64.0).len(), 1);
    }
}
