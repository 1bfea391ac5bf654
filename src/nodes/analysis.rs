//! Measures of a field, and masks made from them. The functions are in `shaders/nodes/analysis.wgsl`.

use super::{Category, Form, Input, NodeKind, Preparation, Reader, Unit};

fn stencil(name: &'static str, function: &'static str, taps: u32, distance: f64) -> NodeKind {
    NodeKind::new(name, Category::Analysis, function).form(Form::Stencil { taps }).inputs([
        Input::field("input", "The terrain to measure.").read_by(Reader::Elsewhere),
        Input::length("distance", distance, "How far to each side it looks; smaller detail is ignored."),
    ])
}

fn steepness(name: &str, default: f64, help: &str) -> Input {
    Input::number(name, default, help).unit(Unit::Degrees).range(0.0, 90.0)
}

pub fn kinds() -> Vec<NodeKind> {
    vec![
        stencil("Slope", "slope", 4, 10.0)
            .help("How steep the ground is.")
            .output("degrees", "0 is level and 90 vertical."),
        stencil("Aspect", "aspect", 4, 10.0)
            .help("Which way the ground faces.")
            .output("degrees", "Compass direction of the way down, from 0 to 360; 0 on level ground."),
        stencil("Curvature", "curvature", 7, 50.0)
            .help("How far the ground stands above its surroundings: positive on ridges, negative in gullies.")
            .output("bulge", "Metres above the mean of a ring at that distance."),
        NodeKind::new("Occlusion", Category::Analysis, "grid_mask")
            .help("How much of the sky the ground around hides.")
            .prepared_by(Preparation::Occlusion)
            .inputs([
                Input::field("input", "The terrain to measure.").read_by(Reader::Preparation),
                Input::length("radius", 800.0, "How far it looks for the horizon.").read_by(Reader::Preparation),
                Input::resolution(513),
            ])
            .output("mask", "0 on open ground, toward 1 in deep clefts."),
        NodeKind::new("HeightMask", Category::Analysis, "height_mask")
            .help("Selects a band of heights, or of any other value.")
            .inputs([
                Input::field("input", "The terrain or other field."),
                Input::height("min", 500.0, "Bottom of the band."),
                Input::height("max", 100_000.0, "Top of the band."),
                Input::reach("softness", 100.0, 1000.0, "Width of each soft edge, centred on min and max."),
            ])
            .output("mask", "1 in the band."),
        stencil("SlopeMask", "slope_mask", 4, 10.0)
            .help("Selects ground by its steepness: cliffs, or flats.")
            .inputs([
                steepness("min", 30.0, "The gentlest slope selected."),
                steepness("max", 90.0, "The steepest slope selected."),
                steepness("softness", 10.0, "Width of each soft edge, centred on min and max."),
            ])
            .output("mask", "1 in the band."),
        stencil("FacingMask", "facing_mask", 4, 10.0)
            .help("Selects slopes that face one way: the shaded side, or the windward one.")
            .inputs([
                Input::angle("angle", 0.0, "Compass direction that the slopes face."),
                Input::angle("spread", 60.0, "How far to either side of it still counts.").range(0.0, 180.0),
                Input::angle("softness", 40.0, "Width of the soft edge.").range(0.0, 180.0),
            ])
            .output("mask", "1 on slopes that face that way; 0 on level ground."),
    ]
}
