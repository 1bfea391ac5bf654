//! Levels for land whose broad forms are right already, such as a survey.
//!
//! The coarse levels are the input as it is, so none has to see the whole world. The finer ones cut
//! their valleys as ever, and give back whatever that takes from the broad forms.

use orogen_base::extremes::{greater, lesser};

use crate::FINEST;
use crate::flow::{Flow, filled};
use crate::land::{Land, ashore, catchment_on, is_land};
use crate::plane::Plane;
use crate::source::Samples;
use crate::stencil::{NEARNESS, SIDES};
use crate::streams::Streams;
use crate::tuning::{PerLevel, Tuning};
use crate::window::Level;

/// Cells that water is followed for, on a level that is the input.
const GATHERING_CELLS: usize = 32;
/// Cells across the widest hollow that it passes through.
const HOLLOW_CELLS: usize = 6;
/// How far [`land`] reads.
pub const HALO_CELLS: i32 = (GATHERING_CELLS + HOLLOW_CELLS + 2) as i32;

#[derive(Clone, Debug)]
pub struct Kept {
    /// Metres from crest to crest of the narrowest forms that stay.
    feature: f32,
}

impl Kept {
    /// The finest level that is the input as it is.
    pub fn level(&self) -> Level {
        /// Cells from crest to crest of the narrowest form that a level holds well.
        const FORM_CELLS: f32 = 3.5;
        Level::nearest((self.feature / FORM_CELLS).into()).max(FINEST.coarser())
    }
}

impl Tuning {
    /// For revision 2 of Detail, which keeps the forms that are over `feature` metres wide.
    pub fn keeping(feature: f32) -> Self {
        let mut tuning = Self { kept: Some(Kept { feature }), ..Self::REVISION_3 };
        // An even slope has no valleys to gather its water, and would be combed all over.
        tuning.levels =
            [(1, 0.4, 0.25), (1, 0.9, 0.35), (2, 1.0, 0.5), (2, 1.0, 0.5), (2, 1.0, 0.5)]
                .map(|(rounds, bend, lumps)| PerLevel { rounds, bend, lumps, halo: 56 });
        tuning.incision.pace = 0.12;
        tuning.incision.softness = [1.5, 0.5];
        tuning.relief.fraction = 1.0;
        tuning.relief.most = 4.0;
        tuning.rivers.deepening = 0.04;
        tuning.rock.block_height = 0.12;
        tuning.channels.deepest_notch = 1.0;
        tuning.channels.crease = 0.65;
        tuning.channels.gully_depth = 9.0;
        tuning.soil.rounding = 16.0;
        tuning.soil.hollow_depth = 3.0;
        tuning.weathering_halo = 56;
        tuning
    }
}

/// The input, with its water and the floors of its valleys.
pub fn land(samples: &Samples, tuning: &Tuning) -> Land {
    /// The slope below which a valley has a floor of sediment, when `sediment` is 1.
    const FLOOR_SLOPE: f32 = 0.2;
    /// Cells of height between the rock and the sediment, for each unit of slope away from that.
    const PARTING_CELLS: f32 = 2.0;
    let Samples { height, sediment, rain, sea_level, .. } = samples;
    let window = height.window;
    let cell = window.level.cell();
    let slope = height.slope().blurred(&[1]);
    let planes = [height, &height.blurred(&[1, 2, 4, 8]), &slope, sediment];
    let cover = Plane::combine(planes, |[height, around, slope, sediment]| {
        PARTING_CELLS * cell * (FLOOR_SLOPE * sediment - slope) - greater(0.0, height - around)
    });
    let alluvium = Plane::combine([height, &cover], |[height, cover]| height + lesser(0.0, cover));

    let is_land = is_land(height, sea_level);
    let hollow_depth = slope.map(|slope| tuning.incision.hollow_depth * cell * slope);
    let drained = filled(height, &hollow_depth, tuning.incision.hollow_slope * cell, HOLLOW_CELLS);
    let diagonal = Plane::filled(window, NEARNESS[SIDES]);
    let mut flow = Flow::new(rain, &is_land, &diagonal);
    (0..GATHERING_CELLS).for_each(|_| flow.pass(&drained));
    Land {
        bedrock: Plane::combine([height, &cover], |[height, cover]| height - greater(0.0, cover)),
        alluvium: ashore(&alluvium, height, sea_level),
        form: height.clone(),
        lowland: Plane::filled(window, 0.0),
        catchment: catchment_on(&is_land, &flow.catchment),
        streams: Streams::default(),
    }
}

/// The rock and the sediment, with any forms that are kept brought back to those of `form`.
pub fn restored(mut surfaces: [Plane; 2], form: &Plane, tuning: &Tuning) -> [Plane; 2] {
    /// The blur that tells those forms from the rest, over their width.
    const BLUR: f32 = 0.22;
    /// A level whose cells are finer than this blur by more takes too little from them to matter.
    const WIDEST_BLUR_CELLS: f32 = 3.5;
    /// Each gives back more of the forms that are only just wide enough.
    const ROUNDS: usize = 3;
    let blur = tuning.kept.as_ref().map(|kept| BLUR * kept.feature);
    let Some(blur) = blur.filter(|blur| *blur <= WIDEST_BLUR_CELLS * form.window.level.cell())
    else {
        return surfaces;
    };
    for _ in 0..ROUNDS {
        let [rock, sediment] = &surfaces;
        let lost = Plane::combine([form, rock, sediment], |[form, rock, sediment]| {
            form - greater(rock, sediment)
        });
        let lost = lost.smoothed(blur);
        surfaces = surfaces.map(|own| Plane::combine([&own, &lost], |[own, lost]| own + lost));
    }
    surfaces
}
