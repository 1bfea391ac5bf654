//! What is placed by hand or measured from it: objects, stamps, distances and water.

use orogen::Request;

use crate::points::read_points;
use crate::support::*;

const SLOPE: &str =
    r#""ground": Custom(code: "fn f(p: vec2f) -> f32 { return 0.1 * p.x - 0.2 * p.y; }")"#;

#[test]
fn objects_keep_their_place_kind_turn_and_size_and_a_forest_keeps_clear_of_them() {
    let folder = Folder::new();
    let nodes = r#""map": Map(shapes: [
            Object(model: "oak", turn: -90, size: 2.5, at: (500, 250.5)),
            Object(at: (100, 700)),
            Object(model: "boulder", at: (800, 800)),
            Object(at: (5000, 0)),
        ]),
        "own": Objects(ground: "ground", map: "map", model: Birch),
        "forest": Scatter(ground: "ground", clumping: 0, spacing: 12, clear_of: "own", clearance: 60),
        "out": JoinPoints(a: "own", b: "forest")"#;
    folder.graph("g.ron", &format!("{SLOPE}, {nodes}"));
    folder.run("export g.ron -o p.csv");
    let (forest, own): (Vec<_>, Vec<_>) =
        read_points(&folder, "p.csv").into_iter().partition(|point| point.kind == "conifer");
    let rows: Vec<_> = own.iter().map(|p| (p.x, p.y, p.angle, p.scale, &p.kind[..])).collect();
    let expected = [
        (100.0, 700.0, 0.0, 1.0, "birch"),
        (500.0, 250.5, 270.0, 2.5, "oak"),
        (800.0, 800.0, 0.0, 1.0, "boulder"),
    ];
    assert_eq!(rows, expected);
    assert!(own.iter().all(|p| (p.height - (0.1 * p.x - 0.2 * p.y)).abs() < 2e-3));
    let gaps = forest.iter().flat_map(|tree| own.iter().map(|object| tree.distance(object)));
    assert!((60.0..70.0).contains(&gaps.fold(f64::MAX, f64::min)));
}

#[test]
fn a_stamp_is_turned_and_scaled_as_its_point_is() {
    // A wedge that rises eastward, and whose edge has a mean of 0.
    let stamped = |objects: &str, more: &str| {
        graph(&format!(
            r#"{SLOPE}, "map": Map(shapes: [{objects}]), "own": Objects(map: "map"),
            "wedge": Custom(code: "fn f(p: vec2f) -> f32 {{ return 7.0 + p.x; }}"),
            "stamps": Stamps(input: "ground", points: "own", shape: "wedge", size: 200, height: 10, {more}),
            "out": Math(a: "stamps", b: "ground", operation: Subtract)"#
        ))
    };
    let at = |graph, places: &[[f32; 2]]| ENGINE.query(&graph).unwrap().heights(places).unwrap();
    let two = stamped("Object(at: (200, 200)), Object(turn: 90, size: 2, at: (600, 600))", "");
    let places = [[250.0, 200.0], [150.0, 230.0], [600.0, 700.0], [700.0, 600.0], [305.0, 200.0]];
    let found = at(two, &places);
    assert!(largest_difference(&found, &[5.0, -5.0, 10.0, 0.0, 0.0]) < 0.02, "{found:?}");

    let overlapping = "Object(at: (200, 200)), Object(at: (220, 200))";
    let [sum, highest] =
        ["", "mode: Max"].map(|more| at(stamped(overlapping, more), &[[250.0, 200.0]])[0]);
    assert!(largest_difference(&[sum, highest], &[8.0, 5.0]) < 0.02);
}

#[test]
fn too_many_stamps_are_refused() {
    let dense = graph(r#""all": Scatter(spacing: 1, clumping: 0), "out": Stamps(points: "all")"#);
    let error = ENGINE.evaluate(&dense, &Request::new(3, 3)).unwrap_err();
    assert_mentions(error, &["\"out\"", "100000 points"]);
}

#[test]
fn the_distance_to_a_mask_is_signed() {
    let disc = r#""disc": Custom(code: "fn f(p: vec2f) -> f32 { return 2.5 - 0.01 * distance(p, vec2f(400.0, 550.0)); }")"#;
    let graph = graph(&format!(r#"{disc}, "out": Distance(mask: "disc", reach: 100)"#));
    assert_matches(&graph, "out", 1.0, |x, y| (x - 400.0).hypot(y - 550.0) - 200.0);
    let near = node_values(&graph, "out.near", 21);
    assert!(largest_difference(&near[11 * 21 + 11..][..5], &[1.0, 1.0, 0.5, 0.0, 0.0]) < 0.01);
}

#[test]
fn the_distance_is_to_the_nearest_of_wired_lines_and_named_shapes() {
    let graph = graph(
        r#""road": Path(revision: 3, points: [(100, 210), (700, 660)]),
        "map": Map(shapes: [Peak(at: (900, 100)), Object(name: "well", at: (50, 1200)), Object(at: (0, 0))]),
        "out": Distance(lines: "road.lines", map: "map", name: "peak, well")"#,
    );
    assert_matches(&graph, "out", 0.4, |x, y| {
        let along = ((x - 100.0) * 0.8 + (y - 210.0) * 0.6).clamp(0.0, 750.0);
        let road = (x - 100.0 - 0.8 * along).hypot(y - 210.0 - 0.6 * along);
        road.min((x - 900.0).hypot(y - 100.0)).min((x - 50.0).hypot(y - 1200.0))
    });
    let on_it = ENGINE.query(&graph).unwrap().heights(&[[400.6, 434.2], [900.0, 100.5]]).unwrap();
    assert!(largest_difference(&on_it, &[1.0, 0.5]) < 0.03, "{on_it:?}");
}

#[test]
fn the_river_of_the_preset_is_water_that_keeps_trees_out_and_is_bridged() {
    let folder = Folder::new();
    let nodes = r#""land": Fbm(scale: 900, amplitude: 40),
        "river": Preset(path: "river_bed", revision: 2, points: [(100, 500), (900, 500)],
            inputs: {"ground": "land", "width": 30, "depth": 3, "valley": 100}),
        "road": Path(revision: 3, ground: "river", points: [(400, 100), (400, 900)]),
        "trees": Scatter(ground: "road.ground", clumping: 0),
        "out": Math(a: "road.ground", b: 0)"#;
    let graph = folder.graph("g.ron", nodes);
    let [depth, level] =
        ["river.water", "river.water_level"].map(|own| node_values(&graph, own, 201));
    let across = |x: usize| (0..201).filter(|y| depth[y * 201 + x] > 0.1).count();
    assert!((25..175).all(|x| across(x) == 5 && (depth[100 * 201 + x] - 3.0).abs() < 0.01));
    assert!(level[100 * 201..][25..175].array_windows().all(|[above, below]| below - above < 0.02));

    folder.run("export g.ron --node trees -o p.csv");
    let trees = read_points(&folder, "p.csv");
    let gaps = trees.iter().filter(|tree| (100.0..900.0).contains(&tree.x));
    assert!(
        (15.0..22.0).contains(&gaps.map(|tree| (tree.y - 500.0).abs()).fold(f64::MAX, f64::min))
    );
    folder.run("export g.ron --node road.lines -o a.geojson");
    let bridge = folder.json("a.geojson")["features"][0]["properties"]["bridge"].clone();
    let metres = 2 * bridge.as_array().unwrap().iter().filter(|own| **own == true).count();
    assert!((30..60).contains(&metres), "{metres}");
}
