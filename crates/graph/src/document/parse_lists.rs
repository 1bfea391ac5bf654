//! Reads the items of lists that have named fields: strokes, materials and waypoints.

use orogen_base::names;
use orogen_base::values::{
    Brush, Choice, Invalid, Material, Pattern, Stroke, StrokePoint, Tip, Waypoint,
};

use super::parse_value::{Misread, choice, color, flag, list, pair};
use super::syntax::Syntax;

/// An item's fields, in lower case. `example` shows what one looks like.
pub fn fields<'a>(
    syntax: Syntax<'a>,
    what: &str,
    example: &str,
) -> Result<Vec<(String, Syntax<'a>)>, Misread<'a>> {
    let written =
        syntax.fields().ok_or_else(|| syntax.misread(format!("a {what} looks like {example}")))?;
    let mut fields: Vec<(String, Syntax)> = Vec::new();
    for (name, field) in written {
        let name = name.to_lowercase();
        if fields.iter().any(|(seen, _)| *seen == name) {
            return Err(field.misread(Invalid::Repeated(format!("the {what}'s {name}"))));
        }
        fields.push((name, field));
    }
    Ok(fields)
}

pub fn material(syntax: Syntax) -> Result<Material, Misread> {
    const KNOWN: [&str; 10] = [
        "name", "grain", "color", "mottle", "on", "slope", "height", "wetness", "amount", "hidden",
    ];
    let mut material = Material::new("");
    for (name, field) in fields(syntax, "material", "(name: \"grass\", color: \"#5a7a38\")")? {
        let takes = |what: &str| field.misread(format!("a material's {name} takes {what}"));
        let rgb = || color(field).ok_or_else(|| takes("a colour such as \"#7a9a50\""));
        match name.as_str() {
            "name" => material.name = field.string().ok_or_else(|| takes("text in quotes"))?,
            "grain" => material.grain = choice("grain", Choice::all(), Choice::name, field)?,
            "on" => material.on = choice("landform", Choice::all(), Choice::name, field)?,
            "color" => material.color = rgb()?,
            "mottle" => material.mottle = Some(rgb()?),
            "amount" => material.amount = field.number().ok_or_else(|| takes("a number"))?,
            "hidden" => material.hidden = flag(field).ok_or_else(|| takes("true or false"))?,
            _ => {
                let hint = if name == "mask" {
                    ". Its mask goes in the node's inputs: {…}, under its name"
                } else {
                    ""
                };
                let band = material.bands_mut().into_iter().find(|(known, ..)| *known == name);
                let (_, band, _) = band.ok_or_else(|| {
                    field.misread(names::unknown("material setting", &name, KNOWN).with_hint(hint))
                })?;
                *band = pair(field).ok_or_else(|| takes("two numbers, as in (from, to)"))?;
            }
        }
    }
    material.check().map_err(|invalid| syntax.misread(invalid))?;
    Ok(material)
}

pub fn waypoint(syntax: Syntax) -> Result<Waypoint, Misread> {
    const KNOWN: [&str; 4] = ["x", "y", "width", "height"];
    const EXAMPLE: &str = "(900, 400) or (x: 900, y: 400, width: 8, height: 120)";
    if let Some(position) = pair(syntax) {
        return Ok(Waypoint::at(position));
    }
    let mut numbers = [None; 4];
    for (name, field) in fields(syntax, "point", EXAMPLE)? {
        let index = KNOWN.iter().position(|known| *known == name);
        let index = index
            .ok_or_else(|| field.misread(names::unknown("setting of a point", &name, KNOWN)))?;
        numbers[index] = Some(
            field
                .number()
                .ok_or_else(|| field.misread(format!("a point's {name} takes a number")))?,
        );
    }
    match numbers {
        [Some(x), Some(y), width, height] => Ok(Waypoint { position: [x, y], width, height }),
        _ => Err(syntax.misread(format!("a point looks like {EXAMPLE}"))),
    }
}

pub fn stroke<'a>(brushes: &[Brush], syntax: Syntax<'a>) -> Result<Stroke, Misread<'a>> {
    let mut tip = Tip::new(brushes[0]);
    let mut points = Vec::new();
    for (name, field) in fields(syntax, "stroke", "(outer: 200, points: [(900, 400)])")? {
        match name.as_str() {
            "brush" => tip.brush = choice("brush", brushes, Brush::name, field)?,
            "pattern" => tip.pattern = choice("pattern", Pattern::all(), Pattern::name, field)?,
            "points" => {
                let expected =
                    || field.misread("a stroke's points are a list of (x, y) or (x, y, pressure)");
                points = list(field, stroke_point).ok_or_else(expected)?;
            }
            _ if let Some((_, own)) = tip.flags_mut().into_iter().find(|own| own.0 == name) => {
                *own = flag(field).ok_or_else(|| {
                    field.misread(format!("a stroke's {name} takes true or false"))
                })?;
            }
            _ => {
                let known = tip
                    .numbers()
                    .map(|(known, _)| known)
                    .into_iter()
                    .chain(tip.flags().map(|(known, _)| known))
                    .chain(["brush", "pattern", "points"]);
                let setting = tip.numbers_mut().into_iter().find(|(known, _)| *known == name);
                let (_, number) = setting
                    .ok_or_else(|| field.misread(names::unknown("stroke setting", &name, known)))?;
                *number = field
                    .number()
                    .ok_or_else(|| field.misread(format!("a stroke's {name} takes a number")))?;
            }
        }
    }
    Stroke::new(tip, points).map_err(|invalid| syntax.misread(invalid))
}

fn stroke_point(syntax: Syntax) -> Option<StrokePoint> {
    let (x, y, pressure) = match list(syntax, Syntax::number)?[..] {
        [x, y] => (x, y, 1.0),
        [x, y, pressure] => (x, y, pressure),
        _ => return None,
    };
    Some(StrokePoint { position: glam::dvec2(x, y), pressure })
}
