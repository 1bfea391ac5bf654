//! Operators and conversions, as WGSL defines them for each type.

use naga::ScalarKind::{Bool, Float, Sint, Uint};
use naga::{BinaryOperator, ScalarKind, UnaryOperator};

use super::tree::{Tree, truth};
use super::{Lowered, Lowerer};
use crate::dataflow::Value::Known;
use crate::dataflow::{Dataflow, Value};
use crate::op::{Op, SIGN};

impl Lowerer<'_> {
    pub(super) fn operator(
        &mut self,
        operator: BinaryOperator,
        a: &Tree,
        b: &Tree,
    ) -> Lowered<Tree> {
        use BinaryOperator::Multiply;
        match (operator, a.rank(), b.rank()) {
            (_, 0, 0) => match self.flow.primitive(operator, a.leaf(), b.value()) {
                Some(result) => Ok(result),
                None => self.library_call(&format!("{operator:?}"), &[a.clone(), b.clone()]),
            },
            (Multiply, 1, 2) => b.items().iter().map(|column| self.dot(a, column)).collect(),
            (Multiply, 2, 2) => {
                b.items().iter().map(|column| self.operator(Multiply, a, column)).collect()
            }
            (Multiply, 2, 1) => self.dot(a, b),
            _ => {
                let count = a.items().len().max(b.items().len());
                (0..count)
                    .map(|index| self.operator(operator, a.item(index), b.item(index)))
                    .collect()
            }
        }
    }

    /// The sum of the products of their items, from the first on.
    pub(super) fn dot(&mut self, a: &Tree, b: &Tree) -> Lowered<Tree> {
        let mut sum = self.operator(BinaryOperator::Multiply, a.item(0), b.item(0))?;
        for (a, b) in a.items().iter().zip(b.items()).skip(1) {
            let product = self.operator(BinaryOperator::Multiply, a, b)?;
            sum = self.operator(BinaryOperator::Add, &sum, &product)?;
        }
        Ok(sum)
    }
}

impl Dataflow {
    /// None for a division or a remainder that the library has.
    fn primitive(
        &mut self,
        operator: BinaryOperator,
        (kind, a): (ScalarKind, Value),
        b: Value,
    ) -> Option<Tree> {
        use BinaryOperator::*;
        let (op, b) = match (operator, kind, b) {
            (Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual, ..) => {
                return Some(truth(self.comparison(operator, kind, a, b)));
            }
            (Add, Float, _) => (Op::Add, b),
            (Subtract, Float, _) => (Op::Subtract, b),
            (Multiply, Float, _) => (Op::Multiply, b),
            (Divide, Float, _) => (Op::Divide, b),
            (Add, ..) => (Op::IntAdd, b),
            (Subtract, ..) => (Op::IntSubtract, b),
            (Multiply, ..) => (Op::IntMultiply, b),
            (Divide, Uint, Known(divisor)) if divisor.is_power_of_two() => {
                (Op::ShiftRight, Known(divisor.ilog2()))
            }
            (Modulo, Uint, Known(divisor)) if divisor.is_power_of_two() => {
                (Op::And, Known(divisor - 1))
            }
            (Divide | Modulo, ..) => return None,
            (And | LogicalAnd, ..) => (Op::And, b),
            (InclusiveOr | LogicalOr, ..) => (Op::Or, b),
            (ExclusiveOr, ..) => (Op::Xor, b),
            (ShiftLeft, ..) => (Op::ShiftLeft, self.binary(Op::And, b, Known(31))),
            (ShiftRight, ..) => (
                if kind == Sint { Op::ShiftSigned } else { Op::ShiftRight },
                self.binary(Op::And, b, Known(31)),
            ),
        };
        Some(Tree::Leaf(kind, self.binary(op, a, b)))
    }

    fn comparison(
        &mut self,
        operator: BinaryOperator,
        kind: ScalarKind,
        a: Value,
        b: Value,
    ) -> Value {
        use BinaryOperator::*;
        match (operator, kind) {
            (Equal, Float) => self.binary(Op::Equal, a, b),
            (Less, Float) => self.binary(Op::Less, a, b),
            (LessEqual, Float) => self.binary(Op::LessOrEqual, a, b),
            (Equal, _) => self.binary(Op::IntEqual, a, b),
            (Less, _) => {
                let [a, b] = [a, b].map(|value| {
                    self.binary(Op::Xor, value, Known(if kind == Uint { SIGN } else { 0 }))
                });
                self.binary(Op::IntGreater, b, a)
            }
            (Greater, _) => self.comparison(Less, kind, b, a),
            (GreaterEqual, _) => self.comparison(LessEqual, kind, b, a),
            _ => {
                let opposite =
                    self.comparison(if operator == NotEqual { Equal } else { Greater }, kind, a, b);
                self.not(opposite)
            }
        }
    }

    pub(super) fn negation(
        &mut self,
        operator: UnaryOperator,
        kind: ScalarKind,
        a: Value,
    ) -> Value {
        match (operator, kind) {
            (UnaryOperator::Negate, Float) => self.binary(Op::Xor, a, Known(SIGN)),
            (UnaryOperator::Negate, _) => self.binary(Op::IntSubtract, Known(0), a),
            (UnaryOperator::LogicalNot | UnaryOperator::BitwiseNot, _) => self.not(a),
        }
    }

    /// A float that does not fit gives the nearest integer that is a float too.
    pub(super) fn conversion(&mut self, from: ScalarKind, to: ScalarKind, a: Value) -> Value {
        const TOP_BIT: f32 = SIGN as f32;
        match (from, to) {
            (Bool, Float) => self.binary(Op::And, a, Value::number(1.0)),
            (Bool, Sint | Uint) => self.binary(Op::And, a, Known(1)),
            (Float | Sint | Uint, Bool) => {
                self.comparison(BinaryOperator::NotEqual, from, a, Known(0))
            }
            (Float, Sint) => {
                let fitting = self.binary(Op::Min, a, Value::number(TOP_BIT.next_down()));
                self.unary(Op::ToInt, fitting)
            }
            (Float, Uint) => {
                // From the top bit up, the first conversion gives just that bit, and the second
                // gives the rest.
                let positive = self.binary(Op::Max, a, Value::number(0.0));
                let excess = self.binary(Op::Subtract, positive, Value::number(TOP_BIT));
                let excess = self.binary(Op::Max, excess, Value::number(0.0));
                let excess = self.binary(Op::Min, excess, Value::number(TOP_BIT - 256.0));
                let [low, high] = [positive, excess].map(|part| self.unary(Op::ToInt, part));
                self.binary(Op::Or, low, high)
            }
            (Sint, Float) => self.unary(Op::FromInt, a),
            (Uint, Float) => {
                // Both halves are exact, so the sum is rounded once.
                let halves = [
                    self.binary(Op::ShiftRight, a, Known(16)),
                    self.binary(Op::And, a, Known(0xFFFF)),
                ];
                let [high, low] = halves.map(|half| self.unary(Op::FromInt, half));
                let high = self.binary(Op::Multiply, high, Value::number(65536.0));
                self.binary(Op::Add, high, low)
            }
            _ => a,
        }
    }
}
