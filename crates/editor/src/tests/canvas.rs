use eframe::egui::accesskit::Role;
use eframe::egui::{Event, Key, Modifiers, OutputCommand, PointerButton, vec2};
use egui_kittest::kittest::Queryable;

use super::driver::{Driver, HILLS, NodeByName};
use crate::edits::prelude::*;

#[test]
fn add_wire_edit_undo_save_and_export() {
    let mut driver = Driver::new(HILLS);
    let first_text = driver.graph().to_ron();
    let first_heights = driver.shown();

    driver.click_with(driver.free_spot(), PointerButton::Secondary);
    driver.enter("rid");
    let canvas = &driver.editor().canvas;
    driver.drag(canvas.output_socket("ridge"), canvas.input_socket("out", "input"));
    assert_eq!(driver.source("out", "input").as_deref(), Some("ridge"));
    driver.type_number("octaves", "2");
    let wired_text = driver.graph().to_ron();

    let slider = driver.harness.get_by_role_and_label(Role::Slider, "height").rect();
    driver.drag(slider.left_center() + vec2(10.0, 0.0), slider.center());
    assert!((1300.0..1700.0).contains(&driver.node("ridge").number("amplitude")));
    let last_text = driver.graph().to_ron();
    driver.key(Modifiers::COMMAND, Key::Z);
    assert_eq!(driver.graph().to_ron(), wired_text, "a drag is one step");
    for _ in 0..4 {
        driver.key(Modifiers::COMMAND, Key::Z);
    }
    assert_eq!(driver.graph().to_ron(), first_text);
    assert!(driver.shown() == first_heights);
    for _ in 0..5 {
        driver.key(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z);
    }
    assert_eq!(driver.graph().to_ron(), last_text);

    driver.press("Tool: Export…");
    driver.press("Export Now");
    driver.until("the export", |driver| driver.sees("Wrote land.png"));
    driver.key(Modifiers::COMMAND, Key::S);
    let saved = orogen_graph::document::Graph::load(driver.path("land.ron")).unwrap();
    assert!(saved == *driver.graph() && saved.to_ron().contains("export: (file: \"land.png\")"));

    let shown = driver.shown();
    assert!(shown != first_heights && shown == driver.cold(|request| request));
    // As the command line would choose: the CPU, rather than a software adapter.
    let cpu = orogen_engine::Engine::on(orogen_engine::Device::Cpu).unwrap();
    let own: &orogen_engine::Engine = &driver.editor().engine;
    let engine = if own.is_software() { &cpu } else { own };
    engine
        .export(
            &saved,
            &orogen_export::Export::new(
                driver.path("again.png"),
                orogen_runtime::evaluate::Request::new(1025, 1025),
            ),
        )
        .unwrap();
    assert!(
        std::fs::read(driver.path("land.png")).unwrap()
            == std::fs::read(driver.path("again.png")).unwrap()
    );
}

#[test]
fn a_wire_can_be_dropped_on_space_on_a_node_or_pulled_off_and_never_makes_a_cycle() {
    let mut driver = Driver::new(HILLS);
    let canvas = &driver.editor().canvas;
    driver.drag(canvas.output_socket("out"), canvas.card_rect("hills").center());
    driver.press("roughness");
    assert!(
        driver.sees("cycle: hills -> out -> hills") && driver.source("hills", "gain").is_none()
    );

    let canvas = &driver.editor().canvas;
    driver.drag(canvas.output_socket("hills"), canvas.card_rect("out").center());
    driver.press("strength");
    assert_eq!(driver.source("out", "strength").as_deref(), Some("hills"));
    driver.drag(driver.editor().canvas.input_socket("out", "strength"), driver.free_spot());
    assert!(driver.source("out", "strength").is_none() && !driver.editor().canvas.is_searching());

    driver.drag(driver.editor().canvas.output_socket("out"), driver.free_spot());
    driver.enter("terrace");
    assert_eq!(driver.source("terrace", "input").as_deref(), Some("out"));
}

#[test]
fn nodes_go_into_wires_and_deleting_them_heals_the_wire() {
    let mut driver = Driver::new(&format!(r#"{HILLS}, "loose": Clamp()"#));
    let canvas = &driver.editor().canvas;
    driver.drag(
        canvas.card_rect("loose").center(),
        canvas.output_socket("hills").lerp(canvas.input_socket("out", "input"), 0.5),
    );
    assert_eq!(
        [driver.source("loose", "input"), driver.source("out", "input")],
        [Some("hills".into()), Some("loose".into())]
    );
    driver.key(Modifiers::NONE, Key::Delete);
    assert_eq!(driver.source("out", "input").as_deref(), Some("hills"));

    driver.select("out");
    driver.key(Modifiers::NONE, Key::Tab);
    driver.enter("level");
    assert_eq!(
        (
            driver.source("level", "input").as_deref(),
            driver.graph().outputs["height"].node.as_str()
        ),
        (Some("out"), "level")
    );
    driver.key(Modifiers::NONE, Key::B);
    driver.key(Modifiers::NONE, Key::F2);
    driver.enter("Ebene");
    assert!(driver.node("Ebene").bypass && driver.graph().outputs["height"].node == "Ebene");
}

#[test]
fn a_boxed_selection_copies_as_ron_and_pastes_back() {
    let mut driver = Driver::new(HILLS);
    driver.drag(driver.free_spot(), driver.editor().canvas.card_rect("out").center());
    assert_eq!(driver.editor().focus.selection, ["hills", "out"]);
    driver.send(Event::Copy);
    let commands = driver.harness.output().platform_output.commands.clone();
    let [OutputCommand::CopyText(copied)] = &commands[..] else { panic!("nothing was copied") };
    assert!(copied.contains(r#""out": Warp(input: "hills", octaves: 1)"#));
    driver.send(Event::Paste(copied.clone()));
    assert_eq!(driver.source("out2", "input").as_deref(), Some("hills2"));
    driver.send(Event::Paste(r#""disc": Circle(radius: 5)"#.into()));
    driver.key(Modifiers::COMMAND, Key::D);
    assert_eq!(driver.node("disc2").number("radius"), 5.0);

    driver.key(Modifiers::NONE, Key::L);
    let cards: Vec<_> =
        driver.graph().node_names().map(|name| driver.editor().canvas.card_rect(name)).collect();
    assert!(cards.iter().all(|card| driver.editor().canvas.rect().contains_rect(*card)
        && cards.iter().filter(|other| other.intersects(*card)).count() == 1));
}

#[test]
fn a_faulty_node_is_marked_while_the_last_good_preview_stays() {
    let mut driver = Driver::new(
        r#""out": Custom(code: "fn f(p: vec2f) -> f32 { return p.x; }"), "other": Fbm(octaves: 1)"#,
    );
    let good = driver.shown();
    driver.until("thumbnails", |driver| {
        driver.editor().canvas.has_thumbnail("out") && !driver.editor().thumbnails.is_busy()
    });
    for (code, reason) in [
        ("fn f(p: vec2f) -> f32 { return q; }", "code line 1"),
        ("fn f(p: vec2f) -> f32 { return sqrt(p.x - 9.0); }", "not a finite number"),
    ] {
        driver.harness.state_mut().session.edit(|graph| graph.set_ron("out", "code", code));
        assert!(
            driver.shown() == good
                && driver.editor().canvas.problem("out").unwrap().contains(reason)
        );
        driver.key(Modifiers::COMMAND, Key::Z);
        driver.settle();
        assert_eq!(driver.editor().canvas.problem("out"), None);
    }
}

#[test]
fn the_inspector_resets_rolls_dice_and_edits_curves() {
    let mut driver = Driver::new(r#""hills": Fbm(octaves: 2), "out": Curve(input: "hills")"#);
    driver.select("hills");
    driver.type_number("feature size", "-5");
    assert_eq!(driver.node("hills").number("scale"), 0.001);
    driver.press("Reset feature size");
    driver.press("Random seed");
    assert_eq!(driver.node("hills").values.keys().collect::<Vec<_>>(), ["octaves", "seed"]);

    driver.select("out");
    driver.press("Curve editor");
    let orogen_base::values::Value::Points(points) = driver.node("out").named("points") else {
        panic!("no points")
    };
    assert!(
        points.len() == 3 && points[1].iter().all(|fraction| (fraction - 0.5).abs() < 0.02),
        "{points:?}"
    );

    driver.click(driver.free_spot());
    driver.type_number("width", "3000 m");
    assert_eq!(driver.graph().world_size(), [3000.0; 2]);
}

#[test]
fn a_selection_becomes_a_preset_and_unpacks_again_with_the_same_heights() {
    let mut driver = Driver::new(HILLS);
    let before = driver.shown();
    driver.select("out");
    driver.press("Edit");
    driver.press("Make Preset…");
    driver.enter("bend");
    assert_eq!(
        (driver.node("bend").text("path"), driver.source("bend", "inputs.terrain").as_deref()),
        ("presets/bend.ron", Some("hills"))
    );
    assert!(driver.shown() == before);
    driver.press("Unpack Preset");
    assert_eq!(driver.graph().node_names().collect::<Vec<_>>(), ["hills", "out"]);
    assert!(driver.shown() == before);

    driver.press("Browse Presets…");
    driver.key(Modifiers::NONE, Key::Escape);
    assert!(!driver.sees("plains"));
    driver.press("Browse Presets…");
    driver.press("plains");
    assert_eq!(driver.node("plains").text("path"), "plains");
}

#[test]
fn an_idle_editor_asks_for_no_frames_even_at_double_dpi() {
    let mut driver = Driver::start(Driver::new(HILLS).folder, 2.0);
    driver.select("hills");
    driver.until("thumbnails", |driver| driver.editor().canvas.has_thumbnail("out"));
    let delay = |driver: &Driver| {
        driver.harness.output().viewport_output[&eframe::egui::ViewportId::ROOT].repaint_delay
    };
    driver.until("quiet", |driver| {
        delay(driver) == std::time::Duration::MAX && !driver.editor().preview.is_busy()
    });
    assert_eq!(delay(&driver), std::time::Duration::MAX);
    let picture = driver.harness.render().unwrap();
    let [_, green, blue, _] = picture[(20, 160)].0;
    assert!(
        picture.dimensions() == (2560, 1440) && blue > green + 15,
        "the viewport's corner should be sky"
    );
}

#[test]
fn a_new_curve_leaves_the_terrain_as_it_was() {
    let mut driver = Driver::new(HILLS);
    driver.select("out");
    let before = driver.shown();
    driver.key(Modifiers::NONE, Key::Tab);
    driver.enter("curve");
    assert_eq!(driver.source("curve", "input").as_deref(), Some("out"));
    assert!(driver.shown().iter().zip(before).all(|(after, before)| (after - before).abs() < 0.01));
}

#[test]
fn keys_and_drags_that_pile_up_in_one_slow_frame_mean_what_they_would_have() {
    use eframe::egui::{Event, PointerButton};

    let mut driver = Driver::new(HILLS);
    driver.select("out");
    let key = |key| Event::Key {
        key,
        physical_key: None,
        pressed: true,
        repeat: false,
        modifiers: Modifiers::NONE,
    };
    let typed = [("b", Key::B), ("l", Key::L), ("u", Key::U), ("r", Key::R)];
    let letters =
        typed.into_iter().flat_map(|(letter, own)| [key(own), Event::Text(letter.into())]);
    driver
        .harness
        .input_mut()
        .events
        .extend([key(Key::Tab)].into_iter().chain(letters).chain([key(Key::Enter)]));
    driver.until("the node", |driver| driver.graph().nodes.contains_key("blur"));
    assert!(!driver.node("out").bypass);

    let before = driver.graph().position_of("hills");
    let from = driver.editor().canvas.card_rect("hills").center();
    let to = from + eframe::egui::vec2(0.0, 60.0);
    let button = |pos, pressed| Event::PointerButton {
        pos,
        button: PointerButton::Primary,
        pressed,
        modifiers: Modifiers::NONE,
    };
    driver.harness.input_mut().events.extend([
        Event::PointerMoved(from),
        button(from, true),
        Event::PointerMoved(to),
        button(to, false),
    ]);
    driver.until("the move", |driver| driver.graph().position_of("hills")[1] > before[1] + 40);
}
