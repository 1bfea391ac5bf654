//! A line of short straight pieces, and the curve that a shape's points stand for.

use glam::{DVec2, Vec2};
use orogen_base::extremes::{greater, lesser};
use orogen_base::polyline::distances;
use orogen_base::spline;
use orogen_base::values::{Geometry, Shape, ShapeKind};

/// Pieces in a run.
const RUN: usize = 64;

/// It has at least two stations.
#[derive(Clone, Debug)]
pub struct Line {
    pub stations: Vec<Vec2>,
    /// Metres from the first to each.
    pub along: Vec<f32>,
    bounds: [Vec2; 2],
    /// The box around each run of pieces, so that a search can pass over it.
    runs: Vec<[Vec2; 2]>,
}

/// A place on a line.
#[derive(Clone, Copy)]
pub struct Nearest {
    pub position: Vec2,
    /// Metres from the first station, and from the place that was asked about.
    pub along: f32,
    pub distance: f32,
}

impl Line {
    pub fn new(stations: Vec<Vec2>) -> Self {
        let run = |first: usize| bounds(stations[first..].iter().take(RUN + 1).copied());
        let runs = (0..stations.len()).step_by(RUN).map(run).collect();
        let bounds = bounds(stations.iter().copied());
        Self { along: distances(stations.iter().copied()), bounds, runs, stations }
    }

    pub fn length(&self) -> f32 {
        self.along[self.along.len() - 1]
    }

    pub fn ends(&self) -> [Vec2; 2] {
        [self.stations[0], self.stations[self.stations.len() - 1]]
    }

    pub fn bounds(&self) -> [Vec2; 2] {
        self.bounds
    }

    /// Metres that it is at least from a place. It takes no time.
    pub fn least_distance(&self, place: Vec2) -> f32 {
        distance_to(self.bounds, place)
    }

    pub fn pieces(&self) -> impl Iterator<Item = [Vec2; 2]> + Clone {
        self.stations.array_windows().copied()
    }

    /// Those of one run, each with its index.
    fn pieces_of(&self, run: usize) -> impl Iterator<Item = (usize, [Vec2; 2])> {
        (RUN * run..).zip(self.stations[RUN * run..].array_windows().copied()).take(RUN)
    }

    /// Its pieces, without most of those that do not reach the row at `y`.
    pub fn pieces_near_row(&self, y: f32) -> impl Iterator<Item = [Vec2; 2]> {
        let reaches = move |run: &usize| (self.runs[*run][0].y..=self.runs[*run][1].y).contains(&y);
        let runs = (0..self.runs.len()).filter(reaches);
        runs.flat_map(|run| self.pieces_of(run)).map(|(_, piece)| piece)
    }

    /// The station before a place that is so many metres along, and the fraction to the next.
    pub fn locate(&self, along: f32) -> (usize, f32) {
        let next = self.along.partition_point(|own| *own <= along).clamp(1, self.along.len() - 1);
        let [from, to] = [self.along[next - 1], self.along[next]];
        (next - 1, ((along - from) / greater(f32::MIN_POSITIVE, to - from)).clamp(0.0, 1.0))
    }

    pub fn station_near(&self, along: f32) -> usize {
        let (index, fraction) = self.locate(along);
        index + usize::from(fraction > 0.5)
    }

    pub fn at(&self, along: f32) -> Vec2 {
        let (index, fraction) = self.locate(along);
        self.stations[index] + fraction * (self.stations[index + 1] - self.stations[index])
    }

    /// `values` has one for each station.
    pub fn value_at(&self, values: &[f32], along: f32) -> f32 {
        let (index, fraction) = self.locate(along);
        values[index] + fraction * (values[index + 1] - values[index])
    }

    /// A unit vector, taken over so many metres to each side.
    pub fn heading(&self, along: f32, arm: f32) -> Vec2 {
        (self.at(along + arm) - self.at(along - arm)).normalize_or_zero()
    }

    pub fn nearest(&self, place: Vec2) -> Nearest {
        let on_piece = |(index, [from, to]): (usize, [Vec2; 2])| {
            let squared = from.distance_squared(to) + f32::MIN_POSITIVE;
            let fraction = ((place - from).dot(to - from) / squared).clamp(0.0, 1.0);
            let position = from + fraction * (to - from);
            let along = self.along[index] + fraction * (self.along[index + 1] - self.along[index]);
            Nearest { position, along, distance: position.distance(place) }
        };
        let nearer =
            |best: Nearest, own: Nearest| if own.distance < best.distance { own } else { best };
        let none = Nearest { position: self.stations[0], along: 0.0, distance: f32::INFINITY };
        let starts = self.stations.iter().step_by(RUN).map(|own| own.distance(place));
        let furthest = starts.fold(f32::MAX, lesser);
        let runs =
            (0..self.runs.len()).filter(|run| distance_to(self.runs[*run], place) <= furthest);
        // The last run may have no piece, but then the one before it ends on its station.
        runs.flat_map(|run| self.pieces_of(run)).map(on_piece).fold(none, nearer)
    }

    /// The first place along it where it crosses another, with the index of its own piece there.
    pub fn crossing(&self, other: &Self) -> Option<(usize, Vec2)> {
        let [own, others] = [self, other].map(Self::bounds);
        if !overlap(own, others) {
            return None;
        }
        let count = self.stations.len() - 1;
        let pieces: Vec<_> = self.pieces().chain(other.pieces()).collect();
        first_crossing(&pieces, |first, second| first < count && second >= count)
    }

    /// Wherever it crosses itself, it takes the short way.
    pub fn without_loops(mut self) -> Self {
        loop {
            let pieces: Vec<_> = self.pieces().collect();
            let Some((first, _)) = first_crossing(&pieces, |first, second| second > first + 1)
            else {
                return self;
            };
            let meets = |second: usize| Some((second, meeting(pieces[first], pieces[second])?));
            let Some((second, place)) = (first + 2..pieces.len()).rev().find_map(meets) else {
                return self;
            };
            let stations = [&self.stations[..=first], &[place], &self.stations[second + 1..]];
            self = Self::new(stations.concat());
        }
    }

    /// A place where it crosses itself.
    pub fn knot(&self) -> Option<Vec2> {
        let pieces: Vec<_> = self.pieces().collect();
        let [start, end] = self.ends();
        let closing = (start == end).then(|| (0, pieces.len() - 1));
        first_crossing(&pieces, |first, second| {
            second > first + 1 && Some((first, second)) != closing
        })
        .map(|(_, place)| place)
    }
}

pub fn bounds(places: impl Iterator<Item = Vec2>) -> [Vec2; 2] {
    let low = |a: Vec2, b: Vec2| Vec2::select(b.cmplt(a), b, a);
    places.fold([Vec2::MAX, Vec2::MIN], |[least, most], own| [low(least, own), -low(-most, -own)])
}

fn distance_to([low, high]: [Vec2; 2], place: Vec2) -> f32 {
    place.distance(place.max(low).min(high))
}

pub fn overlap(a: [Vec2; 2], b: [Vec2; 2]) -> bool {
    a[0].cmple(b[1]).all() && b[0].cmple(a[1]).all()
}

/// Of the pairs that count, the one whose lower index is lowest. A sweep from west to east
/// compares only the pieces that overlap that way.
fn first_crossing(
    pieces: &[[Vec2; 2]],
    counts: impl Fn(usize, usize) -> bool,
) -> Option<(usize, Vec2)> {
    let west = |index: usize| pieces[index][0].min(pieces[index][1]).x;
    let mut order: Vec<_> = (0..pieces.len()).collect();
    order.sort_by(|a, b| west(*a).total_cmp(&west(*b)));
    let mut open: Vec<usize> = Vec::new();
    let mut found: Option<(usize, Vec2)> = None;
    for index in order {
        open.retain(|other| pieces[*other].iter().any(|end| end.x >= west(index)));
        for other in &open {
            let [first, second] = [index.min(*other), index.max(*other)];
            if counts(first, second) && found.is_none_or(|(known, _)| first < known) {
                found = meeting(pieces[first], pieces[second]).map(|at| (first, at)).or(found);
            }
        }
        open.push(index);
    }
    found
}

fn meeting([a, b]: [Vec2; 2], [c, d]: [Vec2; 2]) -> Option<Vec2> {
    let [at_c, at_d] = [c, d].map(|end| (b - a).perp_dot(end - a));
    let [at_a, at_b] = [a, b].map(|end| (d - c).perp_dot(end - c));
    let is_crossed = (at_c > 0.0) != (at_d > 0.0) && (at_a > 0.0) != (at_b > 0.0);
    is_crossed.then(|| a + at_a / (at_a - at_b) * (b - a))
}

/// The stations along a curve through `points`, about `spacing` metres apart, and the index of
/// each point's. A closed one ends on its first station.
pub fn curve(points: &[DVec2], form: Form, spacing: f32) -> (Vec<Vec2>, Vec<usize>) {
    let count = points.len();
    let is_closed = matches!(form, Form::Loop | Form::Polygon);
    let is_straight = matches!(form, Form::Straight | Form::Polygon);
    let steps = if is_closed { count - 1..2 * count + 2 } else { 0..count };
    let knots: Vec<_> = steps.map(|step| points[step % count].extend(0.0)).collect();
    let spans = if is_closed { 1..count + 1 } else { 0..count - 1 };
    let mut stations = vec![points[0].as_vec2()];
    let mut own = vec![0];
    for span in spans {
        let [from, to] = [knots[span], knots[span + 1]];
        let curved = spline::span(&knots, span);
        let steps = (from.distance(to) / f64::from(spacing)).ceil() as usize;
        let at = |step: usize| {
            let fraction = step as f64 / steps as f64;
            if is_straight { from + fraction * (to - from) } else { curved(fraction) }
        };
        let between = (1..steps).map(at).chain((steps > 0).then_some(to));
        stations.extend(between.map(|place| place.truncate().as_vec2()));
        own.push(stations.len() - 1);
    }
    (stations, own)
}

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Open,
    Straight,
    Loop,
    Polygon,
}

/// Metres between stations: `wanted`, unless a line through `points` would have too many.
pub fn spacing_for(points: &[DVec2], wanted: f32) -> f32 {
    const MOST_STATIONS: f64 = 3000.0;
    let next = points.iter().cycle().skip(1);
    let round_trip: f64 = points.iter().zip(next).map(|(from, to)| from.distance(*to)).sum();
    greater(wanted, (round_trip / MOST_STATIONS) as f32)
}

/// A shape's line, or each of its rings, before any wobble. `spacing` is in metres.
pub fn as_drawn(shape: &Shape, spacing: f32) -> Vec<Vec<Vec2>> {
    let form = match shape.kind.geometry() {
        Geometry::Outline if shape.is_straight => Form::Polygon,
        Geometry::Outline if shape.has_enough_points() => Form::Loop,
        // A road finds its own way from each point to the next.
        _ if shape.kind == ShapeKind::Road => Form::Straight,
        _ => Form::Open,
    };
    let outer: Vec<_> = shape.points.iter().map(|point| point.position).collect();
    let rings = std::iter::once(&outer).chain(shape.holes.iter().filter(|hole| hole.len() > 2));
    rings.map(|ring| curve(ring, form, spacing_for(ring, spacing)).0).collect()
}
