//! Each brush against its meaning. Maps are 201 samples across 1 km, so a sample is 5 m.

use orogen::{Graph, Request};

use crate::support::*;

const SIDE: usize = 201;
const ROUGH: &str = "Fbm(scale: 120, amplitude: 30, gain: 0.6)";
const ACROSS: &str = "points: [(200, 500), (800, 500)]";

fn mask(strokes: &str) -> Graph {
    graph(&format!(r#""out": BrushMask(strokes: [{strokes}])"#))
}

fn sculpted(ground: &str, strokes: &str) -> Graph {
    graph(&format!(
        r#""ground": {ground}, "p": Position(), "out": Sculpt(input: "ground", field: "p.x", strokes: [{strokes}])"#
    ))
}

fn before_and_after(ground: &str, strokes: &str) -> (Vec<f32>, Vec<f32>) {
    let graph = sculpted(ground, strokes);
    (node_values(&graph, "ground", SIDE as u32), heights(&graph, SIDE as u32))
}

fn at(values: &[f32], x: usize, y: usize) -> f32 {
    values[y / 5 * SIDE + x / 5]
}

/// The mean step between neighbours `stride` apart, along the middle of [`ACROSS`].
fn roughness(values: &[f32], stride: usize) -> f64 {
    mean(
        (90..110)
            .flat_map(|y| (50..150).map(move |x| y * SIDE + x))
            .map(|at| (values[at + stride] - values[at]).abs()),
    )
}

fn falloff(distance: f64, inner: f64, outer: f64, ramp: f64) -> f64 {
    ((outer.powf(ramp) - distance.powf(ramp)) / (outer.powf(ramp) - inner.powf(ramp)))
        .clamp(0.0, 1.0)
}

fn from_stroke(x: f64, y: f64) -> f64 {
    (x - x.clamp(200.0, 800.0)).hypot(y - 500.0)
}

#[test]
fn the_falloff_follows_its_formula() {
    for (inner, ramp) in [(0.0, 1.0), (100.0, 2.0), (150.0, 0.5)] {
        let dab = mask(&format!(
            "(inner: {inner}, outer: 400, ramp: {ramp}, strength: 0.8, points: [(480, 510, 0.5)])"
        ));
        assert_matches(&dab, "out", 1e-4, |x, y| {
            0.4 * falloff((x - 480.0).hypot(y - 510.0), inner, 400.0, ramp)
        });
        let stroke = mask(&format!("(inner: {inner}, outer: 190, ramp: {ramp}, {ACROSS})"));
        assert_matches(&stroke, "out", 1e-4, |x, y| falloff(from_stroke(x, y), inner, 190.0, ramp));
    }
    assert_matches(&mask("(inner: 110, outer: 110, points: [(500, 500)])"), "out", 0.0, |x, y| {
        f64::from((x - 500.0).hypot(y - 500.0) < 110.0)
    });
}

#[test]
fn mask_strokes_apply_in_order_and_follow_the_pens_pressure() {
    let dab = |brush: &str, strength: f64| {
        format!("(brush: {brush}, inner: 50, strength: {strength}, points: [(500, 500)])")
    };
    let centre = |strokes: &[String]| heights(&mask(&strokes.join(",")), 3)[4];
    assert_eq!(centre(&[dab("Paint", 0.5), dab("Paint", 0.5), dab("Erase", 0.25)]), 0.5625);
    assert_eq!(centre(&[dab("Erase", 0.25), dab("Paint", 0.5), dab("Paint", 0.5)]), 0.75);
    let fading = heights(&mask("(outer: 40, points: [(100, 500, 0), (900, 500, 1)])"), SIDE as u32);
    assert!(
        [300, 500, 700]
            .iter()
            .all(|x| (at(&fading, *x, 500) - (*x as f32 - 100.0) / 800.0).abs() < 0.01)
    );
}

#[test]
fn a_mask_is_sharp_at_any_size() {
    let edge = evaluate(
        &mask("(inner: 99.99, outer: 100, points: [(500, 500)])"),
        &Request::new(100_001, 100_001).region(59_998, 50_000, 4, 1),
    );
    assert!(largest_difference(edge.values(), &[1.0, 1.0, 0.0, 0.0]) < 0.02);
}

#[test]
fn pull_and_push_move_the_ground_by_their_height() {
    for (brush, sign) in [("Pull", 1.0), ("Push", -1.0)] {
        let graph = sculpted(
            "Constant(value: 7)",
            &format!(
                "(brush: {brush}, inner: 30, outer: 150, strength: 0.5, height: 80, {ACROSS})"
            ),
        );
        assert_matches(&graph, "out", 1e-2, |x, y| {
            7.0 + sign * 40.0 * falloff(from_stroke(x, y), 30.0, 150.0, 1.0)
        });
    }
}

#[test]
fn noise_adds_the_fractal_or_the_wired_field() {
    for pattern in ["Fbm", "Billow", "Ridge", "Iq", "Swiss", "Jordan"] {
        let (_, painted) = before_and_after(
            "Constant()",
            &format!(
                "(brush: Noise, inner: 900, outer: 901, height: 30, scale: 250, pattern: \
                 {pattern}, {ACROSS})"
            ),
        );
        let plain = heights(
            &graph(&format!(
                r#""out": {pattern}(scale: 250, amplitude: 30, octaves: 7, gain: 0.5)"#
            )),
            SIDE as u32,
        );
        assert!(largest_difference(&painted, &plain) < 0.01, "{pattern}");
    }
    assert_matches(
        &sculpted("Constant()", &format!("(brush: Noise, pattern: Field, {ACROSS})")),
        "out",
        0.05,
        |x, y| x * falloff(from_stroke(x, y), 0.0, 200.0, 1.0),
    );
}

#[test]
fn directional_noise_is_longer_along_the_stroke() {
    let stroke = |points: &str| {
        before_and_after(
            "Constant()",
            &format!("(brush: DirectionalNoise, inner: 300, outer: 400, scale: 150, {points})"),
        )
        .1
    };
    let (east, south) = (stroke(ACROSS), stroke("points: [(500, 100), (500, 900)]"));
    assert!(
        roughness(&east, SIDE) > 3.0 * roughness(&east, 1)
            && roughness(&south, 1) > 3.0 * roughness(&south, SIDE)
    );
}

#[test]
fn smooth_lowers_roughness_and_contrast_raises_it_and_neither_moves_a_slope() {
    let with = |ground, brush| {
        before_and_after(
            ground,
            &format!("(brush: {brush}, inner: 60, outer: 80, points: [(50, 500), (950, 500)])"),
        )
    };
    let (before, smoothed) = with(ROUGH, "Smooth");
    let (_, contrasted) = with(ROUGH, "Contrast");
    assert!(
        roughness(&smoothed, 1) < 0.4 * roughness(&before, 1)
            && roughness(&contrasted, 1) > 1.6 * roughness(&before, 1)
    );
    let (slope, kept) = with("Position()", "Smooth");
    assert!(largest_difference(&slope, &kept) < 0.01);
}

#[test]
fn level_reaches_the_height_where_it_began_as_earlier_strokes_left_it() {
    let pull = "(brush: Pull, inner: 50, outer: 100, height: 25, points: [(200, 500)])";
    let level = format!("(brush: Level, inner: 60, outer: 120, {ACROSS})");
    // As the last stroke, and again with another after it.
    for strokes in [
        format!("{pull}, {level}"),
        format!("{pull}, {level}, (brush: Smooth, outer: 30, points: [(50, 50)])"),
    ] {
        for ground in [ROUGH, "Ridge(seed: 4)"] {
            let (before, after) = before_and_after(ground, &strokes);
            assert!(
                (200..=800)
                    .step_by(5)
                    .all(|x| (at(&after, x, 540) - at(&before, 200, 500) - 25.0).abs() < 1e-3),
                "{strokes}"
            );
        }
    }
}

#[test]
fn nothing_changes_outside_the_outer_radius() {
    for brush in ["Pull", "Push", "Noise", "DirectionalNoise", "Smooth", "Contrast", "Level"] {
        let (before, after) =
            before_and_after(ROUGH, &format!("(brush: {brush}, inner: 70, outer: 92, {ACROSS})"));
        let is_outside = |index: &usize| {
            from_stroke((index % SIDE * 5) as f64, (index / SIDE * 5) as f64) >= 92.0
        };
        let (outside, inside): (Vec<_>, Vec<_>) = (0..SIDE * SIDE).partition(is_outside);
        assert!(outside.iter().all(|index| before[*index] == after[*index]), "{brush}");
        assert!(
            inside.iter().filter(|index| before[**index] != after[**index]).count()
                > inside.len() * 9 / 10,
            "{brush}"
        );
    }
}

#[test]
fn ten_pointer_events_or_a_thousand_give_nearly_the_same_terrain() {
    let arc = |events: u32| {
        let point = |event: u32| f64::from(event) / f64::from(events - 1);
        (0..events)
            .map(point)
            .map(|t| {
                format!(
                    "({}, {}, {})",
                    500.0 - 330.0 * (2.4 * t).cos(),
                    750.0 - 450.0 * (2.4 * t).sin(),
                    0.5 + 0.5 * t
                )
            })
            .collect::<Vec<_>>()
            .join(",")
    };
    for brush in ["Pull", "Noise", "Smooth", "Level"] {
        let [(before, few), (_, many)] = [10, 1000].map(|events| {
            before_and_after(
                ROUGH,
                &format!("(brush: {brush}, inner: 20, outer: 120, points: [{}])", arc(events)),
            )
        });
        assert!(
            largest_difference(&few, &many) < 0.05 * largest_difference(&before, &many),
            "{brush}"
        );
    }
}

#[test]
fn strokes_added_one_by_one_equal_a_cold_load() {
    let strokes =
        ["Pull", "Smooth", "Level", "Contrast", "Smooth"].into_iter().zip(0..).map(|(brush, n)| {
            format!("(brush: {brush}, points: [({}, 300), (500, {})])", 300 + 70 * n, 700 - 40 * n)
        });
    let strokes: Vec<_> = strokes.collect();
    let mut graph = sculpted(ROUGH, "");
    for count in 1..=strokes.len() {
        graph.set_ron("out", "strokes", &format!("[{}]", strokes[..count].join(","))).unwrap();
        heights(&graph, 9);
    }
    let cold =
        engine().evaluate(&Graph::parse(&graph.to_ron()).unwrap(), &Request::new(65, 65)).unwrap();
    assert_eq!(cold.values(), heights(&graph, 65));
}

#[test]
fn a_path_gives_distance_mask_height_and_progress() {
    let path = |more: &str| {
        graph(&format!(
            r#""p": Position(), "out": Path(ground: "p.x", points: [(200, 500), (450, 500), (800, 500)], width: 110, falloff: 0, {more})"#
        ))
    };
    assert_matches(&path(""), "out.distance", 1e-2, from_stroke);
    assert_matches(&path(""), "out.mask", 0.0, |x, y| f64::from(from_stroke(x, y) < 55.0));
    let height = node_values(&path("smoothing: 0"), "out.height", SIDE as u32);
    let along = node_values(&path(""), "out.along", SIDE as u32);
    for x in [200, 335, 610, 800] {
        assert!(
            (at(&height, x, 500) - x as f32).abs() < 0.01
                && (at(&along, x, 500) - (x as f32 - 200.0) / 600.0).abs() < 1e-3
        );
    }
    assert!((at(&height, 500, 600) - 500.0).abs() < 3.0);
    assert_matches(&path("downhill: true"), "out.height", 1e-2, |_, _| 200.0);
    assert_matches(&graph(r#""out": Path()"#), "out", 0.0, |_, _| 0.0);
}

#[test]
fn a_path_is_smooth_and_passes_through_its_points() {
    let distance = node_values(
        &graph(r#""out": Path(points: [(100, 100), (500, 800), (900, 100)])"#),
        "out.distance",
        SIDE as u32,
    );
    assert!([(100, 100), (500, 800), (900, 100)].iter().all(|(x, y)| at(&distance, *x, *y) < 0.01));
    // It turns level at the bend, where straight lines would be 17 m away.
    assert!(at(&distance, 480, 800) < 8.0);
}

#[test]
fn a_soft_foot_eases_the_falloff() {
    let values =
        heights(&mask(&format!("(inner: 40, outer: 200, soft: true, {ACROSS})")), SIDE as u32);
    for y in (250..=750).step_by(25) {
        let plain = falloff(from_stroke(500.0, y as f64), 40.0, 200.0, 1.0);
        assert!(
            (f64::from(at(&values, 500, y)) - plain * plain * (3.0 - 2.0 * plain)).abs() < 1e-4
        );
    }
}

#[test]
fn a_lasso_fills_an_outline_with_a_notch_whichever_way_it_is_drawn() {
    let mut corners = [
        (200, 200),
        (800, 200),
        (800, 800),
        (600, 800),
        (600, 400),
        (400, 400),
        (400, 800),
        (200, 800),
    ];
    // It is three boxes.
    let boxes =
        [[200.0, 200.0, 800.0, 400.0], [200.0, 200.0, 400.0, 800.0], [600.0, 200.0, 800.0, 800.0]];
    for other in ["", "(outer: 4, points: [(2000, 2000)]),"] {
        corners.reverse();
        let lasso =
            format!("{other} (outer: 50, fill: true, strength: 0.8, points: {corners:?}), {other}");
        for (index, value) in heights(&mask(&lasso), SIDE as u32).into_iter().enumerate() {
            let [x, y] = [index % SIDE, index / SIDE].map(|own| 5.0 * own as f64);
            let away = boxes.map(|[west, north, east, south]| {
                (x - x.clamp(west, east)).hypot(y - y.clamp(north, south))
            });
            let expected = 0.8 * falloff(away[0].min(away[1]).min(away[2]), 0.0, 50.0, 1.0);
            assert!((f64::from(value) - expected).abs() < 1e-4, "{value} at {x}, {y}");
        }
    }
}

#[test]
fn smooth_blurs_a_masks_edge_and_follows_the_mask_beneath() {
    let smoothed = |x: u32| {
        let edge = format!("(inner: 500, outer: 500, points: [({x}, 0), ({x}, 1000)])");
        let smooth = "(brush: Smooth, inner: 200, outer: 200, points: [(500, 500)])";
        let over = format!("{smooth}, (brush: Erase, inner: 20, outer: 20, points: [(500, 400)])");
        let nodes = format!(
            r#""edge": BrushMask(strokes: [{edge}]), "out": BrushMask(input: "edge", strokes: [{over}])"#
        );
        heights(&graph(&nodes), SIDE as u32)
    };
    // A step under a Gaussian of 50 m has 84% one deviation in, and 16% one out.
    for (start, values) in [0, 50].map(|own| (own as usize, smoothed(own))) {
        for (x, expected) in [(450, 0.84), (500, 0.5), (550, 0.16)] {
            assert!((at(&values, x + start, 500) - expected).abs() < 0.1, "{x}");
        }
        assert_eq!(
            [at(&values, 450, 100), at(&values, 600, 100), at(&values, 500, 400)],
            [1.0, 0.0, 0.0]
        );
    }
}

#[test]
fn only_the_newer_strokes_need_the_newer_format_and_only_paint_fills() {
    let saved = |settings: &str| mask(&format!("({settings} {ACROSS})")).to_ron();
    assert_mentions(saved(""), &["version: 1"]);
    for settings in ["soft: true,", "fill: true,", "brush: Smooth,"] {
        assert_mentions(saved(settings), &["version: 3", settings]);
    }
    let pulled = text(1000, &format!(r#""out": Sculpt(strokes: [(fill: true, {ACROSS})])"#));
    assert_mentions(Graph::parse(&pulled).unwrap_err(), &["only Paint and Erase", "Pull"]);
}
