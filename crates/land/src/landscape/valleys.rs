//! Rivers cut valleys, on ever finer grids, while the land is lifted back to its large forms.

use orogen_base::error::Result;
use orogen_base::grid::Grid;

use super::carver::Carver;
use super::swirl::Swirl;
use super::{Forms, Reporter, Site};

/// Steps of time on each grid from the finest. Coarser ones repeat the last.
const STEPS: [usize; 4] = [3, 8, 15, 22];
/// Steps on the grid where the basins are drained and the trunk valleys found.
const BASIN_STEPS: usize = 40;

/// `show` is given each grid as it is finished.
pub fn carve(input: &Grid, site: &Site, report: Reporter, show: &dyn Fn(&Grid)) -> Result<Grid> {
    let sizes: Vec<_> = coarser_sizes(site).collect();
    let finest =
        |usual_slope, shapes_basins| Carver::new(site, input, usual_slope, 0, shapes_basins);
    let finish =
        |carver: Carver, ground, steps| carver.run(ground, steps, &|done| report(0.5 + 0.5 * done));
    let Some(half) = sizes.first().copied() else {
        let is_recut = site.forms == Forms::Recut;
        return finish(
            finest(usual_slope(input, site), is_recut),
            input.clone(),
            if is_recut { BASIN_STEPS } else { STEPS[0] },
        );
    };
    let half_site = site.resampled(half);
    let half_input = input.resampled(half);
    let (ground, usual_slope) = if site.forms == Forms::Recut {
        let swirl = Swirl::new(&half_site);
        let twisted_site = half_site.remapped(half, |grid| swirl.twisted(grid));
        let (ground, slope) =
            carve_coarse(swirl.twisted(&half_input), &twisted_site, &sizes, report, &|draft| {
                show(&swirl.untwisted(draft))
            })?;
        (swirl.untwisted(&ground.resampled(site.size())), slope)
    } else {
        carve_coarse(half_input.clone(), &half_site, &sizes, report, show)?
    };
    let carver = finest(usual_slope, false);
    let ground = carver.inherit(&ground, &half_input);
    finish(carver, ground, STEPS[0])
}

/// Goes from the last of `sizes` to the first, which is that of `input`. Returns the ground, and
/// its [`usual_slope`].
fn carve_coarse(
    input: Grid,
    site: &Site,
    sizes: &[[usize; 2]],
    report: Reporter,
    show: &dyn Fn(&Grid),
) -> Result<(Grid, f32)> {
    let mut inputs = vec![input];
    for size in &sizes[1..] {
        inputs.push(inputs[inputs.len() - 1].resampled(*size));
    }
    let coarsest = inputs.len() - 1;
    let usual_slope = usual_slope(&inputs[coarsest], &site.resampled(sizes[coarsest]));
    let mut ground = inputs[coarsest].clone();
    for (index, original) in inputs.iter().enumerate().rev() {
        let level = index + 1;
        let site = site.resampled(original.size());
        let shapes_basins = index == coarsest && site.forms == Forms::Recut;
        let carver = Carver::new(&site, original, usual_slope, level as u32, shapes_basins);
        if index < coarsest {
            ground = carver.inherit(&ground, &inputs[index + 1]);
        }
        let steps = if shapes_basins { BASIN_STEPS } else { STEPS[level.min(STEPS.len() - 1)] };
        // Each grid takes about as long as all those before it.
        ground = carver.run(ground, steps, &|done| report((1.0 + done) / (2 << level) as f32))?;
        show(&ground);
    }
    Ok((ground, usual_slope))
}

/// Each is about half the last.
fn coarser_sizes(site: &Site) -> impl Iterator<Item = [usize; 2]> {
    const FEWEST_CELLS: usize = 16;
    let cells_per_feature = if site.forms == Forms::Recut { 5.7 } else { 4.0 };
    let finest = site.size();
    let most = (finest[0].max(finest[1]) / FEWEST_CELLS).max(1).ilog2();
    let halvings =
        ((site.feature / cells_per_feature / site.cell.x) as u32).max(1).ilog2().min(most);
    (1..=halvings).map(move |halved| finest.map(|side| ((side - 1) >> halved).max(3) + 1))
}

/// Rivers are graded in proportion to this, so that any relief on any size of world erodes alike.
fn usual_slope(ground: &Grid, site: &Site) -> f32 {
    let is_land = ground.zip(&site.geology.sea_level, |ground, sea| f32::from(ground >= sea));
    ground.steepness(site.cell.to_array()).zip(&is_land, |slope, is_land| slope * is_land).mean()
        / is_land.mean().max(1e-6)
}
