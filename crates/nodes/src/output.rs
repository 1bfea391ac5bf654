//! The declaration of one output: what it is for, and what it gives while its node is bypassed.

use orogen_base::values::{Material, Rgb, Signal, Value};
use strum::IntoStaticStr;

use super::holds::Number;
use super::{Cue, HasInputs, InputId, Key};

/// The distance to a shape or a path that is not there, in metres.
pub const NOWHERE: f64 = 1e7;

/// The level of water that is not there, in metres: far below any land.
pub const DRY: f64 = -100_000.0;

/// What a field means, and so how it is shown and which graph output it suits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
pub enum Role {
    /// A terrain, or any number that may be one.
    Height,
    /// From 0 to 1.
    Mask,
    /// Metres of water over the ground.
    Water,
    /// The height of the water's surface, and [`DRY`] where there is none.
    #[strum(serialize = "water_level")]
    WaterLevel,
    Color,
    /// Something found out about a terrain or a shape, such as a slope or a distance.
    Measure,
    Layers,
    Points,
    Lines,
    Shapes,
}

impl Role {
    pub fn signal(self) -> Signal {
        self.nothing().signal()
    }

    /// What a field of this role is where there is nothing to make it from.
    pub fn nothing(self) -> Value {
        match self {
            Self::Color => Value::Color(Rgb::hex(0x80_8080)),
            Self::Layers => Value::Materials(vec![Material::new("ground")]),
            Self::Points => Value::Points(Vec::new()),
            Self::Lines => Value::NoLines,
            Self::Shapes => Value::Shapes(Default::default()),
            Self::WaterLevel => Value::Number(DRY),
            _ => Value::Number(0.0),
        }
    }
}

#[derive(Clone, Copy)]
enum RoleRule {
    Always(Role),
    /// That of what the input reads.
    Follows(InputId),
    /// A mask if these two bounds lie within ±1, and otherwise a height.
    Spans([Key<Number>; 2]),
}

/// What an output gives while its node is bypassed or deleted, and beyond a simulation's grid.
#[derive(Clone, Debug, PartialEq)]
pub enum Bypass<I = InputId> {
    Passes(I),
    Gives(Value),
}

pub struct Output {
    pub name: &'static str,
    pub help: &'static str,
    rule: RoleRule,
    pub bypass: Bypass,
    pub cue: Option<Cue>,
    /// The WGSL function is told, after its inputs, whether any such output is read. A driver may
    /// not drop a loop by itself.
    pub is_costly: bool,
    /// It is the ground as the node leaves it, with its roads. It need not be the first output.
    pub is_new_ground: bool,
}

impl Output {
    /// An output that the node makes afresh, so that without the node there is nothing.
    pub fn new(name: &'static str, role: Role, help: &'static str) -> Self {
        Self {
            name,
            help,
            rule: RoleRule::Always(role),
            bypass: Bypass::Gives(role.nothing()),
            cue: None,
            is_costly: false,
            is_new_ground: false,
        }
    }

    pub fn height(help: &'static str) -> Self {
        Self::new("height", Role::Height, help)
    }

    pub fn mask(help: &'static str) -> Self {
        Self::new("mask", Role::Mask, help)
    }

    pub fn distance(help: &'static str) -> Self {
        Self {
            bypass: Bypass::Gives(Value::Number(NOWHERE)),
            ..Self::new("distance", Role::Measure, help)
        }
    }

    /// The same kind of field as `input`, moved or filtered.
    pub fn like<T, Mark>(name: &'static str, input: Key<T, Mark>, help: &'static str) -> Self {
        Self {
            name,
            help,
            rule: RoleRule::Follows(input.id),
            bypass: Bypass::Passes(input.id),
            cue: None,
            is_costly: false,
            is_new_ground: false,
        }
    }

    /// It is `input` reworked, so without the node it is `input` itself.
    pub fn passes<T, Mark>(self, input: Key<T, Mark>) -> Self {
        Self { bypass: Bypass::Passes(input.id), ..self }
    }

    pub fn new_ground(self) -> Self {
        Self { is_new_ground: true, ..self }
    }

    pub fn costly(self) -> Self {
        Self { is_costly: true, ..self }
    }

    pub fn cues(self, cue: Cue) -> Self {
        Self { cue: Some(cue), ..self }
    }

    /// The input whose signal it has.
    pub fn follows(&self) -> Option<InputId> {
        if let RoleRule::Follows(input) = self.rule { Some(input) } else { None }
    }

    pub fn spanning(self, bounds: [Key<Number>; 2]) -> Self {
        Self { rule: RoleRule::Spans(bounds), ..self }
    }

    /// Its role whatever the node's inputs, or else that of a terrain.
    pub fn default_role(&self) -> Role {
        if let RoleRule::Always(role) = self.rule { role } else { Role::Height }
    }

    /// Its role on `node`. `wired` gives the role of what an input reads, if it is wired.
    pub fn role(&self, node: &dyn HasInputs, wired: impl Fn(InputId) -> Option<Role>) -> Role {
        match self.rule {
            RoleRule::Always(role) => role,
            RoleRule::Follows(input) if matches!(node.fixed(input), Some(Value::Color(_))) => {
                Role::Color
            }
            RoleRule::Follows(input) => wired(input).unwrap_or(Role::Height),
            RoleRule::Spans(bounds) => {
                let is_small =
                    |bound: Key<Number>| bound.of(node).is_some_and(|end| end.abs() <= 1.0);
                if bounds.into_iter().all(is_small) { Role::Mask } else { Role::Height }
            }
        }
    }

    pub fn signal(&self) -> Signal {
        self.default_role().signal()
    }
}
