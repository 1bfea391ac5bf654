//! Keeping a large graph in order.

use eframe::egui::{Event, Key, Modifiers, PointerButton, vec2};
use orogen_graph::document::{Graph, Listing};

use super::driver::{Driver, HILLS};
use crate::edits::prelude::*;

const SIXTY_NODES: &str = include_str!("../../../../tests/fixtures/sixty_nodes.ron");

/// With the whole window for its canvas, and nothing evaluated.
fn paused_on(text: &str) -> Driver {
    let mut driver = Driver::on_text(text);
    driver.harness.state_mut().is_paused = true;
    driver.harness.state_mut().preview.cancel();
    driver.key(Modifiers::NONE, Key::T);
    driver
}

#[test]
fn a_group_is_named_coloured_moved_and_collapsed_and_changes_no_terrain() {
    let mut driver = Driver::new(&format!(r#"{HILLS}, "steep": SlopeMask(input: "out")"#));
    let plan = driver.editor().session.plan.clone();
    let before = driver.graph().clone();
    driver.drag(driver.free_spot(), driver.editor().canvas.card_rect("out").center());
    driver.key(Modifiers::COMMAND, Key::G);
    driver.enter("Land");
    driver.press("#b05f50");
    assert!(
        driver
            .graph()
            .to_ron()
            .contains(r##""Land": (color: "#b05f50", nodes: ["hills", "out"]),"##)
    );

    driver.key(Modifiers::NONE, Key::F);
    let title = driver.rect_of("group: Land").center();
    driver.drag(title, title + vec2(-60.0, 0.0));
    let moved = |name| driver.graph().position_of(name)[0] - before.position_of(name)[0];
    assert!(moved("hills") < -55 && moved("hills") == moved("out") && moved("steep") == 0);

    driver.double_click(driver.rect_of("group: Land").center());
    let canvas = &driver.editor().canvas;
    let folded = driver.rect_of("group: Land");
    let [(ends, _, line)] = &canvas.drawn_wires(&driver.editor().focus)[..] else {
        panic!("one wire leaves the group")
    };
    assert!(
        !canvas.is_shown("out")
            && *ends == ["out", "steep"]
            && line[0].distance(folded.right_center()) < 2.0
    );
    assert!(std::sync::Arc::ptr_eq(&plan, &driver.editor().session.plan));

    driver.key(Modifiers::NONE, Key::H);
    driver.key(Modifiers::COMMAND, Key::D);
    assert_eq!(driver.graph().members("Land2"), ["hills2", "out2"]);
    driver.assert_cards_are_apart();
    driver.key(Modifiers::COMMAND | Modifiers::SHIFT, Key::G);
    assert_eq!(driver.graph().listed(Listing::Groups).len(), 1);
}

#[test]
fn groups_and_reroutes_follow_their_nodes_through_renames_and_deletes() {
    let mut driver = Driver::new(HILLS);
    let session = &mut driver.harness.state_mut().session;
    session.edit(|graph| {
        graph.group(&["hills".into(), "out".into()]).and(graph.add_reroute(
            ("out", "input"),
            0,
            [170, 0],
        ))
    });
    session.edit(|graph| graph.rename("out", "bent"));
    assert_eq!(
        (session.graph().members("Group"), session.graph().reroutes_into("bent", "input")),
        (&["hills".into(), "bent".into()][..], vec!["reroute"])
    );
    session.edit(|graph| graph.remove_node("hills"));
    assert!(
        session.graph().members("Group") == ["bent"]
            && session.graph().listed(Listing::Reroutes).is_empty()
    );
    session.edit(|graph| graph.remove_node("bent"));
    assert!(session.graph().to_ron().contains("version: 1"));
}

#[test]
fn a_note_is_typed_moved_found_and_deleted() {
    let mut driver = Driver::new(HILLS);
    driver.send(Event::PointerMoved(driver.free_spot()));
    driver.key(Modifiers::NONE, Key::N);
    driver.send(Event::Text("Keep the coast".into()));
    let from = driver.rect_of("note: note").center();
    let [x, y] = driver.graph().item_position(Listing::Notes, "note");
    driver.drag(from, from + vec2(0.0, 50.0));
    assert!(
        driver
            .graph()
            .to_ron()
            .contains(&format!(r#""note": (x: {x}, y: {}, text: "Keep the coast")"#, y + 50)),
        "{}",
        driver.graph().to_ron()
    );

    driver.select("out");
    driver.key(Modifiers::COMMAND, Key::F);
    driver.enter("coast");
    assert!(
        driver.rect_of("note: note").center().distance(driver.editor().canvas.rect().center())
            < 25.0
    );
    driver.key(Modifiers::NONE, Key::Delete);
    assert!(!driver.editor().session.has_unsaved_changes());
}

#[test]
fn a_reroute_bends_a_wire_and_another_wire_can_branch_from_it() {
    let mut driver = paused_on(
        r#"Terrain(version: 1, nodes: {"a": Fbm(), "b": Clamp(input: "a"), "c": Clamp()}, layout: {"a": (0, 0), "b": (600, 0), "c": (600, 250)})"#,
    );
    let canvas = &driver.editor().canvas;
    driver.double_click(canvas.output_socket("a").lerp(canvas.input_socket("b", "input"), 0.5));
    let from = driver.rect_of("reroute: reroute").center();
    driver.drag(from, from + vec2(0.0, 120.0));
    let point = driver.rect_of("reroute: reroute").center();

    driver.harness.input_mut().modifiers = Modifiers::SHIFT;
    driver.drag(point, driver.editor().canvas.input_socket("c", "input"));
    driver.harness.input_mut().modifiers = Modifiers::NONE;
    let wires = driver.editor().canvas.drawn_wires(&driver.editor().focus);
    assert!(
        point.y > from.y + 110.0
            && wires.len() == 2
            && wires.iter().all(|(.., line)| line.iter().any(|at| at.distance(point) < 1.0))
    );
    assert!(driver.graph().to_ron().contains(r#"into: ["b.input", "c.input"]"#));
    driver.click(point);
    driver.key(Modifiers::NONE, Key::Delete);
    assert!(
        driver.graph().listed(Listing::Reroutes).is_empty()
            && driver.source("c", "input").as_deref() == Some("a")
    );
}

#[test]
fn a_selected_node_lights_its_wires_and_a_wireless_one_hides_its_long_ones() {
    let mut driver = paused_on(&super::driver::text(
        r#""a": Fbm(), "b": Clamp(input: "a"), "c": Clamp(input: "b"), "out": Blend(a: "c", b: "a")"#,
    ));
    let wires = |driver: &Driver| {
        let drawn = driver.editor().canvas.drawn_wires(&driver.editor().focus);
        drawn
            .into_iter()
            .map(|([from, to], is_lit, _)| format!("{from}{}{to}", if is_lit { "=" } else { "-" }))
            .collect::<Vec<_>>()
    };
    driver.select("a");
    assert_eq!(wires(&driver), ["a=b", "b-c", "c-out", "a=out"]);
    driver.key(Modifiers::NONE, Key::K);
    assert_eq!(wires(&driver), ["a=b", "b-c", "c-out"]);
    assert!(
        driver.graph().to_ron().contains("Fbm(wireless: true)")
            && driver.source("out", "b").as_deref() == Some("a")
    );
}

#[test]
fn arranged_graphs_fit_the_window_and_no_wire_runs_behind_a_node() {
    let built_in =
        ["alpine", "valley", "island"].map(|name| Graph::built_in(name).unwrap().to_ron());
    for text in built_in.iter().map(String::as_str).chain([SIXTY_NODES]) {
        let mut driver = paused_on(text);
        driver.key(Modifiers::NONE, Key::L);
        driver.assert_cards_are_apart();
        let canvas = &driver.editor().canvas;
        let cards: Vec<_> =
            driver.graph().node_names().map(|name| (name, canvas.card_rect(name))).collect();
        // From this width, a card shows its name.
        assert!(
            cards.iter().all(|(_, card)| canvas.rect().contains_rect(*card) && card.width() > 30.0)
        );
        for (ends, _, line) in canvas.drawn_wires(&driver.editor().focus) {
            let points = line
                .windows(2)
                .flat_map(|piece| (0..40).map(|step| piece[0].lerp(piece[1], step as f32 / 40.0)));
            let crossed = points
                .into_iter()
                .find_map(|point| cards.iter().find(|(_, card)| card.shrink(0.6).contains(point)));
            assert_eq!(crossed, None, "{ends:?}");
        }
    }
}

#[test]
fn find_and_the_minimap_bring_a_far_node_into_view() {
    let mut driver = paused_on(SIXTY_NODES);
    assert!(driver.graph().nodes.len() == 60 && !driver.sees("Minimap of the canvas"));
    driver.key(Modifiers::COMMAND, Key::F);
    driver.enter("snow cov");
    let is_in_view = |driver: &Driver, name| {
        driver.editor().canvas.rect().contains_rect(driver.editor().canvas.card_rect(name))
    };
    assert!(
        driver.editor().focus.selection == ["snow_cover"]
            && is_in_view(&driver, "snow_cover")
            && !is_in_view(&driver, "hills")
    );
    let plate = driver.rect_of("Minimap of the canvas");
    let x = driver.editor().canvas.card_rect("hills").left();
    driver.click_with(plate.left_center() + vec2(6.0, 0.0), PointerButton::Primary);
    assert!(
        x < -2000.0
            && driver
                .editor()
                .canvas
                .rect()
                .x_range()
                .contains(driver.editor().canvas.card_rect("hills").left())
    );
    assert!(!driver.editor().session.has_unsaved_changes());
}

#[test]
fn unread_outputs_fold_away_until_their_node_is_selected_or_a_wire_asks_for_one() {
    let mut driver = paused_on(&super::driver::text(
        r#""rivers": Rivers(revision: 2), "out": Blend(a: "rivers", b: "rivers.gravel")"#,
    ));
    assert_eq!(driver.editor().canvas.output_names("rivers"), ["height", "gravel"]);
    let canvas = &driver.editor().canvas;
    driver.drag(
        canvas.input_socket("out", "mask"),
        canvas.card_rect("rivers").center_bottom() - vec2(0.0, 20.0),
    );
    driver.press("floodplain");
    assert_eq!(driver.source("out", "mask").as_deref(), Some("rivers.floodplain"));
    driver.select("rivers");
    assert_eq!(
        driver.editor().canvas.output_names("rivers"),
        ["height", "gravel", "floodplain", "depth", "mask", "water_level"]
    );
}
