//! Import from its second revision on: real data at true scale. GDAL wrote the files, as
//! `scripts/import-fixtures.sh` says.

use std::io::Write;
use std::path::{Path, PathBuf};

use orogen::{Graph, Request};
use tiff::decoder::{Decoder, DecodingResult};
use tiff::tags::Tag;

use crate::support::*;

pub fn fixtures() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/surveys")
}

pub fn with_fixtures() -> Folder {
    let folder = Folder::new();
    for entry in std::fs::read_dir(fixtures()).unwrap().map(Result::unwrap) {
        std::fs::copy(entry.path(), folder.path(entry.file_name().to_str().unwrap())).unwrap();
    }
    folder
}

pub fn land() -> Vec<f32> {
    (0..32 * 24).map(|at| (200 + 20 * (at % 32) + 7 * (at / 32)) as f32).collect()
}

/// The graph that `orogen new` makes of the files, and what it says.
pub fn made_from(folder: &Folder, files: &str) -> (Graph, String) {
    _ = std::fs::remove_file(folder.path("g.ron"));
    let log = folder.run(&format!("new g.ron --from {files}")).1;
    (Graph::load(folder.path("g.ron")).unwrap(), log)
}

pub fn own_samples(graph: &Graph) -> Vec<f32> {
    evaluate(graph, &Request::new(32, 24)).values().to_vec()
}

#[track_caller]
fn assert_is_the_land(graph: &Graph, tolerance: f32, what: &str) {
    let gap = largest_difference(&own_samples(graph), &land());
    assert!(gap <= tolerance, "{what} is {gap} m off");
}

#[test]
fn ordinary_files_give_their_metres_on_a_world_of_their_size_with_no_warning() {
    let folder = with_fixtures();
    let tiffs = "utm lerc lzma half twelve big point scale world_file custom"
        .split(' ')
        .map(|stem| format!("{stem}.tif"));
    let others = [
        "east.tif west.tif",
        "joined.vrt",
        "ehdr.bil",
        "float.flt",
        "points.xyz",
        "vtp.bt",
        "terragen.ter",
    ];
    for files in tiffs.chain(others.map(String::from)) {
        let (graph, log) = made_from(&folder, &files);
        assert_is_the_land(&graph, if files.ends_with("ter") { 0.04 } else { 0.001 }, &files);
        assert_eq!(graph.world_size(), [930.0, 690.0], "{files}");
        assert!(!log.contains("warning"), "{log}");
    }
}

#[test]
fn feet_and_degrees_become_metres() {
    let folder = with_fixtures();
    // A degree is 55,800 m by 111,412 m at 60° N, 111,319.5 m by 110,574.3 m at the equator, and
    // 30,323.35 m on the Moon.
    for (file, size) in [
        ("feet.tif", [944.882, 701.041]),
        ("degrees.tif", [0.0155 * 55800.0, 0.0115 * 111_412.0]),
        ("before_180.tif after_180.tif", [0.031 * 111_319.5, 0.023 * 110_574.3]),
        ("moon.tif", [0.031 * 30323.35, 0.023 * 30323.35]),
    ] {
        let graph = made_from(&folder, file).0;
        assert_is_the_land(&graph, 0.001, file);
        assert!(
            (0..2).all(|axis| (graph.world_size()[axis] - size[axis]).abs() < 0.01),
            "{:?}",
            graph.world_size()
        );
    }
}

#[test]
fn a_hole_is_found_however_it_is_marked() {
    let folder = with_fixtures();
    let hole: Vec<_> = (0..32 * 24).map(|at| f32::from(at % 32 > 15 && at / 32 < 16)).collect();
    for mark in [
        "tag.tif",
        "untagged.tif",
        "sparse.tif",
        "alpha.tif",
        "inner_mask.tif",
        "outer_mask.tif",
        "aux.png",
        "listed.vrt",
    ] {
        let (graph, log) = made_from(&folder, &format!("hole_{mark}"));
        let found = evaluate(&graph, &Request::new(32, 24).node("land.nodata"));
        assert!(largest_difference(found.values(), &hole) < 1e-4, "{mark}");
        for ((height, land), hole) in own_samples(&graph).into_iter().zip(land()).zip(&hole) {
            assert!(
                if *hole > 0.0 {
                    (500.0..940.0).contains(&height)
                } else {
                    (height - land).abs() < 0.001
                },
                "{mark}"
            );
        }
        assert_eq!(log.contains("cells of -9999"), mark == "untagged.tif", "{log}");
    }
    let typed =
        folder.graph("t.ron", r#""out": Import(revision: 3, path: "utm.tif", no_data: 200)"#);
    assert_eq!(node_values(&typed, "out.nodata", 2), [1.0, 0.0, 0.0, 0.0]);
}

#[test]
fn each_guess_is_said_with_the_input_that_settles_it() {
    let folder = with_fixtures();
    let packed = |name: &str, code: fn(f32) -> f32| {
        let bytes = land()
            .into_iter()
            .flat_map(|height| (code(height).round() as u32).to_be_bytes()[1..].to_vec());
        image::RgbImage::from_raw(32, 24, bytes.collect())
            .unwrap()
            .save(folder.path(name))
            .unwrap();
    };
    packed("mapbox.png", |height| (height + 10000.0) * 10.0);
    packed("terrarium.webp", |height| (height + 32768.0) * 256.0);
    let raw = |name, bytes: fn(f32) -> Vec<u8>| {
        folder.write(name, land().into_iter().flat_map(bytes).collect::<Vec<_>>())
    };
    raw("high_first.raw", |height| ((height * 65.535).round() as u16).to_be_bytes().into());
    raw("floats.raw", |height| height.to_le_bytes().into());
    raw("unit.r32", |height| (height / 1000.0).to_le_bytes().into());
    for (file, more, said, settled) in [
        ("second.tif", "", "band 2 is taken", "band: 2"),
        ("mapbox.png", "", "Terrain-RGB; units", "units: TerrainRgb"),
        ("terrarium.webp", "", "Terrarium; units", "units: Terrarium"),
        ("high_first.raw", "width: 32,", "U16, high byte first", "byte_order: Big"),
        ("floats.raw", "width: 32,", "F32, low byte first", "sample: F32"),
        ("unit.r32", "width: 32,", "from 0 to 1", "units: Range"),
    ] {
        for (settled, is_said) in [("", true), (settled, false)] {
            let node = format!(r#""out": Import(revision: 3, path: "{file}", {more} {settled})"#);
            assert_is_the_land(
                &Graph::load(folder.write("g.ron", text("(930, 690)", &node))).unwrap(),
                0.01,
                file,
            );
            let log = folder.run("check g.ron").1;
            assert!(
                if is_said { log.contains(said) } else { !log.contains("warning") },
                "{node}: {log}"
            );
        }
    }
}

#[test]
fn pictures_are_shares_of_white_the_way_up_that_they_say() {
    let folder = with_fixtures();
    image::open(folder.path("grey.bmp"))
        .unwrap()
        .into_luma8()
        .save(folder.path("grey.tga"))
        .unwrap();
    for file in ["grey.bmp", "grey.tga", "grey.jpg"] {
        assert_is_the_land(
            &made_from(&folder, file).0,
            if file.ends_with("jpg") { 12.0 } else { 2.0 },
            file,
        );
    }
    // Orientation 6: the first row is the right side, and the first column is the top.
    let mut file =
        tiff::encoder::TiffEncoder::new(std::fs::File::create(folder.path("turned.tif")).unwrap())
            .unwrap();
    let mut turned = file.new_image::<tiff::encoder::colortype::Gray32Float>(24, 32).unwrap();
    turned.encoder().write_tag(Tag::Orientation, 6u16).unwrap();
    let upright = land();
    turned
        .write_data(
            &(0..24 * 32).map(|at| upright[at % 24 * 32 + 31 - at / 24]).collect::<Vec<_>>(),
        )
        .unwrap();
    assert_is_the_land(&made_from(&folder, "turned.tif").0, 0.001, "turned.tif");
}

#[test]
fn an_exr_gives_its_picture_and_not_its_alpha_where_its_data_window_says() {
    use exr::prelude::*;

    let folder = Folder::new();
    let channel =
        |name: &str, samples: [f32; 4]| AnyChannel::new(name, FlatSamples::F32(samples.into()));
    let channels = vec![
        channel("View.Combined.A", [1.0; 4]),
        channel("View.Combined.R", [10.0, 20.0, 30.0, 40.0]),
    ];
    let place = LayerAttributes::default().with_position(Vec2(1, 0));
    let layer =
        Layer::new((2, 2), place, Encoding::UNCOMPRESSED, AnyChannels::sort(channels.into()));
    Image::new(ImageAttributes::with_size((3, 2)), layer)
        .write()
        .to_file(folder.path("a.exr"))
        .unwrap();
    let graph = made_from(&folder, "a.exr").0;
    let [heights, missing] =
        ["land", "land.nodata"].map(|node| evaluate(&graph, &Request::new(3, 2).node(node)));
    assert!(
        largest_difference(&[1, 2, 4, 5].map(|at| heights.values()[at]), &[10.0, 20.0, 30.0, 40.0])
            < 1e-4
    );
    assert_eq!(missing.values(), [1.0, 0.0, 0.0, 1.0, 0.0, 0.0]);
}

fn zipped(name: &str, contents: impl FnOnce(&mut dyn Write)) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
    contents(&mut archive);
    archive.finish().unwrap().into_inner()
}

fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packed.write_all(bytes).unwrap();
    packed.finish().unwrap()
}

#[test]
fn packed_srtm_tiles_join_by_their_names() {
    let folder = Folder::new();
    let tile = |heights: [i16; 4]| heights.map(i16::to_be_bytes).concat();
    folder.write(
        "download.zip",
        zipped("../up/S01W001.hgt", |file| file.write_all(&tile([1, 2, 4, 5])).unwrap()),
    );
    folder.write("S01E000.hgt.gz", gzipped(&tile([2, 3, 5, 6])));
    let graph = made_from(&folder, "S01E000.hgt.gz download.zip").0;
    assert_eq!(evaluate(&graph, &Request::new(3, 2)).values(), [1.0, 2.0, 3.0, 4.0, 5.0, 6.0]);
    assert_mentions(graph.to_ron(), &[r#"crs: "EPSG:4326""#, "origin: (-1, 0)", "extent: (2, 1)"]);
}

#[test]
fn an_archive_that_unpacks_past_the_limit_is_refused_under_a_memory_cap() {
    let folder = Folder::new();
    folder.write("N00E000.hgt.gz", gzipped(&vec![0; 16 << 20]).repeat(200));
    // The size that its directory states, and then one that is less than the truth.
    for (name, stated) in [("large.zip", 3u32 << 30), ("lying.zip", 8)] {
        let mut bytes = zipped("N00E000.hgt", |file| file.write_all(&vec![0; 1 << 20]).unwrap());
        let entry = bytes.windows(4).rposition(|mark| mark == b"PK\x01\x02").unwrap();
        bytes[entry + 24..entry + 28].copy_from_slice(&stated.to_le_bytes());
        folder.write(name, bytes);
    }
    for (file, cause) in
        [("N00E000.hgt.gz", "1024 MiB"), ("large.zip", "1024 MiB"), ("lying.zip", "cannot read")]
    {
        let mut capped = std::process::Command::new("sh");
        let script = "ulimit -v 600000; exec \"$0\" new g.ron --from \"$1\"";
        capped
            .args(["-c", script, env!("CARGO_BIN_EXE_orogen"), file])
            .current_dir(folder.path(""));
        assert_mentions(expect_status(capped.output().unwrap(), 1).1, &[file, cause]);
    }
}

#[test]
fn what_is_refused_names_its_format_and_a_command() {
    let folder = with_fixtures();
    folder.write("a.img", "EHFA_HEADER_TAG");
    folder.write("a.laz", "LASF");
    folder.write("world_file.tfw", "30\n5\n5\n-30\n0\n0\n");
    for (files, parts) in [
        ("a.img", ["ERDAS", "gdal_translate"]),
        ("a.laz", ["point cloud", "pdal"]),
        ("world_file.tif", ["turned from north", "gdalwarp"]),
        ("utm.tif custom.tif", ["coordinate system is not that of utm.tif", "gdalwarp"]),
    ] {
        assert_mentions(folder.fail(&format!("new g.ron --from {files}"), 1), &parts);
    }
    assert!(!folder.path("g.ron").exists());
}

#[test]
fn a_stretched_import_warns_and_so_does_a_first_revision_that_misreads() {
    let folder = with_fixtures();
    folder.graph("g.ron", r#""out": Import(revision: 3, path: "utm.tif")"#);
    assert_mentions(folder.run("check g.ron").1, &["covers 930 × 690 m", "stretched"]);
    let released = folder.graph("g.ron", r#""out": Import(path: "scale.tif")"#);
    assert_eq!(heights(&released, 2)[0], 1000.0);
    assert_mentions(folder.run("check g.ron").1, &["orogen upgrade"]);
}

#[test]
fn a_crop_keeps_those_samples() {
    let folder = with_fixtures();
    let inputs = r#"path: "west.tif", tiles: ["east.tif"], left: 15, top: 2, columns: 3, rows: 2"#;
    let graph = folder.graph("g.ron", &format!(r#""out": Import(revision: 3, {inputs})"#));
    assert_eq!(
        evaluate(&graph, &Request::new(3, 2)).values(),
        [514.0, 534.0, 554.0, 521.0, 541.0, 561.0]
    );
}

#[test]
fn a_file_wider_than_any_texture_has_no_seam_between_its_pages() {
    let folder = Folder::new();
    let height = |at: usize| if at == 20001 + 12000 { f32::NAN } else { (at * 7919 % 1009) as f32 };
    folder.write(
        "wide.r32",
        (0..3 * 20001).flat_map(|at| height(at).to_le_bytes()).collect::<Vec<_>>(),
    );
    let node = r#""out": Import(revision: 3, path: "wide.r32", width: 20001, byte_order: Little, sample: F32)"#;
    let graph = Graph::load(folder.write("g.ron", text("(20000, 2)", node))).unwrap();
    let [heights, missing] =
        ["out", "out.nodata"].map(|node| evaluate(&graph, &Request::new(20001, 3).node(node)));
    for at in 0..3 * 20001 {
        assert_eq!(missing.values()[at], f32::from(height(at).is_nan()), "{at}");
        assert!(height(at).is_nan() || heights.values()[at] == height(at), "{at}");
    }
}

fn decoder(folder: &Folder, file: &str) -> Decoder<std::fs::File> {
    Decoder::new(std::fs::File::open(folder.path(file)).unwrap()).unwrap()
}

#[test]
fn a_geotiff_goes_back_to_where_it_came_from() {
    let folder = with_fixtures();
    for (file, keys) in [
        ("utm.tif", &[3072][..]),
        ("degrees.tif", &[2048]),
        ("feet.tif", &[3072, 4096]),
        ("mapped_in_feet.tif", &[3072]),
        ("custom.tif", &[3075]),
    ] {
        made_from(&folder, file);
        folder.run("export g.ron -o back.tif --size 32x24");
        let [theirs, ours] = [file, "back.tif"].map(|file| {
            let mut tiff = decoder(&folder, file);
            let directory = tiff.get_tag_u16_vec(Tag::GeoKeyDirectoryTag).unwrap();
            let codes: Vec<_> = keys
                .iter()
                .map(|key| directory.chunks(4).find(|entry| entry[0] == *key).unwrap()[3])
                .collect();
            let [scale, tie] = [Tag::ModelPixelScaleTag, Tag::ModelTiepointTag]
                .map(|tag| tiff.get_tag_f64_vec(tag).unwrap());
            let DecodingResult::F32(heights) = tiff.read_image().unwrap() else {
                panic!("{file} holds no floats")
            };
            (codes, [scale[0], scale[1], tie[3], tie[4]], heights)
        });
        assert_eq!(ours.0, theirs.0, "{file}");
        assert!(
            ours.1.iter().zip(theirs.1).all(|(ours, theirs)| (ours / theirs - 1.0).abs() < 1e-12),
            "{:?}",
            ours.1
        );
        assert!(largest_difference(&ours.2, &theirs.2) < 0.001, "{file}");
    }
}

#[test]
fn points_and_lines_carry_the_worlds_place() {
    let folder = Folder::new();
    let nodes = r#""ground": Constant(value: 9), "trees": Scatter(ground: "ground", spacing: 200),
        "out": Path(revision: 2, ground: "ground", points: [(100, 200), (300, 200)])"#;
    folder.write(
        "g.ron",
        text(r#"1000, crs: "EPSG:32611", origin: (400000, 3800000)"#, nodes)
            .replace("version: 1", "version: 2"),
    );
    folder.run("export g.ron -o a.geojson");
    let lines = folder.json("a.geojson");
    assert_eq!(lines["crs"]["properties"]["name"], "urn:ogc:def:crs:EPSG::32611");
    assert_eq!(
        lines["features"][0]["geometry"]["coordinates"][0],
        serde_json::json!([400100.0, 3799800.0, 9.0])
    );
    folder.run("export g.ron --node trees -o a.csv");
    let table = String::from_utf8(folder.read("a.csv")).unwrap();
    let row: Vec<f64> =
        table.lines().nth(1).unwrap().split(',').map(|cell| cell.parse().unwrap_or(0.0)).collect();
    assert!(
        (row[6] - 400000.0 - row[0]).abs() < 0.002 && (3800000.0 - row[7] - row[1]).abs() < 0.002,
        "{table}"
    );
    assert_eq!(folder.json("a.csv.json")["place"]["crs"], "EPSG:32611");
}

#[test]
fn our_own_tiles_and_16_bit_tiffs_come_back_in_metres_and_in_place() {
    let folder = with_fixtures();
    made_from(&folder, "utm.tif");
    folder.run("export g.ron -o short.tif --size 32x24 --16-bit");
    folder.run("export g.ron -o tiled.png --size 63x47 --tiles 2 --range 0,1000");
    let DecodingResult::U16(steps) = decoder(&folder, "short.tif").read_image().unwrap() else {
        panic!("not 16-bit")
    };
    assert_eq!([steps[0], steps[32 * 24 - 1]], [0, 65535]);
    std::fs::remove_file(folder.path("short.tif.json")).unwrap();
    for file in ["short.tif", "tiled.tiles.json"] {
        let graph = made_from(&folder, file).0;
        assert_is_the_land(&graph, 0.01, file);
        assert_mentions(
            graph.to_ron(),
            &["size: (930, 690)", "EPSG:32611", "origin: (400015, 3799985)"],
        );
    }
}

#[test]
fn a_stamp_stands_where_it_is_put_and_fades_to_its_rim() {
    let folder = Folder::new();
    // It rises from west to east.
    folder.write(
        "ramp.r32",
        (0..25).flat_map(|at| (50.0 + (at % 5) as f32).to_le_bytes()).collect::<Vec<_>>(),
    );
    let stamp = |more: &str| {
        let place =
            r#"input: 10, path: "ramp.r32", x: 100, y: -100, size: 410, height: 82, roundness: 0"#;
        folder.graph("g.ron", &format!(r#""out": Stamp({place}, {more})"#))
    };
    let on = |x: f64, y: f64, top: f64| {
        if (x - 600.0).abs().max((y - 400.0).abs()) < 205.0 { top } else { 10.0 }
    };
    assert_matches(&stamp("edge: 0"), "out", 0.01, |x, y| on(x, y, 10.0 + 0.2 * (x - 395.0)));
    assert_matches(&stamp("edge: 0, angle: 90, mode: Max, base: -20"), "out", 0.01, |x, y| {
        on(x, y, (0.2 * (y - 195.0) - 20.0).max(10.0))
    });
    let share = node_values(&stamp("edge: 0.5"), "out.mask", 41);
    let row = &share[16 * 41..][24..34];
    assert!(
        row[..5] == [1.0; 5]
            && row[4..].is_sorted_by(|a, b| a > b)
            && row[8] < 0.01
            && row[9] == 0.0,
        "{row:?}"
    );
}

#[test]
fn what_lies_beside_a_file_helps_where_it_can_and_never_spoils_it() {
    let folder = with_fixtures();
    for (beside, text, said) in [
        ("twelve.tif.json", r#"{"type": "Feature"}"#, ""),
        ("twelve.tif.json", r#"{"min": 0, "max": 9, "width": 32, "height": 24}"#, ""),
        ("twelve.tif.aux.xml", "", "an .aux.xml that is not read"),
        (
            "twelve.tif.aux.xml",
            r#"<a><PAMRasterBand band="1"><UnitType>cubit</UnitType></PAMRasterBand></a>"#,
            "not known; units",
        ),
    ] {
        folder.write(beside, text);
        let (graph, log) = made_from(&folder, "twelve.tif");
        assert_is_the_land(&graph, 0.001, text);
        assert!(
            graph.to_ron().contains("EPSG:32611")
                && log.contains(said)
                && log.contains("warning") != said.is_empty(),
            "{log}"
        );
    }
    folder.write("ehdr.xyz.gz", gzipped(&folder.read("points.xyz")));
    assert_mentions(made_from(&folder, "ehdr.xyz.gz").0.to_ron(), &["WGS_1984_UTM_Zone_11N"]);
    assert_mentions(made_from(&folder, "world_file.tif east.tif").0.to_ron(), &["EPSG:32611"]);
    assert_mentions(made_from(&folder, "east.tif ehdr.bil").1, &["taken as one system"]);
}

#[test]
fn text_grids_follow_their_headings_and_may_be_in_degrees_with_two_kinds_of_hole() {
    let folder = Folder::new();
    folder
        .write("a.xyz", "id,Northing,Easting,Elevation\n0,10,0,1\n1,10,20,2\n2,0,0,3\n3,0,20,4\n");
    let graph = made_from(&folder, "a.xyz").0;
    assert_eq!((graph.world_size(), heights(&graph, 2)), ([20.0, 10.0], vec![1.0, 2.0, 3.0, 4.0]));
    folder.write(
        "a.asc",
        "ncols 2\nnrows 2\nxllcorner 36\nyllcorner -0.1\ncellsize 0.1\n7 -9999\n-32768 7\n",
    );
    let (graph, log) = made_from(&folder, "a.asc");
    assert_mentions(log, &["taken as degrees", "11132 × 11057 m"]);
    assert_eq!(heights(&graph, 2), [7.0; 4]);
    folder.write(
        "earth.asc",
        "ncols 1440\nnrows 2\nxllcorner -180\nyllcorner 0\ncellsize 0.25\n".to_owned()
            + &"1 ".repeat(2880),
    );
    assert_mentions(made_from(&folder, "earth.asc").1, &["shrunk until it is cropped"]);
}
