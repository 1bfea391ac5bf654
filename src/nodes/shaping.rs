//! Nodes that combine and reshape fields. The functions are in `shaders/nodes/shaping.wgsl`.

use super::{Category, Input, InputType, NodeKind, Preparation, Reader};
use crate::document::Value;

const BLEND_MODES: &[&str] =
    &["Mix", "Add", "Subtract", "Multiply", "Min", "Max", "SmoothMin", "SmoothMax", "Difference"];
const OPERATIONS: &[&str] = &[
    "Add",
    "Subtract",
    "Multiply",
    "Divide",
    "Power",
    "Min",
    "Max",
    "Modulo",
    "Greater",
    "Absolute",
    "SquareRoot",
    "Floor",
    "Sine",
];

fn filter(name: &'static str, function: &'static str) -> NodeKind {
    NodeKind::new(name, Category::Shaping, function).inputs([Input::field("input", "The field to reshape.")])
}

/// A filter whose preparation reads the input too.
fn prepared_filter(name: &'static str, function: &'static str, preparation: Preparation) -> NodeKind {
    let input = Input::field("input", "The field to reshape.").read_by(Reader::Both);
    NodeKind::new(name, Category::Shaping, function).prepared_by(preparation).inputs([input])
}

fn bound(name: &str, default: f64, help: &str) -> Input {
    Input::number(name, default, help).slider(-1000.0, 3000.0)
}

fn mask() -> Input {
    Input::mask("Where it acts, from 0 to 1.")
}

fn blur_radius(default: f64, help: &str) -> Input {
    Input::reach("radius", default, 1000.0, help).read_by(Reader::Preparation)
}

pub fn kinds() -> Vec<NodeKind> {
    vec![
        NodeKind::new("Blend", Category::Shaping, "blend")
            .help("Combines two fields where a mask says so: a + mask × (mode(a, b) − a).")
            .inputs([
                Input::field("a", "What remains where the mask is 0."),
                Input::field("b", "What is brought in."),
                mask(),
                Input::choice("mode", BLEND_MODES, "How b meets a. Mix gives b itself."),
                Input::reach(
                    "smoothness",
                    100.0,
                    1000.0,
                    "For SmoothMin and SmoothMax: the gap in height over which the crease is rounded.",
                ),
            ])
            .output("height", "The combination."),
        filter("Level", "level")
            .help("Brings the ground to a set height: plateaus, lake beds and building sites.")
            .inputs([
                Input::height("height", 0.0, "The height to reach."),
                mask(),
                Input::choice("mode", &["Both", "Cut", "Fill"], "Cut only lowers the ground, and Fill only raises it."),
            ])
            .output("height", "Metres."),
        NodeKind::new("Math", Category::Shaping, "arithmetic")
            .help("One arithmetic operation. Where it is undefined, as in dividing by zero, it gives 0.")
            .inputs([
                Input::number("a", 0.0, "The first operand.").prominent(),
                Input::number("b", 1.0, "The second operand, for operations that take two.").prominent(),
                Input::choice(
                    "operation",
                    OPERATIONS,
                    "Power keeps the sign of a; Greater gives 1 or 0; Sine takes degrees.",
                ),
            ])
            .output("value", "The result."),
        filter("Remap", "remap")
            .help("Maps one range of values onto another, along a straight line.")
            .inputs([
                bound("from_min", 0.0, "The input that becomes to_min."),
                bound("from_max", 1.0, "The input that becomes to_max."),
                bound("to_min", 0.0, "What from_min becomes."),
                bound("to_max", 1000.0, "What from_max becomes."),
                Input::flag("clamp", "Keeps the result between to_min and to_max."),
            ])
            .output("value", "The mapped input."),
        filter("Clamp", "soft_clamp")
            .help("Cuts off everything below one value and above another.")
            .inputs([
                bound("min", 0.0, "The lowest value left."),
                bound("max", 1000.0, "The highest value left."),
                Input::reach("softness", 0.0, 500.0, "Rounds the two cuts over this much height."),
            ])
            .output("value", "The clamped input."),
        filter("Adjust", "adjust")
            .help("Exponent, contrast and offset for a mask from 0 to 1.")
            .inputs([
                Input::number("exponent", 1.0, "Above 1 darkens the middle values; below 1 lightens them.")
                    .range(0.01, 100.0)
                    .slider(0.2, 5.0)
                    .logarithmic(),
                Input::number("contrast", 1.0, "Spreads values away from 0.5; −1 inverts the mask.")
                    .range(-1000.0, 1000.0)
                    .slider(-1.0, 5.0),
                Input::number("offset", 0.0, "Added last.").range(-1.0, 1.0),
            ])
            .output("mask", "0 to 1."),
        filter("Curve", "curve")
            .help("Reshapes values along a smooth curve that never overshoots its points.")
            .cost(8)
            .inputs([
                Input::new(
                    "points",
                    InputType::Curve,
                    Value::Points(vec![[0.0, 0.0], [1.0, 1.0]]),
                    "The curve; on both axes 0 stands for min and 1 for max.",
                ),
                bound("min", 0.0, "The value at the curve's 0."),
                bound("max", 1.0, "The value at the curve's 1."),
            ])
            .output("value", "The reshaped input; level beyond the curve's ends."),
        filter("Terrace", "terrace")
            .help("Cuts slopes into level floors and steep risers.")
            .cost(8)
            .inputs([
                Input::count("steps", 10, (1, 1000), "Even steps from min to max.").slider(1.0, 60.0),
                Input::height("min", 0.0, "The lowest floor."),
                Input::height("max", 1000.0, "The highest floor."),
                Input::new(
                    "heights",
                    InputType::Heights,
                    Value::Numbers(Vec::new()),
                    "Two or more floor heights, ascending, to use in place of even steps.",
                ),
                Input::share("sharpness", 0.7, "Share of each step that is level floor; 1 gives vertical risers."),
                mask(),
            ])
            .output("height", "Metres; unchanged below the lowest floor and above the highest."),
        filter("Strata", "strata")
            .help("Tilted beds of hard and soft rock, which stand out as ledges.")
            .cost(2)
            .inputs([
                Input::length("thickness", 80.0, "Usual thickness of a bed."),
                Input::share("strength", 0.6, "How far the ledges stand out."),
                Input::angle("tilt", 4.0, "How steeply the beds dip.").range(-80.0, 80.0).slider(0.0, 45.0),
                Input::angle("angle", 30.0, "Compass direction that the beds dip toward."),
                Input::share("variation", 0.7, "How much the beds differ in thickness and hardness."),
                mask(),
                Input::seed(),
            ])
            .output("height", "Metres.")
            .output("bed", "One random value from 0 to 1 per bed, for colouring."),
        prepared_filter("Normalize", "normalize_range", Preparation::Range)
            .help("Stretches its input so that the whole map runs from min to max, the same at any export size.")
            .inputs([
                bound("min", 0.0, "What the lowest point becomes."),
                bound("max", 1.0, "What the highest point becomes."),
                Input::resolution(513),
            ])
            .output("value", "From min to max. Detail finer than the grid can pass them by a little."),
        prepared_filter("Blur", "blur", Preparation::Blur)
            .help("Smooths away detail.")
            .inputs([
                blur_radius(100.0, "Reach of the smoothing: the Gaussian's standard deviation."),
                mask(),
                Input::resolution(513),
            ])
            .output("height", "The smoothed input."),
        prepared_filter("Sharpen", "sharpen", Preparation::Blur)
            .help("Strengthens detail, by adding the input's difference from a blurred copy.")
            .inputs([
                blur_radius(100.0, "Size of the detail to strengthen."),
                Input::number("amount", 0.5, "1 doubles the detail.").range(0.0, 10.0).slider(0.0, 3.0),
                mask(),
                Input::resolution(513),
            ])
            .output("height", "The sharpened input."),
    ]
}
