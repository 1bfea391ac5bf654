//! Content hashes that name cached work. They are the same on every machine.

use std::fmt;

use xxhash_rust::xxh3::xxh3_128;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Digest(pub u128);

impl Digest {
    pub fn of(bytes: &[u8]) -> Self {
        Self::default().with(bytes)
    }

    pub fn with(self, bytes: &[u8]) -> Self {
        self.and(Self(xxh3_128(bytes)))
    }

    pub fn and(self, other: Self) -> Self {
        Self(xxh3_128([self.0, other.0].map(u128::to_le_bytes).as_flattened()))
    }

    pub fn with_numbers(self, numbers: impl IntoIterator<Item = f64>) -> Self {
        numbers.into_iter().fold(self, |digest, number| digest.and(Self(number.to_bits().into())))
    }
}

impl fmt::Display for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:032x}", self.0)
    }
}
