//! Putting definitions in order. Costly work that only one side of a selection needs is skipped when no lane takes that side.

use std::collections::VecDeque;

use naga::FastHashMap;

use super::{Local, Order};
use crate::FETCHED;
use crate::dataflow::{Dataflow, Definition, Spread, Term};
use crate::op::Op;
use crate::regions::{RegionId, Regions, Within};

/// In operations. A branch costs about a third of this, since it empties the registers.
const WORTH_SKIPPING: u64 = 250;
const FETCH_COST: u64 = 30;

pub struct Ordered {
    pub orders: Vec<Order>,
    pub first_for_row: usize,
    /// Their values are numbered on from the last definition's.
    pub constants: Vec<u32>,
}

pub fn of(flow: &Dataflow, results: &[Term]) -> Ordered {
    let regions = Regions::new(flow, results);
    let (mut for_tile, mut waiting) = (Vec::new(), vec![VecDeque::new(); regions.count()]);
    let mut parts: FastHashMap<usize, [Option<Local>; FETCHED]> = FastHashMap::default();
    for (index, defined) in flow.defined.iter().enumerate() {
        match (regions.of[index], defined.definition) {
            (None, _) => {}
            (_, Definition::Part(Term::Defined(fetch), part)) => {
                parts.entry(fetch as usize).or_default()[part as usize] = Some(Local(index as u32));
            }
            _ if defined.spread != Spread::Samples => for_tile.push(index),
            (Some(region), _) => waiting[region.0].push_back(index),
        }
    }
    let mut orderer = Orderer {
        flow,
        regions,
        waiting,
        parts,
        orders: Vec::new(),
        cost: 0,
        constants: Vec::new(),
        known: FastHashMap::default(),
    };
    for_tile.into_iter().for_each(|index| orderer.definition(index, RegionId::ALWAYS));
    let first_for_row = orderer.orders.iter().flatten().count();
    orderer.region(RegionId::ALWAYS, usize::MAX);
    Ordered { orders: orderer.orders.into_iter().flatten().collect(), first_for_row, constants: orderer.constants }
}

struct Orderer<'a> {
    flow: &'a Dataflow,
    regions: Regions,
    /// For each region, its definitions that have no order yet.
    waiting: Vec<VecDeque<usize>>,
    /// For each fetch.
    parts: FastHashMap<usize, [Option<Local>; FETCHED]>,
    /// With gaps where skipping turned out not to pay.
    orders: Vec<Option<Order>>,
    /// Of all the orders so far.
    cost: u64,
    constants: Vec<u32>,
    known: FastHashMap<u32, Local>,
}

impl Orderer<'_> {
    /// Those of the region's definitions up to the number `last` that are still waiting.
    fn region(&mut self, region: RegionId, last: usize) {
        while let Some(index) = self.waiting[region.0].pop_front_if(|index| *index <= last) {
            self.definition(index, region);
        }
    }

    fn definition(&mut self, index: usize, region: RegionId) {
        let (to, defined) = (Local(index as u32), self.flow.defined[index]);
        match defined.definition {
            Definition::Compute(op, operands) => {
                if op == Op::Select && defined.spread == Spread::Samples {
                    self.side(region, operands[0], true, operands[1]);
                    self.side(region, operands[0], false, operands[2]);
                }
                let from = operands.map(|operand| self.local(operand));
                self.push(Order::Compute { op, to, from }, 1);
            }
            Definition::Lookup(term, table) => {
                let index = self.local(term);
                self.push(Order::Lookup { table, to, index }, 1);
            }
            Definition::Fetch(term, source) => {
                let (to, index) = (self.parts[&index], self.local(term));
                self.push(Order::Fetch { source, to, index }, FETCH_COST);
            }
            Definition::Loop(cycle) => self.cycle(region, cycle),
            Definition::Input(_) | Definition::Part(..) | Definition::Carried { .. } | Definition::Final(..) => {}
        }
    }

    /// What a skip leaves undone is rubbish, but only that side of a selection reads it.
    fn side(&mut self, parent: RegionId, condition: Term, wanted: bool, arm: Term) {
        let (Some(last), Some(region)) = (arm.index(), self.regions.child(parent, Within::Side(condition, wanted)))
        else {
            return;
        };
        let (start, cost) = (self.orders.len(), self.cost);
        self.orders.push(None);
        self.region(region, last);
        if self.cost - cost >= WORTH_SKIPPING {
            self.orders[start] = Some(Order::Enter { mask: self.local(condition), wanted, is_loop: false });
            self.push(Order::Leave { is_loop: false }, 0);
        }
    }

    fn cycle(&mut self, parent: RegionId, cycle: u32) {
        let mut variables = self.flow.cycles[cycle as usize].variables.clone();
        variables.retain(|variable| variable.carried.index().is_some_and(|index| self.regions.of[index].is_some()));
        variables.iter().for_each(|variable| self.copy(variable.carried, variable.first));
        let mask = self.local(variables[0].carried);
        // Rubbish must never set a loop's length, so a loop always makes its region worth skipping.
        self.push(Order::Enter { mask, wanted: true, is_loop: true }, WORTH_SKIPPING);
        if let Some(body) = self.regions.child(parent, Within::Loop(cycle)) {
            self.region(body, usize::MAX);
        }
        let changed = variables.iter().filter(|variable| variable.next != variable.carried);
        changed.for_each(|variable| self.copy(variable.carried, variable.next));
        self.push(Order::Leave { is_loop: true }, 0);
    }

    fn copy(&mut self, to: Term, from: Term) {
        let (to, from) = (self.local(to), self.local(from));
        self.push(Order::Compute { op: Op::Copy, to, from: [from; 3] }, 1);
    }

    fn push(&mut self, order: Order, cost: u64) {
        self.orders.push(Some(order));
        self.cost += cost;
    }

    fn local(&mut self, term: Term) -> Local {
        if let Some(Definition::Final(whole, variable)) = self.flow.definition(term)
            && let Some(Definition::Loop(cycle)) = self.flow.definition(whole)
        {
            return self.local(self.flow.cycles[cycle as usize].variables[variable as usize].carried);
        }
        match term {
            Term::Defined(index) => Local(index),
            Term::Known(word) => *self.known.entry(word).or_insert_with(|| {
                self.constants.push(word);
                Local((self.flow.defined.len() + self.constants.len() - 1) as u32)
            }),
        }
    }
}
