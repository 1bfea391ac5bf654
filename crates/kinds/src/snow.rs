//! Snow: a smooth surface that rock stands out of.

use orogen_base::grid::Grid;
use orogen_land::landscape::snow::{Snowpack, Winter, settle};
use orogen_nodes::simulated::{
    HILLSIDE_CELL, compass, gradient_of_degrees, mask, simulation, slope_angle, terrain,
};
use orogen_nodes::{
    BorderMode, Change, Cue, Fit, Growth, Input, NodeKind, Output, Role, channels, shader,
};

channels! {
    struct SnowpackChannels {
        surface: Grid,
        presence: Grid,
    }
}

pub fn kind() -> NodeKind {
    let help = "Lays snow that buries small crags, drifts into the lee, slides off cliffs and \
                melts in the sun.";
    let mut kind = simulation("Snow", help)
        .revised(2, 2)
        .changes(
            Change::looks("The snow drifts with the wind, and lies in other places.")
                .keeping_defaults(&["depth"]),
        )
        .calls("snowed", shader!("nodes/snow"))
        .also_called(&["snowfall", "snowfield", "dusting", "winter"])
        .when_no_effect("Lower the snow line.");
    let input = kind.prepared_and_sampled(terrain());
    let snow_line = kind.prepared(
        Input::height("snow_line", 1000.0, "The height at which half the snow lies.")
            .fitted(Fit::Between(0.6)),
    );
    let transition = kind.prepared(
        Input::distance("transition", 300.0, 1500.0, "The span of height over which it thickens.")
            .growing(Growth::Up)
            .fitted(Fit::Relief(0.25)),
    );
    let depth =
        kind.prepared_and_sampled(Input::length("depth", 4.0, "How much falls.").life_size());
    let slide_angle = kind.prepared(
        slope_angle("slide_angle", 44.0, "It slides off steeper ground, and gathers below.").rare(),
    );
    let sun_melt = kind.prepared(Input::fraction(
        "sun_melt",
        0.4,
        "How much higher the snow line is on slopes that face south.",
    ));
    let wind = kind.prepared(Input::fraction(
        "wind",
        0.4,
        "How much it drifts. A wire counts by its mean.",
    ));
    let wind_direction = kind.prepared(
        Input::angle(
            "wind_direction",
            90.0,
            "The compass direction that it drifts toward. A wire counts by its mean.",
        )
        .rare(),
    );
    let seed = kind.prepared(Input::seed());
    kind.sampled(mask());
    let resolution = kind.prepared(Input::resolution(513).bytes_per_cell(76));
    kind.needs_cells_within(resolution, HILLSIDE_CELL);
    kind.output(Output::height("Metres, with the snow.").passes(input));
    kind.output(Output::mask("1 where snow covers the ground.").cues(Cue::Snow));
    kind.output(Output::new("depth", Role::Measure, "Metres of snow."));

    kind.prepares_grid(BorderMode::FadesOut, move |job| {
        let grid = job.grid(resolution);
        let sample = |key| job.sample(key, grid);
        let winter = Winter {
            snow_line: sample(snow_line)?,
            transition: sample(transition)?,
            depth: sample(depth)?,
            slide: sample(slide_angle)?.map(gradient_of_degrees),
            sun: sample(sun_melt)?,
            wind: compass(job.mean(wind_direction)?) * job.mean(wind)?,
            seed: job.get(seed),
        };
        let Snowpack { surface, presence } =
            settle(&sample(input)?, job.cell(grid).into(), &winter, &|done| job.report(done))?;
        Ok(SnowpackChannels { surface, presence })
    });
    kind
}
