//! Merging a graph's sections, each by its own rule.

use std::collections::BTreeMap;
use std::sync::Arc;

use orogen_base::values::{Value, World};
use strum::VariantArray;

use super::Side;
use super::merger::{Merger, Three, quietly};
use super::nodes::{DELETED, lines, remarks, text_of, title};
use crate::document::listing::Listed;
use crate::document::remarks::GraphRemarks;
use crate::document::{Graph, Listing, Node, PLAIN_BUILD, Variation, validate, write};

impl Merger<'_> {
    /// All but the layout. A wire may still lead nowhere.
    pub fn sections(&mut self, all: Three<&Graph>) -> Graph {
        let mut graph = Graph {
            origin: all[1].origin.clone(),
            remarks: graph_remarks(all.map(|own| &own.remarks)),
            ..Graph::default()
        };
        self.world(&mut graph, all);
        graph.nodes =
            self.in_order("the nodes", all.map(|own| &own.nodes), |merger, name, nodes| {
                merger.node([&title(name), name], nodes)
            });
        graph.locks = self.locks(all);
        let outputs = all.map(|own| &own.outputs);
        graph.outputs = self.in_order("the outputs", outputs, |merger, name, wires| {
            let show = |own: &Option<&_>| own.map_or(DELETED.into(), |own| format!("\"{own}\""));
            merger.pick(&format!("the output {name:?}"), wires, show).cloned()
        });
        graph.export = self.entry(Listing::Builds, PLAIN_BUILD, all.map(|own| own.export.as_ref()));
        for listing in Listing::VARIANTS.iter().copied() {
            let listed = all.map(|own| &own.listings[listing as usize]);
            let entries = listed.map(|own| &own.entries);
            graph.listings[listing as usize] = Listed {
                entries: self.in_order(
                    &format!("the {}", listing.section()),
                    entries,
                    |merger, name, own| merger.entry(listing, name, own),
                ),
                remarks: remarks(listed.map(|own| &own.remarks)),
            };
        }
        graph
    }

    fn world(&mut self, graph: &mut Graph, all: Three<&Graph>) {
        let worlds = all.map(|own| own.world);
        let size =
            self.pick("the world's size", worlds.map(|own| own.frame()), |[width, length]| {
                format!("{width} × {length} m")
            });
        let seed = self.pick("the world's seed", worlds.map(|own| own.seed), u32::to_string);
        let sea_level = self.pick("the sea level", worlds.map(|own| own.sea_level), |level| {
            level.map_or("no sea".into(), |level| format!("{level} m"))
        });
        let margins = std::array::from_fn(|side| {
            let what = format!("what is added in the {}", World::SIDES[side]);
            self.pick(&what, worlds.map(|own| own.margins[side]), |own| format!("{own} m"))
        });
        graph.world = World { size, seed, sea_level, margins: [0.0; 4] }.with_margins(margins);
        let mut whole = |what| self.ask(what, [all[1], all[2]].map(write::world)).of(all);
        // Each side may have cropped away half of it.
        if validate::world(&graph.world).is_err() {
            graph.world = whole("the world").world;
        }
        let places = all.map(|own| &own.georeference);
        graph.georeference = match self.settled(&places) {
            Some(side) => side.of(places).clone(),
            None => self
                .ask("the world's place on the Earth", [all[1], all[2]].map(write::world))
                .of(places)
                .clone(),
        };
        let [base, ours, theirs] = all;
        if self.has_base
            && [ours, theirs].iter().filter(|own| own.world.frame() == base.world.frame()).count()
                == 1
            && [ours, theirs].iter().all(|own| own.nodes != base.nodes)
        {
            let note = "One side changed the world's size. What the other side added or set is \
                        still in the old world's metres.";
            self.notes.push(note.into());
        }
    }

    fn entry(
        &mut self,
        listing: Listing,
        name: &str,
        all: Three<Option<&Arc<Node>>>,
    ) -> Option<Arc<Node>> {
        let whole = format!("the {} {name:?}", listing.noun());
        // Two new builds with their values pooled would write land that neither side has seen.
        if let (Listing::Builds, [None, Some(ours), Some(theirs)]) = (listing, all)
            && Variation::of(ours) != Variation::of(theirs)
        {
            return self.pick(&whole, all, text_of).cloned();
        }
        if !listing.is_on_the_canvas() {
            return self.node([&whole, &whole], all);
        }
        // On the canvas, only a note's words are worth a question.
        let words = all.map(|own| {
            own.map(|own| {
                Vec::from_iter(own.values.iter().filter(|(_, own)| matches!(own, Value::Text(_))))
            })
        });
        let side = match self.settled(&words) {
            Some(side) => side,
            None => self.ask(&whole, [&all[1], &all[2]].map(text_of)),
        };
        let mut merged =
            Merger::new(&|_| Side::Ours, true).node([""; 2], all).or(side.of(all).cloned())?;
        let own = &mut Arc::make_mut(&mut merged).values;
        own.retain(|_, value| !matches!(value, Value::Text(_)));
        own.extend(side.of(words)?.into_iter().map(|(key, text)| (key.clone(), text.clone())));
        Some(merged)
    }
}

fn graph_remarks(all: Three<&GraphRemarks>) -> GraphRemarks {
    GraphRemarks {
        heading: lines(all.map(|own| &own.heading[..])),
        sections: remarks(all.map(|own| &own.sections)),
        world: remarks(all.map(|own| &own.world)),
        after_nodes: lines(all.map(|own| &own.after_nodes[..])),
        locks: remarks(all.map(|own| &own.locks)),
        outputs: remarks(all.map(|own| &own.outputs)),
        layout: remarks(all.map(|own| &own.layout)),
        tail: lines(all.map(|own| &own.tail[..])),
    }
}

/// Of the nodes of `merged`. A side that lacks a node has not moved it.
pub fn layout(merged: &Graph, all: Three<&Graph>) -> BTreeMap<String, [i32; 2]> {
    let position = |name: &String| {
        let of = |own: &Graph| {
            if own.nodes.contains_key(name) { own } else { all[0] }.layout.get(name).copied()
        };
        Some((name.clone(), quietly(all.map(of))?))
    };
    merged.nodes.keys().filter_map(position).collect()
}
