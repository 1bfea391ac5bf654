//! New nodes get the newest revision.

use crate::document::Node;
use crate::editor::edits::EditError;
use crate::error::{Error, Result};
use crate::nodes::{self, FileUse, InputType};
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
}
