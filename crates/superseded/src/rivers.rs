//! Rivers: beds carved along the drainage.

use orogen_base::grid::{Grid, smoothstep};
use orogen_hydrology::Routing;
use orogen_nodes::simulated::{Reshaping, Watershed, sea_level, simulation, slope_angle, terrain};
use orogen_nodes::{BorderMode, Input, NodeKind, Output, Role, channels, shader};

use crate::processes::rivers;

channels! {
    struct RiverChannels {
        depth: Grid,
        /// Positive in the water and negative on land.
        wetness: Grid,
    }
}

pub fn kind() -> NodeKind {
    let source = "Percent of the map that must drain through a spot for a river to begin there.";
    let breadth = "Width of a river that drains a quarter of the map. None is narrower than two \
                   cells, or wider than 48.";
    let mut kind = simulation(
        "Rivers",
        "Carves river beds that widen downstream and always run downhill. Use it after Erode.",
    )
    .calls("rivers", shader!("superseded/rivers"))
    .also_called(&["streams"]);
    let input = kind.prepared_and_sampled(terrain());
    let catchment = kind.prepared(
        Input::number("catchment", 1.0, source).range(0.01, 100.0).slider(0.05, 20.0).logarithmic(),
    );
    let width = kind.prepared(Input::length("width", 80.0, breadth));
    let depth = kind.prepared(Input::length("depth", 6.0, "Depth of that river."));
    let bank_angle = kind.prepared(slope_angle(
        "bank_angle",
        30.0,
        "Slope of the banks where a river cuts through high ground.",
    ));
    let sea_level = kind.prepared(sea_level());
    let resolution = kind.prepared(Input::resolution(1025).bytes_per_cell(65));
    kind.output(Output::height("Metres, with the beds cut.").passes(input));
    kind.output(Output::new(
        "depth",
        Role::Water,
        "Metres of water. Make it the output called water to see it.",
    ));
    kind.output(Output::mask("1 in the rivers."));

    kind.prepares_grid(BorderMode::FadesOut, move |job| {
        let grid = job.grid(resolution);
        let world = job.world.size;
        let Watershed { ground, sea, drainage } =
            Watershed::of(job, [input, sea_level], grid, Routing::Scattered { seed: 1 })?;
        let settings = rivers::Settings {
            source_area: job
                .sample(catchment, grid)?
                .map(|percent| (f64::from(percent) / 100.0 * world[0] * world[1]) as f32),
            width: job.sample(width, grid)?,
            depth: job.sample(depth, grid)?,
            bank: job.sample(bank_angle, grid)?.map(|angle| angle.to_radians().tan()),
            sea_level: sea,
        };
        let carved = rivers::carve(&ground, &drainage, &settings, job.progress)?;
        let cell = job.cell(grid)[0];
        let kept = ground.each(|index| {
            (1.0 - 0.7 * smoothstep(0.0, 0.5 * cell, ground[index] - carved.ground[index]))
                * smoothstep(0.0, 1.5, -carved.wetness[index])
        });
        Ok((
            Reshaping::new(ground, &carved.ground, kept),
            RiverChannels { depth: carved.water, wetness: carved.wetness },
        ))
    });
    kind
}
