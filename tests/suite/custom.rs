//! Custom nodes: the user's WGSL runs fused, and can do nothing but compute.

use orogen::{Graph, Request};

use crate::support::*;

fn custom(code: &str, more: &str) -> Graph {
    graph(&format!("\"p\": Position(), \"out\": Custom(code: r#\"{code}\"#, {more})"))
}

#[test]
fn a_function_gets_the_position_and_its_inputs() {
    let graph = custom(
        "fn tilt(p: vec2f, rise: f32, Base: f32, unset: f32) -> f32 { return Base + rise * p.x + \
         unset; }",
        r#"inputs: {"rise": 2, "base": "p.y"}"#,
    );
    assert_matches(&graph, "out", 1e-3, |x, y| y + 2.0 * x);
    assert_eq!(Graph::parse(&graph.to_ron()).unwrap(), graph);
}

#[test]
fn names_cannot_clash_with_the_kernels_or_each_others() {
    let code = |factor: u32| {
        format!(
            "struct Tile {{ x: f32 }} const output = {factor}.0; const STEPS = array(1.0, 2.0, \
             3.0);
            fn fbm(values: Tile) -> f32 {{ return values.x * output; }}
            fn main(p: vec2f, a: f32) -> f32 {{
                var sum = a;
                for (var i = 0; i < 3; i++) {{ for (var j = 0u; j <= 4u; j += 2u) {{ sum += \
             STEPS[i] + modf(0.0 * a).fract; }} }}
                return fbm(Tile(sum));
            }}"
        )
    };
    let nodes = format!(
        r#""n": Fbm(amplitude: 0), "a": Custom(code: "{}", inputs: {{"a": "n"}}), "out": Custom(code: "{}", inputs: {{"a": "a"}})"#,
        code(2),
        code(3)
    );
    assert_eq!(heights(&graph(&nodes), 2), [3.0 * (18.0 + 2.0 * 18.0); 4]);
}

#[test]
fn noise_follows_the_nodes_seed() {
    let code = "fn f(p: vec2f, seed: u32) -> f32 { return orogen_noise(p / 50.0, seed); }";
    let [first, second] = ["seed: 1", "seed: 2"].map(|seed| heights(&custom(code, seed), 65));
    assert!(first.iter().any(|value| *value > 0.5) && correlation(&first, &second).abs() < 0.3);
}

#[test]
fn errors_point_at_the_users_own_line() {
    let code = "fn f(p: vec2f) -> f32 {\n    let a = 1.0;\n    return a + missing;\n}";
    assert_mentions(
        custom(code, "").check().unwrap_err(),
        &["node \"out\"", "code line 3, column 16", "missing"],
    );
    let folder = Folder::new();
    folder.write("shape.wgsl", code);
    let graph = folder.graph("graph.ron", r#""out": Custom(path: "shape.wgsl")"#);
    assert_mentions(graph.check().unwrap_err(), &["graph.ron:2:21", "shape.wgsl:3:16"]);
    folder.write("shape.wgsl", code.replace("missing", "2.0"));
    assert_eq!(heights(&graph, 2), [3.0; 4]);
}

#[test]
fn bindings_and_unbounded_work_are_refused() {
    let body = |statements: &str| {
        format!(
            "fn g(i: ptr<function, i32>) {{ *i = 0; }} fn f(p: vec2f) -> f32 {{ var s = 0.0; \
             {statements} return s; }}"
        )
    };
    let doubling: String = (1..40)
        .map(|n| format!("fn g{n}(p: vec2f) -> f32 {{ return g{0}(p) + g{0}(p + 1.0); }}\n", n - 1))
        .collect();
    for (code, reason) in [
        (
            "@group(0) @binding(3) var<storage, read_write> o: array<f32>; fn f(p: vec2f) -> f32 \
             { return o[0]; }"
                .into(),
            "bindings are not allowed",
        ),
        ("var<private> o: f32; fn f(p: vec2f) -> f32 { return o; }".into(), "global variables"),
        ("@compute @workgroup_size(1) fn main() {}".into(), "entry points"),
        ("fn f(p: vec2f) -> f32 { return output[0]; }".into(), "output"),
        ("fn f(p: vec2f) -> f32 { return f(p); }".into(), "recursive"),
        ("fn f(p: f32) -> f32 { return p; }".into(), "vec2f position"),
        (String::new(), "needs a function"),
        (body("s = dpdx(p.x);"), "fragment"),
        (body("workgroupBarrier();"), "barriers"),
        (body("var big: array<f32, 100000>;"), "larger than"),
        (body(&format!("s = p.x{};", " + p.y".repeat(5000))), "too long"),
        (body("loop { s += 1.0; }"), "loop must count"),
        (body("while s < p.x { s += 1.0; }"), "loop must count"),
        (body("for (var i = 0; i < i32(p.x); i++) {}"), "loop must count"),
        (body("for (var i = 0; i < 9; i--) {}"), "loop must count"),
        (body("for (var i = 0; i < 9; i += 0) {}"), "loop must count"),
        (body("for (var i = 0; i < 9; i++) { i = 0; }"), "loop must count"),
        (body("for (var i = 0; i < 9; i++) { let q = &i; *q = 0; }"), "loop must count"),
        (body("for (var i = 0; i < 9; i++) { g(&i); }"), "loop must count"),
        (body("var i = 0; let stale = i; for (; stale < 9; i++) {}"), "loop must count"),
        (body("var i = 0; let stale = i < 9; for (; stale; i++) {}"), "loop must count"),
        (body("for (var i = 2147483640; i <= 2147483647; i++) {}"), "loop must count"),
        (
            body("for (var i = 0; i < 1000; i++) { for (var j = 0; j < 1000; j++) { s += 1.0; } }"),
            "operations",
        ),
        (format!("fn g0(p: vec2f) -> f32 {{ return p.x; }}\n{doubling}"), "operations"),
    ] {
        assert_mentions(custom(&code, "").check().expect_err(&code), &["node \"out\"", reason]);
    }
    assert_mentions(
        custom("fn f(p: vec2f, rise: f32) -> f32 { return rise; }", r#"inputs: {"rice": 1}"#)
            .check()
            .unwrap_err(),
        &["did you mean \"rise\""],
    );
}

#[test]
fn a_nan_is_refused_and_traced_to_its_node() {
    let nodes = r#""root": Custom(code: "fn f(p: vec2f) -> f32 { return sqrt(600.0 - p.x); }"), "out": Level(input: "root", mask: 0.5), "soft": Blur(input: "out")"#;
    for node in ["out", "soft"] {
        assert_mentions(
            ENGINE.evaluate(&graph(nodes), &Request::new(5, 5).node(node)).unwrap_err(),
            &["node \"root\"", "not a finite number at x = "],
        );
    }
}
