//! A road that was drawn to end on another's line meets it there, wherever that one's route lies.

use orogen_base::extremes::greater;

use crate::{Road, Stop};

/// How near an end must be to a leg: over the leg's length, and in widths at least.
const NEAR: [f32; 2] = [0.02, 2.0];

/// Gives each road that finds a route a stop where another ends beside one of its legs.
pub fn add_junctions(roads: &mut [Road]) {
    let ends_of = |(number, road): (usize, &Road)| {
        [road.stops[0], road.stops[road.stops.len() - 1]].map(|end| (number, end))
    };
    let ends: Vec<_> = roads.iter().enumerate().flat_map(ends_of).collect();
    for (number, road) in roads.iter_mut().enumerate().filter(|(_, road)| road.finds_route) {
        for (_, end) in ends.iter().filter(|(other, _)| *other != number) {
            let is_on = |[from, to]: &[Stop; 2]| {
                let (axis, offset) = (to.position - from.position, end.position - from.position);
                let length = axis.length();
                let near = greater(NEAR[0] * length, NEAR[1] * road.width);
                let along = offset.dot(axis) / length;
                (near..length - near).contains(&along)
                    && offset.perp_dot(axis).abs() < near * length
            };
            if let Some(leg) = road.stops.array_windows().position(is_on) {
                road.stops.insert(leg + 1, Stop { width: road.width, height: None, ..*end });
            }
        }
    }
}
