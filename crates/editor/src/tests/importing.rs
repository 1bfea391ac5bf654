//! Elevation data in the editor: dropping it, joining it, cropping it and stamping it.

use std::path::Path;

use eframe::egui::{Key, Modifiers, vec2};

use super::driver::{Driver, HILLS};

/// One of the files that `scripts/import-fixtures.sh` describes.
fn drop_in(driver: &mut Driver, name: &str) {
    let path = driver.path(name);
    std::fs::copy(
        Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/fixtures/surveys").join(name),
        &path,
    )
    .unwrap();
    driver.drop_file(path);
    driver.settle();
}

#[test]
fn dropped_tiles_make_a_world_of_their_size_that_a_box_crops() {
    let mut driver = Driver::launch(None, tempfile::tempdir().unwrap(), 1.0);
    drop_in(&mut driver, "east.tif");
    assert_eq!(driver.graph().world_size(), [450.0, 690.0]);
    drop_in(&mut driver, "west.tif");
    assert_eq!((driver.graph().world_size(), driver.graph().nodes.len()), ([930.0, 690.0], 1));
    assert!(
        ["32 × 24", "30.00 × 30.00 m", "200.0 to 981.0 m", "EPSG:32611"]
            .iter()
            .all(|fact| driver.sees(fact))
    );

    driver.press("Crop…");
    driver.settle();
    let [from, to] =
        [(300.0, 150.0), (600.0, 600.0)].map(|(x, y)| driver.editor().viewport.on_screen(x, y));
    driver.drag(from, to);
    assert_eq!(driver.graph().world_size(), [300.0, 450.0]);
    assert_eq!(driver.shown()[0], 200.0 + 20.0 * 10.0 + 7.0 * 5.0);
    assert!(driver.graph().to_ron().contains("origin: (400315, 3799835)"));
    driver.press("Uncrop");
    assert_eq!(driver.graph().world_size(), [930.0, 690.0]);
}

#[test]
fn land_dropped_on_a_graph_is_stretched_until_the_world_is_fitted_or_it_is_a_stamp() {
    let mut driver = Driver::new(HILLS);
    drop_in(&mut driver, "utm.tif");
    assert!(driver.sees("stretched"));
    driver.press("Fit World");
    assert!(driver.graph().world_size() == [930.0, 690.0] && !driver.sees("stretched"));

    driver.key(Modifiers::COMMAND, Key::Z);
    driver.press("Use as Stamp");
    assert_eq!(
        (driver.node("utm").kind.name, driver.source("utm", "input")),
        ("Stamp", Some("out".into()))
    );
    let stamped = driver.shown();
    let plain = driver.cold(|request| request.node("out"));
    assert!(stamped[0] == plain[0] && stamped[stamped.len() / 2] > plain[plain.len() / 2] + 10.0);
}

#[test]
fn dropped_lidar_is_imitated_after_the_erosion_and_part_of_it_is_painted_out() {
    let mut driver = Driver::on_text(
        r#"Terrain(version: 3, world: (size: 1000), nodes: {"hills": Fbm(scale: 800, amplitude: 90),
        "eroded": Erode(revision: 3, input: "hills"), "out": Level(input: "eroded", mask: 0)},
        outputs: {"height": "out"})"#,
    );
    let row = |y: u16| {
        (0..321u16).map(move |x| {
            format!("{:.2} ", 30.0 * (f32::from(x) / 30.0).sin() + (f32::from(y) / 2.0).sin())
        })
    };
    let path = driver.path("place.asc");
    let samples = String::from_iter((0..321).flat_map(row));
    std::fs::write(
        &path,
        format!("ncols 321\nnrows 321\nxllcorner 0\nyllcorner 0\ncellsize 2\n{samples}"),
    )
    .unwrap();
    driver.drop_file(path);
    driver.settle();
    assert_eq!(driver.node("place").kind.name, "Imitate");
    let wires = [driver.source("place", "input"), driver.source("out", "input")];
    assert_eq!(wires, ["eroded", "place"].map(|own| Some(own.into())));

    let (before, picture) = (driver.shown(), driver.rect_of("The example"));
    driver.drag(picture.lerp_inside(vec2(0.1, 0.5)), picture.lerp_inside(vec2(0.9, 0.5)));
    let text = driver.graph().to_ron();
    assert!(
        text.contains("leave_out: [") && text.contains("outer: 20, points: [(64,320), "),
        "{text}"
    );
    assert!(driver.shown() != before);
}
