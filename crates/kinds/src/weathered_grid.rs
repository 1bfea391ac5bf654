//! Revision 1 of Detail and revision 2 of Erode: valleys, and then soil, rock, scree and streams,
//! all on one grid. Detail does only what is finer than its input.

use orogen_land::landscape::Forms;
use orogen_nodes::holds::Count;
use orogen_nodes::simulated::{HILLSIDE_CELL, or_default_of, simulation};
use orogen_nodes::{BorderMode, Change, Input, InputBuilder, NodeKind, shader};

use crate::ground_keys::{Defaults, GroundKeys};

pub fn erode_revision_2() -> NodeKind {
    let help = "Carves branching valleys, then covers them with soil, rock, scree, floodplains \
                and streams. It leaves no hollows.";
    let mut kind = weathering("Erode", help)
        .revised(2, 2)
        .changes(Change::looks(
            "The land is eroded anew, so its valleys move, and it gains soil, rock beds and \
             gullies.",
        ))
        .also_called(crate::erode::SEARCH_WORDS);
    let feature_help =
        "Width of the largest valleys; 0 is an eighth of the world. A wire counts by its mean.";
    let keys = GroundKeys::declare(
        &mut kind,
        &Defaults {
            feature_help,
            rock: 0.5,
            talus_angle: 38.0,
            sediment: 0.5,
            beds: 0.5,
            samples_rock: false,
        },
    );
    let resolution = kind.prepared(resolution());
    kind.needs_cells_within(resolution, HILLSIDE_CELL);
    kind.prepares_grid_and_table(BorderMode::FadesOut, move |job| {
        let side = job.world.longer_side() as f32;
        let feature =
            or_default_of(job.mean(keys.feature_size)?, side / 8.0).clamp(side / 1000.0, side);
        // A small world is taken for a model of a larger one, and a vast one has broader hillsides.
        let scale = (feature / 1000.0).sqrt().min(side / 1500.0);
        keys.prepare(job, job.grid(resolution), Forms::Recut, feature, scale)
    });
    kind
}

pub fn detail_revision_1() -> NodeKind {
    let mut kind = weathering("Detail", crate::detail::HELP)
        .revised(1, 2)
        .also_called(crate::detail::SEARCH_WORDS);
    let feature_help = "Forms wider than this stay as they are: about twice a DEM's cell. 0 is 60 \
                        m, or 6 of this node's cells if that is more.";
    let keys = GroundKeys::declare(
        &mut kind,
        &Defaults {
            feature_help,
            rock: 0.3,
            talus_angle: 60.0,
            sediment: 0.2,
            beds: 0.5,
            samples_rock: false,
        },
    );
    let resolution = kind.prepared(resolution());
    kind.needs_cells_within(resolution, HILLSIDE_CELL);
    kind.prepares_grid_and_table(BorderMode::FadesOut, move |job| {
        let side = job.world.longer_side() as f32;
        let cell = job.cell(job.grid(resolution))[0];
        let feature = or_default_of(job.mean(keys.feature_size)?, (6.0 * cell).max(60.0))
            .min(side / 4.0)
            .max(2.0 * cell);
        let scale = (feature / 100.0).sqrt().min(side / 800.0);

        keys.prepare(job, job.grid(resolution), Forms::Kept, feature, scale)
    });
    kind
}

fn weathering(name: &'static str, help: &'static str) -> NodeKind {
    simulation(name, help)
        .calls("weathered", shader!("nodes/weathered"))
        .burying_rivers()
        .costs(200)
}

fn resolution() -> InputBuilder<Count> {
    Input::resolution(897).bytes_per_cell(320)
}
