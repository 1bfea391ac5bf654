//! Everything that compiles or evaluates, kept off the UI thread.

mod comparison;
mod export;
mod mailbox;
mod pictures;
mod preview;
mod running;
mod thumbnails;

pub use comparison::RunningComparison;
pub use export::{Outcomes, RunningExport};
use orogen_engine::GpuEngine;
use orogen_runtime::evaluate::Evaluator;
pub use pictures::{RunningPictures, Shot};
pub use preview::{Preview, PreviewRequest, Status};
pub use thumbnails::{Batch, Sameness, Thumbnail, ThumbnailRequest, Thumbnails};

/// The CPU is several times faster than a software adapter.
fn quickest(engine: &GpuEngine) -> Evaluator {
    if engine.is_software() { engine.evaluator.portable() } else { engine.evaluator.clone() }
}
