//! The pages of Erode and Detail, and the inputs that they are made from.

use std::sync::Arc;

use glam::UVec2;
use orogen_base::error::Result;
use orogen_base::grid::smoothstep;
use orogen_base::polyline::Polyline;
use orogen_base::progress::Progress;
use orogen_base::tiles::{Tile, Tiling};
use orogen_base::values::Setting;
use orogen_drawing::Design;
use orogen_land::landscape::Beds;
use orogen_levels::water::Network;
use orogen_levels::{
    Fineness, Layout, Level, Mantle, Plane, Pyramid, Samples, Seed, Source, Tuning, Window, Wishes,
};
use orogen_nodes::{Job, LastingInput, LineSource, Paged, Table};

use crate::ground_keys::{PagedGroundKeys, talus, yielding};
use crate::held::Held;
use crate::lasting::{map_of, plane, tile};
use crate::obeying::Obeyed;

/// What the lines near a sample cost where they are densest, in noise octaves.
const LINE_WORK: u64 = 150;
/// Metres of water that the levels see over ground at exactly sea level, as a DEM has its sea.
const FLAT_SEA_DEPTH: f32 = 4.0;

/// What only Erode makes.
pub struct GreatForms {
    pub lowlands: Box<dyn LastingInput>,
    pub meander: Box<dyn LastingInput>,
    /// Metres across the widest valleys that are cut in full, or 0 for any.
    pub widest_valley: f32,
    pub design: Option<Design>,
}

impl GreatForms {
    pub fn none() -> Self {
        Self { lowlands: Box::new(0.0), meander: Box::new(0.0), widest_valley: 0.0, design: None }
    }
}

pub fn prepare(
    job: &Job,
    keys: &PagedGroundKeys,
    mut forms: GreatForms,
    tuning: Tuning,
) -> Result<(impl Paged + use<>, Table)> {
    let PagedGroundKeys { ground: keys, landslides } = keys;
    let layout = Layout::new(map_of(job)?);
    job.report(0.0)?;
    let beds = keys.strata(job, 1.0)?;
    let height = job.lasting(keys.input)?;
    let design = forms.design.take();
    let obeyed = design.clone().map(|own| Obeyed::new(job, own, Vec::new(), &*height, &layout));
    let inputs = Inputs {
        obeyed: obeyed.transpose()?.unwrap_or_default(),
        held: None,
        height,
        strength: job.lasting(keys.strength)?,
        hardness: job.lasting(keys.hardness)?,
        talus_angle: job.lasting(keys.talus_angle)?,
        sediment: job.lasting(keys.sediment)?,
        rain: job.lasting(keys.rain)?,
        sea_level: job.lasting(keys.sea_level)?,
        soil: job.lasting(keys.soil)?,
        rock: job.lasting(keys.rock)?,
        contrast: job.lasting(keys.beds)?,
        gullies: job.lasting(keys.gullies)?,
        landslides: job.lasting(*landslides)?,
        forms,
        beds,
    };
    let seed = Seed(beds.seed);
    let solved =
        |inputs| Pyramid::new(inputs, layout, seed, tuning.clone(), job.tile_store(), job.progress);
    let mut pyramid = solved(inputs)?;
    if let Some((design, (held, streams))) = design.zip(Held::unless_met_by(&pyramid, job)?) {
        let mut inputs = pyramid.into_source();
        inputs.obeyed = Obeyed::new(job, design, streams, &*inputs.height, &layout)?;
        inputs.held = Some(held);
        pyramid = solved(inputs)?;
    }
    let rows = vec![
        [beds.strike().x, beds.strike().y, beds.dip.x, beds.dip.y],
        [beds.thickness, 0.0, 0.0, 0.0],
    ];
    Ok((Eroded(Arc::new(pyramid)), Table { earlier: None, rows, work: LINE_WORK }))
}

struct Inputs {
    obeyed: Obeyed,
    held: Option<Held>,
    height: Box<dyn LastingInput>,
    strength: Box<dyn LastingInput>,
    hardness: Box<dyn LastingInput>,
    talus_angle: Box<dyn LastingInput>,
    sediment: Box<dyn LastingInput>,
    rain: Box<dyn LastingInput>,
    sea_level: Box<dyn LastingInput>,
    soil: Box<dyn LastingInput>,
    rock: Box<dyn LastingInput>,
    contrast: Box<dyn LastingInput>,
    gullies: Box<dyn LastingInput>,
    landslides: Box<dyn LastingInput>,
    forms: GreatForms,
    beds: Beds,
}

impl Inputs {
    /// The fraction of the usual erosion that a level has.
    fn vigour(&self, level: Level) -> f32 {
        /// From crest to crest of the valleys that a level cuts.
        const VALLEY_CELLS: f32 = 6.0;
        /// Even the widest forms must drain.
        const LEAST: f32 = 0.1;
        if self.forms.widest_valley == 0.0 {
            return 1.0;
        }
        let too_wide = smoothstep(1.0, 3.0, VALLEY_CELLS * level.cell() / self.forms.widest_valley);
        1.0 - (1.0 - LEAST) * too_wide
    }
}

impl Source for Inputs {
    fn samples(&self, window: Window, progress: &Progress) -> Result<Samples> {
        let read = |input| plane(input, window, progress);
        let regions = self.obeyed.regions(window);
        let own = |input, setting| read(input).map(|plane| regions.over(plane, setting));
        let hardness = read(&*self.hardness)?;
        let vigour = self.vigour(window.level);
        let mut slopes = own(&*self.talus_angle, Setting::TalusAngle)?;
        // A tangent is slow, and most cells have the inputs of the one before.
        let mut last = ([f32::NAN; 2], 0.0);
        for (value, hardness) in slopes.values.iter_mut().zip(&hardness.values) {
            if last.0 != [*value, *hardness] {
                last = ([*value, *hardness], talus(*value, *hardness));
            }
            *value = last.1;
        }
        let sea_level = read(&*self.sea_level)?;
        let with_sea_floor =
            |[height, sea]: [f32; 2]| height - FLAT_SEA_DEPTH * f32::from(height == sea);
        Ok(Samples {
            height: Plane::combine([&read(&*self.height)?, &sea_level], with_sea_floor),
            erodibility: Plane::combine(
                [&own(&*self.strength, Setting::Strength)?, &hardness],
                |[strength, hardness]| vigour * strength * yielding(hardness),
            ),
            talus: slopes,
            sediment: own(&*self.sediment, Setting::Sediment)?,
            lowlands: read(&*self.forms.lowlands)?,
            meander: read(&*self.forms.meander)?,
            rain: read(&*self.rain)?,
            locked: self
                .held
                .as_ref()
                .map(|own| own.ground(window, progress))
                .transpose()?
                .flatten(),
            sea_level,
        })
    }

    fn mantle(&self, window: Window, progress: &Progress) -> Result<Mantle> {
        let read = |input| plane(input, window, progress);
        let regions = self.obeyed.regions(window);
        let own = |input, setting| read(input).map(|plane| regions.over(plane, setting));
        Ok(Mantle {
            soil: own(&*self.soil, Setting::Soil)?,
            rock: own(&*self.rock, Setting::Rock)?,
            contrast: own(&*self.contrast, Setting::Beds)?,
            gullies: own(&*self.gullies, Setting::Gullies)?,
            landslides: read(&*self.landslides)?,
            sediment: own(&*self.sediment, Setting::Sediment)?,
            sea_level: read(&*self.sea_level)?,
            beds: self.beds,
            tableland: regions.tableland(window),
        })
    }

    fn wishes(&self) -> Option<&Wishes> {
        self.obeyed.wishes.as_ref()
    }
}

struct Eroded(Arc<Pyramid<Inputs>>);

impl Paged for Eroded {
    fn tiling(&self, cell: f64) -> Tiling {
        self.0.layout.tiling(self.0.layout.level_near(cell))
    }

    fn pages(
        &self,
        tiling: &Tiling,
        tiles: &[UVec2],
        progress: &Progress,
    ) -> Result<Vec<Arc<Tile>>> {
        let tiles: Vec<_> =
            tiles.iter().map(|index| tile(&self.0.layout, tiling, *index)).collect();
        self.0.pages(&tiles, progress)
    }

    fn has_page(&self, tiling: &Tiling, index: UVec2) -> bool {
        self.0.has_page(tile(&self.0.layout, tiling, index))
    }

    fn bytes(&self) -> usize {
        self.0.bytes()
    }

    fn lines(&self) -> Option<&dyn LineSource> {
        Some(self)
    }
}

impl LineSource for Eroded {
    fn polylines(
        &self,
        fineness: Fineness,
        wanted: orogen_levels::Coverage,
        progress: &Progress,
    ) -> Result<Vec<Polyline>> {
        self.0.polylines(fineness, wanted, progress)
    }

    fn network(&self) -> Option<Arc<dyn Network>> {
        Some(self.0.clone())
    }
}
