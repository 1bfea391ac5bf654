use orogen_base::values::{Biome, Crs, Setting, ShapeKind};

use super::*;

fn read(text: &str) -> Result<MapFile, ReadError> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("map");
    std::fs::write(&path, text).unwrap();
    MapFile::read(&path)
}

fn in_square(file: &MapFile, side: f64) -> Vec<Shape> {
    let georeference = if let Frame::Ground(own) = &file.frame { Some(own) } else { None };
    file.shapes_in(&World { size: [side; 2], ..World::default() }, georeference)
}

fn positions(shape: &Shape) -> Vec<[f64; 2]> {
    shape.points.iter().map(|point| point.position.into()).collect()
}

#[test]
fn a_qgis_layer_has_its_system_its_parts_its_holes_and_its_kind_from_its_name() {
    let file = read(concat!(
        "\u{feff}",
        r#"{ "type": "FeatureCollection", "name": "lakes",
        "crs": { "type": "name", "properties": { "name": "urn:ogc:def:crs:EPSG::32632" } },
        "bbox": [ 500000.0, 5100000.0, 0.0, 501000.0, 5101000.0, 0.0 ], "features": [
        { "type": "Feature", "properties": { "fid": 1, "Name": "twins", "kind": null,
          "HEIGHT": "120 m", "depth": null }, "geometry": { "type": "MultiPolygon", "coordinates": [
          [ [ [500100, 5100900, 0], [500400, 5100900, 0], [500400, 5100600, 0], [500100, 5100900, 0] ],
            [ [500300, 5100850], [500350, 5100850], [500350, 5100800], [500300, 5100850] ] ],
          [ [ [500600, 5100100], [500700, 5100100], [500700, 5100200], [500600, 5100100] ] ] ] } },
        { "type": "Feature", "properties": { "layer": "Peaks" },
          "geometry": { "type": "MultiPoint", "coordinates": [ [500500, 5100500, 900] ] } },
        { "type": "Feature", "properties": { "kind": "River" }, "geometry":
          { "type": "LineString", "coordinates": [ [500000, 5101000, 0], [500010, 5101000, 0] ] } }
        ] }"#
    ))
    .unwrap();
    let Frame::Ground(georeference) = &file.frame else { panic!() };
    assert_eq!(georeference.crs, Crs::parse("EPSG:32632"));
    let [first, second, peak, river] = &in_square(&file, 1000.0)[..] else { panic!() };
    assert_eq!(positions(first), [[100.0, 100.0], [400.0, 100.0], [400.0, 400.0]]);
    assert_eq!(first.holes, [[dvec2(300.0, 150.0), dvec2(350.0, 150.0), dvec2(350.0, 200.0)]]);
    assert_eq!((second.kind, &second.name[..]), (ShapeKind::Lake, "twins"));
    assert_eq!(second.setting(Setting::Height), Some(120.0));
    assert_eq!((peak.kind, peak.setting(Setting::Height)), (ShapeKind::Peak, Some(900.0)));
    assert_eq!(river.points[0].height, None);
}

#[test]
fn a_small_map_with_no_system_is_in_degrees_and_a_wide_one_in_metres() {
    let metres = |bbox: &str| {
        let text = format!(r#"{{"type": "FeatureCollection", "bbox": {bbox}, "features": []}}"#);
        let Frame::Ground(own) = read(&text).unwrap().frame else { panic!() };
        own.metres()
    };
    // A degree at 60° N is 55.8 km along the parallel, and 111.4 km along the meridian.
    assert!(metres("[10, 59.95, 10.1, 60.05]").abs_diff_eq(dvec2(5580.0, 11_141.0), 5.0));
    assert_eq!(metres("[0, 0, 80, 60]"), dvec2(80.0, 60.0));
}

#[test]
fn what_cannot_be_used_is_named_and_the_rest_is_read() {
    let point = r#""geometry": {"type": "Point", "coordinates": [500, 500]}"#;
    let features = [
        format!(r#"{{"properties": {{"kind": "peek", "name": "horn"}}, {point}}}"#),
        format!(r#"{{"properties": {{}}, {point}}}"#),
        format!(r#"{{"properties": {{"kind": "river"}}, {point}}}"#),
        format!(r#"{{"properties": {{"kind": "peak", "height": "tall"}}, {point}}}"#),
        format!(r#"{{"properties": {{"kind": "waterfall", "drop": -5}}, {point}}}"#),
        r#"{"properties": {"kind": "peak"}, "geometry": null}"#.into(),
        format!(r#"{{"properties": {{"kind": "pass"}}, {point}}}"#),
    ];
    let features = features.join(",");
    let file = read(&format!(r#"{{"type": "FeatureCollection", "features": [{features}]}}"#));
    let file = file.unwrap();
    let expected = [
        ["feature 1 (\"horn\")", "\"peak\""],
        ["feature 2", "kind is unknown"],
        ["feature 3", "cannot be a point"],
        ["feature 4", "\"tall\", not a number"],
        ["feature 5", "from 1 to 1000"],
        ["feature 6", "no geometry"],
    ];
    assert_eq!((file.warnings.len(), file.shapes.len()), (expected.len(), 1));
    for (warning, words) in file.warnings.iter().zip(expected) {
        assert!(words.iter().all(|word| warning.contains(word)), "{warning}");
    }
}

const INKSCAPE: &str = r##"<?xml version="1.0" encoding="UTF-8" standalone="no"?>
<svg width="200mm" height="200mm" viewBox="10 10 200 200" xmlns="http://www.w3.org/2000/svg"
   xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape"
   xmlns:xlink="http://www.w3.org/1999/xlink">
  <defs><marker id="arrow"><path d="M 0,0 5,5" /></marker></defs>
  <g inkscape:groupmode="layer" inkscape:label="Coast" transform="translate(10,10)">
    <path id="path1" d="m 20,20 h 160 v 160 h -160 z m 40,40 v 80 h 80 v -80 z m 20,20 h 9 v 9 z" />
  </g>
  <g inkscape:groupmode="layer" inkscape:label="Peaks height=700" transform="translate(10,10)">
    <g transform="matrix(2,0,0,2,10,0)">
      <circle id="dot" inkscape:label="Great Horn height=1200" cx="20" cy="30" r="3" />
    </g>
    <rect id="rect5" x="9" y="19" width="2" height="2" transform="rotate(90,100,100)" />
    <use xlink:href="#rect5" x="-50" />
    <text x="5" y="5">Great Horn</text>
  </g>
  <circle inkscape:label="region dry" cx="110" cy="110" r="50"><desc>biome=arid</desc></circle>
  <path id="river7" d="M 10,10 C 10,110 110,110 110,10" />
  <g inkscape:label="Roads" style="display:none"><path d="M 0,0 5,5" /></g>
  <path id="path9" d="M 0,0 5,5" />
</svg>"##;

#[test]
fn an_inkscape_drawing_has_its_layers_transforms_clones_curves_and_holes() {
    let file = read(INKSCAPE).unwrap();
    let [island, islet, horn, turned, clone, region, river] = &in_square(&file, 2000.0)[..] else {
        panic!("{file:?}")
    };
    let square = [[200.0, 200.0], [1800.0, 200.0], [1800.0, 1800.0], [200.0, 1800.0]];
    assert_eq!((positions(island), island.holes.len()), (square.into(), 1));
    assert_eq!((islet.kind, positions(islet)[0]), (ShapeKind::Coast, [800.0, 800.0]));
    assert_eq!((&horn.name[..], positions(horn)), ("Great Horn", vec![[500.0, 600.0]]));
    let heights = [horn, turned].map(|peak| peak.setting(Setting::Height));
    assert_eq!(heights, [Some(1200.0), Some(700.0)]);
    assert_eq!([turned, clone].map(positions), [[[1800.0, 100.0]], [[1300.0, 100.0]]]);
    assert_eq!((&region.name[..], region.biome), ("dry", Some(Biome::Arid)));
    assert!(region.positions().all(|own| (own.distance(DVec2::splat(1000.0)) - 500.0).abs() < 1.0));
    // The middle of that curve is three quarters of the way to its handles.
    let furthest = river.positions().map(|own| own.y).max_by(f64::total_cmp).unwrap();
    assert!(river.kind == ShapeKind::River && (749.0..=750.0).contains(&furthest));
    assert!(matches!(&file.warnings[..], [only] if only.contains("\"path9\"")));
}

#[test]
fn a_broken_file_is_refused_with_its_cause_and_never_a_panic() {
    let svg = |body: &str| format!(r#"<svg viewBox="0 0 9 9">{body}</svg>"#);
    for (text, cause) in [
        ("{\"type\": \n,}".into(), "line 2"),
        ("[]".into(), "FeatureCollection"),
        (r#"{"type": "FeatureCollection", "bbox": [5, 0, 1, 1], "features": []}"#.into(), "bbox"),
        ("<html/>".into(), "not an SVG"),
        ("<svg/>".into(), "viewBox"),
        (svg(r##"<g id="a"><use href="#a"/></g>"##), "clone of itself"),
        (svg(r#"<g transform="spin(3)"/>"#), "transform on line 1"),
    ] {
        let error = read(&text).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    let huge = read(&svg(r#"<circle id="lake" r="1e30"/><path id="river" d="M 1"/>"#)).unwrap();
    assert_eq!((huge.warnings.len(), huge.shapes.len()), (2, 0));
    for end in (0..INKSCAPE.len()).step_by(13) {
        assert!(read(&INKSCAPE[..end]).is_err());
    }
}

/// Inkscape 1.2 saved it, after a union, a difference, a turn, a move of a group and a clone.
#[test]
fn a_file_that_inkscape_saved() {
    let file = read(include_str!("../../../../../tests/fixtures/maps/inkscape.svg")).unwrap();
    let [coast, peak, clone, river, lake] = &in_square(&file, 200.0)[..] else {
        panic!("{file:?}")
    };
    assert!(file.warnings.is_empty() && river.kind == ShapeKind::River);
    let is_on_the_hole = |own: &DVec2| (own.distance(dvec2(60.0, 120.0)) - 12.0).abs() < 0.1;
    assert!(matches!(&coast.holes[..], [hole] if hole.iter().all(is_on_the_hole)));
    for (shape, place) in [(peak, dvec2(100.0, 60.0)), (clone, dvec2(140.0, 70.0))] {
        assert!(shape.points[0].position.distance(place) < 0.01);
        assert_eq!(shape.setting(Setting::Height), Some(900.0));
    }
    let axis = DVec2::from_angle(-30f64.to_radians());
    let radius = |own: DVec2| (axis.rotate(own - dvec2(140.0, 110.0)) / dvec2(14.0, 7.0)).length();
    assert!(lake.positions().all(|own| (radius(own) - 1.0).abs() < 0.02));
}

/// QGIS saves with GDAL. This is the manual's map after a GeoPackage, in multi-part 3D shapes.
#[test]
fn a_file_that_gdal_saved() {
    let original = read(include_str!("../../../../../docs/maps/isle.geojson")).unwrap();
    let saved = read(include_str!("../../../../../tests/fixtures/maps/gdal.geojson")).unwrap();
    let Frame::Ground(frame) = &saved.frame else { panic!() };
    let world = World { size: frame.metres().into(), ..World::default() };
    // Its bbox is that of the coast.
    let corner = dvec2(542.0, 8000.0 - 7486.0);
    let shapes = saved.shapes_in(&world, Some(frame));
    let shapes: Vec<_> =
        shapes.iter().map(|shape| shape.moved(|own| (own + corner).round())).collect();
    assert_eq!(shapes, in_square(&original, 8000.0));
}
