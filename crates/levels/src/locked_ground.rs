//! The ground of the locks, as a boundary condition of every level.

use glam::{DVec2, Vec2};
use orogen_base::error::Result;
use orogen_base::extremes::lesser;
use orogen_base::grid::smoothstep;
use orogen_base::values::Zone;

use crate::plane::Plane;
use crate::streams::{Streams, Vertex};
use crate::window::{Level, Point, Window};

/// Cells beyond a lock's rim: up to which a level is the lock's own, and from which it is free.
const HELD_CELLS: [f32; 2] = [-0.3, 0.7];
/// Cells beyond it over which the difference is spread.
const SPREAD_CELLS: f32 = 4.0;
/// Cells inside a lock that can still bear on the land outside, below the top level.
const DEEPEST_CELLS: f32 = 16.0;

pub struct LockedGround {
    /// Metres outside the nearest rim, and less than 0 within one.
    pub(crate) clearance: Plane,
    /// From 0 to 1: how far each cell is held.
    weight: Plane,
    /// Metres, times that weight.
    weighted: Plane,
    top: Level,
}

impl LockedGround {
    /// `locks` are zones with their rims, from the earliest, and `read` gives one's ground. None if
    /// none is near.
    pub fn new(
        window: Window,
        top: Level,
        locks: &[(&Zone, f64)],
        read: impl Fn(usize, &[Point]) -> Result<Vec<f32>>,
    ) -> Result<Option<Self>> {
        let cell = window.level.cell();
        let reach = SPREAD_CELLS * cell;
        let [weight, weighted] = [(); 2].map(|()| Plane::filled(window, 0.0));
        let mut own = Self { clearance: Plane::filled(window, reach), weight, weighted, top };
        // The top level is read on the one below it.
        let is_whole = window.level >= top.finer();
        for (number, (zone, rim)) in locks.iter().enumerate().rev() {
            let [low, high] = zone.bounds();
            let margin = DVec2::splat(rim + f64::from(reach));
            let deepest = if is_whole { f32::MIN } else { -DEEPEST_CELLS * cell - *rim as f32 };
            let (mut held, mut points) = (Vec::new(), Vec::new());
            for index in 0..window.cells() {
                let point = Point::centre_of(window.cell_at(index), window.level);
                let place = point.metres();
                if (place.cmplt(low - margin) | place.cmpgt(high + margin)).any() {
                    continue;
                }
                let out = (zone.clearance(place) - rim) as f32;
                own.clearance[index] = lesser(own.clearance[index], out);
                let weight = smoothstep(HELD_CELLS[1] * cell, HELD_CELLS[0] * cell, out);
                if weight > 0.0 && out > deepest {
                    held.push((index, weight));
                    points.push(point);
                }
            }
            if !held.is_empty() {
                for ((index, weight), ground) in held.into_iter().zip(read(number, &points)?) {
                    own.weight[index] += weight * (1.0 - own.weight[index]);
                    own.weighted[index] += weight * (ground - own.weighted[index]);
                }
            }
        }
        Ok(own.weight.values.iter().any(|weight| *weight > 0.0).then_some(own))
    }

    pub(crate) fn planes(&self) -> [&Plane; 3] {
        [&self.clearance, &self.weight, &self.weighted]
    }

    pub(crate) fn halved(&self) -> Self {
        let [clearance, weight, weighted] = self.planes().map(Plane::halved);
        Self { clearance, weight, weighted, top: self.top }
    }

    /// Moves the live streams that have strayed on to a rim back toward its edge.
    pub(crate) fn divert(&self, streams: &mut Streams) {
        /// Cells that one moves at most.
        const FURTHEST: f32 = 2.5;
        let level = self.clearance.window.level;
        let shift = |vertex: &Vertex| {
            let at = |step: Vec2| self.clearance.sample(vertex.position.moved(step, level));
            let is_great = !vertex.id.is_drawn() && vertex.id.found_on() >= self.top;
            let depth = if is_great { -at(Vec2::ZERO) / level.cell() } else { 0.0 };
            let outward = Vec2::new(at(Vec2::X) - at(-Vec2::X), at(Vec2::Y) - at(-Vec2::Y));
            outward.normalize_or_zero() * depth.clamp(0.0, FURTHEST)
        };
        streams.move_by(&Vec::from_iter(streams.vertices().iter().map(shift)), level);
    }

    /// Metres that bring `surface` to the locked ground, and lift the forms around it whole.
    pub(crate) fn lack(&self, surface: &Plane) -> Plane {
        const STRIDES: &[usize] = &[1, 1, 2];
        let reach = SPREAD_CELLS * surface.window.level.cell();
        let own = Plane::combine(
            [&self.weighted, &self.weight, surface],
            |[weighted, weight, surface]| weighted - weight * surface,
        );
        let planes = [
            &own,
            &self.weight,
            &own.blurred(STRIDES),
            &self.weight.blurred(STRIDES),
            &self.clearance,
        ];
        Plane::combine(planes, |[own, weight, sum, total, clearance]| {
            own + (1.0 - weight) * smoothstep(reach, 0.0, clearance) * sum / (total + 1e-3)
        })
    }
}
