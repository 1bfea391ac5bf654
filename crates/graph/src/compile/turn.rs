//! The cosine and sine of a constant angle, with the same bits on every machine.
//!
//! WGSL lets a driver's sine be off by 2⁻¹¹, and a direction multiplies that by the width of the
//! world.

/// The polynomials are Stephen Moshier's, from the Cephes library, for an eighth of a circle to
/// either side of zero.
pub fn cosine_and_sine(degrees: f32) -> [f32; 2] {
    /// π/4 as three numbers, of which the first two multiply exactly.
    const EIGHTH: [f32; 3] = [0.785_156_25, 2.418_756_5e-4, 3.774_895e-8];
    let angle = degrees.to_radians();
    let eighths = ((angle.abs() * (2.0 * std::f32::consts::FRAC_2_PI)) as u32).next_multiple_of(2);
    let x =
        EIGHTH.into_iter().fold(angle.abs(), |rest, part| (eighths as f32).mul_add(-part, rest));
    let square = x * x;
    let series = |[a, b, c]: [f32; 3]| square.mul_add(a, b).mul_add(square, c) * square;
    let cosine =
        series([2.443_315_7e-5, -1.388_731_6e-3, 4.166_664_6e-2]) * square - 0.5 * square + 1.0;
    let sine = series([-1.951_529_6e-4, 8.332_161e-3, -1.666_665_5e-1]).mul_add(x, x);
    let [cosine, sine] = [[cosine, sine], [-sine, cosine], [-cosine, -sine], [sine, -cosine]]
        [eighths as usize / 2 % 4];
    [cosine, if angle < 0.0 { -sine } else { sine }]
}

#[cfg(test)]
mod tests {
    #[test]
    fn is_within_two_steps_of_the_true_values_over_the_whole_range() {
        for tenths in (-36_000..=36_000).step_by(7) {
            let degrees = tenths as f32 / 10.0;
            let (sine, cosine) = f64::from(degrees.to_radians()).sin_cos();
            let [own_cosine, own_sine] = super::cosine_and_sine(degrees).map(f64::from);
            assert!(
                (own_cosine - cosine).abs() < 1.2e-7 && (own_sine - sine).abs() < 1.2e-7,
                "{degrees}"
            );
        }
    }
}
