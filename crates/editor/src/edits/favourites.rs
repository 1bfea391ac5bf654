//! The variations that are kept in the graph, and builds of them.

use easy_ext::ext;
use orogen_base::error::Result;
use orogen_base::{files, names};
use orogen_graph::document::{Graph, Listing, Node, Variation};
use orogen_nodes::VARIATION;

use super::prelude::*;

#[ext(GraphFavourites)]
pub impl Graph {
    /// A favourite has its seed spelt out, so that it stays as it was when the graph's changes.
    fn pinned(&self, variation: &Variation) -> Variation {
        Variation { seed: variation.seed.or(Some(self.seed())), ..variation.clone() }
    }

    fn favourite_like(&self, variation: &Variation) -> Option<&str> {
        let mut kept = self.listed(Listing::Variations).iter();
        let wanted = self.pinned(variation);
        kept.find(|(_, own)| self.pinned(&Variation::of(own)) == wanted)
            .map(|(name, _)| name.as_str())
    }

    fn keep_favourite(&mut self, variation: &Variation) -> Result<()> {
        let mut entry = Node::new(&VARIATION.kind);
        self.pinned(variation).store_in(&mut entry);
        let mut names = (1..).map(|number| format!("favourite {number}"));
        let name = names.find(|own| !self.listed(Listing::Variations).contains_key(own));
        self.add_item(Listing::Variations, &name.unwrap_or_default(), entry).map(drop)
    }

    /// Gives each favourite a build of its own name, which is like `model` but has a folder of its
    /// own. Returns their names.
    fn build_favourites(&mut self, model: &str) -> Result<Vec<String>> {
        let model = self.build_named(model);
        let mut built = Vec::new();
        let mut folders = Vec::new();
        for (name, entry) in self.listed(Listing::Variations).clone() {
            // One of that name that is no variation is the user's own.
            let is_ours = self
                .listed(Listing::Builds)
                .get(&name)
                .is_some_and(|own| !Variation::of(own).is_empty());
            let stem = Some(names::slug(&name).to_lowercase())
                .filter(|own| !own.is_empty() && !folders.contains(own));
            folders.push(stem.unwrap_or(format!("variation_{}", folders.len() + 1)));
            let mut settings = model.clone();
            let file = files::name_of(model.file());
            settings.set_file(format!("variations/{}/{file}", folders[folders.len() - 1]).as_ref());
            Variation::of(&entry).store_in(&mut settings.0);
            built.push(match is_ours {
                true => {
                    self.set_build(&name, settings);
                    name
                }
                false => self.add_item(Listing::Builds, &name, settings.0)?,
            });
        }
        Ok(built)
    }
}
