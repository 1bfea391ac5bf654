//! Rivers as GeoJSON, in the same frame as a GeoTIFF: metres east and north of the world's south-west corner.

use serde_json::{Value as Json, json};

use super::{Export, Map, MeshStyle};
use crate::error::{Error, Result};
use crate::evaluate::Task;
use crate::landscape::rivers::{Gauge, River};
use crate::plan::{Arg, Plan, Schedule};

/// Refuses what lines cannot do, and a field that has no rivers.
pub fn check(plan: &Plan, export: &Export, fields: &[Arg]) -> Result<()> {
    let is_cut = export.tiling.is_some() || export.request.region.is_some();
    if is_cut || export.target.is_some() || export.map != Map::Field || export.mesh != MeshStyle::Regular {
        return Err(Error::request(
            "rivers are written whole, with no tiles, region, target, or texture or mesh options",
        ));
    }
    let lists_rivers =
        |id: &_| plan[*id].kind.preparation.as_ref().is_some_and(|preparation| preparation.rivers.is_some());
    if Schedule::new(plan, fields)?.main.iter().any(lists_rivers) {
        return Ok(());
    }
    Err(Error::Request(format!(
        "{} needs a Rivers node of revision 2 or later upstream, with no Warp or Transform after it",
        export.path.display()
    )))
}

/// Every river that the task's fields read in place, and the range of their levels.
pub fn collection(task: &Task) -> (Json, [f32; 2]) {
    let north = task.plan.world.size[1];
    // To the millimetre, which keeps the text short.
    let tidy = |metres: f64| (metres * 1000.0).round() / 1000.0;
    let (mut features, mut levels) = (Vec::new(), Vec::new());
    for id in &task.schedule.main {
        let step = &task.plan[*id];
        let Some(read) = step.kind.preparation.as_ref().and_then(|preparation| preparation.rivers) else { continue };
        let first = features.len();
        for River { gauges, joins } in read(&task.prepared[id].table) {
            let each =
                |number: fn(&Gauge) -> f32| gauges.iter().map(|gauge| tidy(number(gauge).into())).collect::<Vec<_>>();
            let position = |Gauge { place, level, .. }: &Gauge| {
                [place.x.into(), north - f64::from(place.y), f64::from(*level)].map(tidy)
            };
            levels.extend(gauges.iter().map(|gauge| gauge.level));
            features.push(json!({
                "type": "Feature",
                "id": features.len(),
                "properties": {
                    "node": step.label,
                    "joins": joins.map(|river| first + river),
                    "width": each(|gauge| gauge.width),
                    "level": each(|gauge| gauge.level),
                },
                "geometry": {"type": "LineString", "coordinates": gauges.iter().map(position).collect::<Vec<_>>()},
            }));
        }
    }
    (json!({"type": "FeatureCollection", "features": features}), crate::grid::range(&levels))
}
