//! Invents the broad forms of the land between the lines, for erosion to work on.
//!
//! Hills rise inland, and mountains stand under the ridges and the peaks. Then the plateaus are
//! levelled, and all is cut back to valleys around the water.

mod envelope;
mod tuning;
mod uplands;
mod valleys;

use glam::{IVec2, Vec2};
use orogen_base::error::Result;
use orogen_base::extremes::{greater, lesser};
use orogen_base::grid::{Grid, smoothstep};
use orogen_land::landscape::noise::octaves;

use self::envelope::{Apex, Envelope};
use self::tuning::*;
use crate::design::Design;
use crate::heights::Heights;
use crate::lattice::Lattice;
use crate::outline::Outline;

pub struct Invention<'a> {
    pub design: &'a Design,
    /// Metres: the height of the hills that nobody drew, at each sample of the whole map.
    pub hills: &'a Grid,
    /// Metres from one of them to the next.
    pub hill_size: f32,
    pub seed: u32,
}

pub struct Landform {
    /// Metres.
    pub height: Grid,
    /// The slope that relief finer than the grid should have.
    pub roughness: Grid,
}

impl Invention<'_> {
    /// Metres: the height of the hills, and their size, that suit a design.
    pub fn usual_hills(design: &Design) -> [f32; 2] {
        let growth = lesser(design.scale, design.scale.sqrt().sqrt());
        HILLS.map(|metres| metres * growth)
    }

    pub fn run(&self) -> Result<Landform> {
        let design = self.design;
        let (inland, mountains) = rayon::join(|| self.inland(), || self.mountains());
        let uplands = self.uplands(&inland, &mountains);
        let read = |places: &[Vec2]| {
            Ok(places.iter().map(|place| uplands.linear_at(*place, self.lattice().cell)).collect())
        };
        let heights = Heights::on(design, &read, &|river, ground, mouth| {
            valleys::grade(design, river, ground, mouth)
        })?;
        let (land, freedom) = self.with_water(&uplands, &heights);
        let height = land.each(|index| {
            let inland = inland[index];
            let out = -inland / design.scale;
            match inland > 0.0 {
                _ if design.coasts.is_empty() => land[index],
                true => {
                    let height = greater(land[index] - design.sea_level, shore_rise(inland));
                    design.sea_level + lesser(height, CLIFF_SLOPE * inland)
                }
                false => {
                    let shelf = self.sea_depth()
                        * (SHELF * out / (out + SHELF_WIDTH) + smoothstep(0.0, DEEP_SEA, out));
                    design.sea_level - shelf
                }
            }
        });
        let height = self.with_true_waterline(height, &inland);
        let slope = height.steepness(self.lattice().cell.into()).blurred([2.0; 2]);
        let roughness = slope.each(|index| freedom[index] * lesser(1.0, slope[index]));
        Ok(Landform { height, roughness })
    }

    fn lattice(&self) -> Lattice {
        let size = IVec2::new(self.hills.width as i32, self.hills.height as i32);
        let cell = self.design.size / (size - 1).as_vec2();
        Lattice { first: IVec2::ZERO, size, cell, offset: 0.0 }
    }

    /// Metres.
    fn sea_depth(&self) -> f32 {
        SEA_DEPTH * lesser(self.design.scale, self.design.scale.sqrt())
    }

    fn cell(&self) -> f32 {
        self.lattice().cell.max_element()
    }

    /// Noise at a sample, from crests so many metres apart down to what the grid can hold.
    fn noise(&self, index: usize, wavelength: f32, gain: f32, purpose: u32) -> f32 {
        const MOST_OCTAVES: u32 = 5;
        let count = ((wavelength / (2.0 * self.cell())) as u32).max(2).ilog2().min(MOST_OCTAVES);
        let position = self.lattice().position_of(index) / wavelength;
        octaves(0.5 * position, count, gain, self.seed ^ purpose)
    }

    /// Metres inside any of some outlines, and less than 0 outside.
    fn depths<'a>(&self, outlines: impl Iterator<Item = &'a Outline> + Clone) -> Grid {
        let lattice = self.lattice();
        let reach = 2.0 * self.cell();
        let mut near = Grid::filled(self.hills.size(), -reach);
        outlines.clone().for_each(|own| own.deepen(&mut near.values, &lattice, reach));
        let edge = outlines.flat_map(|own| own.stations(self.cell()));
        // Where two overlap, the edge of one is no edge.
        let edge = edge.filter(|place| near.linear_at(*place, lattice.cell) < 0.75 * reach);
        let edge: Vec<_> = edge.map(|position| Apex { position, height: 0.0 }).collect();
        let far = Envelope::new(&lattice, &edge, |_, distance| -distance).distances;
        near.zip(
            &far,
            |near, far| if near.abs() < reach { near } else { greater(reach, far).copysign(near) },
        )
    }

    fn inland(&self) -> Grid {
        match self.design.coasts.is_empty() {
            true => Grid::filled(self.hills.size(), 1e7),
            false => self.depths(self.design.coasts.iter()),
        }
    }

    /// Deepens the sea under a steep shore, so that the ground between two samples meets the water
    /// where the coast is.
    fn with_true_waterline(&self, height: Grid, inland: &Grid) -> Grid {
        let sea_level = self.design.sea_level;
        let cell = self.cell();
        let is_shore = |index: usize| f32::from((0.0..2.0 * cell).contains(&inland[index]));
        let [rises, runs] = [
            height.each(|index| is_shore(index) * (height[index] - sea_level)),
            height.each(|index| is_shore(index) * inland[index]),
        ]
        .map(|own| {
            own.blurred([1.5; 2]).zip(&own.blurred([7.0; 2]), |near, far| near + 0.05 * far)
        });
        height.each(|index| {
            let out = greater(0.0, -inland[index]);
            let fall = out * rises[index] / (runs[index] + 1e-5 * cell);
            // Its foot levels out, and then gives way to the deep.
            let foot = 0.6 * self.sea_depth();
            let depth = fall * foot / (fall * fall + foot * foot).sqrt();
            height[index] - depth * smoothstep(DEEP_SEA, 0.0, out / self.design.scale)
        })
    }
}

/// Metres above the sea that the lowest land is, so many metres inland.
fn shore_rise(inland: f32) -> f32 {
    LOWEST_SHORE[0] * inland / (inland + LOWEST_SHORE[1])
}

/// The lesser of two heights, with the crease rounded over so many metres of them.
fn soft_lesser(a: f32, b: f32, width: f32) -> f32 {
    let overlap = greater(0.0, width - (a - b).abs());
    lesser(a, b) - 0.25 * overlap * overlap / (width + f32::MIN_POSITIVE)
}
