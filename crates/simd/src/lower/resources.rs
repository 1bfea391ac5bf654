//! Reading buffers and textures.

use naga::ScalarKind;

use super::tree::{Root, Tree};
use super::{Binding, Lowered, Lowerer, unsupported};
use crate::dataflow::Term;
use crate::op::Op;

impl Lowerer<'_> {
    /// A row of an `array<vec4f>`, or a number in one.
    pub(super) fn row(&mut self, binding: usize, path: &[Term]) -> Lowered<Tree> {
        let (Some(Binding::Rows { source, fixed }), [row, within @ ..]) = (self.bindings.get(binding), path) else {
            return unsupported(Root::Binding(binding));
        };
        let numbers = match (row, fixed) {
            (Term::Known(row), Some(rows)) => rows.get(*row as usize).copied().unwrap_or_default().map(Term::number),
            _ => {
                let (index, offset) = self.index([(*row, 4)]);
                [0, 1, 2, 3].map(|part| self.flow.fetch(*source, index, offset.wrapping_add(part)))
            }
        };
        Ok(within.iter().fold(floats(numbers), |whole, index| self.flow.pick(&whole, *index)))
    }

    /// Outside the texture it is some other texel.
    pub(super) fn texel(&mut self, texture: &Tree, place: &Tree, layer: Term) -> Lowered<Tree> {
        let (source, [width, height], channels) = self.texture(texture)?;
        let [x, y] = [0, 1].map(|axis| place.item(axis).term());
        let (index, offset) = self.index([(layer, channels * width * height), (y, channels * width), (x, channels)]);
        Ok(floats([0, 1, 2, 3].map(|channel| match channel < channels {
            true => self.flow.fetch(source, index, offset.wrapping_add(channel)),
            false => Term::number(f32::from(channel == 3)),
        })))
    }

    pub(super) fn texture_size(&self, texture: &Tree) -> Lowered<Tree> {
        Ok(self.texture(texture)?.1.into_iter().map(|side| Tree::Leaf(ScalarKind::Uint, Term::Known(side))).collect())
    }

    fn texture(&self, texture: &Tree) -> Lowered<(u32, [u32; 2], u32)> {
        if let Tree::Pointer(Root::Binding(binding), _) = texture
            && let Some(Binding::Texture { source, size, channels }) = self.bindings.get(*binding)
        {
            return Ok((*source, *size, *channels));
        }
        unsupported(texture)
    }

    /// The sum of terms times their strides, with its known part apart, so that neighbours are seen to be so.
    fn index<const N: usize>(&mut self, parts: [(Term, u32); N]) -> (Term, u32) {
        parts.into_iter().fold((Term::Known(0), 0), |(index, offset), (term, stride)| {
            let (term, known) = self.flow.split_offset(term);
            let step = self.flow.binary(Op::IntMultiply, term, Term::Known(stride));
            (self.flow.binary(Op::IntAdd, index, step), offset.wrapping_add(known.wrapping_mul(stride)))
        })
    }
}

fn floats(terms: [Term; 4]) -> Tree {
    terms.into_iter().map(|term| Tree::Leaf(ScalarKind::Float, term)).collect()
}
