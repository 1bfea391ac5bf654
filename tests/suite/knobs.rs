//! Checkboxes and choices, and the names that knobs and outputs once had.

use orogen::Graph;

use crate::support::*;

/// 20 or 5, and then perhaps 100 more.
const SWITCHES: &str = r#"
    "mode": Input(default: Max, options: ["Max", "Min"]),
    "raised": Input(default: false),
    "either": Blend(a: 20, b: 5, mode: "mode"),
    "out": Blend(a: "either", b: 100, mode: Add, mask: "raised")"#;

fn height_with(folder: &Folder, inputs: &str) -> Result<f32, orogen::Error> {
    let graph =
        folder.graph("g.ron", &format!(r#""out": Preset(path: "p.ron", inputs: {{{inputs}}})"#));
    graph.check().map(|()| heights(&graph, 2)[0])
}

#[test]
fn a_choice_goes_by_its_options_names_and_a_checkbox_is_0_or_1() {
    let folder = Folder::new();
    folder.graph("inner.ron", SWITCHES);
    // The same options in another order.
    folder.graph(
        "p.ron",
        r#""mode": Input(default: Max, options: ["Min", "Max"]), "raised": Input(default: false),
        "out": Preset(path: "inner.ron", inputs: {"mode": "mode", "raised": "raised"})"#,
    );
    for (inputs, expected) in [("", 20.0), (r#""mode": min"#, 5.0), (r#""raised": true"#, 120.0)] {
        assert_eq!(height_with(&folder, inputs).unwrap(), expected, "{inputs}");
    }
    assert_mentions(
        height_with(&folder, r#""mode": Mix"#).unwrap_err(),
        &["g.ron:2:", "option \"Mix\""],
    );
    assert_mentions(height_with(&folder, r#""raised": 3"#).unwrap_err(), &["true or false"]);
    height_with(&folder, "").unwrap();
    folder.run("export g.ron -o a.r32 --size 2 --set out.mode=Min --set out.raised=true");
    assert_eq!(folder.floats("a.r32"), [105.0; 4]);
}

#[test]
fn a_checkbox_sets_a_flag() {
    let ridge =
        |normalize| format!(r#""even": Input(default: true), "out": Fbm(normalize: {normalize})"#);
    let [wired, on, off] = ["\"even\"", "true", "false"].map(|own| heights(&graph(&ridge(own)), 5));
    assert!(wired == on && on != off);
}

#[test]
fn such_knobs_are_saved_in_version_3_and_read_back_even_under_a_choices_own_name() {
    let mut graph =
        graph(&SWITCHES.replace("\"mode\":", "\"add\":").replace("mode: \"mode\"", "mode: Mix"));
    graph.connect("add", "either", "mode").unwrap();
    let text = graph.to_ron();
    assert_mentions(&text, &["version: 3", "default: Max", "default: false"]);
    assert_eq!(heights(&Graph::parse(&text).unwrap(), 2), [20.0; 4]);
}

#[test]
fn mistakes_in_a_choice_are_named() {
    for (old, new, cause) in [
        ("\"Min\"]", "\"Very low\"]", "no plain word"),
        ("\"Min\"]", "\"max\"]", "given twice"),
        ("default: Max", "default: Mix", "unknown option \"Mix\""),
        ("Max, options: [\"Max\"", "High, options: [\"High\"", "unknown option \"High\""),
        ("mode: \"mode\"", "mode: \"Ad\"", "did you mean \"Add\""),
        ("mode: Add", "mode: \"either\"", "cannot be wired"),
    ] {
        let text = text(1000, &SWITCHES.replace(old, new));
        assert_mentions(Graph::parse(&text).and_then(|own| own.check()).unwrap_err(), &[cause]);
    }
}

#[test]
fn former_names_keep_working_in_files_flags_and_locks_until_upgrade_replaces_them() {
    let folder = Folder::new();
    folder.write(
        "p.ron",
        r#"Terrain(version: 3,
            nodes: {"lift": Input(default: 1, min: 0), "twice": Math(a: "lift", b: 2, operation: Multiply)},
            outputs: {"double": "twice", "land": "lift"},
            former_names: {"rise": (input: "lift"), "height": (output: "land"), "more": (output: "double")})"#,
    );
    let nodes =
        r#""p": Preset(path: "p.ron", inputs: {"rise": 30}), "out": Math(a: "p", b: "p.more")"#;
    let mut graph = folder.graph("g.ron", nodes);
    assert_eq!(heights(&graph, 2), [90.0; 4]);
    folder.run("export p.ron -o a.r32 --size 2 --output more");
    assert_eq!(folder.floats("a.r32"), [2.0; 4]);
    graph.lock("all", [0.0, 0.0, 1000.0, 1000.0]).unwrap();
    graph.set("p", "lift", 10.0).unwrap();
    assert_eq!(
        heights(&Graph::load(folder.write("locked.ron", graph.to_ron())).unwrap(), 2),
        [90.0; 4]
    );
    graph.unlock("all").unwrap();
    assert_eq!(heights(&graph, 2), [30.0; 4]);

    assert_mentions(folder.run("upgrade g.ron").1, &["\"rise\" of \"p\" is now called \"lift\""]);
    assert_mentions(
        String::from_utf8(folder.read("g.ron")).unwrap(),
        &["{\"lift\": 30}", "p.double"],
    );
}
