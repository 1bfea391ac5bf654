//! Why an evaluation or a query is refused.

use orogen_base::error::Refusal;
use orogen_base::limits;
use orogen_base::values::Signal;

#[derive(Debug, thiserror::Error)]
pub enum EvaluationError {
    #[error("a map has from 2 to {} samples a side, not {width}×{height}", limits::MAP_SIDE)]
    MapSize { width: u32, height: u32 },
    #[error(
        "the region {x},{y},{columns},{rows} is empty or reaches outside the map of \
         {width}×{height} samples"
    )]
    Region { x: u32, y: u32, columns: u32, rows: u32, width: u32, height: u32 },
    #[error(
        "at most {} samples fit in one field; evaluate regions, or export",
        limits::FIELD_SAMPLES
    )]
    FieldTooLarge,
    #[error("the field {0}; evaluate regions, or export")]
    Memory(orogen_base::memory::Shortage),
    #[error("a query needs heights, and the graph gives {}", .0.noun())]
    NoHeights(Signal),
    #[error("a normal's reach must be above 0 m, not {0}")]
    NormalRadius(f32),
    #[error("x = {x}, y = {y} is no position")]
    Position { x: f32, y: f32 },
    #[error("the result is not a finite number at x = {x:.1} m, y = {y:.1} m")]
    NotFinite { x: f64, y: f64 },
}

impl Refusal for EvaluationError {}
