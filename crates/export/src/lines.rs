//! Rivers and paths as GeoJSON, in the same frame as a GeoTIFF.

use std::collections::BTreeMap;

use orogen_base::error::Result;
use orogen_base::polyline::{Polyline, Vertex};
use orogen_base::progress::Progress;
use orogen_base::values::{Crs, Signal};
use orogen_graph::plan::{Arg, LockPart, Plan, Schedule};
use orogen_runtime::evaluate::{Evaluator, NamedLines, Task};
use serde_json::{Value as Json, json};

use super::{Export, Map, MeshStyle};
use crate::ExportError;

/// Whether the fields carry lines, or read any rivers or paths in place.
pub fn exist(plan: &Plan, fields: &[Arg]) -> Result<bool> {
    let in_lock = |part: &LockPart| exist(&part.lock.plan, std::slice::from_ref(&part.field));
    Ok(fields.iter().any(|field| plan.signal(field) == Signal::Lines)
        || fields.iter().flat_map(Arg::lock_parts).any(|part| in_lock(part).unwrap_or(false))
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

/// For each line, the vertices that it has in common with other paths, or with another part of
/// itself.
fn junctions<'a>(lines: impl Iterator<Item = &'a Polyline>) -> Vec<Vec<Json>> {
    let mut junctions = Vec::new();
    let mut visits = BTreeMap::<_, Vec<_>>::new();
    for (id, line) in lines.enumerate() {
        junctions.push(Vec::new());
        for (point, vertex) in line.vertices.iter().enumerate().take(line.footings.len()) {
            let place = vertex.position.to_array().map(f32::to_bits);
            let is_end = point == 0 || point + 1 == line.vertices.len();
            visits.entry(place).or_default().push((id, point, is_end));
        }
    }
    // Where a loop closes and nothing else meets it, there is no junction.
    let mut meetings: Vec<_> = visits.into_values().filter(|own| own.len() > 1).collect();
    meetings.retain(|own| own.iter().any(|(id, _, is_end)| *id != own[0].0 || !is_end));
    meetings.sort_unstable();
    for (number, meeting) in meetings.iter().enumerate() {
        let mut paths: Vec<_> = meeting.iter().map(|(id, ..)| *id).collect();
        paths.dedup();
        for (id, point, _) in meeting {
            junctions[*id].push(json!({"id": number, "point": point, "paths": paths}));
        }
    }
    junctions.iter_mut().for_each(|own| own.sort_by_key(|junction| junction["point"].as_u64()));
    junctions
}

/// The task's lines, and the range of their levels.
pub fn collection(
    evaluator: &Evaluator,
    task: &Task,
    progress: &Progress,
) -> Result<(Json, [f32; 2])> {
    let frame = task.plan.frame();
    let size = glam::DVec2::from(task.plan.world.size);
    // To the millimetre, which keeps the text short.
    let tidy = |metres: f64| (metres * 1000.0).round() / 1000.0;
    let mut features = Vec::new();
    let mut levels = Vec::new();
    let by_step = evaluator.lines(task, progress)?;
    let mut junctions = junctions(by_step.iter().flat_map(|own| &own.polylines)).into_iter();
    for NamedLines { node, polylines } in &by_step {
        let first = features.len();
        for (polyline, junctions) in polylines.iter().zip(&mut junctions) {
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
                "node": node,
                "width": each(|vertex| vertex.width),
                "level": each(|vertex| vertex.level),
            });
            if polyline.footings.is_empty() {
                (properties["kind"], properties["joins"]) =
                    (json!("river"), json!(polyline.joins.map(|river| first + river)));
            } else {
                properties["kind"] = json!("path");
                properties["bridge"] =
                    polyline.footings.iter().map(|footing| footing.is_bridge).collect();
                properties["wall"] =
                    polyline.footings.iter().map(|footing| footing.is_walled).collect();
                properties["junctions"] = junctions.into();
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
