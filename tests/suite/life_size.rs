//! Blur, Coast, Detail and Layers do the same to a small form in a world of any size.

use std::f32::consts::TAU;
use std::sync::LazyLock;

use orogen::{Device, Engine, Graph, Request};

use crate::support::{evaluate, largest_difference, mean};

static CPU: LazyLock<Engine> = LazyLock::new(|| Engine::on(Device::Cpu).unwrap());

/// `land` is a WGSL expression of `p`, and the node "out" is the height.
fn world(size: &str, land: &str, nodes: &str) -> Graph {
    let text = format!(
        r#"Terrain(version: 3, world: (size: {size}, seed: 5), outputs: {{"height": "out"}}, nodes: {{
            "land": Custom(code: "fn f(p: vec2f) -> f32 {{ return {land}; }}"), {nodes}}})"#
    );
    Graph::parse(&text).unwrap_or_else(|error| panic!("{error}"))
}

fn read(graph: &Graph, node: &str, positions: &[[f32; 2]]) -> Vec<f32> {
    let mut graph = graph.clone();
    graph.set_output("height", node).unwrap();
    CPU.query(&graph).unwrap().heights(positions).unwrap()
}

/// What a Gaussian leaves of a wave.
fn damping(radius: f32, wavelength: f32) -> f32 {
    (-0.5 * (TAU * radius / wavelength).powi(2)).exp()
}

#[test]
fn a_blur_damps_a_wave_as_a_gaussian_does_in_any_world() {
    let wave = "100.0 * sin(p.x * 0.03141593)";
    for (side, first) in [(3000, 500), (200_000, 100_000)] {
        let nodes = r#""out": Blur(revision: 2, input: "land", radius: 30)"#;
        let graph = world(&side.to_string(), wave, nodes);
        // They cross from one page to the next.
        let positions: Vec<_> = (first..first + 2200).map(|x| [x as f32, 1000.0]).collect();
        let expected: Vec<_> =
            read(&graph, "land", &positions).iter().map(|own| own * damping(30.0, 200.0)).collect();
        let error = largest_difference(&read(&graph, "out", &positions), &expected);
        assert!(error < 1.0, "{error} at {side}");
    }
}

#[test]
fn a_wired_radius_is_followed_from_level_to_level() {
    let nodes = r#""radius": Custom(code: "fn f(p: vec2f) -> f32 { return 0.02 * p.y; }"),
        "out": Blur(revision: 2, input: "land", radius: "radius")"#;
    let graph = world("32000", "100.0 * cos((p.x - 16000.0) * 0.00314159)", nodes);
    let positions: Vec<_> = (0..3000).map(|step| [16_000.0, 10.0 * step as f32]).collect();
    let expected: Vec<_> =
        positions.iter().map(|[_, y]| 100.0 * damping(0.02 * y, 2000.0)).collect();
    let blurred = read(&graph, "out", &positions);
    assert!(largest_difference(&blurred, &expected) < 3.0);
    assert!(largest_difference(&blurred[1..], &blurred[..2999]) < 0.1);
}

#[test]
fn the_adapter_and_the_cpu_agree_on_a_sharpened_coast() {
    let nodes = r#""coast": Coast(revision: 2, input: "land"),
        "out": Sharpen(revision: 2, input: "coast", radius: 50)"#;
    let graph = world("3000", "0.3 * (1000.0 - distance(p, vec2f(1500.0)))", nodes);
    let request = Request::new(90, 90);
    let own = evaluate(&graph, &request);
    assert!(
        largest_difference(own.values(), CPU.evaluate(&graph, &request).unwrap().values()) < 0.05
    );
}

#[test]
fn a_straight_coast_is_cut_back_as_far_in_any_world_with_no_step_between_pages() {
    for side in [8192.0, 262_144.0] {
        let land = format!("clamp(0.4 * (p.x - {:.1}), -60.0, 300.0)", side / 2.0);
        let nodes = r#""out": Coast(revision: 2, input: "land", retreat: 100, beaches: 0)"#;
        let graph = world(&side.to_string(), &land, nodes);
        let across =
            |line: usize| (0..400).map(move |x| [side / 2.0 + x as f32, 100.0 * line as f32]);
        let heights = read(&graph, "out", &(0..80).flat_map(across).collect::<Vec<_>>());
        // The platform at the foot of the cliff is about at sea level.
        let foot = |line: &[f32]| line.iter().position(|height| *height > 5.0).unwrap() as f32;
        let retreat = mean(heights.chunks(400).map(foot));
        assert!((45.0..90.0).contains(&retreat), "{retreat} at {side}");

        let along: Vec<_> = (0..80_000).map(|y| [side / 2.0 + 80.0, 0.1 * y as f32]).collect();
        let cliff = read(&graph, "out", &along);
        let step = largest_difference(&cliff[1..], &cliff[..cliff.len() - 1]);
        assert!((0.01..3.0).contains(&step), "{step} at {side}");
    }
}

#[test]
fn low_land_that_the_sea_cannot_reach_stays_dry_and_keeps_its_height() {
    let land = "0.04 * (p.x - 500.0) - 0.3 * max(250.0 - distance(p, vec2f(1450.0, 1000.0)), 0.0)";
    let nodes = r#""out": Coast(revision: 2, input: "land"),
        "rivers": Rivers(revision: 3, input: "out", water_level: "out.water_level", lake_depth: 200)"#;
    let graph = world("2000, sea_level: 0", land, nodes);
    let [pit, sea] = [[1400.0, 1000.0], [100.0, 1000.0]];
    assert_eq!(read(&graph, "out", &[pit]), read(&graph, "land", &[pit]));
    assert!(read(&graph, "land", &[pit])[0] < -20.0);
    for node in ["out.water_level", "rivers.water_level"] {
        assert_eq!(read(&graph, node, &[pit, sea]), [-1e5, 0.0], "{node}");
    }
}

#[test]
fn detail_gives_a_hillside_the_same_gullies_in_any_world() {
    let hills = "150.0 * sin(p.x / 400.0) + 0.3 * p.y";
    let line: Vec<_> = (0..400).map(|step| [5000.0 + 2.0 * step as f32, 6100.0]).collect();
    let [small, large] = ["12000", "900000"]
        .map(|size| world(size, hills, r#""out": Detail(revision: 2, input: "land")"#));
    let detailed = read(&large, "out", &line);
    let moved = largest_difference(&detailed, &read(&large, "land", &line));
    assert!((0.5..12.0).contains(&moved), "{moved}");
    assert_eq!(detailed, read(&small, "out", &line));
}

#[test]
fn layers_see_a_small_cliff_in_a_large_world() {
    let nodes = r##""m": Layers(revision: 2, ground: "land", breakup: 0, stack: [
            (name: "grass", color: "#00ff00"), (name: "rock", color: "#808080", slope: (45, 90))]),
        "out": LayerMask(layers: "m", material: "rock")"##;
    let graph = world("256000", "clamp(2.0 * (p.x - 1000.0), 0.0, 60.0)", nodes);
    let rock = read(&graph, "out", &[[950.0, 9000.0], [1015.0, 9000.0], [1080.0, 9000.0]]);
    assert!(largest_difference(&rock, &[0.0, 1.0, 0.0]) < 0.05, "{rock:?}");
}
