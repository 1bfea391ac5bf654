//! The cuttings and embankments. Each is followed outward at its slope until it meets the ground.

use glam::Vec2;
use orogen_base::error::Result;
use orogen_base::extremes::{greater, lesser};
use orogen_land::landscape::line_table::LinePoint;
use orogen_land::landscape::path_field::thinned;

use crate::network::{Network, Station, StationId};
use crate::{Land, Site, Slopes, VERGE};

/// The share of its reach over which a bank keeps its slope, as in `shared/earthworks.wgsl`.
const KEPT_SHARE: f32 = 0.75;
/// Metres: the widest bank.
const WIDEST: f32 = 2000.0;
/// Metres per metre. A steeper hillside gets a wall, rather than a bank that would chase it.
const STEEP_HILLSIDE: f32 = 0.6;
/// Stations from one cross-section to the next.
const STRIDE: usize = 2;
/// How fast a bank's reach, and its steepening, may fall off for each metre along the road.
const REACH_FALL: f32 = 0.7;
const STEEPENING_FALL: f32 = 0.03;

#[derive(Clone, Copy)]
struct Bank {
    /// Metres from the shoulder to where it meets the ground.
    width: f32,
    /// Its slope, over the one that was asked for.
    steepening: f32,
}

const NO_BANK: Bank = Bank { width: 0.0, steepening: 1.0 };

/// One side of a cross-section.
struct Ray {
    id: StationId,
    station: Station,
    direction: Vec2,
    /// For each place so far: the metres from the shoulder, and the ground's height over the road.
    profile: Vec<Vec2>,
}

impl Ray {
    /// Metres from the shoulder. The places thin out, so that a wide bank takes few.
    fn offset(&self, place: usize) -> f32 {
        let place = place as f32;
        (0.5 + place + 0.004 * place * place) * greater(1.0, 0.1 * self.station.width)
    }

    fn position(&self, place: usize) -> Vec2 {
        let shoulder = 0.5 * self.station.width + 0.4 * VERGE;
        self.station.position + (shoulder + self.offset(place)) * self.direction
    }

    fn is_cut(&self) -> bool {
        self.profile[0].y > 0.0
    }

    /// Takes in the next place. Returns the bank, once it is known.
    fn meet(&mut self, site: Site, slopes: Slopes) -> Option<Bank> {
        let offset = self.offset(self.profile.len());
        self.profile.push(Vec2::new(offset, site.ground - self.station.level));
        let (slope, sign) = if self.is_cut() { (slopes.cut, 1.0) } else { (slopes.fill, -1.0) };
        let needed = |place: &Vec2| sign * place.y / place.x;
        if needed(&self.profile[self.profile.len() - 1]) <= slope && !site.is_wet() {
            return Some(Bank { width: offset, steepening: 1.0 });
        }
        let on_the_level = self.profile[0].y.abs() / slope;
        let wall_room = 1.5 * (on_the_level + self.station.width);
        let is_chasing = offset > 4.0 * wall_room
            && self.profile.iter().all(|place| needed(place) > STEEP_HILLSIDE);
        if !(is_chasing || site.is_wet() || offset > WIDEST) {
            return None;
        }
        let room = if is_chasing { wall_room } else { offset };
        let places = self.profile.iter().take_while(|place| place.x <= room);
        let toe = places.min_by(|a, b| needed(a).total_cmp(&needed(b))).unwrap_or(&self.profile[0]);
        Some(Bank { width: toe.x, steepening: greater(1.0, needed(toe) / slope) })
    }
}

fn rays(network: &Network) -> Vec<Ray> {
    let mut rays = Vec::new();
    for (line, _) in network.own_lines() {
        for (index, id) in line.iter().enumerate() {
            let (station, heading) = (network[*id], network.heading(line, index));
            let is_end = index == 0 || index + 1 == line.len();
            let ends = [heading, -heading].into_iter().filter(|_| is_end);
            let sides = [heading.perp(), -heading.perp()].into_iter();
            let sides = sides.filter(|_| is_end || index % STRIDE == 0);
            let ray = |direction| Ray { id: *id, station, direction, profile: Vec::new() };
            rays.extend(sides.chain(ends).map(ray));
        }
    }
    rays
}

/// For each station, its cutting and its embankment.
fn banks(network: &Network, slopes: Slopes, land: &dyn Land) -> Result<Vec<[Bank; 2]>> {
    let mut banks = vec![[NO_BANK; 2]; network.stations.len()];
    let mut rays = rays(network);
    let mut places = 0..3;
    while !rays.is_empty() {
        let positions = rays.iter().flat_map(|ray| places.clone().map(|own| ray.position(own)));
        let sites = land.read(&Vec::from_iter(positions), 0.0)?;
        let mut sites = sites.chunks(places.len());
        rays.retain_mut(|ray| {
            let mut own = sites.next().into_iter().flatten();
            let found = own.find_map(|site| ray.meet(*site, slopes));
            // Under a bridge, nothing is filled.
            if ray.station.is_bridge && !ray.is_cut() {
                return false;
            }
            let Some(bank) = found else { return true };
            let known = &mut banks[ray.id.0][usize::from(!ray.is_cut())];
            known.width = greater(known.width, bank.width);
            known.steepening = greater(known.steepening, bank.steepening);
            false
        });
        places = places.end..places.end + places.end.min(32);
    }
    Ok(banks)
}

/// The lowest values that are nowhere under these, and fall by at most `fall` for each metre.
fn spread(mut values: Vec<f32>, along: &[f32], fall: f32) -> Vec<f32> {
    let forward = (1..values.len()).map(|index| (index - 1, index));
    for (from, to) in forward.clone().chain(forward.rev().map(|(a, b)| (b, a))) {
        values[to] = greater(values[to], values[from] - fall * (along[to] - along[from]).abs());
    }
    values
}

/// Also marks the stations that have a wall.
pub fn earthworks(
    network: &mut Network,
    slopes: Slopes,
    land: &dyn Land,
) -> Result<Vec<Vec<LinePoint>>> {
    /// The steepening from which a bank counts as a wall.
    const WALL: f32 = 1.05;
    let banks = banks(network, slopes, land)?;
    let (mut lines, mut walled) = (Vec::new(), Vec::new());
    for (line, _) in network.own_lines() {
        let along = network.along(line);
        let each = |side: usize, read: fn(&Bank) -> f32, fall| {
            spread(line.iter().map(|id| read(&banks[id.0][side])).collect(), &along, fall)
        };
        let widths = [0, 1].map(|side| each(side, |bank| bank.width, REACH_FALL));
        let steepenings = [0, 1].map(|side| each(side, |bank| bank.steepening, STEEPENING_FALL));
        let is_walled = |index: &usize| steepenings.iter().any(|own| own[*index] > WALL);
        walled.extend((0..line.len()).filter(is_walled).map(|index| line[index]));
        let point = |index: usize, is_deck: bool| {
            let Station { position, width, level, .. } = network[line[index]];
            let [cut, fill] =
                [0, 1].map(|side| (widths[side][index] + 0.5 * width + VERGE) / KEPT_SHARE);
            let [cut_steepening, fill_steepening] = [0, 1].map(|side| steepenings[side][index]);
            let fill_steepening = if is_deck { 0.0 } else { fill_steepening };
            LinePoint {
                position,
                numbers: [0.5 * width, level, cut, fill, cut_steepening, fill_steepening],
                reach: 0.5 * width + VERGE + greater(cut, fill),
            }
        };
        let is_deck = |piece: &[StationId; 2]| piece.iter().all(|id| network[*id].is_bridge);
        let decks: Vec<_> = line.array_windows().map(is_deck).collect();
        let mut first = 0;
        for run in decks.chunk_by(|a, b| a == b) {
            let points: Vec<_> =
                (first..=first + run.len()).map(|own| point(own, run[0])).collect();
            let width = points.iter().map(|own| 2.0 * own.numbers[0]).fold(f32::MAX, lesser);
            let close = 0.005 * greater(width, 2.0);
            lines.push(thinned(&points, close, [close, 0.5 * close, 1.5, 1.5, 0.03, 0.03]));
            first += run.len();
        }
    }
    walled.into_iter().for_each(|id| network[id].is_walled = true);
    Ok(lines)
}
