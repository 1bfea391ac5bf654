//! What becomes of Erode's tiles: after an edit, within a budget, and in a shared folder.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::Stdio;

use orogen::{Device, Engine, Graph, Request};

use crate::support::{Folder, Running, assert_mentions, eventually};

/// A strip of land, which has few tiles on each level. It has a bump 1 km from its west end.
fn strip(length: u32, bump_height: f64) -> String {
    format!(
        r#"Terrain(version: 3, world: (size: ({length}, 500), seed: 5), nodes: {{
            "hills": Fbm(scale: 4000, amplitude: 600, gain: 0.42, octaves: 5),
            "spot": Circle(x: {x}, radius: 20, falloff: 30),
            "bumped": Blend(a: "hills", b: {bump_height}, mask: "spot", mode: Add),
            "eroded": Erode(revision: 3, input: "bumped"),
        }}, outputs: {{"height": "eroded"}})"#,
        x = 1000.0 - 0.5 * f64::from(length),
    )
}

fn cpu() -> Engine {
    Engine::on(Device::Cpu).unwrap()
}

/// The heights, and the tiles that were made for them.
fn made(engine: &Engine, text: &str, request: &Request) -> (Vec<f32>, u64) {
    let before = engine.statistics().tiles_made;
    let field = engine.evaluate(&Graph::parse(text).unwrap(), request).unwrap();
    (field.values().to_vec(), engine.statistics().tiles_made - before)
}

fn tile_files(folder: &Folder) -> Vec<fs::DirEntry> {
    fs::read_dir(folder.path("cache/tiles")).unwrap().map(Result::unwrap).collect()
}

#[test]
fn an_edit_runs_only_the_tiles_that_it_changes_and_gives_what_a_fresh_start_would() {
    let request = Request::new(513, 17);
    let engine = cpu();
    let (before, all) = made(&engine, &strip(16_000, 0.0), &request);
    assert_eq!(made(&engine, &strip(16_000, 0.0), &request).1, 0);
    let (after, again) = made(&engine, &strip(16_000, 0.5), &request);
    assert!(after != before && again > 0 && 2 * again < all, "{again} of {all}");
    assert_eq!(after, made(&cpu(), &strip(16_000, 0.5), &request).0);

    // The strip has seven pages, and soil changes nothing else.
    let deeper = strip(16_000, 0.5).replace("revision: 3,", "revision: 3, soil: 0.9,");
    assert_eq!(made(&engine, &deeper, &request).1, 7);
}

#[test]
fn a_small_budget_bounds_the_memory_and_changes_no_bit() {
    let text = strip(9000, 0.0);
    let ends = [0, 250].map(|x| Request::new(257, 17).region(x, 0, 7, 17));
    let [ample, tight] = [cpu(), cpu().with_tile_memory(3)];
    for request in ends.iter().cycle().take(3) {
        assert_eq!(made(&tight, &text, request).0, made(&ample, &text, request).0);
    }
    let [ample, tight] = [ample, tight].map(|engine| engine.statistics());
    assert!(tight.tile_bytes <= 3_000_000 && ample.tile_bytes > 4_000_000, "{tight:?} {ample:?}");
    assert!(tight.tiles_made > ample.tiles_made);
}

#[test]
fn engines_that_share_a_folder_make_each_tile_once_and_make_a_damaged_one_again() {
    let folder = Folder::new();
    let text = strip(5000, 0.0);
    let request = Request::new(65, 9);
    let sharing = || made(&cpu().with_cache_folder(folder.path("cache")).unwrap(), &text, &request);
    let (expected, all) = made(&cpu(), &text, &request);
    // Two processes would not share a pool of threads either.
    let apart = || rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(sharing);
    let [first, second] = std::thread::scope(|scope| {
        [scope.spawn(apart), scope.spawn(apart)].map(|thread| thread.join().unwrap())
    });
    assert_eq!((&first.0, &second.0, first.1 + second.1), (&expected, &expected, all));
    assert_eq!(tile_files(&folder).len() as u64, all);

    let damaged = tile_files(&folder)[0].path();
    let mut bytes = fs::read(&damaged).unwrap();
    bytes[100] ^= 1;
    fs::write(damaged, bytes).unwrap();
    assert_eq!(sharing(), (expected.clone(), 1));
    assert_eq!(sharing(), (expected, 0));
}

#[test]
fn a_folder_keeps_to_its_budget_and_loses_nothing_but_tiles() {
    let folder = Folder::new();
    folder.write("g.ron", strip(9000, 0.0));
    folder.write("cache/tiles/mine.tile", "kept");
    let bytes =
        || tile_files(&folder).iter().map(|file| file.metadata().unwrap().len()).sum::<u64>();
    folder.run("export g.ron -o a.r32 --size 65 --device cpu --cache cache");
    assert!(bytes() > 4_000_000);
    folder
        .run("export g.ron -o a.r32 --size 65 --device cpu --cache cache --seed 6 --cache-size 3");
    assert!((100_000..=3_000_000).contains(&bytes()), "{}", bytes());
    assert_eq!(folder.read("cache/tiles/mine.tile"), b"kept");
}

#[test]
fn a_build_that_is_killed_resumes_as_shards_and_gives_the_same_files() {
    let folder = Folder::new();
    folder.write("g.ron", strip(30_000, 0.0));
    let export =
        |to: &str| format!("export g.ron -o {to}/a.r32 --size 3001 --tiles 4 --device cpu");
    let resumable = export("killed") + " --cache cache";
    let program = Running(folder.command(&resumable).stderr(Stdio::null()).spawn().unwrap());
    eventually("the first tile", || folder.path("killed/a_x0_y0.r32.json").exists());
    drop(program);

    let (_, said) = folder.run(&format!("{resumable} --shard 1/2"));
    assert_mentions(said, &["were already done"]);
    folder.run(&format!("{resumable} --shard 2/2"));
    folder.run(&export("whole"));
    for name in (0..16).map(|index| format!("a_x{}_y{}.r32", index % 4, index / 4)) {
        assert!(folder.read(&format!("killed/{name}")) == folder.read(&format!("whole/{name}")));
    }
    assert_eq!(folder.json("killed/a.tiles.json"), folder.json("whole/a.tiles.json"));
}

#[test]
fn an_export_that_would_take_days_or_lose_its_pages_says_so_before_it_starts() {
    let folder = Folder::new();
    folder.write("g.ron", strip(1_000_000, 0.0).replace(", 500)", ", 1000000)"));
    let first_line = |flags: &str| {
        let mut command = folder.command(&format!("export g.ron -o a.r32 --device cpu {flags}"));
        command.env("RAYON_NUM_THREADS", "1").stderr(Stdio::piped());
        let mut program = Running(command.spawn().unwrap());
        BufReader::new(program.0.stderr.take().unwrap()).lines().next().unwrap().unwrap()
    };
    let whole = "--size 1000001 --tiles 250";
    assert_mentions(first_line(whole), &["warning", " days on 1 thread;", "resumed"]);
    assert_mentions(first_line("--size 65 --all-levels"), &["warning", " hours on "]);
    let wide = "--size 125001 --region 0,0,125001,100";
    assert_mentions(first_line(wide), &["warning", "eroded many times over", "more tiles"]);
    assert_mentions(first_line("--size 65"), &["Wrote a.r32"]);

    let chain = r#""coast": Coast(revision: 2, input: "eroded"),
        "rivers": Rivers(revision: 3, input: "coast"), }, outputs: {"height": "rivers"})"#;
    let text = String::from_utf8(folder.read("g.ron")).unwrap();
    folder.write("g.ron", text.replace(r#"}, outputs: {"height": "eroded"})"#, chain));
    assert_mentions(first_line("--size 125001 --region 0,0,4000,4000"), &["many times over"]);
}

#[test]
fn a_route_and_a_terraced_mesh_erode_little_of_a_large_world() {
    let road = r#""road": Path(revision: 2, ground: "eroded", find_route: true, max_grade: 30,
        points: [(20000, 30000), (44000, 34000)]), }, outputs: {"height": "road.height"})"#;
    let world = strip(64_000, 0.0).replace(", 500)", ", 64000)");
    let text = world.replace(r#"}, outputs: {"height": "eroded"})"#, road);
    // The search covers 53 by 33 km, which is over 300 pages, with as many tiles under them.
    let (_, for_the_road) = made(&cpu(), &text, &Request::new(33, 33));
    assert!(for_the_road < 150, "{for_the_road}");

    let folder = Folder::new();
    folder.write("g.ron", world);
    folder.run("export g.ron -o a.obj --size 65 --terraces 4 --device cpu --cache cache");
    assert_eq!(tile_files(&folder).len(), 1);
}

#[test]
fn all_levels_gives_the_lines_of_a_large_world_their_smallest_bends() {
    let folder = Folder::new();
    folder.write("g.ron", strip(40_000, 0.0));
    let usual_link = |flag: &str| {
        folder.run(&format!("export g.ron --node eroded.streams -o a.geojson --device cpu {flag}"));
        let json = folder.json("a.geojson");
        let mut links = Vec::new();
        for line in json["features"].as_array().unwrap() {
            let points: Vec<[f64; 3]> =
                serde_json::from_value(line["geometry"]["coordinates"].clone()).unwrap();
            links.extend(points.array_windows().map(|[a, b]| (a[0] - b[0]).hypot(a[1] - b[1])));
        }
        links.sort_by(f64::total_cmp);
        links[links.len() / 2]
    };
    let [coarse, full] = ["", "--all-levels"].map(usual_link);
    assert!((24.0..48.0).contains(&coarse) && (6.0..12.0).contains(&full), "{coarse} {full}");
}

#[test]
fn all_levels_gives_a_coarse_map_the_full_ground_and_a_build_notices_the_choice() {
    let folder = Folder::new();
    let with_build = |more: &str| {
        let builds =
            format!(r#"builds: {{"map": (file: "map.r32", size: 129, {more})}}, outputs:"#);
        folder.write("g.ron", strip(16_640, 0.0).replace("outputs:", &builds));
        folder.run("build g.ron --device cpu");
        folder.floats("map.r32")
    };
    let coarse = with_build("");
    let full = with_build("all_levels: true");
    assert_ne!(coarse, full);
    folder.run("export g.ron -o flag.r32 --size 129 --device cpu --all-levels");
    assert_eq!(folder.floats("flag.r32"), full);

    let graph = Graph::load(folder.path("g.ron")).unwrap();
    let north_edge: Vec<_> = (0..9).map(|x| [130.0 * x as f32, 0.0]).collect();
    assert_eq!(cpu().query(&graph).unwrap().heights(&north_edge).unwrap(), full[..9]);
}
