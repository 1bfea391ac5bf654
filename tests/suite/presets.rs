//! Graphs used as nodes.

use orogen::Graph;

use crate::support::*;

const LIFT: &str = r#"Terrain(version: 1, nodes: {
    "base": Input(help: "The ground."),
    "rise": Input(default: 10, min: 0, max: 100, unit: Metres),
    "bumps": Fbm(scale: 300, amplitude: "rise", seed: 2),
    "sum": Blend(a: "base", b: "bumps", mode: Add),
    "tint": Gradient(input: "sum"),
}, outputs: {"bumps": "bumps", "height": "sum", "color": "tint"})"#;

fn folder_with_lift() -> Folder {
    let folder = Folder::new();
    folder.write("lib/lift.ron", LIFT);
    folder
}

#[test]
fn a_preset_gives_the_heights_and_the_kernel_of_its_nodes_written_out() {
    let folder = folder_with_lift();
    let packed = folder.graph(
        "a.ron",
        r#""hills": Ridge(), "out": Preset(path: "lib\\lift.ron", inputs: {"Rise": 40, "base": "hills"})"#,
    );
    let written_out = folder.graph("b.ron", r#""hills": Ridge(), "bumps": Fbm(scale: 300, amplitude: 40, seed: 2), "out": Blend(a: "hills", b: "bumps", mode: Add)"#);
    assert_eq!(heights(&packed, 65), heights(&written_out, 65));
    assert_eq!(node_values(&packed, "out.bumps", 9), node_values(&written_out, "bumps", 9));
    let [a, b] = ["a.ron", "b.ron"].map(|file| folder.run(&format!("shader {file}")).0);
    assert_eq!((a.lines().next(), a.lines().count()), (b.lines().next(), b.lines().count()));
}

#[test]
fn presets_nest_with_paths_relative_to_each_file() {
    let folder = folder_with_lift();
    folder.graph("lib/deep/twice.ron", r#""rise": Input(), "once": Preset(path: "../lift.ron", inputs: {"rise": "rise"}), "out": Preset(path: "../lift.ron", inputs: {"base": "once"})"#);
    let nested =
        folder.graph("a.ron", r#""out": Preset(path: "lib/deep/twice.ron", inputs: {"rise": 30})"#);
    assert!(
        largest_difference(
            &heights(&nested, 33),
            &heights(&graph(r#""out": Fbm(scale: 300, amplitude: 40, seed: 2)"#), 33)
        ) < 1e-3
    );
}

#[test]
fn each_use_can_have_its_own_seed() {
    let folder = folder_with_lift();
    let graph = folder.graph(
        "a.ron",
        r#""a": Preset(path: "lib/lift.ron"), "out": Preset(path: "lib/lift.ron", seed: 1)"#,
    );
    assert!(correlation(&node_values(&graph, "a", 65), &heights(&graph, 65)).abs() < 0.5);
}

#[test]
fn mistakes_name_the_node_and_the_place_inside() {
    let folder = folder_with_lift();
    folder.graph("b.ron", r#""out": Preset(path: "lib/../c.ron")"#);
    folder.graph("c.ron", r#""out": Preset(path: "b.ron")"#);
    folder.write("broken.ron", text(1000, r#""out": Fbm(gian: 1)"#));
    for (nodes, parts) in [
        (
            r#""out": Preset(path: "b.ron")"#,
            &["a.ron:2:1", "includes itself: b.ron -> c.ron -> b.ron"][..],
        ),
        (r#""out": Preset(path: "a.ron")"#, &["includes itself: a.ron -> a.ron"]),
        (
            r#""out": Preset(path: "broken.ron")"#,
            &["a.ron:2:21", "broken.ron:2:12", "did you mean \"gain\""],
        ),
        (r#""out": Preset(path: "mountian")"#, &["did you mean \"mountain\""]),
        (
            r#""out": Preset(path: "lib/lift.ron", inputs: {"raise": 1})"#,
            &["did you mean \"rise\""],
        ),
        (r#""out": Preset(path: "lib/lift.ron", inputs: {"rise": 101})"#, &["from 0 to 100"]),
        (
            r#""out": Preset(path: "lib/lift.ron", inputs: {"rise": 1, "RISE": 2})"#,
            &["given twice"],
        ),
        (
            r#""p": Preset(path: "lib/lift.ron"), "out": Warp(input: "p.bump")"#,
            &["did you mean \"bumps\""],
        ),
        (
            r#""p": Preset(path: "lib/lift.ron"), "out": Level(input: "p.color")"#,
            &["gives a colour"],
        ),
    ] {
        assert_mentions(folder.graph("a.ron", nodes).check().unwrap_err(), parts);
    }
}

#[test]
fn a_faulty_node_that_nothing_reads_does_not_stop_the_rest() {
    let graph = graph(r#""unused": Preset(path: "missing.ron"), "out": Constant(value: 2)"#);
    assert_eq!(heights(&graph, 2), [2.0; 4]);
    assert_mentions(graph.check().unwrap_err(), &["missing.ron"]);
}

#[test]
fn user_and_project_presets_are_listed_with_their_inputs() {
    let folder = Folder::new();
    folder.write("home/presets/mine.ron", format!("// My own.\n{LIFT}"));
    folder.write("presets/ours.ron", LIFT);
    folder.write("scene.ron", "Scene()");
    let listing = folder.run("presets").0;
    assert_mentions(
        &listing,
        &["mine.ron", "My own.", "ours.ron", "Inputs: base, rise", "crater_field"],
    );
    assert!(!listing.contains("scene.ron"));
}

#[test]
fn the_path_presets_follow_the_points_that_they_are_given() {
    let along = |preset: &str, ground: &str| {
        let nodes = format!(
            r#""ground": {ground}, "out": Preset(path: "{preset}", points: [(1000, 4000), (4000, 4000), (7000, 4000)], inputs: {{"ground": "ground"}})"#
        );
        let values = heights(&graph_sized(8000.0, &nodes), 801);
        (values[400 * 801..][100..701].to_vec(), values)
    };
    let (_, road) = along("road", "Fbm(scale: 900, amplitude: 200)");
    assert!(
        (100..700).all(|x| (road[399 * 801 + x] - road[401 * 801 + x]).abs() < 0.01),
        "the road is not level across"
    );
    let (bed, _) = along("river_bed", "Fbm(scale: 900, amplitude: 200)");
    assert!(bed.windows(2).all(|pair| pair[1] <= pair[0] + 0.02) && bed[600] < bed[0]);
    let (crest, ridge) = along("ridge_line", "Constant()");
    assert!(mean(crest) > 400.0 && ridge[100 * 801 + 400] == 0.0);
}

#[test]
fn a_preset_stands_alone_at_its_defaults() {
    let alone = Graph::built_in("presets/mesa").unwrap();
    assert_eq!(
        heights(&alone, 33),
        heights(&graph_sized(8000.0, r#""out": Preset(path: "mesa")"#), 33)
    );
}

#[test]
fn a_presets_main_output_is_the_one_that_it_has_on_its_own() {
    let folder = Folder::new();
    for outputs in [
        r#""mask": "m", "Height": "h""#,
        r#""land": "h", "mask": "m""#,
        r#""HEIGHT": "m", "height": "h""#,
    ] {
        let nodes = r#""m": Constant(value: 1), "h": Constant(value: 700)"#;
        let part = folder.write(
            "part.ron",
            format!("Terrain(version: 1, nodes: {{{nodes}}}, outputs: {{{outputs}}})"),
        );
        assert_eq!(heights(&orogen::Graph::load(part).unwrap(), 2), [700.0; 4]);
        assert_eq!(
            heights(&folder.graph("g.ron", r#""out": Preset(path: "part.ron")"#), 2),
            [700.0; 4],
            "{outputs}"
        );
    }
}

#[test]
fn a_fault_in_a_preset_or_in_its_input_blocks_only_the_outputs_that_read_it() {
    let folder = Folder::new();
    folder.write(
        "part.ron",
        r#"Terrain(version: 1, nodes: {"h": Constant(value: 700), "m": Import(path: "missing.png"), "wet": Input()},
        outputs: {"height": "h", "mask": "m", "wet": "wet"})"#,
    );
    folder.graph(
        "g.ron",
        r#""lost": Import(path: "lost.png"), "out": Preset(path: "part.ron", inputs: {"wet": "lost"})"#,
    );
    folder.run("export g.ron -o a.r32 --size 2");
    assert_eq!(folder.floats("a.r32"), [700.0; 4]);
    assert_mentions(folder.fail("export g.ron -o a.r32 --node out.mask", 1), &["missing.png"]);
    assert_mentions(folder.fail("export g.ron -o a.r32 --node out.wet", 1), &["lost.png"]);
}

#[test]
fn setting_an_input_replaces_it_however_the_file_spells_it() {
    let folder = Folder::new();
    folder.graph("one.ron", r#""rise": Input(default: 9), "out": Math(a: "rise", b: 0)"#);
    folder
        .graph("two.ron", r#""rise": Input(), "Rise": Input(), "out": Math(a: "rise", b: "Rise")"#);
    for (node, expected) in [
        (r#"Preset(path: "one.ron", inputs: {"Rise": 300})"#, 500.0),
        (
            r#"Custom(code: "fn f(p: vec2f, rise: f32) -> f32 { return rise; }", inputs: {"RISE": 300})"#,
            500.0,
        ),
        (r#"Preset(path: "two.ron", inputs: {"Rise": 300})"#, 800.0),
    ] {
        folder.graph("g.ron", &format!(r#""out": {node}"#));
        folder.run("export g.ron -o a.r32 --size 2 --set out.rise=500");
        assert_eq!(folder.floats("a.r32"), [expected; 4], "{node}");
    }
    let mut graph =
        folder.graph("g.ron", r#""out": Preset(path: "one.ron", inputs: {"Rise": 300})"#);
    graph.reset("out", "rise").unwrap();
    assert_eq!(heights(&graph, 2), [9.0; 4]);
}

#[test]
fn a_wire_into_a_presets_input_is_not_held_to_its_range() {
    let folder = Folder::new();
    folder.graph("p.ron", r#""knob": Input(default: 1, max: 10), "out": Constant(value: "knob")"#);
    let graph = folder.graph(
        "g.ron",
        r#""big": Constant(value: 50), "out": Preset(path: "p.ron", inputs: {"knob": "big"})"#,
    );
    assert_eq!(heights(&graph, 2), [50.0; 4]);
}
