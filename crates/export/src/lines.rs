//! Rivers and paths as GeoJSON, in the same frame as a GeoTIFF.

use orogen_base::error::Result;
use orogen_base::polyline::Vertex;
use orogen_base::progress::Progress;
use orogen_base::values::{Crs, Signal};
use orogen_graph::plan::{Arg, Plan, Schedule};
use orogen_runtime::evaluate::Task;
use serde_json::{Value as Json, json};

use super::{Export, Map, MeshStyle};
use crate::ExportError;

/// Whether the fields carry lines, or read any rivers or paths in place.
pub fn exist(plan: &Plan, fields: &[Arg]) -> Result<bool> {
    Ok(fields.iter().any(|field| plan.signal(field) == Signal::Lines)
        || Schedule::new(plan, fields)?.main.iter().any(|id| plan[*id].has_polylines()))
}

/// Refuses what lines cannot do, and a field that has none.
pub fn check(plan: &Plan, export: &Export, fields: &[Arg]) -> Result<()> {
    if !export.is_whole()
        || export.target.is_some()
        || export.map != Map::Field
        || export.mesh != MeshStyle::Regular
    {
        return Err(ExportError::LinesInParts.into());
    }
    if exist(plan, fields)? {
        return Ok(());
    }
    Err(ExportError::NoLines(export.path.clone()).into())
}

/// The task's lines, and the range of their levels.
pub fn collection(task: &Task, progress: &Progress) -> Result<(Json, [f32; 2])> {
    let frame = task.plan.frame();
    let size = glam::DVec2::from(task.plan.world.size);
    // To the millimetre, which keeps the text short.
    let tidy = |metres: f64| (metres * 1000.0).round() / 1000.0;
    let mut features = Vec::new();
    let mut levels = Vec::new();
    for (step, polylines) in task.polylines(progress)? {
        let first = features.len();
        for polyline in polylines {
            let each = |number: fn(&Vertex) -> f32| {
                polyline
                    .vertices
                    .iter()
                    .map(|vertex| tidy(number(vertex).into()))
                    .collect::<Vec<_>>()
            };
            let position = |Vertex { position: point, level, .. }: &Vertex| {
                let [east, north] = frame.rounded(frame.at(point.as_dvec2() / size));
                [east, north, tidy(f64::from(*level))]
            };
            levels.extend(polyline.vertices.iter().map(|vertex| vertex.level));
            let mut properties = json!({
                "node": step.label,
                "width": each(|vertex| vertex.width),
                "level": each(|vertex| vertex.level),
            });
            if polyline.footings.is_empty() {
                (properties["kind"], properties["joins"]) =
                    (json!("river"), json!(polyline.joins.map(|river| first + river)));
            } else {
                properties["kind"] = json!("path");
                properties["bridge"] =
                    polyline.footings.iter().map(|footing| footing.is_over_water).collect();
            }
            features.push(json!({
                "type": "Feature",
                "id": features.len(),
                "properties": properties,
                "geometry": {
                    "type": "LineString",
                    "coordinates": polyline.vertices.iter().map(position).collect::<Vec<_>>(),
                },
            }));
        }
    }
    let mut collection = json!({"type": "FeatureCollection", "features": features});
    let name = match (&frame.crs, frame.crs.as_ref().and_then(Crs::code)) {
        (Some(Crs::Wkt(wkt)), _) => Some(wkt.clone()),
        // GeoJSON's own system is this one, with the longitude first.
        (_, None | Some(4326)) => None,
        (_, Some(code)) => Some(format!("urn:ogc:def:crs:EPSG::{code}")),
    };
    if let Some(name) = name {
        collection["crs"] = json!({"type": "name", "properties": {"name": name}});
    }
    Ok((collection, orogen_base::grid::range(&levels)))
}
