//! Noise. The functions are in `shaders/nodes/noise.wgsl` and `fractals.wgsl`.

use super::{Category, Input, NodeKind};

pub(super) fn scale(default: f64) -> Input {
    Input::length("scale", default, "Width of the largest features.")
}

fn amplitude(default: f64) -> Input {
    Input::height("amplitude", default, "Height of the largest features.").slider(0.0, 3000.0)
}

pub(super) fn octaves(default: u32) -> Input {
    Input::count("octaves", default, (1, 24), "Layers of ever finer detail.").slider(1.0, 16.0)
}

pub(super) fn gain(default: f64) -> Input {
    Input::number("gain", default, "Height of each layer against the one before; higher is rougher.")
        .range(0.0, 2.0)
        .slider(0.0, 1.0)
}

pub(super) fn lacunarity() -> Input {
    Input::number("lacunarity", 1.92, "How much finer each layer is than the one before.")
        .range(1.0, 8.0)
        .slider(1.2, 3.5)
}

fn basis() -> Input {
    Input::choice("basis", &["Perlin", "Value", "Simplex"], "The noise that the layers are made of.")
}

fn fractal(name: &'static str, function: &'static str, [size, height, usual_gain]: [f64; 3]) -> NodeKind {
    let inputs = [
        scale(size),
        amplitude(height),
        octaves(8),
        gain(usual_gain),
        lacunarity(),
        Input::number("hurst", 0.0, "Above 0, replaces gain with lacunarity^-hurst. Real land is near 0.8.")
            .range(0.0, 2.0),
        Input::flag(
            "normalize",
            "Divides by the sum of the layers' weights, so that gain and octaves keep the height.",
        ),
        basis(),
        Input::seed(),
    ];
    NodeKind::new(name, Category::Noise, function)
        .inputs(inputs.map(|input| input.bundled("Fractal")))
        .output("height", "Metres.")
}

fn factor(name: &str, default: f64, help: &str) -> Input {
    Input::number(name, default, help).range(-10.0, 10.0).slider(0.0, 1.5)
}

pub fn kinds() -> Vec<NodeKind> {
    vec![
        NodeKind::new("Perlin", Category::Noise, "perlin")
            .help("One layer of smooth noise, within about ±amplitude.")
            .inputs([scale(1000.0), amplitude(200.0), basis(), Input::seed()])
            .output("height", "Metres."),
        NodeKind::new("Derivative", Category::Noise, "derivative")
            .help("Perlin noise together with its slopes.")
            .inputs([
                scale(1000.0),
                amplitude(200.0),
                Input::choice(
                    "mode",
                    &["Analytic", "Pseudo"],
                    "The true slopes, or the pseudo-slopes that give Iq its look.",
                ),
                Input::seed(),
            ])
            .output("value", "Metres.")
            .output("dx", "Rise per metre eastward.")
            .output("dy", "Rise per metre southward."),
        fractal("Fbm", "fbm", [2500.0, 400.0, 0.5]).help("Rolling land with detail at every scale."),
        fractal("Billow", "billow", [2500.0, 400.0, 0.5]).help("Rounded hills between creased valleys."),
        fractal("Ridge", "ridge", [3000.0, 500.0, 0.5]).help("Sharp crests over rounded valleys.").inputs([
            Input::choice(
                "style",
                &["Plain", "Creased", "Double"],
                "Plain folds every layer, Creased folds their sum once, and Double creases the valleys too.",
            ),
        ]),
        fractal("Iq", "iq", [3000.0, 700.0, 0.5])
            .help("Smooth slopes between rough tops and floors, after Inigo Quilez."),
        fractal("Swiss", "swiss", [4000.0, 600.0, 0.6])
            .help("Glacier-cut ridges, with gullies down the slopes and smooth valley floors.")
            .inputs([factor("warp", 0.15, "How far detail is drawn out down the slopes.").slider(0.0, 0.5)]),
        fractal("Jordan", "jordan", [4000.0, 1200.0, 0.5]).help("Rounded, worn desert ranges.").inputs([
            factor("gain1", 0.8, "Height of the second layer against the first."),
            factor("warp0", 0.4, "How far the first layer's slopes bend the detail."),
            factor("warp", 0.35, "How far the later layers' slopes bend the detail."),
            factor("damp0", 1.0, "How much the first layer's slopes bring out detail."),
            factor("damp", 0.8, "How much the later layers' slopes bring out detail."),
            factor("damp_scale", 1.0, "How smooth the flat ground stays."),
        ]),
        NodeKind::new("Cellular", Category::Noise, "cellular")
            .help("Cells around scattered points: cracks, plates and pits.")
            .cost(12)
            .inputs([
                Input::length("scale", 1000.0, "Spacing of the points."),
                amplitude(200.0),
                Input::share("jitter", 1.0, "0 puts the points on a square grid; 1 scatters them fully."),
                Input::seed(),
            ])
            .output("f1", "Distance to the nearest point, in cells, times amplitude.")
            .output("edge", "F2 − F1: zero along the borders between cells.")
            .output("cell", "One random value per cell, from 0 to amplitude."),
    ]
}
