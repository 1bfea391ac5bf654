//! The stroke that is being drawn.

use std::sync::Arc;

use eframe::egui::Pos2;
use glam::{DVec2, Vec2};
use orogen_base::values::{Stroke, StrokePoint, Tip};
use orogen_graph::document::Graph;

use super::aim::Aim;
use crate::edits::prelude::*;
use crate::session::{Notice, Session};
use crate::viewport::lens::Lens;

/// Stored points are at least this fraction of the radius apart; the spline carries the stroke
/// between them.
const POINT_SPACING: f64 = 0.3;
/// A step that comes out this many times longer than it looks has crossed the seam of a Repeat.
const SEAM_STRETCH: f64 = 6.0;

pub struct LiveStroke {
    node: String,
    index: usize,
    /// As it looks.
    tip: Tip,
    /// The points that are settled, and the one at the pointer, as they look.
    points: Vec<StrokePoint>,
    head: Option<StrokePoint>,
    /// The ground as it was when the stroke began, so that the stroke does not chase its own
    /// effect.
    pub lens: Lens,
    aim: Option<Aim>,
}

impl LiveStroke {
    pub fn new(node: String, tip: Tip, lens: &Lens, aim: Option<Aim>, graph: &Graph) -> Self {
        let index = graph.nodes[&node].strokes().len();
        Self { node, index, tip, points: Vec::new(), head: None, lens: lens.clone(), aim }
    }

    /// Where the pointer has been.
    pub fn trail(&self) -> impl Iterator<Item = Vec2> + Clone {
        self.points.iter().chain(&self.head).map(|own| own.position.as_vec2())
    }

    pub fn extend(&mut self, pointer: Pos2, pressure: f64) -> bool {
        let Some(place) = self.lens.position(pointer) else { return false };
        let pressure = if self.tip.is_filled { 1.0 } else { pressure };
        let point = StrokePoint { position: self.tip.rounded(place.into()), pressure };
        let gap = self.points.last().map(|last| last.position.distance(point.position));
        self.head = Some(point).filter(|_| gap != Some(0.0));
        if gap.is_none_or(|own| own >= POINT_SPACING * self.tip.outer) {
            self.points.extend(self.head.take());
        }
        true
    }

    /// In its node's own coordinates.
    fn aimed(&self) -> Option<(Tip, Vec<StrokePoint>)> {
        let mut points = Vec::from_iter(self.points.iter().copied().chain(self.head));
        let Some(aim) = &self.aim else { return Some((self.tip, points)) };
        let seen = Vec::from_iter(points.iter().map(|own| own.position));
        let (own, scale) = (aim.places(&seen)?, aim.scale(seen[0], self.tip.outer));
        let tip = self.tip.widened(scale);
        let step = |all: &[DVec2], index: usize| all[index].distance(all[index - 1]);
        let is_a_jump = |index: &usize| {
            step(&own, *index) > SEAM_STRETCH * scale * step(&seen, *index) + tip.outer
        };
        points.truncate((1..seen.len()).find(is_a_jump).unwrap_or(seen.len()));
        points.iter_mut().zip(own).for_each(|(point, place)| point.position = tip.rounded(place));
        Some((tip, points))
    }

    pub fn store(&self, session: &mut Session) {
        let aimed = (!self.points.is_empty()).then(|| self.aimed());
        let Some((tip, points)) = aimed.flatten() else { return };
        session.edit(|graph| {
            let stroke = Stroke::new(tip, points)?;
            graph.edit_strokes(&self.node, |strokes| {
                strokes.truncate(self.index);
                strokes.push(Arc::new(stroke));
            })
        });
        let places = self.points.iter().map(|point| point.position);
        if let Some(lock) = session.graph().lock_swallowing(&self.node, places) {
            let remedy = match tip.brush.paints() {
                false => "Tick \"Over locks\" to sculpt on top of it",
                true => "Paint for a node that is over the locks",
            };
            session.notice = Some(Notice::Refused(format!(
                "This stroke does nothing inside the lock {lock:?}. {remedy}, or open the lock in \
                 the World panel."
            )));
        }
    }
}
