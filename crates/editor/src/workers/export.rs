//! Exports that run while the editing goes on.

use std::sync::mpsc::Receiver;
use std::sync::{Arc, Mutex, mpsc};
use std::thread::JoinHandle;
use std::time::Instant;

use orogen_base::error::Result;
use orogen_base::progress::Progress;
use orogen_base::time_left::{TimeLeft, in_words};
use orogen_engine::GpuEngine;
use orogen_export::{Export, Exported};
use orogen_graph::document::Graph;

use super::mailbox::lock;
use crate::session::Wake;

/// By the name of each build, as far as they got.
pub type Outcomes = Vec<(String, Result<Exported>)>;

pub struct RunningExport {
    progress: Progress,
    stage: Arc<Mutex<(String, f32)>>,
    result: Receiver<Outcomes>,
    worker: Option<JoinHandle<()>>,
}

impl RunningExport {
    pub fn start(
        engine: Arc<GpuEngine>,
        graph: Graph,
        builds: Vec<(String, Export)>,
        wake: Wake,
    ) -> Self {
        let stage = Arc::new(Mutex::new(("Exporting".to_owned(), 0.0)));
        let shown = stage.clone();
        let on_step = wake.clone();
        let time_left = Mutex::new(TimeLeft::default());
        let progress = Progress::new(move |name, done| {
            let name = match lock(&time_left).after(name, done, Instant::now()) {
                Some(left) => format!("{name}: {} left", in_words(left)),
                None => name.into(),
            };
            let mut shown = lock(&shown);
            if shown.0 != name || (done - shown.1).abs() >= 0.02 {
                *shown = (name, done);
                on_step();
            }
        });
        let shared = progress.clone();
        let (sender, result) = mpsc::channel();
        let evaluator = super::quickest(&engine);
        let worker = std::thread::spawn(move || {
            let run = |(name, export): (String, Export)| {
                let export = Export { request: export.request.progress(&shared), ..export };
                (
                    name,
                    orogen_base::panics::caught(|| orogen_export::run(&evaluator, &graph, &export)),
                )
            };
            _ = sender
                .send(builds.into_iter().take_while(|_| shared.check().is_ok()).map(run).collect());
            wake();
        });
        Self { progress, stage, result, worker: Some(worker) }
    }

    pub fn stage(&self) -> (String, f32) {
        lock(&self.stage).clone()
    }

    pub fn cancel(&self) {
        self.progress.cancel();
    }

    pub fn finished(&self) -> Option<Outcomes> {
        self.result.try_recv().ok()
    }
}

/// Waits for the worker, so that it can remove its unfinished files.
impl Drop for RunningExport {
    fn drop(&mut self) {
        self.cancel();
        if let Some(worker) = self.worker.take() {
            _ = worker.join();
        }
    }
}
