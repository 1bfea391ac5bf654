//! `orogen upgrade`, and the warning that leads to it.

use orogen::Graph;

use crate::support::*;

#[test]
fn it_rewrites_every_old_node_and_says_what_will_look_different() {
    let folder = Folder::new();
    folder.write("land.r32", [0u8; 16]);
    let nodes = r#""file": Import(path: "land.r32"), "mesa": Preset(path: "mesa"),
        // The valleys.
        "eroded": Erode(input: "mesa", talus_angle: 30), "out": Snow(input: "eroded")"#;
    folder.graph("g.ron", nodes);
    assert_mentions(
        folder.run("check g.ron").1,
        &["\"eroded\"", "names no revision", "orogen upgrade"],
    );
    assert_mentions(
        folder.run("upgrade g.ron").1,
        &[
            "\"file\" (Import), from revision 1 to 3",
            "\"mesa\" (mesa), from revision 1 to 2",
            "its valleys move",
            "eroded anew at life size",
            "depth is set to 8",
        ],
    );
    let saved = String::from_utf8(folder.read("g.ron")).unwrap();
    assert_mentions(
        &saved,
        &["version: 3", "// The valleys.", r#"Erode(revision: 3, input: "mesa", talus_angle: 30)"#],
    );
    assert!(!folder.run("check g.ron").1.contains("revision"));

    let untidy = saved.replace("    ", "\t");
    folder.write("g.ron", &untidy);
    assert_mentions(folder.run("upgrade g.ron").1, &["every node is at its newest"]);
    assert_eq!(folder.read("g.ron"), untidy.as_bytes());
}

#[test]
fn a_revision_that_is_written_out_or_built_in_draws_no_warning() {
    let folder = Folder::new();
    folder.graph("g.ron", r#""out": Erode(revision: 1)"#);
    assert!(!folder.run("check g.ron alpine").1.contains("warning"));
}

#[test]
fn a_path_keeps_its_width_and_its_climb() {
    let folder = Folder::new();
    let nodes = r#""ramp": Custom(code: "fn f(p: vec2f) -> f32 { return 0.5 * p.x; }"),
        "out": Path(ground: "ramp", points: [(100, 500), (900, 500)], smoothing: 0)"#;
    let old = folder.graph("g.ron", nodes);
    folder.run("upgrade g.ron");
    let new = Graph::load(folder.path("g.ron")).unwrap();
    let [masks, heights] = ["out", "out.height"]
        .map(|output| [&old, &new].map(|graph| node_values(graph, output, 21)));
    assert!(largest_difference(&masks[0], &masks[1]) < 1e-3);
    let along = 10 * 21..11 * 21;
    assert!(largest_difference(&heights[0][along.clone()], &heights[1][along]) < 0.1);
}

#[test]
fn preset_files_are_named_and_left_and_one_bad_graph_stops_no_other() {
    let folder = Folder::new();
    folder.graph("part.ron", r#""out": Thermal()"#);
    folder.graph("g.ron", r#""part": Preset(path: "part.ron"), "out": Thermal(input: "part")"#);
    let part = folder.read("part.ron");
    folder.write("bad.ron", "Terrain(");
    assert_mentions(
        folder.fail("upgrade bad.ron g.ron", 1),
        &["bad.ron:1", "Upgraded g.ron", "orogen upgrade part.ron"],
    );
    assert_eq!((folder.read("part.ron"), folder.read("bad.ron")), (part, b"Terrain(".to_vec()));
}

#[test]
fn every_frozen_graph_is_still_sound_once_upgraded() {
    let folder = Folder::new();
    let fixtures = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures");
    let mut upgraded = 0;
    for version in ["v1", "v2"] {
        let files =
            std::fs::read_dir(fixtures.join(version)).unwrap().map(|entry| entry.unwrap().path());
        for path in files.filter(|path| path.extension().is_some_and(|ending| ending == "ron")) {
            Graph::load(&path).unwrap().save(folder.path("g.ron")).unwrap();
            upgraded += usize::from(folder.run("upgrade g.ron").1.contains("Upgraded"));
            folder.run("check g.ron");
        }
    }
    assert!(upgraded >= 2);
}
