//! A bar of colours, with a handle for each.

use eframe::egui;
use eframe::egui::{Color32, Rect, Sense, Shape, Stroke, Ui, WidgetInfo, WidgetType, pos2, vec2};
use orogen_base::values::Rgb;
use orogen_nodes::Input;

use super::fields::{color_box, number_box};
use super::lists::{GAP, between_neighbours, hint, rounded};
use super::widgets::icon_button;
use crate::theme;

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
        let x =
            egui::remap(*at, first..=last, f64::from(bar.left())..=f64::from(bar.right())) as f32;
        for y in [bar.top(), bar.bottom()] {
            mesh.colored_vertex(pos2(x, y), theme::color_of(*rgb));
        }
        if index > 0 {
            mesh.add_triangle(2 * index - 2, 2 * index - 1, 2 * index);
            mesh.add_triangle(2 * index - 1, 2 * index, 2 * index + 1);
        }
    }
    ui.painter().add(mesh);
    padded
}

pub fn show(ui: &mut Ui, stops: &[(f64, Rgb)]) -> Option<Vec<(f64, Rgb)>> {
    let (whole, background) =
        ui.allocate_exact_size(vec2(ui.available_width(), 42.0), Sense::click());
    background.widget_info(|| WidgetInfo::labeled(WidgetType::Other, true, "Gradient bar"));
    let bar = whole.shrink2(vec2(6.0, 0.0)).with_max_y(whole.top() + 26.0);
    let padded = paint_gradient(ui, bar, stops);
    let span = padded[0].0 as f32..=padded[padded.len() - 1].0 as f32;
    let under =
        |pointer: egui::Pos2| rounded(egui::remap_clamp(pointer.x, bar.x_range(), span.clone()));
    let memory = ui.id().with("chosen stop");
    let xs = stops.iter().map(|stop| stop.0).collect::<Vec<_>>();
    let mut chosen = ui.data(|data| data.get_temp(memory)).unwrap_or(0).min(stops.len() - 1);

    let mut edited = stops.to_vec();
    let mut removed = None;
    for (index, (at, color)) in stops.iter().enumerate() {
        let tip = pos2(egui::remap(*at as f32, span.clone(), bar.x_range()), bar.bottom() - 3.0);
        let handle = ui.interact(
            Rect::from_center_size(tip + vec2(0.0, 8.0), vec2(13.0, 20.0)),
            ui.id().with(index),
            Sense::click_and_drag(),
        );
        handle.widget_info(|| {
            WidgetInfo::labeled(WidgetType::Other, true, format!("Stop {}", index + 1))
        });
        if let Some(pointer) = handle.interact_pointer_pos() {
            chosen = index;
            edited[index].0 =
                if handle.dragged() { between_neighbours(&xs, index, under(pointer)) } else { *at };
        }
        removed = removed.or(handle.secondary_clicked().then_some(index));
        let outline = [(0.0, 0.0), (5.5, 6.0), (5.5, 16.0), (-5.5, 16.0), (-5.5, 6.0)]
            .map(|offset| tip + offset.into());
        let edge = if index == chosen {
            Stroke::new(2.0, Color32::WHITE)
        } else {
            Stroke::new(1.0, Color32::GRAY)
        };
        ui.painter().add(Shape::convex_polygon(outline.into(), theme::color_of(*color), edge));
    }
    ui.horizontal(|ui| {
        edited[chosen].1 = color_box(ui, "the stop", stops[chosen].1).unwrap_or(stops[chosen].1);
        let label = ui.label("at");
        let position = Input::number("stop's place", 0.0, "").slider(0.0, 1.0).build();
        let (field, typed) = number_box(ui, &position, stops[chosen].0, 60.0);
        field.labelled_by(label.id);
        edited[chosen].0 = typed.map_or(edited[chosen].0, |at| between_neighbours(&xs, chosen, at));
        removed = removed.or(icon_button(ui, "🗑", "Remove stop").clicked().then_some(chosen));
    });
    if let Some(index) = removed.filter(|_| stops.len() > 1) {
        edited.remove(index);
    } else if let Some(at) = background
        .interact_pointer_pos()
        .map(under)
        .filter(|at| background.clicked() && !xs.contains(at))
    {
        chosen = xs.partition_point(|x| *x < at);
        let (from, before) = padded[chosen];
        let (to, after) = padded[chosen + 1];
        let between = theme::color_of(before)
            .lerp_to_gamma(theme::color_of(after), ((at - from) / (to - from).max(GAP)) as f32);
        edited.insert(chosen, (at, Rgb([between.r(), between.g(), between.b()])));
    }
    ui.data_mut(|data| data.insert_temp(memory, chosen));
    hint(
        ui,
        "Click the bar to add a colour. Drag a handle to move it, or right-click to remove it.",
    );
    (edited != stops).then_some(edited)
}
