//! What goes into a level, and what comes out of it.

use orogen_base::error::Result;
use orogen_base::extremes::{greater, lesser};
use orogen_land::landscape::Beds;

use crate::plane::Plane;
use crate::streams::Streams;
use crate::window::Window;

/// The input, at the centres of a window's cells.
pub struct Samples {
    /// Metres.
    pub height: Plane,
    /// How readily rivers cut; 1 is usual.
    pub erodibility: Plane,
    /// The steepest slope that stands, in metres per metre.
    pub talus: Plane,
    /// From 0 to 1: how much of what is cut stays in the valleys.
    pub sediment: Plane,
    /// 1 is usual.
    pub rain: Plane,
    /// Metres. Streams end where the input is below this.
    pub sea_level: Plane,
    /// From 0 to 1: how deep the soil is.
    pub soil: Plane,
    /// From 0 to 1: how readily rock shows through it.
    pub rock: Plane,
    /// From 0 to 1: how much hard beds differ from soft ones.
    pub contrast: Plane,
    pub beds: Beds,
}

impl Samples {
    /// The means on the level above.
    pub(crate) fn halved(&self) -> Self {
        Self {
            height: self.height.halved(),
            erodibility: self.erodibility.halved(),
            talus: self.talus.halved(),
            sediment: self.sediment.halved(),
            rain: self.rain.halved(),
            sea_level: self.sea_level.halved(),
            soil: self.soil.halved(),
            rock: self.rock.halved(),
            contrast: self.contrast.halved(),
            beds: self.beds,
        }
    }
}

/// Gives the input. A cell must have the same values whatever window it is asked for in.
pub trait Source: Sync {
    fn sample(&self, window: Window) -> Result<Samples>;
}

/// A window of one level, once it is eroded.
#[derive(Clone, Debug, PartialEq)]
pub struct Land {
    /// Metres. It runs on under the alluvium, so that the two meet at a sharp edge.
    pub bedrock: Plane,
    /// Metres: the surface of plains, valley floors and fans. Elsewhere it is under the bedrock.
    pub alluvium: Plane,
    /// Metres: the input, as far as this level and those above have taken it in.
    pub form: Plane,
    /// From 0 to 1: how much of the input's relief the great rivers have worn away.
    pub lowland: Plane,
    /// Cells that drain through each cell, since the last stream. It is 0 in the sea.
    pub catchment: Plane,
    pub streams: Streams,
}

impl Land {
    pub fn window(&self) -> Window {
        self.bedrock.window
    }

    /// Metres.
    pub fn surface(&self) -> Plane {
        self.bedrock.higher(&self.alluvium)
    }

    /// Joins `parts`, which cover `window` and do not overlap.
    pub(crate) fn joined(window: Window, parts: &[&Self]) -> Self {
        let plane =
            |of: fn(&Self) -> &Plane| Plane::joined(window, parts.iter().map(|part| of(part)));
        Self {
            bedrock: plane(|part| &part.bedrock),
            alluvium: plane(|part| &part.alluvium),
            form: plane(|part| &part.form),
            lowland: plane(|part| &part.lowland),
            catchment: plane(|part| &part.catchment),
            streams: Streams::joined(window, parts.iter().map(|part| &part.streams)),
        }
    }

    pub(crate) fn cropped(&self, window: Window) -> Self {
        Self::joined(window, &[self])
    }
}

/// `ground`, with the coast and the sea floor where `form` has them.
pub fn with_coast(ground: &Plane, form: &Plane, sea_level: &Plane) -> Plane {
    /// The least and the most that land is above the sea, over the input's height above it.
    const HEIGHTS: [f32; 2] = [0.01, 3.0];
    Plane::combine([ground, form, sea_level], |[ground, form, sea]| {
        let [least, most] = HEIGHTS.map(|times| form + (times - 1.0) * (form - sea));
        if form < sea { form } else { lesser(most, greater(least, ground)) }
    })
}

/// `alluvium`, kept out of the sea.
pub fn ashore(alluvium: &Plane, form: &Plane, sea_level: &Plane) -> Plane {
    let highest = with_coast(alluvium, form, sea_level);
    Plane::combine([alluvium, &highest], |[alluvium, highest]| lesser(alluvium, highest))
}
