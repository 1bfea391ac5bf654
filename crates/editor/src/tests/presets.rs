//! Knobs, making a preset, and opening one in place.

use eframe::egui::{Key, Modifiers};
use orogen_graph::document::Graph;

use super::driver::{Driver, HILLS, NodeByName, text};
use crate::actions::{Action, AfterClosing};

const BEND: &str = r#"Terrain(version: 1, world: (seed: 9), nodes: {"land": Input(), "bent": Warp(input: "land", octaves: 1)}, outputs: {"height": "bent"})"#;

fn with_bend() -> Driver {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("bend.ron"), BEND).unwrap();
    std::fs::write(
        folder.path().join("land.ron"),
        text(r#""hills": Fbm(octaves: 2), "out": Preset(path: "bend.ron", seed: 4, inputs: {"land": "hills"})"#),
    )
    .unwrap();
    Driver::start(folder, 1.0)
}

fn make_preset(driver: &mut Driver, name: &str) {
    driver.press("Edit");
    driver.press("Make Preset…");
    driver.press("Elsewhere…");
    driver.enter(name);
}

#[test]
fn a_preset_opens_in_place_on_its_real_ground_and_gains_knobs_with_a_click() {
    let mut driver = with_bend();
    driver.select("out");
    let before = driver.shown();
    driver.press("Open Preset");
    driver.select("bent");
    driver.press("Expose strength");
    driver.press("Expose octaves");
    assert!(driver.editor().session.title() == "bend.ron" && driver.shown() == before);
    driver.type_number("strength", "300");
    assert_eq!(driver.node("strength").number("default"), 300.0);
    let stronger = driver.shown();

    driver.press("land.ron");
    driver.press("Save");
    assert!(
        driver.editor().session.title() == "land.ron"
            && driver.shown() == stronger
            && stronger != before
    );
    driver.type_number("strength", "200");
    assert!(driver.shown() == before);
    driver.type_number("octaves", "2.4");
    let finer = driver.shown();
    assert!(
        driver.node("out").values["inputs.octaves"].as_number() == Some(2.0) && finer != before
    );
    driver.press("Unpack Preset");
    driver.click(driver.free_spot());
    assert!(driver.node("bent").number("octaves") == 2.0 && driver.shown() == finer);
}

#[test]
fn a_knob_that_is_taken_back_or_deleted_leaves_its_value() {
    let mut driver = Driver::new(HILLS);
    let before = driver.graph().clone();
    driver.select("hills");
    driver.press("Expose octaves");
    driver.press("Take back octaves");
    assert!(*driver.graph() == before);
    driver.press("Expose octaves");
    driver.key(Modifiers::NONE, Key::F);
    driver.select("octaves");
    driver.key(Modifiers::NONE, Key::Delete);
    assert!(*driver.graph() == before);
}

#[test]
fn quitting_from_inside_a_preset_asks_about_each_graph_and_both_are_autosaved() {
    let mut driver = with_bend();
    driver.select("out");
    driver.type_number("seed", "77");
    driver.press("Open Preset");
    driver.select("bent");
    driver.type_number("strength", "333");
    driver.until("both autosaves", |driver| {
        let files = std::fs::read_dir(driver.path("home/autosave")).unwrap().flatten();
        let all: String =
            files.filter_map(|file| std::fs::read_to_string(file.path()).ok()).collect();
        all.contains("seed: 77") && all.contains("strength: 333")
    });
    driver.key(Modifiers::COMMAND, Key::Q);
    driver.press("Discard");
    assert!(driver.sees("land.ron has changes") && !driver.editor().is_closing);
    driver.press("Save");
    assert!(
        driver.editor().is_closing
            && std::fs::read_to_string(driver.path("bend.ron")).unwrap() == BEND
    );
    assert!(std::fs::read_to_string(driver.path("land.ron")).unwrap().contains("seed: 77"));
}

#[test]
fn saving_a_built_in_preset_makes_a_copy_that_its_node_then_uses() {
    let mut driver = Driver::new(r#""out": Preset(path: "dunes")"#);
    driver.select("out");
    let before = driver.shown();
    driver.press("Open Preset");
    driver.key(Modifiers::COMMAND, Key::S);
    driver.enter("mine");
    driver.key(Modifiers::NONE, Key::U);
    assert!(driver.node("out").text("path") == "mine.ron" && driver.shown() == before);
}

#[test]
fn a_new_presets_outputs_are_named_for_what_they_are_and_the_search_finds_it() {
    let mut driver = Driver::new(
        r#""n": Fbm(octaves: 1), "cliffs": SlopeMask(input: "n"), "rocky": ColorBlend(mask: "cliffs"), "out": Level(mask: "cliffs"), "tint": ColorBlend(a: "rocky")"#,
    );
    driver.harness.state_mut().focus.select(["n", "cliffs", "rocky"].map(String::from).into());
    make_preset(&mut driver, "crag_look");
    assert_eq!(
        Graph::load(driver.path("crag_look.ron")).unwrap().output_names().collect::<Vec<_>>(),
        ["mask", "color"]
    );
    assert!(
        driver.source("tint", "a").as_deref() == Some("crag_look.color")
            && driver.sees("no knobs yet")
            && driver.graph().check().is_ok()
    );

    driver.key(Modifiers::COMMAND, Key::Z);
    driver.add("crag look");
    assert_eq!(driver.node("crag_look").text("path"), "crag_look.ron");
    driver.press("Browse Presets…");
    assert!(driver.sees("crag_look.ron"));
}

#[test]
fn a_preset_that_is_made_before_the_first_save_gets_a_relative_path() {
    let mut driver = Driver::new(HILLS);
    let context = driver.harness.ctx.clone();
    driver.harness.state_mut().perform(&context, Action::Close(AfterClosing::Template(None, None)));
    driver.add("perlin");
    let preset = driver.path("part.ron");
    let graph = driver.path("new.ron");
    make_preset(&mut driver, preset.to_str().unwrap());
    driver.key(Modifiers::COMMAND, Key::S);
    driver.enter(graph.to_str().unwrap());
    assert!(
        std::fs::read_to_string(graph).unwrap().contains(r#"path: "part.ron""#)
            && !driver.editor().session.has_unsaved_changes()
    );
}

#[test]
fn no_edit_leaves_a_whole_number_wired_to_anything_but_its_knob() {
    let mut driver =
        Driver::new(r#""count": Input(default: 3), "out": Fbm(octaves: "count", gain: "count")"#);
    driver.select("count");
    driver.add("math");
    assert_eq!(
        [driver.source("out", "octaves").unwrap(), driver.source("out", "gain").unwrap()],
        ["count", "math"]
    );

    let session = &mut driver.harness.state_mut().session;
    let before = session.graph().clone();
    session.change(|graph| graph.rewire("count", |_| Some(orogen_base::values::Wire::to("math"))));
    assert!(*session.graph() == before && session.notice.is_some());
}

#[test]
fn a_preset_opens_on_ground_that_it_made_itself_and_fits_new_nodes_to_that_world() {
    let mut driver = with_bend();
    let nodes = r#""first": Preset(path: "bend.ron"), "out": Preset(path: "bend.ron", inputs: {"land": "first"})"#;
    let project = text(nodes).replace("nodes:", "world: (size: 2000), nodes:");
    std::fs::write(driver.path("land.ron"), &project).unwrap();
    driver.until("the reload", |driver| driver.graph().nodes.contains_key("first"));
    driver.key(Modifiers::NONE, Key::L);
    driver.select("out");
    driver.press("Open Preset");
    driver.settle();
    driver.add("circle");
    assert!(
        driver.editor().session.plan.problems().is_empty()
            && driver.graph().world_size() == [8000.0; 2]
    );
    assert_eq!(["x", "radius"].map(|input| driver.node("circle").number(input)), [0.0, 375.0]);

    driver.key(Modifiers::COMMAND | Modifiers::SHIFT, Key::S);
    driver.enter("land.ron");
    if driver.sees("Replace") {
        driver.press("Replace");
    }
    assert!(
        driver.sees("is the graph that uses this preset")
            && std::fs::read_to_string(driver.path("land.ron")).unwrap() == project
    );
}
