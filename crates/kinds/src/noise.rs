//! Noise.

use orogen_nodes::holds::{Count, Number};
use orogen_nodes::{
    Category, Dimension, Input, InputBuilder, NodeKind, Output, Role, Shader, Socket, shader,
};
use strum::{VariantArray, VariantNames};

const NOISE: Shader = shader!("nodes/noise");
const FRACTALS: Shader = shader!("shared/fractals");

#[derive(Clone, Copy, PartialEq, VariantArray, VariantNames)]
enum Basis {
    Perlin,
    Value,
    Simplex,
}

#[derive(Clone, Copy, PartialEq, VariantArray, VariantNames)]
enum Slopes {
    Analytic,
    Pseudo,
}

#[derive(Clone, Copy, PartialEq, VariantArray, VariantNames)]
enum RidgeStyle {
    Plain,
    Creased,
    Double,
}

pub fn kinds() -> Vec<NodeKind> {
    vec![perlin(), derivative(), fbm(), billow(), ridge(), iq(), swiss(), jordan(), cellular()]
}

pub fn scale(default: f64) -> InputBuilder<Number> {
    Input::length("scale", default, "Width of the largest features.").labelled("feature size")
}

fn amplitude(default: f64) -> InputBuilder<Number> {
    Input::height("amplitude", default, "Height of the largest features.")
        .labelled("height")
        .slider(0.0, 3000.0)
}

pub fn octaves(default: u32) -> InputBuilder<Count> {
    Input::count("octaves", default, (1, 24), "Layers of ever finer detail.").slider(1.0, 16.0)
}

pub fn gain(default: f64) -> InputBuilder<Number> {
    let help = "Height of each layer against the one before; higher is rougher.";
    Input::number("gain", default, help).labelled("roughness").range(0.0, 2.0).slider(0.0, 1.0)
}

pub fn lacunarity() -> InputBuilder<Number> {
    let help = "How much finer each layer is than the one before.";
    Input::number("lacunarity", 1.92, help)
        .labelled("octave step")
        .rare()
        .range(1.0, 8.0)
        .slider(1.2, 3.5)
}

fn basis() -> InputBuilder<Basis> {
    Input::choice("basis", "The noise that the layers are made of.").labelled("noise type").rare()
}

fn factor(name: &str, default: f64, help: &str) -> InputBuilder<Number> {
    Input::number(name, default, help).range(-10.0, 10.0).slider(0.0, 1.5)
}

fn perlin() -> NodeKind {
    let help = "One layer of smooth noise, within about ±amplitude.";
    let mut kind = NodeKind::new("Perlin", Category::Noise, help)
        .calls("perlin", NOISE)
        .in_any_unit()
        .also_called(&["simplex", "basic noise"]);
    kind.sampled(scale(1000.0));
    kind.sampled(amplitude(200.0));
    kind.sampled(basis());
    kind.sampled(Input::seed());
    kind.output(Output::height("Metres."));
    kind
}

fn derivative() -> NodeKind {
    let help = "Perlin noise together with its slopes.";
    let mut kind =
        NodeKind::new("Derivative", Category::Noise, help).calls("derivative", NOISE).in_any_unit();
    kind.sampled(scale(1000.0));
    kind.sampled(amplitude(200.0));
    kind.sampled(
        Input::choice::<Slopes>(
            "mode",
            "The true slopes, or the pseudo-slopes that give Iq its look.",
        )
        .telling(),
    );
    kind.sampled(Input::seed());
    kind.output(Output::new("value", Role::Height, "Metres."));
    kind.output(Output::new("dx", Role::Measure, "Rise per metre eastward."));
    kind.output(Output::new("dy", Role::Measure, "Rise per metre southward."));
    kind.scales_otherwise(|_| {
        [1, 2].map(|own| (Socket::Output(own), Dimension::FIRST - Dimension::LENGTH)).into()
    });
    kind
}

fn fractal(
    name: &'static str,
    function: &'static str,
    [size, height, usual_gain]: [f64; 3],
    help: &'static str,
) -> NodeKind {
    const BUNDLE: &str = "Fractal";
    let hurst = "Above 0, replaces gain with lacunarity^-hurst. Real land is near 0.8.";
    let normalize =
        "Divides by the sum of the layers' weights, so that gain and octaves keep the height.";
    let mut kind =
        NodeKind::new(name, Category::Noise, help).calls(function, FRACTALS).in_any_unit();
    kind.sampled(scale(size).bundled(BUNDLE));
    kind.sampled(amplitude(height).bundled(BUNDLE));
    let octaves = kind.sampled(octaves(8).bundled(BUNDLE));
    kind.sampled(gain(usual_gain).bundled(BUNDLE));
    kind.sampled(lacunarity().bundled(BUNDLE));
    kind.sampled(
        Input::number("hurst", 0.0, hurst)
            .labelled("smoothness")
            .sentinel(0.0, "off")
            .rare()
            .range(0.0, 2.0)
            .bundled(BUNDLE),
    );
    kind.sampled(
        Input::flag("normalize", normalize).labelled("keep height").rare().bundled(BUNDLE),
    );
    kind.sampled(basis().bundled(BUNDLE));
    kind.sampled(Input::seed().bundled(BUNDLE));
    kind.costs_for_each(octaves, 1);
    kind.output(Output::height("Metres."));
    kind
}

fn fbm() -> NodeKind {
    fractal("Fbm", "fbm", [2500.0, 400.0, 0.5], "Rolling land with detail at every scale.")
        .also_called(&["fractal", "advanced perlin", "noise", "multifractal", "hills", "terrain"])
}

fn billow() -> NodeKind {
    fractal("Billow", "billow", [2500.0, 400.0, 0.5], "Rounded hills between creased valleys.")
        .also_called(&["puffy", "hills"])
}

fn ridge() -> NodeKind {
    let mut kind =
        fractal("Ridge", "ridge", [3000.0, 500.0, 0.5], "Sharp crests over rounded valleys.")
            .also_called(&["ridged", "mountains", "range"]);
    let styles = "Plain folds every layer, Creased folds their sum once, and Double creases the \
                  valleys too.";
    kind.sampled(Input::choice::<RidgeStyle>("style", styles));
    kind
}

fn iq() -> NodeKind {
    fractal(
        "Iq",
        "iq",
        [3000.0, 700.0, 0.5],
        "Smooth slopes between rough tops and floors, after Inigo Quilez.",
    )
}

fn swiss() -> NodeKind {
    let help = "Glacier-cut ridges, with gullies down the slopes and smooth valley floors.";
    let mut kind = fractal("Swiss", "swiss", [4000.0, 600.0, 0.6], help).also_called(&[
        "mountains",
        "alps",
        "peaks",
    ]);
    kind.sampled(
        factor("warp", 0.15, "How far detail is drawn out down the slopes.").slider(0.0, 0.5),
    );
    kind
}

fn jordan() -> NodeKind {
    let mut kind =
        fractal("Jordan", "jordan", [4000.0, 1200.0, 0.5], "Rounded, worn desert ranges.")
            .also_called(&["desert", "badlands"]);
    kind.sampled(
        factor("gain1", 0.8, "Height of the second layer against the first.")
            .labelled("first roughness")
            .rare(),
    );
    kind.sampled(
        factor("warp0", 0.4, "How far the first layer's slopes bend the detail.")
            .labelled("first warp")
            .rare(),
    );
    kind.sampled(factor("warp", 0.35, "How far the later layers' slopes bend the detail."));
    kind.sampled(
        factor("damp0", 1.0, "How much the first layer's slopes bring out detail.")
            .labelled("first damping")
            .rare(),
    );
    kind.sampled(
        factor("damp", 0.8, "How much the later layers' slopes bring out detail.")
            .labelled("damping"),
    );
    kind.sampled(
        factor("damp_scale", 1.0, "How smooth the flat ground stays.")
            .labelled("flat smoothing")
            .rare(),
    );
    kind
}

fn cellular() -> NodeKind {
    let mut kind = NodeKind::new(
        "Cellular",
        Category::Noise,
        "Cells around scattered points: cracks, plates and pits.",
    )
    .calls("cellular", NOISE)
    .in_any_unit()
    .also_called(&["voronoi", "worley", "plates", "cracks"])
    .costs(12);
    kind.sampled(Input::length("scale", 1000.0, "Spacing of the points.").labelled("cell size"));
    kind.sampled(amplitude(200.0));
    kind.sampled(
        Input::fraction(
            "jitter",
            1.0,
            "0 puts the points on a square grid; 1 scatters them fully.",
        )
        .labelled("randomness"),
    );
    kind.sampled(Input::seed());
    kind.output(Output::new(
        "f1",
        Role::Height,
        "Distance to the nearest point, in cells, times amplitude.",
    ));
    kind.output(Output::new(
        "edge",
        Role::Height,
        "F2 − F1: zero along the borders between cells.",
    ));
    kind.output(Output::new(
        "cell",
        Role::Height,
        "One random value per cell, from 0 to amplitude.",
    ));
    kind
}
