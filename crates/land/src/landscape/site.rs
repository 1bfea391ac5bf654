//! What the land is made of and how it is watered.

use glam::Vec2;
use orogen_base::grid::Grid;
use orogen_hydrology::{Drainage, Routing, lakes};

use super::noise::reseeded;
use super::{Beds, noise};

/// What becomes of the land's own shape.
#[derive(Clone, Copy, PartialEq)]
pub enum Forms {
    /// Valleys as wide as the feature size are cut, and every basin is drained.
    Recut,
    /// All that is wider than the feature size stays.
    Kept,
}

/// Each of these is on the site's grid.
pub struct Geology {
    /// How readily rivers cut; 1 is usual.
    pub erodibility: Grid,
    /// From 0 to 1: how far anything may happen at all.
    pub activity: Grid,
    /// The steepest slope that stands in rock of middling hardness, in metres per metre.
    pub talus: Grid,
    /// From 0 to 1: how much of what is cut stays in the valleys.
    pub sediment: Grid,
    /// 1 is usual.
    pub rain: Grid,
    /// Streams end where the ground is below this.
    pub sea_level: Grid,
    /// From 0 to 1: how much hard beds differ from soft ones.
    pub contrast: Grid,
    /// From 0 to 1: how deep the soil is.
    pub soil: Grid,
    /// From 0 to 1: how readily rock shows through it.
    pub rock: Grid,
    /// From 0 to 1: how much of it is gullied.
    pub gullies: Grid,
    /// From [`Beds::offsets`].
    pub bedding: Grid,
}

pub struct Site {
    pub geology: Geology,
    /// Metres between samples.
    pub cell: Vec2,
    /// How large crests, crags and streams are, against those of real land.
    pub scale: f32,
    /// Metres.
    pub feature: f32,
    pub forms: Forms,
    pub beds: Beds,
    pub seed: u32,
}

impl Site {
    pub fn size(&self) -> [usize; 2] {
        self.geology.rain.size()
    }

    pub fn resampled(&self, size: [usize; 2]) -> Self {
        self.remapped(size, |grid| grid.resampled(size))
    }

    /// The same site on a grid of `size`, onto which `remap` brings a field.
    pub(super) fn remapped(&self, size: [usize; 2], remap: impl Fn(&Grid) -> Grid) -> Self {
        // Bicubic resampling overshoots, and none of these may leave its range.
        let remap = |grid: &Grid| match grid.range() {
            [low, high] if low == high => Grid::filled(size, low),
            [low, high] => remap(grid).map(|value| value.clamp(low, high)),
        };
        let Geology {
            erodibility,
            activity,
            talus,
            sediment,
            rain,
            sea_level,
            contrast,
            soil,
            rock,
            gullies,
            bedding,
        } = &self.geology;
        let [
            erodibility,
            activity,
            talus,
            sediment,
            rain,
            sea_level,
            contrast,
            soil,
            rock,
            gullies,
            bedding,
        ] = [
            erodibility,
            activity,
            talus,
            sediment,
            rain,
            sea_level,
            contrast,
            soil,
            rock,
            gullies,
            bedding,
        ]
        .map(remap);
        Self {
            geology: Geology {
                erodibility,
                activity,
                talus,
                sediment,
                rain,
                sea_level,
                contrast,
                soil,
                rock,
                gullies,
                bedding,
            },
            cell: super::sampling::cell_at(size, self.size(), self.cell),
            ..*self
        }
    }

    /// Noise over the site. Each `purpose` has a pattern of its own.
    pub fn noise(&self, wavelength: f32, octaves: u32, purpose: u32) -> Grid {
        noise::field(self.size(), self.cell, wavelength, octaves, reseeded(self.seed, purpose))
    }

    /// The value of one of the site's grids at a place in metres.
    #[inline]
    pub fn at(&self, grid: &Grid, position: Vec2) -> f32 {
        grid.linear_at(position, self.cell)
    }

    /// Metres between the points of a stream's line. On a very fine grid they are further apart
    /// than the cells, to fit a GPU.
    pub fn line_step(&self) -> f32 {
        const MOST_STEPS: f32 = 1100.0;
        let extent = self.cell * Vec2::from(self.size().map(|side| side as f32));
        (1.5 * self.cell.x).max(3.0 * self.scale).max(extent.max_element() / MOST_STEPS)
    }

    /// The square kilometres that `area` square metres would be on real land.
    #[inline]
    pub fn catchment(&self, area: f32) -> f32 {
        area / (1e6 * self.scale * self.scale)
    }

    /// Where streams end, apart from the edge: in the sea, and on the floor of any hollow that is
    /// to be kept.
    pub fn outlets(&self, ground: &Grid) -> Vec<bool> {
        let is_sea: Vec<_> = ground
            .values
            .iter()
            .zip(&self.geology.sea_level.values)
            .map(|(ground, sea)| ground < sea)
            .collect();
        if self.forms == Forms::Recut {
            return is_sea;
        }
        let drainage =
            Drainage::new(ground, self.cell.to_array(), |cell| is_sea[cell], Routing::Steepest);
        let [fill, least_depth] = [0.05, (0.15 * self.feature).max(self.cell.x)]
            .map(|value| Grid::filled(ground.size(), value));
        let floors = lakes::levels(ground, &drainage, &fill, &least_depth);
        (0..is_sea.len()).map(|cell| is_sea[cell] || floors[cell] > ground[cell]).collect()
    }
}
