//! A computation as a graph of operations on lanes. What is known is worked out at once, and
//! nothing is defined twice.

use naga::FastHashMap;

use super::FETCHED;
use super::few_bits::{FewBits, LookupTable};
use super::op::{Op, TRUE};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Known(u32),
    /// The number of its definition, which is above those of all that it uses.
    Defined(u32),
}

impl Value {
    pub(super) const FALSE: Self = Self::Known(0);
    pub(super) const TRUE: Self = Self::Known(TRUE);

    pub fn number(number: f32) -> Self {
        Self::Known(number.to_bits())
    }

    pub(super) fn index(self) -> Option<usize> {
        match self {
            Self::Known(_) => None,
            Self::Defined(index) => Some(index as usize),
        }
    }
}

/// What a value changes with, in a tile of samples. One that changes only across it, or only down
/// it, is computed once for the tile.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Uniformity {
    Columns,
    Rows,
    Samples,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Definition {
    Input(u32),
    Compute(Op, [Value; 3]),
    /// By the lowest three bits of the value, from the table of this number.
    Lookup(Value, u32),
    /// [`FETCHED`] numbers of a source, from an index on.
    Fetch(Value, u32),
    /// One of the numbers of a fetch.
    Part(Value, u32),
    /// A variable of the loop of this number, as a round starts.
    Phi {
        loop_id: u32,
        variable: u32,
    },
    /// The whole of the loop of this number.
    Loop(u32),
    /// A variable of a loop, once that has ended.
    ExitValue(Value, u32),
}

/// A loop, which goes on while its first variable is true in any lane.
pub(super) struct Loop {
    /// How many loops it is in, itself included.
    pub depth: u32,
    pub variables: Vec<LoopVariable>,
}

#[derive(Clone, Copy)]
pub(super) struct LoopVariable {
    pub first: Value,
    pub phi: Value,
    pub next: Value,
}

#[derive(Clone, Copy)]
pub(super) struct Defined {
    pub definition: Definition,
    pub uniformity: Uniformity,
    /// How many loops it must be computed in.
    pub depth: u32,
}

#[derive(Default)]
pub struct Dataflow {
    pub(super) defined: Vec<Defined>,
    pub(super) inputs: Vec<Value>,
    pub(super) loops: Vec<Loop>,
    pub(super) tables: Vec<LookupTable>,
    pub(super) few_bits: FastHashMap<Value, FewBits>,
    found: FastHashMap<Definition, Value>,
    open_loops: u32,
}

impl Dataflow {
    /// The next input.
    pub fn input(&mut self, uniformity: Uniformity) -> Value {
        let input = self.push(Definition::Input(self.inputs.len() as u32), uniformity, 0);
        self.inputs.push(input);
        input
    }

    pub(super) fn unary(&mut self, op: Op, a: Value) -> Value {
        self.compute(op, [a, Value::FALSE, Value::FALSE])
    }

    pub(super) fn binary(&mut self, op: Op, a: Value, b: Value) -> Value {
        self.compute(op, [a, b, Value::FALSE])
    }

    pub(super) fn select(&mut self, condition: Value, yes: Value, no: Value) -> Value {
        self.compute(Op::Select, [condition, yes, no])
    }

    pub(super) fn not(&mut self, a: Value) -> Value {
        self.binary(Op::Xor, a, Value::TRUE)
    }

    fn compute(&mut self, op: Op, mut operands: [Value; 3]) -> Value {
        if let [Value::Known(a), Value::Known(b), Value::Known(c)] = operands {
            return Value::Known(op.apply([a, b, c]));
        }
        if op.commutes() && operands[0].index() < operands[1].index() {
            operands.swap(0, 1);
        }
        self.simplified(op, operands)
            .or_else(|| self.tabulated(op, operands))
            .unwrap_or_else(|| self.define(Definition::Compute(op, operands), &operands))
    }

    /// A copy that every sample has a lane of, and that is made in this loop.
    pub(super) fn own_copy(&mut self, value: Value) -> Value {
        self.push(
            Definition::Compute(Op::Copy, [value, Value::FALSE, Value::FALSE]),
            Uniformity::Samples,
            self.open_loops,
        )
    }

    /// The number of a source at `index + offset`. Neighbours that are asked for in rising order
    /// share one fetch.
    pub(super) fn fetch(&mut self, source: u32, index: Value, offset: u32) -> Value {
        let start_at = |flow: &mut Self, part: u32| {
            flow.binary(Op::IntAdd, index, Value::Known(offset.wrapping_sub(part)))
        };
        let earlier = (0..FETCHED as u32).find_map(|part| {
            let fetch = Definition::Fetch(start_at(self, part), source);
            Some((*self.found.get(&fetch)?, part))
        });
        let (fetch, part) = earlier.unwrap_or_else(|| {
            let start = start_at(self, 0);
            (self.define(Definition::Fetch(start, source), &[start]), 0)
        });
        self.define(Definition::Part(fetch, part), &[fetch])
    }

    /// Starts a loop whose variables begin as `firsts`. Returns its number, and the variables as
    /// its body sees them.
    pub(super) fn open_loop(&mut self, firsts: &[Value]) -> (u32, Vec<Value>) {
        self.open_loops += 1;
        let loop_id = self.loops.len() as u32;
        let depth = self.open_loops;
        let declare = |(first, variable): (&Value, u32)| {
            let phi = self.push(Definition::Phi { loop_id, variable }, Uniformity::Samples, depth);
            LoopVariable { first: *first, phi, next: phi }
        };
        let variables: Vec<_> = firsts.iter().zip(0..).map(declare).collect();
        let phi = variables.iter().map(|variable| variable.phi).collect();
        self.loops.push(Loop { depth, variables });
        (loop_id, phi)
    }

    /// Returns the variables as the loop leaves them.
    pub(super) fn close_loop(&mut self, loop_id: u32, nexts: &[Value]) -> Vec<Value> {
        let mut variables = std::mem::take(&mut self.loops[loop_id as usize].variables);
        for (variable, next) in variables.iter_mut().zip(nexts) {
            // Variables are updated one by one, so one that takes another's value needs a copy.
            let is_another = *next != variable.phi
                && matches!(self.definition(*next), Some(Definition::Phi { .. }));
            variable.next = if is_another { self.own_copy(*next) } else { *next };
        }
        self.open_loops -= 1;
        let whole = self.push(Definition::Loop(loop_id), Uniformity::Samples, self.open_loops);
        let last = |(variable, index): (&LoopVariable, u32)| match variable.next == variable.phi {
            true => variable.first,
            false => self.define(Definition::ExitValue(whole, index), &[whole]),
        };
        let exit_values = variables.iter().zip(0..).map(last).collect();
        self.loops[loop_id as usize].variables = variables;
        exit_values
    }

    pub(super) fn definition(&self, value: Value) -> Option<Definition> {
        value.index().map(|index| self.defined[index].definition)
    }

    /// The operands of `value`, if `op` computes it.
    pub(super) fn operands(&self, op: Op, value: Value) -> Option<[Value; 3]> {
        match self.definition(value)? {
            Definition::Compute(own, operands) if own == op => Some(operands),
            _ => None,
        }
    }

    pub(super) fn uniformity(&self, value: Value) -> Option<Uniformity> {
        value.index().map(|index| self.defined[index].uniformity)
    }

    pub(super) fn define(&mut self, definition: Definition, used: &[Value]) -> Value {
        if let Some(value) = self.found.get(&definition) {
            return *value;
        }
        let used = used.iter().filter_map(|value| value.index()).map(|index| &self.defined[index]);
        let uniformity = used
            .clone()
            .map(|used| used.uniformity)
            .reduce(|a, b| if a == b { a } else { Uniformity::Samples });
        let depth = used.map(|used| used.depth).max().unwrap_or(0);
        let value = self.push(definition, uniformity.unwrap_or(Uniformity::Columns), depth);
        self.found.insert(definition, value);
        value
    }

    fn push(&mut self, definition: Definition, uniformity: Uniformity, depth: u32) -> Value {
        self.defined.push(Defined { definition, uniformity, depth });
        Value::Defined(self.defined.len() as u32 - 1)
    }
}
