//! A computation as a graph of operations on lanes. What is known is worked out at once, and nothing is defined twice.

use naga::FastHashMap;

use super::FETCHED;
use super::few_bits::{FewBits, LookupTable};
use super::op::{Op, TRUE};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Known(u32),
    /// The number of its definition, which is above those of all that it uses.
    Defined(u32),
}

impl Term {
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

/// What a value changes with, in a tile of samples. One that changes only across it, or only down it, is computed once for the tile.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spread {
    Columns,
    Rows,
    Samples,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Definition {
    Input(u32),
    Compute(Op, [Term; 3]),
    /// By the lowest three bits of the term, from the table of this number.
    Lookup(Term, u32),
    /// [`FETCHED`] numbers of a source, from an index on.
    Fetch(Term, u32),
    /// One of the numbers of a fetch.
    Part(Term, u32),
    /// A variable of the loop of this number, as a round starts.
    Carried {
        cycle: u32,
        variable: u32,
    },
    /// The whole of the loop of this number.
    Loop(u32),
    /// A variable of a loop, once that has ended.
    Final(Term, u32),
}

/// A loop, which goes on while its first variable is true in any lane.
pub(super) struct Cycle {
    /// How many loops it is in, itself included.
    pub depth: u32,
    pub variables: Vec<LoopVariable>,
}

#[derive(Clone, Copy)]
pub(super) struct LoopVariable {
    pub first: Term,
    pub carried: Term,
    pub next: Term,
}

#[derive(Clone, Copy)]
pub(super) struct Defined {
    pub definition: Definition,
    pub spread: Spread,
    /// How many loops it must be computed in.
    pub depth: u32,
}

#[derive(Default)]
pub struct Dataflow {
    pub(super) defined: Vec<Defined>,
    pub(super) inputs: Vec<Term>,
    pub(super) cycles: Vec<Cycle>,
    pub(super) tables: Vec<LookupTable>,
    pub(super) few_bits: FastHashMap<Term, FewBits>,
    found: FastHashMap<Definition, Term>,
    open_cycles: u32,
}

impl Dataflow {
    /// The next input.
    pub fn input(&mut self, spread: Spread) -> Term {
        let input = self.push(Definition::Input(self.inputs.len() as u32), spread, 0);
        self.inputs.push(input);
        input
    }

    pub(super) fn unary(&mut self, op: Op, a: Term) -> Term {
        self.compute(op, [a, Term::FALSE, Term::FALSE])
    }

    pub(super) fn binary(&mut self, op: Op, a: Term, b: Term) -> Term {
        self.compute(op, [a, b, Term::FALSE])
    }

    pub(super) fn select(&mut self, condition: Term, yes: Term, no: Term) -> Term {
        self.compute(Op::Select, [condition, yes, no])
    }

    pub(super) fn not(&mut self, a: Term) -> Term {
        self.binary(Op::Xor, a, Term::TRUE)
    }

    fn compute(&mut self, op: Op, mut operands: [Term; 3]) -> Term {
        if let [Term::Known(a), Term::Known(b), Term::Known(c)] = operands {
            return Term::Known(op.apply([a, b, c]));
        }
        if op.commutes() && operands[0].index() < operands[1].index() {
            operands.swap(0, 1);
        }
        self.simplified(op, operands)
            .or_else(|| self.tabulated(op, operands))
            .unwrap_or_else(|| self.define(Definition::Compute(op, operands), &operands))
    }

    /// A copy that every sample has a lane of, and that is made in this loop.
    pub(super) fn own_copy(&mut self, term: Term) -> Term {
        self.push(Definition::Compute(Op::Copy, [term, Term::FALSE, Term::FALSE]), Spread::Samples, self.open_cycles)
    }

    /// The number of a source at `index + offset`. Neighbours that are asked for in rising order share one fetch.
    pub(super) fn fetch(&mut self, source: u32, index: Term, offset: u32) -> Term {
        let start_at =
            |flow: &mut Self, part: u32| flow.binary(Op::IntAdd, index, Term::Known(offset.wrapping_sub(part)));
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

    /// Starts a loop whose variables begin as `firsts`. Returns its number, and the variables as its body sees them.
    pub(super) fn open_loop(&mut self, firsts: &[Term]) -> (u32, Vec<Term>) {
        self.open_cycles += 1;
        let (cycle, depth) = (self.cycles.len() as u32, self.open_cycles);
        let declare = |(first, variable): (&Term, u32)| {
            let carried = self.push(Definition::Carried { cycle, variable }, Spread::Samples, depth);
            LoopVariable { first: *first, carried, next: carried }
        };
        let variables: Vec<_> = firsts.iter().zip(0..).map(declare).collect();
        let carried = variables.iter().map(|variable| variable.carried).collect();
        self.cycles.push(Cycle { depth, variables });
        (cycle, carried)
    }

    /// Returns the variables as the loop leaves them.
    pub(super) fn close_loop(&mut self, cycle: u32, nexts: &[Term]) -> Vec<Term> {
        let mut variables = std::mem::take(&mut self.cycles[cycle as usize].variables);
        for (variable, next) in variables.iter_mut().zip(nexts) {
            // Variables are updated one by one, so one that takes another's value needs a copy.
            let is_another =
                *next != variable.carried && matches!(self.definition(*next), Some(Definition::Carried { .. }));
            variable.next = if is_another { self.own_copy(*next) } else { *next };
        }
        self.open_cycles -= 1;
        let whole = self.push(Definition::Loop(cycle), Spread::Samples, self.open_cycles);
        let last = |(variable, index): (&LoopVariable, u32)| match variable.next == variable.carried {
            true => variable.first,
            false => self.define(Definition::Final(whole, index), &[whole]),
        };
        let finals = variables.iter().zip(0..).map(last).collect();
        self.cycles[cycle as usize].variables = variables;
        finals
    }

    pub(super) fn definition(&self, term: Term) -> Option<Definition> {
        term.index().map(|index| self.defined[index].definition)
    }

    /// The operands of `term`, if `op` computes it.
    pub(super) fn operands(&self, op: Op, term: Term) -> Option<[Term; 3]> {
        match self.definition(term)? {
            Definition::Compute(own, operands) if own == op => Some(operands),
            _ => None,
        }
    }

    pub(super) fn spread(&self, term: Term) -> Option<Spread> {
        term.index().map(|index| self.defined[index].spread)
    }

    pub(super) fn define(&mut self, definition: Definition, used: &[Term]) -> Term {
        if let Some(term) = self.found.get(&definition) {
            return *term;
        }
        let used = used.iter().filter_map(|term| term.index()).map(|index| &self.defined[index]);
        let spread = used.clone().map(|used| used.spread).reduce(|a, b| if a == b { a } else { Spread::Samples });
        let depth = used.map(|used| used.depth).max().unwrap_or(0);
        let term = self.push(definition, spread.unwrap_or(Spread::Columns), depth);
        self.found.insert(definition, term);
        term
    }

    fn push(&mut self, definition: Definition, spread: Spread, depth: u32) -> Term {
        self.defined.push(Defined { definition, spread, depth });
        Term::Defined(self.defined.len() as u32 - 1)
    }
}
