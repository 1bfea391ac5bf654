//! Path: a spline in straight pieces, with the ground's height along it.

use glam::DVec2;
use orogen_base::error::Result;
use orogen_base::extremes::greater;
use orogen_base::spline;
use orogen_nodes::holds::{Flag, Number, Route};
use orogen_nodes::{Category, Input, Job, JobKey, NodeKind, Output, Role, Table, shader};

/// A multiple of four, which is how many the shader takes at a time.
const PIECES_PER_SPAN: usize = 16;

struct PathKeys {
    ground: JobKey<Number>,
    points: JobKey<Route>,
    smoothing: JobKey<Number>,
    downhill: JobKey<Flag>,
}

pub fn kind() -> NodeKind {
    let help = "A smooth line through points on the map, for roads, rivers and ridges.";
    let evening =
        "Evens out the height over this distance along the path. A wire counts by its mean.";
    let falling = "Never lets the height rise from the first point to the last, as for a river.";
    let mut kind = NodeKind::new("Path", Category::Brush, help)
        .calls("along_path", shader!("superseded/path"))
        .also_called(&["spline"])
        .costs(60);
    let ground =
        kind.prepared(Input::field("ground", "The terrain that the path's height follows."));
    let points =
        kind.prepared(Input::route("Metres east and south of the map's north-west corner."));
    kind.sampled(Input::distance("width", 60.0, 1000.0, "Width of the strip where the mask is 1."));
    kind.sampled(Input::distance("falloff", 200.0, 3000.0, "Width of the soft edge on each side."));
    let smoothing = kind.prepared(Input::distance("smoothing", 200.0, 2000.0, evening));
    let downhill = kind.prepared(Input::flag("downhill", falling));
    kind.output(Output::mask("1 on the strip, 0 beyond the falloff."));
    kind.output(Output::distance("Metres to the path."));
    kind.output(Output::height("The path's own height, at the nearest part of it.").passes(ground));
    kind.output(Output::new("along", Role::Measure, "0 at the first point and 1 at the last."));

    let keys = PathKeys { ground, points, smoothing, downhill };
    kind.prepares_table(move |job| table(job, &keys))
        .unshared()
        .dry_run_by(move |node, _| Ok(work(points.of(node))));
    kind
}

/// At the centre of a bend every span is near, and each of its pieces is met twice, at about half
/// an octave a time.
fn work(points: &[[f64; 2]]) -> u64 {
    (points.len().saturating_sub(1) * PIECES_PER_SPAN) as u64
}

fn table(job: &Job, keys: &PathKeys) -> Result<Table> {
    let points = match job.get(keys.points) {
        [only] => vec![*only; 2],
        points => points.to_vec(),
    };
    let spans = spline::polyline(&points, PIECES_PER_SPAN);
    let positions = spans.concat();
    let mut along = vec![0.0; positions.len()];
    for index in 1..positions.len() {
        along[index] = along[index - 1] + positions[index].distance(positions[index - 1]);
    }
    let ground = job.probe(keys.ground)?.read(
        &positions.iter().map(|position| position.as_vec2().to_array()).collect::<Vec<_>>(),
    )?;
    let mut heights = smoothed(&along, &ground, job.mean(keys.smoothing)?.into());
    if job.get(keys.downhill) {
        for index in 1..heights.len() {
            heights[index] = heights[index].min(heights[index - 1]);
        }
    }

    let length = along.last().copied().unwrap_or(0.0).max(1e-9);
    let mut rows = vec![[spans.len() as f32, PIECES_PER_SPAN as f32, 0.0, 0.0]];
    let mut ends = positions.iter().zip(heights).zip(along).map(|((position, height), along)| {
        [position.x, position.y, height, along / length].map(|number| number as f32)
    });
    for span in &spans {
        let centre = span.iter().sum::<DVec2>() / span.len() as f64;
        // A little over, so that rounding on the GPU never skips the nearest span.
        let radius = span.iter().map(|position| position.distance(centre)).fold(0.0, greater)
            * 1.001
            + 1e-6 * centre.length();
        rows.push([centre.x, centre.y, radius, 0.0].map(|number| number as f32));
        rows.extend(ends.by_ref().take(span.len()));
    }
    Ok(Table { earlier: None, rows, work: work(&points) })
}

/// A Gaussian mean along the path. It narrows toward the ends, so that they stay on the ground.
fn smoothed(along: &[f64], ground: &[f32], reach: f64) -> Vec<f64> {
    let length = along.last().copied().unwrap_or(0.0);
    let mean_at = |here: &f64| {
        let deviation = reach.min(0.5 * here.min(length - here)).max(1e-6);
        let near = along.partition_point(|there| *there < here - 3.0 * deviation)
            ..along.partition_point(|there| *there <= here + 3.0 * deviation);
        let weighted = near.map(|index| {
            let stretch =
                along[(index + 1).min(along.len() - 1)] - along[index.saturating_sub(1)] + 1e-9;
            stretch
                * (-0.5 * ((along[index] - here) / deviation).powi(2)).exp()
                * DVec2::new(ground[index].into(), 1.0)
        });
        let sums: DVec2 = weighted.sum();
        sums.x / sums.y
    };
    along.iter().map(mean_at).collect()
}
