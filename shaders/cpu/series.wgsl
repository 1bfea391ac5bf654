// Powers, logarithms and angles for the CPU, from arithmetic alone. The coefficients are Stephen
// Moshier's, from the Cephes library.

const PI = 3.141592653589793;
const LOG2_E = 1.4426950408889634;
const LN_2 = 0.6931471805599453;

fn float_of(bits: u32) -> f32 {
    return bitcast<f32>(bits);
}

fn infinity() -> f32 {
    return float_of(0x7F800000u);
}

fn not_a_number() -> f32 {
    return float_of(0x7FC00000u);
}

// `size`, turned round if `like` is negative.
fn signed_like(like: f32, size: f32) -> f32 {
    return float_of(bitcast<u32>(size) ^ (bitcast<u32>(like) & 0x80000000u));
}

// For an exponent from -126 to 127.
fn two_to_the(exponent: i32) -> f32 {
    return bitcast<f32>((exponent + 127) << 23u);
}

// In two steps, so that the result can be tiny or infinite.
fn Ldexp(x: f32, exponent: i32) -> f32 {
    let whole = clamp(exponent, -252, 254);
    return x * two_to_the(whole >> 1u) * two_to_the(whole - (whole >> 1u));
}

struct Split {
    fraction: f32,
    exponent: i32,
}

fn Frexp(x: f32) -> Split {
    let is_tiny = abs(x) < 1.17549435e-38;
    let bits = bitcast<u32>(x * select(1.0, 16777216.0, is_tiny));
    let exponent = i32((bits >> 23u) & 0xFFu) - select(126, 150, is_tiny);
    return Split(
        select(float_of((bits & 0x807FFFFFu) | 0x3F000000u), x, x == 0.0),
        select(exponent, 0, x == 0.0),
    );
}

fn Exp2(x: f32) -> f32 {
    // In this order a NaN gets through.
    let held = max(-160.0, min(160.0, x));
    let whole = round(held);
    let t = held - whole;
    let series = (
        (
            ((1.535336188319500e-4 * t + 1.339887440266574e-3) * t + 9.618437357674640e-3) * t
                + 5.550332471162809e-2
        ) * t
            + 2.402264791363012e-1
    ) * t
        + 6.931472028550421e-1;
    return ldexp(1.0 + t * series, i32(whole));
}

fn Exp(x: f32) -> f32 {
    return exp2(x * LOG2_E);
}

fn Log2(x: f32) -> f32 {
    let split = Frexp(x);
    let is_low = split.fraction < 0.70710678;
    let t = select(split.fraction, 2.0 * split.fraction, is_low) - 1.0;
    let high =
        (((7.0376836292e-2 * t - 1.1514610310e-1) * t + 1.1676998740e-1) * t - 1.2420140846e-1) * t
        + 1.4249322787e-1;
    let series = (((high * t - 1.6668057665e-1) * t + 2.0000714765e-1) * t - 2.4999993993e-1) * t
        + 3.3333331174e-1;
    let ordinary = (t + t * t * (t * series - 0.5)) * LOG2_E + f32(split.exponent - i32(is_low));
    return select(
        select(not_a_number(), -infinity(), x == 0.0), select(ordinary, x, x == infinity()),
        x > 0.0,
    );
}

fn Log(x: f32) -> f32 {
    return log2(x) * LN_2;
}

// WGSL leaves a negative base open, but drivers multiply out the small whole powers, and people
// rely on that.
fn Pow(base: f32, exponent: f32) -> f32 {
    let square = base * base;
    let small = select(
        select(square * square, square, exponent == 2.0), select(1.0, base, exponent == 1.0),
        exponent < 2.0,
    );
    let is_small = (exponent == 0.0) | (exponent == 1.0) | (exponent == 2.0) | (exponent == 4.0);
    return select(exp2(exponent * log2(base)), small, is_small);
}

// The sine of x plus so many quarters of a circle.
fn sine_after(x: f32, turned: i32) -> f32 {
    let quarters = round(x * 0.63661977);
    // A quarter is three numbers and their count two, so that the large products are exact.
    let many = 4096.0 * round(quarters / 4096.0);
    let few = quarters - many;
    let rest = x - many * 1.5703125 - few * 1.5703125 - many * 4.837512969970703125e-4
        - few * 4.837512969970703125e-4;
    // Further out still, the series must not run away.
    let t = max(-1.5, min(1.5, rest - quarters * 7.54978995489188216e-8));
    let square = t * t;
    let cosine =
        ((2.443315711809948e-5 * square - 1.388731625493765e-3) * square + 4.166664568298827e-2)
        * square * square
        - 0.5 * square + 1.0;
    let sine =
        ((-1.9515295891e-4 * square + 8.3321608736e-3) * square - 1.6666654611e-1) * square * t + t;
    let quadrant = i32(quarters) + turned;
    return signed_like(bitcast<f32>(quadrant << 30u), select(sine, cosine, (quadrant & 1) == 1));
}

fn Sin(x: f32) -> f32 {
    return sine_after(x, 0);
}

fn Cos(x: f32) -> f32 {
    return sine_after(x, 1);
}

fn Tan(x: f32) -> f32 {
    return sin(x) / cos(x);
}

fn Atan(x: f32) -> f32 {
    let size = abs(x);
    let is_steep = size > 2.414213562373095;
    let is_middling = size > 0.4142135623730950;
    let t = select(size - f32(is_middling), -1.0, is_steep)
        / select(select(1.0, size + 1.0, is_middling), size, is_steep);
    let square = t * t;
    let series = (
        ((8.05374449538e-2 * square - 1.38776856032e-1) * square + 1.99777106478e-1) * square
            - 3.33329491539e-1
    ) * square * t
        + t;
    return signed_like(x, select(select(0.0, 0.25 * PI, is_middling), 0.5 * PI, is_steep) + series);
}

fn Atan2(y: f32, x: f32) -> f32 {
    let acute = atan(select(abs(y) / abs(x), 0.0, y == 0.0));
    return signed_like(y, select(acute, PI - acute, x < 0.0));
}

fn Asin(x: f32) -> f32 {
    return atan2(x, sqrt((1.0 - x) * (1.0 + x)));
}

fn Acos(x: f32) -> f32 {
    return atan2(sqrt((1.0 - x) * (1.0 + x)), x);
}

fn Sinh(x: f32) -> f32 {
    return 0.5 * (exp(x) - exp(-x));
}

fn Cosh(x: f32) -> f32 {
    return 0.5 * (exp(x) + exp(-x));
}

fn Tanh(x: f32) -> f32 {
    return signed_like(x, 1.0 - 2.0 / (exp(2.0 * abs(x)) + 1.0));
}

fn Asinh(x: f32) -> f32 {
    return signed_like(x, log(abs(x) + sqrt(x * x + 1.0)));
}

fn Acosh(x: f32) -> f32 {
    return log(x + sqrt(x * x - 1.0));
}

fn Atanh(x: f32) -> f32 {
    return 0.5 * log((1.0 + x) / (1.0 - x));
}
