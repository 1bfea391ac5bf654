//! How each of a kind's numbers scales when a whole design does. A Preset's `scale` goes by it, so
//! it is part of the file format.

use std::ops::{Add, Mul, Sub};

use super::{
    Bypass, Cue, Growth, HasInputs, InputId, InputType, Key, NOWHERE, NodeKind, Reader, Role, Unit,
};
use orogen_base::values::{ANY, Value};

/// A power of length: 1 for metres and 0 for a mask. A node that works in any unit has two unknown
/// powers, which its wires decide.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Dimension {
    pub known: f64,
    /// How many times each unknown counts.
    pub unknowns: [f64; 2],
}

impl Dimension {
    pub const NONE: Self = Self::power(0.0);
    pub const LENGTH: Self = Self::power(1.0);
    pub const FIRST: Self = Self { known: 0.0, unknowns: [1.0, 0.0] };
    pub const SECOND: Self = Self { known: 0.0, unknowns: [0.0, 1.0] };

    pub const fn power(known: f64) -> Self {
        Self { known, unknowns: [0.0; 2] }
    }
}

impl Add for Dimension {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let unknowns = [0, 1].map(|own| self.unknowns[own] + other.unknowns[own]);
        Self { known: self.known + other.known, unknowns }
    }
}

impl Mul<f64> for Dimension {
    type Output = Self;

    fn mul(self, times: f64) -> Self {
        Self { known: self.known * times, unknowns: self.unknowns.map(|own| own * times) }
    }
}

impl Sub for Dimension {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + other * -1.0
    }
}

/// An input or an output of a kind.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Socket {
    Input(InputId),
    Output(usize),
}

impl<T, Mark> From<Key<T, Mark>> for Socket {
    fn from(key: Key<T, Mark>) -> Self {
        Self::Input(key.id)
    }
}

type Exceptions = dyn Fn(&dyn HasInputs) -> Vec<(Socket, Dimension)> + Send + Sync;

/// Most of it follows from the units and the roles that a kind declares.
pub struct Scaling {
    /// That of the heights that it takes and gives.
    vertical: Dimension,
    exceptions: Box<Exceptions>,
}

impl Default for Scaling {
    fn default() -> Self {
        Self { vertical: Dimension::LENGTH, exceptions: Box::new(|_| Vec::new()) }
    }
}

impl NodeKind {
    /// It does to a mask or a slope what it does to heights, so its heights are
    /// [`Dimension::FIRST`].
    pub fn in_any_unit(mut self) -> Self {
        self.scaling.vertical = Dimension::FIRST;
        self
    }

    pub fn scales_otherwise(
        &mut self,
        exceptions: impl Fn(&dyn HasInputs) -> Vec<(Socket, Dimension)> + Send + Sync + 'static,
    ) {
        self.scaling.exceptions = Box::new(exceptions);
    }

    /// For a list of strokes or of heights, that of the heights in it.
    pub fn dimension(&self, node: &dyn HasInputs, socket: Socket) -> Dimension {
        let vertical = self.scaling.vertical;
        let exceptions = (self.scaling.exceptions)(node);
        if let Some((_, own)) = exceptions.into_iter().find(|(own, _)| *own == socket) {
            return own;
        }
        match socket {
            Socket::Input(id) => {
                let input = self.input(id);
                match (input.ty, input.guidance.growth) {
                    _ if input.is_on_its_file => Dimension::NONE,
                    (InputType::Heights | InputType::Strokes(_), _) => vertical,
                    (InputType::Number, Growth::Across) => Dimension::LENGTH,
                    (InputType::Number, Growth::Up) => vertical,
                    _ if input.wants == Some(Role::WaterLevel) || input.cue == Some(Cue::Water) => {
                        Dimension::LENGTH
                    }
                    (InputType::Number, _)
                        if input.unit == Unit::None
                            && input.ranges.hard == ANY
                            && input.reader != Reader::Planner =>
                    {
                        vertical
                    }
                    _ => Dimension::NONE,
                }
            }
            Socket::Output(index) => {
                let output = &self.outputs[index];
                match (output.default_role(), &output.bypass) {
                    (Role::Height | Role::Water | Role::WaterLevel, _) => vertical,
                    (Role::Measure, Bypass::Passes(_)) => vertical,
                    (Role::Measure, Bypass::Gives(Value::Number(NOWHERE))) => Dimension::LENGTH,
                    _ => Dimension::NONE,
                }
            }
        }
    }
}
