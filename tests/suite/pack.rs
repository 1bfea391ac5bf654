//! `orogen pack`: one folder that works anywhere.

use std::fs;

use orogen::Graph;

use crate::support::*;
use crate::watch::flat;

/// Its files lie inside its folder, above it, far from it, and two have one name.
fn project() -> Folder {
    let folder = Folder::new();
    folder.write("far/dem.asc", "ncols 2\nnrows 2\ncellsize 500\n1 2\n3 4");
    folder.write("far/code/f.wgsl", "fn f(p: vec2f) -> f32 { return 20.0; }");
    folder.write("other/part.ron", flat(300));
    folder.write("game/presets/own.ron", flat(4000));
    let part = r#""a": Import(path: "../far/dem.asc"), "b": Custom(path: "../far/code/f.wgsl"),
        "out": Math(a: "a", b: "b")"#;
    folder.write("lib/part.ron", text(1000, part));
    let nodes = format!(
        r#"// Mind the cliffs.
        "one": Preset(path: "../lib/part.ron"), "two": Preset(path: {:?}),
        "own": Preset(path: "presets/own.ron"), "stock": Preset(path: "presets/dunes"),
        "both": Math(a: "one", b: "two"), "out": Math(a: "both", b: "own")"#,
        folder.path("other/part.ron")
    );
    folder.write("game/land.ron", text(1000, &nodes));
    folder
}

#[test]
fn a_pack_gives_the_same_land_once_it_is_moved_and_the_originals_are_gone() {
    let (folder, elsewhere) = (project(), Folder::new());
    let before = heights(&Graph::load(folder.path("game/land.ron")).unwrap(), 2);
    assert!(before.iter().all(|own| (4321.0..=4324.0).contains(own)), "{before:?}");
    folder.run("pack game/land.ron -o packed");
    assert_eq!(folder.read("packed/presets/own.ron"), flat(4000).as_bytes());
    fs::rename(folder.path("packed"), elsewhere.path("moved")).unwrap();
    drop(folder);
    let graph = Graph::load(elsewhere.path("moved/land.ron")).unwrap();
    assert_eq!(heights(&graph, 2), before);
    assert_mentions(graph.to_ron(), &["Mind the cliffs.", "\"presets/dunes\""]);
    assert_eq!(graph.used_files().iter().filter(|own| own.exists()).count(), 5);
}

#[test]
fn nothing_is_replaced_without_force_and_never_an_original() {
    let folder = project();
    folder.run("pack game/land.ron -o packed");
    folder.run("pack game/land.ron -o packed");
    folder.write("packed/land.ron", "a week's work");
    fs::remove_file(folder.path("packed/presets/own.ron")).unwrap();
    assert_mentions(folder.fail("pack game/land.ron -o packed", 1), &["land.ron", "--force"]);
    assert!(!folder.path("packed/presets/own.ron").exists());
    folder.run("pack game/land.ron -o packed --force");
    folder.run("check packed/land.ron");
    let original = folder.read("game/land.ron");
    assert_mentions(folder.fail("pack game/land.ron -o game --force", 1), &["another folder"]);
    assert_eq!(folder.read("game/land.ron"), original);
}

#[test]
fn a_missing_file_is_named_and_nothing_is_written() {
    let folder = project();
    fs::remove_file(folder.path("far/dem.asc")).unwrap();
    assert_mentions(folder.fail("pack game/land.ron -o packed", 1), &["dem.asc"]);
    assert!(!folder.path("packed").exists());
}

#[test]
fn an_exported_heightmap_keeps_its_sidecar_and_builds_stay_inside() {
    let folder = Folder::new();
    folder.graph("hills.ron", r#""out": Perlin(scale: 300, amplitude: 700)"#);
    folder.run("export hills.ron -o maps/hills.png --size 17");
    folder.write(
        "game/land.ron",
        r#"Terrain(version: 3, world: (size: 1000), nodes: {"out": Import(path: "../maps/hills.png")},
        outputs: {"height": "out"}, builds: {"engine": (file: "../assets/land.r32", size: 17)})"#,
    );
    let before = heights(&Graph::load(folder.path("game/land.ron")).unwrap(), 17);
    assert_mentions(
        folder.run("pack game/land.ron -o packed").1,
        &["engine", "builds/engine/land.r32"],
    );
    fs::remove_dir_all(folder.path("maps")).unwrap();
    folder.run("build packed/land.ron");
    assert!(largest_difference(&folder.floats("packed/builds/engine/land.r32"), &before) < 1e-3);
}
