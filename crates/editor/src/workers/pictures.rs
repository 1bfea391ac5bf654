//! Taking pictures for a file while the editing goes on.

use std::path::PathBuf;
use std::sync::mpsc::Receiver;
use std::sync::{Arc, mpsc};
use std::thread::JoinHandle;

use orogen_base::error::Result;
use orogen_base::progress::Progress;
use orogen_engine::GpuEngine;
use orogen_graph::plan::Plan;
use orogen_render::{Picture, PictureFile, PreviewTarget, contact_sheet};

use crate::session::Wake;

pub struct Shot {
    pub plan: Arc<Plan>,
    pub target: PreviewTarget,
    /// A lone picture with none is written as it is, and any others as a sheet.
    pub caption: Vec<String>,
}

pub struct RunningPictures {
    progress: Progress,
    result: Receiver<Result<PathBuf>>,
    worker: Option<JoinHandle<()>>,
}

impl RunningPictures {
    pub fn start(
        engine: Arc<GpuEngine>,
        picture: Picture,
        shots: Vec<Shot>,
        file: PictureFile,
        wake: Wake,
    ) -> Self {
        let progress = Progress::default();
        let shared = progress.clone();
        let (sender, result) = mpsc::channel();
        let work = move || {
            let take = |own: &Shot| picture.take(&engine, &own.plan, &own.target, &shared);
            let taken = shots.iter().map(take).collect::<Result<Vec<_>>>()?;
            let captions = Vec::from_iter(shots.into_iter().map(|own| own.caption));
            match (&taken[..], &captions[..]) {
                ([only], [caption]) if caption.is_empty() => file.write(only),
                _ => file.write(&contact_sheet(&taken, &captions)?),
            }
        };
        let worker = std::thread::spawn(move || {
            _ = sender.send(orogen_base::panics::caught(work));
            wake();
        });
        Self { progress, result, worker: Some(worker) }
    }

    pub fn finished(&self) -> Option<Result<PathBuf>> {
        self.result.try_recv().ok()
    }
}

/// Waits for the worker, so that it can remove its unfinished file.
impl Drop for RunningPictures {
    fn drop(&mut self) {
        self.progress.cancel();
        if let Some(worker) = self.worker.take() {
            _ = worker.join();
        }
    }
}
