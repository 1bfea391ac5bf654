//! Whatever hangs on three neighbouring bits of one integer, as a noise's gradient does on its
//! hash, is one lookup in a table of eight.

use super::dataflow::{Dataflow, Definition, Value};
use super::op::Op;

pub type LookupTable = [u32; 8];

/// A lookup takes a shift and a permutation, so it pays from this many operations on.
const WORTH_A_LOOKUP: u32 = 3;

#[derive(Clone, Copy)]
pub struct FewBits {
    source: Value,
    bits: u32,
    /// By the three bits from [`lowest`] up.
    table: LookupTable,
    operations: u32,
}

/// Where the table of `bits` starts. It is as high as it can be, so that values of one hash share
/// their shift.
fn lowest(bits: u32) -> Option<u32> {
    let lowest = bits.checked_ilog2()?.saturating_sub(2);
    (bits.trailing_zeros() >= lowest).then_some(lowest)
}

impl FewBits {
    /// `value` gives the value from the source.
    fn new(source: Value, bits: u32, operations: u32, value: impl Fn(u32) -> u32) -> Option<Self> {
        let lowest = lowest(bits)?;
        Some(Self {
            source,
            bits,
            table: std::array::from_fn(|index| value((index as u32) << lowest)),
            operations,
        })
    }

    fn at(&self, source: u32) -> u32 {
        self.table[(source >> lowest(self.bits).unwrap_or(0) & 7) as usize]
    }
}

impl Dataflow {
    /// The result of `op`, if it hangs on few bits.
    pub(super) fn tabulated(&mut self, op: Op, operands: [Value; 3]) -> Option<Value> {
        let few = self.combined(op, operands).or_else(|| self.masked(op, operands))?;
        let value = if few.operations < WORTH_A_LOOKUP {
            self.define(Definition::Compute(op, operands), &operands)
        } else {
            let shift = [few.source, Value::Known(lowest(few.bits)?), Value::FALSE];
            let index = self.define(Definition::Compute(Op::ShiftRight, shift), &shift);
            let table =
                self.tables.iter().position(|table| *table == few.table).unwrap_or_else(|| {
                    self.tables.push(few.table);
                    self.tables.len() - 1
                });
            self.define(Definition::Lookup(index, table as u32), &[index])
        };
        self.few_bits.insert(value, few);
        Some(value)
    }

    fn masked(&self, op: Op, operands: [Value; 3]) -> Option<FewBits> {
        let (Op::And, [whole, Value::Known(mask), _]) = (op, operands) else { return None };
        match self.operands(Op::ShiftLeft, whole) {
            Some([source, Value::Known(count), _]) => {
                FewBits::new(source, mask >> count, 2, |own| own << count & mask)
            }
            _ => FewBits::new(whole, mask, 1, |own| own & mask),
        }
    }

    fn combined(&self, op: Op, operands: [Value; 3]) -> Option<FewBits> {
        let mut parts = operands
            .iter()
            .filter(|value| value.index().is_some())
            .map(|value| self.few_bits.get(value));
        let mut whole = *parts.next()??;
        for part in parts {
            let part = part.filter(|part| part.source == whole.source)?;
            (whole.bits, whole.operations) =
                (whole.bits | part.bits, whole.operations + part.operations);
        }
        FewBits::new(whole.source, whole.bits, WORTH_A_LOOKUP.min(whole.operations + 1), |source| {
            op.apply(operands.map(|value| match value {
                Value::Known(word) => word,
                Value::Defined(_) => self.few_bits[&value].at(source),
            }))
        })
    }
}
