//! Which rivers and roads have moved, come or gone.

use glam::{DVec2, Vec2};
use orogen_base::error::Result;
use orogen_base::extremes::greater;
use orogen_drawing::Line;
use serde::Serialize;

use super::{Comparer, Pair};

/// Metres, sideways or up, that do not count.
const SLACK: f32 = 0.05;
/// Metres from any other within which a line has moved, rather than come or gone.
const FURTHEST_MOVE: f32 = 100.0;
/// Places along a line at which it is measured, at most.
const PLACES: usize = 256;

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Fate {
    Moved,
    Added,
    Removed,
}

#[derive(PartialEq, Serialize)]
pub struct LineChange {
    /// As in a GeoJSON export: `river` or `path`.
    pub kind: &'static str,
    pub node: String,
    pub change: Fate,
    pub from: [f32; 2],
    pub to: [f32; 2],
    pub length: f32,
    /// For one that moved: how far, at most, and where.
    pub distance: Option<f32>,
    pub at: Option<[f32; 2]>,
    #[serde(skip)]
    pub course: Vec<Vec2>,
}

struct Course {
    kind: &'static str,
    node: String,
    line: Line,
    levels: Vec<f32>,
}

impl Comparer<'_> {
    /// The longest first.
    pub(super) fn lines(&self, pair: &Pair) -> Result<Vec<LineChange>> {
        let courses = |side: usize| -> Result<Vec<_>> {
            let plan = self.plans[side];
            let task = self.evaluator.task(plan, &pair[side..=side], self.progress)?;
            let mut all = Vec::new();
            for own in self.evaluator.lines(&task, self.progress)? {
                for mut line in own.polylines.into_iter().filter(|line| line.vertices.len() > 1) {
                    line.shift(plan.world.corner());
                    let (stations, levels) =
                        line.vertices.iter().map(|own| (own.position, own.level)).unzip();
                    let kind = if line.footings.is_empty() { "river" } else { "path" };
                    all.push(Course {
                        kind,
                        node: own.node.clone(),
                        line: Line::new(stations),
                        levels,
                    });
                }
            }
            Ok(all)
        };
        let (old, new) = (courses(0)?, courses(1)?);
        let removed = old.iter().filter_map(|own| self.change(own, &new, Fate::Removed));
        let removed = removed.filter(|own| own.change == Fate::Removed);
        let mut all = Vec::from_iter(
            new.iter().filter_map(|own| self.change(own, &old, Fate::Added)).chain(removed),
        );
        all.sort_by(|a, b| b.length.total_cmp(&a.length));
        Ok(all)
    }

    /// It has the fate `alone` if most of it is near none of `others`.
    fn change(&self, own: &Course, others: &[Course], alone: Fate) -> Option<LineChange> {
        let Course { kind, node, line, levels } = own;
        let gap = |(place, level): (&Vec2, &f32)| {
            let mut nearest = f32::MAX;
            for other in others.iter().filter(|other| other.kind == *kind) {
                if other.line.least_distance(*place) < nearest {
                    let found = other.line.nearest(*place);
                    let rise = (other.line.value_at(&other.levels, found.along) - level).abs();
                    nearest = orogen_base::extremes::lesser(nearest, greater(found.distance, rise));
                }
            }
            (*place, nearest)
        };
        let is_common = |place: DVec2| place.clamp(self.common.low, self.common.high) == place;
        let places = line.stations.iter().zip(levels).step_by(levels.len().div_ceil(PLACES));
        let gaps = Vec::from_iter(places.filter(|(own, _)| is_common(own.as_dvec2())).map(gap));
        let (at, distance) =
            gaps.iter().copied().max_by(|a, b| a.1.total_cmp(&b.1)).filter(|own| own.1 > SLACK)?;
        let has_moved =
            4 * gaps.iter().filter(|(_, gap)| *gap < FURTHEST_MOVE).count() > gaps.len();
        let [from, to] = line.ends().map(Into::into);
        Some(LineChange {
            kind,
            node: node.clone(),
            change: if has_moved { Fate::Moved } else { alone },
            from,
            to,
            length: line.length(),
            distance: has_moved.then_some(distance),
            at: has_moved.then_some(at.into()),
            course: line.stations.clone(),
        })
    }
}
