//! Asking a terrain about single positions.

use orogen::{Graph, Request};

use crate::support::*;

#[test]
fn a_query_gives_a_planes_height_and_normal_from_any_thread() {
    let query = ENGINE
        .query(&graph(
            r#""out": Custom(code: "fn f(p: vec2f) -> f32 { return 0.75 * p.x - 0.5 * p.y; }")"#,
        ))
        .unwrap();
    let heights = std::thread::scope(|scope| {
        scope.spawn(|| query.heights(&[[4.0, 2.0], [-8.0, 1e4]])).join().unwrap()
    });
    assert_eq!(heights.unwrap(), [2.0, -5006.0]);
    let length = (1.0f32 + 0.75 * 0.75 + 0.25).sqrt();
    assert!(
        largest_difference(
            &query.normals(&[[9.0, 9.0]], 0.5).unwrap()[0],
            &[-0.75 / length, 1.0 / length, 0.5 / length]
        ) < 1e-6
    );
    assert!(
        query.materials().is_empty()
            && query.weights(&[[1.0, 1.0]]).unwrap().is_empty()
            && query.heights(&[]).unwrap().is_empty()
    );
    assert_mentions(query.heights(&[[f32::NAN, 0.0]]).unwrap_err(), &["no position"]);
    assert_mentions(query.normals(&[[0.0, 0.0]], 0.0).unwrap_err(), &["reach"]);
}

#[test]
fn a_query_agrees_with_the_map_after_an_old_simulation_too() {
    let text = r#"Terrain(version: 2, world: (size: 1024), nodes: {
        "a": Fbm(scale: 400, amplitude: 90), "b": Erode(input: "a", resolution: 129), "c": Layers(ground: "b"),
    }, outputs: {"height": "b", "layers": "c"})"#;
    let graph = Graph::parse(text).unwrap();
    let side = 33;
    let positions: Vec<_> = (0..side * side)
        .map(|at| [at % side, at / side].map(|index| 32.0 * index as f32))
        .collect();
    let query = ENGINE.query(&graph).unwrap();
    assert!(largest_difference(&query.heights(&positions).unwrap(), &heights(&graph, side)) < 0.01);

    let planes = evaluate(&graph, &Request::new(side, side).output("layers"));
    let count = query.materials().len();
    let expected: Vec<_> = (0..count * positions.len())
        .map(|at| planes.values()[at % count * positions.len() + at / count])
        .collect();
    assert!(count > 4 && largest_difference(&query.weights(&positions).unwrap(), &expected) < 0.01);
}

#[test]
fn a_query_needs_heights_and_finite_ones() {
    assert_mentions(
        ENGINE.query(&graph(r#""out": ColorBlend()"#)).unwrap_err(),
        &["needs heights"],
    );
    let query = ENGINE
        .query(&graph(r#""out": Custom(code: "fn f(p: vec2f) -> f32 { return sqrt(p.x); }")"#))
        .unwrap();
    assert_mentions(
        query.heights(&[[4.0, 0.0], [-4.0, 7.0]]).unwrap_err(),
        &["not a finite number", "x = -4.0 m, y = 7.0 m"],
    );
}

#[test]
fn a_query_gives_colours_and_the_higher_of_a_lake_and_the_sea() {
    let text = r##"Terrain(version: 2, world: (sea_level: 2), nodes: {
        "flat": Constant(), "tint": ColorBlend(a: "#ff0033", mask: 0),
        "lake": Custom(code: "fn f(p: vec2f) -> f32 { return select(-1e5, 9.0, p.x > 5.0); }"),
    }, outputs: {"height": "flat", "color": "tint", "water_level": "lake"})"##;
    let query = |text: &str| ENGINE.query(&Graph::parse(text).unwrap()).unwrap();
    let places = [[0.0; 2], [8.0; 2]];
    assert_eq!(query(text).water_levels(&places).unwrap(), [Some(2.0), Some(9.0)]);
    assert_eq!(
        query(&text.replace("sea_level", "seed")).water_levels(&places).unwrap(),
        [None, Some(9.0)]
    );
    assert!(
        largest_difference(&query(text).colors(&places).unwrap().unwrap()[1], &[1.0, 0.0, 0.2])
            < 1e-4
    );
    assert_eq!(query(&text.replace("\"color\"", "\"other\"")).colors(&places).unwrap(), None);
}
