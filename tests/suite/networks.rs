//! Roads as a network: the newest Path, and Roads.

use orogen::{Device, Engine, Graph, Request};
use proptest::prelude::*;
use serde_json::Value;

use crate::support::*;

/// On a world of 1 km, with a node called "ground".
fn on(ground: &str, nodes: &str) -> Graph {
    graph(&format!(
        r#""ground": Custom(code: "fn f(p: vec2f) -> f32 {{ return {ground}; }}"), {nodes}"#
    ))
}

fn path(ground: &str, more: &str) -> Graph {
    let nodes = format!(
        r#""path": Path(revision: 3, ground: "ground", {more}), "out": Math(a: "path.ground", b: 0)"#
    );
    on(ground, &nodes)
}

fn mapped(ground: &str, shapes: &str, more: &str) -> Graph {
    let nodes = format!(
        r#""map": Map(shapes: [{shapes}]), "out": Roads(ground: "ground", map: "map", {more})"#
    );
    on(ground, &nodes)
}

struct Line {
    /// East, south and height.
    points: Vec<[f64; 3]>,
    properties: Value,
}

impl Line {
    fn length(&self) -> f64 {
        self.points.array_windows().map(|[a, b]| run(a, b)).sum()
    }

    fn steepest(&self) -> f64 {
        let grade = |[a, b]: &[[f64; 3]; 2]| ((a[2] - b[2]).abs() - 0.002) / run(a, b);
        self.points.array_windows().map(grade).fold(0.0, f64::max)
    }

    /// The points that have a property.
    fn with(&self, property: &str) -> Vec<[f64; 3]> {
        let flagged = self.points.iter().zip(self.properties[property].as_array().unwrap());
        flagged.filter(|(_, is)| **is == true).map(|(point, _)| *point).collect()
    }

    fn junctions(&self) -> Vec<[f64; 3]> {
        let point = |own: &Value| self.points[own["point"].as_u64().unwrap() as usize];
        self.properties["junctions"].as_array().unwrap().iter().map(point).collect()
    }
}

fn run(a: &[f64; 3], b: &[f64; 3]) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

fn lines(graph: &Graph) -> Vec<Line> {
    let folder = Folder::new();
    folder.write("g.ron", graph.to_ron());
    folder.run("export g.ron -o a.geojson");
    let line = |feature: &Value| {
        assert_eq!(feature["properties"]["kind"], "path");
        let points: Vec<[f64; 3]> =
            serde_json::from_value(feature["geometry"]["coordinates"].clone()).unwrap();
        let points = points.iter().map(|[east, north, height]| [*east, 1000.0 - north, *height]);
        Line { points: points.collect(), properties: feature["properties"].clone() }
    };
    folder.json("a.geojson")["features"].as_array().unwrap().iter().map(line).collect()
}

fn ground_at(graph: &Graph, places: &[[f64; 3]]) -> Vec<f32> {
    let places: Vec<_> = places.iter().map(|[x, y, _]| [*x as f32, *y as f32]).collect();
    ENGINE.query(graph).unwrap().heights(&places).unwrap()
}

/// The ground is the roadway wherever there is no bridge, between the points too.
#[track_caller]
fn assert_drivable(graph: &Graph, lines: &[Line]) {
    for line in lines {
        let bridges = line.with("bridge");
        let pieces = line.points.array_windows::<2>();
        let on_land = pieces.filter(|ends| ends.iter().all(|end| !bridges.contains(end)));
        let along = |[a, b]: &[[f64; 3]; 2]| {
            [0.0, 0.25, 0.5, 0.75].map(|t| [0, 1, 2].map(|axis| a[axis] + t * (b[axis] - a[axis])))
        };
        let places: Vec<_> = on_land.flat_map(along).collect();
        for (place, ground) in places.iter().zip(ground_at(graph, &places)) {
            assert!((place[2] - f64::from(ground)).abs() < 0.2, "{ground} at {place:?}");
        }
    }
}

const SWELLS: &str = "25.0 * sin(p.x * 0.025133) + 0.04 * p.y";

#[test]
fn a_later_road_crosses_an_earlier_one_at_its_height_and_leaves_it_as_it_was() {
    let first = r#""a": Path(revision: 3, ground: "ground", points: [(50, 500), (950, 500)], max_grade: 4)"#;
    let second = r#""b": Path(revision: 3, ground: "a.ground", points: [(312, 100), (312, 900)])"#;
    let alone = lines(&on(SWELLS, &format!(r#"{first}, "out": Math(a: "a.ground", b: 0)"#)));
    let graph = on(SWELLS, &format!(r#"{first}, {second}, "out": Math(a: "b.ground", b: 0)"#));
    let both = lines(&graph);
    assert_eq!(both[0].points, alone[0].points);
    let junctions = both[0].junctions();
    assert!(junctions.len() == 1 && both[1].junctions() == junctions);
    assert_eq!(both[1].properties["junctions"][0]["paths"], serde_json::json!([0, 1]));
    // The crest there is 45 m high, so the second road has come down into a cutting.
    assert!(
        run(&junctions[0], &[312.0, 500.0, 0.0]) < 2.0 && junctions[0][2] < 35.0,
        "{junctions:?}"
    );
    assert!(both[1].steepest() < 0.121);
    assert_drivable(&graph, &both);
}

#[test]
fn roads_that_are_drawn_side_by_side_share_that_stretch() {
    let beside = "Road(points: [(50, 500), (950, 500)]),
        Road(points: [(200, 200), (280, 470), (350, 494), (500, 494), (650, 494), (720, 470), (800, 200)])";
    let graph = mapped(SWELLS, beside, "as_drawn: true");
    let lines = lines(&graph);
    assert_eq!(lines.iter().map(|own| own.junctions().len()).collect::<Vec<_>>(), [2, 1, 1]);
    let between = |[x, ..]: &[f64; 3]| (400.0..600.0).contains(x);
    assert!(lines[1..].iter().all(|line| !line.points.iter().any(between)));
    assert!(lines.iter().all(|line| line.steepest() < 0.121));
    assert_drivable(&graph, &lines);
}

#[test]
fn a_route_takes_a_road_that_goes_its_way_but_still_closes_a_ring() {
    let same_way = "Road(points: [(50, 500), (950, 500)]), Road(points: [(80, 560), (900, 440)])";
    let built = lines(&mapped("0.0", same_way, ""));
    let added: f64 = built[1..].iter().map(Line::length).sum();
    assert!(built[0].junctions().len() == 2 && added < 200.0, "{added}");

    let triangle = "Road(points: [(100, 100), (900, 150)]), Road(points: [(900, 150), (500, 900)]),
        Road(points: [(500, 900), (100, 100)])";
    let built = lines(&mapped("0.0", triangle, ""));
    assert!(built.iter().map(Line::length).sum::<f64>() > 2300.0);
    assert!(built.iter().all(|line| line.junctions().len() >= 2));
}

#[test]
fn a_road_that_ends_on_the_drawn_line_of_another_meets_it_there() {
    // Left to itself, the first would go far round this hill.
    let hill = "max(0.0, 22.0 - 0.1 * distance(p, vec2f(500.0, 480.0)))";
    let roads = "Road(points: [(100, 500), (900, 500)]), Road(points: [(500, 900), (500, 508)])";
    let lines = lines(&mapped(hill, roads, ""));
    assert!(lines[0].points.iter().any(|own| run(own, &[500.0, 508.0, 0.0]) < 1.0));
    let junctions = lines[1].junctions();
    assert!(junctions.len() == 1 && lines[1].points.last() == junctions.last(), "{junctions:?}");
}

#[test]
fn a_loop_closes_with_no_corner_and_no_step() {
    let ring = "points: [(200, 200), (800, 200), (800, 800), (200, 800), (200, 200)]";
    for more in ["", "find_route: true"] {
        let graph = path("0.05 * p.x", &format!("{ring}, {more}"));
        let lines = lines(&graph);
        let [Line { points, .. }] = &lines[..] else { panic!("{} lines", lines.len()) };
        let [first, second, .., before, last] = &points[..] else { unreachable!() };
        assert!(first == last && lines[0].junctions().is_empty() && lines[0].steepest() < 0.121);
        // Through a bend of under 20°.
        assert!(run(before, second) > 0.985 * (run(before, last) + run(first, second)), "{more}");
        assert_drivable(&graph, &lines);
    }
}

#[test]
fn a_road_is_level_with_itself_where_it_crosses_itself() {
    let knot = "points: [(100, 500), (500, 500), (700, 500), (700, 800), (500, 800), (500, 500), \
                (500, 100)]";
    let graph = path("max(30.0 - 0.5 * abs(p.x - 500.0), 0.0)", knot);
    let lines = lines(&graph);
    let junctions = lines[0].junctions();
    assert!(lines.len() == 1 && junctions.len() == 2 && junctions[0] == junctions[1]);
    assert!(lines[0].steepest() < 0.121);
    assert_drivable(&graph, &lines);
}

#[test]
fn a_stream_narrower_than_the_stations_are_apart_is_bridged_and_its_valley_is_not_filled() {
    // The water is 1 m wide, and the stations are 8 m apart, at x = 500 and 508.
    let valley = "min(abs(p.x - 504.0) - 0.5, 40.0)";
    let more = "points: [(100, 500), (900, 500)], width: 20, max_grade: 2, water_level: 0";
    let graph = path(valley, more);
    let lines = lines(&graph);
    let bridge = lines[0].with("bridge");
    assert!(bridge.len() > 3 && bridge.iter().all(|[x, ..]| (x - 504.0).abs() < 60.0));
    assert_drivable(&graph, &lines);
    let ground = ground_at(&graph, &[[501.0, 500.0, 0.0], [509.0, 512.0, 0.0]]);
    assert!(largest_difference(&ground, &[2.5, 4.5]) < 0.01, "{ground:?}");
}

#[test]
fn a_point_in_a_river_is_moved_on_to_its_bank() {
    let river = "0.1 * abs(p.x - 500.0) - 0.6";
    let lines = lines(&mapped(river, "Road(points: [(100, 500), (498, 500)])", "water_level: 0"));
    let [x, ..] = lines[0].points[lines[0].points.len() - 1];
    assert!((475.0..490.0).contains(&x) && lines[0].with("bridge").is_empty(), "{x}");
}

#[test]
fn banks_keep_their_angles_however_far_they_reach() {
    // The hillside is nearly as steep as the banks, so they take 100 m to meet it.
    let level = "points: [(x: 0, y: 500, height: 0), (x: 1000, y: 500, height: 0)]";
    let graph =
        path("0.24 * (p.y - 500.0)", &format!("{level}, width: 20, cut_angle: 15, fill_angle: 15"));
    let places: Vec<_> = [400.0, 480.0, 520.0, 600.0].map(|y| [500.0, y, 0.0]).into();
    let ground = ground_at(&graph, &places);
    let slopes = [ground[1] - ground[0], ground[3] - ground[2]].map(|rise| rise / 80.0);
    assert!(largest_difference(&slopes, &[15f32.to_radians().tan(); 2]) < 0.002, "{slopes:?}");
    assert!(lines(&graph)[0].with("wall").is_empty());
}

#[test]
fn a_hillside_that_is_steeper_than_the_banks_gets_walls_and_no_step() {
    let graph = path("1.2 * (p.y - 500.0)", "points: [(0, 500), (1000, 500)]");
    let line = &lines(&graph)[0];
    assert_eq!(line.with("wall").len(), line.points.len());
    let across: Vec<_> =
        (0..800).map(|step| [500.0, 400.0 + 0.25 * f64::from(step), 0.0]).collect();
    let ground = ground_at(&graph, &across);
    assert!(largest_difference(&ground[1..], &ground[..799]) < 0.25 * 3.0);
    assert!((ground[280] + 36.0).abs() < 0.01 && (ground[520] - 36.0).abs() < 0.01);
}

#[test]
fn the_height_runs_smoothly_from_one_given_height_to_the_next() {
    let points = "[(x: 100, y: 500, height: 80), (300, 500), (x: 900, y: 500, height: 40)]";
    let given = graph(&format!(r#""out": Path(revision: 3, points: {points}, max_grade: 100)"#));
    let height = node_values(&given, "out.height", 11);
    let expected: Vec<_> = (0..9).map(|step| 80.0 - 5.0 * step as f32).collect();
    assert!(largest_difference(&height[56..65], &expected) < 0.3, "{:?}", &height[56..65]);

    let steep = path("0.0", "points: [(x: 400, y: 0, height: 0), (x: 500, y: 0, height: 30)]");
    let error = ENGINE.evaluate(&steep, &Request::new(3, 3)).unwrap_err();
    assert_mentions(error, &["\"path\"", "points 1 and 2", "30.0%"]);
}

#[test]
fn a_route_climbs_a_steep_slope_in_bends_and_stays_near_the_ground() {
    let climb = "Road(max_grade: 10, points: [(500, 300), (500, 600)])";
    let graph = mapped("0.3 * p.y", climb, "");
    let lines = lines(&graph);
    assert!((900.0..1500.0).contains(&lines[0].length()) && lines[0].steepest() < 0.101);
    assert!(lines[0].points.iter().all(|[_, y, height]| (height - 0.3 * y).abs() < 6.0));
    assert_eq!(lines[0].points[lines[0].points.len() - 1], [500.0, 600.0, 180.0]);
    assert_drivable(&graph, &lines);
}

#[test]
fn a_long_route_finds_a_gap_that_its_first_grid_only_just_sees() {
    // A wall of 60 m, with a gap of 120 m. The first grid has cells of over 100 m.
    let wall = "clamp(min(200.0 - abs(p.x - 4000.0), abs(p.y - 4730.0) - 60.0), 0.0, 60.0)";
    let nodes = format!(
        r#""ground": Custom(code: "fn f(p: vec2f) -> f32 {{ return {wall}; }}"),
        "map": Map(shapes: [Road(points: [(500, 4000), (7500, 4000)])]),
        "out": Roads(ground: "ground", map: "map")"#
    );
    let lines = lines(&graph_sized(8000.0, &nodes));
    assert!(lines[0].points.iter().all(|[.., height]| height.abs() < 0.5));
}

fn any_road() -> impl Strategy<Value = String> {
    // Few places, so that roads often share one.
    let number = || prop::sample::select(vec![-200, 0, 250, 253, 270, 500, 1000]);
    let height = prop::sample::select(vec!["", "", "", ", 0", ", 300"]);
    let point = (number(), number(), height).prop_map(|(x, y, own)| format!("({x}, {y}{own})"));
    let settings = vec!["", "", "width: 0.5,", "width: 60,", "max_grade: 0,"];
    (prop::sample::select(settings), prop::collection::vec(point, 1..6))
        .prop_map(|(settings, points)| format!("Road({settings} points: [{}])", points.join(", ")))
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn any_scribble_of_roads_gives_finite_land(
        roads in prop::collection::vec(any_road(), 0..4),
        as_drawn: bool,
    ) {
        let more = format!("water_level: 0, as_drawn: {as_drawn}");
        let graph = mapped(SWELLS, &roads.join(", "), &more);
        let field = Engine::on(Device::Cpu).unwrap().evaluate(&graph, &Request::new(65, 65)).unwrap();
        prop_assert!(field.values().iter().all(|height| (-100.0..400.0).contains(height)));
    }
}
