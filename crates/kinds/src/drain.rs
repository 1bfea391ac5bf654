//! Drain: no closed hollows.

use orogen_base::grid::smoothstep;
use orogen_hydrology::{Drainage, Routing, slope_banks};
use orogen_nodes::simulated::{
    HILLSIDE_CELL, Reshaping, Watershed, sea_level, simulation, terrain,
};
use orogen_nodes::{BorderMode, Input, NodeKind, Output, shader};
use strum::{VariantArray, VariantNames};

/// The fall that is left, and the slope of a breach's banks, in metres per metre.
const LEAST_SLOPE: f32 = 1e-3;
const BANK: f32 = 0.8;

#[derive(Clone, Copy, PartialEq, VariantArray, VariantNames)]
enum DrainMode {
    Breach,
    Fill,
}

pub fn kind() -> NodeKind {
    let modes = "Breach cuts a way out of each hollow; Fill raises its floor.";
    let mut kind =
        simulation("Drain", "Removes closed hollows, so that water can leave from everywhere.")
            .calls("drained", shader!("nodes/drain"))
            .also_called(&["pits", "sinks", "hydro fix", "flow restructure"])
            .when_no_effect("The land has no hollows.");
    let input = kind.prepared_and_sampled(terrain());
    let mode = kind.prepared(Input::choice::<DrainMode>("mode", modes).telling());
    let sea_level = kind.prepared(sea_level());
    let resolution = kind.prepared(Input::resolution(513).bytes_per_cell(40));
    kind.needs_cells_within(resolution, HILLSIDE_CELL);
    kind.output(Output::height("Metres.").passes(input));

    kind.prepares_grid(BorderMode::FadesOut, move |job| {
        let grid = job.grid(resolution);
        let Watershed { ground, sea, drainage } =
            Watershed::of(job, [input, sea_level], grid, Routing::Steepest)?;
        let mut drained = ground.clone();
        if job.get(mode) == DrainMode::Breach {
            drainage.breach(&mut drained, LEAST_SLOPE);
            slope_banks(&mut drained, &ground, &drainage.lattice, BANK);
        }
        let drainage = Drainage::new(
            &drained,
            drainage.lattice.cell,
            |cell| ground[cell] < sea[cell],
            Routing::Steepest,
        );
        drained = drainage.flooded(&drained, LEAST_SLOPE);
        let cell = job.cell(grid)[0];
        let kept = drained.zip(&ground, |after, before| {
            1.0 - smoothstep(0.0, 0.1 * cell, (after - before).abs())
        });
        Ok(Reshaping::new(ground, &drained, kept))
    });
    kind
}
