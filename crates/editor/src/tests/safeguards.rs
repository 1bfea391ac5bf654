//! Gestures that could lose work, or leave the user with another terrain than was meant.

use std::sync::{Arc, mpsc};

use eframe::egui::{Key, Modifiers};
use orogen_base::values::Wire;
use orogen_graph::document::{Graph, Node};
use orogen_graph::plan::{Assets, Plan};

use super::driver::{Driver, HILLS, text};
use crate::actions::{Action, AfterClosing};
use crate::edits::Attachment;
use crate::edits::prelude::*;
use crate::session::{Session, Wake};

fn perform(driver: &mut Driver, action: Action) {
    let context = driver.harness.ctx.clone();
    driver.harness.state_mut().perform(&context, action);
    driver.frames();
}

#[test]
fn neither_make_preset_nor_save_as_replaces_a_preset_in_use() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("mine.ron"), text(HILLS)).unwrap();
    std::fs::write(folder.path().join("land.ron"), text(r#""out": Preset(path: "mine.ron")"#))
        .unwrap();
    let mut driver = Driver::start(folder, 1.0);
    for action in [Action::MakePreset, Action::SaveAs] {
        driver.harness.state_mut().session.notice = None;
        driver.select("out");
        perform(&mut driver, action);
        if driver.sees("Elsewhere…") {
            driver.press("Elsewhere…");
        }
        driver.enter("mine");
        driver.press("Replace");
        assert!(driver.sees("a file that the graph uses"));
        assert_eq!(std::fs::read_to_string(driver.path("mine.ron")).unwrap(), text(HILLS));
    }
}

#[test]
fn unpacking_keeps_the_comments_of_the_preset_node() {
    let nodes = "// The north shore.\n\"out\": Preset(path: \"dunes\", // Approved.\n)";
    let mut graph = Graph::parse(&text(nodes)).unwrap();
    graph.unpack("out", &mut Assets::default()).unwrap();
    assert!(
        ["// The north shore.", "// Approved."].iter().all(|line| graph.to_ron().contains(line))
    );
}

#[test]
fn a_graph_with_no_file_asks_where_to_export() {
    let mut driver = Driver::new(HILLS);
    perform(&mut driver, Action::Close(AfterClosing::BuiltIn("perlin")));
    driver.key(Modifiers::COMMAND, Key::E);
    driver.press("257");
    driver.press("Export To…");
    let file = driver.path("chosen.png");
    driver.enter(file.to_str().unwrap());
    driver.until("the export", |driver| driver.sees("wrote 1 file"));
    assert!(file.exists());
}

#[test]
fn the_sides_of_a_square_world_can_be_unlinked() {
    let mut driver = Driver::new(HILLS);
    driver.type_number("width", "4000");
    assert_eq!(driver.graph().world.size, [4000.0; 2]);
    driver.press("square");
    driver.type_number("width", "3000");
    assert_eq!(driver.graph().world.size, [3000.0, 4000.0]);
    driver.press("square");
    assert_eq!(driver.graph().world.size, [3000.0; 2]);
}

#[test]
fn an_autosave_that_cannot_be_read_is_mentioned_and_kept() {
    let folder = Driver::new(HILLS).folder;
    let record = r#"{"file": null, "graph": "Terrain(version: 99)", "file_digest": null}"#;
    std::fs::write(folder.path().join("home/autosave/unsaved-a.json"), record).unwrap();
    let mut driver = Driver::start(folder, 1.0);
    assert!(driver.sees("unsaved-a.json") && driver.sees("format version 99"));
    driver.press("Keep as Text");
    let kept = std::fs::read_to_string(driver.path("home/autosave/unsaved-a.ron")).unwrap();
    assert!(kept == "Terrain(version: 99)" && !driver.sees("cannot be recovered"));
}

#[test]
fn a_wire_in_hand_is_offered_only_nodes_that_it_fits() {
    let graph = Graph::parse(&text(r#""out": Blend()"#)).unwrap();
    let plan = Plan::new(&graph, &mut Assets::default());
    let mask = Attachment::Feeding("out".into(), "mask".into());
    let fits = |kind| mask.fits(&Node::newest(kind).unwrap(), &graph, &plan);
    assert_eq!(["BrushMask", "Fbm", "Layers", "Scatter"].map(fits), [true, true, false, false]);
}

#[test]
fn the_output_follows_a_wire_drawn_from_the_end_of_the_terrain() {
    let end_after = |more: &str, input| {
        let mut graph =
            Graph::parse(&text(&format!(r#""out": Perlin(), "mix": Blend(), {more}"#))).unwrap();
        let plan = Plan::new(&graph, &mut Assets::default());
        graph.wire_by_hand(&Wire::to("out"), ("mix", input), &plan).unwrap();
        graph.outputs["height"].node.clone()
    };
    assert_eq!(end_after("", "b"), "mix");
    assert_eq!(end_after("", "mask"), "out");
    assert_eq!(end_after(r#""trees": Scatter(ground: "out")"#, "b"), "out");
}

#[test]
fn a_noise_shows_the_range_that_it_really_has() {
    let mut driver = Driver::new(r#""out": Swiss(amplitude: 600)"#);
    driver.select("out");
    driver.settle();
    let [low, high] = orogen_base::grid::range(&driver.cold(|request| request));
    assert!(driver.sees(&format!("runs from {low:.0} to {high:.0} m")));
}

#[test]
fn an_edit_waits_for_its_import_while_the_window_goes_on() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("land.xyz");
    // Text takes long to read for its size.
    let points: String =
        (0..1 << 20).map(|at| format!("{} {} 1\n", at % 1024, at / 1024)).collect();
    std::fs::write(&path, points).unwrap();
    let graph =
        Graph::parse(&text(&format!(r#""out": Import(revision: 3, path: {path:?})"#))).unwrap();
    let (woken, wakes) = mpsc::channel();
    let mut session = Session::new(graph, &(Arc::new(move || _ = woken.send(())) as Wake));
    let mut selected = session.edit_import(|graph, assets| {
        let metadata = graph.metadata_of("out", assets)?;
        graph.fit_world(&metadata).map(|()| Some("out".into()))
    });
    while session.is_reading() {
        assert!(session.plan.problems()[0].message.contains("being read"));
        wakes.recv().unwrap();
        selected = session.follow_reading();
    }
    assert_eq!((selected.as_deref(), session.graph().world.size), (Some("out"), [1023.0; 2]));
    assert!(session.plan.problems().is_empty());
}
