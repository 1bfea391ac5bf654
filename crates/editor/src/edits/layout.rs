//! The room that things take on the canvas, and finding free room for new ones.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use easy_ext::ext;
use glam::{I64Vec2, i64vec2};
use orogen_graph::document::{Graph, Listing, Node};
use orogen_nodes::{Form, GROUP, NOTE};

use super::prelude::*;

pub const CARD_WIDTH: f32 = 150.0;
pub const COLUMN_SPACING: i32 = 200;
/// Between two cards in a column: room for a few wires to pass.
pub const GAP: i64 = 28;
/// From a group's cards to its frame: at the sides and below, and above, where its title is.
pub const GROUP_MARGIN: i64 = 14;
pub const GROUP_TITLE: i64 = 48;
/// A node with more outputs than this folds away those that nothing reads.
pub const MOST_UNFOLDED_OUTPUTS: usize = 2;
pub const COMMENT_LINE: f32 = 14.0;
pub const MOST_COMMENT_LINES: usize = 3;

/// The height on the canvas of a node with this many sockets.
pub fn card_height(sockets: usize) -> f32 {
    103.0 + 16.0 * sockets as f32
}

/// About how many lines `text` takes at this width.
fn lines_at(text: &str, width: f32) -> usize {
    text.lines()
        .map(|line| (line.chars().count() as f32 * 6.2 / width).ceil().max(1.0) as usize)
        .sum()
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CanvasArea {
    pub min: I64Vec2,
    pub max: I64Vec2,
}

impl CanvasArea {
    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    pub fn framed(self) -> Self {
        Self { min: self.min - i64vec2(GROUP_MARGIN, GROUP_TITLE), max: self.max + GROUP_MARGIN }
    }

    fn contains(self, point: I64Vec2) -> bool {
        point.cmpge(self.min).all() && point.cmple(self.max).all()
    }
}

/// The number nearest to `wanted` that lies in none of these open intervals; the greater of two
/// that are as near.
pub fn nearest_outside(mut intervals: Vec<[i64; 2]>, wanted: i64) -> i64 {
    intervals.sort_unstable();
    let mut run = [i64::MIN; 2];
    for [from, to] in intervals {
        if from < run[1] {
            run[1] = run[1].max(to);
        } else if from < wanted {
            run = [from, to];
        }
    }
    match run {
        [from, to] if to > wanted && wanted - from < to - wanted => from,
        [_, to] => to.max(wanted),
    }
}

/// How far down, or up, `moving` must go to be clear of `others`.
pub fn shift_clear(moving: &[CanvasArea], others: &[CanvasArea]) -> i64 {
    let pairs = moving.iter().flat_map(|own| others.iter().map(move |other| (own, other)));
    let level = pairs.filter(|(own, other)| {
        own.min.x < other.max.x + GROUP_MARGIN && other.min.x < own.max.x + GROUP_MARGIN
    });
    nearest_outside(
        level
            .map(|(own, other)| [other.min.y - own.max.y - GAP, other.max.y - own.min.y + GAP])
            .collect(),
        0,
    )
}

pub fn stored(position: I64Vec2) -> [i32; 2] {
    position.to_array().map(|coordinate| coordinate.clamp(-100_000_000, 100_000_000) as i32)
}

#[ext(NodeLayout)]
pub impl Node {
    /// Its comment as the user typed it.
    fn comment_text(&self) -> String {
        self.comment
            .iter()
            .map(|line| line.strip_prefix(' ').unwrap_or(line))
            .collect::<Vec<_>>()
            .join("\n")
    }

    fn note_footprint(&self) -> CanvasArea {
        let min = I64Vec2::from(NOTE.position.map(|axis| axis.of(self).unwrap_or(0.0) as i64));
        let width = NOTE.width.of(self).unwrap_or(1.0);
        let lines = lines_at(NOTE.text.of(self), 0.8 * width as f32).max(1);
        CanvasArea { min, max: min + i64vec2(width as i64, 20 + 17 * lines as i64) }
    }
}

/// Lines of comment, from text that the user typed.
pub fn comment_lines(text: &str) -> Vec<String> {
    text.lines().map(|line| format!(" {line}").trim_end().to_owned()).collect()
}

#[ext(GraphLayout)]
pub impl Graph {
    /// Where a node is on the canvas; the origin for one that has no place yet.
    fn position_of(&self, name: &str) -> [i32; 2] {
        self.layout.get(name).copied().unwrap_or([0, 0])
    }

    /// Puts each node that has no place yet after the last of those that it reads.
    fn place_after_sources(&mut self) {
        for (index, (name, node)) in self.nodes.clone().iter().enumerate() {
            if self.layout.contains_key(name) {
                continue;
            }
            let sources = node.wires().map(|(_, wire)| self.position_of(&wire.node));
            let [x, y] = sources.max().unwrap_or_default();
            self.layout.insert(name.clone(), [x + COLUMN_SPACING, y]);
            let footprints = self.footprints();
            let shift = shift_clear(&footprints[index..=index], &footprints[..index]);
            let corner = I64Vec2::from(self.position_of(name).map(i64::from));
            self.layout.insert(name.clone(), stored(corner + i64vec2(0, shift)));
        }
    }

    /// Of each node's folded card, with its comment above it.
    fn footprints(&self) -> Vec<CanvasArea> {
        let mut read: HashMap<&str, HashSet<&str>> = HashMap::new();
        for wire in self
            .nodes
            .values()
            .flat_map(|node| node.wires().map(|(_, wire)| wire))
            .chain(self.outputs.values())
        {
            read.entry(&wire.node).or_default().extend(wire.output.as_deref());
        }
        let footprint = |(name, node): (&String, &Arc<Node>)| {
            let kind = node.kind;
            let read = read.get(name.as_str());
            let is_read = |output: &str| read.is_some_and(|read| read.contains(output));
            let unwired = kind
                .inputs
                .iter()
                .filter(|input| input.prominent && node.wire(&input.name).is_none());
            let others = match kind.outputs.len() {
                // A preset's sockets are in another file, so it is given room for a few.
                _ if matches!(kind.form, Form::Preset | Form::Custom) => {
                    2 + read.map_or(0, HashSet::len)
                }
                count @ ..=MOST_UNFOLDED_OUTPUTS => count - 1,
                _ => kind.outputs[1..]
                    .iter()
                    .filter(|output| output.is_new_ground || is_read(output.name))
                    .count(),
            };
            let height = card_height(unwired.count() + node.wires().count() + 1 + others);
            let comment = COMMENT_LINE
                * lines_at(&node.comment_text(), CARD_WIDTH).min(MOST_COMMENT_LINES) as f32;
            let corner = I64Vec2::from(self.position_of(name).map(i64::from));
            CanvasArea {
                min: corner - i64vec2(0, comment as i64),
                max: corner + i64vec2(CARD_WIDTH as i64, height as i64),
            }
        };
        self.nodes.iter().map(footprint).collect()
    }

    /// Gives a position to each node that has none, below those that have.
    fn place_the_rest(&mut self) {
        if self.layout.len() == self.nodes.len() {
            return;
        }
        if self.layout.is_empty() {
            self.arrange_nodes();
            return self.clear_notes(&[]);
        }
        let unplaced: Vec<_> =
            self.nodes.keys().filter(|name| !self.layout.contains_key(*name)).cloned().collect();
        let mut rest = self.excerpt(&unplaced);
        rest.arrange_nodes();
        let placed = self
            .nodes
            .keys()
            .zip(self.footprints())
            .filter(|(name, _)| self.layout.contains_key(*name));
        let bottom =
            placed.map(|(_, footprint)| footprint.max.y + GAP + GROUP_TITLE).max().unwrap_or(0);
        let shift = i64vec2(self.corner()[0].into(), bottom - i64::from(rest.corner()[1]));
        self.layout.extend(
            rest.layout
                .into_iter()
                .map(|(name, at)| (name, stored(I64Vec2::from(at.map(i64::from)) + shift))),
        );
    }

    /// Opens `count` free columns to the right of a node, and returns the first one's position.
    fn make_room_after(&mut self, name: &str, count: i32) -> [i32; 2] {
        let [x, y] = self.position_of(name);
        for position in
            self.layout.values_mut().filter(|position| position[0] > x + COLUMN_SPACING / 2)
        {
            position[0] += count * COLUMN_SPACING;
        }
        for listing in [Listing::Notes, Listing::Reroutes] {
            for name in self.listed(listing).keys().cloned().collect::<Vec<_>>() {
                let [own_x, own_y] = self.item_position(listing, &name);
                if own_x > x + CARD_WIDTH as i32 {
                    self.move_item(listing, &name, [own_x + count * COLUMN_SPACING, own_y]);
                }
            }
        }
        [x + COLUMN_SPACING, y]
    }

    /// The frame of each group, around the members that `counts`.
    fn frames(
        &self,
        footprints: &[CanvasArea],
        counts: impl Fn(usize) -> bool,
    ) -> Vec<(String, CanvasArea)> {
        let frame = |(name, group): (&String, &Arc<Node>)| {
            let members = GROUP
                .nodes
                .of(group.as_ref())
                .iter()
                .filter_map(|member| self.nodes.get_index_of(member));
            let all = members
                .filter(|index| counts(*index))
                .map(|index| footprints[index])
                .reduce(CanvasArea::union)?;
            Some((name.clone(), all.framed()))
        };
        self.listed(Listing::Groups).iter().filter_map(frame).collect()
    }

    /// Moves the nodes that `before` lacks off whatever they landed on. One that landed in an open
    /// group joins it.
    fn settle_newcomers(&mut self, before: &Self) {
        /// More than this were pasted or unpacked, and keep their shape.
        const MOST_LOOSE: usize = 3;
        let mut newcomers: Vec<_> = (0..self.nodes.len())
            .filter(|index| !before.nodes.contains_key(&self.nodes.keys()[*index]))
            .collect();
        if newcomers.is_empty() {
            return;
        }
        let known: HashSet<_> = before.nodes.values().map(Arc::as_ptr).collect();
        // The rest were only renamed.
        newcomers.retain(|index| !known.contains(&Arc::as_ptr(&self.nodes[*index])));
        let mut footprints = self.footprints();
        let mut waiting = newcomers.iter().copied().collect::<HashSet<_>>();
        for block in
            newcomers.chunks(if newcomers.len() > MOST_LOOSE { newcomers.len() } else { 1 })
        {
            let first = self.nodes.keys()[block[0]].clone();
            let mut frames = self.frames(&footprints, |index| !waiting.contains(&index));
            let is_home = |(name, frame): &(String, CanvasArea)| match self.group_of(&first) {
                Some(own) => own == name,
                None => {
                    frame.contains(footprints[block[0]].min)
                        && !GROUP.collapsed.of(self.listed(Listing::Groups)[name].as_ref())
                }
            };
            if let Some(home) = frames.iter().position(is_home) {
                let names: Vec<_> = block
                    .iter()
                    .map(|index| self.nodes.keys()[*index].clone())
                    .filter(|name| self.group_of(name).is_none())
                    .collect();
                self.join_group(&frames.swap_remove(home).0, &names);
            }
            let cards = (0..footprints.len())
                .filter(|index| !waiting.contains(index))
                .map(|index| footprints[index]);
            let notes = self.listed(Listing::Notes).values().map(|note| note.note_footprint());
            let others: Vec<_> =
                cards.chain(notes).chain(frames.into_iter().map(|(_, frame)| frame)).collect();
            let shift = i64vec2(
                0,
                shift_clear(
                    &block.iter().map(|index| footprints[*index]).collect::<Vec<_>>(),
                    &others,
                ),
            );
            for index in block {
                let name = self.nodes.keys()[*index].clone();
                let position = I64Vec2::from(self.position_of(&name).map(i64::from));
                self.layout.insert(name, stored(position + shift));
                footprints[*index] = CanvasArea {
                    min: footprints[*index].min + shift,
                    max: footprints[*index].max + shift,
                };
                waiting.remove(index);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::nearest_outside;

    #[test]
    fn the_nearest_free_number_is_past_every_interval_that_overlaps() {
        let taken = vec![[50, 60], [-10, 20], [15, 40], [-100, -30]];
        for (wanted, free) in [
            (0, -10),
            (15, 40),
            (30, 40),
            (45, 45),
            (40, 40),
            (54, 50),
            (-20, -20),
            (-200, -200),
            (99, 99),
        ] {
            assert_eq!(nearest_outside(taken.clone(), wanted), free, "{wanted}");
        }
    }
}
