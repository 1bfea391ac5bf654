//! Thermal: cliffs wear back, and their stones heap up in cones.

use orogen_base::grid::Grid;
use orogen_land::landscape::scree;
use orogen_land::landscape::scree::Rockfall;
use orogen_nodes::simulated::{
    HILLSIDE_CELL, gradient_of_degrees, mask, simulation, slope_angle, terrain,
};
use orogen_nodes::{BorderMode, Change, Cue, Input, NodeKind, Output, Role, channels, shader};

/// How far cliffs wear back at the longest duration, as a fraction of the map.
const MOST_RETREAT: f32 = 1.0 / 160.0;

channels! {
    struct ScreeChannels {
        /// Metres that the rock has lost.
        shed: Grid,
        /// It passes below the rock where there is none.
        scree: Grid,
        /// Metres of it.
        depth: Grid,
    }
}

pub fn kind() -> NodeKind {
    let help = "Crumbles cliffs. The stones run down the chutes and heap up in cones, which meet \
                the rock in a sharp line.";
    let mut kind = simulation("Thermal", help)
        .revised(2, 2)
        .burying_rivers()
        .changes(Change::looks("Scree gathers in other places, with rougher faces above it."))
        .calls("crumbled", shader!("nodes/thermal"))
        .also_called(&[
            "talus",
            "scree",
            "weathering",
            "thermal erosion",
            "thermal weathering",
            "debris",
            "slump",
        ])
        .when_no_effect("No slope is steeper than its talus angle.")
        .costs(20);
    let input = kind.prepared_and_sampled(terrain());
    let talus_angle =
        kind.prepared(slope_angle("talus_angle", 34.0, "The steepest slope at which scree rests."));
    let duration = kind.prepared(Input::fraction(
        "duration",
        0.3,
        "How long it crumbles; longer buries more of the cliff.",
    ));
    let seed = kind.prepared_and_sampled(Input::seed());
    kind.sampled(mask());
    let resolution = kind.prepared(Input::resolution(513).bytes_per_cell(50));
    kind.needs_cells_within(resolution, HILLSIDE_CELL);
    kind.output(Output::height("Metres.").passes(input));
    kind.output(Output::new("deposit", Role::Mask, "1 on scree.").cues(Cue::Scree));
    kind.output(Output::new("rock", Role::Mask, "1 on the cliffs that shed it.").cues(Cue::Rock));

    kind.prepares_grid(BorderMode::FadesOut, move |job| {
        let grid = job.grid(resolution);
        let side = job.world.longer_side() as f32;
        let before = job.sample(input, grid)?;
        let repose = job.sample(talus_angle, grid)?.map(gradient_of_degrees);
        let cell = job.cell(grid).into();
        let retreat = job.sample(duration, grid)?.map(|duration| duration * MOST_RETREAT * side);
        let rock =
            scree::worn_back(&before, cell, &repose, &retreat, &|done| job.report(0.2 * done))?;
        let shed = before.zip(&rock, |before, after| before - after);
        let fall = Rockfall {
            shed: &shed,
            repose: &repose,
            washed: &Grid::filled(shed.size(), 0.0),
            seed: job.get(seed),
        };
        let depth = scree::heap(&rock, cell, &fall, &|done| job.report(0.2 + 0.75 * done))?;
        Ok(ScreeChannels {
            scree: scree::surface(&rock, &depth, cell, &repose, rock.size()),
            depth: depth.blurred([2.0; 2]),
            shed,
        })
    });
    kind
}
