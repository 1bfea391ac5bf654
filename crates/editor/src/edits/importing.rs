//! Cropping an import, and using its file as a stamp or an example instead.

use easy_ext::ext;
use glam::DVec2;
use orogen_base::error::Result;
use orogen_base::values::{Value, Wire};
use orogen_graph::catalogue;
use orogen_graph::document::{Graph, Node};
use orogen_graph::plan::{Assets, Plan, Source};
use orogen_kinds::{IMITATE, IMPORT};
use orogen_nodes::{Cue, NodeKind};

use super::prelude::*;
use super::{Attachment, NewNode, Viewed};
use crate::edits::EditError;

#[ext(GraphImporting)]
pub impl Graph {
    /// Keeps the part of the node's land between two places in the world, or with none, all of its
    /// files. The world follows, so that the land keeps its scale.
    fn crop(&mut self, name: &str, corners: Option<[DVec2; 2]>, assets: &mut Assets) -> Result<()> {
        let before = self.metadata_of(name, assets)?;
        let node = self.node(name)?;
        let last = DVec2::from(before.size.map(|side| (side - 1) as f64));
        let cell = DVec2::from(self.world.frame()) / last;
        let skipped = DVec2::from([0, 1].map(|axis| f64::from(IMPORT.crop[axis].of(node))));
        let mut kept = [0.0; 4];
        if let Some([one, other]) = corners
            .map(|corners| corners.map(|corner| (corner / cell).round().clamp(DVec2::ZERO, last)))
        {
            let first = skipped + one.min(other);
            let count = (one - other).abs() + 1.0;
            if count.min_element() < 2.0 {
                return Err(EditError::CropTooSmall.into());
            }
            kept = [first.x, first.y, count.x, count.y];
        }
        let node = self.node_mut(name)?;
        for (key, count) in IMPORT.crop.into_iter().zip(kept) {
            node.values.remove(node.name_of(key));
            node.values
                .extend((count > 0.0).then(|| (node.name_of(key).into(), Value::Number(count))));
        }
        let after = self.metadata_of(name, assets)?;
        self.set_world(self.world.unextended())?;
        self.set_world_size((cell * DVec2::from(after.size.map(|side| (side - 1) as f64))).into())?;
        self.fit_world(&after)
    }

    /// Replaces an Import with a stamp of its file on the finished terrain, and returns that node's
    /// name.
    fn stamp_instead(
        &mut self,
        name: &str,
        viewed: Option<Viewed>,
        assets: &mut Assets,
    ) -> Result<String> {
        let kind = catalogue::newest_kinds()
            .find(|kind| kind.import.is_some() && kind.main_input().is_some() && !kind.is_paged());
        self.replace_import(name, kind.ok_or(EditError::NoKindForStamp)?, viewed, assets)
    }

    /// The same with an Imitate. It goes after the erosion, so that rivers and roads lie on its
    /// ground.
    fn imitate_instead(&mut self, name: &str, assets: &mut Assets) -> Result<String> {
        self.replace_import(name, &IMITATE.kind, None, assets)
    }

    fn replace_import(
        &mut self,
        name: &str,
        kind: &'static NodeKind,
        viewed: Option<Viewed>,
        assets: &mut Assets,
    ) -> Result<String> {
        let import = self.node(name)?.clone();
        let corner = self.position_of(name);
        let mut node = Node::new(kind);
        node.values = import
            .values
            .into_iter()
            .filter(|(key, _)| node.kind.input_named(key).is_some())
            .collect();
        self.dissolve(name, &Plan::new(self, assets))?;
        let plan = Plan::new(self, assets);
        let eroded =
            plan.field(&Source::Main).ok().and_then(|own| plan.cue(&own, Cue::Scree)?.link());
        let eroded = eroded
            .map(|own| &plan[own.step])
            .filter(|own| kind.is_paged() && own.label == own.node());
        let ground =
            eroded.map(|own| Wire::to(own.node())).or(self.main_output().map(|own| own.1.clone()));
        let attachment = &ground.map_or(Attachment::Free, Attachment::After);
        self.add(NewNode { title: name, node, corner, attachment, viewed }, assets)
    }
}
