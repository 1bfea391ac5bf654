//! Leading wires round the cards that lie between their ends.

use std::collections::HashMap;

use eframe::egui::{Pos2, Rect, Vec2, pos2};
use orogen_base::extremes::greater;

use super::view::{curve_between, flattened};

/// From a card to the nearest wire that passes it, and from that wire to the next.
const CLEARANCE: f32 = 7.0;
const LANE: f32 = 4.5;
const LANES: usize = 4;
/// Curves to try for one stretch of wire. Past that it runs straight.
const MOST_TRIES: u32 = 400;
/// The same for a whole graph, which is laid again in every frame of a drag.
const MOST_TRIES_IN_ALL: u32 = 8000;

pub struct WireRouter {
    /// By their left edges.
    obstacles: Vec<Rect>,
    widest: f32,
    /// The sources whose wires pass above an obstacle, or below it. Wires from one source share a
    /// lane.
    lanes: HashMap<(usize, bool), Vec<u64>>,
    tries_left: u32,
    tries_in_reserve: u32,
}

impl WireRouter {
    pub fn new(mut obstacles: Vec<Rect>) -> Self {
        obstacles.sort_by(|a, b| a.left().total_cmp(&b.left()));
        let widest = obstacles.iter().map(Rect::width).fold(0.0, greater);
        Self {
            obstacles,
            widest,
            lanes: HashMap::new(),
            tries_left: 0,
            tries_in_reserve: MOST_TRIES_IN_ALL,
        }
    }

    /// The points to pass between two ends. `source` tells apart the outputs that wires come from.
    pub fn between(&mut self, from: Pos2, to: Pos2, source: u64) -> Vec<Pos2> {
        let topping = (MOST_TRIES - self.tries_left).min(self.tries_in_reserve);
        (self.tries_left, self.tries_in_reserve) =
            (self.tries_left + topping, self.tries_in_reserve - topping);
        if from.x < to.x { self.lead(from, to, source).unwrap_or_default() } else { Vec::new() }
    }

    fn first_hit(&self, from: Pos2, to: Pos2) -> Option<usize> {
        let line = flattened(curve_between(from, to));
        let first = self.obstacles.partition_point(|rect| rect.left() + self.widest <= from.x);
        let near = self
            .obstacles
            .iter()
            .enumerate()
            .skip(first)
            .take_while(|(_, rect)| rect.left() < to.x);
        // A wire starts and ends on the edge of a card.
        let mut near = near.map(|(index, rect)| (index, rect.expand2(Vec2::new(-1.0, 2.0))));
        let is_hit = |rect: &Rect| {
            line.windows(2).any(|piece| Rect::from_two_pos(piece[0], piece[1]).intersects(*rect))
        };
        near.find(|(_, rect)| {
            rect.intersects(Rect::from_two_pos(from, to))
                && !rect.contains(from)
                && !rect.contains(to)
                && is_hit(rect)
        })
        .map(|(index, _)| index)
    }

    fn lane(&mut self, obstacle: usize, is_above: bool, source: u64) -> f32 {
        let sources = self.lanes.entry((obstacle, is_above)).or_default();
        let lane = sources.iter().position(|known| *known == source).unwrap_or_else(|| {
            sources.push(source);
            sources.len() - 1
        });
        let gap = CLEARANCE + LANE * (lane % LANES) as f32;
        let rect = self.obstacles[obstacle];
        if is_above { rect.top() - gap } else { rect.bottom() + gap }
    }

    /// The nearest height above an obstacle, or below it, at which a wire can run from `left` to
    /// `right`.
    fn pass(
        &mut self,
        mut obstacle: usize,
        is_above: bool,
        [left, right]: [f32; 2],
        source: u64,
    ) -> Option<f32> {
        for _ in 0..8 {
            let y = self.lane(obstacle, is_above, source);
            match self.first_hit(pos2(left, y), pos2(right, y)) {
                Some(next) => obstacle = next,
                None => return Some(y),
            }
        }
        None
    }

    fn lead(&mut self, from: Pos2, to: Pos2, source: u64) -> Option<Vec<Pos2>> {
        self.tries_left = self.tries_left.checked_sub(1)?;
        let Some(obstacle) = self.first_hit(from, to) else { return Some(Vec::new()) };
        let rect = self.obstacles[obstacle];
        let span @ [left, right] =
            [(rect.left() - 2.0).max(from.x), (rect.right() + 2.0).min(to.x)];
        let detour = |y: f32| (y - from.y).abs() + (to.y - y).abs();
        let is_nearer_above = detour(rect.top()) <= detour(rect.bottom());
        // Keeping level with an end makes the fewest bends.
        for way in [Ok(from.y), Ok(to.y), Err(is_nearer_above), Err(!is_nearer_above)] {
            let y = match way {
                Ok(y) => self.first_hit(pos2(left, y), pos2(right, y)).is_none().then_some(y),
                Err(is_above) => self.pass(obstacle, is_above, span, source),
            };
            let Some([start, end]) = y.map(|y| span.map(|x| pos2(x, y))) else { continue };
            if (start.x > from.x || start == from)
                && (end.x < to.x || end == to)
                && let Some(before) = self.lead(from, start, source)
                && let Some(after) = self.lead(end, to, source)
            {
                return Some([before, vec![start, end], after].concat());
            }
        }
        None
    }
}
