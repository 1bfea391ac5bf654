//! Centripetal Catmull-Rom splines, which neither loop nor overshoot on uneven points.

use glam::DVec3;

/// The curve from point `span` to the next, as a function of 0 to 1. `z` rides along with x and y.
pub fn span(points: &[DVec3], span: usize) -> impl Fn(f64) -> DVec3 {
    let (start, end) = (points[span], points[span + 1]);
    // An end's missing neighbour continues straight on.
    let before = span.checked_sub(1).map_or(2.0 * start - end, |index| points[index]);
    let after = points.get(span + 2).copied().unwrap_or(2.0 * end - start);
    let knot = |a: DVec3, b: DVec3| a.truncate().distance(b.truncate()).sqrt().max(1e-9);
    let lead = knot(before, start);
    let own = knot(start, end);
    let trail = knot(end, after);
    let leaving =
        own * ((start - before) / lead - (end - before) / (lead + own) + (end - start) / own);
    let arriving =
        own * ((end - start) / own - (after - start) / (own + trail) + (after - end) / trail);
    move |t| {
        start
            + t * t * (3.0 - 2.0 * t) * (end - start)
            + t * (1.0 - t) * ((1.0 - t) * leaving - t * arriving)
    }
}

/// The curve through `points` as one run of `steps` + 1 places for each span.
pub fn polyline(points: &[[f64; 2]], steps: usize) -> Vec<Vec<glam::DVec2>> {
    let points: Vec<_> = points.iter().map(|[x, y]| DVec3::new(*x, *y, 0.0)).collect();
    let positions = |index| {
        (0..=steps)
            .map(|step| step as f64 / steps as f64)
            .map(span(&points, index))
            .map(DVec3::truncate)
            .collect()
    };
    (0..points.len().saturating_sub(1)).map(positions).collect()
}
