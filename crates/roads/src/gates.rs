//! Roads meet a lock at its gates: the places where the lock's own roads leave it.

use glam::Vec2;
use orogen_base::digest::Digest;
use orogen_base::error::Result;
use orogen_base::polyline::{Polyline, Vertex};
use orogen_base::values::{Row, Zone};

use crate::{Land, Road, Site, Stop};

/// How many times longer a leg may become by going through a lock's gates.
const DETOUR: f32 = 1.25;
/// Vertices of a locked road from one stop to the next, and widths that it is followed into a lock.
const STRIDE: usize = 5;
const INSIDE_WIDTHS: f64 = 4.0;

pub struct Lock {
    pub zone: Zone,
    /// Metres.
    pub rim: f64,
    pub roads: Vec<Polyline>,
}

struct Gate {
    /// From the rim's outer edge inward.
    stops: Vec<Stop>,
    /// Equal for gates that the lock's roads join inside it.
    network: usize,
    /// The gate that its road came back in by.
    returns_at: Option<usize>,
    is_used: bool,
}

impl Gate {
    fn position(&self) -> Vec2 {
        self.stops[0].position
    }
}

impl Lock {
    fn clearance(&self, place: Vec2) -> f64 {
        self.zone.clearance(place.as_dvec2())
    }

    fn holds(&self, place: Vec2) -> bool {
        self.clearance(place) < self.rim
    }

    /// Whether a locked road is outside the lock there, or so little inside that a live one follows
    /// it.
    fn is_shallow(&self, vertex: &Vertex) -> bool {
        self.clearance(vertex.position) > -INSIDE_WIDTHS * f64::from(vertex.width)
    }

    /// The stops of each piece of a locked road that comes out into the rim, but reaches no gate.
    fn outings(&self) -> Vec<Vec<Stop>> {
        let runs =
            self.roads.iter().flat_map(|road| road.vertices.split(|own| !self.is_shallow(own)));
        let is_outing = |run: &&[Vertex]| {
            let clearances = || run.iter().map(|own| self.clearance(own.position));
            clearances().all(|own| own < self.rim)
                && clearances().any(|own| own > 0.0)
                && clearances().any(|own| own <= 0.0)
        };
        runs.filter(is_outing).map(|run| self.stub(run.iter())).collect()
    }

    /// The stops along a locked road, as far as the live one must follow it.
    fn stub<'a>(&self, inward: impl Iterator<Item = &'a Vertex>) -> Vec<Stop> {
        let vertices = Vec::from_iter(inward.take_while(|own| self.is_shallow(own)));
        let is_kept = |(index, _): &(usize, _)| {
            index + 1 == vertices.len()
                || (index % STRIDE == 0 && (*index == 0 || index + 2 < vertices.len()))
        };
        let stop = |(_, own): (_, &&Vertex)| Stop {
            position: own.position,
            width: own.width,
            height: Some(own.level),
        };
        vertices.iter().enumerate().filter(is_kept).map(stop).collect()
    }

    /// With the stretches inside it, and the network that each is of.
    fn gates(&self) -> (Vec<Gate>, Vec<(&[Vertex], usize)>) {
        let (mut gates, mut stretches) = (Vec::<Gate>::new(), Vec::<(&[Vertex], usize)>::new());
        for Polyline { vertices, .. } in &self.roads {
            let (mut start, mut left_by) = (0, None::<usize>);
            for run in vertices.chunk_by(|a, b| self.holds(a.position) == self.holds(b.position)) {
                let span = start..start + run.len();
                start = span.end;
                if !self.holds(run[0].position) {
                    continue;
                }
                let network = stretches.len();
                stretches.push((run, network));
                let gate = |stops| Gate { stops, network, returns_at: None, is_used: false };
                if span.start > 0 {
                    let number = gates.len();
                    left_by
                        .into_iter()
                        .for_each(|earlier| gates[earlier].returns_at = Some(number));
                    gates.push(gate(self.stub(vertices[span.start - 1..span.end].iter())));
                }
                if span.end < vertices.len() {
                    left_by = Some(gates.len());
                    gates.push(gate(self.stub(vertices[span.start..=span.end].iter().rev())));
                }
            }
        }
        let count = stretches.len();
        for (one, other) in (0..count).flat_map(|one| (0..count).map(move |other| (one, other))) {
            let [(own, from), (theirs, to)] = [stretches[one], stretches[other]];
            let ends = [own[0].position, own[own.len() - 1].position];
            if from != to && theirs.iter().any(|vertex| ends.contains(&vertex.position)) {
                let networks = stretches
                    .iter_mut()
                    .map(|(_, own)| own)
                    .chain(gates.iter_mut().map(|own| &mut own.network));
                networks.filter(|own| **own == from).for_each(|own| *own = to);
            }
        }
        (gates, stretches)
    }

    /// `roads`, less what the lock has built of them, and joined to that.
    pub fn joined(&self, roads: &[Road]) -> Vec<Road> {
        let (mut gates, stretches) = self.gates();
        let network_at = |place: Vec2| {
            let gap = |(own, _): &&(&[Vertex], usize)| {
                own.iter().map(|own| own.position.distance_squared(place).to_bits()).min()
            };
            stretches.iter().min_by_key(gap).map(|(_, network)| *network)
        };
        let mut parts = Vec::new();
        for road in roads {
            let mut stops =
                Vec::from_iter(road.stops.first().copied().filter(|own| !self.holds(own.position)));
            for [from, to] in road.stops.array_windows() {
                let ends = [from.position, to.position];
                let [inward, outward] = match ends.map(|end| self.holds(end)) {
                    [true, true] => continue,
                    [false, false] => through(&gates, ends),
                    [false, true] => [nearest(&gates, ends, network_at(ends[1])), None],
                    [true, false] => [None, nearest(&gates, ends, network_at(ends[0]))],
                };
                inward.into_iter().chain(outward).for_each(|gate| gates[gate].is_used = true);
                // With no gate, it runs on under the lock, and the user is told where.
                stops.extend(inward.map_or_else(
                    || Vec::from_iter(self.holds(to.position).then_some(*to)),
                    |own| gates[own].stops.clone(),
                ));
                if inward.is_some() || self.holds(to.position) {
                    parts.push(self.leaving(road, std::mem::take(&mut stops)));
                }
                match outward {
                    Some(gate) => stops.extend(gates[gate].stops.iter().rev()),
                    None => stops.extend(self.holds(from.position).then_some(*from)),
                }
                stops.extend((!self.holds(to.position)).then_some(*to));
            }
            parts.extend((!stops.is_empty()).then(|| self.leaving(road, stops)));
        }
        for gate in gates.iter().filter(|gate| !gate.is_used) {
            if let Some((other, road)) =
                gate.returns_at.map(|own| &gates[own]).filter(|own| !own.is_used).zip(roads.first())
            {
                let stops = gate.stops.iter().rev().chain(&other.stops).copied().collect();
                parts.push(Road { stops, width: gate.stops[0].width, ..*road });
            }
        }
        for (stops, road) in self.outings().into_iter().zip(roads.iter().take(1).cycle()) {
            parts.push(Road { width: stops[0].width, stops, ..*road });
        }
        parts
    }

    /// A route takes its heading from the stops before it, so a road is laid away from a gate.
    fn leaving(&self, road: &Road, mut stops: Vec<Stop>) -> Road {
        if !self.holds(stops[0].position)
            && self.holds(stops[stops.len() - 1].position)
            && !road.only_falls
        {
            stops.reverse();
        }
        Road { stops, ..*road }
    }
}

/// The gate that takes a leg least far out of its way.
fn nearest(gates: &[Gate], [from, to]: [Vec2; 2], network: Option<usize>) -> Option<usize> {
    let cost = |gate: &usize| {
        let place = gates[*gate].position();
        (
            Some(gates[*gate].network) != network,
            (from.distance(place) + place.distance(to)).to_bits(),
        )
    };
    (0..gates.len()).min_by_key(cost)
}

/// The gates that a leg goes in and out by, if two lie on its way.
fn through(gates: &[Gate], [from, to]: [Vec2; 2]) -> [Option<usize>; 2] {
    let pairs = (0..gates.len()).flat_map(|one| (0..gates.len()).map(move |other| [one, other]));
    let length = |pair: &[usize; 2]| {
        let [inward, outward] = pair.map(|gate| gates[gate].position());
        from.distance(inward) + inward.distance(outward) + outward.distance(to)
    };
    let joined =
        pairs.filter(|[one, other]| one != other && gates[*one].network == gates[*other].network);
    let best = joined.min_by(|a, b| length(a).total_cmp(&length(b)));
    best.filter(|pair| length(pair) < DETOUR * from.distance(to))
        .map_or([None; 2], |pair| pair.map(Some))
}

/// The land as a search for a route sees it, with a wall around each lock.
pub struct Walled<'a> {
    pub land: &'a dyn Land,
    pub locks: &'a [Lock],
}

impl Land for Walled<'_> {
    fn size(&self) -> Vec2 {
        self.land.size()
    }

    fn read(&self, positions: &[Vec2], spacing: f32) -> Result<Vec<Site>> {
        const SLOPE: f64 = 2.0;
        let mut sites = self.land.read(positions, spacing)?;
        for lock in self.locks.iter().filter(|_| spacing > 0.0) {
            for (site, place) in sites.iter_mut().zip(positions) {
                site.ground += (SLOPE * (0.7 * lock.rim - lock.clearance(*place)).max(0.0)) as f32;
            }
        }
        Ok(sites)
    }

    fn remember(&self, key: Digest, make: &dyn Fn() -> Result<Vec<Row>>) -> Result<Vec<Row>> {
        let with_lock =
            |key: Digest, lock: &Lock| key.and(lock.zone.digest()).with_numbers([lock.rim]);
        self.land.remember(self.locks.iter().fold(key, with_lock), make)
    }

    fn report(&self, done: f32) -> Result<()> {
        self.land.report(done)
    }
}
