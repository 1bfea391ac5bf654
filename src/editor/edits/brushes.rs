//! Strokes, and where a node for them goes when the artist has not chosen one.

use std::sync::Arc;

use super::COLUMN_SPACING;
use crate::document::{Brush, Graph, HEIGHT_OUTPUT, Node, Stroke, Value, Wire};
use crate::error::{Error, Result};
use crate::nodes;

impl Node {
    pub(crate) fn strokes(&self) -> &[Arc<Stroke>] {
        if let Some(Value::Strokes(strokes)) = self.values.get("strokes") { strokes } else { &[] }
    }

    pub(crate) fn takes(&self, brush: Brush) -> bool {
        Brush::of_kind(self.kind.name).contains(&brush)
    }
}

impl Graph {
    pub(crate) fn edit_strokes(&mut self, node: &str, change: impl FnOnce(&mut Vec<Arc<Stroke>>)) -> Result<()> {
        let mut strokes = self.node(node)?.strokes().to_vec();
        change(&mut strokes);
        self.set_value(node, "strokes", Value::Strokes(Arc::new(strokes)))
    }

    /// The node that `brush` should draw in: the selected one if it can, or else a new one.
    ///
    /// A sculpting brush works on the finished terrain. A mask brush takes over the selected node's
    /// mask, or failing that paints new mountains onto the terrain.
    pub(crate) fn node_for_brush(&mut self, brush: Brush, selected: Option<&str>) -> Result<String> {
        let end = self.outputs.get(HEIGHT_OUTPUT).or(self.outputs.values().next()).cloned();
        let mask_of = |name: &str| Some(self.nodes.get(name)?.values.get("mask")?.as_wire()?.node.as_str());
        let near = [
            selected,
            selected.and_then(mask_of),
            end.as_ref().map(|end| end.node.as_str()),
            end.as_ref().and_then(|end| mask_of(&end.node)),
        ];
        if let Some(name) =
            near.into_iter().flatten().find(|name| self.nodes.get(*name).is_some_and(|node| node.takes(brush)))
        {
            return Ok(name.into());
        }
        if !Brush::of_kind("BrushMask").contains(&brush) {
            return self.append("sculpt", "Sculpt", "input", end.as_ref());
        }
        let has_free_mask = |name: &&str| {
            self.nodes.get(*name).is_some_and(|node| node.kind.input("mask").is_some()) && mask_of(name).is_none()
        };
        let masked = match selected.filter(has_free_mask) {
            Some(name) => name.to_owned(),
            None => {
                let blend = self.append("painted", "Blend", "a", end.as_ref())?;
                let mountains = self.feed("mountains", "Swiss", (&blend, "b"), 1)?;
                let side = self.world.longer_side();
                self.set(&mountains, "scale", (0.3 * side).max(0.001))?;
                self.set(&mountains, "amplitude", 0.055 * side)?;
                self.set(&mountains, "gain", 0.5)?;
                self.set_ron(&blend, "mode", "Add")?;
                blend
            }
        };
        self.feed("mask", "BrushMask", (&masked, "mask"), 2)
    }

    fn place_new(&mut self, name: &str, kind: &str, position: [i32; 2]) -> Result<String> {
        self.place(name, Node::new(nodes::find(kind).map_err(Error::Request)?), position)
    }

    fn append(&mut self, name: &str, kind: &str, input: &str, end: Option<&Wire>) -> Result<String> {
        let position = end.map_or([0, 0], |end| self.make_room_after(&end.node, 1));
        let name = self.place_new(name, kind, position)?;
        end.map_or(Ok(()), |end| self.insert_after((&name, input), end)).map(|()| name)
    }

    /// Adds a node that feeds `reader`, `rows` cards lower in the column before it.
    fn feed(&mut self, name: &str, kind: &str, (reader, input): (&str, &str), rows: i32) -> Result<String> {
        let [x, y] = self.layout.get(reader).copied().unwrap_or_default();
        let name = self.place_new(name, kind, [x - COLUMN_SPACING, y + rows * super::card_height(4) as i32])?;
        self.connect(&name, reader, input).map(|()| name)
    }
}
