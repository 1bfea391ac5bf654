//! Erode and Detail: drainage, and the ground at 2 m.
//!
//! `OROGEN_SEEDS=FIRST..END` runs the measured tests on other seeds.

use std::ops::Range;

use orogen::{Device, Engine, Graph, Request};

use crate::realism::{Figures, Land};
use crate::support::*;
use crate::texture::{Texture, texture};

fn seeds() -> Range<u32> {
    let Ok(text) = std::env::var("OROGEN_SEEDS") else { return 41..42 };
    let (first, end) = text.split_once("..").unwrap();
    first.parse().unwrap()..end.parse().unwrap()
}

/// The median of five patches of 1 km at 2 m.
fn figures(engine: &Engine, graph: &Graph) -> Texture {
    let side = (graph.world_size()[0] / 2.0) as u32 + 1;
    let patch = |[x, y]: [f64; 2]| {
        let [x, y] = [x, y].map(|share| (share * f64::from(side - 500)) as u32);
        let request = Request::new(side, side).region(x, y, 500, 500);
        texture(engine.evaluate(graph, &request).unwrap().values(), 2.0)
    };
    let patches: Vec<_> = [[0.5, 0.5], [0.15, 0.15], [0.85, 0.15], [0.15, 0.85], [0.85, 0.85]]
        .into_iter()
        .filter_map(patch)
        .collect();
    let median = |figure: fn(&Texture) -> f64| {
        let mut figures: Vec<_> = patches.iter().map(figure).collect();
        figures.sort_by(f64::total_cmp);
        figures[figures.len() / 2]
    };
    Texture {
        combing: median(|t| t.combing),
        patchiness: median(|t| t.patchiness),
        kurtosis: median(|t| t.kurtosis),
        skew: median(|t| t.skew),
    }
}

#[test]
fn the_showcase_graphs_measure_like_lidar() {
    const ANY: Range<f64> = f64::MIN..f64::MAX;
    let folder = Folder::new();
    folder.run("new new.ron");
    let engine = engine();
    for (name, graph, bounds) in [
        ("new", Graph::load(folder.path("new.ron")), [0.6..1.6, ANY, 5.0..40.0, ANY]),
        ("crags", Graph::built_in("crags"), [0.6..1.4, 7.0..20.0, 8.0..40.0, ANY]),
        ("downs", Graph::built_in("downs"), [0.8..1.8, ANY, 5.0..40.0, 0.7..3.0]),
    ] {
        let mut graph = graph.unwrap();
        for seed in seeds() {
            graph.set_seed(seed);
            let found @ Texture { combing, patchiness, kurtosis, skew } = figures(&engine, &graph);
            println!("{name}, seed {seed}: {found:.2?}");
            assert!(
                bounds
                    .iter()
                    .zip([combing, patchiness, kurtosis, skew])
                    .all(|(bound, figure)| bound.contains(&figure)),
                "{name}: {found:?}"
            );
        }
    }
}

#[test]
fn at_its_defaults_the_second_erode_drains_like_real_land() {
    const GROUNDS: [&str; 3] = [
        "Fbm(scale: 6000, amplitude: 950)",
        "Ridge(scale: 6000, amplitude: 1600)",
        "Swiss(scale: 6000, amplitude: 1000)",
    ];
    for seed in seeds() {
        let ground = GROUNDS[seed as usize % 3];
        let mut graph = graph_sized(
            16_000.0,
            &format!(r#""ground": {ground}, "out": Erode(revision: 2, input: "ground")"#),
        );
        graph.set_seed(seed);
        let (before, after) = (node_values(&graph, "ground", 513), heights(&graph, 513));
        let figures = Land { heights: &after, side: 513, cell: 31.25 }.figures();
        let likeness = correlation(&before, &after);
        println!("{ground}, seed {seed}: {figures:.3?}, correlation {likeness:.2}");
        assert!(
            figures.flooded < 1.0
                && (0.25..=0.55).contains(&figures.concavity)
                && figures.grid_bias < 0.03
                && likeness > 0.7
        );
    }
}

/// A new graph's noise on ranges that grow with the world, under Erode and Rivers.
fn watered_world(kilometres: u32, seed: u32) -> Graph {
    let text = format!(
        r#"Terrain(version: 3, world: (size: {}, seed: {seed}), outputs: {{"height": "out"}}, nodes: {{
            "mountains": Fbm(scale: 4000, amplitude: 600, gain: 0.42),
            "bent": Warp(input: "mountains", strength: 250),
            "ranges": Fbm(scale: {}, amplitude: {}, octaves: 4),
            "land": Blend(a: "bent", b: "ranges", mode: Add),
            "eroded": Erode(revision: 3, input: "land"),
            "out": Rivers(revision: 3, input: "eroded")}})"#,
        1000 * kilometres,
        500 * kilometres,
        5 * kilometres,
    );
    Graph::parse(&text).unwrap()
}

#[test]
fn the_third_erode_measures_like_real_land_in_a_small_world_and_a_vast_one() {
    let engine = Engine::on(Device::Cpu).unwrap();
    for (seed, kilometres) in seeds().flat_map(|seed| [(seed, 8), (seed, 512)]) {
        let graph = watered_world(kilometres, seed);
        let ground @ Texture { combing, patchiness, kurtosis, .. } = figures(&engine, &graph);
        // The whole of a small world, and 16 km of a large one.
        let side = (1000 * kilometres / 32).max(512) + 1;
        let corner = (side - 513) / 4;
        let request = Request::new(side, side).region(corner, corner, 513, 513);
        let cell = f64::from(1000 * kilometres) / f64::from(side - 1);
        // A small world has so few valleys that one seed says little.
        let drainages = Vec::from_iter((0..if kilometres == 8 { 3 } else { 1 }).map(|next| {
            let part = engine.evaluate(&watered_world(kilometres, seed + next), &request).unwrap();
            Land { heights: part.values(), side: 513, cell }.figures()
        }));
        let mean_of =
            |figure: fn(&Figures) -> f64| mean(drainages.iter().map(|own| figure(own) as f32));
        let drainage = Figures {
            flooded: mean_of(|own| own.flooded),
            concavity: mean_of(|own| own.concavity),
            grid_bias: mean_of(|own| own.grid_bias),
        };
        println!("{kilometres} km, seed {seed}: {ground:.2?} {drainage:.3?}");
        assert!((0.6..1.6).contains(&combing) && (4.0..20.0).contains(&patchiness));
        assert!((5.0..40.0).contains(&kurtosis) && (0.25..0.55).contains(&drainage.concavity));
        assert!(drainage.flooded < 1.0 && drainage.grid_bias < 0.03);
    }
}

/// Steep enough for rock and scree, on a grid of 8 m.
fn hills(more: &str) -> Graph {
    graph_sized(
        2000.0,
        &format!(
            r#""ground": Fbm(scale: 1500, amplitude: 330, gain: 0.4), "out": Erode(revision: 2, input: "ground", feature_size: 800, resolution: 257, {more})"#
        ),
    )
}

#[test]
fn the_fine_detail_dams_no_stream() {
    const SIDE: usize = 1001;
    let graph = hills("");
    let ground = heights(&graph, SIDE as u32);
    let channel = node_values(&graph, "out.channel", SIDE as u32);
    let (level, _) = Land { heights: &ground, side: SIDE, cell: 2.0 }.flood();
    let is_dammed = |at: &usize| level[*at] - f64::from(ground[*at]) > 1.0;
    let streams: Vec<_> = (0..ground.len()).filter(|at| channel[*at] > 0.9).collect();
    assert!(streams.len() > 2000);
    let dammed = streams.iter().copied().filter(is_dammed).count();
    let flooded = (0..ground.len()).filter(is_dammed).count();
    assert!(
        dammed * 50 < streams.len() && flooded * 500 < ground.len(),
        "{dammed} of {}, and {flooded} in all",
        streams.len()
    );
}

/// Across an edge, the second difference shrinks with the step. On smooth ground it shrinks with
/// its square.
#[test]
fn banks_stay_sharp_however_closely_they_are_sampled() {
    let graph = hills("detail: 0");
    let channel = node_values(&graph, "out.channel", 1001);
    let flow = node_values(&graph, "out.flow", 1001);
    let inner = (0..channel.len())
        .filter(|at| [at % 1001, at / 1001].iter().all(|index| (50..950).contains(index)));
    let stream = inner
        .max_by(|a, b| (channel[*a] * flow[*a]).total_cmp(&(channel[*b] * flow[*b])))
        .unwrap() as u32;
    let sharpest = |per_cell: u32| {
        let side = 1000 * per_cell + 1;
        let width = 20 * per_cell;
        let field = evaluate(
            &graph,
            &Request::new(side, side).region(
                (stream % 1001 - 10) * per_cell,
                (stream / 1001 - 10) * per_cell,
                width,
                width,
            ),
        );
        let rows = field.values().chunks(width as usize);
        rows.flat_map(|row| row.windows(3))
            .map(|three| (three[0] + three[2] - 2.0 * three[1]).abs())
            .fold(0.0, f32::max)
    };
    let coarse = sharpest(2);
    let fine = sharpest(16);
    assert!(coarse > 0.1 && fine > coarse / 16.0, "{coarse} at 1 m, {fine} at 12 cm");
}

#[test]
fn each_mask_lies_where_its_process_does() {
    const SIDE: usize = 501;
    let graph = hills("rock: 0.65");
    let ground = heights(&graph, SIDE as u32);
    let [rock, scree, deposit, soil, wetness, channel] =
        ["rock", "scree", "deposit", "soil", "wetness", "channel"]
            .map(|mask| node_values(&graph, &format!("out.{mask}"), SIDE as u32));
    let inner: Vec<_> = (SIDE + 1..ground.len() - SIDE - 1)
        .filter(|at| ![0, SIDE - 1].contains(&(at % SIDE)))
        .collect();
    let degrees = |at: usize| {
        ((ground[at + 1] - ground[at - 1]).hypot(ground[at + SIDE] - ground[at - SIDE]) / 8.0)
            .atan()
            .to_degrees()
    };
    let on = |mask: &[f32], value: &dyn Fn(usize) -> f32| {
        mean(inner.iter().filter(|at| mask[**at] > 0.9).map(|at| value(*at)))
    };
    let slopes = [&rock, &scree, &deposit].map(|mask| on(mask, &degrees));
    assert!(
        slopes[0] > 35.0 && (22.0..37.0).contains(&slopes[1]) && slopes[2] < 14.0,
        "{slopes:?}"
    );
    assert!(inner.iter().all(|at| rock[*at] + scree[*at] + deposit[*at] < 1.001));
    assert!(on(&rock, &|at| soil[at]) < 0.02 && on(&deposit, &|at| soil[at]) > 1.0);
    assert!(on(&channel, &|at| wetness[at]) > 0.9 && on(&rock, &|at| wetness[at]) < 0.15);
}

#[test]
fn soil_makes_crests_round_and_hollows_sharp() {
    let skew = |soil: f64| {
        texture(
            &heights(&hills(&format!("soil: {soil}, rock: 0, gullies: 0, talus_angle: 30")), 1001),
            2.0,
        )
        .unwrap()
        .skew
    };
    let bare = skew(0.0);
    let deep = skew(1.0);
    assert!(deep > 1.0 && deep > bare + 0.3, "{bare} and {deep}");
}

#[test]
fn the_sea_the_hardest_rock_and_what_is_masked_are_left_alone() {
    let ground = node_values(&hills(""), "ground", 129);
    for more in ["hardness: 1", "strength: 0", "mask: 0", "sea_level: 5000"] {
        assert_eq!(heights(&hills(more), 129), ground, "{more}");
    }
    let coast = with_sea(&hills(""));
    let shaped = heights(&coast, 129);
    assert!(ground.iter().zip(&shaped).all(|(before, after)| if *before < 0.0 {
        before == after
    } else {
        *after >= 0.0
    }));
    assert!(
        ground.iter().any(|height| *height < -20.0) && largest_difference(&ground, &shaped) > 20.0
    );
}

#[test]
fn worlds_of_1_and_100_km_both_drain_and_keep_their_form() {
    for km in [1.0, 100.0] {
        let ground =
            format!("Fbm(scale: {}, amplitude: {})", km * 375.0, 60.0 * f64::powf(km, 0.8));
        let graph = graph_sized(
            km * 1000.0,
            &format!(
                r#""ground": {ground}, "out": Erode(revision: 2, input: "ground", resolution: 257)"#
            ),
        );
        let after = heights(&graph, 257);
        let figures = Land { heights: &after, side: 257, cell: km * 1000.0 / 256.0 }.figures();
        assert!(
            figures.flooded < 1.0
                && figures.concavity > 0.2
                && correlation(&node_values(&graph, "ground", 257), &after) > 0.8,
            "{km} km: {figures:?}"
        );
    }
}

#[test]
fn the_number_of_threads_changes_no_bit() {
    let folder = Folder::new();
    folder.write("g.ron", hills("").to_ron());
    let [one, three] = ["1", "3"].map(|threads| {
        expect_status(
            folder
                .command("export g.ron --size 129 -o a.r32")
                .env("RAYON_NUM_THREADS", threads)
                .output()
                .unwrap(),
            0,
        );
        folder.read("a.r32")
    });
    assert!(one == three);
}

/// Each revision of Detail, up to its inputs. The first has a grid with so many samples.
fn details(resolution: u32) -> [String; 2] {
    [format!("Detail(revision: 1, resolution: {resolution},"), "Detail(revision: 2,".into()]
}

#[test]
fn detail_keeps_the_means_of_a_coarse_map_and_sharpens_it() {
    details(385).iter().for_each(|detail| assert_keeps_and_sharpens(detail));
}

fn assert_keeps_and_sharpens(detail: &str) {
    // Samples to each 30 m.
    const FINER: usize = 15;
    let folder = Folder::new();
    let coarse = heights(&hills("detail: 0"), 65);
    folder.write("dem.r32", bytemuck::cast_slice(&coarse));
    let nodes = format!(r#""dem": Import(path: "dem.r32"), "out": {detail} input: "dem")"#);
    let graph = Graph::load(folder.write("g.ron", text(1920, &nodes))).unwrap();
    let side = 64 * FINER + 1;
    let plain = node_values(&graph, "dem", side as u32);
    let detailed = heights(&graph, side as u32);
    let relief = coarse.iter().copied().fold(f32::MIN, f32::max)
        - coarse.iter().copied().fold(f32::MAX, f32::min);
    let moved = |block: usize| {
        let samples = (0..FINER * FINER)
            .map(|at| (block / 64 * FINER + at / FINER) * side + block % 64 * FINER + at % FINER);
        mean(samples.map(|at| detailed[at] - plain[at])).abs() / f64::from(relief)
    };
    let mut moves: Vec<_> = (0..64 * 64).map(moved).collect();
    moves.sort_by(f64::total_cmp);
    assert!(
        moves[moves.len() * 99 / 100] < 0.02 && moves[moves.len() - 1] < 0.04,
        "{:?}",
        &moves[moves.len() * 99 / 100..]
    );
    let [plain, detailed] = [plain, detailed].map(|heights| texture(&heights, 2.0).unwrap());
    assert!(
        detailed.kurtosis > plain.kurtosis + 3.0 && (0.6..1.6).contains(&detailed.combing),
        "{plain:?} {detailed:?}"
    );
}

#[test]
fn detail_leaves_a_crater_closed() {
    for detail in details(193) {
        let nodes = format!(r#""ground": Crater(radius: 500), "out": {detail} input: "ground")"#);
        let graph = graph_sized(2000.0, &nodes);
        let [before, after] = ["ground", "out"].map(|node| {
            Land { heights: &node_values(&graph, node, 129), side: 129, cell: 15.6 }
                .figures()
                .flooded
        });
        assert!(before > 10.0 && (after / before - 1.0).abs() < 0.2, "{before}% and {after}%");
    }
}

#[test]
fn level_land_stays_nearly_level() {
    for node in
        ["Erode(revision: 2, resolution: 65)", "Detail(resolution: 65)", "Detail(revision: 2)"]
    {
        let [lowest, highest] =
            evaluate(&graph_sized(30_000.0, &format!(r#""out": {node}"#)), &Request::new(129, 129))
                .range();
        assert!(highest < 15.0 && lowest > -50.0, "{node}: {lowest} to {highest}");
    }
}

#[test]
fn detail_does_not_build_up_a_gentle_river_between_steep_hills() {
    let valley = "0.004 * p.y + 0.45 * max(abs(p.x - 450.0) - 15.0, 0.0)";
    for detail in details(385) {
        let nodes = format!(
            r#""ground": Custom(code: "fn f(p: vec2f) -> f32 {{ return {valley}; }}"),
        "out": {detail} input: "ground")"#
        );
        let graph = graph_sized(900.0, &nodes);
        let [before, after] = ["ground", "out"].map(|node| node_values(&graph, node, 301));
        let floor = (30..270).flat_map(|y| (147..154).map(move |x| y * 301 + x));
        let raised = floor.map(|at| after[at] - before[at]).fold(f32::MIN, f32::max);
        assert!(raised < 2.5, "{raised} m");
    }
}
