//! Moving old nodes to their newest revisions.

use super::{BuiltIn, GRAPHS, Graph, Node, PRESETS};
use crate::error::Result;
use crate::nodes::{self, Form, PRESET};
use crate::values::Value;

impl Node {
    /// The built-in preset that the node names, at the node's own revision.
    pub(crate) fn built_in_preset(&self) -> Option<&'static BuiltIn> {
        if self.kind.form == Form::Preset {
            BuiltIn::find(PRESET.path.of(self), self.revision, [PRESETS, GRAPHS]).ok()
        } else {
            None
        }
    }

    pub(crate) fn newest_revision(&self) -> u32 {
        self.built_in_preset().map_or(nodes::newest_of(self.kind).revision, |preset| preset.newest().revision)
    }

    pub(crate) fn is_superseded(&self) -> bool {
        self.revision < self.newest_revision()
    }
}

impl Graph {
    /// Moves a node to the newest revision. Returns the inputs whose values that has no place for.
    pub(crate) fn upgrade(&mut self, name: &str) -> Result<Vec<String>> {
        let node = self.node_mut(name)?;
        let old = node.kind;
        (node.revision, node.kind) = (node.newest_revision(), nodes::newest_of(old));
        let is_lost = |key: &String, value: &mut Value| {
            old.input_named(key).is_some()
                && nodes::newest_of(old).input_named(key).is_none_or(|input| input.check(value).is_err())
        };
        Ok(node.values.extract_if(.., is_lost).map(|(key, _)| key).collect())
    }
}
