use eframe::egui::{
    Event, Key, Modifiers, MouseWheelUnit, PointerButton, TouchDeviceId, TouchId, TouchPhase, vec2,
};
use egui_kittest::kittest::Queryable;
use orogen_base::values::{Brush, Value};

use super::driver::{Driver, HILLS, NodeByName};
use crate::edits::prelude::*;

fn at(driver: &Driver, x: f32, y: f32) -> eframe::egui::Pos2 {
    driver.editor().viewport.on_screen(x, y)
}

#[test]
fn the_preview_follows_the_selection_unless_a_node_is_pinned() {
    let mut driver = Driver::new(HILLS);
    driver.select("hills");
    let hills = driver.shown();
    assert!(hills == driver.cold(|request| request.node("hills")));
    driver.key(Modifiers::NONE, Key::P);
    driver.select("out");
    assert!(driver.shown() == hills);
}

#[test]
fn zooming_in_evaluates_the_visible_part_again() {
    let mut driver = Driver::new(HILLS);
    driver.key(Modifiers::NONE, Key::M);
    driver.settle();
    let spot = at(&driver, 2000.0, 6000.0);
    driver.send(Event::PointerMoved(spot));
    driver.send(Event::Zoom(20.0));
    driver.send(Event::MouseWheel {
        unit: MouseWheelUnit::Point,
        delta: vec2(0.0, 4.0),
        phase: TouchPhase::Move,
        modifiers: Modifiers::NONE,
    });
    driver.settle();
    assert!(
        at(&driver, 2000.0, 6000.0).distance(spot) < 3.0,
        "the ground under the pointer should stay put"
    );
    let detail = driver.editor().preview.status().scene.unwrap().finer.pop().unwrap().surface;
    let window = detail.window;
    let [corner, extent] = detail.area();
    assert!(
        window.map[0] > 4 * window.size[0] && corner.x < 2000.0 && (corner + extent).y > 6000.0
    );
    let region = orogen_runtime::evaluate::Request::new(window.map[0], window.map[1]).region(
        window.first[0] as u32,
        window.first[1] as u32,
        window.size[0],
        window.size[1],
    );
    assert!(detail.heights.values == driver.cold(|_| region.clone()));
}

#[test]
fn a_large_world_gets_finer_in_rings_which_fade_in() {
    let mut driver = Driver::on_text(
        r#"Terrain(version: 3, world: (size: 64000), nodes: {"out": Fbm(octaves: 2)},
        outputs: {"height": "out"})"#,
    );
    driver.settle();
    driver.until("stillness", |driver| !driver.editor().viewport.is_fading());
    driver.send(Event::PointerMoved(at(&driver, 30_000.0, 34_000.0)));
    driver.send(Event::Zoom(9.0));
    driver.until("a fade", |driver| driver.editor().viewport.is_fading());
    driver.settle();
    let scene = driver.editor().preview.status().scene.unwrap();
    let cells: Vec<_> = scene.finer.iter().map(|ring| ring.surface.cell().x).collect();
    let whole = scene.whole.surface.cell().x;
    assert!(scene.is_ringed && cells == [2.0, 4.0, 8.0].map(|times| whole / times), "{cells:?}");
    driver.until("the end of the fades", |driver| !driver.editor().viewport.is_fading());
}

#[test]
fn the_first_stroke_adds_its_node_and_is_one_step_that_saves_as_shown() {
    let mut driver = Driver::new(HILLS);
    let before = driver.shown();
    driver.press("Pull");
    assert!(!driver.editor().session.has_unsaved_changes(), "picking a brush is no edit");
    driver.key(Modifiers::NONE, Key::CloseBracket);
    driver.key(Modifiers::NONE, Key::Minus);
    let (from, to) = (at(&driver, 3000.0, 4000.0), at(&driver, 6000.0, 4000.0));

    driver.button(from, PointerButton::Primary, true);
    driver.send(Event::PointerMoved(from.lerp(to, 0.5)));
    assert!(driver.shown() != before, "the terrain should follow while the button is down");
    driver.button(to, PointerButton::Primary, false);
    let after = driver.shown();
    assert_eq!(
        (
            driver.source("sculpt", "input").as_deref(),
            driver.graph().outputs["height"].node.as_str()
        ),
        (Some("out"), "sculpt")
    );
    let [stroke] = driver.node("sculpt").strokes() else { panic!("expected one stroke") };
    assert_eq!(
        (stroke.tip().brush, stroke.tip().outer, stroke.tip().strength),
        (Brush::Pull, 576.0, 0.9)
    );
    assert!(stroke.points()[0].position.distance(glam::dvec2(3000.0, 4000.0)) < 30.0);
    assert!(after == driver.cold(|request| request));
    driver.key(Modifiers::COMMAND, Key::Z);
    assert!(!driver.editor().session.has_unsaved_changes());
    driver.key(Modifiers::COMMAND, Key::Y);
    driver.select("sculpt");
    driver.press("Delete stroke 1");
    assert!(driver.node("sculpt").strokes().is_empty());
}

#[test]
fn painting_on_the_map_raises_mountains_with_the_pens_pressure_and_erasing_removes_them() {
    let mut driver = Driver::new(HILLS);
    driver.key(Modifiers::NONE, Key::M);
    let before = driver.shown();
    let middle = before.len() / 2;
    driver.key(Modifiers::NONE, Key::Num1);
    let (from, to) = (at(&driver, 3000.0, 4000.0), at(&driver, 5000.0, 4000.0));
    let pen = |phase, force| Event::Touch {
        device_id: TouchDeviceId(0),
        id: TouchId(0),
        phase,
        pos: from,
        force,
    };
    driver.send(pen(TouchPhase::Start, Some(0.5)));
    driver.drag(from, to);
    driver.send(pen(TouchPhase::End, None));
    assert!(driver.node("mask").strokes()[0].points().iter().all(|point| point.pressure == 0.5));
    let painted = driver.shown();
    assert!(painted[middle] > before[middle] + 50.0 && painted[0] == before[0]);

    driver.key(Modifiers::NONE, Key::X);
    driver.drag(from, to);
    assert_eq!(driver.shown()[middle], before[middle]);
}

#[test]
fn handles_move_shapes_and_path_points() {
    let mut driver = Driver::new(r#""out": Cone(height: 300), "path": Path()"#);
    driver.key(Modifiers::NONE, Key::M);
    driver.select("out");
    driver.settle();
    driver.drag(
        driver.harness.get_by_label("Handle: position").rect().center(),
        at(&driver, 3000.0, 5000.0),
    );
    driver.drag(
        driver.harness.get_by_label("Handle: radius").rect().center(),
        at(&driver, 4500.0, 5000.0),
    );
    let moved = ["x", "y", "radius"].map(|input| driver.node("out").number(input));
    assert!(
        moved.iter().zip([-1000.0, 1000.0, 1500.0]).all(|(got, wanted)| (got - wanted).abs() < 5.0),
        "{moved:?}"
    );

    driver.select("path");
    for (x, y) in [(1000.0, 1000.0), (7000.0, 1000.0), (4000.0, 1000.0), (7000.0, 7000.0)] {
        driver.click(at(&driver, x, y));
    }
    driver.drag(at(&driver, 4000.0, 1000.0), at(&driver, 4000.0, 3000.0));
    driver.click_with(at(&driver, 7000.0, 1000.0), PointerButton::Secondary);
    assert_eq!(
        driver.node("path").named("points"),
        &Value::Points(vec![[1000.0, 1000.0], [4000.0, 3000.0], [7000.0, 7000.0]])
    );
}

#[test]
fn a_click_places_a_lake() {
    let mut driver = Driver::new(
        r#""ground": Cone(height: 200, radius: 9000), "lakes": Lakes(revision: 2, input: "ground", radius: 400, resolution: 129), "out": Math(a: "lakes.height", b: 0)"#,
    );
    driver.key(Modifiers::NONE, Key::M);
    driver.select("lakes");
    driver.settle();
    driver.click(at(&driver, 2000.0, 6000.0));
    assert_eq!(driver.node("lakes").named("points"), &Value::Points(vec![[2000.0, 6000.0]]));
    let depths = orogen_engine::Engine::new()
        .unwrap()
        .evaluate(driver.graph(), &orogen_runtime::evaluate::Request::new(5, 5).node("lakes"))
        .unwrap();
    assert!(
        depths.get(1, 3).unwrap() > 4.0
            && depths.values().iter().filter(|depth| **depth > 0.0).count() == 1
    );
}

#[test]
fn digits_that_share_a_frame_with_their_enter_pick_no_brush() {
    let mut driver = Driver::new(HILLS);
    driver.select("hills");
    driver.settle();
    let field =
        driver.harness.get_by_role_and_label(eframe::egui::accesskit::Role::SpinButton, "height");
    driver.click(field.rect().center());
    let key = |key| Event::Key {
        key,
        physical_key: None,
        pressed: true,
        repeat: false,
        modifiers: Modifiers::NONE,
    };
    driver.harness.input_mut().events.extend([
        key(Key::Num3),
        Event::Text("3".into()),
        key(Key::Enter),
    ]);
    driver.frames();
    assert_eq!((driver.node("hills").number("amplitude"), driver.graph().nodes.len()), (3.0, 2));
    assert!(!driver.sees("Drag to paint"));
}
