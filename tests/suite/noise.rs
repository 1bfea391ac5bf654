//! The noise nodes against the format's reference values and an f64 twin.

use glam::dvec2;
use orogen::{Graph, Request};

use crate::reference_noise::Reference;
use crate::support::*;

const POINTS: [(f64, f64); 4] = [(0.0, 0.0), (250.0, 750.0), (1375.0, 125.0), (-2500.0, 3125.0)];
const VALUES: [(&str, [f64; 4]); 7] = [
    ("Perlin", [0.00486, -0.20325, -0.48299, -0.07262]),
    ("Fbm", [-0.24843, -0.18351, -0.34890, -0.07642]),
    ("Billow", [0.25815, 0.32818, 0.64882, 0.16628]),
    ("Ridge", [1.73403, 1.66401, 1.34337, 1.82591]),
    ("Iq", [0.34361, 0.44497, 0.31859, 0.48019]),
    ("Swiss", [2.02557, 1.81869, 1.07901, 2.15179]),
    ("Jordan", [0.03591, 0.05039, 0.27429, 0.00613]),
];
const SLOPES: [(&str, &str, [f64; 4]); 4] = [
    ("Analytic", "dx", [1.36492, 0.80320, -1.67913, 1.57983]),
    ("Analytic", "dy", [0.37395, 0.55110, 0.74571, -0.51958]),
    ("Pseudo", "dx", [-0.01209, 1.37271, -0.90356, 2.06089]),
    ("Pseudo", "dy", [-0.20379, -0.65586, 0.47837, -0.42656]),
];

/// The noise on an 8 km world whose centre is the noise's origin.
fn centred(kind: &str, more: &str, output: &str) -> Graph {
    graph_sized(
        8000.0,
        &format!(
            r#""n": {kind}(scale: 1000, seed: 3, {more}), "out": Warp(input: "n{output}", strength: 0, x: -4000, y: -4000)"#
        ),
    )
}

fn assert_at_points(graph: &Graph, expected: [f64; 4]) {
    let field = evaluate(graph, &Request::new(65, 65));
    for ((x, y), wanted) in POINTS.into_iter().zip(expected) {
        let value =
            field.get(((x + 4000.0) / 125.0) as u32, ((y + 4000.0) / 125.0) as u32).unwrap();
        assert!(
            (f64::from(value) - wanted).abs() < 0.001,
            "{value} is not {wanted} at ({x}, {y}) in {}",
            graph.to_ron()
        );
    }
}

fn q(x: f64, y: f64) -> glam::DVec2 {
    (dvec2(x, y) - 4000.0) / 1000.0
}

#[test]
fn every_noise_has_the_reference_values() {
    for (kind, expected) in VALUES {
        assert_at_points(&centred(kind, "amplitude: 1", ""), expected);
    }
    for (mode, output, expected) in SLOPES {
        assert_at_points(
            &centred(
                "Derivative",
                &format!("amplitude: 1000, mode: {mode}"),
                &format!(".{output}"),
            ),
            expected,
        );
    }
}

#[test]
fn the_f64_twin_has_the_reference_values() {
    for (kind, expected) in VALUES {
        for ((x, y), wanted) in POINTS.into_iter().zip(expected) {
            assert!(
                (Reference::new(7, 3).kind(kind, dvec2(x, y) / 1000.0) - wanted).abs() < 1e-5,
                "{kind}"
            );
        }
    }
}

#[test]
fn every_noise_matches_the_f64_twin_on_both_sides_of_the_origin() {
    for (kind, _) in VALUES {
        assert_matches(&centred(kind, "amplitude: 1", ""), "out", 0.001, |x, y| {
            Reference::new(7, 3).kind(kind, q(x, y))
        });
    }
    let mut other = Reference::new(7, 3);
    (other.octaves, other.gain, other.lacunarity) = (5, 0.65, 2.3);
    for kind in ["Fbm", "Billow", "Ridge", "Iq", "Jordan"] {
        let graph = centred(kind, "amplitude: 20, octaves: 5, gain: 0.65, lacunarity: 2.3", "");
        assert_matches(&graph, "out", 0.02, |x, y| 20.0 * other.kind(kind, q(x, y)));
    }
}

#[test]
fn derivative_matches_finite_differences() {
    let graph = graph(r#""out": Derivative(scale: 300, amplitude: 50)"#);
    let [value, dx, dy] =
        ["out.value", "out.dx", "out.dy"].map(|output| node_values(&graph, output, 501));
    for at in (1..500).flat_map(|y| (1..500).map(move |x| y * 501 + x)) {
        assert!(((value[at + 1] - value[at - 1]) / 4.0 - dx[at]).abs() < 1e-3);
        assert!(((value[at + 501] - value[at - 501]) / 4.0 - dy[at]).abs() < 1e-3);
    }
    assert!(dx.iter().any(|slope| *slope > 0.2));
}

#[test]
fn the_variations_follow_their_formulas() {
    let reference = Reference::new(7, 3);
    let weights = reference.sum(q(0.0, 0.0), |_| 1.0);
    let check = |kind, more: &str, expected: &dyn Fn(glam::DVec2) -> f64| {
        assert_matches(
            &centred(kind, &format!("amplitude: 1, {more}"), ""),
            "out",
            0.001,
            |x, y| expected(q(x, y)),
        );
    };
    check("Fbm", "normalize: true", &|q| reference.sum(q, |n| n) / weights);
    check("Ridge", "style: Creased", &|q| 1.0 - (reference.sum(q, |n| n) / weights).abs());
    check("Ridge", "style: Double", &|q| {
        reference.sum(q, |n| 2.0 * (0.5 - 2.0 * n.abs()).abs() - 0.5)
    });
    let mut rough = reference;
    rough.gain = 1.92f64.powf(-0.7);
    check("Billow", "hurst: 0.7", &|q| rough.sum(q, f64::abs));
}

#[test]
fn one_noise_can_drive_anothers_gain() {
    let nodes = r#""driver": Perlin(scale: 400, amplitude: 0.5, seed: 1), "gain": Math(a: "driver", b: 0.5),
        "out": Fbm(scale: 300, amplitude: 1, gain: "gain")"#;
    assert_matches(&graph(nodes), "out", 0.001, |x, y| {
        let mut driven = Reference::new(7, 0);
        driven.gain = (0.5 + 0.5 * Reference::new(7, 1).noise(dvec2(x, y) / 400.0, 0).n).max(0.0);
        driven.kind("Fbm", dvec2(x, y) / 300.0)
    });
}

#[test]
fn warp_reads_its_input_at_two_independent_fbm_offsets() {
    let nodes = r#""p": Position(), "out": Warp(input: "p.x", strength: 50, scale: 100, x: 7), "south": Warp(input: "p.y", strength: 50, scale: 100)"#;
    let mut push = Reference::new(7, 0);
    push.octaves = 4;
    assert_matches(&graph(nodes), "out", 0.01, |x, y| {
        x + 7.0 + 50.0 * push.kind("Fbm", dvec2(x, y) / 100.0)
    });
    let moved = |node, from| {
        node_values(&graph(nodes), node, 101)
            .iter()
            .zip(node_values(&graph(nodes), from, 101))
            .map(|(a, b)| a - b)
            .collect::<Vec<_>>()
    };
    assert!(correlation(&moved("out", "p.x"), &moved("south", "p.y")).abs() < 0.2);
}

#[test]
fn the_other_bases_are_smooth_bounded_and_their_own() {
    let perlin = heights(&graph(r#""out": Perlin(scale: 80, amplitude: 1)"#), 501);
    for basis in ["Value", "Simplex"] {
        let values = heights(
            &graph(&format!(r#""out": Perlin(scale: 80, amplitude: 1, basis: {basis})"#)),
            501,
        );
        assert!(
            values.iter().all(|value| value.abs() < 1.05)
                && values.iter().any(|value| value.abs() > 0.8),
            "{basis}"
        );
        assert!(
            mean(values.iter().copied()).abs() < 0.1 && correlation(&values, &perlin).abs() < 0.3,
            "{basis}"
        );
        let bends = values.chunks(501).flat_map(|row| {
            row.windows(3).map(|three| (three[0] - 2.0 * three[1] + three[2]).abs())
        });
        assert!(bends.fold(0.0, f32::max) < 0.02, "{basis} has a crease");
    }
}

#[test]
fn cellular_measures_distances_to_its_points() {
    let graph = graph(
        r#""out": Cellular(scale: 100, amplitude: 100), "even": Cellular(scale: 100, amplitude: 100, jitter: 0)"#,
    );
    let [f1, edge, cell, even] =
        ["out.f1", "out.edge", "out.cell", "even"].map(|output| node_values(&graph, output, 501));
    let mut borders = 0;
    for at in (0..501 * 501 - 1).filter(|at| at % 501 < 500) {
        // A distance changes no faster than the position does, and the cell only where F1 = F2.
        assert!(
            (f1[at + 1] - f1[at]).abs() <= 2.001
                && edge[at] >= 0.0
                && (0.0..100.0).contains(&cell[at])
        );
        if cell[at] != cell[at + 1] {
            borders += 1;
            assert!(edge[at] <= 4.001);
        }
    }
    assert!(borders > 3000);
    let furthest = even.iter().copied().fold(0.0, f32::max);
    assert!(
        (69.0..=70.72).contains(&furthest),
        "a square grid's furthest point is half a diagonal away, not {furthest}"
    );
}
