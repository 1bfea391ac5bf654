//! Measures of a field, and masks made from them.

use orogen_nodes::{
    Category, Dimension, Fit, Form, Growth, Input, NodeKind, Output, Role, Shader, Socket, Unit,
    shader,
};

const ANALYSIS: Shader = shader!("nodes/analysis");
const SOFTNESS: &str = "Width of each soft edge, centred on min and max.";

pub fn measures() -> Vec<NodeKind> {
    vec![slope(), aspect(), curvature()]
}

pub fn masks() -> Vec<NodeKind> {
    vec![height_mask(), slope_mask(), facing_mask()]
}

/// A pattern of taps: its name, its count, and its usual distance.
type Taps = (&'static str, u32, f64);

const CENTRAL_DIFFERENCES: Taps = ("slope", 4, 10.0);

fn stencil(
    name: &'static str,
    function: &'static str,
    (pattern, taps, distance): Taps,
    help: &'static str,
) -> NodeKind {
    let mut kind = NodeKind::new(name, Category::Analysis, help).calls(function, ANALYSIS);
    let input = kind.tapped(Input::field("input", "The terrain to measure."), taps);
    let distance = kind.sampled(
        Input::length(
            "distance",
            distance,
            "How far to each side it looks; smaller detail is ignored.",
        )
        .rare(),
    );
    kind.form = Form::Stencil { input: input.id, taps, pattern: Some((pattern, distance.id)) };
    kind
}

fn slope() -> NodeKind {
    let mut kind = stencil("Slope", "slope", CENTRAL_DIFFERENCES, "How steep the ground is.")
        .also_called(&["steepness"]);
    kind.output(Output::new("degrees", Role::Measure, "0 is level and 90 vertical."));
    kind
}

fn aspect() -> NodeKind {
    let mut kind = stencil("Aspect", "aspect", CENTRAL_DIFFERENCES, "Which way the ground faces.")
        .also_called(&["direction", "orientation"]);
    kind.output(Output::new(
        "degrees",
        Role::Measure,
        "Compass direction of the way down, from 0 to 360; 0 on level ground.",
    ));
    kind
}

fn curvature() -> NodeKind {
    let help = "How far the ground stands above its surroundings: positive on ridges, negative in \
                gullies.";
    let mut kind = stencil("Curvature", "curvature", ("curvature", 7, 50.0), help).also_called(&[
        "convexity",
        "select convexity",
        "concavity",
        "cavity",
        "peaks",
    ]);
    kind.output(Output::new(
        "bulge",
        Role::Measure,
        "Metres above the mean of a ring at that distance.",
    ));
    kind.scales_otherwise(|_| vec![(Socket::Output(0), Dimension::FIRST)]);
    kind.in_any_unit()
}

fn height_mask() -> NodeKind {
    let help = "Selects a band of heights, or of any other value.";
    let mut kind = NodeKind::new("HeightMask", Category::Analysis, help)
        .calls("height_mask", ANALYSIS)
        .in_any_unit()
        .also_called(&["altitude", "threshold", "select height", "elevation"])
        .when_no_effect("Move lowest and highest to where the ground is.");
    kind.sampled(Input::field("input", "The terrain or other field."));
    kind.sampled(
        Input::height("min", 500.0, "Bottom of the band.")
            .fitted(Fit::Between(0.55))
            .labelled("lowest"),
    );
    kind.sampled(
        Input::height("max", 100_000.0, "Top of the band.")
            .sentinel(100_000.0, "no limit")
            .labelled("highest"),
    );
    kind.sampled(
        Input::distance("softness", 100.0, 1000.0, SOFTNESS)
            .growing(Growth::Up)
            .fitted(Fit::Relief(0.1)),
    );
    kind.output(Output::mask("1 in the band."));
    kind
}

fn slope_mask() -> NodeKind {
    let steepness = |name, default, help| {
        Input::number(name, default, help).unit(Unit::Degrees).range(0.0, 90.0)
    };
    let mut kind = stencil(
        "SlopeMask",
        "slope_mask",
        CENTRAL_DIFFERENCES,
        "Selects ground by its steepness: cliffs, or flats.",
    )
    .also_called(&["select slope", "cliffs", "steep"])
    .when_no_effect("Change gentlest and steepest.");
    kind.sampled(steepness("min", 30.0, "The gentlest slope selected.").labelled("gentlest"));
    kind.sampled(steepness("max", 90.0, "The steepest slope selected.").labelled("steepest"));
    kind.sampled(steepness("softness", 10.0, SOFTNESS));
    kind.output(Output::mask("1 in the band."));
    kind
}

fn facing_mask() -> NodeKind {
    let help = "Selects slopes that face one way: the shaded side, or the windward one.";
    let mut kind = stencil("FacingMask", "facing_mask", CENTRAL_DIFFERENCES, help).also_called(&[
        "select angle",
        "aspect",
        "sun",
        "north",
    ]);
    kind.sampled(Input::angle("angle", 0.0, "Compass direction that the slopes face."));
    kind.sampled(
        Input::angle("spread", 60.0, "How far to either side of it still counts.")
            .range(0.0, 180.0),
    );
    kind.sampled(Input::angle("softness", 40.0, "Width of the soft edge.").range(0.0, 180.0));
    kind.output(Output::mask("1 on slopes that face that way; 0 on level ground."));
    kind
}
