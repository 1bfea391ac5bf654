//! Nodes that evaluate their input somewhere else. The functions are in `shaders/nodes/position.wgsl`.

use super::{Category, Form, Input, NodeKind, Reader, noise, shape};

fn moved(name: &'static str, function: &'static str) -> NodeKind {
    NodeKind::new(name, Category::Position, function)
        .form(Form::Moved)
        .inputs([Input::field("input", "The field to move. Nothing is resampled, so it stays exact.")
            .read_by(Reader::Elsewhere)])
        .output("height", "The input at its new place.")
}

pub fn kinds() -> Vec<NodeKind> {
    vec![
        moved("Warp", "warp")
            .help("Bends its input with noise, or pushes it about with wired offsets.")
            .cost(2)
            .inputs([
                Input::reach("strength", 200.0, 1500.0, "How far the noise pushes.")
                    .range(-1e8, 1e8)
                    .slider(0.0, 1500.0),
                noise::scale(1500.0),
                noise::octaves(4),
                noise::gain(0.5),
                noise::lacunarity(),
                Input::offset("x", "Reads the input this much further east."),
                Input::offset("y", "Reads the input this much further south."),
                Input::seed(),
            ]),
        moved("Transform", "transform").help("Moves, turns and stretches its input about the map's centre.").inputs([
            Input::offset("x", "Moves it east."),
            Input::offset("y", "Moves it south."),
            Input::angle("angle", 0.0, "Clockwise turn."),
            Input::number("scale", 1.0, "Widens it in both directions; heights stay.")
                .range(0.001, 1000.0)
                .slider(0.1, 10.0)
                .logarithmic(),
            Input::number("stretch", 1.0, "Widens it from west to east, before turning.")
                .range(0.001, 1000.0)
                .slider(0.1, 10.0)
                .logarithmic(),
        ]),
        moved("Mirror", "mirror")
            .help("Reflects one side of a line onto the other.")
            .inputs(shape::place())
            .inputs([Input::angle("angle", 0.0, "Compass direction of the line. The side on its left is kept.")]),
        moved("Repeat", "repeat").help("Repeats the patch around the map's centre across the world.").inputs([
            Input::length("width", 2000.0, "Extent of the patch from west to east."),
            Input::length("length", 2000.0, "Extent of the patch from north to south."),
            Input::flag("mirrored", "Flips every second copy, so that neighbours meet without a step."),
        ]),
        moved("Seamless", "seamless")
            .help("Makes the map wrap: its east edge continues its west edge, and its south its north.")
            .form(Form::Stencil { taps: 4 })
            .inputs([Input::number("border", 0.25, "Share of the map over which the two sides are blended.")
                .range(0.01, 1.0)]),
    ]
}
