//! Moving instructions a little earlier, so that several chains are under way at once. A processor
//! looks too few instructions ahead to overlap one octave of noise with the next.

use std::collections::VecDeque;

use super::Instruction;
use crate::op::Op;

/// Further would keep more values waiting than there are registers.
const LOOK_AHEAD: usize = 48;
const INSTRUCTIONS_PER_CYCLE: u64 = 2;
const NOT_YET: u64 = u64::MAX;

/// `values` is how many the instructions can name.
pub fn interleave(instructions: &mut [Instruction], values: usize) {
    // A loop's variables are copied in a set order.
    let stays = |instruction: &Instruction| {
        matches!(
            instruction,
            Instruction::Enter { .. }
                | Instruction::Leave { .. }
                | Instruction::Compute { op: Op::Copy, .. }
        )
    };
    // Counted in instructions.
    let mut ready_at = vec![0; values];
    let mut now = 0;
    for run in instructions.split_mut(stays) {
        run.iter()
            .flat_map(Instruction::writes)
            .for_each(|value| ready_at[value.index()] = NOT_YET);
        let mut waiting = VecDeque::new();
        let mut taken = 0;
        for position in 0..run.len() {
            while taken < run.len().min(position + LOOK_AHEAD) {
                waiting.push_back(run[taken]);
                taken += 1;
            }
            let start = |instruction: &Instruction| {
                instruction.reads().iter().map(|value| ready_at[value.index()]).fold(now, u64::max)
            };
            let first_ready = waiting.iter().position(|instruction| start(instruction) == now);
            let chosen = first_ready
                .or_else(|| (0..waiting.len()).min_by_key(|index| start(&waiting[*index])));
            let Some(instruction) = chosen.and_then(|index| waiting.remove(index)) else { break };
            now = start(&instruction) + 1;
            instruction.writes().for_each(|value| {
                ready_at[value.index()] = now + latency(&instruction) * INSTRUCTIONS_PER_CYCLE
            });
            run[position] = instruction;
        }
    }
}

/// In cycles, roughly.
fn latency(instruction: &Instruction) -> u64 {
    use Op::*;
    match instruction {
        Instruction::Compute { op: Divide | Sqrt, .. } => 12,
        Instruction::Compute {
            op:
                IntAdd | IntSubtract | And | Or | Xor | ShiftLeft | ShiftRight | ShiftSigned | Select,
            ..
        } => 1,
        _ => 4,
    }
}
