//! New nodes get the newest revision, and old ones can be upgraded to it.

use crate::document::{BuiltIn, GRAPHS, Graph, Node, PRESETS};
use crate::editor::edits::EditError;
use crate::error::{Error, Result};
use crate::nodes::{self, FileUse, Form, InputType, PRESET};
use crate::values::Value;

impl Node {
    pub(crate) fn newest(kind: &str) -> Result<Self> {
        nodes::newest(kind).map(Self::new).map_err(Error::from)
    }

    /// The node that brings in a file, or a built-in preset.
    pub(crate) fn for_file(leads_to: FileUse, written: &str) -> Result<Self> {
        let found = nodes::newest_kinds()
            .filter(|kind| kind.main_input().is_none())
            .find_map(|kind| Some((kind, kind.input_of_type(InputType::File(leads_to))?)));
        let (kind, path) = found.ok_or_else(|| EditError::NoReader(written.into()))?;
        let mut node = Self::new(kind);
        node.values.insert(path.name.clone(), Value::Text(written.into()));
        Ok(Self { revision: node.newest_revision(), ..node })
    }

    /// The built-in preset that the node names, at the node's own revision.
    pub(crate) fn built_in_preset(&self) -> Option<&'static BuiltIn> {
        if self.kind.form == Form::Preset {
            BuiltIn::find(PRESET.path.of(self), self.revision, [PRESETS, GRAPHS]).ok()
        } else {
            None
        }
    }

    pub(crate) fn newest_revision(&self) -> u32 {
        self.built_in_preset().map_or(self.kind.newest().revision, |preset| preset.newest().revision)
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
        (node.revision, node.kind) = (node.newest_revision(), old.newest());
        let is_lost = |key: &String, value: &mut Value| {
            old.input_named(key).is_some()
                && old.newest().input_named(key).is_none_or(|input| input.check(value).is_err())
        };
        Ok(node.values.extract_if(.., is_lost).map(|(key, _)| key).collect())
    }
}
