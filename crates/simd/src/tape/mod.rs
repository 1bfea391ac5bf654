//! A dataflow in the order that it runs in, with a place in memory for each value.

mod interleave;
mod schedule;
mod slots;

use super::FETCHED;
use super::dataflow::{Dataflow, Value};
use super::few_bits::LookupTable;
use super::op::Op;

/// A value on a tape.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Local(pub u32);

impl Local {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Instruction {
    /// Only a loop's variables are written twice, and only by a copy.
    Compute {
        op: Op,
        to: Local,
        from: [Local; 3],
    },
    Lookup {
        table: u32,
        to: Local,
        index: Local,
    },
    /// The index is held within the source.
    Fetch {
        source: u32,
        to: [Option<Local>; FETCHED],
        index: Local,
    },
    /// Goes on after the matching `Leave`, unless `mask` is `wanted` in some lane.
    Enter {
        mask: Local,
        wanted: bool,
        is_loop: bool,
    },
    /// A loop goes back to its `Enter`.
    Leave {
        is_loop: bool,
    },
}

impl Instruction {
    pub fn reads(&self) -> &[Local] {
        match self {
            Self::Compute { op, from, .. } => &from[..op.arity()],
            Self::Lookup { index: one, .. }
            | Self::Fetch { index: one, .. }
            | Self::Enter { mask: one, .. } => std::slice::from_ref(one),
            Self::Leave { .. } => &[],
        }
    }

    pub fn writes(&self) -> impl Iterator<Item = Local> + use<> {
        let all = match *self {
            Self::Compute { to, .. } | Self::Lookup { to, .. } => [Some(to), None, None, None],
            Self::Fetch { to, .. } => to,
            Self::Enter { .. } | Self::Leave { .. } => [None; FETCHED],
        };
        all.into_iter().flatten()
    }
}

/// Where an instruction finds a value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Location {
    /// A lane for each sample.
    Slot(u32),
    /// The slot has a lane for each of the tile's rows, and the one of the row in hand stands for
    /// all.
    RowOf(u32),
    /// By its place among the constants.
    Constant(u32),
}

pub struct Tape {
    /// First those for a tile, then those for each of its rows.
    pub instructions: Vec<Instruction>,
    pub first_for_row: usize,
    pub constants: Vec<u32>,
    pub tables: Vec<LookupTable>,
    pub slots: u32,
    pub input_slots: Vec<u32>,
    pub result_slots: Vec<u32>,
    /// For each value, as a row sees it.
    locations: Vec<Location>,
    /// For each value, the last instruction that needs it.
    pub last_uses: Vec<u32>,
}

impl Tape {
    /// The first slots are no value's, and are free for use within one instruction.
    pub const SPARE_SLOTS: u32 = 3;

    pub fn new(mut flow: Dataflow, results: &[Value]) -> Self {
        let results: Vec<_> = results.iter().map(|result| flow.own_copy(*result)).collect();
        let mut scheduled = schedule::of(&flow, &results);
        interleave::interleave(
            &mut scheduled.instructions[scheduled.first_for_row..],
            flow.defined.len() + scheduled.constants.len(),
        );
        slots::assign(flow, scheduled, &results)
    }

    /// As the instruction at `position` sees it.
    #[inline]
    pub fn location(&self, value: Local, position: usize) -> Location {
        match self.locations[value.index()] {
            Location::RowOf(slot) if position < self.first_for_row => Location::Slot(slot),
            location => location,
        }
    }

    /// Of a value that some instruction writes.
    #[inline]
    pub fn slot(&self, value: Local) -> u32 {
        match self.locations[value.index()] {
            Location::Slot(slot) | Location::RowOf(slot) => slot,
            Location::Constant(_) => unreachable!("a constant is never written"),
        }
    }
}
