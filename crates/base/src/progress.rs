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
    follows_tiles: bool,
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

    /// The same work, also reporting the tiles that are made while samples are read. An export has
    /// its own measure of that time.
    #[doc(hidden)]
    pub fn following_tiles(self) -> Self {
        Self { follows_tiles: true, ..self }
    }

    /// For making tiles: whatever is reported to it is passed on as `stage`, if tiles are followed.
    #[doc(hidden)]
    pub fn for_tiles(&self, stage: &str) -> Self {
        let renamed = |listener: Arc<Listener>| -> Arc<Listener> {
            let stage = stage.to_owned();
            Arc::new(move |_: &str, done| listener(&stage, done))
        };
        let listener = self.listener.clone().filter(|_| self.follows_tiles).map(renamed);
        Self { cancelled: self.cancelled.clone(), listener, ..Self::default() }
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
