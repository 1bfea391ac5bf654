//! How far apart in height the stations may be, and so the bounds that one height sets on others.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use crate::network::StationId;

/// For each station: others, and the most metres that each may be above or below it.
pub struct Limits(Vec<Vec<(usize, f32)>>);

/// The lowest comes out of a heap first.
#[derive(PartialEq)]
struct Lowered(f32, usize);

impl Eq for Lowered {}

impl Ord for Lowered {
    fn cmp(&self, other: &Self) -> Ordering {
        other.0.total_cmp(&self.0).then(other.1.cmp(&self.1))
    }
}

impl PartialOrd for Lowered {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

fn negated(heights: &[f32]) -> Vec<f32> {
    heights.iter().map(|height| -height).collect()
}

impl Limits {
    pub fn new(stations: usize) -> Self {
        Self(vec![Vec::new(); stations])
    }

    pub fn tie(&mut self, [a, b]: [StationId; 2], metres: f32) {
        self.0[a.0].push((b.0, metres));
        self.0[b.0].push((a.0, metres));
    }

    /// Loosens the ties between the stations that `is_strained` picks.
    pub fn loosen(&mut self, is_strained: impl Fn(usize) -> bool) {
        const FACTOR: f32 = 1.15;
        const LEAST_METRES: f32 = 0.004;
        for (_, ties) in self.0.iter_mut().enumerate().filter(|(own, _)| is_strained(*own)) {
            for (_, metres) in ties.iter_mut().filter(|(other, _)| is_strained(*other)) {
                *metres = FACTOR * *metres + LEAST_METRES;
            }
        }
    }

    /// Lowers `heights` until none is too far above those of `sources`.
    fn lower(&self, heights: &mut [f32], sources: impl Iterator<Item = usize>) {
        let mut open: BinaryHeap<_> = sources.map(|own| Lowered(heights[own], own)).collect();
        while let Some(Lowered(height, own)) = open.pop() {
            if height > heights[own] {
                continue;
            }
            for (other, metres) in &self.0[own] {
                if height + metres < heights[*other] {
                    heights[*other] = height + metres;
                    open.push(Lowered(height + metres, *other));
                }
            }
        }
    }

    /// Heights within the limits, midway between all cutting and all embankment.
    pub fn balanced(&self, wanted: &[f32]) -> Vec<f32> {
        let [cut, filled] = [wanted.to_vec(), negated(wanted)].map(|mut heights| {
            self.lower(&mut heights, 0..wanted.len());
            heights
        });
        cut.iter().zip(filled).map(|(cut, filled)| cut.midpoint(-filled)).collect()
    }
}

/// The highest and the lowest that each station can still be.
pub struct Corridor<'a> {
    limits: &'a Limits,
    ceiling: Vec<f32>,
    /// The floor, negated.
    depth: Vec<f32>,
}

impl<'a> Corridor<'a> {
    /// With some stations at fixed heights.
    pub fn new(limits: &'a Limits, fixed: &[(usize, f32)]) -> Self {
        let [ceiling, depth] = [1.0, -1.0].map(|sign| {
            let mut bound = vec![f32::INFINITY; limits.0.len()];
            fixed.iter().for_each(|(own, height)| bound[*own] = sign * height);
            limits.lower(&mut bound, fixed.iter().map(|(own, _)| *own));
            bound
        });
        Self { limits, ceiling, depth }
    }

    /// Whether the fixed heights leave a station none.
    pub fn is_closed(&self, station: usize) -> bool {
        /// Metres that are lost in rounding.
        const SLACK: f32 = 0.02;
        -self.depth[station] > self.ceiling[station] + SLACK
    }

    pub fn clamp(&self, station: usize, height: f32) -> f32 {
        height.min(self.ceiling[station]).max(-self.depth[station])
    }

    /// Holds a station as near to a height as it can still be.
    pub fn hold(&mut self, station: usize, height: f32) {
        let height = self.clamp(station, height);
        for (bound, height) in [(&mut self.ceiling, height), (&mut self.depth, -height)] {
            bound[station] = height;
            self.limits.lower(bound, [station].into_iter());
        }
    }

    /// Keeps each station above its floor, as far as it can still be.
    pub fn raise(&mut self, floors: &[f32]) {
        for (station, floor) in floors.iter().enumerate() {
            self.depth[station] = -self.clamp(station, *floor);
        }
        self.limits.lower(&mut self.depth, 0..floors.len());
    }
}
