//! A WGSL value while it is lowered: a tree whose leaves are values.

use std::rc::Rc;

use naga::{ArraySize, Handle, Literal, Module, ScalarKind, Type, TypeInner};

use crate::dataflow::{Dataflow, Value};
use crate::op::{Op, TRUE};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Tree {
    Leaf(ScalarKind, Value),
    /// A vector, a matrix by its columns, an array or a struct.
    List(Rc<[Tree]>),
    /// With the indices that lead into the root.
    Pointer(Root, Vec<Value>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Root {
    Variable(usize),
    Binding(usize),
}

impl FromIterator<Self> for Tree {
    fn from_iter<I: IntoIterator<Item = Self>>(items: I) -> Self {
        Self::List(items.into_iter().collect())
    }
}

impl Tree {
    pub fn of_literal(literal: Literal) -> Option<Self> {
        let word = match literal {
            Literal::F32(number) => number.to_bits(),
            Literal::U32(number) => number,
            Literal::I32(number) => number.cast_unsigned(),
            Literal::Bool(truth) => TRUE * u32::from(truth),
            _ => return None,
        };
        Some(Self::Leaf(literal.scalar_kind(), Value::Known(word)))
    }

    /// A value of a type, from its numbers in order. Once those run out, the rest is zero.
    pub fn of_type(
        module: &Module,
        ty: Handle<Type>,
        values: &mut dyn Iterator<Item = Value>,
    ) -> Self {
        let mut vector = |kind, size| {
            (0..size)
                .map(|_| Self::Leaf(kind, values.next().unwrap_or(Value::Known(0))))
                .collect::<Self>()
        };
        match module.types[ty].inner {
            TypeInner::Scalar(scalar) => vector(scalar.kind, 1).items()[0].clone(),
            TypeInner::Vector { size, scalar } => vector(scalar.kind, size as u8),
            TypeInner::Matrix { columns, rows, scalar } => {
                (0..columns as u8).map(|_| vector(scalar.kind, rows as u8)).collect()
            }
            TypeInner::Array { base, size: ArraySize::Constant(count), .. } => {
                (0..count.get()).map(|_| Self::of_type(module, base, values)).collect()
            }
            TypeInner::Struct { ref members, .. } => {
                members.iter().map(|member| Self::of_type(module, member.ty, values)).collect()
            }
            _ => Self::List(Rc::new([])),
        }
    }

    /// A leaf is its own only item.
    pub fn items(&self) -> &[Self] {
        match self {
            Self::List(items) => items,
            other => std::slice::from_ref(other),
        }
    }

    /// A leaf stands for every item, as a scalar does beside a vector.
    pub fn item(&self, index: usize) -> &Self {
        let items = self.items();
        &items[index.min(items.len() - 1)]
    }

    /// 0 for a scalar, 1 for a vector and 2 for a matrix.
    pub fn rank(&self) -> usize {
        if let Self::List(items) = self { 1 + items[0].rank() } else { 0 }
    }

    /// The first.
    pub fn leaf(&self) -> (ScalarKind, Value) {
        match self {
            Self::Leaf(kind, value) => (*kind, *value),
            Self::List(items) => items[0].leaf(),
            Self::Pointer(..) => unreachable!("valid WGSL does no arithmetic with pointers"),
        }
    }

    pub fn value(&self) -> Value {
        self.leaf().1
    }

    pub fn list_values(&self, values: &mut Vec<Value>) {
        match self {
            Self::Leaf(_, value) => values.push(*value),
            Self::List(items) => items.iter().for_each(|item| item.list_values(values)),
            Self::Pointer(..) => {}
        }
    }

    pub fn map(&self, change: &mut dyn FnMut(ScalarKind, Value) -> Self) -> Self {
        match self {
            Self::Leaf(kind, value) => change(*kind, *value),
            Self::List(items) => items.iter().map(|item| item.map(change)).collect(),
            Self::Pointer(..) => self.clone(),
        }
    }

    pub fn transposed(&self) -> Self {
        let row = |index| self.items().iter().map(|column| column.item(index).clone()).collect();
        (0..self.item(0).items().len()).map(row).collect()
    }
}

impl Dataflow {
    /// `condition` is one truth value, or a vector of them.
    pub(super) fn select_tree(&mut self, condition: &Tree, yes: &Tree, no: &Tree) -> Tree {
        match (condition, yes) {
            (Tree::Leaf(_, Value::TRUE), _) => yes.clone(),
            (_, Tree::List(items)) => (0..items.len())
                .map(|index| self.select_tree(condition.item(index), &items[index], no.item(index)))
                .collect(),
            _ => Tree::Leaf(yes.leaf().0, self.select(condition.value(), yes.value(), no.value())),
        }
    }

    /// An index past the end gives the last item.
    pub(super) fn pick(&mut self, list: &Tree, index: Value) -> Tree {
        if let Value::Known(index) = index {
            return list.item(index as usize).clone();
        }
        let mut left = list.items().to_vec();
        let index = self.binary(Op::UnsignedMin, index, Value::Known(left.len() as u32 - 1));
        let mut bit = 1;
        while left.len() > 1 {
            let own_bit = self.binary(Op::And, index, Value::Known(bit));
            let is_even = truth(self.binary(Op::IntEqual, own_bit, Value::Known(0)));
            left = left
                .chunks(2)
                .map(|pair| self.select_tree(&is_even, &pair[0], &pair[pair.len() - 1]))
                .collect();
            bit <<= 1;
        }
        left.swap_remove(0)
    }

    /// `whole` with `value` at the end of `path`, in the lanes of `mask`.
    pub(super) fn replace(
        &mut self,
        whole: &Tree,
        path: &[Value],
        value: &Tree,
        mask: Value,
    ) -> Tree {
        let Some((index, rest)) = path.split_first() else {
            return self.select_tree(&truth(mask), value, whole);
        };
        let index =
            self.binary(Op::UnsignedMin, *index, Value::Known(whole.items().len() as u32 - 1));
        let replaced = |(item, own): (&Tree, u32)| {
            let is_meant = self.binary(Op::IntEqual, index, Value::Known(own));
            match self.binary(Op::And, mask, is_meant) {
                Value::FALSE => item.clone(),
                mask => self.replace(item, rest, value, mask),
            }
        };
        whole.items().iter().zip(0..).map(replaced).collect()
    }
}

pub fn truth(value: Value) -> Tree {
    Tree::Leaf(ScalarKind::Bool, value)
}
