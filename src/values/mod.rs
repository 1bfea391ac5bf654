//! What an input can hold, and the rules for it. Nothing here knows of nodes or graphs.

mod choice;
mod invalid;
mod rows;
mod stroke;
mod value;
mod world;

pub use choice::{Choice, Names};
pub use invalid::{ANY, Invalid, check_range};
pub use rows::Row;
pub use stroke::{Brush, Pattern, Stroke, StrokePoint, Strokes, Tip, digest_of_strokes};
pub use value::{Rgb, Signal, Value, Wire};
pub use world::World;
