//! The course of each wire, and how wires are drawn.

use std::collections::HashMap;

use eframe::egui::{Color32, Painter, Pos2, Rect, Shape, Stroke, pos2, vec2};
use orogen_graph::document::{Graph, Listing, socket_name};
use orogen_nodes::REROUTE;

use super::Canvas;
use super::annotations::item_corner;
use super::cards::{Cards, Connection};
use super::view::{distance_to, line_through};
use super::wire_routing::WireRouter;
use crate::edits::COLUMN_SPACING;
use crate::focus::Focus;
use crate::theme;

pub struct LaidWire {
    pub connection: Connection,
    /// Its ends, and all the points that it passes.
    pub stops: Vec<Pos2>,
    /// Which of those are reroutes.
    reroutes: Vec<usize>,
    /// Only its ends show, unless one of its nodes is selected.
    pub is_wireless: bool,
}

impl LaidWire {
    /// How many of its reroutes come before the part of it that is nearest to `point`.
    pub fn reroutes_before(&self, point: Pos2) -> usize {
        let distance = |stretch: usize| distance_to(&self.stops[stretch..stretch + 2], point);
        let nearest = (0..self.stops.len() - 1)
            .min_by(|a, b| distance(*a).total_cmp(&distance(*b)))
            .unwrap_or(0);
        self.reroutes.iter().filter(|stop| **stop <= nearest).count()
    }

    pub fn distance_within(&self, radius: f32, point: Pos2) -> Option<f32> {
        // A wire that runs back swings out beyond its ends.
        let is_near = !self.is_wireless
            && Rect::from_points(&self.stops).expand2(vec2(40.0 + radius, radius)).contains(point);
        is_near.then(|| distance_to(&self.stops, point)).filter(|distance| *distance < radius)
    }
}

/// A wire to the next card is clearer than a label would be.
pub fn is_long(from: Pos2, to: Pos2) -> bool {
    !(0.0..COLUMN_SPACING as f32).contains(&(to.x - from.x)) || (to.y - from.y).abs() > 130.0
}

/// Those within a collapsed group are left out.
pub fn lay(graph: &Graph, cards: &Cards) -> Vec<LaidWire> {
    let mut obstacles: Vec<_> =
        cards.all().map(|(_, card)| card.folded_into.unwrap_or(card.rect_with_comment())).collect();
    obstacles.dedup();
    let mut wire_routing = WireRouter::new(obstacles);
    let mut reroutes: HashMap<&str, Vec<Pos2>> = HashMap::new();
    for (name, reroute) in graph.listed(Listing::Reroutes) {
        for socket in REROUTE.into.of(reroute.as_ref()) {
            reroutes.entry(socket).or_default().push(item_corner(graph, Listing::Reroutes, name));
        }
    }
    let lay_one = |connection @ Connection { from, to }: Connection| {
        let source = &cards[from.0];
        let reader = &cards[to.0];
        if source.folded_into.is_some() && source.folded_into == reader.folded_into {
            return None;
        }
        let via = reroutes
            .remove(socket_name(&reader.name, &reader.inputs[to.1].name).as_str())
            .unwrap_or_default()
            .into_iter();
        let (start, end) = (source.output_socket(from.1), reader.input_socket(to.1));
        let is_wireless = source.is_wireless && is_long(start, end);
        let key = u64::from(start.x.to_bits()) << 32 | u64::from(start.y.to_bits());
        let mut wire =
            LaidWire { connection, stops: vec![start], reroutes: Vec::new(), is_wireless };
        for next in via.chain([end]) {
            let last = wire.stops[wire.stops.len() - 1];
            wire.stops.extend(if is_wireless {
                Vec::new()
            } else {
                wire_routing.between(last, next, key)
            });
            wire.reroutes.push(wire.stops.len());
            wire.stops.push(next);
        }
        wire.reroutes.pop();
        Some(wire)
    };
    cards.connections.iter().copied().filter_map(lay_one).collect()
}

impl Canvas {
    /// Whether the wire touches the selection.
    pub(super) fn is_lit(&self, wire: &LaidWire, focus: &Focus) -> bool {
        [wire.connection.from.0, wire.connection.to.0]
            .iter()
            .any(|end| focus.selection.contains(&self.cards[*end].name))
    }

    pub(super) fn paint_wires(
        &self,
        painter: &Painter,
        focus: &Focus,
        targeted: Option<Connection>,
    ) {
        let is_seen = |wire: &&LaidWire| {
            self.view
                .rect_on_screen(Rect::from_points(&wire.stops).expand(40.0))
                .intersects(self.view.rect)
        };
        let mut wires: Vec<_> = self
            .wires
            .iter()
            .filter(is_seen)
            .map(|wire| (self.is_lit(wire, focus), wire))
            .collect();
        wires.sort_by_key(|(is_lit, _)| *is_lit);
        for (is_lit, wire) in wires {
            let (source, output) = wire.connection.from;
            let own = theme::signal_color(self.cards[source].outputs[output].role.signal());
            let (color, weight) = match is_lit {
                _ if targeted == Some(wire.connection) => (theme::ACCENT, 3.5),
                true => (own.lerp_to_gamma(Color32::WHITE, 0.45), 3.2),
                false => (
                    own.lerp_to_gamma(
                        theme::CANVAS,
                        if focus.selection.is_empty() { 0.2 } else { 0.55 },
                    ),
                    2.0,
                ),
            };
            if !wire.is_wireless {
                // A dark edge tells a crossing from a join.
                painter.add(self.view.wire(&wire.stops, theme::CANVAS, weight + 2.5));
                painter.add(self.view.wire(&wire.stops, color, weight));
                continue;
            }
            if is_lit {
                let line: Vec<_> =
                    line_through(&wire.stops).map(|point| self.view.on_screen(point)).collect();
                painter.extend(Shape::dashed_line(&line, Stroke::new(1.2, color), 5.0, 5.0));
            }
            for (end, outward) in [(wire.stops[0], 16.0), (wire.stops[wire.stops.len() - 1], -16.0)]
            {
                let tip = pos2(end.x + outward, end.y);
                painter.add(self.view.wire(&[end, tip], color, weight));
                painter.circle(
                    self.view.on_screen(tip),
                    (4.0 * self.view.zoom).max(2.0),
                    theme::CANVAS,
                    (1.3, own),
                );
            }
        }
    }
}
