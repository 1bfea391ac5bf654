//! Comparing two terrains while the editing goes on.

use std::sync::mpsc::{self, Receiver};
use std::thread::JoinHandle;

use orogen_base::error::Result;
use orogen_base::progress::Progress;
use orogen_engine::GpuEngine;
use orogen_export::diff::{Difference, compare};
use orogen_graph::document::Graph;

use crate::session::Wake;

/// Samples along the longer side.
const SIDE: u32 = 513;

pub struct RunningComparison {
    progress: Progress,
    result: Receiver<Result<Difference>>,
    worker: Option<JoinHandle<()>>,
}

impl RunningComparison {
    pub fn start(engine: &GpuEngine, graphs: [Graph; 2], wake: Wake) -> Self {
        let (evaluator, progress) = (super::quickest(engine), Progress::default());
        let own = progress.clone();
        let (sender, result) = mpsc::channel();
        let worker = std::thread::spawn(move || {
            let work = || compare(&evaluator, graphs.each_ref(), SIDE, &own);
            _ = sender.send(orogen_base::panics::caught(work));
            wake();
        });
        Self { progress, result, worker: Some(worker) }
    }

    pub fn finished(&self) -> Option<Result<Difference>> {
        self.result.try_recv().ok()
    }
}

/// Waits for the worker, so that it is not using a device when the program ends.
impl Drop for RunningComparison {
    fn drop(&mut self) {
        self.progress.cancel();
        if let Some(worker) = self.worker.take() {
            _ = worker.join();
        }
    }
}
