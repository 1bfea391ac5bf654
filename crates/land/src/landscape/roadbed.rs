//! The height of a road along its length, and the cuttings and embankments that this takes.

use glam::Vec2;
use orogen_base::polyline::{Footing, Polyline, Vertex, distances};

use super::line_table::LinePoint;

/// Metres beside the roadway over which its mask fades, as in `superseded/lone_road.wgsl`.
const VERGE: f32 = 2.0;

/// One place on the centre line.
pub struct Station {
    pub position: Vec2,
    pub width: f32,
    pub ground: f32,
    pub water_level: f32,
    /// The number of the user's point that gives it a height, and that height.
    pub pin: Option<(usize, f32)>,
    /// Whether the road should be on the ground here, if its grade allows.
    pub is_stop: bool,
}

impl Station {
    fn is_wet(&self) -> bool {
        self.water_level > self.ground
    }

    /// The ground, or the least height of a bridge.
    fn surface(&self) -> f32 {
        if self.is_wet() { self.water_level + 0.6 + 0.1 * self.width } else { self.ground }
    }
}

pub struct RoadGrading {
    /// Metres per metre.
    pub max_grade: f32,
    /// Metres.
    pub smoothing: f32,
    pub only_falls: bool,
}

#[derive(Debug, thiserror::Error)]
#[error(
    "the heights of points {} and {} are {rise:.1} m apart over {run:.0} m, which is a grade of \
     {:.1}%; raise max_grade, or make the way longer",
    .points[0] + 1, .points[1] + 1, 100.0 * .rise / .run
)]
pub struct TooSteep {
    points: [usize; 2],
    rise: f32,
    run: f32,
}

impl TooSteep {
    /// Each of `given` is the number of a point, its height, and the metres along the road to it.
    pub fn check(given: &[(usize, f32, f32)], grade: f32) -> Result<(), Self> {
        for [(first, from, start), (second, to, end)] in given.array_windows().copied() {
            let (rise, run) = ((to - from).abs(), end - start);
            if rise > 1.0001 * grade * run {
                return Err(Self { points: [first, second], rise, run });
            }
        }
        Ok(())
    }
}

/// The highest line that is nowhere above `limits`, and nowhere steeper than `grade`.
fn under(mut limits: Vec<f32>, along: &[f32], grade: f32) -> Vec<f32> {
    let forward = (1..limits.len()).map(|index| (index - 1, index));
    for (from, to) in forward.clone().chain(forward.rev().map(|(a, b)| (b, a))) {
        limits[to] = limits[to].min(limits[from] + grade * (along[to] - along[from]).abs());
    }
    limits
}

/// Likewise the lowest that is nowhere below them.
fn over(limits: Vec<f32>, along: &[f32], grade: f32) -> Vec<f32> {
    negated(under(negated(limits), along, grade))
}

fn negated(heights: Vec<f32>) -> Vec<f32> {
    heights.into_iter().map(|height| -height).collect()
}

/// A road's length, with the places where it meets itself.
struct Network<'a> {
    along: &'a [f32],
    /// Pairs of stations that must be level with each other, since a heightfield has no flyovers.
    junctions: Vec<[usize; 2]>,
    grade: f32,
}

impl Network<'_> {
    fn junctions(stations: &[Station], along: &[f32]) -> Vec<[usize; 2]> {
        let nearest_later = |(index, own): (usize, &Station)| {
            // The two sides of a hairpin are no junction.
            let first = along.partition_point(|there| *there <= along[index] + 6.0 * own.width);
            let apart = |other: &usize| stations[*other].position.distance(own.position);
            let overlapping = (first..stations.len())
                .filter(|other| apart(other) < own.width.midpoint(stations[*other].width));
            Some([index, overlapping.min_by(|a, b| apart(a).total_cmp(&apart(b)))?])
        };
        stations.iter().enumerate().filter_map(nearest_later).collect()
    }

    /// As [`under`], and level at the junctions.
    fn under(&self, mut limits: Vec<f32>) -> Vec<f32> {
        for _ in 0..=self.junctions.len().min(64) {
            limits = under(limits, self.along, self.grade);
            if self.junctions.iter().all(|[a, b]| limits[*a] == limits[*b]) {
                return limits;
            }
            for [a, b] in &self.junctions {
                [limits[*a], limits[*b]] = [limits[*a].min(limits[*b]); 2];
            }
        }
        under(limits, self.along, self.grade)
    }

    fn over(&self, limits: Vec<f32>) -> Vec<f32> {
        negated(self.under(negated(limits)))
    }

    /// The lowest and the highest that the road can be, if it has these heights wherever there is
    /// one.
    fn corridor(&self, held: &[Option<f32>]) -> [Vec<f32>; 2] {
        let limits = |none: f32| held.iter().map(|height| height.unwrap_or(none)).collect();
        [self.over(limits(f32::NEG_INFINITY)), self.under(limits(f32::INFINITY))]
    }

    fn hold(&self, heights: &mut [f32], held: &[Option<f32>]) {
        let [floor, ceiling] = self.corridor(held);
        heights
            .iter_mut()
            .zip(floor)
            .zip(ceiling)
            .for_each(|((height, floor), ceiling)| *height = height.min(ceiling).max(floor));
    }
}

/// A mean under a tent, which narrows toward the ends so that they stay where they are.
fn evened(heights: &[f32], along: &[f32], reach: f32) -> Vec<f32> {
    let length = along[along.len() - 1];
    let mean_at = |(own, here): (&f32, &f32)| {
        let reach = reach.min(*here).min(length - here).max(1e-6);
        let near = along.partition_point(|there| *there < here - reach)
            ..along.partition_point(|there| *there <= here + reach);
        let weighted = near.map(|index| {
            (1.0 - (along[index] - here).abs() / reach).max(0.0)
                * Vec2::new(heights[index] - own, 1.0)
        });
        let sums: Vec2 = weighted.sum();
        own + sums.x / sums.y
    };
    heights.iter().zip(along).map(mean_at).collect()
}

impl RoadGrading {
    /// `stations` is not empty.
    pub fn polyline(&self, stations: &[Station]) -> Result<Polyline, TooSteep> {
        let along = distances(stations.iter().map(|station| station.position));
        let grade = self.max_grade;
        let pins: Vec<_> = stations
            .iter()
            .zip(&along)
            .filter_map(|(station, along)| Some((station.pin?.0, station.pin?.1, *along)))
            .collect();
        TooSteep::check(&pins, grade)?;

        // Midway between all cutting and all embankment, the two are about equal.
        let network =
            Network { along: &along, junctions: Network::junctions(stations, &along), grade };
        let wanted = evened(
            &stations.iter().map(Station::surface).collect::<Vec<_>>(),
            &along,
            self.smoothing,
        );
        let cut = network.under(wanted.clone());
        let filled = network.over(wanted);
        let balanced: Vec<_> =
            cut.iter().zip(filled).map(|(cut, filled)| cut.midpoint(filled)).collect();
        // Rounding its crests can steepen it a little, where the stations are uneven.
        let mut heights = network.under(evened(&balanced, &along, 0.3 * self.smoothing));

        // Each of these bounds keeps to the grade, so the road still does. The later ones prevail.
        let mut grounded = vec![None; stations.len()];
        for index in [0, stations.len() - 1]
            .into_iter()
            .chain((0..stations.len()).filter(|index| stations[*index].is_stop))
        {
            let [floor, ceiling] = network.corridor(&grounded);
            grounded[index] = Some(stations[index].surface().min(ceiling[index]).max(floor[index]));
        }
        network.hold(&mut heights, &grounded);
        if self.only_falls {
            (1..heights.len())
                .for_each(|index| heights[index] = heights[index].min(heights[index - 1]));
        } else {
            let [floor, _] = network.corridor(
                &stations
                    .iter()
                    .map(|station| station.is_wet().then(|| station.surface()))
                    .collect::<Vec<_>>(),
            );
            heights.iter_mut().zip(floor).for_each(|(height, floor)| *height = height.max(floor));
        }
        let pinned: Vec<_> = stations.iter().map(|station| Some(station.pin?.1)).collect();
        Network { junctions: Vec::new(), ..network }.hold(&mut heights, &pinned);

        Ok(Polyline {
            vertices: stations
                .iter()
                .zip(heights)
                .map(|(station, level)| Vertex {
                    position: station.position,
                    level,
                    width: station.width,
                })
                .collect(),
            footings: stations
                .iter()
                .map(|station| Footing {
                    ground: station.ground,
                    is_bridge: station.is_wet(),
                    is_walled: false,
                })
                .collect(),
            joins: None,
        })
    }
}

/// The line that `superseded/lone_road.wgsl` builds the road along. `gentlest_bank` is in metres
/// per metre.
pub fn earthworks(polyline: &Polyline, gentlest_bank: f32) -> Vec<LinePoint> {
    let along = polyline.distances();
    let wet = polyline.footings.iter().map(|footing| if footing.is_bridge { 0.0 } else { 1e6 });
    let from_water = under(wet.collect(), &along, 1.0);
    let depths = polyline
        .vertices
        .iter()
        .zip(&polyline.footings)
        .map(|(vertex, footing)| (vertex.level - footing.ground).abs() / gentlest_bank);
    let runs = over(depths.collect(), &along, 0.3);
    let point = |(index, Vertex { position, level, width }): (usize, &Vertex)| {
        let banks = (6.0 + 1.5 * width + 2.5 * runs[index]).min(40.0 * width + 100.0);
        let most_fill = (2.0 * (from_water[index] - 0.5 * width)).min(banks);
        LinePoint {
            position: *position,
            numbers: [0.5 * width, *level, banks, most_fill, 0.0, 0.0],
            reach: 0.5 * width + VERGE + banks,
        }
    };
    polyline.vertices.iter().enumerate().map(point).collect()
}
