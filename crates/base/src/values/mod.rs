//! What an input can hold, and the rules for it. Nothing here knows of nodes or graphs.

mod choice;
mod crs;
mod cylinder;
mod epsg;
mod georeference;
mod invalid;
mod material;
mod ramps;
mod rows;
mod shape;
mod stroke;
mod value;
mod waypoint;
mod world;
mod zone;

pub use choice::{Choice, Names};
pub use crs::{Crs, FOOT, GeoKeys, GeoValue, GroundUnit, SURVEY_FOOT};
pub use georeference::Georeference;
pub use invalid::{ANY, Invalid, check_name, check_range};
pub use material::{Biome, Grain, Landform, Material};
pub use ramps::{RAMPS, ramp_of_photo};
pub use rows::Row;
pub use shape::{Geometry, Setting, Shape, ShapeKind, ShapePoint, Shapes, check_shapes};
pub use stroke::{Brush, Pattern, Stroke, StrokePoint, Strokes, Tip, digest_of_strokes};
pub use value::{Rgb, Signal, Value, Wire};
pub use waypoint::Waypoint;
pub use world::World;
pub use zone::Zone;
