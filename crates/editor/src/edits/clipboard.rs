//! Copying nodes out of a graph and into one.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use easy_ext::ext;
use orogen_base::error::Result;
use orogen_base::values::{Value, Wire};
use orogen_graph::document::{Graph, Listing, Node};
use orogen_nodes::{GROUP, Role};

use super::prelude::*;

#[ext(GraphClipboard)]
pub impl Graph {
    /// The named nodes as a graph of their own. Wires from other nodes are left out.
    fn excerpt(&self, names: &[String]) -> Self {
        let mut excerpt = Self::new();
        (excerpt.world, excerpt.origin) = (self.world, self.origin.clone());
        for (name, node) in self.nodes.iter().filter(|(name, _)| names.contains(name)) {
            let mut node = Node::clone(node);
            for key in self.colors_passing(&node, |wire| !names.contains(&wire.node)) {
                node.values.insert(key, Role::Color.nothing());
            }
            node.values
                .retain(|_, value| value.as_wire().is_none_or(|wire| names.contains(&wire.node)));
            excerpt.nodes.insert(name.clone(), Arc::new(node));
            excerpt.layout.extend(self.layout.get(name).map(|position| (name.clone(), *position)));
        }
        let is_whole = |(group, _): &(&String, _)| {
            self.members(group).iter().all(|member| names.contains(member))
        };
        let groups = self.listed(Listing::Groups).iter().filter(is_whole);
        excerpt
            .listed_mut(Listing::Groups)
            .extend(groups.map(|(name, group)| (name.clone(), Arc::clone(group))));
        excerpt
    }

    /// The named nodes as RON text. Its paths are absolute, so it can be pasted into any graph.
    fn copy(&self, names: &[String]) -> String {
        let absolute = |written: &str| {
            Some(
                std::path::absolute(self.origin.resolve(written))
                    .ok()?
                    .to_string_lossy()
                    .into_owned(),
            )
        };
        self.excerpt(names).with_paths(absolute).to_ron()
    }

    /// Adds the nodes in `text`, a whole graph or bare `"name": Kind(…)` entries, and returns their
    /// names.
    fn paste(&mut self, text: &str, corner: [i32; 2]) -> Result<Vec<String>> {
        let pasted = Self::parse_pasted(text)?.with_paths(|written| {
            Path::new(written).is_absolute().then(|| self.path_to(Path::new(written)))
        });
        let names = self.absorb(&pasted, corner)?;
        Ok(pasted.nodes.keys().map(|old| names[old].clone()).collect())
    }

    /// Copies of the named nodes, fed by whatever feeds the originals.
    fn duplicate(&mut self, names: &[String]) -> Result<Vec<String>> {
        const OFFSET: i32 = 40;
        let excerpt = self.excerpt(names);
        let renamed =
            self.absorb(&excerpt, excerpt.corner().map(|coordinate| coordinate + OFFSET))?;
        for old in excerpt.nodes.keys() {
            let original = self.nodes[old].clone();
            for (input, wire) in original.wires().filter(|(_, wire)| !names.contains(&wire.node)) {
                self.set_value(&renamed[old], input, Value::Wire(wire.clone()))?;
            }
        }
        Ok(excerpt.nodes.keys().map(|old| renamed[old].clone()).collect())
    }

    /// Adds all of another graph's nodes with their top left at `corner`. Returns the new name for
    /// each old one.
    fn absorb(&mut self, other: &Self, corner: [i32; 2]) -> Result<HashMap<String, String>> {
        let mut other = other.clone();
        other.place_the_rest();
        let own_corner = other.corner();
        let mut names = HashMap::new();
        for (old, node) in &other.nodes {
            let position = [0, 1].map(|axis| {
                other.layout[old][axis]
                    .saturating_sub(own_corner[axis])
                    .saturating_add(corner[axis])
            });
            names.insert(old.clone(), self.place(old, Node::new(node.kind), position)?);
        }
        for (old, node) in &other.nodes {
            let mut node = Node::clone(node);
            for value in node.values.values_mut() {
                if let Value::Wire(Wire { node: source, .. }) = value {
                    source.clone_from(&names[source.as_str()]);
                }
            }
            *self.node_mut(&names[old])? = node;
        }
        for (title, group) in other.listed(Listing::Groups) {
            let mut group = Node::clone(group);
            group.store(
                GROUP.nodes,
                Value::Names(other.members(title).iter().map(|old| names[old].clone()).collect()),
            );
            self.add_item(Listing::Groups, title, group)?;
        }
        Ok(names)
    }

    /// The top left of the layout.
    fn corner(&self) -> [i32; 2] {
        [0, 1].map(|axis| self.layout.values().map(|position| position[axis]).min().unwrap_or(0))
    }

    /// The graph as it must read once it is saved at `path`. Until its first save it knew its files
    /// by their full paths; those in the folder `shared` stay so, since they do not move with the
    /// project.
    fn saved_at(&self, path: &Path, shared: Option<&Path>) -> Self {
        let moved = self.moved_to(path);
        let is_own = |written: &Path| {
            self.origin.path().is_none()
                && written.is_absolute()
                && shared.is_none_or(|shared| !written.starts_with(shared))
        };
        moved.with_paths(|written| {
            is_own(Path::new(written)).then(|| moved.path_to(Path::new(written)))
        })
    }

    /// How this graph would write the path to `file`: relative, once it has a file of its own.
    fn path_to(&self, file: &Path) -> String {
        match self.origin.path() {
            Some(own) => {
                orogen_graph::document::relative_path(file, orogen_base::files::folder_of(own))
            }
            None => orogen_base::files::absolute(file).to_string_lossy().into_owned(),
        }
    }
}
