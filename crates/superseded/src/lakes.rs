//! Lakes: standing water in the hollows.

use orogen_base::grid::Grid;
use orogen_hydrology::{Routing, lakes};
use orogen_nodes::simulated::{Watershed, sea_level, simulation, terrain};
use orogen_nodes::{BorderMode, Input, NodeKind, Output, Role, channels, shader};

channels! {
    struct LakeChannels {
        /// Far below any ground where there is no lake.
        level: Grid,
    }
}

pub fn kind() -> NodeKind {
    let mut kind = simulation("Lakes", "Fills the terrain's hollows with water.")
        .calls("lakes", shader!("superseded/lakes"))
        .also_called(&["pond"]);
    let input = kind.prepared_and_sampled(terrain());
    let fill =
        kind.prepared(Input::fraction("fill", 1.0, "How full each hollow is: 1 is to its outlet."));
    let min_depth =
        kind.prepared(Input::distance("min_depth", 5.0, 200.0, "Shallower hollows stay dry."));
    let sea_level = kind.prepared(sea_level());
    let resolution = kind.prepared(Input::resolution(513).bytes_per_cell(28));
    kind.output(Output::new(
        "depth",
        Role::Water,
        "Metres of water. Make it the output called water to see it.",
    ));
    kind.output(
        Output::new("level", Role::Measure, "The height of the lake's surface, or of dry ground.")
            .passes(input),
    );
    kind.output(Output::mask("1 in the lakes."));

    // Water leaves by the map's edge, so no lake reaches it and there is nothing to fade.
    kind.prepares_grid(BorderMode::Stops, move |job| {
        let grid = job.grid(resolution);
        let Watershed { ground, drainage, .. } =
            Watershed::of(job, [input, sea_level], grid, Routing::Steepest)?;
        Ok(LakeChannels {
            level: lakes::levels(
                &ground,
                &drainage,
                &job.sample(fill, grid)?,
                &job.sample(min_depth, grid)?,
            ),
        })
    });
    kind
}
