//! Curves, gradients and lists of heights as rows of a kernel's table.

use super::{Material, Value};

/// One `vec4f` of a kernel's table.
pub type Row = [f32; 4];

impl Value {
    /// For a list: a row that holds its length, then the rows of each item.
    pub fn rows(&self) -> Vec<Row> {
        if let Self::Materials(materials) = self {
            return std::iter::once([materials.len() as f32, 0.0, 0.0, 0.0])
                .chain(materials.iter().flat_map(Material::rows))
                .collect();
        }
        let items: Vec<Row> = match self {
            Self::Numbers(numbers) => {
                numbers.iter().map(|number| [*number as f32, 0.0, 0.0, 0.0]).collect()
            }
            Self::Points(points) => (0..points.len())
                .map(|i| {
                    [points[i][0], points[i][1], curve_slope(points, i), 0.0].map(|n| n as f32)
                })
                .collect(),
            Self::Stops(stops) => {
                let row = |at: f64, [red, green, blue]: [f32; 3]| [at as f32, red, green, blue];
                stops.iter().map(|(at, color)| row(*at, color.channels())).collect()
            }
            _ => Vec::new(),
        };
        std::iter::once([items.len() as f32, 0.0, 0.0, 0.0]).chain(items).collect()
    }
}

/// The slope that keeps a Hermite curve from overshooting: the harmonic mean of the slopes on
/// either side, or level at a turning point (Fritsch and Butland, 1984).
fn curve_slope(points: &[[f64; 2]], index: usize) -> f64 {
    let secant = |from: usize| {
        let (a, b) = (points.get(from)?, points.get(from + 1)?);
        Some(((b[1] - a[1]) / (b[0] - a[0])).clamp(-1e12, 1e12))
    };
    match (index.checked_sub(1).and_then(secant), secant(index)) {
        (Some(before), Some(after)) if before * after > 0.0 => {
            2.0 * before * after / (before + after)
        }
        (Some(only), None) | (None, Some(only)) => only,
        _ => 0.0,
    }
}
