//! Editing a stack of materials. Each has its mask under its name, so the two change together.

use easy_ext::ext;
use orogen_base::error::Result;
use orogen_base::names;
use orogen_base::values::{Choice, Landform, Material, Rgb, Value};
use orogen_graph::document::{ARGUMENT_PREFIX, Graph, Node, biome_stack};
use orogen_graph::plan::Assets;
use orogen_kinds::{Biome, LAYERS};

use super::prelude::*;
use super::{Attachment, NewNode};
use crate::edits::EditError;

#[ext(NodeMaterials)]
pub impl Node {
    /// Where the mask of this material is stored, or would be.
    fn mask_key(&self, material: &str) -> String {
        let written: Vec<_> = self.arguments().map(|(written, _)| written).collect();
        format!(
            "{ARGUMENT_PREFIX}{}",
            names::position(written.iter().copied(), material)
                .map_or(material, |index| written[index])
        )
    }
}

/// On top, but for any road, which should run on through it.
fn lay(stack: &mut Vec<Material>, material: Material) {
    let road = stack.iter().skip(1).position(|other| other.on == Landform::Road);
    stack.insert(road.map_or(stack.len(), |above_base| above_base + 1), material);
}

#[ext(GraphMaterials)]
pub impl Graph {
    /// A biome's stack becomes the node's own. The masks of materials that are gone go too.
    fn edit_stack(&mut self, name: &str, change: impl FnOnce(&mut Vec<Material>)) -> Result<()> {
        let mut stack = self.node(name)?.materials().to_vec();
        change(&mut stack);
        if stack.is_empty() {
            return Err(EditError::NoBaseMaterial.into());
        }
        let is_kept = |key: &String, _: &mut Value| {
            key.strip_prefix(ARGUMENT_PREFIX)
                .is_none_or(|mask| Material::position(&stack, mask).is_some())
        };
        self.node_mut(name)?.values.retain(is_kept);
        self.set_value(name, self.node(name)?.name_of(LAYERS.stack), Value::Materials(stack))
    }

    fn rename_material(&mut self, name: &str, index: usize, new: &str) -> Result<()> {
        let node = self.node(name)?;
        let mask = node.values.get(&node.mask_key(&node.materials()[index].name)).cloned();
        let old_key = node.mask_key(&node.materials()[index].name);
        self.node_mut(name)?.values.remove(&old_key);
        self.edit_stack(name, |stack| stack[index].name = new.into())?;
        mask.map_or(Ok(()), |mask| self.set_value(name, &format!("{ARGUMENT_PREFIX}{new}"), mask))
    }

    /// Returns the new material's name.
    fn add_material(&mut self, name: &str) -> Result<String> {
        let stack = self.node(name)?.materials();
        let free = (1..)
            .map(|number| format!("material{number}"))
            .find(|free| Material::position(stack, free).is_none())
            .unwrap_or_default();
        // Unlike any biome's, so that its paint shows.
        const COLORS: [Rgb; 3] = [Rgb::hex(0xa4_5c3c), Rgb::hex(0xc0_9c48), Rgb::hex(0x58_6070)];
        let color = COLORS
            .into_iter()
            .min_by_key(|color| stack.iter().filter(|other| other.color == *color).count());
        self.edit_stack(name, |stack| {
            lay(stack, Material { color: color.unwrap_or(COLORS[0]), ..Material::new(&free) })
        })?;
        Ok(free)
    }

    /// Materials that have a mask, and that the biome lacks, stay: they are the user's work.
    fn set_biome(&mut self, name: &str, biome: Biome) -> Result<()> {
        let node = self.node(name)?.clone();
        let is_users = |material: &&Material| {
            node.values.contains_key(&node.mask_key(&material.name))
                && Material::position(biome_stack(biome), &material.name).is_none()
        };
        let kept: Vec<_> = node.materials().iter().filter(is_users).cloned().collect();
        self.set_value(name, node.name_of(LAYERS.biome), Value::Choice(biome.name()))?;
        self.unset(name, node.name_of(LAYERS.stack))?;
        if kept.is_empty() {
            Ok(())
        } else {
            self.edit_stack(name, |stack| kept.into_iter().for_each(|own| lay(stack, own)))
        }
    }

    /// Adds a Layers node on the finished terrain.
    fn add_look(&mut self, viewed: Option<super::Viewed>, assets: &mut Assets) -> Result<String> {
        let end = self.main_output().ok_or(EditError::NoTerrain)?.1.node.clone();
        let corner = self.make_room_after(&end, 1);
        self.add(
            NewNode {
                title: "materials",
                node: Node::new(&LAYERS.kind),
                corner,
                attachment: &Attachment::Free,
                viewed,
            },
            assets,
        )
    }
}
