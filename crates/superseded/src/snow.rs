//! Snow: it falls by height and aspect, slides, and is evened out by the wind.

use orogen_base::grid::{Grid, smoothstep};
use orogen_nodes::simulated::{Reshaping, mask, simulation, slope_angle, terrain};
use orogen_nodes::{BorderMode, Input, NodeKind, Output, channels, shader};

use super::slide::{Heap, slide};

const STEPS: usize = 30;

channels! {
    struct SnowChannels {
        /// The depth that lies, as a fraction of what fell.
        cover: Grid,
    }
}

pub fn kind() -> NodeKind {
    let mut kind = simulation(
        "Snow",
        "Lays snow that slides off cliffs, gathers in gullies and melts in the sun.",
    )
    .calls("snow", shader!("superseded/snow"));
    let input = kind.prepared_and_sampled(terrain());
    let snow_line = kind.prepared(Input::height(
        "snow_line",
        1000.0,
        "The height at which half the snow lies.",
    ));
    let transition = kind.prepared(Input::distance(
        "transition",
        300.0,
        1500.0,
        "The span of height over which it thickens.",
    ));
    let depth = kind.prepared(Input::length("depth", 8.0, "How much falls."));
    let slide_angle = kind.prepared(slope_angle(
        "slide_angle",
        40.0,
        "It slides off steeper ground, and gathers below.",
    ));
    let sun_melt = kind.prepared(Input::fraction(
        "sun_melt",
        0.4,
        "How much higher the snow line is on slopes that face south.",
    ));
    kind.sampled(mask());
    let resolution = kind.prepared(Input::resolution(513).bytes_per_cell(104));
    kind.output(Output::height("Metres, with the snow.").passes(input));
    kind.output(Output::mask("1 where snow covers the ground."));

    kind.prepares_grid(BorderMode::FadesOut, move |job| {
        let grid = job.grid(resolution);
        let sample = |key| job.sample(key, grid);
        let ground = sample(input)?;
        let line = sample(snow_line)?;
        let blend = sample(transition)?;
        let depth = sample(depth)?;
        let angle = sample(slide_angle)?;
        let melt = sample(sun_melt)?;
        let cell = job.cell(grid);
        let broad = ground.blurred([2.0; 2]);
        let fall = Grid::from_fn(ground.size(), |x, y| {
            let index = y * ground.width + x;
            let slope = broad.gradient(x, y, cell);
            // Ground that falls away to the south faces the sun, and its snow line is higher.
            let sunny = -slope.y / slope.length().hypot(0.5);
            depth[index]
                * smoothstep(
                    -0.5 * blend[index],
                    0.5 * blend[index],
                    ground[index] - line[index] - 1.5 * melt[index] * blend[index] * sunny,
                )
        });
        let [_, settled] = slide(job, &ground, STEPS, |index| Heap {
            height: ground[index] + fall[index],
            loose: fall[index],
            angle: angle[index],
            rate: 1.0,
        })?;
        // Wind evens out the surface: deep snow fills dips and thins over bumps.
        let surface = ground.zip(&settled, |ground, snow| ground + snow).blurred([1.0; 2]);
        let snow = ground.each(|index| {
            (surface[index] - ground[index]).clamp(0.0, 2.0 * settled[index].max(0.0))
        });
        let cover = snow.zip(&depth, |snow, depth| snow / depth.max(1e-6));
        let covered = ground.zip(&snow, |ground, snow| ground + snow);
        let kept = cover.map(|cover| 1.0 - 0.85 * smoothstep(0.1, 0.8, cover));
        Ok((Reshaping::new(ground, &covered, kept), SnowChannels { cover }))
    });
    kind
}
