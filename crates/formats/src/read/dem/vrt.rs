//! GDAL's virtual rasters, as far as they place plain files side by side.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use orogen_base::error::Cause;
use orogen_base::{files, limits};
use roxmltree::{Document, Node};

use super::companions::{band_tags, child, number, read_georeference};
use super::opening::{Nesting, TRANSLATE};
use super::raster::{Raster, SampleKind};
use super::{ReadOptions, Rules, opening};

/// A rectangle of one file's band, and where it goes. A rectangle is its left, its top, its width
/// and its height.
struct Piece {
    path: PathBuf,
    band: usize,
    from: Option<[f64; 4]>,
    to: Option<[f64; 4]>,
    no_data: Option<f64>,
    scale: [f64; 2],
}

fn source_path(vrt: &Path, name: Node) -> PathBuf {
    let written = name.text().unwrap_or("").trim().replace('\\', "/");
    if name.attribute("relativeToVRT") == Some("1") {
        files::folder_of(vrt).join(written)
    } else {
        written.into()
    }
}

pub fn sources(path: &Path) -> Vec<PathBuf> {
    let text = files::read_text(path).unwrap_or_default();
    let Ok(document) = Document::parse(&text) else { return Vec::new() };
    document
        .descendants()
        .filter(|node| node.has_tag_name("SourceFilename"))
        .take(limits::DEM_FILES)
        .map(|name| source_path(path, name))
        .collect()
}

fn piece(vrt: &Path, source: Node) -> Result<Piece, Cause> {
    let named = |name: &str| source.children().find(|child| child.has_tag_name(name));
    let is_plain = ["SimpleSource", "ComplexSource"].contains(&source.tag_name().name())
        && ["LUT", "Exponent", "ColorTableComponent"].iter().all(|name| named(name).is_none());
    let name = named("SourceFilename")
        .filter(|_| is_plain)
        .ok_or(format!("it computes its pixels; convert it with: {TRANSLATE}"))?;
    let rectangle = |name| {
        named(name).map(|node| {
            ["xOff", "yOff", "xSize", "ySize"]
                .map(|side| node.attribute(side).and_then(number).unwrap_or(0.0))
        })
    };
    let setting = |name| child(source, name).and_then(number);
    let size = |name| rectangle(name).map(|[.., width, height]| [width, height]);
    if source.attribute("resampling").is_some_and(|way| !way.starts_with("near"))
        && size("SrcRect") != size("DstRect")
    {
        return Err(format!("it resamples its files; convert it with: {TRANSLATE}").into());
    }
    Ok(Piece {
        path: source_path(vrt, name),
        band: (setting("SourceBand").unwrap_or(1.0) as usize).saturating_sub(1),
        from: rectangle("SrcRect"),
        to: rectangle("DstRect"),
        no_data: setting("NODATA"),
        scale: [setting("ScaleRatio").unwrap_or(1.0), setting("ScaleOffset").unwrap_or(0.0)],
    })
}

/// Each cell takes the nearest sample, as in GDAL.
fn paste(
    piece: &Piece,
    values: &mut [f32],
    [width, height]: [usize; 2],
    rules: Rules,
) -> Result<Vec<String>, Cause> {
    let options = ReadOptions { rules, ..ReadOptions::default() };
    let raster = opening::open(&piece.path, &options, Nesting::InList)?;
    if piece.band >= raster.bands.len() {
        return Err(format!("it has no band {}", piece.band + 1).into());
    }
    let own = raster.band(piece.band)?;
    let whole = [0.0, 0.0, raster.size[0] as f64, raster.size[1] as f64];
    let mask =
        raster.mask.filter(|mask| *mask != piece.band).map(|mask| raster.band(mask)).transpose()?;
    let (from, to) = (piece.from.unwrap_or(whole), piece.to.unwrap_or(whole));
    let [columns, rows] = [(0, width), (1, height)].map(|(axis, side)| {
        let source = |index: usize| {
            let fraction = (index as f64 + 0.5 - to[axis]) / to[axis + 2];
            let at = from[axis] + fraction * from[axis + 2];
            ((0.0..1.0).contains(&fraction) && (0.0..whole[axis + 2]).contains(&at))
                .then_some((index, at as usize))
        };
        (0..side).filter_map(source).collect::<Vec<_>>()
    });
    // Its rows are as GDAL gives them, which turns those of a few formats.
    let extension = files::extension(&piece.path);
    let is_turned = extension == "ter"
        || raster.is_turned_in_gdal && (extension == "xyz" || rules == Rules::Current)
        || extension == "xyz"
            && !rules.heeds(
                "lists points that run from the south",
                &mut raster.sample_notes.borrow_mut(),
            )
        || raster.own.is_some_and(|_| raster.orientation == 4);
    for (y, own_y) in rows {
        let own_y = if is_turned { raster.size[1] - 1 - own_y } else { own_y };
        for (x, own_x) in &columns {
            let at = own_y * raster.size[0] + own_x;
            let value = own[at];
            if !value.is_nan()
                && mask.as_ref().is_none_or(|mask| mask[at] != 0.0)
                && piece.no_data.is_none_or(|hole| hole as f32 != value)
            {
                values[y * width + x] = (f64::from(value) * piece.scale[0] + piece.scale[1]) as f32;
            }
        }
    }
    Ok(raster.sample_notes.take())
}

pub fn open(path: &Path, rules: Rules) -> Result<Raster, Cause> {
    let text = files::read_text(path)?;
    let document = Document::parse(&text)?;
    let root = document.root_element();
    let bands: Vec<_> = root.children().filter(|node| node.has_tag_name("VRTRasterBand")).collect();
    if bands.is_empty() || bands.iter().chain([&root]).any(|node| node.has_attribute("subClass")) {
        return Err(format!(
            "it is warped or computed, not a plain mosaic; convert it with: {TRANSLATE}"
        )
        .into());
    }
    let is_source = |node: &Node| node.tag_name().name().ends_with("Source");
    if root.descendants().filter(is_source).count() > limits::DEM_FILES {
        return Err(format!("it lists more than the limit of {} files", limits::DEM_FILES).into());
    }
    let pieces = bands
        .iter()
        .map(|band| band.children().filter(is_source).map(|source| piece(path, source)).collect());
    let pieces = pieces.collect::<Result<Vec<Vec<_>>, _>>()?;
    let size = ["rasterXSize", "rasterYSize"]
        .map(|side| root.attribute(side).and_then(number).unwrap_or(0.0) as usize);
    let numbers = match bands[0].attribute("dataType").unwrap_or("Byte") {
        "Byte" => SampleKind::unsigned(8),
        "UInt16" => SampleKind::unsigned(16),
        float if float.starts_with("Float") => SampleKind::Float,
        _ => SampleKind::Signed,
    };
    let sample_notes = Rc::<RefCell<Vec<String>>>::default();
    let found = sample_notes.clone();
    let read = move |band: usize| {
        let mut values = vec![f32::NAN; size[0] * size[1]];
        for piece in &pieces[band] {
            let notes = paste(piece, &mut values, size, rules)
                .map_err(|cause| format!("{} in it: {cause}", piece.path.display()))?;
            found.borrow_mut().extend(notes);
        }
        Ok(values)
    };
    let is = |band: &Node, color| child(*band, "ColorInterp") == Some(color);
    let mut raster = Raster {
        bands: bands.iter().copied().map(band_tags).collect(),
        is_color: bands.len() >= 3 && is(&bands[0], "Red"),
        sample_notes,
        mask: bands.iter().position(|band| is(band, "Alpha")),
        ..Raster::new(size, numbers, 0, read)?
    };
    read_georeference(root, &mut raster)?;
    Ok(raster)
}
