//! What the searchable menus offer, and which of it a query finds.

use std::path::Path;

use eframe::egui::Color32;
use orogen_base::files;
use orogen_graph::document::{Graph, Listing, Node};
use orogen_graph::{catalogue, presets};
use orogen_nodes::{Category, FileUse, NOTE, NodeKind, Variety};

use crate::actions::Action;
use crate::edits::prelude::*;
use crate::theme;

/// What choosing an offer does.
#[derive(Clone)]
pub enum Offered {
    NewNode(Box<Node>),
    Command(Action),
    Node(String),
    Item(Listing, String),
}

#[derive(Clone)]
pub struct Offer {
    pub title: String,
    pub heading: &'static str,
    pub help: String,
    pub color: Color32,
    search_words: Vec<&'static str>,
    pub offered: Offered,
}

impl Offer {
    fn new_node(title: &str, heading: &'static str, help: &str, node: Node) -> Self {
        let color = theme::category_color(node.kind.category);
        Self {
            title: title.into(),
            heading,
            help: help.into(),
            color,
            search_words: Vec::new(),
            offered: Offered::NewNode(Box::new(node)),
        }
    }

    /// The other word for it that the query found, if the query does not find its title.
    pub fn found_as(&self, query: &str) -> Option<&'static str> {
        let query = squeezed(query);
        self.search_words
            .iter()
            .copied()
            .find(|word| squeezed(word).contains(&query))
            .filter(|_| !squeezed(&self.title).contains(&query))
    }
}

fn node_of(kind: &'static NodeKind, variety: &Variety) -> orogen_base::error::Result<Node> {
    let mut graph = Graph::new();
    graph.insert_node(variety.title, Node::new(kind))?;
    variety
        .inputs
        .iter()
        .try_for_each(|(input, text)| graph.set_ron(variety.title, input, text))?;
    graph.node(variety.title).cloned()
}

/// Every kind by category, then every preset, each at its newest revision, and then the ways to
/// tidy up.
pub fn new_nodes(graph: &Graph, home: Option<&Path>, recent: Option<&Path>) -> Vec<Offer> {
    let mut kinds: Vec<_> = catalogue::newest_kinds().collect();
    kinds.sort_by_key(|kind| kind.category as u8);
    let mut offers = Vec::new();
    for kind in kinds {
        let heading = kind.category.title();
        offers.push(Offer {
            search_words: kind.search_words.into(),
            ..Offer::new_node(kind.name, heading, kind.help, Node::new(kind))
        });
        offers.extend(kind.varieties.iter().filter_map(|variety| {
            Some(Offer::new_node(
                variety.title,
                heading,
                variety.help,
                node_of(kind, variety).ok()?,
            ))
        }));
    }
    for preset in
        presets::shelves_for(graph, home, recent).into_iter().flat_map(|shelf| shelf.presets)
    {
        let heading =
            if preset.graph.origin.path().is_some() { "Your presets" } else { "Landform presets" };
        let node = Node::for_file(FileUse::Preset, &graph.path_to_shelved(&preset, home));
        let title = files::stem_of(Path::new(&preset.name));
        offers.extend(
            node.map(|node| Offer::new_node(&title, heading, &preset.graph.description(), node)),
        );
    }
    let commands: [(_, _, &[_]); 3] = [
        (
            Action::AddNote,
            "Some words on the canvas.",
            &["comment", "annotation", "sticky", "text"],
        ),
        (
            Action::Group,
            "Frames the selected nodes, to move and collapse together.",
            &["frame", "backdrop"],
        ),
        (
            Action::Wireless,
            "Hides the selected node's long wires; its readers name it instead.",
            &["portal", "chokepoint", "checkpoint", "link"],
        ),
    ];
    offers.extend(commands.map(|(action, help, words)| Offer {
        title: action.label(),
        heading: "Tidying",
        help: help.into(),
        color: theme::category_color(Category::Reuse),
        search_words: words.into(),
        offered: Offered::Command(action),
    }));
    offers
}

/// The graph's own nodes, groups and notes.
pub fn contents(graph: &Graph) -> Vec<Offer> {
    let nodes = graph.nodes.iter().map(|(name, node)| Offer {
        title: name.clone(),
        heading: "Nodes",
        help: format!("{}. {}", node.kind.name, node.comment_text()),
        color: theme::category_color(node.kind.category),
        search_words: vec![node.kind.name],
        offered: Offered::Node(name.clone()),
    });
    let item = |listing, heading, name: &String, title: &str, help: String| Offer {
        title: title.chars().take(34).collect(),
        heading,
        help,
        color: theme::FAINT_TEXT,
        search_words: Vec::new(),
        offered: Offered::Item(listing, name.clone()),
    };
    let groups = graph.listed(Listing::Groups).keys().map(|name| {
        item(Listing::Groups, "Groups", name, name, format!("{} nodes.", graph.members(name).len()))
    });
    let notes = graph.listed(Listing::Notes).iter().map(|(name, note)| {
        let text = NOTE.text.of(note.as_ref());
        item(Listing::Notes, "Notes", name, text.lines().next().unwrap_or(name), text.into())
    });
    nodes.chain(groups).chain(notes).collect()
}

/// So that "height mask", "Height_Mask" and "HeightMask" are one.
fn squeezed(text: &str) -> String {
    text.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// Best first: by name, by the other words for it, by category, by help, and failing all those, by
/// a slip of the finger.
pub fn matches<'a>(offers: &'a [Offer], query: &str) -> Vec<&'a Offer> {
    let phrase = query.trim().to_lowercase();
    let query = squeezed(query);
    let rank = |offer: &Offer| {
        let title = squeezed(&offer.title);
        let words = || offer.search_words.iter().map(|word| squeezed(word));
        let tests = [
            title == query || query.is_empty(),
            words().any(|word| word == query),
            title.starts_with(&query),
            title.contains(&query),
            words().any(|word| word.starts_with(&query)),
            words().any(|word| word.contains(&query)),
            offer.heading.to_lowercase().contains(&phrase),
            phrase.split(' ').all(|word| offer.help.to_lowercase().contains(word)),
            query.len() > 3
                && words().chain([title]).any(|word| strsim::osa_distance(&word, &query) < 2),
        ];
        tests.iter().position(|found| *found)
    };
    let mut found: Vec<_> = offers.iter().filter_map(|offer| Some((rank(offer)?, offer))).collect();
    found.sort_by_key(|(rank, _)| *rank);
    found.into_iter().map(|(_, offer)| offer).collect()
}
