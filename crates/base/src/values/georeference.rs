//! Where on the Earth a grid or a world lies.

use glam::{DVec2, dvec2};

use super::World;
use super::cylinder::Cylinder;
use super::{Crs, GroundUnit};

/// Those of WGS 84. Other ellipsoids differ by less than a ten-thousandth.
const EQUATOR_RADIUS: f64 = 6_378_137.0;
const ECCENTRICITY_SQUARED: f64 = 0.006_694_379_990_14;

/// In the units of its system, or with none, in metres.
#[derive(Clone, Debug, PartialEq)]
pub struct Georeference {
    pub crs: Option<Crs>,
    /// The easting and the northing of the north-west sample.
    pub origin: DVec2,
    /// From there to the south-east sample. Both are above zero.
    pub extent: DVec2,
    /// Metres in the unit that a GeoTIFF's heights are written in, if that is not the system's.
    pub own_height_unit: Option<f64>,
}

impl Georeference {
    /// That of a world which is nowhere: its south-west corner is (0, 0).
    pub fn local(size: [f64; 2]) -> Self {
        Self { crs: None, origin: dvec2(0.0, size[1]), extent: size.into(), own_height_unit: None }
    }

    /// That of a world's whole map, if this is that of its frame.
    pub fn extended(&self, world: &World) -> Self {
        if !world.is_extended() {
            return self.clone();
        }
        let frame = DVec2::from(world.frame());
        let extent = self.extent / frame * DVec2::from(world.size);
        let origin = self.origin + self.extent / frame * world.corner() * dvec2(1.0, -1.0);
        Self { origin, extent, ..self.clone() }
    }

    /// The coordinates of the place that lies these fractions of the way east and south.
    pub fn at(&self, fractions: DVec2) -> DVec2 {
        self.origin + fractions * self.extent * dvec2(1.0, -1.0)
    }

    /// Between the samples of a grid of this size.
    pub fn cell(&self, size: [usize; 2]) -> DVec2 {
        self.extent / DVec2::from(size.map(|side| (side - 1) as f64))
    }

    pub fn ground_unit(&self) -> GroundUnit {
        self.crs.as_ref().map_or(GroundUnit::Metres(1.0), Crs::ground_unit)
    }

    /// Its extent on the ground, measured through its middle.
    pub fn metres(&self) -> DVec2 {
        let middle = self.at(DVec2::splat(0.5)).y;
        let per_radian = |latitude: f64| {
            let flattening = 1.0 - ECCENTRICITY_SQUARED * libm::sin(latitude).powi(2);
            EQUATOR_RADIUS / flattening.sqrt()
                * dvec2(libm::cos(latitude), (1.0 - ECCENTRICITY_SQUARED) / flattening)
        };
        self.extent
            * match self.ground_unit() {
                GroundUnit::Metres(metres) => {
                    let projected = |crs: &Crs| {
                        Cylinder::of(crs)?
                            .scale_at(middle, crs.radius().unwrap_or(EQUATOR_RADIUS) / metres)
                    };
                    metres * self.crs.as_ref().and_then(projected).unwrap_or(DVec2::ONE)
                }
                GroundUnit::Degree => {
                    let radians = self.crs.as_ref().map_or(1.0, Crs::degrees_in_unit).to_radians();
                    match self
                        .crs
                        .as_ref()
                        .and_then(Crs::radius)
                        .filter(|radius| (radius / EQUATOR_RADIUS - 1.0).abs() > 0.01)
                    {
                        Some(other_world) => {
                            other_world * radians * dvec2(libm::cos(middle * radians), 1.0)
                        }
                        None => per_radian(middle * radians) * radians,
                    }
                }
                GroundUnit::Mercator => {
                    let latitude = libm::atan(libm::sinh(middle / EQUATOR_RADIUS));
                    per_radian(latitude) * dvec2(1.0, libm::cos(latitude)) / EQUATOR_RADIUS
                }
            }
    }

    /// To about a millimetre, which keeps text short.
    pub fn rounded(&self, coordinates: DVec2) -> [f64; 2] {
        let steps =
            if self.extent.max_element() <= 360.0 && self.crs.is_some() { 1e8 } else { 1e3 };
        ((coordinates * steps).round() / steps).into()
    }

    /// Metres in one unit of height.
    pub fn height_unit(&self) -> f64 {
        self.own_height_unit.or(self.crs.as_ref().and_then(Crs::height_unit)).unwrap_or(1.0)
    }
}
