//! Glacier: troughs, cirques and arêtes.

use orogen_base::grid::{Grid, smoothstep};
use orogen_land::landscape::glacier::{Glaciated, Glaciation, carve};
use orogen_nodes::simulated::{Reshaping, VALLEY_CELL, mask, or_default_of, simulation, terrain};
use orogen_nodes::{BorderMode, Growth, Input, NodeKind, Output, Role, channels, shader};

channels! {
    struct GlacierChannels {
        /// From 0 to 1.
        scoured: Grid,
    }
}

pub fn kind() -> NodeKind {
    let help = "Widens valleys into U-shaped troughs, with cirques at their heads and arêtes \
                between. Use it after Erode, and before Detail.";
    let extent = "The share of the land, from the summits down, where snow gathered into ice.";
    let breadth = "Width of a large trough; 0 is a fifth of the world. A wire counts by its mean.";
    let mut kind = simulation("Glacier", help)
        .revised(1, 2)
        .burying_rivers()
        .calls("glaciated", shader!("nodes/glacier"))
        .also_called(&["ice", "cirque", "fjord", "alpine", "glacial", "u-shaped"])
        .when_no_effect("Raise its extent.");
    let input = kind.prepared_and_sampled(terrain());
    let extent = kind.prepared(Input::fraction("extent", 0.7, extent));
    let width = kind.prepared(Input::distance("width", 0.0, 5000.0, breadth).or_auto());
    let depth = kind.prepared(
        Input::distance(
            "depth",
            0.0,
            600.0,
            "How far it lowers that valley's floor; 0 is a tenth of the relief.",
        )
        .growing(Growth::Up)
        .or_auto(),
    );
    let seed = kind.prepared(Input::seed());
    kind.sampled(mask());
    let resolution = kind.prepared(Input::resolution(513).bytes_per_cell(48));
    kind.needs_cells_within(resolution, VALLEY_CELL);
    kind.output(Output::height("Metres.").passes(input));
    kind.output(Output::new("scoured", Role::Mask, "1 where the ice lay."));

    kind.prepares_grid(BorderMode::FadesOut, move |job| {
        let grid = job.grid(resolution);
        let side = job.world.longer_side() as f32;
        let before = job.sample(input, grid)?;
        let mut heights = before.values.clone();
        heights.sort_unstable_by(f32::total_cmp);
        let last = heights.len() - 1;
        let width = or_default_of(job.mean(width)?, side / 5.0).clamp(side / 60.0, side / 2.0);
        let glaciation = Glaciation {
            snow_line: job
                .sample(extent, grid)?
                .map(|fraction| heights[((1.0 - fraction) * last as f32) as usize]),
            width,
            depth: job
                .sample(depth, grid)?
                .map(|depth| or_default_of(depth, 0.1 * (heights[last] - heights[0]))),
            seed: job.get(seed),
        };
        let Glaciated { ground, ice } =
            carve(&before, job.cell(grid).into(), &glaciation, &|done| job.report(done))?;
        let scoured = ice.map(|ice| smoothstep(0.0, 0.02 * width, ice));
        let kept = scoured.map(|scoured| 1.0 - 0.85 * scoured);
        Ok((Reshaping::new(before, &ground, kept), GlacierChannels { scoured }))
    });
    kind
}
