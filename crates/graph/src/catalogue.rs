//! Finding a kind by its name and revision.

use std::sync::LazyLock;

use orogen_base::names;
use orogen_base::values::Invalid;
use orogen_nodes::NodeKind;

static CATALOGUE: LazyLock<Vec<&'static NodeKind>> =
    LazyLock::new(|| orogen_kinds::all(orogen_superseded::kinds()));

pub fn all_revisions() -> impl Iterator<Item = &'static NodeKind> + Clone {
    CATALOGUE.iter().copied()
}

/// The newest revision of each kind, in the order that menus show them.
pub fn newest_kinds() -> impl Iterator<Item = &'static NodeKind> {
    all_revisions().filter(|kind| is_newest(kind))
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
    found.ok_or_else(|| Invalid::UnknownRevision {
        name: newest.name.into(),
        revision,
        newest: newest.revision,
    })
}

pub fn newest_of(kind: &'static NodeKind) -> &'static NodeKind {
    all_revisions()
        .filter(|other| other.name == kind.name)
        .max_by_key(|other| other.revision)
        .unwrap_or(kind)
}

pub fn is_newest(kind: &'static NodeKind) -> bool {
    newest_of(kind) == kind
}

#[cfg(test)]
mod tests {
    use orogen_nodes::Bypass;

    use super::*;

    /// Upgrade leaves the wires out of a node alone, and `"node"` means its first output.
    #[test]
    fn a_later_revision_keeps_the_outputs_of_the_one_before() {
        for later in all_revisions().filter(|kind| kind.revision > 1) {
            let earlier = find(later.name, later.revision - 1).unwrap();
            let is_kept = |old: &orogen_nodes::Output| {
                later.outputs.iter().any(|new| (new.name, new.signal()) == (old.name, old.signal()))
            };
            assert!(later.change.is_some(), "{later:?} must say what it changes");
            assert!(
                earlier.outputs.iter().all(is_kept)
                    && earlier.outputs[0].name == later.outputs[0].name,
                "{later:?}"
            );
        }
    }

    #[test]
    fn every_resolution_says_how_much_memory_it_takes() {
        for kind in all_revisions() {
            let resolution = kind.input_named("resolution");
            assert!(resolution.is_none_or(|input| input.bytes_per_cell > 0), "{kind:?}");
        }
    }

    /// Beyond the map, the kernel gives that input in the node's place.
    #[test]
    fn a_grid_node_samples_the_input_that_it_passes_on() {
        for kind in all_revisions().filter(|kind| kind.border_mode().is_some()) {
            for output in &kind.outputs {
                assert!(
                    !matches!(output.bypass, Bypass::Passes(input) if !kind.input(input).reader.is_argument()),
                    "{kind:?}"
                );
            }
        }
    }
}
