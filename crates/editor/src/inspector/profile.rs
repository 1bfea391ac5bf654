//! A path from the side, and the widths and heights of its points.

use eframe::egui;
use eframe::egui::emath::RectTransform;
use eframe::egui::{Color32, Grid, Rect, ScrollArea, Sense, Stroke, Ui, pos2, vec2};
use glam::DVec2;
use orogen_base::extremes::greater;
use orogen_base::polyline::Polyline;
use orogen_base::values::Waypoint;

use crate::theme;

pub fn show(ui: &mut Ui, path: &Polyline) {
    let along = path.distances();
    let (frame, _) = ui.allocate_exact_size(vec2(ui.available_width(), 76.0), Sense::hover());
    let [road, ground]: [Vec<_>; 2] = [
        along
            .iter()
            .zip(&path.vertices)
            .map(|(along, vertex)| pos2(*along, vertex.level))
            .collect(),
        along
            .iter()
            .zip(&path.footings)
            .map(|(along, footing)| pos2(*along, footing.ground))
            .collect(),
    ];
    let bounds = Rect::from_points(&road).union(Rect::from_points(&ground)).expand(0.5);
    let to_screen = RectTransform::from_to(
        bounds,
        Rect::from_min_max(frame.shrink(5.0).left_bottom(), frame.shrink(5.0).right_top()),
    );
    ui.painter().rect_filled(frame, 3.0, theme::CANVAS);
    ui.painter().line(
        ground.iter().map(|point| to_screen * *point).collect(),
        Stroke::new(1.0, Color32::GRAY),
    );
    for (piece, grade) in road.windows(2).zip(path.grades()) {
        ui.painter().line_segment(
            [to_screen * piece[0], to_screen * piece[1]],
            (2.0, theme::grade_color(grade)),
        );
    }

    let dry = || path.vertices.iter().zip(&path.footings).filter(|(_, footing)| !footing.is_bridge);
    let deepest = |sign: f32| {
        dry().map(|(vertex, footing)| sign * (vertex.level - footing.ground)).fold(0.0, greater)
    };
    let steepest = path.grades().map(f32::abs).fold(0.0, greater);
    ui.label(format!(
        "{:.0} m long, steepest {steepest:.1}%, cut {:.1} m, fill {:.1} m",
        along[along.len() - 1],
        deepest(-1.0),
        deepest(1.0)
    ));
}

/// A width or a height that is switched on starts as what the path has there now.
pub fn waypoints(
    ui: &mut Ui,
    points: &[Waypoint],
    path: Option<&Polyline>,
) -> Option<Vec<Waypoint>> {
    let mut edited = points.to_vec();
    let row = |ui: &mut Ui, number: usize, point: &mut Waypoint| {
        let away = |position: glam::Vec2| position.as_dvec2().distance(DVec2::from(point.position));
        let vertex = path.and_then(|path| {
            path.vertices.iter().min_by(|a, b| away(a.position).total_cmp(&away(b.position)))
        });
        let [width, height] = vertex.map_or([5.0, 0.0], |vertex| {
            [vertex.width, vertex.level].map(|now| (f64::from(now) * 10.0).round() / 10.0)
        });
        ui.label(number.to_string());
        for (name, own, now) in
            [("width", &mut point.width, width), ("height", &mut point.height, height)]
        {
            let mut is_own = own.is_some();
            let check = ui.checkbox(&mut is_own, name);
            check.widget_info(|| {
                egui::WidgetInfo::labeled(
                    egui::WidgetType::Checkbox,
                    true,
                    format!("{name} of point {number}"),
                )
            });
            *own = is_own.then(|| own.unwrap_or(now));
            match own {
                Some(metres) => {
                    let (field, typed) = super::fields::number_box(
                        ui,
                        &orogen_nodes::Input::height(name, 0.0, "").slider(0.0, 40.0).build(),
                        *metres,
                        58.0,
                    );
                    *metres = typed.unwrap_or(*metres);
                    field
                }
                None => ui.label(""),
            };
        }
        ui.end_row();
    };
    ScrollArea::vertical().max_height(130.0).show(ui, |ui| {
        Grid::new("waypoints").min_col_width(12.0).show(ui, |ui| {
            edited.iter_mut().zip(1..).for_each(|(point, number)| row(ui, number, point))
        });
    });
    (edited != points).then_some(edited)
}
