//! Parts of the map that erode, and look, in their own way.

use std::sync::Arc;

use orogen_base::extremes::lesser;
use orogen_base::grid::smoothstep;
use orogen_base::values::{Biome, Setting, Shape, ShapeKind, World};

use crate::design::{brink_of, scale_of};
use crate::lattice::Lattice;
use crate::outline::{Outline, Wobble};

/// Metres that a tableland rises unless it says, on a map of the usual size.
const TABLE: f32 = 300.0;
/// The edge of a region on such a map, and the metres to each side over which it fades.
const EDGE: Wobble = Wobble { amplitude: 170.0, wavelength: 900.0, margin: 0.0, coves: 0.0 };
const BORDER: f32 = 90.0;
/// Metres.
const PLATEAU_BORDER: f32 = 20.0;

#[derive(Clone)]
pub struct Region {
    pub shape: Arc<Shape>,
    pub outline: Outline,
    /// Metres to each side of its edge over which it fades.
    pub border: f32,
    /// Metres: the base and the top of its beds, if it is a tableland with canyons cut into it.
    pub table: Option<[f32; 2]>,
}

impl Region {
    /// Of a region, or of the level ground of a plateau.
    pub fn new(shape: Arc<Shape>, world: &World) -> Self {
        if shape.kind == ShapeKind::Plateau {
            let outline = Outline::new(&shape, brink_of(&shape), &[]);
            return Self { outline, shape, border: PLATEAU_BORDER, table: None };
        }
        let scale = scale_of(world);
        let wobble = EDGE.scaled(scale);
        let base = world.sea_level.unwrap_or(0.0) as f32;
        let top = shape
            .setting(Setting::Height)
            .unwrap_or(base + TABLE * lesser(scale, scale.sqrt().sqrt()));
        let table =
            matches!(shape.biome, Some(Biome::Canyon | Biome::Sandstone)).then_some([base, top]);
        Self { outline: Outline::new(&shape, wobble, &[]), shape, border: BORDER * scale, table }
    }

    /// From 0 outside to 1 inside, for each sample. None if it reaches none.
    pub fn weights(&self, lattice: &Lattice) -> Option<Vec<f32>> {
        let weight = |depth| smoothstep(-self.border, self.border, depth);
        let is_near = lattice.touches(self.outline.bounds, self.border);
        is_near.then(|| self.outline.depths(lattice, self.border).into_iter().map(weight).collect())
    }

    /// Its own, or else its biome's.
    pub fn setting(&self, setting: Setting) -> Option<f32> {
        self.shape.setting(setting).or(Self::usual(self.shape.biome, setting))
    }

    pub fn usual(biome: Option<Biome>, setting: Setting) -> Option<f32> {
        use Setting::*;
        let usual: &[(Setting, f32)] = match biome {
            Some(Biome::Canyon | Biome::Sandstone) => &[
                (Strength, 2.0),
                (Soil, 0.15),
                (Rock, 0.5),
                (Gullies, 0.3),
                (Sediment, 0.35),
                (TalusAngle, 40.0),
                (Beds, 0.8),
            ],
            Some(Biome::Alpine) => &[(Soil, 0.25), (Rock, 0.7), (TalusAngle, 44.0)],
            Some(Biome::Arid) => &[(Soil, 0.15), (Rock, 0.6), (Gullies, 0.8), (Sediment, 0.75)],
            Some(Biome::Tundra) => &[(Strength, 0.6), (Soil, 0.6), (Gullies, 0.1)],
            Some(Biome::Tropical) => {
                &[(Strength, 1.6), (Soil, 0.6), (Rock, 0.25), (TalusAngle, 45.0)]
            }
            Some(Biome::Volcanic) => &[(Soil, 0.2), (Gullies, 0.7), (Beds, 0.15)],
            Some(Biome::Coastal) => &[(Soil, 0.8), (Rock, 0.35), (Sediment, 0.7)],
            Some(Biome::Temperate) | None => &[],
        };
        usual.iter().find(|(own, _)| *own == setting).map(|(_, number)| *number)
    }
}
