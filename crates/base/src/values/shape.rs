//! One thing on a designer's map: a named point, line or outline.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use glam::DVec2;
use strum::{IntoStaticStr, VariantArray, VariantNames};

use super::{ANY, Biome, Choice, Invalid, check_name, check_range};
use crate::digest::Digest;
use crate::{limits, names};

/// An edit copies the list, and shares the shapes that it leaves alone.
pub type Shapes = Arc<Vec<Arc<Shape>>>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, VariantArray, VariantNames)]
pub enum ShapeKind {
    Coast,
    Ridge,
    Peak,
    Pass,
    River,
    Waterfall,
    Lake,
    Plateau,
    Region,
    Road,
    Object,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Geometry {
    Point,
    Line,
    Outline,
}

/// A number that a shape may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum Setting {
    Height,
    Width,
    Drop,
    Depth,
    MaxGrade,
    Turn,
    Size,
    Strength,
    Soil,
    Rock,
    Gullies,
    Sediment,
    TalusAngle,
    Beds,
}

impl Setting {
    pub fn name(self) -> &'static str {
        self.into()
    }

    pub fn range(self) -> (f64, f64) {
        match self {
            Self::Height => (-50_000.0, 50_000.0),
            Self::Width => (0.1, 400.0),
            Self::Drop => (1.0, 1000.0),
            Self::Depth => (0.5, 2000.0),
            Self::MaxGrade => (0.0, 1000.0),
            Self::Turn => (-360.0, 360.0),
            Self::Size => (0.01, 1000.0),
            Self::Strength => (0.0, 10.0),
            Self::TalusAngle => (1.0, 85.0),
            Self::Soil | Self::Rock | Self::Gullies | Self::Sediment | Self::Beds => (0.0, 1.0),
        }
    }
}

impl ShapeKind {
    /// Those that the land and its water obey.
    pub const LANDFORMS: &[Self] = &[
        Self::Coast,
        Self::Ridge,
        Self::Peak,
        Self::Pass,
        Self::River,
        Self::Waterfall,
        Self::Lake,
        Self::Plateau,
        Self::Region,
    ];

    pub fn geometry(self) -> Geometry {
        match self {
            Self::Peak | Self::Pass | Self::Waterfall | Self::Object => Geometry::Point,
            Self::Ridge | Self::River | Self::Road => Geometry::Line,
            Self::Coast | Self::Lake | Self::Plateau | Self::Region => Geometry::Outline,
        }
    }

    pub fn settings(self) -> &'static [Setting] {
        use Setting::*;
        match self {
            Self::Coast => &[],
            Self::Ridge | Self::Peak | Self::Pass | Self::Plateau => &[Height],
            Self::River => &[Width],
            Self::Waterfall => &[Drop],
            Self::Lake => &[Height, Depth],
            Self::Region => &[Height, Strength, Soil, Rock, Gullies, Sediment, TalusAngle, Beds],
            Self::Road => &[Width, MaxGrade],
            Self::Object => &[Turn, Size],
        }
    }

    pub fn setting_named(self, name: &str) -> Option<Setting> {
        self.settings().iter().copied().find(|own| names::same_keyword(own.name(), name))
    }

    pub fn noun(self) -> String {
        self.name().to_lowercase()
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ShapePoint {
    /// Metres east and south.
    pub position: DVec2,
    /// Only a line's points have one.
    pub height: Option<f64>,
}

impl From<DVec2> for ShapePoint {
    fn from(position: DVec2) -> Self {
        Self { position, height: None }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Shape {
    pub kind: ShapeKind,
    /// It may be empty, and the parts of one thing may share it.
    pub name: String,
    /// An outline closes by itself.
    pub points: Vec<ShapePoint>,
    pub holes: Vec<Vec<DVec2>>,
    /// Whether an outline runs straight from point to point, rather than in a curve.
    pub is_straight: bool,
    pub settings: BTreeMap<Setting, f64>,
    /// A region's.
    pub biome: Option<Biome>,
    /// What an object is, such as an oak.
    pub model: String,
}

impl Shape {
    pub fn new(kind: ShapeKind, points: Vec<ShapePoint>) -> Self {
        Self {
            kind,
            name: String::new(),
            points,
            holes: Vec::new(),
            is_straight: false,
            settings: BTreeMap::new(),
            biome: None,
            model: String::new(),
        }
    }

    pub fn setting(&self, setting: Setting) -> Option<f32> {
        self.settings.get(&setting).map(|number| *number as f32)
    }

    /// Those of its holes too.
    pub fn positions(&self) -> impl Iterator<Item = DVec2> {
        self.points.iter().map(|point| point.position).chain(self.holes.iter().flatten().copied())
    }

    pub fn moved(&self, to: impl Fn(DVec2) -> DVec2) -> Self {
        let mut moved = self.clone();
        moved.points.iter_mut().for_each(|point| point.position = to(point.position));
        moved.holes.iter_mut().flatten().for_each(|position| *position = to(*position));
        moved
    }

    /// One that is still being drawn is kept, but shapes nothing.
    pub fn has_enough_points(&self) -> bool {
        let least = match self.kind.geometry() {
            Geometry::Point => 1,
            Geometry::Line => 2,
            Geometry::Outline => 3,
        };
        let mut positions: Vec<_> = self.points.iter().map(|point| point.position).collect();
        positions.dedup();
        positions.len() >= least
    }

    pub fn check(&self) -> Result<(), Invalid> {
        for name in [&self.name, &self.model] {
            if name.chars().count() > limits::NAME_CHARS {
                return Err(Invalid::LongName);
            }
        }
        if !self.model.is_empty() {
            check_name(&self.model)?;
        }
        let most = if self.kind.geometry() == Geometry::Point { 1 } else { limits::SHAPE_POINTS };
        let points = self.points.len() as f64;
        check_range(&format!("the number of points of {self}"), points, (1.0, most as f64))?;
        let within = |what: &str, number: f64, range: (f64, f64)| {
            // The message is only put together for a number that is at fault.
            check_range("", number, range)
                .or_else(|_| check_range(&format!("{what} of {self}"), number, range))
        };
        for number in self.positions().flat_map(<[f64; 2]>::from) {
            within("a point", number, ANY)?;
        }
        for height in self.points.iter().filter_map(|point| point.height) {
            within("a height", height, Setting::Height.range())?;
        }
        self.settings.iter().try_for_each(|(setting, number)| {
            within(&format!("the {}", setting.name()), *number, setting.range())
        })
    }

    pub fn digest(&self) -> Digest {
        let Self { kind, name, points, holes, is_straight, settings, biome, model } = self;
        let point =
            |own: &ShapePoint| [own.position.x, own.position.y, own.height.unwrap_or(f64::MAX)];
        let own = format!("{kind:?} {name:?} {is_straight} {settings:?} {biome:?} {model:?}");
        let own = Digest::of(own.as_bytes()).with_numbers(points.iter().flat_map(point));
        holes.iter().fold(own, |digest, hole| digest.with(bytemuck::cast_slice(hole)))
    }
}

/// As a message names it.
impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the {}", self.kind.noun())?;
        match self.points.first() {
            _ if !self.name.is_empty() => write!(f, " {:?}", self.name),
            Some(ShapePoint { position: DVec2 { x, y }, .. }) => write!(f, " at ({x:.0}, {y:.0})"),
            None => Ok(()),
        }
    }
}

pub fn check_shapes(shapes: &[Arc<Shape>]) -> Result<(), Invalid> {
    check_range("the number of shapes", shapes.len() as f64, (0.0, limits::SHAPES as f64))?;
    let points = shapes.iter().map(|shape| shape.positions().count()).sum::<usize>();
    check_range("the number of points", points as f64, (0.0, limits::SHAPE_POINTS as f64))?;
    shapes.iter().try_for_each(|shape| shape.check())
}
