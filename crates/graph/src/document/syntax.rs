//! RON text as a tree of slices, so that every value knows where it stands.
//!
//! The `ron` crate does the parsing, one level at a time. The text must hold no comments.

use std::fmt;

use orogen_base::error::Position;
use ron::value::RawValue;
use serde::Deserializer as _;
use serde::de::{DeserializeSeed, MapAccess, SeqAccess, Visitor};

/// One well-formed RON value: a slice of the file.
#[derive(Clone, Copy)]
pub struct Syntax<'a>(&'a str);

impl<'a> Syntax<'a> {
    /// Checks the syntax of a whole text.
    pub fn parse(text: &'a str) -> Result<Self, ron::error::SpannedError> {
        ron::from_str::<&RawValue>(text).map(Self::from_raw)
    }

    fn from_raw(raw: &'a RawValue) -> Self {
        Self(raw.get_ron().trim())
    }

    pub fn text(self) -> &'a str {
        self.0
    }

    /// The leading identifier: the `Fbm` of `Fbm(…)`. Empty if there is none.
    pub fn name(self) -> &'a str {
        if self.0.starts_with(|c: char| c.is_numeric()) || self.string().is_some() {
            return "";
        }
        &self.0[..self.0.find(|c| !is_identifier_char(c)).unwrap_or(self.0.len())]
    }

    /// The fields of `Name(field: value, …)`, where the name or the brackets may be missing.
    pub fn fields(self) -> Option<Vec<(String, Self)>> {
        match self.0[self.name().len()..].trim_start() {
            "" => Some(Vec::new()),
            body => {
                ron::Deserializer::from_str(body).ok()?.deserialize_struct("", &[], Fields).ok()
            }
        }
    }

    /// The entries of `{key: value, …}`.
    pub fn entries(self) -> Option<Vec<(Self, Self)>> {
        ron::Deserializer::from_str(self.0).ok()?.deserialize_map(Entries).ok()
    }

    /// The items of `[a, b]` or `(a, b)`.
    pub fn items(self) -> Option<Vec<Self>> {
        let mut deserializer = ron::Deserializer::from_str(self.0).ok()?;
        if self.0.starts_with('[') {
            deserializer.deserialize_seq(Items).ok()
        } else {
            deserializer.deserialize_tuple(0, Items).ok()
        }
    }

    pub fn number(self) -> Option<f64> {
        ron::from_str(self.0)
            .ok()
            .or_else(|| ron::from_str::<i64>(self.0).ok().map(|whole| whole as f64))
    }

    pub fn string(self) -> Option<String> {
        (self.0.starts_with('"') || self.0.starts_with("r\"") || self.0.starts_with("r#"))
            .then(|| ron::from_str(self.0).ok())?
    }

    /// A bare word such as `Mix`, or the same in quotes.
    pub fn word(self) -> Option<String> {
        self.string().or_else(|| (self.name() == self.0).then(|| self.0.to_owned()))
    }
}

pub fn is_identifier_char(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// Turns slices of a text into lines and columns.
pub struct Lines<'a> {
    text: &'a str,
    /// The same with its comments, whose characters count toward a column.
    original: &'a str,
    starts: Vec<usize>,
}

impl<'a> Lines<'a> {
    /// `text` is `original` with its comments blanked out, byte for byte.
    pub fn new(text: &'a str, original: &'a str) -> Self {
        let breaks = text.match_indices('\n').map(|(offset, _)| offset + 1);
        Self { text, original, starts: std::iter::once(0).chain(breaks).collect() }
    }

    pub fn offset(&self, value: Syntax) -> usize {
        value.0.as_ptr().addr() - self.text.as_ptr().addr()
    }

    /// Where the name stands in `name: value`.
    pub fn key_offset(&self, value: Syntax) -> usize {
        let before = self.text[..self.offset(value)].trim_end().trim_end_matches(':');
        before.trim_end().trim_end_matches(is_identifier_char).len()
    }

    pub fn line(&self, offset: usize) -> usize {
        self.starts.partition_point(|start| *start <= offset)
    }

    pub fn position(&self, offset: usize) -> Position {
        let line = self.line(offset);
        let before =
            &self.original[self.starts[line - 1]..self.original.floor_char_boundary(offset)];
        Position::new(line, before.chars().count() + 1)
    }

    /// The offset of a position in the blanked text, as the RON parser gives it.
    pub fn offset_of(&self, Position { line, column, .. }: Position) -> usize {
        let start = self.starts.get(line.saturating_sub(1)).copied().unwrap_or(self.text.len());
        let found = self.text[start..].char_indices().nth(column.saturating_sub(1));
        found.map_or(self.text.len(), |(offset, _)| start + offset)
    }
}

struct Fields;

impl<'de> Visitor<'de> for Fields {
    type Value = Vec<(String, Syntax<'de>)>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("named fields")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        let mut fields = Vec::new();
        while let Some(name) = map.next_key_seed(FieldName)? {
            fields.push((name, Syntax::from_raw(map.next_value()?)));
        }
        Ok(fields)
    }
}

struct FieldName;

impl<'de> DeserializeSeed<'de> for FieldName {
    type Value = String;

    fn deserialize<D: serde::Deserializer<'de>>(self, deserializer: D) -> Result<String, D::Error> {
        deserializer.deserialize_identifier(self)
    }
}

impl Visitor<'_> for FieldName {
    type Value = String;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a field name")
    }

    fn visit_str<E>(self, name: &str) -> Result<String, E> {
        Ok(name.to_owned())
    }
}

struct Entries;

impl<'de> Visitor<'de> for Entries {
    type Value = Vec<(Syntax<'de>, Syntax<'de>)>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a map")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        let mut entries = Vec::new();
        while let Some((key, value)) = map.next_entry()? {
            entries.push((Syntax::from_raw(key), Syntax::from_raw(value)));
        }
        Ok(entries)
    }
}

struct Items;

impl<'de> Visitor<'de> for Items {
    type Value = Vec<Syntax<'de>>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a list")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<Self::Value, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = seq.next_element()? {
            items.push(Syntax::from_raw(item));
        }
        Ok(items)
    }
}
