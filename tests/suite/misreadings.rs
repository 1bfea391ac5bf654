//! Files that are easy to misread. Each is made here, from its format's specification.

use orogen::{Graph, Request};
use tiff::encoder::{TiffEncoder, colortype};
use tiff::tags::Tag;

use crate::support::*;
use crate::surveys::{land, made_from, own_samples};

/// The land of the surveys, with these GeoTIFF keys, each a code or a number.
fn geotiff(
    folder: &Folder,
    pixel_scale: [f64; 3],
    corner: [f64; 3],
    codes: &[[u16; 2]],
    numbers: &[(u16, f64)],
) {
    let mut keys: Vec<_> = codes.iter().map(|[key, code]| [*key, 0, 1, *code]).collect();
    keys.extend(numbers.iter().zip(0..).map(|((key, _), index)| [*key, 34736, 1, index]));
    keys.sort_unstable();
    keys.insert(0, [1, 1, 1, keys.len() as u16]);
    let numbers: Vec<_> = numbers.iter().map(|(_, number)| *number).chain([0.0]).collect();
    let mut file =
        TiffEncoder::new(std::fs::File::create(folder.path("land.tif")).unwrap()).unwrap();
    let mut image = file.new_image::<colortype::Gray32Float>(32, 24).unwrap();
    let tags = image.encoder();
    tags.write_tag(Tag::ModelPixelScaleTag, &pixel_scale[..]).unwrap();
    tags.write_tag(Tag::ModelTiepointTag, [[0.0; 3], corner].as_flattened()).unwrap();
    tags.write_tag(Tag::GeoKeyDirectoryTag, keys.as_flattened()).unwrap();
    tags.write_tag(Tag::GeoDoubleParamsTag, &numbers[..]).unwrap();
    image.write_data(&land()).unwrap();
}

const CORNER: [f64; 3] = [500_000.0, 5_000_000.0, 0.0];
const PROJECTED: [u16; 2] = [1024, 1];
const UTM: [u16; 2] = [3072, 32633];

fn ascii_grid(values: &[f32], place: &str) -> String {
    let rows = values
        .chunks(32)
        .map(|row| row.iter().map(|value| format!("{value} ")).collect::<String>());
    format!(
        "ncols 32\nnrows 24\n{place}\nnodata_value -9999\n{}",
        rows.collect::<Vec<_>>().join("\n")
    )
}

const IN_METRES: &str = "xllcorner 500000\nyllcorner 5000000\ncellsize 10";

fn import(folder: &Folder, revision: u32, inputs: &str) -> (Graph, String) {
    let graph = folder.graph("i.ron", &format!(r#""out": Import(revision: {revision}, {inputs})"#));
    (graph, folder.run("check i.ron").1)
}

/// Revision 3 gives `right`. Revision 2 still gives `released`, and says that it is wrong.
#[track_caller]
fn assert_mended(folder: &Folder, inputs: &str, right: &[f32], released: &[f32]) -> String {
    let (old, log) = import(folder, 2, inputs);
    assert!(largest_difference(&own_samples(&old), released) < 0.02);
    assert_mentions(log, &["misreads", "orogen upgrade"]);
    let (new, log) = import(folder, 3, inputs);
    assert!(largest_difference(&own_samples(&new), right) < 2e-3);
    assert!(!log.contains("misreads"), "{log}");
    log
}

fn mapped(change: impl Fn(f32) -> f32) -> Vec<f32> {
    land().into_iter().map(change).collect()
}

fn mirrored() -> Vec<f32> {
    land().rchunks(32).flatten().copied().collect()
}

#[track_caller]
fn assert_size(graph: &Graph, size: [f64; 2]) {
    let found = graph.world_size();
    assert!((0..2).all(|axis| (found[axis] / size[axis] - 1.0).abs() < 0.005), "{found:?}");
}

#[test]
fn a_vertical_scale_counts_only_with_a_vertical_system() {
    let folder = Folder::new();
    let corner = [CORNER[0], CORNER[1], 100.0];
    geotiff(&folder, [10.0, 10.0, 0.1], corner, &[PROJECTED, UTM, [4096, 5773]], &[]);
    assert_mended(&folder, r#"path: "land.tif""#, &mapped(|sample| 100.0 + 0.1 * sample), &land());
    geotiff(&folder, [10.0, 10.0, 0.1], corner, &[PROJECTED, UTM], &[]);
    assert!(largest_difference(&own_samples(&made_from(&folder, "land.tif").0), &land()) < 2e-3);
}

#[test]
fn a_negative_cell_height_is_north_up_with_a_warning() {
    let folder = Folder::new();
    geotiff(&folder, [10.0, -10.0, 0.0], CORNER, &[PROJECTED, UTM], &[]);
    assert_mentions(
        assert_mended(&folder, r#"path: "land.tif""#, &land(), &mirrored()),
        &["negative cell height", "flip"],
    );
}

#[test]
fn recent_codes_have_their_units_and_unknown_ones_go_by_their_text_or_warn() {
    const SURVEY_FOOT: f64 = 1200.0 / 3937.0;
    let folder = Folder::new();
    // NAD83(2011) / Alabama East (ftUS).
    geotiff(&folder, [10.0, 10.0, 0.0], CORNER, &[PROJECTED, [3072, 9748]], &[]);
    assert_size(&made_from(&folder, "land.tif").0, [310.0 * SURVEY_FOOT, 230.0 * SURVEY_FOOT]);
    assert_mended(
        &folder,
        r#"path: "land.tif""#,
        &mapped(|feet| feet * SURVEY_FOOT as f32),
        &land(),
    );
    geotiff(&folder, [10.0, 10.0, 0.0], CORNER, &[PROJECTED, [3072, 19_000]], &[]);
    assert_mentions(made_from(&folder, "land.tif").1, &["EPSG:19000", "not known"]);

    folder.write("land.asc", ascii_grid(&land(), "xllcorner 10\nyllcorner -0.012\ncellsize 0.001"));
    for code in [9755, 19_000] {
        folder.write("land.prj", format!(r#"GEOGCS["x",DATUM["x",SPHEROID["x",6378137,298.257223563]],UNIT["degree",0.0174532925199433],AUTHORITY["EPSG","{code}"]]"#));
        let (graph, log) = made_from(&folder, "land.asc");
        assert_size(&graph, [0.031 * 111_319.5, 0.023 * 110_574.3]);
        assert!(!log.contains("warning"), "{log}");
    }
}

#[test]
fn a_graph_from_before_a_code_was_known_opens_with_no_extent() {
    let text = |version| {
        format!(
            r#"Terrain(version: {version}, world: (crs: "EPSG:9748", origin: (1, 2)), nodes: {{}})"#
        )
    };
    Graph::parse(&text(2)).unwrap();
    assert_mentions(Graph::parse(&text(3)).unwrap_err(), &["needs an extent"]);
}

#[test]
fn a_cylindrical_map_gets_its_size_on_the_ground() {
    const MARS: f64 = 3_396_190.0;
    let folder = Folder::new();
    let latitude = 60f64.to_radians();
    // At 60° a parallel is half as long as the equator.
    for (method, name, northing, scale) in [
        (17, "Equidistant_Cylindrical", latitude, [0.5, 1.0]),
        (7, "Mercator", latitude.tan().asinh(), [0.5, 0.5]),
        (28, "Cylindrical_Equal_Area", latitude.sin(), [0.5, 2.0]),
    ] {
        let size = [310.0 * scale[0], 230.0 * scale[1]];
        let codes = [PROJECTED, [3072, 32767], [3075, method], [3076, 9001]];
        geotiff(&folder, [10.0, 10.0, 0.0], [0.0, MARS * northing, 0.0], &codes, &[(2057, MARS)]);
        assert_size(&made_from(&folder, "land.tif").0, size);

        let place = format!("xllcorner 0\nyllcorner {}\ncellsize 10", MARS * northing + 9e5);
        folder.write("grid.asc", ascii_grid(&land(), &place));
        folder.write("grid.prj", format!(r#"PROJCS["x",GEOGCS["x",DATUM["x",SPHEROID["Mars",{MARS},0]]],PROJECTION["{name}"],PARAMETER["False_Northing",900000],UNIT["Meter",1]]"#));
        assert_size(&made_from(&folder, "grid.asc").0, size);
    }
}

#[test]
fn an_ascii_grid_is_known_by_its_header_and_its_depths_by_esris_direction() {
    let folder = Folder::new();
    folder.write("sea.dem", ascii_grid(&land(), IN_METRES));
    folder.write("sea.prj", r#"PROJCS["x",UNIT["Meter",1.0]],VERTCS["x",PARAMETER["Direction",-1.0],UNIT["Meter",1.0]]"#);
    let (graph, log) = made_from(&folder, "sea.dem");
    assert_size(&graph, [310.0, 230.0]);
    assert_mentions(log, &["holds depths"]);
}

#[test]
fn a_header_with_no_byte_order_is_read_in_the_order_that_gives_land() {
    let folder = Folder::new();
    folder.write("land.hdr", "NROWS 24\nNCOLS 32\nNBITS 16\nPIXELTYPE SIGNEDINT");
    let write = |bytes: fn(i16) -> [u8; 2]| {
        folder.write(
            "land.bil",
            land().iter().flat_map(|height| bytes(*height as i16)).collect::<Vec<_>>(),
        )
    };
    write(i16::to_be_bytes);
    let (old, log) = import(&folder, 2, r#"path: "land.bil""#);
    assert_mentions(log, &["BYTEORDER", "orogen upgrade"]);
    assert_eq!(own_samples(&old)[0], f32::from(200i16.swap_bytes()));
    for bytes in [i16::to_be_bytes, i16::to_le_bytes] {
        write(bytes);
        assert!(
            largest_difference(&own_samples(&made_from(&folder, "land.bil").0), &land()) < 2e-3
        );
    }
}

fn points(rows: impl Iterator<Item = usize>) -> Vec<String> {
    let land = land();
    let point = |x: usize, y: usize| {
        format!("{},{},{}", 500_005 + 10 * x, 4_999_995 - 10 * y, land[32 * y + x])
    };
    rows.flat_map(|y| (0..32).map(move |x| (x, y))).map(|(x, y)| point(x, y)).collect()
}

#[test]
fn a_list_has_the_rows_of_its_points_in_the_order_of_their_file() {
    let folder = Folder::new();
    let list = |top: u32, down: i32| {
        format!(
            r#"<VRTDataset rasterXSize="32" rasterYSize="24"><GeoTransform>500000,10,0,{top},0,{down}</GeoTransform><VRTRasterBand dataType="Float32"><SimpleSource><SourceFilename relativeToVRT="1">land.xyz</SourceFilename></SimpleSource></VRTRasterBand></VRTDataset>"#
        )
    };
    folder.write("land.xyz", points((0..24).rev()).join("\n"));
    folder.write("land.vrt", list(4_999_760, 10));
    assert_mended(&folder, r#"path: "land.vrt""#, &land(), &mirrored());
    folder.write("land.xyz", points(0..24).join("\n"));
    folder.write("land.vrt", list(5_000_000, -10));
    assert!(largest_difference(&own_samples(&made_from(&folder, "land.vrt").0), &land()) < 2e-3);
}

#[test]
fn a_spreadsheets_blank_rows_are_passed_over_and_its_bad_ones_are_named() {
    let folder = Folder::new();
    let rows = points(0..24).join("\n");
    folder.write("land.xyz", format!("x,y,z\n{rows}\n,,\n;;\n"));
    let (graph, log) = made_from(&folder, "land.xyz");
    assert!(largest_difference(&own_samples(&graph), &land()) < 2e-3 && !log.contains("warning"));
    for bad in ["#REF!", "5OOOO5"] {
        folder.write("land.xyz", format!("x,y,z\n{}", rows.replacen("500005", bad, 1)));
        assert_mentions(made_from(&folder, "land.xyz").1, &["line 2", "left out"]);
    }
}

#[test]
fn alpha_is_a_clear_layer_a_fourth_weight_or_a_hole() {
    let folder = Folder::new();
    let write = |pixel: fn(u32) -> [u8; 4]| {
        image::RgbaImage::from_fn(32, 24, |x, _| pixel(x).into())
            .save(folder.path("map.png"))
            .unwrap()
    };
    let by_column =
        |value: fn(u32) -> f32| (0..32 * 24).map(|at| value(at % 32)).collect::<Vec<_>>();
    let plain = r#"path: "map.png", min: 0, max: 1"#;

    write(|x| [255, 255, 255, [0, 51, 255, 255][x as usize / 8]]);
    assert_mended(
        &folder,
        plain,
        &by_column(|x| [0.0, 0.2, 1.0, 1.0][x as usize / 8]),
        &by_column(|_| 1.0),
    );

    write(|x| if x < 16 { [0, 255, 0, 0] } else { [0, 51, 0, 204] });
    let green = by_column(|x| if x < 16 { 1.0 } else { 0.2 });
    assert_mended(&folder, &format!("{plain}, band: 2"), &green, &by_column(|_| 0.2));

    write(|x| [8 * x as u8, 8 * x as u8, 8 * x as u8, if x < 16 { 0 } else { 255 }]);
    assert_mentions(import(&folder, 3, plain).1, &["clear pixels", "alpha settles it"]);
    for (alpha, column_8) in [("NoData", 128.0), ("Black", 0.0), ("Ignored", 64.0)] {
        let (graph, log) = import(&folder, 3, &format!("{plain}, alpha: {alpha}"));
        assert!((255.0 * own_samples(&graph)[8] - column_8).abs() < 12.0, "{alpha}");
        assert!(!log.contains("clear pixels"), "{log}");
    }
}

#[test]
fn nearest_sampling_makes_up_no_class_between_samples_or_in_a_gap() {
    let folder = Folder::new();
    let class = |at: u32| match at % 32 {
        ..10 => 1.0,
        10..14 => -9999.0,
        14..22 => 5.0,
        _ => 9.0,
    };
    folder.write("cover.asc", ascii_grid(&(0..32 * 24).map(class).collect::<Vec<_>>(), IN_METRES));
    assert_mentions(import(&folder, 3, r#"path: "cover.asc""#).1, &["map of classes", "Nearest"]);
    let (graph, log) = import(&folder, 3, r#"path: "cover.asc", sampling: Nearest"#);
    assert!(!log.contains("classes"), "{log}");
    // A third of a cell apart, so none is halfway between two samples.
    let field = evaluate(&graph, &Request::new(94, 5));
    for (at, value) in field.values().iter().enumerate() {
        let expected = match (at % 94 + 1) / 3 {
            ..12 => 1.0,
            12..22 => 5.0,
            _ => 9.0,
        };
        assert_eq!(*value, expected, "{at}");
    }
}

#[test]
fn a_flat_stamp_adds_nothing() {
    let folder = Folder::new();
    folder.write("flat.asc", ascii_grid(&mapped(|_| 123.456), IN_METRES));
    let graph = folder
        .graph("g.ron", r#""out": Stamp(revision: 2, input: 7, path: "flat.asc", size: 700)"#);
    assert!(largest_difference(&heights(&graph, 33), &[7.0; 33 * 33]) < 1e-5);
}
