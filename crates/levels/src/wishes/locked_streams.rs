//! The streams that cross the border of a lock. They are pinned as drawn rivers are.

use std::sync::Arc;

use glam::{DVec2, Vec2};
use orogen_base::error::Result;
use orogen_base::extremes::{greater, lesser};
use orogen_base::polyline::Polyline;
use orogen_base::progress::Progress;
use orogen_base::values::{Setting, Shape, ShapeKind, Zone};
use orogen_drawing::{Design, Heights, Line, Outlet, River};

use super::{Near, Wishes, point};
use crate::pyramid::{FINEST, Layout};
use crate::streams::{Streams, Vertex, VertexId};
use crate::water::{Network, REFERENCE_AREA};
use crate::window::{Level, Point, Window};

/// Cells of the top level: that a stream must drain to be pinned, that it is pinned for beyond a
/// rim, and that it is pinned for inside a lock.
const LEAST_CELLS: f32 = 3.0;
const PINNED_CELLS: [f64; 2] = [0.5, 2.5];
/// Metres within which two streams are one.
const SAME: f32 = 20.0;

#[derive(Clone, Copy)]
struct Station {
    position: Vec2,
    /// Metres.
    bed: f32,
    /// Square kilometres.
    area: f32,
    /// The width of its water, if it has some however little it drains.
    width: Option<f32>,
    /// Whether its water goes no further.
    is_mouth: bool,
}

/// One stream from where it comes near a lock to where it leaves.
pub struct LockedStream {
    stations: Vec<Station>,
    /// Whether it runs on into the live land.
    flows_out: bool,
}

/// Where a locked stream runs on into the live land.
#[derive(Clone, Copy)]
pub struct Outflow {
    pub last: VertexId,
    /// A cell further on.
    pub ahead: Point,
    /// Metres.
    pub bed: f32,
    /// Square kilometres.
    pub area: f32,
}

impl LockedStream {
    /// Metres to each side of a lock's border that they are pinned over, at most.
    pub fn reach(rim: f64, top: Level) -> f64 {
        rim + PINNED_CELLS[1] * f64::from(top.cell())
    }

    /// `shift` is what to add to a place to get the same one in `network`.
    pub fn of_network(
        network: &dyn Network,
        shift: DVec2,
        (zone, rim): (&Zone, f64),
        live: &Layout,
        progress: &Progress,
    ) -> Result<Vec<Self>> {
        let windows =
            along_border(&network.layout(), &zone.moved(shift), Self::reach(rim, live.top));
        let found = network.streams(&windows, &[], LEAST_CELLS * live.top.cell_area(), progress)?;
        let streams = Streams::new(found.iter().flat_map(Streams::vertices).copied().collect());
        let station = |index: &usize| {
            let Vertex { id, next, position, bed, area } = streams.vertices()[*index];
            let width = network.wishes().and_then(|wishes| wishes.water_at(id)?.0);
            Station {
                position: (position.metres() - shift).as_vec2(),
                bed,
                area,
                width,
                is_mouth: next.is_none(),
            }
        };
        let stems =
            streams.stems().into_iter().map(|stem| Vec::from_iter(stem.iter().map(station)));
        Ok(stems.flat_map(|stem| Self::near(&stem, zone, rim, live.top)).collect())
    }

    /// For a lock whose rivers were made in some other way.
    pub fn of_rivers(rivers: &[Polyline], (zone, rim): (&Zone, f64), top: Level) -> Vec<Self> {
        /// Metres: the width of a usual river that drains the reference area, and its banks'
        /// height.
        const USUAL: [f32; 2] = [10.0, 1.0];
        let station = |vertex: &orogen_base::polyline::Vertex| {
            let size = vertex.width / USUAL[0];
            let area = REFERENCE_AREA * size * size * size.sqrt();
            Station {
                position: vertex.position,
                bed: vertex.level + USUAL[1],
                area,
                width: Some(vertex.width),
                is_mouth: false,
            }
        };
        let stems = rivers.iter().map(|river| Vec::from_iter(river.vertices.iter().map(station)));
        stems.flat_map(|stem| Self::near(&stem, zone, rim, top)).collect()
    }

    fn near(stem: &[Station], zone: &Zone, rim: f64, top: Level) -> Vec<Self> {
        let [outer, inner] = PINNED_CELLS.map(|cells| rim + cells * f64::from(top.cell()));
        let placed =
            Vec::from_iter(stem.iter().map(|own| (*own, zone.clearance(own.position.as_dvec2()))));
        let piece = |run: &[(Station, f64)]| {
            let is_near = run.iter().any(|(_, clearance)| clearance.abs() < rim);
            let (last, clearance) = run.last().filter(|_| is_near && run.len() > 1)?;
            let flows_out = *clearance > 0.0 && !last.is_mouth;
            Some(Self { stations: run.iter().map(|(own, _)| *own).collect(), flows_out })
        };
        placed
            .split(|(_, clearance)| !(-inner..outer).contains(clearance))
            .filter_map(piece)
            .collect()
    }

    /// Where one is a river that is still drawn, gives that river its heights, and is dropped.
    pub fn lend_heights(streams: &mut Vec<Self>, design: &mut Design) {
        streams.retain(|stream| {
            let follows = |river: &&mut River| {
                let is_on = |own: &&Station| river.line.nearest(own.position).distance < SAME;
                4 * stream.stations.iter().filter(is_on).count() > 3 * stream.stations.len()
            };
            let Some(river) = design.rivers.iter_mut().find(follows) else { return true };
            let given =
                stream.stations.iter().map(|own| (river.line.nearest(own.position).along, own.bed));
            let given = Vec::from_iter(given);
            let span = given[0].0..=given[given.len() - 1].0;
            river.given.retain(|(along, _)| !span.contains(along));
            river.given.extend(given);
            river.given.sort_by(|a, b| a.0.total_cmp(&b.0));
            false
        });
    }

    /// Adds them to the rivers, and returns the areas of each one's stations.
    pub(super) fn join(
        mut streams: Vec<Self>,
        design: &mut Design,
        heights: &mut Heights,
    ) -> Vec<Vec<f32>> {
        // So each comes after the one that it flows into. Its last station is that one's.
        let size = |own: &Self| own.stations[own.stations.len() - 2].area;
        streams.sort_by(|a, b| size(b).total_cmp(&size(a)));
        let mut areas = vec![Vec::new(); design.rivers.len()];
        for Self { stations, flows_out } in streams {
            let line = Line::new(stations.iter().map(|own| own.position).collect());
            let joins = |(index, river): (usize, &River)| {
                let nearest = river.line.nearest(line.ends()[1]);
                (nearest.distance < SAME).then_some(Outlet::River { index, along: nearest.along })
            };
            // Where two locks overlap, each has it.
            let is_known = |place: &Vec2| {
                design.rivers.iter().any(|own| own.line.nearest(*place).distance < SAME)
            };
            if line.length() > 4.0 * SAME
                && line.ends().iter().chain([&line.at(0.5 * line.length())]).all(is_known)
            {
                continue;
            }
            let own = if flows_out { Outlet::Onward } else { Outlet::Sea };
            let outlet = design.rivers.iter().enumerate().find_map(joins).unwrap_or(own);
            let mut shape = Shape::new(ShapeKind::River, Vec::new());
            let width = stations[stations.len() / 2].width;
            shape.settings.extend(width.map(|own| (Setting::Width, own.into())));
            let falling = |lowest: &mut f32, own: &Station| {
                *lowest = lesser(*lowest, own.bed);
                Some(*lowest)
            };
            heights.beds.push(stations.iter().scan(f32::MAX, falling).collect());
            // A tributary's last station has the area of the river that it joins.
            let last = stations.len() - 2;
            areas.push((0..stations.len()).map(|index| stations[index.min(last)].area).collect());
            let (shape, given, waterfalls) = (Arc::new(shape), Vec::new(), Vec::new());
            design.rivers.push(River { shape, line, given, waterfalls, outlet, is_fed: true });
        }
        areas
    }
}

/// Pages that cover a border, on the finest level that has few enough of them.
fn along_border(layout: &Layout, zone: &Zone, reach: f64) -> Vec<Window> {
    const MOST_PAGES: usize = 48;
    let places = zone.border(layout.map[1], 0.5 * reach, usize::MAX);
    let mut level = FINEST;
    loop {
        let mut parts: Vec<(Window, Window)> = Vec::new();
        for place in &places {
            let near =
                layout.around(Window::covering(level, place - 1.5 * reach, place + 1.5 * reach), 0);
            for page in Some(near)
                .filter(|own| own.start.cmplt(own.end).all())
                .map(|own| layout.pages_over(own))
                .unwrap_or_default()
            {
                match parts.iter_mut().rev().find(|(known, _)| *known == page) {
                    Some((_, part)) => *part = part.with(near.intersection(page)),
                    None => parts.push((page, near.intersection(page))),
                }
            }
        }
        if parts.len() <= MOST_PAGES || level >= layout.top {
            return parts.into_iter().map(|(_, part)| part).collect();
        }
        level = level.coarser();
    }
}

impl Wishes {
    /// The square kilometres that a locked stream drains, so many metres along it.
    pub(super) fn locked_area(&self, river: usize, along: f32) -> Option<f32> {
        let areas = self.locked_areas.get(river).filter(|own| !own.is_empty())?;
        Some(self.design.rivers[river].line.value_at(areas, along))
    }

    pub(super) fn locked_area_at(&self, id: VertexId) -> Option<f32> {
        self.place_of(id).and_then(|(river, along)| self.locked_area(river, along))
    }

    /// On the top level. A live river may take the bed of a small locked stream, and must not dry
    /// up there.
    pub(super) fn give_locked_areas(&self, streams: &mut Streams) {
        if self.locked_areas.iter().any(|own| !own.is_empty()) {
            streams.set_areas(|id, own| self.locked_area_at(id).unwrap_or(own));
            streams.raise_areas_downstream();
        }
    }

    /// On a finer level, whose new vertices have the areas of those above them.
    pub(super) fn refine_locked_areas(&self, streams: &mut Streams) {
        streams.set_areas(|id, own| greater(own, self.locked_area_at(id).unwrap_or(own)));
    }

    /// Whether a vertex has water however little it drains.
    pub(crate) fn is_always_wet(&self, id: VertexId) -> bool {
        self.place_of(id).is_some_and(|(river, along)| {
            self.locked_area(river, along).is_none()
                || self.design.rivers[river].shape.setting(Setting::Width).is_some()
        })
    }
}

impl Near<'_> {
    pub fn outflows(&self) -> Vec<Outflow> {
        let Wishes { design, heights, knots, top, .. } = self.wishes;
        let outflow = |(index, River { line, outlet, .. }): (usize, &River)| {
            let heading = line.heading(line.length(), 0.3 * top.cell());
            Some(Outflow {
                last: VertexId::of_drawn_river(index, knots[index].len() - 1, *top),
                ahead: point(line.ends()[1] + top.cell() * heading),
                bed: *heights.beds[index].last()?,
                area: self
                    .wishes
                    .locked_area(index, line.length())
                    .filter(|_| *outlet == Outlet::Onward)?,
            })
        };
        design.rivers.iter().enumerate().filter_map(outflow).collect()
    }
}
