//! Stations along the centre lines. A junction is one station that several lines have.

use std::cmp::Reverse;
use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BinaryHeap};
use std::ops::{Index, IndexMut};

use glam::Vec2;
use orogen_base::extremes::{greater, lesser};
use orogen_base::polyline::{Footing, Polyline, Vertex, distances};
use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::{Course, Site};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct StationId(pub usize);

#[derive(Clone, Copy, Default)]
pub struct Station {
    pub position: Vec2,
    pub width: f32,
    /// The number of the stop that gives it a height, and that height.
    pub given: Option<(usize, f32)>,
    /// Whether the road should be on the ground here, if its grade allows.
    pub is_grounded: bool,
    /// Whether it is on a road that was already built.
    pub is_earlier: bool,
    pub site: Site,
    /// The level of any water under the roadway, as far as the stations on each side.
    pub water: Option<f32>,
    /// The height of the roadway.
    pub level: f32,
    pub is_bridge: bool,
    pub is_walled: bool,
}

pub struct Line {
    /// At least two. A loop ends with its first.
    pub stations: Vec<StationId>,
    /// The number of its road, unless it was already built.
    pub road: Option<usize>,
}

#[derive(Default)]
pub struct Network {
    pub stations: Vec<Station>,
    pub lines: Vec<Line>,
    neighbours: Vec<Vec<StationId>>,
    tree: RTree<GeomWithData<[f32; 2], StationId>>,
    widest: f32,
}

/// Metres between the stations of a road.
pub fn spacing_for(width: f32) -> f32 {
    (0.4 * width).clamp(0.5, 20.0)
}

impl Network {
    pub fn of_earlier(polylines: &[Polyline]) -> Self {
        let mut network = Self::default();
        for Polyline { vertices, footings, .. } in polylines {
            let mut last = None;
            for (vertex, footing) in vertices.iter().zip(footings) {
                let Vertex { position, level, width } = *vertex;
                let junction = network.within(position, 0.0).first().copied();
                let id = junction.unwrap_or_else(|| {
                    let is_bridge = footing.is_bridge;
                    let built = Station { is_earlier: true, is_bridge, ..Station::default() };
                    network.add(Station { position, width, level, ..built })
                });
                if let Some(last) = last.replace(id) {
                    network.connect([last, id], None);
                }
            }
        }
        network
    }

    pub fn add(&mut self, station: Station) -> StationId {
        let id = StationId(self.stations.len());
        self.tree.insert(GeomWithData::new(station.position.into(), id));
        self.widest = greater(self.widest, station.width);
        self.stations.push(station);
        self.neighbours.push(Vec::new());
        id
    }

    /// The last line goes on, if it is the road's and ends at `from`.
    pub fn connect(&mut self, [from, to]: [StationId; 2], road: Option<usize>) {
        if from == to {
            return;
        }
        self.neighbours[from.0].push(to);
        self.neighbours[to.0].push(from);
        match self.lines.last_mut() {
            Some(line) if line.road == road && line.stations.last() == Some(&from) => {
                line.stations.push(to);
            }
            _ => self.lines.push(Line { stations: vec![from, to], road }),
        }
    }

    pub fn neighbours(&self, id: StationId) -> &[StationId] {
        &self.neighbours[id.0]
    }

    /// Metres across the widest road.
    pub fn widest(&self) -> f32 {
        self.widest
    }

    /// In the order that they were added, so that nothing depends on the shape of the tree.
    pub fn within(&self, position: Vec2, radius: f32) -> Vec<StationId> {
        let found = self.tree.locate_within_distance(position.into(), radius * radius);
        let mut ids: Vec<_> = found.map(|entry| entry.data).collect();
        ids.sort_unstable();
        ids
    }

    pub fn nearest(
        &self,
        position: Vec2,
        among: impl IntoIterator<Item = StationId>,
    ) -> Option<StationId> {
        let apart = |id: &StationId| self[*id].position.distance_squared(position);
        among.into_iter().min_by(|a, b| apart(a).total_cmp(&apart(b)))
    }

    /// Metres to the centre line on either side of a station.
    pub fn distance_beside(&self, id: StationId, position: Vec2) -> f32 {
        let offset = position - self[id].position;
        let to_piece = |other: &StationId| {
            let axis = self[*other].position - self[id].position;
            let fraction = offset.dot(axis) / (axis.length_squared() + f32::MIN_POSITIVE);
            offset.distance(fraction.clamp(0.0, 1.0) * axis)
        };
        self.neighbours(id).iter().map(to_piece).fold(offset.length(), lesser)
    }

    /// The stations of the shortest way along the roads, if there is one of up to `most` metres.
    pub fn way_between(&self, [from, to]: [StationId; 2], most: f32) -> Option<Vec<StationId>> {
        // For each station that has been reached, the next one toward `to`.
        let mut onward = BTreeMap::new();
        let mut open = BinaryHeap::from([Reverse((0, to, to))]);
        while let Some(Reverse((bits, id, next))) =
            open.pop().filter(|_| !onward.contains_key(&from))
        {
            let Entry::Vacant(entry) = onward.entry(id) else { continue };
            entry.insert(next);
            for other in self.neighbours(id) {
                let metres =
                    f32::from_bits(bits) + self[id].position.distance(self[*other].position);
                open.extend((metres <= most).then_some(Reverse((metres.to_bits(), *other, id))));
            }
        }
        let next = |id: &StationId| (*id != to).then(|| onward[id]);
        onward.contains_key(&from).then(|| std::iter::successors(Some(from), next).collect())
    }

    /// The stations of each line that is to be built, and the number of its road.
    pub fn own_lines(&self) -> impl Iterator<Item = (&[StationId], usize)> {
        self.lines.iter().filter_map(|line| Some((&line.stations[..], line.road?)))
    }

    /// Metres from the first of some stations to each.
    pub fn along(&self, stations: &[StationId]) -> Vec<f32> {
        distances(stations.iter().map(|id| self[*id].position))
    }

    /// A unit vector along a line at one of its stations.
    pub fn heading(&self, line: &[StationId], index: usize) -> Vec2 {
        let [before, after] = [index.saturating_sub(1), (index + 1).min(line.len() - 1)];
        (self[line[after]].position - self[line[before]].position).normalize_or(Vec2::X)
    }

    pub fn polyline(&self, stations: &[StationId]) -> Polyline {
        let parts = |id: &StationId| {
            let Station { position, level, width, site, is_bridge, is_walled, .. } = self[*id];
            let footing = Footing { ground: site.ground, is_bridge, is_walled };
            (Vertex { position, level, width }, footing)
        };
        let (vertices, footings) = stations.iter().map(parts).unzip();
        Polyline { vertices, footings, joins: None }
    }

    pub fn course(&self, stations: &[StationId]) -> Course {
        let given = |(id, along): (&StationId, f32)| {
            self[*id].given.map(|(stop, height)| (stop, height, along))
        };
        Course {
            polyline: self.polyline(stations),
            given_heights: stations.iter().zip(self.along(stations)).filter_map(given).collect(),
        }
    }
}

impl Index<StationId> for Network {
    type Output = Station;

    fn index(&self, id: StationId) -> &Station {
        &self.stations[id.0]
    }
}

impl IndexMut<StationId> for Network {
    fn index_mut(&mut self, id: StationId) -> &mut Station {
        &mut self.stations[id.0]
    }
}
