//! How a revision differs from the one before, for upgrading a node.

use std::collections::BTreeMap;

use orogen_base::values::{Value, World};

use super::NodeKind;

/// The inputs that a node sets, by name.
pub type Values = BTreeMap<String, Value>;

#[derive(Clone, Copy)]
pub struct Change {
    /// What will look different, in whole sentences.
    pub looks: &'static str,
    /// Inputs whose old default is written out, since the new one would undo the design.
    pub kept_defaults: &'static [&'static str],
    /// Rewrites values whose meaning has changed.
    pub convert: fn(&mut Values, &World),
}

impl Change {
    pub fn looks(looks: &'static str) -> Self {
        Self { looks, kept_defaults: &[], convert: |_, _| {} }
    }

    pub fn keeping_defaults(self, kept_defaults: &'static [&'static str]) -> Self {
        Self { kept_defaults, ..self }
    }

    pub fn converting(self, convert: fn(&mut Values, &World)) -> Self {
        Self { convert, ..self }
    }
}

impl NodeKind {
    /// Every revision after the first must say this.
    pub fn changes(mut self, change: Change) -> Self {
        self.change = Some(change);
        self
    }
}
