//! How a node's points are found. A kernel only says how likely each place is; `evaluate::points`
//! does the rest.

use orogen_mesh::Model;

use super::holds::{Count, Number, Points, Shapes, Text};
use super::{JobKey, Key};

pub enum Placement {
    Scatters(ScatterKeys),
    Places(ObjectKeys),
    /// The points of both inputs.
    Joins([Key<Points>; 2]),
    /// Those of the input where the mask is under a half.
    Clears {
        points: Key<Points>,
        mask: Key<Number>,
    },
}

pub struct ObjectKeys {
    pub ground: Key<Number>,
    pub map: JobKey<Shapes>,
    /// For those whose own is no model's name.
    pub model: Key<Model>,
}

pub struct ScatterKeys {
    pub spacing: Key<Number>,
    pub name: Key<Text>,
    pub model: Key<Model>,
    pub clear_of: Key<Points>,
    pub clearance: Key<Number>,
    pub seed: Key<Count>,
    /// These two are read at each point.
    pub ground: Key<Number>,
    pub size: Key<Number>,
    pub variation: Key<Number>,
}
