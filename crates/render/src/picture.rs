//! The view as an image, with no window.

use std::sync::Arc;

use orogen_base::error::Result;
use orogen_base::grid::Window;
use orogen_base::progress::Progress;
use orogen_engine::GpuEngine;
use orogen_graph::plan::Plan;

use super::{Look, PreviewTarget, Props, Quality, Renderer, Scene, Sun, Surfacer};

/// Samples along the longer side of each layer.
const SIDE: u32 = 2049;
const MESH_CELLS: u32 = 1024;
/// The most places to try for each set of points, and the most triangles to draw them with.
const PLACES: u64 = 1_500_000;
const TRIANGLES: u32 = 6_000_000;
/// Pictures up to this size are drawn twice as large and scaled down, to calm the texture of far
/// slopes.
const MOST_OVERSAMPLED: u32 = 2048;

pub struct Picture {
    pub size: [u32; 2],
    pub look: Look,
    pub sun: Sun,
}

impl Picture {
    pub const MOST_PIXELS_A_SIDE: u32 = 4096;

    /// One of several on a contact sheet.
    pub fn for_a_sheet(width: u32, look: Look, sun: Sun) -> Self {
        Self { size: [width, if look.camera.is_map { width } else { width * 5 / 8 }], look, sun }
    }

    pub fn take(
        &self,
        engine: &GpuEngine,
        plan: &Plan,
        preview_target: &PreviewTarget,
        progress: &Progress,
    ) -> Result<image::RgbImage> {
        let [width, height] = self.size;
        let gpu = engine.gpu.clone();
        let surfacer = Surfacer::new(&gpu)?;
        // Rings add to what the whole map has.
        let most_for_half = if self.look.camera.has_rings(&plan.world) { 1280 } else { 640 };
        let side = if width.max(height) <= most_for_half { SIDE / 2 + 1 } else { SIDE };
        let whole = Arc::new(surfacer.evaluate(
            engine,
            plan,
            preview_target,
            Window::whole(plan.world.grid_size(side)),
            None,
            progress,
        )?);
        progress.report("Rendering", 0.3)?;
        let camera = self.look.camera;
        let mut scene = Scene::bare(surfacer.light(&whole, None, self.sun, side, progress)?);
        scene.is_ringed = camera.has_rings(&plan.world);
        for window in camera.finer_windows(
            &plan.world,
            side,
            (width.max(height) / 2).next_power_of_two().clamp(256, 1024),
            width as f32 / height as f32,
        ) {
            let finer = Arc::new(surfacer.evaluate(
                engine,
                plan,
                preview_target,
                window,
                Some(&whole),
                progress,
            )?);
            scene.finer.push(surfacer.light(
                &finer,
                Some(&scene.whole),
                self.sun,
                side,
                progress,
            )?);
        }
        let areas = Props::areas(plan, preview_target, &camera, PLACES);
        scene.props =
            Arc::new(Props::of(&engine.evaluator, plan, preview_target, &areas, progress)?);
        progress.report("Rendering", 0.8)?;

        let mut look = self.look;
        if look.camera.zoom > 1.5 && look.camera.on_foot().is_none() {
            look.camera.target_height = Some(scene.top(look.camera.target * scene.world_size()).y);
        }
        let oversampled = width.max(height) <= MOST_OVERSAMPLED;
        let quality = Quality {
            size: self.size.map(|side| side << u32::from(oversampled)),
            mesh_cells: MESH_CELLS.min(side / 2),
            triangles: TRIANGLES,
            is_draft: false,
        };
        let pixels =
            gpu.read_texels::<[u8; 4]>(Renderer::new(&gpu).draw(&scene, &look, quality).texture())?;
        let drawn = image::RgbImage::from_fn(quality.size[0], quality.size[1], |x, y| {
            let [red, green, blue, _] = pixels[(y * quality.size[0] + x) as usize];
            image::Rgb([red, green, blue])
        });
        Ok(image::imageops::resize(&drawn, width, height, image::imageops::FilterType::CatmullRom))
    }
}
