//! Exports put together as each engine's importer does it. The terrain is x + 2y, over 1000 m.

use glam::Vec3Swizzles;
use serde_json::{Value, json};

use crate::command_line::tilted_folder;
use crate::meshes::Glb;
use crate::support::*;

fn number(settings: &Value, name: &str) -> f64 {
    settings[name].as_f64().unwrap_or_else(|| panic!("no {name} in {settings}"))
}

#[test]
fn unitys_batch_import_sorts_the_tiles_into_their_places() {
    let folder = tilted_folder();
    let said = folder.run("export g.ron -o t --target unity --size 353 --tiles 11").1;
    assert_mentions(said, &["In Unity:", "Batch", "90.91 × 90.91 m"]);
    let files: Vec<_> = folder.names().into_iter().filter(|name| name.ends_with(".raw")).collect();
    let settings = &folder.json("t.tiles.json")["settings"];
    assert!(
        files.is_sorted()
            && files.len() == 121
            && settings["resolution"] == 33
            && settings["terrain_width"] == 1000.0
    );
    // Column by column, northward; and a file starts at its south-west corner.
    for (index, file) in files.iter().enumerate() {
        let [x, z] = [index / 11, index % 11].map(|tile| 1000.0 / 11.0 * tile as f64);
        let metres = number(settings, "position_y")
            + f64::from(folder.words(file)[0]) / 65536.0 * number(settings, "terrain_height");
        let own = &folder.json(&format!("{file}.json"))["settings"];
        assert!((metres - (x + 2.0 * (1000.0 - z))).abs() < 0.03, "{file}");
        assert!(
            (number(own, "position_x") - x).abs() + (number(own, "position_z") - z).abs() < 1e-6,
            "{file}"
        );
    }
}

#[test]
fn unreals_tiles_abut_into_one_valid_landscape_about_its_centre() {
    // The first is what release 0.1 asked for.
    for (size, tiles, is_moved) in [(253, 2, true), (256, 4, false), (255, 3, false)] {
        let folder = tilted_folder();
        let said = folder
            .run(&format!("export g.ron -o t --target unreal --size {size} --tiles {tiles}"))
            .1;
        assert_eq!(said.contains("rather than"), is_moved, "{said}");
        let settings = &folder.json("t.tiles.json")["settings"];
        let [quads, sections, components] =
            ["section_size", "sections_per_component", "components_x"]
                .map(|name| number(settings, name));
        let side = (quads * sections.sqrt() * components) as usize + 1;
        assert!(
            [7.0, 15.0, 31.0, 63.0, 127.0, 255.0].contains(&quads)
                && side.is_multiple_of(tiles)
                && side.abs_diff(size) < 9
        );
        let tile = side / tiles;
        for (column, row) in (0..tiles * tiles).map(|index| (index % tiles, index / tiles)) {
            let levels = folder.words(&format!("t_x{column}_y{row}.png"));
            assert_eq!(levels.len(), tile * tile);
            for (index, level) in levels.into_iter().enumerate() {
                let place = |axis, sample: usize| {
                    let from_centre = sample as f64 - (side - 1) as f64 / 2.0;
                    number(settings, &format!("location_{axis}"))
                        + from_centre * number(settings, &format!("scale_{axis}"))
                };
                let z = (f64::from(level) - 32768.0) / 128.0 * number(settings, "scale_z")
                    + number(settings, "location_z");
                assert!(
                    (z - place("x", column * tile + index % tile)
                        - 2.0 * place("y", row * tile + index / tile))
                    .abs()
                        < 3.0
                );
            }
        }
    }
}

#[test]
fn unreal_takes_any_landscape_and_tiles_that_are_landscapes_of_their_own() {
    let folder = tilted_folder();
    assert!(!folder.run("export g.ron -o a --target unreal --size 511x256").1.contains("warning"));
    assert_mentions(
        folder.run("export g.ron -o a --target unreal --size 260").1,
        &["small components"],
    );
    assert_mentions(
        folder.fail("export g.ron -o a --target unreal --size 255x256", 1),
        &["nearest valid"],
    );
    folder.run("export g.ron -o t --target unreal --size 253 --tiles 2 --shared-edges");
    let sidecar = folder.json("t_x1_y0.png.json");
    assert!(
        sidecar["width"] == 127
            && (number(&sidecar["settings"], "location_x") - 75_000.0).abs() < 1e-6
    );
    let said =
        folder.run("export g.ron -o r --target unreal --size 300 --region 0,0,253,253 --tiles 2").1;
    assert_mentions(said, &["import each by itself"]);
    let said =
        folder.run("export g.ron -o s --target unreal --size 506 --tiles 2 --no-shared-edges").1;
    assert!(
        said.contains("import each by itself") && folder.json("s_x1_y0.png.json")["width"] == 253
    );
    assert_mentions(
        folder.fail("export g.ron -o a --target unreal --tiles 4294967295", 1),
        &["tiles a side"],
    );

    let build = r#"export: (target: Unreal, file: "b.png", size: 253, tiles: 2, shared_edges: true), outputs"#;
    folder.write("g.ron", POND.replace("outputs", build));
    folder.run("build g.ron");
    assert_eq!(folder.json("b_x1_y0.png.json")["first_sample"][0], 126);
}

#[test]
fn terrain3ds_tiles_fall_in_their_regions_and_hterrains_share_edges() {
    let folder = tilted_folder();
    for size in [190, 192] {
        folder.run(&format!("export g.ron -o t --target godot --size {size} --tiles 3"));
        for column in 0..3 {
            let sidecar = folder.json(&format!("t_x{column}_y0.exr.json"));
            let [position, spacing, region] =
                ["import_position_x", "vertex_spacing", "region_size"]
                    .map(|name| number(&sidecar["settings"], name) as f32);
            assert!(
                sidecar["width"] == 64
                    && sidecar["first_sample"][0] == 64 * column
                    && position.fract() == 0.0
            );
            assert_eq!((position / spacing / region).floor() * region, 64.0 * column as f32);
            assert!(sidecar["settings"].get("map_scale").is_none());
        }
    }
    folder.run("export g.ron -o h --target godot --size 129 --tiles 2");
    let sidecar = folder.json("h_x1_y0.exr.json");
    assert!(
        sidecar["first_sample"][0] == 64
            && sidecar["settings"]["map_scale"] == json!([7.8125, 1.0, 7.8125])
    );
}

#[test]
fn what_godots_plugins_would_spoil_is_warned_of() {
    let folder = Folder::new();
    for (world, arguments, warning) in [
        ("8000", "--size 64", "126.98 m apart"),
        ("10", "--size 64", "0.16 m apart"),
        ("(1000, 500)", "--size 129", "would crop"),
        ("1000", "--size 300 --region 10,0,64,64", "start of a region"),
    ] {
        folder.write("g.ron", text(world, r#""out": Perlin()"#));
        assert_mentions(
            folder.run(&format!("export g.ron -o a --target godot {arguments}")).1,
            &[warning],
        );
    }
    assert!(!folder.run("export g.ron -o a --target godot --size 65").1.contains("warning"));
}

const POND: &str = r#"Terrain(version: 2, world: (size: 1000, sea_level: -5), nodes: {
    "flat": Constant(), "look": Layers(ground: "flat", biome: Arid), "posts": Scatter(ground: "flat", spacing: 100, clumping: 0),
    "pond": Custom(code: "fn f(p: vec2f) -> f32 { return select(-1e5, 3.0, all(abs(p - 500.0) < vec2f(130.0))); }"),
}, outputs: {"height": "flat", "layers": "look", "water_level": "pond", "posts": "posts"})"#;

#[test]
fn godots_script_finds_its_files_and_leaves_the_users_scene_alone() {
    let folder = Folder::new();
    folder.write("g.ron", POND);
    folder.run("export g.ron -o a --target godot --size 65");
    assert_mentions(
        String::from_utf8(folder.read("a_orogen.tscn")).unwrap(),
        &["path=\"a_orogen.gd\""],
    );
    let sidecar = folder.json("a.exr.json");
    let script = String::from_utf8(folder.read("a_orogen.gd")).unwrap();
    for holds in ["heights", "normals", "ground_color", "splat", "water", "instances"] {
        let entry = sidecar["alongside"]
            .as_array()
            .unwrap()
            .iter()
            .find(|entry| entry["holds"] == holds)
            .expect(holds);
        assert!(
            folder.path(entry["file"].as_str().unwrap()).is_file()
                && script.contains(&format!("(sidecar, {holds:?})"))
        );
    }
    folder.write("a_orogen.tscn", "mine");
    folder.run("export g.ron -o a --target godot --size 65");
    assert_eq!(folder.read("a_orogen.tscn"), b"mine");
}

#[test]
fn godots_scene_is_named_restored_and_coloured_by_the_layers_and_a_mask_has_none() {
    let folder = Folder::new();
    let graph = POND.replace(
        "outputs: {",
        r#"export: (target: Godot, file: "a.exr", size: 65), outputs: {"tint": "tint", "#,
    );
    let graph = graph
        .replace(
            "nodes: {",
            r#"nodes: {"tint": Layers(ground: "flat"), "steep": Slope(input: "flat"),"#,
        )
        .replace(r#": "tint""#, r#": "tint.color""#);
    folder.write("g.ron", &graph);
    assert_mentions(folder.run("build g.ron").1, &["a_orogen.tscn"]);
    let sidecar = folder.json("a.exr.json");
    let ground = sidecar["alongside"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|entry| entry["holds"] == "ground_color");
    assert_eq!(
        ground.map(|entry| entry["file"].as_str().unwrap()).collect::<Vec<_>>(),
        ["a_color.png"]
    );

    std::fs::remove_file(folder.path("a_orogen.tscn")).unwrap();
    assert_mentions(folder.run("build g.ron").1, &["up to date"]);
    folder.write("g.ron", graph.replace("size: 65", "size: 129, tiles: 2"));
    folder.run("build g.ron");
    folder.run("export g.ron -o m --node steep --target godot --size 65");
    let has = |file| folder.path(file).exists();
    assert_eq!(
        ["a_orogen.tscn", "a_orogen.gd", "a.exr", "m_orogen.tscn"].map(has),
        [true, true, false, false]
    );
}

#[test]
fn the_water_mesh_covers_the_pond_and_the_sea_and_no_dry_land() {
    let folder = Folder::new();
    folder.write("g.ron", POND);
    folder.run("export g.ron -o a --target blender --size 11");
    let triangles = Glb::read(&folder, "a_water.glb").triangles();
    let area_at = |level: f32| {
        let flat =
            triangles.iter().filter(|corners| corners.iter().all(|corner| corner.y == level));
        flat.map(|[a, b, c]| (c - a).xz().perp_dot((b - a).xz()) / 2.0).sum::<f32>()
    };
    // Three samples a side are wet, so four cells are, and each row of those is one rectangle.
    assert_eq!((area_at(3.0), area_at(-5.0), triangles.len()), (400.0 * 400.0, 1e6, 2 * (4 + 1)));

    folder.write("g.ron", POND.replace("3.0", "-1e5").replace(", sea_level: -5", ""));
    folder.run("export g.ron -o a --target blender --size 11");
    assert!(!String::from_utf8_lossy(&folder.read("a_water.glb")).contains("accessors"));
}

#[test]
fn a_terraced_obj_has_its_materials_beside_it() {
    let folder = tilted_folder();
    folder.run("export g.ron -o a.obj --size 9 --terraces 3");
    let [obj, mtl] = ["a.obj", "a.mtl"].map(|name| String::from_utf8(folder.read(name)).unwrap());
    let after = |text: &str, word: &str| {
        text.lines()
            .filter_map(|line| line.strip_prefix(word))
            .map(str::to_owned)
            .collect::<Vec<_>>()
    };
    assert_eq!(after(&obj, "mtllib "), ["a.mtl"]);
    assert!(after(&obj, "usemtl ").len() == 3 && after(&obj, "usemtl ") == after(&mtl, "newmtl "));

    folder.run("export g.ron -o a.obj --size 9 --terraces 2");
    assert_eq!(after(&String::from_utf8(folder.read("a.mtl")).unwrap(), "newmtl ").len(), 2);
    folder.write("a.mtl", "newmtl mine");
    folder.run("export g.ron -o a.obj --size 9 --terraces 3");
    assert_eq!(folder.read("a.mtl"), b"newmtl mine");
}

#[test]
fn every_command_creates_the_folder_that_it_writes_in() {
    let folder = Folder::new();
    for (command, file) in [
        ("new a/b/g.ron --from fbm", "a/b/g.ron"),
        ("export fbm --size 9 --tiles 2 -o c/d/t.png", "c/d/t_x1_y1.png"),
        ("render fbm --size 32 -o e/f/p.jpg", "e/f/p.jpg"),
        ("manual g/h", "g/h/orogen-export.1"),
    ] {
        folder.run(command);
        assert!(folder.path(file).is_file(), "{command}");
    }
}
