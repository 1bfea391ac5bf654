//! Between grids and places.

use glam::{IVec2, Vec2, ivec2, vec2};
use orogen_base::extremes::greater;
use orogen_base::grid::Grid;

/// In cells.
#[inline]
pub fn place_of(index: usize, grid: &Grid) -> Vec2 {
    let index = index as u32;
    let width = grid.width as u32;
    vec2((index % width) as f32, (index / width) as f32)
}

/// The cell of a grid of `size` that spans the same ground as another.
pub fn cell_at(size: [usize; 2], other_size: [usize; 2], other_cell: Vec2) -> Vec2 {
    other_cell
        * Vec2::from([0, 1].map(|axis| (other_size[axis] - 1) as f32 / (size[axis] - 1) as f32))
}

/// Shares `amount` among the four samples around a place in cells.
#[inline]
pub fn add_at(grid: &mut Grid, position: Vec2, amount: f32) {
    let corner =
        position.as_ivec2().clamp(IVec2::ZERO, ivec2(grid.width as i32, grid.height as i32) - 2);
    let x = corner.x as usize;
    let y = corner.y as usize;
    let t = (position - corner.as_vec2()).clamp(Vec2::ZERO, Vec2::ONE);
    for (row, fraction) in [(y, 1.0 - t.y), (y + 1, t.y)] {
        grid.values[row * grid.width + x] += amount * fraction * (1.0 - t.x);
        grid.values[row * grid.width + x + 1] += amount * fraction * t.x;
    }
}

/// The cubic B-spline at a place in cells, as `grid_spline` gives it in a shader.
pub fn spline_at(grid: &Grid, position: Vec2) -> f32 {
    let corner = position.floor();
    let [across, down] = (position - corner).to_array().map(|t| {
        let s = 1.0 - t;
        [s * s * s, 4.0 - 3.0 * t * t * (1.0 + s), 4.0 - 3.0 * s * s * (1.0 + t), t * t * t]
            .map(|weight| weight / 6.0)
    });
    let sample = |x: usize, y: usize| {
        grid.extrapolated(corner.x as isize + x as isize - 1, corner.y as isize + y as isize - 1)
    };
    (0..4).map(|y| down[y] * (0..4).map(|x| across[x] * sample(x, y)).sum::<f32>()).sum()
}

/// Nearly a Gaussian blur of `deviation` cells. A wide one is worked out on a coarser grid, which
/// is quicker.
pub fn broad(grid: &Grid, deviation: f32) -> Grid {
    let halved = grid.size().map(|side| side.div_ceil(2));
    if deviation < 2.5 || halved[0].min(halved[1]) < 8 {
        return grid.blurred([deviation; 2]);
    }
    let step = cell_at(halved, grid.size(), Vec2::ONE);
    let coarse = Grid::from_fn(halved, |x, y| {
        let corners = [[-0.5, -0.5], [0.5, -0.5], [-0.5, 0.5], [0.5, 0.5]];
        0.25 * corners
            .map(|[east, south]| grid.linear(x as f32 * step.x + east, y as f32 * step.y + south))
            .iter()
            .sum::<f32>()
    });
    broad(&coarse, 0.5 * (deviation * deviation - 0.5).sqrt()).resampled(grid.size())
}

/// The samples within `reach` metres of a place in metres, each with its distance.
pub fn around(
    grid: &Grid,
    cell: Vec2,
    position: Vec2,
    reach: f32,
) -> impl Iterator<Item = (usize, f32)> + use<> {
    let width = grid.width;
    let low = ((position - reach) / cell).ceil();
    let high = (position + reach) / cell + 1.0;
    let columns = low.x as usize..(high.x as usize).min(width);
    let rows = low.y as usize..(high.y as usize).min(grid.height);
    let row = move |y: usize| {
        columns
            .clone()
            .map(move |x| (y * width + x, (vec2(x as f32, y as f32) * cell).distance(position)))
    };
    rows.flat_map(row).filter(move |(_, distance)| *distance <= reach)
}

/// The greatest sample in the square of `reach` cells to each side.
pub fn highest_within(grid: &Grid, reach: usize) -> Grid {
    let span =
        |middle: usize, length: usize| middle.saturating_sub(reach)..length.min(middle + reach + 1);
    let across = Grid::from_fn(grid.size(), |x, y| {
        grid.values[y * grid.width..][span(x, grid.width)].iter().copied().fold(f32::MIN, greater)
    });
    Grid::from_fn(grid.size(), |x, y| {
        span(y, grid.height).map(|y| across.at(x, y)).fold(f32::MIN, greater)
    })
}
