//! The start screen, and what is remembered from one start to the next.

use eframe::egui::{Key, Modifiers, vec2};
use orogen_engine::Engine;
use orogen_graph::document::Graph;
use orogen_runtime::evaluate::Request;

use super::driver::{Driver, HILLS, NodeByName};
use crate::templates::TEMPLATES;

#[test]
fn the_start_screen_offers_recent_files_and_templates_at_a_chosen_size() {
    let mut driver = Driver::launch(None, Driver::new(HILLS).folder, 1.0);
    driver.harness.state_mut().is_paused = true;
    driver.press("2 km");
    driver.press("Mountains");
    assert_eq!(
        (driver.graph().world_size(), driver.node("mountains").number("scale")),
        ([2000.0; 2], 1000.0)
    );
    assert!(driver.editor().session.path().is_none() && driver.sees("Viewport"));

    driver.key(Modifiers::COMMAND, Key::N);
    driver.key(Modifiers::NONE, Key::Escape);
    assert!(driver.sees("Viewport"));
    driver.press("Tool: New…");
    driver.press("land.ron");
    assert_eq!(driver.graph().node_names().collect::<Vec<_>>(), ["hills", "out"]);
}

#[test]
fn a_template_on_a_world_of_half_the_size_is_its_land_at_half_the_size() {
    let engine = Engine::new().unwrap();
    let heights = |mut graph: Graph| {
        for (name, node) in graph.nodes.clone() {
            // What is life-size does not shrink with the world.
            if node.kind.is_paged() {
                graph.node_mut(&name).unwrap().bypass = true;
            } else if node.kind.input_named("resolution").is_some() {
                graph.set(&name, "resolution", 129.0).unwrap();
            }
        }
        engine.evaluate(&graph, &Request::new(33, 33)).unwrap().values().to_vec()
    };
    for template in TEMPLATES.iter().filter(|template| template.can_be_resized) {
        let own = template.load(None).unwrap();
        // Heights keep pace with the world only up to 8 km.
        let side = own.world.longer_side().min(8000.0) as u32;
        let [large, small] =
            [side, side / 2].map(|side| heights(template.load(Some(side)).unwrap()));
        let relief = large.iter().copied().fold(f32::MIN, f32::max)
            - large.iter().copied().fold(f32::MAX, f32::min);
        let error =
            large.iter().zip(small).map(|(large, small)| (large - 2.0 * small).abs()).sum::<f32>()
                / large.len() as f32;
        assert!(error < 0.04 * relief, "{}: {error} m of {relief}", template.title);
    }
}

#[test]
fn panels_and_preferences_are_as_they_were_left() {
    let mut driver = Driver::new(HILLS);
    driver.settle();
    let first = driver.editor().canvas.rect();
    for (edge, outward, distance) in
        [(first.center_top(), vec2(0.0, -1.0), 90.0), (first.right_center(), vec2(1.0, 0.0), -70.0)]
    {
        driver.drag(edge + outward, edge + distance * outward);
    }
    driver.press("Tool: Side Map");
    let left = driver.editor().canvas.rect();
    assert!(
        left.height() > first.height() + 80.0 && left.width() < first.width() - 60.0,
        "{first:?} {left:?}"
    );

    let mut driver = Driver::start(driver.folder, 1.0);
    driver.settle();
    assert!(
        (driver.editor().canvas.rect().size() - left.size()).abs().max_elem() < 5.0
            && driver.sees("Map of the world")
    );
    for damaged in
        ["{", r#"{"zoom": 1e30, "canvas_share": -4, "inspector_width": -1e39, "shading": "?"}"#]
    {
        std::fs::write(driver.path("home/preferences.json"), damaged).unwrap();
        driver = Driver::start(driver.folder, 1.0);
        assert!(driver.sees("Viewport"));
    }
}

#[test]
fn a_file_that_breaks_is_no_longer_said_to_be_reloaded() {
    let mut driver = Driver::new(HILLS);
    std::fs::write(driver.path("land.ron"), super::driver::text(r#""out": Perlin()"#)).unwrap();
    driver.until("the reload", |driver| driver.sees("Reloaded"));
    std::fs::write(driver.path("land.ron"), "Terrain(").unwrap();
    driver.until("the error", |driver| driver.editor().session.file_error.is_some());
    assert!(!driver.sees("Reloaded"));
}
