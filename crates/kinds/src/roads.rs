//! Roads: the roads of a map, as one network.

use glam::Vec2;
use orogen_base::values::{Setting, Shape, ShapeKind, ShapePoint};
use orogen_land::landscape::line_table::LineTable;
use orogen_nodes::{Category, Input, NodeKind, Table, shader};
use orogen_roads::{Road, Stop};

use crate::roadworks::{self, SMOOTHING_WIDTHS, SiteKeys, line_table};

pub fn kind() -> NodeKind {
    let help = "Builds the roads of a map as one network. Each finds its way from point to point, \
                shares the roads that it meets, and bridges water.";
    let mut kind = NodeKind::new("Roads", Category::Map, help)
        .revised(1, 3)
        .calls("roads", shader!("nodes/roads"))
        .also_called(&["network", "junction", "tracks", "bridges"])
        .when_no_effect("Draw a road on the map.")
        .costs(6);
    let ground = kind.prepared_and_sampled(roadworks::ground());
    let map = kind.prepared(Input::shapes("map", &[ShapeKind::Road], "The map.").prominent());
    let width = "Width of the roads that have none of their own. A wire counts by its mean.";
    let width =
        kind.prepared(Input::distance("width", 5.0, 40.0, width).range(0.1, 400.0).life_size());
    let grade = "The steepest that they climb, in percent, unless they have a max_grade of their \
                 own. A wire counts by its mean.";
    let max_grade = kind.prepared(
        Input::number("max_grade", 12.0, grade)
            .range(0.0, 1000.0)
            .slider(1.0, 40.0)
            .labelled("max grade %"),
    );
    let as_drawn =
        "Runs each in a curve through its points, rather than finding a way between them.";
    let as_drawn = kind.prepared(Input::flag("as_drawn", as_drawn));
    let site = SiteKeys::declare(&mut kind, ground);
    kind.output(site.built("height"));
    kind.output(site.roadway());
    kind.output(roadworks::lines());
    kind.prepares_table(move |job| {
        let (width, max_grade) = (job.mean(width)?, job.mean(max_grade)?);
        let road = |shape: &Shape| {
            let width = shape.setting(Setting::Width).unwrap_or(width);
            let stop = |point: &ShapePoint| Stop {
                position: point.position.as_vec2(),
                width,
                height: point.height.map(|own| own as f32),
            };
            Road {
                stops: shape.points.iter().map(stop).collect(),
                width,
                max_grade: shape.setting(Setting::MaxGrade).unwrap_or(max_grade) / 100.0,
                smoothing: SMOOTHING_WIDTHS * width,
                finds_route: !job.get(as_drawn),
                only_falls: false,
            }
        };
        let drawn = job.get(map).iter().filter(|shape| shape.has_enough_points());
        let mut roads: Vec<_> = drawn.map(|shape| road(shape)).collect();
        orogen_roads::add_junctions(&mut roads);
        // A track may share a highway, but not a highway a track.
        roads.sort_by(|a, b| b.width.total_cmp(&a.width));
        let (earthworks, polylines) = match roads.is_empty() {
            true => Default::default(),
            false => site.build(&roads, job).map(|own| (own.earthworks, own.polylines))?,
        };
        let lines = line_table(&earthworks, job);
        Ok(Table { earlier: None, rows: lines.rows, work: lines.work }.with_polylines(&polylines))
    })
    .with_polylines()
    .meeting_locks()
    .drafted_as(|| Table::of(LineTable::new(&[], Vec2::ZERO, Vec2::ZERO, 1.0).rows));
    kind
}
