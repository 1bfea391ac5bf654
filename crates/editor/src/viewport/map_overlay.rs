//! A map over the ground: the lines of its shapes, their names and their conflicts.

use eframe::egui::{Align2, Color32, Painter, Rect, Sense, Ui, WidgetInfo, WidgetType, vec2};
use glam::{DVec2, Vec2};
use orogen_base::values::{Geometry, Setting, Shape, ShapeKind};
use orogen_drawing::as_drawn;
use orogen_graph::plan::Plan;

use super::lens::Lens;
use super::overlays::{caption, caption_plate, ground_line};
use crate::edits::prelude::*;
use crate::edits::shapes_of;
use crate::theme::{self, shape_color};

/// Points on screen between the places that draw a line.
pub const DRAWN_SPACING: f32 = 6.0;
/// With more shapes than this, only the selected one shows its name.
const MOST_NAMES: usize = 40;
/// The opacity of a line behind a hill, and of a road's own line once the road is built.
const FAINT: f32 = 0.3;

pub fn lines_of(lens: &Lens, shape: &Shape) -> Vec<Vec<Vec2>> {
    as_drawn(shape, DRAWN_SPACING * lens.metres_per_point())
}

/// Where its name goes, and the handle that moves it whole.
pub fn middle_of(shape: &Shape) -> DVec2 {
    let count = shape.points.len();
    match shape.kind.geometry() {
        Geometry::Outline => {
            shape.points.iter().map(|own| own.position).sum::<DVec2>() / count as f64
        }
        _ => shape.points[(count - 1) / 2].position.midpoint(shape.points[count / 2].position),
    }
}

pub fn paint_shape(painter: &Painter, lens: &Lens, shape: &Shape, color: Color32) {
    if shape.kind.geometry() != Geometry::Point {
        let lines = lines_of(lens, shape);
        return lines.iter().for_each(|line| paint_line(painter, lens, line, color));
    }
    for centre in shape.positions().filter_map(|own| lens.on_screen(own.as_vec2())) {
        painter.circle(centre, 4.5, color, (1.5, Color32::from_black_alpha(200)));
    }
}

pub fn paint_line(painter: &Painter, lens: &Lens, line: &[Vec2], color: Color32) {
    let pieces: Vec<_> = line.array_windows().map(|own| (*own, lens.sees(own[0]))).collect();
    for run in pieces.chunk_by(|a, b| a.1 == b.1) {
        let ([first, _], is_seen) = run[0];
        let mut painter = painter.clone();
        painter.multiply_opacity(if is_seen { 1.0 } else { FAINT });
        let places = std::iter::once(first).chain(run.iter().map(|([_, to], _)| *to));
        ground_line(&painter, lens, places, color);
    }
}

pub fn paint(ui: &Ui, lens: &Lens, map: &str, plan: &Plan, selected: Option<&Shape>) {
    let shapes = shapes_of(plan, map);
    let color_of = |shape: &Shape| match selected == Some(shape) {
        true => Color32::WHITE,
        false => shape_color(shape.kind),
    };
    let built = &lens.scene.props.paths;
    for (_, road) in built {
        let mut line: Vec<_> = road.vertices.iter().map(|vertex| vertex.position).collect();
        line.dedup_by(|own, kept| own.distance(*kept) < 2.0 * lens.metres_per_point());
        paint_line(ui.painter(), lens, &line, shape_color(ShapeKind::Road));
    }
    for shape in shapes.iter() {
        let mut painter = ui.painter().clone();
        if shape.kind == ShapeKind::Road && !built.is_empty() {
            painter.multiply_opacity(FAINT);
        }
        paint_shape(&painter, lens, shape, color_of(shape));
    }
    let others = shapes.iter().map(|own| &**own).filter(|own| Some(*own) != selected);
    let mut plates: Vec<Rect> = Vec::new();
    for shape in selected.into_iter().chain(others.filter(|_| shapes.len() <= MOST_NAMES)) {
        // An island's middle is where all its other names are.
        let is_coast = shape.kind == ShapeKind::Coast;
        let Some(first) = shape.points.first() else { continue };
        let place = if is_coast { first.position } else { middle_of(shape) }.as_vec2();
        let on_road = (shape.kind == ShapeKind::Road).then(|| nearest_on_road(lens, place));
        let place = on_road.flatten().unwrap_or(place);
        let Some(anchor) = lens.on_screen(place) else { continue };
        let text = title(shape, lens.height(place));
        let sides = [
            (anchor - vec2(0.0, 9.0), Align2::CENTER_BOTTOM),
            (anchor + vec2(0.0, 9.0), Align2::CENTER_TOP),
            (anchor + vec2(9.0, 0.0), Align2::LEFT_CENTER),
            (anchor - vec2(9.0, 0.0), Align2::RIGHT_CENTER),
        ];
        let free = sides.into_iter().find(|(anchor, align)| {
            let plate = caption_plate(ui.painter(), *anchor, *align, text.clone());
            plates.iter().all(|other| !other.intersects(plate))
        });
        let color = color_of(shape);
        plates.extend(free.map(|(at, align)| caption(ui.painter(), at, align, text, color)));
    }
    let conflicts = plan.conflicts(&shapes).iter();
    mark_troubles(ui, lens, "Conflict", conflicts.map(|own| (own.position, own.text.as_str())));
}

/// On any road as it was built.
pub fn nearest_on_road(lens: &Lens, place: Vec2) -> Option<Vec2> {
    let vertices = lens.scene.props.paths.iter().flat_map(|(_, road)| &road.vertices);
    let gap = |own: &Vec2| own.distance_squared(place);
    vertices.map(|vertex| vertex.position).min_by(|a, b| gap(a).total_cmp(&gap(b)))
}

/// `ground` is the height under its middle, which stands for one that was left to suit the map.
fn title(shape: &Shape, ground: f32) -> String {
    let name = shape.title();
    match shape.setting(Setting::Height).or(shape.setting(Setting::Drop)) {
        Some(metres) => format!("{name}, {metres} m"),
        None if matches!(shape.kind, ShapeKind::Peak | ShapeKind::Pass | ShapeKind::Plateau) => {
            format!("{name}, about {:.0} m", (ground / 10.0).round() * 10.0)
        }
        None if !shape.model.is_empty() => format!("{name}, {}", shape.model),
        None => name,
    }
}

/// A sign at each place, which tells what is wrong there. `noun` says what they are.
pub fn mark_troubles<'a>(
    ui: &Ui,
    lens: &Lens,
    noun: &str,
    troubles: impl Iterator<Item = (Vec2, &'a str)>,
) {
    for (index, (position, text)) in troubles.enumerate().take(MOST_NAMES) {
        let Some(centre) = lens.on_screen(position) else { continue };
        let corner = centre + vec2(8.0, 8.0);
        let sign = caption(ui.painter(), corner, Align2::LEFT_TOP, "⚠".into(), theme::ACCENT);
        ui.painter().circle_stroke(centre, 9.0, (2.0, theme::ACCENT));
        let area = sign.union(Rect::from_center_size(centre, vec2(18.0, 18.0)));
        let response = ui.interact(area, ui.id().with((noun, index)), Sense::hover());
        response.widget_info(|| {
            WidgetInfo::labeled(WidgetType::Other, true, format!("{noun}: {text}"))
        });
        response.on_hover_text(text);
    }
}
