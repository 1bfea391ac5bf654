//! What goes into a level: the node's inputs, at the centres of a window's cells.

use orogen_base::digest::Digest;
use orogen_base::error::Result;
use orogen_base::extremes::lesser;
use orogen_base::grid::smoothstep;
use orogen_base::progress::Progress;
use orogen_land::landscape::Beds;

use crate::locked_ground::LockedGround;
use crate::noise::{Purpose, Seed};
use crate::plane::Plane;
use crate::window::{Level, Point, Window};
use crate::wishes::Wishes;

/// A cell must have the same values whatever window it is asked for in.
pub trait Source: Sync {
    fn samples(&self, window: Window, progress: &Progress) -> Result<Samples>;

    fn mantle(&self, window: Window, progress: &Progress) -> Result<Mantle>;

    fn wishes(&self) -> Option<&Wishes> {
        None
    }
}

/// What shapes the valleys.
pub struct Samples {
    /// Metres.
    pub height: Plane,
    /// How readily rivers cut; 1 is usual.
    pub erodibility: Plane,
    /// The steepest slope that stands, in metres per metre.
    pub talus: Plane,
    /// From 0 to 1: how much of what is cut stays in the valleys.
    pub sediment: Plane,
    /// From 0 to 1: how far great rivers wear down the land around them.
    pub lowlands: Plane,
    /// From 0 to 1: how far rivers wind where they have room.
    pub meander: Plane,
    /// 1 is usual.
    pub rain: Plane,
    /// Metres. Streams end where the input is below this.
    pub sea_level: Plane,
    pub locked: Option<LockedGround>,
}

/// What shapes the surface between them.
pub struct Mantle {
    /// From 0 to 1: how deep the soil is.
    pub soil: Plane,
    /// From 0 to 1: how readily rock shows through it.
    pub rock: Plane,
    /// From 0 to 1: how much hard beds differ from soft ones.
    pub contrast: Plane,
    /// From 0 to 1: how much of the land is gullied.
    pub gullies: Plane,
    /// From 0 to 1: how readily its slopes fail.
    pub landslides: Plane,
    /// As in [`Samples`].
    pub sediment: Plane,
    pub sea_level: Plane,
    pub beds: Beds,
    pub tableland: Option<Tableland>,
}

/// A pile of level beds, of which some stand as cliffs.
pub struct Tableland {
    /// From 0 to 1: how far each cell is in it.
    pub weight: Plane,
    /// Metres.
    pub base: Plane,
    pub top: Plane,
}

impl Samples {
    fn planes(&self) -> [&Plane; 8] {
        let Self {
            height, erodibility, talus, sediment, lowlands, meander, rain, sea_level, ..
        } = self;
        [height, erodibility, talus, sediment, lowlands, meander, rain, sea_level]
    }

    /// The means on the level above.
    pub(crate) fn halved(&self) -> Self {
        let [height, erodibility, talus, sediment, lowlands, meander, rain, sea_level] =
            self.planes().map(Plane::halved);
        let locked = self.locked.as_ref().map(LockedGround::halved);
        Self { height, erodibility, talus, sediment, lowlands, meander, rain, sea_level, locked }
    }

    pub(crate) fn digest(&self) -> Digest {
        let locked = self.locked.iter().flat_map(LockedGround::planes);
        Plane::digest_of(&Vec::from_iter(self.planes().into_iter().chain(locked)))
    }

    /// Brings the rock and the sediment to any locked ground. `streams` is the cells to the nearest
    /// stream, if their beds must be left as they are.
    pub(crate) fn hold(&self, surfaces: &mut [Plane; 2], streams: Option<&Plane>) {
        let Some(locked) = &self.locked else { return };
        let lack = locked.lack(&surfaces[0].higher(&surfaces[1]));
        let clear_of = |streams| {
            Plane::combine([&lack, streams], |[lack, cells]| lack * smoothstep(0.5, 2.0, cells))
        };
        let clear = streams.map(clear_of);
        for own in surfaces {
            *own = Plane::combine([own, clear.as_ref().unwrap_or(&lack)], |[own, lack]| own + lack);
        }
    }

    /// From 0 to 1: how freely erosion adds forms of its own.
    pub(crate) fn activity(&self) -> Plane {
        self.erodibility.map(|erodibility| lesser(1.0, 4.0 * erodibility))
    }

    /// From 0 to 1: how far the ground may differ from the input at all. `shared/eroded_page.wgsl`
    /// has the same rule.
    pub(crate) fn presence(&self) -> Plane {
        self.erodibility.map(|erodibility| lesser(1.0, 16.0 * erodibility))
    }
}

impl Mantle {
    /// From 0 to 1. Gullies come in patches.
    pub(crate) fn gullied_at(&self, point: Point, seed: Seed) -> f32 {
        let wanted = self.gullies.sample(point);
        let [broad, narrow] =
            [8, 6].map(|exponent| seed.at(Purpose::Gullies, Level::of_exponent(exponent), point).x);
        let patch = 0.55 * broad + 0.3 * narrow;
        smoothstep(0.5, 1.2, patch + 1.35 * wanted).sqrt() * smoothstep(0.0, 0.1, wanted)
    }

    pub(crate) fn digest(&self) -> Digest {
        let Self {
            soil,
            rock,
            contrast,
            gullies,
            landslides,
            sediment,
            sea_level,
            beds,
            tableland,
        } = self;
        let Beds { thickness, dip, seed } = *beds;
        let mut planes = vec![soil, rock, contrast, gullies, landslides, sediment, sea_level];
        planes.extend(tableland.iter().flat_map(|own| [&own.weight, &own.base, &own.top]));
        Plane::digest_of(&planes).with_numbers([
            thickness.into(),
            dip.x.into(),
            dip.y.into(),
            seed.into(),
        ])
    }
}
