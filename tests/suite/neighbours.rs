//! Exports and builds beside other people's files, and beside each other.

use orogen::{Export, Graph, Progress, Request};

use crate::command_line::tilted_folder;
use crate::support::*;

const OWN: &str = r#"{"mine": true, "width": 3}"#;

#[test]
fn a_file_that_an_export_needs_the_name_of_is_refused_and_nothing_is_written() {
    for (own, arguments) in [
        ("land.json", "-o land.r16 --target unreal --size 127"),
        ("land.png.json", "-o land.png --size 9"),
        ("land_normal.png", "-o land.png --target unreal --size 127"),
        ("land.tiles.json", "-o land.png --size 9 --tiles 2"),
        ("land_x1_y1.png.json", "-o land.png --size 9 --tiles 2 --normals"),
        ("land_orogen.gd", "-o land --target godot --size 65"),
    ] {
        let folder = tilted_folder();
        folder.write(own, OWN);
        let said = folder.fail(&format!("export g.ron {arguments}"), 1);
        assert_mentions(said, &[own, "Orogen did not write it"]);
        assert_eq!(folder.names(), ["g.ron", own]);
        assert_eq!(folder.read(own), OWN.as_bytes());
    }
}

#[test]
fn json_beside_a_file_that_needs_no_sidecar_is_left_alone() {
    let folder = Folder::new();
    folder.graph("g.ron", r#""out": Perlin(), "trees": Scatter(ground: "out", spacing: 90)"#);
    let own = ["land_normal.png.json", "trees.csv.json", "look.png.json"];
    own.iter().for_each(|name| drop(folder.write(name, OWN)));
    folder.run("export g.ron -o land.r16 --target unreal --size 127");
    folder.run("export g.ron -o trees.csv --node trees");
    folder.run("export g.ron -o look.png --normals --size 9");
    own.iter().for_each(|name| assert_eq!(folder.read(name), OWN.as_bytes(), "{name}"));
}

fn with_builds(nodes: &str, outputs: &str, builds: &str) -> String {
    format!(
        r#"Terrain(version: 2, world: (size: 1000), nodes: {{{nodes}}}, outputs: {{"height": "out", {outputs}}}, builds: {{{builds}}})"#
    )
}

#[test]
fn a_build_keeps_a_file_that_it_gave_up_and_another_build_took() {
    let folder = Folder::new();
    let save = |builds| folder.write("g.ron", with_builds(r#""out": Perlin()"#, "", builds));
    save(r#""game": (target: Blender, file: "land.glb", size: 33)"#);
    folder.run("build g.ron");
    let normals = folder.read("land_normal.png");
    save(
        r#""normals": (file: "land_normal.png", map: Normals, size: 33), "game": (file: "land.glb", size: 33)"#,
    );
    folder.run("build g.ron");
    assert!(folder.read("land_normal.png") == normals);
    assert_eq!(folder.run("build g.ron").1.matches("up to date").count(), 2);
}

#[test]
fn a_build_of_layers_removes_the_map_of_a_base_that_was_renamed() {
    let folder = Folder::new();
    for base in ["soil", "sand"] {
        let nodes = format!(
            r#""out": Perlin(), "look": Layers(ground: "out", stack: [(name: "{base}"), (name: "rock")])"#
        );
        let builds = r#""maps": (file: "a.png", output: "layers", size: 9), "heights": (file: "a.png", size: 9)"#;
        folder.write("g.ron", with_builds(&nodes, r#""layers": "look""#, builds));
        folder.run("build g.ron");
    }
    let images: Vec<_> = folder.names().into_iter().filter(|name| name.ends_with(".png")).collect();
    assert_eq!(images, ["a.png", "a_layer_rock.png", "a_layer_sand.png"]);
}

#[test]
fn tiles_that_fail_part_way_are_marked_unfinished_until_they_are_all_done() {
    let folder = tilted_folder();
    let is_unfinished = || folder.json("t.tiles.json")["unfinished"] == true;
    folder.run("export g.ron -o t.r32 --size 9 --tiles 2");
    assert!(!is_unfinished());
    let code = "fn f(p: vec2f) -> f32 { return sqrt(1800.0 - p.x - p.y); }";
    folder.graph("bad.ron", &format!(r#""out": Custom(code: "{code}")"#));
    assert_mentions(
        folder.fail("export bad.ron -o t.r32 --size 9 --tiles 2", 1),
        &["not a finite"],
    );
    assert!(is_unfinished());
    assert_mentions(folder.fail("new back.ron --from t.tiles.json", 1), &["not finished"]);
    for (shard, remains) in [(1, true), (2, false)] {
        folder.run(&format!("export g.ron -o t.r32 --size 9 --tiles 2 --shard {shard}/2"));
        assert_eq!(is_unfinished(), remains);
    }
}

#[test]
fn tiles_of_two_formats_each_keep_a_manifest() {
    let folder = tilted_folder();
    let first_file = |manifest: &str| folder.json(manifest)["tiles"][0]["file"].clone();
    folder.run("export g.ron -o t.png --size 9 --tiles 2");
    assert_mentions(
        folder.run("export g.ron -o t.exr --size 9 --tiles 3").1,
        &["t.png.tiles.json"],
    );
    assert_eq!(
        [first_file("t.tiles.json"), first_file("t.png.tiles.json")],
        ["t_x0_y0.exr", "t_x0_y0.png"]
    );
    folder.run("export g.ron -o t.png --size 9 --tiles 2");
    assert_eq!(
        [first_file("t.tiles.json"), first_file("t.exr.tiles.json")],
        ["t_x0_y0.png", "t_x0_y0.exr"]
    );
    assert!(!folder.path("t.png.tiles.json").exists());
}

#[test]
fn tiles_that_another_device_began_are_made_again_or_else_reported() {
    let folder = Folder::new();
    folder.graph("g.ron", r#""out": Swiss(scale: 300)"#);
    let export =
        |more: &str| folder.run(&format!("export g.ron -o t.r32 --size 65 --tiles 2 {more}")).1;
    export("--device cpu --shard 1/2");
    assert_mentions(export("--device gpu --shard 2/2"), &["several devices"]);
    assert_mentions(export("--device gpu"), &["Wrote t_x0_y0.r32, t_x0_y1.r32 ("]);
    let [west, east] = ["t_x0_y0.r32", "t_x1_y0.r32"].map(|name| folder.floats(name));
    assert!(west.iter().skip(32).step_by(33).eq(east.iter().step_by(33)));
}

#[test]
fn a_build_that_another_overtakes_fails_and_is_not_up_to_date() {
    let folder = Folder::new();
    let builds = r#""tiles": (file: "t.r32", size: 9, tiles: 2)"#;
    for (name, height) in [("slow.ron", 1), ("quick.ron", 2)] {
        folder
            .write(name, with_builds(&format!(r#""out": Constant(value: {height})"#), "", builds));
    }
    let graph = Graph::load(folder.path("slow.ron")).unwrap();
    let (_, slow) = orogen_export::builds(&graph, &[], &mut Default::default()).unwrap().remove(0);
    let quick = std::sync::Mutex::new(Some(folder.command("build quick.ron")));
    let first_tile = folder.path("t_x0_y0.r32");
    let progress = Progress::new(move |_, _| {
        if let Some(mut quick) = quick.lock().unwrap().take_if(|_| first_tile.exists()) {
            expect_status(quick.output().unwrap(), 0);
        }
    });
    let slow = Export { request: Request::new(9, 9).progress(&progress), ..slow };
    assert_mentions(ENGINE.export(&graph, &slow).unwrap_err(), &["another program", "t_x0_y0.r32"]);
    for (name, height) in [("slow.ron", 1.0), ("quick.ron", 2.0)] {
        assert!(!folder.run(&format!("build {name}")).1.contains("up to date"));
        for tile in ["t_x0_y0.r32", "t_x1_y1.r32"] {
            assert_eq!(folder.floats(tile), [height; 25]);
        }
    }
}
