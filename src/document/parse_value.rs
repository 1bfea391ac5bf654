//! Reads the value of one input, as its declaration directs.

use std::sync::Arc;

use super::syntax::Syntax;
use crate::error::Cause;
use crate::names;
use crate::nodes::{Input, InputType};
use crate::values::{Brush, Choice, Invalid, Pattern, Rgb, Stroke, StrokePoint, Tip, Value, Wire};

/// Why a value could not be read, and the text that is at fault.
pub struct Misread<'a> {
    pub at: Syntax<'a>,
    pub cause: Cause,
}

impl<'a> Syntax<'a> {
    fn misread(self, cause: impl Into<Cause>) -> Misread<'a> {
        Misread { at: self, cause: cause.into() }
    }
}

pub fn value<'a>(input: &Input, syntax: Syntax<'a>) -> Result<Value, Misread<'a>> {
    let wire = || syntax.string().map(|text| Value::Wire(Wire::parse(&text)));
    let value = match input.ty {
        InputType::Number | InputType::Count | InputType::Seed => syntax.number().map(Value::Number).or_else(wire),
        InputType::Choice(options) => Some(Value::Choice(choice(&input.name, options.names, |name| name, syntax)?)),
        InputType::Flag => flag(syntax).map(Value::Flag),
        InputType::Color if syntax.text().starts_with("\"#") => color(syntax).map(Value::Color),
        InputType::Color => wire(),
        InputType::Text | InputType::Code | InputType::File(_) => syntax.string().map(Value::Text),
        InputType::Heights => list(syntax, Syntax::number).map(Value::Numbers),
        InputType::Curve | InputType::Route | InputType::Spots => list(syntax, pair).map(Value::Points),
        InputType::Stops => list(syntax, stop).map(Value::Stops),
        InputType::Strokes(brushes) => match syntax.items() {
            Some(items) => {
                let strokes = items.into_iter().map(|item| stroke(brushes, item).map(Arc::new));
                Some(Value::Strokes(Arc::new(strokes.collect::<Result<_, _>>()?)))
            }
            None => None,
        },
    };
    let Some(value) = value else {
        return Err(match syntax.word() {
            Some(word) if input.signal().is_some() && word.starts_with(char::is_alphabetic) => {
                syntax.misread(format!("{}; put a node's name in quotes, as in {word:?}", input.wrong_type()))
            }
            _ => syntax.misread(input.wrong_type()),
        });
    };
    input.check(&value).map_err(|invalid| syntax.misread(invalid))?;
    Ok(value)
}

pub fn flag(syntax: Syntax) -> Option<bool> {
    syntax.word()?.to_lowercase().parse().ok()
}

pub fn pair(syntax: Syntax) -> Option<[f64; 2]> {
    list(syntax, Syntax::number)?.try_into().ok()
}

fn list<'a, T>(syntax: Syntax<'a>, item: impl Fn(Syntax<'a>) -> Option<T>) -> Option<Vec<T>> {
    syntax.items()?.into_iter().map(item).collect()
}

fn color(syntax: Syntax) -> Option<Rgb> {
    Rgb::parse(&syntax.string()?)
}

fn stop(syntax: Syntax) -> Option<(f64, Rgb)> {
    match syntax.items()?[..] {
        [position, rgb] => Some((position.number()?, color(rgb)?)),
        _ => None,
    }
}

fn choice<'a, T: Copy>(
    what: &str,
    options: &[T],
    name: fn(T) -> &'static str,
    syntax: Syntax<'a>,
) -> Result<T, Misread<'a>> {
    let word = syntax.word().unwrap_or_else(|| syntax.text().to_owned());
    let found = options.iter().copied().find(|option| names::same_keyword(name(*option), &word));
    found.ok_or_else(|| syntax.misread(names::unknown(what, &word, options.iter().copied().map(name))))
}

fn stroke<'a>(brushes: &[Brush], syntax: Syntax<'a>) -> Result<Stroke, Misread<'a>> {
    let fields =
        syntax.fields().ok_or_else(|| syntax.misread("a stroke looks like (outer: 200, points: [(900, 400)])"))?;
    let mut tip = Tip::new(brushes[0]);
    let mut points = Vec::new();
    let mut seen = Vec::new();
    for (name, field) in fields {
        let name = name.to_lowercase();
        if seen.contains(&name) {
            return Err(field.misread(Invalid::Repeated(format!("the stroke's {name}"))));
        }
        match name.as_str() {
            "brush" => tip.brush = choice("brush", brushes, Brush::name, field)?,
            "pattern" => tip.pattern = choice("pattern", Pattern::all(), Pattern::name, field)?,
            "points" => {
                let expected = || field.misread("a stroke's points are a list of (x, y) or (x, y, pressure)");
                points = list(field, stroke_point).ok_or_else(expected)?;
            }
            _ => {
                let known = tip.numbers().map(|(known, _)| known).into_iter().chain(["brush", "pattern", "points"]);
                let setting = tip.numbers_mut().into_iter().find(|(known, _)| *known == name);
                let (_, number) =
                    setting.ok_or_else(|| field.misread(names::unknown("stroke setting", &name, known)))?;
                *number = field.number().ok_or_else(|| field.misread(format!("a stroke's {name} takes a number")))?;
            }
        }
        seen.push(name);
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
