//! The rendered scene as an egui texture. It is drawn again only when something in it changes.

use std::time::{Duration, Instant};

use eframe::egui;
use eframe::egui::TextureId;
use eframe::egui_wgpu::RenderState;
use orogen_gpu::Gpu;
use orogen_render::{Look, Quality, Renderer, Scene};

/// On a software adapter, how long the view must be still before it is drawn in full.
const SETTLE: Duration = Duration::from_millis(220);

#[derive(Clone, Copy, PartialEq)]
struct Contents {
    scene: u64,
    look: Look,
    size: [u32; 2],
}

pub struct Screen {
    renderer: Renderer,
    state: RenderState,
    is_slow: bool,
    texture: Option<TextureId>,
    contents: Option<Contents>,
    /// When the draft that is showing was drawn.
    draft_since: Option<Instant>,
}

impl Screen {
    pub fn new(gpu: &Gpu, state: &RenderState) -> Self {
        Self {
            renderer: Renderer::new(gpu),
            state: state.clone(),
            is_slow: gpu.is_software(),
            texture: None,
            contents: None,
            draft_since: None,
        }
    }

    /// `is_working` says that more scenes are on their way, so a slow adapter should keep to
    /// drafts.
    pub fn texture(
        &mut self,
        context: &egui::Context,
        (scene, number): (&Scene, u64),
        look: Look,
        points: egui::Vec2,
        is_working: bool,
    ) -> Option<TextureId> {
        let most = self.state.device.limits().max_texture_dimension_2d;
        let size = [points.x, points.y]
            .map(|side| ((side * context.pixels_per_point()).round() as u32).clamp(1, most));
        let contents = Some(Contents { scene: number, look, size });
        let full = Quality {
            size,
            mesh_cells: if self.is_slow { 512 } else { 1024 },
            triangles: if self.is_slow { 1_200_000 } else { 6_000_000 },
            is_draft: false,
        };
        let quality = if contents != std::mem::replace(&mut self.contents, contents) {
            self.draft_since = self.is_slow.then(Instant::now);
            let shrink = (size[0] as f32 * size[1] as f32 / 2e5).sqrt().max(1.0);
            Some(if self.is_slow {
                Quality {
                    size: size.map(|side| (side as f32 / shrink).ceil() as u32),
                    mesh_cells: 160,
                    triangles: 90_000,
                    is_draft: true,
                }
            } else {
                full
            })
        } else {
            self.draft_since.take_if(|since| !is_working && since.elapsed() >= SETTLE).map(|_| full)
        };
        if self.draft_since.is_some() && !is_working {
            context.request_repaint_after(SETTLE);
        }
        if let Some(quality) = quality {
            let view = self.renderer.draw(scene, &look, quality);
            let mut egui = self.state.renderer.write();
            let device = &self.state.device;
            let filter = wgpu::FilterMode::Linear;
            match self.texture {
                Some(id) => egui.update_egui_texture_from_wgpu_texture(device, &view, filter, id),
                None => self.texture = Some(egui.register_native_texture(device, &view, filter)),
            }
        }
        self.texture
    }
}
