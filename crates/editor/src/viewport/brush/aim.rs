//! Where a stroke must go for it to show under the pointer, when a Warp or a Transform moves it.

use glam::{DMat2, DVec2};
use orogen_base::progress::Progress;
use orogen_graph::plan::{Plan, Traced};
use orogen_render::PreviewTarget;
use orogen_runtime::evaluate::Evaluator;

use crate::focus::Focus;
use crate::session::Session;

pub struct Aim {
    traced: Traced,
    evaluator: Evaluator,
}

/// The way from `node` to what is in view, if anything on it moves the node's result.
pub fn traced(plan: &Plan, node: &str, focus: &Focus) -> Option<Traced> {
    let mut view = PreviewTarget::of(plan, &focus.previewed()).ok()?;
    view.mask = None;
    plan.traced(node, &view.fields()).filter(|own| !own.is_slow())
}

impl Aim {
    pub fn new(
        node: &str,
        session: &Session,
        focus: &Focus,
        evaluator: &Evaluator,
    ) -> Option<Self> {
        Some(Self { traced: traced(&session.plan, node, focus)?, evaluator: evaluator.clone() })
    }

    /// The node's own place for each that is in view.
    pub fn places(&self, seen: &[DVec2]) -> Option<Vec<DVec2>> {
        let Traced { plan, place, .. } = &self.traced;
        let on_map = seen.iter().map(|own| (own - plan.world.corner()).as_vec2().to_array());
        let progress = Progress::default();
        let program = self.evaluator.program(plan, place, &progress).ok()?;
        let values = program.read_at(&Vec::from_iter(on_map)).ok()?;
        let (x, y) = values.split_at(seen.len());
        Some(x.iter().zip(y).map(|(x, y)| DVec2::new((*x).into(), (*y).into())).collect())
    }

    /// The node's metres to each that is in view, about this place. A Warp stretches here and
    /// squeezes there, so only a clear change of scale counts.
    pub fn scale(&self, centre: DVec2, radius: f64) -> f64 {
        const NEAR_ENOUGH: std::ops::Range<f64> = 0.7..1.4;
        let around = [DVec2::ZERO, DVec2::X, DVec2::Y, -DVec2::X, -DVec2::Y];
        let Some(own) = self.places(&around.map(|way| centre + radius * way)) else { return 1.0 };
        let area = |first: usize| {
            DMat2::from_cols(own[first] - own[0], own[first + 1] - own[0]).determinant()
        };
        // Of two sides, since a seam may run through one.
        let scales = [1, 3].map(|side| area(side).abs().sqrt() / radius);
        let scale = if scales[0].ln().abs() < scales[1].ln().abs() { scales[0] } else { scales[1] };
        if NEAR_ENOUGH.contains(&scale) { 1.0 } else { scale.clamp(0.01, 100.0) }
    }
}
