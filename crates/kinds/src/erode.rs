//! Erode: valleys, soil, rock, scree and streams at life size, made in levels.

use orogen_base::values::ShapeKind;
use orogen_drawing::Design;
use orogen_levels::Tuning;
use orogen_nodes::simulated::simulation;
use orogen_nodes::{Change, Cue, Input, NodeKind, Output, Role, shader};

use crate::eroded_pages::{GreatForms, prepare};
use crate::ground_keys::{Defaults, PagedGroundKeys};

pub const SEARCH_WORDS: &[&str] = &[
    "hydraulic",
    "soil",
    "streams",
    "fans",
    "erosion",
    "erosion2",
    "wizard",
    "fluvial",
    "sediments",
    "gullies",
    "valleys",
];

/// What one cell of a page costs with all the levels above it, in noise octaves.
const CELL_WORK: u32 = 1500;

pub fn kind() -> NodeKind {
    let help = "Carves branching valleys, then covers them with soil, rock, scree, floodplains \
                and streams, all at life size in a world of any size. It leaves no hollows.";
    let mut kind = simulation("Erode", help)
        .revised(3, 3)
        .changes(Change::looks(
            "The land is eroded anew at life size, so its valleys move. A large world gains fine \
             ground, and lowlands along its great rivers.",
        ))
        .calls("eroded", shader!("nodes/eroded"))
        .also_called(SEARCH_WORDS)
        .burying_rivers()
        .costs(200);
    let feature_help = "Width of the largest valleys that are cut in full; 0 is any width. A wire \
                        counts by its mean.";
    let keys = PagedGroundKeys::declare(
        &mut kind,
        &Defaults {
            feature_help,
            rock: 0.5,
            talus_angle: 38.0,
            sediment: 0.5,
            beds: 0.5,
            samples_rock: true,
        },
        0.3,
    );
    let lowlands = kind.prepared(Input::fraction(
        "lowlands",
        0.5,
        "How far great rivers wear the land around them down to foothills and plains. It tells in \
         worlds of over 20 km.",
    ));
    let meander = kind.prepared(Input::fraction(
        "meander",
        0.5,
        "How far rivers wind, where their valleys have room.",
    ));
    let deltas = kind.prepared(Input::fraction(
        "deltas",
        0.5,
        "How far rivers that drain over 100 km² build land out into the sea. A wire counts by its \
         mean.",
    ));
    let map = "A map to obey: its rivers, lakes, plateaus and heights, and the settings of its \
               regions. Its coasts keep deltas from growing.";
    let map = kind.prepared(Input::shapes("map", ShapeKind::LANDFORMS, map));
    let fixed = "1 where the map fixes the height: plateaus, lakes, peaks and passes.";
    kind.output(Output::new("fixed", Role::Mask, fixed).cues(Cue::Fixed));
    let streams = "The streams as lines, for Rivers to follow or to export as GeoJSON.";
    kind.output(Output::new("streams", Role::Lines, streams).cues(Cue::Streams));
    kind.prepares_pages(move |job| {
        let design = Design::new(job.get(map), &job.world);
        let deltas = if design.coasts.is_empty() { 2.0 * job.mean(deltas)? } else { 0.0 };
        let forms = GreatForms {
            lowlands: job.lasting(lowlands)?,
            meander: job.lasting(meander)?,
            widest_valley: job.mean(keys.ground.feature_size)?,
            design: Some(design),
        };
        let tuning = Tuning { deltas, ..Tuning::REVISION_3 };
        prepare(job, &keys, forms, tuning)
    })
    .meeting_locks()
    .costing_for_each_cell(CELL_WORK);
    kind
}
