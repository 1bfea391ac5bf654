//! One file's samples, as its format holds them.

use std::cell::RefCell;
use std::rc::Rc;

use glam::{DVec2, dvec2};
use orogen_base::error::Cause;
use orogen_base::limits;
use orogen_base::values::Crs;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SampleKind {
    /// With the value that stands for white.
    Unsigned(f32),
    Signed,
    Float,
}

impl SampleKind {
    pub fn unsigned(bits: u16) -> Self {
        Self::Unsigned(f32::from(bits).exp2() - 1.0)
    }
}

/// Where the samples lie, in the units of their system.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MapLattice {
    /// The first sample itself, not the corner of its cell.
    pub first: DVec2,
    /// To the next column and the next row. Rows that run south have a step below zero.
    pub step: DVec2,
}

impl MapLattice {
    /// From the six numbers as GDAL orders them, which start at the first cell's corner.
    pub fn of_transform([x, step_x, skew_x, y, skew_y, step_y]: [f64; 6]) -> Result<Self, Cause> {
        let step = dvec2(step_x, step_y);
        if skew_x.abs().max(skew_y.abs()) > 1e-6 * step.abs().min_element() {
            return Err("its grid is turned from north; straighten it with: gdalwarp -r cubic IN \
                        OUT.tif"
                .into());
        }
        Ok(Self { first: dvec2(x, y) + 0.5 * step, step })
    }

    pub fn is_usable(&self) -> bool {
        self.first.abs().max_element() < limits::MAGNITUDE
            && self.first.is_finite()
            && self.step.to_array().iter().all(|step| (1e-12..1e7).contains(&step.abs()))
    }
}

/// Gives one band, counted from 0.
pub type BandReader = Box<dyn Fn(usize) -> Result<Vec<f32>, Cause>>;

/// What is said of one band's values.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct BandTags {
    pub no_data: Option<f64>,
    pub scale: Option<f64>,
    pub offset: Option<f64>,
    /// Metres in one unit.
    pub unit: Option<f64>,
    pub has_unknown_unit: bool,
}

impl BandTags {
    pub fn or(self, other: Self) -> Self {
        Self {
            no_data: self.no_data.or(other.no_data),
            scale: self.scale.or(other.scale),
            offset: self.offset.or(other.offset),
            unit: self.unit.or(other.unit),
            has_unknown_unit: self.has_unknown_unit || other.has_unknown_unit,
        }
    }

    pub fn with_unit(self, name: &str) -> Self {
        Self {
            unit: metres_in(name),
            has_unknown_unit: metres_in(name).is_none() && !name.trim().is_empty(),
            ..self
        }
    }
}

pub struct Raster {
    pub size: [usize; 2],
    pub numbers: SampleKind,
    /// One for each band that the user can choose.
    pub bands: Vec<BandTags>,
    /// Their names, in a format that has them, and the one that its names mark as the height.
    pub band_names: Vec<String>,
    pub default_band: Option<usize>,
    /// Whether the first three are red, green and blue.
    pub is_color: bool,
    /// The band that is 0 where there is no data. It may lie beyond `bands`.
    pub mask: Option<usize>,
    pub read: BandReader,
    pub lattice: Option<MapLattice>,
    pub crs: Option<Crs>,
    /// As TIFF and Exif number them; 1 is upright.
    pub orientation: u8,
    /// Whether GDAL has its rows in the other order.
    pub is_turned_in_gdal: bool,
    /// Whether its format holds nothing but elevations.
    pub is_elevation: bool,
    /// For one of our own exports: what its sidecar says.
    pub own: Option<OwnExport>,
    pub notes: Vec<String>,
    /// Those on how its samples are decoded, which hold for a list that names it too. A list knows
    /// them only once a band is read.
    pub sample_notes: Rc<RefCell<Vec<String>>>,
}

#[derive(Clone, Copy)]
pub struct OwnExport {
    pub range: Option<[f64; 2]>,
    /// Whether its world had a place of its own.
    pub is_on_earth: bool,
}

/// Call it before anything of that size is allocated.
pub fn check_size([width, height]: [usize; 2]) -> Result<[usize; 2], Cause> {
    let sides = 2..=limits::DEM_SIDE as usize;
    if sides.contains(&width)
        && sides.contains(&height)
        && (width * height) as u64 <= limits::DEM_SAMPLES
    {
        return Ok([width, height]);
    }
    let most = limits::DEM_SAMPLES.isqrt();
    Err(format!(
        "it has {width}×{height} samples, and the limit is from 2 to {} a side, and {most}×{most} \
         in all",
        sides.end()
    )
    .into())
}

impl Raster {
    pub fn new(
        size: [usize; 2],
        numbers: SampleKind,
        bands: usize,
        read: impl Fn(usize) -> Result<Vec<f32>, Cause> + 'static,
    ) -> Result<Self, Cause> {
        Ok(Self {
            size: check_size(size)?,
            numbers,
            bands: vec![BandTags::default(); bands],
            band_names: Vec::new(),
            default_band: None,
            is_color: false,
            mask: None,
            read: Box::new(read),
            lattice: None,
            crs: None,
            orientation: 1,
            is_turned_in_gdal: false,
            is_elevation: false,
            own: None,
            notes: Vec::new(),
            sample_notes: Rc::default(),
        })
    }

    pub fn band(&self, index: usize) -> Result<Vec<f32>, Cause> {
        let [width, height] = self.size;
        // The band, and the copy that is made of it.
        orogen_base::memory::require_for::<[f32; 2]>(width * height)
            .map_err(|shortage| format!("it {shortage}"))?;
        let values = (self.read)(index)?;
        if values.len() == width * height {
            return Ok(values);
        }
        Err(format!(
            "it should hold {width}×{height} = {} samples, but holds {}",
            width * height,
            values.len()
        )
        .into())
    }
}

/// Metres in the unit that GDAL or a user calls so.
fn metres_in(unit: &str) -> Option<f64> {
    let unit = unit.trim().to_lowercase().replace([' ', '_', '-', '.', '(', ')'], "");
    match unit.trim_end_matches('s') {
        "m" | "metre" | "meter" => Some(1.0),
        "ft" | "foot" | "feet" | "internationalfoot" => Some(orogen_base::values::FOOT),
        "usft" | "ftu" | "footu" | "feetu" => Some(orogen_base::values::SURVEY_FOOT),
        name if name.contains("survey") => Some(orogen_base::values::SURVEY_FOOT),
        "fathom" => Some(1.8288),
        "dm" | "decimetre" | "decimeter" => Some(0.1),
        "cm" | "centimetre" | "centimeter" => Some(0.01),
        "mm" | "millimetre" | "millimeter" => Some(0.001),
        "km" | "kilometre" | "kilometer" => Some(1000.0),
        _ => None,
    }
}
