//! Rivers and roads: the locks' own inside them, spliced to the live ones at their outlines.

use std::collections::HashMap;

use glam::{DVec2, Vec2};
use orogen_base::error::Result;
use orogen_base::extremes::{greater, lesser};
use orogen_base::polyline::Polyline;
use orogen_base::progress::Progress;
use orogen_graph::plan::LockPart;
use orogen_nodes::Coverage;

use super::{may_reach, owner};
use crate::evaluate::{Evaluator, Task};

/// The lines of one node, whose `joins` count among themselves.
pub struct NamedLines {
    pub node: String,
    pub polylines: Vec<Polyline>,
}

/// A line that ends at the outline of a lock, and finds none to carry it on.
pub(super) struct LooseEnd {
    pub position: Vec2,
    pub is_river: bool,
    /// Whether the line is on the locked side.
    pub is_locked: bool,
}

/// The part of a line that lies in one lock, or in none.
struct Piece {
    node: String,
    line: Polyline,
    owner: Option<usize>,
    /// At its start and at its end: where it went on to, if it was cut there.
    cuts: [Option<Vec2>; 2],
}

/// A piece's number, and 0 for its start or 1 for its end.
type End = (usize, usize);

impl Evaluator {
    /// Those that the task's fields carry, or else the rivers and paths that they read in place.
    pub fn lines(&self, task: &Task, progress: &Progress) -> Result<Vec<NamedLines>> {
        Ok(self.lines_within(task, Some(&|_| true), progress)?.0)
    }

    /// The same, but only those that take no time to find.
    pub fn tabled_lines(&self, task: &Task, progress: &Progress) -> Result<Vec<NamedLines>> {
        Ok(self.lines_within(task, None, progress)?.0)
    }

    /// With no coverage, it leaves out those that are found in pages.
    pub(super) fn lines_within(
        &self,
        task: &Task,
        wanted: Option<Coverage>,
        progress: &Progress,
    ) -> Result<(Vec<NamedLines>, Vec<LooseEnd>)> {
        let parts = task.fields.first().map_or(&[][..], |field| field.lock_parts());
        let is_live = |area: [DVec2; 2]| {
            let is_hidden = |part: &LockPart| {
                part.lock.zone.covers([area[0] - part.lock.rim, area[1] + part.lock.rim])
            };
            wanted.is_some_and(|wanted| wanted(area)) && !parts.iter().any(is_hidden)
        };
        let live = task.own_lines(wanted.and(Some(&is_live)), progress)?;
        if parts.is_empty() {
            return Ok((live, Vec::new()));
        }
        let mut pieces = Vec::new();
        for (number, LockPart { lock, field }) in parts.iter().enumerate() {
            let evaluator = self.for_another_plan();
            let task = evaluator.task(&lock.plan, std::slice::from_ref(field), progress)?;
            let is_locked = |area: [DVec2; 2]| {
                let area = area.map(|corner| corner - lock.shift);
                wanted.is_some_and(|wanted| wanted(area))
                    && may_reach(lock, area, [f64::NEG_INFINITY, lock.rim])
            };
            let (mut own, _) =
                evaluator.lines_within(&task, wanted.and(Some(&is_locked)), progress)?;
            own.iter_mut()
                .flat_map(|own| &mut own.polylines)
                .for_each(|line| line.shift(-lock.shift));
            pieces.extend(cut(own, Some(number), parts));
        }
        pieces.extend(cut(live, None, parts));
        let reach = parts.iter().map(|part| part.lock.rim as f32).fold(0.0, greater);
        let partners = paired(&pieces, 0.5 * reach);
        let cuts = (0..pieces.len()).flat_map(|piece| [(piece, 0), (piece, 1)]);
        let loose = cuts.filter(|end| !partners.contains_key(end)).filter_map(|(piece, end)| {
            let Piece { line, owner, cuts, .. } = &pieces[piece];
            Some(LooseEnd {
                position: cuts[end]?,
                is_river: line.footings.is_empty(),
                is_locked: owner.is_some(),
            })
        });
        Ok((spliced(&pieces, &partners), loose.collect()))
    }
}

/// The pieces of `lines` that lie in the land of `whose`.
fn cut(lines: Vec<NamedLines>, whose: Option<usize>, parts: &[LockPart]) -> Vec<Piece> {
    let mut pieces = Vec::new();
    for NamedLines { node, polylines } in lines {
        for line in polylines {
            let is_own = Vec::from_iter(
                line.vertices.iter().map(|own| owner(parts, own.position.as_dvec2()) == whose),
            );
            let mut start = 0;
            for run in is_own.chunk_by(|a, b| a == b) {
                let span = start..start + run.len();
                start = span.end;
                let beyond = [span.start.checked_sub(1), Some(span.end)];
                let cuts = beyond.map(|index| Some(line.vertices.get(index?)?.position));
                let own = Polyline {
                    vertices: line.vertices[span.clone()].to_vec(),
                    footings: line.footings.get(span).unwrap_or_default().to_vec(),
                    joins: line.joins.filter(|_| cuts[1].is_none()),
                };
                pieces.extend(run[0].then(|| Piece {
                    node: node.clone(),
                    line: own,
                    owner: whose,
                    cuts,
                }));
            }
        }
    }
    pieces
}

/// Which cut ends carry each other on, the nearest first. `reach` is in metres.
fn paired(pieces: &[Piece], reach: f32) -> HashMap<End, End> {
    let mut ends = Vec::new();
    for (number, Piece { line, cuts, .. }) in pieces.iter().enumerate() {
        let own = [0, line.vertices.len() - 1].map(|index| line.vertices[index].position);
        ends.extend((0..2).filter_map(|end| Some(((number, end), own[end], cuts[end]?))));
    }
    let mut pairs = Vec::new();
    for (index, (a, at_a, beyond_a)) in ends.iter().enumerate() {
        for (b, at_b, beyond_b) in &ends[..index] {
            let [is_river, is_one_too] = [a, b].map(|own| pieces[own.0].line.footings.is_empty());
            let gap = at_a.midpoint(*beyond_a).distance(at_b.midpoint(*beyond_b));
            let step = greater(at_a.distance(*beyond_a), at_b.distance(*beyond_b));
            let is_pair = pieces[a.0].owner != pieces[b.0].owner
                && is_river == is_one_too
                && (!is_river || a.1 != b.1)
                && gap <= reach + step;
            pairs.extend(is_pair.then_some((gap, *a, *b)));
        }
    }
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut partners = HashMap::new();
    for (_, a, b) in pairs {
        if !partners.contains_key(&a) && !partners.contains_key(&b) {
            partners.extend([(a, b), (b, a)]);
        }
    }
    partners
}

/// Each line runs the way that its first locked piece does, and has that one's name.
fn spliced(pieces: &[Piece], partners: &HashMap<End, End>) -> Vec<NamedLines> {
    let mut is_taken = vec![false; pieces.len()];
    let mut all: Vec<(NamedLines, Vec<Vec<bool>>)> = Vec::new();
    for (number, first) in pieces.iter().enumerate() {
        if is_taken[number] {
            continue;
        }
        // Each of these is a piece, and the end that the line comes in by.
        let before = |own: &End| partners.get(own).map(|(piece, end)| (*piece, 1 - end));
        let earlier = std::iter::successors(before(&(number, 0)), before);
        let start = earlier.take_while(|own| own.0 != number).last().unwrap_or((number, 0));
        let mut line = Polyline { vertices: Vec::new(), joins: None, footings: Vec::new() };
        let mut is_locked = Vec::new();
        let chain = std::iter::successors(Some(start), |(piece, end)| {
            partners.get(&(*piece, 1 - end)).copied()
        });
        for (piece, end) in chain.take_while(|own| !std::mem::replace(&mut is_taken[own.0], true)) {
            let mut own = pieces[piece].line.clone();
            if end == 1 {
                own.vertices.reverse();
                own.footings.reverse();
            }
            is_locked.extend(vec![pieces[piece].owner.is_some(); own.vertices.len()]);
            line.vertices.extend(own.vertices);
            line.footings.extend(own.footings);
            line.joins = own.joins;
        }
        let place = all.iter().position(|(own, _)| own.node == first.node).unwrap_or_else(|| {
            all.push((NamedLines { node: first.node.clone(), polylines: Vec::new() }, Vec::new()));
            all.len() - 1
        });
        if line.vertices.len() > 1 {
            all[place].0.polylines.push(line);
            all[place].1.push(is_locked);
        }
    }
    all.iter_mut().for_each(|(own, is_locked)| settle_rivers(&mut own.polylines, is_locked));
    all.into_iter().map(|(own, _)| own).collect()
}

/// Finds again the river that each one joins, and moves live water so that none rises.
fn settle_rivers(lines: &mut [Polyline], is_locked: &[Vec<bool>]) {
    let key = |position: Vec2| position.to_array().map(f32::to_bits);
    let back_up = |line: &mut Polyline, is_locked: &[bool]| {
        for index in (0..line.vertices.len() - 1).rev().filter(|index| !is_locked[*index]) {
            line.vertices[index].level =
                greater(line.vertices[index].level, line.vertices[index + 1].level);
        }
    };
    let mut passing = HashMap::new();
    for (number, (line, is_locked)) in lines.iter_mut().zip(is_locked).enumerate() {
        if line.footings.is_empty() {
            for index in (1..line.vertices.len()).filter(|index| !is_locked[*index]) {
                line.vertices[index].level =
                    lesser(line.vertices[index].level, line.vertices[index - 1].level);
            }
            back_up(line, is_locked);
            let before_the_mouth = &line.vertices[..line.vertices.len() - 1];
            passing.extend(
                before_the_mouth.iter().map(|own| (key(own.position), (number, own.level))),
            );
        }
    }
    for (line, is_locked) in lines.iter_mut().zip(is_locked) {
        let last = line.vertices.len() - 1;
        let joined = line.joins.and(passing.get(&key(line.vertices[last].position)));
        line.joins = joined.map(|(number, _)| *number);
        if let Some((_, level)) = joined.filter(|_| !is_locked[last]) {
            line.vertices[last].level = *level;
            back_up(line, is_locked);
        }
    }
}
