//! Moving orders a little earlier, so that several chains are under way at once. A processor looks too few orders ahead to
//! overlap one octave of noise with the next.

use std::collections::VecDeque;

use super::Order;
use crate::op::Op;

/// Further would keep more values waiting than there are registers.
const LOOK_AHEAD: usize = 48;
const ORDERS_PER_CYCLE: u64 = 2;
const NOT_YET: u64 = u64::MAX;

/// `values` is how many the orders can name.
pub fn interleave(orders: &mut [Order], values: usize) {
    // A loop's variables are copied in a set order.
    let stays = |order: &Order| {
        matches!(order, Order::Enter { .. } | Order::Leave { .. } | Order::Compute { op: Op::Copy, .. })
    };
    // Counted in orders.
    let (mut ready_at, mut now) = (vec![0; values], 0);
    for run in orders.split_mut(stays) {
        run.iter().flat_map(Order::writes).for_each(|value| ready_at[value.index()] = NOT_YET);
        let (mut waiting, mut taken) = (VecDeque::new(), 0);
        for position in 0..run.len() {
            while taken < run.len().min(position + LOOK_AHEAD) {
                waiting.push_back(run[taken]);
                taken += 1;
            }
            let start = |order: &Order| order.reads().iter().map(|value| ready_at[value.index()]).fold(now, u64::max);
            let first_ready = waiting.iter().position(|order| start(order) == now);
            let chosen = first_ready.or_else(|| (0..waiting.len()).min_by_key(|index| start(&waiting[*index])));
            let Some(order) = chosen.and_then(|index| waiting.remove(index)) else { break };
            now = start(&order) + 1;
            order.writes().for_each(|value| ready_at[value.index()] = now + latency(&order) * ORDERS_PER_CYCLE);
            run[position] = order;
        }
    }
}

/// In cycles, roughly.
fn latency(order: &Order) -> u64 {
    use Op::*;
    match order {
        Order::Compute { op: Divide | Sqrt, .. } => 12,
        Order::Compute {
            op: IntAdd | IntSubtract | And | Or | Xor | ShiftLeft | ShiftRight | ShiftSigned | Select,
            ..
        } => 1,
        _ => 4,
    }
}
