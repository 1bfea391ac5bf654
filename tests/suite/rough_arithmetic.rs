//! Results that must not depend on a driver's division or sine, which WGSL allows to be rough.

use orogen::Language;

use crate::standalone::plain_wgpu;
use crate::support::*;

const SIDE: u32 = 65;

/// The node "out" where "n" counts the samples from 1, with every x / y done as x × (1 / y), as on
/// most GPUs.
fn with_rough_division(nodes: &str) -> Vec<f32> {
    let count = r#""n": Custom(code: "fn f(p: vec2f) -> f32 { return 1.0 + round(p.x) + 65.0 * round(p.y); }")"#;
    let wgsl = graph(&format!("{count}, {nodes}")).standalone_shader(Language::Wgsl).unwrap();
    let module = naga::front::wgsl::parse_str(&wgsl).unwrap();
    let info = naga::valid::Validator::new(naga::valid::ValidationFlags::all(), Default::default())
        .validate(&module)
        .unwrap();
    // naga writes every operation in brackets of its own.
    let mut text =
        naga::back::wgsl::write_string(&module, &info, naga::back::wgsl::WriterFlags::empty())
            .unwrap();
    for start in text.rmatch_indices(" / ").map(|(start, _)| start).collect::<Vec<_>>() {
        let mut depth = 1;
        let closes = |c| {
            depth += i32::from(c == '(') - i32::from(c == ')');
            depth == 0
        };
        let end = start + text[start..].find(closes).unwrap();
        if !text[..end].ends_with('u') {
            // SwiftShader would turn a plain reciprocal back into a division.
            text.replace_range(
                start..end,
                &format!(" * (sign({0}) * abs(1f / {0}))", &text[start + 3..end]),
            );
        }
    }
    plain_wgpu::heights(&text, SIDE, 64.0).unwrap()
}

fn each(value: impl Fn(f32) -> f32) -> Vec<f32> {
    (1..=SIDE * SIDE).map(|n| value(n as f32)).collect()
}

#[test]
fn a_terrace_keeps_its_top_and_its_floors() {
    let clamped = r#""top": Clamp(input: 1e6, max: "n"), "out": Terrace(input: "top", max: "n", steps: 5, sharpness: 1)"#;
    assert_eq!(with_rough_division(clamped), each(|n| n));
    let on_a_floor = r#""top": Math(a: "n", b: 7, operation: Multiply), "out": Terrace(input: "n", max: "top", steps: 7, sharpness: 1)"#;
    assert_eq!(with_rough_division(on_a_floor), each(|n| n));
    let odd_ends = r#""top": Math(a: "n", b: 0.37, operation: Multiply), "steps": Terrace(input: "top", min: -3.3, max: "top", steps: 7, sharpness: 1),
        "out": Math(a: "steps", b: "top", operation: Subtract)"#;
    assert_eq!(with_rough_division(odd_ends), each(|_| 0.0));
}

#[test]
fn quotients_are_correctly_rounded() {
    assert_eq!(
        with_rough_division(r#""out": Math(a: "n", b: "n", operation: Modulo)"#),
        each(|_| 0.0)
    );
    assert_eq!(
        with_rough_division(r#""out": Math(a: "n", b: "n", operation: Divide)"#),
        each(|_| 1.0)
    );
    assert_eq!(
        with_rough_division(r#""out": Math(a: -410.3, b: "n", operation: Divide)"#),
        each(|n| -410.3 / n)
    );
    assert_eq!(
        with_rough_division(r#""out": Remap(input: "n", from_max: "n", to_max: 1)"#),
        each(|_| 1.0)
    );
}

/// On an adapter whose own division is exact, this shows that the two tests above can fail.
#[test]
fn the_rough_division_is_rough() {
    let plain = r#""out": Custom(code: "fn f(p: vec2f, n: f32) -> f32 { return -410.3 / n; }", inputs: {"n": "n"})"#;
    assert_ne!(with_rough_division(plain), each(|n| -410.3 / n));
}

#[test]
fn a_direction_is_true_across_the_world_whether_typed_or_wired() {
    for angle in [70.0f64, -135.5, 181.0, 290.0, 3599.0] {
        let graph = graph_sized(
            8000.0,
            &format!(
                r#""p": Position(), "angle": Constant(value: {angle}), "out": Transform(input: "p.x", angle: {angle}),
                "constant": Transform(input: "p.x", angle: "angle"),
                "sum": Math(a: {angle}, b: 0), "wired": Transform(input: "p.x", angle: "sum")"#
            ),
        );
        let (sine, cosine) = f64::from((angle as f32).to_radians()).sin_cos();
        for node in ["out", "constant", "wired"] {
            assert_matches(&graph, node, 0.005, |x, y| {
                4000.0 + cosine * (x - 4000.0) + sine * (y - 4000.0)
            });
        }
    }
}
