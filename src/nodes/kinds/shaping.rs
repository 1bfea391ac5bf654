//! Nodes that combine and reshape fields.

use strum::{VariantArray, VariantNames};

use crate::nodes::holds::Number;
use crate::nodes::{Category, Fit, Input, InputBuilder, NodeKind, Output, Role, Shader, shader};

const SHAPING: Shader = shader!("nodes/shaping");

#[derive(Clone, Copy, PartialEq, VariantArray, VariantNames)]
enum BlendMode {
    Mix,
    Add,
    Subtract,
    Multiply,
    Min,
    Max,
    SmoothMin,
    SmoothMax,
    Difference,
}

#[derive(Clone, Copy, PartialEq, VariantArray, VariantNames)]
enum LevelMode {
    Both,
    Cut,
    Fill,
}

#[derive(Clone, Copy, PartialEq, VariantArray, VariantNames)]
enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Min,
    Max,
    Modulo,
    Greater,
    Absolute,
    SquareRoot,
    Floor,
    Sine,
}

pub fn kinds() -> Vec<NodeKind> {
    vec![blend(), level(), math(), remap(), clamp(), adjust(), curve(), terrace(), strata()]
}

fn shaping(name: &'static str, function: &'static str, help: &'static str) -> NodeKind {
    NodeKind::new(name, Category::Shaping, help).calls(function, SHAPING)
}

pub fn field() -> InputBuilder<Number> {
    Input::field("input", "The field to reshape.")
}

pub fn mask() -> InputBuilder<Number> {
    Input::mask("Where it acts, from 0 to 1.").prominent()
}

fn blend() -> NodeKind {
    let help = "Combines two fields where a mask says so: a + mask × (mode(a, b) − a).";
    let smoothness = "For SmoothMin and SmoothMax: the gap in height over which the crease is rounded.";
    let mut kind = shaping("Blend", "blend", help).also_called(&["mix", "add", "subtract", "multiply"]);
    let a = kind.sampled(Input::field("a", "What remains where the mask is 0."));
    kind.sampled(Input::field("b", "What is brought in."));
    kind.sampled(mask());
    kind.sampled(Input::choice::<BlendMode>("mode", "How b meets a. Mix gives b itself.").telling());
    kind.sampled(Input::reach("smoothness", 100.0, 1000.0, smoothness));
    kind.output(Output::height("The combination.").passes(a));
    kind
}

fn level() -> NodeKind {
    let help = "Brings the ground to a set height: plateaus, lake beds and building sites.";
    let mut kind = shaping("Level", "level", help).also_called(&["flatten"]);
    let input = kind.sampled(field());
    kind.sampled(Input::height("height", 0.0, "The height to reach."));
    kind.sampled(mask());
    kind.sampled(Input::choice::<LevelMode>("mode", "Cut only lowers the ground, and Fill only raises it.").telling());
    kind.output(Output::height("Metres.").passes(input));
    kind
}

fn math() -> NodeKind {
    let help = "One arithmetic operation. Where it is undefined, as in dividing by zero, it gives 0.";
    let operations = "Power keeps the sign of a; Greater gives 1 or 0; Sine takes degrees.";
    let mut kind = shaping("Math", "arithmetic", help).also_called(&["add", "subtract", "multiply", "divide"]);
    let a = kind.sampled(Input::number("a", 0.0, "The first operand.").prominent());
    kind.sampled(Input::number("b", 1.0, "The second operand, for operations that take two.").prominent());
    kind.sampled(Input::choice::<Operation>("operation", operations).telling());
    kind.output(Output::new("value", Role::Height, "The result.").passes(a));
    kind
}

fn remap() -> NodeKind {
    let mut kind = shaping("Remap", "remap", "Maps one range of values onto another, along a straight line.");
    let input = kind.sampled(field());
    kind.sampled(Input::bound("from_min", 0.0, "The input that becomes to_min."));
    kind.sampled(Input::bound("from_max", 1.0, "The input that becomes to_max."));
    kind.sampled(Input::bound("to_min", 0.0, "What from_min becomes."));
    kind.sampled(Input::bound("to_max", 1000.0, "What from_max becomes."));
    kind.sampled(Input::flag("clamp", "Keeps the result between to_min and to_max."));
    kind.output(Output::new("value", Role::Height, "The mapped input.").passes(input));
    kind
}

fn clamp() -> NodeKind {
    let help = "Cuts off everything below one value and above another.";
    let mut kind = shaping("Clamp", "soft_clamp", help).also_called(&["clip"]);
    let input = kind.sampled(field());
    kind.sampled(Input::bound("min", 0.0, "The lowest value left."));
    kind.sampled(Input::bound("max", 1000.0, "The highest value left."));
    kind.sampled(Input::reach("softness", 0.0, 500.0, "Rounds the two cuts over this much height."));
    kind.output(Output::like("value", input, "The clamped input."));
    kind
}

fn adjust() -> NodeKind {
    let exponent = Input::number("exponent", 1.0, "Above 1 darkens the middle values; below 1 lightens them.");
    let contrast = Input::number("contrast", 1.0, "Spreads values away from 0.5; −1 inverts the mask.");
    let help = "Exponent, contrast and offset for a mask from 0 to 1.";
    let mut kind = shaping("Adjust", "adjust", help).also_called(&["invert", "gamma"]);
    let input = kind.sampled(field());
    kind.sampled(exponent.range(0.01, 100.0).slider(0.2, 5.0).logarithmic());
    kind.sampled(contrast.range(-1000.0, 1000.0).slider(-1.0, 5.0));
    kind.sampled(Input::number("offset", 0.0, "Added last.").range(-1.0, 1.0));
    kind.output(Output::mask("0 to 1.").passes(input));
    kind
}

fn curve() -> NodeKind {
    let points = "The curve; on both axes 0 stands for min and 1 for max.";
    let mut kind =
        shaping("Curve", "curve", "Reshapes values along a smooth curve that never overshoots its points.").costs(8);
    let input = kind.sampled(field());
    kind.sampled(Input::curve("points", &[[0.0, 0.0], [1.0, 1.0]], points));
    kind.sampled(Input::bound("min", 0.0, "The value at the curve's 0.").fitted(Fit::Lowest));
    kind.sampled(Input::bound("max", 1.0, "The value at the curve's 1.").fitted(Fit::Highest));
    kind.output(Output::new("value", Role::Height, "The reshaped input; level beyond the curve's ends.").passes(input));
    kind
}

fn terrace() -> NodeKind {
    let mut kind = shaping("Terrace", "terrace", "Cuts slopes into level floors and steep risers.")
        .costs(8)
        .also_called(&["steps"]);
    let input = kind.sampled(field());
    kind.sampled(Input::count("steps", 10, (1, 1000), "Even steps from min to max.").slider(1.0, 60.0));
    kind.sampled(Input::height("min", 0.0, "The lowest floor."));
    kind.sampled(Input::height("max", 1000.0, "The highest floor."));
    kind.sampled(Input::heights("heights", "Two or more floor heights, ascending, to use in place of even steps."));
    kind.sampled(Input::share("sharpness", 0.7, "Share of each step that is level floor; 1 gives vertical risers."));
    kind.sampled(mask());
    kind.output(Output::height("Metres; unchanged below the lowest floor and above the highest.").passes(input));
    kind
}

fn strata() -> NodeKind {
    let help = "Tilted beds of hard and soft rock, which stand out as ledges.";
    let mut kind = shaping("Strata", "strata", help).costs(2).also_called(&["stratify"]);
    let input = kind.sampled(field());
    kind.sampled(Input::length("thickness", 80.0, "Usual thickness of a bed."));
    kind.sampled(Input::share("strength", 0.6, "How far the ledges stand out."));
    kind.sampled(Input::turn("tilt", 4.0, "How steeply the beds dip.").range(-80.0, 80.0).slider(0.0, 45.0));
    kind.sampled(Input::turn("angle", 30.0, "Compass direction that the beds dip toward."));
    kind.sampled(Input::share("variation", 0.7, "How much the beds differ in thickness and hardness."));
    kind.sampled(mask());
    kind.sampled(Input::seed());
    kind.output(Output::height("Metres.").passes(input));
    kind.output(Output::new("bed", Role::Measure, "One random value from 0 to 1 per bed, for colouring."));
    kind
}
