//! Drawn maps: their text and their files, and land that obeys them.

use std::time::Duration;

use orogen::{Device, Engine, Graph, Request, Watcher};
use proptest::prelude::*;

use crate::support::{Folder, assert_mentions, evaluate, largest_difference, node_values, seeded};

const ISLE: &str = include_str!("../../docs/maps/isle.geojson");

/// With an Erode that obeys `shapes`, on their own Landform or else on noise.
fn obeying(side: f64, input: &str, shapes: &str) -> String {
    format!(
        r#"Terrain(version: 3, world: (size: {side}, seed: 11, sea_level: 0), nodes: {{
            "map": Map(shapes: [{shapes}]),
            "land": Landform(map: "map"),
            "hills": Fbm(scale: 1500, amplitude: 150),
            "noise": Blend(a: "hills", b: 300, mode: Add),
            "eroded": Erode(revision: 3, input: "{input}", map: "map"),
            "out": Rivers(revision: 3, input: "eroded"),
        }}, outputs: {{"height": "out", "water_level": "out.water_level"}})"#
    )
}

fn cpu() -> Engine {
    Engine::on(Device::Cpu).unwrap()
}

/// Places up to `radius` metres from one, 10 m apart.
fn around([x, y]: [f32; 2], radius: f32) -> Vec<[f32; 2]> {
    let steps = || (-(radius as i32) / 10..=radius as i32 / 10).map(|step| 10.0 * step as f32);
    let offsets = steps().flat_map(|east| steps().map(move |south| [east, south]));
    offsets
        .filter(|[east, south]| east.hypot(*south) <= radius)
        .map(|[east, south]| [x + east, y + south])
        .collect()
}

/// The exported rivers, in metres east, south and up.
fn rivers(folder: &Folder, side: f64) -> Vec<Vec<[f64; 3]>> {
    folder.run("export g.ron -o lines.geojson --device cpu");
    let json = folder.json("lines.geojson");
    let features = json["features"].as_array().unwrap().iter();
    let line = |own: &serde_json::Value| {
        let points: Vec<[f64; 3]> =
            serde_json::from_value(own["geometry"]["coordinates"].clone()).unwrap();
        points.into_iter().map(|[east, north, level]| [east, side - north, level]).collect()
    };
    features.filter(|own| own["properties"]["kind"] == "river").map(line).collect()
}

fn passes(line: &[[f64; 3]], [x, y]: [f64; 2]) -> bool {
    line.iter().any(|[east, south, _]| (east - x).hypot(south - y) <= 30.0)
}

#[test]
fn the_land_for_a_geojson_map_has_its_coast_its_heights_and_its_river() {
    let folder = Folder::new();
    folder.write("map.geojson", ISLE);
    let (_, said) = folder.run("new g.ron --from map.geojson");
    assert!(!said.contains("warning"), "{said}");
    let mut graph = Graph::load(folder.path("g.ron")).unwrap();
    assert!(graph.node_names().count() <= 20 && graph.world_size() == [8000.0; 2]);
    graph.set_seed(77);
    graph.save(folder.path("g.ron")).unwrap();
    let engine = cpu();
    let query = engine.query(&graph).unwrap();
    let heights = |places: &[[f32; 2]]| query.heights(places).unwrap();

    let [peak, pass] = heights(&[[5200.0, 2500.0], [3500.0, 2900.0]])[..] else { panic!() };
    assert!(
        (peak / 1200.0 - 1.0).abs() < 0.02 && (pass / 380.0 - 1.0).abs() < 0.02,
        "{peak} {pass}"
    );
    let (summit, flanks): (Vec<_>, Vec<_>) = around([5200.0, 2500.0], 300.0)
        .into_iter()
        .partition(|[x, y]| (x - 5200.0).hypot(y - 2500.0) < 50.0);
    assert!(heights(&summit).iter().all(|own| *own < 1.01 * 1200.0));
    assert!(heights(&flanks).iter().all(|own| *own < peak));
    for (middle, radius, level) in
        [([3150.0, 5050.0], 120.0, 38.0), ([1600.0, 4500.0], 150.0, 190.0)]
    {
        let places = around(middle, radius);
        let level_places = heights(&places).into_iter().filter(|own| (own - level).abs() < 1.0);
        assert_eq!(level_places.count(), places.len());
    }
    folder.run("export g.ron --output trees -o trees.csv");
    let trees = std::fs::read_to_string(folder.path("trees.csv")).unwrap();
    let from_the_town = |line: &str| {
        let mut numbers = line.split(',').map(|own| own.parse::<f64>().unwrap());
        (numbers.next().unwrap() - 3150.0).hypot(numbers.next().unwrap() - 5050.0)
    };
    let nearest = trees.lines().skip(1).map(from_the_town).fold(f64::MAX, f64::min);
    assert!((120.0..400.0).contains(&nearest), "{nearest}");
    let json: serde_json::Value = serde_json::from_str(ISLE).unwrap();
    let coast: Vec<[f32; 2]> =
        serde_json::from_value(json["features"][0]["geometry"]["coordinates"][0].clone()).unwrap();
    let is_shore = |[east, north]: &&[f32; 2]| {
        let near = heights(&around([*east, 8000.0 - north], 40.0));
        near.iter().any(|own| *own > 0.0) && near.iter().any(|own| *own < 0.0)
    };
    assert!(10 * coast.iter().filter(is_shore).count() >= 9 * coast.len());

    let rivers = rivers(&folder, 8000.0);
    let drawn = [
        [3500, 3050],
        [3400, 3500],
        [3300, 3900],
        [3150, 4400],
        [2900, 5000],
        [2650, 5600],
        [2400, 6100],
    ];
    assert!(drawn.iter().all(|own| rivers.iter().any(|line| passes(line, own.map(f64::from)))));
    assert!(rivers.iter().flat_map(|line| line.array_windows()).all(|[a, b]| a[2] >= b[2]));
    let is_the_fall = |[lip, _, _, foot]: &[[f64; 3]; 4]| {
        lip[2] - foot[2] >= 48.0 && passes(&[*lip], [3300.0, 3900.0])
    };
    assert!(rivers.iter().flat_map(|line| line.array_windows()).any(is_the_fall));
}

const ON_NOISE: &str = "Peak(at: (700, 700), height: 640),
    River(width: 10, points: [(2600, 300), (1900, 1400), (1500, 2200), (1600, 3000)]),
    Lake(height: 215, points: [(1650, 1200), (2150, 1200), (2150, 1600), (1650, 1600)]),
    Plateau(height: 330, points: [(500, 2000), (900, 2000), (900, 2400), (500, 2400)]),";

#[test]
fn erode_obeys_a_map_on_any_ground_and_a_region_has_the_bits_of_the_whole() {
    let folder = Folder::new();
    let graph = Graph::load(folder.write("g.ron", obeying(3000.0, "noise", ON_NOISE))).unwrap();
    let whole = |output| cpu().evaluate(&graph, &Request::new(301, 301).output(output)).unwrap();
    let [ground, water] = ["height", "water_level"].map(whole);
    let at = |field: &orogen::Field, [x, y]: [f32; 2]| {
        field.values()[y as usize / 10 * 301 + x as usize / 10]
    };
    assert!((at(&ground, [700.0, 700.0]) - 640.0).abs() < 12.0);
    assert!(
        around([700.0, 2200.0], 190.0)
            .into_iter()
            .all(|own| (at(&ground, own) - 330.0).abs() < 1.0)
    );
    let is_lake = |own| at(&water, own) == 215.0 && at(&ground, own) < 214.0;
    assert!(around([1900.0, 1400.0], 150.0).into_iter().all(is_lake));
    let rivers = rivers(&folder, 3000.0);
    let drawn = [[2600.0, 300.0], [1500.0, 2200.0]];
    assert!(drawn.into_iter().all(|own| rivers.iter().any(|line| passes(line, own))));
    assert!(rivers.iter().flat_map(|line| line.array_windows()).all(|[a, b]| a[2] >= b[2]));

    let part = cpu().evaluate(&graph, &Request::new(301, 301).region(0, 220, 301, 1)).unwrap();
    assert_eq!(part.values(), &ground.values()[220 * 301..221 * 301]);
}

#[test]
fn an_edit_to_a_map_gives_what_a_fresh_start_would_and_a_road_erodes_nothing_again() {
    let engine = cpu();
    let heights = |engine: &Engine, shapes: &str| {
        let graph = Graph::parse(&obeying(3000.0, "noise", shapes)).unwrap();
        engine.evaluate(&graph, &Request::new(129, 129)).unwrap().values().to_vec()
    };
    let before = heights(&engine, ON_NOISE);
    let made = engine.statistics().tiles_made;
    assert_eq!(heights(&engine, &format!("{ON_NOISE} Road(points: [(0, 0), (900, 900)])")), before);
    assert_eq!(engine.statistics().tiles_made, made);
    for (old, new) in
        [("640", "640.5"), ("height: 215", "depth: 30, height: 215"), ("width: 10", "width: 11")]
    {
        let edited = ON_NOISE.replace(old, new);
        let after = heights(&engine, &edited);
        assert!(after != before && after == heights(&cpu(), &edited), "{new}");
    }
}

#[test]
fn a_new_seed_changes_the_land_between_the_lines_and_leaves_the_coast() {
    let mut graph = Graph::built_in("isle").unwrap();
    let before = node_values(&graph, "land", 257);
    graph.set_seed(5);
    let after = node_values(&graph, "land", 257);
    let moved = before.iter().zip(&after).filter(|(a, b)| (**a > 0.0) != (**b > 0.0)).count();
    // The coast runs through about 800 cells.
    assert!(moved < 80 && largest_difference(&before, &after) > 100.0, "{moved}");
}

#[test]
fn a_canyon_has_cliffs_and_a_table_where_the_same_land_has_slopes() {
    let steepest_and_level = |region: &str| {
        let shapes = format!(
            "Region({region} height: 400, points: [(100, 100), (2900, 100), (2900, 2900), (100, 2900)])"
        );
        let graph =
            Graph::parse(&obeying(3000.0, "noise", &shapes).replace("b: 300", "b: 230")).unwrap();
        let field = cpu().evaluate(&graph, &Request::new(376, 376)).unwrap();
        let slopes: Vec<_> = field
            .values()
            .chunks(376)
            .flat_map(|row| row.array_windows())
            .map(|[a, b]| (a - b).abs() / 8.0)
            .collect();
        let on_table = field.values().iter().filter(|own| **own > 360.0);
        [slopes.iter().filter(|own| **own > 1.7).count(), on_table.count()]
    };
    let [plain, canyon] = ["", "biome: Canyon,"].map(steepest_and_level);
    assert!(
        canyon[0] > 10 * plain[0] + 500 && canyon[1] > 5 * plain[1] + 5000,
        "{plain:?} {canyon:?}"
    );
}

#[test]
fn two_stacks_are_blended_by_a_region_and_share_the_weight_of_a_name() {
    let graph = Graph::parse(
        r##"Terrain(version: 3, world: (size: 8000), nodes: {
            "map": Map(shapes: [
                Region(name: "east", straight: true, points: [(4000, -900), (9000, -900), (9000, 9000), (4000, 9000)]),
                Region(name: "other", points: [(0, 0), (2000, 0), (2000, 8000), (0, 8000)]),
            ]),
            "east": Region(map: "map", name: "east"),
            "a": Layers(revision: 2, stack: [(name: "grass", color: "#00ff00"), (name: "rock", color: "#000000")], inputs: {"rock": 0.25}, breakup: 0),
            "b": Layers(revision: 2, stack: [(name: "sand", color: "#ff0000"), (name: "rock", color: "#0000ff")], inputs: {"rock": 0.5}, breakup: 0),
            "both": BlendLayers(a: "a", b: "b", mask: "east"),
            "rock": LayerMask(layers: "both", material: "rock"),
            "sand": LayerMask(layers: "both", material: "sand"),
        }, outputs: {"height": "east", "color": "both.color"})"##,
    )
    .unwrap();
    let ends = |node| {
        let values = node_values(&graph, node, 9);
        [values[37], values[43]]
    };
    assert_eq!(["east", "rock", "sand"].map(ends), [[0.0, 1.0], [0.25, 0.5], [0.0, 0.5]]);
    let color = evaluate(&graph, &Request::new(9, 9).output("color"));
    let [west, east] =
        [37, 43].map(|index| [0, 81, 162].map(|start| color.values()[start + index]));
    assert!(
        largest_difference(&west, &[0.0, 0.75, 0.0]) + largest_difference(&east, &[0.5, 0.0, 0.5])
            < 1e-6
    );

    let bypassed = graph.to_ron().replace("BlendLayers(", "BlendLayers(bypass: true, ");
    assert_eq!(
        node_values(&Graph::parse(&bypassed).unwrap(), "both", 9),
        node_values(&graph, "a", 9)
    );
}

#[test]
fn shapes_are_saved_as_they_are_written_and_a_fault_says_where_it_is() {
    let shapes = [
        r#"Lake(name: "a \"b\"", height: 12.5, straight: true, points: [(0, 0), (9, 0), (9, 9)], holes: [["#,
        r#"Object(model: "oak", turn: 30, size: 2, at: (5, 5))"#,
        "Ridge(points: [(1, 2, 300), (4, 5)])",
    ];
    let text = obeying(
        100.0,
        "land",
        &format!("{}(6, 1), (8, 1), (8, 3)]]), {}, {}", shapes[0], shapes[1], shapes[2]),
    );
    let saved = Graph::parse(&text).unwrap().to_ron();
    assert_mentions(&saved, &shapes);
    assert_eq!(Graph::parse(&saved).unwrap().to_ron(), saved);
    for (shape, cause) in [
        ("Peek(at: (1, 1))", "\"Peak\""),
        ("Peak(height: 5)", "has no place"),
        ("Peak(at: (1, 1), width: 5)", "unknown peak setting"),
        ("Waterfall(name: \"x\", at: (1, 1), drop: 0)", "the drop of the waterfall \"x\""),
        ("Coast(points: [(1, 1, 1)])", "a list of (x, y)"),
    ] {
        assert_mentions(Graph::parse(&obeying(100.0, "land", shape)).unwrap_err(), &["2:", cause]);
    }
    let miswired = obeying(100.0, "map", "");
    assert_mentions(Graph::parse(&miswired).unwrap_err(), &["a map's shapes", "a number"]);
}

#[test]
fn a_maps_file_keeps_its_place_on_earth_is_watched_and_has_its_faults_named() {
    let folder = Folder::new();
    let map = |features: &str| {
        let crs = r#""crs": {"properties": {"name": "urn:ogc:def:crs:EPSG::32632"}}"#;
        let bbox = r#""bbox": [500000, 5100000, 502000, 5101000]"#;
        folder.write(
            "maps/m.geojson",
            format!(r#"{{"type": "FeatureCollection", {crs}, {bbox}, "features": [{features}]}}"#),
        );
    };
    let point = |kind| {
        let geometry = r#""geometry": {"type": "Point", "coordinates": [501500, 5100750, 300]}"#;
        format!(r#"{{"properties": {{"kind": "{kind}", "name": "tor"}}, {geometry}}}"#)
    };
    map(&point("volcano"));
    let (_, said) = folder.run("new graphs/g.ron --from maps/m.geojson");
    assert_mentions(said, &["warning", "m.geojson", "\"tor\"", "\"volcano\"", "2000 × 1000"]);
    assert_mentions(
        String::from_utf8(folder.read("graphs/g.ron")).unwrap(),
        &["\"../maps/m.geojson\"", "32632"],
    );
    assert_mentions(folder.fail("export graphs/g.ron --node map -o a.png", 1), &["shapes"]);

    let mut watcher = Watcher::new(folder.path("graphs/g.ron")).unwrap();
    let mut height = || {
        let graph = watcher.wait(Duration::from_secs(30)).unwrap().unwrap();
        cpu().query(&graph).unwrap().heights(&[[1500.0, 250.0]]).unwrap()[0]
    };
    assert!(height() < 150.0);
    map(&point("peak"));
    assert!((height() - 300.0).abs() < 6.0);
}

#[test]
fn a_graph_for_a_map_builds_all_that_twenty_nodes_can_and_names_the_rest() {
    let folder = Folder::new();
    let region = |biome| {
        let ring = "[[[100, 100], [900, 100], [500, 900]]]";
        let geometry = format!(r#""geometry": {{"type": "Polygon", "coordinates": {ring}}}"#);
        format!(r#"{{"properties": {{"kind": "region", "biome": "{biome}"}}, {geometry}}}"#)
    };
    let object = r#"{"properties": {"kind": "object"}, "geometry": {"type": "Point", "coordinates": [500, 300]}}"#;
    let regions = ["alpine", "arid", "canyon"].map(region).join(", ");
    folder.write(
        "m.geojson",
        format!(r#"{{"type": "FeatureCollection", "features": [{regions}, {object}]}}"#),
    );
    let (_, said) = folder.run("new g.ron --from m.geojson");
    assert_mentions(said, &["no materials or plants of their own: Canyon."]);
    let graph = Graph::load(folder.path("g.ron")).unwrap();
    assert!(graph.node_names().count() <= 20);
    assert_mentions(
        graph.to_ron(),
        &[r#""objects": "objects""#, r#"name: "plateau, alpine, arid""#],
    );
    folder.run("check g.ron");
}

fn any_shape() -> impl Strategy<Value = String> {
    // Few places, so that shapes often share one.
    let number = || prop::sample::select(vec![-400, 0, 250, 251, 500, 700, 1000, 90_000]);
    let point = (number(), number()).prop_map(|(x, y)| format!("({x}, {y})"));
    let height = prop::sample::select(vec![
        "",
        "height: -20,",
        "height: 0,",
        "height: 90,",
        "height: 9000,",
    ]);
    (0..9usize, prop::collection::vec(point, 1..5), height).prop_map(|(kind, points, height)| {
        let (at, points) = (&points[0], points.join(", "));
        match kind {
            0 => format!("Coast(points: [{points}])"),
            1 | 2 => format!("River(points: [{points}])"),
            3 => format!("Waterfall(at: {at})"),
            4 => format!("Peak({height} at: {at}), Pass(at: {at})"),
            5 => format!("Ridge({height} points: [{points}])"),
            6 => format!("Lake({height} points: [{points}])"),
            7 => format!("Plateau({height} points: [{points}])"),
            _ => format!("Region(biome: Canyon, {height} points: [{points}])"),
        }
    })
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn any_scribble_gives_finite_land(shapes in prop::collection::vec(any_shape(), 0..9)) {
        let text = obeying(1000.0, "land", &shapes.join(", "));
        let graph = Graph::parse(&text.replace("Landform(", "Landform(resolution: 65, ")).unwrap();
        let field = cpu().evaluate(&graph, &Request::new(33, 33)).unwrap();
        prop_assert!(field.values().iter().all(|height| height.abs() < 30_000.0));
    }
}
