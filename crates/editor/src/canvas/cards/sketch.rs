//! A map's shapes, small enough for its card.

use eframe::egui::{Painter, Rect, vec2};
use glam::DVec2;
use orogen_base::values::{Geometry, Shapes, World};
use orogen_graph::plan::Plan;

use crate::edits::shapes_of;
use crate::theme::shape_color;

/// More would be a blot.
const MOST_SHAPES: usize = 60;
const MOST_POINTS: usize = 40;

pub struct Sketch {
    shapes: Shapes,
    world: World,
}

impl Sketch {
    /// It is empty unless that node is a Map.
    pub fn of(plan: &Plan, node: &str) -> Self {
        Self { shapes: shapes_of(plan, node), world: plan.world }
    }

    pub fn paint(&self, painter: &Painter, frame: Rect) {
        let scale = f64::from(frame.size().min_elem()) / self.world.longer_side();
        let middle = self.world.corner() + 0.5 * DVec2::from(self.world.size);
        let place = |position: DVec2| {
            let offset = (scale * (position - middle)).as_vec2();
            frame.clamp(frame.center() + vec2(offset.x, offset.y))
        };
        for shape in self.shapes.iter().take(MOST_SHAPES) {
            let points = shape.points.iter().step_by(shape.points.len() / MOST_POINTS + 1);
            let mut line: Vec<_> = points.map(|point| place(point.position)).collect();
            let Some(first) = line.first().copied() else { continue };
            let color = shape_color(shape.kind);
            line.extend((shape.kind.geometry() == Geometry::Outline).then_some(first));
            match shape.kind.geometry() {
                Geometry::Point => painter.circle_filled(first, 1.0, color),
                _ => painter.line(line, (0.8, color)),
            };
        }
    }
}
