//! A dataflow in the order that it runs in, with a place in memory for each value.

mod interleave;
mod order;
mod slots;

use super::FETCHED;
use super::dataflow::{Dataflow, Term};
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
pub enum Order {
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

impl Order {
    pub fn reads(&self) -> &[Local] {
        match self {
            Self::Compute { op, from, .. } => &from[..op.arity()],
            Self::Lookup { index: one, .. } | Self::Fetch { index: one, .. } | Self::Enter { mask: one, .. } => {
                std::slice::from_ref(one)
            }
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

/// Where an order finds a value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Home {
    /// A lane for each sample.
    Slot(u32),
    /// The slot has a lane for each of the tile's rows, and the one of the row in hand stands for all.
    RowOf(u32),
    /// By its place among the constants.
    Constant(u32),
}

pub struct Tape {
    /// First those for a tile, then those for each of its rows.
    pub orders: Vec<Order>,
    pub first_for_row: usize,
    pub constants: Vec<u32>,
    pub tables: Vec<LookupTable>,
    pub slots: u32,
    pub input_slots: Vec<u32>,
    pub result_slots: Vec<u32>,
    /// For each value, as a row sees it.
    homes: Vec<Home>,
    /// For each value, the last order that needs it.
    pub last_uses: Vec<u32>,
}

impl Tape {
    /// The first slots are no value's, and are free for use within one order.
    pub const SPARE_SLOTS: u32 = 3;

    pub fn new(mut flow: Dataflow, results: &[Term]) -> Self {
        let results: Vec<_> = results.iter().map(|result| flow.own_copy(*result)).collect();
        let mut ordered = order::of(&flow, &results);
        interleave::interleave(
            &mut ordered.orders[ordered.first_for_row..],
            flow.defined.len() + ordered.constants.len(),
        );
        slots::assign(flow, ordered, &results)
    }

    /// As the order at `position` sees it.
    #[inline]
    pub fn home(&self, value: Local, position: usize) -> Home {
        match self.homes[value.index()] {
            Home::RowOf(slot) if position < self.first_for_row => Home::Slot(slot),
            home => home,
        }
    }

    /// Of a value that some order writes.
    #[inline]
    pub fn slot(&self, value: Local) -> u32 {
        match self.homes[value.index()] {
            Home::Slot(slot) | Home::RowOf(slot) => slot,
            Home::Constant(_) => unreachable!("a constant is never written"),
        }
    }
}
