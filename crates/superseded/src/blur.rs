//! Revision 1 of Blur and Sharpen, which keep their blurred copy on one grid.

use orogen_base::error::Result;
use orogen_base::grid::Grid;
use orogen_nodes::holds::Number;
use orogen_nodes::{BorderMode, Category, Input, Job, JobKey, NodeKind, Output, channels, shader};

channels! {
    struct BlurChannels {
        blurred: Grid,
        /// Falls to 0 with the radius, to keep what the grid cannot hold.
        strength: Grid,
    }
}

pub fn blur() -> NodeKind {
    let (mut kind, keys) = start(
        "Blur",
        "blur",
        "Smooths away detail.",
        "Reach of the smoothing: the Gaussian's standard deviation.",
    );
    finish(&mut kind, keys, "The smoothed input.");
    kind.also_called(&["smooth", "soften", "denoise", "median"])
}

pub fn sharpen() -> NodeKind {
    let help = "Strengthens detail, by adding the input's difference from a blurred copy.";
    let (mut kind, keys) = start("Sharpen", "sharpen", help, "Size of the detail to strengthen.");
    kind.sampled(
        Input::number("amount", 0.5, "1 doubles the detail.").range(0.0, 10.0).slider(0.0, 3.0),
    );
    finish(&mut kind, keys, "The sharpened input.");
    kind
}

/// The kind with its input and its radius.
fn start(
    name: &'static str,
    function: &'static str,
    help: &'static str,
    radius: &str,
) -> (NodeKind, [JobKey<Number>; 2]) {
    let mut kind = NodeKind::new(name, Category::Shaping, help)
        .in_any_unit()
        .calls(function, shader!("superseded/blur"))
        .costs(4);
    let keys = [
        kind.prepared_and_sampled(Input::field("input", "The field to reshape.").or_color()),
        kind.prepared(Input::distance("radius", 100.0, 1000.0, radius)),
    ];
    (kind, keys)
}

fn finish(kind: &mut NodeKind, [input, radius]: [JobKey<Number>; 2], result: &'static str) {
    kind.sampled(Input::mask("Where it acts, from 0 to 1.").prominent());
    let resolution = kind.prepared(Input::resolution(513).bytes_per_cell(19));
    kind.needs_cells_across(resolution, radius, 0.5);
    kind.output(Output::like("height", input, result));
    kind.prepares_grid(BorderMode::FadesOut, move |job| {
        let grid = job.grid(resolution);
        blurred(job, &job.sample(input, grid)?, &job.sample(radius, grid)?, job.cell(grid))
    });
}

fn blurred(job: &Job, input: &Grid, radius: &Grid, cell: [f32; 2]) -> Result<BlurChannels> {
    let blurred_by = |radius: f32| input.blurred(cell.map(|cell| radius / cell));
    // A wired radius blends between blurs that are each half as wide again as the last.
    let [narrowest, widest] = radius.range();
    let mut below = (narrowest, blurred_by(narrowest));
    let mut result = below.1.clone();
    while below.0 < widest {
        job.report(below.0 / widest)?;
        let wider = (1.5 * below.0).max(0.5 * cell[0]).min(widest);
        let above = blurred_by(wider);
        for (index, wanted) in
            radius.values.iter().enumerate().filter(|(_, wanted)| **wanted > below.0)
        {
            let fraction = ((wanted - below.0) / (wider - below.0)).min(1.0);
            result.values[index] =
                below.1.values[index] + fraction * (above.values[index] - below.1.values[index]);
        }
        below = (wider, above);
    }
    Ok(BlurChannels {
        blurred: result,
        strength: radius.map(|radius| (2.0 * radius / cell[0]).min(1.0)),
    })
}
