//! The small files beside a raster: a world file, a `.prj`, GDAL's `.aux.xml` and `.msk`, and our
//! own sidecar.

use std::path::{Path, PathBuf};

use glam::{DVec2, dvec2};
use orogen_base::error::Cause;
use orogen_base::files;
use orogen_base::values::Crs;
use roxmltree::Node;
use serde::Deserialize;

use super::raster::{BandTags, MapLattice, OwnExport, Raster};
use crate::{SidecarPlace, sidecar_path};

/// The parts of our own sidecar that matter on the way back in.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct OwnSidecar {
    min: Option<f64>,
    max: Option<f64>,
    pub width: Option<usize>,
    height: Option<usize>,
    south_row_first: bool,
    world_size: [f64; 2],
    cell_size: [f64; 2],
    first_sample: [f64; 2],
    place: Option<SidecarPlace>,
}

/// Other programs put JSON beside a file too.
pub fn sidecar(path: &Path) -> Result<Option<OwnSidecar>, Cause> {
    let found = text_of(&[sidecar_path(path)])?
        .and_then(|text| serde_json::from_str::<OwnSidecar>(&text).ok());
    Ok(found.filter(|own| own.width.is_some() || own.min.zip(own.max).is_some()))
}

/// In lower case and in upper, as old data has it.
pub fn with_extension(path: &Path, extension: &str) -> [PathBuf; 2] {
    [extension.to_owned(), extension.to_uppercase()].map(|extension| path.with_extension(extension))
}

fn world_files(path: &Path) -> Vec<PathBuf> {
    let own = files::extension(path);
    let short: String = own.chars().take(1).chain(own.chars().last()).chain(['w']).collect();
    [short, format!("{own}w"), "wld".into()]
        .iter()
        .flat_map(|extension| with_extension(path, extension))
        .collect()
}

pub fn all_beside(path: &Path) -> Vec<PathBuf> {
    let added = [
        sidecar_path(path),
        path.with_added_extension("aux.xml"),
        path.with_added_extension("msk"),
    ];
    world_files(path)
        .into_iter()
        .chain(with_extension(path, "prj"))
        .chain(with_extension(path, "hdr"))
        .chain(added)
        .collect()
}

/// That of the first that is there.
pub fn text_of(paths: &[PathBuf]) -> Result<Option<String>, Cause> {
    Ok(paths.iter().find(|path| path.exists()).map(|path| files::read_text(path)).transpose()?)
}

/// A decimal comma is as common as a point in these files.
pub fn number(text: &str) -> Option<f64> {
    text.trim().trim_end_matches('\0').replace(',', ".").parse().ok()
}

pub fn child<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    node.children().find(|child| child.has_tag_name(name))?.text()
}

/// From a band of a `.vrt` or an `.aux.xml`.
pub fn band_tags(band: Node) -> BandTags {
    let [no_data, scale, offset] =
        ["NoDataValue", "Scale", "Offset"].map(|name| child(band, name).and_then(number));
    BandTags { no_data, scale, offset, ..BandTags::default() }
        .with_unit(child(band, "UnitType").unwrap_or(""))
}

/// Takes the place and the system from the root of one of those.
pub fn read_georeference(root: Node, raster: &mut Raster) -> Result<(), Cause> {
    if let Some(text) = child(root, "GeoTransform") {
        let numbers = text
            .split(',')
            .map(number)
            .collect::<Option<Vec<_>>>()
            .and_then(|numbers| numbers.try_into().ok());
        raster.lattice =
            Some(MapLattice::of_transform(numbers.ok_or("its GeoTransform is not six numbers")?)?);
    }
    // ArcGIS keeps it deeper.
    let named = child(root, "SRS")
        .or_else(|| root.descendants().find(|node| node.has_tag_name("WKT"))?.text());
    raster.crs = named.and_then(Crs::parse).or(raster.crs.take());
    Ok(())
}

/// As in GDAL, an `.aux.xml` overrules the file itself, and that overrules a world file.
pub fn apply(path: &Path, sidecar: Option<OwnSidecar>, raster: &mut Raster) -> Result<(), Cause> {
    if let Some(text) = text_of(&world_files(path))?.filter(|_| raster.lattice.is_none()) {
        let numbers = text
            .split_whitespace()
            .take(6)
            .map(number)
            .collect::<Option<Vec<_>>>()
            .and_then(|numbers| numbers.try_into().ok());
        let [step_x, skew_y, skew_x, step_y, x, y] =
            numbers.ok_or("its world file is not six numbers")?;
        raster.lattice = Some(MapLattice {
            first: dvec2(x, y),
            ..MapLattice::of_transform([x, step_x, skew_x, y, skew_y, step_y])?
        });
    }
    if let Some(text) = text_of(&with_extension(path, "prj"))?.filter(|_| raster.crs.is_none()) {
        raster.crs = Crs::parse(&text);
        raster.notes.extend(
            raster.crs.is_none().then(|| {
                "has a .prj that is not well-known text, so its system is not known".into()
            }),
        );
    }
    let auxiliary = text_of(&[path.with_added_extension("aux.xml")])?;
    let auxiliary = auxiliary.as_deref().map(roxmltree::Document::parse);
    if let Some(Err(error)) = &auxiliary {
        raster.notes.push(format!("has an .aux.xml that is not read: {error}"));
    }
    if let Some(Ok(document)) = auxiliary {
        read_georeference(document.root_element(), raster)?;
        for band in document.descendants().filter(|node| node.has_tag_name("PAMRasterBand")) {
            let index =
                band.attribute("band").and_then(|band| band.parse::<usize>().ok()?.checked_sub(1));
            if let Some(tags) = index.and_then(|index| raster.bands.get_mut(index)) {
                *tags = band_tags(band).or(*tags);
            }
        }
    }
    if path.with_added_extension("msk").is_file() && raster.mask.is_none() {
        let mask = super::tiff::open(&path.with_added_extension("msk"), super::Rules::Current)?;
        let count = raster.bands.len();
        let own = std::mem::replace(&mut raster.read, Box::new(|_| Ok(Vec::new())));
        (raster.mask, raster.read) = (
            Some(count),
            Box::new(move |band| if band == count { mask.band(0) } else { own(band) }),
        );
    }
    // One of another size, or that lacks the file's place, was written for an earlier file of this
    // name.
    let fits = |own: &OwnSidecar| {
        (own.place.is_some() || raster.crs.is_none())
            && [own.width, own.height]
                .into_iter()
                .zip(raster.size)
                .all(|(own, side)| own.is_none_or(|own| own == side))
    };
    let sidecar = sidecar.filter(fits);
    if sidecar.is_none() && raster.lattice.is_none() && sidecar_path(path).is_file() {
        raster.notes.push(format!(
            "is not described by {}, which is not read",
            files::name_of(&sidecar_path(path))
        ));
    }
    if let Some(own) = sidecar {
        let cell = DVec2::from(own.cell_size) * dvec2(1.0, -1.0);
        let local = MapLattice {
            first: dvec2(0.0, own.world_size[1]) + DVec2::from(own.first_sample) * cell,
            step: cell,
        };
        let placed = own.place.as_ref().map(|place| MapLattice {
            first: place.origin.into(),
            step: DVec2::from(place.cell) * dvec2(1.0, -1.0),
        });
        raster.lattice = raster.lattice.or(placed.or(Some(local)).filter(MapLattice::is_usable));
        raster.crs = raster
            .crs
            .take()
            .or(own.place.as_ref().and_then(|place| Crs::parse(place.crs.as_ref()?)));
        raster.orientation = if own.south_row_first { 4 } else { raster.orientation };
        raster.own = Some(OwnExport {
            range: own.min.zip(own.max).map(Into::into),
            is_on_earth: own.place.is_some(),
        });
    }
    Ok(())
}
