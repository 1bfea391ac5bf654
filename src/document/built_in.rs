//! The graphs and presets that are embedded in the program.

use super::{Graph, Origin, parse};
use crate::error::Result;
use crate::names;

pub struct BuiltIn {
    pub name: &'static str,
    /// The name with its folder, which tells the preset `presets/island` from the graph `island`.
    pub full_name: &'static str,
    pub text: &'static str,
}

impl BuiltIn {
    /// The first of that name in `shelves`.
    pub fn find(name: &str, shelves: [&'static [Self]; 2]) -> Result<&'static Self, String> {
        let all = || shelves.into_iter().flatten();
        let found =
            all().find(|each| names::same_keyword(each.name, name) || names::same_keyword(each.full_name, name));
        found.ok_or_else(|| {
            names::unknown("built-in graph", name, all().map(|each| each.name)) + " (a file's name ends in .ron)"
        })
    }

    pub fn load(&self) -> Result<Graph> {
        parse::graph(&crate::files::unify_line_ends(self.text), Origin::BuiltIn(self.full_name))
    }
}

macro_rules! embed {
    ($folder:literal: $($name:literal),* $(,)?) => {
        &[$(BuiltIn { name: $name, full_name: concat!($folder, $name), text: include_str!(concat!("../../graphs/", $folder, $name, ".ron")) }),*]
    };
}

/// Complete terrains. The editor starts on the first.
pub const GRAPHS: &[BuiltIn] = embed!("": "alpine", "canyon", "island", "desert", "volcano", "fjords", "badlands", "terraces", "painted",
    "perlin", "derivative", "fbm", "billow", "ridge", "iq", "swiss", "jordan");

/// Landforms to use as one node.
pub const PRESETS: &[BuiltIn] = embed!("presets/": "mountain", "range", "hills", "plains", "canyon", "mesa", "dunes", "volcano", "crater_field", "island",
    "archipelago", "badlands", "road", "river_bed", "ridge_line");

/// What a new graph starts as.
pub const STARTER: BuiltIn =
    BuiltIn { name: "starter", full_name: "starter", text: include_str!("../../graphs/starter.ron") };
