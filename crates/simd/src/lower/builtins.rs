//! Builtin functions. A few are single operations, and the rest are written in WGSL, in
//! `shaders/cpu`.

use std::sync::LazyLock;

use naga::ScalarKind::{Float, Sint, Uint};
use naga::{BinaryOperator, FastHashMap, Function, Handle, MathFunction, Module, TypeInner};

use super::tree::Tree;
use super::{Lowered, Lowerer, unsupported};
use crate::dataflow::Value;
use crate::op::{Op, SIGN};

struct Library {
    module: Module,
    by_name: FastHashMap<String, Handle<Function>>,
}

static LIBRARY: LazyLock<Library> = LazyLock::new(|| {
    let source = concat!(
        include_str!("../../../../shaders/cpu/arithmetic.wgsl"),
        include_str!("../../../../shaders/cpu/series.wgsl"),
        include_str!("../../../../shaders/cpu/bits.wgsl"),
    );
    let module = naga::front::wgsl::parse_str(source)
        .unwrap_or_else(|error| panic!("{}", error.emit_to_string(source)));
    let by_name = module
        .functions
        .iter()
        .filter_map(|(handle, function)| Some((function.name.clone()?, handle)))
        .collect();
    Library { module, by_name }
});

impl Lowerer<'_> {
    pub(super) fn builtin(&mut self, function: MathFunction, arguments: &[Tree]) -> Lowered<Tree> {
        use MathFunction::*;
        let (first, last) = (&arguments[0], &arguments[arguments.len() - 1]);
        let (op, second) = match (function, first.leaf().0) {
            (Dot, _) => return self.dot(first, last),
            (Transpose, _) => return Ok(first.transposed()),
            (Determinant, _) => return self.determinant(first),
            (Length, _) if first.rank() == 0 => return self.builtin(Abs, arguments),
            (Abs, Float) => (Op::And, &Tree::Leaf(Float, Value::Known(!SIGN))),
            (Min, Float) => (Op::Min, last),
            (Min, Sint) => (Op::IntMin, last),
            (Min, Uint) => (Op::UnsignedMin, last),
            (Max, Float) => (Op::Max, last),
            (Max, Sint) => (Op::IntMax, last),
            (Sqrt, _) => (Op::Sqrt, last),
            (Floor, _) => (Op::Floor, last),
            (Round, _) => (Op::Round, last),
            (Trunc, _) => (Op::Truncate, last),
            // A vector gives a struct of vectors.
            (Modf | Frexp, _) if first.rank() == 1 => {
                return Ok(self.library_call(&format!("{function:?}"), arguments)?.transposed());
            }
            // One function of the library serves both kinds of integer.
            (
                CountOneBits | CountLeadingZeros | CountTrailingZeros | FirstTrailingBit
                | ReverseBits | ExtractBits | InsertBits,
                kind,
            ) => {
                let bits = self.library_call(&format!("{function:?}"), arguments)?;
                return Ok(bits.map(&mut |_, value| Tree::Leaf(kind, value)));
            }
            _ => return self.library_call(&format!("{function:?}"), arguments),
        };
        let mut seconds = second.items().iter().cycle().map(Tree::value).take(if op.arity() == 2 {
            usize::MAX
        } else {
            0
        });
        Ok(first.map(&mut |kind, value| match seconds.next() {
            Some(second) => Tree::Leaf(kind, self.flow.binary(op, value, second)),
            None => Tree::Leaf(kind, self.flow.unary(op, value)),
        }))
    }

    /// `name` is naga's for the function or operator. One that takes a scalar is called for each
    /// item of a vector.
    pub(super) fn library_call(&mut self, name: &str, arguments: &[Tree]) -> Lowered<Tree> {
        let Library { module, by_name } = &*LIBRARY;
        let for_this_kind = format!("{name}_{:?}", arguments[0].leaf().0);
        let Some(function) = by_name
            .get(&for_this_kind)
            .or(by_name.get(name))
            .map(|handle| &module.functions[*handle])
        else {
            return unsupported(name);
        };
        let mut call = |arguments| self.call(module, function, arguments, Value::TRUE);
        match (&arguments[0], &module.types[function.arguments[0].ty].inner) {
            (Tree::List(items), TypeInner::Scalar(_)) => (0..items.len())
                .map(|index| {
                    call(arguments.iter().map(|argument| argument.item(index).clone()).collect())
                })
                .collect(),
            _ => call(arguments.to_vec()),
        }
    }

    /// By minors, along the first column.
    fn determinant(&mut self, matrix: &Tree) -> Lowered<Tree> {
        let column = matrix.item(0).items();
        let rest = &matrix.items()[1..];
        if rest.is_empty() {
            return Ok(column[0].clone());
        }
        let mut sum = Tree::Leaf(Float, Value::number(0.0));
        for (row, factor) in column.iter().enumerate() {
            let without_row = |other: &Tree| {
                [&other.items()[..row], &other.items()[row + 1..]].concat().into_iter().collect()
            };
            let minor = self.determinant(&rest.iter().map(without_row).collect())?;
            let product = self.operator(BinaryOperator::Multiply, factor, &minor)?;
            sum = self.operator(
                [BinaryOperator::Add, BinaryOperator::Subtract][row % 2],
                &sum,
                &product,
            )?;
        }
        Ok(sum)
    }
}
