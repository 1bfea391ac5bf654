//! The declaration of one input: its type, unit, default and ranges.

use super::kind::Signal;
use crate::document::{Rgb, Strokes, Value};
use crate::limits;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    None,
    Metres,
    Degrees,
}

impl Unit {
    pub const NAMES: &[&str] = &["None", "Metres", "Degrees"];

    pub fn named(name: &str) -> Self {
        match name {
            "Metres" => Self::Metres,
            "Degrees" => Self::Degrees,
            _ => Self::None,
        }
    }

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

pub const ANY: (f64, f64) = (-limits::MAGNITUDE, limits::MAGNITUDE);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum InputType {
    /// A number or a wire. Wired values are clamped to the hard range.
    Number,
    /// A whole number; never a wire.
    Count,
    Seed,
    Choice(&'static [&'static str]),
    Flag,
    /// A colour or a wire.
    Color,
    Text,
    Code,
    /// A path relative to the graph file.
    File,
    /// Ascending numbers.
    Heights,
    /// Points of a curve, ascending in x.
    Curve,
    /// Positions in the world.
    Route,
    /// Colours at ascending positions.
    Stops,
    Strokes,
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
    /// The compiler.
    Compiler,
}

impl Reader {
    pub fn is_argument(self) -> bool {
        matches!(self, Self::Shader | Self::Both)
    }

    pub fn feeds_preparation(self) -> bool {
        matches!(self, Self::Preparation | Self::Both)
    }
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
    /// Neighbouring inputs with the same bundle reach WGSL as one struct of that name.
    pub bundle: Option<&'static str>,
}

impl Input {
    pub fn new(name: &str, ty: InputType, default: Value, help: &str) -> Self {
        Self {
            name: name.into(),
            help: help.into(),
            ty,
            default,
            unit: Unit::None,
            ranges: Ranges { hard: ANY, slider: (-10.0, 10.0), logarithmic: false },
            reader: Reader::Shader,
            prominent: false,
            bundle: None,
        }
    }

    pub fn number(name: &str, default: f64, help: &str) -> Self {
        Self::new(name, InputType::Number, Value::Number(default), help)
    }

    /// A number that is normally another node's output.
    pub fn field(name: &str, help: &str) -> Self {
        Self::number(name, 0.0, help).slider(-1000.0, 3000.0).prominent()
    }

    pub fn height(name: &str, default: f64, help: &str) -> Self {
        Self::number(name, default, help).unit(Unit::Metres).slider(-1000.0, 3000.0)
    }

    /// A distance above zero.
    pub fn length(name: &str, default: f64, help: &str) -> Self {
        let input = Self::number(name, default, help).unit(Unit::Metres).range(0.001, 1e8);
        input.slider((default / 40.0).max(0.1), default * 10.0).logarithmic()
    }

    /// A distance that may be zero.
    pub fn reach(name: &str, default: f64, slider_end: f64, help: &str) -> Self {
        Self::number(name, default, help).unit(Unit::Metres).range(0.0, 1e8).slider(0.0, slider_end)
    }

    pub fn offset(name: &str, help: &str) -> Self {
        Self::number(name, 0.0, help).unit(Unit::Metres).range(-1e8, 1e8).slider(-5000.0, 5000.0)
    }

    pub fn angle(name: &str, default: f64, help: &str) -> Self {
        Self::number(name, default, help).unit(Unit::Degrees).range(-3600.0, 3600.0).slider(-180.0, 180.0)
    }

    /// A number from 0 to 1.
    pub fn share(name: &str, default: f64, help: &str) -> Self {
        Self::number(name, default, help).range(0.0, 1.0)
    }

    pub fn mask(help: &str) -> Self {
        Self::share("mask", 1.0, help).prominent()
    }

    pub fn count(name: &str, default: u32, (least, most): (u32, u32), help: &str) -> Self {
        Self::new(name, InputType::Count, Value::Number(default.into()), help).range(least.into(), most.into())
    }

    pub fn seed() -> Self {
        let help = "Picks another pattern of the same character.";
        Self::new("seed", InputType::Seed, Value::Number(0.0), help).range(0.0, u32::MAX.into())
    }

    pub fn resolution(default: u32) -> Self {
        let help = "Samples along the longer side of this node's own grid, whatever the preview's or export's size.";
        Self::count("resolution", default, (17, limits::GRID_SIDE), help).logarithmic().read_by(Reader::Preparation)
    }

    /// One of `options`; the first is the default.
    pub fn choice(name: &str, options: &'static [&'static str], help: &str) -> Self {
        Self::new(name, InputType::Choice(options), Value::Choice(options[0]), help)
    }

    pub fn flag(name: &str, help: &str) -> Self {
        Self::new(name, InputType::Flag, Value::Flag(false), help)
    }

    pub fn color(name: &str, default: Rgb, help: &str) -> Self {
        Self::new(name, InputType::Color, Value::Color(default), help).prominent()
    }

    pub fn text(name: &str, ty: InputType, default: &str, help: &str) -> Self {
        Self::new(name, ty, Value::Text(default.into()), help).read_by(Reader::Compiler)
    }

    pub fn strokes(help: &str) -> Self {
        Self::new("strokes", InputType::Strokes, Value::Strokes(Strokes::default()), help).read_by(Reader::Preparation)
    }

    pub fn unit(self, unit: Unit) -> Self {
        Self { unit, ..self }
    }

    /// Sets the hard range, and the slider to match.
    pub fn range(mut self, least: f64, most: f64) -> Self {
        self.ranges.hard = (least, most);
        self.slider(least, most)
    }

    pub fn slider(mut self, least: f64, most: f64) -> Self {
        self.ranges.slider = (least, most);
        self
    }

    pub fn logarithmic(mut self) -> Self {
        self.ranges.logarithmic = true;
        self
    }

    pub fn prominent(self) -> Self {
        Self { prominent: true, ..self }
    }

    pub fn read_by(self, reader: Reader) -> Self {
        Self { reader, ..self }
    }

    pub fn bundled(self, bundle: &'static str) -> Self {
        Self { bundle: Some(bundle), ..self }
    }

    /// What a wire into this input must carry; `None` if it takes no wire.
    pub fn signal(&self) -> Option<Signal> {
        match self.ty {
            _ if self.reader == Reader::Compiler => None,
            InputType::Number => Some(Signal::Number),
            InputType::Color => Some(Signal::Color),
            _ => None,
        }
    }

    pub fn clamp(&self, number: f64) -> f64 {
        number.clamp(self.ranges.hard.0, self.ranges.hard.1)
    }

    /// How to write a value for this input.
    pub fn expects(&self) -> String {
        match self.ty {
            InputType::Number if self.signal().is_none() => "a number".into(),
            InputType::Number => "a number or a \"wire\"".into(),
            InputType::Count | InputType::Seed => "a whole number".into(),
            InputType::Choice(options) => format!("one of {}", options.join(", ")),
            InputType::Flag => "true or false".into(),
            InputType::Color => "a colour such as \"#7a9a50\", or a \"wire\"".into(),
            InputType::Text | InputType::Code => "text in quotes".into(),
            InputType::File => "a path in quotes".into(),
            InputType::Heights => "a list of numbers, such as [100, 250]".into(),
            InputType::Curve | InputType::Route => "a list of points, such as [(0, 0), (1, 1)]".into(),
            InputType::Stops => "a list such as [(0, \"#204020\"), (1, \"#ffffff\")]".into(),
            InputType::Strokes => "a list of strokes, such as [(outer: 200, points: [(900, 400)])]".into(),
        }
    }

    /// Says why `value` cannot stand here. Where a wire leads is for the graph to check.
    pub fn check(&self, value: &Value) -> Result<(), String> {
        let name = &self.name;
        match (self.ty, value) {
            (InputType::Count | InputType::Seed, Value::Number(number)) if number.fract() != 0.0 => {
                Err(format!("{name} takes a whole number, not {number}"))
            }
            (InputType::Number | InputType::Count | InputType::Seed, Value::Number(number)) => {
                check_range(name, *number, self.ranges.hard)
            }
            (_, Value::Wire(_)) if self.signal().is_some() => Ok(()),
            (InputType::Flag, Value::Flag(_))
            | (InputType::Color, Value::Color(_))
            | (InputType::Text | InputType::Code | InputType::File, Value::Text(_)) => Ok(()),
            (InputType::Choice(options), Value::Choice(choice)) if options.contains(choice) => Ok(()),
            (InputType::Heights, Value::Numbers(heights)) => check_ascending(name, heights, 0),
            (InputType::Curve, Value::Points(points)) => {
                check_ascending(name, &points.iter().map(|point| point[0]).collect::<Vec<_>>(), 2)?;
                points.iter().try_for_each(|point| check_range(name, point[1], ANY))
            }
            (InputType::Route, Value::Points(points)) => {
                check_length(name, points.len(), 0)?;
                points.as_flattened().iter().try_for_each(|number| check_range(name, *number, ANY))
            }
            (InputType::Stops, Value::Stops(stops)) => {
                check_ascending(name, &stops.iter().map(|stop| stop.0).collect::<Vec<_>>(), 1)
            }
            (InputType::Strokes, Value::Strokes(strokes)) => {
                check_range("the number of strokes", strokes.len() as f64, (0.0, limits::STROKES as f64))?;
                let dabs = strokes.iter().map(|stroke| stroke.dabs()).sum();
                check_range(
                    "the number of dabs (five to each radius of a stroke's length)",
                    dabs,
                    (0.0, limits::DABS as f64),
                )
            }
            (_, Value::Wire(_)) => Err(format!("{name} cannot be wired; it takes {}", self.expects())),
            _ => Err(format!("{name} takes {}", self.expects())),
        }
    }
}

pub fn check_range(name: &str, number: f64, (least, most): (f64, f64)) -> Result<(), String> {
    if (least..=most).contains(&number) {
        Ok(())
    } else if number.abs() < 1e15 {
        Err(format!("{name} must be from {least} to {most}, not {number}"))
    } else {
        Err(format!("{name} must be from {least} to {most}, not {number:e}"))
    }
}

fn check_length(name: &str, length: usize, least: usize) -> Result<(), String> {
    check_range(&format!("the length of {name}"), length as f64, (least as f64, limits::LIST_ITEMS as f64))
}

fn check_ascending(name: &str, numbers: &[f64], least: usize) -> Result<(), String> {
    check_length(name, numbers.len(), least)?;
    numbers.iter().try_for_each(|number| check_range(name, *number, ANY))?;
    match numbers.windows(2).find(|pair| pair[0] >= pair[1]) {
        Some(pair) => Err(format!("{name} must ascend, but {} comes after {}", pair[1], pair[0])),
        None => Ok(()),
    }
}
