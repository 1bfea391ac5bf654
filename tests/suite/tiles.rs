//! Tiled builds, shards and the shared cache.

use crate::command_line::tilted_folder;
use crate::support::*;

const ERODED_AND_PAINTED: &str = r#""a": Swiss(scale: 500, amplitude: 90), "b": Erode(input: "a", resolution: 65),
    "mask": BrushMask(strokes: [(points: [(100, 100), (900, 800)])]), "c": Level(input: "b", height: 100, mask: "mask"),
    "out": Sculpt(input: "c", strokes: [(brush: Smooth, points: [(100, 900), (900, 200)]), (brush: Level, points: [(500, 100), (480, 900)])])"#;

fn bytes_of(folder: &Folder, name: &str) -> Vec<u8> {
    if name.ends_with(".png") {
        image::open(folder.path(name)).unwrap().into_bytes()
    } else {
        folder.read(name)
    }
}

/// The whole map's bytes, put together as the manifest says. Samples that tiles share must agree.
fn stitched(folder: &Folder, stem: &str) -> Vec<u8> {
    let manifest = folder.json(&format!("{stem}.tiles.json"));
    let number = |value: &serde_json::Value| value.as_u64().unwrap() as usize;
    let [width, height] = [0, 1].map(|axis| number(&manifest["map_size"][axis]));
    let mut map = vec![None; width * height];
    for tile in manifest["tiles"].as_array().unwrap() {
        let bytes = bytes_of(folder, tile["file"].as_str().unwrap());
        let columns = number(&tile["width"]);
        for (at, sample) in
            bytes.chunks(bytes.len() / columns / number(&tile["height"])).enumerate()
        {
            let slot = &mut map[(number(&tile["first_sample"][1]) + at / columns) * width
                + number(&tile["first_sample"][0])
                + at % columns];
            assert_eq!(slot.get_or_insert(sample.to_vec()), sample);
        }
    }
    map.into_iter().flat_map(|sample| sample.expect("a sample is in no tile")).collect()
}

#[test]
fn stitched_tiles_equal_the_single_export_bit_for_bit() {
    let folder = Folder::new();
    folder.graph("g.ron", ERODED_AND_PAINTED);
    for (file, flags) in [("r32", ""), ("png", "--range 0,200"), ("png", "--normals")] {
        let export = |name: &str, more: &str| {
            folder.run(&format!(
                "export g.ron -o {name}.{file} --size 131x100 --cache cache {flags} {more}"
            ))
        };
        export("whole", "");
        for tiling in ["--tiles 3", "--tiles 4 --no-shared-edges"] {
            export("tiled", tiling);
            assert!(
                stitched(&folder, "tiled") == bytes_of(&folder, &format!("whole.{file}")),
                "{file} {flags} {tiling}"
            );
        }
    }
}

#[test]
fn four_shards_at_once_share_one_cache_and_one_range() {
    let folder = Folder::new();
    folder.graph("g.ron", ERODED_AND_PAINTED);
    let start = |shard| {
        folder
            .command(&format!(
                "export g.ron -o t.png --size 97 --tiles 3 --shard {shard}/4 --cache cache"
            ))
            .stderr(std::process::Stdio::piped())
            .spawn()
            .unwrap()
    };
    let shards =
        [1, 2, 3, 4].map(start).map(|shard| expect_status(shard.wait_with_output().unwrap(), 0).1);
    assert_eq!(
        shards.iter().map(|said| said.matches(".png").count()).collect::<Vec<_>>(),
        [3, 2, 2, 2]
    );
    assert!(shards.iter().all(|said| !said.contains("clipped")));
    let published = std::fs::read_dir(folder.path("cache"))
        .unwrap()
        .filter(|entry| entry.as_ref().unwrap().path().extension().unwrap() == "grid");
    assert_eq!(published.count(), 2, "the erosion and the range, once each");

    let manifest = folder.json("t.tiles.json");
    assert_eq!(
        (&folder.json("t_x2_y1.png.json")["min"], &folder.json("t_x0_y0.png.json")["max"]),
        (&manifest["min"], &manifest["max"])
    );
    folder.run(&format!(
        "export g.ron -o whole.png --size 97 --range {},{}",
        manifest["min"], manifest["max"]
    ));
    assert!(stitched(&folder, "t") == bytes_of(&folder, "whole.png"));
}

#[test]
fn every_shard_takes_its_grid_from_the_shared_cache() {
    let folder = Folder::new();
    folder.graph("g.ron", r#""a": Fbm(scale: 300), "out": Occlusion(input: "a", resolution: 33)"#);
    folder.run("export g.ron -o own.r32 --size 9 --cache cache");
    folder.run("export g.ron -o other.r32 --size 9 --cache other --seed 8");
    assert_ne!(folder.read("own.r32"), folder.read("other.r32"));
    // As if another machine had been first, and had come to another result.
    std::fs::copy(grid_in(&folder, "other"), grid_in(&folder, "cache")).unwrap();
    for shard in 1..=4 {
        folder.run(&format!(
            "export g.ron -o t.r32 --size 9 --tiles 2 --shard {shard}/4 --cache cache"
        ));
    }
    assert_eq!(stitched(&folder, "t"), folder.read("other.r32"));
}

fn grid_in(folder: &Folder, cache: &str) -> std::path::PathBuf {
    let mut paths =
        std::fs::read_dir(folder.path(cache)).unwrap().map(|entry| entry.unwrap().path());
    paths.find(|path| path.extension().unwrap() == "grid").unwrap()
}

#[test]
fn a_cached_grid_is_used_and_a_damaged_one_is_made_again() {
    let folder = Folder::new();
    let graph = folder.graph("g.ron", r#""a": Fbm(), "out": Erode(input: "a", resolution: 33)"#);
    let run = || {
        let engine = engine().with_cache_folder(folder.path("cache")).unwrap();
        (
            engine.evaluate(&graph, &orogen::Request::new(50, 50)).unwrap(),
            engine.statistics().nodes_prepared,
        )
    };
    let (first, second) = (run(), run());
    assert!(first.0 == second.0 && (first.1, second.1) == (1, 0));
    let grid = grid_in(&folder, "cache");
    let mut bytes = std::fs::read(&grid).unwrap();
    bytes[500] ^= 0x40;
    std::fs::write(&grid, bytes).unwrap();
    assert!(run() == first && run() == second);
}

#[test]
fn a_build_resumes_and_redoes_only_what_is_missing_damaged_or_out_of_date() {
    let folder = tilted_folder();
    let build =
        |more: &str| folder.run(&format!("export g.ron -o t.r32 --size 9 --tiles 2 {more}")).1;
    build("");
    let whole = stitched(&folder, "t");
    std::fs::remove_file(folder.path("t_x1_y0.r32")).unwrap();
    folder.write("t_x0_y1.r32", [0; 100]);
    assert_mentions(build(""), &["Wrote t_x1_y0.r32, t_x0_y1.r32 (", "2 were already done"]);
    assert_eq!(stitched(&folder, "t"), whole);
    assert!(!build("--set twice.b=3").contains("already done"));
}

#[test]
fn impossible_tilings_are_refused() {
    let folder = tilted_folder();
    for (arguments, status, reason) in [
        ("--tiles 0", 1, "from 1 to"),
        ("--size 9 --tiles 9", 1, "from 1 to 8"),
        ("--tiles 2 --shard 0/4", 2, "K from 1"),
        ("--shard 1/2", 2, "--tiles"),
    ] {
        assert_mentions(
            folder.fail(&format!("export g.ron -o t.png {arguments}"), status),
            &[reason],
        );
    }
}

#[test]
fn stl_tiles_and_regions_lie_in_their_places_and_tiles_stand_on_one_base() {
    let folder = tilted_folder();
    let bounds = |name: &str| {
        let (mut low, mut high) = (glam::Vec3::MAX, glam::Vec3::MIN);
        for triangle in folder.read(name)[84..].chunks(50) {
            let numbers: Vec<_> = triangle[12..48]
                .as_chunks()
                .0
                .iter()
                .map(|bytes| f32::from_le_bytes(*bytes))
                .collect();
            for corner in numbers.chunks(3).map(glam::Vec3::from_slice) {
                (low, high) = (low.min(corner), high.max(corner));
            }
        }
        ([low.x, high.x, low.y, high.y], low.z)
    };
    folder.run("export g.ron -o t.stl --size 9 --tiles 2");
    let (north_west, base) = bounds("t_x0_y0.stl");
    assert!(north_west == [0.0, 500.0, 500.0, 1000.0] && base < 0.0, "{north_west:?} {base}");
    assert_eq!(bounds("t_x1_y1.stl"), ([500.0, 1000.0, 0.0, 500.0], base));
    folder.run("export g.ron -o r.stl --size 9 --region 2,0,3,3");
    assert_eq!(bounds("r.stl").0, [250.0, 500.0, 750.0, 1000.0]);
}
