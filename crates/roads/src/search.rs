//! The cheapest way over one grid: short, gentle, with few bends and few bridges, and along the
//! roads that are there.
//!
//! Costs are in cells of level road. A first pass from the goal ignores bends, and so tells a
//! second one, which knows its heading, the least that is left to pay.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::{IVec2, UVec2, Vec2};
use orogen_base::grid::Grid;

use crate::Site;
use crate::network::{Network, StationId};
use crate::routing::Leg;

const HEADINGS: usize = 32;
/// The most headings that one move may turn by.
const SHARPEST: usize = 5;
/// For the square of the headings that it turns by.
const BEND_COST: f32 = 1.8;
/// For leaving or arriving at a right angle to the heading that was asked for.
const VEER_COST: f32 = 400.0;
/// For each cell along a road that is there, and for getting on or off it.
const SHARED_COST: f32 = 0.3;
const JUNCTION_COST: f32 = 14.0;
/// For going back the way that it came, which leaves its stop on a spur.
const SPUR_COST: f32 = 150.0;
/// The share of the steepest grade from which a climb costs dearly, and the cost of the square of
/// the excess.
const EASY_GRADE: f32 = 0.8;
const EXCESS_COST: f32 = 50.0;
/// For each cell: of the height of a hump over its length, of the square of the slope across the
/// road, and of water.
const HUMP_COST: f32 = 6.0;
const TILT_COST: f32 = 5.0;
const WATER_COST: f32 = 45.0;
/// Metres over the water beside it, within which ground counts as partly wet. A river may be
/// narrower than a cell.
const FREEBOARD: f32 = 1.5;

#[derive(Clone, Copy)]
pub struct Step {
    pub position: Vec2,
    /// Whether it is a station of the network.
    pub is_shared: bool,
}

pub struct Search {
    corner: Vec2,
    cell: f32,
    size: IVec2,
    ground: Grid,
    wetness: Grid,
    is_open: Vec<bool>,
    /// Moves of up to four cells, in order round the compass. With only eight, a road could not
    /// climb at a slant.
    moves: [IVec2; HEADINGS],
    /// For each cell and the first half of the headings. NaN until it is needed.
    move_costs: Vec<f32>,
}

/// The roads on a grid. A place is a cell, or after those one of these stations.
struct Shared {
    positions: Vec<Vec2>,
    /// For each place, the others that it leads to along a road or by a junction, with their costs.
    links: Vec<Vec<(usize, f32)>>,
}

/// The bits of numbers that are not negative are in the same order as the numbers.
type Open = BinaryHeap<Reverse<(u32, u32)>>;

impl Search {
    pub fn new(corner: Vec2, cell: f32, size: UVec2, sites: &[Site], is_open: Vec<bool>) -> Self {
        const QUARTER: [[i32; 2]; 8] =
            [[1, 0], [4, 1], [2, 1], [3, 2], [1, 1], [2, 3], [1, 2], [1, 4]];
        let grid = |read: fn(&Site) -> f32| Grid {
            width: size.x as usize,
            height: size.y as usize,
            values: sites.iter().map(read).collect(),
        };
        Self {
            corner,
            cell,
            size: size.as_ivec2(),
            ground: grid(|site| site.ground),
            wetness: grid(|own| (1.0 + (own.water_level - own.ground) / FREEBOARD).clamp(0.0, 1.0)),
            is_open,
            moves: std::array::from_fn(|heading| {
                (0..heading / 8).fold(IVec2::from(QUARTER[heading % 8]), |step, _| step.perp())
            }),
            move_costs: vec![f32::NAN; sites.len() * HEADINGS / 2],
        }
    }

    fn cells(&self) -> usize {
        self.is_open.len()
    }

    fn index(&self, at: IVec2) -> Option<usize> {
        let is_inside = at.cmpge(IVec2::ZERO).all() && at.cmplt(self.size).all();
        is_inside.then(|| (at.y * self.size.x + at.x) as usize).filter(|own| self.is_open[*own])
    }

    fn at(&self, cell: usize) -> IVec2 {
        IVec2::new(cell as i32 % self.size.x, cell as i32 / self.size.x)
    }

    fn nearest(&self, position: Vec2) -> IVec2 {
        ((position - self.corner) / self.cell).round().as_ivec2()
    }

    fn end_cells(&self, leg: &Leg) -> [usize; 2] {
        leg.ends.map(|end| {
            let at = self.nearest(end).clamp(IVec2::ZERO, self.size - 1);
            (at.y * self.size.x + at.x) as usize
        })
    }

    fn centre(&self, cell: usize) -> Vec2 {
        self.corner + self.cell * self.at(cell).as_vec2()
    }

    /// The cell that a move leads to, and its cost, which is the same both ways.
    fn step(&mut self, cell: usize, heading: usize, max_grade: f32) -> Option<(usize, f32)> {
        const HALF: usize = HEADINGS / 2;
        let next = self.index(self.at(cell) + self.moves[heading])?;
        let (from, heading) = if heading < HALF { (cell, heading) } else { (next, heading - HALF) };
        let slot = from * HALF + heading;
        if self.move_costs[slot].is_nan() {
            self.move_costs[slot] = self.cost(self.at(from), self.moves[heading], max_grade);
        }
        Some((next, self.move_costs[slot]))
    }

    fn cost(&self, from: IVec2, step: IVec2, max_grade: f32) -> f32 {
        let (from, step) = (from.as_vec2(), step.as_vec2());
        let read = |grid: &Grid, at: Vec2| grid.linear(at.x, at.y);
        let [start, early, late, end] =
            [0.0, 0.33, 0.67, 1.0].map(|fraction| read(&self.ground, from + fraction * step));
        let cells = step.length();
        let effort = (end - start).abs() / (cells * self.cell * max_grade);
        let excess = (effort - EASY_GRADE).max(0.0);
        let hump = (early + late - start - end).abs() / (cells * self.cell);
        let (middle, across) = (from + 0.5 * step, 0.5 * step.perp() / cells);
        let tilt =
            (read(&self.ground, middle + across) - read(&self.ground, middle - across)) / self.cell;
        let wet = [0.17, 0.5, 0.83].map(|fraction| read(&self.wetness, from + fraction * step));
        let for_each_cell = 1.0
            + effort * effort
            + EXCESS_COST * excess * excess
            + HUMP_COST * hump
            + TILT_COST * tilt * tilt
            + WATER_COST * (wet[0] + wet[1] + wet[2]) / 3.0;
        cells * for_each_cell
    }

    /// Getting on or off a road is free at the leg's ends, unless it turns back there.
    fn shared(&self, network: &Network, shareable: &[StationId], leg: &Leg) -> Shared {
        let ends = self.end_cells(leg);
        let on_grid =
            |id: &StationId| Some((*id, self.index(self.nearest(network[*id].position))?));
        let stations: Vec<_> = shareable.iter().filter_map(on_grid).collect();
        let positions: Vec<_> = stations.iter().map(|(id, _)| network[*id].position).collect();
        let mut links = vec![Vec::new(); self.cells() + stations.len()];
        let mut entries: Vec<Option<usize>> = vec![None; self.cells()];
        for (own, (id, cell)) in stations.iter().enumerate() {
            for neighbour in network.neighbours(*id) {
                if let Ok(other) = stations.binary_search_by_key(neighbour, |(id, _)| *id) {
                    let cells = positions[own].distance(positions[other]) / self.cell;
                    links[self.cells() + own].push((self.cells() + other, SHARED_COST * cells));
                }
            }
            let end = ends.iter().position(|end| end == cell);
            let aim = end.map_or(self.centre(*cell), |end| leg.ends[end]);
            let apart = |station: usize| positions[station].distance(aim);
            if entries[*cell].is_none_or(|known| apart(own) < apart(known)) {
                entries[*cell] = Some(own);
            }
        }
        for (cell, station) in entries.into_iter().enumerate() {
            let Some(place) = station.map(|own| self.cells() + own) else { continue };
            let is_dead_end = network.neighbours(stations[place - self.cells()].0).len() == 1;
            let cost = match ends.iter().position(|end| *end == cell) {
                Some(end) if is_dead_end && leg.headings[end] != Vec2::ZERO => SPUR_COST,
                Some(_) => 0.0,
                None => JUNCTION_COST,
            };
            links[cell].push((place, cost));
            links[place].push((cell, cost));
        }
        Shared { positions, links }
    }

    /// For each place, no more than the way from it to the goal costs.
    fn least_left(&mut self, shared: &Shared, [start, goal]: [usize; 2], grade: f32) -> Vec<f32> {
        let mut left = vec![f32::INFINITY; shared.links.len()];
        left[goal] = 0.0;
        let mut open = Open::from([Reverse((0, goal as u32))]);
        while let Some(Reverse((bits, place))) = open.pop() {
            let (cost, place) = (f32::from_bits(bits), place as usize);
            if place == start {
                left.iter_mut().for_each(|own| *own = own.min(cost));
                break;
            }
            if cost > left[place] {
                continue;
            }
            let headings = if place < self.cells() { 0..HEADINGS } else { 0..0 };
            let moves = headings.filter_map(|heading| self.step(place, heading, grade));
            for (next, more) in moves.chain(shared.links[place].iter().copied()) {
                if cost + more < left[next] {
                    left[next] = cost + more;
                    open.push(Reverse((left[next].to_bits(), next as u32)));
                }
            }
        }
        left
    }

    /// A* over places and the headings that they are reached on. Returns the places.
    fn places(&mut self, leg: &Leg, shared: &Shared) -> Vec<usize> {
        const NONE: u32 = u32::MAX;
        let [start, goal] = self.end_cells(leg);
        let left = self.least_left(shared, [start, goal], leg.max_grade);
        // One more state stands for having arrived.
        let arrived = left.len() * HEADINGS;
        let mut spent = vec![f32::INFINITY; arrived + 1];
        let mut before = vec![NONE; arrived + 1];
        let mut open = Open::new();
        let moves = self.moves.map(|step| step.as_vec2().normalize());
        let veer = |end: usize, heading: usize| {
            let wanted = leg.headings[end];
            VEER_COST * (wanted.length() - wanted.dot(moves[heading])).max(0.0)
        };
        let estimate = |state: usize, cost: f32| cost + left.get(state / HEADINGS).unwrap_or(&0.0);
        let mut offers: Vec<_> =
            (0..HEADINGS).map(|heading| (start * HEADINGS + heading, veer(0, heading))).collect();
        let mut from = NONE;
        loop {
            for (state, cost) in offers.drain(..) {
                if cost < spent[state] {
                    (spent[state], before[state]) = (cost, from);
                    open.push(Reverse((estimate(state, cost).to_bits(), state as u32)));
                }
            }
            let Some(Reverse((bits, state))) = open.pop() else { return Vec::new() };
            from = state;
            let state = state as usize;
            let (place, heading, cost) = (state / HEADINGS, state % HEADINGS, spent[state]);
            if state == arrived {
                let earlier = |own: &usize| (before[*own] != NONE).then(|| before[*own] as usize);
                let back = std::iter::successors(Some(state), earlier).skip(1);
                let mut places: Vec<_> = back.map(|state| state / HEADINGS).collect();
                places.reverse();
                return places;
            }
            if f32::from_bits(bits) > estimate(state, cost) {
                continue;
            }
            if place == goal {
                offers.push((arrived, cost + veer(1, heading)));
            }
            for (next, more) in &shared.links[place] {
                // A station has no heading, and it may be left on any, but for the leg's first.
                let headings = if *next < self.cells() { 0..HEADINGS } else { 0..1 };
                let is_back = *next == start;
                let headings = headings.filter(|_| !is_back);
                offers.extend(headings.map(|heading| (next * HEADINGS + heading, cost + more)));
            }
            let turns = if place < self.cells() { 0..2 * SHARPEST + 1 } else { 0..0 };
            for turn in turns {
                let heading = (heading + HEADINGS + turn - SHARPEST) % HEADINGS;
                if let Some((next, more)) = self.step(place, heading, leg.max_grade) {
                    let bend = BEND_COST * turn.abs_diff(SHARPEST).pow(2) as f32;
                    offers.push((next * HEADINGS + heading, cost + more + bend));
                }
            }
        }
    }

    /// It has the leg's two ends. `shareable` is sorted.
    pub fn way(&mut self, leg: &Leg, network: &Network, shareable: &[StationId]) -> Vec<Step> {
        let shared = self.shared(network, shareable, leg);
        let places = self.places(leg, &shared);
        let cells = self.cells();
        let step = |[before, own, after]: &[usize; 3]| match own.checked_sub(cells) {
            Some(station) => Some(Step { position: shared.positions[station], is_shared: true }),
            // A junction's cell is as good as its station.
            None if *before >= cells || *after >= cells => None,
            None => Some(Step { position: self.centre(*own), is_shared: false }),
        };
        let [first, last] = leg
            .ends
            .map(|position| Step { position, is_shared: shared.positions.contains(&position) });
        [first].into_iter().chain(places.array_windows().filter_map(step)).chain([last]).collect()
    }
}
