//! Floodplains and fans. Each place on a stream that has more sediment than it can move is the tip
//! of a low cone.

use std::collections::BinaryHeap;

use glam::{Vec2, vec2};
use orogen_base::extremes::greater;
use orogen_base::grid::{Grid, smoothstep};
use orogen_hydrology::Lattice;

use super::sampling::place_of;
use super::stems::{Station, Stem};

/// What a stream lays down at one station.
pub struct Load {
    /// Metres that it buries its bed by, wherever it runs.
    pub depth: f32,
    /// The slope that it needs to carry its sediment. Below a gentler reach it builds up to that.
    pub slope: f32,
    /// Metres that it builds up by at most.
    pub most: f32,
}

struct Fan {
    tip: Vec2,
    heading: Vec2,
    height: f32,
    slope: f32,
    /// Metres from the tip at which it has fallen by a metre more than its slope says.
    spread: f32,
    /// Metres. Sediment that spills over a brink makes no hill below it.
    thickest: f32,
}

/// How far sediment has to go. Sideways counts for less, since a valley floor is nearly level
/// across.
fn reach(way: Vec2, heading: Vec2) -> f32 {
    vec2(way.dot(heading), 0.55 * way.perp_dot(heading)).length()
}

impl Fan {
    fn height_at(&self, position: Vec2, ground: f32) -> f32 {
        let distance = reach(position - self.tip, self.heading);
        (self.height - self.slope * distance).min(ground + self.thickest)
            - (distance / self.spread) * (distance / self.spread)
    }
}

/// The surface of the sediment. It runs on below `ground`, so that the greater of the two has a
/// sharp edge.
pub fn surface(ground: &Grid, cell: Vec2, stems: &[Stem], load: impl Fn(&Station) -> Load) -> Grid {
    /// Stations downstream that a cone must stay below.
    const AHEAD: usize = 24;
    // For each stem, the place and the height of the fill from its source down, and on for a way
    // past its mouth.
    let mut profiles = Vec::<Vec<(Vec2, f32)>>::new();
    let mut cones = Vec::new();
    for stem in stems {
        let mut profile = vec![(stem.mouth().position, f32::MIN); stem.stations.len()];
        if let Some(main) = stem.joins {
            profile.extend(
                profiles[main].iter().skip(stems[main].nearest(stem.mouth().position)).take(AHEAD),
            );
        }
        let loads = gathered(stem, ground, cell, &load);
        for (index, (station, load)) in stem.stations.iter().zip(loads).enumerate().rev() {
            let tip = station.position;
            let heading =
                (stem.heading(index) + stem.heading(index.saturating_sub(3))).normalize_or(Vec2::X);
            let bed = ground.linear_at(tip, cell);
            let ahead = &profile[index + 1..profile.len().min(index + 1 + AHEAD)];
            let fall_from = |top: f32| {
                ahead
                    .iter()
                    .map(|(position, height)| {
                        (top - height) / reach(*position - tip, heading).max(cell.x)
                    })
                    .fold(0.0, greater)
            };
            // Nothing settles in a torrent.
            let depth = if load.depth > 0.0 {
                load.depth * (1.0 - smoothstep(0.15, 0.35, fall_from(bed)))
            } else {
                0.0
            };
            let built_up = ahead
                .first()
                .map_or(bed, |(position, height)| height + load.slope * position.distance(tip));
            let height = built_up.min(bed + load.most).max(bed + depth);
            if height > bed {
                let slope = fall_from(height).max(0.3 * load.slope);
                cones.push(Fan {
                    tip,
                    heading,
                    height,
                    slope,
                    thickest: 2.0 * load.most.max(depth),
                    spread: 8.0 * (load.most.max(depth).max(1e-9) / slope.max(0.004)).sqrt(),
                });
            }
            profile[index] = (tip, height);
        }
        profiles.push(profile);
    }
    spread(ground, cell, &cones).blurred([0.5; 2])
}

/// The load at each station. A fan thickens more slowly than its bed falls, or its head would be a
/// mound.
fn gathered(stem: &Stem, ground: &Grid, cell: Vec2, load: impl Fn(&Station) -> Load) -> Vec<Load> {
    let mut bed_above = f32::MIN;
    let mut most = 0.0f32;
    let limited = |station: &Station| {
        let load = load(station);
        let bed = ground.linear_at(station.position, cell);
        most = load.most.min(most.max(load.depth).max(0.0) + 0.4 * (bed_above - bed).max(0.0));
        bed_above = bed;
        Load { most, ..load }
    };
    stem.stations.iter().map(limited).collect()
}

/// The highest of the cones at each cell that one of them can flow to.
fn spread(ground: &Grid, cell: Vec2, cones: &[Fan]) -> Grid {
    /// Cells that the surface goes on for under the ground: further than interpolation reads.
    const RIM: u8 = 3;
    let lattice = Lattice::new(ground.size(), cell.to_array());

    // Bits that sort as the heights do.
    let rank =
        |height: f32| height.to_bits() ^ if height.is_sign_negative() { u32::MAX } else { 1 << 31 };
    let mut surface = Grid::filled(ground.size(), f32::MIN);
    let mut open = BinaryHeap::new();
    let mut offer = |open: &mut BinaryHeap<_>, index: usize, cone: u32, buried: u8| {
        let height = cones[cone as usize].height_at(place_of(index, ground) * cell, ground[index]);
        let height = if buried > 1 { height.min(ground[index] - 0.02 * cell.x) } else { height };
        if height > surface[index] {
            surface.values[index] = height;
            open.push((
                rank(height),
                index as u32,
                cone,
                if height > ground[index] { 0 } else { buried + 1 },
            ));
        }
    };
    for (cone, number) in cones.iter().zip(0..) {
        let nearest =
            (cone.tip / cell).round().min(vec2(ground.width as f32, ground.height as f32) - 1.0);
        offer(&mut open, nearest.y as usize * ground.width + nearest.x as usize, number, 0);
    }
    let mut is_done = vec![false; ground.values.len()];
    while let Some((_, index, cone, buried)) = open.pop() {
        let index = index as usize;
        if !std::mem::replace(&mut is_done[index], true)
            && buried < RIM
            && !lattice.is_edge(index % ground.width, index / ground.width)
        {
            for (next, _) in lattice.around(index).into_iter().filter(|(next, _)| !is_done[*next]) {
                offer(&mut open, next, cone, buried);
            }
        }
    }
    surface.zip(ground, |surface, ground| surface.max(ground - 3.0 * cell.x))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fan_on_a_plain_has_no_mound_at_its_head_and_no_wall_at_its_rim() {
        const SIDE: usize = 161;
        let cell = Vec2::splat(8.0);
        let bed = |south: f32| -0.05 * south;
        let ground = Grid::filled([SIDE; 2], 0.0).each(|index| bed((index / SIDE) as f32 * cell.y));
        let station =
            |south: f32| Station { position: vec2(640.0, south), area: 1e5, bed: bed(south) };
        let stem = Stem {
            stations: (40..120).map(|row| station(row as f32 * cell.y)).collect(),
            joins: None,
        };
        let top = surface(&ground, cell, &[stem], |_| Load { depth: 0.0, slope: 0.15, most: 10.0 })
            .zip(&ground, f32::max);

        assert!(top.at(80, 90) > ground.at(80, 90) + 5.0);
        assert!((1..SIDE).all(|row| top.at(80, row) < top.at(80, row - 1)));
        assert!(
            (SIDE..SIDE * SIDE).all(|index| (top[index] - top[index - SIDE]).abs() < 0.5 * cell.y)
        );
    }
}
