//! Exports that run while the editing goes on.

use std::sync::{Arc, Mutex};
use std::time::Instant;

use orogen_base::error::Result;
use orogen_base::progress::Progress;
use orogen_base::time_left::{TimeLeft, in_words};
use orogen_engine::GpuEngine;
use orogen_export::{Export, Exported};
use orogen_graph::document::Graph;

use super::mailbox::lock;
use super::running::Running;
use crate::session::Wake;

/// By the name of each build, as far as they got.
pub type Outcomes = Vec<(String, Result<Exported>)>;

pub struct RunningExport {
    stage: Arc<Mutex<(String, f32)>>,
    work: Running<Outcomes>,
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
        let evaluator = super::quickest(&engine);
        let work = Running::spawn(progress, wake, move |progress| {
            let run = |(name, export): (String, Export)| {
                let export = Export { request: export.request.progress(progress), ..export };
                (
                    name,
                    orogen_base::panics::caught(|| orogen_export::run(&evaluator, &graph, &export)),
                )
            };
            builds.into_iter().take_while(|_| progress.check().is_ok()).map(run).collect()
        });
        Self { stage, work }
    }

    pub fn stage(&self) -> (String, f32) {
        lock(&self.stage).clone()
    }

    pub fn cancel(&self) {
        self.work.cancel();
    }

    pub fn finished(&self) -> Option<Outcomes> {
        self.work.finished()
    }
}
