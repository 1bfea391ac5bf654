//! Content hashes that name cached work. They are the same on every machine.

use std::fmt;

use xxhash_rust::xxh3::Xxh3;

use crate::document::Value;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Digest(pub u128);

impl Digest {
    pub fn of(bytes: &[u8]) -> Self {
        Self::default().with(bytes)
    }

    pub fn with(self, bytes: &[u8]) -> Self {
        let own = xxhash_rust::xxh3::xxh3_128(bytes);
        self.and(Self(own))
    }

    pub fn and(self, other: Self) -> Self {
        Self(xxhash_rust::xxh3::xxh3_128([self.0, other.0].map(u128::to_le_bytes).as_flattened()))
    }

    pub fn with_numbers(self, numbers: impl IntoIterator<Item = f64>) -> Self {
        numbers.into_iter().fold(self, |digest, number| digest.and(Self(number.to_bits().into())))
    }

    pub fn with_value(self, value: &Value) -> Self {
        let packed = |rgb: [u8; 3]| rgb.map(f64::from);
        match value {
            Value::Number(number) => self.with_numbers([*number]),
            Value::Wire(wire) => self.with(wire.to_string().as_bytes()),
            Value::Choice(choice) => self.with(choice.as_bytes()),
            Value::Flag(flag) => self.with(&[u8::from(*flag)]),
            Value::Color(color) => self.with(&color.0),
            Value::Text(text) => self.with(text.as_bytes()),
            Value::Numbers(numbers) => self.with_numbers(numbers.iter().copied()).with(b"end"),
            Value::Points(points) => self.with_numbers(points.as_flattened().iter().copied()).with(b"end"),
            Value::Stops(stops) => stops
                .iter()
                .fold(self, |digest, (at, color)| digest.with_numbers([*at]).with_numbers(packed(color.0)))
                .with(b"end"),
            Value::Strokes(strokes) => self.with_strokes(strokes),
        }
    }

    pub fn with_strokes(self, strokes: &[std::sync::Arc<crate::document::Stroke>]) -> Self {
        let mut hasher = Xxh3::new();
        strokes.iter().for_each(|stroke| hasher.update(&stroke.digest().to_le_bytes()));
        self.and(Self(hasher.digest128()))
    }
}

impl fmt::Display for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:032x}", self.0)
    }
}
