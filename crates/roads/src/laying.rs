//! Putting each road on the map, from stop to stop.

use glam::{IVec2, Vec2};
use orogen_base::error::Result;
use orogen_base::polyline::distances;

use crate::network::{Network, Station, StationId, spacing_for};
use crate::routing::{self, Leg};
use crate::search::Step;
use crate::{Land, Road, curve, merging};

/// About so many stations at most, which bounds the time and the memory.
const MOST_STATIONS: f32 = 300_000.0;
/// Widths between two stops, under which there is no room for a route.
const SHORTEST_ROUTE: f32 = 12.0;

/// Returns the stations that each road passes, shared ones too.
pub fn lay(
    network: &mut Network,
    roads: &[Road],
    land: &dyn Land,
    report: &dyn Fn(f32) -> Result<()>,
) -> Result<Vec<Vec<StationId>>> {
    let legs = || roads.iter().flat_map(|road| road.stops.array_windows());
    let length: f32 = legs().map(|[from, to]| from.position.distance(to.position)).sum();
    let mut courses = Vec::new();
    for (number, road) in roads.iter().enumerate() {
        let spacing = spacing_for(road.width).max(length / MOST_STATIONS);
        let mut layer = Layer { network, road, number, spacing, course: Vec::new() };
        layer.lay(land, &|done| report((number as f32 + done) / roads.len() as f32))?;
        courses.push(layer.course);
    }
    Ok(courses)
}

/// Moves each stop that is in narrow water on to its nearest bank, or the road would end on a
/// bridge. One with a height of its own stays, and so does one that the road runs straight through.
fn ashore(stops: &mut [Station], land: &dyn Land) -> Result<()> {
    /// Widths that a stop may move, and that it keeps from the water.
    const REACH: i32 = 8;
    const CLEAR: i32 = 2;
    let square = |radius: i32| {
        (-radius..=radius).flat_map(move |y| (-radius..=radius).map(move |x| IVec2::new(x, y)))
    };
    let positions: Vec<_> = stops.iter().map(|stop| stop.position).collect();
    let sites = land.read(&positions, 0.0)?;
    for (index, stop) in stops.iter_mut().enumerate() {
        let beside = positions[index.saturating_sub(1)..].iter().take(3);
        let near = beside.filter(|own| own.distance(stop.position) < SHORTEST_ROUTE * stop.width);
        if stop.given.is_some() || !sites[index].is_wet() || near.count() > 1 {
            continue;
        }
        let place = |step: IVec2| stop.position + stop.width * step.as_vec2();
        let around = land.read(&Vec::from_iter(square(REACH + CLEAR).map(place)), 0.0)?;
        let is_dry = |step: IVec2| {
            let at = step + REACH + CLEAR;
            !around[(at.y * (2 * (REACH + CLEAR) + 1) + at.x) as usize].is_wet()
        };
        let dry = square(REACH).filter(|step| square(CLEAR).all(|near| is_dry(step + near)));
        stop.position = dry.min_by_key(|step| step.length_squared()).map_or(stop.position, place);
    }
    Ok(())
}

struct Layer<'a> {
    network: &'a mut Network,
    road: &'a Road,
    number: usize,
    spacing: f32,
    course: Vec<StationId>,
}

impl Layer<'_> {
    fn lay(&mut self, land: &dyn Land, report: &dyn Fn(f32) -> Result<()>) -> Result<()> {
        let mut stops = self.stops();
        if self.road.finds_route {
            ashore(&mut stops, land)?;
        }
        if stops.len() == 1 {
            stops.push(Station { given: None, ..stops[0] });
        }
        let last = stops.len() - 1;
        let apart = |from: usize, to: usize| stops[from].position.distance(stops[to].position);
        let is_loop = last > 2 && apart(0, last) < stops[0].width;
        let is_routed = |leg: usize| {
            self.road.finds_route && apart(leg, leg + 1) > SHORTEST_ROUTE * self.road.width
        };
        let is_routed: Vec<_> = (0..last).map(is_routed).collect();
        let toward = |from: usize, to: usize| {
            (stops[to].position - stops[from].position).normalize_or_zero()
        };
        let closing = match is_loop {
            true => (toward(0, 1) + toward(last - 1, last)).normalize_or_zero(),
            false => Vec2::ZERO,
        };

        let mut from = 0;
        while from < last {
            report(from as f32 / last as f32)?;
            let unrouted = is_routed[from..].iter().take_while(|own| !**own).count();
            let to = from + unrouted.max(1);
            let leaving = match self.course[..] {
                [.., before, end] => self.network.heading(&[before, end], 0),
                _ => closing,
            };
            let arriving = match self.course[..] {
                _ if to < last => Vec2::ZERO,
                [start, next, ..] if is_loop => self.network.heading(&[start, next], 0),
                _ => closing,
            };
            if unrouted > 0 {
                self.add(&stops[from..=to], [leaving, arriving]);
            } else {
                let ends = [from, to].map(|end| Station { is_grounded: true, ..stops[end] });
                self.route(ends, [leaving, arriving], land)?;
            }
            from = to;
        }
        if let [only] = self.course[..] {
            self.course.push(only);
        }
        Ok(())
    }

    fn stops(&self) -> Vec<Station> {
        let last = self.road.stops.len() - 1;
        let station = |(number, stop): (usize, &crate::Stop)| Station {
            position: stop.position,
            width: stop.width,
            given: stop.height.map(|height| (number, height)),
            is_grounded: number == 0 || number == last,
            ..Station::default()
        };
        self.road.stops.iter().enumerate().map(station).collect()
    }

    fn route(&mut self, ends: [Station; 2], headings: [Vec2; 2], land: &dyn Land) -> Result<()> {
        let Road { width, max_grade, .. } = *self.road;
        let leg = Leg { ends: ends.map(|end| end.position), headings, width, max_grade };
        let way = routing::way(&leg, self.network, land)?;
        let last = way.len() - 1;
        let bend = |index: usize| match index {
            0 => ends[0],
            _ if index == last => ends[1],
            _ => Station {
                position: way[index].position,
                width: ends[0].width + index as f32 / last as f32 * (ends[1].width - ends[0].width),
                ..Station::default()
            },
        };
        let mut from = 0;
        while from < last {
            let is_shared = |step: &Step| step.is_shared;
            let to = way[from + 1..].iter().position(is_shared).map_or(last, |own| from + 1 + own);
            let is_between = from > 0 && to < last;
            if let Some(stations) = self.built_already(&way[from..=to], is_between) {
                self.course.extend(stations);
                self.course.dedup();
            } else {
                let at_ends = [from == 0, to == last].map(f32::from);
                let headings = [0, 1].map(|end| at_ends[end] * headings[end]);
                self.add(&Vec::from_iter((from..=to).map(bend)), headings);
            }
            from = to;
        }
        Ok(())
    }

    /// The stations of a road that goes where these steps do. In the middle of a leg, it may go a
    /// longer way round, or each bend would get a short cut beside it.
    fn built_already(&self, steps: &[Step], is_between: bool) -> Option<Vec<StationId>> {
        const DETOUR: f32 = 2.5;
        let station = |step: &Step| self.network.within(step.position, 0.0).first().copied();
        let ends = [station(steps.first()?)?, station(steps.last()?)?];
        let length = distances(steps.iter().map(|step| step.position))[steps.len() - 1];
        self.network.way_between(ends, length * if is_between { DETOUR } else { 1.01 })
    }

    fn add(&mut self, bends: &[Station], headings: [Vec2; 2]) {
        let strand = curve::through(bends, headings, self.spacing);
        self.course.extend(merging::merge(self.network, &strand, self.number));
        self.course.dedup();
    }
}
