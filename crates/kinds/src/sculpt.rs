//! Sculpt: ground shaped by hand.

use orogen_base::values::Brush;
use orogen_nodes::{Category, Input, NodeKind, Output, shader};

use super::stroke_tables;

const BRUSHES: &[Brush] = &[
    Brush::Pull,
    Brush::Push,
    Brush::Noise,
    Brush::DirectionalNoise,
    Brush::Smooth,
    Brush::Contrast,
    Brush::Level,
];

pub fn kind() -> NodeKind {
    let help = "Terrain shaped by hand. Its strokes are replayed on whatever is upstream, and are \
                sharp at any size.";
    let brushes = "Pull, Push, Noise, DirectionalNoise, Smooth, Contrast and Level strokes, \
                   applied in order.";
    let mut kind = NodeKind::new("Sculpt", Category::Brush, help)
        .calls("sculpt", shader!("nodes/sculpt"))
        .costs(16)
        .in_any_unit()
        .also_called(&["draw", "brush", "raise", "lower", "smooth"]);
    let input = kind.prepared_and_sampled(Input::field("input", "The terrain before any stroke."));
    let field = kind.prepared_and_sampled(Input::height(
        "field",
        0.0,
        "What a Noise stroke with the pattern Field adds.",
    ));
    let seed = kind.prepared_and_sampled(Input::seed());
    let strokes = kind.prepared(Input::strokes(BRUSHES, brushes));
    kind.output(Output::height("Metres.").passes(input));

    let preparation = kind.prepares_table(move |job| {
        let upstream = job.digest(input).and(job.digest(field)).and(job.digest(seed));
        stroke_tables::table(job, job.get(strokes), upstream)
    });
    preparation.unshared().dry_run_by(move |node, _| stroke_tables::work(strokes.of(node)));
    kind
}
