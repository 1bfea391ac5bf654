//! Nodes that evaluate their input somewhere else.

use orogen_nodes::holds::Number;
use orogen_nodes::{Category, Handle, Input, InputBuilder, NodeKind, Output, Shader, shader};

use super::{noise, shape};

const POSITION: Shader = shader!("nodes/position");
const MOVED: &str = "The input at its new place.";

pub fn kinds() -> Vec<NodeKind> {
    vec![warp(), transform(), mirror(), repeat(), seamless()]
}

fn field() -> InputBuilder<Number> {
    Input::field("input", "The field to move. Nothing is resampled, so it stays exact.").or_color()
}

fn mover(name: &'static str, function: &'static str, help: &'static str) -> NodeKind {
    let mut kind =
        NodeKind::new(name, Category::Position, help).calls(function, POSITION).in_any_unit();
    let input = kind.moved(field());
    kind.output(Output::like("height", input, MOVED));
    kind
}

fn warp() -> NodeKind {
    let help = "Bends its input with noise, or pushes it about with wired offsets.";
    let mut kind = mover("Warp", "warp", help).also_called(&[
        "displace",
        "distort",
        "simple displacement",
        "directional warp",
        "perturb",
    ]);
    kind.sampled(
        Input::distance("strength", 200.0, 1500.0, "How far the noise pushes.")
            .range(-1e8, 1e8)
            .slider(0.0, 1500.0),
    );
    kind.sampled(noise::scale(1500.0));
    let octaves = kind.sampled(noise::octaves(4));
    kind.sampled(noise::gain(0.5));
    kind.sampled(noise::lacunarity());
    kind.sampled(
        Input::offset("x", "Reads the input this much further east.").labelled("push east").rare(),
    );
    kind.sampled(
        Input::offset("y", "Reads the input this much further south.")
            .labelled("push south")
            .rare(),
    );
    kind.sampled(Input::seed());
    kind.costs_for_each(octaves, 2);
    kind
}

fn transform() -> NodeKind {
    let factor = |name, help| {
        Input::number(name, 1.0, help).range(0.001, 1000.0).slider(0.1, 10.0).logarithmic()
    };
    let help = "Moves, turns and stretches its input about the map's centre.";
    let mut kind = mover("Transform", "transform", help)
        .also_called(&["rotate", "scale", "move", "translate", "offset", "turn"])
        .when_no_effect("Drag its handles in the viewport.");
    kind.sampled(Input::offset("x", "Moves it east.").labelled("move east").handle(Handle::East));
    kind.sampled(
        Input::offset("y", "Moves it south.").labelled("move south").handle(Handle::South),
    );
    kind.sampled(Input::turn("angle", 0.0, "Clockwise turn.").handle(Handle::Angle));
    kind.sampled(
        factor("scale", "Widens it in both directions; heights stay.").handle(Handle::Scale),
    );
    kind.sampled(factor("stretch", "Widens it from west to east, before turning."));
    kind
}

fn mirror() -> NodeKind {
    let mut kind = mover("Mirror", "mirror", "Reflects one side of a line onto the other.")
        .also_called(&["symmetry", "flip"]);
    shape::declare_place(&mut kind);
    kind.sampled(
        Input::turn("angle", 0.0, "Compass direction of the line. The side on its left is kept.")
            .handle(Handle::Angle),
    );
    kind
}

fn repeat() -> NodeKind {
    let mut kind =
        mover("Repeat", "repeat", "Repeats the patch around the map's centre across the world.")
            .also_called(&["tile", "tiling"]);
    kind.sampled(Input::length("width", 2000.0, "Extent of the patch from west to east."));
    kind.sampled(Input::length("length", 2000.0, "Extent of the patch from north to south."));
    kind.sampled(Input::flag(
        "mirrored",
        "Flips every second copy, so that neighbours meet without a step.",
    ));
    kind
}

fn seamless() -> NodeKind {
    let help =
        "Makes the map wrap: its east edge continues its west edge, and its south its north.";
    let mut kind = NodeKind::new("Seamless", Category::Position, help)
        .calls("seamless", POSITION)
        .in_any_unit()
        .also_called(&["tileable", "wrap"]);
    kind.wraps = true;
    let input = kind.tapped(field(), 4);
    kind.sampled(
        Input::number("border", 0.25, "Share of the map over which the two sides are blended.")
            .range(0.01, 1.0),
    );
    kind.output(Output::like("height", input, MOVED));
    kind
}
