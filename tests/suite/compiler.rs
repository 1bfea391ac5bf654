//! Fusing, sharing, caching and the compiler's limits.

use orogen::{Error, Graph, Progress, Request};
use proptest::prelude::*;

use crate::random_graphs::{add_random_nodes, random_nodes};
use crate::support::*;

fn shader(nodes: &str) -> String {
    let folder = Folder::new();
    folder.write("graph.ron", text(1000, nodes));
    folder.run("shader graph.ron").0
}

/// `rungs` times over: `rung(previous, next)` gives the nodes that lead from one to the next.
pub fn ladder(rungs: usize, rung: impl Fn(&str, &str) -> String) -> String {
    let node = |index: usize| if index == rungs { "out".to_owned() } else { format!("n{index}") };
    (0..rungs).fold(r#""n0": Perlin(scale: 300, amplitude: 1)"#.to_owned(), |nodes, index| {
        format!("{nodes},\n{}", rung(&node(index), &node(index + 1)))
    })
}

fn diamond(from: &str, to: &str) -> String {
    format!(
        r#""{to}l": Math(a: "{from}", b: 1), "{to}r": Math(a: "{from}", b: 3), "{to}": Blend(a: "{to}l", b: "{to}r", mask: 0.5)"#
    )
}

#[test]
fn a_513_map_is_every_second_sample_of_a_1025_map() {
    let graph = graph(
        r#""a": Swiss(scale: 400), "b": Warp(input: "a"), "c": Blur(input: "b", radius: 9), "out": Blend(a: "b", b: "c", mask: 0.5)"#,
    );
    let coarse = heights(&graph, 513);
    let fine = heights(&graph, 1025);
    assert!((0..513 * 513).all(|at| coarse[at] == fine[at / 513 * 2 * 1025 + at % 513 * 2]));
    let region = evaluate(&graph, &Request::new(1025, 1025).region(700, 13, 325, 777));
    assert!(
        region
            .values()
            .chunks(325)
            .zip(fine.chunks(1025).skip(13))
            .all(|(part, row)| part == &row[700..])
    );
}

#[test]
fn maps_wider_than_a_tile_and_taller_than_a_band_have_every_sample() {
    let graph = graph(r#""p": Position(), "out": Math(a: "p.x", b: "p.y")"#);
    for (width, height) in [(700_001, 2), (3, 900_001), (1531, 1543)] {
        let field = evaluate(&graph, &Request::new(width, height));
        let expected = |at: u32| {
            1000.0
                * ((at % width) as f32 / (width - 1) as f32
                    + (at / width) as f32 / (height - 1) as f32)
        };
        assert!(
            field.values().iter().zip(0..).all(|(value, at)| (value - expected(at)).abs() < 1e-3),
            "{width}×{height}"
        );
    }
}

#[test]
fn changing_a_number_builds_no_pipeline_and_reruns_only_what_is_downstream() {
    let engine = engine();
    let mut graph =
        graph(r#""a": Fbm(), "b": Blur(input: "a"), "out": Curve(input: "b", max: 500)"#);
    let run = |graph: &Graph| engine.evaluate(graph, &Request::new(33, 33)).unwrap();
    let mut previous = run(&graph);
    let built = engine.statistics().pipelines_built;
    let edits = [
        ("a", "scale", "700", 2),
        ("a", "octaves", "3", 3),
        ("a", "seed", "9", 4),
        ("b", "radius", "40", 5),
        ("b", "mask", "0.5", 5),
        ("out", "points", "[(-1, 0), (0, 0.7), (1, 1)]", 5),
    ];
    for (node, input, value, blurs) in edits {
        graph.set_ron(node, input, value).unwrap();
        let next = run(&graph);
        assert_ne!(next, previous, "{input}");
        assert_eq!(
            (engine.statistics().pipelines_built, engine.statistics().nodes_prepared),
            (built, blurs),
            "{input}"
        );
        previous = next;
    }
    graph.add_node("unused", "Swiss").unwrap();
    graph.set_seed(99);
    graph.set_world_size([3000.0, 1500.0]).unwrap();
    run(&graph);
    assert_eq!(engine.statistics().pipelines_built, built);
    graph.connect("unused", "out", "input").unwrap();
    run(&graph);
    assert_eq!(engine.statistics().pipelines_built, built + 1);
}

#[test]
fn a_ladder_of_diamonds_compiles_to_linear_code() {
    let [ten, twenty, thirty] = [10, 20, 30].map(|rungs| shader(&ladder(rungs, diamond)));
    assert!((thirty.len() - twenty.len()) as f32 <= 1.15 * (twenty.len() - ten.len()) as f32);
    assert_eq!(thirty.matches("= perlin(").count(), 1);
    let graph = graph(&ladder(30, diamond));
    let raised: Vec<_> = node_values(&graph, "n0", 9).iter().map(|value| value + 60.0).collect();
    assert!(largest_difference(&heights(&graph, 9), &raised) < 1e-3);
}

#[test]
fn nested_warps_stay_linear_and_a_blow_up_is_refused_by_name() {
    let chain = |rungs| {
        shader(&ladder(rungs, |from, to| format!(r#""{to}": Warp(input: "{from}")"#))).len()
    };
    assert!((chain(30) - chain(20)) as f32 <= 1.15 * (chain(20) - chain(10)) as f32);
    let doubling = ladder(40, |from, to| {
        format!(r#""{to}w": Warp(input: "{from}"), "{to}": Blend(a: "{from}", b: "{to}w")"#)
    });
    assert_mentions(graph(&doubling).check().unwrap_err(), &["node \"n", "30000 noise octaves"]);
}

#[test]
fn the_shader_is_readable_and_holds_no_dead_node() {
    let source = shader(
        r#""high peaks": Swiss(), "unused": Jordan(), "soft": Blur(input: "high peaks"), "out": Blend(a: "soft", mode: Add)"#,
    );
    assert_mentions(
        &source,
        &[
            "// \"high peaks\": Swiss",
            "n0_high_peaks_scale",
            "BlendMode_Add",
            "for input input of \"soft\"",
        ],
    );
    assert!(!source.contains("unused") && !source.contains("jordan"));
    naga::front::wgsl::parse_str(&source).unwrap();
}

#[test]
fn hostile_names_stay_text() {
    let expected = heights(&graph(r#""out": Fbm()"#), 9);
    for name in [
        "a\n} fn main() {",
        "*/ @group(0)",
        "values",
        "fbm",
        "Überall 山",
        "__",
        "a\u{2028}b\u{85}c\u{0}",
        "\"\\",
        "/etc/passwd",
        "$(true)",
        "\u{202e}",
    ] {
        let mut graph = graph(r#""out": Warp(strength: 0)"#);
        graph.add_node(name, "Fbm").unwrap();
        graph.connect(name, "out", "input").unwrap();
        assert_eq!(heights(&Graph::parse(&graph.to_ron()).unwrap(), 9), expected, "{name:?}");
    }
}

#[test]
fn cancelled_work_stops() {
    let progress = Progress::default();
    progress.cancel();
    let result =
        ENGINE.evaluate(&graph(r#""out": Fbm()"#), &Request::new(4097, 4097).progress(&progress));
    assert!(matches!(result, Err(Error::Cancelled)));
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn random_graphs_compile_and_are_finite(nodes in random_nodes(2..7)) {
        let mut graph = Graph::new();
        add_random_nodes(&mut graph, "n", &nodes);
        prop_assert!(heights(&graph, 33).iter().all(|height| height.is_finite()));
        prop_assert_eq!(Graph::parse(&graph.to_ron()).unwrap(), graph);
    }
}

/// A branch on uniforms alone makes Mesa rebuild the kernel for every dispatch, and any Custom
/// function may branch on its inputs.
#[test]
fn the_graphs_numbers_are_no_uniforms() {
    let module =
        naga::front::wgsl::parse_str(&shader(r#""a": Fbm(), "out": Layers(ground: "a")"#)).unwrap();
    let uniforms = module
        .global_variables
        .iter()
        .filter(|(_, global)| global.space == naga::AddressSpace::Uniform);
    assert_eq!(
        uniforms.map(|(_, global)| global.name.as_deref()).collect::<Vec<_>>(),
        [Some("tile")]
    );
}
