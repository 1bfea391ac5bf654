//! Buffers and textures, and moving their contents to and from the device.

use std::ops::Range;

use orogen_base::error::{Error, Result};

use super::Gpu;

impl Gpu {
    /// A zeroed buffer that shaders can use and that can be copied to and from.
    pub fn buffer(&self, bytes: usize, usage: wgpu::BufferUsages) -> wgpu::Buffer {
        let usage = usage | wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::COPY_SRC;
        self.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: bytes as u64,
            usage,
            mapped_at_creation: false,
        })
    }

    pub fn buffer_holding<T: bytemuck::Pod>(
        &self,
        contents: &[T],
        usage: wgpu::BufferUsages,
    ) -> wgpu::Buffer {
        // Not mapped at creation: on a lost device that panics.
        let buffer = self.buffer(size_of_val(contents).next_multiple_of(16), usage);
        self.queue.write_buffer(&buffer, 0, bytemuck::cast_slice(contents));
        buffer
    }

    pub fn texture(
        &self,
        [width, height]: [u32; 2],
        format: wgpu::TextureFormat,
        samples: u32,
        usage: wgpu::TextureUsages,
    ) -> wgpu::TextureView {
        self.layered_texture([width, height, 1], format, samples, usage)
            .create_view(&Default::default())
    }

    pub fn layered_texture(
        &self,
        [width, height, layers]: [u32; 3],
        format: wgpu::TextureFormat,
        sample_count: u32,
        usage: wgpu::TextureUsages,
    ) -> wgpu::Texture {
        let size = wgpu::Extent3d { width, height, depth_or_array_layers: layers };
        let dimension = wgpu::TextureDimension::D2;
        self.device.create_texture(&wgpu::TextureDescriptor {
            label: None,
            size,
            mip_level_count: 1,
            sample_count,
            dimension,
            format,
            usage,
            view_formats: &[],
        })
    }

    /// An array texture of one `f32` per texel. `rows(layer, range)` gives those rows of a layer.
    pub fn texture_holding(
        &self,
        size: [u32; 3],
        rows: impl Fn(usize, Range<u32>) -> Vec<f32>,
    ) -> Result<wgpu::TextureView> {
        let texture = self.layered_texture(
            size,
            wgpu::TextureFormat::R32Float,
            1,
            wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST,
        );
        (0..size[2]).try_for_each(|layer| {
            self.write_texels(&texture, layer, |range| rows(layer as usize, range))
        })?;
        Ok(texture.create_view(&wgpu::TextureViewDescriptor {
            dimension: Some(wgpu::TextureViewDimension::D2Array),
            ..Default::default()
        }))
    }

    /// Fills one layer of a texture from `rows(range)`. `T` is one texel.
    pub fn write_texels<T: bytemuck::Pod>(
        &self,
        texture: &wgpu::Texture,
        layer: u32,
        rows: impl Fn(Range<u32>) -> Vec<T>,
    ) -> Result<()> {
        for (range, place, extent) in strips(texture, layer) {
            let layout = wgpu::TexelCopyBufferLayout {
                offset: 0,
                bytes_per_row: Some(texture.width() * size_of::<T>() as u32),
                rows_per_image: None,
            };
            self.queue.write_texture(place, bytemuck::cast_slice(&rows(range)), layout, extent);
            self.copy(|_| {})?;
        }
        Ok(())
    }

    /// Every texel of a texture. `T` is one texel.
    pub fn read_texels<T: bytemuck::Pod>(&self, texture: &wgpu::Texture) -> Result<Vec<T>> {
        let row_bytes = (texture.width() * size_of::<T>() as u32)
            .next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let layout = wgpu::TexelCopyBufferLayout {
            offset: 0,
            bytes_per_row: Some(row_bytes),
            rows_per_image: None,
        };
        let stride = row_bytes as usize / size_of::<T>();
        let mut texels = Vec::with_capacity(texture.width() as usize * texture.height() as usize);
        for (range, place, extent) in strips(texture, 0) {
            let buffer = self.buffer(row_bytes as usize * range.len(), wgpu::BufferUsages::empty());
            self.copy(|encoder| {
                encoder.copy_texture_to_buffer(
                    place,
                    wgpu::TexelCopyBufferInfo { buffer: &buffer, layout },
                    extent,
                )
            })?;
            for row in self.read::<T>(&buffer, stride * range.len())?.chunks(stride) {
                texels.extend_from_slice(&row[..texture.width() as usize]);
            }
        }
        Ok(texels)
    }

    /// The first `count` items of a buffer.
    pub fn read<T: bytemuck::Pod>(&self, buffer: &wgpu::Buffer, count: usize) -> Result<Vec<T>> {
        self.read_through(&self.staging_buffer(count * size_of::<T>()), buffer, count)
    }

    pub fn staging_buffer(&self, bytes: usize) -> wgpu::Buffer {
        let usage = wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST;
        self.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: bytes as u64,
            usage,
            mapped_at_creation: false,
        })
    }

    /// As [`Self::read`], with a staging buffer that can be used again.
    pub fn read_through<T: bytemuck::Pod>(
        &self,
        staging: &wgpu::Buffer,
        buffer: &wgpu::Buffer,
        count: usize,
    ) -> Result<Vec<T>> {
        let size = (count * size_of::<T>()) as u64;
        self.copy(|encoder| encoder.copy_buffer_to_buffer(buffer, 0, staging, 0, size))?;
        self.mapped(staging, count, self.queue.submit([]))
    }

    /// The first `count` items of a staging buffer, once `submission` has ended.
    pub(super) fn mapped<T: bytemuck::Pod>(
        &self,
        staging: &wgpu::Buffer,
        count: usize,
        submission: wgpu::SubmissionIndex,
    ) -> Result<Vec<T>> {
        let size = (count * size_of::<T>()) as u64;
        let (sender, mapped) = std::sync::mpsc::channel();
        staging.map_async(wgpu::MapMode::Read, ..size, move |result| _ = sender.send(result));
        self.wait(submission)?;
        // Another thread's poll may be the one to run the callback.
        let Ok(Ok(())) = mapped.recv_timeout(self.queue.longest_wait) else {
            return Err(Error::gpu("results could not be read back"));
        };
        let items =
            bytemuck::pod_collect_to_vec(&self.unless_lost(|| staging.get_mapped_range(..size))?);
        staging.unmap();
        Ok(items)
    }
}

/// One layer of a texture in runs of rows, so that no transfer needs a large buffer.
fn strips(
    texture: &wgpu::Texture,
    layer: u32,
) -> impl Iterator<Item = (Range<u32>, wgpu::TexelCopyTextureInfo<'_>, wgpu::Extent3d)> {
    const TEXELS: u32 = 1 << 21;
    let rows = TEXELS / texture.width();
    (0..texture.height()).step_by(rows as usize).map(move |y| {
        let end = texture.height().min(y + rows);
        let place = wgpu::TexelCopyTextureInfo {
            origin: wgpu::Origin3d { x: 0, y, z: layer },
            ..texture.as_image_copy()
        };
        (
            y..end,
            place,
            wgpu::Extent3d { width: texture.width(), height: end - y, depth_or_array_layers: 1 },
        )
    })
}
