//! Putting definitions in order. Costly work that only one side of a selection needs is skipped
//! when no lane takes that side.

use std::collections::VecDeque;

use naga::FastHashMap;

use super::{Instruction, Local};
use crate::FETCHED;
use crate::dataflow::{Dataflow, Definition, Uniformity, Value};
use crate::op::Op;
use crate::regions::{RegionId, Regions, Within};

/// In operations. A branch costs about a third of this, since it empties the registers.
const WORTH_SKIPPING: u64 = 250;
const FETCH_COST: u64 = 30;

pub struct Scheduled {
    pub instructions: Vec<Instruction>,
    pub first_for_row: usize,
    /// Their values are numbered on from the last definition's.
    pub constants: Vec<u32>,
}

pub fn of(flow: &Dataflow, results: &[Value]) -> Scheduled {
    let regions = Regions::new(flow, results);
    let mut for_tile = Vec::new();
    let mut waiting = vec![VecDeque::new(); regions.count()];
    let mut parts: FastHashMap<usize, [Option<Local>; FETCHED]> = FastHashMap::default();
    for (index, defined) in flow.defined.iter().enumerate() {
        match (regions.of[index], defined.definition) {
            (None, _) => {}
            (_, Definition::Part(Value::Defined(fetch), part)) => {
                parts.entry(fetch as usize).or_default()[part as usize] = Some(Local(index as u32));
            }
            _ if defined.uniformity != Uniformity::Samples => for_tile.push(index),
            (Some(region), _) => waiting[region.0].push_back(index),
        }
    }
    let mut scheduler = Scheduler {
        flow,
        regions,
        waiting,
        parts,
        instructions: Vec::new(),
        cost: 0,
        constants: Vec::new(),
        known: FastHashMap::default(),
    };
    for_tile.into_iter().for_each(|index| scheduler.definition(index, RegionId::ALWAYS));
    let first_for_row = scheduler.instructions.iter().flatten().count();
    scheduler.region(RegionId::ALWAYS, usize::MAX);
    Scheduled {
        instructions: scheduler.instructions.into_iter().flatten().collect(),
        first_for_row,
        constants: scheduler.constants,
    }
}

struct Scheduler<'a> {
    flow: &'a Dataflow,
    regions: Regions,
    /// For each region, its definitions that have no instruction yet.
    waiting: Vec<VecDeque<usize>>,
    /// For each fetch.
    parts: FastHashMap<usize, [Option<Local>; FETCHED]>,
    /// With gaps where skipping turned out not to pay.
    instructions: Vec<Option<Instruction>>,
    /// Of all the instructions so far.
    cost: u64,
    constants: Vec<u32>,
    known: FastHashMap<u32, Local>,
}

impl Scheduler<'_> {
    /// Those of the region's definitions up to the number `last` that are still waiting.
    fn region(&mut self, region: RegionId, last: usize) {
        while let Some(index) = self.waiting[region.0].pop_front_if(|index| *index <= last) {
            self.definition(index, region);
        }
    }

    fn definition(&mut self, index: usize, region: RegionId) {
        let to = Local(index as u32);
        let defined = self.flow.defined[index];
        match defined.definition {
            Definition::Compute(op, operands) => {
                if op == Op::Select && defined.uniformity == Uniformity::Samples {
                    self.side(region, operands[0], true, operands[1]);
                    self.side(region, operands[0], false, operands[2]);
                }
                let from = operands.map(|operand| self.local(operand));
                self.push(Instruction::Compute { op, to, from }, 1);
            }
            Definition::Lookup(value, table) => {
                let index = self.local(value);
                self.push(Instruction::Lookup { table, to, index }, 1);
            }
            Definition::Fetch(value, source) => {
                let to = self.parts[&index];
                let index = self.local(value);
                self.push(Instruction::Fetch { source, to, index }, FETCH_COST);
            }
            Definition::Loop(loop_id) => self.whole_loop(region, loop_id),
            Definition::Input(_)
            | Definition::Part(..)
            | Definition::Phi { .. }
            | Definition::ExitValue(..) => {}
        }
    }

    /// What a skip leaves undone is rubbish, but only that side of a selection reads it.
    fn side(&mut self, parent: RegionId, condition: Value, wanted: bool, arm: Value) {
        let (Some(last), Some(region)) =
            (arm.index(), self.regions.child(parent, Within::Side(condition, wanted)))
        else {
            return;
        };
        let start = self.instructions.len();
        let cost = self.cost;
        self.instructions.push(None);
        self.region(region, last);
        if self.cost - cost >= WORTH_SKIPPING {
            self.instructions[start] =
                Some(Instruction::Enter { mask: self.local(condition), wanted, is_loop: false });
            self.push(Instruction::Leave { is_loop: false }, 0);
        }
    }

    fn whole_loop(&mut self, parent: RegionId, loop_id: u32) {
        let mut variables = self.flow.loops[loop_id as usize].variables.clone();
        variables.retain(|variable| {
            variable.phi.index().is_some_and(|index| self.regions.of[index].is_some())
        });
        variables.iter().for_each(|variable| self.copy(variable.phi, variable.first));
        let mask = self.local(variables[0].phi);
        // Rubbish must never set a loop's length, so a loop always makes its region worth skipping.
        self.push(Instruction::Enter { mask, wanted: true, is_loop: true }, WORTH_SKIPPING);
        if let Some(body) = self.regions.child(parent, Within::Loop(loop_id)) {
            self.region(body, usize::MAX);
        }
        let changed = variables.iter().filter(|variable| variable.next != variable.phi);
        changed.for_each(|variable| self.copy(variable.phi, variable.next));
        self.push(Instruction::Leave { is_loop: true }, 0);
    }

    fn copy(&mut self, to: Value, from: Value) {
        let (to, from) = (self.local(to), self.local(from));
        self.push(Instruction::Compute { op: Op::Copy, to, from: [from; 3] }, 1);
    }

    fn push(&mut self, instruction: Instruction, cost: u64) {
        self.instructions.push(Some(instruction));
        self.cost += cost;
    }

    fn local(&mut self, value: Value) -> Local {
        if let Some(Definition::ExitValue(whole, variable)) = self.flow.definition(value)
            && let Some(Definition::Loop(loop_id)) = self.flow.definition(whole)
        {
            return self.local(self.flow.loops[loop_id as usize].variables[variable as usize].phi);
        }
        match value {
            Value::Defined(index) => Local(index),
            Value::Known(word) => *self.known.entry(word).or_insert_with(|| {
                self.constants.push(word);
                Local((self.flow.defined.len() + self.constants.len() - 1) as u32)
            }),
        }
    }
}
