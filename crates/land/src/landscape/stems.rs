//! A stream network as lines that are free of the grid.

use glam::{Vec2, vec2};
use orogen_base::grid::Grid;
use orogen_hydrology::Drainage;

#[derive(Clone, Copy)]
pub struct Station {
    /// Metres from the grid's first sample.
    pub position: Vec2,
    /// Square metres drained.
    pub area: f32,
    pub bed: f32,
}

impl Station {
    #[inline]
    pub fn toward(self, other: Self, fraction: f32) -> Self {
        Self {
            position: self.position + fraction * (other.position - self.position),
            area: self.area + fraction * (other.area - self.area),
            bed: self.bed + fraction * (other.bed - self.bed),
        }
    }
}

/// One stream from its source to its mouth. At each fork it is the larger branch.
#[derive(Clone)]
pub struct Stem {
    pub stations: Vec<Station>,
    /// The stem that it flows into, which comes earlier in the network.
    pub joins: Option<usize>,
}

/// Follows the drainage down from every cell where a stream can start. `area` is in square metres.
pub fn trace(
    drainage: &Drainage,
    area: &Grid,
    ground: &Grid,
    starts: impl Fn(usize) -> bool,
) -> Vec<Stem> {
    const NONE: u32 = u32::MAX;
    /// A branch of fewer cells has no direction but the grid's.
    const SHORTEST: u8 = 3;
    let mut main_donor = vec![NONE; area.values.len()];
    let mut length = vec![0u8; area.values.len()];
    for (cell, receiver) in drainage.links() {
        if length[cell] > 0 || starts(cell) {
            length[cell] = length[cell].max(1);
            length[receiver] = length[receiver].max(length[cell].saturating_add(1));
            if main_donor[receiver] == NONE || area[cell] > area[main_donor[receiver] as usize] {
                main_donor[receiver] = cell as u32;
            }
        }
    }
    let station = |cell: usize, draining: usize| Station {
        position: vec2((cell % area.width) as f32, (cell / area.width) as f32)
            * Vec2::from(drainage.lattice.cell),
        area: area[draining],
        bed: ground[cell],
    };
    let mut stems = Vec::<Stem>::new();
    let mut stem_of = vec![NONE; area.values.len()];
    for (cell, receiver) in drainage.links().rev().filter(|(cell, _)| length[*cell] > 0) {
        let below = Some(stem_of[receiver]).filter(|stem| *stem != NONE).map(|stem| stem as usize);
        let is_outlet = drainage.receivers[receiver] as usize == receiver;
        let stem = match below {
            Some(stem) if main_donor[receiver] as usize == cell => stem,
            _ if length[cell] < SHORTEST || (below.is_none() && !is_outlet) => continue,
            joins => {
                stems.push(Stem { stations: vec![station(receiver, cell)], joins });
                stems.len() - 1
            }
        };
        stems[stem].stations.push(station(cell, cell));
        stem_of[cell] = stem as u32;
    }
    for stem in &mut stems {
        stem.stations.reverse();
    }
    stems
}

/// Lets `change` move each stem, once its mouth has followed the stem that it joins.
pub fn reshape(stems: &mut [Stem], mut change: impl FnMut(usize, &mut Stem)) {
    for index in 0..stems.len() {
        let (earlier, [stem, ..]) = stems.split_at_mut(index) else { break };
        if let Some(main) = stem.joins {
            stem.meet(&earlier[main]);
        }
        change(index, stem);
    }
}

impl Stem {
    pub fn mouth(&self) -> Station {
        self.stations[self.stations.len() - 1]
    }

    /// The index of the station nearest to `position`.
    pub fn nearest(&self, position: Vec2) -> usize {
        let mut best = (f32::INFINITY, 0);
        for (index, station) in self.stations.iter().enumerate() {
            let square = station.position.distance_squared(position);
            if square < best.0 {
                best = (square, index);
            }
        }
        best.1
    }

    /// Ends this stem where it first comes to `main`, or leads it on until it does.
    fn meet(&mut self, main: &Self) {
        /// Stations on either side of the old mouth that are searched.
        const NEAR: usize = 12;
        let middle = main.nearest(self.mouth().position);
        let reach =
            &main.stations[middle.saturating_sub(NEAR)..main.stations.len().min(middle + NEAR)];
        let foot = |position: Vec2| {
            let feet = reach.windows(2).map(|pair| {
                let axis = pair[1].position - pair[0].position;
                pair[0].toward(
                    pair[1],
                    ((position - pair[0].position).dot(axis) / axis.length_squared().max(1e-12))
                        .clamp(0.0, 1.0),
                )
            });
            feet.min_by(|a, b| {
                a.position
                    .distance_squared(position)
                    .total_cmp(&b.position.distance_squared(position))
            })
            .unwrap_or(reach[0])
        };
        let stations = &mut self.stations;
        let is_there = |index: &usize| {
            let here = stations[*index].position;
            foot(here).position.distance(here) < 0.6 * here.distance(stations[*index - 1].position)
        };
        let first_there =
            (stations.len().saturating_sub(NEAR).max(1)..stations.len()).find(is_there);
        let last = first_there.unwrap_or(stations.len() - 1);
        let mouth = Station { area: stations[last].area, ..foot(stations[last].position) };
        stations.truncate(first_there.unwrap_or(stations.len()));
        stations.push(mouth);
    }

    /// Rounds off the corners, and keeps both ends.
    pub fn smooth(&mut self, passes: usize) {
        for _ in 0..passes {
            let mut before = self.stations[0];
            for index in 1..self.stations.len() - 1 {
                let here = self.stations[index];
                self.stations[index] =
                    here.toward(before.toward(self.stations[index + 1], 0.5), 0.5);
                before = here;
            }
        }
    }

    /// Spaces the stations afresh, and keeps both ends.
    pub fn respace(&mut self, spacing: impl Fn(&Station) -> f32) {
        let steps: Vec<_> = self
            .stations
            .windows(2)
            .map(|pair| pair[0].position.distance(pair[1].position) / spacing(&pair[0]))
            .collect();
        let total: f32 = steps.iter().sum();
        let count = (total.round() as usize).max(1);
        let mut spaced = vec![self.stations[0]];
        let mut gone = 0.0;
        for (pair, step) in self.stations.windows(2).zip(steps) {
            while spaced.len() < count && spaced.len() as f32 * total / (count as f32) < gone + step
            {
                spaced.push(
                    pair[0].toward(
                        pair[1],
                        (spaced.len() as f32 * total / count as f32 - gone) / step,
                    ),
                );
            }
            gone += step;
        }
        spaced.push(self.mouth());
        self.stations = spaced;
    }

    /// The unit vector downstream at a station.
    #[inline]
    pub fn heading(&self, index: usize) -> Vec2 {
        (self.stations[(index + 1).min(self.stations.len() - 1)].position
            - self.stations[index.saturating_sub(1)].position)
            .normalize_or_zero()
    }
}
