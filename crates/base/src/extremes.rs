//! The steps of a search for the greatest or the least number.
//!
//! `f32::max` and `min` must not carry a value round a loop. When Rust 1.95 vectorises such a loop
//! with a fixed count under 16, it drops the last rounds, and a release build then makes another
//! terrain.

/// Keeps `known` if `other` is NaN.
#[inline]
pub fn greater<T: PartialOrd>(known: T, other: T) -> T {
    if other > known { other } else { known }
}

/// Keeps `known` if `other` is NaN.
#[inline]
pub fn lesser<T: PartialOrd>(known: T, other: T) -> T {
    if other < known { other } else { known }
}
