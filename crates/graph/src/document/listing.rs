//! The sections that list named entries. Each entry is declared like a node, so that it is read,
//! written and edited like one.

use std::sync::Arc;

use indexmap::IndexMap;
use orogen_base::values::{Value, Wire};
use orogen_nodes::{
    BOOKMARK, EXPORT_SETTINGS, FORMER_NAME, GROUP, NOTE, NodeKind, REROUTE, VARIATION,
};
use strum::{EnumCount, IntoStaticStr, VariantArray};

use super::remarks::Remarks;
use super::{Graph, Node};

/// What the `export` section is called among the builds.
pub const PLAIN_BUILD: &str = "export";

/// In the order that they are written. None of them affects the terrain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumCount, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "snake_case")]
pub enum Listing {
    Builds,
    Variations,
    FormerNames,
    Views,
    Groups,
    Notes,
    Reroutes,
}

impl Listing {
    /// The format version that brought it.
    pub(super) fn since(self) -> u32 {
        if matches!(self, Self::Variations | Self::FormerNames) { 3 } else { 2 }
    }

    pub fn section(self) -> &'static str {
        self.into()
    }

    pub(super) fn of_section(name: &str) -> Option<Self> {
        Self::VARIANTS.iter().copied().find(|listing| listing.section() == name)
    }

    /// What one entry is called.
    pub fn noun(self) -> &'static str {
        if self == Self::Builds { "build" } else { self.kind().name }
    }

    pub(super) fn is_on_the_canvas(self) -> bool {
        matches!(self, Self::Groups | Self::Notes | Self::Reroutes)
    }

    /// Whether two entries of one name, which two people have added, are likely to be two things.
    pub(super) fn has_names_by_chance(self) -> bool {
        !matches!(self, Self::Builds | Self::FormerNames)
    }

    pub fn kind(self) -> &'static NodeKind {
        match self {
            Self::Builds => &EXPORT_SETTINGS.kind,
            Self::Variations => &VARIATION.kind,
            Self::FormerNames => &FORMER_NAME.kind,
            Self::Views => &BOOKMARK.kind,
            Self::Groups => &GROUP.kind,
            Self::Notes => &NOTE.kind,
            Self::Reroutes => &REROUTE.kind,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Listed {
    pub entries: IndexMap<String, Arc<Node>>,
    pub remarks: Remarks,
}

impl PartialEq for Listed {
    fn eq(&self, other: &Self) -> bool {
        self.entries.iter().eq(&other.entries) && self.remarks == other.remarks
    }
}

/// An input of a node, as a reroute lists it: `node.input`.
pub fn socket_name(node: &str, input: &str) -> String {
    format!("{node}.{input}")
}

impl Graph {
    #[doc(hidden)]
    pub fn listed(&self, listing: Listing) -> &IndexMap<String, Arc<Node>> {
        &self.listings[listing as usize].entries
    }

    #[doc(hidden)]
    pub fn listed_mut(&mut self, listing: Listing) -> &mut IndexMap<String, Arc<Node>> {
        &mut self.listings[listing as usize].entries
    }

    /// Every named export, that of the `export` section first.
    #[doc(hidden)]
    pub fn builds(&self) -> impl Iterator<Item = (&str, &Arc<Node>)> + Clone {
        let listed =
            self.listed(Listing::Builds).iter().map(|(name, build)| (name.as_str(), build));
        self.export.iter().map(|plain| (PLAIN_BUILD, plain)).chain(listed)
    }

    pub(crate) fn builds_mut(&mut self) -> impl Iterator<Item = &mut Arc<Node>> {
        self.export.iter_mut().chain(self.listings[Listing::Builds as usize].entries.values_mut())
    }

    /// The wire into the input that [`socket_name`] gave this name.
    #[doc(hidden)]
    pub fn wire_into(&self, socket: &str) -> Option<&Wire> {
        let (node, input) = socket.split_once('.')?;
        self.nodes.get(node)?.wire(input)
    }

    /// Forgets what the lists say of nodes, wires and outputs that are gone. A node stays in its
    /// first group, and a reroute with its first wire's source.
    #[doc(hidden)]
    pub fn forget_strays(&mut self) {
        self.forget_stray_names();
        self.forget_canvas_strays();
    }

    /// A file that is read keeps its former names, so that a check can tell of a mistyped one.
    pub(super) fn forget_canvas_strays(&mut self) {
        let mut grouped = std::collections::HashSet::new();
        self.edit_members(Listing::Groups, |graph, names| {
            names.retain(|name| graph.nodes.contains_key(name) && grouped.insert(name.clone()))
        });
        self.edit_members(Listing::Reroutes, |graph, sockets| {
            let source = sockets.iter().find_map(|socket| graph.wire_into(socket));
            sockets.retain(|socket| source.is_some() && graph.wire_into(socket) == source);
        });
    }

    /// Changes the names that each group or reroute holds. One that is left with none goes.
    #[doc(hidden)]
    pub fn edit_members(
        &mut self,
        listing: Listing,
        mut change: impl FnMut(&Self, &mut Vec<String>),
    ) {
        let key = if listing == Listing::Groups { GROUP.nodes } else { REROUTE.into };
        let mut entries = std::mem::take(self.listed_mut(listing));
        entries.retain(|_, entry| {
            let mut names = key.of(entry.as_ref()).to_vec();
            change(self, &mut names);
            let is_kept = !names.is_empty();
            if names != key.of(entry.as_ref()) {
                Arc::make_mut(entry).store(key, Value::Names(names));
            }
            is_kept
        });
        *self.listed_mut(listing) = entries;
    }
}
