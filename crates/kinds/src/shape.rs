//! Shapes.

use std::sync::LazyLock;

use orogen_nodes::holds::Number;
use orogen_nodes::{
    Category, Dimension, Handle, Input, InputBuilder, Key, KindWithKeys, NodeKind, Output, Role,
    Shader, Socket, shader,
};

const SHAPES: Shader = shader!("nodes/shapes");

/// Its one key is the number.
pub static CONSTANT: LazyLock<KindWithKeys<Key<Number>>> = LazyLock::new(|| {
    let help = "The same number everywhere. Wire it to several inputs to set them together.";
    let mut kind = shape("Constant", "flat_value", help).also_called(&["scalar", "value", "flat"]);
    let keys = kind.sampled(Input::number("value", 0.0, "The number.").slider(-1000.0, 1000.0));
    kind.output(Output::new("value", Role::Height, "The number."));
    KindWithKeys { kind, keys }
});

pub fn kinds() -> Vec<NodeKind> {
    vec![
        position(),
        linear_gradient(),
        radial_gradient(),
        circle(),
        rectangle(),
        cone(),
        crater(),
        craters(),
        dunes(),
        edge_falloff(),
    ]
}

fn shape(name: &'static str, function: &'static str, help: &'static str) -> NodeKind {
    NodeKind::new(name, Category::Shape, help).calls(function, SHAPES).in_any_unit()
}

pub fn declare_place(kind: &mut NodeKind) {
    kind.sampled(
        Input::offset("x", "Distance east of the map's centre.")
            .labelled("east of centre")
            .handle(Handle::East),
    );
    kind.sampled(
        Input::offset("y", "Distance south of the map's centre.")
            .labelled("south of centre")
            .handle(Handle::South),
    );
}

fn placed(name: &'static str, function: &'static str, help: &'static str) -> NodeKind {
    let mut kind = shape(name, function, help);
    declare_place(&mut kind);
    kind
}

fn radius(default: f64, help: &str) -> InputBuilder<Number> {
    Input::length("radius", default, help).handle(Handle::Radius)
}

fn falloff(default: f64) -> InputBuilder<Number> {
    Input::distance("falloff", default, 4000.0, "Width of the soft edge outside the shape.")
}

fn position() -> NodeKind {
    let mut kind =
        shape("Position", "own_position", "Where the sample is.").also_called(&["coordinates"]);
    kind.output(Output::new("x", Role::Measure, "Metres east of the west edge."));
    kind.output(Output::new("y", Role::Measure, "Metres south of the north edge."));
    kind.scales_otherwise(|_| [0, 1].map(|own| (Socket::Output(own), Dimension::LENGTH)).into());
    kind
}

fn linear_gradient() -> NodeKind {
    let mut kind =
        placed("LinearGradient", "linear_gradient", "Rises evenly from 0 to 1 along a direction.")
            .also_called(&["ramp", "tilt", "incline"]);
    kind.sampled(
        Input::turn("angle", 90.0, "Compass direction of the rise: 0 is north, 90 east.")
            .handle(Handle::Angle),
    );
    kind.sampled(Input::length("length", 8000.0, "Distance from 0 to 1.").handle(Handle::Length));
    kind.output(Output::mask("0 to 1."));
    kind
}

fn radial_gradient() -> NodeKind {
    let mut kind = placed(
        "RadialGradient",
        "radial_gradient",
        "Falls from 1 at a point to 0 at a radius, along a smooth bell.",
    )
    .also_called(&["radial grad", "hemisphere", "dome"]);
    kind.sampled(radius(3500.0, "Distance at which it reaches 0."));
    kind.output(Output::mask("0 to 1."));
    kind
}

fn circle() -> NodeKind {
    let mut kind = placed("Circle", "circle", "A disc with a soft edge.")
        .also_called(&["disc", "spot", "area", "shape"]);
    kind.sampled(radius(1500.0, "Radius of the disc."));
    kind.sampled(falloff(1000.0).handle(Handle::Falloff));
    kind.output(Output::mask("1 inside, 0 beyond the falloff."));
    kind.output(Output::distance("Metres outside the rim; negative inside."));
    kind
}

fn rectangle() -> NodeKind {
    let mut kind = placed("Box", "box_shape", "A rectangle with a soft edge.").also_called(&[
        "square",
        "rectangle",
        "shape",
    ]);
    kind.sampled(
        Input::length("width", 3000.0, "Extent from west to east, before turning.")
            .handle(Handle::Width),
    );
    kind.sampled(
        Input::length("length", 2000.0, "Extent from north to south, before turning.")
            .handle(Handle::Length),
    );
    kind.sampled(Input::turn("angle", 0.0, "Clockwise turn.").handle(Handle::Angle));
    kind.sampled(falloff(800.0));
    kind.output(Output::mask("1 inside, 0 beyond the falloff."));
    kind.output(Output::distance("Metres outside the edge; negative inside."));
    kind
}

fn cone() -> NodeKind {
    let profile = "1 gives straight flanks; more gives the hollow flanks of a volcano.";
    let mut kind = placed("Cone", "cone", "A peak on a round base.")
        .also_called(&["peak", "mountain", "volcano"]);
    kind.sampled(radius(3000.0, "Radius of the base."));
    kind.sampled(Input::height("height", 1200.0, "Height of the tip."));
    kind.sampled(
        Input::number("profile", 1.0, profile)
            .labelled("flank curve")
            .range(0.1, 10.0)
            .slider(0.3, 4.0),
    );
    kind.output(Output::height("Metres; 0 beyond the base."));
    kind
}

fn crater() -> NodeKind {
    let mut kind =
        placed("Crater", "crater", "A bowl with a raised rim and an apron of thrown-out rock.");
    kind.sampled(radius(1200.0, "Distance from the centre to the rim."));
    kind.sampled(
        Input::height("depth", 300.0, "Depth of the floor below the ground outside.")
            .slider(0.0, 1500.0),
    );
    kind.sampled(
        Input::height("rim", 120.0, "Height of the rim above the ground outside.")
            .slider(0.0, 1000.0),
    );
    kind.sampled(
        Input::number("floor", 0.3, "Share of the radius that is flat floor.").range(0.0, 0.95),
    );
    kind.output(Output::height("Metres; 0 beyond 2.5 radii."));
    kind
}

fn craters() -> NodeKind {
    let mut kind = shape(
        "Craters",
        "craters",
        "Scattered craters of many sizes, the small ones far more common.",
    )
    .also_called(&["crater field", "moon"]);
    kind.sampled(Input::length("radius", 900.0, "Radius of the largest craters."));
    kind.sampled(Input::fraction(
        "depth",
        0.25,
        "Depth of a fresh crater as a share of its radius.",
    ));
    kind.sampled(Input::fraction("density", 0.5, "How crowded they are."));
    let octaves = kind.sampled(
        Input::count("octaves", 4, (1, 10), "How many ever smaller sizes there are.")
            .labelled("sizes"),
    );
    kind.sampled(Input::seed());
    kind.costs_for_each(octaves, 12);
    // Their depth follows their radius.
    kind.scales_otherwise(|_| vec![(Socket::Output(0), Dimension::LENGTH)]);
    kind.output(Output::height("Metres."));
    kind
}

fn dunes() -> NodeKind {
    let help = "Wind-blown sand ridges with a gentle windward side and a steep slip face.";
    let mut kind =
        shape("Dunes", "dunes", help).costs(8).also_called(&["dune sea", "sand", "desert"]);
    kind.sampled(Input::length("spacing", 600.0, "Distance from crest to crest."));
    kind.sampled(Input::height("height", 60.0, "Height of the tallest crests.").slider(0.0, 300.0));
    kind.sampled(Input::turn("angle", 70.0, "Compass direction that the wind blows toward."));
    kind.sampled(Input::fraction(
        "variation",
        0.6,
        "0 gives straight, even ridges; 1 winding, broken ones.",
    ));
    kind.sampled(Input::seed());
    kind.output(Output::height("Metres, from 0 up."));
    kind
}

fn edge_falloff() -> NodeKind {
    let help = "Brings the terrain down to one level at the map's edge.";
    let mut kind = shape("EdgeFalloff", "edge_falloff", help).also_called(&[
        "border",
        "island",
        "zero borders",
        "edge",
        "vignette",
    ]);
    let input = kind.sampled(
        Input::number("input", 1.0, "The terrain. Left unwired, the node gives a mask.")
            .prominent(),
    );
    kind.sampled(Input::length("width", 1500.0, "How far in from the edge the fall begins."));
    kind.sampled(Input::height("level", 0.0, "Height at the edge."));
    kind.sampled(Input::fraction("roundness", 0.5, "0 follows the square edge; 1 makes an oval."));
    kind.output(Output::height("Metres.").passes(input));
    kind
}
