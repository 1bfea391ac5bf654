//! Erode in levels: one terrain however it is asked for, read from anywhere, in any world.

use std::sync::LazyLock;

use orogen::{Device, Engine, Graph, Request};

use crate::support::{assert_mentions, engine, evaluate, largest_difference, mean};

/// Hills that are eroded as "eroded", and then `more`.
fn world(side: f64, more: &str) -> Graph {
    world_of(side, r#""eroded": Erode(revision: 3, input: "hills"),"#, more)
}

fn world_of(side: f64, eroded: &str, more: &str) -> Graph {
    let text = format!(
        r#"Terrain(version: 3, world: (size: {side}, seed: 11), nodes: {{
            "hills": Fbm(scale: 4000, amplitude: 600, gain: 0.42, octaves: 6), {eroded} {more}
        }}, outputs: {{"height": "eroded"}})"#
    );
    Graph::parse(&text).unwrap_or_else(|error| panic!("{error}"))
}

fn values(graph: &Graph, request: Request) -> Vec<f32> {
    evaluate(graph, &request).values().to_vec()
}

/// For what no device changes. A software adapter takes seconds to compile each kernel.
static CPU: LazyLock<Engine> = LazyLock::new(|| Engine::on(Device::Cpu).unwrap());

fn on_the_cpu(graph: &Graph, request: Request) -> Vec<f32> {
    CPU.evaluate(graph, &request).unwrap().values().to_vec()
}

/// A square of a map that is `side` samples wide.
fn part(map: &[f32], side: usize, [x, y, size]: [usize; 3]) -> Vec<f32> {
    map.chunks(side).skip(y).take(size).flat_map(|row| &row[x..x + size]).copied().collect()
}

#[test]
fn a_small_world_is_one_function_of_position_whatever_is_asked_first() {
    // It has two pages each way.
    let graph = world(2560.0, "");
    let map = values(&graph, Request::new(129, 129));
    let region = Request::new(129, 129).region(50, 55, 30, 30);
    assert_eq!(engine().evaluate(&graph, &region).unwrap().values(), part(&map, 129, [50, 55, 30]));
    let corners: Vec<_> =
        map.chunks(129).step_by(32).flat_map(|row| row.iter().step_by(32)).copied().collect();
    assert_eq!(values(&graph, Request::new(5, 5)), corners);
}

#[test]
fn the_adapter_the_cpu_and_a_query_agree() {
    let graph = world(2560.0, "");
    let expected = CPU.evaluate(&graph, &Request::new(65, 65)).unwrap();
    assert!(largest_difference(&values(&graph, Request::new(65, 65)), expected.values()) < 0.05);
    let positions: Vec<_> =
        (0..65 * 65).map(|index| [index % 65, index / 65].map(|at| 40.0 * at as f32)).collect();
    assert_eq!(CPU.query(&graph).unwrap().heights(&positions).unwrap(), expected.values());
}

#[test]
fn no_step_shows_where_pages_meet() {
    // The two pages each way meet in the middle.
    let graph = world(2560.0, "");
    let query = CPU.query(&graph).unwrap();
    let along = || (0..2560).map(|metres| metres as f32);
    let across = |at: f32| {
        let positions: Vec<_> = along().flat_map(|other| [[at, other], [other, at]]).collect();
        query.heights(&positions).unwrap()
    };
    let step = largest_difference(&across(1280f32.next_down()), &across(1280.0));
    assert!(step < 0.02, "{step}");
}

#[test]
fn a_transform_reads_pages_far_from_those_of_its_own_place() {
    let graph = world(65_536.0, r#""moved": Transform(input: "eroded", x: 40960, y: -20480),"#);
    // Samples are 64 m apart.
    let at = |x, y| Request::new(1025, 1025).region(x, y, 70, 70);
    let expected = values(&graph, at(100, 620));
    let moved = engine().evaluate(&graph, &at(740, 300).node("moved")).unwrap();
    assert!(largest_difference(moved.values(), &expected) < 0.05);
    assert!(largest_difference(&values(&graph, at(740, 300)), &expected) > 100.0);
}

#[test]
fn a_warp_by_eroded_ground_finds_its_pages_one_after_the_other() {
    let more = r#"
        "way": Math(operation: Multiply, a: "eroded", b: 3),
        "moved": Transform(input: "eroded", x: "way"),"#;
    let graph = world(4096.0, more);
    let request = Request::new(257, 257).region(120, 120, 12, 12);
    let way = CPU.evaluate(&graph, &request.clone().node("way")).unwrap();
    let source = |(index, way): (usize, &f32)| {
        [16.0 * (120 + index % 12) as f32 - way, 16.0 * (120 + index / 12) as f32]
    };
    let sources: Vec<_> = way.values().iter().enumerate().map(source).collect();
    assert!(way.values().iter().any(|way| way.abs() > 200.0));
    let expected = CPU.query(&graph).unwrap().heights(&sources).unwrap();
    assert!(largest_difference(&values(&graph, request.node("moved")), &expected) < 0.1);
}

#[test]
fn a_request_for_more_pages_than_run_together_has_the_bits_of_its_parts() {
    // Samples that are 32 m apart cross twenty-eight pages.
    let text = world(1.0, "").to_ron().replace("size: 1,", "size: (256000, 256),");
    let graph = Graph::parse(&text).unwrap();
    let whole = values(&graph, Request::new(8001, 9));
    let parts =
        [0, 2667, 5334].map(|x| values(&graph, Request::new(8001, 9).region(x, 4, 2667, 1)));
    assert_eq!(whole[4 * 8001..5 * 8001], parts.concat());
}

#[test]
fn a_coarse_map_of_a_large_world_is_near_the_full_ground() {
    let graph = world(65_536.0, "");
    let coarse = on_the_cpu(&graph, Request::new(1025, 1025).region(480, 480, 24, 24));
    let positions: Vec<_> = (0..24 * 24)
        .map(|index| [index % 24, index / 24].map(|at| 64.0 * (480 + at) as f32))
        .collect();
    let full = CPU.query(&graph).unwrap().heights(&positions).unwrap();
    let gaps = || coarse.iter().zip(&full).map(|(coarse, full)| (coarse - full).abs());
    // The bounds of docs/erosion.md, in spacings of 64 m.
    assert!(mean(gaps()) > 0.5 && mean(gaps()) < 0.25 * 64.0, "{}", mean(gaps()));
    assert!(gaps().all(|gap| gap < 2.0 * 64.0));
}

#[test]
fn hard_rock_and_the_sea_floor_are_left_as_they_are() {
    let eroded = r#"
        "hard": Circle(radius: 300, falloff: 200),
        "eroded": Erode(revision: 3, input: "hills", hardness: "hard", sea_level: "sea"),"#;
    let input = on_the_cpu(&world(2000.0, ""), Request::new(65, 65).node("hills"));
    let sea = mean(input.iter().copied()) as f32 - 30.0;
    let graph = world_of(2000.0, eroded, &format!(r#""sea": Constant(value: {sea}),"#));
    let [hard, output] =
        ["hard", "eroded"].map(|node| on_the_cpu(&graph, Request::new(65, 65).node(node)));
    let mut counts = [0; 3];
    for ((input, output), hard) in input.into_iter().zip(output).zip(hard) {
        if hard == 1.0 || input < sea - 0.01 {
            assert!((output - input).abs() < 1e-3, "{input} became {output}");
            counts[usize::from(hard == 1.0)] += 1;
        } else {
            counts[2] += usize::from((output - input).abs() > 2.0);
        }
    }
    assert!(counts.iter().all(|count| *count > 200), "{counts:?}");
}

#[test]
fn eroded_ground_can_be_eroded_again() {
    let graph = world(1500.0, r#""again": Erode(revision: 3, input: "eroded", seed: 2),"#);
    let [once, twice] =
        ["eroded", "again"].map(|node| on_the_cpu(&graph, Request::new(33, 33).node(node)));
    let change = mean(once.iter().zip(&twice).map(|(once, twice)| (once - twice).abs()));
    assert!((0.5..40.0).contains(&change), "{change}");
}

#[test]
fn too_wide_a_world_and_an_input_that_is_no_number_are_refused_by_name() {
    let refusal = |graph: &Graph| CPU.evaluate(graph, &Request::new(9, 9)).unwrap_err();
    assert_mentions(refusal(&world(3e6, "")), &["eroded", "3000 km", "1024 km"]);
    let eroded = r#"
        "broken": Custom(code: "fn root(p: vec2f) -> f32 { return sqrt(900.0 - p.x); }"),
        "eroded": Erode(revision: 3, input: "broken"),"#;
    assert_mentions(refusal(&world_of(2000.0, eroded, "")), &["broken", "not a finite number"]);
}
