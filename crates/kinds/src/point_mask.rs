//! PointMask: the ground around points.

use glam::Vec2;
use orogen_base::grid::Grid;
use orogen_nodes::{BorderMode, Category, Input, NodeKind, Output, channels, shader};

channels! {
    struct PointMaskChannels {
        /// To the nearest point, in that point's radii.
        distance: Grid,
    }
}

pub fn kind() -> NodeKind {
    /// Cells that a point reaches at most, which bounds the time.
    const WIDEST: f32 = 64.0;
    let mut kind = NodeKind::new(
        "PointMask",
        Category::Points,
        "The ground around points, as a mask: for the floor of a forest.",
    )
    .revised(1, 2)
    .calls("point_mask", shader!("nodes/point_mask"))
    .also_called(&["forest floor", "canopy"])
    .costs(4);
    let points = kind.prepared(Input::points("points", "The points."));
    let help = "How far it reaches from a point of scale 1: at least one cell of the grid, and at \
                most 64. A wire counts by its mean.";
    let radius = kind.prepared(Input::length("radius", 7.0, help).life_size());
    kind.sampled(Input::fraction("softness", 0.6, "The share of that over which it fades."));
    let resolution = kind.prepared(Input::resolution(1025).bytes_per_cell(8));
    kind.needs_cells_across(resolution, radius, 0.5);
    kind.output(Output::mask("1 at each point."));
    kind.prepares_grid(BorderMode::Stops, move |job| {
        let grid = job.grid(resolution);
        let radius = job.mean(radius)?;
        let cell = Vec2::from(job.cell(grid));
        let last = glam::UVec2::from(grid.size) - 1;
        // Past 1 as well, so that the rim falls between the samples where it should.
        let mut distance = Grid::filled(grid.size.map(|side| side as usize), 2.0);
        job.points(points, |points| {
            for point in points {
                let radius =
                    (radius * point.scale).clamp(cell.max_element(), WIDEST * cell.max_element());
                let low = ((point.position - radius) / cell).as_uvec2();
                let high = ((point.position + radius) / cell + 1.0).as_uvec2().min(last);
                for (x, y) in (low.y..=high.y).flat_map(|y| (low.x..=high.x).map(move |x| (x, y))) {
                    let known = &mut distance.values[(y * grid.size[0] + x) as usize];
                    *known = known.min(
                        (Vec2::new(x as f32, y as f32) * cell).distance(point.position) / radius,
                    );
                }
            }
        })?;
        Ok(PointMaskChannels { distance })
    });
    kind
}
