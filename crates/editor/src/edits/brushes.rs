//! Strokes, and where a node for them goes when the artist has not chosen one.

use std::sync::Arc;

use easy_ext::ext;
use orogen_base::error::Result;
use orogen_base::values::{Brush, Stroke, Value, Wire};
use orogen_graph::catalogue;
use orogen_graph::document::{Graph, Node};
use orogen_graph::plan::Plan;
use orogen_nodes::{Form, Input, InputType, NodeKind, Role};

use super::COLUMN_SPACING;
use super::prelude::*;
use super::sockets::all_inputs;
use crate::edits::EditError;

#[ext(NodeKindBrushes)]
pub impl NodeKind {
    /// The input that holds strokes, and their brushes.
    fn strokes_input(&self) -> Option<(&Input, &'static [Brush])> {
        self.inputs.iter().filter(|input| !input.is_on_its_file).find_map(|input| {
            if let InputType::Strokes(brushes) = input.ty { Some((input, brushes)) } else { None }
        })
    }

    fn takes(&self, brush: Brush) -> bool {
        self.strokes_input().is_some_and(|(_, brushes)| brushes.contains(&brush))
    }

    /// Whether its strokes paint a mask, rather than shape the ground.
    fn paints_a_mask(&self) -> bool {
        self.strokes_input().is_some() && self.outputs[0].default_role() == Role::Mask
    }
}

#[ext(NodeBrushes)]
pub impl Node {
    fn strokes(&self) -> &[Arc<Stroke>] {
        match self.kind.strokes_input().map(|(input, _)| self.value(input)) {
            Some(Value::Strokes(strokes)) => strokes,
            _ => &[],
        }
    }
}

#[ext(GraphBrushes)]
pub impl Graph {
    fn edit_strokes(
        &mut self,
        node: &str,
        change: impl FnOnce(&mut Vec<Arc<Stroke>>),
    ) -> Result<()> {
        let Some((input, _)) = self.node(node)?.kind.strokes_input() else {
            return Err(EditError::TakesNoStrokes(node.into()).into());
        };
        let mut strokes = self.node(node)?.strokes().to_vec();
        change(&mut strokes);
        self.set_value(node, &input.name, Value::Strokes(Arc::new(strokes)))
    }

    /// The node that `brush` should draw in: the selected one if it can, or else a new one.
    ///
    /// A sculpting brush works on the finished terrain, but one that only evens things out
    /// works on a selected mask. A mask brush paints on the selected mask,
    /// or says where the selected node acts, or failing that paints new mountains onto the terrain.
    fn node_for_brush(
        &mut self,
        brush: Brush,
        shown: Option<&Wire>,
        plan: &Plan,
    ) -> Result<String> {
        let selected = shown.map(|wire| wire.node.as_str());
        let shown_mask = shown.filter(|wire| self.is_mask(wire, plan));
        let end = self.main_output().map(|(_, wire)| wire.clone());
        let nodes = self.nodes.clone();
        let mask_input = |name: &str| mask_input(name, nodes.get(name)?, plan);
        let mask_of =
            |name: &str| Some(self.nodes.get(name)?.wire(&mask_input(name)?.name)?.node.as_str());
        let last = end.as_ref().map(|end| end.node.as_str());
        // What is painted on a mask is the next node that reads it.
        let reads_it = |node: &Node| {
            node.kind
                .main_input()
                .and_then(|input| node.wire(&input.name))
                .is_some_and(|wire| Some(wire) == shown_mask)
        };
        let painter = self
            .nodes
            .iter()
            .find(|(_, node)| reads_it(node) && node.kind.takes(brush))
            .map(|(name, _)| name.as_str());
        let has_own_mask = shown_mask.is_some() || selected.and_then(mask_input).is_some();
        let evens_out = matches!(brush, Brush::Smooth | Brush::Contrast | Brush::Level);
        let reworked_mask = shown_mask.filter(|_| evens_out);
        let reworks_a_mask = |node: &Node| {
            let source = node.kind.main_input().and_then(|input| node.wire(&input.name));
            !node.kind.paints_a_mask() && source.is_some_and(|wire| self.is_mask(wire, plan))
        };
        let suits =
            |node: &Arc<Node>| node.kind.takes(brush) && (evens_out || !reworks_a_mask(node));
        let near = [
            selected,
            painter,
            selected.and_then(mask_of).filter(|_| matches!(brush, Brush::Paint | Brush::Erase)),
            last.filter(|_| reworked_mask.is_none()),
            last.and_then(mask_of)
                .filter(|_| !has_own_mask && matches!(brush, Brush::Paint | Brush::Erase)),
        ];
        if let Some(name) =
            near.into_iter().flatten().find(|name| self.nodes.get(*name).is_some_and(suits))
        {
            return Ok(name.into());
        }

        let kind = kind_for(brush, reworked_mask.is_some())?;
        if let Some(mask) = reworked_mask.filter(|_| !kind.paints_a_mask()) {
            return self.append(
                &format!("{}_sculpt", mask.node),
                Node::new(kind),
                Some(mask),
                plan,
            );
        }
        if !kind.paints_a_mask() {
            return self.append(&kind.name.to_lowercase(), Node::new(kind), end.as_ref(), plan);
        }
        let wired_mask =
            selected.and_then(|name| self.nodes.get(name)?.wire(&mask_input(name)?.name));
        if let Some(mask) = shown_mask.or(wired_mask).cloned() {
            return self.append(
                &format!("{}_paint", mask.node),
                Node::new(kind),
                Some(&mask),
                plan,
            );
        }
        let masked = match selected.filter(|name| mask_input(name).is_some()) {
            Some(name) => name.to_owned(),
            None if brush == Brush::Erase => return Err(EditError::NothingToErase.into()),
            None => self.add_mountains(end.as_ref(), plan)?,
        };
        let Some(input) = self::mask_input(&masked, self.node(&masked)?, plan) else {
            return Err(EditError::NoMask(masked).into());
        };
        let had = self.node(&masked)?.value(&input).clone();
        self.feed("mask", painting_over(&had, brush)?, (&masked, &input.name), 2)
    }

    /// The node that sculpts on top of the locks, added if need be.
    fn node_over_locks(&mut self, brush: Brush, plan: &Plan) -> Result<String> {
        let end = self.main_output().map(|(_, wire)| wire.clone());
        let suits =
            |name: &&String| self.acts_over_locks(name) && self.nodes[*name].kind.takes(brush);
        if let Some(name) = end.as_ref().map(|wire| &wire.node).filter(suits) {
            return Ok(name.clone());
        }
        let mut node = Node::new(kind_for(brush, false)?);
        node.is_over_locks = true;
        self.append("on_top", node, end.as_ref(), plan)
    }

    /// The node to paint a material of a stack in, added if need be. Any mask that it had already
    /// is painted on.
    fn node_for_material(
        &mut self,
        stack: &str,
        material: &str,
        brush: Brush,
        plan: &Plan,
    ) -> Result<String> {
        let node = self.node(stack)?;
        let key = node.mask_key(material);
        let inputs = all_inputs(stack, node, plan);
        let input = inputs
            .iter()
            .find(|input| input.name == key)
            .ok_or_else(|| EditError::NoMask(material.into()))?;
        let had = node.value(input).clone();
        if let Value::Wire(wire) = &had
            && self.node(&wire.node)?.kind.paints_a_mask()
        {
            return Ok(wire.node.clone());
        }
        // A material's mask only adds to what its rules place.
        if brush == Brush::Erase && had == Value::Number(0.0) {
            return Err(EditError::Unpainted(material.into()).into());
        }
        self.feed(&format!("{material}_paint"), painting_over(&had, brush)?, (stack, &key), 2)
    }

    /// Adds mountains to the terrain, and returns the node whose mask says where.
    fn add_mountains(&mut self, end: Option<&Wire>, plan: &Plan) -> Result<String> {
        let blend = self.append("painted", Node::newest("Blend")?, end, plan)?;
        let mountains = self.feed("mountains", Node::newest("Swiss")?, (&blend, "b"), 1)?;
        let side = self.world.longer_side();
        self.set(&mountains, "scale", (0.3 * side).max(0.001))?;
        self.set(&mountains, "amplitude", 0.055 * side)?;
        self.set(&mountains, "gain", 0.5)?;
        self.set_ron(&blend, "mode", "Add")?;
        Ok(blend)
    }

    fn append(
        &mut self,
        name: &str,
        node: Node,
        end: Option<&Wire>,
        plan: &Plan,
    ) -> Result<String> {
        let position = end.map_or([0, 0], |end| self.make_room_after(&end.node, 1));
        let input = node.kind.main_input();
        let name = self.place(name, node, position)?;
        if let (Some(end), Some(input)) = (end, input) {
            self.insert_after((&Wire::to(&name), &input.name), end, plan)?;
        }
        Ok(name)
    }

    /// Adds a node that feeds `reader`, `rows` cards lower in the column before it.
    fn feed(
        &mut self,
        name: &str,
        node: Node,
        (reader, input): (&str, &str),
        rows: i32,
    ) -> Result<String> {
        let [x, y] = self.position_of(reader);
        let name =
            self.place(name, node, [x - COLUMN_SPACING, y + rows * super::card_height(4) as i32])?;
        self.connect(&name, reader, input)?;
        Ok(name)
    }
}

/// Of two kinds that take the brush, the one for a mask or the one for the ground.
fn kind_for(brush: Brush, is_for_a_mask: bool) -> Result<&'static NodeKind> {
    let kinds = catalogue::newest_kinds().filter(|kind| kind.takes(brush));
    let kind = kinds.min_by_key(|kind| kind.paints_a_mask() != is_for_a_mask);
    Ok(kind.ok_or(EditError::NoKindForBrush(brush))?)
}

/// The input that says where a node acts. Of a preset's, one that is wired comes first.
fn mask_input(name: &str, node: &Node, plan: &Plan) -> Option<Input> {
    if node.kind.form != Form::Preset {
        return node.kind.mask_input().cloned();
    }
    let masks =
        all_inputs(name, node, plan).into_iter().filter(|own| own.wants == Some(Role::Mask));
    masks.min_by_key(|own| node.wire(&own.name).is_none())
}

/// A new painted mask for an input that `had` this value, which it starts from. Only paint on a
/// mask that is full starts from nothing, since it could not show otherwise.
fn painting_over(had: &Value, brush: Brush) -> Result<Node> {
    let kind = catalogue::newest_kinds().find(|kind| kind.paints_a_mask());
    let mut node = Node::new(kind.ok_or(EditError::NoKindForMask)?);
    let start = match (had, brush) {
        (Value::Number(..=0.0), Brush::Erase) => return Err(EditError::NothingToErase.into()),
        (Value::Number(..=0.0), _) | (Value::Number(1.0..), Brush::Paint) => return Ok(node),
        (Value::Number(number), _) => Value::Number(number.min(1.0)),
        (other, _) => other.clone(),
    };
    node.values.extend(node.kind.main_input().map(|input| (input.name.clone(), start)));
    Ok(node)
}
