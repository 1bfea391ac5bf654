//! Revision 1 of Coast, which works on one grid and is sized to the world.

use orogen_base::grid::Grid;
use orogen_land::landscape::shore::{Shore, Waves, shape};
use orogen_nodes::simulated::{mask, or_default_of, other_water, simulation, terrain, water_level};
use orogen_nodes::{BorderMode, Cue, Fit, Input, NodeKind, Output, Role, channels, shader};

channels! {
    struct CoastChannels {
        inland: Grid,
        up_beach: Grid,
        sand: Grid,
    }
}

pub fn kind() -> NodeKind {
    let help = "Cuts headlands back into sea cliffs, lays beaches in the bays, and builds a shelf \
                offshore.";
    let sea = "The height of the sea. Unless it is set, it is the world's sea level.";
    let mut kind = simulation("Coast", help)
        .revised(1, 2)
        .calls("coast", shader!("superseded/coast"))
        .also_called(&["sea", "ocean", "shore", "beach", "coastal erosion", "cliffs"])
        .when_no_effect("No ground meets the sea. Set the world's sea level, or this node's.")
        .costs(40);
    let input = kind.prepared_and_sampled(terrain());
    let sea_level = kind.prepared_and_sampled(
        Input::height("sea_level", 0.0, sea).fitted(Fit::Between(0.3)).following_sea(),
    );
    let retreat = kind.prepared(Input::distance(
        "retreat",
        70.0,
        600.0,
        "How far waves have cut into a headland. More gives taller cliffs. At most a 25th of the \
         world.",
    ));
    let beaches = kind.prepared(Input::fraction(
        "beaches",
        0.5,
        "How much of the shore is sand, starting with the bays.",
    ));
    let bay_size = kind.prepared(
        Input::distance(
            "bay_size",
            0.0,
            5000.0,
            "Width of a bay; 0 is a twelfth of the world. A wire counts by its mean.",
        )
        .or_auto(),
    );
    kind.sampled(Input::length(
        "beach_width",
        40.0,
        "From the water to the back of a beach. At most a 50th of the world.",
    ));
    kind.sampled(Input::distance(
        "shelf_width",
        220.0,
        3000.0,
        "How far out the sea stays shallow. At most an eighth of the world.",
    ));
    let other_water = kind.sampled(other_water());
    let seed = kind.prepared_and_sampled(Input::seed());
    kind.sampled(mask());
    let resolution = kind.prepared(Input::resolution(513).bytes_per_cell(53));
    kind.needs_cells_across(resolution, retreat, 1.0);
    kind.output(Output::height("Metres.").passes(input));
    kind.output(water_level(other_water));
    kind.output(
        Output::new("beach", Role::Mask, "1 on sand, above the water and below it.")
            .cues(Cue::Beach),
    );
    kind.output(Output::new(
        "rock",
        Role::Mask,
        "1 on the cliffs, and on the platform at their foot.",
    ));
    kind.output(Output::new(
        "shelf",
        Role::Mask,
        "1 in the shallows, falling to 0 at the shelf's edge.",
    ));

    kind.prepares_grid(BorderMode::FadesOut, move |job| {
        let grid = job.grid(resolution);
        let side = job.world.longer_side() as f32;
        let above_sea =
            job.sample(input, grid)?.zip(&job.sample(sea_level, grid)?, |ground, sea| ground - sea);
        let waves = Waves {
            retreat: job.sample(retreat, grid)?.map(|retreat| retreat.min(side / 25.0)),
            sand: job.sample(beaches, grid)?,
            bay: or_default_of(job.mean(bay_size)?, side / 12.0).clamp(side / 500.0, side),
            seed: job.get(seed),
        };
        job.report(0.3)?;
        let Shore { inland, up_beach, sand } = shape(&above_sea, job.cell(grid).into(), &waves);
        Ok(CoastChannels { inland, up_beach, sand })
    });
    kind
}
