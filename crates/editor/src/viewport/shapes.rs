//! A map's shapes over the ground: their lines, names and conflicts, and the handles of one.

use std::sync::Arc;

use eframe::egui::{Align2, Color32, Painter, Pos2, Rect, Sense, Ui, WidgetInfo, WidgetType, vec2};
use glam::{DVec2, Vec2};
use orogen_base::values::{Geometry, Setting, Shape, ShapeKind};
use orogen_drawing::{Conflict, Design, Line, as_drawn};
use orogen_graph::plan::Plan;
use orogen_kinds::MAP;

use super::handles::{handle, stored};
use super::lens::Lens;
use super::overlays::{caption, ground_line};
use crate::edits::prelude::*;
use crate::edits::shapes_of;
use crate::focus::Focus;
use crate::session::Session;
use crate::theme;

/// Points on screen: within which a click is on a line, and between the places that draw one.
const ON_LINE: f32 = 9.0;
const DRAWN_SPACING: f32 = 6.0;
/// With more shapes than this, only the selected one shows its name.
const MOST_NAMES: usize = 40;

pub fn shape_color(kind: ShapeKind) -> Color32 {
    let [red, green, blue] = match kind {
        ShapeKind::Coast => [250, 236, 170],
        ShapeKind::Ridge | ShapeKind::Peak | ShapeKind::Pass => [255, 176, 128],
        ShapeKind::River | ShapeKind::Waterfall | ShapeKind::Lake => [120, 208, 255],
        ShapeKind::Plateau => [190, 240, 150],
        ShapeKind::Region => [226, 170, 250],
        ShapeKind::Road | ShapeKind::Object => [235, 235, 235],
    };
    Color32::from_rgb(red, green, blue)
}

fn lines_of(lens: &Lens, shape: &Shape) -> Vec<Vec<Vec2>> {
    as_drawn(shape, DRAWN_SPACING * lens.metres_per_point())
}

pub fn paint_shape(painter: &Painter, lens: &Lens, shape: &Shape, color: Color32) {
    if shape.kind.geometry() != Geometry::Point {
        let lines = lines_of(lens, shape).into_iter();
        return lines.for_each(|line| ground_line(painter, lens, line.into_iter(), color));
    }
    for centre in shape.positions().filter_map(|own| lens.on_screen(own.as_vec2())) {
        painter.circle(centre, 4.5, color, (1.5, Color32::from_black_alpha(200)));
    }
}

/// Where its name goes, and the handle that moves it whole.
fn middle_of(shape: &Shape) -> DVec2 {
    let count = shape.points.len();
    match shape.kind.geometry() {
        Geometry::Outline => {
            shape.points.iter().map(|own| own.position).sum::<DVec2>() / count as f64
        }
        _ => shape.points[(count - 1) / 2].position.midpoint(shape.points[count / 2].position),
    }
}

/// The conflicts of the map that is shown, which are worked out again only for a new plan.
#[derive(Default)]
pub struct MapOverlay(Option<(Arc<Plan>, String, Vec<Conflict>)>);

impl MapOverlay {
    pub fn paint(
        &mut self,
        ui: &Ui,
        lens: &Lens,
        map: &str,
        session: &Session,
        selected: Option<&Shape>,
    ) {
        let plan = &session.plan;
        let shapes = shapes_of(plan, map);
        for shape in shapes.iter() {
            let is_selected = selected == Some(&**shape);
            let color = if is_selected { Color32::WHITE } else { shape_color(shape.kind) };
            paint_shape(ui.painter(), lens, shape, color);
            // An island's middle is where all its other names are.
            let place = if shape.kind == ShapeKind::Coast {
                shape.points[0].position
            } else {
                middle_of(shape)
            };
            let anchor = lens.on_screen(place.as_vec2());
            if let Some(anchor) = anchor.filter(|_| is_selected || shapes.len() <= MOST_NAMES) {
                let name =
                    if shape.name.is_empty() { shape.kind.noun() } else { shape.name.clone() };
                let height = shape.setting(Setting::Height).map(|own| format!(", {own} m"));
                let text = name + &height.unwrap_or_default();
                caption(ui.painter(), anchor - vec2(0.0, 9.0), Align2::CENTER_BOTTOM, text, color);
            }
        }
        self.0.take_if(|(known, name, _)| !Arc::ptr_eq(known, plan) || name != map);
        let settle = || (plan.clone(), map.into(), Design::new(&shapes, &plan.world).conflicts);
        let (.., conflicts) = self.0.get_or_insert_with(settle);
        for (index, Conflict { position, text }) in conflicts.iter().enumerate().take(MOST_NAMES) {
            let Some(centre) = lens.on_screen(*position) else { continue };
            let sign = caption(
                ui.painter(),
                centre + vec2(8.0, 8.0),
                Align2::LEFT_TOP,
                "⚠".into(),
                theme::ACCENT,
            );
            ui.painter().circle_stroke(centre, 9.0, (2.0, theme::ACCENT));
            let area = sign.union(Rect::from_center_size(centre, vec2(18.0, 18.0)));
            let response = ui.interact(area, ui.id().with(("conflict", index)), Sense::hover());
            response.widget_info(|| {
                WidgetInfo::labeled(WidgetType::Other, true, format!("Conflict: {text}"))
            });
            response.on_hover_text(text);
        }
    }
}

/// Shows the handles of the selected shape. A `click` on its line adds a point, and any other
/// selects what is there.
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
    // A point is easier to miss than the line that it lies on.
    let gap = |(index, shape): (usize, &Arc<Shape>)| {
        let places =
            lines_of(lens, shape).concat().into_iter().filter_map(|own| lens.on_screen(own));
        let gap = places.filter_map(|own| Some(own.distance(click?))).min_by(f32::total_cmp)?;
        (gap < ON_LINE).then_some((shape.kind.geometry() != Geometry::Point, gap, index))
    };
    let hits = shapes.iter().enumerate().filter(|_| click.is_some()).filter_map(gap);
    let hit = hits.min_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))).map(|(.., index)| index);
    let is_on_selected = hit.is_some() && hit == focus.shape;
    if click.is_some() {
        focus.shape = hit;
    }
    let Some((index, shape)) = focus.shape.and_then(|index| Some((index, shapes.get(index)?)))
    else {
        return;
    };
    let mut edited = dragged(ui, lens, shape);
    if let Some(place) = click.filter(|_| is_on_selected).and_then(|own| lens.position(own)) {
        insert_point(&mut edited, lens, place);
    }
    if edited != **shape {
        focus.shape.take_if(|_| edited.points.is_empty());
        session.edit(|graph| graph.replace_shape(map, index, edited));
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
