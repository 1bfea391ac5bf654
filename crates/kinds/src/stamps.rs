//! Stamps: one shape, stamped on a terrain at each of some points.

use std::f32::consts::FRAC_1_SQRT_2;

use glam::{DVec2, Vec2};
use orogen_base::error::Result;
use orogen_base::extremes::greater;
use orogen_base::grid::{Grid, Window};
use orogen_base::limits;
use orogen_land::landscape::line_table::{LinePoint, LineTable};
use orogen_nodes::holds::Number;
use orogen_nodes::simulated::terrain;
use orogen_nodes::{
    BorderMode, Category, Dimension, Input, Job, JobKey, NodeKind, Output, Table, channels, shader,
};
use strum::{VariantArray, VariantNames};

use crate::shaping;

channels! {
    struct StampsChannels {
        /// From -1 to 1.
        rise: Grid,
    }
}

#[derive(Clone, Copy, PartialEq, VariantArray, VariantNames)]
enum StampsMode {
    Add,
    Max,
}

#[derive(Debug, thiserror::Error)]
#[error("it has more than {} points to stamp; space them more widely", limits::STAMPS)]
struct TooManyStamps;

/// Reading a stamp costs about so many times as much as a piece of line.
const STAMP_WORK: u64 = 2;

pub fn kind() -> NodeKind {
    let help = "Stamps a shape at each of some points, turned and scaled as they are: for craters, \
                mounds, buttes or dunes.";
    let mut kind = NodeKind::new("Stamps", Category::Points, help)
        .revised(1, 3)
        .calls("stamps", shader!("nodes/stamps"))
        .also_called(&["scatter stamps", "bombing", "splat", "instancer", "craters"])
        .when_no_effect("Wire points and a shape to it.")
        .costs(3);
    let input = kind.sampled(terrain());
    let points = kind.prepared(Input::points("points", "Where they go."));
    let shape = "Any terrain, such as an Import or a Cone. Its whole map becomes one stamp, and \
                 the height of its edge lies on the ground.";
    let shape = kind.prepared(Input::field("shape", shape));
    let size = "The extent from west to east of one with a scale of 1, before turning. A wire \
                counts by its mean.";
    let size = kind.prepared(Input::length("size", 400.0, size));
    let height = "How far one with a scale of 1 rises, or sinks if that is further. Below 0, it is \
                  upside down.";
    kind.sampled(Input::height("height", 60.0, height));
    let modes = "Where they overlap: Add piles them up, and Max keeps the highest and the deepest.";
    kind.sampled(Input::choice::<StampsMode>("mode", modes));
    kind.sampled(
        Input::fraction(
            "edge",
            0.25,
            "The share of the way in from its rim over which each fades.",
        )
        .labelled("soft edge"),
    );
    kind.sampled(shaping::mask());
    let resolution = kind.prepared(Input::resolution(257).bytes_per_cell(12).rare());
    kind.output(Output::height("Metres.").passes(input));
    kind.output(Output::mask("Where they lie, from 0 to 1."));
    // Only its form is taken.
    kind.scales_otherwise(move |_| vec![(shape.into(), Dimension::SECOND)]);
    kind.prepares_grid_and_table(BorderMode::FadesOut, move |job| {
        let rise = over_its_edge(over_the_frame(job, shape, job.grid(resolution))?);
        let aspect = (job.world.frame()[1] / job.world.frame()[0]) as f32;
        let extent = DVec2::from(job.world.size).as_vec2();
        let size = job.mean(size)?;
        let mut stamps = Vec::new();
        job.points(points, |points| {
            let room = limits::STAMPS + 1 - stamps.len();
            stamps.extend(points.iter().filter(|own| own.scale > 0.0).take(room).map(|point| {
                let half = 0.5 * size * point.scale;
                let (sine, cosine) = libm::sincosf(point.angle.to_radians());
                let reach = half * greater(1.0, aspect);
                // A line of no length would not tell the shader where it is.
                let [x, y] = point.position.to_array();
                let numbers = [x, y, cosine, sine, half, point.scale];
                vec![LinePoint { position: point.position, numbers, reach }; 2]
            }));
        })?;
        if stamps.len() > limits::STAMPS {
            return Err(job.error(TooManyStamps));
        }
        let widest = stamps.iter().map(|stamp| stamp[0].reach).fold(0.0, greater);
        let bucket = greater(extent.max_element() / 400.0, FRAC_1_SQRT_2 * widest);
        let LineTable { rows, work } = LineTable::new(&stamps, Vec2::ZERO, extent, bucket);
        let rows = [&[[aspect, 0.0, 0.0, 0.0]], &rows[..]].concat();
        Ok((StampsChannels { rise }, Table { earlier: None, rows, work: STAMP_WORK * work }))
    });
    kind
}

/// The map as it was before any extending, so that the stamps keep their shape through that.
fn over_the_frame(job: &Job, shape: JobKey<Number>, window: Window) -> Result<Grid> {
    if !job.world.is_extended() {
        return job.sample(shape, window);
    }
    let [width, height] = window.size.map(|side| side as usize);
    let cell = DVec2::from(window.cell(job.world.frame()));
    let place = |index: usize| {
        let own = DVec2::new((index % width) as f64, (index / width) as f64);
        (own * cell - job.world.corner()).as_vec2().to_array()
    };
    let places = Vec::from_iter((0..window.samples()).map(place));
    let values = job.lasting(shape)?.read_at(&places, cell.min_element() as f32, job.progress)?;
    Ok(Grid { width, height, values })
}

/// With the mean of its edge at 0, and what is furthest from that at 1 or -1.
fn over_its_edge(shape: Grid) -> Grid {
    let [right, bottom] = [shape.width - 1, shape.height - 1];
    let across = (0..=right).flat_map(|x| [(x, 0), (x, bottom)]);
    let edge: Vec<_> = across.chain((0..=bottom).flat_map(|y| [(0, y), (right, y)])).collect();
    let sum: f64 = edge.iter().map(|(x, y)| f64::from(shape.at(*x, *y))).sum();
    let base = (sum / edge.len() as f64) as f32;
    let [low, high] = shape.range();
    let furthest = greater(high - base, base - low);
    shape.map(|height| if high > low { (height - base) / furthest } else { 0.0 })
}
