//! Input at and past the stated limits.

use orogen::{Graph, Request};

use crate::compiler::ladder;
use crate::support::*;

fn chain(length: usize, kind: &str, input: &str) -> String {
    ladder(length, |from, to| format!(r#""{to}": {kind}({input}: "{from}")"#))
}

#[test]
fn a_chain_of_5000_nodes_needs_little_stack() {
    let on_a_small_stack = std::thread::Builder::new().stack_size(256 << 10).spawn(|| {
        let graph = graph(&chain(5000, "Math", "a"));
        graph.check().unwrap();
        assert_eq!(Graph::parse(&graph.to_ron()).unwrap(), graph);
        let looped =
            chain(5000, "Math", "a").replace("Perlin(scale: 300,", "Perlin(scale: \"out\",");
        assert_mentions(
            Graph::parse(&text(1000, &looped)).unwrap_err(),
            &["cycle: n0 -> n1 -> n2"],
        );
    });
    on_a_small_stack.unwrap().join().unwrap();
}

/// Drivers recurse along a chain as they compile it. The software one takes minutes over 5,000
/// nodes, so this has fewer nodes and a stack to match.
#[test]
fn the_drivers_compiler_does_not_run_on_the_callers_stack() {
    let graph = graph(&chain(400, "Math", "a"));
    let expected: Vec<_> = node_values(&graph, "n0", 3).iter().map(|value| value + 400.0).collect();
    let on_a_small_stack =
        std::thread::Builder::new().stack_size(160 << 10).spawn(move || heights(&graph, 3));
    assert!(largest_difference(&on_a_small_stack.unwrap().join().unwrap(), &expected) < 0.01);
}

#[test]
fn the_longest_chains_of_moves_and_of_grids_still_evaluate() {
    let moved = graph(&ladder(64, |from, to| format!(r#""{to}": Transform(input: "{from}")"#)));
    assert!(largest_difference(&heights(&moved, 5), &node_values(&moved, "n0", 5)) < 1e-3);
    let gridded = graph(&ladder(128, |from, to| {
        format!(r#""{to}": Occlusion(input: "{from}", resolution: 17)"#)
    }));
    assert!(heights(&gridded, 5).iter().all(|value| (0.0..=1.0).contains(value)));
}

/// The program runs under a cap of 1 GB, so building any of these before refusing it would fail the
/// test.
#[cfg(target_os = "linux")]
#[test]
fn what_is_past_a_limit_is_refused_under_a_memory_cap() {
    let folder = Folder::new();
    for level in 0..15 {
        let uses: String = (0..8)
            .map(|copy| format!(r#""n{copy}": Preset(path: "wide{}.ron"),"#, level + 1))
            .collect();
        folder.graph(&format!("wide{level}.ron"), &format!(r#"{uses} "out": Constant()"#));
    }
    folder.graph("wide15.ron", r#""out": Constant()"#);
    (0..18).for_each(|level| {
        drop(folder.graph(
            &format!("deep{level}.ron"),
            &format!(r#""out": Preset(path: "deep{}.ron")"#, level + 1),
        ))
    });
    std::fs::File::create(folder.path("huge.ron")).unwrap().set_len(8 << 30).unwrap();
    std::fs::File::create(folder.path("huge.r32")).unwrap().set_len(30_000 * 30_000 * 4).unwrap();
    let many_numbers = ladder(4000, |from, to| format!(r#""{to}": Remap(input: "{from}")"#));
    for (nodes, reason) in [
        (chain(10_001, "Math", "a"), "number of nodes must be from 0 to 10000"),
        (chain(65, "Warp", "input"), "more than 64 nodes in a row"),
        (chain(9, "Slope", "input"), "noise octaves"),
        (chain(129, "Blur", "input"), "more than 128 grid"),
        (many_numbers, "more than 16000 numbers"),
        (r#""out": Preset(path: "wide0.ron")"#.into(), "more than 10000 nodes"),
        (r#""out": Preset(path: "deep0.ron")"#.into(), "more than 16 deep"),
        (r#""out": Preset(path: "huge.ron")"#.into(), "limit of 16 MiB"),
        (r#""out": Import(path: "huge.r32")"#.into(), "30000×30000"),
        (r#""out": Custom(path: "/dev/zero")"#.into(), "not a regular file"),
        (r#""out": Erode(resolution: 100000)"#.into(), "from 17 to 4097"),
        (
            r#""out": BrushMask(strokes: [(outer: 0.001, points: [(0, 0), (1e9, 0)])])"#.into(),
            "dabs",
        ),
        (
            format!(r#""out": Sculpt(strokes: [{}])"#, "(points: [(0, 0)]),".repeat(100_001)),
            "100001 items, and the limit is 100000 strokes",
        ),
        (
            format!(r#""out": Terrace(heights: {}1{})"#, "[".repeat(100_000), "]".repeat(100_000)),
            "nested too deeply",
        ),
        (format!(r#""{}": Fbm()"#, "n".repeat(1000)), "at most 200 characters"),
    ] {
        folder.write("g.ron", text(1000, &nodes));
        let mut capped = std::process::Command::new("sh");
        capped
            .args([
                "-c",
                "ulimit -v 1000000; exec \"$0\" check g.ron",
                env!("CARGO_BIN_EXE_orogen"),
            ])
            .current_dir(folder.path(""));
        assert_mentions(expect_status(capped.output().unwrap(), 1).1, &["g.ron:", reason]);
    }
}

#[test]
fn a_field_too_large_for_memory_is_refused() {
    assert_mentions(
        ENGINE.evaluate(&graph(r#""out": Fbm()"#), &Request::new(100_000, 100_000)).unwrap_err(),
        &["evaluate regions"],
    );
}

#[test]
fn a_newer_file_is_never_overwritten() {
    let folder = Folder::new();
    for newer in [
        "// version: 1\nTerrain(version: 99, glaciers: <new syntax>)",
        r#"Terrain(nodes: {"inversion": Math(), "version: 1": Glacier(version: 1)}, version: 99, glaciers: <new syntax>)"#,
    ] {
        assert_mentions(
            Graph::new().save(folder.write("a.ron", newer)).unwrap_err(),
            &["newer Orogen"],
        );
        assert_eq!(folder.read("a.ron"), newer.as_bytes());
        assert_mentions(Graph::parse(newer).unwrap_err(), &["update Orogen"]);
    }
    Graph::new()
        .save(folder.write("a.ron", r#"Terrain(nodes: {"version: 99": Math()}, version: 1)"#))
        .unwrap();
}

#[cfg(target_os = "linux")]
#[test]
fn a_grid_that_cannot_fit_in_memory_is_an_error_that_names_its_node() {
    let folder = Folder::new();
    for revision in [1, 2] {
        folder.graph("g.ron", &format!(r#""out": Erode(revision: {revision}, resolution: 4097)"#));
        let mut capped = std::process::Command::new("sh");
        capped.args(["-c", "ulimit -v 2000000 && exec \"$0\" export g.ron -o a.r32 --device cpu"]);
        capped.arg(env!("CARGO_BIN_EXE_orogen")).current_dir(folder.path(""));
        let log = expect_status(capped.env("RAYON_NUM_THREADS", "2").output().unwrap(), 1).1;
        assert_mentions(log, &["g.ron", "\"out\"", "MB of memory", "lower its resolution"]);
    }
}
