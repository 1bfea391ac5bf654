//! The sides of a cut.

use orogen_base::grid::Grid;

use super::Lattice;

/// Widens each cut in `carved` until its sides are no steeper than `slope`, or than they were in
/// `original`.
pub fn slope_banks(carved: &mut Grid, original: &Grid, lattice: &Lattice, slope: f32) {
    let inner = || {
        (1..lattice.height - 1)
            .flat_map(|y| (1..lattice.width - 1).map(move |x| y * lattice.width + x))
    };
    // A sweep each way carries a cut to all that it reaches, as in a distance transform.
    for cell in inner().chain(inner().rev()) {
        for (next, distance) in lattice.around(cell) {
            if carved[next] < original[next] {
                let allowed = (slope * distance)
                    .max(original[cell] - original[next] + 0.3 * slope * distance);
                carved.values[cell] = carved[cell].min(carved[next] + allowed);
            }
        }
    }
}
