//! Messages, the progress bar and Ctrl-C.

use std::fmt::Display;
use std::io::Write;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use orogen_base::error::{Error, Result};
use orogen_base::progress::Progress;
use orogen_base::time_left::{TimeLeft, in_words};
use orogen_engine::{Device, Engine, GpuEngine};
use orogen_gpu::{Gpu, GpuBackend};

use super::args::CacheArgs;

/// Writes a line to stderr. If that is closed there is no one left to tell.
pub fn say(message: impl Display) {
    is_heard(message);
}

/// As [`say`]. Returns false if stderr is a pipe whose reader has gone.
pub fn is_heard(message: impl Display) -> bool {
    !writeln!(std::io::stderr(), "{message}")
        .is_err_and(|error| error.kind() == std::io::ErrorKind::BrokenPipe)
}

pub fn warn(message: impl Display) {
    say(format!("warning: {message}"));
}

pub fn report(error: &Error) {
    match error.diagnostics() {
        [] => say(format!("error: {error}")),
        problems => {
            for problem in problems {
                say(format!("error: {problem}"));
            }
        }
    }
}

/// With no device, the environment chooses.
pub fn open_engine(device: Option<Device>, caches: &CacheArgs) -> Result<Engine> {
    let device = device.map_or_else(Device::of_environment, Ok)?;
    let engine = Engine::on(device)?;
    if device != Device::Cpu {
        say_if_software(&engine);
    }
    let engine = engine.with_tile_memory(caches.tile_memory).with_cache_size(caches.cache_size);
    if let Some(folder) = &caches.cache { engine.with_cache_folder(folder) } else { Ok(engine) }
}

pub fn open_adapter() -> Result<GpuEngine> {
    GpuEngine::new(GpuBackend::new(Gpu::open_best()?)).inspect(|engine| say_if_software(engine))
}

fn say_if_software(engine: &Engine) {
    if let Some(cause) = &engine.gpu_failure {
        say(format!("The GPU could not be used, so this runs on the CPU: {cause}"));
    } else if engine.is_software() {
        say(format!(
            "No usable GPU was found, so this runs in software: {}.",
            engine.adapter_name()
        ));
    }
}

/// A progress bar that appears only once the work turns out to be long. A log, such as a cluster's,
/// gets a line now and then instead.
pub struct Bar {
    bar: ProgressBar,
    pub progress: Progress,
}

impl Bar {
    /// Also makes Ctrl-C cancel the work, so that unfinished files are removed. A second one exits
    /// at once.
    pub fn new() -> Self {
        const STEPS: u64 = 1000;
        const DELAY: Duration = Duration::from_millis(400);
        const BETWEEN_LINES: Duration = Duration::from_secs(60);
        let style =
            ProgressStyle::with_template("{msg:28!} {wide_bar} {percent:>3}% {elapsed}{prefix}")
                .unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::new(STEPS).with_style(style);
        let shown = bar.clone();
        let pace = Mutex::new((TimeLeft::default(), BETWEEN_LINES));
        let progress = Progress::new(move |stage, done| {
            let (time_left, next_line) = &mut *pace.lock().unwrap_or_else(PoisonError::into_inner);
            if shown.is_finished() {
                shown.reset();
                (*time_left, *next_line) = (TimeLeft::default(), BETWEEN_LINES);
            }
            let left = time_left.after(stage, done, Instant::now());
            if shown.elapsed() < DELAY {
                return;
            }
            let left =
                left.map(|left| format!(", about {} left", in_words(left))).unwrap_or_default();
            if shown.is_hidden() && shown.elapsed() > *next_line {
                *next_line = shown.elapsed() + BETWEEN_LINES;
                say(format!("{stage}: {:.0}%{left}.", 100.0 * done));
            }
            shown.set_message(stage.to_owned());
            shown.set_prefix(left);
            shown.set_position((done * STEPS as f32) as u64);
        });
        let interrupted = progress.clone();
        let handler = ctrlc::set_handler(move || match interrupted.check() {
            Ok(()) => interrupted.cancel(),
            Err(_) => std::process::exit(1),
        });
        handler.unwrap_or_else(|error| {
            warn(format!("Ctrl-C may leave a temporary file behind: {error}"))
        });
        Self { bar, progress }
    }

    pub fn clear(&self) {
        self.bar.finish_and_clear();
    }
}
