//! What the user is working on: the selection, and the node that the preview is pinned to.

use orogen_base::values::Wire;
use orogen_graph::document::{Graph, Listing, Node};
use orogen_graph::plan::Source;

use super::edits::Attachment;
use crate::edits::prelude::*;

#[derive(Default)]
pub struct Focus {
    pub selection: Vec<String>,
    /// A group, whose nodes are the selection; or a note or a reroute.
    pub item: Option<(Listing, String)>,
    /// Which of the selected node's outputs is previewed; its first if `None`.
    pub output: Option<String>,
    pub pinned: Option<Wire>,
    /// Of the selected stack: the material that is open in the inspector, and the one that is shown
    /// alone.
    pub material: Option<String>,
    pub solo: Option<String>,
    /// Of the selected map: the place in its list of the shape that has handles.
    pub shape: Option<usize>,
    /// The same for the selected node's strokes.
    pub stroke: Option<usize>,
}

impl Focus {
    pub fn select(&mut self, names: Vec<String>) {
        if names != self.selection {
            *self = Self { selection: names, pinned: self.pinned.take(), ..Self::default() };
        }
        self.item = None;
    }

    pub fn select_item(&mut self, graph: &Graph, listing: Listing, name: &str) {
        self.select(if listing == Listing::Groups {
            graph.members(name).to_vec()
        } else {
            Vec::new()
        });
        self.item = Some((listing, name.into()));
    }

    /// Where a new node goes in.
    pub fn attachment(&self) -> Attachment {
        self.selected_wire().map_or(Attachment::Free, Attachment::After)
    }

    /// The selected node, if there is just one.
    pub fn single(&self) -> Option<&str> {
        if let [only] = &self.selection[..] { Some(only) } else { None }
    }

    /// The same with the node itself, if the graph still has it.
    pub fn single_node<'a>(&self, graph: &'a Graph) -> Option<(&'a str, &'a Node)> {
        graph.nodes.get_key_value(self.single()?).map(|(name, node)| (name.as_str(), node.as_ref()))
    }

    pub fn selected_wire(&self) -> Option<Wire> {
        self.single().map(|node| Wire { node: node.into(), output: self.output.clone() })
    }

    pub fn previewed(&self) -> Source {
        self.pinned.clone().or(self.selected_wire()).map_or(Source::Main, Source::Node)
    }

    pub fn follow_rename(&mut self, old: &str, new: &str) {
        let names =
            self.selection.iter_mut().chain(self.pinned.iter_mut().map(|wire| &mut wire.node));
        for name in names.filter(|name| *name == old) {
            *name = new.into();
        }
    }

    pub fn forget_missing(&mut self, graph: &Graph) {
        self.selection.retain(|name| graph.nodes.contains_key(name));
        self.item.take_if(|(listing, name)| !graph.listed(*listing).contains_key(name));
        let strokes = self.single_node(graph).map_or(0, |(_, node)| node.strokes().len());
        self.stroke.take_if(|index| *index >= strokes);
        self.pinned.take_if(|wire| !graph.nodes.contains_key(&wire.node));
    }
}
