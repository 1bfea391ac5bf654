//! Where the water goes within one window, and the cuts that let it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use orogen_base::extremes::{greater, lesser};

use super::traits::{log2, minus};
use crate::plane::Plane;

/// Metres that water must fall from one cell to the next.
const LEAST_FALL: f32 = 1e-3;
const UNSEEN: u32 = u32::MAX;

/// A tree in which each cell drains by the lowest way to the window's edge, or to an outlet.
/// Unlike hydrology's `Drainage`, it keeps off the thread pool, as the making of a tile must.
pub struct Runoff {
    /// Downstream first.
    order: Vec<u32>,
    /// An outlet is its own.
    receivers: Vec<u32>,
    width: usize,
}

/// The steps in an array to a cell's neighbours, each with one over its length.
fn neighbours(width: usize) -> [(isize, f32); 8] {
    let (row, slant) = (width as isize, std::f32::consts::FRAC_1_SQRT_2);
    [
        (-1, 1.0),
        (1, 1.0),
        (-row, 1.0),
        (row, 1.0),
        (-row - 1, slant),
        (1 - row, slant),
        (row - 1, slant),
        (row + 1, slant),
    ]
}

impl Runoff {
    pub fn new(ground: &Plane, is_outlet: impl Fn(usize) -> bool) -> Self {
        let (width, cells) = (ground.window.width(), ground.window.cells());
        let entry = |index: usize| {
            let bits = ground[index].to_bits();
            let ordered = if bits >> 31 == 0 { bits | 1 << 31 } else { !bits };
            Reverse(u64::from(ordered) << 32 | index as u64)
        };
        let mut receivers = vec![UNSEEN; cells];
        let mut front = BinaryHeap::new();
        for (index, receiver) in receivers.iter_mut().enumerate() {
            let is_edge = index < width || index >= cells - width || (index + 1) % width < 2;
            if is_edge || is_outlet(index) {
                *receiver = index as u32;
                front.push(entry(index));
            }
        }
        let mut order = Vec::with_capacity(cells);
        while let Some(Reverse(lowest)) = front.pop() {
            let index = lowest as u32;
            order.push(index);
            for (step, _) in neighbours(width) {
                // A step off one side lands on the other's edge, which is seen already.
                let next = (index as usize).wrapping_add_signed(step);
                if receivers.get(next) == Some(&UNSEEN) {
                    receivers[next] = index;
                    front.push(entry(next));
                }
            }
        }
        Self { order, receivers, width }
    }

    /// Each cell but the outlets with its receiver, from the sources down.
    fn links(&self) -> impl DoubleEndedIterator<Item = (usize, usize)> {
        let all = self
            .order
            .iter()
            .rev()
            .map(|own| (*own as usize, self.receivers[*own as usize] as usize));
        all.filter(|(cell, receiver)| cell != receiver)
    }

    /// Metres of water in each hollow.
    pub fn depths(&self, ground: &Plane) -> Plane {
        let mut level = ground.clone();
        for (cell, receiver) in self.links().rev() {
            level[cell] = greater(level[cell], level[receiver]);
        }
        minus(&level, ground)
    }

    /// With a slot through whatever dams a hollow.
    pub fn breached(&self, ground: &Plane) -> Plane {
        let mut cut = ground.clone();
        for (cell, receiver) in self.links() {
            cut[receiver] = lesser(cut[receiver], cut[cell] - LEAST_FALL);
        }
        cut
    }

    /// The sum of the `rain` upstream of each cell, in streams that are one cell wide.
    pub fn gathered(&self, mut rain: Plane) -> Plane {
        for (cell, receiver) in self.links() {
            rain[receiver] += rain[cell];
        }
        rain
    }

    /// `catchment`, of square metres, where no water comes from outside the window.
    pub fn catchment_in_even_rain(&self, ground: &Plane) -> Plane {
        let rain = Plane::filled(ground.window, 1e6 * ground.window.level.cell_area());
        self.catchment(&self.breached(ground), rain)
    }

    /// The binary logarithm of what is `gathered`, with water shared among all lower neighbours.
    pub fn catchment(&self, breached: &Plane, mut rain: Plane) -> Plane {
        let around = neighbours(self.width);
        let mut is_done = vec![false; self.order.len()];
        for (cell, receiver) in self.links() {
            is_done[cell] = true;
            let shares = around.map(|(step, nearness)| {
                let next = cell.wrapping_add_signed(step);
                let fall = nearness * greater(breached[cell] - breached[next], 0.0);
                (next, if is_done[next] { 0.0 } else { fall * fall * fall })
            });
            let (water, total) = (rain[cell], shares.iter().map(|own| own.1).sum::<f32>());
            if total > 1e-15 {
                let each = water / total;
                shares.iter().for_each(|(next, share)| rain[*next] += each * share);
            } else {
                rain[receiver] += water;
            }
        }
        rain.map(log2).blurred(&[1])
    }
}

/// A slot one cell wide, as a groove of the same depth with sloping sides.
pub fn groove(slot: &Plane) -> Plane {
    /// Of a straight line, the share that is left in its middle by the blur.
    const LEFT_BY_THE_BLUR: f32 = 0.5;
    let planes = [slot.map(|own| own * own), slot.clone(), slot.map(|own| f32::from(own > 0.0))];
    let [squares, depths, cover] = planes.map(|own| own.blurred(&[1]));
    Plane::combine([&squares, &depths, &cover], |[squares, depths, cover]| {
        squares / (depths + 1e-4) * lesser(cover / LEFT_BY_THE_BLUR, 1.0)
    })
}
