//! `orogen resize`: the same land at the same samples, in other metres.

use orogen::Graph;
use proptest::prelude::*;

use crate::random_graphs::{add_random_nodes_of, random_nodes};
use crate::support::*;

const SIDE: u32 = 65;

fn resized(folder: &Folder, name: &str, size: f64) -> (Graph, String) {
    let (_, said) = folder.run(&format!("resize {name} --size {size}"));
    (Graph::load(folder.path(name)).unwrap(), said)
}

/// Of the relief, at the worst sample.
fn error(before: &[f32], after: &[f32], factor: f32) -> f32 {
    let relief = before.iter().copied().fold(f32::MIN, f32::max)
        - before.iter().copied().fold(f32::MAX, f32::min);
    largest_difference(before, &Vec::from_iter(after.iter().map(|own| own / factor)))
        / relief.max(1e-3)
}

/// Returns what the program said.
#[track_caller]
fn assert_scales(folder: &Folder, graph: &Graph, factor: f64) -> String {
    folder.write("scaled.ron", graph.to_ron());
    let (scaled, said) = resized(folder, "scaled.ron", graph.world_size()[0] * factor);
    let error = error(&heights(graph, SIDE), &heights(&scaled, SIDE), factor as f32);
    assert!(error <= 0.001, "{error} at {factor}:\n{}", scaled.to_ron());
    said
}

const DESIGN: &str = r#"
    "hills": Fbm(scale: 400, amplitude: 60),
    "rough": Swiss(octaves: 4),
    "spurs": Ridge(scale: 200, amplitude: 1.4, octaves: 3),
    "cone": Cone(x: 100, y: -50, radius: 300, height: 200),
    "ribbed": Math(a: "cone", b: "spurs", operation: Multiply),
    "where": BrushMask(strokes: [
        (inner: 30, outer: 120, points: [(200,200), (500,320), (640,700)]),
        (brush: Erase, outer: 60, strength: 0.7, points: [(450,300)])]),
    "land": Blend(a: "hills", b: "rough", mask: "where", mode: Add),
    "both": Blend(a: "land", b: "ribbed", mode: SmoothMax),
    "lift": Constant(value: 25),
    "pad": Box(x: -200, y: 250, width: 200, length: 120, falloff: 60),
    "level": Level(input: "both", height: "lift", mask: "pad"),
    "slope": Slope(input: "level"),
    "steep": HeightMask(input: "slope", min: 30, softness: 8),
    "step": Remap(input: "steep", to_max: 12),
    "cliffs": Math(a: "level", b: "step"),
    "lane": Path(ground: "cliffs", points: [(50, 900), (400, 600), (950, 640)], width: 20, falloff: 50, smoothing: 60),
    "cut": Level(input: "cliffs", height: "lane.height", mask: "lane"),
    "bent": Warp(input: "cut", strength: 30, octaves: 2),
    "out": Sculpt(input: "bent", strokes: [
        (brush: Pull, outer: 150, points: [(800,200), (850,400)]),
        (brush: Noise, outer: 200, height: 30, points: [(200,700)]),
        (brush: DirectionalNoise, outer: 100, height: 20, scale: 80, points: [(100,100), (300,120)]),
        (brush: Smooth, outer: 140, points: [(600,450)]),
        (brush: Level, outer: 90, points: [(700,800), (850,820)])])"#;

#[test]
fn a_design_of_noise_shapes_and_strokes_has_its_heights_scaled_and_gains_no_node() {
    let folder = Folder::new();
    for factor in [0.5, 1.0 / 3.0, 4.096] {
        let said = assert_scales(&folder, &graph(DESIGN), factor);
        assert_eq!(said.lines().count(), 1, "{said}");
    }
    let text = String::from_utf8(folder.read("scaled.ron")).unwrap();
    assert_mentions(text, &["amplitude: 1.4,", "min: 30, softness: 8", "value: 102.4"]);
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn any_chain_of_nodes_that_simulate_nothing_scales(nodes in random_nodes(2..7)) {
        let folder = Folder::new();
        let mut graph = graph_sized(8000.0, r#""out": Fbm(octaves: 2)"#);
        add_random_nodes_of(&mut graph, "n", &nodes, |kind| {
            ["Noise", "Shape", "Position", "Shaping", "Analysis"].iter().any(|own| kind["category"].as_str().unwrap().starts_with(own))
                && kind["grid"] == false
        });
        // A size that is wired may be clamped to a millimetre, which is the same in any world.
        for name in Vec::from_iter(graph.node_names().map(str::to_owned)) {
            for input in &graph.nodes[&name].kind.inputs {
                if input.ranges.hard.0 > 0.0 && graph.nodes[&name].wire(&input.name).is_some() {
                    graph.reset(&name, &input.name).unwrap();
                }
            }
        }
        // A mask would stay one.
        let last = graph.node_names().last().unwrap().to_owned();
        graph.add_node("top", "Math").unwrap();
        graph.connect(&last, "top", "a").unwrap();
        graph.connect("out", "top", "b").unwrap();
        graph.set_output("height", "top").unwrap();
        if graph.check().is_ok() {
            assert_scales(&folder, &graph, 0.5);
        }
    }
}

#[test]
fn presets_are_scaled_where_they_are_used_and_their_files_are_left_alone() {
    let folder = Folder::new();
    let inner = text(
        1000,
        &DESIGN.replace(
            "\"lift\": Constant(value: 25)",
            "\"lift\": Input(default: 25, min: 0, max: 70)",
        ),
    );
    folder.write("inner.ron", &inner);
    folder.graph(
        "outer.ron",
        r#""times": Input(default: 1.5), "in": Preset(path: "inner.ron", inputs: {"lift": 70}),
        "out": Math(a: "in", b: "times", operation: Multiply)"#,
    );
    let graph = folder.graph(
        "g.ron",
        r#""mine": Preset(path: "outer.ron", inputs: {"times": 2}),
        "out": Preset(path: "dunes", inputs: {"base": "mine", "spacing": 150})"#,
    );
    assert_scales(&folder, &graph, 1.0 / 3.0);
    assert_scales(&folder, &graph, 0.5);
    assert_eq!(folder.read("inner.ron"), inner.as_bytes());
    let (back, _) = resized(&folder, "scaled.ron", 1000.0);
    assert_eq!(back.to_ron(), graph.to_ron());
}

#[test]
fn what_cannot_scale_by_itself_is_multiplied_or_named() {
    let folder = Folder::new();
    folder.write("h.r32", [5.0f32, 20.0, 80.0, 40.0].map(f32::to_le_bytes).concat());
    let graph = folder.graph(
        "g.ron",
        r#""real": Import(revision: 3, path: "h.r32"), "n": Perlin(scale: 300, amplitude: 3),
        "out": Blend(a: "real", b: "n", mask: "n", mode: Add), "code": Custom()"#,
    );
    let said = assert_scales(&folder, &graph, 0.5);
    assert_mentions(said, &["\"real_scaled\"", "\"n_scaled\"", "code of \"code\""]);
    let (again, _) = resized(&folder, "scaled.ron", 250.0);
    assert!(
        again.node_names().count() == 6
            && error(&heights(&graph, 9), &heights(&again, 9), 0.25) < 1e-3
    );
}

#[test]
fn locks_margins_views_builds_and_shapes_follow() {
    let folder = Folder::new();
    let mut graph = graph(r#""out": Fbm(scale: 400, amplitude: 60, octaves: 3)"#);
    graph.extend_world([200.0, 0.0, 0.0, 0.0]).unwrap();
    graph.set_seed(9);
    assert_mentions(assert_scales(&folder, &graph, 0.5), &["locks are scaled"]);
    assert_eq!(Graph::load(folder.path("scaled.ron")).unwrap().world_corner(), [-100.0, 0.0]);

    folder.write(
        "g.ron",
        r#"Terrain(version: 3, world: (size: (1000, 500), sea_level: 10),
            nodes: {"out": Perlin(), "map": Map(shapes: [Peak(at: (200, 300), height: 90), Road(width: 6, points: [(0, 0), (50, 60)])])},
            outputs: {"height": "out"},
            builds: {"a": (fixed_range: true, min: -40, set: ["out.amplitude=70", "out.seed=4"])},
            views: {"top": (x: 300, y: 400, eye_height: 1.7)})"#,
    );
    assert_mentions(
        resized(&folder, "g.ron", 2000.0).0.to_ron(),
        &[
            "size: (2000, 1000), seed: 0, sea_level: 20",
            "height: 180",
            "(400, 600)",
            "width: 6,",
            "min: -80, max: 4000, set: [\"out.amplitude=140\", \"out.seed=4\"]",
            "x: 600, y: 800, eye_height: 1.7",
        ],
    );
}

#[test]
fn a_size_that_cannot_be_or_a_preset_that_includes_itself_leaves_the_file() {
    let folder = Folder::new();
    let design = text(1000, DESIGN);
    folder.write("g.ron", &design);
    assert_mentions(folder.fail("resize g.ron --size 0", 1), &["the world's size must be"]);
    assert_mentions(folder.fail("resize g.ron --size NaN", 1), &["the world's size must be"]);
    assert_eq!(folder.read("g.ron"), design.as_bytes());
    folder.write(
        "loop.ron",
        text(
            1000,
            r#""a": Preset(path: "loop.ron", scale: 2), "out": Preset(path: "loop.ron", scale: 3)"#,
        ),
    );
    assert_mentions(folder.fail("resize loop.ron --size 500", 1), &["includes itself"]);
}
