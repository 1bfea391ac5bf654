//! Moving old nodes to their newest revisions.

use orogen_base::error::Result;
use orogen_base::values::Value;
use orogen_kinds::PRESET;
use orogen_nodes::Form;

use super::{BuiltIn, GRAPHS, Graph, Node, PRESETS};
use crate::catalogue;

impl Node {
    /// The built-in preset that the node names, at the node's own revision.
    pub fn built_in_preset(&self) -> Option<&'static BuiltIn> {
        if self.kind.form == Form::Preset {
            BuiltIn::find(PRESET.path.of(self), self.revision, [PRESETS, GRAPHS]).ok()
        } else {
            None
        }
    }

    pub fn newest_revision(&self) -> u32 {
        self.built_in_preset()
            .map_or(catalogue::newest_of(self.kind).revision, |preset| preset.newest().revision)
    }

    pub fn is_superseded(&self) -> bool {
        self.revision < self.newest_revision()
    }
}

impl Graph {
    /// Moves a node to the newest revision. Returns the inputs whose values that has no place for.
    #[doc(hidden)]
    pub fn upgrade(&mut self, name: &str) -> Result<Vec<String>> {
        let node = self.node_mut(name)?;
        let old = node.kind;
        (node.revision, node.kind) = (node.newest_revision(), catalogue::newest_of(old));
        let is_lost = |key: &String, value: &mut Value| {
            old.input_named(key).is_some()
                && catalogue::newest_of(old)
                    .input_named(key)
                    .is_none_or(|input| input.check(value).is_err())
        };
        Ok(node.values.extract_if(.., is_lost).map(|(key, _)| key).collect())
    }
}
