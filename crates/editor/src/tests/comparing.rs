//! Ways to look at the terrain, none of which is an edit.

use eframe::egui::{Event, Key, Modifiers, vec2};

use super::driver::{Driver, HILLS, NodeByName};

#[test]
fn holding_a_key_shows_the_terrain_before_the_selected_node() {
    let mut driver = Driver::new(HILLS);
    driver.select("out");
    let after = driver.shown();
    let surface = driver.editor().preview.status().scene.unwrap().whole.surface;
    driver.hold(Key::C, true);
    assert!(
        driver.shown() == driver.cold(|request| request.node("hills")) && driver.shown() != after
    );
    driver.hold(Key::C, false);
    driver.settle();
    assert!(
        std::sync::Arc::ptr_eq(
            &surface,
            &driver.editor().preview.status().scene.unwrap().whole.surface
        ),
        "it was kept"
    );
    assert!(!driver.editor().session.can_undo());
}

#[test]
fn a_snapshot_keeps_the_old_terrain_on_its_side_of_the_divider() {
    let mut driver = Driver::new(r#""out": Constant(value: 100)"#);
    driver.key(Modifiers::NONE, Key::M);
    let before = driver.shown();
    driver.press("Tool: Snapshot");
    assert!(!driver.editor().session.can_undo());
    driver.harness.state_mut().session.edit(|graph| {
        graph.set_world(orogen_base::values::World { sea_level: Some(200.0), ..graph.world })
    });
    driver.until("the snapshot", |driver| {
        driver
            .editor()
            .viewport
            .snapshot_scene()
            .is_some_and(|scene| scene.whole.surface.heights.values == before)
    });
    driver.settle();
    let is_sea = |driver: &mut Driver, x| {
        let spot = driver.editor().viewport.on_screen(x, 5000.0);
        let [red, _, blue, _] = driver.harness.render().unwrap()[(spot.x as u32, spot.y as u32)].0;
        blue > red
    };
    assert_eq!([2000.0, 6000.0].map(|x| is_sea(&mut driver, x)), [false, true]);
    driver.drag(
        driver.rect_of("Divider").center(),
        driver.editor().viewport.on_screen(1000.0, 4000.0),
    );
    assert!(is_sea(&mut driver, 2000.0));
    driver.press("Tool: Snapshot");
    assert!(!driver.sees("Divider"));
}

#[test]
fn the_side_map_shares_the_view_and_moves_the_camera() {
    let mut driver = Driver::new(HILLS);
    driver.settle();
    driver.press("Tool: Side Map");
    let map = driver.rect_of("Map of the world");
    assert!(driver.rect_of("Viewport").right() <= map.left());
    driver.click(map.center() + 0.24 * map.size().min_elem() * vec2(1.0, -1.0));
    let camera = driver.editor().viewport.look.camera;
    assert!(
        camera.target.distance(glam::vec2(0.75, 0.25)) < 0.02
            && !camera.is_map
            && !driver.editor().session.can_undo()
    );
}

#[test]
fn a_profile_gives_the_distance_and_the_slope() {
    // It rises a metre in ten, eastward.
    let mut driver =
        Driver::new(r#""at": Position(), "out": Math(a: "at", b: 0.1, operation: Multiply)"#);
    driver.key(Modifiers::NONE, Key::M);
    driver.settle();
    driver.press("Tool: Profile");
    let [from, to] = [2000.0, 7000.0].map(|x| driver.editor().viewport.on_screen(x, 1000.0));
    driver.drag(from, to);
    let summary = "5000 m long, rise 500 m, slope 5.7°, steepest 5.7°";
    driver.send(Event::PointerMoved(driver.rect_of(summary).center()));
    driver.frames();
    assert!(driver.sees("slope 5.7° or 10%") && !driver.editor().session.can_undo());
    driver.key(Modifiers::NONE, Key::Escape);
    assert!(!driver.sees("slope 5.7°"));
}

#[test]
fn the_history_names_each_step_and_goes_back_to_any() {
    let mut driver = Driver::new(HILLS);
    driver.select("hills");
    driver.type_number("feature size", "900");
    driver.add("terrace");
    driver.key(Modifiers::NONE, Key::B);
    driver.press("Tool: History");
    driver.press("Set feature size of hills to 900 m");
    assert!(
        driver.graph().nodes.len() == 2
            && driver.node("hills").number("scale") == 900.0
            && driver.sees("Add terrace")
    );
    driver.press("Switch terrace off");
    assert!(driver.node("terrace").bypass);
}

#[test]
fn costs_count_repeated_reading_and_time_each_simulation_by_itself() {
    let mut driver = Driver::new(
        r#""a": Fbm(octaves: 6), "worn": Erode(revision: 2, input: "a", resolution: 257), "soft": Blur(input: "worn", resolution: 17), "out": Slope(input: "soft")"#,
    );
    driver.settle();
    driver.press("Tool: Costs");
    let costs = &driver.editor().costs.1;
    // A slope reads its input four times.
    assert_eq!((costs.nodes["a"].calls, costs.nodes["out"].calls), (4, 1));
    assert!(
        (costs.nodes["a"].fraction * costs.work as f64 - 24.0).abs() < 1e-9
            && (costs.nodes.values().map(|cost| cost.fraction).sum::<f64>() - 1.0).abs() < 1e-9
    );
    assert!(
        costs.nodes["a"].time.is_zero() && !costs.nodes["worn"].time.is_zero() && driver.sees("4×")
    );
    driver.press("worn");
    assert!(driver.editor().focus.selection == ["worn"] && driver.sees("of each sample"));
}

#[test]
fn the_memory_for_eroded_land_can_be_seen_and_set() {
    let mut driver = Driver::new(r#""a": Fbm(), "out": Erode(revision: 3, input: "a")"#);
    driver.settle();
    driver.press("Tool: Costs");
    let tiles = driver.editor().engine.evaluator.tiles.clone();
    let label = format!("Eroded land in memory: {} MB, of", tiles.bytes() / 1_000_000);
    assert!(tiles.bytes() > 0 && tiles.holds(600.0) && !tiles.holds(900.0));
    driver.type_number(&label, "900");
    assert!(tiles.holds(900.0) && driver.editor().preferences.tile_memory == 900);
}
