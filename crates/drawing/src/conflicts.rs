//! Wishes that cannot all be met, and which of them gives way.

use std::sync::Arc;

use glam::Vec2;
use orogen_base::values::{Geometry, Setting, Shape, ShapeKind};

use crate::design::{Design, Flat, Mark};
use crate::heights::Heights;
use crate::line::{Line, as_drawn, bounds, overlap};

#[derive(Clone, Debug, PartialEq)]
pub struct Conflict {
    /// Metres east and south.
    pub position: Vec2,
    /// It names the shapes, and says what gave way.
    pub text: String,
}

/// Lists them, and takes out the marks that give way.
pub fn settle(design: &mut Design, shapes: &[Arc<Shape>]) {
    let mut found: Vec<_> = shapes.iter().filter_map(|shape| misdrawn(design, shape)).collect();
    found.extend(crossed_by_rivers(design));
    found.extend(
        design.lakes.iter().chain(&design.plateaus).filter_map(|flat| at_sea(design, flat)),
    );
    found.extend(rising_water(design));
    let mut marks = std::mem::take(&mut design.marks);
    marks.retain(|mark| {
        let Some(winner) = overruling(design, mark) else { return true };
        let text = format!("{} is {winner}, so its height gives way", mark.shape);
        // A ridge has said so already, or simply runs into the sea.
        found.extend(
            (mark.shape.kind != ShapeKind::Ridge)
                .then_some(Conflict { position: mark.position, text }),
        );
        false
    });
    for peak in marks.iter().filter(|mark| mark.is_peak()) {
        let is_over = |other: &&Mark| {
            other.height > peak.height
                && other.position.distance(peak.position) < design.dominance()
        };
        found.extend(marks.iter().find(is_over).map(|other| Conflict {
            position: peak.position,
            text: format!(
                "{} is close under {}, so it is only a shoulder",
                peak.shape, other.shape
            ),
        }));
    }
    design.marks = marks;
    design.conflicts.extend(found);
}

fn misdrawn(design: &Design, shape: &Shape) -> Option<Conflict> {
    let first = shape.points.first()?.position.as_vec2();
    let at = |position, fault: &str| Some(Conflict { position, text: format!("{shape} {fault}") });
    if !shape.has_enough_points() {
        return at(first, "needs more points, so it is left out");
    }
    if !overlap(bounds(shape.positions().map(|own| own.as_vec2())), [Vec2::ZERO, design.size]) {
        return at(first, "lies off the map");
    }
    if shape.kind.geometry() != Geometry::Outline && shape.kind != ShapeKind::River {
        return None;
    }
    let mut rings = as_drawn(shape, design.snap()).into_iter().filter(|ring| ring.len() > 1);
    let knot = rings.find_map(|ring| Line::new(ring).knot())?;
    let outcome = match shape.kind {
        ShapeKind::River => "its loop is left out",
        _ => "its smaller loop is left out",
    };
    at(knot, &format!("crosses itself at ({:.0}, {:.0}), so {outcome}", knot.x, knot.y))
}

fn crossed_by_rivers(design: &Design) -> Vec<Conflict> {
    let ridges = design.ridges.iter().map(|ridge| (&ridge.shape, &ridge.line));
    let plateaus =
        design.plateaus.iter().filter_map(|own| Some((&own.shape, own.outline.rings.first()?)));
    let mut found = Vec::new();
    for (shape, line) in ridges.chain(plateaus) {
        for river in &design.rivers {
            let noun = shape.kind.noun();
            found.extend(river.line.crossing(line).map(|(_, position)| Conflict {
                position,
                text: format!(
                    "{} crosses {shape}, so the {noun} gives way to a gorge",
                    river.shape
                ),
            }));
        }
    }
    found
}

fn at_sea(design: &Design, flat: &Flat) -> Option<Conflict> {
    let mut positions = flat.shape.points.iter().map(|point| point.position.as_vec2());
    let height = flat.shape.setting(Setting::Height);
    if !design.coasts.is_empty() && height.is_some_and(|height| height < design.sea_level) {
        let text = format!("{} is lower than the sea, so it is raised", flat.shape);
        return Some(Conflict { position: positions.next()?, text });
    }
    let text = format!("{} reaches into the sea, so it ends at the coast", flat.shape);
    Some(Conflict { position: positions.find(|own| !design.is_land(*own))?, text })
}

/// On the lowest ground there can be, only what was drawn makes water higher than it was asked.
fn rising_water(design: &Design) -> Vec<Conflict> {
    /// Metres that do not count.
    const SLACK: f32 = 3.0;
    const DEEP: f32 = -50_000.0;
    let lowest = Heights::on(design, &|places| Ok(vec![DEEP; places.len()]), &|_, _, _| {});
    let Heights { beds, lakes, .. } = lowest.unwrap_or_default();
    let mut found = Vec::new();
    let mut check = |shape: &Shape, position, given: f32, least: f32| {
        let text =
            format!("water cannot rise, so {shape} is at {least:.0} m here, not {given:.0} m");
        found.extend((least > given + SLACK).then_some(Conflict { position, text }));
    };
    for (river, bed) in design.rivers.iter().zip(beds) {
        for (along, given) in &river.given {
            check(
                &river.shape,
                river.line.at(*along),
                *given,
                bed[river.line.station_near(*along)],
            );
        }
    }
    for (Flat { shape, .. }, level) in design.lakes.iter().zip(lakes) {
        let is_above_sea = |given: &f32| design.coasts.is_empty() || *given >= design.sea_level;
        if let Some(given) = shape.setting(Setting::Height).filter(is_above_sea) {
            check(shape, shape.points[0].position.as_vec2(), given, level);
        }
    }
    found
}

/// Where a mark is, if it cannot have its height there.
fn overruling(design: &Design, mark: &Mark) -> Option<String> {
    let place = mark.position;
    if !design.is_land(place) {
        return Some("in the sea".into());
    }
    if !design.coasts.is_empty() && mark.height <= design.sea_level {
        return Some("no higher than the sea".into());
    }
    let mut flats = design.lakes.iter().chain(&design.plateaus);
    let flat =
        flats.find(|flat| flat.outline.contains(place)).map(|own| format!("in {}", own.shape));
    // A river may well rise on a pass.
    let river = design.rivers.iter().find(|river| {
        let nearest = river.line.nearest(place);
        nearest.distance < design.snap() && nearest.along > design.snap()
    });
    flat.or(river.map(|river| format!("on {}", river.shape)))
}
