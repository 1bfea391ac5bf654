//! What Erode and Detail share: their inputs, their outputs, and the layers of
//! `nodes/weathered.wgsl`.

use glam::{DVec2, Vec2};
use orogen_base::error::Result;
use orogen_base::grid::Grid;
use orogen_land::landscape::line_table::LineTable;
use orogen_land::landscape::weathering::{Weathered, weather};
use orogen_land::landscape::{Beds, CREASE_CELLS, Forms, Geology, Site, broad, valleys};
use orogen_nodes::holds::{Count, Number};
use orogen_nodes::simulated::{
    compass, gradient_of_degrees, mask, or_default_of, rain, slope_angle, terrain, world_sea,
};
use orogen_nodes::{
    Cue, Growth, Input, Job, JobKey, NodeKind, Output, Role, Table, Unit, channels,
};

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

/// What differs between the two declarations.
pub struct Defaults {
    pub feature_help: &'static str,
    pub rock: f64,
    pub talus_angle: f64,
    pub sediment: f64,
    pub beds: f64,
}

pub struct WeatheredKeys {
    input: JobKey<Number>,
    strength: JobKey<Number>,
    pub feature_size: JobKey<Number>,
    soil: JobKey<Number>,
    rock: JobKey<Number>,
    gullies: JobKey<Number>,
    sediment: JobKey<Number>,
    talus_angle: JobKey<Number>,
    sea_level: JobKey<Number>,
    hardness: JobKey<Number>,
    rain: JobKey<Number>,
    beds: JobKey<Number>,
    bed_thickness: JobKey<Number>,
    dip: JobKey<Number>,
    dip_direction: JobKey<Number>,
    seed: JobKey<Count>,
    pub resolution: JobKey<Count>,
}

impl WeatheredKeys {
    pub fn declare(kind: &mut NodeKind, default: &Defaults) -> Self {
        let thickness = "Distance from one band of cliff to the next; 0 suits the valleys. A wire \
                         counts by its mean.";
        let detail = "Height of the crags, gullies and stones that are finer than the grid. \
                      Changing it reruns nothing.";
        let keys = Self {
            input: kind.prepared_and_sampled(terrain()),
            strength: kind.prepared(
                Input::number("strength", 1.0, "How deeply rivers cut.")
                    .range(0.0, 10.0)
                    .slider(0.0, 4.0),
            ),
            feature_size: kind.prepared(
                Input::distance("feature_size", 0.0, 10_000.0, default.feature_help).or_auto(),
            ),
            soil: kind.prepared(Input::fraction(
                "soil",
                0.5,
                "Deep soil gives round hills, and thin soil sharp ridges.",
            )),
            rock: kind.prepared(Input::fraction(
                "rock",
                default.rock,
                "How readily rock shows: never at 0, and even on gentle slopes at 1.",
            )),
            gullies: kind.prepared(Input::fraction(
                "gullies",
                0.35,
                "How much of the land has gullies cut into its slopes.",
            )),
            sediment: kind.prepared(Input::fraction(
                "sediment",
                default.sediment,
                "How much of what is cut stays, as floodplains, fans and scree.",
            )),
            talus_angle: kind.prepared(slope_angle(
                "talus_angle",
                default.talus_angle,
                "The steepest slope that stands, but for hard beds.",
            )),
            sea_level: kind.prepared_and_sampled(world_sea()),
            hardness: kind.prepared(
                Input::fraction(
                    "hardness",
                    0.0,
                    "Hard rock is cut less and stands steeper; 1 is not changed at all.",
                )
                .rare(),
            ),
            rain: kind.prepared(rain()),
            beds: kind.prepared_and_sampled(Input::fraction(
                "beds",
                default.beds,
                "How much hard beds stand out from soft ones, as cliffs and ledges.",
            )),
            bed_thickness: kind.prepared(
                Input::distance("bed_thickness", 0.0, 400.0, thickness)
                    .growing(Growth::Up)
                    .or_auto()
                    .rare(),
            ),
            dip: kind.prepared(
                Input::number(
                    "dip",
                    14.0,
                    "How steeply the beds are tilted. A wire counts by its mean.",
                )
                .rare()
                .unit(Unit::Degrees)
                .range(0.0, 75.0),
            ),
            dip_direction: kind.prepared(
                Input::angle(
                    "dip_direction",
                    140.0,
                    "The compass direction in which they sink. A wire counts by its mean.",
                )
                .rare(),
            ),
            seed: kind.prepared_and_sampled(Input::seed()),
            resolution: {
                kind.sampled(Input::number("detail", 1.0, detail).range(0.0, 3.0));
                kind.sampled(mask());
                kind.prepared(Input::resolution(897).bytes_per_cell(320))
            },
        };
        kind.output(Output::height("Metres.").passes(keys.input));
        kind.output(Output::new(
            "flow",
            Role::Mask,
            "0 on ridges, rising to 1 in the main rivers.",
        ));
        kind.output(Output::new("wear", Role::Mask, "0 to 1: how much was cut away."));
        kind.output(
            Output::new("deposit", Role::Mask, "1 on floodplains and fans.").cues(Cue::Plain),
        );
        kind.output(Output::new("rock", Role::Mask, "1 where rock is bare.").cues(Cue::Rock));
        kind.output(Output::new("scree", Role::Mask, "1 on scree.").cues(Cue::Scree));
        kind.output(Output::new(
            "soil",
            Role::Measure,
            "Metres of soil: none on rock and scree, and most in hollows and on plains.",
        ));
        kind.output(
            Output::new("wetness", Role::Mask, "0 on dry crests, rising to 1 where water gathers.")
                .cues(Cue::Wetness),
        );
        kind.output(
            Output::new(
                "channel",
                Role::Mask,
                "1 in the beds of streams, and less in small gullies.",
            )
            .cues(Cue::Channel),
        );
        keys
    }

    pub fn prepare(
        &self,
        job: &Job,
        forms: Forms,
        feature: f32,
        scale: f32,
    ) -> Result<(WeatheredChannels, Table)> {
        const CARVING: f32 = 0.55;
        /// The land beyond the map is worked on too, by this fraction of the map, so that the edge
        /// is nowhere special.
        const MARGIN: f32 = 1.0 / 32.0;
        let grid = job.grid(self.resolution);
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
        let yielding = hardness.map(|hardness| (1.0 - hardness) * (1.0 - hardness));
        let seed = job.get(self.seed);
        let cell = Vec2::from(job.cell(grid));
        let thickness =
            or_default_of(job.mean(self.bed_thickness)?, 70.0 * scale).clamp(scale, 1000.0 * scale);
        let beds = Beds {
            thickness,
            dip: compass(job.mean(self.dip_direction)?) * gradient_of_degrees(job.mean(self.dip)?),
            seed,
        };
        let geology = Geology {
            bedding: beds.offsets(input.size(), cell),
            erodibility: strength.zip(&yielding, |strength, yielding| strength * yielding),
            // Without rivers, Erode does nothing, but Detail still weathers the ground.
            activity: strength.zip(&yielding, |strength, yielding| {
                (4.0 * yielding * if forms == Forms::Recut { strength } else { 1.0 }).min(1.0)
            }),
            talus: field(self.talus_angle)?.zip(&hardness, |angle, hardness| {
                gradient_of_degrees(angle + hardness * (80.0 - angle).max(0.0))
            }),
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
