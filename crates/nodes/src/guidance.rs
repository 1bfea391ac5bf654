//! What a declaration tells the editor. Only `growth` and `sentinel` can change a terrain, through
//! [`Dimension`](super::Dimension); the rest is no part of the file format.

/// The side of the world that defaults are chosen for.
const DEFAULT_SIDE: f64 = 8000.0;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Guidance {
    /// The artist's word for an input, where its name is a programmer's.
    pub label: Option<String>,
    /// The heading that a preset's knob stands under, if it has one.
    pub group: String,
    /// The inspector folds it away.
    pub is_rare: bool,
    pub sentinel: Option<Sentinel>,
    pub growth: Growth,
    pub fit: Option<Fit>,
}

impl Guidance {
    /// Whether `number` stands for a word, and so is no measure.
    pub fn is_sentinel(&self, number: f64) -> bool {
        self.sentinel.is_some_and(|own| own.number == number)
    }
}

/// A number that is no measure, and the word for what it means.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sentinel {
    pub number: f64,
    pub word: &'static str,
}

/// How a number follows the size of the world.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Growth {
    /// It is no length, or that of a tree or a road.
    #[default]
    None,
    Across,
    /// Mountains do not keep pace with a wide world.
    Up,
}

impl Growth {
    /// On a world of this side, against the one that defaults are chosen for.
    pub fn factor(self, side: f64) -> f64 {
        let across = side / DEFAULT_SIDE;
        match self {
            Self::None => 1.0,
            Self::Across => across,
            Self::Up => across.min(across.sqrt()),
        }
    }
}

/// What the editor sets an input to when it adds the node.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fit {
    /// This fraction of the way from the lowest to the highest of what the main input reads.
    Between(f64),
    /// This fraction of the difference between the two.
    Relief(f64),
    /// The height of the ground where the user is looking.
    Ground,
    /// A new node of this kind, where the user is looking.
    Patch(&'static str),
    Choice(&'static str),
}

/// A kind with some inputs set, which the add menu offers under a name of its own.
#[derive(Clone, Copy, Debug)]
pub struct Variety {
    pub title: &'static str,
    pub help: &'static str,
    /// Each input's name, and its value as it would stand in a file.
    pub inputs: &'static [(&'static str, &'static str)],
}
