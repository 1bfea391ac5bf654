//! Picking a map's shapes on the ground, and their handles.

use std::sync::Arc;

use eframe::egui::{Color32, Pos2, Ui};
use glam::{DVec2, Vec2};
use orogen_base::values::{Geometry, Shape};
use orogen_drawing::Line;
use orogen_kinds::MAP;

use super::handles::{handle, handle_with_id, stored};
use super::lens::Lens;
use super::map_overlay::{lines_of, middle_of};
use crate::edits::prelude::*;
use crate::focus::Focus;
use crate::session::Session;
use crate::theme;

/// Points on screen within which a click is on a line.
const ON_LINE: f32 = 9.0;

/// Shows the handles of the selected shape, and of those that are one point. A `click` on its line
/// adds a point, and any other selects what is there.
pub fn edit(
    ui: &Ui,
    lens: &Lens,
    map: &str,
    click: Option<Pos2>,
    session: &mut Session,
    focus: &mut Focus,
) {
    let Some(node) = session.graph().nodes.get(map).cloned() else { return };
    let shapes = MAP.shapes.of(&*node);
    let is_spot = |shape: &Shape| shape.kind.geometry() == Geometry::Point;
    for (index, shape) in shapes.iter().enumerate().filter(|(_, shape)| is_spot(shape)) {
        edit_spot(ui, lens, (map, index), shape, session, focus);
    }
    let gap = |(index, shape): (usize, &Arc<Shape>)| {
        let places =
            lines_of(lens, shape).concat().into_iter().filter_map(|own| lens.on_screen(own));
        let gap = places.filter_map(|own| Some(own.distance(click?))).min_by(f32::total_cmp)?;
        (gap < ON_LINE).then_some((gap, index))
    };
    let hits = shapes.iter().enumerate().filter(|_| click.is_some()).filter_map(gap);
    let hit = hits.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, index)| index);
    let is_on_selected = hit.is_some() && hit == focus.shape;
    if click.is_some() {
        focus.shape = hit;
    }
    let selected = focus.shape.and_then(|index| Some((index, shapes.get(index)?)));
    let Some((index, shape)) = selected.filter(|(_, shape)| !is_spot(shape)) else { return };
    let mut edited = dragged(ui, lens, shape);
    if let Some(place) = click.filter(|_| is_on_selected).and_then(|own| lens.position(own)) {
        insert_point(&mut edited, lens, place);
    }
    if edited != **shape {
        focus.shape.take_if(|_| edited.points.is_empty());
        session.edit(|graph| graph.replace_shape(map, index, edited));
    }
}

fn edit_spot(
    ui: &Ui,
    lens: &Lens,
    (map, index): (&str, usize),
    shape: &Shape,
    session: &mut Session,
    focus: &mut Focus,
) {
    let Some(point) = shape.points.first() else { return };
    let is_selected = focus.shape == Some(index);
    let color = if is_selected { Color32::WHITE } else { theme::shape_color(shape.kind) };
    let (id, position) = (ui.id().with(("spot", index)), point.position.as_vec2());
    match handle_with_id(ui, lens, (id, &shape.title()), position, color) {
        Some((_, Some(place))) => {
            focus.shape = Some(index);
            let moved = shape.moved(|_| stored(lens, place));
            session.edit(|graph| graph.replace_shape(map, index, moved));
        }
        Some((response, _)) if response.secondary_clicked() => {
            focus.shape = None;
            session.edit(|graph| graph.remove_shape(map, index));
        }
        Some((response, _)) if response.clicked() => focus.shape = Some(index),
        _ => {}
    }
}

fn dragged(ui: &Ui, lens: &Lens, shape: &Shape) -> Shape {
    /// Points on screen between two handles at least. Zooming in shows the others.
    const CROWDED: f32 = 12.0;
    let mut last = None;
    // Where a point is to be, unless it is removed.
    let mut follow = |label: String, position: DVec2| {
        let centre = lens.on_screen(position.as_vec2());
        let is_crowded =
            centre.zip(last).is_some_and(|(own, last): (Pos2, _)| own.distance(last) < CROWDED);
        if is_crowded && !ui.ctx().is_being_dragged(ui.id().with(&label)) {
            return Some(position);
        }
        last = centre;
        match handle(ui, lens, &label, position.as_vec2(), Color32::WHITE) {
            Some((_, Some(place))) => Some(stored(lens, place)),
            Some((response, _)) if response.secondary_clicked() => None,
            _ => Some(position),
        }
    };
    let mut edited = shape.clone();
    for (index, point) in shape.points.iter().enumerate().rev() {
        match follow(format!("point {}", index + 1), point.position) {
            Some(position) => edited.points[index].position = position,
            None => _ = edited.points.remove(index),
        }
    }
    for (hole, number) in edited.holes.iter_mut().zip(1..) {
        let point = |(position, own): (&DVec2, u32)| {
            follow(format!("point {own} of hole {number}"), *position)
        };
        *hole = hole.iter().zip(1..).filter_map(point).collect();
    }
    edited.holes.retain(|hole| hole.len() > 2);
    if shape.kind.geometry() == Geometry::Outline {
        let middle = middle_of(shape).as_vec2();
        if let Some((_, Some(place))) = handle(ui, lens, "whole shape", middle, theme::ACCENT) {
            let shift = stored(lens, place - middle);
            return shape.moved(|own| ((own + shift) * 1e6).round() / 1e6);
        }
    }
    edited
}

/// Between the two points whose stretch it is nearest to.
fn insert_point(shape: &mut Shape, lens: &Lens, place: Vec2) {
    let closing = shape.points.first().filter(|_| shape.kind.geometry() == Geometry::Outline);
    let corners: Vec<_> =
        shape.points.iter().chain(closing).map(|own| own.position.as_vec2()).collect();
    if corners.len() > 1 {
        let line = Line::new(corners);
        let (before, _) = line.locate(line.nearest(place).along);
        shape.points.insert(before + 1, stored(lens, place).into());
    }
}
