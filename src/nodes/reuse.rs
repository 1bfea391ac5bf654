//! Nodes that bring in another file or the user's own code.

use super::{ANY, Category, Form, Input, InputType, NodeKind, Preparation, Reader, Unit};
use crate::document::Value;

const STARTER_CODE: &str = "
fn ripples(p: vec2f, base: f32) -> f32 {
    return base + 40.0 * sin(p.x / 150.0 + 3.0 * orogen_noise(p / 900.0, 1u));
}
";

pub fn kinds() -> Vec<NodeKind> {
    let fixed = |input: Input| input.read_by(Reader::Compiler);
    vec![
        NodeKind::new("Import", Category::Reuse, "imported")
            .help("A heightmap or real elevation data, spread over the whole world: png, tif, exr, r16, raw, r32, hgt or asc.")
            .prepared_by(Preparation::Import)
            .inputs([
                Input::text("path", InputType::File, "", "The file."),
                Input::height("min", 0.0, "The height of black, in a file that does not hold metres. Left out, it comes from the file's sidecar if there is one."),
                Input::height("max", 1000.0, "The height of white, likewise."),
                Input::choice("units", &["Auto", "Metres", "Range"], "Metres takes the samples as they are; Range spreads them from min to max. Auto goes by the format.").read_by(Reader::Preparation),
                fixed(Input::count("width", 0, (0, crate::limits::IMAGE_SIDE), "Samples in a row of a raw file that is not square and has no sidecar.")),
            ])
            .output("height", "Metres. Cells with no data are filled in smoothly.")
            .output("nodata", "1 where the file had no data."),
        NodeKind::new("Preset", Category::Reuse, "")
            .help("Another graph used as one node. Its Input nodes are set through inputs: {…}, and its outputs are this node's.")
            .form(Form::Preset)
            .inputs([
                Input::text("path", InputType::File, "hills", "A graph file, or the name of a built-in preset."),
                Input::seed(),
                fixed(Input::new("points", InputType::Route, Value::Points(Vec::new()), "If given, the points of every Path in the preset.")),
            ]),
        NodeKind::new("Input", Category::Reuse, "")
            .help("Declares an input, named after this node, for when the graph is used as a preset.")
            .form(Form::Parameter)
            .inputs([
                Input::number("default", 0.0, "The value when the preset's user gives none, and when the graph stands alone.").slider(-1000.0, 3000.0),
                fixed(Input::number("min", ANY.0, "The lowest number that may be typed.").slider(-1000.0, 3000.0)),
                fixed(Input::number("max", ANY.1, "The highest number that may be typed.").slider(-1000.0, 3000.0)),
                fixed(Input::choice("unit", Unit::NAMES, "Shown beside the slider.")),
                Input::text("help", InputType::Text, "", "Shown as the slider's tooltip."),
            ])
            .output("value", "What the preset was given."),
        NodeKind::new("Custom", Category::Reuse, "")
            .help("Your own WGSL. The last function is called with the position; its other f32 parameters are set through inputs: {…}.")
            .form(Form::Custom)
            .inputs([
                Input::text("code", InputType::Code, STARTER_CODE, "The WGSL, unless path is given."),
                Input::text("path", InputType::File, "", "A .wgsl file to use in place of code."),
                Input::seed().read_by(Reader::Compiler),
            ])
            .output("value", "What the function returns."),
    ]
}
