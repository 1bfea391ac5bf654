// Colours are sRGB, with each channel from 0 to 1.

#import shared/common
#import shared/host
#import ColorMode

struct ColorStop {
    at: f32,
    color: vec3f,
}

fn color_stop(row: u32) -> ColorStop {
    let numbers = table(row);
    return ColorStop(numbers.x, numbers.yzw);
}

fn color_gradient(p: vec2f, input: f32, stops: u32, low: f32, high: f32) -> vec3f {
    let x = share_between(low, high, input);
    let row = list_span(stops, x);
    let a = color_stop(row);
    let b = color_stop(min(row + 1u, stops + list_length(stops)));
    return mix(a.color, b.color, saturate(share_between(a.at, b.at, x)));
}

fn color_blend(p: vec2f, a: vec3f, over: vec3f, mask: f32, mode: u32) -> vec3f {
    let b = vec3f(
        unread_if(mask == 0.0, over.r), unread_if(mask == 0.0, over.g),
        unread_if(mask == 0.0, over.b),
    );
    let combined = select(
        select(b, a * b, mode == ColorMode_Multiply), a + b - a * b, mode == ColorMode_Screen,
    );
    return mix(a, combined, mask);
}

fn color_split(p: vec2f, color: vec3f) -> vec4f {
    return vec4f(color, saturate(dot(color, vec3f(0.2126, 0.7152, 0.0722))));
}

fn color_join(p: vec2f, red: f32, green: f32, blue: f32) -> vec3f {
    return vec3f(red, green, blue);
}
