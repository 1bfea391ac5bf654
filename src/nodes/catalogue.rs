//! Finding a kind by its name and revision.

use std::sync::LazyLock;

use super::{NodeKind, kinds};
use crate::names;
use crate::values::Invalid;

static CATALOGUE: LazyLock<Vec<&'static NodeKind>> = LazyLock::new(kinds::all);

pub fn all_revisions() -> impl Iterator<Item = &'static NodeKind> + Clone {
    CATALOGUE.iter().copied()
}

/// The newest revision of each kind, in the order that menus show them.
pub fn newest_kinds() -> impl Iterator<Item = &'static NodeKind> {
    all_revisions().filter(|kind| kind.newest() == *kind)
}

/// The newest revision of the kind that a user's text names.
pub fn newest(name: &str) -> Result<&'static NodeKind, Invalid> {
    let revisions = all_revisions().filter(|kind| names::same_keyword(kind.name, name));
    match revisions.max_by_key(|kind| kind.revision) {
        Some(kind) => Ok(kind),
        None if name.is_empty() => Err(Invalid::NotANode),
        None => Err(names::unknown("node kind", name, newest_kinds().map(|kind| kind.name)).into()),
    }
}

pub fn find(name: &str, revision: u32) -> Result<&'static NodeKind, Invalid> {
    let newest = newest(name)?;
    let found = all_revisions().find(|kind| kind.name == newest.name && kind.revision == revision);
    found.ok_or_else(|| Invalid::UnknownRevision { name: newest.name.into(), revision, newest: newest.revision })
}

impl NodeKind {
    pub fn newest(&'static self) -> &'static Self {
        all_revisions().filter(|kind| kind.name == self.name).max_by_key(|kind| kind.revision).unwrap_or(self)
    }
}
