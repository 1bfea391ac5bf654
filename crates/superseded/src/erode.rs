//! Erode: rivers and slope failure from coarse grids to fine, then gullies and fans.

use orogen_base::error::Result;
use orogen_base::grid::{Grid, Window, smoothstep};
use orogen_nodes::holds::{Count, Number};
use orogen_nodes::simulated::{Reshaping, mask, rain, sea_level, simulation, slope_angle, terrain};
use orogen_nodes::{
    BorderMode, Input, Job, JobKey, NodeKind, Output, Role, SimulationSetup, channels, shader,
};

use crate::processes::fluvial::{Conditions, Grading, Landscape};

/// The land beyond the map is eroded too, by this fraction of the map, so that the edge is nowhere
/// special.
const MARGIN: f32 = 1.0 / 20.0;
/// Cells across the largest valley on the coarsest grid.
const CELLS_PER_FEATURE: f32 = 8.0;
/// Steps of time on each grid from the coarsest, and how fast streams cut there. Finer grids repeat
/// the last.
const SCHEDULE: [(usize, f32); 5] = [(30, 0.24), (18, 0.084), (11, 0.03), (7, 0.012), (5, 0.012)];

channels! {
    struct ErodeChannels {
        /// Where gullies finer than the grid form.
        gullied: Grid,
        flow: Grid,
        wear: Grid,
        deposit: Grid,
    }
}

struct ErodeKeys {
    input: JobKey<Number>,
    strength: JobKey<Number>,
    feature_size: JobKey<Number>,
    talus_angle: JobKey<Number>,
    sediment: JobKey<Number>,
    sea_level: JobKey<Number>,
    hardness: JobKey<Number>,
    rain: JobKey<Number>,
    seed: JobKey<Count>,
}

pub fn kind() -> NodeKind {
    let help = "Carves branching valleys and sharp ridges with rivers and landslides, and leaves \
                no hollows.";
    let valleys =
        "Width of the largest valleys; 0 is an eighth of the world. A wire counts by its mean.";
    let gullies = "Depth of the gullies that are finer than the grid. Changing it reruns nothing.";
    let mut kind = simulation("Erode", help)
        .calls("erode", shader!("superseded/erode"))
        .also_called(&["hydraulic"])
        .costs(40);
    let keys = ErodeKeys {
        input: kind.prepared_and_sampled(terrain()),
        strength: kind.prepared(
            Input::number("strength", 1.0, "How deeply rivers cut.")
                .range(0.0, 10.0)
                .slider(0.0, 4.0),
        ),
        feature_size: kind
            .prepared(Input::distance("feature_size", 0.0, 10_000.0, valleys).or_auto()),
        talus_angle: kind.prepared(slope_angle(
            "talus_angle",
            42.0,
            "The steepest slope that stands.",
        )),
        sediment: kind.prepared(Input::fraction(
            "sediment",
            0.5,
            "How much of what is cut stays, as floodplains and fans.",
        )),
        sea_level: kind.prepared(sea_level()),
        hardness: kind.prepared(Input::fraction(
            "hardness",
            0.0,
            "Hard rock is cut less and stands steeper; 1 is not cut at all.",
        )),
        rain: kind.prepared(rain()),
        seed: kind.prepared(Input::seed()),
    };
    kind.sampled(Input::number("detail", 1.0, gullies).range(0.0, 3.0));
    kind.sampled(mask());
    let resolution = kind.prepared(Input::resolution(513).bytes_per_cell(181));
    kind.output(Output::height("Metres.").passes(keys.input));
    kind.output(Output::new("flow", Role::Mask, "0 on ridges, rising to 1 in the main rivers."));
    kind.output(Output::new("wear", Role::Mask, "0 to 1: how much was cut away."));
    kind.output(Output::new("deposit", Role::Mask, "0 to 1: where sediment lies."));
    kind.prepares_grid(BorderMode::FadesOut, move |job| erode(job, &keys, job.grid(resolution)));
    kind
}

fn erode(job: &Job, keys: &ErodeKeys, grid: Window) -> Result<(Reshaping, ErodeChannels)> {
    let margin = (MARGIN * grid.size[0].max(grid.size[1]) as f32).ceil() as usize;
    let window = grid.padded_by(margin as u32);
    let cell = job.cell(grid);
    job.report(0.0)?;
    let field = |input| job.sample(input, window);
    // What the grid cannot hold is taken out here, and put back point by point afterwards.
    let input = field(keys.input)?.blurred([0.6; 2]);
    let hardness = field(keys.hardness)?;
    let conditions = Conditions {
        erodibility: field(keys.strength)?
            .zip(&hardness, |strength, hardness| strength * (1.0 - hardness).powi(2)),
        talus: field(keys.talus_angle)?.zip(&hardness, |angle, hardness| {
            (angle + hardness * (80.0 - angle).max(0.0)).to_radians().tan()
        }),
        sediment: field(keys.sediment)?,
        rain: field(keys.rain)?,
        sea_level: field(keys.sea_level)?,
    };
    let feature = Some(job.mean(keys.feature_size)?)
        .filter(|size| *size > 0.0)
        .unwrap_or(job.world.longer_side() as f32 / 8.0);

    let mut land = carve(job, job.get(keys.seed), &input, &conditions, cell, feature, margin)?;
    let washed = wash(job, &land)?;
    let settled = washed.zip(&land.ground, |after, before| (after - before).max(0.0));
    let [ground, sediment, settled] = land.bent([washed, land.sediment.clone(), settled]);
    (land.ground, land.sediment) =
        (ground, sediment.zip(&settled, |sediment, settled| sediment + 4.0 * settled));
    land.drain();
    job.report(0.97)?;
    Ok(layers(&input, &land, margin))
}

/// Grid sizes from the coarsest to `finest`, each about twice the last.
fn levels(finest: [usize; 2], cell: f32, feature: f32) -> Vec<[usize; 2]> {
    const FEWEST_CELLS: usize = 16;
    let most = (finest[0].max(finest[1]) / FEWEST_CELLS).max(1).ilog2();
    let halvings = ((feature / CELLS_PER_FEATURE / cell).log2().round() as u32).min(most);
    (0..=halvings)
        .rev()
        .map(|halved| finest.map(|side| ((side - 1) >> halved).max(3) + 1))
        .collect()
}

fn carve(
    job: &Job,
    seed: u32,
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
        [0, 1].map(|axis| {
            finest_cell[axis] * (input.size()[axis] - 1) as f32 / (grid.size()[axis] - 1) as f32
        })
    };
    // Rivers are graded in proportion to the land's own steepness, so any relief on any size of
    // world erodes alike.
    let coarsest_cell = cell_of(&inputs[0]);
    let sea = conditions.sea_level.resampled(levels[0]);
    let steepness = inputs[0].steepness(coarsest_cell);
    let is_land = inputs[0].zip(&sea, |ground, sea| f32::from(ground >= sea));
    let usual_slope = steepness.zip(&is_land, |steepness, is_land| steepness * is_land).mean()
        / is_land.mean().max(1e-6);

    let mut coarser: Option<(Landscape, &Grid)> = None;
    for (level, original) in inputs.iter().enumerate() {
        let size = original.size();
        let cell = cell_of(original);
        let grading = Grading {
            steepest: 0.42 * usual_slope * (coarsest_cell[0] / cell[0]).sqrt().sqrt(),
            trunk: 2.5 * (feature / cell[0]).powi(2),
            repose: 0.85f32.powi(level as i32),
        };
        let mut land = Landscape::new(
            original.clone(),
            conditions.resampled(size),
            cell,
            grading,
            seed.wrapping_add(level as u32),
        );
        if let Some((coarser, before)) = &coarser {
            land.inherit(coarser, before);
        }
        let start = land.ground.clone();
        let (steps, incision) = SCHEDULE[level.min(SCHEDULE.len() - 1)];
        let fraction_of_work = 0.25f32.powi((inputs.len() - 1 - level) as i32);
        for step in 0..steps {
            job.report(
                0.05 + 0.55 * fraction_of_work * (0.25 + 0.75 * step as f32 / steps as f32),
            )?;
            land.step(incision);
            land.creep();
            // Uplift makes new hollows, so the last steps go without it.
            if step + 2 < steps {
                land.uplift(&start);
            }
        }
        let own_margin = (margin as f32 * finest_cell[0] / cell[0]).round() as usize;
        job.progress.show_draft(&land.ground.cropped(own_margin.min(size[0].min(size[1]) / 2 - 1)));
        coarser = Some((land, original));
    }
    let (mut land, _) = coarser.ok_or_else(|| job.error("there is no grid to erode"))?;
    land.lay_floodplains(0.08 * usual_slope * feature.min(job.world.longer_side() as f32));
    Ok(land)
}

fn wash(job: &Job, land: &Landscape) -> Result<Grid> {
    const STEPS: usize = 14;
    const CUTTING: f32 = 0.001;
    const SETTLING: f32 = 0.3;
    let Conditions { erodibility, sediment, rain, sea_level, .. } = &land.conditions;
    let state = |cell: usize| [land.ground[cell], rain[cell], 0.0, 0.0];
    let constants = |cell: usize| {
        [
            CUTTING * erodibility[cell],
            SETTLING * sediment[cell] * land.activity[cell],
            rain[cell],
            sea_level[cell],
        ]
    };
    let mut simulation = job.simulate(&SimulationSetup {
        shader: shader!("superseded/wash"),
        size: land.ground.size(),
        cell: land.cell,
        state: &state,
        constants: &constants,
    })?;
    for step in 0..STEPS {
        job.report(0.6 + 0.3 * step as f32 / STEPS as f32)?;
        simulation.pass("weigh", job.progress)?;
        simulation.pass("wash", job.progress)?;
    }
    let state = simulation.state()?;
    Ok(land.ground.each(|cell| state[cell][0]))
}

fn layers(input: &Grid, land: &Landscape, margin: usize) -> (Reshaping, ErodeChannels) {
    /// The fraction of the input's own fine detail that stays on bare rock.
    const KEPT: f32 = 0.15;
    let area = land.drainage().spread(&land.ground, land.conditions.rain.clone());
    let main_river = (area.values.len() as f32 / 50.0).max(4.0).ln();
    let flow = area.map(|cells| ((cells.max(1.0).ln() - 1.0) / (main_river - 1.0)).clamp(0.0, 1.0));

    let saturating = |depths: Grid, usual: f32| {
        depths.map(|depth| if usual > 0.0 { 1.0 - (-depth.max(0.0) / usual).exp() } else { 0.0 })
    };
    let deposit = saturating(land.sediment.blurred([0.8; 2]), land.cover_depth());
    let cut = input.zip(&land.ground, |before, after| (before - after).max(0.0));
    let usual_cut = 2.0 * cut.mean();
    let wear = saturating(cut, usual_cut);

    let activity = land.activity.blurred([0.6; 2]).zip(&land.activity, f32::min);
    // Detail goes on bare slopes, and stays out of the streams, where it would dam them.
    let bare = area.each(|cell| {
        (1.0 - 0.85 * deposit[cell]) * (1.0 - 0.85 * smoothstep(15.0, 120.0, area[cell]))
    });
    let kept = bare.zip(&activity, |bare, activity| 1.0 - activity * (1.0 - KEPT * bare));
    let gullied = bare.zip(&activity, |bare, activity| bare * activity);
    let [input, ground, kept, gullied, flow, wear, deposit] =
        [input, &land.ground, &kept, &gullied, &flow, &wear, &deposit]
            .map(|grid| grid.cropped(margin));
    (Reshaping::new(input, &ground, kept), ErodeChannels { gullied, flow, wear, deposit })
}
