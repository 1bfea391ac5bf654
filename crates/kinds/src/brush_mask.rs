//! BrushMask: a painted mask.

use std::sync::Arc;

use orogen_base::error::Cause;
use orogen_base::values::{Brush, Row, Stroke};
use orogen_land::brush::StrokeLayer;
use orogen_nodes::{Category, Input, NodeKind, Output, Role, shader};

use super::stroke_tables;

pub fn kind() -> NodeKind {
    let help = "A mask painted by hand. Its strokes are kept in world coordinates, so it is sharp \
                at any size.";
    let mut kind = NodeKind::new("BrushMask", Category::Brush, help)
        .calls("brush_mask", shader!("nodes/brush_mask"))
        .also_called(&["paint", "draw", "mask", "brush"])
        .costs(4);
    let input = kind.prepared_and_sampled(
        Input::fraction("input", 0.0, "The mask before any stroke.").prominent().wants(Role::Mask),
    );
    let strokes = kind.prepared(Input::strokes(
        &[Brush::Paint, Brush::Erase, Brush::Smooth],
        "Paint, Erase and Smooth strokes, applied in order.",
    ));
    kind.output(Output::mask("0 to 1.").passes(input));

    let preparation = kind.prepares_table(move |job| {
        stroke_tables::table(job, job.get(strokes), job.digest(input).with(b"mask"))
    });
    preparation
        .unshared()
        .dry_run_by(move |node, _| stroke_tables::work(strokes.of(node)))
        .baked_by(move |node| compact_table(strokes.of(node)));
    kind
}

/// The two layers with few bins, small enough to be written into source code.
fn compact_table(strokes: &[Arc<Stroke>]) -> Result<Vec<Row>, Cause> {
    const BINS_PER_SIDE: u32 = 4;
    if strokes.iter().any(|own| own.tip().brush.reads_the_local_mean()) {
        return Err(
            "a Smooth stroke is measured as the graph runs, so a standalone shader cannot hold it"
                .into(),
        );
    }
    let layer = |strokes| StrokeLayer::with_bins(strokes, BINS_PER_SIDE).plain_rows();
    Ok([layer(strokes)?.rows, layer(&[])?.rows].concat())
}
