//! Giving each value a slot, which another takes over once it is no longer needed.

use super::schedule::Scheduled;
use super::{Instruction, Local, Location, Tape};
use crate::dataflow::{Dataflow, Uniformity, Value};

const FOR_EVER: u32 = u32::MAX;

/// No instruction writes to a slot that it reads.
pub fn assign(
    flow: Dataflow,
    Scheduled { instructions, first_for_row, constants }: Scheduled,
    results: &[Value],
) -> Tape {
    let definitions = flow.defined.len();
    let mut last_uses = last_uses(&instructions, first_for_row, definitions);
    flow.inputs
        .iter()
        .chain(results)
        .filter_map(|term| term.index())
        .for_each(|index| last_uses[index] = FOR_EVER);
    let mut endings: Vec<_> = instructions
        .iter()
        .flat_map(Instruction::writes)
        .map(|value| (last_uses[value.index()], value.index()))
        .collect();
    endings.sort_unstable();
    endings.dedup();

    let mut slot_of = vec![None; definitions];
    let mut free = Vec::new();
    let mut slots = Tape::SPARE_SLOTS;
    let mut endings = endings.into_iter().peekable();
    for index in flow.inputs.iter().filter_map(|input| input.index()) {
        slot_of[index] = Some(slots);
        slots += 1;
    }
    for (instruction, position) in instructions.iter().zip(0..) {
        for value in instruction.writes() {
            slot_of[value.index()].get_or_insert_with(|| {
                free.pop().unwrap_or_else(|| {
                    slots += 1;
                    slots - 1
                })
            });
        }
        while let Some((_, index)) = endings.next_if(|(last, _)| *last <= position) {
            free.extend(slot_of[index]);
        }
    }

    let own_locations =
        flow.defined.iter().zip(&slot_of).map(|(defined, slot)| match defined.uniformity {
            Uniformity::Rows => Location::RowOf(slot.unwrap_or(0)),
            Uniformity::Columns | Uniformity::Samples => Location::Slot(slot.unwrap_or(0)),
        });
    let locations =
        own_locations.chain((0..constants.len() as u32).map(Location::Constant)).collect();
    last_uses.resize(definitions + constants.len(), FOR_EVER);
    let slots_of =
        |values: &[Value]| values.iter().filter_map(|term| slot_of[term.index()?]).collect();
    let input_slots = slots_of(&flow.inputs);
    let result_slots = slots_of(results);
    Tape {
        instructions,
        first_for_row,
        constants,
        tables: flow.tables,
        slots,
        input_slots,
        result_slots,
        locations,
        last_uses,
    }
}

/// A value that a loop takes from outside lasts until the loop ends, and one that rows take from
/// their tile lasts for ever.
fn last_uses(instructions: &[Instruction], first_for_row: usize, definitions: usize) -> Vec<u32> {
    let mut born = vec![usize::MAX; definitions];
    let mut last_uses = vec![0; definitions];
    // Where each open loop starts, and what it takes from outside.
    let mut loops: Vec<(usize, Vec<Local>)> = Vec::new();
    for (position, instruction) in instructions.iter().enumerate() {
        match instruction {
            Instruction::Enter { is_loop: true, .. } => loops.push((position, Vec::new())),
            Instruction::Leave { is_loop: true } => {
                for value in loops.pop().into_iter().flat_map(|(_, taken)| taken) {
                    last_uses[value.index()] = last_uses[value.index()].max(position as u32);
                }
            }
            _ => {}
        }
        for value in instruction
            .reads()
            .iter()
            .copied()
            .chain(instruction.writes())
            .filter(|value| value.index() < definitions)
        {
            let birth = born[value.index()].min(position);
            born[value.index()] = birth;
            last_uses[value.index()] = if (birth + 1..=position).contains(&first_for_row) {
                FOR_EVER
            } else {
                position as u32
            };
            if let Some((_, taken)) = loops.iter_mut().find(|(start, _)| *start > birth) {
                taken.push(value);
            }
        }
    }
    last_uses
}
