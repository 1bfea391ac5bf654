//! Strokes and paths at their limits: the right heights or an error, and never wrong heights.

use orogen::{Graph, Request};

use crate::support::*;

/// Each raises the whole world by a metre.
fn pulls(count: usize) -> String {
    format!(
        "Sculpt(strokes: [{}])",
        "(inner: 9000, outer: 9001, height: 1, points: [(4000,4000)]),".repeat(count)
    )
}

/// A road in a ring on level ground. From the centre, every piece of it is as near as any other.
fn ring(points: usize) -> String {
    let place = |index: usize| (index as f64 / points as f64 * std::f64::consts::TAU).sin_cos();
    let points: String = (0..points)
        .map(place)
        .map(|(y, x)| format!("({:.0},{:.0}),", 4e3 + 3e3 * x, 4e3 + 3e3 * y))
        .collect();
    format!(
        r#""path": Path(ground: 100, width: 20000, points: [{points}]), "land": Level(height: "path.height", mask: "path")"#
    )
}

/// An adapter with no limit on its loops gives the right answer, and one with a limit says so.
#[track_caller]
fn assert_right_or_refused(graph: &Graph, right: f32, blamed: &str) {
    match ENGINE.evaluate(graph, &Request::new(3, 3)) {
        Ok(field) => assert!(largest_difference(field.values(), &[right; 9]) < 0.01, "{field:?}"),
        Err(error) => assert_mentions(error, &[&format!("node {blamed:?}"), "loop rounds"]),
    }
}

#[test]
fn fifteen_thousand_strokes_in_one_place_all_count() {
    assert_eq!(
        heights(&graph_sized(8000.0, &format!(r#""out": {}"#, pulls(15_000))), 3),
        [15_000.0; 9]
    );
}

#[test]
fn a_long_path_under_nested_stencils_is_level() {
    let graph = graph_sized(
        8000.0,
        &format!(
            r#"{}, "bulge": Curvature(input: "land"), "out": Slope(input: "bulge")"#,
            ring(129)
        ),
    );
    assert!(largest_difference(&heights(&graph, 9), &[0.0; 81]) < 0.01);
}

#[test]
fn a_kernel_that_is_cut_short_is_an_error() {
    let strokes = format!(r#""heap": {}, "out": Curvature(input: "heap")"#, pulls(15_000));
    assert_right_or_refused(&graph_sized(8000.0, &strokes), 0.0, "heap");
    let path = format!(
        r#"{}, "a": Curvature(input: "land"), "b": Curvature(input: "a"), "out": Slope(input: "b")"#,
        ring(256)
    );
    assert_right_or_refused(&graph_sized(8000.0, &path), 0.0, "path");
    // A preparation's probe is a kernel too.
    let probed = r#""heap": HEAP, "bulge": Curvature(input: "heap"), "path": Path(ground: "bulge", points: [(0, 0), (9, 9)]), "out": Math(a: "path.height", b: 0)"#;
    assert_right_or_refused(
        &graph_sized(8000.0, &probed.replace("HEAP", &pulls(15_000))),
        0.0,
        "heap",
    );
}

#[test]
fn check_and_export_refuse_the_same_strokes() {
    let folder = Folder::new();
    let nested = r#""a": Curvature(input: "heap"), "b": Curvature(input: "a"), "out": Curvature(input: "b")"#;
    for (nodes, reason) in [
        (format!(r#""out": {}"#, pulls(20_002)), "dabs overlap in one place"),
        (
            format!(
                r#""m": BrushMask(strokes: [{}]), "out": Blur(input: "m")"#,
                "(points: [(9, 9)]),".repeat(20_002)
            ),
            "dabs overlap",
        ),
        (format!(r#""heap": {}, {nested}"#, pulls(15_000)), "more than 4000000 noise octaves"),
    ] {
        folder.write("g.ron", text(8000, &nodes));
        for command in ["check g.ron", "export g.ron -o a.r32 --size 3"] {
            assert_mentions(folder.fail(command, 1), &["g.ron:", reason]);
        }
    }
}

#[test]
fn the_printed_cost_counts_strokes() {
    let folder = Folder::new();
    folder.write("g.ron", text(8000, &format!(r#""out": {}"#, pulls(1000))));
    // A run and its one capsule for each stroke, and 16 for the node.
    assert_mentions(folder.run("shader g.ron").0, &["up to 2016 among strokes"]);
}
