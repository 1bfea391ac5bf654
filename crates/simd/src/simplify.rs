//! Rewriting an operation as a cheaper one. No rule changes a bit of any number, so x + 0 and x × 0
//! stay.

use super::dataflow::Value::Known;
use super::dataflow::{Dataflow, Uniformity, Value};
use super::op::{Op, TRUE};

const ONE: u32 = 1f32.to_bits();

impl Dataflow {
    /// Where `op` commutes, a known operand comes second.
    pub(super) fn simplified(&mut self, op: Op, [a, b, c]: [Value; 3]) -> Option<Value> {
        use Op::*;
        Some(match (op, b) {
            (Select, _) => return self.simplified_select(a, b, c),
            (Multiply | Divide, Known(ONE)) | (IntMultiply, Known(1)) | (And, Known(TRUE)) => a,
            (Subtract | IntAdd | Or | Xor | ShiftLeft | ShiftRight | ShiftSigned, Known(0)) => a,
            (And | IntMultiply, Known(0)) | (Or, Known(TRUE)) => b,
            (And | Or, _) if a == b => a,
            (Floor | Round, _) if self.operands(Floor, a).is_some() => a,
            (Divide, Known(bits)) if is_power_of_two(bits) => {
                self.binary(Multiply, a, Value::number(1.0 / f32::from_bits(bits)))
            }
            (IntSubtract, Known(step)) => self.binary(IntAdd, a, Known(step.wrapping_neg())),
            (IntMultiply, Known(factor)) if factor.is_power_of_two() => {
                self.binary(ShiftLeft, a, Known(factor.ilog2()))
            }
            (IntAdd | Xor, Known(_)) => match self.operands(op, a)? {
                [rest, known @ Known(_), _] => {
                    let both = self.binary(op, known, b);
                    self.binary(op, rest, both)
                }
                _ => return None,
            },
            // A hash mixes a column's number with a row's. Keeping the two apart for longer leaves
            // less to do for each sample.
            (ShiftLeft | ShiftRight, Known(_)) => {
                let [column, row] = self.column_and_row(a)?.map(|part| self.binary(op, part, b));
                self.binary(Xor, column, row)
            }
            (Xor, _) => {
                let (a, b) = (self.column_and_row(a)?, self.column_and_row(b)?);
                let [column, row] = [0, 1].map(|part| self.binary(Xor, a[part], b[part]));
                self.binary(Xor, column, row)
            }
            _ => return None,
        })
    }

    fn simplified_select(&mut self, condition: Value, yes: Value, no: Value) -> Option<Value> {
        if let Some([opposite, Known(TRUE), _]) = self.operands(Op::Xor, condition) {
            return Some(self.select(opposite, no, yes));
        }
        let settled = |arm, side: usize| {
            self.operands(Op::Select, arm)
                .filter(|inner| inner[0] == condition)
                .map(|inner| inner[side])
        };
        Some(match (condition, settled(yes, 1), settled(no, 2)) {
            (Known(0), ..) => no,
            (Known(_), ..) => yes,
            _ if yes == no => yes,
            _ if [yes, no] == [Value::TRUE, Value::FALSE] => condition,
            (_, None, None) => return None,
            (_, own_yes, own_no) => {
                self.select(condition, own_yes.unwrap_or(yes), own_no.unwrap_or(no))
            }
        })
    }

    /// The two sides of an exclusive or, if one changes only with the column and the other only
    /// with the row.
    fn column_and_row(&self, value: Value) -> Option<[Value; 2]> {
        let [a, b, _] = self.operands(Op::Xor, value)?;
        match (self.uniformity(a)?, self.uniformity(b)?) {
            (Uniformity::Columns, Uniformity::Rows) => Some([a, b]),
            (Uniformity::Rows, Uniformity::Columns) => Some([b, a]),
            _ => None,
        }
    }

    /// `value` where `mask` holds, without the selections that this settles.
    pub(super) fn given(&self, mask: Value, mut value: Value) -> Value {
        while let Some([condition, yes, no]) = self.operands(Op::Select, value) {
            match self.decides(mask, condition, 4) {
                Some(truth) => value = if truth { yes } else { no },
                None => break,
            }
        }
        value
    }

    /// What `condition` is wherever `mask` holds, if that shows within `depth` steps.
    fn decides(&self, mask: Value, condition: Value, depth: u32) -> Option<bool> {
        if mask == condition {
            return Some(true);
        }
        if self
            .operands(Op::Xor, mask)
            .is_some_and(|[opposite, all, _]| [opposite, all] == [condition, Value::TRUE])
        {
            return Some(false);
        }
        let [a, b, _] = self.operands(Op::And, mask).filter(|_| depth > 0)?;
        self.decides(a, condition, depth - 1).or_else(|| self.decides(b, condition, depth - 1))
    }

    /// An integer as something plus a known number.
    pub(super) fn split_offset(&self, value: Value) -> (Value, u32) {
        match (value, self.operands(Op::IntAdd, value)) {
            (Known(offset), _) => (Known(0), offset),
            (_, Some([rest, Known(offset), _])) => (rest, offset),
            _ => (value, 0),
        }
    }
}

/// Whether both a float and its reciprocal are ordinary powers of two.
fn is_power_of_two(bits: u32) -> bool {
    let number = f32::from_bits(bits);
    bits << 9 == 0 && number.is_normal() && number.recip().is_normal()
}
