//! Carries a top level's streams over its deltas.

use std::collections::HashSet;

use glam::IVec2;

use super::{Branch, Delta};
use crate::plane::Plane;
use crate::streams::{Streams, Vertex, VertexId};
use crate::window::{Level, METRES, Point};

/// A row that no map reaches. Each new line takes its ids from a row of its own, from here on.
const FIRST_ROW: i32 = 1 << 22;
/// The furthest that a stream or a branch runs on to find the sea, in cells.
const FURTHEST_CELLS: i32 = 40;

pub(super) struct Channels {
    /// Metres above the sea of the highest ground within a cell. A finer level may find the shore
    /// anywhere that this is not below 0.
    highest: Plane,
    /// Those that no delta has buried.
    old: Vec<Vertex>,
    buried: HashSet<VertexId>,
    new: Vec<Vertex>,
    lines: i32,
}

impl Channels {
    /// The planes are the metres above the sea, without the deltas and with them.
    pub fn new(streams: &Streams, [before, after]: [&Plane; 2]) -> Self {
        let [highest_before, highest] = [before, after].map(Plane::dilated);
        let is_buried = |vertex: &Vertex| {
            let cell = vertex.position.cell(before.window.level);
            let has_emerged = |[before, after]: [&Plane; 2]| {
                before.nearest(cell) < 0.0 && after.nearest(cell) >= 0.0
            };
            has_emerged([before, after]) || has_emerged([&highest_before, &highest])
        };
        let (buried, old): (Vec<_>, _) = streams.vertices().iter().copied().partition(is_buried);
        let buried = buried.iter().map(|vertex| vertex.id).collect();
        Self { highest, old, buried, new: Vec::new(), lines: 0 }
    }

    pub fn with(mut self, deltas: &[Delta]) -> Streams {
        let heirs: Vec<_> =
            deltas.iter().map(|delta| (delta.apex.id, self.branches(delta))).collect();
        let branches = self.new.clone();
        let mut old = std::mem::take(&mut self.old);
        for vertex in &mut old {
            if let Some((_, heir)) = heirs.iter().find(|(apex, _)| *apex == vertex.id) {
                vertex.next = *heir;
            } else if vertex.next.is_some_and(|next| self.buried.contains(&next)) {
                vertex.next = self.onward(vertex, &branches);
            }
        }
        let window = self.highest.window;
        self.new.retain(|vertex| window.contains(vertex.position.cell(window.level)));
        Streams::new([old, self.new].concat())
    }

    fn level(&self) -> Level {
        self.highest.window.level
    }

    /// A stream has only one way down, so each lesser branch has its source in the one that it
    /// leaves. Returns the vertex that follows the apex.
    fn branches(&mut self, delta: &Delta) -> Option<VertexId> {
        let mut seconds = Vec::new();
        let mut sources = Vec::new();
        // Each comes after its heir.
        for Branch { ends, area, heir, .. } in delta.branches.iter().copied() {
            let [position, mut end] = ends.map(|end| delta.apex.position.moved(end, METRES));
            if heir.is_none() {
                let step = (ends[1] - ends[0]).normalize();
                let mut ahead =
                    (0..FURTHEST_CELLS).map(|cells| end.moved(cells as f32 * step, self.level()));
                let offshore = ahead.find(|point| self.highest.sample(*point) < 0.0);
                end = offshore.unwrap_or(end).moved(step, self.level());
            }
            let mut source =
                Vertex { id: self.id(0), next: None, position, bed: delta.sea_level, area };
            source.next = self.line(&source, end, heir.and_then(|heir| seconds[heir]), true);
            seconds.push(source.next);
            sources.push(source);
        }
        let is_heir = |index: usize| {
            index == delta.heir || delta.branches.iter().any(|branch| branch.heir == Some(index))
        };
        let lesser = sources.into_iter().enumerate().filter(|(index, _)| !is_heir(*index));
        self.new.extend(lesser.map(|(_, source)| source));
        seconds[delta.heir]
    }

    /// Leads a stream whose mouth has been buried to the nearest branch, or to the sea if that is
    /// nearer. Returns the vertex that follows `last`.
    fn onward(&mut self, last: &Vertex, branches: &[Vertex]) -> Option<VertexId> {
        let level = self.level();
        let around = |step: i32| step - FURTHEST_CELLS;
        let side = 2 * FURTHEST_CELLS + 1;
        let cells = (0..side * side).map(|index| {
            last.position.cell(level) + IVec2::new(around(index % side), around(index / side))
        });
        let sea = cells.filter(|cell| self.highest.nearest(*cell) < 0.0);
        let ends = sea.map(|cell| (Point::centre_of(cell, level), None));
        let larger =
            branches.iter().filter(|branch| branch.area >= last.area && branch.bed <= last.bed);
        let ends = ends.chain(larger.map(|branch| (branch.position, Some(branch.id))));
        let distance = |end: Point| last.position.to(end, level).length();
        let (end, next) = ends.min_by(|a, b| distance(a.0).total_cmp(&distance(b.0)))?;
        self.line(last, end, next, next.is_none())
    }

    /// Adds the vertices after `first` on a straight line, a cell apart at most, and one at its
    /// `end` if it `has_own_end`. Returns the first of them, or else `next`.
    fn line(
        &mut self,
        first: &Vertex,
        end: Point,
        next: Option<VertexId>,
        has_own_end: bool,
    ) -> Option<VertexId> {
        let way = first.position.to(end, self.level());
        let links = (way.length().ceil() as i32).max(1);
        let mut next = next;
        for step in (1..links + i32::from(has_own_end)).rev() {
            let position = first.position.moved(way * step as f32 / links as f32, self.level());
            let id = self.id(step);
            self.new.push(Vertex { id, next, position, ..*first });
            next = Some(id);
        }
        self.lines += 1;
        next
    }

    /// For a vertex of the next line.
    fn id(&self, step: i32) -> VertexId {
        VertexId::of_cell(IVec2::new(step, FIRST_ROW + self.lines), self.level())
    }
}
