//! Why a value, a name or a wire cannot stand where it was put.

use super::{Brush, Pattern, Signal, Wire};
use crate::error::Refusal;
use crate::limits;
use crate::names::Unknown;

/// The range of a number that has none of its own.
pub const ANY: (f64, f64) = (-limits::MAGNITUDE, limits::MAGNITUDE);

#[derive(Clone, Debug, thiserror::Error)]
pub enum Invalid {
    #[error(transparent)]
    Unknown(#[from] Unknown),
    #[error("{name} must be from {least} to {most}, not {}", readable(*.number))]
    OutOfRange { name: String, least: f64, most: f64, number: f64 },
    #[error("{name} takes a whole number, not {number}")]
    NotWhole { name: String, number: f64 },
    #[error("{name} must ascend, but {later} comes after {earlier}")]
    NotAscending { name: String, earlier: f64, later: f64 },
    #[error("{name} takes {expected}")]
    WrongType { name: String, expected: String },
    #[error("{name} cannot be wired; it takes {expected}")]
    NotWireable { name: String, expected: String },
    #[error("{0} is given twice")]
    Repeated(String),

    #[error("a stroke needs at least one point")]
    EmptyStroke,
    #[error("only Paint and Erase can fill an outline, and not {0}")]
    Unfillable(Brush),
    #[error("{0} cannot use the pattern {1}")]
    UnusablePattern(Brush, Pattern),

    #[error("a name cannot be empty")]
    EmptyName,
    #[error("a name can have at most {} characters", limits::NAME_CHARS)]
    LongName,
    #[error("the name {0:?} has a dot, which in a wire separates node and output")]
    DottedName(String),
    #[error("the name {0:?} starts with #, which marks a colour")]
    ColorName(String),

    #[error("{0:?} has no outputs")]
    NoOutputs(String),
    #[error("wire \"{0}\": {1}")]
    UnknownOutput(Wire, Unknown),
    #[error("\"{wire}\" gives {}, but this input takes {}", .gives.noun(), .takes.noun())]
    WrongSignal { wire: Wire, gives: Signal, takes: Signal },
    #[error(
        "\"{0}\" is in quotes, so it names a node; write a number without them, with a decimal \
         point"
    )]
    QuotedNumber(Wire),
    #[error("that wire would make a cycle: {}", .0.join(" -> "))]
    Cycle(Vec<String>),

    #[error("expected a node, such as Fbm(scale: 2000)")]
    NotANode,
    #[error(
        "{name} has no revision {revision} in this Orogen, whose newest is {newest}; update \
         Orogen to use it"
    )]
    UnknownRevision { name: String, revision: u32, newest: u32 },
}

impl Refusal for Invalid {}

fn readable(number: f64) -> String {
    if number.abs() < 1e15 { number.to_string() } else { format!("{number:e}") }
}

pub fn check_range(name: &str, number: f64, (least, most): (f64, f64)) -> Result<(), Invalid> {
    if (least..=most).contains(&number) {
        Ok(())
    } else {
        Err(Invalid::OutOfRange { name: name.into(), least, most, number })
    }
}

pub fn check_name(name: &str) -> Result<(), Invalid> {
    if name.trim().is_empty() {
        Err(Invalid::EmptyName)
    } else if name.chars().count() > limits::NAME_CHARS {
        Err(Invalid::LongName)
    } else if name.contains('.') {
        Err(Invalid::DottedName(name.into()))
    } else if name.starts_with('#') {
        Err(Invalid::ColorName(name.into()))
    } else {
        Ok(())
    }
}
