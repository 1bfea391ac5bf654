//! New nodes get the newest revision.

use easy_ext::ext;
use orogen_base::error::{Error, Result};
use orogen_base::values::Value;
use orogen_graph::catalogue;
use orogen_graph::document::Node;
use orogen_nodes::{FileUse, InputType};

use crate::edits::EditError;

#[ext(NodeRevisions)]
pub impl Node {
    fn newest(kind: &str) -> Result<Node> {
        catalogue::newest(kind).map(Self::new).map_err(Error::from)
    }

    /// The node that brings in a file, or a built-in preset.
    fn for_file(leads_to: FileUse, written: &str) -> Result<Node> {
        let found = catalogue::newest_kinds()
            .filter(|kind| kind.main_input().is_none())
            .find_map(|kind| Some((kind, kind.input_of_type(InputType::File(leads_to))?)));
        let (kind, path) = found.ok_or_else(|| EditError::NoReader(written.into()))?;
        let mut node = Self::new(kind);
        node.values.insert(path.name.clone(), Value::Text(written.into()));
        Ok(Self { revision: node.newest_revision(), ..node })
    }
}
