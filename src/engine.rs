//! The library's handle on a device: an evaluator, and the back end that it runs on.

use std::path::Path;
use std::sync::Arc;

use crate::document::Graph;
use crate::error::Result;
use crate::evaluate::{Evaluator, Field, Request};
use crate::export::{self, Export, Exported};
use crate::gpu::{Gpu, GpuBackend};

/// Evaluates graphs on a GPU, or on a software adapter where there is none.
///
/// Keep one for as long as you can: it caches compiled kernels and simulated grids, so evaluating
/// an edited graph redoes only what the edit affects. It can be shared between threads. If its device
/// is lost, the work in hand fails and the next opens a new one.
pub struct Engine {
    pub(crate) evaluator: Evaluator,
    pub(crate) backend: Arc<GpuBackend>,
}

/// Counts of the costly things that an [`Engine`] has done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// Shaders compiled.
    pub pipelines_built: u64,
    /// Runs of a node's preparation, such as an erosion or a blur.
    pub nodes_prepared: u64,
}

impl Engine {
    /// Opens the best adapter there is, falling back to a software one.
    pub fn new() -> Result<Self> {
        Gpu::open_best().map(|gpu| Self::on(GpuBackend::new(gpu)))
    }

    pub(crate) fn on(backend: GpuBackend) -> Self {
        let backend = Arc::new(backend);
        Self { evaluator: Evaluator::new(backend.clone()), backend }
    }

    /// An engine on a second device of the same adapter, which shares this one's prepared grids.
    #[cfg(feature = "editor")]
    pub(crate) fn sibling(&self) -> Result<Self> {
        let backend = Arc::new(GpuBackend::new(self.backend.gpu().open_another()?));
        Ok(Self { evaluator: self.evaluator.sibling(backend.clone()), backend })
    }

    /// Keeps simulated grids in `folder`, which is created if need be. Any number of processes and
    /// machines can share it at once, and all then use the very same grids.
    pub fn with_cache_folder(self, folder: impl AsRef<Path>) -> Result<Self> {
        Ok(Self { evaluator: self.evaluator.with_folder(folder.as_ref())?, ..self })
    }

    /// Evaluates a graph. Every value of the result is finite.
    pub fn evaluate(&self, graph: &Graph, request: &Request) -> Result<Field> {
        self.evaluator.evaluate(graph, request)
    }

    /// Evaluates a graph into files. Each appears whole or not at all, and for an image, memory does not grow with the map.
    pub fn export(&self, graph: &Graph, export: &Export) -> Result<Exported> {
        export::run(&self.evaluator, graph, export)
    }

    /// The adapter's name and graphics API.
    pub fn adapter_name(&self) -> String {
        self.backend.gpu().name()
    }

    /// Whether the adapter runs on the CPU.
    pub fn is_software(&self) -> bool {
        self.backend.gpu().is_software()
    }

    /// What this engine has done so far.
    pub fn statistics(&self) -> Statistics {
        Statistics { pipelines_built: self.backend.pipelines_built(), nodes_prepared: self.evaluator.nodes_prepared() }
    }
}

impl std::fmt::Debug for Engine {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Engine").field("adapter", &self.adapter_name()).finish_non_exhaustive()
    }
}
