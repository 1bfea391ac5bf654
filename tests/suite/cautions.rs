//! Warnings about nodes that cannot do, where they stand, what they are asked.

use crate::support::{Folder, assert_mentions};

fn folder_with(size: u32, nodes: &str) -> Folder {
    let folder = Folder::new();
    let text = format!(
        r#"Terrain(version: 3, world: (size: {size}), nodes: {{"land": Fbm(), {nodes}}},
            outputs: {{"height": "out"}})"#
    );
    folder.write("g.ron", text);
    folder
}

fn warnings(size: u32, nodes: &str) -> String {
    folder_with(size, nodes).run("check g.ron").1.replace("g.ron: ok\n", "")
}

#[test]
fn a_grid_that_is_too_coarse_says_which_resolution_would_do() {
    let blur = |more| format!(r#""out": Blur(revision: 1, input: "land", radius: 50, {more})"#);
    assert_mentions(warnings(102_400, &blur("")), &["\"out\"", "200 m", "radius", "1025"]);
    for (size, more) in [(102_400, "resolution: 1025"), (102_400, "resolution: 65"), (8000, "")] {
        assert_eq!(warnings(size, &blur(more)), "");
    }
    for node in
        ["Detail(revision: 1,", "Drain(", "Flow(", "Thermal(revision: 2,", "Rivers(revision: 3,"]
    {
        let nodes = format!(r#""out": {node} input: "land")"#);
        assert_mentions(warnings(1_000_000, &nodes), &["too coarse", "no grid is fine enough"]);
        assert_eq!(warnings(8000, &nodes), "");
    }
    let after_erode =
        r#""e": Erode(revision: 3, input: "land"), "out": Rivers(revision: 3, input: "e")"#;
    assert_eq!(warnings(1_000_000, after_erode), "");
}

#[test]
fn erosion_after_rivers_is_told_to_go_before_them_unless_it_is_masked() {
    let nodes = |mask| {
        format!(
            r#""r": Rivers(revision: 3, input: "land"), "up": Math(a: "r", b: 1),
            "out": Detail(revision: 2, input: "up", mask: {mask})"#
        )
    };
    assert_mentions(warnings(2000, &nodes("1")), &["\"out\"", "\"r\"", "before Rivers"]);
    assert_eq!(warnings(2000, &nodes("\"r.floodplain\"")), "");
}

#[test]
fn a_simulation_after_seamless_is_named_unless_another_seamless_follows() {
    let nodes = |last| {
        format!(
            r#""wrap": Seamless(input: "land"), "e": Erode(revision: 3, input: "wrap"),
            "out": {last}"#
        )
    };
    assert_mentions(warnings(2000, &nodes(r#"Math(a: "e", b: 1)"#)), &["\"e\"", "\"wrap\""]);
    assert_eq!(warnings(2000, &nodes(r#"Seamless(input: "e")"#)), "");
}

#[test]
fn an_export_of_water_says_when_rivers_are_narrower_than_its_samples() {
    let rivers =
        r#""out": Rivers(revision: 3, input: "land", source_area: 10, width: 20, resolution: 65)"#;
    let folder = folder_with(1000, rivers);
    let export = |node, size| {
        folder.run(&format!("export g.ron --node {node} --size {size} --device cpu -o a.r32")).1
    };
    assert_mentions(export("out.water_level", 41), &["20.0 m wide", "narrower", "25.0 m"]);
    assert!(!export("out.water_level", 101).contains("narrower"));
    assert!(!export("out", 41).contains("narrower"));
}
