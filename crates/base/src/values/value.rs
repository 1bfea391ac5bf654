//! What an input can hold.

use std::fmt;
use std::sync::Arc;

use glam::DVec2;

use super::{Material, Shapes, Stroke, StrokePoint, Strokes, Waypoint, digest_of_strokes};
use crate::digest::Digest;

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Number(f64),
    Wire(Wire),
    Choice(&'static str),
    /// One of the options that a preset's knob declares.
    Word(String),
    Flag(bool),
    Color(Rgb),
    Text(String),
    Names(Vec<String>),
    Numbers(Vec<f64>),
    Points(Vec<[f64; 2]>),
    Stops(Vec<(f64, Rgb)>),
    Strokes(Strokes),
    /// At least one has a width or a height.
    Waypoints(Vec<Waypoint>),
    /// From the base up.
    Materials(Vec<Material>),
    Shapes(Shapes),
    /// What an input for lines has with no wire.
    NoLines,
}

impl Value {
    pub fn as_number(&self) -> Option<f64> {
        match self {
            Self::Number(number) => Some(*number),
            _ => None,
        }
    }

    pub fn as_wire(&self) -> Option<&Wire> {
        match self {
            Self::Wire(wire) => Some(wire),
            _ => None,
        }
    }

    /// The text, or the name of the choice.
    pub fn as_text(&self) -> Option<&str> {
        match self {
            Self::Text(text) => Some(text),
            Self::Choice(choice) => Some(choice),
            _ => None,
        }
    }

    /// What a wire would carry to stand for it.
    pub fn signal(&self) -> Signal {
        match self {
            Self::Color(_) => Signal::Color,
            Self::Materials(_) => Signal::Layers,
            Self::Points(_) => Signal::Points,
            Self::Shapes(_) => Signal::Shapes,
            Self::NoLines => Signal::Lines,
            _ => Signal::Number,
        }
    }

    /// With every place in it moved by so many metres. A list of points is taken for places.
    pub fn moved(&self, shift: DVec2) -> Self {
        let moved = |place: [f64; 2]| (DVec2::from(place) + shift).to_array();
        match self {
            Self::Points(places) => Self::Points(places.iter().copied().map(moved).collect()),
            Self::Waypoints(points) => Self::Waypoints(
                points
                    .iter()
                    .map(|own| Waypoint { position: moved(own.position), ..*own })
                    .collect(),
            ),
            Self::Shapes(shapes) => Self::Shapes(Arc::new(
                shapes.iter().map(|shape| shape.moved(|place| place + shift).into()).collect(),
            )),
            Self::Strokes(strokes) => {
                let stroke = |stroke: &Arc<Stroke>| {
                    let point =
                        |own: &StrokePoint| StrokePoint { position: own.position + shift, ..*own };
                    // One that would be out of range is far off the map anyway.
                    Stroke::new(*stroke.tip(), stroke.points().iter().map(point).collect())
                        .map_or_else(|_| stroke.clone(), Arc::new)
                };
                Self::Strokes(Vec::from_iter(strokes.iter().map(stroke)).into())
            }
            other => other.clone(),
        }
    }

    pub fn digest(&self) -> Digest {
        let start = Digest::default();
        match self {
            Self::Number(number) => start.with_numbers([*number]),
            Self::Wire(wire) => start.with(wire.to_string().as_bytes()),
            Self::Choice(choice) => start.with(choice.as_bytes()),
            Self::Flag(flag) => start.with(&[u8::from(*flag)]),
            Self::Color(color) => start.with(&color.0),
            Self::Text(text) | Self::Word(text) => start.with(text.as_bytes()),
            Self::Names(names) => {
                names.iter().fold(start, |digest, name| digest.and(Digest::of(name.as_bytes())))
            }
            Self::Numbers(numbers) => start.with_numbers(numbers.iter().copied()),
            Self::Points(points) => start.with_numbers(points.as_flattened().iter().copied()),
            Self::Stops(stops) => stops
                .iter()
                .fold(start, |digest, (at, color)| digest.with_numbers([*at]).with(&color.0)),
            Self::Strokes(strokes) => digest_of_strokes(strokes),
            Self::Waypoints(points) => {
                points.iter().fold(start, |digest, Waypoint { position, width, height }| {
                    digest
                        .with_numbers(*position)
                        .with_numbers([width, height].map(|own| own.unwrap_or(f64::INFINITY)))
                })
            }
            Self::Materials(materials) => {
                materials.iter().map(Material::digest).fold(start, Digest::and)
            }
            Self::Shapes(shapes) => shapes.iter().map(|own| own.digest()).fold(start, Digest::and),
            Self::NoLines => start,
        }
    }
}

/// One output of one node, written `"node"` for its first output or `"node.output"`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Wire {
    pub node: String,
    pub output: Option<String>,
}

impl Wire {
    pub fn to(node: &str) -> Self {
        Self { node: node.into(), output: None }
    }

    pub fn parse(text: &str) -> Self {
        match text.split_once('.') {
            Some((node, output)) => Self { node: node.into(), output: Some(output.into()) },
            None => Self::to(text),
        }
    }
}

impl fmt::Display for Wire {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.output {
            Some(output) => write!(f, "{}.{output}", self.node),
            None => f.write_str(&self.node),
        }
    }
}

/// An sRGB colour, written `"#rrggbb"`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rgb(pub [u8; 3]);

impl Rgb {
    pub const fn hex(packed: u32) -> Self {
        let [_, red, green, blue] = packed.to_be_bytes();
        Self([red, green, blue])
    }

    pub fn parse(text: &str) -> Option<Self> {
        let digits = text.strip_prefix('#')?;
        let well_formed =
            digits.len() == 6 && digits.bytes().all(|digit| digit.is_ascii_hexdigit());
        if well_formed { u32::from_str_radix(digits, 16).ok().map(Self::hex) } else { None }
    }

    /// Each channel from 0 to 1.
    pub fn channels(self) -> [f32; 3] {
        self.0.map(|channel| f32::from(channel) / 255.0)
    }
}

impl fmt::Display for Rgb {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, green, blue] = self.0;
        write!(f, "#{red:02x}{green:02x}{blue:02x}")
    }
}

/// What flows along a wire.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Signal {
    Number,
    Color,
    /// A weight for each material of a stack.
    Layers,
    /// Places where things stand. In a kernel, it is the chance that a place is taken.
    Points,
    /// Streams or rivers. In a kernel, it is a mask of them.
    Lines,
    /// What a map has drawn on it. It is known before anything is evaluated.
    Shapes,
}

impl Signal {
    pub fn noun(self) -> &'static str {
        match self {
            Self::Number => "a number",
            Self::Color => "a colour",
            Self::Layers => "layers",
            Self::Points => "points",
            Self::Lines => "lines",
            Self::Shapes => "a map's shapes",
        }
    }
}
