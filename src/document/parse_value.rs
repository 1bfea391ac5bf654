//! Reads the value of one input, as its declaration directs.

use std::sync::Arc;

use super::stroke::{Brush, PATTERNS, Stroke, StrokePoint, Tip};
use super::syntax::Syntax;
use super::value::{Rgb, Value, Wire};
use crate::names;
use crate::nodes::{Input, InputType, NodeKind};

/// A message, and the text that it is about.
pub type Fault<'a> = (Syntax<'a>, String);

pub fn value<'a>(kind: &NodeKind, input: &Input, syntax: Syntax<'a>) -> Result<Value, Fault<'a>> {
    let wire = || syntax.string().map(|text| Value::Wire(Wire::parse(&text)));
    let value = match input.ty {
        InputType::Number | InputType::Count | InputType::Seed => syntax.number().map(Value::Number).or_else(wire),
        InputType::Choice(options) => Some(Value::Choice(choice(&input.name, options, syntax)?)),
        InputType::Flag => flag(syntax).map(Value::Flag),
        InputType::Color if syntax.text().starts_with("\"#") => color(syntax).map(Value::Color),
        InputType::Color => wire(),
        InputType::Text | InputType::Code | InputType::File => syntax.string().map(Value::Text),
        InputType::Heights => list(syntax, Syntax::number).map(Value::Numbers),
        InputType::Curve | InputType::Route => list(syntax, pair).map(Value::Points),
        InputType::Stops => list(syntax, stop).map(Value::Stops),
        InputType::Strokes => match syntax.items() {
            Some(items) => {
                let strokes = items.into_iter().map(|item| stroke(Brush::of_kind(kind.name), item).map(Arc::new));
                Some(Value::Strokes(Arc::new(strokes.collect::<Result<_, _>>()?)))
            }
            None => None,
        },
    };
    let unquoted =
        syntax.word().filter(|word| input.expects().contains("wire") && word.starts_with(char::is_alphabetic));
    let hint = || unquoted.map(|word| format!("; put a node's name in quotes, as in {word:?}")).unwrap_or_default();
    let value = value.ok_or_else(|| (syntax, format!("{} takes {}{}", input.name, input.expects(), hint())))?;
    input.check(&value).map_err(|message| (syntax, message))?;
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

fn choice<'a>(what: &str, options: &[&'static str], syntax: Syntax<'a>) -> Result<&'static str, Fault<'a>> {
    let word = syntax.word().unwrap_or_else(|| syntax.text().to_owned());
    let found = options.iter().find(|option| names::same_keyword(option, &word));
    found.copied().ok_or_else(|| (syntax, names::unknown(what, &word, options.iter().copied())))
}

fn stroke<'a>(brushes: &[Brush], syntax: Syntax<'a>) -> Result<Stroke, Fault<'a>> {
    let fields =
        syntax.fields().ok_or_else(|| (syntax, "a stroke looks like (outer: 200, points: [(900, 400)])".into()))?;
    let mut tip = Tip::new(brushes[0]);
    let mut points = Vec::new();
    let mut seen = Vec::new();
    for (name, field) in fields {
        let name = name.to_lowercase();
        if seen.contains(&name) {
            return Err((field, format!("the stroke's {name} is given twice")));
        }
        match name.as_str() {
            "brush" => {
                let options: Vec<_> = brushes.iter().map(|brush| brush.name()).collect();
                let chosen = choice("brush", &options, field)?;
                tip.brush = brushes.iter().copied().find(|brush| brush.name() == chosen).unwrap_or(tip.brush);
            }
            "pattern" => tip.pattern = choice("pattern", PATTERNS, field)?,
            "points" => {
                let expected = || (field, "a stroke's points are a list of (x, y) or (x, y, pressure)".into());
                points = list(field, stroke_point).ok_or_else(expected)?;
            }
            _ => {
                let known = tip.numbers().map(|(known, _)| known).into_iter().chain(["brush", "pattern", "points"]);
                let setting = tip.numbers_mut().into_iter().find(|(known, _)| *known == name);
                let (_, number) = setting.ok_or_else(|| (field, names::unknown("stroke setting", &name, known)))?;
                *number = field.number().ok_or_else(|| (field, format!("a stroke's {name} takes a number")))?;
            }
        }
        seen.push(name);
    }
    Stroke::new(tip, points).map_err(|message| (syntax, message))
}

fn stroke_point(syntax: Syntax) -> Option<StrokePoint> {
    let (x, y, pressure) = match list(syntax, Syntax::number)?[..] {
        [x, y] => (x, y, 1.0),
        [x, y, pressure] => (x, y, pressure),
        _ => return None,
    };
    Some(StrokePoint { position: glam::dvec2(x, y), pressure })
}
