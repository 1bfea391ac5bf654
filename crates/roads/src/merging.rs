//! Adding a strand of road to the network. Where it would run beside a road, it joins that one
//! instead, and where it crosses one, the two share a station.

use std::ops::Range;

use glam::Vec2;
use orogen_base::extremes::greater;
use orogen_base::grid::smoothstep;
use orogen_base::polyline::distances;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::VERGE;
use crate::network::{Network, Station, StationId};

/// The sine of the least angle at which two roads still head for each other.
const LEAST_APPROACH: f32 = 0.3;
/// Metres that a road runs on while it moves over to another by one metre.
const TAPER: f32 = 3.0;

/// Metres between two centre lines, under which they are too near to be two roads.
fn clearance(widths: [f32; 2]) -> f32 {
    0.8 * (widths[0] + widths[1]) + VERGE
}

#[derive(Clone, Copy)]
struct Contact {
    station: StationId,
    /// Metres to its centre line.
    distance: f32,
}

/// Returns the station of the network that stands for each of the strand's.
pub fn merge(network: &mut Network, strand: &[Station], road: usize) -> Vec<StationId> {
    // A part that does not touch itself can be compared with the network all at once.
    parts(strand).into_iter().flat_map(|part| merge_part(network, &strand[part], road)).collect()
}

/// Each starts on the last station of the one before.
fn parts(strand: &[Station]) -> Vec<Range<usize>> {
    /// Clearances along the strand, within which two places are merely neighbours.
    const BEND: f32 = 4.0;
    let along = distances(strand.iter().map(|own| own.position));
    let mut behind = RTree::<GeomWithData<[f32; 2], usize>>::new();
    let (mut parts, mut start, mut next_behind) = (Vec::new(), 0, 0);
    for (index, station) in strand.iter().enumerate() {
        let clear = clearance([station.width; 2]);
        while along[next_behind] + BEND * clear < along[index] {
            behind.insert(GeomWithData::new(strand[next_behind].position.into(), next_behind));
            next_behind += 1;
        }
        let near = behind.locate_within_distance(station.position.into(), clear * clear);
        if let Some(touched) = near.map(|entry| entry.data).filter(|own| *own >= start).max() {
            // If it doubles back, this is where it turns.
            let turn = touched.midpoint(index).max(start + 1);
            parts.push(start..turn + 1);
            start = turn;
        }
    }
    parts.push(start..strand.len());
    parts
}

fn contact(network: &Network, own: &Station) -> Option<Contact> {
    let mut near = network.within(own.position, clearance([own.width, network.widest()]));
    near.retain(|id| {
        network[*id].position.distance(own.position) < clearance([own.width, network[*id].width])
    });
    let station = network.nearest(own.position, near)?;
    Some(Contact { station, distance: network.distance_beside(station, own.position) })
}

fn merge_part(network: &mut Network, part: &[Station], road: usize) -> Vec<StationId> {
    let contacts: Vec<_> = part.iter().map(|own| contact(network, own)).collect();
    let along = distances(part.iter().map(|own| own.position));
    let mut shared = vec![None; part.len()];
    let mut start = 0;
    for run in contacts.chunk_by(|a, b| a.is_some() == b.is_some()) {
        let touching: Vec<_> = run.iter().flatten().copied().collect();
        let is_open = [start > 0, start + run.len() < part.len()];
        for index in stretch(&touching, &along[start..start + touching.len()], is_open) {
            shared[start + index] = Some(touching[index].station);
        }
        start += run.len();
    }

    let shifts = shifts(network, part, &along, &shared);
    let mut ids: Vec<StationId> = Vec::new();
    for (index, station) in part.iter().enumerate() {
        let position = station.position + shifts[index];
        let id = shared[index].unwrap_or_else(|| network.add(Station { position, ..*station }));
        if index > 0 && (shared[index - 1].is_none() || shared[index].is_none()) {
            network.connect([ids[index - 1], id], Some(road));
        }
        ids.push(id);
    }
    ids
}

/// Of a run of stations that are near other roads, those that lie on them. `is_open` tells whether
/// the strand goes on before the run, and after it.
fn stretch(run: &[Contact], along: &[f32], is_open: [bool; 2]) -> Range<usize> {
    let Some(last) = run.len().checked_sub(1) else { return 0..0 };
    let first = if is_open[0] { approach(run, along, 0..=last) } else { 0 };
    let end = if is_open[1] { approach(run, along, (0..=last).rev()) } else { last };
    if first <= end {
        return first..end + 1;
    }
    let nearest = (0..=last).min_by(|a, b| run[*a].distance.total_cmp(&run[*b].distance));
    nearest.map_or(0..0, |index| index..index + 1)
}

/// Where a strand that passes a run in this order has come on to the other road.
fn approach(run: &[Contact], along: &[f32], order: impl Iterator<Item = usize>) -> usize {
    let order: Vec<_> = order.collect();
    let apart = |a: usize, b: usize| (along[a] - along[b]).abs();
    let is_closing =
        |[a, b]: &[usize; 2]| run[*a].distance - run[*b].distance > LEAST_APPROACH * apart(*a, *b);
    let closed = order.array_windows().take_while(|pair| is_closing(pair)).count();
    let beside = order[closed];
    let tapering = order[closed..].iter().copied();
    let reach = 0.5 * TAPER * run[beside].distance;
    tapering.take_while(|own| apart(beside, *own) <= reach).last().unwrap_or(beside)
}

/// How far each station moves, so that the strand runs smoothly into its junctions.
fn shifts(
    network: &Network,
    part: &[Station],
    along: &[f32],
    shared: &[Option<StationId>],
) -> Vec<Vec2> {
    let mut shifts = vec![Vec2::ZERO; part.len()];
    let mut start = 0;
    for run in shared.chunk_by(|a, b| a.is_some() == b.is_some()) {
        let own = start..start + run.len();
        start = own.end;
        let junctions = [own.start.checked_sub(1), Some(own.end)].into_iter().flatten();
        for (junction, id) in junctions.filter_map(|index| Some((index, (*shared.get(index)?)?))) {
            let shift = network[id].position - part[junction].position;
            let room = along[own.end - 1] - along[own.start];
            let taper = (TAPER * (shift.length() + part[junction].width)).min(room);
            for index in own.clone() {
                let gone = (along[index] - along[junction]).abs();
                shifts[index] += (1.0 - smoothstep(0.0, greater(taper, 1e-3), gone)) * shift;
            }
        }
    }
    shifts
}
