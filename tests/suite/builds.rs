//! `orogen build`, and the sections of a graph that change no terrain.

use orogen::Graph;

use crate::support::*;

const GRAPH: &str = r##"Terrain(
    version: 2,
    world: (size: 1000, seed: 0),
    nodes: {
        "hills": Fbm(scale: 400, octaves: 2, wireless: true),
        "paint": Gradient(input: "hills", max: 100),
    },
    outputs: {
        "height": "hills",
        "color": "paint",
    },
    export: (file: "land.r32", size: 9),
    builds: {
        // For the game.
        "unity": (target: Unity, file: "game/terrain/land.raw", size: 33),
        "look": (file: "look.png", size: 9, output: "color"),
    },
    groups: {
        "All": (color: "#5e9160", collapsed: true, nodes: ["hills", "paint"]), // For now.
    },
    notes: {
        "note": (x: 0, y: -90, text: "Hello"),
    },
    reroutes: {
        "reroute": (x: 170, y: 40, into: ["paint.input"]),
    },
)
"##;

/// The builds that one run wrote.
fn written(folder: &Folder, arguments: &str) -> Vec<String> {
    let log = folder.run(arguments).1;
    log.lines()
        .filter_map(|line| line.strip_suffix(':'))
        .filter(|name| !name.contains(' '))
        .map(str::to_owned)
        .collect()
}

#[test]
fn the_sections_save_as_they_were_written_and_change_no_height() {
    let whole = Graph::parse(GRAPH).unwrap();
    assert_eq!(whole.to_ron(), GRAPH);
    let mut bare = graph(r#""out": Fbm(scale: 400, octaves: 2)"#);
    bare.set_seed(0);
    assert_eq!(heights(&whole, 9), heights(&bare, 9));
}

#[test]
fn a_build_writes_what_export_would_beside_the_graph() {
    let folder = Folder::new();
    folder.write("project/g.ron", GRAPH);
    assert_eq!(written(&folder, "build project/g.ron"), ["export", "unity", "look"]);
    folder.run("export project/g.ron -o new/folder/land --target unity --size 33");
    for file in ["land.raw", "land_color.png", "land.raw.json"] {
        assert!(
            folder.read(&format!("project/game/terrain/{file}"))
                == folder.read(&format!("new/folder/{file}")),
            "{file}"
        );
    }
}

#[test]
fn only_the_builds_that_a_change_touches_are_written_again() {
    let folder = Folder::new();
    let mut text = GRAPH.to_owned();
    folder.write("g.ron", &text);
    folder.run("build g.ron");
    let changes: [(_, _, &[&str]); 5] = [
        ("Hello", "Goodbye", &[]),
        ("max: 100", "max: 50", &["unity", "look"]),
        ("size: 33", "size: 65", &["unity"]),
        ("seed: 0", "seed: 1", &["export", "unity", "look"]),
        ("land.r32", "moved.r32", &["export"]),
    ];
    for (old, new, expected) in changes {
        text = text.replace(old, new);
        folder.write("g.ron", &text);
        assert_eq!(written(&folder, "build g.ron"), expected, "{new}");
    }
    folder.write("game/terrain/land_normal.png", "spoilt");
    std::fs::remove_file(folder.path("moved.r32.json")).unwrap();
    assert_eq!(written(&folder, "build g.ron"), ["export", "unity"]);
    assert_eq!(written(&folder, "build g.ron look --force"), ["look"]);
}

#[test]
fn tiles_can_be_forced_and_follow_a_materials_name_and_water_follows_the_ground() {
    let text = r#"Terrain(version: 2, world: (size: 1000), nodes: {
        "hills": Fbm(scale: 400, octaves: 2), "pond": Lakes(revision: 2, input: "hills", resolution: 33),
        "out": Math(a: "hills", b: 0), "look": Layers(ground: "hills", stack: [(name: "rock")]),
    }, outputs: {"height": "out", "water_level": "pond.water_level", "layers": "look"},
    builds: {"tiles": (target: Unity, file: "t/a.raw", size: 65, tiles: 2), "water": (size: 9, output: "water_level")})"#;
    let folder = Folder::new();
    folder.write("g.ron", text);
    assert_eq!(written(&folder, "build g.ron --force"), ["tiles", "water"]);
    assert!(written(&folder, "build g.ron").is_empty() && folder.path("water/g.png").exists());
    assert_eq!(written(&folder, "build g.ron tiles --force"), ["tiles"]);
    folder.write("g.ron", text.replace("rock", "cliff"));
    assert_eq!(written(&folder, "build g.ron"), ["tiles"]);
    assert_eq!(folder.json("t/a_x1_y1.raw.json")["layers"][0]["name"], "cliff");
    folder.write("g.ron", text.replace("b: 0", "b: -500"));
    assert_eq!(written(&folder, "build g.ron water"), ["water"]);
}

#[test]
fn a_mistake_in_any_build_is_named_before_anything_is_written() {
    for (old, new, arguments, parts) in [
        ("size: 33", "size: 34", "", ["g.ron", "\"unity\"", "33"]),
        (
            "look.png",
            "game/terrain/Land_color.png",
            "",
            ["\"look\"", "\"unity\" writes", "Land_color.png"],
        ),
        (
            "look.png",
            "nowhere/../game/terrain/land_color.png",
            "",
            ["g.ron", "\"look\"", "\"unity\" writes"],
        ),
        ("\"look\"", "\"export\"", "", ["g.ron", "export section", "rename"]),
        ("[\"paint.input\"]", "3", "", ["g.ron:25", "into", "names in quotes"]),
        ("", "", " unty", ["g.ron", "unty", "unity"]),
    ] {
        let folder = Folder::new();
        folder.write("g.ron", GRAPH.replacen(old, new, 1));
        assert_mentions(folder.fail(&format!("build g.ron{arguments}"), 1), &parts);
        assert_eq!(folder.names(), ["g.ron"]);
    }
    assert_mentions(Folder::new().fail("build fbm", 1), &["has no builds"]);
}

#[test]
fn only_an_input_node_can_set_a_whole_number() {
    let knob = graph(r#""count": Input(default: 2.6), "out": Fbm(octaves: "count")"#);
    assert!(
        knob.to_ron().contains("version: 2")
            && heights(&knob, 9) == heights(&graph(r#""out": Fbm(octaves: 3)"#), 9)
    );
    let field = graph(
        r#""noise": Perlin(), "count": Input(default: "noise"), "out": Fbm(octaves: "count")"#,
    );
    assert_mentions(field.check().unwrap_err(), &["octaves", "whole number"]);
}

#[test]
fn weight_maps_of_materials_that_are_gone_are_removed_by_a_build_and_named_by_an_export() {
    let folder = Folder::new();
    let save = |materials: &[&str]| {
        let stack: Vec<_> =
            materials.iter().map(|name| format!("(name: {name:?}, slope: (60, 90))")).collect();
        let graph = format!(
            r#"Terrain(version: 2, nodes: {{"flat": Constant(), "look": Layers(ground: "flat", stack: [(name: "base"), {}])}},
            outputs: {{"height": "flat", "layers": "look"}}, builds: {{"game": (target: Unreal, file: "a.png", size: 127)}})"#,
            stack.join(", ")
        );
        folder.write("g.ron", graph);
    };
    save(&["gone", "retouched"]);
    assert_mentions(folder.run("build g.ron").1, &["a_layer_gone.png is empty"]);
    folder.write("a_layer_retouched.png", "my own work");
    save(&["new"]);
    assert_mentions(
        folder.run("build g.ron").1,
        &["removed", "a_layer_gone.png", "1 weight maps", "a_layer_retouched.png"],
    );
    assert!(
        !folder.names().iter().any(|name| name.contains("gone"))
            && folder.read("a_layer_retouched.png") == b"my own work"
    );
    save(&["newer"]);
    assert_mentions(
        folder.run("export g.ron -o a.png --target unreal --size 127").1,
        &["2 weight maps", "a_layer_new.png"],
    );
}
