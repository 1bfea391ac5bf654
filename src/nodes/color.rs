//! Colour. The functions are in `shaders/nodes/color.wgsl`.

use super::{Category, Input, InputType, NodeKind};
use crate::document::{Rgb, Value};

pub fn kinds() -> Vec<NodeKind> {
    let land = [(0.0, 0x4a6634), (0.45, 0x7d7c4c), (0.75, 0x85766a), (1.0, 0xf4f4f6)];
    vec![
        NodeKind::new("Gradient", Category::Color, "color_gradient")
            .help("Colours a field along a gradient. Make it the output called color to see and export it.")
            .cost(8)
            .inputs([
                Input::field("input", "The field to colour."),
                Input::new(
                    "stops",
                    InputType::Stops,
                    Value::Stops(land.map(|(at, rgb)| (at, Rgb::hex(rgb))).into()),
                    "The colours; 0 stands for min and 1 for max.",
                ),
                Input::number("min", 0.0, "The value at the gradient's 0.").slider(-1000.0, 3000.0),
                Input::number("max", 1000.0, "The value at the gradient's 1.").slider(-1000.0, 3000.0),
            ])
            .color_output("sRGB."),
        NodeKind::new("ColorBlend", Category::Color, "color_blend")
            .help("Lays one colour over another where a mask says so.")
            .inputs([
                Input::color("a", Rgb::hex(0x5d7a3c), "What remains where the mask is 0."),
                Input::color("b", Rgb::hex(0x84786c), "What is laid on top."),
                Input::mask("Where b shows, from 0 to 1."),
                Input::choice(
                    "mode",
                    &["Mix", "Multiply", "Screen"],
                    "Mix covers a, Multiply darkens it, and Screen lightens it.",
                ),
            ])
            .color_output("sRGB."),
    ]
}
