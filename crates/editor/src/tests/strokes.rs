//! The lasso, changing a stroke after it is drawn, and painting under a Warp.

use eframe::egui::{Event, Key, Modifiers, PointerButton, Pos2};
use glam::dvec2;

use super::driver::{Driver, text};
use crate::edits::prelude::*;

fn at(driver: &Driver, [x, y]: [f32; 2]) -> Pos2 {
    driver.editor().viewport.on_screen(x, y)
}

/// At a place on the map, in metres from its corner.
fn height(driver: &mut Driver, [x, y]: [f32; 2]) -> f32 {
    driver.settle();
    driver.editor().preview.status().scene.unwrap().ground(glam::vec2(x, y))
}

/// A map of `nodes`, with the one called `paint` selected.
fn on_a_map(text: &str) -> Driver {
    let mut driver = Driver::on_text(text);
    driver.key(Modifiers::NONE, Key::M);
    driver.select("paint");
    driver.settle();
    driver
}

const RAISED: &str = r#""paint": BrushMask(), "out": Remap(input: "paint", to_max: 100)"#;

#[test]
fn a_lasso_fills_its_outline_and_clears_one_too() {
    let mut driver = on_a_map(&text(RAISED));
    let lasso = |driver: &mut Driver, [low, high]: [f32; 2]| {
        driver.button(at(driver, [low, low]), PointerButton::Primary, true);
        for corner in [[high, low], [high, high], [low, high]] {
            driver.send(Event::PointerMoved(at(driver, corner)));
        }
        driver.button(at(driver, [low, high]), PointerButton::Primary, false);
    };
    driver.press("Lasso");
    lasso(&mut driver, [1500.0, 6500.0]);
    driver.key(Modifiers::NONE, Key::X);
    lasso(&mut driver, [3500.0, 4500.0]);
    let heights = [800.0, 2500.0, 4000.0].map(|own| height(&mut driver, [own, 4000.0]));
    assert_eq!(heights, [0.0, 100.0, 0.0]);
    driver.key(Modifiers::NONE, Key::Num1);
    driver.click(at(&driver, [700.0, 700.0]));
    let tips = Vec::from_iter(driver.node("paint").strokes().iter().map(|own| own.tip().flags()));
    assert_eq!(tips[1..], [[("soft", true), ("fill", true)], [("soft", true), ("fill", false)]]);
}

#[test]
fn a_stroke_is_picked_moved_scaled_weighed_and_deleted() {
    let strokes = "strokes: [(outer: 400, points: [(2000, 2000), (4000, 2000)]),
        (outer: 300, points: [(1000, 7000)])]";
    let mut driver = on_a_map(&text(&RAISED.replace("Mask()", &format!("Mask({strokes})"))));
    let first = |driver: &Driver| driver.node("paint").strokes()[0].clone();
    let pull = |driver: &mut Driver, label: &str, to| {
        driver.drag(driver.rect_of(&format!("Handle: {label}")).center(), at(driver, to))
    };
    driver.click(at(&driver, [2500.0, 2200.0]));
    pull(&mut driver, "whole stroke", [5000.0, 5000.0]);
    assert!(first(&driver).points()[0].position.distance(dvec2(4000.0, 5000.0)) < 5.0);
    assert!(
        height(&mut driver, [3000.0, 2000.0]) == 0.0 && height(&mut driver, [5000.0; 2]) > 95.0
    );

    // It reaches 1,400 m from its middle.
    pull(&mut driver, "stroke's size", [5000.0, 7800.0]);
    assert!(first(&driver).points()[0].position.distance(dvec2(3000.0, 5000.0)) < 10.0);
    assert!((first(&driver).tip().outer - 800.0).abs() < 5.0);
    pull(&mut driver, "stroke's radius", [2000.0, 5000.0]);
    assert!((first(&driver).tip().outer - 1000.0).abs() < 15.0);
    driver.type_number("Strength", "0.5");
    assert!((height(&mut driver, [5000.0; 2]) - 50.0).abs() < 1.0);

    driver.key(Modifiers::NONE, Key::Delete);
    assert_eq!((driver.node("paint").strokes().len(), first(&driver).tip().outer), (1, 300.0));
    (0..5).for_each(|_| driver.key(Modifiers::COMMAND, Key::Z));
    assert!(!driver.editor().session.has_unsaved_changes());
}

#[test]
fn a_stroke_lands_under_the_pointer_whatever_moves_it_afterwards() {
    let movers = [
        "Warp(input: \"paint\", strength: 500, scale: 9000, octaves: 1, x: 1500)",
        "Transform(input: \"paint\", x: 700, angle: 60, scale: 3)",
        "Mirror(input: \"paint\")",
    ];
    for (mover, extended) in movers.into_iter().zip([0.0, 2000.0, 0.0]) {
        let nodes = format!(
            r#""paint": BrushMask(), "moved": {mover}, "out": Remap(input: "moved", to_max: 100)"#
        );
        let mut graph = orogen_graph::document::Graph::parse(&text(&nodes)).unwrap();
        graph.world = graph.world.with_margins([extended, 0.0, 0.0, 0.0]);
        let mut driver = on_a_map(&graph.to_ron());
        driver.press("Paint");
        driver.drag(at(&driver, [5500.0, 3000.0]), at(&driver, [6500.0, 5000.0]));
        let mut seen = |[x, y]: [f32; 2]| height(&mut driver, [x + extended as f32, y]);
        let along = [[5500.0, 3000.0], [6000.0, 4000.0], [6500.0, 5000.0]].map(&mut seen);
        assert!(along.iter().all(|own| *own > 99.0), "{mover}: {along:?}");
        assert_eq!(seen([6800.0, 3600.0]), 0.0, "{mover}");
        // The tint lies on what was painted.
        let request = driver.editor().viewport.request.clone().unwrap();
        let (progress, mask) = (Default::default(), [request.preview_target.mask.unwrap()]);
        let program = driver.editor().engine.evaluator.program(&request.plan, &mask, &progress);
        assert!(program.unwrap().read_at(&[[6000.0 + extended as f32, 4000.0]]).unwrap()[0] > 0.99);
    }
}
