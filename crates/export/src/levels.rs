//! Casts from floats that give what `as` gives, in a form that the compiler vectorises.
//!
//! Adding a float whose last digit is worth 1 leaves the nearest whole number in the low bits.

#[inline]
pub fn floor_to_byte(value: f32) -> u8 {
    const WHOLE: f32 = (1 << 23) as f32;
    let above = if value > 0.0 { value } else { 0.0 };
    let within = if above < 255.0 { above } else { 255.0 };
    let nearest = within + WHOLE;
    (nearest.to_bits() - u32::from(nearest - WHOLE > within)) as u8
}

#[inline]
pub fn floor_to_word(value: f64) -> u16 {
    const WHOLE: f64 = (1u64 << 52) as f64;
    let above = if value > 0.0 { value } else { 0.0 };
    let within = if above < 65535.0 { above } else { 65535.0 };
    let nearest = within + WHOLE;
    (nearest.to_bits() - u64::from(nearest - WHOLE > within)) as u16
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn they_are_the_plain_casts() {
        let halves = (-4..132_000)
            .map(|halves| halves as f32 / 2.0)
            .flat_map(|x| [x.next_down(), x, x.next_up()]);
        for value in halves.chain([f32::NAN, f32::INFINITY, f32::MIN]) {
            assert_eq!(
                (floor_to_byte(value), floor_to_word(value.into())),
                (value as u8, value as u16),
                "{value}"
            );
        }
    }
}
