//! Nodes that bring in another graph or the user's own code. The planner gives them their meaning,
//! through these keys.

use std::sync::LazyLock;

use orogen_base::values::ANY;
use orogen_nodes::holds::{Count, NameList, Number, Route, Text};
use orogen_nodes::{
    Category, Dimension, FileUse, Form, Input, Key, KindWithKeys, NodeKind, Output, Role, Unit,
};
use strum::{VariantArray, VariantNames};

const STARTER_CODE: &str = "
fn ripples(p: vec2f, base: f32) -> f32 {
    return base + 40.0 * sin(p.x / 150.0 + 3.0 * orogen_noise(p / 900.0, 1u));
}
";

#[derive(Clone, Copy)]
pub struct PresetKeys {
    pub path: Key<Text>,
    pub seed: Key<Count>,
    pub points: Key<Route>,
    pub scale: Key<Number>,
}

pub static PRESET: LazyLock<KindWithKeys<PresetKeys>> = LazyLock::new(|| {
    let help = "Another graph used as one node. Its Input nodes are this node's inputs, and its \
                outputs are this node's.";
    let mut kind = NodeKind::new("Preset", Category::Reuse, help).also_called(&[
        "macro",
        "subgraph",
        "group",
        "blueprint",
    ]);
    kind.form = Form::Preset;
    let keys = PresetKeys {
        path: kind.planned(Input::file(
            "path",
            FileUse::Preset,
            "hills",
            "A graph file, or the name of a built-in preset.",
        )),
        seed: kind.planned(Input::seed()),
        points: kind.planned(Input::route("If given, the points of every Path in the preset.")),
        scale: kind.planned(
            Input::number(
                "scale",
                1.0,
                "Multiplies every length, height and place in the preset, as resizing does.",
            )
            .range(1e-6, 1e6)
            .slider(0.1, 10.0)
            .logarithmic()
            .rare()
            .since(3),
        ),
    };
    kind.scales_otherwise(move |_| vec![(keys.scale.into(), Dimension::LENGTH)]);
    KindWithKeys { kind, keys }
});

/// What a knob's field stands for.
#[derive(Clone, Copy, Debug, PartialEq, VariantArray, VariantNames)]
pub enum Meaning {
    Any,
    Mask,
    WaterLevel,
}

impl Meaning {
    pub fn role(self) -> Option<Role> {
        match self {
            Self::Any => None,
            Self::Mask => Some(Role::Mask),
            Self::WaterLevel => Some(Role::WaterLevel),
        }
    }
}

pub struct ParameterKeys {
    pub default: Key<Number>,
    pub min: Key<Number>,
    pub max: Key<Number>,
    pub unit: Key<Unit>,
    pub help: Key<Text>,
    pub slider: [Key<Number>; 2],
    pub meaning: Key<Meaning>,
    pub options: Key<NameList>,
    pub label: Key<Text>,
    pub group: Key<Text>,
}

pub static PARAMETER: LazyLock<KindWithKeys<ParameterKeys>> = LazyLock::new(|| {
    let help = "Declares an input, named after this node, for when the graph is used as a preset.";
    let default = "The value when the preset's user gives none, and when the graph stands alone. \
                   A colour makes it an input of colour, true or false a checkbox, and one of \
                   its options a choice.";
    let mut kind = NodeKind::new("Input", Category::Reuse, help).also_called(&[
        "parameter",
        "knob",
        "macro parameter",
        "variable",
        "expose",
    ]);
    kind.form = Form::Parameter;
    let keys = ParameterKeys {
        default: kind.sampled(Input::bound("default", 0.0, default).or_color().or_word()),
        min: kind.planned(
            Input::bound("min", ANY.0, "The lowest number that may be typed.")
                .sentinel(ANY.0, "no limit"),
        ),
        max: kind.planned(
            Input::bound("max", ANY.1, "The highest number that may be typed.")
                .sentinel(ANY.1, "no limit"),
        ),
        unit: kind.planned(Input::choice("unit", "Shown beside the slider.")),
        help: kind.planned(Input::text("help", "Shown as the slider's tooltip.")),
        slider: [("slider_min", "begins", ANY.0), ("slider_max", "ends", ANY.1)].map(
            |(name, verb, end)| {
                let help = format!("Where its slider {verb}, if that is short of the limit.");
                kind.planned(Input::bound(name, end, &help).sentinel(end, "the limit").since(3))
            },
        ),
        meaning: kind.planned(
            Input::choice("meaning", "Gives it a socket for such a field. A mask can be painted.")
                .since(3),
        ),
        options: kind.planned(
            Input::names(
                "options",
                "Makes it a choice of these words. As a number, the first is 0.",
            )
            .since(3),
        ),
        label: kind.planned(
            Input::text("label", "What the editor calls it, in place of its name.").since(3),
        ),
        group: kind.planned(Input::text("group", "The heading that it stands under.").since(3)),
    };
    kind.output(Output::like("value", keys.default, "What the preset was given."));
    let limits = [keys.min, keys.max, keys.slider[0], keys.slider[1]];
    kind.scales_otherwise(move |_| limits.map(|own| (own.into(), Dimension::FIRST)).into());
    KindWithKeys { kind: kind.in_any_unit(), keys }
});

pub struct CustomKeys {
    pub code: Key<Text>,
    pub path: Key<Text>,
    pub seed: Key<Count>,
}

pub static CUSTOM: LazyLock<KindWithKeys<CustomKeys>> = LazyLock::new(|| {
    let help = "Your own WGSL. The last function is called with the position; its other f32 \
                parameters are this node's inputs.";
    let mut kind = NodeKind::new("Custom", Category::Reuse, help).also_called(&[
        "shader",
        "script",
        "code",
        "wgsl",
        "expression",
    ]);
    kind.form = Form::Custom;
    let keys = CustomKeys {
        code: kind.planned(Input::code("code", STARTER_CODE, "The WGSL, unless path is given.")),
        path: kind.planned(Input::file(
            "path",
            FileUse::Code,
            "",
            "A .wgsl file to use in place of code.",
        )),
        seed: kind.planned(Input::seed()),
    };
    kind.output(Output::new("value", Role::Height, "What the function returns."));
    KindWithKeys { kind: kind.in_any_unit(), keys }
});
