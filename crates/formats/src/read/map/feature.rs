//! One thing in a map's file, and the shapes that it stands for.

use glam::DVec2;
use orogen_base::error::Cause;
use orogen_base::names;
use orogen_base::values::{Biome, Choice, Geometry, Setting, Shape, ShapeKind, ShapePoint};

#[derive(Default)]
pub struct Feature {
    /// Where it is in its file, such as "feature 3".
    pub place: String,
    /// With their keys in lower case. The first of a key counts.
    pub properties: Vec<(String, String)>,
    /// Names that may say its kind if no property does, such as its layer's. The nearest is first.
    pub hints: Vec<String>,
    pub parts: Vec<Part>,
    /// Why it has no parts.
    pub fault: Option<String>,
}

pub enum Part {
    Point(ShapePoint),
    Line(Vec<ShapePoint>),
    /// With its holes.
    Outline(Vec<ShapePoint>, Vec<Vec<DVec2>>),
}

/// The kind that a word names, in the singular or the plural, and with any number after it.
pub fn kind_named(word: &str) -> Option<ShapeKind> {
    let word = word.trim_matches(|letter: char| !letter.is_alphabetic()).to_lowercase();
    let stems = [Some(word.as_str()), word.strip_suffix('s'), word.strip_suffix("es")];
    let named = |stem| match stem {
        "coastline" | "island" => Some(ShapeKind::Coast),
        "summit" => Some(ShapeKind::Peak),
        "plateaux" => Some(ShapeKind::Plateau),
        _ => ShapeKind::named(stem),
    };
    stems.into_iter().flatten().find_map(named)
}

impl Feature {
    fn property(&self, key: &str) -> Option<&str> {
        let found = self.properties.iter().find(|(own, _)| own == key);
        found.map(|(_, value)| value.trim()).filter(|value| !value.is_empty())
    }

    pub fn title(&self) -> String {
        match self.property("name") {
            Some(name) => format!("{} ({name:?})", self.place),
            None => self.place.clone(),
        }
    }

    pub fn kind(&self) -> Result<ShapeKind, Cause> {
        let nouns: Vec<_> = ShapeKind::all().iter().map(|kind| kind.noun()).collect();
        if let Some(word) = self.property("kind") {
            let unknown = || names::unknown("kind", word, nouns.iter().map(String::as_str)).into();
            return kind_named(word).ok_or_else(unknown);
        }
        let words = self.hints.iter().flat_map(|hint| hint.split(|own: char| !own.is_alphabetic()));
        words.filter_map(kind_named).next().ok_or_else(|| {
            format!("its kind is unknown; give it, or its layer, one of {}", nouns.join(", "))
                .into()
        })
    }

    pub fn shapes(&self) -> Result<Vec<Shape>, Cause> {
        if let Some(fault) = &self.fault {
            return Err(fault.clone().into());
        }
        let common = self.without_points()?;
        let with_points = |part| {
            let shape = placed(common.clone(), part)?;
            shape.check()?;
            match shape.has_enough_points() {
                true => Ok(shape),
                false => Err(format!("it has too few points for a {}", shape.kind.noun()).into()),
            }
        };
        self.parts.iter().map(with_points).collect()
    }

    fn without_points(&self) -> Result<Shape, Cause> {
        let mut shape = Shape::new(self.kind()?, Vec::new());
        shape.name = self.property("name").unwrap_or_default().into();
        for setting in shape.kind.settings() {
            let Some(text) = self.property(setting.name()) else { continue };
            let number = text.trim_end_matches(['m', '°', '%', ' ']).parse();
            let not_a_number = |_| format!("its {} is {text:?}, not a number", setting.name());
            shape.settings.insert(*setting, number.map_err(not_a_number)?);
        }
        if let Some(word) = self.property("biome").filter(|_| shape.kind == ShapeKind::Region) {
            let unknown = || names::unknown("biome", word, Biome::names().names.iter().copied());
            shape.biome = Some(Biome::named(word).ok_or_else(unknown)?);
        }
        if shape.kind == ShapeKind::Object {
            shape.model = self.property("model").unwrap_or_default().into();
        }
        Ok(shape)
    }
}

fn placed(mut shape: Shape, part: &Part) -> Result<Shape, Cause> {
    let geometry = shape.kind.geometry();
    match (geometry, part) {
        (Geometry::Point, Part::Point(point)) => shape.points = vec![*point],
        (Geometry::Line | Geometry::Outline, Part::Line(points)) => shape.points = points.clone(),
        (Geometry::Line | Geometry::Outline, Part::Outline(points, holes)) => {
            shape.points = points.clone();
            shape.points.extend(points.first());
            shape.holes = if geometry == Geometry::Outline { holes.clone() } else { Vec::new() };
        }
        (Geometry::Point, _) => {
            return Err(format!("a {} must be a point", shape.kind.noun()).into());
        }
        (_, Part::Point(_)) => {
            return Err(format!("a {} cannot be a point", shape.kind.noun()).into());
        }
    }
    shape.points.dedup_by_key(|point| point.position);
    // A GIS gives every point a height of 0 unless it is told otherwise.
    if shape.points.iter().all(|point| point.height == Some(0.0)) {
        shape.points.iter_mut().for_each(|point| point.height = None);
    }
    if geometry != Geometry::Line {
        let heights = shape.points.iter_mut().filter_map(|point| point.height.take());
        let lowest = heights.min_by(f64::total_cmp);
        if let Some(height) = lowest.filter(|_| shape.kind.settings().contains(&Setting::Height)) {
            shape.settings.entry(Setting::Height).or_insert(height);
        }
    }
    if geometry == Geometry::Outline {
        shape.is_straight = true;
        open(&mut shape.points);
        shape.holes.iter_mut().for_each(open);
    }
    Ok(shape)
}

/// Drops a ring's last point if it repeats the first.
fn open<T: PartialEq>(ring: &mut Vec<T>) {
    if ring.len() > 1 && ring.first() == ring.last() {
        ring.pop();
    }
}
