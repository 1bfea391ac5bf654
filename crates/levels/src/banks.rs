//! Fits the rock to the streams.

use orogen_base::extremes::{greater, lesser};

use crate::alluvium::cover;
use crate::plane::Plane;
use crate::stamp::Beside;
use crate::streams::{Streams, Vertex};

/// Cells from a stream within which the rock is fitted to it.
pub const BANK_CELLS: f32 = 2.5;
/// A cell this near a stream is part of it. No water can step over so wide a line.
pub const CHANNEL_CELLS: f32 = 0.72;

/// The nearest place on a stream, for each cell that has one within [`BANK_CELLS`].
pub struct Banks {
    /// Cells.
    pub distance: Plane,
    /// Metres: the height that the rock should have there.
    floor: Plane,
    /// Metres by which it is higher.
    excess: Plane,
}

impl Banks {
    pub fn new(streams: &Streams, bedrock: &Plane, alluvium: &Plane) -> Self {
        let window = bedrock.window;
        let mut banks = Self {
            distance: Plane::filled(window, BANK_CELLS),
            floor: Plane::filled(window, 0.0),
            excess: Plane::filled(window, 0.0),
        };
        // Under a plain, the rock may lie as deep as it likes.
        let floor_and_excess = |vertex: &Vertex| {
            let rock = bedrock.sample(vertex.position);
            let cover = cover(rock, alluvium.sample(vertex.position), window.level.cell());
            let floor = vertex.bed - lesser(1.0, 2.0 * cover) * greater(0.0, vertex.bed - rock);
            glam::vec2(floor, rock - floor)
        };
        let ends: Vec<_> = streams.vertices().iter().map(floor_and_excess).collect();
        for link in streams.links() {
            let [upper, lower] = link.indices.map(|index| ends[index]);
            link.stamp(
                BANK_CELLS,
                [&mut banks.distance, &mut banks.floor, &mut banks.excess],
                [],
                #[inline(always)]
                |nearest, [], Beside { distance, along }| {
                    let own = upper + along * (lower - upper);
                    if distance < nearest[0] { [distance, own.x, own.y] } else { nearest }
                },
            );
        }
        banks
    }

    /// Moves the rock at each stream to its bed, and the banks less and less, which keeps the
    /// valley's shape and sharpens its crease. Banks then rise by `least_slope` or more.
    pub fn fit(&self, bedrock: &Plane, least_slope: &Plane) -> Plane {
        /// Cells from a stream up to which a low bank is raised in full.
        const RAISED_CELLS: f32 = 1.2;
        let cell = bedrock.window.level.cell();
        let planes = [bedrock, &self.distance, &self.floor, &self.excess, least_slope];
        Plane::combine(planes, |[rock, distance, floor, excess, least_slope]| {
            let nearness = 1.0 - distance / BANK_CELLS;
            let fitted = rock - excess * nearness * nearness;
            let lack = greater(0.0, floor + least_slope * cell * distance - fitted);
            fitted + lack * lesser(1.0, (BANK_CELLS - distance) / (BANK_CELLS - RAISED_CELLS))
        })
    }
}
