//! The inputs and outputs that Detail and the later revisions of Erode share.

use orogen_base::error::Result;
use orogen_land::landscape::Beds;
use orogen_nodes::holds::{Count, Number};
use orogen_nodes::simulated::{
    compass, gradient_of_degrees, mask, or_default_of, rain, slope_angle, terrain, world_sea,
};
use orogen_nodes::{Cue, Growth, Input, Job, JobKey, NodeKind, Output, Role, Unit};

/// What differs between the declarations.
pub struct Defaults {
    pub feature_help: &'static str,
    pub rock: f64,
    pub talus_angle: f64,
    pub sediment: f64,
    pub beds: f64,
    /// Whether the shader reads `strength`, `rock` and `hardness` too, for want of a grid of them.
    pub samples_rock: bool,
}

pub struct GroundKeys {
    pub input: JobKey<Number>,
    pub strength: JobKey<Number>,
    pub feature_size: JobKey<Number>,
    pub soil: JobKey<Number>,
    pub rock: JobKey<Number>,
    pub gullies: JobKey<Number>,
    pub sediment: JobKey<Number>,
    pub talus_angle: JobKey<Number>,
    pub sea_level: JobKey<Number>,
    pub hardness: JobKey<Number>,
    pub rain: JobKey<Number>,
    pub beds: JobKey<Number>,
    pub bed_thickness: JobKey<Number>,
    pub dip: JobKey<Number>,
    pub dip_direction: JobKey<Number>,
    pub seed: JobKey<Count>,
}

impl GroundKeys {
    pub fn declare(kind: &mut NodeKind, default: &Defaults) -> Self {
        let of_rock = |kind: &mut NodeKind, input| match default.samples_rock {
            true => kind.prepared_and_sampled(input),
            false => kind.prepared(input),
        };
        let thickness = "Distance from one band of cliff to the next; 0 suits the valleys. A wire \
                         counts by its mean.";
        let detail = "Height of the crags, gullies and stones that are finer than the grid. \
                      Changing it reruns nothing.";
        let keys = Self {
            input: kind.prepared_and_sampled(terrain()),
            strength: of_rock(
                kind,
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
            rock: of_rock(
                kind,
                Input::fraction(
                    "rock",
                    default.rock,
                    "How readily rock shows: never at 0, and even on gentle slopes at 1.",
                ),
            ),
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
            hardness: of_rock(
                kind,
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
        };
        kind.sampled(Input::number("detail", 1.0, detail).range(0.0, 3.0));
        kind.sampled(mask());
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

    /// `scale` is the size of small forms, over that in life.
    pub fn strata(&self, job: &Job, scale: f32) -> Result<Beds> {
        let thickness =
            or_default_of(job.mean(self.bed_thickness)?, 70.0 * scale).clamp(scale, 1000.0 * scale);
        let dip = compass(job.mean(self.dip_direction)?) * gradient_of_degrees(job.mean(self.dip)?);
        Ok(Beds { thickness, dip, seed: job.get(self.seed) })
    }
}

/// Those of the revisions that are made in levels.
pub struct PagedGroundKeys {
    pub ground: GroundKeys,
    pub landslides: JobKey<Number>,
}

impl PagedGroundKeys {
    pub fn declare(kind: &mut NodeKind, default: &Defaults, landslides: f64) -> Self {
        let ground = GroundKeys::declare(kind, default);
        let help = "How readily steep slopes fail, and leave a scar above a lobe of debris.";
        kind.output(Output::new(
            "landslide",
            Role::Mask,
            "1 on the scars and lobes of landslides.",
        ));
        Self { ground, landslides: kind.prepared(Input::fraction("landslides", landslides, help)) }
    }
}

/// From 0 to 1: how readily rock of this hardness is cut.
pub fn yielding(hardness: f32) -> f32 {
    (1.0 - hardness) * (1.0 - hardness)
}

/// The steepest slope that stands, in metres per metre.
pub fn talus(degrees: f32, hardness: f32) -> f32 {
    gradient_of_degrees(degrees + hardness * (80.0 - degrees).max(0.0))
}
