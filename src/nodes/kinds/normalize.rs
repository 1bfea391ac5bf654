//! Normalize: the whole map's range, measured once.

use super::shaping::field;
use crate::nodes::{Category, Input, NodeKind, Output, Role, Table, shader};

pub fn kind() -> NodeKind {
    let help = "Stretches its input so that the whole map runs from min to max, the same at any export size.";
    let result = "From min to max. Detail finer than the grid can pass them by a little.";
    let mut kind = NodeKind::new("Normalize", Category::Shaping, help)
        .calls("normalize_range", shader!("nodes/normalize"))
        .also_called(&["autolevel"])
        .costs(4);
    let input = kind.prepared_and_sampled(field());
    let min = kind.sampled(Input::bound("min", 0.0, "What the lowest point becomes."));
    let max = kind.sampled(Input::bound("max", 1.0, "What the highest point becomes."));
    let resolution = kind.prepared(Input::resolution(513));
    kind.output(Output::new("value", Role::Height, result).spanning([min, max]).passes(input));
    kind.prepares_table(move |job| {
        let [low, high] = job.sample(input, job.grid(resolution))?.range();
        Ok(Table::of(vec![[low, high, 0.0, 0.0]]))
    });
    kind
}
