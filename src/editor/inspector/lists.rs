//! Widgets for the inputs that are lists: curves, gradients, heights, paths and strokes.

use std::sync::Arc;

use eframe::egui::{
    self, Color32, DragValue, Pos2, Rect, RichText, ScrollArea, Sense, Stroke, TextEdit, Ui, Vec2,
    emath::RectTransform, pos2, vec2,
};

use super::widgets::{icon_button, text_field};
use crate::values::Row;

use crate::editor::theme;
use crate::values::{Rgb, Strokes, Value, Waypoint};

/// The least gap in x between two points or stops.
const GAP: f64 = 0.001;

fn rounded(number: f32) -> f64 {
    (f64::from(number) * 1000.0).round() / 1000.0
}

/// `x`, kept between the neighbours of `index` in an ascending list.
fn between_neighbours(xs: &[f64], index: usize, x: f64) -> f64 {
    let (before, after) =
        (index.checked_sub(1).map_or(f64::MIN, |index| xs[index]), xs.get(index + 1).copied().unwrap_or(f64::MAX));
    Some(rounded(x.min(after - GAP).max(before + GAP) as f32))
        .filter(|x| before < *x && *x < after)
        .unwrap_or(xs[index])
}

pub fn hint(ui: &mut Ui, text: &str) {
    ui.label(RichText::new(text).small().color(theme::FAINT_TEXT));
}

pub fn curve(ui: &mut Ui, points: &[[f64; 2]]) -> Option<Vec<[f64; 2]>> {
    let (frame, background) = ui.allocate_exact_size(vec2(ui.available_width(), 170.0), Sense::click());
    background.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Other, true, "Curve editor"));
    let place = |[x, y]: [f64; 2]| pos2(x as f32, y as f32);
    let bounds = points.iter().fold(Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0)), |bounds, point| {
        bounds.union(Rect::from_pos(place(*point)))
    });
    let to_screen = RectTransform::from_to(
        Rect::from_two_pos(bounds.min, bounds.max),
        Rect::from_min_max(frame.shrink(8.0).left_bottom(), frame.shrink(8.0).right_top()),
    );
    let under = |pointer: Pos2| bounds.clamp(to_screen.inverse() * pointer);

    let painter = ui.painter_at(frame);
    painter.rect_filled(frame, 3.0, theme::CANVAS);
    for quarter in (0..=4).map(|line| to_screen * Pos2::ZERO.lerp(pos2(1.0, 1.0), line as f32 / 4.0)) {
        painter.vline(quarter.x, frame.y_range(), (1.0, Color32::from_gray(44)));
        painter.hline(frame.x_range(), quarter.y, (1.0, Color32::from_gray(44)));
    }
    let rows = Value::Points(points.to_vec()).rows();
    let line = rows[1..]
        .windows(2)
        .flat_map(|span| (0..=16).map(move |step| to_screen * hermite(span[0], span[1], step as f32 / 16.0)));
    painter.line(line.collect(), Stroke::new(2.0, theme::ACCENT));

    let mut edited = points.to_vec();
    let xs: Vec<_> = points.iter().map(|point| point[0]).collect();
    for (index, point) in points.iter().enumerate().rev() {
        let centre = to_screen * place(*point);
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
        y0 + t * t * (3.0 - 2.0 * t) * (y1 - y0) + (x1 - x0) * t * (1.0 - t) * ((1.0 - t) * leaving - t * arriving),
    )
}

fn color(Rgb([red, green, blue]): Rgb) -> Color32 {
    Color32::from_rgb(red, green, blue)
}

/// Returns the stops with one more at each end of the bar.
pub fn paint_gradient(ui: &Ui, bar: Rect, stops: &[(f64, Rgb)]) -> Vec<(f64, Rgb)> {
    let (first, last) = (stops[0].0.min(0.0), stops[stops.len() - 1].0.max(1.0));

    let padded: Vec<_> = [(first, stops[0].1)]
        .into_iter()
        .chain(stops.iter().copied())
        .chain([(last, stops[stops.len() - 1].1)])
        .collect();
    let mut mesh = egui::Mesh::default();
    for ((at, rgb), index) in padded.iter().zip(0..) {
        let x = egui::remap(*at, first..=last, f64::from(bar.left())..=f64::from(bar.right())) as f32;
        for y in [bar.top(), bar.bottom()] {
            mesh.colored_vertex(pos2(x, y), color(*rgb));
        }
        if index > 0 {
            mesh.add_triangle(2 * index - 2, 2 * index - 1, 2 * index);
            mesh.add_triangle(2 * index - 1, 2 * index, 2 * index + 1);
        }
    }
    ui.painter().add(mesh);
    padded
}

pub fn gradient(ui: &mut Ui, stops: &[(f64, Rgb)]) -> Option<Vec<(f64, Rgb)>> {
    let (bar, background) = ui.allocate_exact_size(vec2(ui.available_width(), 22.0), Sense::click());
    let padded = paint_gradient(ui, bar, stops);
    let (first, last) = (padded[0].0, padded[padded.len() - 1].0);

    let mut edited = stops.to_vec();
    let xs: Vec<_> = stops.iter().map(|stop| stop.0).collect();
    let mut removed = None;
    for (index, (at, Rgb(rgb))) in edited.iter_mut().enumerate() {
        ui.horizontal(|ui| {
            ui.color_edit_button_srgb(rgb);
            if ui.add(DragValue::new(at).speed(0.003 * (last - first)).update_while_editing(false)).changed() {
                *at = between_neighbours(&xs, index, *at);
            }
            if stops.len() > 1 && icon_button(ui, "🗑", "Remove stop").clicked() {
                removed = Some(index);
            }
        });
    }
    if let Some(index) = removed {
        edited.remove(index);
    }
    if background.clicked()
        && let Some(pointer) = background.interact_pointer_pos()
    {
        let at = rounded(egui::remap(pointer.x, bar.x_range(), first as f32..=last as f32));
        let index = xs.partition_point(|x| *x < at);
        let ((from, before), (to, after)) = (padded[index], padded[index + 1]);
        let [red, green, blue, _] =
            color(before).lerp_to_gamma(color(after), ((at - from) / (to - from).max(GAP)) as f32).to_array();
        edited.splice(index..index, (!xs.contains(&at)).then_some((at, Rgb([red, green, blue]))));
    }
    hint(ui, "Click the bar to add a colour.");
    (edited != stops).then_some(edited)
}

pub fn heights(ui: &mut Ui, heights: &[f64]) -> Option<Vec<f64>> {
    let text = heights.iter().map(f64::to_string).collect::<Vec<_>>().join(", ");
    let typed =
        text_field(ui, ui.id().with("heights"), &text, |text| TextEdit::singleline(text).hint_text("0, 120, 300"))?;
    // What is not a number is passed on as NaN, for the graph to refuse with its reason.
    let mut heights: Vec<f64> =
        typed.split([',', ' ']).filter(|word| !word.is_empty()).map(|word| word.parse().unwrap_or(f64::NAN)).collect();
    heights.sort_by(f64::total_cmp);
    heights.dedup();
    Some(heights)
}

pub fn route(ui: &mut Ui, points: &[Waypoint]) -> Option<Vec<Waypoint>> {
    points_hint(ui, points);
    (points.len() > 1 && ui.button("Reverse").clicked()).then(|| points.iter().rev().copied().collect())
}

pub fn spots(ui: &mut Ui, points: &[[f64; 2]]) -> Option<Vec<[f64; 2]>> {
    points_hint(ui, points);
    (!points.is_empty() && ui.button("Remove all").clicked()).then(Vec::new)
}

fn points_hint<T>(ui: &mut Ui, points: &[T]) {
    hint(
        ui,
        &format!(
            "{} points. In the viewport: click to add one, drag to move it, right-click to remove it.",
            points.len()
        ),
    );
}

pub fn strokes(ui: &mut Ui, strokes: &Strokes) -> Option<Strokes> {
    if strokes.is_empty() {
        hint(ui, "None yet. Pick a brush above the viewport, and paint.");
    }
    let mut deleted = None;
    ScrollArea::vertical().max_height(220.0).auto_shrink([false, true]).show_rows(
        ui,
        18.0,
        strokes.len(),
        |ui, rows| {
            for index in rows.map(|row| strokes.len() - 1 - row) {
                let tip = strokes[index].tip();
                ui.horizontal(|ui| {
                    deleted = deleted
                        .or(icon_button(ui, "🗑", &format!("Delete stroke {}", index + 1)).clicked().then_some(index));
                    ui.label(format!("{}. {}, {:.0} m, {:.0}%", index + 1, tip.brush, tip.outer, 100.0 * tip.strength));
                });
            }
        },
    );
    deleted.map(|index| Arc::new([&strokes[..index], &strokes[index + 1..]].concat()))
}
