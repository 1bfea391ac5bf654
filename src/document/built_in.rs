//! The graphs and presets that are embedded in the program.

use super::{Graph, Origin, parse};
use crate::error::Result;
use crate::names;
use crate::values::Invalid;

pub struct BuiltIn {
    pub name: &'static str,
    /// The name with its folder, which tells the preset `presets/island` from the graph `island`.
    pub full_name: &'static str,
    pub revision: u32,
    pub text: &'static str,
}

impl BuiltIn {
    /// The first of that name in `shelves`, at that revision.
    pub fn find(name: &str, revision: u32, shelves: [&'static [Self]; 2]) -> Result<&'static Self, Invalid> {
        let all = || shelves.into_iter().flatten();
        let Some(named) =
            all().find(|each| names::same_keyword(each.name, name) || names::same_keyword(each.full_name, name))
        else {
            let unknown = names::unknown("built-in graph", name, all().map(|each| each.name));
            return Err(unknown.with_hint(" (a file's name ends in .ron)").into());
        };
        let found = named.revisions().find(|each| each.revision == revision);
        found.ok_or_else(|| Invalid::UnknownRevision {
            name: named.name.into(),
            revision,
            newest: named.newest().revision,
        })
    }

    fn revisions(&'static self) -> impl Iterator<Item = &'static Self> {
        std::iter::once(self)
            .chain(LATER_PRESETS.iter().filter(|later| self.full_name.strip_prefix("presets/") == Some(later.name)))
    }

    pub fn newest(&'static self) -> &'static Self {
        self.revisions().max_by_key(|each| each.revision).unwrap_or(self)
    }

    pub fn load(&self) -> Result<Graph> {
        parse::graph(&crate::files::unify_line_ends(self.text), Origin::BuiltIn(self.full_name))
    }
}

macro_rules! embed {
    ($folder:literal: $($name:literal),* $(,)?) => {
        &[$(BuiltIn { name: $name, full_name: concat!($folder, $name), revision: 1, text: include_str!(concat!("../../graphs/", $folder, $name, ".ron")) }),*]
    };
}

/// Complete terrains. The editor starts on the first.
pub const GRAPHS: &[BuiltIn] = embed!("": "alpine", "canyon", "island", "desert", "volcano", "fjords", "badlands", "terraces", "painted",
    "perlin", "derivative", "fbm", "billow", "ridge", "iq", "swiss", "jordan");

/// Landforms to use as one node.
pub const PRESETS: &[BuiltIn] = embed!("presets/": "mountain", "range", "hills", "plains", "canyon", "mesa", "dunes", "volcano", "crater_field", "island",
    "archipelago", "badlands", "road", "river_bed", "ridge_line");

/// The revisions after the first of those in [`PRESETS`].
#[cfg(not(test))]
const LATER_PRESETS: &[BuiltIn] = &[];
#[cfg(test)]
const LATER_PRESETS: &[BuiltIn] = &[BuiltIn {
    name: "plains",
    full_name: "presets/plains_2",
    revision: 2,
    text: r#"Terrain(version: 1, nodes: {"base": Input(), "land": Math(a: "base", b: 22)}, outputs: {"height": "land"})"#,
}];

/// What a new graph starts as.
pub const STARTER: BuiltIn =
    BuiltIn { name: "starter", full_name: "starter", revision: 1, text: include_str!("../../graphs/starter.ron") };
