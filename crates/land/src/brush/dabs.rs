//! A stroke in, the capsules that it lays down out.
//!
//! Dabs lie at even spacing along the stroke's spline, so neither frame rate nor the number of
//! pointer events matters. A capsule is the brush swept from one dab to a later one.

use glam::{DVec2, DVec3};
use orogen_base::spline;
use orogen_base::values::Stroke;

const STEPS_PER_DAB: f64 = 3.0;
/// One capsule replaces a run of dabs that stray from it by less than this fraction of the radius.
const STRAY: f64 = 0.004;
const MOST_PRESSURE_CHANGE: f64 = 0.04;
const MOST_DABS_PER_CAPSULE: usize = 20;

#[derive(Clone, Copy, Debug)]
pub struct Capsule {
    pub ends: [DVec2; 2],
    pub pressures: [f64; 2],
    /// Metres along the stroke to the first end.
    pub along: f64,
}

impl Capsule {
    pub fn distance(&self, point: DVec2) -> f64 {
        let axis = self.ends[1] - self.ends[0];
        let fraction =
            ((point - self.ends[0]).dot(axis) / axis.length_squared().max(1e-18)).clamp(0.0, 1.0);
        point.distance(self.ends[0] + fraction * axis)
    }

    /// The corners of the box around everything within `radius` of the capsule's axis.
    pub fn bounds(&self, radius: f64) -> [DVec2; 2] {
        [self.ends[0].min(self.ends[1]) - radius, self.ends[0].max(self.ends[1]) + radius]
    }
}

pub fn capsules(stroke: &Stroke) -> Vec<Capsule> {
    let mut points: Vec<_> =
        stroke.points().iter().map(|point| point.position.extend(point.pressure)).collect();
    points.dedup_by_key(|point| point.truncate());
    if stroke.tip().is_filled {
        let corner = |index: usize| points[index % points.len()].truncate();
        let side = |index| Capsule {
            ends: [corner(index), corner(index + 1)],
            pressures: [1.0; 2],
            along: 0.0,
        };
        return (0..points.len()).map(side).collect();
    }
    join(&dabs(&points, stroke.tip().dab_spacing()), stroke.tip().outer)
}

fn dabs(points: &[DVec3], spacing: f64) -> Vec<DVec3> {
    let mut dabs = vec![points[0]];
    let mut previous = points[0];
    let mut to_next_dab = spacing;
    for span in 0..points.len() - 1 {
        let curve = spline::span(points, span);
        let steps = (points[span].truncate().distance(points[span + 1].truncate()) / spacing
            * STEPS_PER_DAB)
            .ceil()
            .max(1.0);
        for step in 1..=steps as usize {
            let next = curve(step as f64 / steps);
            let mut left = previous.truncate().distance(next.truncate());
            while left >= to_next_dab {
                previous = previous.lerp(next, to_next_dab / left);
                dabs.push(previous);
                left -= to_next_dab;
                to_next_dab = spacing;
            }
            to_next_dab -= left;
            previous = next;
        }
    }
    dabs.push(previous);
    dabs
}

fn join(dabs: &[DVec3], radius: f64) -> Vec<Capsule> {
    let mut capsules = Vec::new();
    let mut first = 0;
    let mut along = 0.0;
    while first + 1 < dabs.len() {
        let up_to = |last: usize| {
            let ends = [dabs[first], dabs[last]];
            Capsule {
                ends: ends.map(DVec3::truncate),
                pressures: ends.map(|dab| dab.z.clamp(0.0, 1.0)),
                along,
            }
        };
        let covers = |last: &usize| {
            let close = |dab: &DVec3| {
                up_to(*last).distance(dab.truncate()) <= STRAY * radius
                    && (dab.z - dabs[first].z).abs() <= MOST_PRESSURE_CHANGE
            };
            dabs[first..=*last].iter().all(close)
        };
        let last = (first + 2..dabs.len().min(first + MOST_DABS_PER_CAPSULE))
            .take_while(covers)
            .last()
            .unwrap_or(first + 1);
        let capsule = up_to(last);
        along += capsule.ends[0].distance(capsule.ends[1]);
        capsules.push(capsule);
        first = last;
    }
    capsules
}
