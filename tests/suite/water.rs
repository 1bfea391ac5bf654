//! Flow, Rivers, Lakes and Drain.

use crate::realism::Land;
use crate::support::*;

const SIDE: usize = 201;
const CELL: f64 = 5.0;

fn flow_over(ground: &str) -> Vec<f32> {
    heights(
        &graph(&format!(r#""ground": {ground}, "out": Flow(input: "ground", resolution: 201)"#)),
        SIDE as u32,
    )
}

fn land(heights: &[f32]) -> Land<'_> {
    Land { heights, side: SIDE, cell: CELL }
}

#[test]
fn on_a_tilted_plane_a_cell_drains_the_strip_above_it() {
    let area = flow_over("Position()");
    for x in [10, 100, 190] {
        // The cells on the top edge drain off the map.
        let expected = (SIDE - 1 - x) as f64 * CELL * CELL;
        assert!((f64::from(area[100 * SIDE + x]) / expected - 1.0).abs() < 1e-3);
    }
}

#[test]
fn on_a_cone_a_cell_drains_its_wedge() {
    let area = flow_over("Cone(radius: 2000, height: 1000)");
    for (x, y) in (0..SIDE).flat_map(|x| (0..SIDE).map(move |y| (x, y))) {
        let radius = (x as f64 - 100.0).hypot(y as f64 - 100.0) * CELL;
        // A ring drains πr² over a length of 2πr, so a cell of it drains r/2 × its width.
        let ratio = f64::from(area[y * SIDE + x]) / (radius / 2.0 * CELL);
        assert!(
            !(150.0..450.0).contains(&radius) || (0.75..1.1).contains(&ratio),
            "{ratio} at {x}, {y}"
        );
    }
}

#[test]
fn all_rain_reaches_an_outlet_even_from_hollows_and_flats() {
    for ground in ["Billow(scale: 200)", "Constant()", "Cone(height: -100)"] {
        let area = flow_over(ground);
        let on_edge = (0..SIDE * SIDE).filter(|at| {
            [at % SIDE, at / SIDE].iter().any(|index| *index == 0 || *index == SIDE - 1)
        });
        let total: f64 = on_edge.map(|at| f64::from(area[at])).sum();
        assert!((total / ((SIDE * SIDE) as f64 * CELL * CELL) - 1.0).abs() < 1e-3, "{ground}");
    }
}

#[test]
fn lakes_stand_at_the_level_of_their_outlets() {
    let lakes = |more: &str| {
        graph(&format!(
            r#""ground": Fbm(scale: 300, amplitude: 60), "out": Lakes(input: "ground", resolution: 201, {more})"#
        ))
    };
    let [ground, level, depth] = ["ground", "out.level", "out.depth"]
        .map(|node| node_values(&lakes("min_depth: 0"), node, SIDE as u32));
    let flooded: Vec<_> = land(&ground).flood().0.into_iter().map(|level| level as f32).collect();
    assert!(largest_difference(&level, &flooded) < 1e-3 && depth.iter().any(|depth| *depth > 10.0));
    assert!((0..ground.len()).all(|at| (ground[at] + depth[at] - level[at]).abs() < 1e-3));
    let deepest = |more| heights(&lakes(more), SIDE as u32).into_iter().fold(0.0, f32::max);
    assert!(
        (deepest("fill: 0.5") / deepest("") - 0.5).abs() < 1e-3 && deepest("min_depth: 500") == 0.0
    );
}

#[test]
fn drain_leaves_no_hollow_and_only_cuts_or_only_fills() {
    for (mode, sign) in [("Breach", -1.0), ("Fill", 1.0)] {
        let graph = graph(&format!(
            r#""ground": Fbm(scale: 300, amplitude: 60), "out": Drain(input: "ground", mode: {mode}, resolution: 201)"#
        ));
        let before = node_values(&graph, "ground", SIDE as u32);
        let after = heights(&graph, SIDE as u32);
        assert!(
            land(&before).figures().flooded > 5.0 && land(&after).figures().flooded == 0.0,
            "{mode}"
        );
        assert!(
            before.iter().zip(&after).all(|(before, after)| sign * (after - before) > -0.1),
            "{mode}"
        );
        assert!(
            before.iter().zip(&after).filter(|(before, after)| before == after).count()
                > before.len() / 2,
            "{mode}"
        );
    }
}

#[test]
fn a_river_widens_downstream() {
    // One valley along y = 500, falling to the east.
    let nodes = r#""p": Position(), "ground": Custom(code: "fn f(p: vec2f) -> f32 { return 0.3 * abs(p.y - 500.0) - 0.02 * p.x; }"),
        "out": Rivers(input: "ground", catchment: 3, width: 40, resolution: 201)"#;
    let mask = node_values(&graph(nodes), "out.mask", SIDE as u32);
    let width = |x: usize| (0..SIDE).map(|y| f64::from(mask[y * SIDE + x]) * CELL).sum::<f64>();
    // At x the river drains x/1000 of the map, and its width goes with the root of that.
    for x in [50, 180] {
        assert!(
            (width(x) / (40.0 * (4.0 * x as f64 / 200.0).sqrt()) - 1.0).abs() < 0.2,
            "{} at {x}",
            width(x)
        );
    }
}

#[test]
fn rivers_run_downhill_even_across_raw_noise() {
    let graph = graph(
        r#""ground": Fbm(scale: 400, amplitude: 60), "out": Rivers(input: "ground", width: 15, depth: 2, resolution: 201)"#,
    );
    let [bed, depth, mask] =
        ["out", "out.depth", "out.mask"].map(|node| node_values(&graph, node, SIDE as u32));
    let surface: Vec<_> = bed.iter().zip(&depth).map(|(bed, depth)| bed + depth).collect();
    let (ponded, _) = land(&surface).flood();
    let in_river: Vec<_> = (0..bed.len()).filter(|at| mask[*at] > 0.9).collect();
    assert!(in_river.len() > 300 && in_river.iter().all(|at| depth[*at] > 0.0));
    let worst = in_river.iter().map(|at| ponded[*at] - f64::from(surface[*at])).fold(0.0, f64::max);
    assert!(worst < 0.1, "a river would have to climb {worst} m");
}
