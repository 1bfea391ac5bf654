//! The graphs and presets that are embedded in the program.

use orogen_base::error::Result;
use orogen_base::names;
use orogen_base::values::Invalid;

use super::{Graph, Origin, parse};

pub struct BuiltIn {
    pub name: &'static str,
    /// The name with its folder, which tells the preset `presets/island` from the graph `island`.
    pub full_name: &'static str,
    pub revision: u32,
    pub text: &'static str,
}

impl BuiltIn {
    /// The first of that name in `shelves`, at that revision.
    pub fn find(
        name: &str,
        revision: u32,
        shelves: [&'static [Self]; 2],
    ) -> Result<&'static Self, Invalid> {
        let all = || shelves.into_iter().flatten();
        let Some(named) = all().find(|each| {
            names::same_keyword(each.name, name) || names::same_keyword(each.full_name, name)
        }) else {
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
        std::iter::once(self).chain(
            LATER_PRESETS
                .iter()
                .filter(|later| self.full_name.strip_prefix("presets/") == Some(later.name)),
        )
    }

    pub fn newest(&'static self) -> &'static Self {
        self.revisions().max_by_key(|each| each.revision).unwrap_or(self)
    }

    pub fn load(&self) -> Result<Graph> {
        parse::graph(
            &orogen_base::files::unify_line_ends(self.text),
            Origin::BuiltIn(self.full_name),
        )
    }
}

/// Each entry is a name and the folder in `graphs` that holds it.
macro_rules! embed {
    ($prefix:literal, $suffix:literal, $revision:literal: $($folder:literal $name:literal),* $(,)?) => {
        &[$(BuiltIn {
            name: $name,
            full_name: concat!($prefix, $name, $suffix),
            revision: $revision,
            text: include_str!(concat!("../../../../graphs/", $folder, $name, ".ron")),
        }),*]
    };
}

/// Complete terrains.
pub const GRAPHS: &[BuiltIn] = embed!("", "", 1:
    "" "crags", "" "valley", "" "continent", "" "isle", "" "downs", "" "ravines", "" "gorge", "" "island", "" "desert", "" "volcano", "" "fjords", "" "terraces",
    "" "painted", "" "perlin", "" "derivative", "" "fbm", "" "billow", "" "ridge", "" "iq", "" "swiss", "" "jordan",
    "superseded/" "alpine", "superseded/" "canyon", "superseded/" "badlands");

/// How many at the end of [`GRAPHS`] have a better successor. They still open by name.
const SUPERSEDED_GRAPHS: usize = 3;

/// The graphs that menus and lists offer.
pub fn current_graphs() -> &'static [BuiltIn] {
    &GRAPHS[..GRAPHS.len() - SUPERSEDED_GRAPHS]
}

/// Landforms to use as one node, each at its first revision.
pub const PRESETS: &[BuiltIn] = embed!("presets/", "", 1:
    "superseded/presets/" "mountain",
    "superseded/presets/" "range",
    "superseded/presets/" "hills",
    "superseded/presets/" "plains",
    "superseded/presets/" "canyon",
    "superseded/presets/" "mesa",
    "presets/" "butte",
    "presets/" "horn",
    "presets/" "dunes",
    "superseded/presets/" "volcano",
    "presets/" "crater_field",
    "superseded/presets/" "island",
    "superseded/presets/" "archipelago",
    "superseded/presets/" "badlands",
    "presets/" "road",
    "superseded/presets/" "river_bed",
    "superseded/presets/" "ridge_line",
);

/// The revisions after the first of those in [`PRESETS`].
const LATER_PRESETS: &[BuiltIn] = embed!("presets/", "_2", 2:
    "presets/" "mountain",
    "presets/" "range",
    "presets/" "hills",
    "presets/" "plains",
    "presets/" "canyon",
    "presets/" "mesa",
    "presets/" "volcano",
    "presets/" "island",
    "presets/" "archipelago",
    "presets/" "badlands",
    "presets/" "river_bed",
    "presets/" "ridge_line",
);

/// What a graph for a drawn map starts as.
pub const MAP_STARTER: BuiltIn = BuiltIn {
    name: "map",
    full_name: "map",
    revision: 1,
    text: include_str!("../../../../graphs/map.ron"),
};

/// What a new graph starts as.
pub const STARTER: BuiltIn = BuiltIn {
    name: "starter",
    full_name: "starter",
    revision: 1,
    text: include_str!("../../../../graphs/starter.ron"),
};
