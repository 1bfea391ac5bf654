//! Stations along a smooth curve.

use glam::{DVec3, Vec2};
use orogen_base::grid::smoothstep;
use orogen_base::spline;

use crate::network::Station;

/// Through two or more `bends`, with about `spacing` metres between stations. It leaves and arrives
/// on `headings`, where they are not zero.
pub fn through(bends: &[Station], headings: [Vec2; 2], spacing: f32) -> Vec<Station> {
    let last = bends.len() - 1;
    let before = guide(bends[0].position, bends[1].position, headings[0]);
    let after = guide(bends[last].position, bends[last - 1].position, -headings[1]);
    let positions = [before].into_iter().chain(bends.iter().map(|own| own.position)).chain([after]);
    let points: Vec<DVec3> = positions.map(|own| own.as_dvec2().extend(0.0)).collect();
    let mut stations = vec![bends[0]];
    for (index, [from, to]) in bends.array_windows().enumerate() {
        let curve = spline::span(&points, index + 1);
        let steps = (from.position.distance(to.position) / spacing).ceil() as usize;
        stations.extend((1..steps).map(|step| step as f32 / steps as f32).map(|fraction| {
            Station {
                position: curve(fraction.into()).truncate().as_vec2(),
                width: from.width + smoothstep(0.0, 1.0, fraction) * (to.width - from.width),
                ..Station::default()
            }
        }));
        stations.push(*to);
    }
    stations
}

/// The point beyond an end that makes a spline leave it on `heading`, unless that points away.
fn guide(end: Vec2, next: Vec2, heading: Vec2) -> Vec2 {
    let chord = next - end;
    let ahead = chord.dot(heading);
    end - if ahead > 0.0 { 2.0 * ahead * heading - chord } else { chord }
}
