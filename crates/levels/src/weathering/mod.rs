//! From a level's bare valleys to ground: crags on the steeps, soil on the slopes and scree
//! between.
//!
//! All sizes are in metres, so it works on any level, and does less the coarser that is.

mod crags;
mod hollows;
mod masks;
mod scree;
mod soil;
mod tableland;

use orogen_base::extremes::greater;
use orogen_base::grid::smoothstep;

pub use self::masks::Masks;
use crate::kept;
use crate::land::{Land, with_coast};
use crate::noise::Seed;
use crate::plane::Plane;
use crate::source::Mantle;
use crate::streams::Vertex;
use crate::tuning::Tuning;
use crate::window::Window;

/// The ground is the highest of three surfaces. Each runs on under the others, so that they meet in
/// sharp lines at any size.
#[derive(Clone, Debug, PartialEq)]
pub struct Ground {
    /// Metres: the rock, with its soil.
    pub hill: Plane,
    /// Metres.
    pub alluvium: Plane,
    /// Metres.
    pub scree: Plane,
    /// From 0 under soil to 1 where the rock is bare.
    pub exposure: Plane,
    /// Metres over which soil rounds the ground.
    pub rounding: Plane,
    /// From 0 to 1 where it must stay as it is, so that no stream cuts a bed.
    pub calm: Option<Plane>,
    pub masks: Masks,
}

impl Ground {
    /// Makes it sediment at the height of `form` wherever `built` is 1, and marks that for the
    /// shader.
    pub fn silt_over(&mut self, form: &Plane, built: &Plane) {
        /// Metres.
        const SILT: f32 = 0.5;
        for (surface, depth) in [(&mut self.alluvium, 0.0), (&mut self.hill, SILT)] {
            *surface = Plane::combine([surface, form, built], |[own, form, built]| {
                own + built * (form - depth - own)
            });
        }
        self.masks.wear = Plane::combine([&self.masks.wear, &built.halved()], |[wear, built]| {
            wear - built * (1.0 + wear)
        });
    }
}

/// What all the processes read.
struct Site<'a> {
    land: &'a Land,
    mantle: &'a Mantle,
    seed: Seed,
    tuning: &'a Tuning,
    /// That of the hillside around each cell.
    wider_slope: Plane,
    /// From 0 to 1: how far a stream keeps crags away.
    clearing: Plane,
}

impl Site<'_> {
    fn window(&self) -> Window {
        self.land.window()
    }

    fn cell(&self) -> f32 {
        self.window().level.cell()
    }
}

/// The greatest `weight` of any stream near each cell, which fades to 0 over `radius` metres,
/// or over a cell and a half.
fn near_streams(land: &Land, radius: f32, weight: impl Fn(&Vertex) -> f32) -> Plane {
    let radius = greater(1.5, radius / land.window().level.cell());
    let mut plane = Plane::filled(land.window(), 0.0);
    for link in land.streams.links() {
        let weight = weight(link.upper);
        if weight > 0.0 {
            link.stamp(
                radius,
                [&mut plane],
                [],
                #[inline(always)]
                |[most], [], near| [greater(most, weight * smoothstep(radius, 0.0, near.distance))],
            );
        }
    }
    plane
}

/// Cells near the edge of the window are wrong, unless that is the edge of the land.
pub fn weather(land: &Land, mantle: &Mantle, seed: Seed, tuning: &Tuning) -> Ground {
    let stepped = |own| Land { bedrock: tableland::stepped(land, own, seed), ..land.clone() };
    let stepped = mantle.tableland.as_ref().map(stepped);
    let land = stepped.as_ref().unwrap_or(land);
    let wider_slope = land.surface().slope().smoothed(tuning.soil.hillside);
    let [small, large] = tuning.rock.clearing_areas;
    let clearing =
        near_streams(land, tuning.rock.clearance, |vertex| smoothstep(small, large, vertex.area));
    let site = Site { land, mantle, seed, tuning, wider_slope, clearing };
    let bedding = crags::bedding(&site);
    let rock = hollows::hollowed(&site, crags::with_buttresses(&site, &bedding));
    let exposure = crags::exposure(&site, &rock, &bedding);
    let rounding = soil::rounding(&site, &exposure);
    let hill = soil::mantled(&site, &rock, &rounding);
    let [hill, alluvium] = kept::restored([hill, land.alluvium.clone()], &land.form, tuning);
    let hill = with_coast(&hill, &land.form, &mantle.sea_level);
    let scree = scree::surface(&site, &hill.higher(&alluvium), &exposure);
    Ground {
        masks: Masks::new(&site, &hill, &exposure, &rounding, &bedding),
        alluvium,
        hill,
        scree,
        exposure,
        rounding,
        calm: None,
    }
}
