//! Making a level: plants, roads, and a walk through it.

use eframe::egui::{Event, Key, Modifiers};
use orogen_graph::document::{Graph, Node};
use orogen_graph::plan::Assets;

use super::driver::{Driver, HILLS, NodeByName, text};
use crate::edits::prelude::*;
use crate::edits::{Attachment, NewNode};

#[test]
fn a_road_becomes_the_ground_and_plants_stand_on_that_as_outputs() {
    let mut graph = Graph::parse(&text(r#""out": Fbm(), "spot": Circle()"#)).unwrap();
    for (kind, after) in [
        ("Path", "out"),
        ("Scatter", "spot"),
        ("JoinPoints", "scatter"),
        ("Gradient", "path"),
        ("Warp", "gradient"),
    ] {
        let new = NewNode {
            title: &kind.to_lowercase(),
            node: Node::newest(kind).unwrap(),
            corner: [0, 0],
            attachment: &Attachment::After(orogen_base::values::Wire::to(after)),
            viewed: None,
        };
        graph.add(new, &mut Assets::default()).unwrap();
    }
    let wires = |node: &str| {
        graph.nodes[node]
            .wires()
            .map(|(input, wire)| format!("{input}: {wire}"))
            .collect::<Vec<_>>()
    };
    assert_eq!(wires("scatter"), ["density: spot", "ground: path.ground"]);
    assert_eq!(wires("gradient"), ["input: path.ground"]);
    let outputs: Vec<_> =
        graph.outputs.iter().map(|(name, wire)| format!("{name}: {wire}")).collect();
    assert_eq!(outputs, ["height: path.ground", "scatter: joinpoints", "color: warp"]);
}

#[test]
fn a_second_scatter_takes_a_seed_of_its_own() {
    let mut graph = Graph::parse(&text(r#""out": Fbm()"#)).unwrap();
    let seeds = [(); 3].map(|()| {
        let new = NewNode {
            title: "Scatter",
            node: Node::newest("Scatter").unwrap(),
            corner: [0, 0],
            attachment: &Attachment::Free,
            viewed: None,
        };
        let name = graph.add(new, &mut Assets::default()).unwrap();
        graph.nodes[&name].number("seed")
    });
    assert_eq!(seeds, [0.0, 1.0, 2.0]);
}

#[test]
fn a_path_shows_its_grade_and_a_point_can_keep_its_height() {
    let mut driver = Driver::new(&format!(
        r#"{HILLS}, "road": Path(revision: 2, ground: "out", points: [(1000, 1000), (4000, 5000)], max_grade: 2)"#
    ));
    driver.select("road");
    driver.settle();
    assert!(driver.sees("5000 m long, steepest 2.0%"));
    let level = driver.editor().preview.status().scene.unwrap().props.paths[0].1.vertices[0].level;
    driver.press("height of point 1");
    assert!(
        (driver.node("road").named("points").waypoints()[0].height.unwrap() - f64::from(level))
            .abs()
            < 0.06
    );
}

#[test]
fn the_keys_walk_the_eye_over_the_ground_and_a_view_is_saved_with_the_graph() {
    let mut driver = Driver::new(r#""out": Fbm(octaves: 2)"#);
    driver.settle();
    let orbit = driver.editor().viewport.look.camera;
    driver.press("Walk");
    let key = |pressed| Event::Key {
        key: Key::W,
        physical_key: None,
        pressed,
        repeat: false,
        modifiers: Modifiers::NONE,
    };
    driver.send(key(true));
    driver.harness.run_steps(20);
    driver.send(key(false));
    driver.settle();
    let camera = driver.editor().viewport.look.camera;
    let scene = driver.editor().preview.status().scene.unwrap();
    let moved = (camera.target - orbit.target) * 8000.0;
    let eye = camera.projection(&scene, 1.0).eye;
    assert!(
        moved.length() > 0.5 && (moved.x.atan2(-moved.y).to_degrees() - orbit.bearing).abs() < 1.0
    );
    assert!(
        (eye.y - scene.ground(camera.target * 8000.0) - 1.7).abs() < 1e-3
            && scene.finer.last().unwrap().surface.cell().x < 0.4
    );

    driver.press("Views");
    driver.press("Save This View");
    assert!(driver.graph().to_ron().contains("\"view\": (camera: Walk, x: 4000."));
    driver.key(Modifiers::NONE, Key::Escape);
    driver.key(Modifiers::NONE, Key::G);
    assert_eq!(driver.editor().viewport.look.camera, orbit);
    driver.press("Views");
    driver.press("Go to view");
    let back = driver.editor().viewport.look.camera;
    assert!(back.eye == camera.eye && (back.target - camera.target).length() * 8000.0 < 0.1);
}
