//! What the viewport previews.

use std::sync::Arc;

use orogen_base::error::Result;
use orogen_base::values::{Material, Wire};
use orogen_graph::plan::{Arg, Plan, Source};
use orogen_render::PreviewTarget;

use super::Viewport;
use crate::edits::prelude::*;
use crate::focus::Focus;
use crate::session::Session;

/// A mask that is being painted, as the Warps after it leave it.
pub struct MovedTint {
    /// The plan, the mask and the view that it was worked out for.
    of: (Arc<Plan>, Wire, Source),
    /// With the plan that has that field.
    moved: Option<(Arc<Plan>, Arg)>,
}

impl Viewport {
    fn moved_tint(
        &mut self,
        plan: &Arc<Plan>,
        mask: Wire,
        focus: &Focus,
    ) -> Option<(Arc<Plan>, Arg)> {
        let view = focus.previewed();
        self.moved_tint.take_if(|MovedTint { of, .. }| {
            !Arc::ptr_eq(&of.0, plan) || of.1 != mask || of.2 != view
        });
        let own = self.moved_tint.get_or_insert_with(|| MovedTint {
            moved: super::brush::traced(plan, &mask.node, focus)
                .map(|own| (own.plan.into(), own.result)),
            of: (plan.clone(), mask, view),
        });
        own.moved.clone()
    }

    /// The stack that the selected mask is being painted into. There the material shows, and no
    /// tint.
    fn painted_stack(&self, session: &Session, focus: &Focus) -> Option<Wire> {
        let (painted, _) = focus
            .single_node(session.graph())
            .filter(|(_, node)| self.brushes.chosen.is_some() && node.kind.paints_a_mask())?;
        let mut stacks =
            session.graph().nodes.iter().filter(|(_, node)| !node.materials().is_empty());
        stacks
            .find(|(_, node)| node.wires().any(|(_, wire)| wire.node == painted))
            .map(|(name, _)| Wire::to(name))
    }

    pub fn previewed(&self, session: &Session, focus: &Focus) -> Source {
        let selected = focus.single_node(session.graph()).filter(|_| focus.output.is_none());
        let ground = selected.and_then(|(name, node)| {
            Some(Wire {
                node: name.into(),
                output: Some(node.kind.outputs[node.kind.ground_output()?].name.into()),
            })
        });
        ground
            .or(self.painted_stack(session, focus))
            .filter(|_| focus.pinned.is_none())
            .map_or(focus.previewed(), Source::Node)
    }

    /// What to preview, and whether it might turn out to be a mask. `plan` may gain steps for it.
    pub(super) fn preview_target(
        &mut self,
        plan: &mut Arc<Plan>,
        session: &Session,
        focus: &Focus,
    ) -> Result<(PreviewTarget, bool)> {
        let source = self.previewed(session, focus);
        let mut preview_target = if session.graph().nodes.is_empty() {
            PreviewTarget::flat()
        } else {
            PreviewTarget::of(plan, &source)?
        };
        let is_terrain = plan.field(&Source::Main).is_ok_and(|main| main == preview_target.height);
        // A mask that is being painted shows even while another node is pinned.
        let paints_a_mask =
            focus.single_node(session.graph()).is_some_and(|(_, node)| node.kind.paints_a_mask());
        let stack = preview_target.layers.as_ref().map_or(&[][..], |layers| plan.materials(layers));
        preview_target.solo = focus.solo.as_ref().and_then(|name| Material::position(stack, name));
        let painted = if self.brushes.chosen.is_some()
            && paints_a_mask
            && self.painted_stack(session, focus).is_none()
        {
            focus.selected_wire()
        } else {
            None
        };
        if let Some((longer, mask)) =
            painted.clone().and_then(|own| self.moved_tint(plan, own, focus))
        {
            (*plan, preview_target.mask) = (longer, Some(mask));
        } else if let Some(mask) =
            painted.or(self.overlay.clone()).and_then(|wire| plan.field(&Source::Node(wire)).ok())
        {
            preview_target = preview_target.draped(plan, mask);
        }
        Ok((preview_target.clone(), !is_terrain && preview_target.mask.is_none()))
    }
}
