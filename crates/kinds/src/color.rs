//! Colour.

use std::sync::LazyLock;

use orogen_base::values::Rgb;
use orogen_nodes::{Category, Fit, Input, KindWithKeys, NodeKind, Output, Role, Shader, shader};
use strum::{VariantArray, VariantNames};

const COLOR: Shader = shader!("nodes/color");

#[derive(Clone, Copy, PartialEq, VariantArray, VariantNames)]
enum ColorMode {
    Mix,
    Multiply,
    Screen,
}

pub fn kinds() -> Vec<NodeKind> {
    vec![gradient(), color_blend()]
}

fn gradient() -> NodeKind {
    let land = [(0.0, 0x4a6634), (0.45, 0x7d7c4c), (0.75, 0x85766a), (1.0, 0xf4f4f6)]
        .map(|(at, rgb)| (at, Rgb::hex(rgb)));
    let help =
        "Colours a field along a gradient. Make it the output called color to see and export it.";
    let mut kind = NodeKind::new("Gradient", Category::Color, help)
        .calls("color_gradient", COLOR)
        .in_any_unit()
        .also_called(&[
            "ramp",
            "texture",
            "satmap",
            "palette",
            "colorizer",
            "cluter",
            "clut",
            "colour",
            "color",
        ])
        .costs(8);
    kind.sampled(Input::field("input", "The field to colour."));
    kind.sampled(
        Input::stops("stops", &land, "The colours; 0 stands for min and 1 for max.")
            .labelled("colours"),
    );
    kind.sampled(
        Input::bound("min", 0.0, "The value at the gradient's 0.").fitted(Fit::Between(0.0)),
    );
    kind.sampled(
        Input::bound("max", 1000.0, "The value at the gradient's 1.").fitted(Fit::Between(1.0)),
    );
    kind.output(Output::new("color", Role::Color, "sRGB."));
    kind
}

fn color_blend() -> NodeKind {
    let help = "Lays one colour over another where a mask says so.";
    let mut kind = NodeKind::new("ColorBlend", Category::Color, help)
        .calls("color_blend", COLOR)
        .also_called(&["tint", "colour", "mixer"]);
    let a = kind.sampled(
        Input::color("a", Rgb::hex(0x5d7a3c), "What remains where the mask is 0.")
            .labelled("under"),
    );
    kind.sampled(Input::color("b", Rgb::hex(0x84786c), "What is laid on top.").labelled("over"));
    kind.sampled(Input::mask("Where b shows, from 0 to 1.").prominent());
    kind.sampled(
        Input::choice::<ColorMode>(
            "mode",
            "Mix covers a, Multiply darkens it, and Screen lightens it.",
        )
        .telling(),
    );
    kind.output(Output::new("color", Role::Color, "sRGB.").passes(a));
    kind
}

/// The planner also uses these two, to take a colour through a node that works on numbers.
pub static COLOR_SPLIT: LazyLock<KindWithKeys<()>> = LazyLock::new(|| {
    let mut kind =
        NodeKind::new("ColorSplit", Category::Color, "Takes a colour apart, into masks.")
            .revised(1, 2)
            .calls("color_split", COLOR)
            .also_called(&["channels", "rgb split", "channel splitter"]);
    kind.sampled(Input::color("color", Rgb::hex(0x808080), "The colour."));
    for channel in ["red", "green", "blue"] {
        kind.output(Output::new(channel, Role::Mask, "0 to 1."));
    }
    kind.output(Output::new("brightness", Role::Mask, "0 for black and 1 for white."));
    KindWithKeys { kind, keys: () }
});

pub static COLOR_JOIN: LazyLock<KindWithKeys<()>> = LazyLock::new(|| {
    let mut kind = NodeKind::new("ColorJoin", Category::Color, "Makes a colour of three masks.")
        .revised(1, 2)
        .calls("color_join", COLOR)
        .also_called(&["rgb", "pack", "rgb merge", "channel combiner"]);
    for channel in ["red", "green", "blue"] {
        kind.sampled(Input::fraction(channel, 0.5, "From 0 to 1.").prominent());
    }
    kind.output(Output::new("color", Role::Color, "sRGB."));
    KindWithKeys { kind, keys: () }
});
