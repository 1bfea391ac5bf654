//! Each node against what it means, on inputs whose answer is known.

use orogen::{Graph, Request};

use crate::support::*;

/// `node` as "out", with `p` (position), `ramp` (0.5 m per metre east) and `bumps` to draw on.
fn with(node: &str) -> Graph {
    graph(&format!(
        r#""p": Position(), "ramp": Math(a: "p.x", b: 0.5, operation: Multiply),
        "bumps": Fbm(scale: 200, amplitude: 50), "out": {node}"#
    ))
}

#[track_caller]
fn check(node: &str, tolerance: f64, expected: impl Fn(f64, f64) -> f64) {
    assert_matches(&with(node), "out", tolerance, expected);
}

fn smoothstep(t: f64) -> f64 {
    let t = t.clamp(0.0, 1.0);
    3.0 * t * t - 2.0 * t * t * t
}

fn from_centre(x: f64, y: f64) -> f64 {
    (x - 500.0).hypot(y - 500.0)
}

#[test]
fn constant_and_position() {
    check("Constant(value: -12.5)", 0.0, |_, _| -12.5);
    assert_matches(&with("Constant()"), "p.x", 1e-4, |x, _| x);
    assert_matches(&with("Constant()"), "p.y", 1e-4, |_, y| y);
}

#[test]
fn blend_modes() {
    type Mode = fn(f64, f64) -> f64;
    fn smooth_min(a: f64, b: f64) -> f64 {
        a.min(b) - (100.0 - (a - b).abs()).max(0.0).powi(2) / 400.0
    }
    let modes: [(&str, Mode); 9] = [
        ("Mix", |_, b| b),
        ("Add", |a, b| a + b),
        ("Subtract", |a, b| a - b),
        ("Multiply", |a, b| a * b),
        ("Min", f64::min),
        ("Max", f64::max),
        ("SmoothMin", smooth_min),
        ("SmoothMax", |a, b| -smooth_min(-a, -b)),
        ("Difference", |a, b| (a - b).abs()),
    ];
    for (name, mode) in modes {
        let tolerance = if name == "Multiply" { 0.1 } else { 1e-3 };
        check(
            &format!(r#"Blend(a: "p.x", b: "p.y", mask: 0.25, mode: {name})"#),
            tolerance,
            |x, y| x + 0.25 * (mode(x, y) - x),
        );
    }
    check(r#"Blend(a: 10, b: 20, mask: "p.x")"#, 0.0, |x, _| if x == 0.0 { 10.0 } else { 20.0 });
}

#[test]
fn level_cuts_and_fills() {
    check(r#"Level(input: "p.x", height: 400, mask: 0.5)"#, 1e-3, |x, _| x + 0.5 * (400.0 - x));
    check(r#"Level(input: "p.x", height: 400, mode: Cut)"#, 1e-3, |x, _| x.min(400.0));
    check(r#"Level(input: "p.x", height: 400, mode: Fill)"#, 1e-3, |x, _| x.max(400.0));
}

#[test]
fn math_operations() {
    type Operation = fn(f64, f64) -> f64;
    let operations: [(&str, Operation); 13] = [
        ("Add", |a, b| a + b),
        ("Subtract", |a, b| a - b),
        ("Multiply", |a, b| a * b),
        ("Divide", |a, b| a / b),
        ("Power", |a, b| a.signum() * a.abs().powf(b)),
        ("Min", f64::min),
        ("Max", f64::max),
        ("Modulo", f64::rem_euclid),
        ("Greater", |a, b| f64::from(a > b)),
        ("Absolute", |a, _| a.abs()),
        ("SquareRoot", |a, _| a.max(0.0).sqrt()),
        ("Floor", |a, _| a.floor()),
        ("Sine", |a, _| a.to_radians().sin()),
    ];
    for (name, operation) in operations {
        let nodes = format!(
            r#""p": Position(), "a": Math(a: "p.x", b: -510.3), "out": Math(a: "a", b: 1.25, operation: {name})"#
        );
        assert_matches(&graph(&nodes), "out", 0.01, |x, _| operation(x - 510.3, 1.25));
    }
    check(r#"Math(a: "p.x", b: 0, operation: Divide)"#, 0.0, |_, _| 0.0);
}

#[test]
fn gradients_and_shapes() {
    check("LinearGradient(angle: 180, length: 500, y: 100)", 1e-4, |_, y| {
        ((y - 350.0) / 500.0).clamp(0.0, 1.0)
    });
    check("RadialGradient(radius: 400)", 1e-4, |x, y| smoothstep(1.0 - from_centre(x, y) / 400.0));
    check("Circle(x: 100, radius: 200, falloff: 100)", 1e-4, |x, y| {
        smoothstep(3.0 - from_centre(x - 100.0, y) / 100.0)
    });
    assert_matches(&with("Circle(radius: 200)"), "out.distance", 1e-3, |x, y| {
        from_centre(x, y) - 200.0
    });
    let inside = |x: f64, y: f64| (x - 500.0).abs() < 105.0 && (y - 500.0).abs() < 305.0;
    check("Box(width: 610, length: 210, angle: 90, falloff: 0)", 0.0, |x, y| {
        f64::from(inside(x, y))
    });
    check("Cone(radius: 400, height: 100, profile: 2)", 1e-3, |x, y| {
        100.0 * (1.0 - from_centre(x, y) / 400.0).max(0.0).powi(2)
    });
    let edge = |at: f64| smoothstep(at.min(1000.0 - at) / 200.0);
    check("EdgeFalloff(input: 30, width: 200, level: -10, roundness: 0)", 1e-3, |x, y| {
        -10.0 + 40.0 * edge(x) * edge(y)
    });
}

#[test]
fn a_crater_has_its_floor_rim_and_apron() {
    let field = evaluate(
        &with("Crater(radius: 160, depth: 40, rim: 15, floor: 0.25)"),
        &Request::new(101, 101),
    );
    let east = |metres: u32| field.get(50 + metres / 10, 50).unwrap();
    assert_eq!([east(0), east(40), east(400)], [-40.0, -40.0, 0.0]);
    assert!((east(160) - 15.0).abs() < 1e-3 && field.range()[1] <= 15.001 && east(200) > east(240));
}

#[test]
fn craters_dig_as_deep_as_they_say_and_none_at_no_density() {
    let [lowest, highest] = evaluate(
        &with("Craters(radius: 60, depth: 0.5, density: 0.1, octaves: 1)"),
        &Request::new(301, 301),
    )
    .range();
    assert!(
        (-60.0..-8.0).contains(&lowest) && highest > 2.0 && highest < -lowest,
        "{lowest} to {highest}"
    );
    check("Craters(density: 0)", 0.0, |_, _| 0.0);
}

#[test]
fn dunes_repeat_downwind_and_are_steeper_in_the_lee() {
    let row =
        &heights(&with("Dunes(spacing: 100, height: 20, angle: 90, variation: 0)"), 1001)[..1001];
    assert!(largest_difference(&row[..900], &row[100..1000]) < 0.01);
    let rises: Vec<_> = row.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let steepest_lee = -rises.iter().copied().fold(0.0, f32::min);
    let steepest_windward = rises.iter().copied().fold(0.0, f32::max);
    assert!(steepest_lee > 2.0 * steepest_windward);
    assert!((row.iter().copied().fold(0.0, f32::max) - 20.0).abs() < 0.1);
}

#[test]
fn position_nodes_read_their_input_elsewhere() {
    check(r#"Transform(input: "p.x", x: 30)"#, 1e-3, |x, _| x - 30.0);
    // Turned a quarter clockwise, what rose to the east rises to the south.
    check(r#"Transform(input: "p.x", angle: 90)"#, 1e-3, |_, y| y);
    check(r#"Transform(input: "p.x", scale: 2, stretch: 2)"#, 1e-3, |x, _| {
        500.0 + (x - 500.0) / 4.0
    });
    check(r#"Mirror(input: "p.x", x: 100)"#, 1e-3, |x, _| 600.0 - (x - 600.0).abs());
    check(r#"Repeat(input: "p.x", width: 310)"#, 1e-2, |x, _| {
        345.0 + (x - 345.0).rem_euclid(310.0)
    });
    check(r#"Repeat(input: "p.y", length: 300, mirrored: true)"#, 1e-2, |_, y| {
        650.0 - ((y - 350.0).rem_euclid(600.0) - 300.0).abs()
    });
}

#[test]
fn seamless_wraps_and_keeps_the_rest() {
    let graph = with(r#"Seamless(input: "bumps")"#);
    let wrapped = heights(&graph, 401);
    let plain = node_values(&graph, "bumps", 401);
    for along in 0..401 {
        assert_eq!(
            (wrapped[along], wrapped[along * 401]),
            (wrapped[400 * 401 + along], wrapped[along * 401 + 400])
        );
        assert!(
            (wrapped[along * 401 + 399] - wrapped[along * 401]).abs() < 5.0,
            "there is a step at the edge"
        );
    }
    assert!(largest_difference(&wrapped[100 * 401..][..300], &plain[100 * 401..][..300]) < 1e-3);
}

#[test]
fn remap_clamp_and_adjust() {
    check(
        r#"Remap(input: "p.x", from_min: 200, from_max: 400, to_min: 10, to_max: -10)"#,
        1e-3,
        |x, _| 30.0 - x / 10.0,
    );
    check(
        r#"Remap(input: "p.x", from_min: 200, from_max: 400, to_max: 1, clamp: true)"#,
        1e-5,
        |x, _| (x / 200.0 - 1.0).clamp(0.0, 1.0),
    );
    check(r#"Clamp(input: "p.x", min: 200, max: 700)"#, 1e-3, |x, _| x.clamp(200.0, 700.0));
    check(r#"Clamp(input: 200, min: 200, max: 700, softness: 40)"#, 1e-3, |_, _| 210.0);
    let nodes = r#""t": LinearGradient(length: 1000), "out": Adjust(input: "t", exponent: 2, contrast: 1.5, offset: 0.1)"#;
    assert_matches(&graph(nodes), "out", 1e-4, |x, _| {
        (1.5 * ((x / 1000.0).powi(2) - 0.5) + 0.6).clamp(0.0, 1.0)
    });
}

#[test]
fn a_curve_passes_through_its_points_without_overshooting() {
    check(r#"Curve(input: "p.x", max: 1000)"#, 1e-3, |x, _| x);
    let row = &heights(
        &with(
            r#"Curve(input: "p.x", max: 1000, points: [(0.1, 0), (0.2, 0.8), (0.6, 0.8), (0.9, 1)])"#,
        ),
        101,
    )[..101];
    assert!(
        largest_difference(
            &[row[0], row[10], row[20], row[40], row[60], row[90], row[100]],
            &[0.0, 0.0, 800.0, 800.0, 800.0, 1000.0, 1000.0]
        ) < 0.01
    );
    assert!(row.windows(2).all(|pair| pair[1] >= pair[0] - 1e-3));
}

#[test]
fn terraces_are_even_or_listed() {
    let even = |x: f64| {
        if (10.0..810.0).contains(&x) { 10.0 + ((x - 10.0) / 200.0).floor() * 200.0 } else { x }
    };
    check(r#"Terrace(input: "p.x", steps: 4, min: 10, max: 810, sharpness: 1)"#, 1e-3, |x, _| {
        even(x)
    });
    let listed = |x: f64| {
        if (110.0..910.0).contains(&x) { if x < 260.0 { 110.0 } else { 260.0 } } else { x }
    };
    check(r#"Terrace(input: "p.x", heights: [110, 260, 910], sharpness: 1)"#, 1e-3, |x, _| {
        listed(x)
    });
    check(r#"Terrace(input: "p.x", sharpness: 0)"#, 1e-3, |x, _| x);
    check(r#"Terrace(input: "p.x", steps: 1, sharpness: 0.5)"#, 1e-2, |x, _| {
        1000.0 * smoothstep(x / 500.0 - 1.0)
    });
}

#[test]
fn strata_make_ledges_along_tilted_beds() {
    let row = &heights(
        &with(r#"Strata(input: "p.x", thickness: 100, strength: 1, tilt: 0, variation: 0)"#),
        201,
    )[..201];
    assert!(
        largest_difference(&[row[20], row[24], row[30], row[36]], &[100.0, 100.0, 150.0, 200.0])
            < 0.01
    );
    // On level ground, beds that dip 45° to the south crop out as east-west bands, one thickness
    // wide.
    let beds = node_values(
        &with("Strata(input: 3, thickness: 100, tilt: 45, angle: 180, variation: 0)"),
        "out.bed",
        101,
    );
    assert!(beds.chunks(101).all(|row| row.iter().all(|bed| *bed == row[0])));
    assert_eq!((0..100).filter(|y| beds[y * 101] != beds[(y + 1) * 101]).count(), 10);
}

#[test]
fn normalize_uses_the_whole_maps_range_even_for_a_region() {
    check(r#"Normalize(input: "ramp", min: -1, max: 3)"#, 1e-5, |x, _| -1.0 + x / 250.0);
    let corner =
        evaluate(&with(r#"Normalize(input: "ramp")"#), &Request::new(11, 11).region(0, 0, 2, 1));
    assert!(largest_difference(corner.values(), &[0.0, 0.1]) < 1e-6);
}

/// A Gaussian of deviation σ scales a wave of length λ by exp(−2π²σ²/λ²).
#[test]
fn blur_and_sharpen_scale_a_wave_as_a_gaussian_does() {
    let wave = |node: &str| {
        graph(&format!(
            r#""p": Position(), "turn": Remap(input: "p.x", from_max: 250, to_min: 90, to_max: 450), "wave": Math(a: "turn", operation: Sine), "half": HeightMask(input: "p.y", softness: 0), "wide": Remap(input: "half", to_max: 30), "out": {node}"#
        ))
    };
    let kept = (-2.0 * (std::f64::consts::PI * 30.0 / 250.0).powi(2)).exp();
    let cosine = |x: f64| (x / 250.0 * std::f64::consts::TAU).cos();
    assert_matches(&wave(r#"Blur(input: "wave", radius: 30)"#), "out", 0.01, |x, _| {
        kept * cosine(x)
    });
    assert_matches(&wave(r#"Blur(input: "wave", radius: 0)"#), "out", 1e-3, |x, _| cosine(x));
    assert_matches(
        &wave(r#"Sharpen(input: "wave", radius: 30, amount: 2)"#),
        "out",
        0.02,
        |x, _| (3.0 - 2.0 * kept) * cosine(x),
    );
    let varying = heights(&wave(r#"Blur(input: "wave", radius: "wide")"#), 41);
    assert!((varying[0] - 1.0).abs() < 0.01 && (f64::from(varying[40 * 41]) - kept).abs() < 0.01);
}

#[test]
fn slope_aspect_and_curvature() {
    check(r#"Slope(input: "ramp")"#, 0.01, |_, _| 0.5f64.atan().to_degrees());
    check(r#"Aspect(input: "ramp")"#, 0.01, |_, _| 270.0);
    let cone = graph(
        r#""cone": Cone(x: 10, y: 10, radius: 2000, height: 2000), "out": Aspect(input: "cone", distance: 0.5)"#,
    );
    assert_matches(&cone, "out", 0.1, |x, y| {
        (x - 510.0).atan2(510.0 - y).to_degrees().rem_euclid(360.0)
    });
    // On z = x², the mean of a ring of radius r lies r²/2 above its centre.
    let bowl = graph(
        r#""p": Position(), "z": Math(a: "p.x", b: "p.x", operation: Multiply), "out": Curvature(input: "z", distance: 100)"#,
    );
    assert_matches(&bowl, "out", 1.0, |_, _| -5000.0);
}

#[test]
fn occlusion_is_the_share_of_the_sky_hidden() {
    check("Occlusion(input: 5)", 0.0, |_, _| 0.0);
    let pit = graph(
        r#""pit": Cone(radius: 2000, height: -2000), "out": Occlusion(input: "pit", radius: 300)"#,
    );
    let at_bottom = heights(&pit, 3)[4];
    assert!(
        (0.70..0.77).contains(&at_bottom),
        "walls of 45° hide sin 45° of the sky, not {at_bottom}"
    );
}

#[test]
fn masks_by_height_slope_and_facing() {
    let band = |x: f64| smoothstep((x - 250.0) / 100.0) * smoothstep((750.0 - x) / 100.0);
    check(r#"HeightMask(input: "p.x", min: 300, max: 700, softness: 100)"#, 1e-4, |x, _| band(x));
    check(r#"SlopeMask(input: "ramp", min: 20, max: 35, softness: 4)"#, 1e-4, |_, _| 1.0);
    check(r#"SlopeMask(input: "ramp", min: 26.565, softness: 10)"#, 1e-2, |_, _| 0.5);
    check(r#"SlopeMask(input: 0, min: 0, max: 10)"#, 0.0, |_, _| 1.0);
    check(r#"FacingMask(input: "ramp", angle: -80, spread: 30, softness: 10)"#, 1e-4, |_, _| 1.0);
    check(r#"FacingMask(input: "ramp", angle: 90)"#, 1e-4, |_, _| 0.0);
    check(r#"FacingMask(input: 7)"#, 0.0, |_, _| 0.0);
}

#[test]
fn colours() {
    let at_middle = |node: &str| {
        let field = evaluate(&with(node), &Request::new(3, 3).region(1, 1, 1, 1));
        assert_eq!(field.channels(), 3);
        field.values().to_vec()
    };
    let gradient = r##"Gradient(input: "p.x", stops: [(0, "#000000"), (0.25, "#ff0000"), (1.25, "#0000ff")])"##;
    assert!(largest_difference(&at_middle(gradient), &[0.75, 0.0, 0.25]) < 1e-5);
    for (mode, expected) in
        [("Mix", [0.6, 0.5, 0.2]), ("Multiply", [0.6, 0.0, 0.12]), ("Screen", [1.0, 0.5, 0.28])]
    {
        let blend = format!(r##"ColorBlend(a: "#ff0033", b: "#33ff33", mask: 0.5, mode: {mode})"##);
        assert!(largest_difference(&at_middle(&blend), &expected) < 1e-5, "{mode}");
    }
}

#[test]
fn a_bypassed_node_passes_its_main_input_on() {
    check(r#"Blend(a: "ramp", b: "bumps", bypass: true)"#, 1e-3, |x, _| x / 2.0);
    check("Fbm(bypass: true)", 0.0, |_, _| 0.0);
}

#[test]
fn normalize_holds_its_range_when_a_peak_or_a_pit_lies_between_its_samples() {
    for (height, at_the_tip) in [(100, 1.0), (-100, 0.0)] {
        let nodes = format!(
            r#""c": Cone(x: 7.8, y: 7.8, radius: 12, height: {height}), "out": Normalize(input: "c")"#
        );
        // Samples are 7.8 m apart, and the second here is on the tip; the first is on its flank.
        let field = evaluate(
            &graph_sized(8000.0, &nodes),
            &orogen::Request::new(1025, 1025).region(512, 513, 2, 1),
        );
        let flank = if height > 0 { 1.0 - 7.8 / 12.0 } else { 7.8 / 12.0 };
        assert!(largest_difference(field.values(), &[flank, at_the_tip]) < 0.03, "{field:?}");
    }
    let unseen = r#""a": Perlin(amplitude: 1), "c": Cone(x: 7.8, y: 7.8, radius: 4), "b": Blend(a: "a", b: "c", mode: Add), "out": Normalize(input: "b")"#;
    let [low, high] =
        evaluate(&graph_sized(8000.0, unseen), &orogen::Request::new(1025, 1025)).range();
    assert!(low > -0.051 && high < 1.051, "{low} to {high}");
}
