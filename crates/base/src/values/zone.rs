//! The land that a lock keeps.

use glam::DVec2;

use super::{ANY, Invalid, check_range};
use crate::digest::Digest;
use crate::limits;

/// All that is inside an outline, or all that is outside it. The outline itself is always in it.
#[derive(Clone, Debug, PartialEq)]
pub struct Zone {
    /// Metres east and south. There are at least three.
    corners: Vec<DVec2>,
    pub is_all_but: bool,
    /// The north-west and the south-east corner of a box that it keeps within.
    limits: [DVec2; 2],
}

impl Zone {
    pub fn new(corners: Vec<DVec2>, is_all_but: bool) -> Result<Self, Invalid> {
        let most = limits::LIST_ITEMS as f64;
        check_range("the number of a lock's corners", corners.len() as f64, (3.0, most))?;
        let mut numbers = corners.iter().flat_map(DVec2::to_array);
        numbers.try_for_each(|number| check_range("a lock's corner", number, ANY))?;
        Ok(Self { corners, is_all_but, limits: [DVec2::NEG_INFINITY, DVec2::INFINITY] })
    }

    pub fn of_box([x, y, width, length]: [f64; 4], is_all_but: bool) -> Result<Self, Invalid> {
        for side in [width, length] {
            check_range("the side of a lock's box", side, (limits::WORLD_METRES.0, ANY.1))?;
        }
        let corners = [[x, y], [x + width, y], [x + width, y + length], [x, y + length]];
        Self::new(corners.map(DVec2::from).into(), is_all_but)
    }

    pub fn corners(&self) -> &[DVec2] {
        &self.corners
    }

    /// What [`Self::of_box`] would make it of.
    pub fn as_box(&self) -> Option<[f64; 4]> {
        let [low, high] = self.outline_bounds();
        let tidy = |side: f64| (side * 1e6).round() / 1e6;
        let numbers = [low.x, low.y, tidy(high.x - low.x), tidy(high.y - low.y)];
        Self::of_box(numbers, self.is_all_but).is_ok_and(|own| own == *self).then_some(numbers)
    }

    pub fn moved(&self, shift: DVec2) -> Self {
        let corners = self.corners.iter().map(|corner| corner + shift).collect();
        Self { corners, limits: self.limits.map(|own| own + shift), ..*self }
    }

    pub fn with_corners(&self, to: impl Fn(DVec2) -> DVec2) -> Result<Self, Invalid> {
        Self::new(self.corners.iter().copied().map(to).collect(), self.is_all_but)
    }

    pub fn within(self, limits: [DVec2; 2]) -> Self {
        Self { limits, ..self }
    }

    pub fn outline_bounds(&self) -> [DVec2; 2] {
        let wider = |[low, high]: [DVec2; 2], own: &DVec2| [low.min(*own), high.max(*own)];
        self.corners.iter().fold([DVec2::INFINITY, DVec2::NEG_INFINITY], wider)
    }

    fn sides(&self) -> impl Iterator<Item = [DVec2; 2]> {
        let next = self.corners.iter().cycle().skip(1);
        self.corners.iter().zip(next).map(|(from, to)| [*from, *to])
    }

    /// Metres outside it. Inside, it is 0 or less.
    pub fn clearance(&self, place: DVec2) -> f64 {
        let (mut nearest, mut is_inside) = (f64::MAX, false);
        for [from, to] in self.sides() {
            let (axis, offset) = (to - from, place - from);
            let along = offset.dot(axis) / (axis.length_squared() + f64::MIN_POSITIVE);
            let gap = offset.distance_squared(along.clamp(0.0, 1.0) * axis);
            nearest = if gap < nearest { gap } else { nearest };
            let passes = (from.y > place.y) != (to.y > place.y);
            is_inside ^= passes && (axis.perp_dot(offset) > 0.0) == (axis.y > 0.0);
        }
        let own = if is_inside != self.is_all_but { -nearest.sqrt() } else { nearest.sqrt() };
        let beyond = (self.limits[0] - place).max(place - self.limits[1]);
        own.max(beyond.max(DVec2::ZERO).length() + beyond.max_element().min(0.0))
    }

    /// Whether all of a box is in it. It may say no of one that only just is.
    pub fn covers(&self, [low, high]: [DVec2; 2]) -> bool {
        let cuts = |[from, to]: [DVec2; 2]| {
            let corners = [low, high, low.with_x(high.x), low.with_y(high.y)];
            let turns = corners.map(|corner| (to - from).perp_dot(corner - from));
            (from.min(to).cmplt(high) & from.max(to).cmpgt(low)).all()
                && turns.iter().any(|turn| *turn > 0.0)
                && turns.iter().any(|turn| *turn < 0.0)
        };
        (low.cmpge(self.limits[0]) & high.cmple(self.limits[1])).all()
            && self.clearance(low.midpoint(high)) <= 0.0
            && !self.sides().any(cuts)
    }

    /// A box around it, which may be endless.
    pub fn bounds(&self) -> [DVec2; 2] {
        let [low, high] = if self.is_all_but { self.limits } else { self.outline_bounds() };
        [low.max(self.limits[0]), high.min(self.limits[1])]
    }

    /// Whether it is wholly beyond a map of `size`.
    pub fn is_off(&self, size: DVec2) -> bool {
        let [low, high] = self.bounds();
        (high.cmple(DVec2::ZERO) | low.cmpge(size)).any()
    }

    /// Places along its border on a map of `size`: about `most`, and no closer than `spacing`.
    pub fn border(&self, size: DVec2, spacing: f64, most: usize) -> Vec<DVec2> {
        let [low, high] = [self.limits[0].max(-size), self.limits[1].min(2.0 * size)];
        let corners = [low, low.with_x(high.x), high, low.with_y(high.y), low];
        let on_map = |[from, to]: [DVec2; 2]| {
            let [near, far] = [DVec2::ZERO, size].map(|edge| (edge - from) / (to - from));
            let is_level = from.cmpeq(to);
            let enters = DVec2::select(is_level, DVec2::ZERO, near.min(far)).max_element().max(0.0);
            let leaves = DVec2::select(is_level, DVec2::ONE, near.max(far)).min_element().min(1.0);
            let ends = [enters, leaves].map(|own| from + own * (to - from));
            let middle = ends[0].midpoint(ends[1]);
            (enters < leaves && middle.clamp(DVec2::ZERO, size) == middle).then_some(ends)
        };
        let sides = self.sides().chain(corners.array_windows().copied());
        let sides: Vec<_> = sides.filter_map(on_map).collect();
        let length: f64 = sides.iter().map(|[from, to]| from.distance(*to)).sum();
        let spacing = spacing.max(length / most as f64);
        let places = sides.into_iter().flat_map(|[from, to]| {
            let steps = (from.distance(to) / spacing).ceil();
            (0..steps as usize).map(move |step| from + (step as f64 + 0.5) / steps * (to - from))
        });
        places.filter(|place| self.clearance(*place).abs() < 1e-3 * spacing).collect()
    }

    pub fn digest(&self) -> Digest {
        let numbers = self.corners.iter().chain(&self.limits).flat_map(DVec2::to_array);
        Digest(self.is_all_but.into()).with_numbers(numbers)
    }
}

#[cfg(test)]
mod tests {
    use glam::dvec2;

    use super::*;

    #[test]
    fn its_clearance_is_the_signed_distance_to_its_border() {
        let places = [[20.0, 25.0], [10.0, 30.0], [7.0, 16.0], [45.0, 30.0]].map(DVec2::from);
        let zone = |is_all_but| Zone::of_box([10.0, 20.0, 30.0, 40.0], is_all_but).unwrap();
        assert_eq!(places.map(|own| zone(false).clearance(own)), [-5.0, 0.0, 5.0, 5.0]);
        assert_eq!(places.map(|own| zone(true).clearance(own)), [5.0, 0.0, -5.0, -5.0]);
        let limited = zone(true).within([DVec2::NEG_INFINITY, dvec2(43.0, f64::INFINITY)]);
        assert_eq!(limited.clearance(places[3]), 2.0);
        assert_eq!(limited.border(DVec2::splat(100.0), 1.0, 1000).len(), 140 + 100);
    }

    #[test]
    fn it_covers_a_box_that_only_touches_its_border() {
        let zone = Zone::of_box([10.0, 10.0, 10.0, 10.0], true).unwrap();
        let covers = |x, y, side| zone.covers([dvec2(x, y), dvec2(x + side, y + side)]);
        assert!(covers(0.0, 10.0, 10.0) && covers(20.0, 20.0, 5.0));
        assert!(!covers(10.0, 10.0, 10.0) && !covers(0.0, 0.0, 11.0) && !covers(0.0, 0.0, 90.0));
    }
}
