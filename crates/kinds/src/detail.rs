//! Detail: the fine half of Erode, for land whose broad forms are right already.

use orogen_levels::Tuning;
use orogen_nodes::simulated::{or_default_of, simulation};
use orogen_nodes::{Change, NodeKind, shader};

use crate::eroded_pages::{GreatForms, prepare};
use crate::ground_keys::{Defaults, PagedGroundKeys};

pub const HELP: &str = "Adds soil, rock, scree and streams to land that is already right, such as \
                        a real DEM or a sculpted shape, and keeps its form.";
pub const SEARCH_WORDS: &[&str] =
    &["amplify", "upscale", "rock", "cliffs", "outcrops", "rugged", "surface", "roughen", "craggy"];

/// What one cell of a page costs with all the levels above it, in noise octaves.
const CELL_WORK: u32 = 1500;
/// Metres: the `feature_size` that 0 stands for, and the least that cells of 8 m can keep.
const FEATURE: [f32; 2] = [60.0, 32.0];

pub fn kind() -> NodeKind {
    let mut kind = simulation("Detail", HELP)
        .revised(2, 3)
        .changes(Change::looks(
            "The crags and gullies are made anew, at life size in a world of any size. Forms under \
             32 m wide are no longer kept.",
        ))
        .calls("detailed", shader!("nodes/eroded"))
        .also_called(SEARCH_WORDS)
        .burying_rivers()
        .costs(200);
    let feature_help = "Forms wider than this stay as they are: about twice a DEM's cell. 0 is 60 \
                        m, and it is never under 32 m. A wire counts by its mean.";
    let keys = PagedGroundKeys::declare(
        &mut kind,
        &Defaults {
            feature_help,
            rock: 0.3,
            talus_angle: 60.0,
            sediment: 0.2,
            beds: 0.5,
            samples_rock: true,
        },
        0.15,
    );
    kind.prepares_pages(move |job| {
        let feature =
            or_default_of(job.mean(keys.ground.feature_size)?, FEATURE[0]).max(FEATURE[1]);
        prepare(job, &keys, GreatForms::none(), Tuning::keeping(feature))
    })
    .costing_for_each_cell(CELL_WORK);
    kind
}
