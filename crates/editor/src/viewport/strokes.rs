//! Picking a stroke on the ground, and its handles.

use std::sync::Arc;

use eframe::egui::{Color32, Response, Ui};
use glam::DVec2;
use orogen_base::error::Result;
use orogen_base::values::Stroke;
use orogen_land::brush::capsules;

use super::handles::handle;
use super::lens::Lens;
use super::overlays::{ground_line, ring};
use crate::edits::prelude::*;
use crate::focus::Focus;
use crate::session::Session;
use crate::theme;

/// From `place` to the stroke, in its radii. Within a filled outline it is just under one, so that
/// a stroke on top of that comes first.
fn gap(stroke: &Stroke, place: DVec2) -> f64 {
    let (tip, points) = (stroke.tip(), stroke.points());
    let closing = tip.is_filled.then(|| [points[points.len() - 1], points[0]]);
    let sides = points.windows(2).map(|own| [own[0], own[1]]).chain(closing);
    let (mut nearest, mut winding) = (place.distance(points[0].position), 0);
    for [from, to] in sides.map(|side| side.map(|own| own.position - place)) {
        let along = (-from.dot(to - from) / from.distance_squared(to).max(1e-18)).clamp(0.0, 1.0);
        nearest = orogen_base::extremes::lesser(nearest, from.lerp(to, along).length());
        let way = i32::from(from.y <= 0.0) - i32::from(to.y <= 0.0);
        winding += if f64::from(way) * from.perp_dot(to) > 0.0 { way } else { 0 };
    }
    (nearest / tip.outer).min(if tip.is_filled && winding != 0 { 0.99 } else { f64::MAX })
}

fn paint(ui: &Ui, lens: &Lens, stroke: &Stroke, color: Color32) {
    const STEPS: u8 = 6;
    let pieces = capsules(stroke).into_iter().flat_map(|own| {
        (0..=STEPS)
            .map(move |step| own.ends[0].lerp(own.ends[1], f64::from(step) / f64::from(STEPS)))
    });
    ground_line(ui.painter(), lens, pieces.map(|own| own.as_vec2()), color);
    let start = stroke.points()[0].position.as_vec2();
    ring(ui.painter(), lens, start, stroke.tip().outer as f32, color.gamma_multiply(0.6));
}

/// Lights the stroke under the pointer, selects it on a click, and shows the selected one's
/// handles.
pub fn edit(ui: &Ui, view: &Response, lens: &Lens, session: &mut Session, focus: &mut Focus) {
    let Some((name, node)) = focus.single_node(session.graph()) else { return };
    let (name, node) = (name.to_owned(), node.clone());
    let strokes = node.strokes();
    let pointer = view.hover_pos().filter(|_| !strokes.is_empty() && !view.dragged());
    let under = pointer.and_then(|own| lens.position(own)).and_then(|place| {
        let gaps = strokes.iter().map(|own| gap(own, place.into())).enumerate().rev();
        gaps.filter(|(_, own)| *own < 1.0).min_by(|a, b| a.1.total_cmp(&b.1)).map(|own| own.0)
    });
    if view.clicked() {
        focus.stroke = under;
    } else if let Some(index) = under.filter(|own| Some(*own) != focus.stroke) {
        paint(ui, lens, &strokes[index], Color32::from_white_alpha(170));
    }
    let Some((index, stroke)) = focus.stroke.and_then(|own| Some((own, strokes.get(own)?))) else {
        return;
    };
    paint(ui, lens, stroke, theme::ACCENT);
    if let Some(edited) = dragged(ui, lens, stroke) {
        session.edit(|graph| graph.replace_stroke(&name, index, Some(edited?)));
    }
}

fn dragged(ui: &Ui, lens: &Lens, stroke: &Arc<Stroke>) -> Option<Result<Stroke>> {
    // Each frame of a drag starts from the stroke as it was, so that no rounding builds up.
    let held = ui.id().with("stroke before the drag");
    let drag = |label: &str, position: DVec2, color| {
        let (response, place) = handle(ui, lens, label, position.as_vec2(), color)?;
        if response.drag_started() {
            ui.data_mut(|data| data.insert_temp(held, stroke.clone()));
        }
        Some((place?.as_dvec2(), ui.data(|data| data.get_temp::<Arc<Stroke>>(held))?))
    };
    let reach = |own: &Stroke| {
        let middle = own.middle();
        let distances = own.points().iter().map(|point| point.position.distance(middle));
        distances.fold(0.0, orogen_base::extremes::greater) + own.tip().outer
    };
    let (start, middle) = (stroke.points()[0].position, stroke.middle());
    let radius =
        drag("stroke's radius", start - DVec2::X * stroke.tip().outer, Color32::LIGHT_BLUE);
    let size =
        drag("stroke's size", middle + DVec2::ONE.normalize() * reach(stroke), Color32::WHITE);
    let whole = drag("whole stroke", middle, theme::ACCENT);
    match (radius, size, whole) {
        (Some((place, own)), ..) => {
            Some(own.with_tip(own.tip().widened(place.distance(start) / own.tip().outer)))
        }
        (_, Some((place, own)), _) => {
            Some(own.transformed(place.distance(own.middle()) / reach(&own), DVec2::ZERO))
        }
        (.., Some((place, own))) => Some(own.transformed(1.0, place - own.middle())),
        _ => None,
    }
}
