//! Which samples of a grid some Paint and Erase strokes cover.

use std::sync::Arc;

use glam::DVec2;
use orogen_base::values::{Brush, Stroke};

use super::capsules;

/// Row by row. Sample (0, 0) is at the origin, and the rest are `spacing` metres apart. A stroke
/// covers all within its outer radius.
pub fn covered(strokes: &[Arc<Stroke>], [width, height]: [usize; 2], spacing: DVec2) -> Vec<bool> {
    let mut all = vec![false; width * height];
    let between = |low: f64, high: f64, axis: usize| {
        let end = ((high / spacing[axis]).floor() + 1.0) as usize;
        (low / spacing[axis]).ceil() as usize..end.min([width, height][axis])
    };
    for stroke in strokes {
        let (tip, sides) = (stroke.tip(), capsules(stroke));
        let paints = tip.brush != Brush::Erase;
        for side in &sides {
            let [low, high] = side.bounds(tip.outer);
            for (x, y) in between(low.y, high.y, 1)
                .flat_map(|y| between(low.x, high.x, 0).map(move |x| (x, y)))
            {
                if side.distance(DVec2::new(x as f64, y as f64) * spacing) <= tip.outer {
                    all[y * width + x] = paints;
                }
            }
        }
        for y in (0..height).filter(|_| tip.is_filled) {
            let south = y as f64 * spacing.y;
            let crossing = |[from, to]: [DVec2; 2]| {
                let way = i32::from(from.y <= south) - i32::from(to.y <= south);
                (way != 0).then(|| (from.lerp(to, (south - from.y) / (to.y - from.y)).x, way))
            };
            let mut crossings = Vec::from_iter(sides.iter().filter_map(|own| crossing(own.ends)));
            crossings.sort_by(|a, b| a.0.total_cmp(&b.0));
            let mut winding = 0;
            for pair in crossings.windows(2) {
                winding += pair[0].1;
                let inside = between(pair[0].0, pair[1].0, 0).filter(|_| winding != 0);
                inside.for_each(|x| all[y * width + x] = paints);
            }
        }
    }
    all
}
