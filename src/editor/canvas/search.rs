//! What the add menu offers, and which of it a query finds.

use crate::document::{Node, PRESETS};
use crate::nodes::{self, FileUse};

#[derive(Clone)]
pub struct Offer {
    pub title: &'static str,
    pub heading: &'static str,
    pub help: String,
    search_words: &'static [&'static str],
    pub node: Node,
}

/// Every kind by category, then the built-in presets, each at its newest revision.
pub fn offers() -> Vec<Offer> {
    let mut offers = Vec::new();
    for kind in nodes::newest_kinds() {
        offers.push(Offer {
            title: kind.name,
            heading: kind.category.title(),
            help: kind.help.into(),
            search_words: kind.search_words,
            node: Node::new(kind),
        });
    }
    offers.sort_by_key(|offer| offer.node.kind.category as u8);
    for preset in PRESETS {
        if let (Ok(graph), Ok(node)) = (preset.newest().load(), Node::for_file(FileUse::Preset, preset.name)) {
            offers.push(Offer {
                title: preset.name,
                heading: "Landform presets",
                help: graph.description(),
                search_words: &[],
                node,
            });
        }
    }
    offers
}

/// Best first: by name, then by the other words for it, by category, and by help.
pub fn matches(offers: &[Offer], query: &str) -> Vec<Offer> {
    let query = query.trim().to_lowercase();
    let rank = |offer: &Offer| {
        let title = offer.title.to_lowercase();
        let tests = [
            title == query,
            title.starts_with(&query),
            title.contains(&query),
            offer.search_words.iter().any(|word| word.starts_with(&query)),
            offer.heading.to_lowercase().contains(&query),
            offer.help.to_lowercase().contains(&query),
        ];
        tests.iter().position(|found| *found)
    };
    let mut found: Vec<_> = offers.iter().filter(|offer| rank(offer).is_some()).cloned().collect();
    found.sort_by_key(rank);
    found
}
