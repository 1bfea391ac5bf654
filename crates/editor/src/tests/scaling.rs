//! Scaling a design from the World panel and from the export dialog.

use eframe::egui::{Key, Modifiers};

use super::driver::{Driver, HILLS, NodeByName};

#[test]
fn the_world_panel_scales_the_design_as_one_step() {
    let mut driver = Driver::new(HILLS);
    let (before, side) = (driver.shown(), driver.graph().world_size()[0]);
    driver.press("Scale Design…");
    driver.type_number("new size", &(side / 2.0).to_string());
    driver.press("Scale");
    let after = driver.shown();
    assert!(before.iter().zip(&after).all(|(old, new)| (old - 2.0 * new).abs() < 0.1));
    assert_eq!(driver.graph().world_size(), [side / 2.0; 2]);
    driver.key(Modifiers::COMMAND, Key::Z);
    assert!(!driver.editor().session.has_unsaved_changes());
}

#[test]
fn the_export_dialog_fits_the_world_to_whole_metres() {
    let mut driver = Driver::new(HILLS);
    let share = |own: &Driver| own.node("hills").number("scale") / own.graph().world_size()[0];
    let before = share(&driver);
    driver.key(Modifiers::COMMAND, Key::E);
    driver.press("513");
    driver.press("4 m");
    assert_eq!(driver.graph().world_size(), [2048.0; 2]);
    assert!((share(&driver) / before - 1.0).abs() < 1e-6);
}
