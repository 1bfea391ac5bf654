//! What every output of every kind and preset gives while its node is switched off.

use orogen::{Graph, Request};

use crate::catalogue::{KINDS, list, name, specimen};
use crate::support::*;

/// The outputs that are the ground reworked. Every other gives nothing.
const REWORKED: &str = "EdgeFalloff.height Warp.height Transform.height Mirror.height Repeat.height Seamless.height \
     Blend.height Level.height Math.value Remap.value Clamp.value Curve.value Terrace.height \
     Strata.height Adjust.mask Normalize.value Blur.height Sharpen.height Sculpt.height \
     Stamp.height Path.height Erode.height Thermal.height Rivers.height Lakes.level Lakes.height \
     Detail.height Glacier.height Coast.height Drain.height Snow.height BrushMask.mask Path.ground \
     Roads.height Stamps.height Water.height Imitate.height Scarp.height Wash.color";

fn values(graph: &Graph, node: &str) -> Vec<f32> {
    node_values(graph, node, 5)
}

/// No mask, no water and no height; nothing near; and a colour that is still a colour.
fn nothing(output: &str, is_color: bool) -> Vec<f32> {
    match output {
        _ if is_color => vec![128.0 / 255.0; 75],
        "layers" => vec![1.0; 25],
        "distance" => vec![1e7; 25],
        "water_level" => vec![-1e5; 25],
        _ => vec![0.0; 25],
    }
}

#[test]
fn every_output_of_every_kind() {
    let folder = Folder::new();
    for kind in KINDS
        .iter()
        .filter(|kind| !["BlendLayers", "Clear", "ColorBlend", "JoinPoints"].contains(&name(kind)))
    {
        let text = specimen(kind, &folder).to_ron();
        let (before, node) = text.split_once("\"out\": ").unwrap();
        let graph = Graph::load(folder.write(
            "off.ron",
            format!("{before}\"out\": {}", node.replacen('(', "(bypass: true, ", 1)),
        ))
        .unwrap();
        for output in list(kind, "outputs") {
            let full_name = format!("{}.{}", name(kind), name(output));
            let is_reworked = REWORKED.split(' ').any(|listed| listed == full_name);
            let expected = if is_reworked {
                values(&graph, "ground")
            } else if full_name == "Imitate.wetness" {
                // What materials assume of ground that says nothing.
                vec![0.25; 25]
            } else {
                nothing(name(output), output["type"] == "color")
            };
            assert_eq!(values(&graph, &format!("out.{}", name(output))), expected, "{full_name}");
        }
    }
}

#[test]
fn points_are_not_cleared() {
    let graph = graph(
        r#""out": Fbm(), "trees": Scatter(ground: "out"), "off": Clear(points: "trees", mask: 1, bypass: true), "on": Clear(points: "trees", mask: 1)"#,
    );
    assert_eq!(values(&graph, "off"), values(&graph, "trees"));
    assert!(values(&graph, "on") == [0.0; 25] && values(&graph, "trees") != [0.0; 25]);
}

#[test]
fn colours_stay_colours() {
    let graph = graph(
        r##""out": Fbm(), "bands": Gradient(input: "out", bypass: true), "tint": ColorBlend(a: "bands", mask: 0),
        "off": ColorBlend(a: "#ff0000", b: "tint", bypass: true)"##,
    );
    graph.check().unwrap();
    assert_eq!(values(&graph, "tint"), nothing("", true));
    assert_eq!(
        evaluate(&graph, &Request::new(2, 2).region(0, 0, 1, 1).node("off")).values(),
        [1.0, 0.0, 0.0]
    );
}

#[test]
fn a_road_that_is_switched_off_leaves_the_ground_alone() {
    let graph = graph(
        r#""ground": Fbm(), "path": Path(ground: "ground", points: [(100, 100), (900, 100)], bypass: true),
        "out": Level(input: "ground", height: "path.height", mask: "path")"#,
    );
    assert_eq!(values(&graph, "out"), values(&graph, "ground"));
}

#[test]
fn every_output_of_every_preset_whatever_else_is_wired() {
    for (path, revision) in preset_files() {
        let preset = Graph::load(&path).unwrap();
        let text = preset.to_ron();
        let stem = path.file_stem().unwrap().to_str().unwrap();
        let inputs: Vec<_> = preset
            .node_names()
            .filter(|node| text.contains(&format!("{node:?}: Input(")))
            .collect();
        let is_ground = |input: &str| ["base", "ground"].contains(&input);
        let wires: Vec<_> = inputs
            .iter()
            .map(|input| {
                format!("{input:?}: {:?}", if is_ground(input) { "ground" } else { "knob" })
            })
            .collect();
        let graph = graph(&format!(
            r#""ground": Input(default: 100), "knob": Constant(value: 1900), "out": Preset(revision: {revision}, path: "{stem}", inputs: {{{}}}, bypass: true)"#,
            wires.join(", ")
        ));
        for output in preset.output_names() {
            let passes_ground = output == "height" && inputs.iter().copied().any(is_ground);
            let expected =
                if passes_ground { vec![100.0; 25] } else { nothing(output, output == "color") };
            assert_eq!(values(&graph, &format!("out.{output}")), expected, "{output} of {stem}");
        }
    }
}

#[test]
fn your_own_preset_passes_on_what_each_output_reworks() {
    let folder = Folder::new();
    folder.write(
        "part.ron",
        r#"Terrain(version: 1, nodes: {
            "size": Input(default: 300), "wet": Input(), "land": Input(min: -500, max: 9000), "lost": Import(path: "missing.png"),
            "soft": Blur(input: "land", radius: "size"), "wetter": Adjust(input: "wet"), "bumps": Fbm(scale: "size"),
        }, outputs: {"wet": "wetter", "height": "soft", "bumps": "bumps", "lost": "lost"})"#,
    );
    let graph = folder.graph(
        "g.ron",
        r#""a": Fbm(), "m": Circle(radius: 200), "out": Preset(path: "part.ron", inputs: {"size": 40, "wet": "m", "land": "a"}, bypass: true)"#,
    );
    assert_eq!(
        [values(&graph, "out"), values(&graph, "out.wet")],
        [values(&graph, "a"), values(&graph, "m")]
    );
    assert_eq!([values(&graph, "out.bumps"), values(&graph, "out.lost")], [[0.0; 25]; 2]);
}

#[test]
fn custom_code_passes_on_the_terrain_that_is_wired_in() {
    let graph = graph(
        r#""m": Circle(radius: 200), "a": Input(default: 70), "out": Custom(bypass: true, inputs: {"depth": 4, "mask": "m", "base": "a"},
        code: "fn f(p: vec2f, depth: f32, mask: f32, base: f32) -> f32 { return base - depth * mask; }")"#,
    );
    assert_eq!(values(&graph, "out"), [70.0; 25]);
}

#[test]
fn the_ground_passes_though_it_has_a_range_or_follows_a_knob_or_is_a_lakes_level() {
    let folder = Folder::new();
    folder.graph(
        "ranged.ron",
        r#""base": Input(min: -500, max: 9000), "n": Fbm(), "out": Blend(a: "n", b: "base", mode: Add)"#,
    );
    folder.graph(
        "scaled.ron",
        r#""base": Input(), "by": Input(), "out": Math(a: "by", b: "base", operation: Multiply)"#,
    );
    let graph = folder.graph(
        "g.ron",
        r#""out": Constant(value: 500), "lakes": Lakes(input: "out", resolution: 17), "knob": Constant(value: 7),
        "ranged": Preset(path: "ranged.ron", inputs: {"base": "out"}, bypass: true),
        "scaled": Preset(path: "scaled.ron", inputs: {"base": "lakes.level", "by": 2}, bypass: true),
        "code": Custom(code: "fn f(p: vec2f, base: f32, by: f32) -> f32 { return base - by; }",
            inputs: {"base": "lakes.level", "by": "knob"}, bypass: true)"#,
    );
    for node in ["ranged", "scaled", "code"] {
        assert!(largest_difference(&values(&graph, node), &[500.0; 25]) < 0.01, "{node}");
    }
}
