//! The sheet of variations, and the pictures that the editor saves.

use eframe::egui::{Key, Modifiers};
use egui_kittest::kittest::Queryable;
use orogen_graph::document::{Graph, Listing};

use super::driver::{Driver, HILLS, NodeByName};

fn open() -> Driver {
    let mut driver = Driver::new(HILLS);
    driver.settle();
    driver.key(Modifiers::NONE, Key::V);
    driver
}

#[test]
fn a_variation_shows_in_the_viewport_and_changes_the_graph_only_when_it_is_used() {
    let mut driver = open();
    let own = driver.shown();
    driver.press("3: seed 2");
    let chosen = driver.shown();
    assert!(chosen != own && !driver.editor().session.has_unsaved_changes());
    driver.press("Use This");
    driver.key(Modifiers::NONE, Key::Escape);
    assert!(driver.graph().seed() == 2 && driver.shown() == chosen);
    driver.key(Modifiers::COMMAND, Key::Z);
    assert!(driver.shown() == own);
}

#[test]
fn more_like_this_keeps_the_seed_and_stays_near_and_back_returns() {
    let mut driver = open();
    driver.press("🎲 More");
    driver.press("2: seed 101");
    driver.press("More Like This");
    let likes = driver.harness.query_all_by_label_contains("seed 101, hills.");
    let centres = Vec::from_iter(likes.map(|own| own.rect().center()));
    assert_eq!(centres.len(), 12);
    let before = driver.node("hills").number("amplitude");
    driver.click(centres[1]);
    driver.press("Use This");
    let change = driver.node("hills").number("amplitude") / before - 1.0;
    assert!(driver.graph().seed() == 101 && change != 0.0 && change.abs() <= 0.2, "{change}");
    driver.key(Modifiers::COMMAND, Key::Z);
    driver.press("⏴ Back");
    assert!(driver.sees("3: seed 102"));
    driver.press("⏴ Back");
    assert!(driver.sees("3: seed 2"));
}

#[test]
fn favourites_are_saved_in_the_file_and_each_is_exported() {
    let mut driver = Driver::new(HILLS);
    driver.key(Modifiers::COMMAND, Key::E);
    driver.press("format");
    driver.press("Raw, 32-bit float");
    driver.press("257");
    driver.key(Modifiers::NONE, Key::Escape);
    driver.key(Modifiers::NONE, Key::V);
    for star in ["Keep 2", "Keep 3", "Keep 4", "Keep 3"] {
        driver.press(star);
    }
    driver.press("Export Favourites");
    driver.until("the builds", |driver| driver.sees("favourite 3: wrote 1 file"));
    driver.key(Modifiers::COMMAND, Key::S);
    let mut saved = Graph::load(driver.path("land.ron")).unwrap();
    assert_eq!(saved.listed(Listing::Variations).len(), 2);
    let engine = orogen_runtime::CpuEngine::new().unwrap();
    for (number, seed) in [(1, 1), (3, 3)] {
        let bytes = std::fs::read(driver.path(&format!("variations/favourite_{number}/land.r32")));
        let first = f32::from_le_bytes(*bytes.unwrap().first_chunk().unwrap());
        saved.set_seed(seed);
        let expected = engine.evaluate(&saved, &orogen_runtime::evaluate::Request::new(2, 2));
        assert!((first - expected.unwrap().values()[0]).abs() < 0.01);
    }
}

#[test]
fn the_view_is_saved_as_a_picture_of_its_own_shape() {
    let mut driver = Driver::new(HILLS);
    driver.settle();
    driver.press("File");
    driver.press("Save Picture…");
    driver.enter("view.jpg");
    driver.until("the picture", |driver| driver.sees("Wrote "));
    let picture = image::open(driver.path("view.jpg")).unwrap().into_rgb8();
    let shape = picture.width() as f32 / picture.height() as f32;
    assert!((shape / driver.rect_of("Viewport").aspect_ratio() - 1.0).abs() < 0.05, "{shape}");
    assert_ne!(picture[(0, 0)], picture[(picture.width() / 2, picture.height() / 2)]);
}
