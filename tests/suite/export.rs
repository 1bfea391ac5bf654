//! Image formats and engine targets, each read back by other code than wrote it.

use exr::prelude::{ReadChannels, ReadLayers};
use tiff::decoder::{Decoder, DecodingResult};
use tiff::tags::Tag;

use crate::command_line::{TILTED, tilted_folder};
use crate::support::*;

/// The tilted graph's height at a sample of a map with `side` samples.
fn tilted(side: usize) -> impl Fn(usize) -> f64 {
    move |at| ((at % side) as f64 + 2.0 * (at / side) as f64) * 1000.0 / (side - 1) as f64
}

pub fn exr_channels(folder: &Folder, name: &str) -> Vec<(String, Vec<f32>)> {
    let reader = exr::prelude::read()
        .no_deep_data()
        .largest_resolution_level()
        .all_channels()
        .first_valid_layer()
        .all_attributes();
    let channels =
        reader.pedantic().from_file(folder.path(name)).unwrap().layer_data.channel_data.list;
    channels
        .into_iter()
        .map(|channel| (channel.name.to_string(), channel.sample_data.values_as_f32().collect()))
        .collect()
}

fn pixels(folder: &Folder, name: &str) -> Vec<u8> {
    image::open(folder.path(name)).unwrap().into_bytes()
}

#[track_caller]
fn assert_metres(decoded: impl IntoIterator<Item = f64>, side: usize, tolerance: f64) {
    let errors: Vec<_> = decoded
        .into_iter()
        .enumerate()
        .map(|(at, metres)| (metres - tilted(side)(at)).abs())
        .collect();
    assert_eq!(errors.len(), side * side);
    assert!(
        errors.iter().all(|error| *error <= tolerance),
        "off by {}",
        errors.iter().fold(0.0f64, |a, b| a.max(*b))
    );
}

#[test]
fn exr_holds_the_very_floats_over_many_bands() {
    let folder = Folder::new();
    folder.run("export perlin -o a.exr --size 2051x1031");
    folder.run("export perlin -o a.r32 --size 2051x1031");
    assert!(exr_channels(&folder, "a.exr") == [("Y".to_owned(), folder.floats("a.r32"))]);
}

#[test]
fn geotiff_puts_each_pixels_centre_on_its_sample() {
    let folder = tilted_folder();
    folder.run("export g.ron -o a.tif --size 5x3 --region 1,1,4,2");
    let mut tiff = Decoder::new(std::fs::File::open(folder.path("a.tif")).unwrap()).unwrap();
    assert_eq!(tiff.get_tag_f64_vec(Tag::ModelPixelScaleTag).unwrap(), [250.0, 500.0, 0.0]);
    assert_eq!(
        tiff.get_tag_f64_vec(Tag::ModelTiepointTag).unwrap(),
        [0.0, 0.0, 0.0, 125.0, 750.0, 0.0]
    );
    assert!(
        matches!(tiff.read_image().unwrap(), DecodingResult::F32(values) if values == [1250.0, 1500.0, 1750.0, 2000.0, 2250.0, 2500.0, 2750.0, 3000.0])
    );
}

#[test]
fn normal_maps_follow_either_convention_right_to_the_edge() {
    let folder = tilted_folder();
    // The ground rises 1 to the east and 2 to the south: (−1, 2, 1)/√6, as bytes.
    for (flag, expected) in [
        ("--normals", [75, 232, 180]),
        ("--normals opengl", [75, 232, 180]),
        ("--normals directx", [75, 23, 180]),
    ] {
        folder.run(&format!("export g.ron -o a.png --size 7x4 {flag}"));
        assert_eq!(pixels(&folder, "a.png"), [expected; 28].concat());
    }
}

#[test]
fn colour_is_srgb_in_png_and_linear_in_exr() {
    let folder = Folder::new();
    folder
        .graph("g.ron", r##""p": Position(), "out": Gradient(input: "p.y", stops: [(0, "#ff8000"), (1, "#0000ff")])"##);
    folder.run("export g.ron -o a.png --size 2");
    assert_eq!(pixels(&folder, "a.png"), [255, 128, 0, 255, 128, 0, 0, 0, 255, 0, 0, 255]);
    folder.run("export g.ron -o a.exr --size 2");
    let north: Vec<_> =
        exr_channels(&folder, "a.exr").into_iter().map(|(_, values)| values[0]).collect();
    assert!(largest_difference(&north, &[0.0, 0.21586, 1.0]) < 1e-4);
    assert_mentions(folder.fail("export g.ron -o a.r16", 1), &["png, exr or tif"]);
}

#[test]
fn splat_weights_sum_to_one() {
    let folder = Folder::new();
    folder.graph("g.ron", r#""out": Perlin(scale: 200, amplitude: 1), "b": Perlin(scale: 200, amplitude: 1, seed: 1), "c": Constant(value: 0.25), "d": Constant(value: 0.75)"#);
    folder.run("export g.ron -o a.png --size 65 --splat height,b");
    assert!(
        pixels(&folder, "a.png")
            .chunks(4)
            .all(|pixel| u32::from(pixel[0]) + u32::from(pixel[1]) == 255 && pixel[2..] == [0, 0])
    );
    folder.run("export g.ron -o a.png --size 2 --splat c,d,c,d");
    assert_eq!(pixels(&folder, "a.png")[..4], [32, 96, 31, 96]);
    assert_mentions(folder.fail("export g.ron -o a.png --splat b,c,d,b,c", 1), &["one to four"]);
}

#[test]
fn each_target_decodes_to_metres_by_its_engines_own_formula() {
    let folder = tilted_folder();
    let setting = |file: &str, name: &str| {
        folder.json(&format!("{file}.json"))["settings"][name].as_f64().unwrap()
    };
    let half_step = 0.501 * 3000.0 / 65535.0;

    let (_, said) = folder.run("export g.ron -o unity --target unity --size 65");
    assert_mentions(said, &["terrain height", "3000.046"]);
    // Unity puts the file's first row at z = 0, which is south.
    let rows = folder.words("unity.raw");
    let metres = |level: &u16| {
        setting("unity.raw", "position_y")
            + f64::from(*level) / 65536.0 * setting("unity.raw", "terrain_height")
    };
    assert_metres(rows.rchunks(65).flatten().map(metres), 65, half_step);
    assert_eq!(
        [setting("unity.raw", "terrain_width"), setting("unity.raw", "terrain_length")],
        [1000.0; 2]
    );

    folder.run("export g.ron -o unreal.png --target unreal --size 127");
    let [z_scale, z] = ["scale_z", "location_z"].map(|name| setting("unreal.png", name));
    assert_metres(
        folder
            .words("unreal.png")
            .into_iter()
            .map(|level| ((f64::from(level) - 32768.0) / 128.0 * z_scale + z) / 100.0),
        127,
        half_step,
    );
    assert!((setting("unreal.png", "scale_x") * 126.0 - 100_000.0).abs() < 1e-6);
    folder.run("export g.ron -o bare.r16 --target unreal --size 127");
    assert_eq!(
        folder.json("bare.json"),
        serde_json::json!({"width": 127, "height": 127, "bpp": 16, "bbp": 16})
    );

    folder.run("export g.ron -o godot --target godot --size 64");
    let channels = exr_channels(&folder, "godot.exr");
    assert_eq!(channels.iter().map(|(name, _)| name.as_str()).collect::<Vec<_>>(), ["B", "G", "R"]);
    channels
        .into_iter()
        .for_each(|(_, values)| assert_metres(values.into_iter().map(f64::from), 64, 1e-3));
    assert!((setting("godot.exr", "vertex_spacing") * 63.0 - 1000.0).abs() < 1e-9);

    folder.run("export g.ron -o blender --target blender --size 9");
    assert_metres(
        crate::meshes::Glb::read(&folder, "blender.glb")
            .vectors("POSITION")
            .iter()
            .map(|position| position.y.into()),
        9,
        1e-3,
    );
}

#[test]
fn a_size_or_format_that_the_engine_would_refuse_is_explained() {
    let folder = tilted_folder();
    for (arguments, reason) in [
        ("-o a --target unity --size 1000", "513 or 1025"),
        ("-o a --target unity --size 8193", "is 4097"),
        ("-o a --target unity --size 513x257", "square"),
        ("-o a --target unreal --size 1025", "1009 or 2017"),
        ("-o a --target unreal --size 2049 --tiles 2", "size is 1954"),
        ("-o a --target godot --size 1000", "513 or 1024"),
        ("-o a.png --target godot", "as .exr"),
    ] {
        assert_mentions(folder.fail(&format!("export g.ron {arguments}"), 1), &[reason]);
    }
    assert_eq!(folder.names(), ["g.ron"]);
}

#[test]
fn a_target_writes_the_other_outputs_alongside_under_safe_names() {
    let folder = Folder::new();
    let outputs = r#"{"height": "out", "/etc/Wet": "half", "etc wet": "p.x", "color": "tint"}"#;
    folder.write("g.ron", format!(r#"Terrain(version: 1, nodes: {{{TILTED}, "half": Constant(value: 0.5), "tint": Gradient()}}, outputs: {outputs})"#));
    folder.run("export g.ron -o a --target unreal --size 127");
    let images: Vec<_> = folder.names().into_iter().filter(|name| name.ends_with(".png")).collect();
    assert_eq!(images, ["a.png", "a_color.png", "a_etc_wet.png", "a_etc_wet2.png", "a_normal.png"]);
    assert_eq!(folder.words("a_etc_wet.png"), vec![32768; 127 * 127]);
    assert_eq!(pixels(&folder, "a_normal.png")[..3], [75, 23, 180]);
}

#[test]
fn a_value_that_is_not_finite_never_reaches_a_file() {
    let folder = Folder::new();
    folder.graph(
        "g.ron",
        r#""out": Custom(code: "fn f(p: vec2f) -> f32 { return bitcast<f32>(0x7FC00000u * u32(p.y > 999.0)); }")"#,
    );
    folder.write("a.png", "earlier");
    for file in ["a.png", "a.r32", "a.exr", "a.tif", "a.glb"] {
        assert_mentions(
            folder.fail(&format!("export g.ron -o {file} --size 65"), 1),
            &["node \"out\"", "not a finite number"],
        );
    }
    assert_eq!(
        (folder.names(), folder.read("a.png")),
        (vec!["a.png".into(), "g.ron".into()], b"earlier".into())
    );
}

/// A limit on file size makes writes fail as they do on a full disk. SwiftShader's compiled code
/// must fit within it.
#[cfg(unix)]
#[test]
fn a_full_disk_leaves_no_half_written_file_and_harms_no_earlier_one() {
    let folder = Folder::new();
    for file in ["a.png", "a.r32", "a.exr", "a.tif", "a.glb", "a.obj", "a.stl"] {
        folder.write(file, "earlier");
        let script =
            format!("trap '' XFSZ; ulimit -f 256; exec \"$0\" export fbm -o {file} --size 513");
        let mut shell = std::process::Command::new("sh");
        shell
            .args(["-c", &script, env!("CARGO_BIN_EXE_orogen")])
            .current_dir(folder.path(""))
            .env("MESA_SHADER_CACHE_DISABLE", "true");
        assert_mentions(expect_status(shell.output().unwrap(), 1).1, &["cannot write", file]);
        assert_eq!((folder.names(), folder.read(file)), (vec![file.into()], b"earlier".into()));
        std::fs::remove_file(folder.path(file)).unwrap();
    }
}

#[cfg(unix)]
#[test]
fn ctrl_c_leaves_no_half_written_file() {
    let folder = Folder::new();
    folder.write("a.r16", "earlier");
    let mut program = Running(
        folder
            .command("export jordan -o a.r16 --size 40001 --range 0,1000")
            .stderr(std::process::Stdio::null())
            .spawn()
            .unwrap(),
    );
    eventually("writing to begin", || {
        folder
            .names()
            .iter()
            .any(|name| folder.path(name).metadata().is_ok_and(|file| file.len() > 100))
    });
    assert!(
        std::process::Command::new("sh")
            .args(["-c", &format!("kill -INT {}", program.0.id())])
            .status()
            .unwrap()
            .success()
    );
    assert_eq!(program.0.wait().unwrap().code(), Some(1));
    assert_eq!((folder.names(), folder.read("a.r16")), (vec!["a.r16".into()], b"earlier".into()));
}

#[test]
fn render_draws_the_terrain_lit_from_the_sun_under_a_sky() {
    let folder = Folder::new();
    folder.graph("g.ron", r#""out": Cone(x: -200, y: -200, radius: 200, height: 200)"#);
    folder.run("render g.ron -o map.png --size 100 --map --shading clay --sun 270,20");
    let map = image::open(folder.path("map.png")).unwrap().to_luma8();
    let [sunny, shaded, shadow, open] =
        [(22, 31), (40, 31), (58, 31), (58, 75)].map(|(x, y)| i32::from(map[(x, y)].0[0]));
    assert!(
        sunny > open + 15 && open > shaded + 25 && open > shadow + 12,
        "{sunny} {shaded} {shadow} {open}"
    );
    folder.run("render g.ron -o view.jpg --size 160");
    let view = image::open(folder.path("view.jpg")).unwrap().to_rgb8();
    let [_, sky_green, sky_blue] = view[(3, 3)].0;
    let [_, grass_green, grass_blue] = view[(90, 55)].0;
    assert!(
        view.dimensions() == (160, 90) && sky_blue > sky_green && grass_green > grass_blue + 15
    );
}

#[test]
fn a_colour_that_cannot_be_draped_is_never_dropped_in_silence() {
    let folder = Folder::new();
    let write = |color: &str| {
        let nodes =
            r#""out": Fbm(), "wet": Import(path: "missing.png"), "tint": Gradient(input: "wet")"#;
        folder.write(
            "g.ron",
            text(1000, nodes).replace("outputs: {", &format!("outputs: {{\"Color\": {color:?}, ")),
        )
    };
    write("tint");
    assert_mentions(folder.fail("export g.ron -o a.glb --size 9", 1), &["missing.png"]);
    // These carry no colour, so its fault is not theirs.
    folder.run("export g.ron -o a.obj --size 9");
    folder.run("export g.ron -o a.glb --size 9 --terraces 3");
    write("out");
    assert_mentions(folder.run("export g.ron -o a.glb --size 9").1, &["warning", "no texture"]);
}

#[test]
fn a_range_that_has_no_effect_is_warned_of() {
    let folder = crate::command_line::tilted_folder();
    for file in ["a.exr", "a.tif", "a.r32", "a.glb", "a.png --normals"] {
        assert_mentions(
            folder.run(&format!("export g.ron --size 9 --range 0,3000 -o {file}")).1,
            &["warning: the range is not used"],
        );
    }
    assert!(!folder.run("export g.ron --size 9 --range 0,3000 -o a.png").1.contains("warning"));
}
