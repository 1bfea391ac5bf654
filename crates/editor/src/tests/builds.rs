//! The export dialog and its list of builds.

use eframe::egui::{Event, Key, Modifiers, PointerButton};

use super::driver::{Driver, HILLS, text};
use crate::edits::prelude::*;

fn pick(driver: &mut Driver, list: &str, row: &str) {
    driver.press(list);
    driver.press(row);
}

#[test]
fn one_button_writes_every_build_and_then_only_those_that_are_out_of_date() {
    let mut driver = Driver::new(HILLS);
    driver.key(Modifiers::COMMAND, Key::E);
    driver.press("257");
    driver.press("Add Build");
    driver.type_text("name", "mesh");
    pick(&mut driver, "format", "glTF binary");
    driver.press("257");
    assert!(
        driver.graph().to_ron().contains(r#""mesh": (file: "mesh/land.glb", size: 257)"#),
        "{}",
        driver.graph().to_ron()
    );
    driver.press("Build All");
    driver.until("the builds", |driver| driver.sees("export: wrote 1 file; mesh: wrote 1 file"));

    std::fs::remove_file(driver.path("mesh/land.glb")).unwrap();
    driver.key(Modifiers::COMMAND, Key::B);
    driver.until("the second run", |driver| driver.sees("export: up to date; mesh: wrote 1 file"));
    assert!(driver.path("mesh/land.glb").exists());
}

#[test]
fn another_map_or_output_gets_a_file_of_its_own() {
    let nodes = format!(r#"{HILLS}, "trees": Scatter(ground: "out")"#);
    let mut driver =
        Driver::on_text(&text(&nodes).replace("{\"height\"", "{\"trees\": \"trees\", \"height\""));
    let file =
        |driver: &Driver| driver.graph().build_named("export").file().to_str().unwrap().to_owned();
    driver.key(Modifiers::COMMAND, Key::E);
    for (map, name) in
        [("Splat", "land_splat.png"), ("Normals", "land_normal.png"), ("Values", "land.png")]
    {
        pick(&mut driver, "map", map);
        assert_eq!(file(&driver), name);
    }
    driver.press("trees");
    assert_eq!(file(&driver), "land_trees.csv");
    driver.press("height");
    assert_eq!(file(&driver), "land.png");
}

#[test]
fn the_dialog_says_when_it_would_not_write_the_terrain_in_view() {
    let mut driver = Driver::new(HILLS);
    image::GrayImage::from_fn(9, 9, |x, _| [20 * x as u8].into())
        .save(driver.path("dem.png"))
        .unwrap();
    driver.drop_file(driver.path("dem.png"));
    driver.frames();
    driver.key(Modifiers::COMMAND, Key::E);
    assert!(driver.sees("The viewport shows dem, but this writes out."));
    driver.press("Make dem the height");
    assert!(
        driver.graph().outputs["height"].node == "dem" && !driver.sees("The viewport shows dem")
    );
}

#[test]
fn the_dialog_keeps_still_and_its_lists_open_after_instant_clicks() {
    let mut driver = Driver::new(HILLS);
    let click_at_once = |driver: &mut Driver, pos| {
        let button = |pressed| Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        };
        driver.harness.input_mut().events.extend([
            Event::PointerMoved(pos),
            button(true),
            button(false),
        ]);
        driver.frames();
    };
    driver.key(Modifiers::COMMAND, Key::E);
    let button = driver.rect_of("Export Now");
    driver.press("target");
    driver.key(Modifiers::NONE, Key::Escape);
    for _ in 0..2 {
        let size = driver.rect_of("513").center();
        click_at_once(&mut driver, size);
    }
    pick(&mut driver, "target", "Blender");
    assert!(
        driver.graph().to_ron().contains("target: Blender")
            && driver.sees("mesh")
            && driver.rect_of("Export Now") == button
    );
}
