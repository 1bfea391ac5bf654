//! The tables of the nodes that hold strokes.
//!
//! A table is two layers: all the strokes but the last, and the last. Only the second changes
//! while a stroke is being drawn, so a dab costs the same however many strokes came before.

use std::sync::Arc;

use super::{Job, Prepared};
use crate::brush::Layer;
use crate::compile::Digest;
use crate::document::{Stroke, Value};
use crate::error::Result;

/// The node's strokes: the settled ones, and the last.
pub fn split<'a>(job: &'a Job) -> (&'a [Arc<Stroke>], &'a [Arc<Stroke>]) {
    match job.fixed("strokes") {
        Some(Value::Strokes(strokes)) => strokes.split_at(strokes.len().saturating_sub(1)),
        _ => (&[], &[]),
    }
}

pub fn mask(job: &Job) -> Result<Prepared> {
    let (settled, last) = split(job);
    let rows = |strokes| Layer::new(strokes).rows(&[], |_, _| 0).map_err(|message| job.step().error(message));
    let earlier =
        job.engine.cached(Digest::of(b"mask layer").with_strokes(settled), || rows(settled).map(Prepared::table))?;
    Ok(Prepared { earlier: Some(earlier), ..Prepared::table(rows(last)?) })
}
