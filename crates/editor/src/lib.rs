//! The editor: canvas, inspector, viewport and brushes.
//!
//! The [`session::Session`]'s graph is the truth. Every panel is a view of it, and changes it only
//! through edits that can be undone.

mod actions;
mod app;
mod autosave;
mod canvas;
mod costs;
mod dialogs;
mod edits;
mod focus;
mod inspector;
mod pacing;
mod preferences;
mod recent;
mod selection_menu;
mod session;
mod start;
mod templates;
#[cfg(test)]
mod tests;
mod theme;
mod viewport;
mod window;
mod workers;

use std::panic::AssertUnwindSafe;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

pub use app::Options;
use eframe::egui_wgpu;
use orogen_base::error::{Error, Refusal, Result};
use orogen_gpu::{Gpu, rank_adapters};
use orogen_graph::document::Graph;

#[derive(Debug, thiserror::Error)]
#[error("cannot open a window: {0}. Without a display, use orogen export or orogen render")]
struct NoWindow(String);

impl Refusal for NoWindow {}

/// Opens the window, and returns when it closes.
pub fn run(options: Options) -> Result<()> {
    // A broken file is opened, to show its errors; a missing one is more likely a slip of the
    // finger.
    if let Some(source) = options.graph.as_ref().filter(|source| !source.is_file()) {
        Graph::open(source)?;
    }
    let gpu = OnceLock::new();
    let was_paused = options.paused;
    let mut failure = None;
    let preferences = preferences::Preferences::load(options.home.as_deref());
    let create = |context: &eframe::CreationContext| match app::Editor::new(context, options) {
        Ok(editor) => {
            gpu.get_or_init(|| editor.engine.gpu.clone());
            Ok(Box::new(editor) as Box<dyn eframe::App>)
        }
        Err(error) => Err(failure.insert(error).to_string().into()),
    };
    // egui's own painter panics on a lost device. The editor's autosave is complete by the time
    // that arrives here.
    let outcome = std::panic::catch_unwind(AssertUnwindSafe(|| {
        window::run(&preferences, wgpu_setup(), Box::new(create), &gpu)
    }));
    let no_window = |cause: &dyn std::fmt::Display| Error::from(NoWindow(cause.to_string()));
    match (outcome, failure) {
        _ if gpu.get().is_some_and(Gpu::is_lost) => start_afresh(was_paused),
        (Err(panic), _) => std::panic::resume_unwind(panic),
        (_, Some(error)) => Err(error),
        (Ok(Err(error)), _) => Err(no_window(&error)),
        _ if gpu.get().is_some() => Ok(()),
        _ if Gpu::open_best().is_err() => Err(Error::no_adapter()),
        _ => Err(no_window(&"no adapter can draw on this display")),
    }
}

/// A window cannot be moved to a new device, so a new process takes over and offers the unsaved
/// work back.
fn start_afresh(was_paused: bool) -> Result<()> {
    const MARK: &str = "OROGEN_AFTER_LOST_DEVICE";
    let failure = || {
        Error::gpu(
            "the device was lost. Unsaved work is kept, and will be offered at the next start",
        )
    };
    if std::env::var_os(MARK).is_some() {
        return Err(failure());
    }
    let program = std::env::current_exe().map_err(|_| failure())?;
    // Paused, in case it was the graph that overwhelmed the device.
    let status = std::process::Command::new(program)
        .args((!was_paused).then_some("--paused"))
        .args(std::env::args_os().skip(1))
        .env(MARK, "1")
        .status();
    if status.is_ok_and(|status| status.success()) { Ok(()) } else { Err(failure()) }
}

/// The editor on a file, for a test harness to drive. It panics without an adapter.
pub fn for_benchmark(
    context: &eframe::CreationContext,
    graph: PathBuf,
) -> impl eframe::App + use<> {
    app::Editor::new(
        context,
        Options { graph: Some(graph), paused: false, home: None, native_dialogs: false },
    )
    .expect("the editor should open")
}

fn wgpu_setup() -> egui_wgpu::WgpuSetup {
    let setup = egui_wgpu::WgpuSetupCreateNew {
        instance_descriptor: Gpu::instance_descriptor(),
        native_adapter_selector: Some(Arc::new(|adapters, surface| {
            let can_present = |adapter: &wgpu::Adapter| {
                surface.is_none_or(|surface| adapter.is_surface_supported(surface))
            };
            rank_adapters(adapters)
                .into_iter()
                .filter(can_present)
                .find(|adapter| Gpu::open(adapter).is_ok())
                .ok_or("no adapter can draw in this window".into())
        })),
        device_descriptor: Arc::new(Gpu::device_descriptor),
        ..egui_wgpu::WgpuSetupCreateNew::without_display_handle()
    };
    setup.into()
}
