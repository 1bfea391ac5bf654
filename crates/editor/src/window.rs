//! The native window and its event loop.

use std::sync::OnceLock;
use std::time::{Duration, Instant};

use eframe::{EframeWinitApplication, UserEvent, egui, egui_wgpu};
use orogen_gpu::Gpu;
use winit::application::ApplicationHandler;
use winit::error::EventLoopError;
use winit::event::{DeviceEvent, DeviceId, StartCause, WindowEvent};
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::platform::run_on_demand::EventLoopExtRunOnDemand;
use winit::window::WindowId;

/// For this long after a resize, a frame may find its surface out of date and make it again.
const SETTLING: Duration = Duration::from_millis(500);

/// Returns when the window closes, or could not be opened. `create` is to set `gpu`.
pub fn run(
    preferences: &super::preferences::Preferences,
    wgpu_setup: egui_wgpu::WgpuSetup,
    create: eframe::AppCreator,
    gpu: &OnceLock<Gpu>,
) -> Result<(), EventLoopError> {
    let options = eframe::NativeOptions {
        viewport: egui::ViewportBuilder::default()
            .with_app_id("orogen")
            .with_icon(
                eframe::icon_data::from_png_bytes(include_bytes!("../../../packaging/icon.png"))
                    .unwrap_or_default(),
            )
            .with_inner_size(preferences.window_size)
            .with_maximized(preferences.is_maximized)
            .with_min_inner_size([860.0, 540.0])
            .with_clamp_size_to_monitor_size(true),
        wgpu_options: egui_wgpu::WgpuConfiguration { wgpu_setup, ..Default::default() },
        ..Default::default()
    };
    let mut builder = EventLoop::with_user_event();
    // The default menu's Cmd-Q ends the process without asking about unsaved work.
    #[cfg(target_os = "macos")]
    winit::platform::macos::EventLoopBuilderExtMacOS::with_default_menu(&mut builder, false);
    let mut event_loop = builder.build()?;
    let eframe = eframe::create_native("Orogen", options, create, &event_loop);
    event_loop.run_app_on_demand(&mut ResizeGuard { eframe, gpu, resized: Instant::now() })
}

/// Passes every event on to eframe, and keeps the preview's worker off the queue while the surface
/// changes size.
struct ResizeGuard<'a, 'b> {
    eframe: EframeWinitApplication<'a>,
    gpu: &'b OnceLock<Gpu>,
    resized: Instant,
}

impl ApplicationHandler<UserEvent> for ResizeGuard<'_, '_> {
    fn window_event(&mut self, event_loop: &ActiveEventLoop, window: WindowId, event: WindowEvent) {
        let is_resize =
            matches!(event, WindowEvent::Resized(_) | WindowEvent::ScaleFactorChanged { .. });
        let is_guarded = is_resize || self.resized.elapsed() < SETTLING;
        match self.gpu.get() {
            Some(gpu) if is_guarded => {
                gpu.queue.alone(|| self.eframe.window_event(event_loop, window, event))
            }
            _ => self.eframe.window_event(event_loop, window, event),
        }
        if is_resize {
            self.resized = Instant::now();
        }
    }

    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        self.eframe.resumed(event_loop);
    }

    fn new_events(&mut self, event_loop: &ActiveEventLoop, cause: StartCause) {
        self.eframe.new_events(event_loop, cause);
    }

    fn user_event(&mut self, event_loop: &ActiveEventLoop, event: UserEvent) {
        self.eframe.user_event(event_loop, event);
    }

    fn device_event(&mut self, event_loop: &ActiveEventLoop, device: DeviceId, event: DeviceEvent) {
        self.eframe.device_event(event_loop, device, event);
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        self.eframe.about_to_wait(event_loop);
    }

    fn suspended(&mut self, event_loop: &ActiveEventLoop) {
        self.eframe.suspended(event_loop);
    }

    fn exiting(&mut self, event_loop: &ActiveEventLoop) {
        self.eframe.exiting(event_loop);
    }
}
