//! The `orogen` program, run as users run it.

use orogen::Graph;

use crate::support::*;

/// x + 2y, so that a flip or a swap of axes shows.
pub const TILTED: &str = r#""p": Position(), "twice": Math(a: "p.y", b: 2, operation: Multiply), "out": Math(a: "p.x", b: "twice")"#;

pub fn tilted_folder() -> Folder {
    let folder = Folder::new();
    folder.graph("g.ron", TILTED);
    folder
}

#[test]
fn r32_is_metres_with_the_north_row_first() {
    let folder = tilted_folder();
    assert_eq!(folder.run("export g.ron -o a.r32 --size 3x2").0, "");
    assert_eq!(folder.floats("a.r32"), [0.0, 500.0, 1000.0, 2000.0, 2500.0, 3000.0]);
    let sidecar = folder.json("a.r32.json");
    assert_eq!(
        (&sidecar["min"], &sidecar["max"], &sidecar["world_size"]),
        (&0.0.into(), &3000.0.into(), &[1000.0, 1000.0].into())
    );
}

#[test]
fn sixteen_bit_files_span_the_maps_range_or_the_one_given() {
    let folder = tilted_folder();
    for file in ["a.png", "a.r16", "a.raw"] {
        folder.run(&format!("export g.ron -o {file} --size 3x2"));
        assert_eq!(folder.words(file), [0, 10923, 21845, 43690, 54613, 65535]);
        let (_, said) = folder.run(&format!("export g.ron -o {file} --size 3x2 --range -500,1500"));
        assert_eq!(folder.words(file), [16384, 32768, 49151, 65535, 65535, 65535]);
        assert_mentions(said, &["3 samples", "clipped"]);
    }
}

#[test]
fn metres_round_trip_within_half_a_step() {
    let folder = Folder::new();
    folder.run("export swiss -o a.png --size 131x77");
    folder.run("export swiss -o a.r32 --size 131x77");
    let [min, max] = ["min", "max"].map(|key| folder.json("a.png.json")[key].as_f64().unwrap());
    let step = (max - min) / 65535.0;
    for (level, metres) in folder.words("a.png").into_iter().zip(folder.floats("a.r32")) {
        assert!((min + f64::from(level) * step - f64::from(metres)).abs() <= 0.500001 * step);
    }
}

#[test]
fn flags_choose_the_field_the_region_and_the_values() {
    let folder = tilted_folder();
    folder.run("export g.ron -o a.r32 --size 5 --region 3,1,2,1 --node p.x");
    assert_eq!(folder.floats("a.r32"), [750.0, 1000.0]);
    folder.run(
        "export g.ron -o a.r32 --size 2 --output height --set twice.b=-1 --set out.operation=Max \
         --set out.a=p.y",
    );
    assert_eq!(folder.floats("a.r32"), [0.0, 0.0, 1000.0, 1000.0]);
    folder.run("export fbm -o a.r32 --size 9 --seed 12");
    let mut reseeded = Graph::built_in("fbm").unwrap();
    assert_ne!(folder.floats("a.r32"), heights(&reseeded, 9));
    reseeded.set_seed(12);
    assert_eq!(folder.floats("a.r32"), heights(&reseeded, 9));
}

#[test]
fn one_number_sizes_the_longer_side() {
    let folder = Folder::new();
    folder.write("g.ron", text("(1000, 4000)", TILTED));
    folder.run("export g.ron -o a.png --size 129");
    assert_eq!(image::image_dimensions(folder.path("a.png")).unwrap(), (33, 129));
}

#[test]
fn failures_exit_with_1_and_wrong_usage_with_2_and_neither_writes() {
    let folder = tilted_folder();
    for (arguments, status, reason) in [
        ("export missing.ron -o a.png", 1, "missing.ron"),
        ("export alpin -o a.png", 1, "did you mean \"alpine\""),
        ("export g.ron -o a.jpg", 1, "unknown file extension"),
        ("export g.ron -o a", 1, "needs an extension"),
        ("export g.ron -o unity/ --target unity", 1, "is a folder"),
        ("export g.ron -o g.ron/a.png", 1, "cannot create g.ron"),
        ("export g.ron -o a.png --output rivers", 1, "unknown output"),
        ("export g.ron -o a.png --node p.z", 1, "unknown output"),
        ("export g.ron -o a.png --set out.c=1", 1, "unknown Math input"),
        ("export g.ron -o a.png --size 9 --region 5,5,5,1", 1, "outside the map"),
        ("export g.ron -o a.png --size 1", 2, "from 2 to"),
        ("export g.ron -o a.png --size 99999999999", 2, "from 2 to"),
        ("export g.ron -o a.png --range 5,5", 2, "below"),
        ("export g.ron -o a.png --set out", 2, "NODE.INPUT=VALUE"),
        ("export g.ron", 2, "-o"),
        ("new g.ron", 1, "already exists"),
    ] {
        assert_mentions(folder.fail(arguments, status), &[reason]);
    }
    assert_eq!(folder.names(), ["g.ron"]);
}

#[test]
fn with_no_adapter_export_says_what_to_install_and_check_still_works() {
    let folder = tilted_folder();
    let without_gpu =
        |arguments| folder.command(arguments).env("WGPU_BACKEND", "noop").output().unwrap();
    assert_mentions(
        expect_status(without_gpu("export g.ron -o a.png --device gpu"), 1).1,
        &[
            "no usable graphics adapter",
            if cfg!(target_os = "linux") { "mesa-vulkan-drivers" } else { "Orogen needs" },
        ],
    );
    expect_status(without_gpu("check g.ron"), 0);
    expect_status(without_gpu("shader g.ron"), 0);
}

#[test]
fn check_goes_through_every_file() {
    let folder = tilted_folder();
    folder.write("bad.ron", text(1000, r#""out": Fmb()"#));
    folder.write(
        "lost.ron",
        text(1000, r#""a": Import(path: "a.png"), "out": Preset(path: "b.ron")"#),
    );
    assert_mentions(
        folder.fail("check bad.ron g.ron lost.ron", 1),
        &["bad.ron:2:8", "g.ron: ok", "a.png", "b.ron"],
    );
}

#[test]
fn every_built_in_graph_is_listed_valid_tidy_and_can_start_a_file() {
    let folder = Folder::new();
    let listing = folder.run("presets").0;
    for shelf in ["", "presets/"] {
        for entry in
            std::fs::read_dir(format!("{}/graphs/{shelf}", env!("CARGO_MANIFEST_DIR"))).unwrap()
        {
            let path = entry.unwrap().path();
            let name = path.file_stem().unwrap().to_str().unwrap();
            if path.is_file() && !["starter", "map"].contains(&name) {
                assert_mentions(&listing, &[&format!("  {name} ")]);
                folder.run(&format!("new {name}{}.ron --from {shelf}{name}", shelf.len()));
                let graph =
                    Graph::load(folder.path(&format!("{name}{}.ron", shelf.len()))).unwrap();
                graph.check().unwrap();
                assert_eq!(
                    graph.to_ron(),
                    std::fs::read_to_string(&path).unwrap().replace('\r', "")
                );
            }
        }
    }
    folder.run("new a.ron");
    folder.run("new b.ron --from jordan");
    folder.run("check a.ron");
    assert_eq!(Graph::load(folder.path("b.ron")).unwrap(), Graph::built_in("jordan").unwrap());
}

#[test]
fn nodes_and_completions_print() {
    let folder = Folder::new();
    assert_mentions(folder.run("nodes").0, &["Swiss", "BrushMask"]);
    assert_mentions(folder.run("nodes swiss").0, &["warp", "Default: 0.15"]);
    assert_mentions(folder.run("completions bash").0, &["--region", "export"]);
}

#[test]
fn a_flat_export_is_warned_of() {
    let folder = tilted_folder();
    folder.write("flat.ron", text(1000, r#""out": Warp()"#));
    assert_mentions(
        folder.run("export flat.ron -o a --target unity --size 33").1,
        &["a.raw is flat"],
    );
    assert!(!folder.run("export g.ron -o b.png --size 33").1.contains("flat"));
}

#[test]
fn a_region_for_an_engine_keeps_square_cells() {
    let folder = Folder::new();
    folder.write("g.ron", text("(2130, 1170)", TILTED));
    folder.run("export g.ron -o a --region 0,0,33,33 --target unity --size 72");
    let settings = &folder.json("a.raw.json")["settings"];
    assert_eq!([&settings["terrain_width"], &settings["terrain_length"]], [960.0, 960.0]);
}
