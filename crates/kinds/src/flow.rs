//! Flow: where the rain gathers.

use orogen_base::grid::{Grid, smoothstep};
use orogen_hydrology::Routing;
use orogen_nodes::simulated::{HILLSIDE_CELL, Watershed, rain, sea_level, simulation, terrain};
use orogen_nodes::{BorderMode, Input, NodeKind, Output, Role, channels, shader};

channels! {
    struct FlowChannels {
        mask: Grid,
        area: Grid,
    }
}

pub fn kind() -> NodeKind {
    let mut kind = simulation("Flow", "Where rain gathers on its way off the map.")
        .calls("water_flow", shader!("nodes/flow"))
        .also_called(&["flow map", "select wetness", "wetness", "drainage"]);
    let input = kind.prepared(terrain());
    let rain = kind.prepared(rain());
    let sea_level = kind.prepared(sea_level());
    let resolution = kind.prepared(Input::resolution(513).bytes_per_cell(36));
    kind.needs_cells_within(resolution, HILLSIDE_CELL);
    kind.output(Output::new(
        "area",
        Role::Measure,
        "Square metres that drain through each cell of the grid, times their rain.",
    ));
    kind.output(Output::mask("The same on a logarithmic scale, from 0 to 1."));

    kind.prepares_grid(BorderMode::FadesOut, move |job| {
        let grid = job.grid(resolution);
        let Watershed { ground, drainage, .. } =
            Watershed::of(job, [input, sea_level], grid, Routing::Steepest)?;
        let [width, length] = job.cell(grid);
        let cells = drainage.spread(&ground, job.sample(rain, grid)?);
        let all = (cells.values.len() as f32).ln();
        Ok(FlowChannels {
            mask: cells.map(|cells| smoothstep(0.1 * all, 0.8 * all, cells.max(1.0).ln())),
            area: cells.map(|cells| cells * width * length),
        })
    });
    kind
}
