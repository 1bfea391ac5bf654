//! Colour through nodes that move and filter, through presets, and from files.

use orogen::Graph;

use crate::support::*;

const PAINT: &str = r##""noise": Fbm(scale: 400, amplitude: 1, octaves: 3),
    "paint": Gradient(input: "noise", stops: [(0, "#10e080"), (0.5, "#804020"), (1, "#f020c0")], min: -1, max: 1),
    "parts": ColorSplit(color: "paint")"##;

#[test]
fn a_colour_goes_through_a_node_as_each_of_its_channels_would() {
    for node in [
        "Warp(strength: 90,",
        "Transform(angle: 30, x: 70,",
        "Mirror(",
        "Seamless(",
        "Blur(radius: 60, resolution: 65,",
    ] {
        let each = ["red", "green", "blue"]
            .map(|channel| format!(r#""{channel}": {node} input: "parts.{channel}"),"#))
            .concat();
        let graph = graph(&format!(r#"{PAINT}, {each} "out": {node} input: "paint")"#));
        let expected =
            ["red", "green", "blue"].map(|channel| node_values(&graph, channel, 33)).concat();
        assert!(largest_difference(&heights(&graph, 33), &expected) < 1e-5, "{node}");
        assert!(largest_difference(&node_values(&graph, "paint", 33), &expected) > 0.05, "{node}");
    }
}

#[test]
fn a_passing_colour_needs_version_2_and_is_refused_where_a_number_must_go() {
    let mut graph = graph(
        r#""noise": Fbm(), "paint": Gradient(), "moved": Warp(input: "noise"), "out": Level(input: "moved")"#,
    );
    let before = graph.clone();
    assert_mentions(
        graph.connect("paint", "moved", "input").unwrap_err(),
        &["\"out\"", "gives a colour"],
    );
    assert!(graph == before && graph.to_ron().contains("version: 1"));

    graph.reset("out", "input").unwrap();
    graph.connect("paint", "moved", "input").unwrap();
    assert!(
        graph.to_ron().contains("version: 2") && graph.connect("moved", "out", "input").is_err()
    );
}

#[test]
fn losing_its_colour_leaves_a_graph_that_opens() {
    let whole = graph(
        r#""paint": Gradient(), "moved": Warp(input: "paint"), "out": ColorBlend(a: "moved")"#,
    );
    let mut removed = whole.clone();
    let mut reset = whole;
    removed.remove_node("paint").unwrap();
    reset.reset("moved", "input").unwrap();
    for graph in [removed, reset] {
        assert_eq!(heights(&Graph::parse(&graph.to_ron()).unwrap(), 2).len(), 12);
    }
}

#[test]
fn a_preset_takes_a_colour_or_a_wire_of_one() {
    let folder = Folder::new();
    folder.write(
        "dim.ron",
        text(1000, r##""tint": Input(default: "#ff0000"), "out": ColorBlend(a: "tint", b: "#000000", mask: 0.5)"##),
    );
    let given = |inputs: &str| {
        folder.graph(
            "g.ron",
            &format!(r#"{PAINT}, "out": Preset(path: "dim.ron", inputs: {{{inputs}}})"#),
        )
    };
    assert_eq!(heights(&given(""), 2), [[0.5; 4], [0.0; 4], [0.0; 4]].concat());
    assert_eq!(
        heights(&given(r##""tint": "#0000ff""##), 2),
        [[0.0; 4], [0.0; 4], [0.5; 4]].concat()
    );
    let wired = given(r#""tint": "paint""#);
    let halved: Vec<_> = node_values(&wired, "paint", 9).iter().map(|level| 0.5 * level).collect();
    assert!(largest_difference(&heights(&wired, 9), &halved) < 1e-6);
    assert_mentions(given(r#""tint": "noise""#).check().unwrap_err(), &["takes a colour"]);
}

#[test]
fn a_picture_comes_in_as_it_is_whatever_its_extension_and_a_broken_one_is_named() {
    let folder = Folder::new();
    let picture =
        image::RgbImage::from_fn(5, 5, |x, y| image::Rgb([50 * x as u8, 60 * y as u8, 200]));
    picture.save_with_format(folder.path("photo.jpg"), image::ImageFormat::Png).unwrap();
    folder.graph("g.ron", r#""out": ImportColor(path: "photo.jpg")"#);
    folder.run("export g.ron --size 5 -o back.png");
    assert!(image::open(folder.path("back.png")).unwrap().to_rgb8() == picture);
    folder.write("photo.jpg", &folder.read("photo.jpg")[..60]);
    assert_mentions(folder.fail("check g.ron", 1), &["g.ron:", "photo.jpg"]);
    folder.write("photo.jpg", "<html>");
    assert_mentions(folder.fail("check g.ron", 1), &["not a PNG or a JPEG"]);
}

#[test]
fn a_ramp_can_be_named_and_is_saved_as_its_stops() {
    assert_mentions(
        graph(r#""out": Gradient(stops: "red_desert")"#).to_ron(),
        &["version: 1", r##"(0, "#5c2a1c"), (0.25,"##],
    );
    assert_mentions(
        Graph::parse(&text(1000, r#""out": Gradient(stops: "medow")"#)).unwrap_err(),
        &["did you mean \"meadow\""],
    );
}
