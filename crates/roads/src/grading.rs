//! The heights of the whole network at once.

use glam::Vec2;
use orogen_base::extremes::lesser;

use crate::limits::{Corridor, Limits};
use crate::network::{Network, Station, StationId};
use crate::{Road, Slopes, VERGE};

/// Widths within which two stretches of road heed each other's height.
const NEIGHBOURING: f32 = 10.0;
/// Metres per metre: the steepest wall between two such stretches.
const STEEPEST_WALL: f32 = 3.0;
/// The share of a road's smoothing that rounds its crests and dips.
const ROUNDING: f32 = 0.3;
/// Metres that a roadway on land keeps above the water beside it.
const FREEBOARD: f32 = 0.3;

pub fn grade(network: &mut Network, roads: &[Road], slopes: Slopes) {
    let mut limits = limits(network, roads, slopes);
    let fixed = |(index, own): (usize, &Station)| match own.is_earlier {
        // The ground may have been reworked since.
        true => Some((index, if own.is_bridge { own.level } else { own.site.ground })),
        false => own.given.map(|(_, height)| (index, height)),
    };
    let fixed: Vec<_> = network.stations.iter().enumerate().filter_map(fixed).collect();
    steepen(&mut limits, &fixed, network.stations.len());

    // What is held first prevails.
    let mut corridor = Corridor::new(&limits, &fixed);
    let only_falls = roads.iter().any(|road| road.only_falls);
    if !only_falls {
        corridor.raise(&Vec::from_iter(network.stations.iter().map(floor)));
    }
    for (index, station) in network.stations.iter().enumerate() {
        if station.is_grounded && !is_on_a_ring(network, StationId(index)) {
            corridor.hold(index, surface(station));
        }
    }

    let mut heights = wanted(network, roads);
    for share in [1.0, ROUNDING, ROUNDING] {
        for (line, road) in network.own_lines() {
            let evened = evened(network, line, &heights, share * roads[road].smoothing);
            line.iter().zip(evened).for_each(|(id, height)| heights[id.0] = height);
        }
        heights = limits.balanced(&heights);
        heights.iter_mut().enumerate().for_each(|(index, own)| *own = corridor.clamp(index, *own));
    }
    for (line, _) in network.own_lines().filter(|(_, road)| roads[*road].only_falls) {
        for [above, own] in line.array_windows() {
            if network[*own].given.is_none() {
                heights[own.0] = lesser(heights[own.0], heights[above.0]);
            }
        }
    }
    network.stations.iter_mut().zip(heights).for_each(|(station, level)| station.level = level);
}

/// Whether it is where a loop closes, and so no end.
fn is_on_a_ring(network: &Network, id: StationId) -> bool {
    network.own_lines().any(|(line, _)| line[0] == id && line[line.len() - 1] == id)
}

/// The ground, or the least height of a bridge.
fn surface(station: &Station) -> f32 {
    station.water.map_or(station.site.ground, |level| level + 0.6 + 0.1 * station.width)
}

fn floor(station: &Station) -> f32 {
    match station.water {
        Some(_) => surface(station),
        None => lesser(station.site.ground, station.site.water_level + FREEBOARD),
    }
}

/// Each road keeps to its grade, is level with what it meets, and leaves room for a bank between
/// itself and what it passes.
fn limits(network: &Network, roads: &[Road], slopes: Slopes) -> Limits {
    let mut limits = Limits::new(network.stations.len());
    // A line that each station is on, and the metres along it.
    let mut places = vec![(0, 0.0); network.stations.len()];
    for (number, line) in network.lines.iter().enumerate().rev() {
        let along = network.along(&line.stations);
        line.stations.iter().zip(along).for_each(|(id, along)| places[id.0] = (number, along));
    }
    for (line, road) in network.own_lines() {
        let along = network.along(line);
        for (pair, [from, to]) in line.array_windows().zip(along.array_windows()) {
            limits.tie(*pair, roads[road].max_grade * (to - from));
        }
        let length = along[along.len() - 1];
        let is_loop = line[0] == line[line.len() - 1];
        for id in line.iter().filter(|id| !network[**id].is_earlier) {
            let own = &network[*id];
            let is_another_stretch = |other: &StationId| {
                let [(own_line, here), (other_line, there)] = [id, other].map(|id| places[id.0]);
                let round = (there - here).abs();
                let round = if is_loop { lesser(round, length - round) } else { round };
                let across = own.position.distance(network[*other].position);
                own_line != other_line || round > 1.5 * across + 3.0 * own.width
            };
            let mut near = network.within(own.position, NEIGHBOURING * own.width);
            near.retain(is_another_stretch);
            near.sort_by_key(|other| places[other.0].0);
            for stretch in near.chunk_by(|a, b| places[a.0].0 == places[b.0].0) {
                if let Some(other) = network.nearest(own.position, stretch.iter().copied()) {
                    limits.tie([*id, other], step_between([own, &network[other]], slopes));
                }
            }
        }
    }
    limits
}

/// The most metres between the heights of two stretches. Where the ground itself is steeper than a
/// bank, they may follow it.
fn step_between([a, b]: [&Station; 2], slopes: Slopes) -> f32 {
    let gap = (a.position.distance(b.position) - a.width.midpoint(b.width) - 0.5 * VERGE).max(0.0);
    let banked = gap * slopes.cut.min(slopes.fill);
    banked.max((a.site.ground - b.site.ground).abs()).min(STEEPEST_WALL * gap)
}

/// Where fixed heights are too far apart for the grade, the grade gives way.
fn steepen(limits: &mut Limits, fixed: &[(usize, f32)], stations: usize) {
    const ROUNDS: usize = 100;
    for _ in 0..ROUNDS {
        let corridor = Corridor::new(limits, fixed);
        let is_closed: Vec<_> = (0..stations).map(|own| corridor.is_closed(own)).collect();
        if !is_closed.contains(&true) {
            return;
        }
        limits.loosen(|station| is_closed[station]);
    }
}

/// The surface. Between two given heights, a road that finds no route keeps a smoothly changing
/// height over it.
fn wanted(network: &Network, roads: &[Road]) -> Vec<f32> {
    let mut heights: Vec<_> = network.stations.iter().map(surface).collect();
    for (line, _) in network.own_lines().filter(|(_, road)| !roads[*road].finds_route) {
        let along = network.along(line);
        let offset = |(id, along): (&StationId, &f32)| {
            Some(Vec2::new(*along, network[*id].given?.1 - surface(&network[*id])))
        };
        let offsets: Vec<_> = line.iter().zip(&along).filter_map(offset).collect();
        for (id, along) in line.iter().zip(&along) {
            heights[id.0] = surface(&network[*id]) + between(&offsets, *along).unwrap_or(0.0);
        }
    }
    heights
}

/// A curve through `knots` that overshoots none of them, if `x` is between two.
fn between(knots: &[Vec2], x: f32) -> Option<f32> {
    let span = knots.array_windows().position(|[a, b]| a.x < b.x && (a.x..=b.x).contains(&x))?;
    let chord = |span: Option<usize>| {
        let step = *knots.get(span? + 1)? - knots[span?];
        Some(step.y / (step.x + f32::MIN_POSITIVE))
    };
    let own = chord(Some(span))?;
    // The harmonic mean of the chords on each side, after Fritsch and Butland.
    let [leaving, arriving] = [span.checked_sub(1), Some(span + 1)].map(|beside| {
        let other = chord(beside).unwrap_or(own);
        if own * other > 0.0 { 2.0 / (1.0 / own + 1.0 / other) } else { 0.0 }
    });
    let run = knots[span + 1].x - knots[span].x;
    let t = (x - knots[span].x) / run;
    let bow = t * (1.0 - t) * ((1.0 - t) * (leaving - own) - t * (arriving - own));
    Some(knots[span].y + run * (t * own + bow))
}

/// A mean under a tent. It narrows toward a line's ends, so that they stay where they are, and goes
/// on round a loop.
fn evened(network: &Network, line: &[StationId], heights: &[f32], reach: f32) -> Vec<f32> {
    /// Stations that a mean reads at most.
    const TAPS: usize = 256;
    let laps = if line[0] == line[line.len() - 1] { 3 } else { 1 };
    let stations = [&line[..1], &line[1..].repeat(laps)].concat();
    let along = network.along(&stations);
    let length = along[along.len() - 1];
    let mean_at = |index: usize| {
        let (here, own) = (along[index], heights[stations[index].0]);
        let reach = reach.min(here).min(length - here).max(1e-6);
        let near = along.partition_point(|there| *there < here - reach)
            ..along.partition_point(|there| *there <= here + reach);
        let weighted = near.clone().step_by(near.len() / TAPS + 1).map(|other| {
            let weight = (1.0 - (along[other] - here).abs() / reach).max(0.0);
            weight * Vec2::new(heights[stations[other].0] - own, 1.0)
        });
        let sums: Vec2 = weighted.sum();
        own + sums.x / (sums.y + f32::MIN_POSITIVE)
    };
    let first = laps / 2 * (line.len() - 1);
    (first..first + line.len()).map(mean_at).collect()
}
