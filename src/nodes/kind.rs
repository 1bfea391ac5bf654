//! The vocabulary of a node declaration.

use super::input::{Input, Reader};
use crate::names;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Category {
    Noise,
    Shape,
    Position,
    Shaping,
    Analysis,
    Color,
    Brush,
    Erosion,
    Reuse,
}

impl Category {
    pub const ALL: [Self; 9] = [
        Self::Noise,
        Self::Shape,
        Self::Position,
        Self::Shaping,
        Self::Analysis,
        Self::Color,
        Self::Brush,
        Self::Erosion,
        Self::Reuse,
    ];

    pub fn title(self) -> &'static str {
        match self {
            Self::Noise => "Noise",
            Self::Shape => "Shapes",
            Self::Position => "Position",
            Self::Shaping => "Shaping",
            Self::Analysis => "Analysis and masks",
            Self::Color => "Colour",
            Self::Brush => "Brushes",
            Self::Erosion => "Erosion and water",
            Self::Reuse => "Files, presets and code",
        }
    }
}

/// What flows along a wire.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Signal {
    Number,
    Color,
}

impl Signal {
    pub fn noun(self) -> &'static str {
        match self {
            Self::Number => "a number",
            Self::Color => "a colour",
        }
    }

    pub fn channels(self) -> usize {
        match self {
            Self::Number => 1,
            Self::Color => 3,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Output {
    pub name: String,
    pub help: &'static str,
    pub signal: Signal,
}

impl Output {
    /// Whether it makes sense as a terrain of its own, rather than as a tint over one.
    pub fn may_be_height(&self) -> bool {
        ["height", "value", "f1", "edge", "cell"].contains(&self.name.as_str())
    }
}

/// How the compiler turns a node into code. `f` is the node's WGSL function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// `f(p, inputs…)` is the result; with several outputs, a vector of them.
    Point,
    /// `f(p, inputs…)` is a position, and the result is `input` evaluated there.
    Moved,
    /// `f_tap(p, i, inputs…)` gives each tap's position and weight. `f(sum, inputs…)` turns the
    /// weighted sum of `input` over the taps into the result.
    Stencil { taps: u32 },
    /// Stands for another graph, which is inlined.
    Preset,
    /// A preset's declared input: stands for the value that it is given.
    Parameter,
    /// Calls the user's own function.
    Custom,
}

/// Work done once before a node can be sampled. `crate::prepare` carries it out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Preparation {
    Blur,
    Range,
    Occlusion,
    Import,
    MaskStrokes,
    SculptStrokes,
    Path,
    Erode,
    Thermal,
    Flow,
    Rivers,
    Lakes,
    Drain,
    Snow,
}

impl Preparation {
    /// Whether the node's function is handed a grid after `p`, rather than the start of a table.
    pub fn makes_grid(self) -> bool {
        !matches!(self, Self::MaskStrokes | Self::SculptStrokes | Self::Path | Self::Range)
    }

    /// Whether the result goes in a cache folder. What comes straight from a file or from strokes does not.
    pub fn is_worth_sharing(self) -> bool {
        !matches!(self, Self::MaskStrokes | Self::SculptStrokes | Self::Path | Self::Import)
    }
}

/// One kind of node. Parser, validation, compiler, widgets and reference all derive from it.
#[derive(Debug)]
pub struct NodeKind {
    pub name: &'static str,
    pub category: Category,
    pub help: &'static str,
    /// The WGSL function in `shaders/nodes`.
    pub function: &'static str,
    pub form: Form,
    pub preparation: Option<Preparation>,
    pub inputs: Vec<Input>,
    pub outputs: Vec<Output>,
    /// Work per sample, in noise octaves; multiplied by the `octaves` input where there is one.
    pub cost: u32,
}

impl PartialEq for NodeKind {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl NodeKind {
    pub(super) fn new(name: &'static str, category: Category, function: &'static str) -> Self {
        let (inputs, outputs) = (Vec::new(), Vec::new());
        Self { name, category, help: "", function, form: Form::Point, preparation: None, inputs, outputs, cost: 1 }
    }

    pub(super) fn help(self, help: &'static str) -> Self {
        Self { help, ..self }
    }

    pub(super) fn form(self, form: Form) -> Self {
        Self { form, ..self }
    }

    pub(super) fn prepared_by(self, preparation: Preparation) -> Self {
        Self { preparation: Some(preparation), cost: 4, ..self }
    }

    pub(super) fn cost(self, cost: u32) -> Self {
        Self { cost, ..self }
    }

    pub(super) fn inputs(mut self, inputs: impl IntoIterator<Item = Input>) -> Self {
        self.inputs.extend(inputs);
        self
    }

    pub(super) fn output(mut self, name: &str, help: &'static str) -> Self {
        self.outputs.push(Output { name: name.into(), help, signal: Signal::Number });
        self
    }

    pub(super) fn color_output(mut self, help: &'static str) -> Self {
        self.outputs.push(Output { name: "color".into(), help, signal: Signal::Color });
        self
    }

    pub fn input(&self, name: &str) -> Option<&Input> {
        self.inputs.iter().find(|input| names::same_keyword(&input.name, name))
    }

    /// The input that a bypassed node passes on, and that takes the wire when a node is inserted.
    pub fn main_input(&self) -> Option<&Input> {
        self.inputs.first().filter(|input| input.prominent)
    }

    /// Whether the node has an `inputs: {…}` map, whose entries its file or code declares.
    pub fn takes_arguments(&self) -> bool {
        matches!(self.form, Form::Preset | Form::Custom)
    }

    pub fn owns_grid(&self) -> bool {
        self.preparation.is_some_and(Preparation::makes_grid)
    }

    /// Who reads the input at `index`. Past the declared inputs come a Custom node's arguments.
    pub fn reader(&self, index: usize) -> Reader {
        self.inputs.get(index).map_or(Reader::Shader, |input| input.reader)
    }
}
