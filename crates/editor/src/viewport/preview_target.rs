//! What the viewport previews.

use orogen_base::error::Result;
use orogen_base::values::{Material, Wire};
use orogen_graph::plan::{Plan, Source};
use orogen_render::PreviewTarget;

use super::Viewport;
use crate::edits::prelude::*;
use crate::focus::Focus;
use crate::session::Session;

impl Viewport {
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

    /// What to preview, and whether it might turn out to be a mask.
    pub(super) fn preview_target(
        &self,
        plan: &Plan,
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
        if let Some(mask) =
            painted.or(self.overlay.clone()).and_then(|wire| plan.field(&Source::Node(wire)).ok())
        {
            preview_target = preview_target.draped(plan, mask);
        }
        Ok((preview_target.clone(), !is_terrain && preview_target.mask.is_none()))
    }
}
