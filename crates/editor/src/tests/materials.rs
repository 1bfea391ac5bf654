//! The stack in the inspector, painting a material, and ramps.

use eframe::egui::{Key, Modifiers};
use orogen_base::values::{RAMPS, Rgb, Value};
use orogen_kinds::Biome;

use super::driver::{Driver, HILLS, NodeByName};
use crate::edits::prelude::*;

fn names(driver: &Driver) -> Vec<String> {
    driver.node("mats").materials().iter().map(|material| material.name.clone()).collect()
}

fn with_stack() -> Driver {
    let stack = r#""spot": Circle(), "mats": Layers(ground: "out", stack: [(name: "a"), (name: "b"), (name: "c")], inputs: {"B": "spot"})"#;
    let mut driver = Driver::new(&format!("{HILLS}, {stack}"));
    driver.select("mats");
    driver
}

#[test]
fn one_click_makes_the_default_look_part_of_the_graph() {
    let mut driver = Driver::new(HILLS);
    driver.settle();
    driver.press("Edit This Look");
    assert_eq!(driver.source("materials", "ground").as_deref(), Some("out"));
    assert_eq!(driver.graph().output_names().collect::<Vec<_>>(), ["height", "layers", "color"]);
    assert!(driver.sees("Add Material") && !driver.sees("Edit This Look"));
}

#[test]
fn materials_are_reordered_hidden_renamed_and_removed_with_their_masks() {
    let mut driver = with_stack();
    driver.press("Raise b");
    driver.press("Hide c");
    assert!(names(&driver) == ["a", "c", "b"] && driver.node("mats").materials()[1].hidden);
    let before = driver.graph().clone();
    driver.press("Solo b");
    assert!(driver.editor().focus.solo.as_deref() == Some("b") && *driver.graph() == before);

    let session = &mut driver.harness.state_mut().session;
    assert!(
        session.edit(|graph| graph.rename_material("mats", 2, "C")).is_none()
            && *session.graph() == before
    );
    session.edit(|graph| graph.rename_material("mats", 2, "moss")).unwrap();
    session.edit(|graph| graph.set_biome("mats", Biome::Arid)).unwrap();
    driver.frames();
    assert!(
        names(&driver)[0] == "dust"
            && names(&driver).windows(2).any(|pair| pair == ["moss", "road"])
    );
    assert_eq!(driver.source("mats", "inputs.moss").as_deref(), Some("spot"));
    driver.press("Remove moss");
    assert!(driver.node("mats").arguments().next().is_none() && driver.graph().check().is_ok());
}

#[test]
fn a_material_is_painted_over_the_mask_that_it_had() {
    let mut driver = with_stack();
    driver.settle();
    driver.press("b");
    driver.press("Paint It");
    driver.key(Modifiers::NONE, Key::M);
    driver.settle();
    let [from, to] = [600.0, 1000.0].map(|x| driver.editor().viewport.on_screen(x, 7000.0));
    driver.drag(from, to);
    assert_eq!(driver.source("b_paint", "input").as_deref(), Some("spot"));
    let weights = orogen_engine::Engine::new()
        .unwrap()
        .evaluate(driver.graph(), &orogen_runtime::evaluate::Request::new(41, 41).node("mats"))
        .unwrap();
    let painted = |x: usize, y: usize| weights.values()[41 * 41 + y * 41 + x];
    assert!(painted(4, 35) > 0.9 && painted(20, 20) == 1.0 && painted(36, 35) == 0.0);
}

#[test]
fn a_ramp_comes_from_the_library_or_from_a_dropped_photo() {
    let mut driver = Driver::new(&format!(r#"{HILLS}, "paint": Gradient(input: "out")"#));
    driver.select("paint");
    driver.press("Library");
    driver.press(RAMPS[1].name);
    assert!(
        RAMPS.len() >= 30 && *driver.node("paint").named("stops") == Value::Stops(RAMPS[1].stops())
    );

    let bands = [[90, 150, 240], [220, 200, 160], [30, 60, 20]];
    image::RgbImage::from_fn(30, 30, |_, y| image::Rgb(bands[y as usize / 10]))
        .save(driver.path("photo.png"))
        .unwrap();
    driver.drop_file(driver.path("photo.png"));
    driver.frames();
    let Value::Stops(stops) = driver.node("paint").named("stops") else { unreachable!() };
    assert_eq!([stops[0], stops[stops.len() - 1]], [(0.0, Rgb(bands[2])), (1.0, Rgb(bands[1]))]);
    assert!(stops.iter().all(|(_, color)| color.0 != bands[0]), "the sky is no ground");
}
