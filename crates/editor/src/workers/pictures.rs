//! Taking pictures for a file while the editing goes on.

use std::path::PathBuf;
use std::sync::Arc;

use orogen_base::error::Result;
use orogen_base::progress::Progress;
use orogen_engine::GpuEngine;
use orogen_graph::plan::Plan;
use orogen_render::{Picture, PictureFile, PreviewTarget, contact_sheet};

use super::running::Running;
use crate::session::Wake;

pub struct Shot {
    pub plan: Arc<Plan>,
    pub target: PreviewTarget,
    /// A lone picture with none is written as it is, and any others as a sheet.
    pub caption: Vec<String>,
}

pub type RunningPictures = Running<Result<PathBuf>>;

impl RunningPictures {
    pub fn start(
        engine: Arc<GpuEngine>,
        picture: Picture,
        shots: Vec<Shot>,
        file: PictureFile,
        wake: Wake,
    ) -> Self {
        let work = move |progress: &Progress| {
            let take = |own: &Shot| picture.take(&engine, &own.plan, &own.target, progress);
            let taken = shots.iter().map(take).collect::<Result<Vec<_>>>()?;
            let captions = Vec::from_iter(shots.into_iter().map(|own| own.caption));
            match (&taken[..], &captions[..]) {
                ([only], [caption]) if caption.is_empty() => file.write(only),
                _ => file.write(&contact_sheet(&taken, &captions)?),
            }
        };
        Self::spawn(Progress::default(), wake, |progress| {
            orogen_base::panics::caught(|| work(progress))
        })
    }
}
