//! Unreal's landscape. A side is components × sections × quads + 1, and tiles are laid side by side
//! to make that up.

use orogen_base::error::Error;
use orogen_base::limits;
use serde_json::json;

use super::{EngineSettings, Footprint, either_side};
use crate::{TargetError, Tiling};

pub const RECOMMENDED: [u32; 7] = [127, 253, 505, 1009, 2017, 4033, 8129];
/// Along a side. Epic recommends no more.
const FEW_COMPONENTS: u32 = 32;
/// With sections as large as this, a landscape has many components only because it is large.
const LARGE_QUADS: u32 = 127;
/// Sections along a component's side, and quads along a section's, from the largest component down.
const COMPONENTS: [[u32; 2]; 12] = [
    [2, 255],
    [1, 255],
    [2, 127],
    [1, 127],
    [2, 63],
    [1, 63],
    [2, 31],
    [1, 31],
    [2, 15],
    [1, 15],
    [2, 7],
    [1, 7],
];

/// The largest component that a landscape of this size can be made of.
fn component(size: [u32; 2]) -> Option<[u32; 2]> {
    COMPONENTS.into_iter().find(|[sections, quads]| {
        size.iter().all(|side| *side > 1 && (side - 1) % (sections * quads) == 0)
    })
}

/// Whether a map of this size is a landscape, and divides into `tiles` equal ones a side.
pub fn takes(size: [u32; 2], tiles: u32) -> bool {
    component(size).is_some() && size.iter().all(|side| side % tiles == 0)
}

/// Whether the tiles make one landscape, rather than one each.
pub fn joins(size: [u32; 2], tiling: Tiling) -> bool {
    !tiling.shares_edges() && takes(size, tiling.per_side)
}

/// Whether there are few components, or they are as large as can be expected.
fn is_sensible(size: [u32; 2]) -> bool {
    component(size).is_some_and(|[sections, quads]| {
        quads >= LARGE_QUADS || size.iter().all(|side| side / (sections * quads) <= FEW_COMPONENTS)
    })
}

/// The nearest sensible size that [`takes`] accepts.
pub fn nearest(size: [u32; 2], tiles: u32) -> [u32; 2] {
    let made_of = |[sections, quads]: [u32; 2]| {
        let span = sections * quads;
        let most = if quads >= LARGE_QUADS { u32::MAX } else { FEW_COMPONENTS };
        let side = |wanted: u32| {
            let around = (wanted / span).min(most).saturating_sub(tiles).max(1)
                ..=(wanted / span + tiles).min(most);
            let sides = around.filter_map(|count| count.checked_mul(span)?.checked_add(1));
            sides
                .filter(|side| side % tiles == 0 && *side <= limits::MAP_SIDE)
                .min_by_key(|side| side.abs_diff(wanted))
        };
        Some([side(size[0])?, side(size[1])?])
    };

    let distance = |near: &[u32; 2]| {
        u64::from(near[0].abs_diff(size[0])) + u64::from(near[1].abs_diff(size[1]))
    };
    COMPONENTS.into_iter().filter_map(made_of).min_by_key(distance).unwrap_or(size)
}

pub fn refusal(size: [u32; 2], tiles: u32) -> Error {
    let shown = |[width, height]: [u32; 2]| {
        if width == height { width.to_string() } else { format!("{width}×{height}") }
    };
    let own = shown(size);
    let near = shown(nearest(size, tiles));
    Error::from(match tiles {
        1 => TargetError::UnrealSize {
            own,
            near,
            recommended: either_side(RECOMMENDED.into_iter(), size[0], |side| side),
        },
        _ => TargetError::UnrealTiles { own, near, tiles },
    })
}

pub fn warnings(size: [u32; 2]) -> Vec<String> {
    let [width, height] = size;
    let [near, _] = nearest(size, 1);
    let is_wasteful = component(size).is_some() && !is_sensible(size);
    let warning = format!(
        "a landscape of {width}×{height} samples has over {FEW_COMPONENTS} small components a \
         side, which is slow; {near} has fewer"
    );
    is_wasteful.then_some(warning).into_iter().collect()
}

/// In centimetres. The dialog's location is the landscape's centre, where 32768 is zero and a unit
/// of scale is 128 levels.
pub fn settings(own: &Footprint) -> EngineSettings {
    let centre = [0, 1].map(|axis| own.corner()[axis] + own.extent()[axis] / 2.0);
    let mut all = vec![
        ("scale_x", json!(own.cell()[0] * 100.0)),
        ("scale_y", json!(own.cell()[1] * 100.0)),
        ("scale_z", json!(own.step() * 128.0 * 100.0)),
        ("location_x", json!(centre[0] * 100.0)),
        ("location_y", json!(centre[1] * 100.0)),
        ("location_z", json!((own.range[0] + 32768.0 * own.step()) * 100.0)),
    ];
    if let Some([sections, quads]) = component(own.window.size) {
        let [across, down] = own.window.size.map(|side| side / (sections * quads));
        all.extend([
            ("section_size", json!(quads)),
            ("sections_per_component", json!(sections * sections)),
            ("components_x", json!(across)),
            ("components_y", json!(down)),
        ]);
    }
    all
}
