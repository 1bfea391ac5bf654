use eframe::egui::{Key, Modifiers};

use super::driver::{Driver, HILLS, NodeByName, text};
use crate::workers::RunningExport;

fn edited() -> Driver {
    let mut driver = Driver::new(HILLS);
    driver.select("hills");
    driver.type_number("height", "77");
    driver
}

fn amplitude(driver: &Driver) -> f64 {
    driver.node("hills").number("amplitude")
}

fn save_elsewhere(driver: &Driver, amplitude: &str) {
    std::fs::write(
        driver.path("new.tmp"),
        text(&HILLS.replace("octaves: 3", &format!("amplitude: {amplitude}"))),
    )
    .unwrap();
    std::fs::rename(driver.path("new.tmp"), driver.path("land.ron")).unwrap();
}

fn on_disk(driver: &Driver) -> String {
    std::fs::read_to_string(driver.path("land.ron")).unwrap()
}

#[test]
fn a_reload_is_one_undo_step_and_keeps_camera_selection_and_layout() {
    let mut driver = Driver::new(HILLS);
    driver.select("hills");
    driver.key(Modifiers::NONE, Key::M);
    let is_map = driver.editor().viewport.look.camera.is_map;
    let layout = driver.graph().layout.clone();
    save_elsewhere(&driver, "5");
    driver.until("the reload", |driver| amplitude(driver) == 5.0);
    let good = driver.shown();
    assert!(
        driver.editor().viewport.look.camera.is_map == is_map
            && driver.graph().layout == layout
            && driver.editor().focus.selection == ["hills"]
    );

    save_elsewhere(&driver, "oops");
    driver.until("the error", |driver| {
        driver
            .editor()
            .session
            .file_error
            .as_ref()
            .is_some_and(|error| error.contains("land.ron:1:"))
    });
    assert!(driver.shown() == good);
    save_elsewhere(&driver, "6");
    driver.until("the mended file", |driver| {
        amplitude(driver) == 6.0 && driver.editor().session.file_error.is_none()
    });
    driver.key(Modifiers::COMMAND, Key::Z);
    assert_eq!(amplitude(&driver), 5.0);
}

#[test]
fn when_both_sides_change_one_value_neither_is_overwritten_unasked() {
    let mut driver = edited();
    save_elsewhere(&driver, "5");
    driver.until("the question", |driver| driver.sees("hills.amplitude"));
    assert!(driver.sees("77") && driver.sees("5") && !driver.sees("hills.octaves"));
    driver.press("Merge");
    assert!(amplitude(&driver) == 77.0 && on_disk(&driver).contains("amplitude: 5"));
    driver.key(Modifiers::COMMAND, Key::S);
    assert!(on_disk(&driver).contains("Fbm(amplitude: 77)"));

    // Our own save is not a change, even with a newer edit on top of it.
    let path = driver.path("land.ron");
    let session = &mut driver.harness.state_mut().session;
    session.edit(|graph| graph.set("hills", "amplitude", 76.0));
    session.save_to(&path, None);
    session.edit(|graph| graph.set("hills", "amplitude", 78.0));
    // No frame has run since, and nothing but the watcher makes the session plan again.
    let generation = session.generation;
    driver.until("the watcher", |driver| driver.editor().session.generation > generation);
    assert!(!driver.sees("The file has changed") && amplitude(&driver) == 78.0);

    save_elsewhere(&driver, "6");
    driver.until("the question", |driver| driver.sees("The file has changed"));
    driver.press("6");
    driver.press("Merge");
    assert_eq!(amplitude(&driver), 6.0);
    driver.key(Modifiers::COMMAND, Key::Z);
    assert_eq!(amplitude(&driver), 78.0);
}

#[test]
fn leaving_unsaved_work_asks_first() {
    let mut driver = edited();
    driver.key(Modifiers::COMMAND, Key::Q);
    driver.press("Cancel");
    assert!(!driver.editor().is_closing && amplitude(&driver) == 77.0);

    std::fs::write(driver.path("other.ron"), text(r#""out": Constant()"#)).unwrap();
    driver.drop_file(driver.path("other.ron"));
    driver.frames();
    driver.press("Save");
    assert!(
        on_disk(&driver).contains("amplitude: 77")
            && driver.editor().session.title() == "other.ron"
    );
    driver.key(Modifiers::COMMAND | Modifiers::SHIFT, Key::S);
    driver.enter("third");
    assert_eq!(
        driver.editor().recent.paths,
        ["third.ron", "other.ron", "land.ron"].map(|name| driver.path(name))
    );
    assert!(
        orogen_graph::document::Graph::load(driver.path("third.ron")).unwrap() == *driver.graph()
    );
}

#[test]
fn a_dropped_heightmap_becomes_an_import_that_follows_its_file() {
    let mut driver = Driver::new(HILLS);
    let write = |driver: &Driver, height: f32| {
        std::fs::write(driver.path("dem.r32"), [height; 4].map(f32::to_le_bytes).concat()).unwrap()
    };
    write(&driver, 12.0);
    driver.drop_file(driver.path("dem.r32"));
    assert_eq!((driver.shown()[0], driver.node("dem").text("path")), (12.0, "dem.r32"));
    write(&driver, 13.0);
    driver.until("the new heights", |driver| {
        driver.editor().preview.status().scene.unwrap().whole.surface.heights[0] == 13.0
    });
}

#[test]
fn a_lost_device_keeps_the_document_for_the_next_start() {
    let mut driver = edited();
    driver.settle();
    let gpu = driver.editor().engine.gpu.clone();
    gpu.device.destroy();
    _ = gpu.device.poll(wgpu::PollType::wait_indefinitely());
    assert!(
        gpu.is_lost()
            && driver
                .editor()
                .engine
                .evaluate(driver.graph(), &orogen_runtime::evaluate::Request::new(2, 2))
                .is_err()
    );
    driver.harness.step();
    let Driver { harness, folder } = driver;
    drop(harness);

    let mut driver = Driver::start(folder, 1.0);
    driver.press("Recover");
    assert!(
        amplitude(&driver) == 77.0
            && driver.editor().session.has_unsaved_changes()
            && !on_disk(&driver).contains("77")
    );
    driver.key(Modifiers::COMMAND, Key::S);
    let Driver { harness, folder } = driver;
    drop(harness);
    assert_eq!(std::fs::read_dir(folder.path().join("home/autosave")).unwrap().count(), 0);
}

#[test]
fn a_broken_file_opens_with_its_error_and_a_newer_one_is_never_overwritten() {
    let mut driver = Driver::new(r#""out": Nonsense()"#);
    assert!(driver.editor().session.file_error.as_ref().unwrap().contains("Nonsense"));
    std::fs::write(driver.path("land.ron"), "Terrain(version: 9)").unwrap();
    driver.key(Modifiers::COMMAND, Key::S);
    driver.press("Overwrite");
    assert!(on_disk(&driver) == "Terrain(version: 9)" && driver.sees("newer Orogen"));
}

#[test]
fn an_export_follows_its_target_and_can_be_cancelled() {
    let mut driver = Driver::new(HILLS);
    driver.key(Modifiers::COMMAND, Key::E);
    driver.press("target");
    driver.press("Unreal");
    driver.press("505");
    driver.press("Export Now");
    driver.until("the export", |driver| driver.sees("scale z"));
    assert_eq!(image::image_dimensions(driver.path("unreal/land_normal.png")).unwrap(), (505, 505));

    let earlier = std::fs::read(driver.path("unreal/land.png")).unwrap();
    driver.press("8129");
    driver.press("Export and Replace");
    driver.press("Cancel Export");
    driver.until("the export to stop", |driver| driver.editor().export.is_none());
    assert!(std::fs::read(driver.path("unreal/land.png")).unwrap() == earlier);
}

#[test]
fn recovered_work_is_merged_with_a_newer_file() {
    let Driver { harness, folder } = edited();
    drop(harness);
    let newer = text(&format!(r#""newer": Constant(), {HILLS}"#));
    std::fs::write(folder.path().join("land.ron"), newer).unwrap();
    let mut driver = Driver::start(folder, 1.0);
    driver.press("Recover");
    driver.key(Modifiers::COMMAND, Key::S);
    assert!(on_disk(&driver).contains("amplitude: 77") && on_disk(&driver).contains("newer"));
}

#[test]
fn recovered_work_whose_beginning_is_unknown_asks_about_every_difference() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("land.ron");
    std::fs::write(&file, text(HILLS)).unwrap();
    let graph = text(&HILLS.replace("octaves: 3", "octaves: 4"));
    let record = serde_json::json!({"file": file, "graph": graph, "file_digest": 1});
    std::fs::create_dir_all(folder.path().join("home/autosave")).unwrap();
    std::fs::write(folder.path().join("home/autosave/old.json"), record.to_string()).unwrap();
    let mut driver = Driver::start(folder, 1.0);
    driver.press("Recover");
    assert!(driver.sees("hills.octaves"));
}

#[test]
fn a_save_elsewhere_joins_the_unsaved_work_as_one_step_and_asks_nothing() {
    let mut driver = edited();
    let card = driver.editor().canvas.card_rect("out").center();
    driver.drag(card, card + eframe::egui::vec2(0.0, 30.0));
    let before = driver.graph().clone();
    let typed = text(&HILLS.replace("octaves: 3", "octaves: 5"))
        .replace("outputs:", r#"layout: {"out": (900, 900)}, outputs:"#);
    std::fs::write(driver.path("land.ron"), &typed).unwrap();
    driver.until("the merge", |driver| driver.node("hills").number("octaves") == 5.0);
    assert!(amplitude(&driver) == 77.0 && driver.graph().layout == before.layout);
    assert!(driver.editor().session.has_unsaved_changes() && on_disk(&driver) == typed);
    driver.key(Modifiers::COMMAND, Key::Z);
    assert!(*driver.graph() == before);
}

#[test]
fn the_conflicts_that_git_leaves_are_chosen_in_the_window() {
    let mut driver = Driver::on_text(&text(
        "\n<<<<<<< ours\n\"out\": Fbm(scale: 11, amplitude: 1),\n||||||| base\n\"out\": Fbm(),\n\
         =======\n\"out\": Fbm(scale: 22, amplitude: 2),\n>>>>>>> theirs\n",
    ));
    driver.press("22");
    driver.press("Merge");
    assert!(driver.editor().session.has_unsaved_changes());
    driver.key(Modifiers::COMMAND, Key::S);
    assert!(on_disk(&driver).contains("Fbm(scale: 22, amplitude: 1)"));
}

#[test]
fn quitting_asks_when_the_editor_holds_the_only_good_copy() {
    let mut driver = Driver::new(HILLS);
    std::fs::remove_file(driver.path("land.ron")).unwrap();
    driver.until("the error", |driver| driver.editor().session.file_error.is_some());
    driver.key(Modifiers::COMMAND, Key::Q);
    driver.press("Save");
    assert!(on_disk(&driver).contains("hills"));
}

#[test]
fn an_export_works_after_its_device_was_lost() {
    let mut driver = Driver::new(HILLS);
    driver.until("thumbnails", |driver| {
        driver.editor().canvas.has_thumbnail("out") && !driver.editor().thumbnails.is_busy()
    });
    let gpu = driver.editor().background.gpu.clone();
    gpu.device.destroy();
    _ = gpu.device.poll(wgpu::PollType::wait_indefinitely());
    assert!(gpu.is_lost());
    driver.key(Modifiers::COMMAND, Key::E);
    driver.press("Export Now");
    driver.until("the export", |driver| driver.sees("Wrote land.png"));
}

#[test]
fn a_panic_in_an_export_ends_it_with_an_error() {
    let mut driver = Driver::new(HILLS);
    let is_first = std::sync::atomic::AtomicBool::new(true);
    let wake =
        move || assert!(!is_first.swap(false, std::sync::atomic::Ordering::Relaxed), "on purpose");
    let export = orogen_export::Export::new(
        driver.path("a.png"),
        orogen_runtime::evaluate::Request::new(2049, 2049),
    );
    let running = RunningExport::start(
        driver.editor().background.clone(),
        driver.graph().clone(),
        vec![("a".into(), export)],
        std::sync::Arc::new(wake),
    );
    driver.harness.state_mut().export = Some(running);
    driver.until("the export to end", |driver| driver.editor().export.is_none());
    assert!(driver.sees("internal error: on purpose") && !driver.path("a.png").exists());
}

/// An editor whose unsaved stroke, with its Sculpt selected and its brush in hand, has just given
/// way to a file that lacks that node.
fn reloaded_over_a_sculpt() -> Driver {
    let nodes = format!(r#"{HILLS}, "sculpt": Sculpt(input: "out")"#);
    let mut driver = Driver::on_text(&text(&nodes).replace(r#": "out"}"#, r#": "sculpt"}"#));
    driver.key(Modifiers::COMMAND, Key::A);
    driver.key(Modifiers::NONE, Key::P);
    driver.settle();
    driver.key(Modifiers::NONE, Key::Num3);
    driver.settle();
    driver.click(driver.editor().viewport.on_screen(4000.0, 4000.0));
    assert_eq!(driver.editor().focus.selection, ["sculpt"]);
    save_elsewhere(&driver, "5");
    driver.until("the question", |driver| driver.sees("The file has changed"));
    driver.press("The File's");
    driver.press("Merge");
    assert!(amplitude(&driver) == 5.0 && driver.graph().node("sculpt").is_err());
    driver
}

#[test]
fn a_reload_that_takes_the_selected_node_away_can_be_undone_and_leaves_no_autosave_once_saved() {
    let mut driver = reloaded_over_a_sculpt();
    driver.key(Modifiers::COMMAND, Key::Z);
    assert_eq!(driver.source("sculpt", "input").as_deref(), Some("out"));
    driver.key(Modifiers::COMMAND, Key::S);
    let Driver { harness, folder } = driver;
    drop(harness);
    assert_eq!(std::fs::read_dir(folder.path().join("home/autosave")).unwrap().count(), 0);
}

#[test]
fn a_panic_costs_neither_what_a_reload_displaced_nor_the_edit_in_hand() {
    let Driver { mut harness, folder } = reloaded_over_a_sculpt();
    let crash = std::panic::AssertUnwindSafe(move || {
        harness.state_mut().session.edit(|graph| graph.set("hills", "amplitude", 6.0));
        panic!("on purpose");
    });
    std::panic::catch_unwind(crash).unwrap_err();
    let kept = crate::autosave::Recovery::find_all(&folder.path().join("home/autosave")).0;
    let holds =
        |part: &str| kept.iter().any(|recovery| recovery.unsaved.graph.to_ron().contains(part));
    assert!(kept.len() == 2 && holds("brush: Pull") && holds("amplitude: 6"));
}
