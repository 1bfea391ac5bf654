//! What grid nodes give where a move reads them outside the map.

use orogen::Request;

use crate::catalogue::{KINDS, list, name, specimen};
use crate::support::*;

#[test]
fn beyond_the_map_no_simulation_or_filter_changes_anything() {
    let folder = Folder::new();
    for kind in KINDS.iter().filter(|kind| {
        let is_imported = list(kind, "inputs").iter().any(|input| name(input) == "path");
        kind["grid"] == true && !is_imported && name(kind) != "Landform"
    }) {
        let mut graph = specimen(kind, &folder);
        if list(kind, "inputs").iter().any(|input| name(input) == "resolution") {
            graph.set("out", "resolution", 129.0).unwrap();
        }
        graph.add_node("moved", "Transform").unwrap();
        // The nearest sample is then read 600 m outside.
        graph.set("moved", "x", 8600.0).unwrap();
        graph.connect("ground", "moved", "input").unwrap();
        let ground = node_values(&graph, "moved", 17);
        for output in list(kind, "outputs").iter().filter(|output| output["role"] != "lines") {
            graph.connect(&format!("out.{}", name(output)), "moved", "input").unwrap();
            let expected = match name(output) {
                "height" | "level" | "ground" => ground.clone(),
                "color" if name(kind) == "Wash" => ground.clone(),
                "distance" => vec![1e7; 17 * 17],
                // The sea goes on, and Coast's is at 0 unless it is set.
                "water_level" if name(kind) != "Coast" => vec![-1e5; 17 * 17],
                _ => vec![0.0; 17 * 17],
            };
            assert_eq!(
                node_values(&graph, "moved", 17),
                expected,
                "{} of {}",
                name(output),
                name(kind)
            );
        }
    }
}

#[test]
fn on_the_map_a_move_reads_the_whole_effect_and_past_its_edge_there_is_no_cliff() {
    let graph = graph_sized(
        8000.0,
        r#""a": Fbm(octaves: 4), "e": Erode(input: "a", resolution: 129, detail: 0), "out": Transform(input: "e", x: 1000)"#,
    );
    let strip = |node, first, width| {
        evaluate(&graph, &Request::new(8001, 17).region(first, 0, width, 17).node(node))
    };
    assert!(
        largest_difference(strip("out", 1000, 500).values(), strip("e", 0, 500).values()) < 0.01
    );
    assert!(
        largest_difference(strip("e", 0, 1).values(), strip("a", 0, 1).values()) > 20.0,
        "the edge should be eroded"
    );
    // Samples are a metre apart, from 700 m outside the map to its edge.
    assert!(
        largest_difference(strip("out", 300, 700).values(), strip("out", 301, 700).values()) < 2.0
    );
}

#[test]
fn a_shrunken_mountain_is_one_mountain() {
    let graph = graph_sized(
        8000.0,
        r#""peak": Preset(path: "mountain"), "out": Transform(input: "peak", scale: 0.33)"#,
    );
    let field = evaluate(&graph, &Request::new(101, 101));
    assert!(field.range()[1] > 1000.0);
    for (x, y) in (0..101u32)
        .flat_map(|x| (0..101u32).map(move |y| (x, y)))
        .filter(|(x, y)| x.abs_diff(50).max(y.abs_diff(50)) > 21)
    {
        assert_eq!(field.get(x, y), Some(0.0), "at {x}, {y}");
    }
}

#[test]
fn a_shrunken_mountain_of_the_second_revision_leaves_the_plain_around_it_alone() {
    let graph = graph_sized(
        8000.0,
        r#""peak": Preset(revision: 2, path: "mountain", inputs: {"radius": 2000}), "out": Transform(input: "peak", scale: 0.6)"#,
    );
    let field = evaluate(&graph, &Request::new(101, 101));
    assert!(field.range()[1] > 1000.0);
    // The foot is 15 samples out, give or take its warping.
    for (x, y) in (0..101u32)
        .flat_map(|x| (0..101u32).map(move |y| (x, y)))
        .filter(|(x, y)| x.abs_diff(50).pow(2) + y.abs_diff(50).pow(2) > 20 * 20)
    {
        assert_eq!(field.get(x, y), Some(0.0), "at {x}, {y}");
    }
}

#[test]
fn no_lake_lies_outside_the_map() {
    let graph = graph_sized(
        8000.0,
        r#""a": Fbm(), "l": Lakes(input: "a", resolution: 129), "out": Transform(input: "l", x: 8000)"#,
    );
    assert!(node_values(&graph, "l", 129).iter().any(|depth| *depth > 50.0));
    assert_eq!(evaluate(&graph, &Request::new(129, 129)).range(), [0.0, 0.0]);
}

#[test]
fn a_seamless_map_keeps_its_erosion_however_far_it_is_moved() {
    let graph = graph_sized(
        8000.0,
        r#""a": Fbm(octaves: 4), "e": Erode(input: "a", resolution: 65), "out": Seamless(input: "e"),
        "next": Transform(input: "out", x: 16000)"#,
    );
    assert!(
        largest_difference(&node_values(&graph, "out", 33), &node_values(&graph, "next", 33))
            < 0.05
    );
}
