//! Blur and Sharpen, which share a blurred copy of their input.

use orogen_nodes::holds::Number;
use orogen_nodes::{Category, Change, Input, JobKey, NodeKind, Output, Table, shader};

use super::blurred_pages::BlurredPages;
use super::shaping::{field, mask};

pub fn blur() -> NodeKind {
    let (mut kind, keys) = start(
        "Blur",
        "paged_blur",
        "Smooths away detail.",
        "Reach of the smoothing: the Gaussian's standard deviation.",
    );
    finish(&mut kind, keys, "The smoothed input.");
    kind.also_called(&["smooth", "soften", "denoise", "median"])
}

pub fn sharpen() -> NodeKind {
    let help = "Strengthens detail, by adding the input's difference from a blurred copy.";
    let (mut kind, keys) =
        start("Sharpen", "paged_sharpen", help, "Size of the detail to strengthen.");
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
        .revised(2, 3)
        .changes(Change::looks("Its cells follow its radius, whatever the size of the world."))
        .calls(function, shader!("nodes/blur"))
        .costs(4);
    let keys = [
        kind.prepared_and_sampled(field().or_color()),
        kind.prepared(Input::distance("radius", 100.0, 1000.0, radius)),
    ];
    (kind, keys)
}

fn finish(kind: &mut NodeKind, [input, radius]: [JobKey<Number>; 2], result: &'static str) {
    kind.sampled(mask());
    kind.output(Output::like("height", input, result));
    let preparation = kind
        .prepares_pages(move |job| Ok((BlurredPages::new(job, input, radius)?, Table::default())));
    preparation.has_table = false;
}
