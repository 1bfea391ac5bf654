//! Handles on the ground for the selected node: its place, size and angle, or its points.

use eframe::egui::{Color32, Id, Rect, Response, Sense, Ui, WidgetInfo, WidgetType};
use glam::{DVec2, Vec2};
use orogen_base::polyline::Polyline;
use orogen_base::spline;
use orogen_base::values::{Value, Waypoint};
use orogen_graph::document::Node;
use orogen_nodes::{Handle, Input, InputType};

use super::lens::Lens;
use super::overlays::{ground_line, ring};
use crate::edits::prelude::*;
use crate::session::Session;
use crate::theme;

/// `click` is where the viewport itself was clicked, if it was.
pub fn show(ui: &Ui, lens: &Lens, name: &str, click: Option<Vec2>, session: &mut Session) {
    let patch = session.graph().patch_of(name).map(str::to_owned);
    if let Some(position) = click.filter(|_| patch.is_some()) {
        session.edit(|graph| {
            graph.move_patch(name, position.as_dvec2(), lens.height(position).into())
        });
    }
    let name = patch.as_deref().unwrap_or(name);
    let Some(node) = session.graph().nodes.get(name).cloned() else { return };
    let has_route = session.plan.ports(name).is_some_and(|ports| ports.has_route);
    let list = node
        .kind
        .input_of_type(InputType::Route)
        .filter(|_| has_route)
        .or(node.kind.input_of_type(InputType::Spots));
    let changes = match list {
        Some(input) => points(ui, lens, name, &node.value(input).waypoints(), has_route, click)
            .map(|points| (input, Value::of_waypoints(points)))
            .into_iter()
            .collect(),
        None => placed(ui, lens, &node),
    };
    if !changes.is_empty() {
        session.edit_with_assets(|graph, assets| {
            changes.into_iter().try_for_each(|(input, mut value)| {
                // The first click on the land begins a route of one's own.
                if let Some(sample) = graph.sample_route(name, assets).map(|own| own.waypoints())
                    && let Some(added @ [_]) = value.waypoints().strip_prefix(&sample[..])
                {
                    value = Value::of_waypoints(added.to_vec());
                }
                graph.set_value(name, &input.name, value)
            })
        });
    }
}

/// Draws a handle, and returns its response and where it has been dragged to.
pub fn handle(
    ui: &Ui,
    lens: &Lens,
    label: &str,
    position: Vec2,
    color: Color32,
) -> Option<(Response, Option<Vec2>)> {
    handle_with_id(ui, lens, (ui.id().with(label), label), position, color)
}

/// For handles that may have the same label.
pub fn handle_with_id(
    ui: &Ui,
    lens: &Lens,
    (id, label): (Id, &str),
    position: Vec2,
    color: Color32,
) -> Option<(Response, Option<Vec2>)> {
    let centre = lens.on_screen(position)?;
    let response =
        ui.interact(Rect::from_center_size(centre, [20.0; 2].into()), id, Sense::click_and_drag());
    response
        .widget_info(|| WidgetInfo::labeled(WidgetType::Other, true, format!("Handle: {label}")));
    ui.painter().circle(
        centre,
        if response.hovered() || response.dragged() { 7.5 } else { 5.5 },
        color,
        (1.5, Color32::from_black_alpha(200)),
    );
    // The ground as it was when the drag began: a handle that moves the ground must not chase
    // itself.
    let held = ui.id().with("ground under the drag");
    if response.drag_started() {
        ui.data_mut(|data| data.insert_temp(held, lens.clone()));
    } else if response.drag_stopped() {
        ui.data_mut(|data| data.remove::<Lens>(held));
    }
    let pointer = if response.dragged() { response.interact_pointer_pos() } else { None };
    let moved =
        pointer.and_then(|pointer| ui.data(|data| data.get_temp::<Lens>(held))?.position(pointer));
    Some((response.on_hover_text(label), moved))
}

/// To a ten-thousandth of the world or so.
fn tidy(lens: &Lens, number: f32) -> f64 {
    let per_metre = 10f64
        .powf((3000.0 / f64::from(lens.scene.world_size().max_element())).log10().ceil().max(0.0));
    (f64::from(number) * per_metre).round() / per_metre
}

/// A place as a graph keeps it.
pub fn stored(lens: &Lens, place: Vec2) -> DVec2 {
    DVec2::from(place.to_array().map(|number| tidy(lens, number)))
}

fn placed(ui: &Ui, lens: &Lens, node: &Node) -> Vec<(&'static Input, Value)> {
    // A wired input has no handle.
    let typed = |handle: Handle| {
        let input = node.kind.inputs.iter().find(|input| input.handle == Some(handle))?;
        Some((input, node.value(input).as_number()? as f32))
    };
    let (Some((east_input, x)), Some((south_input, y))) =
        (typed(Handle::East), typed(Handle::South))
    else {
        return Vec::new();
    };
    let middle = 0.5 * lens.frame();
    let unit = 0.15 * lens.frame().max_element();
    let centre = middle + Vec2::new(x, y);
    let east = Vec2::from_angle(typed(Handle::Angle).map_or(0.0, |(_, angle)| angle).to_radians());
    let north = -east.perp();
    let dragged = |label: &str, position: Vec2, color| {
        ground_line(
            ui.painter(),
            lens,
            (0..=24).map(|step| centre.lerp(position, step as f32 / 24.0)),
            Color32::from_white_alpha(150),
        );
        handle(ui, lens, label, position, color)?.1
    };

    let mut changes = Vec::new();
    // Each size handle: its direction, and how many metres out it lies for each unit of its input.
    for (handle, direction, metres) in [
        (Handle::Radius, east, 1.0),
        (Handle::Width, east, 0.5),
        (Handle::Length, -north, 0.5),
        (Handle::Scale, east, unit),
    ] {
        let Some((input, size)) = typed(handle) else { continue };
        if let Some(position) =
            dragged(&input.name, centre + direction * size * metres, Color32::WHITE)
        {
            let size = position.distance(centre) / metres;
            changes.push((
                input,
                if handle == Handle::Scale {
                    (f64::from(size) * 100.0).round() / 100.0
                } else {
                    tidy(lens, size)
                },
            ));
        }
    }
    if let Some((_, radius)) = typed(Handle::Radius) {
        ring(ui.painter(), lens, centre, radius, Color32::WHITE);
        if let Some((_, falloff)) = typed(Handle::Falloff) {
            ring(ui.painter(), lens, centre, radius + falloff, Color32::from_white_alpha(90));
        }
    }
    if let Some((input, _)) = typed(Handle::Angle)
        && let Some(position) = dragged(&input.name, centre + north * unit, Color32::LIGHT_BLUE)
    {
        changes
            .push((input, f64::from(Vec2::NEG_Y.angle_to(position - centre).to_degrees().round())));
    }
    if let Some(position) = dragged("position", centre, theme::ACCENT) {
        changes.extend([
            (east_input, tidy(lens, position.x - middle.x)),
            (south_input, tidy(lens, position.y - middle.y)),
        ]);
    }
    changes.retain(|(_, number)| number.is_finite());
    changes.into_iter().map(|(input, number)| (input, Value::Number(input.clamp(number)))).collect()
}

/// The path as it was built, coloured by its grade.
fn paint_grades(ui: &Ui, lens: &Lens, path: &Polyline) {
    let positions: Vec<_> = path.vertices.iter().map(|vertex| vertex.position).collect();
    ground_line(ui.painter(), lens, positions.iter().copied(), Color32::TRANSPARENT);
    for (piece, grade) in positions.windows(2).zip(path.grades()) {
        if let (Some(from), Some(to)) = (lens.on_screen(piece[0]), lens.on_screen(piece[1])) {
            ui.painter().line_segment([from, to], (2.0, theme::grade_color(grade)));
        }
    }
}

fn points(
    ui: &Ui,
    lens: &Lens,
    name: &str,
    points: &[Waypoint],
    is_route: bool,
    click: Option<Vec2>,
) -> Option<Vec<Waypoint>> {
    let spans = if is_route {
        spline::polyline(&points.iter().map(|point| point.position).collect::<Vec<_>>(), 16)
    } else {
        Vec::new()
    };
    let built = lens.scene.props.paths.iter().find(|(label, _)| label == name);
    if built.is_none() || ui.input(|input| input.pointer.any_down()) {
        ground_line(
            ui.painter(),
            lens,
            spans.iter().flatten().map(|position| position.as_vec2()),
            theme::ACCENT,
        );
    }
    if let Some((_, path)) = built {
        paint_grades(ui, lens, path);
    }

    let mut edited = points.to_vec();
    for (index, point) in points.iter().enumerate().rev() {
        let color = if index == 0 && is_route { theme::ACCENT } else { Color32::WHITE };
        match handle(
            ui,
            lens,
            &format!("point {}", index + 1),
            DVec2::from(point.position).as_vec2(),
            color,
        ) {
            Some((_, Some(position))) => edited[index].position = stored(lens, position).into(),
            Some((response, _)) if response.secondary_clicked() => drop(edited.remove(index)),
            _ => {}
        }
    }
    if let Some(position) = click {
        // On the line, a click splits that span; anywhere else it extends the path.
        let is_near = |span: &Vec<DVec2>| {
            span.iter()
                .any(|point| point.as_vec2().distance(position) < 14.0 * lens.metres_per_point())
        };
        edited.insert(
            spans.iter().position(is_near).map_or(edited.len(), |span| span + 1),
            Waypoint::at(stored(lens, position).into()),
        );
    }
    (edited != points).then_some(edited)
}
