//! Erode: rivers and slope failure from coarse grids to fine on the CPU, then gullies and fans on the GPU.

use super::{Job, Prepared};
use crate::error::Result;
use crate::gpu::{Simulation, Window};
use crate::grid::{Grid, smoothstep};
use crate::hydrology::fluvial::{CONCAVITY, Conditions, Landscape};
use crate::hydrology::tune;

/// The land beyond the map is eroded too, by this share of the map, so that the edge is nowhere special.
const MARGIN: f32 = 1.0 / 20.0;
/// Cells across the largest valley on the coarsest grid.
const CELLS_PER_FEATURE: f32 = 8.0;
const WASH: &str = include_str!("../../shaders/simulate/wash.wgsl");

pub fn erode(job: &Job) -> Result<Prepared> {
    let size = job.size();
    let margin = (MARGIN * size[0].max(size[1]) as f32).ceil() as usize;
    let window = Window {
        map: size.map(|side| side as u32),
        first: [-(margin as i32); 2],
        size: size.map(|side| (side + 2 * margin) as u32),
    };
    let cell = window.cell(job.plan.world.size).map(|cell| cell as f32);
    job.report(0.0)?;
    let field = |input| job.field_over(input, window);
    // What the grid cannot hold is taken out here, and put back point by point afterwards.
    let input = field("input")?.blurred([0.6; 2]);
    let hardness = field("hardness")?;
    let conditions = Conditions {
        erodibility: field("strength")?.zip(&hardness, |strength, hardness| strength * (1.0 - hardness).powi(2)),
        talus: field("talus_angle")?
            .zip(&hardness, |angle, hardness| (angle + hardness * (80.0 - angle).max(0.0)).to_radians().tan()),
        sediment: field("sediment")?,
        rain: field("rain")?,
        sea_level: field("sea_level")?,
    };
    let feature =
        Some(job.mean("feature_size")?).filter(|size| *size > 0.0).unwrap_or(job.plan.world.longer_side() as f32 / 8.0);

    let mut land = carve(job, &input, &conditions, cell, feature, margin)?;
    let carved = land.ground.clone();
    wash(job, &mut land)?;
    land.drain();
    job.report(0.97)?;
    Ok(layers(&input, &carved, &land, margin))
}

/// Grid sizes from the coarsest to `finest`, each about twice the last.
fn levels(finest: [usize; 2], cell: f32, feature: f32) -> Vec<[usize; 2]> {
    const FEWEST_CELLS: usize = 16;
    let most = (finest[0].max(finest[1]) / FEWEST_CELLS).max(1).ilog2();
    let halvings = ((feature / CELLS_PER_FEATURE / cell).log2().round() as u32).min(most);
    (0..=halvings).rev().map(|halved| finest.map(|side| ((side - 1) >> halved).max(3) + 1)).collect()
}

fn carve(
    job: &Job,
    input: &Grid,
    conditions: &Conditions,
    finest_cell: [f32; 2],
    feature: f32,
    margin: usize,
) -> Result<Landscape> {
    let levels = levels(input.size(), finest_cell[0], feature);
    let mut inputs = vec![input.clone()];
    for size in levels.iter().rev().skip(1) {
        inputs.insert(0, inputs[0].resampled(*size));
    }
    let cell_of = |grid: &Grid| {
        [0, 1].map(|axis| finest_cell[axis] * (input.size()[axis] - 1) as f32 / (grid.size()[axis] - 1) as f32)
    };
    // Rivers are graded in proportion to the land's own steepness, so any relief on any size of world erodes alike.
    let (coarsest_cell, sea) = (cell_of(&inputs[0]), conditions.sea_level.resampled(levels[0]));
    let steepness = inputs[0].steepness(coarsest_cell);
    let is_land = inputs[0].zip(&sea, |ground, sea| f32::from(ground >= sea));
    let usual_slope =
        steepness.zip(&is_land, |steepness, is_land| steepness * is_land).mean() / is_land.mean().max(1e-6);

    let mut coarser: Option<(Landscape, &Grid)> = None;
    for (level, original) in inputs.iter().enumerate() {
        let (size, cell) = (original.size(), cell_of(original));
        let conditions = conditions.resampled(size);
        let is_sea: Vec<_> =
            original.values.iter().zip(&conditions.sea_level.values).map(|(ground, sea)| ground < sea).collect();
        let grade = tune("GRADE", 0.3) * usual_slope * (coarsest_cell[0] / cell[0]).powf(tune("GEXP", 1.0) * CONCAVITY);
        let (ground, sediment) = match &coarser {
            None => (original.clone(), Grid::filled(size, 0.0)),
            Some((land, before)) => refine(land, before, original, &conditions, &is_sea),
        };
        let mut land = Landscape {
            ground,
            sediment,
            conditions,
            cell,
            grade,
            seed: job.count("seed").wrapping_add(level as u32),
            is_sea,
        };
        let steps = (tune("STEPS", 24.0) * tune("STEPFALL", 0.7).powi(level as i32)).max(5.0) as usize;
        let incision = tune("K", 0.06) * tune("KFALL", 1.0).powi(level as i32);
        let start = land.ground.clone();
        for step in 0..steps {
            let remaining = 0.25f32.powi((inputs.len() - 1 - level) as i32);
            job.report(0.05 + 0.55 * remaining * (0.25 + 0.75 * step as f32 / steps as f32))?;
            land.step(incision, tune("BREACH", 0.6));
            land.creep(tune("CREEP", 0.1));
            if step + 2 < steps {
                land.uplift(&start, tune("REACH", 4.0), tune("UPLIFT", 1.0));
            }
        }
        if level == inputs.len().saturating_sub(2) {
            let river = tune("RIVER", 0.3) * (feature / cell[0]).powi(2);
            land.lay_floodplains(river.max(4.0), tune("PLAIN", 0.05) * usual_slope * feature);
        }
        let shown = land
            .ground
            .cropped((margin as f32 * finest_cell[0] / cell[0]).round().min(size[0].min(size[1]) as f32 / 2.0 - 1.0)
                as usize);
        job.progress.show_draft(&shown);
        coarser = Some((land, original));
    }
    coarser.map(|(land, _)| land).ok_or_else(|| job.step().error("there is no grid to erode"))
}

/// The coarser level's ground and sediment on the next grid, with the input's next band of detail where rock is bare.
fn refine(
    coarse: &Landscape,
    before: &Grid,
    original: &Grid,
    conditions: &Conditions,
    is_sea: &[bool],
) -> (Grid, Grid) {
    let [ground, sediment, before] =
        [&coarse.ground, &coarse.sediment, before].map(|grid| grid.resampled(original.size()));
    let thick = tune("THICK", 0.3) * coarse.grade * coarse.cell[0];
    let keep = tune("KEEP", 0.6);
    let refined = original.each(|cell| {
        let activity = (4.0 * conditions.erodibility[cell]).min(1.0);
        let kept = 1.0 - activity * (1.0 - keep * (1.0 - 0.9 * smoothstep(0.0, thick, sediment[cell])));
        let worn =
            original[cell] + activity * (ground[cell] - before[cell]) - (1.0 - kept) * (original[cell] - before[cell]);
        if is_sea[cell] { original[cell] } else { worn.max(conditions.sea_level[cell]) }
    });
    (refined, sediment.map(|depth| depth.max(0.0)))
}

fn wash(job: &Job, land: &mut Landscape) -> Result<()> {
    let steps = tune("WSTEPS", 14.0) as usize;
    let (cutting, settling) = (tune("WCUT", 0.003), tune("WSET", 0.3));
    let Conditions { erodibility, sediment, rain, sea_level, .. } = &land.conditions;
    let state = |cell: usize| [land.ground[cell], rain[cell], 0.0, 0.0];
    let constants = |cell: usize| {
        [
            cutting * erodibility[cell],
            settling * sediment[cell] * f32::from(!land.is_sea[cell]),
            rain[cell],
            sea_level[cell],
        ]
    };
    let mut simulation = Simulation::new(job.engine, WASH, land.ground.size(), land.cell, [&state, &constants])?;
    for step in 0..steps {
        job.report(0.6 + 0.3 * step as f32 / steps as f32)?;
        simulation.pass("weigh", job.progress)?;
        simulation.pass("wash", job.progress)?;
    }
    let state = simulation.state()?;
    land.ground = land.ground.each(|cell| state[cell][0]);
    Ok(())
}

/// The layers that `erode` in `erosion.wgsl` reads.
fn layers(input: &Grid, carved: &Grid, land: &Landscape, margin: usize) -> Prepared {
    let Conditions { erodibility, rain, .. } = &land.conditions;
    let area = land.drainage().spread(&land.ground, rain.clone());
    let reach = (area.values.len() as f32 / 50.0).max(4.0).ln();
    let flow = area.map(|cells| ((cells.max(1.0).ln() - 1.0) / (reach - 1.0).max(0.1)).clamp(0.0, 1.0));

    let thick = land.grade * land.cell[0];
    let loose =
        input.each(|cell| land.sediment[cell] + 4.0 * (land.ground[cell] - carved[cell]).max(0.0)).blurred([0.8; 2]);
    let deposit = loose.map(|depth| if thick > 0.0 { 1.0 - (-depth / thick).exp() } else { 0.0 });
    let cut = input.zip(&land.ground, |before, after| (before - after).max(0.0));
    let usual_cut = 2.0 * cut.mean();
    let wear = cut.map(|depth| if usual_cut > 0.0 { 1.0 - (-depth / usual_cut).exp() } else { 0.0 });

    let activity =
        input.each(|cell| if land.is_sea[cell] { 0.0 } else { (4.0 * erodibility[cell]).min(1.0) }).blurred([0.6; 2]);
    // Detail goes on bare slopes, and stays out of the streams, where it would dam them.
    let bare = area.each(|cell| (1.0 - 0.85 * deposit[cell]) * (1.0 - smoothstep(15.0, 90.0, area[cell])));
    let keep = tune("KEEP2", 0.35);
    let kept = bare.zip(&activity, |bare, activity| 1.0 - activity * (1.0 - keep * bare));
    let gullied = bare.zip(&activity, |bare, activity| bare * activity);
    let [input, ground, kept, gullied, flow, wear, deposit] =
        [input, &land.ground, &kept, &gullied, &flow, &wear, &deposit].map(|grid| grid.cropped(margin));
    Prepared::reshaping(input, &ground, kept, [gullied, flow, wear, deposit])
}
