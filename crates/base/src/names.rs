//! Matching the names that people type.

use crate::error::Refusal;

/// Whether two keywords are the same but for letter case and separators: `smooth_min` is
/// `SmoothMin`.
pub fn same_keyword(a: &str, b: &str) -> bool {
    fn letters(word: &str) -> impl Iterator<Item = u8> {
        word.bytes().filter(|byte| *byte != b'_').map(|byte| byte.to_ascii_lowercase())
    }
    letters(a).eq(letters(b))
}

/// A name that is not among the known ones.
#[derive(Clone, Debug, thiserror::Error)]
#[error("unknown {what} {name:?}{advice}")]
pub struct Unknown {
    what: String,
    name: String,
    advice: String,
}

impl Refusal for Unknown {}

impl Unknown {
    pub fn with_hint(self, hint: &str) -> Self {
        Self { advice: self.advice + hint, ..self }
    }
}

/// Says that `name` is no known `what`, and offers the nearest known name, or else lists them.
pub fn unknown<'a>(what: &str, name: &str, known: impl IntoIterator<Item = &'a str>) -> Unknown {
    const LISTED: usize = 16;
    let known: Vec<_> = known.into_iter().collect();
    let name: String = name.chars().take(crate::limits::NAME_CHARS).collect();
    let advice = match nearest(&name, &known) {
        Some(nearest) => format!("; did you mean {nearest:?}?"),
        None if known.is_empty() || known.len() > LISTED => String::new(),
        None => format!("; choose from {}", known.join(", ")),
    };
    Unknown { what: what.into(), name, advice }
}

/// The index of `wanted` among `known`: as it is spelt, or failing that as the same keyword.
pub fn position<'a>(
    mut known: impl Iterator<Item = &'a str> + Clone,
    wanted: &str,
) -> Option<usize> {
    known
        .clone()
        .position(|name| name == wanted)
        .or_else(|| known.position(|name| same_keyword(name, wanted)))
}

fn nearest<'a>(name: &str, known: &[&'a str]) -> Option<&'a str> {
    const MOST_SLIPS: usize = 4;
    let name = name.to_lowercase();
    let slips = name.chars().count().div_ceil(3).min(MOST_SLIPS);
    known
        .iter()
        .filter_map(|candidate| {
            let lower = candidate.to_lowercase();
            let shortened = name.len() >= 3 && lower.starts_with(&name);
            if !shortened && lower.len().abs_diff(name.len()) > 2 * slips {
                return None;
            }
            let distance = strsim::osa_distance(&name, &lower);
            (distance <= slips || shortened).then_some((distance, *candidate))
        })
        .min_by_key(|(distance, _)| *distance)
        .map(|(_, candidate)| candidate)
}

/// Reduces any text to ASCII letters, digits and single underscores, safe inside an identifier.
pub fn slug(text: &str) -> String {
    const LONGEST: usize = 32;
    let words = text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let mut slug = words.collect::<Vec<_>>().join("_");
    slug.truncate(LONGEST);
    slug.trim_end_matches('_').to_owned()
}
