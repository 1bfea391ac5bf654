//! Following and stopping long work.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::error::{Error, Result};
use crate::grid::Grid;

type Listener = dyn Fn(&str, f32) + Send + Sync;
type DraftListener = dyn Fn(&Grid) + Send + Sync;

/// Follows long work, and can cancel it from another thread. Clones share one cancel flag.
#[derive(Clone, Default)]
pub struct Progress {
    cancelled: Arc<AtomicBool>,
    listener: Option<Arc<Listener>>,
    draft_listener: Option<Arc<DraftListener>>,
}

impl Progress {
    /// Calls `listener` with the name of the current stage and the fraction of it that is done, 0
    /// to 1.
    pub fn new(listener: impl Fn(&str, f32) + Send + Sync + 'static) -> Self {
        Self { listener: Some(Arc::new(listener)), ..Self::default() }
    }

    /// Makes the work return [`Error::Cancelled`] at its next step.
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    #[doc(hidden)]
    pub fn check(&self) -> Result<()> {
        if self.cancelled.load(Ordering::Relaxed) { Err(Error::Cancelled) } else { Ok(()) }
    }

    #[doc(hidden)]
    pub fn report(&self, stage: &str, done: f32) -> Result<()> {
        if let Some(listener) = &self.listener {
            listener(stage, done);
        }
        self.check()
    }

    /// The same work, also passing on a simulation's unfinished heights.
    #[doc(hidden)]
    pub fn with_drafts(&self, listener: impl Fn(&Grid) + Send + Sync + 'static) -> Self {
        Self { draft_listener: Some(Arc::new(listener)), ..self.clone() }
    }

    #[doc(hidden)]
    pub fn show_draft(&self, heights: &Grid) {
        if let Some(listener) = &self.draft_listener {
            listener(heights);
        }
    }
}

impl std::fmt::Debug for Progress {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Progress").field("cancelled", &self.cancelled).finish_non_exhaustive()
    }
}
