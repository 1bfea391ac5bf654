// Whole numbers and their bits, for the CPU.

struct Division {
    quotient: u32,
    rest: u32,
}

// One step of long division, whose estimate is a little low so that the rest stays positive.
fn divided_further(so_far: Division, divisor: u32) -> Division {
    let more = u32(f32(so_far.rest) / f32(divisor) * 0.999999);
    return Division(so_far.quotient + more, so_far.rest - more * divisor);
}

// Dividing by 0 is dividing by 1.
fn division(a: u32, b: u32) -> Division {
    let divisor = max(b, 1u);
    let nearly = divided_further(divided_further(Division(0u, a), divisor), divisor);
    let more = u32(nearly.rest >= divisor);
    return Division(nearly.quotient + more, nearly.rest - more * divisor);
}

fn Divide_Uint(a: u32, b: u32) -> u32 {
    return division(a, b).quotient;
}

fn Modulo_Uint(a: u32, b: u32) -> u32 {
    return division(a, b).rest;
}

fn Divide_Sint(a: i32, b: i32) -> i32 {
    let size = i32(u32(abs(a)) / u32(abs(b)));
    return select(size, -size, (a ^ b) < 0);
}

fn Modulo_Sint(a: i32, b: i32) -> i32 {
    let size = i32(u32(abs(a)) % u32(abs(b)));
    return select(size, -size, a < 0);
}

fn Abs_Sint(x: i32) -> i32 {
    return max(x, -x);
}

fn Abs_Uint(x: u32) -> u32 {
    return x;
}

fn Max_Uint(a: u32, b: u32) -> u32 {
    return ~min(~a, ~b);
}

fn Sign_Sint(x: i32) -> i32 {
    return clamp(x, -1, 1);
}

fn CountOneBits(x: i32) -> i32 {
    let pairs = u32(x) - ((u32(x) >> 1u) & 0x55555555u);
    let fours = (pairs & 0x33333333u) + ((pairs >> 2u) & 0x33333333u);
    return i32((((fours + (fours >> 4u)) & 0x0F0F0F0Fu) * 0x01010101u) >> 24u);
}

fn smeared(bits: u32, step: u32) -> u32 {
    return bits | (bits >> step);
}

fn CountLeadingZeros(x: i32) -> i32 {
    return countOneBits(
        i32(~smeared(smeared(smeared(smeared(smeared(u32(x), 1u), 2u), 4u), 8u), 16u)),
    );
}

fn CountTrailingZeros(x: i32) -> i32 {
    return countOneBits(~x & (x - 1));
}

fn FirstTrailingBit(x: i32) -> i32 {
    return countTrailingZeros(x) | -i32(x == 0);
}

fn FirstLeadingBit_Uint(x: u32) -> u32 {
    return 31u - countLeadingZeros(x);
}

fn FirstLeadingBit_Sint(x: i32) -> i32 {
    return 31 - countLeadingZeros(x ^ (x >> 31u));
}

fn swapped(bits: u32, step: u32, mask: u32) -> u32 {
    return ((bits >> step) & mask) | ((bits & mask) << step);
}

fn ReverseBits(x: i32) -> i32 {
    let in_bytes =
        swapped(swapped(swapped(u32(x), 1u, 0x55555555u), 2u, 0x33333333u), 4u, 0x0F0F0F0Fu);
    return i32(swapped(swapped(in_bytes, 8u, 0x00FF00FFu), 16u, 0xFFFFu));
}

fn bits_that_fit(offset: u32, count: u32) -> u32 {
    return min(count, 32u - min(offset, 32u));
}

fn ExtractBits(x: i32, offset: u32, count: u32) -> i32 {
    let taken = bits_that_fit(offset, count);
    return select((x << (32u - taken - offset)) >> (32u - taken), 0, taken == 0u);
}

fn InsertBits(x: u32, bits: u32, offset: u32, count: u32) -> u32 {
    let taken = bits_that_fit(offset, count);
    let mask = select((0xFFFFFFFFu >> (32u - taken)) << offset, 0u, taken == 0u);
    return (x & ~mask) | ((bits << offset) & mask);
}

fn Pack4xU8(v: vec4u) -> u32 {
    return dot(vec4u(1u, 0x100u, 0x10000u, 0x1000000u), v & vec4u(0xFFu));
}

fn Pack4xI8(v: vec4i) -> u32 {
    return pack4xU8(vec4u(v));
}

fn Pack4xU8Clamp(v: vec4u) -> u32 {
    return pack4xU8(min(v, vec4u(255u)));
}

fn Pack4xI8Clamp(v: vec4i) -> u32 {
    return pack4xI8(clamp(v, vec4i(-128), vec4i(127)));
}

fn Pack4x8unorm(v: vec4f) -> u32 {
    return pack4xU8(vec4u(0.5 + 255.0 * saturate(v)));
}

fn Pack4x8snorm(v: vec4f) -> u32 {
    return pack4xI8(vec4i(floor(0.5 + 127.0 * clamp(v, vec4f(-1.0), vec4f(1.0)))));
}

fn Pack2x16unorm(v: vec2f) -> u32 {
    return dot(vec2u(1u, 0x10000u), vec2u(0.5 + 65535.0 * saturate(v)));
}

fn Pack2x16snorm(v: vec2f) -> u32 {
    return dot(
        vec2u(1u, 0x10000u),
        vec2u(vec2i(floor(0.5 + 32767.0 * clamp(v, vec2f(-1.0), vec2f(1.0))))) & vec2u(0xFFFFu),
    );
}

fn Unpack4xU8(x: u32) -> vec4u {
    return (vec4u(x) >> vec4u(0u, 8u, 16u, 24u)) & vec4u(0xFFu);
}

fn Unpack4xI8(x: u32) -> vec4i {
    return vec4i(vec4u(x) << vec4u(24u, 16u, 8u, 0u)) >> vec4u(24u);
}

fn Unpack4x8unorm(x: u32) -> vec4f {
    return vec4f(unpack4xU8(x)) / 255.0;
}

fn Unpack4x8snorm(x: u32) -> vec4f {
    return max(vec4f(unpack4xI8(x)) / 127.0, vec4f(-1.0));
}

fn Unpack2x16unorm(x: u32) -> vec2f {
    return vec2f(vec2u(x & 0xFFFFu, x >> 16u)) / 65535.0;
}

fn Unpack2x16snorm(x: u32) -> vec2f {
    return max(vec2f(vec2i(vec2u(x << 16u, x)) >> vec2u(16u)) / 32767.0, vec2f(-1.0));
}

fn Dot4U8Packed(a: u32, b: u32) -> u32 {
    return dot(unpack4xU8(a), unpack4xU8(b));
}

fn Dot4I8Packed(a: u32, b: u32) -> i32 {
    return dot(unpack4xI8(a), unpack4xI8(b));
}
