//! The second revision of Path: grades, earthworks, routes and bridges.

use orogen::{Graph, Request};
use serde_json::Value;

use crate::support::*;

fn road(ground: &str, more: &str) -> Graph {
    graph(&format!(
        r#""ground": Custom(code: "fn f(p: vec2f) -> f32 {{ return {ground}; }}"),
        "path": Path(revision: 2, ground: "ground", {more}), "out": Math(a: "path.ground", b: 0)"#
    ))
}

/// East, south and height; and the line's properties.
fn line(graph: &Graph) -> (Vec<[f64; 3]>, Value) {
    let folder = Folder::new();
    folder.write("g.ron", graph.to_ron());
    folder.run("export g.ron -o a.geojson");
    let feature = folder.json("a.geojson")["features"][0].clone();
    let points: Vec<[f64; 3]> =
        serde_json::from_value(feature["geometry"]["coordinates"].clone()).unwrap();
    (
        points.into_iter().map(|[east, north, height]| [east, 1000.0 - north, height]).collect(),
        feature["properties"].clone(),
    )
}

fn run(pair: &[[f64; 3]]) -> f64 {
    (pair[1][0] - pair[0][0]).hypot(pair[1][1] - pair[0][1])
}

const ACROSS: &str = "points: [(0, 500), (1000, 500)]";

#[test]
fn a_road_keeps_to_its_grade_by_cutting_and_filling_at_its_angles() {
    let graph = road(
        "25.0 * sin(p.x * 0.025133)",
        &format!("{ACROSS}, width: 10, max_grade: 5, cut_angle: 45, fill_angle: 26.565"),
    );
    let field = evaluate(&graph, &Request::new(1001, 1001).region(0, 300, 1001, 221));
    let at = |x: u32, y: u32| field.get(x, y - 300).unwrap();
    assert!(
        (0..1000).all(|x| (at(x + 1, 500) - at(x, 500)).abs() < 0.056
            && (at(x, 496) - at(x, 500)).abs() < 0.01)
    );
    // A crest is at x = 312, and a hollow at 437.
    assert!(at(312, 500) < 12.0 && at(437, 500) > -12.0);
    assert!(
        (at(312, 488) - at(312, 492) - 4.0).abs() < 0.15
            && (at(437, 492) - at(437, 488) - 2.0).abs() < 0.1
    );
    assert!((at(312, 300) - 25.0).abs() < 0.01 && (at(437, 300) + 25.0).abs() < 0.01);
    assert!(
        largest_difference(&field.values()[1001..], &field.values()[..220 * 1001]) < 1.6,
        "a bank has a step in it"
    );
}

#[test]
fn each_point_may_have_a_width_and_a_height() {
    let graph = road(
        "0.0",
        "points: [(100, 500), (x: 400, y: 500, width: 30, height: 20), (x: 900, y: 500, height: \
         -8)], width: 6, falloff: 0",
    );
    assert_eq!(Graph::parse(&graph.to_ron()).unwrap(), graph);
    let [height, mask, grade] =
        ["out", "path.mask", "path.grade"].map(|node| node_values(&graph, node, 1001));
    let width = |x: usize| (0..1001).filter(|y| mask[y * 1001 + x] > 0.5).count();
    assert!(width(400).abs_diff(30) <= 1 && width(900).abs_diff(6) <= 1);
    assert!(
        [(100, 0.0), (400, 20.0), (900, -8.0)]
            .iter()
            .all(|(x, wanted)| (height[500 * 1001 + x] - wanted).abs() < 0.05)
    );
    assert!(
        (grade[500 * 1001 + 350] - 12.0).abs() < 0.1
            && (grade[500 * 1001 + 450] + 12.0).abs() < 0.1
    );

    let steep =
        road("0.0", "points: [(0, 0), (x: 400, y: 0, height: 0), (x: 500, y: 0, height: 30)]");
    assert_mentions(
        ENGINE.evaluate(&steep, &Request::new(3, 3)).unwrap_err(),
        &["\"path\"", "points 2 and 3", "30.0%"],
    );
}

#[test]
fn its_distance_is_true_near_and_far() {
    let graph = road("0.0", "points: [(100, 210), (700, 660)]");
    assert_matches(&graph, "path.distance", 0.1, |x, y| {
        let along = ((x - 100.0) * 0.8 + (y - 210.0) * 0.6).clamp(0.0, 750.0);
        (x - 100.0 - 0.8 * along).hypot(y - 210.0 - 0.6 * along)
    });
}

#[test]
fn a_route_climbs_a_steep_slope_in_bends_and_stays_near_the_ground() {
    let (points, _) = line(&road(
        "0.3 * p.y",
        "points: [(500, 300), (500, 600)], max_grade: 10, find_route: true",
    ));
    let length: f64 = points.windows(2).map(run).sum();
    assert!((900.0..1400.0).contains(&length), "{length}");
    assert!(
        points.windows(2).all(|pair| (pair[1][2] - pair[0][2]).abs() < 0.101 * run(pair) + 0.002)
    );
    assert!(points.iter().all(|[_, y, height]| (height - 0.3 * y).abs() < 5.0));
    assert_eq!(points[points.len() - 1], [500.0, 600.0, 180.0]);
}

#[test]
fn a_route_goes_round_a_lake() {
    let (points, properties) = line(&road(
        "min(0.02 * distance(p, vec2f(500.0)) - 3.0, 1.0)",
        "points: [(200, 500), (800, 500)], water_level: 0, find_route: true",
    ));
    assert!(
        points.iter().all(|[x, y, _]| (x - 500.0).hypot(y - 500.0) > 148.0)
            && properties["kind"] == "path"
    );
}

#[test]
fn a_road_bridges_a_river_and_leaves_its_bed_open() {
    let graph = road(
        "min(0.25 * abs(p.x - 500.0 + 0.5 * (p.y - 500.0)) - 3.0, 6.0)",
        &format!("{ACROSS}, water_level: 0, max_grade: 3"),
    );
    let [before, after, roadway] =
        ["ground", "out", "path.road"].map(|node| node_values(&graph, node, 1001));
    assert!((0..before.len()).all(|at| if before[at] < 0.0 {
        after[at] == before[at] && roadway[at] == 0.0
    } else {
        after[at] >= 0.0
    }));
    assert!(
        after[500 * 1001 + 520] > before[500 * 1001 + 520] + 1.0
            && roadway[500 * 1001 + 520] == 1.0
    );
    let (points, properties) = line(&graph);
    let bridged: Vec<_> = points
        .iter()
        .zip(properties["bridge"].as_array().unwrap())
        .filter(|(_, is)| **is == true)
        .collect();
    assert!(
        bridged.len() > 8
            && bridged.iter().all(|([x, _, height], _)| (x - 500.0).abs() <= 12.0 && *height > 1.0)
    );
}

/// Pairs of places that are far apart along the road, and within `reach` on the map.
fn meetings(points: &[[f64; 3]], reach: f64) -> Vec<[[f64; 3]; 2]> {
    let pairs = (0..points.len())
        .flat_map(|first| (first + 40..points.len()).map(move |second| [first, second]));
    pairs.map(|pair| pair.map(|index| points[index])).filter(|pair| run(pair) < reach).collect()
}

#[test]
fn where_a_road_crosses_itself_it_is_level_with_itself() {
    // The loop is long enough to climb the ridge that the first pass must cut through.
    let loop_round = "points: [(100, 500), (500, 500), (700, 500), (700, 800), (500, 800), (500, \
                      500), (500, 100)]";
    let (points, _) = line(&road("max(30.0 - 0.5 * abs(p.x - 500.0), 0.0)", loop_round));
    let crossing = meetings(&points, 3.0);
    assert!(
        !crossing.is_empty() && crossing.iter().all(|[a, b]| (a[2] - b[2]).abs() < 0.4),
        "{crossing:?}"
    );
    assert!(
        points.windows(2).all(|pair| (pair[1][2] - pair[0][2]).abs() < 0.121 * run(pair) + 0.002)
    );
}

#[test]
fn a_route_keeps_off_its_earlier_legs_and_is_on_the_ground_at_each_point() {
    let there_and_back = "points: [(300, 500), (600, 500), (200, 505)], find_route: true";
    let (points, _) = line(&road(
        "8.0 * exp(-0.001 * dot(p - vec2f(600.0, 500.0), p - vec2f(600.0, 500.0)))",
        there_and_back,
    ));
    assert_eq!(meetings(&points, 6.0), [[[0.0; 3]; 2]; 0]);
    assert!(points.contains(&[600.0, 500.0, 8.0]));
}
