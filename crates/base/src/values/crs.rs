//! Coordinate reference systems. They are carried from file to file, and only their units and scale
//! are ever looked into.

use std::collections::BTreeMap;

use super::epsg;

pub const FOOT: f64 = 0.3048;
pub const SURVEY_FOOT: f64 = 1200.0 / 3937.0;

const MODEL: u16 = 1024;
const RASTER_TYPE: u16 = 1025;
const CITATION: u16 = 1026;
const GEOGRAPHIC: u16 = 2048;
const ANGULAR_UNIT: u16 = 2054;
const SEMI_MAJOR_AXIS: u16 = 2057;
const PROJECTED: u16 = 3072;
const PROJECTED_CITATION: u16 = 3073;
const LINEAR_UNIT: u16 = 3076;
const LINEAR_UNIT_SIZE: u16 = 3077;
const VERTICAL: u16 = 4096;
const VERTICAL_UNIT: u16 = 4099;
const USER_DEFINED: u16 = 32767;
/// How a GeoTIFF holds well-known text, in its citation.
const WKT_MARK: &str = "ESRI PE String = ";

/// The value of one GeoTIFF key.
#[derive(Clone, Debug, PartialEq)]
pub enum GeoValue {
    Code(u16),
    Numbers(Vec<f64>),
    Text(String),
}

pub type GeoKeys = BTreeMap<u16, GeoValue>;

#[derive(Clone, Debug, PartialEq)]
pub enum Crs {
    Epsg {
        horizontal: u16,
        vertical: Option<u16>,
    },
    Wkt(String),
    /// One that a GeoTIFF spells out.
    Keys(GeoKeys),
}

/// What a step of 1 along the ground is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum GroundUnit {
    Metres(f64),
    Degree,
    /// A metre at the equator, and less toward the poles.
    Mercator,
}

fn code_of(keys: &GeoKeys, key: u16) -> Option<u16> {
    if let Some(GeoValue::Code(code @ 1..USER_DEFINED)) = keys.get(&key) {
        Some(*code)
    } else {
        None
    }
}

fn metres_in(unit_code: u16) -> Option<f64> {
    [(9001, 1.0), (9002, FOOT), (9003, SURVEY_FOOT), (9036, 1000.0)]
        .into_iter()
        .find(|(code, _)| *code == unit_code)
        .map(|(_, metres)| metres)
}

/// The horizontal part of well-known text, and any vertical part.
fn halves(wkt: &str) -> (&str, Option<&str>) {
    let start = ["VERT_CS[", "VERTCS[", "VERTCRS["].iter().find_map(|word| wkt.find(word));
    (&wkt[..start.unwrap_or(wkt.len())], start.map(|start| &wkt[start..]))
}

fn last_unit(wkt: &str) -> Option<f64> {
    let (_, after) = wkt.rsplit_once("UNIT[\"")?.1.split_once("\",")?;
    after
        .split([',', ']'])
        .next()?
        .trim()
        .parse()
        .ok()
        .filter(|size: &f64| size.is_normal() && *size > 0.0)
}

/// The code that ends well-known text, `depth` brackets down. Any deeper one names only a part of
/// it.
fn own_code(wkt: &str, depth: usize) -> Option<u16> {
    let after = wkt.rsplit_once("[\"EPSG\",")?.1;
    (after.matches(']').count() == depth + 1)
        .then(|| after.split(']').next()?.trim_matches(['"', ' ']).parse().ok())?
}

impl Crs {
    /// Reads what [`Display`](std::fmt::Display) writes, or the text of a `.prj`.
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.trim();
        if let Some(codes) =
            text.get(..5).filter(|start| start.eq_ignore_ascii_case("EPSG:")).map(|_| &text[5..])
        {
            let (horizontal, vertical) = codes
                .split_once('+')
                .map_or((codes, None), |(horizontal, vertical)| (horizontal, Some(vertical)));
            return Some(Self::Epsg {
                horizontal: horizontal.parse().ok()?,
                vertical: vertical.map(str::parse).transpose().ok()?,
            });
        }
        if let Some(keys) = text.strip_prefix("GeoKeys:") {
            let key = |pair: &str| {
                let (key, value) = pair.trim_start().split_once('=')?;
                let value = match (value.strip_prefix('\''), value.strip_prefix('[')) {
                    (Some(text), _) => GeoValue::Text(text.strip_suffix('\'')?.into()),
                    (_, Some(list)) => GeoValue::Numbers(
                        list.strip_suffix(']')?
                            .split(',')
                            .map(|number| number.trim().parse().ok())
                            .collect::<Option<_>>()?,
                    ),
                    _ => GeoValue::Code(value.parse().ok()?),
                };
                Some((key.parse().ok()?, value))
            };
            return keys.split(';').map(key).collect::<Option<_>>().map(Self::Keys);
        }
        let is_wkt = ["PROJC", "GEOGC", "COMP"].iter().any(|start| text.starts_with(start))
            && text.ends_with(']');
        let spelt = is_wkt.then(|| Self::Wkt(text.into()))?;
        // A code is shorter, but only the text gives the units of one that is not known.
        let is_near = |a: f64, b: f64| (a / b - 1.0).abs() < 1e-4;
        let is_whole = |coded: &Self| {
            (coded.unknown_code().is_none() || spelt.ground_unit() == GroundUnit::Metres(1.0))
                && spelt
                    .height_unit()
                    .is_none_or(|unit| is_near(unit, coded.height_unit().unwrap_or(1.0)))
        };
        Some(spelt.coded().filter(is_whole).unwrap_or(spelt))
    }

    /// The codes that well-known text gives for the whole of itself.
    fn coded(&self) -> Option<Self> {
        let Self::Wkt(wkt) = self else { return None };
        let (horizontal, vertical) = halves(wkt);
        let vertical = vertical.map_or(Some(None), |vertical| own_code(vertical, 2).map(Some))?;
        Some(Self::Epsg { horizontal: own_code(horizontal, 1)?, vertical })
    }

    /// `None` for a frame that is only local.
    pub fn of_keys(mut keys: GeoKeys) -> Option<Self> {
        keys.remove(&RASTER_TYPE);
        let is_geographic = code_of(&keys, MODEL) == Some(2);
        if let Some(GeoValue::Text(citation)) =
            keys.get(&PROJECTED_CITATION).filter(|_| code_of(&keys, MODEL).is_none())
            && let Some(wkt) = citation.strip_prefix(WKT_MARK).and_then(Self::parse)
        {
            return Some(wkt);
        }
        let coded = code_of(&keys, if is_geographic { GEOGRAPHIC } else { PROJECTED })
            .map(|horizontal| Self::Epsg { horizontal, vertical: code_of(&keys, VERTICAL) });
        for value in keys.values_mut() {
            if let GeoValue::Text(text) = value {
                *text = text.replace(';', ",");
            }
        }
        let is_in_feet = code_of(&keys, LINEAR_UNIT).is_some_and(|unit| unit != 9001);
        let spelt = (code_of(&keys, MODEL).is_some() || coded.is_some() || is_in_feet)
            .then_some(Self::Keys(keys))?;
        // A file may give a code, and then other units than the code's.
        let is_whole = |coded: &Self| {
            coded.ground_unit() == spelt.ground_unit()
                && coded.version_2_units().0 == spelt.version_2_units().0
                && coded.height_unit().unwrap_or(1.0) == spelt.height_unit().unwrap_or(1.0)
        };
        Some(coded.filter(is_whole).unwrap_or(spelt))
    }

    /// For a GeoTIFF whose pixels are areas. With no system, the frame is a local one of metres.
    pub fn keys(crs: Option<&Self>) -> GeoKeys {
        let code = |(key, code)| (key, GeoValue::Code(code));
        let mut keys: GeoKeys = match crs {
            None => [(MODEL, USER_DEFINED), (LINEAR_UNIT, 9001)].map(code).into(),
            Some(crs @ Self::Epsg { horizontal, vertical }) => {
                let own = if crs.ground_unit() == GroundUnit::Degree {
                    [(MODEL, 2), (GEOGRAPHIC, *horizontal)]
                } else {
                    [(MODEL, 1), (PROJECTED, *horizontal)]
                };
                own.into_iter()
                    .chain(vertical.map(|vertical| (VERTICAL, vertical)))
                    .map(code)
                    .collect()
            }
            Some(Self::Wkt(wkt)) => [
                code((MODEL, USER_DEFINED)),
                (PROJECTED_CITATION, GeoValue::Text(format!("{WKT_MARK}{wkt}"))),
            ]
            .into(),
            Some(Self::Keys(keys)) => keys.clone(),
        };
        keys.insert(RASTER_TYPE, GeoValue::Code(1));
        keys
    }

    /// Its code, if only that could give its unit and it is not known. The unit is then taken
    /// for a metre.
    pub fn unknown_code(&self) -> Option<u16> {
        let is_spelt = matches!(self, Self::Keys(keys) if code_of(keys, MODEL) == Some(2) || keys.contains_key(&LINEAR_UNIT));
        self.code().filter(|code| !is_spelt && epsg::ground_unit(*code).is_none())
    }

    pub fn ground_unit(&self) -> GroundUnit {
        self.ground_unit_by(epsg::ground_unit)
    }

    /// The units of ground and height as format version 2 has them. It knows fewer codes, and
    /// believes a code over the text around it.
    pub fn version_2_units(&self) -> (GroundUnit, Option<f64>) {
        let coded = self.coded();
        let crs = coded.as_ref().unwrap_or(self);
        (crs.ground_unit_by(epsg::defined_unit), crs.height_unit())
    }

    fn ground_unit_by(&self, table: fn(u16) -> Option<GroundUnit>) -> GroundUnit {
        let of_code = |code| table(code).unwrap_or(GroundUnit::Metres(1.0));
        match self {
            Self::Epsg { horizontal, .. } => of_code(*horizontal),
            Self::Wkt(wkt) if !wkt.contains("PROJC") => GroundUnit::Degree,
            Self::Wkt(wkt)
                if ["Mercator_Auxiliary_Sphere", "Pseudo-Mercator"]
                    .iter()
                    .any(|name| wkt.contains(name)) =>
            {
                GroundUnit::Mercator
            }
            Self::Wkt(wkt) => GroundUnit::Metres(last_unit(halves(wkt).0).unwrap_or(1.0)),
            Self::Keys(keys) if code_of(keys, MODEL) == Some(2) => GroundUnit::Degree,
            Self::Keys(keys) => {
                let size = if let Some(GeoValue::Numbers(size)) = keys.get(&LINEAR_UNIT_SIZE) {
                    size.first().copied()
                } else {
                    None
                };
                match (
                    code_of(keys, PROJECTED).map(of_code),
                    code_of(keys, LINEAR_UNIT).and_then(metres_in).or(size),
                ) {
                    (Some(GroundUnit::Mercator), _) => GroundUnit::Mercator,
                    (coded, metres) => {
                        metres.map(GroundUnit::Metres).or(coded).unwrap_or(GroundUnit::Metres(1.0))
                    }
                }
            }
        }
    }

    /// Metres in one unit of height, if it has a vertical part.
    pub fn height_unit(&self) -> Option<f64> {
        match self {
            Self::Epsg { vertical, .. } => vertical.map(epsg::height_unit),
            Self::Wkt(wkt) => last_unit(halves(wkt).1?),
            Self::Keys(keys) => code_of(keys, VERTICAL_UNIT)
                .and_then(metres_in)
                .or(code_of(keys, VERTICAL).map(epsg::height_unit)),
        }
    }

    /// The EPSG code of its horizontal part.
    pub fn code(&self) -> Option<u16> {
        match self {
            Self::Epsg { horizontal, .. } => Some(*horizontal),
            Self::Keys(keys) => {
                code_of(keys, if code_of(keys, MODEL) == Some(2) { GEOGRAPHIC } else { PROJECTED })
            }
            Self::Wkt(_) => None,
        }
    }

    /// Whether its vertical axis points down.
    pub fn measures_depth(&self) -> bool {
        match self {
            Self::Epsg { vertical, .. } => vertical.is_some_and(epsg::is_depth),
            Self::Keys(keys) => code_of(keys, VERTICAL).is_some_and(epsg::is_depth),
            Self::Wkt(wkt) => {
                let vertical = halves(wkt).1.unwrap_or("").to_lowercase().replace(' ', "");
                // The second is ESRI's way to say it.
                vertical.contains(",down") || vertical.contains("\"direction\",-1")
            }
        }
    }

    /// A few old French systems count in grads.
    pub fn degrees_in_unit(&self) -> f64 {
        let is_grad = match self {
            Self::Keys(keys) => code_of(keys, ANGULAR_UNIT) == Some(9105),
            Self::Wkt(wkt) => wkt.to_lowercase().contains("unit[\"grad"),
            Self::Epsg { horizontal, .. } => {
                [4807, 4810, 4811, 4816, 4821, 4902].contains(horizontal)
            }
        };
        if is_grad { 0.9 } else { 1.0 }
    }

    /// That of its planet, in metres, if it spells that out.
    pub fn radius(&self) -> Option<f64> {
        let radius = match self {
            Self::Keys(keys) if let Some(GeoValue::Numbers(axis)) = keys.get(&SEMI_MAJOR_AXIS) => {
                axis.first().copied()
            }
            Self::Wkt(wkt) => wkt
                .split_once("OID[\"")?
                .1
                .split_once("\",")?
                .1
                .split(',')
                .next()?
                .trim()
                .parse()
                .ok(),
            _ => None,
        };
        radius.filter(|radius| (1.0..1e9).contains(radius))
    }

    /// Short enough for one line.
    pub fn title(&self) -> String {
        match self {
            Self::Epsg { .. } => self.to_string(),
            Self::Wkt(wkt) => wkt.split('"').nth(1).unwrap_or("custom").chars().take(60).collect(),
            Self::Keys(keys) if let Some(GeoValue::Text(name)) = keys.get(&CITATION) => {
                name.chars().take(60).collect()
            }
            Self::Keys(_) => "custom".into(),
        }
    }
}

impl std::fmt::Display for Crs {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Epsg { horizontal, vertical: None } => write!(f, "EPSG:{horizontal}"),
            Self::Epsg { horizontal, vertical: Some(vertical) } => {
                write!(f, "EPSG:{horizontal}+{vertical}")
            }
            Self::Wkt(wkt) => f.write_str(wkt),
            Self::Keys(keys) => {
                let pair = |(key, value): (&u16, &GeoValue)| match value {
                    GeoValue::Code(code) => format!("{key}={code}"),
                    GeoValue::Numbers(numbers) => format!("{key}={numbers:?}"),
                    GeoValue::Text(text) => format!("{key}='{text}'"),
                };
                write!(f, "GeoKeys: {}", keys.iter().map(pair).collect::<Vec<_>>().join("; "))
            }
        }
    }
}
