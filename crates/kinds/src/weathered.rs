//! The one grid that Detail and revision 2 of Erode prepare, for `nodes/weathered.wgsl`.

use glam::{DVec2, Vec2};
use orogen_base::error::Result;
use orogen_base::grid::{Grid, Window};
use orogen_land::landscape::line_table::LineTable;
use orogen_land::landscape::weathering::{Weathered, weather};
use orogen_land::landscape::{CREASE_CELLS, Forms, Geology, Site, broad, valleys};
use orogen_nodes::{Job, Table, channels};

use crate::ground_keys::{GroundKeys, talus, yielding};

channels! {
    pub struct WeatheredChannels {
        bedrock: Grid,
        alluvium: Grid,
        scree: Grid,
        exposure: Grid,
        ruggedness: Grid,
        streamside: Grid,
        /// From 0 to 1: how full of stones the soil is.
        stoniness: Grid,
        /// What to add to a height to get its place in the pile of beds.
        bedding: Grid,
        /// That place for the land's broad forms, whose lines are straighter.
        grain: Grid,
        /// From 0 to 1: how much of all this shows.
        presence: Grid,
        flow: Grid,
        wear: Grid,
        soil: Grid,
        wetness: Grid,
    }
}

impl GroundKeys {
    pub fn prepare(
        &self,
        job: &Job,
        grid: Window,
        forms: Forms,
        feature: f32,
        scale: f32,
    ) -> Result<(WeatheredChannels, Table)> {
        const CARVING: f32 = 0.55;
        /// The land beyond the map is worked on too, by this fraction of the map, so that the edge
        /// is nowhere special.
        const MARGIN: f32 = 1.0 / 32.0;
        let margin = (MARGIN * grid.size[0].max(grid.size[1]) as f32).ceil() as usize;
        job.report(0.0)?;
        let field = |key| match forms {
            Forms::Recut => job.sample(key, grid.padded_by(margin as u32)),
            // An import is mirrored beyond the map, which would close its valleys.
            Forms::Kept => {
                job.sample(key, grid).map(|field| field.continued(margin, key.id == self.input.id))
            }
        };
        let input = field(self.input)?;
        let hardness = field(self.hardness)?;
        let strength = field(self.strength)?;
        let yielding = hardness.map(yielding);
        let seed = job.get(self.seed);
        let cell = Vec2::from(job.cell(grid));
        let beds = self.strata(job, scale)?;
        let geology = Geology {
            bedding: beds.offsets(input.size(), cell),
            erodibility: strength.zip(&yielding, |strength, yielding| strength * yielding),
            // Without rivers, Erode does nothing, but Detail still weathers the ground.
            activity: strength.zip(&yielding, |strength, yielding| {
                (4.0 * yielding * if forms == Forms::Recut { strength } else { 1.0 }).min(1.0)
            }),
            talus: field(self.talus_angle)?.zip(&hardness, talus),
            sediment: field(self.sediment)?,
            rain: field(self.rain)?,
            sea_level: field(self.sea_level)?,
            contrast: field(self.beds)?,
            soil: field(self.soil)?,
            rock: field(self.rock)?,
            gullies: field(self.gullies)?,
        };

        let site = Site { geology, cell, scale, feature, forms, beds, seed };

        let show = |draft: &Grid| {
            let own_margin = (margin * (draft.width - 1)).div_ceil(input.width - 1);
            job.progress
                .show_draft(&draft.cropped(own_margin.min(draft.width.min(draft.height) / 2 - 1)));
        };
        let carved = valleys::carve(&input, &site, &|done| job.report(CARVING * done), &show)?;
        let weathered = weather(&input, &carved, &site, &|done| job.report(CARVING + 0.4 * done))?;
        job.report(0.95)?;
        let table =
            table(&weathered, &site, margin as f32 * cell, DVec2::from(job.world.size).as_vec2());
        Ok((layers(&input, &weathered, &site, margin), table))
    }
}

fn table(weathered: &Weathered, site: &Site, corner: Vec2, extent: Vec2) -> Table {
    let Site { scale, beds, cell, .. } = site;
    // Enough sizes of rock for the smallest to be about two metres.
    let octaves = [0.3, 1.5, 3.2].iter().filter(|larger| scale > larger).count() + 5;
    let mut rows = vec![
        [*scale, beds.strike().x, beds.strike().y, octaves as f32],
        [CREASE_CELLS * cell.x, beds.dip.x, beds.dip.y, beds.thickness],
    ];
    let lines = LineTable::new(&weathered.channels.lines, corner, extent, 1.4 * site.line_step());
    rows.extend(lines.rows);
    Table { earlier: None, rows, work: lines.work }
}

fn layers(input: &Grid, weathered: &Weathered, site: &Site, margin: usize) -> WeatheredChannels {
    let surfaces = &weathered.surfaces;
    let bedding = &site.geology.bedding;
    let broad_forms = broad(&surfaces.bedrock, 60.0 * site.scale / site.cell.x);
    let soil = weathered.soil_depth(site);
    WeatheredChannels {
        stoniness: soil
            .zip(&site.geology.rock, |depth, rock| rock * (1.0 - depth).max(0.0))
            .cropped(margin),
        bedrock: surfaces.bedrock.cropped(margin),
        alluvium: surfaces.alluvium.cropped(margin),
        scree: surfaces.scree.cropped(margin),
        exposure: weathered.exposure.cropped(margin),
        ruggedness: weathered.ruggedness(site).cropped(margin),
        streamside: weathered.streamside(site).cropped(margin),
        grain: broad_forms.zip(bedding, |height, offset| height + offset).cropped(margin),
        bedding: bedding.cropped(margin),
        presence: site.geology.activity.map(|activity| (4.0 * activity).min(1.0)).cropped(margin),
        flow: weathered.flow(site).cropped(margin),
        wear: weathered.wear(input).cropped(margin),
        soil: soil.cropped(margin),
        wetness: weathered.wetness(site).cropped(margin),
    }
}
