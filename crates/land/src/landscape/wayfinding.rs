//! The best way for a road from one place to another: short, gentle, with few bends and few
//! bridges.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::{IVec2, Vec2};
use orogen_base::grid::Grid;
use rayon::prelude::*;

const HEADINGS: usize = 32;
/// The most headings that one move may turn by.
const SHARPEST: usize = 5;

/// Two grids of one size, with square cells.
pub struct CostGrid {
    pub ground: Grid,
    /// 1 under water, and more on a road.
    pub obstacles: Grid,
    pub cell: f32,
}

/// Moves of up to four cells, in order round the compass. With only eight, a road could not climb
/// at a slant.
fn moves() -> [IVec2; HEADINGS] {
    const QUARTER: [[i32; 2]; 8] = [[1, 0], [4, 1], [2, 1], [3, 2], [1, 1], [2, 3], [1, 2], [1, 4]];
    std::array::from_fn(|heading| {
        (0..heading / 8).fold(IVec2::from(QUARTER[heading % 8]), |step, _| step.perp())
    })
}

impl CostGrid {
    fn index(&self, at: IVec2) -> Option<usize> {
        let is_inside = at.min_element() >= 0
            && (at.x as usize) < self.ground.width
            && (at.y as usize) < self.ground.height;
        is_inside.then(|| at.y as usize * self.ground.width + at.x as usize)
    }

    fn position(&self, index: usize) -> IVec2 {
        IVec2::new((index % self.ground.width) as i32, (index / self.ground.width) as i32)
    }

    /// In cells of level road.
    fn edge_cost(&self, from: IVec2, step: IVec2, max_grade: f32) -> f32 {
        let from = from.as_vec2();
        let step = step.as_vec2();
        let read = |grid: &Grid, at: Vec2| grid.linear(at.x, at.y);
        let [start, early, late, end] =
            [0.0, 0.33, 0.67, 1.0].map(|fraction| read(&self.ground, from + fraction * step));
        let metres = step.length() * self.cell;
        let middle = from + 0.5 * step;
        let across = 0.5 * step.perp().normalize();
        let effort = (end - start).abs() / metres / max_grade;
        let excess = (effort - 0.8).max(0.0);
        let hump = (early + late - start - end).abs() / metres;
        let tilt =
            (read(&self.ground, middle + across) - read(&self.ground, middle - across)) / self.cell;
        let blocked: f32 = [0.17, 0.5, 0.83]
            .iter()
            .map(|fraction| read(&self.obstacles, from + *fraction * step))
            .sum();
        step.length()
            * (1.0
                + effort * effort
                + 50.0 * excess * excess
                + 6.0 * hump
                + 5.0 * tilt * tilt
                + 15.0 * blocked)
    }

    /// The places between `from` and `to`, in metres from the first sample. It leaves in about the
    /// direction of `heading`, unless that is zero. `max_grade` is in metres per metre.
    pub fn way(&self, [from, to]: [Vec2; 2], heading: Vec2, max_grade: f32) -> Vec<Vec2> {
        let last = self.position(self.ground.values.len() - 1);
        let [start, goal] = [from, to]
            .map(|position| (position / self.cell).round().as_ivec2().clamp(IVec2::ZERO, last));
        let mut way: Vec<_> = self
            .search(start, goal, heading, max_grade.max(0.005))
            .iter()
            .map(|at| at.as_vec2() * self.cell)
            .collect();
        if way.len() < 3 {
            return Vec::new();
        }
        let last = way.len() - 1;
        (way[0], way[last]) = (from, to);
        way.windows(3).map(|three| 0.6 * three[1] + 0.2 * (three[0] + three[2])).collect()
    }

    /// A* over cells and the headings that they are reached on.
    fn search(&self, start: IVec2, goal: IVec2, heading: Vec2, max_grade: f32) -> Vec<IVec2> {
        const NONE: u32 = u32::MAX;
        let moves = moves();
        let states = self.ground.values.len() * HEADINGS;
        let arrival = |state: usize| {
            let step = moves[state % HEADINGS];
            let from = self.position(state / HEADINGS) - step;
            self.index(from).map_or(f32::INFINITY, |_| self.edge_cost(from, step, max_grade))
        };
        let edge_costs: Vec<f32> = (0..states).into_par_iter().map(arrival).collect();
        let mut spent = vec![f32::INFINITY; states];
        let mut before = vec![NONE; states];
        let mut is_settled = vec![false; states];
        // The bits of numbers that are not negative are in the same order as the numbers.
        let mut open = BinaryHeap::new();
        for state in
            self.index(start).into_iter().flat_map(|cell| cell * HEADINGS..(cell + 1) * HEADINGS)
        {
            // It costs, but is not ruled out, since the way ahead may be off the grid.
            spent[state] = 400.0
                * (heading.length() - heading.dot(moves[state % HEADINGS].as_vec2().normalize()))
                    .max(0.0);
            open.push(Reverse((spent[state].to_bits(), state as u32)));
        }
        while let Some(Reverse((_, state))) = open.pop() {
            let at = self.position(state as usize / HEADINGS);
            let state = state as usize;
            if at == goal {
                let back = std::iter::successors(Some(state), |state| {
                    (before[*state] != NONE).then(|| before[*state] as usize)
                });
                let mut way: Vec<_> = back.map(|state| self.position(state / HEADINGS)).collect();
                way.reverse();
                return way;
            }
            if std::mem::replace(&mut is_settled[state], true) {
                continue;
            }
            for turn in 0..=2 * SHARPEST {
                let heading = (state + HEADINGS + turn - SHARPEST) % HEADINGS;
                let there = at + moves[heading];
                let Some(next) = self.index(there).map(|cell| cell * HEADINGS + heading) else {
                    continue;
                };
                let total =
                    spent[state] + edge_costs[next] + 1.8 * turn.abs_diff(SHARPEST).pow(2) as f32;
                if total < spent[next] {
                    (spent[next], before[next]) = (total, state as u32);
                    open.push(Reverse((
                        (total + (goal - there).as_vec2().length()).to_bits(),
                        next as u32,
                    )));
                }
            }
        }
        Vec::new()
    }
}
