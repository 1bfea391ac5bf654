//! What a checkbox or a choice of a preset comes to where it is read. On its way there it is a
//! number: 0 or 1, or its option's place.

use orogen_base::names;
use orogen_base::values::{Invalid, Value};

use super::{Input, InputType};

/// The number that a knob with these `options` gives for a value. None for a colour or a wire.
pub fn knob_number(value: &Value, options: &[String]) -> Result<Option<f64>, Invalid> {
    Ok(match value {
        Value::Flag(flag) => Some(u8::from(*flag).into()),
        Value::Word(word) => Some(place_of(word, options.iter().map(String::as_str))? as f64),
        other => other.as_number(),
    })
}

pub(super) fn place_of<'a>(
    word: &str,
    options: impl Iterator<Item = &'a str> + Clone,
) -> Result<usize, Invalid> {
    names::position(options.clone(), word)
        .ok_or_else(|| names::unknown("option", word, options).into())
}

impl Input {
    /// What it takes from a knob that gives `number`. Options go by their names, if the knob has
    /// any.
    pub fn set_by_knob(&self, number: f64, options: &[String]) -> Result<Value, Invalid> {
        let choose = |own: Vec<&str>| {
            let place = |count: usize| (number.round() as usize).min(count.saturating_sub(1));
            match options.get(place(options.len())) {
                Some(word) => place_of(word, own.into_iter()),
                None => Ok(place(own.len())),
            }
        };
        Ok(match self.ty {
            InputType::Flag => Value::Flag(number >= 0.5),
            InputType::Choice(own) => Value::Choice(own.names[choose(own.names.into())?]),
            InputType::Word => {
                let place = choose(self.options.iter().map(String::as_str).collect())?;
                Value::Word(self.options[place].clone())
            }
            InputType::Count => Value::Number(self.clamp(number.round())),
            _ => Value::Number(self.clamp(number)),
        })
    }
}
