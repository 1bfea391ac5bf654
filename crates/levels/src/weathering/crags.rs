//! Bare rock: its beds, its buttresses, and where it shows.

use glam::{Vec2, vec2};
use orogen_base::extremes::{greater, lesser};
use orogen_base::grid::smoothstep;
use orogen_land::landscape::crags::{Pyramids, bare_slope};

use super::Site;
use crate::noise::Purpose;
use crate::plane::Plane;
use crate::wide::wide;
use crate::window::{Level, Point};

/// What to add to a height to get its place in the pile of beds, which are tilted and gently
/// folded.
pub fn bedding(site: &Site) -> Plane {
    let beds = &site.mantle.beds;
    let window = site.window();
    let wavelength = site.tuning.rock.fold_length * beds.thickness;
    let folds = site.seed.octaves(Purpose::Folds, Level::of_crests(wavelength), 3, 0.55, window);
    let [level, tilted] = site.tuning.rock.fold_height;
    let height = wavelength * (level + tilted * lesser(1.0, beds.dip.length()));
    Plane::from_fn(window, |cell| {
        let position = Point::centre_of(cell, window.level).metres();
        beds.dip.as_dvec2().dot(position) as f32 + height * folds.at(cell)
    })
}

/// The bedrock, with blocks between joints and bands of cliff where it is steep.
pub fn with_buttresses(site: &Site, bedding: &Plane) -> Plane {
    /// A block needs so many cells across.
    const FEWEST_CELLS: f32 = 5.0;
    let tuning = &site.tuning.rock;
    let bedrock = &site.land.bedrock;
    let window = site.window();
    let beds = &site.mantle.beds;
    if tuning.block_sizes[1] < FEWEST_CELLS * site.cell() {
        return bedrock.clone();
    }
    let planes = [&site.wider_slope, &site.mantle.rock, &site.clearing];
    let amount = Plane::combine(planes, |[slope, rock, stream]| {
        let steep = smoothstep(0.75 * bare_slope(rock), 1.4 * bare_slope(rock) + 0.1, slope);
        steep * smoothstep(0.0, 0.2, rock) * (1.0 - stream) * lesser(1.0, slope)
    });
    let strike = beds.strike();
    let sizes =
        (0..).zip(tuning.block_sizes).filter(|(_, size)| *size >= FEWEST_CELLS * site.cell());
    let blocks = |(octave, size): (u32, f32)| {
        // The two sets of joints cross at a slant.
        let joint = (strike + (0.4 * octave as f32 - 0.2) * strike.perp()).normalize();
        let seed = site.seed.0 ^ octave;
        Blocks { size, joint, seed, near: Pyramids::around(Vec2::ZERO, seed) }
    };
    let mut sizes: Vec<_> = sizes.map(blocks).collect();
    let band = tuning.band_height * lesser(beds.thickness, 2.0 * tuning.block_sizes[1]);
    let mut rock = bedrock.clone();
    wide(
        #[inline(always)]
        || {
            for index in (0..window.cells()).filter(|index| amount[*index] > 0.0) {
                let position =
                    Point::centre_of(window.cell_at(index), window.level).metres().as_vec2();
                let mut height = 0.0;
                for blocks in &mut sizes {
                    let block = blocks.at(position);
                    // Smaller blocks show on what stands out.
                    height *= 0.4 + 0.7 * smoothstep(-0.2, 0.05, block);
                    height += tuning.block_height * blocks.size * block;
                }
                let hardness =
                    beds.hardness(rock[index] + height + bedding[index], 1.5 * site.cell());
                rock[index] +=
                    amount[index] * (height + band * site.mantle.contrast[index] * hardness);
            }
        },
    );
    rock
}

/// The blocks of one size.
struct Blocks {
    /// Metres.
    size: f32,
    /// The way that their joints run.
    joint: Vec2,
    seed: u32,
    /// Those around the last position, which mostly serve for the next.
    near: Pyramids,
}

impl Blocks {
    /// Their height, over their size.
    #[inline(always)]
    fn at(&mut self, position: Vec2) -> f32 {
        // They are longer along the joints.
        let along = vec2(0.7 * position.dot(self.joint), position.perp_dot(self.joint)) / self.size;
        if along.floor() != self.near.corner {
            self.near = Pyramids::around(along.floor(), self.seed);
        }
        self.near.height_at(along)
    }
}

/// From 0 under soil to 1 where the rock is bare: where it is steep, sooner on ribs and in hard
/// beds.
pub fn exposure(site: &Site, rock: &Plane, bedding: &Plane) -> Plane {
    let tuning = &site.tuning.rock;
    let mantle = site.mantle;
    let cell = site.cell();
    let patches =
        site.seed.octaves(Purpose::Outcrops, Level::of_exponent(7), 4, 0.55, site.window());
    let radius = greater(tuning.rib_radius, 1.5 * cell);
    let ribs = Plane::combine([rock, &rock.smoothed(radius)], |[rock, around]| {
        lesser(0.4, greater(-0.15, (rock - around) / radius))
    });
    let slope = rock.slope().blurred(&[1, 1]);
    let [patchy, hard, ribbed] = tuning.exposing;
    let planes = [rock, bedding, &slope, &patches, &ribs, &mantle.rock, &mantle.contrast];
    Plane::combine(planes, |[height, bedding, slope, patch, rib, rock, contrast]| {
        let bare = bare_slope(rock);
        let wear = |hardness: f32| slope * (1.0 + patchy * patch + hard * hardness) + ribbed * rib;
        // Most ground is too gentle even in the hardest bed, which is slow to look up.
        if wear(contrast) <= 0.85 * bare {
            return 0.0;
        }
        let wear = wear(contrast * mantle.beds.hardness(height + bedding, cell));
        smoothstep(0.0, 0.1, rock) * smoothstep(0.85 * bare, 1.5 * bare + 0.15, wear)
    })
    .blurred(&[1])
}
