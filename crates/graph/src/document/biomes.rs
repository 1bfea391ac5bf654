//! The built-in stacks of materials. A released one never changes.

use std::sync::LazyLock;

use orogen_base::values::{Choice, Material};
use orogen_kinds::{Biome, LAYERS};
use orogen_nodes::Form;

use super::syntax::Syntax;
use super::{Node, parse_lists};

fn text_of(biome: Biome) -> &'static str {
    match biome {
        Biome::Temperate => include_str!("../../../../graphs/biomes/temperate.ron"),
        Biome::Alpine => include_str!("../../../../graphs/biomes/alpine.ron"),
        Biome::Arid => include_str!("../../../../graphs/biomes/arid.ron"),
        Biome::Canyon => include_str!("../../../../graphs/biomes/canyon.ron"),
        Biome::Tundra => include_str!("../../../../graphs/biomes/tundra.ron"),
        Biome::Tropical => include_str!("../../../../graphs/biomes/tropical.ron"),
        Biome::Volcanic => include_str!("../../../../graphs/biomes/volcanic.ron"),
        Biome::Coastal => include_str!("../../../../graphs/biomes/coastal.ron"),
        Biome::Sandstone => include_str!("../../../../graphs/biomes/sandstone.ron"),
    }
}

pub fn biome_stack(biome: Biome) -> &'static [Material] {
    static STACKS: LazyLock<Vec<Vec<Material>>> = LazyLock::new(|| {
        let read = |biome: &Biome| {
            let items = Syntax::parse(text_of(*biome)).ok().and_then(Syntax::items);
            let stack = items.and_then(|items| {
                items.into_iter().map(|item| parse_lists::material(item).ok()).collect()
            });
            stack.unwrap_or_else(|| unreachable!("the built-in biome {biome:?} is well formed"))
        };
        Biome::all().iter().map(read).collect()
    });
    &STACKS[biome as usize]
}

/// The look of a terrain that has none of its own, from its lowest and highest ground and its sea.
pub fn default_biome([low, high]: [f32; 2], sea_level: Option<f64>) -> Biome {
    const MOUNTAINS: f32 = 900.0;
    if high - sea_level.map_or(low, |sea| low.max(sea as f32)) > MOUNTAINS {
        Biome::Alpine
    } else {
        Biome::Temperate
    }
}

impl Node {
    /// Its own stack, or else its biome's; none unless it is a Layers node.
    pub fn materials(&self) -> &[Material] {
        match self.kind.form {
            Form::Stack { .. } if LAYERS.stack.of(self).is_empty() => {
                biome_stack(LAYERS.biome.of(self))
            }
            Form::Stack { .. } => LAYERS.stack.of(self),
            _ => &[],
        }
    }
}
