//! The view as an image, with no window.

use std::sync::Arc;

use super::{Look, Quality, Renderer, Scene, Subject, Sun, Surfacer};
use crate::compile::Plan;
use crate::error::{Error, Result};
use crate::gpu::{Engine, Gpu, Window};
use crate::progress::Progress;

/// Samples along the longer side of each layer.
const SIDE: u32 = 2049;
const MESH_CELLS: u32 = 1024;
/// Pictures up to this size are drawn twice as large and scaled down, to calm the texture of far slopes.
const MOST_OVERSAMPLED: u32 = 2048;

pub struct Picture {
    pub size: [u32; 2],
    pub look: Look,
    pub sun: Sun,
}

impl Picture {
    pub const MOST_PIXELS_A_SIDE: u32 = 4096;

    pub fn take(
        &self,
        engine: &Engine,
        plan: &Plan,
        subject: &Subject,
        progress: &Progress,
    ) -> Result<image::RgbImage> {
        let [width, height] = self.size;
        let surfacer = Surfacer::new(&engine.gpu)?;
        let side = if width.max(height) <= 640 { SIDE / 2 + 1 } else { SIDE };
        let whole = Arc::new(surfacer.evaluate(
            engine,
            plan,
            subject,
            Window::whole(plan.world.grid_size(side)),
            None,
            progress,
        )?);
        progress.report("Rendering", 0.3)?;
        let mut scene = Scene { whole: surfacer.light(&whole, &whole, self.sun, side, progress)?, detail: None };
        if let Some(window) = self.look.camera.detail_window(&plan.world, side, width as f32 / height as f32) {
            let detail = Arc::new(surfacer.evaluate(engine, plan, subject, window, Some(&whole), progress)?);
            scene.detail = Some(surfacer.light(&detail, &whole, self.sun, side, progress)?);
        }
        progress.report("Rendering", 0.8)?;

        let mut look = self.look;
        if look.camera.zoom > 1.5 {
            look.camera.target_height = Some(scene.top(look.camera.target * scene.world_size()).y);
        }
        let oversampled = width.max(height) <= MOST_OVERSAMPLED;
        let quality = Quality {
            size: self.size.map(|side| side << u32::from(oversampled)),
            mesh_cells: MESH_CELLS.min(side / 2),
            antialiased: true,
        };
        let drawn = read_pixels(&engine.gpu, &Renderer::new(&engine.gpu).draw(&scene, &look, quality))?;
        Ok(image::imageops::resize(&drawn, width, height, image::imageops::FilterType::CatmullRom))
    }
}

fn read_pixels(gpu: &Gpu, view: &wgpu::TextureView) -> Result<image::RgbImage> {
    let (texture, size) = (view.texture(), view.texture().size());
    let row_bytes = (4 * size.width).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
    let bytes = row_bytes as usize * size.height as usize;
    let buffer = gpu.buffer(bytes, wgpu::BufferUsages::empty());
    let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(row_bytes), rows_per_image: None };
    gpu.submit(|encoder| {
        encoder.copy_texture_to_buffer(
            texture.as_image_copy(),
            wgpu::TexelCopyBufferInfo { buffer: &buffer, layout },
            size,
        )
    });
    let padded: Vec<u8> = gpu.read(&buffer, bytes)?;
    let pixels = padded
        .chunks(row_bytes as usize)
        .flat_map(|row| row.chunks(4).take(size.width as usize))
        .flat_map(|pixel| &pixel[..3]);
    image::RgbImage::from_raw(size.width, size.height, pixels.copied().collect())
        .ok_or(Error::Gpu("the picture came back incomplete".into()))
}
