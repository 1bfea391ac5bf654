//! A Path node's table: its spline in straight pieces, with the ground's height along it.

use glam::DVec2;

use super::{Job, Prepared};
use crate::brush::spline;
use crate::document::Value;
use crate::error::Result;

const PIECES_PER_SPAN: usize = 16;

pub fn path(job: &Job) -> Result<Prepared> {
    let points = match job.fixed("points") {
        Some(Value::Points(points)) if points.len() == 1 => vec![points[0]; 2],
        Some(Value::Points(points)) => points.clone(),
        _ => Vec::new(),
    };
    let spans = spline::polyline(&points, PIECES_PER_SPAN);
    let places = spans.concat();
    let mut along = vec![0.0; places.len()];
    for index in 1..places.len() {
        along[index] = along[index - 1] + places[index].distance(places[index - 1]);
    }
    let probe = job.engine.probe(job.plan, job.arg("ground"), None, job.progress)?;
    let ground = job.probe(&probe, &places.iter().map(|place| place.as_vec2().to_array()).collect::<Vec<_>>())?;
    let mut heights = smoothed(&along, &ground, job.mean("smoothing")?.into());
    if job.fixed("downhill") == Some(&Value::Flag(true)) {
        (1..heights.len()).for_each(|index| heights[index] = heights[index].min(heights[index - 1]));
    }

    let length = along.last().copied().unwrap_or_default().max(1e-9);
    let mut rows = vec![[spans.len() as f32, PIECES_PER_SPAN as f32, 0.0, 0.0]];
    let mut ends = places
        .iter()
        .zip(heights)
        .zip(along)
        .map(|((place, height), along)| [place.x, place.y, height, along / length].map(|number| number as f32));
    for span in &spans {
        let centre = span.iter().sum::<DVec2>() / span.len() as f64;
        // A little over, so that rounding on the GPU never skips the nearest span.
        let radius =
            span.iter().map(|place| place.distance(centre)).fold(0.0, f64::max) * 1.001 + 1e-6 * centre.length();
        rows.push([centre.x, centre.y, radius, 0.0].map(|number| number as f32));
        rows.extend(ends.by_ref().take(span.len()));
    }
    Ok(Prepared::table(rows))
}

/// A Gaussian mean along the path. It narrows toward the ends, so that they stay on the ground.
fn smoothed(along: &[f64], ground: &[f32], reach: f64) -> Vec<f64> {
    let length = along.last().copied().unwrap_or_default();
    let mean_at = |here: &f64| {
        let deviation = reach.min(0.5 * here.min(length - here)).max(1e-6);
        let near = along.partition_point(|there| *there < here - 3.0 * deviation)
            ..along.partition_point(|there| *there <= here + 3.0 * deviation);
        let weighted = near.map(|index| {
            let stretch = along[(index + 1).min(along.len() - 1)] - along[index.saturating_sub(1)] + 1e-9;
            stretch * (-0.5 * ((along[index] - here) / deviation).powi(2)).exp() * DVec2::new(ground[index].into(), 1.0)
        });
        let sums: DVec2 = weighted.sum();
        sums.x / sums.y
    };
    along.iter().map(mean_at).collect()
}
