//! Shaders for a game's own use.

use orogen::{Graph, Language};

use crate::support::*;

#[path = "../../examples/standalone_shader/gpu.rs"]
pub mod plain_wgpu;

const EVERYTHING: &str = r#""a": Swiss(scale: 400, amplitude: 80), "b": Warp(input: "a", strength: 30), "steep": SlopeMask(input: "b"),
    "c": Terrace(input: "b", heights: [0, 100, 130, 300], mask: "steep"), "d": Curve(input: "c", max: 200, points: [(0, 0), (0.5, 0.3), (1, 1)]),
    "paint": BrushMask(strokes: [(points: [(100, 100), (700, 600)]), (brush: Erase, outer: 90, points: [(400, 350)])]),
    "e": Custom(code: "fn f(p: vec2f, seed: u32) -> f32 { return 9.0 * orogen_noise(p / 70.0, seed); }"),
    "mesa": Preset(path: "mesa", inputs: {"base": "d", "radius": 200, "height": 50}), "out": Blend(a: "mesa", b: "e", mask: "paint", mode: Subtract)"#;

#[test]
fn the_wgsl_gives_the_exports_heights_with_only_wgpu() {
    let folder = Folder::new();
    folder.graph("g.ron", EVERYTHING);
    folder.run("export g.ron -o a.r32 --size 65");
    let wgsl = folder.run("shader g.ron --standalone").0;
    assert!(!wgsl.contains('@'), "it should bind nothing and have no entry point");
    assert!(
        largest_difference(
            &plain_wgpu::heights(&wgsl, 65, 1000.0).unwrap(),
            &folder.floats("a.r32")
        ) < 0.02
    );
}

#[test]
fn glsl_and_hlsl_declare_the_function_and_no_entry_point() {
    let [glsl, hlsl] = [Language::Glsl, Language::Hlsl]
        .map(|language| graph(EVERYTHING).standalone_shader(language).unwrap());
    assert_mentions(&glsl, &["float terrain_height(vec2 ", "\nconst vec4 TABLE["]);
    assert_mentions(
        &hlsl,
        &["float terrain_height(float2 ", "static const float4 TABLE[", "] = {float4("],
    );
    assert!(
        [glsl, hlsl].iter().all(|code| !code.contains("void main") && !code.contains("#version"))
    );
}

#[test]
fn a_graph_that_needs_a_grid_is_refused_by_node() {
    assert_mentions(
        Graph::built_in("alpine").unwrap().standalone_shader(Language::Wgsl).unwrap_err(),
        &["node \"", "grid"],
    );
    let behind_a_warp =
        graph(r#""a": Fbm(), "soft": Blur(input: "a"), "out": Warp(input: "soft")"#);
    assert_mentions(
        behind_a_warp.standalone_shader(Language::Wgsl).unwrap_err(),
        &["node \"soft\"", "Blur"],
    );
}
