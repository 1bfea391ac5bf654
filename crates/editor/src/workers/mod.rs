//! Everything that compiles or evaluates, kept off the UI thread.

mod export;
mod mailbox;
mod preview;
mod thumbnails;

pub use export::{Outcomes, RunningExport};
pub use preview::{Preview, PreviewRequest, Status};
pub use thumbnails::{Batch, Sameness, Thumbnail, ThumbnailRequest, Thumbnails};
