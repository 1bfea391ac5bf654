//! Loading, saving and editing, and what is said when they fail.

use orogen::Graph;

use crate::support::*;

pub const TIDY: &str = r##"// At the top.
//
// Still at the top.
Terrain(
    version: 1,
    // Above the world.
    world: (size: (8000, 4000), seed: 7, sea_level: -2.5),
    nodes: {
        // Above a node, with "quotes" and a // slash.
        "peaks": Swiss(scale: 4000, amplitude: 900, octaves: 10),
        "a // b": Warp(input: "peaks", strength: 0.1, bypass: true),
        "slopes": Derivative(),
        "mask": BrushMask(
            strokes: [
                (brush: Paint, inner: 20, outer: 200, points: [(1,2), (300.5,400,0.25)]),
                (brush: Erase, outer: 50, strength: 0.5, points: [(5,6)]),
            ],
        ),
        // Above the last node.
        "land": Blend(a: "a // b", b: "slopes.dx", mask: "mask", mode: Add),
        "tint": Gradient(input: "land", stops: [(0, "#102030"), (1, "#ffffff")]),
    },
    outputs: {
        "height": "land",
        "color": "tint",
    },
    layout: {
        "peaks": (0, -40),
        "land": (250, 10),
    },
)
// At the end.
"##;

fn problem(nodes: &str) -> String {
    Graph::parse(&text(1000, nodes)).unwrap_err().to_string()
}

#[test]
fn a_tidy_file_saves_unchanged() {
    assert_eq!(Graph::parse(TIDY).unwrap().to_ron(), TIDY);
}

#[test]
fn an_edit_changes_one_line() {
    let mut graph = Graph::parse(TIDY).unwrap();
    graph.set("peaks", "gain", 0.55).unwrap();
    assert_eq!(graph.to_ron(), TIDY.replace("octaves: 10", "octaves: 10, gain: 0.55"));
}

#[test]
fn no_comment_is_lost_wherever_it_stands() {
    let untidy = "/* one /* nested */ */ Terrain( // two\nversion: 1, nodes: { // three\n\"a\": \
                  Fbm( // four\nscale: /* five */ 3), // six\n\"b\": Fbm(),\n// seven\n}, \
                  outputs: { // eight\n}) // nine";
    let saved = Graph::parse(untidy).unwrap().to_ron();
    assert_mentions(
        &saved,
        &["one", "two", "three", "four", "five", "six", "seven", "eight", "nine"],
    );
    assert_eq!(Graph::parse(&saved).unwrap().to_ron(), saved);
}

#[test]
fn errors_give_file_line_column_and_node() {
    let folder = Folder::new();
    let path = folder.write(
        "land.ron",
        text(1000, "  \"héhé\": Fbm(),\n  \"out\": Warp(input: \"héhé\", strenght: 3),"),
    );
    let error = Graph::load(&path).unwrap_err();
    let expected = format!(
        "{}:3:30: node \"out\": unknown Warp input \"strenght\"; did you mean \"strength\"?",
        path.display()
    );
    assert_eq!(error.to_string(), expected);
    assert_eq!(error.diagnostics()[0].node.as_deref(), Some("out"));
}

#[test]
fn mistakes_are_explained() {
    for (nodes, parts) in [
        (r#""out": Swis()"#, &["2:8", "unknown node kind \"Swis\"; did you mean \"Swiss\"?"][..]),
        (r#""hills": Fbm(), "out": Warp(input: "hils")"#, &["2:36", "did you mean \"hills\"?"]),
        (r#""d": Derivative(), "out": Warp(input: "d.valeu")"#, &["did you mean \"value\"?"]),
        (r#""out": Fbm(scale = 3)"#, &["write a colon"]),
        (r#""out": Fbm(scale: 1000m)"#, &["takes no unit"]),
        (r#""b": Fbm(), "out": Warp(input: b)"#, &["in quotes, as in \"b\""]),
        (r#""out": Mountain()"#, &["Preset(path: \"mountain\")"]),
        (r#""out": Preset(path: "mountain", height: 300)"#, &["inputs: {\"height\""]),
        (r#""out": Blend(mode: Ad)"#, &["did you mean \"Add\"?"]),
        (r#""a": Fbm(), "out": Fbm(octaves: "a")"#, &["octaves cannot be wired"]),
        (r#""out": Fbm(octaves: 2.5)"#, &["whole number, not 2.5"]),
        (r#""out": Fbm(scale: 0)"#, &["scale must be from 0.001"]),
        (r#""out": Fbm(amplitude: NaN)"#, &["amplitude must be", "NaN"]),
        (r#""out": Fbm(amplitude: -inf)"#, &["amplitude must be", "inf"]),
        (r#""out": Fbm(amplitude: 1e300)"#, &["not 1e300"]),
        (r#""out": Fbm(gain: 0,5)"#, &["2:", "node \"out\"", "comma"]),
        (r#""out": Fbm(gain: "0,5")"#, &["in quotes", "decimal point"]),
        (r#""out": Fbm(gain: 0.5, Gain: 0.6)"#, &["2:23", "gain is given twice"]),
        ("\"out\": Fbm(),\n\"out\": Ridge()", &["3:1", "duplicate node name \"out\"", "line 2"]),
        (r#""out": Fbm(gain: 0.5 scale: 3)"#, &["2:", "node \"out\"", "comma"]),
        (r#""a.b": Fbm(), "out": Fbm()"#, &["has a dot"]),
        (
            r#""c": Gradient(), "out": Level(input: "c")"#,
            &["gives a colour, but this input takes a number"],
        ),
        (r#""out": Curve(points: [(1, 0), (0, 1)])"#, &["must ascend"]),
        (
            r#""out": BrushMask(strokes: [(inner: 9, outer: 5, points: [(0, 0)])])"#,
            &["inner radius"],
        ),
        (r#""out": Import(path: "maps\land.png")"#, &["backslash"]),
        (
            r#""a": Warp(input: "out"), "b": Warp(input: "a"), "out": Blend(b: "b")"#,
            &["2:1", "cycle: a -> b -> out -> a"],
        ),
        (r#""out": Warp(input: "out")"#, &["cycle: out -> out"]),
    ] {
        assert_mentions(problem(nodes), parts);
    }
    assert_mentions(Graph::parse(" \n// nothing\n").unwrap_err(), &["empty"]);
    assert_mentions(Graph::parse("Scene(a: 1)").unwrap_err(), &["not a terrain graph"]);
    assert_mentions(Graph::parse("Terrain(nodes: {})").unwrap_err(), &["version is missing"]);
}

#[test]
fn every_problem_is_reported_once() {
    let error = Graph::parse(&text(
        0,
        "\"a\": Nope(),\n\"b\": Fbm(scale: -1, gian: 2),\n\"out\": Blend(a: \"a\", b: \"c\")",
    ))
    .unwrap_err();
    let lines: Vec<_> =
        error.diagnostics().iter().map(|problem| problem.position.unwrap().line).collect();
    assert_eq!(lines, [1, 2, 3, 3, 4], "{error}");
}

#[test]
fn a_newer_format_is_refused_for_that_reason_alone() {
    let error =
        Graph::parse(r#"Terrain(version: 99, weather: (), nodes: {"a": Glacier()})"#).unwrap_err();
    assert_eq!(error.diagnostics().len(), 1);
    assert_mentions(error, &["version 99", "update Orogen"]);
}

#[test]
fn an_edit_that_fails_changes_nothing() {
    let mut graph = Graph::parse(TIDY).unwrap();
    assert_mentions(
        graph.connect("land", "peaks", "gain").unwrap_err(),
        &["cycle: peaks -> a // b -> land -> peaks"],
    );
    assert_mentions(graph.set("peaks", "scale", f64::NAN).unwrap_err(), &["scale must be"]);
    assert_mentions(graph.set("peeks", "scale", 1.0).unwrap_err(), &["did you mean \"peaks\""]);
    assert_mentions(graph.add_node("land", "Fbm").unwrap_err(), &["already"]);
    assert_mentions(graph.set_output("wet", "lake").unwrap_err(), &["unknown node"]);
    assert_mentions(graph.set_world_size([0.0, 5.0]).unwrap_err(), &["size"]);
    assert_eq!(graph.to_ron(), TIDY);
}

#[test]
fn removing_a_node_removes_its_wires_and_outputs() {
    let mut graph = Graph::parse(TIDY).unwrap();
    graph.remove_node("land").unwrap();
    assert!(!graph.to_ron().contains("\"land\""));
    assert_eq!(
        Graph::parse(&graph.to_ron()).unwrap().output_names().collect::<Vec<_>>(),
        ["color"]
    );
}

#[test]
fn saving_elsewhere_keeps_paths_leading_to_the_same_files() {
    let folder = Folder::new();
    folder.graph("lib/part.ron", r#""out": Constant(value: 4)"#);
    folder.write("deep/er/keep", "");
    folder
        .graph("main.ron", r#""out": Preset(path: "lib/part.ron")"#)
        .save(folder.path("deep/er/copy.ron"))
        .unwrap();
    let copy = Graph::load(folder.path("deep/er/copy.ron")).unwrap();
    assert_mentions(copy.to_ron(), &["\"../../lib/part.ron\""]);
    assert_eq!(heights(&copy, 2), [4.0; 4]);
}

#[cfg(unix)]
#[test]
fn saving_follows_links_keeps_permissions_and_respects_read_only() {
    use std::os::unix::fs::PermissionsExt;
    let folder = Folder::new();
    let real = folder.write("real.ron", "old");
    std::fs::set_permissions(&real, PermissionsExt::from_mode(0o640)).unwrap();
    std::os::unix::fs::symlink(&real, folder.path("link.ron")).unwrap();
    Graph::parse(TIDY).unwrap().save(folder.path("link.ron")).unwrap();
    assert_eq!(
        (folder.read("real.ron"), real.metadata().unwrap().permissions().mode() & 0o777),
        (TIDY.into(), 0o640)
    );

    std::fs::set_permissions(&real, PermissionsExt::from_mode(0o440)).unwrap();
    assert_mentions(Graph::new().save(&real).unwrap_err(), &["real.ron", "read-only"]);
    assert_eq!(
        (folder.read("real.ron"), folder.names()),
        (TIDY.into(), vec!["link.ron".into(), "real.ron".into()])
    );
}

#[test]
fn columns_count_a_comments_characters_and_not_its_bytes() {
    for (fault, column) in [("Fbm(gian: 1)", 52), ("Fbm(gain = 1)", 57)] {
        let at = |comment: &str| {
            let error = Graph::parse(&format!(
                "Terrain(version: 1, nodes: {{/* {comment} */ \"out\": {fault}}})"
            ))
            .unwrap_err();
            error.diagnostics()[0].position.unwrap().column
        };
        assert_eq!([at("eeeee"), at("ééééé"), at("山山山山山")], [column; 3], "{fault}");
    }
}

#[test]
fn a_comment_stays_within_its_brackets() {
    let text = r#"// The heading.
Terrain(
    // Do not raise this.
    version: 1,
    world: (
        size: 8000,
        seed: 0, // lucky
        // sea_level: 0,
    ),
    nodes: {
        // The land.
        "out": Fbm(
            // gain: 0.7,
            scale: 3000, // was 2000
            // bypass: true,
        ),
        "part": Preset(
            inputs: {
                // "base": "out",
            },
        ),
        // "old": Ridge(),
    },
    outputs: {
        // "first": "out",
        "height": "out", // for the game
        // "old": "old",
    },
    export: (
        // size: 513,
    ),
    layout: {
        "out": (0, 0),
        // "old": (9, 9),
    },
    // Nothing more.
)
// The end.
"#;
    let mut graph = Graph::parse(text).unwrap();
    assert_eq!(graph.to_ron(), text);
    graph.reset("out", "scale").unwrap();
    assert_mentions(
        graph.to_ron(),
        &["Fbm(\n            // gain: 0.7,\n            // was 2000\n            // bypass"],
    );
}

#[test]
fn saving_elsewhere_rewrites_every_path_with_or_without_an_extension() {
    let folder = Folder::new();
    folder.write("a/code", "fn f(p: vec2f) -> f32 { return 4.0; }");
    folder.write("b/keep", "");
    let nodes =
        r#""hills": Preset(path: "hills"), "own": Custom(path: ""), "out": Custom(path: "code")"#;
    let text = text(1000, nodes)
        .replace("outputs:", r#"export: (target: Unity, file: "maps/land"), outputs:"#);
    Graph::load(folder.write("a/g.ron", text)).unwrap().save(folder.path("b/g.ron")).unwrap();
    let saved = Graph::load(folder.path("b/g.ron")).unwrap();
    assert_mentions(
        saved.to_ron(),
        &[r#"path: "hills""#, r#"path: """#, r#"path: "../a/code""#, r#"file: "../a/maps/land""#],
    );
    assert_eq!(heights(&saved, 2), [4.0; 4]);
}

#[test]
fn a_revision_that_this_release_lacks_is_refused_by_name() {
    for (node, parts) in [
        ("Perlin(revision: 99)", &["2:8", "Perlin has no revision 99", "update Orogen"][..]),
        ("Perlin(revision: 0)", &["2:25", "revision must be from 1"]),
        ("Perlin(revision: 1.5)", &["whole number"]),
        ("Perlin(revision: \"out\")", &["revision cannot be wired"]),
        ("Preset(revision: 99, path: \"mesa\")", &["mesa has no revision 99", "update Orogen"]),
        ("Preset(revision: 2, path: \"own.ron\")", &["only a built-in preset has revisions"]),
    ] {
        let checked =
            Graph::parse(&text(1000, &format!("\"out\": {node}"))).and_then(|graph| graph.check());
        assert_mentions(checked.unwrap_err(), parts);
    }
    assert_mentions(
        Graph::new().add_node_at_revision("a", "Perlin", 99).unwrap_err(),
        &["no revision 99"],
    );
}

#[test]
fn an_editors_label_in_a_file_is_answered_with_the_inputs_name() {
    for (node, name) in [("Swiss(height: 900)", "\"amplitude\""), ("Blend(base: 1)", "\"a\"")] {
        let error = Graph::parse(&text(1000, &format!(r#""out": {node}"#))).unwrap_err();
        assert_mentions(error, &["the editor's label for", name]);
    }
    let error = graph(r#""out": Swiss()"#).set("out", "height", 900.0).unwrap_err();
    assert_mentions(error, &["\"amplitude\""]);
}
