//! The rendered scene, as egui paints it. It is drawn again only when something in it changes.

use std::time::{Duration, Instant};

use eframe::egui::{Color32, Painter, Rect, TextureId, pos2};
use eframe::egui_wgpu::RenderState;
use orogen_base::digest::Digest;
use orogen_gpu::Gpu;
use orogen_render::{Look, Quality, Renderer, Scene};

/// On a software adapter, how long the view must be still before it is drawn in full.
const SETTLE: Duration = Duration::from_millis(220);
/// How long one level of a terrain takes to give way to another.
const FADE: Duration = Duration::from_millis(400);

/// A scene to show.
#[derive(Clone, Copy)]
pub struct Showing<'a> {
    pub scene: &'a Scene,
    /// No other scene has it.
    pub number: u64,
    /// Equal for scenes of one terrain, however fine they are.
    pub subject: Option<Digest>,
    /// Whether more scenes are on their way, so that a slow adapter should keep to drafts.
    pub is_working: bool,
}

/// What is in one of the renderer's two textures.
struct Picture {
    texture: TextureId,
    scene: Scene,
    number: u64,
    subject: Option<Digest>,
    look: Look,
    size: [u32; 2],
}

pub struct Screen {
    renderer: Renderer,
    state: RenderState,
    is_slow: bool,
    shown: Option<Picture>,
    /// The one before, which lies over it for a moment, and since when.
    fading: Option<(Picture, Instant)>,
    /// When the draft that is showing was drawn.
    draft_since: Option<Instant>,
}

impl Screen {
    pub fn new(gpu: &Gpu, state: &RenderState) -> Self {
        Self {
            renderer: Renderer::new(gpu),
            state: state.clone(),
            is_slow: gpu.is_software(),
            shown: None,
            fading: None,
            draft_since: None,
        }
    }

    pub fn paint(&mut self, painter: &Painter, rect: Rect, showing: Showing, look: Look) {
        let context = painter.ctx();
        let most = self.state.device.limits().max_texture_dimension_2d;
        let size = [rect.width(), rect.height()]
            .map(|side| ((side * context.pixels_per_point()).round() as u32).clamp(1, most));
        self.follow_fade(showing, look, size);
        self.catch_up(showing, look, size);
        if self.draft_since.is_some() && !showing.is_working {
            context.request_repaint_after(SETTLE);
        }
        let whole = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));
        if let Some(shown) = &self.shown {
            painter.image(shown.texture, rect, whole, Color32::WHITE);
        }
        if let Some((earlier, since)) = &self.fading {
            let opacity = 1.0 - since.elapsed().div_duration_f32(FADE).min(1.0);
            painter.image(earlier.texture, rect, whole, Color32::WHITE.gamma_multiply(opacity));
            context.request_repaint();
        }
    }

    /// Ends a fade or begins one, and keeps its picture in step with the camera.
    fn follow_fade(&mut self, showing: Showing, look: Look, size: [u32; 2]) {
        let is_over = |(earlier, since): &mut (Picture, Instant)| {
            since.elapsed() >= FADE || earlier.subject != showing.subject
        };
        if let Some((earlier, _)) = self.fading.take_if(is_over) {
            self.state.renderer.write().free_texture(&earlier.texture);
        }
        // The levels of a large world differ by metres, and would pop.
        let is_another_level = |shown: &mut Picture| {
            let is_same = showing.subject.is_some() && shown.subject == showing.subject;
            let has_levels = showing.scene.whole.surface.world.has_coarse_levels();
            is_same && has_levels && shown.number != showing.number
        };
        if self.fading.is_none()
            && let Some(earlier) = self.shown.take_if(is_another_level)
        {
            self.renderer.swap_pictures();
            self.fading = Some((earlier, Instant::now()));
        }
        if let Some((mut earlier, since)) = self.fading.take() {
            if (earlier.look, earlier.size) != (look, size) {
                self.renderer.swap_pictures();
                self.draw(Some(earlier.texture), &earlier.scene, look, self.quick(size));
                self.renderer.swap_pictures();
                (earlier.look, earlier.size) = (look, size);
            }
            self.fading = Some((earlier, since));
        }
    }

    fn catch_up(&mut self, showing: Showing, look: Look, size: [u32; 2]) {
        // A scene that comes during a fade waits for its end.
        let waiting = self.shown.as_ref().filter(|_| self.fading.is_some());
        let (scene, number) =
            waiting.map_or((showing.scene, showing.number), |shown| (&shown.scene, shown.number));
        let is_current =
            |shown: &Picture| (shown.number, shown.look, shown.size) == (number, look, size);
        let quality = if !self.shown.as_ref().is_some_and(is_current) {
            self.draft_since = self.is_slow.then(Instant::now);
            self.quick(size)
        } else {
            let has_settled =
                |since: &mut Instant| !showing.is_working && since.elapsed() >= SETTLE;
            let Some(_) = self.draft_since.take_if(has_settled) else { return };
            self.full(size)
        };
        let scene = scene.clone();
        let texture = self.shown.as_ref().map(|shown| shown.texture);
        let texture = self.draw(texture, &scene, look, quality);
        self.shown = Some(Picture { texture, scene, number, subject: showing.subject, look, size });
    }

    fn full(&self, size: [u32; 2]) -> Quality {
        Quality {
            size,
            mesh_cells: if self.is_slow { 512 } else { 1024 },
            triangles: if self.is_slow { 1_200_000 } else { 6_000_000 },
            is_draft: false,
        }
    }

    /// What the adapter can draw for every frame.
    fn quick(&self, size: [u32; 2]) -> Quality {
        if !self.is_slow {
            return self.full(size);
        }
        let shrink = (size[0] as f32 * size[1] as f32 / 2e5).sqrt().max(1.0);
        Quality {
            size: size.map(|side| (side as f32 / shrink).ceil() as u32),
            mesh_cells: 160,
            triangles: 90_000,
            is_draft: true,
        }
    }

    /// Into `texture`, or else a new one.
    fn draw(
        &mut self,
        texture: Option<TextureId>,
        scene: &Scene,
        look: Look,
        quality: Quality,
    ) -> TextureId {
        let view = self.renderer.draw(scene, &look, quality);
        let mut egui = self.state.renderer.write();
        let device = &self.state.device;
        let filter = wgpu::FilterMode::Linear;
        let Some(id) = texture else { return egui.register_native_texture(device, &view, filter) };
        egui.update_egui_texture_from_wgpu_texture(device, &view, filter, id);
        id
    }

    #[cfg(test)]
    pub fn is_fading(&self) -> bool {
        self.fading.is_some()
    }
}
