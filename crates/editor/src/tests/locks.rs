//! Locking land, working on top of it and in it, growing the world, and seeing what changed.

use eframe::egui::{Key, Modifiers, Pos2};
use orogen_graph::document::Graph;

use super::driver::Driver;
use crate::edits::prelude::*;
use crate::session::Notice;

/// Level ground at 100 m, seen from above, with the box from 2 km to 4 km locked.
fn locked() -> Driver {
    let mut driver = Driver::new(r#""out": Constant(value: 100)"#);
    driver.key(Modifiers::NONE, Key::M);
    driver.settle();
    driver.press("Lock a Place…");
    driver.drag(spot(&driver, [2000.0; 2]), spot(&driver, [4000.0; 2]));
    driver
}

fn spot(driver: &Driver, [x, y]: [f32; 2]) -> Pos2 {
    driver.editor().viewport.on_screen(x, y)
}

fn set_level(driver: &mut Driver, metres: f64) {
    driver.harness.state_mut().session.edit(|graph| graph.set("out", "value", metres)).unwrap();
    driver.settle();
}

/// In the lock, and far from it.
fn grounds(driver: &mut Driver) -> [f32; 2] {
    driver.settle();
    let scene = driver.editor().viewport.scene().unwrap();
    [3000.0, 6000.0].map(|own| scene.ground(glam::Vec2::splat(own)))
}

#[test]
fn a_dragged_box_keeps_its_land_and_unlocking_shows_the_change_first() {
    let mut driver = locked();
    let found = driver.graph().locks["lock 1"].zone.as_box().unwrap();
    assert!(found.iter().all(|own| (own - 2000.0).abs() < 2.0), "{found:?}");
    set_level(&mut driver, 400.0);
    assert_eq!(grounds(&mut driver), [100.0, 400.0]);

    driver.press("Unlock… lock 1");
    driver.until("the changes", |driver| driver.sees("The most is +300.00 m"));
    driver.press("Keep the Lock");
    assert!(!driver.sees("The most is") && grounds(&mut driver) == [100.0, 400.0]);
    driver.press("Unlock… lock 1");
    driver.press("Unlock");
    assert_eq!(grounds(&mut driver), [400.0; 2]);
    let history = &driver.editor().session.history;
    assert_eq!([1, 3].map(|step| history.title(step)), ["Lock lock 1", "Unlock lock 1"]);
}

#[test]
fn a_place_where_the_land_cannot_meet_a_lock_is_marked() {
    let text = super::driver::text(r#""out": Constant(value: 100), "flood": Constant(value: 90)"#);
    let mut graph = Graph::parse(&text).unwrap();
    graph.set_output("water_level", "flood").unwrap();
    graph.lock("town", [2000.0; 4]).unwrap();
    let mut driver = Driver::on_text(&graph.to_ron());
    driver.settle();
    assert!(!driver.sees("Seam"));
    driver.harness.state_mut().session.edit(|graph| graph.set("flood", "value", 130.0));
    driver.settle();
    assert!(driver.sees("Seam: the land cannot meet the lock \"town\""));
}

#[test]
fn an_outline_is_clicked_out_and_can_lock_all_but_itself() {
    let mut driver = Driver::new(r#""out": Constant(value: 100)"#);
    driver.key(Modifiers::NONE, Key::M);
    driver.settle();
    driver.press("Lock All But…");
    for corner in [[1000.0, 1000.0], [7000.0, 1000.0], [7000.0, 7000.0]] {
        driver.click(spot(&driver, corner));
    }
    driver.key(Modifiers::NONE, Key::Backspace);
    driver.click(spot(&driver, [1000.0, 7000.0]));
    driver.key(Modifiers::NONE, Key::Enter);
    set_level(&mut driver, 110.0);
    assert_eq!(grounds(&mut driver), [110.0, 100.0]);
    driver.harness.state_mut().session.edit(|graph| graph.rename_output("height", "land"));
    assert!(driver.editor().session.plan.output_names().eq(["land"]));
    assert_eq!(grounds(&mut driver), [110.0, 100.0]);
}

#[test]
fn a_stroke_that_a_lock_swallows_says_so_and_can_go_on_top() {
    let mut driver = locked();
    let stroke = |driver: &mut Driver| {
        driver.drag(spot(driver, [2900.0, 3000.0]), spot(driver, [3100.0, 3000.0]));
        matches!(&driver.editor().session.notice, Some(Notice::Refused(own)) if own.contains("lock 1"))
    };
    driver.press("Pull");
    assert!(stroke(&mut driver) && grounds(&mut driver)[0] == 100.0);
    driver.press("Over locks");
    assert!(!stroke(&mut driver) && grounds(&mut driver)[0] > 110.0);
}

#[test]
fn trees_are_cleared_from_locked_land_with_a_brush() {
    let nodes =
        r#""out": Constant(value: 100), "trees": Scatter(ground: "out", spacing: 60, clumping: 0)"#;
    let mut graph = Graph::parse(&super::driver::text(nodes)).unwrap();
    graph.set_output("trees", "trees").unwrap();
    graph.lock("town", [2000.0; 4]).unwrap();
    graph.set_seed(5);
    let mut driver = Driver::on_text(&graph.to_ron());
    driver.key(Modifiers::NONE, Key::M);
    let near_the_middle = |driver: &mut Driver| {
        driver.settle();
        let props = driver.editor().viewport.scene().unwrap().props;
        props
            .instances
            .iter()
            .filter(|own| own.position.distance([3000.0; 2].into()) < 150.0)
            .count()
    };
    assert!(near_the_middle(&mut driver) > 3);
    driver.select("trees");
    driver.add("Clear");
    driver.press("over the locks");
    driver.press("Paint");
    driver.drag(spot(&driver, [2900.0, 3000.0]), spot(&driver, [3100.0, 3000.0]));
    assert_eq!(near_the_middle(&mut driver), 0, "{}", driver.graph().to_ron());
    assert_eq!(driver.editor().session.notice, None);
}

#[test]
fn an_edit_in_an_open_lock_is_saved_and_undone_with_the_document() {
    let mut driver = locked();
    driver.press("Open lock 1");
    driver.select("out");
    driver.type_number("value", "120");
    assert_eq!(grounds(&mut driver), [120.0; 2]);
    driver.key(Modifiers::NONE, Key::N);
    assert!(
        matches!(driver.editor().session.notice, Some(Notice::Refused(_))),
        "a note would be lost"
    );
    driver.key(Modifiers::COMMAND, Key::S);
    driver.key(Modifiers::NONE, Key::U);
    assert_eq!(grounds(&mut driver), [120.0, 100.0]);
    assert!(Graph::load(driver.path("land.ron")).unwrap().has_same_terrain(driver.graph()));

    driver.press("Open lock 1");
    driver.key(Modifiers::COMMAND, Key::Z);
    assert_eq!(grounds(&mut driver), [100.0; 2]);
    driver.key(Modifiers::COMMAND, Key::Z);
    assert!(driver.editor().session.open_lock().is_none() && driver.graph().locks.is_empty());
}

#[test]
fn an_edge_is_dragged_out_and_strokes_still_land_under_the_pointer() {
    let mut driver = Driver::new(r#""out": Constant(value: 100)"#);
    driver.settle();
    driver.press("Grow or Crop…");
    driver.drag(driver.rect_of("Handle: west edge").center(), spot(&driver, [-2000.0, 4000.0]));
    assert_eq!(
        (driver.graph().world_corner(), driver.graph().world_size()),
        ([-2000.0, 0.0], [10000.0, 8000.0])
    );
    assert!(driver.graph().lock_names().eq(["old land"]));
    driver.settle();
    driver.press("Pull");
    // The middle of the map, which is 1 km west of where it was.
    let middle = driver.rect_of("Viewport").center();
    driver.click(middle);
    let position = driver.node("sculpt").strokes()[0].points()[0].position;
    assert!(position.distance([3000.0, 4000.0].into()) < 60.0, "{position}");
}

#[test]
fn the_changes_follow_edits_since_the_save_or_the_snapshot() {
    let mut driver = Driver::new(r#""out": Constant(value: 100)"#);
    driver.press("Tool: Changes");
    driver.until("no changes", |driver| driver.sees("The terrains are the same"));
    set_level(&mut driver, 130.0);
    driver.until("the first change", |driver| driver.sees("The most is +30.00 m"));
    driver.press("Tool: Snapshot");
    set_level(&mut driver, 125.0);
    driver.press("the snapshot");
    driver.until("the second change", |driver| driver.sees("The most is -5.00 m"));
}
