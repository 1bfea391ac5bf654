//! Normalize: the whole map's range, measured once.

use orogen_base::error::Result;
use orogen_base::grid::Window;
use orogen_nodes::holds::Number;
use orogen_nodes::{Category, Input, Job, JobKey, NodeKind, Output, Role, Table, shader};

use super::shaping::{field, gives_another_unit};

/// How far past its range the result may go, as a fraction of that range.
const OVERSHOOT: f32 = 0.05;
/// How much more finely the cells around the lowest and the highest sample are searched.
const CLOSER: u32 = 32;

pub fn kind() -> NodeKind {
    let help = "Stretches its input so that the whole map runs from min to max, the same at any \
                export size.";
    let result =
        "From min to max. Detail finer than the grid can pass them by up to 5% of that range.";
    let mut kind = NodeKind::new("Normalize", Category::Shaping, help)
        .calls("normalize_range", shader!("nodes/normalize"))
        .also_called(&["autolevel", "auto level", "equalize", "stretch"])
        .costs(4);
    let input = kind.prepared_and_sampled(field());
    let min = kind.sampled(Input::bound("min", 0.0, "What the lowest point becomes."));
    let max = kind.sampled(Input::bound("max", 1.0, "What the highest point becomes."));
    let resolution = kind.prepared(Input::resolution(513).bytes_per_cell(4));
    kind.output(Output::new("value", Role::Height, result).spanning([min, max]).passes(input));
    kind.prepares_table(move |job| {
        let [low, high] = range(job, input, job.grid(resolution))?;
        Ok(Table::of(vec![[low, high, OVERSHOOT, 0.0]]))
    });
    gives_another_unit(kind, [min, max])
}

/// The range of the grid's samples, unless a peak or a pit between them goes well past it.
fn range(job: &Job, input: JobKey<Number>, grid: Window) -> Result<[f32; 2]> {
    let samples = job.sample(input, grid)?;
    let [low, high] = samples.range();
    let around = |value: f32| {
        let index = samples.values.iter().take_while(|sample| **sample != value).count();
        let at = [index % samples.width, index / samples.width].map(|cell| cell as u32);
        let first = at.map(|cell| cell.saturating_sub(1));
        let size =
            [0, 1].map(|axis| ((at[axis] + 1).min(grid.map[axis] - 1) - first[axis]) * CLOSER + 1);
        let map = grid.map.map(|side| (side - 1) * CLOSER + 1);
        Ok::<_, orogen_base::error::Error>(
            job.sample(
                input,
                Window { map, first: first.map(|cell| (cell * CLOSER) as i32), size },
            )?
            .range(),
        )
    };
    let [near_low, near_high] = [around(low)?, around(high)?];
    let (lowest, highest) = (near_low[0].min(near_high[0]), near_low[1].max(near_high[1]));
    let slack = OVERSHOOT * (high - low);
    Ok([
        if lowest < low - slack { lowest } else { low },
        if highest > high + slack { highest } else { high },
    ])
}
