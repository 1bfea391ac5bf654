//! Erode, Thermal and Snow.

use std::sync::{Arc, Mutex};

use orogen::{Error, Graph, Progress, Request};

use crate::realism::Land;
use crate::support::*;

fn eroded(size: f64, ground: &str, more: &str) -> Graph {
    graph_sized(size, &format!(r#""ground": {ground}, "out": Erode(input: "ground", {more})"#))
}

fn small(ground: &str, more: &str) -> Graph {
    eroded(4000.0, ground, &format!("resolution: 129, {more}"))
}

#[test]
fn at_its_defaults_erode_makes_noise_drain_like_real_land() {
    for ground in [
        "Fbm(scale: 6000, amplitude: 950)",
        "Ridge(scale: 6000, amplitude: 1600)",
        "Swiss(scale: 6000, amplitude: 1000)",
    ] {
        for seed in 1..=3 {
            let mut graph = eroded(16_000.0, ground, "");
            graph.set_seed(seed);
            let (before, after) = (node_values(&graph, "ground", 513), heights(&graph, 513));
            let [raw, figures] =
                [&before, &after].map(|heights| Land { heights, side: 513, cell: 31.25 }.figures());
            assert!(raw.flooded > 5.0, "the measure should tell noise from land: {raw:?}");
            let likeness = correlation(&before, &after);
            println!(
                "{ground}, seed {seed}: before {raw:.3?}, after {figures:.3?}, correlation \
                 {likeness:.2}"
            );
            let is_land = figures.flooded < 1.0
                && (0.25..=0.55).contains(&figures.concavity)
                && figures.grid_bias < 0.03;
            assert!(
                is_land && likeness > 0.8,
                "{ground}, seed {seed}: {figures:?}, correlation {likeness}"
            );
        }
    }
}

#[test]
fn worlds_of_1_and_100_km_erode_alike() {
    let [near, far] = [1.0, 100.0].map(|km| {
        let graph = eroded(
            km * 1000.0,
            &format!("Fbm(scale: {}, amplitude: {})", km * 375.0, km * 60.0),
            "resolution: 257",
        );
        heights(&graph, 257).iter().map(|height| height / km as f32 * 16.0).collect::<Vec<_>>()
    });
    assert!(correlation(&near, &far) > 0.97);
    assert!(
        [near, far]
            .iter()
            .all(|heights| Land { heights, side: 257, cell: 62.5 }.figures().flooded < 1.0)
    );
}

#[test]
fn the_edge_erodes_like_the_middle() {
    let graph = eroded(16_000.0, "Fbm(scale: 3000, amplitude: 800)", "resolution: 257");
    let cut: Vec<_> = node_values(&graph, "ground", 257)
        .iter()
        .zip(heights(&graph, 257))
        .map(|(before, after)| (before - after).abs())
        .collect();
    let ring = |inset: usize| {
        mean(
            (inset..257 - inset)
                .flat_map(|along| {
                    [(along, inset), (along, 256 - inset), (inset, along), (256 - inset, along)]
                })
                .map(|(x, y)| cut[y * 257 + x]),
        )
    };
    assert!((0.85..1.15).contains(&(ring(0) / ring(2))) && ring(0) > 0.6 * ring(40));
}

#[test]
fn detail_finer_than_the_grid_follows_the_slope() {
    let plane = |detail: u32| {
        let nodes = format!(
            r#""p": Position(), "ramp": Math(a: "p.x", b: 0.6, operation: Multiply), "out": Erode(input: "ramp", resolution: 65, strength: 0.02, detail: {detail})"#
        );
        heights(&graph(&nodes), 513)
    };
    let added: Vec<_> =
        plane(1).iter().zip(plane(0)).map(|(with, without)| with - without).collect();
    let change =
        |stride: usize| mean((0..512 * 512).map(|at| (added[at + stride] - added[at]).abs()));
    assert!(
        change(513) > 0.005 && change(513) > 1.4 * change(1),
        "across {}, down {}",
        change(513),
        change(1)
    );
}

#[test]
fn what_cannot_erode_comes_through_unchanged() {
    for (ground, more) in [
        ("Constant(value: 12)", ""),
        ("Fbm()", "sea_level: 5000"),
        ("Fbm()", "strength: 0"),
        ("Fbm()", "hardness: 1"),
        ("Fbm()", "mask: 0"),
    ] {
        let graph = small(ground, more);
        assert!(
            largest_difference(&heights(&graph, 200), &node_values(&graph, "ground", 200)) < 0.01,
            "{ground} with {more}"
        );
    }
}

#[test]
fn the_controls_do_what_they_say() {
    let change = |graph: &Graph| {
        node_values(graph, "ground", 129)
            .iter()
            .zip(heights(graph, 129))
            .map(|(before, after)| (before - after).abs())
            .collect::<Vec<_>>()
    };
    let moved = |more: &str| mean(change(&small("Ridge()", more)));
    assert!(
        moved("strength: 0.1") < moved("")
            && moved("") < moved("strength: 4")
            && moved("hardness: 0.7") < moved("")
    );
    assert!(
        moved("feature_size: 200") < moved("feature_size: 2000")
            && moved("rain: 0.1") < moved("rain: 10")
    );
    let deposit = |more: &str| mean(node_values(&small("Ridge()", more), "out.deposit", 129));
    assert!(deposit("sediment: 0") < deposit("sediment: 1"));
    let steep_share = |more: &str| {
        let heights = heights(&small("Ridge(amplitude: 1500)", more), 129);
        mean(heights.windows(2).map(|pair| f32::from((pair[1] - pair[0]).abs() > 31.25)))
    };
    assert!(steep_share("talus_angle: 25") < 0.5 * steep_share("talus_angle: 70"));

    let half = graph_sized(
        4000.0,
        r#""ground": Ridge(), "east": LinearGradient(length: 10), "out": Erode(input: "ground", hardness: "east", resolution: 129)"#,
    );
    let change = change(&half);
    assert!(
        change.chunks(129).all(|row| row[90..].iter().all(|change| *change < 0.01))
            && mean(change.chunks(129).map(|row| row[20])) > 10.0
    );
}

#[test]
fn the_coast_stays_and_the_sea_floor_is_left_alone() {
    let graph = small("Fbm()", "sea_level: 0, detail: 0");
    let (before, after) = (node_values(&graph, "ground", 129), heights(&graph, 129));
    assert!(before.iter().zip(&after).all(|(before, after)| if *before < -60.0 {
        (before - after).abs() < 1.0
    } else {
        *before < 30.0 || *after > -5.0
    }));
}

#[test]
fn flow_is_in_the_valleys_and_wear_is_where_ground_was_cut() {
    let graph = small("Ridge()", "");
    let [before, after, flow, wear] =
        ["ground", "out", "out.flow", "out.wear"].map(|node| node_values(&graph, node, 129));
    let hollowness: Vec<_> = (129..128 * 129)
        .map(|at| {
            after[at - 1] + after[at + 1] + after[at - 129] + after[at + 129] - 4.0 * after[at]
        })
        .collect();
    assert!(correlation(&hollowness, &flow[129..128 * 129]) > 0.3);
    assert!(
        correlation(
            &before.iter().zip(after).map(|(before, after)| before - after).collect::<Vec<_>>(),
            &wear
        ) > 0.7
    );
}

#[test]
fn the_same_graph_gives_the_same_bits_whatever_the_thread_count() {
    let folder = Folder::new();
    let nodes = r#""a": Ridge(scale: 400, amplitude: 90), "b": Erode(input: "a", resolution: 193), "c": Thermal(input: "b", resolution: 97),
        "d": Rivers(input: "c", resolution: 161), "e": Flow(input: "d", resolution: 97), "out": Math(a: "d", b: "e.mask")"#;
    folder.graph("g.ron", nodes);
    for threads in ["1", "5"] {
        let mut command = folder.command(&format!("export g.ron -o {threads}.r32 --size 257"));
        expect_status(
            command
                .env("RAYON_NUM_THREADS", threads)
                .env("LP_NUM_THREADS", threads)
                .output()
                .unwrap(),
            0,
        );
    }
    assert!(folder.read("1.r32") == folder.read("5.r32"));
}

#[test]
fn a_simulation_reports_progress_can_be_cancelled_and_reruns_only_for_upstream_edits() {
    let engine = engine();
    let mut graph = graph(
        r#""a": Fbm(), "b": Erode(input: "a", resolution: 65), "out": Level(input: "b", mask: 0.1)"#,
    );
    let handle = Arc::new(Mutex::new(Progress::default()));
    let canceller = handle.clone();
    let progress = Progress::new(move |stage, done| {
        assert_eq!(stage, "Erode \"b\"");
        if done > 0.3 {
            canceller.lock().unwrap().cancel();
        }
    });
    *handle.lock().unwrap() = progress.clone();
    assert!(matches!(
        engine.evaluate(&graph, &Request::new(9, 9).progress(&progress)),
        Err(Error::Cancelled)
    ));
    for (node, input, value, runs) in [
        ("out", "height", 1.0, 1),
        ("out", "height", 2.0, 1),
        ("b", "detail", 2.0, 1),
        ("b", "mask", 0.5, 1),
        ("a", "gain", 0.4, 2),
        ("a", "gain", 0.5, 2),
    ] {
        graph.set(node, input, value).unwrap();
        engine.evaluate(&graph, &Request::new(9 + runs as u32, 9)).unwrap();
        assert_eq!(engine.statistics().nodes_prepared, runs, "{input}");
    }
}

#[test]
fn thermal_conserves_mass_and_leaves_a_round_heap_at_the_talus_angle() {
    let graph = graph(
        r#""disc": Circle(radius: 60, falloff: 10), "tower": Math(a: "disc", b: 130, operation: Multiply), "out": Thermal(input: "tower", talus_angle: 30, duration: 1, resolution: 65)"#,
    );
    let before = node_values(&graph, "tower", 65);
    let after = heights(&graph, 65);
    let scree = node_values(&graph, "out.deposit", 65);
    assert!((mean(before) / mean(after.iter().copied()) - 1.0).abs() < 1e-5);
    let land = Land { heights: &after, side: 65, cell: 15.625 };
    let steepest = (0..after.len())
        .flat_map(|at| land.neighbours(at).map(move |(next, distance)| (at, next, distance)))
        .map(|(at, next, distance)| f64::from(after[at] - after[next]) / distance);
    assert!((29.0..32.0).contains(&steepest.fold(0.0, f64::max).atan().to_degrees()));
    // Three samples that are each 5 cells from the centre.
    let ring = [(5, 0), (4, 3), (0, 5)].map(|(x, y)| after[(32 + y) * 65 + 32 + x]);
    assert!(ring[0] > 10.0 && ring.iter().all(|height| (height - ring[0]).abs() < 4.0), "{ring:?}");
    assert!(scree[32 * 65 + 38] > 0.9 && scree[32 * 65 + 32] == 0.0 && scree[0] == 0.0);
}

#[test]
fn snow_lies_above_its_line_slides_off_cliffs_and_melts_in_the_sun() {
    let on_cone = |height: u32, more: &str| {
        let graph = graph(&format!(
            r#""cone": Cone(radius: 500, height: {height}), "out": Snow(input: "cone", depth: 4, resolution: 101, {more})"#
        ));
        let depth: Vec<_> = heights(&graph, 101)
            .iter()
            .zip(node_values(&graph, "cone", 101))
            .map(|(with, without)| with - without)
            .collect();
        (depth, node_values(&graph, "out.mask", 101))
    };
    let (depth, mask) = on_cone(100, "snow_line: 50, transition: 10, sun_melt: 0");
    assert!(
        (depth[50 * 101 + 60] - 4.0).abs() < 0.2
            && mask[50 * 101 + 60] == 1.0
            && depth[50 * 101 + 90].abs() < 1e-3
            && mask[50 * 101 + 90] == 0.0
    );
    let (depth, _) = on_cone(1000, "snow_line: 500, transition: 10");
    assert!(depth[50 * 101 + 55] < 1.0);
    let (depth, _) = on_cone(200, "snow_line: 100, transition: 60, sun_melt: 1");
    assert!(depth[25 * 101 + 50] > 3.0 && depth[75 * 101 + 50] < 1.0);
}
