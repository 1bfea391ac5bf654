//! Where a graph's comments stand, so that a save keeps each within its brackets and a
//! commented-out line can be switched back on.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use orogen_base::names;

use super::comments::Comment;
use super::listing::{Listed, Listing};
use super::parse::{SECTIONS, WORLD_SETTINGS};
use super::syntax::{Lines, Syntax};
use super::{Graph, Node};

/// The comments within one pair of brackets, by the entry that they go with. A line is kept without
/// its `//`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Remarks {
    pub above: BTreeMap<String, Vec<String>>,
    pub beside: BTreeMap<String, String>,
    /// Those after the last entry.
    pub end: Vec<String>,
}

impl Remarks {
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    pub(super) fn rename(&mut self, old: &str, new: &str) {
        if let Some(lines) = self.above.remove(old) {
            self.above.insert(new.into(), lines);
        }
        if let Some(line) = self.beside.remove(old) {
            self.beside.insert(new.into(), line);
        }
    }

    pub fn lines(&self) -> impl Iterator<Item = &String> {
        self.above.values().flatten().chain(self.beside.values()).chain(&self.end)
    }
}

/// The comments that belong to no node.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct GraphRemarks {
    pub heading: Vec<String>,
    pub sections: Remarks,
    pub world: Remarks,
    pub after_nodes: Vec<String>,
    pub locks: Remarks,
    pub outputs: Remarks,
    pub layout: Remarks,
    pub tail: Vec<String>,
}

/// A `key: value` within brackets.
struct Item<'a> {
    key: String,
    span: Range<usize>,
    value: Syntax<'a>,
}

struct Sorter<'a> {
    lines: &'a Lines<'a>,
}

/// Gives each comment to what it stands in, or beside, or else above. `root` is the text that
/// `graph` was read from.
pub fn attach(graph: &mut Graph, root: Syntax, lines: &Lines, comments: &[Comment]) {
    let sorter = Sorter { lines };
    let (before, inside, after) = split(comments, &sorter.span(lines.offset(root), root));
    (graph.remarks.heading, graph.remarks.tail) = (lines_of(before), lines_of(after));
    if inside.is_empty() {
        return;
    }
    graph.remarks.sections =
        sorter.sort(&sorter.fields(root, &SECTIONS), inside, |section, comments| {
            match section.key.as_str() {
                "world" => {
                    graph.remarks.world =
                        sorter.sort_flat(&sorter.fields(section.value, &WORLD_SETTINGS), comments)
                }
                "nodes" => sorter.nodes(graph, section.value, comments),
                "outputs" => {
                    graph.remarks.outputs =
                        sorter.sort_flat(&sorter.entries(section.value), comments)
                }
                "locks" => {
                    graph.remarks.locks = sorter.sort_flat(&sorter.entries(section.value), comments)
                }
                "layout" => {
                    graph.remarks.layout =
                        sorter.sort_flat(&sorter.entries(section.value), comments)
                }
                name if let Some(listing) = Listing::of_section(name) => {
                    let Listed { entries, remarks } = &mut graph.listings[listing as usize];
                    *remarks =
                        sorter.sort(&sorter.entries(section.value), comments, |item, comments| {
                            sorter.node(
                                Arc::make_mut(&mut entries[&item.key]),
                                item.value,
                                comments,
                            );
                            true
                        })
                }
                "export" if let Some(settings) = &mut graph.export => {
                    sorter.node(Arc::make_mut(settings), section.value, comments)
                }
                _ => return false,
            }
            true
        });
}

fn lines_of(comments: &[Comment]) -> Vec<String> {
    comments.iter().flat_map(|comment| &comment.lines).cloned().collect()
}

/// Those before `span`, in it, and after it.
fn split<'c>(
    comments: &'c [Comment],
    span: &Range<usize>,
) -> (&'c [Comment], &'c [Comment], &'c [Comment]) {
    let (before, rest) =
        comments.split_at(comments.partition_point(|comment| comment.offset < span.start));
    let (inside, after) = rest.split_at(rest.partition_point(|comment| comment.offset < span.end));
    (before, inside, after)
}

impl Sorter<'_> {
    fn span(&self, start: usize, last: Syntax) -> Range<usize> {
        start..self.lines.offset(last) + last.text().len()
    }

    /// A struct's fields, under their `known` spellings.
    fn fields<'s>(&self, syntax: Syntax<'s>, known: &[&str]) -> Vec<Item<'s>> {
        let item = |(name, value): (String, Syntax<'s>)| {
            let key = known
                .iter()
                .find(|known| names::same_keyword(known, &name))
                .map_or(name, |known| (*known).into());
            Item { key, span: self.span(self.lines.key_offset(value), value), value }
        };
        syntax.fields().into_iter().flatten().map(item).collect()
    }

    fn entries<'s>(&self, syntax: Syntax<'s>) -> Vec<Item<'s>> {
        let item = |(key, value): (Syntax<'s>, _)| {
            Some(Item { key: key.string()?, span: self.span(self.lines.offset(key), value), value })
        };
        syntax.entries().into_iter().flatten().filter_map(item).collect()
    }

    /// `take` is offered the comments within an item's value. Those that it declines go above the
    /// item.
    fn sort(
        &self,
        items: &[Item],
        mut comments: &[Comment],
        mut take: impl FnMut(&Item, &[Comment]) -> bool,
    ) -> Remarks {
        let mut remarks = Remarks::default();
        for (index, item) in items.iter().enumerate() {
            let (before, inside, mut after) =
                split(comments, &self.span(self.lines.offset(item.value), item.value));
            let mut above = lines_of(before);
            if !inside.is_empty() && !take(item, inside) {
                above.extend(lines_of(inside));
            }
            if !above.is_empty() {
                remarks.above.insert(item.key.clone(), above);
            }
            if let [Comment { offset, trailing: true, lines }, rest @ ..] = after
                && let [line] = &lines[..]
                && items.get(index + 1).is_none_or(|next| *offset < next.span.start)
                && self.lines.line(*offset) == self.lines.line(item.span.end)
            {
                remarks.beside.insert(item.key.clone(), line.clone());
                after = rest;
            }
            comments = after;
        }
        Remarks { end: lines_of(comments), ..remarks }
    }

    fn sort_flat(&self, items: &[Item], comments: &[Comment]) -> Remarks {
        self.sort(items, comments, |_, _| false)
    }

    /// What stands above a node or beside it is its comment, which the editor shows.
    fn nodes(&self, graph: &mut Graph, syntax: Syntax, comments: &[Comment]) {
        let Remarks { above, beside, end } =
            self.sort(&self.entries(syntax), comments, |item, comments| {
                self.node(Arc::make_mut(&mut graph.nodes[&item.key]), item.value, comments);
                true
            });
        for (name, lines) in
            above.into_iter().chain(beside.into_iter().map(|(name, line)| (name, vec![line])))
        {
            Arc::make_mut(&mut graph.nodes[&name]).comment.extend(lines);
        }
        graph.remarks.after_nodes = end;
    }

    fn node(&self, node: &mut Node, syntax: Syntax, comments: &[Comment]) {
        node.input_remarks =
            self.sort(&self.fields(syntax, &node.field_names()), comments, |item, comments| {
                let is_the_map =
                    node.kind.input_named(&item.key).is_none() && item.value.entries().is_some();
                if is_the_map {
                    node.argument_remarks = self.sort_flat(&self.entries(item.value), comments);
                }
                is_the_map
            });
    }
}
