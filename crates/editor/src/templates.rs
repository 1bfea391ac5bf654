//! The graphs that a new one can start from.

use orogen_base::error::Result;
use orogen_graph::document::{Graph, MAP_STARTER, Origin, STARTER};
use orogen_graph::plan::Assets;

use crate::edits::prelude::*;

#[derive(Debug, PartialEq)]
pub struct Template {
    pub title: &'static str,
    /// That of a built-in graph, or of a starter.
    name: &'static str,
    /// A JPEG.
    pub picture: &'static [u8],
    /// Whether its land is the same on a world of another size.
    pub can_be_resized: bool,
}

macro_rules! templates {
    ($($title:literal $name:literal $can_be_resized:literal),* $(,)?) => {
        &[$(Template { title: $title, name: $name, can_be_resized: $can_be_resized, picture: include_bytes!(concat!("../../../graphs/pictures/", $name, ".jpg")) }),*]
    };
}

pub const TEMPLATES: &[Template] = templates![
    "Mountains" "starter" true,
    "Valley level" "valley" false,
    "Drawn isle" "isle" false,
    "Blank map" "map" true,
    "Crags" "crags" true,
    "Downs" "downs" true,
    "Ravines" "ravines" true,
    "Gorge" "gorge" false,
    "Island" "island" true,
    "Desert" "desert" false,
    "Volcano" "volcano" true,
    "Fjords" "fjords" true,
    "Terraces" "terraces" true,
];

impl Template {
    /// On a world of this side, if one is given and the template can have it.
    pub fn load(&self, side: Option<u32>) -> Result<Graph> {
        let starter = [STARTER, MAP_STARTER].into_iter().find(|own| own.name == self.name);
        let mut graph = starter.map_or_else(|| Graph::built_in(self.name), |own| own.load())?;
        if let Some(side) = side
            .map(f64::from)
            .filter(|side| self.can_be_resized && *side != graph.world.longer_side())
        {
            graph.fit_to_side(side, &mut Assets::default())?;
        }
        Ok(graph.rehomed(Origin::Memory))
    }
}
