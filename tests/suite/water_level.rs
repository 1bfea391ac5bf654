//! Water as a surface: the second revisions of Rivers and Lakes, and their exports.

use orogen::{Graph, Request};
use serde_json::Value;

use crate::support::*;

const DRY: f32 = -100_000.0;
const SIDE: usize = 1001;

/// A valley that falls to the south, with a hollow in it and a side valley.
const VALLEY: &str = r#""ground": Custom(code: "fn f(p: vec2f) -> f32 {
    let hollow = 55.0 * max(0.0, 1.0 - length(p - vec2f(1000.0, 700.0)) / 220.0);
    let sides = min(max(abs(p.x - 1000.0) - 120.0, 0.0) + 0.02 * abs(p.x - 1000.0), 0.15 * abs(p.x - 1000.0) + abs(p.y - 1300.0));
    return 0.008 * (1800.0 - p.y) + 0.12 * max(1100.0 - p.y, 0.0) + 0.2 * sides - hollow;
}")"#;

fn valley(nodes: &str) -> Graph {
    let mut graph = graph_sized(
        2000.0,
        &format!(
            r#"{VALLEY}, "rivers": Rivers(revision: 2, input: "ground", catchment: 6, width: 12, resolution: 201), {nodes}"#
        ),
    );
    graph.set_output("water_level", "rivers.water_level").unwrap();
    graph
}

fn fields(graph: &Graph) -> [Vec<f32>; 2] {
    ["out", "rivers.water_level"].map(|node| node_values(graph, node, SIDE as u32))
}

fn exported_rivers(graph: &Graph) -> Vec<Value> {
    let folder = Folder::new();
    folder.write("g.ron", graph.to_ron());
    folder.run("export g.ron -o rivers.geojson");
    assert_eq!(folder.names(), ["g.ron", "rivers.geojson"]);
    folder.json("rivers.geojson")["features"].as_array().unwrap().clone()
}

/// East, north and level.
fn points(river: &Value) -> Vec<[f64; 3]> {
    serde_json::from_value(river["geometry"]["coordinates"].clone()).unwrap()
}

#[test]
fn rivers_only_fall_and_their_lines_lie_in_their_water() {
    let graph = valley(r#""out": Math(a: "rivers", b: 0)"#);
    let [ground, level] = fields(&graph);
    let rivers = exported_rivers(&graph);
    assert!(rivers.len() >= 2);
    for river in &rivers {
        let points = points(river);
        let widths = river["properties"]["width"].as_array().unwrap();
        assert!(
            points.windows(2).all(|pair| pair[1][2] <= pair[0][2]) && widths.len() == points.len()
        );
        for (pair, _) in points
            .windows(2)
            .zip(widths)
            .filter(|(pair, width)| width.as_f64().unwrap() > 5.0 && pair[0][1] >= 0.0)
        {
            let [east, north, height] = pair[0];
            let fall = pair[0][2] - pair[1][2];
            let at = (1000.0 - north / 2.0).round() as usize * SIDE + (east / 2.0).round() as usize;
            assert!(
                (f64::from(level[at]) - height).abs() < 0.3 + fall && ground[at] < level[at],
                "at {east}, {north}"
            );
        }
        if let Some(main) = river["properties"]["joins"].as_u64() {
            let mouth = points[points.len() - 1];
            let is_at_mouth = |point: &[f64; 3]| {
                (point[0] - mouth[0]).hypot(point[1] - mouth[1]) < 8.0
                    && (point[2] - mouth[2]).abs() < 0.2
            };
            assert!(self::points(&rivers[main as usize]).iter().any(is_at_mouth));
        }
    }
}

#[test]
fn a_river_meanders_where_it_has_room() {
    let sinuosity = |meander: f64| {
        let mut graph = valley(r#""out": Math(a: "rivers", b: 0)"#);
        graph.set("rivers", "meander", meander).unwrap();
        let trunk = exported_rivers(&graph).iter().map(points).max_by_key(Vec::len).unwrap();
        let below_lake = trunk.windows(2).filter(|pair| (0.0..600.0).contains(&pair[0][1]));
        below_lake.map(|pair| (pair[1][0] - pair[0][0]).hypot(pair[1][1] - pair[0][1])).sum::<f64>()
            / 600.0
    };
    let straight = sinuosity(0.0);
    let winding = sinuosity(1.0);
    assert!(straight < 1.05 && winding > 1.2, "{straight} and {winding}");
}

#[test]
fn a_lake_a_river_and_the_worlds_sea_are_one_surface_that_the_ground_holds() {
    let graph = with_sea(&valley(r#""out": Math(a: "rivers", b: 0)"#));
    let [ground, level] = fields(&graph);
    let is_wet = |at: usize| level[at] > ground[at];
    // The hollow's rim is lowest 220 m south of its middle.
    let lake: Vec<_> = (330..420)
        .flat_map(|y| (480..520).map(move |x| y * SIDE + x))
        .map(|at| level[at])
        .collect();
    assert!(
        lake.iter().all(|level| *level == lake[0]) && (lake[0] - 28.64).abs() < 1.0,
        "{}",
        lake[0]
    );
    assert_eq!(level[990 * SIDE + 500], 0.0);

    let mut reached = vec![false; level.len()];
    let mut open = vec![350 * SIDE + 500];
    while let Some(at) = open.pop() {
        if at % SIDE != 0
            && at % SIDE != SIDE - 1
            && (SIDE..level.len() - SIDE).contains(&at)
            && is_wet(at)
            && !std::mem::replace(&mut reached[at], true)
        {
            open.extend([at - 1, at + 1, at - SIDE, at + SIDE]);
        }
    }
    assert!(reached[990 * SIDE + 500], "the lake should drain to the sea");
    let spills = |at: &usize| {
        [at - 1, at + 1, at - SIDE, at + SIDE]
            .iter()
            .any(|next| !is_wet(*next) && ground[*next] < level[*at] - 0.3)
    };
    let wet: Vec<_> = (0..level.len()).filter(|at| reached[*at]).collect();
    // A few do, where a torrent or the lake's outlet falls faster than the samples can follow.
    assert!(wet.iter().copied().filter(spills).count() < 25);
}

#[test]
fn ground_that_is_raised_later_stands_out_of_the_water_and_a_later_pit_stays_dry() {
    let [_, plain_level] = fields(&valley(r#""out": Math(a: "rivers", b: 0)"#));
    let [ground, level] = fields(&valley(
        r#""bridge": Box(y: 500, width: 2000, length: 40, falloff: 1), "road": Level(input: "rivers", height: 30, mask: "bridge"),
        "quarry": Circle(x: 700, y: -700, radius: 60), "out": Level(input: "road", height: -500, mask: "quarry")"#,
    ));
    let road = 750 * SIDE..751 * SIDE;
    assert!(
        level == plain_level
            && level[road.clone()].iter().any(|level| *level > 0.0)
            && road.into_iter().all(|at| ground[at] > level[at])
    );
    assert_eq!([ground[150 * SIDE + 850], level[150 * SIDE + 850]], [-500.0, DRY]);
}

#[test]
fn a_placed_lake_is_level_and_about_as_large_as_asked_and_joins_the_rivers() {
    let graph = valley(
        r#""lakes": Lakes(revision: 2, input: "rivers", points: [(400, 400)], radius: 70, water_level: "rivers.water_level", resolution: 257), "out": Math(a: "lakes.height", b: 0)"#,
    );
    let [ground, rivers] = fields(&graph);
    let level = node_values(&graph, "lakes.water_level", SIDE as u32);
    let lake: Vec<_> = (100..300)
        .flat_map(|y| (100..300).map(move |x| y * SIDE + x))
        .filter(|at| level[*at] > ground[*at])
        .collect();
    let radius = 2.0 * (lake.len() as f64 / std::f64::consts::PI).sqrt();
    assert!(
        (50.0..95.0).contains(&radius)
            && lake.iter().all(|at| level[*at] == level[200 * SIDE + 200]),
        "{radius}"
    );
    assert!(
        level.iter().zip(&rivers).all(|(joined, rivers)| joined >= rivers)
            && rivers.iter().any(|level| *level > DRY)
    );
}

#[test]
fn a_16_bit_water_level_spends_its_steps_on_the_land() {
    let folder = Folder::new();
    let graph = valley(r#""out": Math(a: "rivers", b: 0)"#);
    folder.write("g.ron", graph.to_ron());
    let (_, warnings) = folder.run("export g.ron --target unreal --size 253 -o land.png");
    assert!(!warnings.contains("clipped"), "{warnings}");
    let [min, max] =
        ["min", "max"].map(|end| folder.json("land_water_level.png.json")[end].as_f64().unwrap());
    let [ground, level] = ["out", "rivers.water_level"]
        .map(|node| evaluate(&graph, &Request::new(253, 253).node(node)));
    assert!(min < f64::from(ground.range()[0]) && max - min < 400.0);
    for (word, level) in folder.words("land_water_level.png").into_iter().zip(level.values()) {
        assert!(if *level == DRY {
            word == 0
        } else {
            (min + (max - min) * f64::from(word) / 65535.0 - f64::from(*level)).abs() < 0.01
        });
    }
}

#[test]
fn lines_are_refused_where_they_would_be_wrong() {
    let folder = Folder::new();
    folder.write("moved.ron", valley(r#""out": Transform(input: "rivers", x: 100)"#).to_ron());
    folder.graph("old.ron", r#""a": Fbm(), "out": Rivers(input: "a")"#);
    for graph in ["moved.ron", "old.ron"] {
        assert_mentions(
            folder.fail(&format!("export {graph} -o r.geojson"), 1),
            &["r.geojson", "Rivers node of revision 2"],
        );
    }
    assert_mentions(
        folder.fail("export moved.ron --node rivers --tiles 2 -o r.geojson", 1),
        &["written whole"],
    );
}

#[test]
fn rivers_keep_the_level_that_a_lake_was_given() {
    let nodes = r#""lakes": Lakes(revision: 2, input: "ground", fill: 0.5, resolution: 201),
        "out": Rivers(revision: 2, input: "lakes.height", water_level: "lakes.water_level", resolution: 201)"#;
    let graph = valley(nodes);
    let [given, kept] = ["lakes.water_level", "out.water_level"]
        .map(|node| node_values(&graph, node, 21)[7 * 21 + 10]);
    // The floor is at 1.8 m, and the rim at 28.6.
    assert!((given - 15.2).abs() < 1.0 && kept == given, "{given} and {kept}");
}

/// A step stays as high however finely it is sampled, and a slope does not.
#[test]
fn there_is_no_step_in_the_ground_where_a_river_meets_the_sea() {
    let graph = with_sea(&graph_sized(
        2000.0,
        r#""ground": Custom(code: "fn f(p: vec2f) -> f32 { return 0.08 * (1300.0 - p.y) + 0.03 * abs(p.x - 1000.0); }"),
        "out": Rivers(revision: 2, input: "ground", catchment: 10, width: 40, resolution: 65)"#,
    ));
    let mouth = evaluate(&graph, &Request::new(20_001, 20_001).region(9300, 12_700, 1400, 700));
    let heights = mouth.values();
    assert!(largest_difference(&heights[1400..], &heights[..heights.len() - 1400]) < 0.25);
}

#[test]
fn a_river_at_the_foot_of_a_steep_hill_leaves_the_hillside_standing() {
    let graph = graph_sized(
        2000.0,
        r#""ground": Custom(code: "fn f(p: vec2f) -> f32 { return 0.02 * (2000.0 - p.y) + max(1.1 * (p.x - 1000.0), 0.05 * (1000.0 - p.x)); }"),
        "out": Rivers(revision: 2, input: "ground", catchment: 10, width: 12, meander: 0, terraces: 0, resolution: 201)"#,
    );
    let (before, after) = (node_values(&graph, "ground", 501), heights(&graph, 501));
    let furthest_east = (0..before.len())
        .filter(|at| before[*at] - after[*at] > 0.5)
        .map(|at| 4 * (at % 501))
        .max();
    assert!((1000..1060).contains(&furthest_east.unwrap()), "{furthest_east:?}");
}

#[test]
fn a_lake_that_is_placed_on_a_slope_is_about_as_deep_as_asked() {
    let graph = graph(
        r#""slope": Custom(code: "fn f(p: vec2f) -> f32 { return 0.2 * p.x; }"),
        "out": Lakes(revision: 2, input: "slope", points: [(500, 500)], radius: 120, depth: 4, resolution: 257)"#,
    );
    let deepest = heights(&graph, 101).into_iter().fold(0.0, f32::max);
    assert!((4.0..8.1).contains(&deepest), "{deepest}");
}
