//! Random WGSL on the CPU and on the adapter, over every operator and builtin at every type.
//!
//! Floats are kept to eighths below 16, where most arithmetic is exact, so those results must agree
//! to the bit. The rest are only compared, and feed nothing.

use std::collections::HashMap;

use orogen::{Graph, Request};
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::devices::BOTH;
use crate::support::*;

/// The kinds that `T` stands for, the kind of the result, and the code.
///
/// In the code, `$f`, `$i`, `$u`, `$b` and `$T` are earlier values with as many items as the result
/// has, `#f` and so on have one item, and `@f` and so on are the types. A result in capitals is a
/// scalar.
type Form = (&'static str, &'static str, &'static str);

#[rustfmt::skip]
const EXACT: &[Form] = &[
    ("fiu", "T", "$T + $T"), ("fiu", "T", "$T - $T"), ("fiu", "T", "$T * $T"),
    ("fiu", "T", "$T * #T"), ("fi", "T", "-$T"), ("iu", "T", "$T / $T"), ("iu", "T", "$T % $T"),
    ("f", "f", "$f / 4.0"), ("f", "f", "$f % 4.0"), ("iub", "T", "$T & $T"),
    ("iub", "T", "$T | $T"), ("iu", "T", "$T ^ $T"), ("iu", "T", "~$T"), ("b", "b", "!$b"),
    ("iu", "T", "$T << ($u & @u(31))"), ("iu", "T", "$T >> ($u & @u(31))"),
    ("fiub", "b", "$T == $T"), ("fiub", "b", "$T != $T"), ("fiu", "b", "$T < $T"),
    ("fiu", "b", "$T <= $T"), ("fiu", "b", "$T > $T"), ("fiu", "b", "$T >= $T"),
    ("b", "B", "all($b) || #b"), ("b", "B", "any($b) && #b"),
    ("fiub", "T", "select($T, $T, $b)"), ("fiub", "T", "select($T, $T, #b)"),
    ("fiub", "T", "array($T, $T, $T)[#u % 3u]"),
    ("iub", "f", "@f($T)"), ("fub", "i", "@i($T)"), ("ib", "u", "@u($T)"), ("f", "u", "@u(abs($f))"),
    ("fiu", "b", "@b($T)"), ("u", "i", "bitcast<@i>($u)"), ("i", "u", "bitcast<@u>($i)"),
    ("iu", "T", "bitcast<@T>($f + 17.0)"), ("u", "f", "bitcast<@f>($u >> @u(9) | @u(0x41000000))"),
    ("fiu", "T", "abs($T)"), ("fi", "T", "sign($T)"), ("fiu", "T", "min($T, $T)"),
    ("fiu", "T", "max($T, $T)"), ("fiu", "T", "clamp($T, min($T, @T(3)), max($T, @T(3)))"),
    ("f", "f", "floor($f)"), ("f", "f", "ceil($f)"), ("f", "f", "round($f)"),
    ("f", "f", "trunc($f)"), ("f", "f", "fract($f)"), ("f", "f", "saturate($f)"),
    ("f", "f", "step($f, $f)"), ("f", "f", "mix($f, $f, $f)"), ("f", "f", "mix($f, $f, #f)"),
    ("f", "f", "fma($f, $f, $f)"), ("f", "f", "modf($f).whole"), ("f", "f", "modf($f).fract"),
    ("f", "f", "frexp($f + 17.0).fract"), ("f", "i", "frexp($f + 17.0).exp"),
    ("f", "f", "ldexp($f, $i % @i(4))"),
    ("iu", "T", "countOneBits($T)"), ("iu", "T", "countLeadingZeros($T)"),
    ("iu", "T", "countTrailingZeros($T)"), ("iu", "T", "firstLeadingBit($T)"),
    ("iu", "T", "firstTrailingBit($T)"), ("iu", "T", "reverseBits($T)"),
    ("iu", "T", "extractBits($T, #u % 40u, #u % 40u)"), ("iu", "T", "extractBits($T, 2u, 8u)"),
    ("iu", "T", "insertBits($T, $T, #u % 40u, #u % 40u)"),
];

#[rustfmt::skip]
const EXACT_ON_VECTORS: &[(&[usize], Form)] = &[
    (&[2, 3, 4], ("fiu", "S", "dot($T, $T)")), (&[2, 3, 4], ("fiub", "S", "$T[#u % 2u]")),
    (&[2, 3, 4], ("f", "f", "reflect($f, $f)")), (&[2, 3, 4], ("f", "f", "faceForward($f, $f, $f)")),
    (&[3], ("f", "f", "cross($f, $f)")), (&[4], ("fiub", "T", "$T.wzxx")),
    (&[2], ("f", "f", "mat2x2f($f, $f) * mat2x2f($f, $f) * $f")),
    (&[3], ("f", "f", "$f * transpose(mat3x3f($f, $f, $f))")),
    (&[4], ("f", "f", "(mat2x4f($f, $f) * #f - mat2x4f($f, $f))[1]")),
    (&[2], ("f", "F", "determinant(mat2x2f($f, $f))")),
    (&[3], ("f", "F", "determinant(mat3x3f($f, $f, $f))")),
    (&[4], ("f", "F", "determinant(mat4x4f(floor($f), floor($f), floor($f), floor($f))) / 4096.0")),
    (&[4], ("u", "U", "pack4xU8($u)")), (&[4], ("u", "U", "pack4xU8Clamp($u)")),
    (&[4], ("i", "U", "pack4xI8($i)")), (&[4], ("i", "U", "pack4xI8Clamp($i)")),
    // Off the halves, which may round either way.
    (&[4], ("f", "U", "pack4x8unorm(sign($f) * 0.6)")), (&[4], ("f", "U", "pack4x8snorm(floor($f) * 0.2)")),
    (&[2], ("f", "U", "pack2x16unorm(sign($f) * 0.6)")), (&[2], ("f", "U", "pack2x16snorm(floor($f) * 0.2)")),
    (&[4], ("u", "u", "unpack4xU8(#u)")), (&[4], ("u", "i", "unpack4xI8(#u)")),
    (&[1], ("u", "u", "dot4U8Packed(#u, #u)")), (&[1], ("u", "i", "dot4I8Packed(#u, #u)")),
];

/// Each gives floats, or a scalar that is spread over them.
#[rustfmt::skip]
const INEXACT: &[&str] = &[
    "$f / (17.0 + $f)", "sqrt(abs($f))", "inverseSqrt(17.0 + $f)", "exp($f / 8.0)", "exp2($f / 8.0)",
    "log(17.0 + $f)", "log2(17.0 + $f)", "pow(17.0 + $f, $f / 32.0)", "sin($f)", "cos($f)",
    "tan($f / 16.0)", "asin($f / 17.0)", "acos($f / 17.0)", "atan($f)", "atan2($f + 0.01, $f + 0.01)",
    "sinh($f / 8.0)", "cosh($f / 8.0)", "tanh($f / 4.0)", "asinh($f)", "acosh(18.0 + $f)",
    "atanh($f / 17.0)", "degrees($f / 256.0)", "radians($f)", "length($f)", "distance($f, $f)",
    "smoothstep($f - 17.0, $f + 17.0, $f)", "normalize(vec3f(#f, #f, 1.0)).y",
    "refract(normalize(vec2f(#f, 1.0)), vec2f(0.6, 0.8), 0.7).x", "unpack4x8unorm(#u).z",
    "unpack4x8snorm(#u).w", "unpack2x16unorm(#u).y", "unpack2x16snorm(#u).y",
];

fn type_name(kind: char, size: usize) -> String {
    let scalar = if kind == 'b' { "bool".into() } else { format!("{kind}32") };
    if size == 1 { scalar } else { format!("vec{size}<{scalar}>") }
}

/// A function that is being written, a value at a time.
struct Writer {
    random: TestRng,
    lines: Vec<String>,
    names: HashMap<(char, usize), Vec<String>>,
}

impl Writer {
    /// With values of every type: some that vary over the map, and some that the CPU knows as it
    /// compiles.
    fn new(seed: u8) -> Self {
        let random = TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]);
        let start =
            "let at = u32(p.x + 0.5) * 1009u + u32(p.y + 0.5); var sum = 0u; var rough = 0.0;";
        let mut writer = Self { random, lines: vec![start.into()], names: HashMap::new() };
        for (size, is_known) in (1..=4).flat_map(|size| [false, false, true].map(|is| (size, is))) {
            let items: Vec<_> = (0..size).map(|_| writer.word(is_known)).collect();
            let [u, i, f] = ['u', 'i', 'f'].map(|kind| type_name(kind, size));
            let words = format!("w{}", writer.lines.len());
            // A `var`, or naga would work out its uses itself, and refuse those that overflow.
            writer.lines.push(format!("var {words} = {u}({});", items.join(", ")));
            writer.define('u', size, &words);
            writer.define('i', size, &format!("{i}({words})"));
            writer.define('f', size, &format!("{f}({i}({words}) % 128) / 8.0"));
            writer.define('b', size, &format!("{words} % 3u == {u}(0)"));
        }
        writer
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.random.next_u32() as usize % items.len()].clone()
    }

    fn word(&mut self, is_known: bool) -> String {
        let any = self.random.next_u32() | 1;
        match is_known {
            true => format!("{}u", self.pick(&[0, 1, 8, 1 << 31, u32::MAX, any])),
            // Small numbers as well as large, and of both signs.
            false => format!("u32(i32(at * {any}u) >> (at * {any}u >> 13u & 31u))"),
        }
    }

    fn expand(&mut self, code: &str, kind: char, size: usize) -> String {
        let mut letters = code.chars();
        let mut text = String::new();
        while let Some(letter) = letters.next() {
            if !"$#@".contains(letter) {
                text.push(letter);
                continue;
            }
            let kind = letters.next().filter(|own| *own != 'T').unwrap_or(kind);
            let size = if letter == '#' { 1 } else { size };
            text += &if letter == '@' {
                type_name(kind, size)
            } else {
                self.pick(&self.names[&(kind, size)].clone())
            };
        }
        text
    }

    /// Adds a value, and mixes it into the checksum in a way that depends on its type.
    fn define(&mut self, kind: char, size: usize, code: &str) {
        let name = format!("v{}", self.lines.len());
        let [own, words] = [kind, 'u'].map(|kind| type_name(kind, size));
        let (value, bits) = match kind {
            'f' => (
                format!("floor(clamp({code}, {own}(-16), {own}(16)) * 8.0) / 8.0"),
                format!("{words}({name} * 8.0 + 128.0)"),
            ),
            'b' => (code.into(), format!("{words}({name})")),
            _ => (code.into(), format!("{words}({name} ^ (~{name} >> {words}(3)))")),
        };
        let mixed = if size == 1 {
            bits
        } else {
            format!("dot({bits}, vec4u(1, 3, 5, 7).{})", &"xyzw"[..size])
        };
        self.lines
            .push(format!("let {name} = {value}; sum = (sum ^ (sum >> 15u)) * 31u + {mixed};"));
        self.names.entry((kind, size)).or_default().push(name);
    }

    /// Names the first line after which the two differ by more than `tolerance`.
    fn assert_agreement(&self, result: &str, tolerance: f32) {
        let agrees = |count: usize| {
            let code = format!(
                "fn f(p: vec2f) -> f32 {{ {} return {result}; }}",
                self.lines[..count].join("\n")
            );
            let graph: Graph = graph_sized(15.0, &format!(r#""out": Custom(code: {code:?})"#));
            let [cpu, adapter] = BOTH
                .each_ref()
                .map(|engine| engine.evaluate(&graph, &Request::new(16, 16)).unwrap());
            largest_difference(cpu.values(), adapter.values()) <= tolerance
        };
        if !agrees(self.lines.len()) {
            let counts: Vec<_> = (1..=self.lines.len()).collect();
            panic!("they differ at {}", self.lines[counts.partition_point(|count| agrees(*count))]);
        }
    }
}

#[test]
fn exact_arithmetic_gives_the_same_bits_on_both() {
    const PROGRAMS: usize = 6;
    let every_size = EXACT.iter().map(|form| (&[1, 2, 3, 4][..], *form));
    let mut cases = Vec::new();
    for (sizes, (kinds, result, code)) in every_size.chain(EXACT_ON_VECTORS.iter().copied()) {
        for kind in kinds.chars() {
            cases.extend(sizes.iter().map(|size| (kind, *size, result, code)));
        }
    }
    let mut shuffler = TestRng::from_seed(RngAlgorithm::ChaCha, &[0; 32]);
    cases.sort_by_cached_key(|_| shuffler.next_u32());
    for (part, seed) in cases.chunks(cases.len().div_ceil(PROGRAMS)).zip(1..) {
        let mut writer = Writer::new(seed);
        for &(kind, size, result, code) in part {
            let code = writer.expand(code, kind, size);
            match result.chars().next().unwrap() {
                'T' => writer.define(kind, size, &code),
                'S' => writer.define(kind, 1, &code),
                scalar @ 'A'..='Z' => writer.define(scalar.to_ascii_lowercase(), 1, &code),
                own => writer.define(own, size, &code),
            }
        }
        writer.assert_agreement("f32((sum ^ (sum >> 16u)) & 0xFFFFFu)", 0.0);
    }
}

#[test]
fn inexact_arithmetic_is_nearly_the_same_on_both() {
    for size in 1..=4 {
        let mut writer = Writer::new(size as u8);
        for code in INEXACT {
            let value = writer.expand(&format!("@f({code})"), 'f', size);
            let last = if size == 1 { String::new() } else { format!("[{}]", size - 1) };
            writer.lines.push(format!("rough += {value}{last};"));
        }
        writer.assert_agreement("rough", 2e-3);
    }
}
