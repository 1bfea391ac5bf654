//! Where a locked stream leaves its lock, it must find a way down through the live land.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::IVec2;
use orogen_base::extremes::{greater, lesser};

use super::routing::Routed;
use crate::plane::Plane;
use crate::source::Samples;
use crate::wishes::Outflow;

/// The slope that a stream is given where it has to cut its way.
const CUT_SLOPE: f32 = 0.003;
/// Metres of ground to cut through that double the cost of a step.
const COSTLY_DEPTH: f32 = 15.0;
/// How many times the cost it is to run back over a lock.
const LOCKED_COST: f32 = 30.0;

pub struct Channel {
    pub outflow: Outflow,
    /// From the stream's end down: each cell, and the highest that its ground may be.
    pub cells: Vec<(usize, f32)>,
}

/// The live land, as it drains with no such channel.
pub struct Lie<'a> {
    ground: &'a Plane,
    samples: &'a Samples,
    waters: &'a [Option<f32>],
    /// Metres: the highest that water must rise on its way from each cell.
    spills: Plane,
}

impl<'a> Lie<'a> {
    pub fn new(
        ground: &'a Plane,
        routed: &Routed,
        samples: &'a Samples,
        waters: &'a [Option<f32>],
    ) -> Self {
        let mut spills = ground.higher(&samples.sea_level);
        for (cell, receiver) in routed.drainage.links().rev() {
            spills[cell] = greater(spills[cell], spills[receiver]);
        }
        Self { ground, samples, waters, spills }
    }

    /// The cheapest way to a place from which water runs on by itself (Dijkstra 1959).
    pub fn channel(&self, outflow: Outflow) -> Option<Channel> {
        let window = self.ground.window;
        let around = |cell: IVec2, reach: i32| {
            let steps =
                (-reach..=reach).flat_map(move |y| (-reach..=reach).map(move |x| IVec2::new(x, y)));
            steps
                .filter(move |step| window.contains(cell + step))
                .map(move |step| (window.index_of(cell + step), step))
        };
        let is_open = |index: usize| self.waters[index].is_none_or(|level| level < outflow.bed);
        let mut open = BinaryHeap::new();
        for (index, step) in
            around(outflow.ahead.cell(window.level), 2).filter(|(index, _)| is_open(*index))
        {
            let cost = 4.0 * step.as_vec2().length() + self.cost(index, outflow.bed);
            open.push(Reverse((cost.to_bits(), index, index)));
        }
        let mut before = std::collections::HashMap::new();
        while let Some(Reverse((cost, index, from))) = open.pop() {
            if before.contains_key(&index) {
                continue;
            }
            before.insert(index, from);
            let cell = window.cell_at(index);
            let is_at_sea = self.ground[index] < self.samples.sea_level[index];
            if self.spills[index] < outflow.bed || is_at_sea || !window.grown(-1).contains(cell) {
                let way = std::iter::successors(Some(index), |own| {
                    Some(before[own]).filter(|next| next != own)
                });
                return Some(Channel { cells: self.graded(way.collect(), outflow.bed), outflow });
            }
            for (next, step) in
                around(cell, 1).filter(|(next, _)| is_open(*next) && !before.contains_key(next))
            {
                let cost =
                    f32::from_bits(cost) + step.as_vec2().length() * self.cost(next, outflow.bed);
                open.push(Reverse((cost.to_bits(), next, index)));
            }
        }
        None
    }

    fn cost(&self, cell: usize, bed: f32) -> f32 {
        let is_locked = self.samples.locked.as_ref().is_some_and(|own| own.clearance[cell] < 0.0);
        1.0 + greater(0.0, self.ground[cell] - bed) / COSTLY_DEPTH
            + LOCKED_COST * f32::from(is_locked)
    }

    /// `way` runs from the far end up.
    fn graded(&self, way: Vec<usize>, start: f32) -> Vec<(usize, f32)> {
        let usual = start - CUT_SLOPE * self.ground.window.level.cell() * way.len() as f32;
        let end = if self.spills[way[0]] < start { self.spills[way[0]] } else { usual };
        let fall = (start - greater(end, usual)) / way.len() as f32;
        let highest = |(step, cell): (usize, &usize)| (*cell, start - fall * (step + 1) as f32);
        way.iter().rev().enumerate().map(highest).collect()
    }
}

pub fn cut(channels: &[Channel], ground: &mut Plane) {
    for (cell, highest) in channels.iter().flat_map(|channel| &channel.cells) {
        ground[*cell] = lesser(ground[*cell], *highest);
    }
}
