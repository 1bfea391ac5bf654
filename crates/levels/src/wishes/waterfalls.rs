//! The cliff that a drawn river falls over, and the gorge that it has cut back into that.

use glam::Vec2;
use orogen_base::digest::Digest;
use orogen_base::extremes::{greater, lesser};
use orogen_base::grid::smoothstep;
use orogen_drawing::{River, Waterfall};
use orogen_land::landscape::noise;

use super::{Wishes, lattice};
use crate::plane::Plane;
use crate::window::Window;

/// The length of the gorge: in metres, and in drops besides.
const LENGTH: [f32; 2] = [50.0, 3.2];
const WALL_SLOPE: f32 = 3.5;
/// Its half width, over the river's width and over the drop. The pool has twice that.
const FLOOR: [f32; 2] = [0.7, 0.08];
/// The slopes of the bench that it is cut into: up away from it, down along it, and down its front.
const BENCH: [f32; 3] = [0.03, 0.1, 0.22];

pub struct Gorge {
    lip: Vec2,
    /// Downstream, as a unit vector.
    heading: Vec2,
    /// Metres.
    lip_height: f32,
    length: f32,
    /// From the pool down: each place, with the height and the half width of the floor.
    floor: Vec<[f32; 4]>,
}

impl Gorge {
    pub fn all(wishes: &Wishes, window: Window) -> Vec<Self> {
        let rivers = wishes.design.rivers.iter().zip(&wishes.heights.beds);
        let falls = rivers.flat_map(|(river, bed)| {
            river.waterfalls.iter().map(move |fall| Self::new(river, bed, *fall))
        });
        let is_seen = |gorge: &Self| {
            gorge.length > 2.0 * window.level.cell()
                && lattice(window).touches([gorge.lip; 2], 2.0 * gorge.length)
        };
        falls.filter(is_seen).collect()
    }

    fn new(river: &River, bed: &[f32], Waterfall { lip, drop }: Waterfall) -> Self {
        const PLACES: u8 = 40;
        let line = &river.line;
        let length = LENGTH[0] + LENGTH[1] * drop;
        let half_width = FLOOR[0] * river.width() + FLOOR[1] * drop;
        let place = |step: u8| {
            let below = 2.2 * length * f32::from(step) / f32::from(PLACES);
            let along = line.along[lip + 1] + 2.0 * half_width + below;
            let Vec2 { x, y } = line.at(along);
            let pool = smoothstep(4.0 * half_width, 0.0, below);
            let mouth = smoothstep(0.5 * length, 2.0 * length, below);
            [x, y, line.value_at(bed, along), half_width * (1.0 + pool + 3.0 * mouth)]
        };
        Self {
            lip: line.stations[lip],
            heading: line.heading(line.along[lip] + 0.3 * length, 0.5 * length),
            lip_height: bed[lip],
            length,
            floor: (0..=PLACES).map(place).collect(),
        }
    }

    pub fn digest(&self) -> Digest {
        let Self { lip, heading, lip_height, length, floor } = self;
        let numbers = [lip.x, lip.y, heading.x, heading.y, *lip_height, *length];
        Digest::of(bytemuck::cast_slice(&numbers)).with(bytemuck::cast_slice(floor))
    }

    /// The land above the fall stays under `ceiling`.
    pub fn cut(&self, rock: &mut Plane, ceiling: &Plane) {
        let lattice = lattice(rock.window);
        let blur = 0.3 * rock.window.level.cell();
        lattice.visit([self.lip; 2], 2.0 * self.length, |index, position| {
            let offset = position - self.lip;
            let [ahead, aside] = [offset.dot(self.heading), offset.perp_dot(self.heading).abs()];
            let bays = noise::at(position / (0.5 * self.length), 5);
            let front = greater(0.0, offset.length() - self.length * (0.5 + 0.4 * bays));
            let bench = self.lip_height + BENCH[0] * aside
                - BENCH[1] * greater(0.0, ahead)
                - BENCH[2] * front;
            let buttresses = 1.0 + 0.6 * noise::at(position / 23.0, 6);
            let mut wall = f32::MAX;
            for [x, y, bed, half_width] in &self.floor {
                let out = position.distance(Vec2::new(*x, *y)) - half_width - blur;
                wall = lesser(wall, bed + 0.5 + WALL_SLOPE * buttresses * greater(0.0, out));
            }
            // The cliff runs on to each side of the lip, which would otherwise stand out on a spur.
            let wall = wall + 2.0 * WALL_SLOPE * greater(0.0, 0.3 * aside - ahead);
            let highest =
                if ahead < 0.0 { greater(self.lip_height, ceiling[index]) } else { f32::MAX };
            let raised = greater(rock[index], lesser(bench, highest));
            let hold = smoothstep(2.0 * self.length, 1.2 * self.length, offset.length());
            rock[index] += hold * (lesser(raised, wall) - rock[index]);
        });
    }
}
