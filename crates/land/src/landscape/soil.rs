//! Soil creeps downhill, and streams carry it off: round crests over sharp hollows.

use glam::Vec2;
use orogen_base::error::Result;
use orogen_base::grid::{Grid, smoothstep};
use rayon::prelude::*;

use super::sampling::{add_at, broad, place_of};
use super::{Reporter, Site};

/// A place on a stream, where the ground is held down to the bed.
pub struct Sink {
    /// In cells.
    pub position: Vec2,
    pub bed: f32,
    /// From 0 to 1.
    pub grip: f32,
}

/// Solves u - reach² ∇²u = ground, less what the sinks take. `reach` is in cells.
pub fn creep(ground: &Grid, reach: &Grid, sinks: &[Sink], report: Reporter) -> Result<Grid> {
    // The mean of the neighbours exceeds a sample by 0.3 of its Laplacian.
    let fraction = reach.map(|reach| reach * reach / (0.3 + reach * reach));
    let most = fraction.range()[1];
    // With momentum, the sweeps needed grow with the reach rather than with its square.
    let momentum = 2.0 / (1.0 + (1.0 - most * most).sqrt());
    let sweeps = 3 + (4.5 * reach.range()[1]) as usize;
    let width = ground.width;
    let mut now = ground.clone();
    let mut before = ground.clone();
    let pulls: Vec<_> = sinks
        .iter()
        .map(|sink| 0.6 * sink.grip * fraction.linear(sink.position.x, sink.position.y))
        .collect();
    for sweep in 0..sweeps {
        report(sweep as f32 / sweeps as f32)?;
        before.values.par_chunks_mut(width).enumerate().for_each(|(y, next)| {
            let [north, here, south] = [y.max(1) - 1, y, (y + 1).min(ground.height - 1)]
                .map(|y| &now.values[y * width..][..width]);
            let [ground, fraction] =
                [ground, &fraction].map(|grid| &grid.values[y * width..][..width]);
            for x in 1..width - 1 {
                let mean = 0.2 * (here[x - 1] + here[x + 1] + north[x] + south[x])
                    + 0.05 * (north[x - 1] + north[x + 1] + south[x - 1] + south[x + 1]);
                next[x] += momentum * (ground[x] + fraction[x] * (mean - ground[x]) - next[x]);
            }
        });
        for (sink, pull) in sinks.iter().zip(&pulls) {
            let excess = now.linear(sink.position.x, sink.position.y) - sink.bed;
            add_at(&mut before, sink.position, -momentum * pull * excess.max(0.0));
        }
        std::mem::swap(&mut now, &mut before);
    }
    Ok(now)
}

/// Wash and creep even out a slope along its fall, and leave its ribs and furrows. `fraction` is
/// from 0 to 1.
pub fn evened_downhill(ground: &Grid, slope: &Grid, fraction: &Grid, cell: Vec2) -> Grid {
    let lie = ground.blurred([1.2; 2]);
    let falls: Vec<(Vec2, f32)> = (0..ground.values.len())
        .into_par_iter()
        .with_min_len(1 << 12)
        .map(|index| {
            let rise = lie.gradient(index % ground.width, index / ground.width, cell.to_array());
            // On a crest or in a hollow the slopes cancel, and there is no one way down.
            let agreement = smoothstep(0.7, 1.0, rise.length() / slope[index].max(1e-9));
            (rise.normalize_or_zero(), fraction[index] * agreement)
        })
        .collect();
    [3.0, 2.0, 1.2].into_iter().fold(ground.clone(), |ground, arm| {
        ground.each(|index| {
            let here = place_of(index, &ground);
            let (way, fraction) = falls[index];
            let [above, below] = [here + arm * way, here - arm * way]
                .map(|position| ground.linear(position.x, position.y));
            ground[index] + 0.5 * fraction * (0.5 * (above + below) - ground[index])
        })
    })
}

/// The steepness of the land around each cell.
pub fn wider(slope: &Grid, site: &Site) -> Grid {
    broad(slope, 60.0 * site.scale / site.cell.x)
}

/// Metres over which soil rounds the ground, where no rock shows. It is thinner on steep land,
/// whose slopes are planes that meet in narrow crests, and it differs from place to place.
pub fn rounding(wider_slope: &Grid, site: &Site) -> Grid {
    let patches = site.noise(800.0 * site.scale, 3, 4);
    wider_slope.each(|cell| {
        let hold = 0.6 * (site.geology.soil[cell] - 0.5).max(0.0);
        let thinning = 1.0 - 0.75 * smoothstep(0.3 + hold, 0.8 + hold, wider_slope[cell]);
        30.0 * site.scale
            * site.geology.soil[cell]
            * thinning
            * (1.0 + 0.7 * patches[cell]).clamp(0.25 + 2.0 * hold, 1.4)
    })
}
