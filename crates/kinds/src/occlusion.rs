//! Occlusion: how much of the sky each spot cannot see.

use glam::Vec2;
use orogen_base::error::Result;
use orogen_base::extremes::greater;
use orogen_base::grid::Grid;
use orogen_nodes::{BorderMode, Category, Input, Job, NodeKind, Output, channels, shader};

channels! {
    struct OcclusionChannels {
        hidden: Grid,
    }
}

pub fn kind() -> NodeKind {
    let mut kind = NodeKind::new(
        "Occlusion",
        Category::Analysis,
        "How much of the sky the ground around hides.",
    )
    .calls("occlusion", shader!("nodes/occlusion"))
    .also_called(&["ambient", "ao", "shadow", "light map"])
    .costs(4);
    let input = kind.prepared(Input::field("input", "The terrain to measure."));
    let radius = kind.prepared(Input::length("radius", 800.0, "How far it looks for the horizon."));
    let resolution = kind.prepared(Input::resolution(513).bytes_per_cell(15));
    kind.needs_cells_across(resolution, radius, 2.0);
    kind.output(Output::mask("0 on open ground, toward 1 in deep clefts."));
    kind.prepares_grid(BorderMode::FadesOut, move |job| {
        let grid = job.grid(resolution);
        hidden_sky(
            job,
            &job.sample(input, grid)?,
            &job.sample(radius, grid)?,
            job.cell(grid).into(),
        )
    });
    kind
}

/// The mean, over all directions, of the sine of the horizon's height.
fn hidden_sky(job: &Job, input: &Grid, radius: &Grid, cell: Vec2) -> Result<OcclusionChannels> {
    const DIRECTIONS: usize = 12;
    const GROWTH: f32 = 1.45;
    let last = Vec2::new((input.width - 1) as f32, (input.height - 1) as f32);
    let mut hidden = Grid::filled(input.size(), 0.0);
    for direction in 0..DIRECTIONS {
        job.report(direction as f32 / DIRECTIONS as f32)?;
        let (sine, cosine) =
            libm::sincosf((direction as f32 + 0.5) / DIRECTIONS as f32 * std::f32::consts::TAU);
        let per_metre = Vec2::new(cosine, sine) / cell;
        hidden = Grid::from_fn(input.size(), |x, y| {
            let mut distance = cell.x.min(radius.at(x, y));
            let mut steepest = 0.0f32;
            while distance <= radius.at(x, y) {
                let there = Vec2::new(x as f32, y as f32) + distance * per_metre;
                if there.cmplt(Vec2::ZERO).any() || there.cmpgt(last).any() {
                    break;
                }
                steepest =
                    greater(steepest, (input.linear(there.x, there.y) - input.at(x, y)) / distance);
                distance *= GROWTH;
            }
            hidden.at(x, y) + steepest / libm::hypotf(steepest, 1.0) / DIRECTIONS as f32
        });
    }
    Ok(OcclusionChannels { hidden })
}
