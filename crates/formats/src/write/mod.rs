//! Writers for images and meshes.

mod deflate;
mod exr;
mod geotiff;
mod glb;
mod instanced;
mod obj;
mod png;
mod points;
mod raw;
mod stl;

use std::fs::File;
use std::io;
use std::io::{BufWriter, Write};

pub use obj::{MATERIALS_HEADING, materials as obj_materials};
use orogen_base::values::Crs;
use orogen_mesh::Mesh;
pub use points::PointFile;

use super::{MeshFormat, RasterFormat};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SampleType {
    U8,
    U16,
    F32,
}

#[derive(Clone, Copy, Debug)]
pub struct Shape<'a> {
    pub size: [u32; 2],
    pub channels: usize,
    pub sample: SampleType,
    /// The easting and the northing of the first sample, and the step to the next, in the units of
    /// `crs`.
    pub origin: [f64; 2],
    pub cell: [f64; 2],
    pub crs: Option<&'a Crs>,
    /// Metres in one unit of the samples, if they are heights on the Earth.
    pub height_unit: Option<f64>,
    /// The metres that 0 and 65535 stand for.
    pub range: [f64; 2],
}

impl Shape<'_> {
    fn row_samples(&self) -> usize {
        self.size[0] as usize * self.channels
    }
}

/// Whole rows of an image, with the channels of each pixel together.
pub enum Rows {
    U8(Vec<u8>),
    U16(Vec<u16>),
    F32(Vec<f32>),
}

fn wrong_samples() -> io::Error {
    io::Error::other("the format cannot hold this type of sample")
}

impl RasterFormat {
    /// Writes an image as its rows arrive, so that memory does not grow with its size.
    pub fn write(
        self,
        file: &File,
        shape: Shape,
        bands: &mut dyn Iterator<Item = Rows>,
    ) -> io::Result<()> {
        match self {
            Self::Png => png::write(file, shape, bands),
            Self::Raw16 | Self::Raw32 => raw::write(file, bands),
            Self::Exr => exr::write(file, shape, bands),
            Self::GeoTiff | Self::GeoTiff16 => geotiff::write(file, shape, bands),
        }
    }
}

/// What a mesh format may hold besides the geometry.
pub struct MeshExtras {
    /// A PNG to drape over the mesh.
    pub color_map: Option<Vec<u8>>,
    /// Metres south to the world's edge, from which a format that counts northward starts.
    pub south_edge: f32,
    /// The name of the file beside it that has its materials.
    pub materials_file: Option<String>,
}

impl MeshFormat {
    pub fn write(self, file: &File, mesh: &Mesh, extras: &MeshExtras) -> io::Result<()> {
        let mut out = BufWriter::with_capacity(1 << 20, file);
        match self {
            Self::Glb => glb::write(&mut out, mesh, extras),
            Self::Obj => obj::write(&mut out, mesh, extras.materials_file.as_deref()),
            Self::Stl => stl::write(&mut out, mesh, extras.south_edge),
        }?;
        out.flush()
    }
}
