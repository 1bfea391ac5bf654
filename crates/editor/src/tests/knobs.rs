//! A preset's face, and what changing it means for its users.

use eframe::egui::{Key, Modifiers};
use orogen_base::values::Value;
use orogen_graph::document::{Face, Graph};

use super::driver::{Driver, HILLS, NodeByName, text};
use crate::actions::{Action, AfterClosing};

const LIFT: &str = r#"Terrain(version: 1, nodes: {
    "rise": Input(default: 10, min: 0, max: 100), "spare": Input(min: 0, max: 1),
    "flat": Constant(value: "rise")}, outputs: {"height": "flat", "extra": "spare"})"#;

const USER: &str = r#""first": Preset(path: "lift.ron", inputs: {"rise": 30}),
    "second": Preset(path: "lift.ron"), "out": Math(a: "first", b: "second")"#;

fn inside_the_lift() -> Driver {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("lift.ron"), LIFT).unwrap();
    std::fs::write(folder.path().join("land.ron"), text(USER)).unwrap();
    let mut driver = Driver::start(folder, 1.0);
    driver.select("first");
    driver.press("Open Preset");
    driver
}

fn on_disk(driver: &Driver, name: &str) -> String {
    std::fs::read_to_string(driver.path(name)).unwrap()
}

#[test]
fn inside_a_preset_a_value_is_this_uses_until_it_is_made_the_default() {
    let mut driver = inside_the_lift();
    driver.select("flat");
    driver.type_number("value", "45");
    assert!(driver.shown()[0] == 45.0 && !driver.editor().session.has_unsaved_changes());
    driver.key(Modifiers::COMMAND, Key::Z);
    assert_eq!(driver.shown()[0], 30.0);
    driver.type_number("value", "50");
    driver.press("Show all of land.ron");
    assert_eq!(driver.shown()[0], 50.0 + 10.0);

    driver.press("Make Default");
    assert_eq!(driver.shown()[0], 50.0 + 50.0);
    driver.type_number("value", "7");
    driver.key(Modifiers::NONE, Key::U);
    driver.press("Save");
    assert_eq!(driver.node("first").values["inputs.rise"], Value::Number(7.0));
    driver.click(driver.free_spot());
    assert_eq!(driver.shown()[0], 7.0 + 50.0);
}

#[test]
fn a_renamed_knob_keeps_its_old_name_and_the_open_graph_follows_and_still_merges() {
    let mut driver = inside_the_lift();
    driver.press("Knobs…");
    for name in ["up", "lift"] {
        driver.type_text("name", name);
    }
    let former = Vec::from_iter(driver.graph().former_names(Face::Knob));
    assert!(former == [("rise", "lift")] && driver.shown()[0] == 30.0);
    driver.key(Modifiers::NONE, Key::U);
    driver.press("Save");
    assert_eq!(driver.node("first").values["inputs.lift"], Value::Number(30.0));
    assert!(on_disk(&driver, "land.ron").contains("\"rise\""));

    std::fs::write(driver.path("land.ron"), text(&USER.replace("30", "35"))).unwrap();
    driver.until("the merge", |driver| driver.graph().to_ron().contains("{\"lift\": 35}"));
}

#[test]
fn removing_a_knob_or_an_output_names_the_graphs_that_use_it() {
    let mut driver = inside_the_lift();
    std::fs::create_dir(driver.path("maps")).unwrap();
    for (name, nodes) in [
        ("sets", r#""out": Preset(path: "../lift.ron", inputs: {"RISE": 1})"#),
        ("reads", r#""p": Preset(path: "../lift.ron"), "out": Math(a: "p.extra")"#),
    ] {
        std::fs::write(driver.path(&format!("maps/{name}.ron")), text(nodes)).unwrap();
    }
    driver.press("Knobs…");
    driver.press("Remove the knob");
    assert!(driver.sees("The knob \"rise\" is used by land.ron (first), maps/sets.ron (out)."));
    driver.press("Bring It Back");
    assert!(driver.graph().nodes.contains_key("rise") && !driver.sees("is used by"));
    driver.press("Remove output extra");
    assert!(driver.sees("The output \"extra\" is used by maps/reads.ron (p)."));
}

#[test]
fn the_panel_labels_groups_and_orders_knobs_of_every_type() {
    let mut driver = Driver::new(r#""hills": Ridge(octaves: 1), "out": Blend(a: 5, b: "hills")"#);
    driver.select("out");
    let before = driver.shown();
    driver.press("Expose mode");
    assert!(driver.shown() == before && driver.source("out", "mode").is_some());
    driver.click(driver.free_spot());
    driver.press("Knobs…");
    for (ty, label) in [("Checkbox", "Snowy"), ("Number", "Depth")] {
        driver.press(ty);
        driver.type_text("label", label);
        driver.type_text("group", "Winter");
    }
    driver.type_number("slider max", "3");
    driver.press("Move number up");
    driver.key(Modifiers::COMMAND, Key::S);

    let user =
        Graph::from_file_text(&text(r#""out": Preset(path: "land.ron")"#), &driver.path("u.ron"));
    let plan = orogen_graph::plan::Plan::new(&user.unwrap(), &mut Default::default());
    let knobs = Vec::from_iter(plan.ports("out").unwrap().arguments.iter().map(|own| &own.input));
    let face = Vec::from_iter(knobs.iter().map(|own| (own.label(), own.guidance.group.as_str())));
    assert_eq!(face, [("mode".into(), ""), ("Depth".into(), "Winter"), ("Snowy".into(), "Winter")]);
    assert!(knobs[1].ranges.slider == (0.0, 3.0) && knobs[1].clamp(50.0) == 50.0);
    assert!(knobs[0].options.len() == 9 && knobs[2].default == Value::Flag(false));

    driver.key(Modifiers::NONE, Key::Escape);
    driver.key(Modifiers::NONE, Key::F);
    driver.select("out");
    driver.press("Take back mode");
    assert_eq!(driver.node("out").text("mode"), "Mix");
}

#[test]
fn a_mask_that_is_wired_into_a_new_preset_is_painted_as_one_wherever_that_is_used() {
    let mut driver = Driver::new(r#""where": Circle(), "out": Blend(b: 100, mask: "where")"#);
    driver.select("out");
    driver.press("Edit");
    driver.press("Make Preset…");
    driver.enter("high_ground");
    assert!(on_disk(&driver, "presets/high_ground.ron").contains("min: 0"));

    let context = driver.harness.ctx.clone();
    driver.key(Modifiers::COMMAND, Key::S);
    driver.harness.state_mut().perform(&context, Action::Close(AfterClosing::Template(None, None)));
    driver.add("high ground");
    assert!(driver.shown().iter().all(|height| *height == 100.0));
    driver.key(Modifiers::NONE, Key::Num1);
    driver.click(driver.editor().viewport.on_screen(4000.0, 4000.0));
    let heights = driver.shown();
    assert_eq!(driver.source("high_ground", "inputs.where").as_deref(), Some("mask"));
    assert_eq!([heights[0], heights[heights.len() / 2]], [0.0, 100.0]);
}

#[test]
fn a_preset_can_go_on_the_users_own_shelf() {
    let mut driver = Driver::new(HILLS);
    driver.select("out");
    driver.press("Edit");
    driver.press("Make Preset…");
    driver.press("Your own shelf");
    driver.press("Make");
    let file = driver.path("home/presets/out.ron");
    assert!(file.exists() && driver.graph().to_ron().contains(&format!("{file:?}")));
}
