//! Telling a file's format, and which other files go with it.

use std::io::Read;
use std::path::{Path, PathBuf};

use orogen_base::error::Cause;
use orogen_base::{files, limits};

use super::raster::Raster;
use super::{
    ReadOptions, archive, companions, esri, exr, images, raw, terrain_files, tiff, vrt, xyz,
};

pub const EXTENSIONS: [&str; 26] = [
    "tif", "tiff", "png", "exr", "jpg", "jpeg", "bmp", "tga", "webp", "r8", "r16", "r32", "raw",
    "hgt", "asc", "xyz", "bil", "bip", "bsq", "flt", "ter", "bt", "vrt", "json", "zip", "gz",
];

/// Extensions, the format's name, and a command that converts it.
const REFUSED: [(&[&str], &str, &str); 12] = [
    (&["img"], "an ERDAS Imagine file", TRANSLATE),
    (&["dem"], "a USGS DEM", TRANSLATE),
    (&["dt0", "dt1", "dt2"], "a DTED file", TRANSLATE),
    (&["nc", "grd"], "a NetCDF, GMT or Surfer grid", TRANSLATE),
    (&["hdf", "h5", "he5", "bag"], "an HDF file", TRANSLATE),
    (&["jp2", "j2k", "ecw", "sid"], "a wavelet image (JPEG 2000, ECW or MrSID)", TRANSLATE),
    (&["gpkg", "mbtiles"], "a GeoPackage or MBTiles database", TRANSLATE),
    (&["adf"], "an ArcInfo binary grid", TRANSLATE),
    (&["sdat", "rst"], "a SAGA or Idrisi grid", TRANSLATE),
    (
        &["las", "laz"],
        "a lidar point cloud",
        "pdal translate IN OUT.tif --writers.gdal.resolution=1 --writers.gdal.output_type=min",
    ),
    (
        &["psd", "gif", "dds", "hdr", "avif", "pgm"],
        "a picture of a kind that is not read",
        "magick IN OUT.png",
    ),
    (&["7z", "tar", "tgz", "rar", "bz2", "xz"], "an archive of a kind that is not read", "7z x IN"),
];
pub const TRANSLATE: &str = "gdal_translate IN OUT.tif";

/// A download often has the wrong extension. Files with no header can start with anything, so they
/// go by theirs.
fn format_of(path: &Path) -> Result<String, Cause> {
    let extension = files::extension(path);
    let mut start = Vec::new();
    std::fs::File::open(path)?.take(16).read_to_end(&mut start)?;
    let signatures: [(&[u8], _); 10] = [
        (b"II*\0", "tif"),
        (b"MM\0*", "tif"),
        (b"II+\0", "tif"),
        (b"MM\0+", "tif"),
        (b"\x89PNG", "png"),
        (b"\xff\xd8\xff", "jpg"),
        (b"RIFF", "webp"),
        (b"\x76\x2f\x31\x01", "exr"),
        (b"PK\x03\x04", "zip"),
        (b"\x1f\x8b\x08", "gz"),
    ];
    let is_bare = ["r8", "r16", "r32", "raw", "hgt", "bil", "bip", "bsq", "flt"]
        .contains(&extension.as_str());
    // Its extension may be that of another format, as with `.dem` and `.grd`.
    if !is_bare && crate::read::ascii::size(path).is_ok() {
        return Ok("asc".into());
    }
    Ok(signatures
        .into_iter()
        .find(|(signature, _)| !is_bare && start.starts_with(signature))
        .map_or(extension, |(_, format)| format.into()))
}

/// An archive or a list may not lead to another.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Nesting {
    InArchive,
    InList,
    Outermost,
}

pub fn open(path: &Path, options: &ReadOptions, nesting: Nesting) -> Result<Raster, Cause> {
    files::check_size(path, limits::IMAGE_BYTES)?;
    let format = format_of(path)?;
    let sidecar = companions::sidecar(path)?;
    let mut raster = match format.as_str() {
        "zip" | "gz" if nesting > Nesting::InArchive => {
            let mut raster = archive::open(path, format == "zip", options)?;
            return companions::apply(&path.with_extension(""), None, &mut raster).map(|()| raster);
        }
        "vrt" if nesting > Nesting::InList => return vrt::open(path, options.rules),
        "zip" | "gz" | "vrt" => {
            return Err("it is an archive or a list within another; unpack it first".into());
        }
        "tif" | "tiff" => tiff::open(path, options.rules),
        "png" => images::png(path),
        "jpg" | "jpeg" | "bmp" | "tga" | "webp" => images::other(path, &format),
        "exr" => exr::open(path),
        "r8" | "r16" | "r32" | "raw" => {
            raw::open(path, &format, options, sidecar.as_ref().and_then(|sidecar| sidecar.width))
        }
        "hgt" => terrain_files::srtm(path, options.width),
        "ter" => terrain_files::terragen(path),
        "bt" => terrain_files::binary_terrain(path),
        "asc" => esri::ascii(path),
        "bil" | "bip" | "bsq" | "flt" => esri::binary(path, &format, options),
        "xyz" => xyz::open(path),
        other => Err(match REFUSED.iter().find(|(extensions, ..)| extensions.contains(&other)) {
            Some((_, name, command)) => format!("it is {name}; convert it with: {command}"),
            None => format!(
                "its format is not known by its extension; try: {TRANSLATE}. These are read: {}",
                EXTENSIONS.join(", ")
            ),
        }
        .into()),
    }?;
    companions::apply(path, sidecar, &mut raster)?;
    Ok(raster)
}

/// The files that a manifest of ours lists, or else `path` itself.
pub fn tiles_of(path: &Path) -> Result<Vec<PathBuf>, Cause> {
    #[derive(serde::Deserialize)]
    struct Manifest {
        tiles: Vec<ListedTile>,
        #[serde(default)]
        unfinished: bool,
    }
    #[derive(serde::Deserialize)]
    struct ListedTile {
        file: String,
    }
    if files::extension(path) != "json" {
        return Ok(vec![path.to_owned()]);
    }
    let manifest: Manifest = serde_json::from_str(&files::read_text(path)?)
        .map_err(|error| format!("it is no manifest of tiles: {error}"))?;
    if manifest.unfinished {
        return Err("the export of its tiles was not finished; run that again".into());
    }
    Ok(manifest.tiles.iter().map(|tile| files::folder_of(path).join(&tile.file)).collect())
}

/// Every file that reading `path` looks for, whether or not it is there.
pub fn files_read(path: &Path) -> Vec<PathBuf> {
    let listed = match files::extension(path).as_str() {
        "json" => tiles_of(path).unwrap_or_default(),
        "vrt" => vrt::sources(path),
        "zip" | "gz" => {
            return [companions::all_beside(&path.with_extension("")), vec![path.to_owned()]]
                .concat();
        }
        _ => Vec::new(),
    };
    std::iter::once(path.to_owned())
        .chain(listed)
        .flat_map(|path| companions::all_beside(&path).into_iter().chain([path]))
        .collect()
}
