//! A designer's map, from GeoJSON or SVG.

mod feature;
mod geojson;
mod svg;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::{DVec2, dvec2};
use orogen_base::digest::Digest;
use orogen_base::error::Cause;
use orogen_base::files;
use orogen_base::values::{Georeference, Shape, World, check_shapes};

use self::feature::Feature;
use super::ReadError;

pub const MAP_EXTENSIONS: [&str; 2] = ["geojson", "svg"];

pub fn is_a_map(path: &Path) -> bool {
    MAP_EXTENSIONS.contains(&files::extension(path).as_str())
}

/// What a file's coordinates count from.
#[derive(Clone, Debug, PartialEq)]
pub enum Frame {
    /// East and north. The extent is the file's own, or else a box around its shapes.
    Ground(Georeference),
    /// Right and down from the corner of a page, whose longer side is 1.
    Page(DVec2),
}

#[derive(Debug)]
pub struct MapFile {
    pub path: PathBuf,
    pub digest: Digest,
    pub frame: Frame,
    /// Each names something that was left out.
    pub warnings: Vec<String>,
    shapes: Vec<Arc<Shape>>,
}

impl MapFile {
    pub fn read(path: &Path) -> Result<Self, ReadError> {
        let text = files::read_text(path)?;
        let fault = |cause: Cause| ReadError::Contents { path: path.to_owned(), cause };
        let (frame, features) = match text.trim_start().starts_with('<') {
            true => svg::read(&text).map_err(fault)?,
            false => geojson::read(&text).map_err(fault)?,
        };
        let mut warnings = Vec::new();
        let shapes = |feature: &Feature| {
            feature.shapes().unwrap_or_else(|cause| {
                warnings.push(format!("{} is left out: {cause}", feature.title()));
                Vec::new()
            })
        };
        let shapes: Vec<_> = features.iter().flat_map(shapes).map(Arc::new).collect();
        check_shapes(&shapes).map_err(|invalid| fault(invalid.into()))?;
        let digest = Digest::of(text.as_bytes());
        Ok(Self { path: path.to_owned(), digest, frame, warnings, shapes })
    }

    /// In a world's own metres. A page fills the world's longer side.
    pub fn shapes_in(&self, world: &World, georeference: Option<&Georeference>) -> Vec<Shape> {
        /// Positions are rounded to so many parts of a metre, so that they read well in a graph.
        const PARTS: f64 = 100.0;
        let local = Georeference::local(world.size);
        let Georeference { origin, extent, .. } = *georeference.unwrap_or(&local);
        let placed = |own: DVec2| {
            let metres = match self.frame {
                Frame::Page(_) => own * world.longer_side(),
                Frame::Ground(_) => {
                    (own - origin) * dvec2(1.0, -1.0) / extent * DVec2::from(world.size)
                }
            };
            // Adding 0 turns -0 into 0.
            (PARTS * metres).round() / PARTS + 0.0
        };
        self.shapes.iter().map(|shape| shape.moved(placed)).collect()
    }
}

#[cfg(test)]
mod tests;
