//! Drawing a map in the viewport, and editing it.

use eframe::egui::{Key, Modifiers, PointerButton, Pos2};
use orogen_base::values::{Setting, Shape, ShapeKind};
use orogen_kinds::{MAP, PRESET};

use super::driver::{Driver, HILLS};

fn shapes(driver: &Driver) -> Vec<Shape> {
    MAP.shapes.of(driver.node("map")).iter().map(|shape| Shape::clone(shape)).collect()
}

fn at(driver: &Driver, [x, y]: [f32; 2]) -> Pos2 {
    let [width, length] = driver.graph().world_size().map(|side| side as f32);
    driver.editor().viewport.on_screen(x * width, y * length)
}

#[track_caller]
fn assert_points(driver: &Driver, shape: &Shape, expected: &[[f32; 2]]) {
    let size = glam::DVec2::from(driver.graph().world_size());
    let points: Vec<_> = shape.positions().map(|own| (own / size).as_vec2()).collect();
    let is_near = |(own, wanted): (&glam::Vec2, &[f32; 2])| own.distance((*wanted).into()) < 0.01;
    assert!(
        points.len() == expected.len() && points.iter().zip(expected).all(is_near),
        "{points:?}"
    );
}

/// Seen from above, on plain hills.
fn on_hills() -> Driver {
    let mut driver = Driver::new(HILLS);
    driver.settle();
    driver.press("Map");
    driver.settle();
    driver
}

fn click_all(driver: &mut Driver, places: &[[f32; 2]]) {
    places.iter().for_each(|place| driver.click(at(driver, *place)));
}

#[test]
fn a_shape_is_clicked_out_and_is_one_step_to_undo() {
    let mut driver = on_hills();
    driver.press("Draw");
    driver.press("River");
    click_all(&mut driver, &[[0.2, 0.2], [0.5, 0.3], [0.9, 0.9]]);
    driver.key(Modifiers::NONE, Key::Backspace);
    click_all(&mut driver, &[[0.7, 0.6]]);
    assert!(!driver.graph().nodes.contains_key("map"));
    // Taking up another kind finishes it.
    driver.press("Draw: River");
    driver.press("Plateau");
    assert_points(&driver, &shapes(&driver)[0], &[[0.2, 0.2], [0.5, 0.3], [0.7, 0.6]]);

    click_all(&mut driver, &[[0.2, 0.6], [0.4, 0.6], [0.3, 0.8], [0.2, 0.6]]);
    let plateau = &shapes(&driver)[1];
    assert_eq!(
        (plateau.kind, &plateau.name[..], plateau.points.len()),
        (ShapeKind::Plateau, "plateau 1", 3)
    );
    driver.type_number("height", "77");
    assert_eq!(shapes(&driver)[1].setting(Setting::Height), Some(77.0));
    driver.key(Modifiers::COMMAND, Key::Z);
    driver.key(Modifiers::COMMAND, Key::Z);
    assert_eq!(shapes(&driver).len(), 1);
}

#[test]
fn a_shape_is_picked_on_the_ground_and_its_points_are_moved_added_and_removed() {
    let mut driver = on_hills();
    driver.press("Draw");
    driver.press("Ridge");
    click_all(&mut driver, &[[0.2, 0.5], [0.8, 0.5]]);
    driver.key(Modifiers::NONE, Key::Enter);
    assert_eq!(shapes(&driver).len(), 1);
    driver.key(Modifiers::NONE, Key::Escape);
    click_all(&mut driver, &[[0.5, 0.9]]);
    assert!(!driver.sees("Handle: point 1"));

    click_all(&mut driver, &[[0.4, 0.5], [0.6, 0.5]]);
    driver.drag(at(&driver, [0.6, 0.5]), at(&driver, [0.6, 0.2]));
    assert_points(&driver, &shapes(&driver)[0], &[[0.2, 0.5], [0.6, 0.2], [0.8, 0.5]]);
    driver.click_with(at(&driver, [0.2, 0.5]), PointerButton::Secondary);
    assert_points(&driver, &shapes(&driver)[0], &[[0.6, 0.2], [0.8, 0.5]]);
    driver.key(Modifiers::NONE, Key::Delete);
    assert_eq!(shapes(&driver), []);
}

#[test]
fn a_peak_is_dragged_without_being_picked_first() {
    let mut driver = on_hills();
    driver.press("Draw");
    driver.press("Peak");
    click_all(&mut driver, &[[0.3, 0.3], [0.7, 0.7]]);
    driver.key(Modifiers::NONE, Key::Escape);
    driver.drag(at(&driver, [0.3, 0.3]), at(&driver, [0.5, 0.2]));
    assert_points(&driver, &shapes(&driver)[0], &[[0.5, 0.2]]);
    driver.key(Modifiers::NONE, Key::Delete);
    assert_points(&driver, &shapes(&driver)[0], &[[0.7, 0.7]]);
}

#[test]
fn a_peak_takes_its_ridge_along_and_a_side_road_pins_the_road_that_it_ends_on() {
    let mut driver = on_hills();
    driver.press("Draw");
    driver.press("Ridge");
    click_all(&mut driver, &[[0.2, 0.2], [0.6, 0.2]]);
    driver.press("Draw: Ridge");
    driver.press("Peak");
    click_all(&mut driver, &[[0.604, 0.2]]);
    driver.press("Draw: Peak");
    driver.press("Road");
    click_all(&mut driver, &[[0.3, 0.6], [0.7, 0.6]]);
    driver.key(Modifiers::NONE, Key::Enter);
    driver.settle();
    let scene = driver.editor().viewport.scene().unwrap();
    let built = &scene.props.paths[0].1.vertices;
    let middle = (built[built.len() / 2].position / scene.world_size()).to_array();
    click_all(&mut driver, &[[0.5, 0.95], middle]);
    driver.key(Modifiers::NONE, Key::Escape);
    assert_points(&driver, &shapes(&driver)[2], &[[0.3, 0.6], middle, [0.7, 0.6]]);
    driver.drag(at(&driver, [0.6, 0.2]), at(&driver, [0.8, 0.3]));
    assert_points(&driver, &shapes(&driver)[0], &[[0.2, 0.2], [0.8, 0.3]]);
}

#[test]
fn a_map_from_a_file_shows_its_conflicts_follows_that_file_and_can_be_taken_in() {
    let mut driver = Driver::launch(None, Driver::new(HILLS).folder, 1.0);
    let path = driver.path("plan.svg");
    let drawing = |more: &str| {
        let ridge = r#"<path id="ridge" d="M 20,50 80,50"/>"#;
        std::fs::write(&path, format!(r#"<svg viewBox="0 0 100 100">{ridge}{more}</svg>"#))
            .unwrap();
    };
    drawing("");
    driver.harness.state_mut().is_paused = true;
    driver.drop_file(path.clone());
    driver.frames();
    assert!(driver.sees("Shapes in its file: 1"));
    drawing(r#"<path id="river" d="M 50,20 50,100"/>"#);
    driver.until("the river", |driver| driver.sees("the ridge gives way"));
    driver.press("Take the File's Shapes In");
    assert_points(&driver, &shapes(&driver)[1], &[[0.5, 0.2], [0.5, 1.0]]);
    assert_eq!(MAP.path.of(driver.node("map")), "");
}

#[test]
fn a_road_an_object_and_a_biome_bring_the_nodes_that_build_them() {
    let mut driver = on_hills();
    driver.press("Draw");
    driver.press("Region");
    click_all(&mut driver, &[[0.2, 0.6], [0.4, 0.6], [0.3, 0.8], [0.2, 0.6]]);
    driver.press("biome");
    driver.press("Canyon");
    driver.press("Add Canyon Materials and Plants");
    assert!(!driver.sees("Add Canyon Materials"));
    driver.press("Draw: Region");
    driver.press("Object");
    click_all(&mut driver, &[[0.5, 0.5]]);
    driver.press("Draw: Object");
    driver.press("Road");
    for y in [0.2, 0.3] {
        click_all(&mut driver, &[[0.4, y], [0.6, y]]);
        driver.key(Modifiers::NONE, Key::Enter);
    }
    let output = |name| driver.graph().output(name).unwrap().1.to_string();
    assert_eq!(["height", "layers", "objects"].map(output), ["roads", "with_canyon", "objects"]);
    for standing in ["materials", "canyon_materials", "canyon_plants", "objects"] {
        assert_eq!(driver.source(standing, "ground").unwrap(), "roads");
    }
    assert_eq!(driver.source("roads", "ground").unwrap(), "out");
    assert!(!driver.graph().nodes.contains_key("roads2"));
    driver.assert_cards_are_apart();
}

#[test]
fn the_first_click_replaces_the_sample_points_of_a_preset() {
    let mut driver = on_hills();
    driver.select("out");
    driver.add("river_bed");
    driver.settle();
    click_all(&mut driver, &[[0.1, 0.1], [0.3, 0.1]]);
    let river = driver.graph().nodes.values().find(|node| node.built_in_preset().is_some());
    assert_eq!(PRESET.points.of(&**river.unwrap()).len(), 2);
}
