//! Reading buffers and textures.

use naga::ScalarKind;

use super::tree::{Root, Tree};
use super::{Binding, Lowered, Lowerer, unsupported};
use crate::dataflow::Value;
use crate::op::Op;

impl Lowerer<'_> {
    /// A row of an `array<vec4f>`, or a number in one.
    pub(super) fn row(&mut self, binding: usize, path: &[Value]) -> Lowered<Tree> {
        let (Some(Binding::Rows { source, fixed }), [row, within @ ..]) =
            (self.bindings.get(binding), path)
        else {
            return unsupported(Root::Binding(binding));
        };
        let numbers = match (row, fixed) {
            (Value::Known(row), Some(rows)) => {
                rows.get(*row as usize).copied().unwrap_or_default().map(Value::number)
            }
            _ => {
                let (index, offset) = self.index([(*row, 4)]);
                [0, 1, 2, 3].map(|part| self.flow.fetch(*source, index, offset.wrapping_add(part)))
            }
        };
        Ok(within.iter().fold(floats(numbers), |whole, index| self.flow.pick(&whole, *index)))
    }

    /// Outside the texture it is some other texel.
    pub(super) fn texel(&mut self, texture: &Tree, position: &Tree, layer: Value) -> Lowered<Tree> {
        let (source, [width, height], channels) = self.texture(texture)?;
        let [x, y] = [0, 1].map(|axis| position.item(axis).value());
        let (index, offset) =
            self.index([(layer, channels * width * height), (y, channels * width), (x, channels)]);
        Ok(floats([0, 1, 2, 3].map(|channel| match channel < channels {
            true => self.flow.fetch(source, index, offset.wrapping_add(channel)),
            false => Value::number(f32::from(channel == 3)),
        })))
    }

    pub(super) fn texture_size(&self, texture: &Tree) -> Lowered<Tree> {
        Ok(self
            .texture(texture)?
            .1
            .into_iter()
            .map(|side| Tree::Leaf(ScalarKind::Uint, Value::Known(side)))
            .collect())
    }

    fn texture(&self, texture: &Tree) -> Lowered<(u32, [u32; 2], u32)> {
        if let Tree::Pointer(Root::Binding(binding), _) = texture
            && let Some(Binding::Texture { source, size, channels }) = self.bindings.get(*binding)
        {
            return Ok((*source, *size, *channels));
        }
        unsupported(texture)
    }

    /// The sum of values times their strides, with its known part apart, so that neighbours are
    /// seen to be so.
    fn index<const N: usize>(&mut self, parts: [(Value, u32); N]) -> (Value, u32) {
        parts.into_iter().fold((Value::Known(0), 0), |(index, offset), (value, stride)| {
            let (value, known) = self.flow.split_offset(value);
            let step = self.flow.binary(Op::IntMultiply, value, Value::Known(stride));
            (
                self.flow.binary(Op::IntAdd, index, step),
                offset.wrapping_add(known.wrapping_mul(stride)),
            )
        })
    }
}

fn floats(values: [Value; 4]) -> Tree {
    values.into_iter().map(|value| Tree::Leaf(ScalarKind::Float, value)).collect()
}
