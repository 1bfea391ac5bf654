//! The groups that menus and the reference sort the kinds into.

use strum::VariantArray;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, VariantArray)]
pub enum Category {
    Noise,
    Shape,
    Position,
    Shaping,
    Analysis,
    Color,
    Points,
    Brush,
    Map,
    Erosion,
    Reuse,
}

impl Category {
    pub fn title(self) -> &'static str {
        match self {
            Self::Noise => "Noise",
            Self::Shape => "Shapes",
            Self::Position => "Position",
            Self::Shaping => "Shaping",
            Self::Analysis => "Analysis and masks",
            Self::Color => "Colour and materials",
            Self::Points => "Vegetation and rocks",
            Self::Brush => "Brushes",
            Self::Map => "Drawn maps",
            Self::Erosion => "Erosion and water",
            Self::Reuse => "Files, presets and code",
        }
    }
}
