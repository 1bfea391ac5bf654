//! GeoJSON: RFC 7946, and the older form with a `crs` that QGIS writes.

use glam::{DVec2, dvec2};
use orogen_base::error::Cause;
use orogen_base::values::{Crs, Georeference, ShapePoint};
use serde_json::Value;

use super::Frame;
use super::feature::{Feature, Part};

const WGS_84: Crs = Crs::Epsg { horizontal: 4326, vertical: None };
/// What a file with no `bbox` gets around its shapes, over their longer side.
const MARGIN: f64 = 0.06;
/// With no `crs`, a map within the range of longitudes is in degrees, unless it spans more.
const MOST_DEGREES: f64 = 20.0;

pub fn read(text: &str) -> Result<(Frame, Vec<Feature>), Cause> {
    let root: Value = serde_json::from_str(text).map_err(|error| error.to_string())?;
    let written = match (root["type"].as_str(), root["features"].as_array()) {
        (Some("FeatureCollection"), Some(features)) => &features[..],
        (Some("Feature"), _) => std::slice::from_ref(&root),
        _ => return Err("it is neither GeoJSON's FeatureCollection nor an SVG drawing".into()),
    };
    // QGIS puts the layer's name there.
    let layer = root["name"].as_str();
    let feature = |(own, number): (&Value, usize)| {
        let mut parts = Vec::new();
        let fault = add_parts(&own["geometry"], &mut parts).is_none().then(|| {
            let is_absent = own["geometry"].is_null();
            if is_absent { "it has no geometry" } else { "its geometry is malformed" }.into()
        });
        // Merging layers leaves each feature the name of its own.
        let hints = [own["properties"]["layer"].as_str(), layer].into_iter().flatten();
        Feature {
            place: format!("feature {number}"),
            properties: properties(&own["properties"]),
            hints: hints.map(Into::into).collect(),
            parts,
            fault,
        }
    };
    let features: Vec<_> = written.iter().zip(1..).map(feature).collect();
    Ok((Frame::Ground(extent(&root, &features)?), features))
}

fn properties(object: &Value) -> Vec<(String, String)> {
    let entry = |(key, value): (&String, &Value)| match value {
        Value::Null => None,
        Value::String(text) => Some((key.to_lowercase(), text.clone())),
        other => Some((key.to_lowercase(), other.to_string())),
    };
    object.as_object().into_iter().flatten().filter_map(entry).collect()
}

/// None if it is malformed.
fn add_parts(geometry: &Value, parts: &mut Vec<Part>) -> Option<()> {
    let kind = geometry["type"].as_str()?;
    if kind == "GeometryCollection" {
        return geometry["geometries"].as_array()?.iter().try_for_each(|own| add_parts(own, parts));
    }
    let coordinates = &geometry["coordinates"];
    let (kind, all) = match kind.strip_prefix("Multi") {
        Some(single) => (single, &coordinates.as_array()?[..]),
        None => (kind, std::slice::from_ref(coordinates)),
    };
    for own in all {
        parts.push(match kind {
            "Point" => Part::Point(point(own)?),
            "LineString" => Part::Line(points(own)?),
            "Polygon" => {
                let (outer, holes) = own.as_array()?.split_first()?;
                let hole = |ring| Some(points(ring)?.iter().map(|own| own.position).collect());
                Part::Outline(points(outer)?, holes.iter().map(hole).collect::<Option<_>>()?)
            }
            _ => return None,
        });
    }
    Some(())
}

fn point(numbers: &Value) -> Option<ShapePoint> {
    let position = dvec2(numbers[0].as_f64()?, numbers[1].as_f64()?);
    Some(ShapePoint { position, height: numbers[2].as_f64() })
}

fn points(list: &Value) -> Option<Vec<ShapePoint>> {
    list.as_array()?.iter().map(point).collect()
}

fn extent(root: &Value, features: &[Feature]) -> Result<Georeference, Cause> {
    let [low, high] = match root.get("bbox").filter(|bbox| !bbox.is_null()) {
        Some(bbox) => corners(bbox).ok_or("its bbox is not west, south, east and north")?,
        None => around(features),
    };
    let is_on_the_globe = low.abs().max(high.abs()).cmple(dvec2(180.0, 90.0)).all();
    let crs = match root["crs"]["properties"]["name"].as_str() {
        Some(name) if name.ends_with("CRS84") => Some(WGS_84),
        Some(name) => {
            let code = name.rsplit([':', '/']).next().unwrap_or(name);
            Crs::parse(&format!("EPSG:{code}")).or_else(|| Crs::parse(name))
        }
        None => (is_on_the_globe && (high - low).max_element() < MOST_DEGREES).then_some(WGS_84),
    };
    Ok(Georeference {
        crs,
        origin: dvec2(low.x, high.y),
        extent: high - low,
        own_height_unit: None,
    })
}

/// The south-west and the north-east.
fn corners(bbox: &Value) -> Option<[DVec2; 2]> {
    let numbers: Vec<_> = bbox.as_array()?.iter().map(Value::as_f64).collect::<Option<_>>()?;
    let ([west, south, east, north] | [west, south, _, east, north, _]) = numbers[..] else {
        return None;
    };
    (west < east && south < north).then(|| [dvec2(west, south), dvec2(east, north)])
}

fn around(features: &[Feature]) -> [DVec2; 2] {
    /// Metres across a map that has one point or none.
    const LONE_SIDE: f64 = 8000.0;
    let points = features.iter().flat_map(|feature| &feature.parts).flat_map(|part| match part {
        Part::Point(point) => std::slice::from_ref(point),
        Part::Line(points) | Part::Outline(points, _) => &points[..],
    });
    let bounds = points.map(|point| [point.position; 2]);
    let [low, high] = bounds.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).unwrap_or_default();
    let side = (high - low).max_element();
    let margin = if side > 0.0 { MARGIN * side } else { 0.5 * LONE_SIDE };
    [low - margin, high + margin]
}
