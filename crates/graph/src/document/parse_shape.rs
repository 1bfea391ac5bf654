//! Reads one shape of a map.

use glam::DVec2;
use orogen_base::names;
use orogen_base::values::{Choice, Geometry, Shape, ShapeKind, ShapePoint};

use super::parse_lists::fields;
use super::parse_value::{Misread, choice, flag, list, pair};
use super::syntax::Syntax;

pub fn shape(syntax: Syntax) -> Result<Shape, Misread> {
    const EXAMPLE: &str = "Peak(at: (900, 400), height: 800) or River(points: [(0, 0), (90, 40)])";
    let kind = match syntax.name() {
        "" => return Err(syntax.misread(format!("a shape looks like {EXAMPLE}"))),
        name => ShapeKind::named(name).ok_or_else(|| {
            syntax.misread(names::unknown("shape", name, ShapeKind::names().names.iter().copied()))
        })?,
    };
    let noun = kind.noun();
    let geometry = kind.geometry();
    let mut known = vec!["name", if geometry == Geometry::Point { "at" } else { "points" }];
    known.extend(if geometry == Geometry::Outline { &["holes", "straight"][..] } else { &[] });
    known.extend((kind == ShapeKind::Region).then_some("biome"));
    known.extend((kind == ShapeKind::Object).then_some("model"));
    known.extend(kind.settings().iter().map(|setting| setting.name()));

    let mut shape = Shape::new(kind, Vec::new());
    for (name, field) in fields(syntax, "shape", EXAMPLE)? {
        if !known.contains(&name.as_str()) {
            let what = format!("{noun} setting");
            return Err(field.misread(names::unknown(&what, &name, known)));
        }
        let takes = |what: &str| field.misread(format!("{name} takes {what}"));
        let text = || field.string().ok_or_else(|| takes("text in quotes"));
        let position = |syntax| pair(syntax).map(DVec2::from);
        match name.as_str() {
            "name" => shape.name = text()?,
            "model" => shape.model = text()?,
            "at" => shape.points = vec![position(field).ok_or_else(|| takes("(x, y)"))?.into()],
            "points" if geometry == Geometry::Line => {
                let expected = || takes("a list of (x, y) or (x, y, height)");
                shape.points = list(field, point).ok_or_else(expected)?;
            }
            "points" => {
                let points = list(field, |own| position(own).map(Into::into));
                shape.points = points.ok_or_else(|| takes("a list of (x, y)"))?;
            }
            "holes" => {
                let holes = list(field, |hole| list(hole, position));
                shape.holes = holes.ok_or_else(|| takes("a list of lists of (x, y)"))?;
            }
            "straight" => shape.is_straight = flag(field).ok_or_else(|| takes("true or false"))?,
            "biome" => shape.biome = Some(choice("biome", Choice::all(), Choice::name, field)?),
            _ => {
                let number = field.number().ok_or_else(|| takes("a number"))?;
                shape.settings.extend(kind.setting_named(&name).map(|setting| (setting, number)));
            }
        }
    }
    if shape.points.is_empty() {
        return Err(syntax.misread(format!("{shape} has no place; give it {}", known[1])));
    }
    shape.check().map_err(|invalid| syntax.misread(invalid))?;
    Ok(shape)
}

fn point(syntax: Syntax) -> Option<ShapePoint> {
    match list(syntax, Syntax::number)?[..] {
        [x, y] => Some(DVec2::new(x, y).into()),
        [x, y, height] => Some(ShapePoint { position: DVec2::new(x, y), height: Some(height) }),
        _ => None,
    }
}
