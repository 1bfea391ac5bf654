//! Imitate: the input's form, with the fine ground of a real place.

use std::sync::{Arc, LazyLock, Mutex, PoisonError, Weak};

use glam::{DVec2, Vec2};
use orogen_base::digest::Digest;
use orogen_base::error::Cause;
use orogen_base::values::{Brush, Stroke, digest_of_strokes};
use orogen_formats::read::ImportedFile;
use orogen_formats::read::dem::{Dem, Metadata, ReadOptions};
use orogen_land::brush::covered;
use orogen_levels::Level;
use orogen_levels::imitation::{Example, Manner};
use orogen_nodes::holds::Number;
use orogen_nodes::simulated::{simulation, terrain, world_sea};
use orogen_nodes::{
    Cue, FileUse, HasInputs, Input, JobKey, KindWithKeys, Output, Role, Table, Unit, Wanted, shader,
};

use crate::imitated_pages::{ImitatedPages, finest_in};
use crate::import::{ReadOptionKeys, declare_crop, warnings};

/// What one cell of a page costs with all the levels above it, in noise octaves.
const CELL_WORK: u32 = 3000;
/// Metres.
const USUAL_CELL: f64 = 2.0;

#[derive(Debug, thiserror::Error)]
enum Unmeasured {
    #[error("there is no example; set path to a DEM of a real place")]
    NoFile,
    #[error("the example does not say how far apart its samples are; set spacing")]
    Spacing,
    #[error("the example does not hold metres; use a GeoTIFF or another file of real heights")]
    Heights,
}

pub static IMITATE: LazyLock<KindWithKeys<JobKey<Number>>> = LazyLock::new(declare);

/// Metres across the example of a node of this kind, if that is known.
pub fn example_size(node: &dyn HasInputs, file: &ImportedFile) -> Option<DVec2> {
    let (dem, spacing, _) = measured(file, IMITATE.keys.of(node)? as f32).ok()?;
    Some((spacing * steps(&dem.metadata)).as_dvec2())
}

/// Whether a file would do with no setting changed, as far as that can be told without its heights.
pub fn suits_as_an_example(metadata: &Metadata) -> bool {
    let spacing = metadata.metres().map(|own| own.as_vec2() / steps(metadata));
    let fits =
        |spacing| Example::level_for(metadata.size, spacing, Level::nearest(USUAL_CELL)).is_ok();
    !metadata.is_fraction && spacing.is_some_and(fits)
}

fn steps(metadata: &Metadata) -> Vec2 {
    Vec2::from(metadata.size.map(|own| own.max(2) as f32 - 1.0))
}

/// Its one key is the example's spacing.
fn declare() -> KindWithKeys<JobKey<Number>> {
    let help = "Keeps a terrain's large forms, and gives it the fine ground of a real place: its \
                gullies, ledges, scree and streams.";
    let mut kind = simulation("Imitate", help)
        .revised(1, 3)
        .calls("imitated", shader!("nodes/imitate"))
        .also_called(&[
            "lidar",
            "example",
            "style",
            "amplify",
            "realistic",
            "synthesis",
            "transfer",
        ])
        .burying_rivers()
        .costs(8);
    let input = kind.prepared_and_sampled(terrain());
    let example =
        "A DEM of the place, best of bare-earth lidar at 1 or 2 m. Holes in it are skipped.";
    let path =
        kind.planned(Input::file("path", FileUse::Heightmap, "", example).labelled("example"));
    let beds = "How firmly beds and ledges keep the direction that they have in the example. A wire \
                counts by its mean.";
    let beds = kind.prepared(Input::fraction("beds", 0.5, beds));
    let finest = "The side of its cells, to the nearest power of two, unless the example is coarser. \
                  Forms under about 50 cells across are replaced. A wire counts by its mean.";
    let finest = kind.prepared(
        Input::bound("cell", USUAL_CELL, finest)
            .unit(Unit::Metres)
            .range(1.0, 8.0)
            .slider(1.0, 8.0)
            .life_size(),
    );
    let parts = "Parts of the example that are not to be used, such as roads. They are in metres from \
                 its north-west corner.";
    let left_out = kind
        .prepared(Input::strokes(&[Brush::Paint, Brush::Erase], parts).on_its_file("leave_out"));
    let seed = kind.prepared(Input::seed());
    let mask = kind.prepared_and_sampled(Input::mask(
        "Where the result shows, from 0 to 1. Nothing is worked out where it is 0.",
    ));
    let sea_level = kind.prepared_and_sampled(world_sea());
    let spacing = "From one of the example's samples to the next, if the file does not say. A wire \
                   counts by its mean.";
    let spacing = kind.prepared(
        Input::bound("spacing", 0.0, spacing)
            .unit(Unit::Metres)
            .range(0.0, 1000.0)
            .slider(0.0, 10.0)
            .or_auto()
            .life_size()
            .rare(),
    );
    kind.output(Output::height("Metres.").passes(input));
    for (name, cue, usual, help) in [
        ("rock", Cue::Rock, 0.0, "1 where rock is bare."),
        ("scree", Cue::Scree, 0.0, "1 on scree."),
        ("wetness", Cue::Wetness, 0.25, "0 on dry crests, rising to 1 where water gathers."),
        ("channel", Cue::Channel, 0.0, "1 in the beds of streams, and less in small gullies."),
    ] {
        let elsewhere = "What that output is outside the mask. Unless it is set, it comes from the \
                         nodes that made the ground.";
        let own = kind.sampled(Input::fraction(name, usual, elsewhere).cued(cue).rare());
        kind.output(Output::new(name, Role::Mask, help).passes(own).cues(cue));
    }
    let fixed = "Where the input stays as it is. Unless it is set, that is wherever Erode's map fixes \
                 the height.";
    kind.sampled(Input::fraction("fixed", 0.0, fixed).cued(Cue::Fixed));
    let crop = declare_crop(&mut kind);
    let first_option = kind.inputs.len();
    let options = ReadOptionKeys::declare(&mut kind).made_current(&mut kind);
    kind.inputs[first_option].guidance.is_rare = true;

    let wanted = move |node: &dyn HasInputs| {
        let crop = crop.map(|key| key.of(node) as usize);
        Wanted::Dem(vec![path.of(node).into()], ReadOptions { crop, ..options.of(node) })
    };
    kind.imports(path, wanted, |imported| {
        let all = imported.file.dem().map_or_else(Vec::new, |dem| warnings(&dem.metadata));
        // Its holes are skipped rather than filled, and one without metres is refused.
        let matters = |own: &String| !own.contains("min to max") && !own.contains("no data");
        imported.warnings = all.into_iter().filter(matters).collect();
    });
    let preparation = kind.prepares_pages(move |job| {
        job.report(0.0)?;
        let level = Level::nearest(job.mean(finest)?.into()).max(finest_in(job)?);
        let (file, spacing) = (job.file()?, job.mean(spacing)?);
        let example =
            studied(file, spacing, level, job.get(left_out)).map_err(|cause| job.error(cause))?;
        let manner = Manner { seed: job.get(seed), beds: job.mean(beds)? };
        Ok((ImitatedPages::new(job, [input, sea_level, mask], example, manner)?, Table::default()))
    });
    preparation.costing_for_each_cell(CELL_WORK).has_table = false;
    preparation.dry_run_by(move |node, file| {
        if let (Some(given), Some(cell)) = (spacing.of(node), finest.of(node)) {
            let (dem, spacing, _) = measured(file.ok_or(Unmeasured::NoFile)?, given as f32)?;
            Example::level_for(dem.metadata.size, spacing, Level::nearest(cell))?;
        }
        Ok(0)
    });
    KindWithKeys { kind, keys: spacing }
}

/// With the metres between its samples, and those in one unit of its heights.
fn measured(file: &ImportedFile, spacing: f32) -> Result<(&Dem, Vec2, f32), Unmeasured> {
    let dem = file.dem().ok_or(Unmeasured::NoFile)?;
    let recorded = dem.metadata.metres().map(|own| own.as_vec2() / steps(&dem.metadata));
    let spacing = (spacing > 0.0).then_some(Vec2::splat(spacing)).or(recorded);
    let unit = match (dem.metadata.is_fraction, dem.metadata.recorded_range) {
        (false, _) => 1.0,
        (true, Some([black, white])) => (white - black) as f32,
        (true, None) => return Err(Unmeasured::Heights),
    };
    Ok((dem, spacing.ok_or(Unmeasured::Spacing)?, unit))
}

/// It is shared while any preparation has it, so that an edit upstream does not study it again.
fn studied(
    file: &ImportedFile,
    spacing: f32,
    finest: Level,
    left_out: &[Arc<Stroke>],
) -> Result<Arc<Example>, Cause> {
    static IN_USE: Mutex<Vec<(Digest, Weak<Example>)>> = Mutex::new(Vec::new());
    let in_use = || IN_USE.lock().unwrap_or_else(PoisonError::into_inner);
    let key = file
        .digest()
        .and(digest_of_strokes(left_out))
        .with_numbers([spacing.into(), finest.cell().into()]);
    in_use().retain(|(_, own)| own.strong_count() > 0);
    if let Some(known) = in_use().iter().find(|own| own.0 == key).and_then(|own| own.1.upgrade()) {
        return Ok(known);
    }
    let (dem, spacing, unit) = measured(file, spacing)?;
    Example::level_for(dem.metadata.size, spacing, finest)?;
    let mut heights = dem.heights()?;
    let is_left_out = covered(left_out, heights.size(), spacing.as_dvec2());
    for (own, is_left_out) in heights.values.iter_mut().zip(is_left_out) {
        *own = if is_left_out { f32::NAN } else { unit * *own };
    }
    let example = Arc::new(Example::new(&heights, spacing, finest)?);
    in_use().push((key, Arc::downgrade(&example)));
    Ok(example)
}
