//! Nodes that combine and reshape fields.

use orogen_nodes::holds::Number;
use orogen_nodes::{
    Category, Dimension, Fit, Growth, Input, InputBuilder, Key, NodeKind, Output, Role, Shader,
    Socket, Variety, shader,
};
use strum::{VariantArray, VariantNames};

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
    let help = "Lays a second terrain or mask on a base where a mask says so: mixed in, added, or \
                whichever is higher.";
    let smoothness =
        "For SmoothMin and SmoothMax: the gap in height over which the crease is rounded.";
    let mut kind = shaping("Blend", "blend", help)
        .also_called(&[
            "mix", "add", "subtract", "multiply", "combine", "combiner", "chooser", "merge",
        ])
        .when_no_effect("Wire something to its layer, or change its mode.");
    let a = kind.sampled(Input::field("a", "What remains where the mask is 0.").labelled("base"));
    let b = kind.sampled(Input::field("b", "What is brought in.").labelled("layer"));
    let mask = kind.sampled(mask());
    let mode = kind.sampled(
        Input::choice::<BlendMode>(
            "mode",
            "How the layer meets the base. Mix gives the layer itself.",
        )
        .telling()
        .fitted(Fit::Choice("Add")),
    );
    let smoothness = kind.sampled(
        Input::distance("smoothness", 100.0, 1000.0, smoothness).growing(Growth::Up).rare(),
    );
    kind.output(Output::height("The combination.").passes(a));
    kind.scales_otherwise(move |node| {
        let unused = (smoothness.into(), Dimension::NONE);
        match mode.of(node) {
            BlendMode::SmoothMin | BlendMode::SmoothMax => Vec::new(),
            BlendMode::Multiply if mask.of(node) == Some(1.0) => {
                vec![
                    unused,
                    (b.into(), Dimension::SECOND),
                    (Socket::Output(0), Dimension::FIRST + Dimension::SECOND),
                ]
            }
            BlendMode::Multiply => vec![unused, (b.into(), Dimension::NONE)],
            _ => vec![unused],
        }
    });
    kind.in_any_unit()
}

fn level() -> NodeKind {
    let help = "Brings the ground to a set height: plateaus, lake beds and building sites.";
    let mut kind = shaping("Level", "level", help).also_called(&[
        "flatten",
        "plateau",
        "village",
        "building site",
        "pad",
    ]);
    let input = kind.sampled(field());
    kind.sampled(Input::height("height", 0.0, "The height to reach.").fitted(Fit::Ground));
    kind.sampled(mask().fitted(Fit::Patch("Circle")));
    kind.sampled(
        Input::choice::<LevelMode>("mode", "Cut only lowers the ground, and Fill only raises it.")
            .telling(),
    );
    kind.output(Output::height("Metres.").passes(input));
    kind.in_any_unit()
}

fn math() -> NodeKind {
    let help =
        "One arithmetic operation. Where it is undefined, as in dividing by zero, it gives 0.";
    let operations = "Power keeps the sign of a; Greater gives 1 or 0; Sine takes degrees.";
    let mut kind = shaping("Math", "arithmetic", help)
        .also_called(&["add", "subtract", "multiply", "divide", "arithmetic", "expression"])
        .offered_as(&[
            Variety {
                title: "Multiply",
                help: "Scales heights, or keeps what two masks share.",
                inputs: &[("operation", "Multiply"), ("b", "1.5")],
            },
            Variety {
                title: "Upside Down",
                help: "Inverts heights: peaks become pits.",
                inputs: &[("operation", "Multiply"), ("b", "-1")],
            },
        ]);
    let a =
        kind.sampled(Input::number("a", 0.0, "The first operand.").labelled("first").prominent());
    let b = kind.sampled(
        Input::number("b", 1.0, "The second operand, for operations that take two.")
            .labelled("second")
            .prominent(),
    );
    let operation = kind.sampled(Input::choice::<Operation>("operation", operations).telling());
    kind.output(Output::new("value", Role::Height, "The result.").passes(a));
    kind.scales_otherwise(move |node| {
        let [none, first, second] = [Dimension::NONE, Dimension::FIRST, Dimension::SECOND];
        let dimensions = match (operation.of(node), b.of(node)) {
            (Operation::Multiply, _) => [first, second, first + second],
            (Operation::Divide, _) => [first, second, first - second],
            (Operation::Power, Some(exponent)) => [first, none, first * exponent],
            (Operation::Greater, _) => [first, first, none],
            (Operation::Absolute, _) => [first, none, first],
            (Operation::SquareRoot, _) => [first, none, first * 0.5],
            (Operation::Power | Operation::Floor | Operation::Sine, _) => [none; 3],
            _ => [first; 3],
        };
        [a.into(), b.into(), Socket::Output(0)].into_iter().zip(dimensions).collect()
    });
    kind
}

fn remap() -> NodeKind {
    let mut kind =
        shaping("Remap", "remap", "Maps one range of values onto another, along a straight line.")
            .also_called(&["levels", "rescale", "range", "raise", "lower"]);
    let input = kind.sampled(field());
    kind.sampled(
        Input::bound("from_min", 0.0, "The input that becomes to_min.").fitted(Fit::Between(0.0)),
    );
    kind.sampled(
        Input::bound("from_max", 1.0, "The input that becomes to_max.").fitted(Fit::Between(1.0)),
    );
    let to_min = kind.sampled(Input::bound("to_min", 0.0, "What from_min becomes."));
    let to_max =
        kind.sampled(Input::bound("to_max", 1000.0, "What from_max becomes.").growing(Growth::Up));
    kind.sampled(Input::flag("clamp", "Keeps the result between to_min and to_max."));
    kind.output(Output::new("value", Role::Height, "The mapped input.").passes(input));
    gives_another_unit(kind, [to_min, to_max])
}

/// Its result runs between these bounds, whatever its input is measured in.
pub fn gives_another_unit(mut kind: NodeKind, [min, max]: [Key<Number>; 2]) -> NodeKind {
    kind.scales_otherwise(move |_| {
        [min.into(), max.into(), Socket::Output(0)].map(|own| (own, Dimension::SECOND)).into()
    });
    kind.in_any_unit()
}

fn clamp() -> NodeKind {
    let help = "Cuts off everything below one value and above another.";
    let mut kind = shaping("Clamp", "soft_clamp", help)
        .also_called(&["clip", "limit", "cap", "soft clip"])
        .when_no_effect("All of the input lies between min and max.");
    let input = kind.sampled(field());
    kind.sampled(Input::bound("min", 0.0, "The lowest value left.").fitted(Fit::Between(0.1)));
    kind.sampled(Input::bound("max", 1000.0, "The highest value left.").fitted(Fit::Between(0.7)));
    kind.sampled(
        Input::distance("softness", 0.0, 500.0, "Rounds the two cuts over this much height.")
            .growing(Growth::Up)
            .fitted(Fit::Relief(0.05)),
    );
    kind.output(Output::like("value", input, "The clamped input."));
    kind.in_any_unit()
}

fn adjust() -> NodeKind {
    let exponent =
        Input::number("exponent", 1.0, "Above 1 darkens the middle values; below 1 lightens them.")
            .labelled("gamma");
    let contrast =
        Input::number("contrast", 1.0, "Spreads values away from 0.5; −1 inverts the mask.");
    let help = "Exponent, contrast and offset for a mask from 0 to 1.";
    let mut kind = shaping("Adjust", "adjust", help)
        .also_called(&[
            "invert",
            "gamma",
            "inverter",
            "bias",
            "gain",
            "contrast",
            "brightness",
            "shaper",
        ])
        .offered_as(&[Variety {
            title: "Invert",
            help: "Swaps the black and white of a mask.",
            inputs: &[("contrast", "-1")],
        }]);
    let input = kind.sampled(field());
    kind.sampled(exponent.range(0.01, 100.0).slider(0.2, 5.0).logarithmic());
    kind.sampled(contrast.range(-1000.0, 1000.0).slider(-1.0, 5.0));
    kind.sampled(Input::number("offset", 0.0, "Added last.").range(-1.0, 1.0));
    kind.output(Output::mask("0 to 1.").passes(input));
    kind.scales_otherwise(move |_| vec![(input.into(), Dimension::NONE)]);
    kind
}

fn curve() -> NodeKind {
    let points = "The curve; on both axes 0 stands for min and 1 for max.";
    let mut kind = shaping(
        "Curve",
        "curve",
        "Reshapes values along a smooth curve that never overshoots its points.",
    )
    .costs(8)
    .also_called(&["curves", "recurve", "profile", "equalizer"])
    .when_no_effect("Click the curve to add a point, and drag it.");
    let input = kind.sampled(field());
    kind.sampled(Input::curve("points", &[[0.0, 0.0], [1.0, 1.0]], points));
    kind.sampled(Input::bound("min", 0.0, "The value at the curve's 0.").fitted(Fit::Between(0.0)));
    kind.sampled(Input::bound("max", 1.0, "The value at the curve's 1.").fitted(Fit::Between(1.0)));
    kind.output(
        Output::new("value", Role::Height, "The reshaped input; level beyond the curve's ends.")
            .passes(input),
    );
    kind.in_any_unit()
}

fn terrace() -> NodeKind {
    let mut kind = shaping("Terrace", "terrace", "Cuts slopes into level floors and steep risers.")
        .costs(8)
        .also_called(&["steps", "terraces", "fractal terraces", "stairs"])
        .when_no_effect("No ground lies between lowest and highest.");
    let input = kind.sampled(field());
    kind.sampled(
        Input::count("steps", 10, (1, 1000), "Even steps from min to max.").slider(1.0, 60.0),
    );
    kind.sampled(
        Input::height("min", 0.0, "The lowest floor.").fitted(Fit::Between(0.0)).labelled("lowest"),
    );
    kind.sampled(
        Input::height("max", 1000.0, "The highest floor.")
            .fitted(Fit::Between(1.0))
            .labelled("highest"),
    );
    kind.sampled(
        Input::heights(
            "heights",
            "Two or more floor heights, ascending, to use in place of even steps.",
        )
        .rare(),
    );
    kind.sampled(Input::fraction(
        "sharpness",
        0.7,
        "Share of each step that is level floor; 1 gives vertical risers.",
    ));
    kind.sampled(mask());
    kind.output(
        Output::height("Metres; unchanged below the lowest floor and above the highest.")
            .passes(input),
    );
    kind.in_any_unit()
}

fn strata() -> NodeKind {
    let help = "Tilted beds of hard and soft rock, which stand out as ledges.";
    let mut kind = shaping("Strata", "strata", help).costs(2).also_called(&[
        "stratify",
        "sandstone",
        "layers",
        "beds",
        "bands",
    ]);
    let input = kind.sampled(field());
    kind.sampled(
        Input::length("thickness", 80.0, "Usual thickness of a bed.")
            .growing(Growth::Up)
            .fitted(Fit::Relief(0.07)),
    );
    kind.sampled(Input::fraction("strength", 0.6, "How far the ledges stand out."));
    kind.sampled(
        Input::turn("tilt", 4.0, "How steeply the beds dip.").range(-80.0, 80.0).slider(0.0, 45.0),
    );
    kind.sampled(Input::turn("angle", 30.0, "Compass direction that the beds dip toward."));
    kind.sampled(Input::fraction(
        "variation",
        0.7,
        "How much the beds differ in thickness and hardness.",
    ));
    kind.sampled(mask());
    kind.sampled(Input::seed());
    kind.output(Output::height("Metres.").passes(input));
    kind.output(Output::new(
        "bed",
        Role::Measure,
        "One random value from 0 to 1 per bed, for colouring.",
    ));
    kind
}
