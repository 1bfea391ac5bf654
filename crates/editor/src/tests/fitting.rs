//! A new node does something sensible at once, or says why it does nothing.

use eframe::egui::{Key, Modifiers};
use orogen_runtime::evaluate::Request;

use super::driver::{Driver, NodeByName};
use crate::edits::prelude::*;

/// Hills of about ±60 m on 2 km.
fn small_world(more: &str) -> Driver {
    let nodes = format!(r#""out": Fbm(scale: 700, amplitude: 80, octaves: 2), {more}"#);
    let mut driver = Driver::on_text(&format!(
        r#"Terrain(version: 2, world: (size: 2000), nodes: {{{nodes}}}, outputs: {{"height": "out"}})"#
    ));
    driver.settle();
    driver
}

fn values(driver: &Driver, node: &str) -> Vec<f32> {
    driver
        .editor()
        .engine
        .evaluate(driver.graph(), &Request::new(65, 65).node(node))
        .unwrap()
        .values()
        .to_vec()
}

fn fraction(values: &[f32], counts: impl Fn(usize, f32) -> bool) -> f32 {
    values.iter().enumerate().filter(|(index, value)| counts(*index, **value)).count() as f32
        / values.len() as f32
}

#[test]
fn masks_and_shapes_cover_a_part_of_a_small_world() {
    let mut driver = small_world("");
    for (query, node) in
        [("circle", "circle"), ("box", "box"), ("height mask", "heightmask"), ("snow", "snow.mask")]
    {
        driver.harness.state_mut().focus.select(vec!["out".into()]);
        driver.settle();
        driver.add(query);
        let covered = fraction(&values(&driver, node), |_, value| value > 0.5);
        assert!((0.05..0.6).contains(&covered), "{query} covers {covered}");
    }
    driver.click(driver.free_spot());
    driver.assert_cards_are_apart();
}

#[test]
fn nodes_that_rework_the_ground_change_it_without_wrecking_it() {
    let mut driver = small_world("");
    let ground = values(&driver, "out");
    for query in ["level", "terrace", "clamp", "strata", "warp", "blur"] {
        driver.harness.state_mut().focus.select(vec!["out".into()]);
        driver.settle();
        driver.add(query);
        let changed = values(&driver, query);
        let moved_by = |metres: f32| {
            fraction(&changed, |index, height| (height - ground[index]).abs() > metres)
        };
        assert!(
            moved_by(0.2) > 0.004 && moved_by(25.0) < 0.05,
            "{query}: {} {}",
            moved_by(0.2),
            moved_by(25.0)
        );
        driver.key(Modifiers::COMMAND, Key::Z);
    }
}

#[test]
fn a_level_starts_as_a_patch_and_a_click_moves_it_to_the_height_of_that_ground() {
    let mut driver = small_world("");
    driver.key(Modifiers::NONE, Key::M);
    driver.select("out");
    driver.add("flatten");
    driver.settle();
    driver.click(driver.editor().viewport.on_screen(500.0, 1500.0));
    let ground = values(&driver, "out");
    let levelled = values(&driver, "level");
    let spot = 48 * 65 + 16;
    assert!(
        [spot - 1, spot, spot + 65].iter().all(|near| (levelled[*near] - ground[spot]).abs() < 0.1)
    );
    assert!(levelled[32 * 65 + 32] == ground[32 * 65 + 32] && driver.sees("Handle: radius"));
}

#[test]
fn a_preset_is_scaled_to_the_world_and_has_its_own_help() {
    let mut driver = small_world("");
    driver.select("out");
    driver.press("Browse Presets…");
    driver.press("road");
    let points = driver.node("road").named("points").waypoints();
    assert!(
        driver.node("road").values["inputs.width"].as_number() == Some(7.5)
            && points.iter().flat_map(|point| point.position).all(|metres| metres < 2000.0)
    );
    assert!(
        points.len() > 2
            && driver.source("road", "inputs.ground").as_deref() == Some("out")
            && driver.sees("cuttings and embankments")
    );
}

#[test]
fn a_node_with_no_effect_says_why() {
    let nodes = r#""cone": Cone(radius: 3000), "lakes": Lakes(revision: 2, input: "cone", resolution: 33), "wide": Clamp(input: "out", min: -900),
        "bare": Terrace(), "off": Level(input: "out", mask: 0), "fine": Clamp(input: "out")"#;
    let mut driver = small_world(nodes);
    driver.key(Modifiers::NONE, Key::T);
    driver.until("thumbnails", |driver| {
        driver.graph().node_names().all(|name| driver.editor().canvas.has_thumbnail(name))
    });
    let reasons = [
        ("lakes", "no hollow"),
        ("wide", "It changes nothing"),
        ("bare", "Nothing is wired to its input"),
        ("off", "mask is 0"),
        ("fine", "Nothing that is exported uses it"),
    ];
    for (node, reason) in reasons {
        driver.harness.state_mut().focus.select(vec![node.into()]);
        driver.frames();
        assert!(driver.sees(reason), "{node}: {:?}", driver.editor().canvas.why_no_effect(node));
    }
    assert_eq!(driver.editor().canvas.why_no_effect("out"), None);
}

#[test]
fn search_knows_the_words_of_artists_and_of_other_programs() {
    let mut driver = small_world("");
    driver.harness.state_mut().is_paused = true;
    let words = "flatten Level, invert Adjust, autolevel Normalize, displace Warp, texture \
                 Layers, splat Layers, weight LayerMask, forest Scatter, tree Scatter, Advanced \
                 Perlin Fbm, combiner Blend, SatMap Gradient, Erosion2 Erode, select slope \
                 SlopeMask, HydroFix Drain, snowfall Snow, stratify Strata, terace Terrace";
    for (query, kind) in words.split(", ").map(|pair| pair.rsplit_once(' ').unwrap()) {
        driver.add(query);
        assert_eq!(
            driver.editor().focus.single_node(driver.graph()).map(|(_, node)| node.kind.name),
            Some(kind),
            "{query}"
        );
        driver.harness.state_mut().focus.select(Vec::new());
    }
    assert_eq!(driver.node("invert").number("contrast"), -1.0);
    driver.frames();
    driver.assert_cards_are_apart();
}

#[test]
fn every_variety_of_a_kind_can_be_added() {
    let mut driver = small_world("");
    driver.harness.state_mut().is_paused = true;
    for (kind, variety) in orogen_graph::catalogue::newest_kinds()
        .flat_map(|kind| kind.varieties.iter().map(move |variety| (kind, variety)))
    {
        driver.add(variety.title);
        let (_, node) = driver.editor().focus.single_node(driver.graph()).unwrap();
        assert!(
            node.kind == kind
                && variety.inputs.iter().all(|(input, _)| node.values.contains_key(*input)),
            "{}",
            variety.title
        );
    }
}

const MASKED: &str =
    r#""steep": SlopeMask(input: "out"), "cut": Level(input: "out", mask: "steep")"#;

#[test]
fn painting_with_a_mask_selected_paints_that_mask() {
    let mut driver = small_world(MASKED);
    for selected in ["steep", "steep", "cut"] {
        driver.select(selected);
        driver.key(Modifiers::NONE, Key::Num1);
        driver.settle();
        let [from, to] = [900.0, 1100.0].map(|x| driver.editor().viewport.on_screen(x, 1000.0));
        driver.drag(from, to);
        driver.key(Modifiers::NONE, Key::F);
    }
    assert_eq!(
        [driver.source("steep_paint", "input").unwrap(), driver.source("cut", "mask").unwrap()],
        ["steep", "steep_paint"]
    );
    assert!(
        driver.node("steep_paint").strokes().len() == 3
            && driver.graph().nodes.len() == 4
            && driver.graph().outputs["height"].node == "out"
    );
}

#[test]
fn a_node_that_reworks_a_mask_goes_into_its_wire() {
    let mut driver = small_world(MASKED);
    driver.select("steep");
    for query in ["brushmask", "multiply", "invert"] {
        driver.add(query);
    }
    let chain = [("cut", "mask"), ("invert", "input"), ("multiply", "a"), ("brushmask", "input")]
        .map(|(node, input)| driver.source(node, input).unwrap());
    assert_eq!(chain, ["invert", "multiply", "brushmask", "steep"]);
}
