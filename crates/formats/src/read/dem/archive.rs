//! A zipped or gzipped file. It is unpacked to a temporary folder, so its size never counts against
//! memory.

use std::fs::File;
use std::io;
use std::io::Read;
use std::path::Path;

use orogen_base::error::Cause;
use orogen_base::{files, limits};

use super::opening::{EXTENSIONS, Nesting};
use super::raster::Raster;
use super::{ReadOptions, opening};
use crate::read::open as buffered;

const MOST_ENTRIES: usize = 1000;

fn too_large() -> Cause {
    format!(
        "it unpacks to more than the limit of {} MiB; unpack it yourself",
        limits::UNPACKED_BYTES >> 20
    )
    .into()
}

pub fn open(path: &Path, is_zip: bool, options: &ReadOptions) -> Result<Raster, Cause> {
    let folder = tempfile::tempdir()?;
    let name = if is_zip { unzip(path, folder.path())? } else { gunzip(path, folder.path())? };
    let raster = opening::open(&folder.path().join(&name), options, Nesting::InArchive)
        .map_err(|cause| format!("{name} in it: {cause}"))?;
    let read = raster.read;
    // The folder lasts as long as the reader.
    Ok(Raster {
        read: Box::new(move |band| {
            folder.path().metadata().map_err(Cause::from).and_then(|_| read(band))
        }),
        ..raster
    })
}

fn gunzip(path: &Path, folder: &Path) -> Result<String, Cause> {
    let unpacked = || {
        buffered(path)
            .map(|file| flate2::bufread::MultiGzDecoder::new(file).take(limits::UNPACKED_BYTES + 1))
    };
    // A gzip file does not truly say its size, so that is counted before any of it is written.
    if io::copy(&mut unpacked()?, &mut io::sink())? > limits::UNPACKED_BYTES {
        return Err(too_large());
    }
    let name = files::stem_of(path);
    io::copy(&mut unpacked()?, &mut File::create(folder.join(&name))?)?;
    Ok(name)
}

/// Unpacks the raster and what goes with it, and returns its name. No name in the archive steers a
/// path.
fn unzip(path: &Path, folder: &Path) -> Result<String, Cause> {
    let mut archive = zip::ZipArchive::new(buffered(path)?)?;
    if archive.len() > MOST_ENTRIES {
        return Err(format!("it holds more than {MOST_ENTRIES} files; unpack it yourself").into());
    }
    let mut entries = Vec::new();
    for index in 0..archive.len() {
        let entry = archive.by_index_raw(index)?;
        let name = String::from_utf8_lossy(entry.name_raw())
            .rsplit(['/', '\\'])
            .next()
            .unwrap_or("")
            .replace(|c: char| !c.is_alphanumeric() && !"._-".contains(c), "_");
        // macOS adds a hidden twin for every file.
        entries.extend(
            (entry.is_file() && !name.starts_with('.')).then(|| (index, name, entry.size())),
        );
    }
    let raster = choose(entries.iter().map(|(_, name, _)| name.as_str()))?.to_owned();
    let wanted = opening::files_read(Path::new(&folder.join(&raster)));
    entries.retain(|(_, name, _)| wanted.contains(&folder.join(name)));
    if entries.iter().fold(0u64, |sum, (.., size)| sum.saturating_add(*size))
        > limits::UNPACKED_BYTES
    {
        return Err(too_large());
    }
    for (index, name, size) in entries {
        if io::copy(
            &mut archive.by_index(index)?.take(size + 1),
            &mut File::create(folder.join(&name))?,
        )? != size
        {
            return Err(format!("{name} in it is not of the size that it states").into());
        }
    }
    Ok(raster)
}

/// A download often has a preview or a map of quality beside its elevations.
fn choose<'a>(names: impl Iterator<Item = &'a str>) -> Result<&'a str, Cause> {
    let is = |name: &str, extensions: &[&str]| {
        extensions.contains(&files::extension(Path::new(name)).as_str())
    };
    let mut rasters: Vec<_> =
        names.filter(|name| is(name, &EXTENSIONS) && !is(name, &["json", "vrt"])).collect();
    let is_data = |name: &&str| !is(name, &["jpg", "jpeg", "png", "bmp"]);
    let is_named_so =
        |name: &&str| ["dem", "dsm", "dtm"].iter().any(|word| name.to_lowercase().contains(word));
    for is_likelier in [&is_data as &dyn Fn(&&str) -> bool, &is_named_so] {
        if rasters.iter().any(is_likelier) {
            rasters.retain(is_likelier);
        }
    }
    match rasters[..] {
        [only] => Ok(only),
        [] => Err("it holds no heightmap of a format that is read".into()),
        [first, second, ..] => Err(format!(
            "it holds several heightmaps, such as {first} and {second}; unpack it, and import \
             those that you want"
        )
        .into()),
    }
}
