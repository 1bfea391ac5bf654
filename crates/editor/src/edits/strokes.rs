//! Changing a stroke after it is drawn.

use std::sync::Arc;

use easy_ext::ext;
use glam::DVec2;
use orogen_base::error::Result;
use orogen_base::values::{Stroke, StrokePoint, Tip};
use orogen_graph::document::Graph;

use super::prelude::*;
use super::three_figures;

#[ext(TipEdits)]
pub impl Tip {
    /// A hundred steps to the radius is finer than any hand, and keeps the numbers short.
    fn rounded(&self, place: DVec2) -> DVec2 {
        let per_metre = 10f64.powf((100.0 / self.outer).log10().ceil().max(0.0));
        (place * per_metre).round() / per_metre
    }

    /// With both radii that many times as long.
    fn widened(self, factor: f64) -> Self {
        if factor == 1.0 {
            return self;
        }
        let outer = three_figures(self.outer * factor).clamp(0.001, 1e7);
        Self { inner: three_figures(self.inner * outer / self.outer).min(outer), outer, ..self }
    }
}

#[ext(StrokeEdits)]
pub impl Stroke {
    /// The middle of the box around its points.
    fn middle(&self) -> DVec2 {
        let places = || self.points().iter().map(|own| own.position);
        0.5 * (places().fold(DVec2::MAX, DVec2::min) + places().fold(DVec2::MIN, DVec2::max))
    }

    /// Scaled about its middle, with its radii, and then shifted.
    fn transformed(&self, factor: f64, shift: DVec2) -> Result<Stroke> {
        let (tip, middle) = (self.tip().widened(factor), self.middle());
        let point = |own: &StrokePoint| StrokePoint {
            position: tip.rounded(middle + factor * (own.position - middle) + shift),
            ..*own
        };
        Ok(Stroke::new(tip, self.points().iter().map(point).collect())?)
    }

    fn with_tip(&self, tip: Tip) -> Result<Stroke> {
        Ok(Stroke::new(tip, self.points().to_vec())?)
    }
}

#[ext(GraphStrokes)]
pub impl Graph {
    /// With none, it is removed.
    fn replace_stroke(&mut self, node: &str, index: usize, stroke: Option<Stroke>) -> Result<()> {
        self.edit_strokes(node, |all| {
            if index < all.len() {
                all.splice(index..=index, stroke.map(Arc::new));
            }
        })
    }
}
