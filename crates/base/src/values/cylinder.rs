//! Cylindrical projections, whose metres are true only along one parallel.

use glam::{DVec2, dvec2};

use super::{Crs, GeoValue, epsg};

#[derive(Clone, Copy)]
enum Spacing {
    Equidistant,
    Conformal,
    EqualArea,
}

pub struct Cylinder {
    spacing: Spacing,
    /// Degrees.
    true_latitude: f64,
    origin_latitude: f64,
    scale: f64,
    /// In the system's units.
    false_northing: f64,
}

impl Cylinder {
    pub fn of(crs: &Crs) -> Option<Self> {
        match crs {
            Crs::Wkt(wkt) => Self::of_wkt(wkt),
            Crs::Keys(keys) if let Some(GeoValue::Code(method)) = keys.get(&3075) => {
                let number = |key| match keys.get(&key)? {
                    GeoValue::Numbers(numbers) => numbers.first().copied(),
                    _ => None,
                };
                let spacing = match method {
                    17 => Spacing::Equidistant,
                    7 => Spacing::Conformal,
                    28 => Spacing::EqualArea,
                    _ => return None,
                };
                Some(Self::new(spacing, [3078, 3089, 3092, 3083].map(number)))
            }
            _ => {
                let code = crs.code()?;
                let spacing = match epsg::setting(code, "+proj=")? {
                    "eqc" => Spacing::Equidistant,
                    "merc" => Spacing::Conformal,
                    "cea" => Spacing::EqualArea,
                    _ => return None,
                };
                let number = |name| epsg::setting(code, name)?.parse().ok();
                Some(Self::new(spacing, ["+lat_ts=", "+lat_0=", "+k=", "+y_0="].map(number)))
            }
        }
    }

    fn of_wkt(wkt: &str) -> Option<Self> {
        let wkt = wkt.to_lowercase().replace('_', " ");
        let method =
            wkt.split_once("projection[\"").or(wkt.split_once("method[\""))?.1.split('"').next()?;
        let is = |starts: &[&str]| starts.iter().any(|start| method.starts_with(start));
        let spacing = if is(&["equirectangular", "equidistant cylindrical", "plate carree"]) {
            Spacing::Equidistant
        } else if is(&["mercator"]) {
            Spacing::Conformal
        } else if is(&["cylindrical equal area", "lambert cylindrical equal area", "behrmann"]) {
            Spacing::EqualArea
        } else {
            return None;
        };
        let number = |names: &[&str]| {
            let mut parameters = wkt.split("parameter[\"").skip(1);
            let found = parameters.find(|rest| names.iter().any(|name| rest.starts_with(name)))?;
            found.split([',', ']']).nth(1)?.trim().parse().ok()
        };
        let names: [&[&str]; 4] = [
            &["standard parallel 1", "latitude of 1st standard"],
            &["latitude of origin", "latitude of natural origin"],
            &["scale factor"],
            &["false northing"],
        ];
        Some(Self::new(spacing, names.map(number)))
    }

    fn new(spacing: Spacing, numbers: [Option<f64>; 4]) -> Self {
        let [true_latitude, origin_latitude, scale, false_northing] = numbers;
        Self {
            spacing,
            true_latitude: true_latitude.unwrap_or(0.0),
            origin_latitude: origin_latitude.unwrap_or(0.0),
            scale: scale.unwrap_or(1.0),
            false_northing: false_northing.unwrap_or(0.0),
        }
    }

    /// Ground metres in a map metre, east and north, on a sphere whose `radius` is in the system's
    /// units. None beyond the poles.
    pub fn scale_at(&self, northing: f64, radius: f64) -> Option<DVec2> {
        let at_equator = self.scale * libm::cos(self.true_latitude.to_radians());
        let y = (northing - self.false_northing) / radius;
        let latitude = match self.spacing {
            Spacing::Equidistant => self.origin_latitude.to_radians() + y,
            Spacing::Conformal => libm::atan(libm::sinh(y / at_equator)),
            Spacing::EqualArea => libm::asin(y * at_equator),
        };
        let east = libm::cos(latitude) / at_equator;
        let north = match self.spacing {
            Spacing::Equidistant => 1.0,
            Spacing::Conformal => east,
            Spacing::EqualArea => 1.0 / east,
        };
        (1e-6..1e6).contains(&east).then_some(dvec2(east, north))
    }
}
