//! BrushMask: a painted mask.

use std::sync::Arc;

use orogen_base::error::Cause;
use orogen_base::values::{Brush, Row, Stroke, digest_of_strokes};
use orogen_land::brush;
use orogen_land::brush::{LayerRows, StrokeLayer};
use orogen_nodes::{Category, Input, NodeKind, Output, Role, Table, shader};

pub fn kind() -> NodeKind {
    let help = "A mask painted by hand. Its strokes are kept in world coordinates, so it is sharp \
                at any size.";
    let mut kind = NodeKind::new("BrushMask", Category::Brush, help)
        .calls("brush_mask", shader!("nodes/brush_mask"))
        .also_called(&["paint", "draw", "mask", "brush"])
        .costs(4);
    let input = kind.sampled(
        Input::fraction("input", 0.0, "The mask before any stroke.").prominent().wants(Role::Mask),
    );
    let strokes = kind.prepared(Input::strokes(
        &[Brush::Paint, Brush::Erase],
        "Paint and Erase strokes, applied in order.",
    ));
    kind.output(Output::mask("0 to 1.").passes(input));

    let preparation = kind.prepares_table(move |job| {
        let table = |strokes| {
            let LayerRows { rows, work } =
                StrokeLayer::new(strokes).plain_rows().map_err(|cause| job.error(cause))?;
            Ok(Table { earlier: None, rows, work })
        };
        let [settled, last] = brush::two_layers(job.get(strokes));
        Ok(table(last)?.after(job.remember(digest_of_strokes(settled), || table(settled))?))
    });
    preparation
        .unshared()
        .dry_run_by(move |node, _| {
            let layers = brush::two_layers(strokes.of(node));
            layers.into_iter().map(|strokes| Ok(StrokeLayer::new(strokes).plain_rows()?.work)).sum()
        })
        .baked_by(move |node| compact_table(strokes.of(node)));
    kind
}

/// The two layers with few bins, small enough to be written into source code.
fn compact_table(strokes: &[Arc<Stroke>]) -> Result<Vec<Row>, Cause> {
    const BINS_PER_SIDE: u32 = 4;
    let layer = |strokes| StrokeLayer::with_bins(strokes, BINS_PER_SIDE).plain_rows();
    Ok([layer(strokes)?.rows, layer(&[])?.rows].concat())
}
