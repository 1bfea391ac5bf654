//! The declaration of one input, and the values that it accepts.

use orogen_base::names::Unknown;
use orogen_base::values::{
    ANY, Brush, Invalid, Material, Names, ShapeKind, Signal, Value, check_range, check_shapes,
};
use orogen_base::{limits, names};
use strum::{IntoStaticStr, VariantArray, VariantNames};

use super::guidance::Guidance;
use super::{Cue, Role};

#[derive(Clone, Copy, Debug, PartialEq, Eq, VariantArray, VariantNames)]
pub enum Unit {
    None,
    Metres,
    Degrees,
}

impl Unit {
    pub fn suffix(self) -> &'static str {
        match self {
            Self::None => "",
            Self::Metres => " m",
            Self::Degrees => "°",
        }
    }
}

/// The values that a numeric input accepts (`hard`) and that its slider covers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ranges {
    pub hard: (f64, f64),
    pub slider: (f64, f64),
    pub logarithmic: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
pub enum InputType {
    /// A number or a wire. Wired values are clamped to the hard range.
    Number,
    /// A whole number. Its only wire is from an Input node.
    Count,
    Seed,
    /// It, a word and a flag may be wired as a count may.
    Choice(Names),
    /// One of [`Input::options`].
    Word,
    Flag,
    /// A colour or a wire.
    Color,
    Text,
    Code,
    /// A path relative to the graph file.
    File(FileUse),
    Files(FileUse),
    Names,
    /// Ascending numbers.
    Heights,
    /// Points of a curve, ascending in x.
    Curve,
    /// Positions in the world, along a line.
    Route,
    /// Positions in the world, each on its own.
    Spots,
    /// Colours at ascending positions.
    Stops,
    /// Strokes of these brushes. One that names none uses the first.
    Strokes(&'static [Brush]),
    /// A stack, from the base up.
    Materials,
    /// Only a wire, from a Layers node.
    Layers,
    /// Only a wire, from a node that gives points.
    Points,
    /// Only a wire, from a node that gives lines.
    Lines,
    /// A Map's own list, or else only a wire from one. Shapes of other kinds are left out.
    Shapes(&'static [ShapeKind]),
}

/// What a path leads to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileUse {
    Heightmap,
    Picture,
    Map,
    /// A graph. With no extension, the text is no path but the name of a built-in one.
    Preset,
    Code,
    Export,
}

impl FileUse {
    pub fn is_path(self, written: &str) -> bool {
        !written.is_empty()
            && (self != Self::Preset || std::path::Path::new(written).extension().is_some())
    }
}

/// Who reads an input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reader {
    /// The node's WGSL function, at the sample's position.
    Shader,
    /// The kernel, at the positions that the node asks for.
    Elsewhere,
    /// The node's preparation, which runs again when the input changes.
    Preparation,
    /// The preparation and the WGSL function.
    Both,
    /// The planner, before anything is evaluated.
    Planner,
    /// Whatever places the node's points.
    Placer,
}

impl Reader {
    pub fn is_argument(self) -> bool {
        matches!(self, Self::Shader | Self::Both)
    }

    pub fn feeds_preparation(self) -> bool {
        matches!(self, Self::Preparation | Self::Both)
    }
}

/// How the viewport lets an input be dragged. A node's handles stand around its `East` and `South`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Handle {
    East,
    South,
    Angle,
    Radius,
    /// How far the soft edge reaches past the radius. It is only drawn.
    Falloff,
    /// The whole extent from west to east, before turning.
    Width,
    Length,
    /// A factor.
    Scale,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Input {
    pub name: String,
    pub help: String,
    pub ty: InputType,
    pub default: Value,
    pub unit: Unit,
    pub ranges: Ranges,
    pub reader: Reader,
    /// Usually wired, so the canvas always shows its socket.
    pub prominent: bool,
    /// Tells the node from others of its kind, so the canvas shows its value.
    pub is_telling: bool,
    /// What it makes sense to wire in, where that is narrower than any number.
    pub wants: Option<Role>,
    /// Degrees that reach WGSL as a `vec2f` of their cosine and sine.
    pub is_turn: bool,
    /// Neighbouring inputs with the same bundle reach WGSL as one struct of that name.
    pub bundle: Option<&'static str>,
    pub handle: Option<Handle>,
    pub guidance: Guidance,
    /// While it is not set, it is the world's sea level, if the world has one.
    pub follows_sea: bool,
    /// Its places are in the metres of the node's file, and not on the map.
    pub is_on_its_file: bool,
    /// While it is not set, it takes this from along the node's main input.
    pub cue: Option<Cue>,
    /// A number input that takes a colour as well. The outputs that are like it are colours then.
    pub takes_color: bool,
    /// A number input that takes what a preset's checkbox or choice holds as well.
    pub takes_words: bool,
    pub options: Vec<String>,
    /// Those that a preset's knob once had.
    pub former_names: Vec<String>,
    /// A route whose points may each have a width and a height.
    pub takes_waypoints: bool,
    /// For the resolution of a node's own grid: the most memory that a cell takes while it is
    /// prepared.
    pub bytes_per_cell: u32,
    /// The file format version that first had it, where that is later than its kind's.
    pub since: u32,
}

impl Input {
    /// What a wire into this input must carry; `None` if it takes no wire.
    pub fn signal(&self) -> Option<Signal> {
        match self.ty {
            _ if self.reader == Reader::Planner => None,
            InputType::Number => Some(Signal::Number),
            InputType::Color => Some(Signal::Color),
            InputType::Layers => Some(Signal::Layers),
            InputType::Points => Some(Signal::Points),
            InputType::Lines => Some(Signal::Lines),
            InputType::Shapes(_) => Some(Signal::Shapes),
            _ => None,
        }
    }

    pub fn takes(&self, signal: Signal) -> bool {
        self.signal() == Some(signal) || (self.takes_color && signal == Signal::Color)
    }

    /// Whether it is a whole number, a choice or a flag that an Input node may set. It cannot vary
    /// over the map, so no other node can.
    pub fn takes_only_a_knob(&self) -> bool {
        matches!(
            self.ty,
            InputType::Count | InputType::Choice(_) | InputType::Word | InputType::Flag
        ) && self.reader != Reader::Planner
    }

    /// What the editor calls it.
    pub fn label(&self) -> String {
        self.guidance.label.clone().unwrap_or_else(|| self.name.replace('_', " "))
    }

    /// The input that the editor calls `label`.
    pub fn labelled<'a>(inputs: &'a [Self], label: &str) -> Option<&'a Self> {
        inputs.iter().find(|input| names::same_keyword(&input.label().replace(' ', "_"), label))
    }

    /// The refusal of its label in place of its name.
    pub fn named_by_label(&self, what: &str, label: &str) -> Unknown {
        names::unknown(what, label, [])
            .with_hint(&format!("; that is the editor's label for {:?}", self.name))
    }

    pub fn clamp(&self, number: f64) -> f64 {
        number.clamp(self.ranges.hard.0, self.ranges.hard.1)
    }

    /// How to write a value for this input.
    pub fn expects(&self) -> String {
        match self.ty {
            InputType::Number if self.signal().is_none() => "a number".into(),
            InputType::Number if self.takes_color => "a number, a colour or a \"wire\"".into(),
            InputType::Number => "a number or a \"wire\"".into(),
            InputType::Count | InputType::Seed => "a whole number".into(),
            InputType::Choice(options) => format!("one of {}", options.names.join(", ")),
            InputType::Word => format!("one of {}, with no quotes", self.options.join(", ")),
            InputType::Flag => "true or false".into(),
            InputType::Color => "a colour such as \"#7a9a50\", or a \"wire\"".into(),
            InputType::Text | InputType::Code => "text in quotes".into(),
            InputType::File(_) => "a path in quotes".into(),
            InputType::Files(_) => "a list of paths in quotes".into(),
            InputType::Names => "a list of names in quotes".into(),
            InputType::Heights => "a list of numbers, such as [100, 250]".into(),
            InputType::Route if self.takes_waypoints => {
                "a list of points, such as [(0, 0), (x: 90, y: 40, width: 8, height: 120)]".into()
            }
            InputType::Materials => {
                "a list of materials, such as [(name: \"grass\", color: \"#5a7a38\")]".into()
            }
            InputType::Layers => "a \"wire\" from a Layers node".into(),
            InputType::Points => "a \"wire\" that carries points".into(),
            InputType::Lines => "a \"wire\" that carries lines".into(),
            InputType::Shapes(_) if self.signal().is_some() => "a \"wire\" from a Map".into(),
            InputType::Shapes(_) => {
                "a list of shapes, such as [Peak(at: (900, 400), height: 800)]".into()
            }
            InputType::Curve | InputType::Route | InputType::Spots => {
                "a list of points, such as [(0, 0), (1, 1)]".into()
            }
            InputType::Stops => {
                "a ramp's name, or a list such as [(0, \"#204020\"), (1, \"#ffffff\")]".into()
            }
            InputType::Strokes(_) => {
                "a list of strokes, such as [(outer: 200, points: [(900, 400)])]".into()
            }
        }
    }

    pub fn not_wireable(&self) -> Invalid {
        Invalid::NotWireable { name: self.name.clone(), expected: self.expects() }
    }

    pub fn wrong_type(&self) -> Invalid {
        Invalid::WrongType { name: self.name.clone(), expected: self.expects() }
    }

    /// The refusal of a bare word, which was probably meant as a wire.
    pub fn unquoted(&self, word: &str) -> Invalid {
        let expected = format!("{}; put a node's name in quotes, as in {word:?}", self.expects());
        Invalid::WrongType { name: self.name.clone(), expected }
    }

    /// Says why `value` cannot stand here. Where a wire leads is for the graph to check.
    pub fn check(&self, value: &Value) -> Result<(), Invalid> {
        let name = &self.name;
        match (self.ty, value) {
            (InputType::Count | InputType::Seed, Value::Number(number))
                if number.fract() != 0.0 =>
            {
                Err(Invalid::NotWhole { name: name.clone(), number: *number })
            }
            (InputType::Number | InputType::Count | InputType::Seed, Value::Number(number)) => {
                check_range(name, *number, self.ranges.hard)
            }
            (_, Value::Wire(_)) if self.signal().is_some() || self.takes_only_a_knob() => Ok(()),
            (_, Value::Color(_)) if self.takes_color => Ok(()),
            (_, Value::Flag(_) | Value::Word(_)) if self.takes_words => Ok(()),
            (InputType::Word, Value::Word(word)) => {
                super::knob::place_of(word, self.options.iter().map(String::as_str)).map(drop)
            }
            (_, Value::Word(word)) if self.signal().is_some() => Err(self.unquoted(word)),
            (InputType::Flag, Value::Flag(_))
            | (InputType::Color, Value::Color(_))
            | (InputType::Names | InputType::Files(_), Value::Names(_))
            | (InputType::Text | InputType::Code | InputType::File(_), Value::Text(_)) => Ok(()),
            (InputType::Choice(options), Value::Choice(choice))
                if options.names.contains(choice) =>
            {
                Ok(())
            }
            (InputType::Heights, Value::Numbers(heights)) => check_ascending(name, heights, 0),
            (InputType::Curve, Value::Points(points)) => {
                check_ascending(name, &points.iter().map(|point| point[0]).collect::<Vec<_>>(), 2)?;
                points.iter().try_for_each(|point| check_range(name, point[1], ANY))
            }
            (InputType::Route | InputType::Spots, Value::Points(points)) => {
                check_length(name, points.len(), 0)?;
                points.as_flattened().iter().try_for_each(|number| check_range(name, *number, ANY))
            }
            (InputType::Route, Value::Waypoints(points)) if self.takes_waypoints => {
                self.check(&Value::Points(points.iter().map(|point| point.position).collect()))?;
                points
                    .iter()
                    .filter_map(|point| point.width)
                    .try_for_each(|width| check_range("a point's width", width, (0.0, 1e8)))?;
                points
                    .iter()
                    .filter_map(|point| point.height)
                    .try_for_each(|height| check_range("a point's height", height, ANY))
            }
            (InputType::Materials, Value::Materials(materials)) => check_stack(materials),
            (InputType::Shapes(_), Value::Shapes(shapes)) if self.signal().is_none() => {
                check_shapes(shapes)
            }
            (InputType::Stops, Value::Stops(stops)) => {
                check_ascending(name, &stops.iter().map(|stop| stop.0).collect::<Vec<_>>(), 1)
            }
            (InputType::Strokes(_), Value::Strokes(strokes)) => {
                check_range(
                    "the number of strokes",
                    strokes.len() as f64,
                    (0.0, limits::STROKES as f64),
                )?;
                let dabs = strokes.iter().map(|stroke| stroke.dabs()).sum();
                check_range(
                    "the number of dabs (five to each radius of a stroke's length)",
                    dabs,
                    (0.0, limits::DABS as f64),
                )
            }
            (_, Value::Wire(_)) => Err(self.not_wireable()),
            _ => Err(self.wrong_type()),
        }
    }
}

fn check_stack(materials: &[Material]) -> Result<(), Invalid> {
    check_range(
        "the number of materials",
        materials.len() as f64,
        (0.0, limits::MATERIALS as f64),
    )?;
    for (index, material) in materials.iter().enumerate() {
        material.check()?;
        if materials[..index].iter().any(|lower| names::same_keyword(&lower.name, &material.name)) {
            return Err(Invalid::Repeated(format!("the material {:?}", material.name)));
        }
    }
    Ok(())
}

fn check_length(name: &str, length: usize, least: usize) -> Result<(), Invalid> {
    check_range(
        &format!("the length of {name}"),
        length as f64,
        (least as f64, limits::LIST_ITEMS as f64),
    )
}

fn check_ascending(name: &str, numbers: &[f64], least: usize) -> Result<(), Invalid> {
    check_length(name, numbers.len(), least)?;
    numbers.iter().try_for_each(|number| check_range(name, *number, ANY))?;
    match numbers.windows(2).find(|pair| pair[0] >= pair[1]) {
        Some(pair) => {
            Err(Invalid::NotAscending { name: name.into(), earlier: pair[0], later: pair[1] })
        }
        None => Ok(()),
    }
}
