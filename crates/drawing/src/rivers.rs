//! The drawn rivers as one network: which way each runs, where it winds, and where it ends.

use std::sync::Arc;

use glam::{DVec2, Vec2};
use orogen_base::extremes::{greater, lesser};
use orogen_base::grid::smoothstep;
use orogen_base::values::{Setting, Shape, ShapePoint};
use orogen_land::landscape::noise;

use crate::design::Design;
use crate::line::{Form, Line, curve, spacing_for};
use crate::ridges::freedoms;

/// Metres across a river that gives no width, as far as its bends and its gorges go.
const USUAL_WIDTH: f32 = 10.0;
/// Metres that a waterfall drops unless it says, and that it takes to do so.
const USUAL_DROP: f32 = 25.0;
const FALL_RUN: f32 = 3.0;

#[derive(Clone)]
pub struct River {
    pub shape: Arc<Shape>,
    /// From its source down.
    pub line: Line,
    /// Metres along it, and the height that was drawn there.
    pub given: Vec<(f32, f32)>,
    pub waterfalls: Vec<Waterfall>,
    pub outlet: Outlet,
    /// Whether it has all its water from its start: from a lake, another river or off the map.
    pub is_fed: bool,
}

#[derive(Clone, Copy)]
pub struct Waterfall {
    /// The station at its lip. The next is at its foot.
    pub lip: usize,
    /// Metres.
    pub drop: f32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Outlet {
    /// Or the map's edge.
    Sea,
    Lake(usize),
    /// Into land that is yet to be drained, as a locked stream does.
    Onward,
    /// So many metres along that one.
    River {
        index: usize,
        along: f32,
    },
}

impl River {
    /// Metres.
    pub fn width(&self) -> f32 {
        self.shape.setting(Setting::Width).unwrap_or(USUAL_WIDTH)
    }
}

/// A place where a river can end.
#[derive(Clone, Copy)]
struct Mouth {
    outlet: Outlet,
    /// A little way into the water.
    position: Vec2,
    /// Metres to that water, and 0 in it.
    distance: f32,
}

/// Adds the rivers in rounds: first those that reach the sea, then those that reach them.
pub fn settle(design: &mut Design, rivers: &[Arc<Shape>], waterfalls: &[Arc<Shape>]) {
    let mut waiting: Vec<_> = rivers.iter().collect();
    while !waiting.is_empty() {
        let count = waiting.len();
        for demand in [Demand::RunsAsDrawn, Demand::Reaches, Demand::Anywhere] {
            waiting.retain(|shape| {
                // One river that had to be led on may be all that the others were waiting for.
                let is_due =
                    demand != Demand::Anywhere || design.rivers.len() == rivers.len() - count;
                let river = is_due.then(|| laid(design, shape, demand)).flatten();
                river.map(|river| design.rivers.push(river)).is_none()
            });
            if waiting.len() < count {
                break;
            }
        }
    }
    for index in 0..design.rivers.len() {
        let source = design.rivers[index].line.stations[0];
        let feeds = |other: &River| match other.outlet {
            Outlet::River { index: fed, along } => fed == index && along < design.snap(),
            _ => false,
        };
        design.rivers[index].is_fed = design.inset(source) < design.snap()
            || design.lakes.iter().any(|lake| lake.outline.contains(source))
            || design.rivers.iter().any(feeds);
    }
    waterfalls.iter().for_each(|shape| add_waterfall(design, shape));
}

#[derive(Clone, Copy, PartialEq)]
enum Demand {
    /// It ends at the sea or in a river.
    RunsAsDrawn,
    /// One of its ends is at any water.
    Reaches,
    Anywhere,
}

fn laid(design: &mut Design, shape: &Arc<Shape>, demand: Demand) -> Option<River> {
    let mut points = shape.points.clone();
    let heights: Vec<_> = points.iter().filter_map(|point| point.height).collect();
    let rise = heights.last().zip(heights.first()).map_or(0.0, |(last, first)| last - first);
    if rise > 0.0 {
        points.reverse();
    }
    let [source, end] = [points[0], points[points.len() - 1]].map(|own| own.position.as_vec2());
    let [behind, mut mouth] = [source, end].map(|place| nearest_mouth(design, place));
    let reaches = |mouth: Mouth| mouth.distance <= design.snap();
    let is_open = |mouth: Mouth| reaches(mouth) && !matches!(mouth.outlet, Outlet::Lake(_));
    // Water may come in over the map's edge, but never out of the sea.
    let is_from_sea = is_open(behind) && design.inset(source) > design.snap();
    let is_backward = rise == 0.0 && is_from_sea && !is_open(mouth);
    match demand {
        Demand::RunsAsDrawn if !is_open(mouth) => return None,
        Demand::Reaches if !reaches(mouth) && !is_backward => return None,
        _ if is_backward => {
            points.reverse();
            mouth = behind;
        }
        _ if !reaches(mouth) => {
            let text = format!("{shape} ends on dry land, so it is led on to the nearest water");
            design.note(end, text);
        }
        _ => {}
    }
    let is_near = |last: &mut ShapePoint| {
        let is_junction = matches!(mouth.outlet, Outlet::River { .. });
        is_junction && last.position.as_vec2().distance(mouth.position) <= design.snap()
    };
    // A junction takes the place of the last point, which may lie a little past it.
    let last = (points.len() > 2).then(|| points.pop_if(is_near)).flatten();
    points.push(ShapePoint {
        position: mouth.position.as_dvec2(),
        height: last.and_then(|own| own.height),
    });
    let mut river = wound(shape, &points, mouth.outlet, design.scale);
    end_at_first_crossing(design, &mut river);
    Some(river)
}

fn nearest_mouth(design: &Design, place: Vec2) -> Mouth {
    let at = |outlet, position, distance| Mouth { outlet, position, distance };
    let inset = design.inset(place);
    let shores = design.coasts.iter().filter_map(|coast| coast.across_edge(place, design.snap()));
    let shores = shores.map(|(distance, position)| at(Outlet::Sea, position, distance));
    if inset <= 0.0 || !design.is_land(place) {
        let further = shores.clone().find(|own| inset > 0.0 && own.distance < 0.5 * design.snap());
        return at(Outlet::Sea, further.map_or(place, |own| own.position), 0.0);
    }
    let sides = [Vec2::NEG_X, Vec2::X, Vec2::NEG_Y, Vec2::Y];
    let sides = sides.map(|way| place + (inset + design.snap()) * way);
    let edge = sides.into_iter().min_by(|a, b| design.inset(*a).total_cmp(&design.inset(*b)));
    let edge = at(Outlet::Sea, edge.unwrap_or(place), inset);
    let lakes = design.lakes.iter().enumerate().filter_map(|(index, lake)| {
        let (distance, inside) = lake.outline.across_edge(place, -0.3 * design.snap())?;
        Some(match lake.outline.contains(place) {
            true => at(Outlet::Lake(index), place, 0.0),
            false => at(Outlet::Lake(index), inside, distance),
        })
    });
    let nearer = |best: Mouth, own: Mouth| if own.distance < best.distance { own } else { best };
    let mut best = shores.chain(lakes).fold(edge, nearer);
    for (index, River { line, .. }) in design.rivers.iter().enumerate() {
        if line.least_distance(place) < best.distance {
            let own = line.nearest(place);
            best = nearer(
                best,
                at(Outlet::River { index, along: own.along }, own.position, own.distance),
            );
        }
    }
    best
}

/// It strays widely between its points, and winds a little all along.
fn wound(shape: &Arc<Shape>, points: &[ShapePoint], outlet: Outlet, scale: f32) -> River {
    /// Over the distance between two points.
    const STRAYING: f32 = 0.17;
    /// Metres: the least from one bend to the next, and how many widths are added to that.
    const BENDS: [f32; 2] = [45.0, 4.5];
    /// How far they swing: over their length, and at most in metres on a map of the usual size.
    const SWING: [f32; 2] = [0.25, 18.0];
    const SPACING: f32 = 6.0;
    let positions: Vec<DVec2> = points.iter().map(|point| point.position).collect();
    let (mut stations, own) = curve(&positions, Form::Open, spacing_for(&positions, SPACING));
    stations.extend((stations.len() < 2).then_some(stations[0]));
    let drawn = Line::new(stations);
    let bend = BENDS[0] + BENDS[1] * shape.setting(Setting::Width).unwrap_or(USUAL_WIDTH);
    let swing = lesser(SWING[0] * bend, SWING[1] * scale);
    let moved = |(index, freedom): (usize, f32)| {
        let (station, along) = (drawn.stations[index], drawn.along[index]);
        let from_end = lesser(along, drawn.length() - along);
        let wave = |metres: f32, seed| {
            let own = 3.0 * noise::at(station / metres, seed);
            own / (1.0 + own * own).sqrt()
        };
        let broad = wave(420.0 * scale, 1) + 0.4 * wave(greater(2.0 * bend, 130.0 * scale), 2);
        let aside = STRAYING * lesser(freedom, 900.0 * scale) * broad
            + swing * smoothstep(0.0, bend, from_end) * wave(bend, 3);
        station + aside * drawn.heading(along, bend).perp()
    };
    let line = Line::new(freedoms(&drawn, &own).into_iter().enumerate().map(moved).collect());
    let given: Vec<_> = points.iter().zip(own).map(|(own, at)| (own, line.stations[at])).collect();
    let line = line.without_loops();
    let given = given.into_iter().filter_map(|(point, station)| {
        let height = point.height? as f32;
        Some((line.along[line.stations.iter().position(|own| *own == station)?], height))
    });
    River {
        shape: shape.clone(),
        given: given.collect(),
        line,
        waterfalls: Vec::new(),
        outlet,
        is_fed: false,
    }
}

fn end_at_first_crossing(design: &mut Design, river: &mut River) {
    let crossings = design.rivers.iter().enumerate();
    let crossings =
        crossings.filter_map(|(index, other)| Some((river.line.crossing(&other.line)?, index)));
    let Some(((piece, place), index)) = crossings.min_by_key(|((piece, _), _)| *piece) else {
        return;
    };
    let other = &design.rivers[index];
    river.outlet = Outlet::River { index, along: other.line.nearest(place).along };
    if river.line.length() - river.line.along[piece] > 3.0 * design.snap() {
        let text = format!("{} crosses {}, so it ends there", river.shape, other.shape);
        design.note(place, text);
    }
    river.line = Line::new([&river.line.stations[..=piece], &[place]].concat());
    river.given.retain(|(along, _)| *along <= river.line.length());
}

fn add_waterfall(design: &mut Design, shape: &Shape) {
    let place = shape.points[0].position.as_vec2();
    let reach = 3.0 * design.snap();
    let each = design.rivers.iter_mut().map(|river| (river.line.nearest(place), river));
    let nearest = each.min_by(|a, b| a.0.distance.total_cmp(&b.0.distance));
    let Some((nearest, river)) = nearest.filter(|(nearest, _)| nearest.distance <= reach) else {
        return design.note(place, format!("{shape} is on no drawn river, so it is left out"));
    };
    let lip = river.line.locate(nearest.along).0;
    let foot = river.line.along[lip] + FALL_RUN;
    if foot < river.line.along[lip + 1] {
        let position = river.line.at(foot);
        let (above, below) = river.line.stations.split_at(lip + 1);
        river.line = Line::new([above, &[position], below].concat());
        river.waterfalls.iter_mut().for_each(|other| other.lip += usize::from(other.lip > lip));
    }
    river
        .waterfalls
        .push(Waterfall { lip, drop: shape.setting(Setting::Drop).unwrap_or(USUAL_DROP) });
}
