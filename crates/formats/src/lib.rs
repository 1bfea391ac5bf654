//! Heightmap and mesh readers and writers. They know nothing of graphs.

pub mod read;
mod write;

use std::path::{Path, PathBuf};

use orogen_base::{files, names};
pub use write::{MATERIALS_HEADING, MeshExtras, PointFile, Rows, SampleType, Shape, obj_materials};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RasterFormat {
    Png,
    /// Little-endian `u16`, with no header.
    Raw16,
    /// Little-endian `f32`, with no header.
    Raw32,
    Exr,
    GeoTiff,
    /// With a scale and an offset that give metres.
    GeoTiff16,
}

impl RasterFormat {
    /// Whether the format stores heights as steps of a range, rather than as metres.
    pub fn is_quantized(self) -> bool {
        matches!(self, Self::Png | Self::Raw16 | Self::GeoTiff16)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MeshFormat {
    Glb,
    Obj,
    Stl,
}

/// A format that can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Raster(RasterFormat),
    Mesh(MeshFormat),
    /// Rivers and paths, as lines.
    GeoJson,
    Points(PointFormat),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PointFormat {
    Csv,
    Json,
    Glb,
}

impl Format {
    const EXTENSIONS: [(&str, Self); 13] = [
        ("png", Self::Raster(RasterFormat::Png)),
        ("r16", Self::Raster(RasterFormat::Raw16)),
        ("raw", Self::Raster(RasterFormat::Raw16)),
        ("r32", Self::Raster(RasterFormat::Raw32)),
        ("exr", Self::Raster(RasterFormat::Exr)),
        ("tif", Self::Raster(RasterFormat::GeoTiff)),
        ("tiff", Self::Raster(RasterFormat::GeoTiff)),
        ("glb", Self::Mesh(MeshFormat::Glb)),
        ("obj", Self::Mesh(MeshFormat::Obj)),
        ("stl", Self::Mesh(MeshFormat::Stl)),
        ("geojson", Self::GeoJson),
        ("csv", Self::Points(PointFormat::Csv)),
        ("json", Self::Points(PointFormat::Json)),
    ];

    pub fn extensions() -> [&'static str; 13] {
        Self::EXTENSIONS.map(|(extension, _)| extension)
    }

    pub fn extension(self) -> &'static str {
        Self::EXTENSIONS
            .iter()
            .find(|(_, format)| *format == self)
            .map_or("glb", |(extension, _)| extension)
    }

    pub fn of(path: &Path) -> Result<Self, BadExtension> {
        by_extension(path, &Self::EXTENSIONS)
    }
}

#[derive(Debug, thiserror::Error)]
pub enum BadExtension {
    #[error("the name needs an extension to give the format: {}", .0.join(", "))]
    Missing(Vec<&'static str>),
    #[error(transparent)]
    Unknown(names::Unknown),
}

fn by_extension<T: Copy>(path: &Path, known: &[(&'static str, T)]) -> Result<T, BadExtension> {
    let extension = files::extension(path);
    let found = known.iter().find(|(each, _)| *each == extension).map(|(_, format)| *format);
    let known = known.iter().map(|(each, _)| *each);
    found.ok_or_else(|| match extension.as_str() {
        "" => BadExtension::Missing(known.collect()),
        _ => BadExtension::Unknown(names::unknown("file extension", &extension, known)),
    })
}

/// Where on the Earth a file lies, as its sidecar has it. Both pairs are in the units of the
/// system.
#[derive(Clone, PartialEq, Debug, serde::Serialize, serde::Deserialize)]
pub struct SidecarPlace {
    pub crs: Option<String>,
    /// The easting and the northing of its north-west sample.
    pub origin: [f64; 2],
    pub cell: [f64; 2],
}

/// The JSON file that describes `path`: `land.png.json` for `land.png`.
pub fn sidecar_path(path: &Path) -> PathBuf {
    path.with_added_extension("json")
}
