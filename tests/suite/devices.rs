//! The CPU and the adapter, each as the other's oracle, and the CPU's bits on every instruction
//! set.

use std::sync::LazyLock;

use orogen::{Device, Engine, Graph, Request};

use crate::catalogue::{KINDS, list, name, outputs, specimen};
use crate::support::*;

pub static BOTH: LazyLock<[Engine; 2]> =
    LazyLock::new(|| [Device::Cpu, Device::Gpu].map(|device| Engine::on(device).unwrap()));

/// The difference between the two that this share of the samples keeps within, and the size of the
/// largest value.
fn disagreement(graph: &Graph, request: &Request, share: f32) -> [f32; 2] {
    let [ours, theirs] = BOTH.each_ref().map(|engine| engine.evaluate(graph, request).unwrap());
    let mut gaps: Vec<_> =
        ours.values().iter().zip(theirs.values()).map(|(a, b)| (a - b).abs()).collect();
    gaps.sort_by(f32::total_cmp);
    [
        gaps[(share * (gaps.len() - 1) as f32) as usize],
        theirs.range().map(f32::abs).into_iter().fold(1.0, f32::max),
    ]
}

#[test]
fn every_kind_and_every_choice_is_the_same_on_both() {
    let folder = Folder::new();
    for kind in KINDS.iter() {
        let plain = specimen(kind, &folder);
        let mut cases: Vec<_> =
            outputs(kind).into_iter().map(|output| (plain.clone(), output)).collect();
        for input in list(kind, "inputs").iter().filter(|input| {
            input["type"] == "choice" && !["Import", "Stamp", "Imitate"].contains(&name(kind))
        }) {
            for option in list(input, "options") {
                let mut graph = plain.clone();
                graph.set_ron("out", name(input), option.as_str().unwrap()).unwrap();
                cases.push((graph, outputs(kind).remove(0)));
            }
        }
        for (graph, output) in cases {
            let [gap, size] = disagreement(&graph, &Request::new(36, 21).node(&output), 1.0);
            assert!(gap <= 1e-3 * size, "{output} differs by {gap} in {size}\n{}", graph.to_ron());
        }
    }
}

#[test]
fn every_builtin_that_custom_code_can_call_is_the_same_on_both() {
    let calls = [
        "ceil(7.3 * x) + trunc(5.1 * y) + round(3.3 * x) + sign(y) + fract(2.7 * y) + step(x, y) \
         + (9.1 * x) % 2.3",
        "smoothstep(-0.5, 0.7, x) + mix(x, y, 0.3) + fma(x, y, 2.0) + clamp(y, -0.2, 0.4) + \
         degrees(x) * radians(y) + pow(abs(x), 2.0)",
        "length(v) + distance(v, v.zxy) + length(x) + dot(normalize(v), cross(v, v.yzx + 1.0)) + \
         inverseSqrt(2.0 + x)",
        "reflect(v, normalize(v.zyx)).x + refract(normalize(v), vec3f(0.0, 0.6, 0.8), 1.2).y + \
         faceForward(v, v.yzx, v).z",
        "determinant(m) + (m * v).y + (v * m).z + (m * transpose(m) - m * 0.5)[1].z + m[u % 3u][u \
         / 7u % 3u]",
        "modf(3.7 * x).whole + modf(4.1 * v).fract.y + frexp(9.1 * y).fract + f32(frexp(v).exp.x) \
         + ldexp(x, i % 4)",
        "f32(abs(i) + sign(i) + clamp(i, -9, 30) + max(i, 3) + i / 7 + dot(vec2i(i, 2), vec2i(3, \
         i)) + (i >> 2u) + ~i)",
        "f32(firstLeadingBit(i) + firstTrailingBit(i) + extractBits(i, 2u, 5u) + countOneBits(i)) \
         + f32(firstLeadingBit(u + 1u))",
        "f32(extractBits(u, u % 7u, 3u) + insertBits(u, 5u, 1u, u % 4u) + (reverseBits(u) >> 24u))",
        "dot(unpack4x8unorm(pack4x8unorm(v.xyzx)) + unpack4x8snorm(pack4x8snorm(v.yxzy)), \
         vec4f(1.0, 2.0, 3.0, 4.0))",
        "dot(unpack2x16unorm(pack2x16unorm(v.xy)) + unpack2x16snorm(pack2x16snorm(v.yx)), \
         vec2f(1.0, 2.0))",
        "f32(unpack4xI8(pack4xI8(vec4i(i))).z + unpack4xI8(pack4xI8Clamp(vec4i(3 * i))).w) + \
         f32(unpack4xU8(pack4xU8Clamp(vec4u(2u * u))).y)",
        "f32(dot4U8Packed(u * 0x10203u, 0x04030201u)) + f32(dot4I8Packed(u * 0x10203u, \
         0x04FD02FFu))",
        "f32(all(v > vec3f(0.0))) + 2.0 * f32(any(v.xy < v.yx * 0.3)) + 4.0 * f32(bool(i % 2) != \
         (x > y)) + select(v, -v, v > v.yzx).y",
    ];
    for call in calls {
        let code = format!(
            "fn f(p: vec2f) -> f32 {{ let x = p.x / 523.0 - 0.97; let y = p.y / 547.0 - 0.89; let \
             v = vec3f(x, y, 0.3 + x * y);
                let i = i32(97.3 * x + 11.1 * y); let u = u32(i + 120); var m = mat3x3f(v, v.zxy + \
             0.5, v * v); return {call}; }}"
        );
        let [gap, size] = disagreement(
            &graph(&format!(r#""out": Custom(code: "{code}")"#)),
            &Request::new(31, 31),
            1.0,
        );
        assert!(gap <= 1e-4 * size, "{call} differs by {gap}");
    }
}

/// WGSL leaves these to the driver, but code that was written on one that allows them should still
/// run.
#[test]
fn the_cpu_squares_a_negative_number_and_takes_the_number_over_a_nan() {
    for (call, expected) in [
        ("pow(x, 2.0)", 9.0),
        ("max(0.5, sqrt(x))", 0.5),
        ("min(1.0, sqrt(x))", 1.0),
        ("max(sqrt(x), x)", -3.0),
        ("min(vec2f(x), sqrt(vec2f(x))).y", -3.0),
    ] {
        let graph = graph(&format!(
            r#""out": Custom(code: "fn f(p: vec2f) -> f32 {{ let x = -3.0 - p.x; return {call}; }}")"#
        ));
        assert_eq!(
            BOTH[0].evaluate(&graph, &Request::new(2, 2)).unwrap().get(0, 0),
            Some(expected),
            "{call}"
        );
    }
}

#[test]
fn new_simulations_carve_the_same_valleys_on_both() {
    let nodes = r#""a": Fbm(scale: 1500, amplitude: 400), "b": Blur(input: "a", radius: 20), "c": Normalize(input: "b", max: 700),
        "d": Erode(revision: 2, input: "c", resolution: 257), "e": Thermal(revision: 2, input: "d", resolution: 257),
        "f": Drain(input: "e", resolution: 129), "out": Rivers(revision: 2, input: "f", resolution: 257)"#;
    let graph = graph_sized(3000.0, nodes);
    let [gap, size] = disagreement(&graph, &Request::new(301, 301), 0.999);
    assert!(gap < 0.05 && size > 300.0, "{gap}");
}

#[test]
fn a_grid_that_the_adapter_cached_never_reaches_a_new_simulation() {
    // Mesa differs from the CPU in the noise, and SwiftShader in the sines.
    let blurred = r#""waves": Custom(code: "fn f(p: vec2f) -> f32 { return 90.0 * sin(p.x / 70.0) * sin(p.y / 90.0); }"),
        "noise": Fbm(scale: 400), "a": Blend(a: "waves", b: "noise", mode: Add), "b": Blur(input: "a", resolution: 65)"#;
    let folder = Folder::new();
    let graph =
        graph(&format!(r#"{blurred}, "out": Erode(revision: 2, input: "b", resolution: 65)"#));
    let cached =
        |device| Engine::on(device).unwrap().with_cache_folder(folder.path("cache")).unwrap();
    let request = Request::new(65, 65);
    let blurs = [&cached(Device::Gpu), &BOTH[0]]
        .map(|engine| engine.evaluate(&graph, &request.clone().node("b")).unwrap());
    assert!(blurs[0] != blurs[1], "the two agree, so this shows nothing");
    assert!(
        cached(Device::Cpu).evaluate(&graph, &request).unwrap()
            == BOTH[0].evaluate(&graph, &request).unwrap()
    );
}

#[test]
fn the_cpu_gives_the_same_bits_with_any_instruction_set_and_any_number_of_threads() {
    let folder = Folder::new();
    folder.graph(
        "g.ron",
        r#""a": Swiss(scale: 400, amplitude: 90), "b": Warp(input: "a", strength: 40), "c": Erode(input: "b", resolution: 65),
        "d": Erode(revision: 2, input: "c", resolution: 65), "spot": Circle(radius: 150), "steep": SlopeMask(input: "b"),
        "e": Blend(a: "d", b: "steep", mask: "spot"), "out": Sculpt(input: "e", strokes: [(brush: Level, outer: 90, points: [(100, 100), (400, 500)])])"#,
    );
    let export = |set: &str, threads: &str| {
        let mut command = folder.command("export g.ron -o a.r32 --size 83 --device cpu");
        command.env("OROGEN_SIMD", set).env("RAYON_NUM_THREADS", threads).output().unwrap()
    };
    let refusal = expect_status(export("abacus", "1"), 1).1;
    let sets = refusal.trim().split_once("this processor offers ").unwrap().1.split(", ");
    let mut all = Vec::new();
    for (set, threads) in sets.flat_map(|set| [(set, "1"), (set, "5")]) {
        expect_status(export(set, threads), 0);
        all.push(folder.read("a.r32"));
    }
    assert!(all.len() >= 2 && all.iter().all(|own| *own == all[0]));
}

#[cfg(target_os = "linux")]
#[test]
fn with_no_driver_an_export_runs_on_the_cpu_and_the_flag_overrules_the_environment() {
    let folder = crate::command_line::tilted_folder();
    let export = |variable: &str, flag: &str| {
        let mut command = folder.command(&format!("export g.ron -o a.r32 --size 2 {flag}"));
        command
            .env("VK_ICD_FILENAMES", "none.json")
            .env("VK_DRIVER_FILES", "none.json")
            .env("OROGEN_DEVICE", variable)
            .output()
            .unwrap()
    };
    assert_mentions(expect_status(export("", ""), 0).1, &["No usable GPU", "the CPU"]);
    assert_eq!(folder.floats("a.r32"), [0.0, 1000.0, 2000.0, 3000.0]);
    assert!(!expect_status(export("gpu", "--device cpu"), 0).1.contains("No usable GPU"));
    assert_mentions(
        expect_status(export("cpu", "--device gpu"), 1).1,
        &["no usable graphics adapter"],
    );
    assert_mentions(
        expect_status(export("tpu", ""), 1).1,
        &["OROGEN_DEVICE", "tpu", "auto, cpu or gpu"],
    );
}

#[test]
fn code_that_would_be_too_long_for_the_cpu_is_refused_by_name() {
    let code = "fn f(p: vec2f) -> f32 { var a = array<f32, 1000>(); let at = u32(p.x + p.y);";
    let stores: String = (0..2600).map(|step| format!("a[at+{step}]=p.x;")).collect();
    let graph = graph(&format!(r#""out": Custom(code: "{code}{stores} return a[at]; }}")"#));
    assert_mentions(
        BOTH[0].evaluate(&graph, &Request::new(2, 2)).unwrap_err(),
        &["node \"out\"", "operations on the CPU"],
    );
}
