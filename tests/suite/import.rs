//! Reading heightmaps and elevation data.

use orogen::Request;
use tiff::encoder::{Compression, DeflateLevel, TiffEncoder, colortype};
use tiff::tags::Tag;

use crate::command_line::TILTED;
use crate::support::*;

fn imported(folder: &Folder, inputs: &str, node: &str, [width, height]: [u32; 2]) -> Vec<f32> {
    evaluate(
        &folder.graph("i.ron", &format!(r#""out": Import({inputs})"#)),
        &Request::new(width, height).node(node),
    )
    .values()
    .to_vec()
}

fn refusal(folder: &Folder, file: &str) -> String {
    ENGINE
        .evaluate(
            &folder.graph("i.ron", &format!(r#""out": Import(path: "{file}")"#)),
            &Request::new(2, 2),
        )
        .unwrap_err()
        .to_string()
}

#[test]
fn a_16_bit_png_comes_out_exactly_as_it_went_in() {
    let folder = Folder::new();
    let noise = image::ImageBuffer::from_fn(1501, 37, |x, y| {
        image::Luma([((x * 7919 + y).wrapping_mul(2654435761) >> 11) as u16])
    });
    noise.save(folder.path("in.png")).unwrap();
    folder.write("g.ron", text(7777.7, r#""out": Import(path: "in.png", min: -120.5, max: 3310)"#));
    folder.run("export g.ron -o out.png --size 1501x37 --range -120.5,3310");
    assert!(folder.words("out.png") == noise.into_raw());
}

#[test]
fn each_of_our_own_exports_comes_back_in_metres_the_right_way_up() {
    let folder = Folder::new();
    let expected = heights(&folder.graph("g.ron", TILTED), 5);
    for (file, flags) in [
        ("a.png", "33x17"),
        ("a.r16", "33x17"),
        ("a.r32", "33x17"),
        ("a.exr", "33x17"),
        ("A.TIF", "33x17"),
        ("a.raw", "33 --target unity"),
        ("b.exr", "65 --target godot"),
    ] {
        folder.run(&format!("export g.ron -o {file} --size {flags}"));
        assert!(
            largest_difference(
                &imported(&folder, &format!("path: {file:?}"), "out", [5, 5]),
                &expected
            ) < 0.03,
            "{file}"
        );
    }
    assert_eq!(
        imported(&folder, r#"path: "a.png", max: 30"#, "out", [2, 2]),
        [0.0, 10.0, 20.0, 30.0]
    );
}

#[test]
fn an_8_bit_png_is_read_with_a_warning() {
    let folder = Folder::new();
    image::RgbaImage::from_raw(2, 2, vec![0, 9, 9, 255, 51, 9, 9, 255, 255, 9, 9, 255, 7, 7, 7, 0])
        .unwrap()
        .save(folder.path("a.png"))
        .unwrap();
    assert_eq!(imported(&folder, r#"path: "a.png""#, "out", [2, 2])[..3], [0.0, 200.0, 1000.0]);
    assert_eq!(imported(&folder, r#"path: "a.png""#, "out.nodata", [2, 2]), [0.0, 0.0, 0.0, 1.0]);
    assert_mentions(folder.run("check i.ron").1, &["warning", "8-bit"]);
    assert_mentions(folder.run("export i.ron -o b.png --size 2").1, &["warning", "8-bit"]);
}

#[test]
fn tiffs_keep_metres_if_they_hold_them() {
    let folder = Folder::new();
    let encoder = |compression| {
        TiffEncoder::new(std::fs::File::create(folder.path("a.tif")).unwrap())
            .unwrap()
            .with_compression(compression)
    };
    let read = |more: &str| imported(&folder, &format!(r#"path: "a.tif", {more}"#), "out", [2, 2]);
    for compression in [
        Compression::Uncompressed,
        Compression::Lzw,
        Compression::Deflate(DeflateLevel::Fast),
        Compression::Packbits,
    ] {
        encoder(compression).write_image::<colortype::GrayI16>(2, 2, &[-5, 0, 300, 8000]).unwrap();
        assert_eq!(read(""), [-5.0, 0.0, 300.0, 8000.0]);
    }
    encoder(Compression::Lzw)
        .write_image::<colortype::Gray64Float>(2, 2, &[0.0, 0.25, 0.5, 1.0])
        .unwrap();
    assert_eq!(
        (read(""), read("units: Range, max: 8")),
        (vec![0.0, 0.25, 0.5, 1.0], vec![0.0, 2.0, 4.0, 8.0])
    );
    encoder(Compression::Lzw)
        .write_image::<colortype::Gray16>(2, 2, &[0, 13107, 65535, 0])
        .unwrap();
    assert_eq!(
        (read(""), read("units: Metres")),
        (vec![0.0, 200.0, 1000.0, 0.0], vec![0.0, 13107.0, 65535.0, 0.0])
    );

    let mut geographic = encoder(Compression::Uncompressed);
    let mut image = geographic.new_image::<colortype::Gray16>(2, 2).unwrap();
    image.encoder().write_tag(Tag::ModelPixelScaleTag, &[30.0, 30.0, 0.0][..]).unwrap();
    image.encoder().write_tag(Tag::GdalNodata, "65535").unwrap();
    image.write_data(&[400, 400, 65535, 400]).unwrap();
    assert_eq!(read(""), [400.0; 4]);

    let mut inverted = encoder(Compression::Uncompressed);
    let mut image = inverted.new_image::<colortype::Gray32Float>(2, 2).unwrap();
    image.encoder().write_tag(Tag::PhotometricInterpretation, 0u16).unwrap();
    image.write_data(&[400.0; 4]).unwrap();
    assert_mentions(refusal(&folder, "a.tif"), &["white-is-zero"]);
}

/// Big-endian, in one 16×16 tile, which is more than the image fills.
#[test]
fn a_tiled_big_endian_tiff_is_read() {
    let tags: [(u16, u32); 10] = [
        (256, 3),
        (257, 2),
        (258, 16),
        (259, 1),
        (262, 1),
        (322, 16),
        (323, 16),
        (324, 134),
        (325, 512),
        (339, 2),
    ];
    let mut bytes = b"MM\0*\0\0\0\x08\0\x0a".to_vec();
    tags.iter().for_each(|(tag, value)| {
        bytes.extend([&tag.to_be_bytes()[..], &[0, 4, 0, 0, 0, 1], &value.to_be_bytes()].concat())
    });
    bytes.extend(
        [0; 4]
            .into_iter()
            .chain((0..256i16).flat_map(|index| (300 * (index % 16) - index / 16).to_be_bytes())),
    );
    let folder = Folder::new();
    folder.write("a.tif", bytes);
    assert_eq!(
        imported(&folder, r#"path: "a.tif""#, "out", [3, 2]),
        [0.0, 300.0, 600.0, -1.0, 299.0, 599.0]
    );
}

#[test]
fn srtm_voids_are_filled_smoothly_and_offered_as_a_mask() {
    let is_void = |at: i16| (5..16).contains(&(at % 21)) && (6..15).contains(&(at / 21));
    let slope = |at: i16| 1000 + 20 * (at % 21) - 30 * (at / 21);
    let folder = Folder::new();
    folder.write(
        "N00E000.hgt",
        (0..441)
            .flat_map(|at| if is_void(at) { i16::MIN } else { slope(at) }.to_be_bytes())
            .collect::<Vec<_>>(),
    );
    let [height, missing] = ["out", "out.nodata"]
        .map(|node| imported(&folder, r#"path: "N00E000.hgt""#, node, [21, 21]));
    for at in 0..441 {
        assert_eq!(missing[at as usize], f32::from(is_void(at)));
        assert!(
            (height[at as usize] - f32::from(slope(at))).abs()
                <= if is_void(at) { 2.0 } else { 0.0 }
        );
    }
}

pub const ASCII_GRID: &str = "ncols 3\nnrows 2\nxllcorner 500000.5\nyllcorner 4000000\ncellsize \
                              30\nNODATA_value -9999\n1.5 2 3e2\n4 -9999 6\n";

#[test]
fn an_ascii_grid_reads_the_same_however_it_was_saved() {
    let folder = Folder::new();
    let loose = ASCII_GRID
        .to_uppercase()
        .replace(' ', " \t")
        .replace("NCOLS \t3", "\n  NCOLS 3.0")
        .replace("3E2\n", "+3E2 ")
        + "\n\u{1a}";
    for (form, bytes) in
        crate::saved_forms::encodings(ASCII_GRID).into_iter().chain([("loose", loose.into_bytes())])
    {
        folder.write("a.asc", bytes);
        let values = imported(&folder, r#"path: "a.asc""#, "out", [3, 2]);
        assert_eq!([&values[..4], &values[5..]].concat(), [1.5, 2.0, 300.0, 4.0, 6.0], "{form}");
        assert_eq!(imported(&folder, r#"path: "a.asc""#, "out.nodata", [3, 2])[4], 1.0, "{form}");
    }
}

#[test]
fn a_bad_file_is_refused_with_its_name_and_the_cause() {
    let folder = Folder::new();
    image::GrayImage::new(64, 64).save(folder.path("whole.png")).unwrap();
    let grid = |from: &str, to: &str| ASCII_GRID.replace(from, to).into_bytes();
    for (file, bytes, cause) in [
        ("a.asc", grid("1.5", "1,5"), "line 7: \"1,5\" is not a number; write a decimal point"),
        ("a.asc", grid(" 6\n", "\n"), "should hold 3×2 = 6 samples, but holds 5"),
        ("a.asc", grid(" 6\n", " 6 7\n"), "line 8: there are more"),
        ("a.asc", grid("nrows 2\n", ""), "expected nrows"),
        ("a.asc", grid("nrows 2", "nrows 2\nNROWS 3"), "line 3: nrows is given twice"),
        ("a.asc", grid("ncols 3", "ncols 99999999999"), "the limit is"),
        ("a.asc", grid("1.5 2 3e2\n4 -9999 6", "nan nan nan nan nan -9999"), "no data in any cell"),
        ("a.r16", vec![0; 22], "give the node the file's width"),
        ("a.r32", Vec::new(), "0×0"),
        ("a.png", folder.read("whole.png")[..60].to_vec(), "cannot read"),
        ("a.tif", b"II*\0garbage".to_vec(), "cannot read"),
        ("a.exr", b"not an image".to_vec(), "cannot read"),
        ("a.jpg", Vec::new(), "unknown file extension"),
    ] {
        folder.write(file, bytes);
        assert_mentions(refusal(&folder, file), &["i.ron:2:", "node \"out\"", file, cause]);
    }
}

#[test]
fn an_export_never_replaces_a_file_that_the_graph_imports() {
    let folder = Folder::new();
    image::ImageBuffer::from_fn(9, 9, |x, y| image::Luma([(x * y) as u16]))
        .save(folder.path("dem_x0_y1.png"))
        .unwrap();
    let before = std::fs::read(folder.path("dem_x0_y1.png")).unwrap();
    let graph = folder.graph("i.ron", r#""out": Import(path: "dem_x0_y1.png")"#);
    let export = |name| orogen::Export::new(folder.path(name), Request::new(5, 5));
    for export in [export("./dem_x0_y1.png"), export("dem.png").tiles(2)] {
        assert_mentions(
            ENGINE.export(&graph, &export).unwrap_err(),
            &["dem_x0_y1.png", "the graph uses"],
        );
    }
    assert_eq!(std::fs::read(folder.path("dem_x0_y1.png")).unwrap(), before);
}

#[test]
fn check_reads_the_samples_as_export_does() {
    let folder = Folder::new();
    folder.run("export fbm -o whole.png --size 65");
    let whole = folder.read("whole.png");
    folder.write("cut.png", &whole[..whole.len() / 2]);
    folder.write("void.r32", [f32::NAN; 4].map(f32::to_le_bytes).concat());
    folder.write("word.asc", "ncols 2\nnrows 2\n1 2\n3 four\n");
    for (file, reason) in [
        ("cut.png", "cannot read"),
        ("void.r32", "no data in any cell"),
        ("word.asc", "not a number"),
    ] {
        folder.graph(
            "g.ron",
            &format!(r#""dem": Import(path: "{file}"), "out": Blur(input: "dem")"#),
        );
        for command in ["check g.ron", "export g.ron -o a.r32 --size 3"] {
            assert_mentions(folder.fail(command, 1), &[file, reason]);
        }
    }
}

#[test]
fn a_large_import_is_known_by_its_contents_and_not_by_its_time() {
    use std::io::{Seek, SeekFrom, Write};

    let folder = Folder::new();
    let engine = engine();
    let mut file = std::fs::File::create(folder.path("dem.r32")).unwrap();
    file.set_len(4 * 3300 * 3300).unwrap();
    let graph = folder.graph("g.ron", r#""out": Import(path: "dem.r32")"#);
    let corner = || {
        let field = engine.evaluate(&graph, &orogen::Request::new(2, 2)).unwrap();
        (field.values()[3], engine.statistics().nodes_prepared)
    };
    assert_eq!(corner(), (0.0, 1));

    let long_ago = std::time::UNIX_EPOCH + std::time::Duration::from_secs(1_000_000_000);
    file.set_modified(long_ago).unwrap();
    // Only a file that has been left alone for a while has its fingerprint remembered.
    std::thread::sleep(std::time::Duration::from_secs(5));
    assert_eq!(corner(), (0.0, 1));

    file.seek(SeekFrom::End(-4)).unwrap();
    file.write_all(&7f32.to_le_bytes()).unwrap();
    file.set_modified(long_ago).unwrap();
    assert_eq!(corner(), (7.0, 2));
}
