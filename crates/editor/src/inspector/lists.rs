//! Widgets for the inputs that are lists: curves, heights, paths and strokes.

use eframe::egui;
use eframe::egui::emath::RectTransform;
use eframe::egui::{Color32, Pos2, Rect, RichText, Sense, Stroke, TextEdit, Ui, Vec2, pos2, vec2};
use orogen_base::values::{Row, Value, Waypoint};

use super::widgets::text_field;
use crate::theme;

/// The least gap in x between two points or stops.
pub const GAP: f64 = 0.001;

pub fn rounded(number: f32) -> f64 {
    (f64::from(number) * 1000.0).round() / 1000.0
}

/// `x`, kept between the neighbours of `index` in an ascending list.
pub fn between_neighbours(xs: &[f64], index: usize, x: f64) -> f64 {
    let before = index.checked_sub(1).map_or(f64::MIN, |index| xs[index]);
    let after = xs.get(index + 1).copied().unwrap_or(f64::MAX);
    Some(rounded(x.min(after - GAP).max(before + GAP) as f32))
        .filter(|x| before < *x && *x < after)
        .unwrap_or(xs[index])
}

pub fn hint(ui: &mut Ui, text: &str) {
    ui.label(RichText::new(text).small().color(theme::FAINT_TEXT));
}

pub fn curve(ui: &mut Ui, points: &[[f64; 2]]) -> Option<Vec<[f64; 2]>> {
    let (frame, background) =
        ui.allocate_exact_size(vec2(ui.available_width(), 170.0), Sense::click());
    background
        .widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Other, true, "Curve editor"));
    let position = |[x, y]: [f64; 2]| pos2(x as f32, y as f32);
    let bounds =
        points.iter().fold(Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0)), |bounds, point| {
            bounds.union(Rect::from_pos(position(*point)))
        });
    let to_screen = RectTransform::from_to(
        Rect::from_two_pos(bounds.min, bounds.max),
        Rect::from_min_max(frame.shrink(8.0).left_bottom(), frame.shrink(8.0).right_top()),
    );
    let under = |pointer: Pos2| bounds.clamp(to_screen.inverse() * pointer);

    let painter = ui.painter_at(frame);
    painter.rect_filled(frame, 3.0, theme::CANVAS);
    for quarter in
        (0..=4).map(|line| to_screen * Pos2::ZERO.lerp(pos2(1.0, 1.0), line as f32 / 4.0))
    {
        painter.vline(quarter.x, frame.y_range(), (1.0, Color32::from_gray(44)));
        painter.hline(frame.x_range(), quarter.y, (1.0, Color32::from_gray(44)));
    }
    let rows = Value::Points(points.to_vec()).rows();
    let line = rows[1..].windows(2).flat_map(|span| {
        (0..=16).map(move |step| to_screen * hermite(span[0], span[1], step as f32 / 16.0))
    });
    painter.line(line.collect(), Stroke::new(2.0, theme::ACCENT));

    let mut edited = points.to_vec();
    let xs: Vec<_> = points.iter().map(|point| point[0]).collect();
    for (index, point) in points.iter().enumerate().rev() {
        let centre = to_screen * position(*point);
        let handle = ui.interact(
            Rect::from_center_size(centre, Vec2::splat(16.0)),
            ui.id().with(index),
            Sense::click_and_drag(),
        );
        painter.circle_filled(centre, if handle.hovered() { 5.5 } else { 4.0 }, Color32::WHITE);
        if handle.dragged()
            && let Some(at) = handle.interact_pointer_pos().map(under)
        {
            edited[index] = [between_neighbours(&xs, index, at.x.into()), rounded(at.y)];
        } else if handle.secondary_clicked() && points.len() > 2 {
            edited.remove(index);
        }
    }
    if background.clicked()
        && let Some(at) = background.interact_pointer_pos().map(under)
        && !xs.contains(&rounded(at.x))
    {
        edited.insert(xs.partition_point(|x| *x < rounded(at.x)), [rounded(at.x), rounded(at.y)]);
    }
    hint(ui, "Click to add a point, drag to move it, right-click to remove it.");
    (edited != points).then_some(edited)
}

/// A point on the curve between two rows of x, y and slope, as `curve` in `shaping.wgsl` has it.
fn hermite([x0, y0, leaving, _]: Row, [x1, y1, arriving, _]: Row, t: f32) -> Pos2 {
    pos2(
        x0 + t * (x1 - x0),
        y0 + t * t * (3.0 - 2.0 * t) * (y1 - y0)
            + (x1 - x0) * t * (1.0 - t) * ((1.0 - t) * leaving - t * arriving),
    )
}

pub fn heights(ui: &mut Ui, heights: &[f64]) -> Option<Vec<f64>> {
    let text = heights.iter().map(f64::to_string).collect::<Vec<_>>().join(", ");
    let typed = text_field(ui, ui.id().with("heights"), &text, |text| {
        TextEdit::singleline(text).hint_text("0, 120, 300")
    })?;
    let read = typed.split([',', ';']).flat_map(|part| {
        match super::sums::evaluate(part, orogen_nodes::Unit::Metres, 1.0) {
            // Plain numbers may have only spaces between them.
            Err(_) if part.split_whitespace().all(|word| word.parse::<f64>().is_ok()) => {
                part.split_whitespace().flat_map(str::parse).map(Ok).collect()
            }
            sum => vec![sum.map_err(|why| format!("{:?} is no height: {why}", part.trim()))],
        }
    });
    let mut heights = read
        .collect::<Result<Vec<f64>, _>>()
        .map_err(|why| super::fields::complain(ui, why))
        .ok()?;
    heights.sort_by(f64::total_cmp);
    heights.dedup();
    Some(heights)
}

pub fn route(ui: &mut Ui, points: &[Waypoint]) -> Option<Vec<Waypoint>> {
    points_hint(ui, points);
    (points.len() > 1 && ui.button("Reverse").clicked())
        .then(|| points.iter().rev().copied().collect())
}

pub fn spots(ui: &mut Ui, points: &[[f64; 2]]) -> Option<Vec<[f64; 2]>> {
    points_hint(ui, points);
    (!points.is_empty() && ui.button("Remove all").clicked()).then(Vec::new)
}

fn points_hint<T>(ui: &mut Ui, points: &[T]) {
    hint(
        ui,
        &format!(
            "{} points. In the viewport: click to add one, drag to move it, right-click to remove \
             it.",
            points.len()
        ),
    );
}
