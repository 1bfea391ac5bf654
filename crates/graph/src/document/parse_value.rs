//! Reads the value of one input, as its declaration directs.

use std::sync::Arc;

use orogen_base::error::Cause;
use orogen_base::names;
use orogen_base::values::{RAMPS, Rgb, Value, Wire};
use orogen_nodes::{Input, InputType};

use super::parse_lists::{material, stroke, waypoint};
use super::parse_shape::shape;
use super::syntax::Syntax;

/// Why a value could not be read, and the text that is at fault.
pub struct Misread<'a> {
    pub at: Syntax<'a>,
    pub cause: Cause,
}

impl<'a> Syntax<'a> {
    pub(super) fn misread(self, cause: impl Into<Cause>) -> Misread<'a> {
        Misread { at: self, cause: cause.into() }
    }
}

pub fn value<'a>(input: &Input, syntax: Syntax<'a>) -> Result<Value, Misread<'a>> {
    let wire = || syntax.string().map(|text| Value::Wire(Wire::parse(&text)));
    let value = match input.ty {
        InputType::Number if input.takes_color && syntax.text().starts_with("\"#") => {
            color(syntax).map(Value::Color)
        }
        InputType::Number
            if input.takes_words
                && let Some(word) = bare_word(syntax) =>
        {
            Some(flag(syntax).map_or(Value::Word(word), Value::Flag))
        }
        InputType::Word => bare_word(syntax).map(Value::Word).or_else(wire),
        InputType::Choice(_) | InputType::Flag if is_from_a_knob(input, syntax) => wire(),
        InputType::Number | InputType::Count | InputType::Seed => {
            syntax.number().map(Value::Number).or_else(wire)
        }
        InputType::Choice(options) => {
            Some(Value::Choice(choice(&input.name, options.names, |name| name, syntax)?))
        }
        InputType::Flag => flag(syntax).map(Value::Flag),
        InputType::Color if syntax.text().starts_with("\"#") => color(syntax).map(Value::Color),
        InputType::Color | InputType::Layers | InputType::Points | InputType::Lines => wire(),
        InputType::Shapes(_) if input.signal().is_some() => wire(),
        InputType::Shapes(_) => {
            each(syntax, |item| shape(item).map(Arc::new))?.map(Arc::new).map(Value::Shapes)
        }
        InputType::Text | InputType::Code | InputType::File(_) => syntax.string().map(Value::Text),
        InputType::Names | InputType::Files(_) => list(syntax, Syntax::string).map(Value::Names),
        InputType::Heights => list(syntax, Syntax::number).map(Value::Numbers),
        InputType::Route if input.takes_waypoints => {
            each(syntax, waypoint)?.map(Value::of_waypoints)
        }
        InputType::Curve | InputType::Route | InputType::Spots => {
            list(syntax, pair).map(Value::Points)
        }
        InputType::Stops if syntax.word().is_some() => {
            let names: Vec<_> = RAMPS.iter().collect();
            Some(Value::Stops(choice("ramp", &names, |ramp| ramp.name, syntax)?.stops()))
        }
        InputType::Stops => list(syntax, stop).map(Value::Stops),
        InputType::Materials => each(syntax, material)?.map(Value::Materials),
        InputType::Strokes(brushes) => each(syntax, |item| stroke(brushes, item).map(Arc::new))?
            .map(Arc::new)
            .map(Value::Strokes),
    };
    let Some(value) = value else {
        return Err(match syntax.word() {
            Some(word) if input.signal().is_some() && word.starts_with(char::is_alphabetic) => {
                syntax.misread(input.unquoted(&word))
            }
            _ => syntax.misread(input.wrong_type()),
        });
    };
    input.check(&value).map_err(|invalid| syntax.misread(invalid))?;
    Ok(value)
}

fn bare_word(syntax: Syntax) -> Option<String> {
    syntax.word().filter(|_| syntax.string().is_none() && syntax.number().is_none())
}

/// Whether it can stand in a file as one of a knob's options.
pub fn is_a_word(text: &str) -> bool {
    Syntax::parse(text)
        .is_ok_and(|own| flag(own).is_none() && bare_word(own).as_deref() == Some(text))
}

/// A choice or a flag may be in quotes itself, so only other text there is a wire.
fn is_from_a_knob(input: &Input, syntax: Syntax) -> bool {
    input.takes_only_a_knob() && syntax.string().is_some_and(|text| !spells_a_value(input, &text))
}

pub fn spells_a_value(input: &Input, text: &str) -> bool {
    match input.ty {
        InputType::Choice(own) => own.names.iter().any(|own| names::same_keyword(own, text)),
        InputType::Flag => text.to_lowercase().parse::<bool>().is_ok(),
        _ => false,
    }
}

pub fn flag(syntax: Syntax) -> Option<bool> {
    syntax.word()?.to_lowercase().parse().ok()
}

pub fn pair(syntax: Syntax) -> Option<[f64; 2]> {
    list(syntax, Syntax::number)?.try_into().ok()
}

pub fn list<'a, T>(syntax: Syntax<'a>, item: impl Fn(Syntax<'a>) -> Option<T>) -> Option<Vec<T>> {
    syntax.items()?.into_iter().map(item).collect()
}

/// The items of a list, each of which can say what is wrong with it; `None` if this is no list.
fn each<'a, T>(
    syntax: Syntax<'a>,
    item: impl Fn(Syntax<'a>) -> Result<T, Misread<'a>>,
) -> Result<Option<Vec<T>>, Misread<'a>> {
    syntax.items().map(|items| items.into_iter().map(item).collect()).transpose()
}

pub fn color(syntax: Syntax) -> Option<Rgb> {
    Rgb::parse(&syntax.string()?)
}

fn stop(syntax: Syntax) -> Option<(f64, Rgb)> {
    match syntax.items()?[..] {
        [position, rgb] => Some((position.number()?, color(rgb)?)),
        _ => None,
    }
}

pub fn choice<'a, T: Copy>(
    what: &str,
    options: &[T],
    name: fn(T) -> &'static str,
    syntax: Syntax<'a>,
) -> Result<T, Misread<'a>> {
    let word = syntax.word().unwrap_or_else(|| syntax.text().to_owned());
    let found = options.iter().copied().find(|option| names::same_keyword(name(*option), &word));
    found.ok_or_else(|| {
        syntax.misread(names::unknown(what, &word, options.iter().copied().map(name)))
    })
}
