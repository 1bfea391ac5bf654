//! Every command and flag that has been released. Each line must work for ever, so the list only
//! grows.

use crate::support::*;

const GRAPH: &str = r#"Terrain(version: 1, world: (size: 1000), nodes: {
    "hills": Fbm(scale: 400, amplitude: 60, octaves: 2), "high": HeightMask(input: "hills", min: 0), "low": Adjust(input: "high", contrast: -1),
}, outputs: {"height": "hills", "high": "high"})"#;

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("g.ron", GRAPH);
    folder
}

#[test]
fn export_takes_its_flags_and_writes_the_same_files() {
    for (arguments, files) in [
        ("-o a.png", "a.png a.png.json"),
        ("-o a.r16 --size 9 --range -100,100", "a.r16 a.r16.json"),
        ("-o a.raw --size 9x5 --region 1,1,3,2", "a.raw a.raw.json"),
        (
            "-o a.r32 --size 9 --output high --seed 3 --set hills.gain=0.4 --set hills.basis=Value",
            "a.r32 a.r32.json",
        ),
        ("-o a.exr --size 9 --node low.mask --range 0,1", "a.exr a.exr.json"),
        ("-o a.tif --size 9", "a.tif a.tif.json"),
        ("-o a.tiff --size 9", "a.tiff a.tiff.json"),
        ("-o a.glb --size 9 --max-error 2", "a.glb a.glb.json"),
        ("-o a.obj --size 9 --terraces 4 --sides 6", "a.obj a.obj.json"),
        ("-o a.stl --size 9 --terraces -20,0,20", "a.stl a.stl.json"),
        ("-o a.png --size 9 --normals", "a.png"),
        ("-o a.png --size 9 --normals opengl", "a.png"),
        ("-o a.png --size 9 --normals directx", "a.png"),
        ("-o a.png --size 9 --splat high,low", "a.png"),
        (
            "-o a --size 33 --target unity",
            "a.raw a.raw.json a_high.png a_high.png.json a_normal.png",
        ),
        (
            "-o a --size 127 --target Unreal",
            "a.png a.png.json a_high.png a_high.png.json a_normal.png",
        ),
        (
            "-o a.r16 --size 127 --target unreal",
            "a.json a.r16 a.r16.json a_high.png a_high.png.json a_normal.png",
        ),
        (
            "-o a --size 64 --target godot",
            "a.exr a.exr.json a_high.png a_high.png.json a_normal.png",
        ),
        (
            "-o a --size 9 --target blender",
            "a.glb a.glb.json a_high.png a_high.png.json a_normal.png",
        ),
        (
            "-o a.r32 --size 8 --tiles 2 --no-shared-edges --shard 2/4 --cache cache",
            "a.tiles.json a_x1_y0.r32 a_x1_y0.r32.json cache",
        ),
    ] {
        let folder = folder();
        folder.run(&format!("export g.ron {arguments}"));
        for file in files.split(' ') {
            assert!(
                folder.path(file).exists(),
                "{arguments} wrote no {file}, but {:?}",
                folder.names()
            );
        }
    }
}

#[test]
fn export_watches() {
    let folder = folder();
    let mut command = folder.command("export g.ron -o a.r32 --size 3 --watch");
    let _watching = Running(command.stderr(std::process::Stdio::null()).spawn().unwrap());
    eventually("the export", || folder.path("a.r32").exists());
}

#[test]
fn render_takes_its_flags() {
    let folder = folder();
    for (file, arguments, size) in [
        (
            "a.png",
            "--size 64 --shading landscape --camera -10,40 --sun -90,20 --seed 2 --set \
             hills.gain=0.4",
            (64, 36),
        ),
        ("b.jpg", "--size 48 --shading clay --map --zoom 2 --at 300,400 --output high", (48, 48)),
        ("c.jpeg", "--size 40x30 --shading height --node low", (40, 30)),
    ] {
        folder.run(&format!("render g.ron -o {file} {arguments}"));
        assert_eq!(image::image_dimensions(folder.path(file)).unwrap(), size);
    }
    assert_mentions(folder.run("render --help").0, &["- slope:", "- contours:"]);
}

#[test]
fn the_other_commands_take_their_flags() {
    let folder = folder();
    for (arguments, printed) in [
        ("--version", "orogen "),
        ("-V", "orogen "),
        ("--help", "--paused"),
        ("-h", "[GRAPH]"),
        ("help export", "--shard"),
        ("check g.ron alpine presets/mesa", ""),
        ("shader g.ron --output high --seed 1 --set hills.octaves=1", "@compute"),
        ("shader g.ron --standalone --node low", "fn terrain_height("),
        ("shader g.ron --standalone --language wgsl", "fn terrain_height("),
        ("shader g.ron --standalone --language GLSL", "float terrain_height(vec2"),
        ("shader g.ron --standalone --language hlsl", "float terrain_height(float2"),
        ("nodes", "Erode"),
        ("nodes fbm", "lacunarity"),
        ("nodes --json", "\"wireable\""),
        ("nodes Fbm --json", "\"slider\""),
        ("nodes --markdown", "### Fbm"),
        ("presets", "river_bed"),
        ("new a.ron", ""),
        ("new b.ron --from island", ""),
        ("new c.ron --from presets/island", ""),
        ("check a.ron b.ron c.ron", ""),
        ("completions bash", "--region"),
        ("completions zsh", "--region"),
        ("completions fish", "region"),
        ("completions powershell", "--region"),
        ("completions elvish", "--region"),
    ] {
        assert_mentions(folder.run(arguments).0, &[printed]);
    }
    // Status 1 is a missing graph, where an unknown flag would give 2.
    folder.fail("missing.ron --paused", 1);
}

#[test]
fn the_commands_of_0_1_1_take_their_flags() {
    let folder = folder();
    folder.write(
        "b.ron",
        GRAPH
            .replace(
                "}, outputs",
                r#"}, export: (file: "built.png", size: 9), views: {"ford": ()}, outputs"#,
            )
            .replace("version: 1", "version: 2"),
    );
    for (arguments, file) in [
        ("export g.ron -o a.tif --size 9 --16-bit --device cpu", "a.tif"),
        ("export g.ron -o b.png --size 9 --occlusion --device auto", "b_ao.png"),
        ("export g.ron -o c --size 127 --tiles 2 --shared-edges --target godot", "c_x1_y1.exr"),
        ("export g.ron -o d --size 64 --target godot", "d_orogen.tscn"),
        ("build b.ron export --force --cache cache --device gpu", "built.png"),
        ("new e.ron --from a.tif", "e.ron"),
        ("render g.ron -o f.png --size 32 --eye 500,500,3 --fov 50 --figure 500,480", "f.png"),
        ("render b.ron -o v.png --size 32 --view ford", "v.png"),
    ] {
        folder.run(arguments);
        assert!(
            folder.path(file).exists(),
            "{arguments} wrote no {file}, but {:?}",
            folder.names()
        );
    }
    assert_mentions(folder.run("nodes Erode --all").0, &["talus_angle"]);
}
