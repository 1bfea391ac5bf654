//! Typing into the inspector, and the words that it uses.

use eframe::egui::accesskit::Role;
use eframe::egui::{FontId, vec2};
use egui_kittest::kittest::{NodeT, Queryable};
use orogen_base::values::{Rgb, Value};
use orogen_graph::catalogue;
use orogen_nodes::InputType;

use super::driver::{Driver, HILLS, NodeByName};

#[test]
fn a_field_takes_sums_and_units_and_says_what_it_cannot_take() {
    let mut driver = Driver::new(HILLS);
    driver.select("hills");
    for (typed, metres, complaint) in [
        ("116*30.85", 3578.6, None),
        ("3.5 km", 3500.0, None),
        ("3,5", 3500.0, Some("a comma could mean")),
        ("-1", 0.001, Some("runs from 0.001")),
    ] {
        driver.type_number("feature size", typed);
        assert_eq!(driver.node("hills").number("scale"), metres);
        assert!(
            complaint.map_or(driver.editor().session.notice.is_none(), |complaint| driver
                .sees(complaint)),
            "{typed}"
        );
    }
}

#[test]
fn no_sea_is_not_a_sea_at_zero_and_rare_inputs_are_folded_away() {
    let mut driver = Driver::new(HILLS);
    let shown = |driver: &Driver| {
        driver
            .harness
            .get_by_role_and_label(Role::SpinButton, "sea level")
            .accesskit_node()
            .value()
            .unwrap()
    };
    assert_eq!(shown(&driver), "no sea");
    driver.type_number("sea level", "0");
    assert_eq!((driver.graph().world.sea_level, shown(&driver).as_str()), (Some(0.0), "0 m"));
    driver.type_number("sea level", "no sea");
    assert_eq!(driver.graph().world.sea_level, None);

    driver.select("hills");
    assert!(driver.sees("roughness") && !driver.sees("octave step"));
    driver.press("More");
    driver.type_number("octave step", "2.5");
    assert!(driver.node("hills").number("lacunarity") == 2.5 && driver.sees("More, 1 set"));
}

#[test]
fn every_sentinel_has_a_word_and_every_label_is_one() {
    for kind in catalogue::all_revisions() {
        let labels: Vec<_> = kind.inputs.iter().map(orogen_nodes::Input::label).collect();
        for (input, label) in kind.inputs.iter().zip(&labels) {
            let is_special = ["0 suits", "; 0 is a", "; 0 is eight"]
                .iter()
                .any(|words| input.help.contains(words));
            let is_far = input.ty == InputType::Number
                && input.default.as_number().is_some_and(|default| default.abs() >= 1e5);
            assert!(
                input.guidance.sentinel.is_some() || !(is_special || is_far),
                "{kind:?} {label}"
            );
            assert!(
                label.len() > 2 && labels.iter().filter(|other| *other == label).count() == 1,
                "{kind:?} {label}"
            );
            assert!(!(input.prominent && input.guidance.is_rare), "{kind:?} {label}");
        }
    }
}

#[test]
fn a_gradients_handles_are_dragged_and_its_colours_typed_in_hex() {
    let mut driver = Driver::new(
        r##""out": Fbm(octaves: 1), "paint": Gradient(input: "out", stops: [(0, "#000000"), (0.25, "#ff0000"), (1, "#ffffff")])"##,
    );
    driver.select("paint");
    let bar = driver.rect_of("Gradient bar");
    let handle = driver.rect_of("Stop 2").center();
    driver.drag(handle, handle + vec2(0.5 * (bar.width() - 12.0), 0.0));
    driver.press("Colour of the stop");
    driver.type_text("Hex", "7A9a50");
    let Value::Stops(stops) = driver.node("paint").named("stops") else { unreachable!() };
    assert!((stops[1].0 - 0.75).abs() < 0.005 && stops[1].1 == Rgb([122, 154, 80]), "{stops:?}");
    driver.type_text("Hex", "green");
    assert!(driver.sees("is no colour"));
}

#[test]
fn every_icon_is_in_the_fonts() {
    fn sources(folder: &std::path::Path) -> String {
        let paths = std::fs::read_dir(folder)
            .unwrap()
            .map(|entry| entry.unwrap().path())
            .filter(|path| !path.ends_with("tests"));
        paths
            .map(|path| {
                if path.is_dir() { sources(&path) } else { std::fs::read_to_string(path).unwrap() }
            })
            .collect()
    }
    let icons: std::collections::BTreeSet<_> =
        sources(&std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("src"))
            .chars()
            .filter(|c| !c.is_ascii())
            .collect();
    let context = Driver::new(HILLS).harness.ctx.clone();
    let drawn = |c: char| {
        context
            .fonts_mut(|fonts| {
                fonts.layout_no_wrap(c.into(), FontId::proportional(14.0), Default::default())
            })
            .rows[0]
            .glyphs[0]
            .uv_rect
    };
    let missing: String =
        icons.iter().filter(|icon| drawn(**icon) == drawn('\u{10fffd}')).collect();
    assert!(icons.len() > 25 && missing.is_empty(), "{missing}");
}
