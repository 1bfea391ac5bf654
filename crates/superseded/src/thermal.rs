//! Thermal: cliffs crumble into scree.

use orogen_base::grid::{Grid, smoothstep};
use orogen_nodes::simulated::{Reshaping, mask, simulation, slope_angle, terrain};
use orogen_nodes::{BorderMode, Input, NodeKind, Output, Role, channels, shader};

use super::slide::{Heap, slide};

/// At the longest duration.
const MOST_STEPS: f32 = 240.0;

channels! {
    struct ThermalChannels {
        scree: Grid,
    }
}

pub fn kind() -> NodeKind {
    let mut kind = simulation(
        "Thermal",
        "Crumbles cliffs into slopes of scree. No material is lost or gained.",
    )
    .calls("thermal", shader!("superseded/thermal"))
    .also_called(&["talus", "weathering"]);
    let input = kind.prepared_and_sampled(terrain());
    let talus_angle =
        kind.prepared(slope_angle("talus_angle", 34.0, "The steepest slope at which scree rests."));
    let duration = kind.prepared(Input::fraction(
        "duration",
        0.3,
        "How long it crumbles; longer lets the scree run further.",
    ));
    kind.sampled(mask());
    let resolution = kind.prepared(Input::resolution(513).bytes_per_cell(82));
    kind.output(Output::height("Metres.").passes(input));
    kind.output(Output::new("deposit", Role::Mask, "0 to 1: where scree lies."));

    kind.prepares_grid(BorderMode::FadesOut, move |job| {
        let grid = job.grid(resolution);
        let before = job.sample(input, grid)?;
        let angle = job.sample(talus_angle, grid)?;
        let duration = job.sample(duration, grid)?;
        let longest = duration.range()[1];
        // An even number, so that the last step is between near neighbours.
        let steps = ((longest * MOST_STEPS).ceil() as usize).next_multiple_of(2);
        let [after, _] = slide(job, &before, steps, |cell| Heap {
            height: before[cell],
            loose: f32::MAX,
            angle: angle[cell],
            rate: duration[cell] / longest.max(1e-9),
        })?;
        let cell = job.cell(grid)[0];
        let change = after.zip(&before, |after, before| after - before);
        let scree = change.map(|change| smoothstep(0.0, 0.25 * cell, change));
        let kept =
            change.map(|change| 1.0 - smoothstep(0.0, 0.25 * cell, change.abs())).blurred([0.7; 2]);
        Ok((Reshaping::new(before, &after, kept), ThermalChannels { scree }))
    });
    kind
}
