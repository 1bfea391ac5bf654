//! Choosing an adapter, and turning its failures into errors.

use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use crate::error::{Error, Result};

/// A device and its queue. Clones share them.
#[derive(Clone)]
pub struct Gpu {
    pub adapter: wgpu::Adapter,
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    faults: Arc<Faults>,
}

#[derive(Default)]
struct Faults {
    error: Mutex<Option<String>>,
    lost: OnceLock<String>,
}

/// The adapters that can run the kernels, best first. `WGPU_ADAPTER_NAME` picks by part of a name.
pub fn rank_adapters(adapters: &[wgpu::Adapter]) -> Vec<wgpu::Adapter> {
    let wanted = std::env::var("WGPU_ADAPTER_NAME").unwrap_or_default().to_lowercase();
    let computes = |adapter: &&wgpu::Adapter| {
        adapter.get_downlevel_capabilities().flags.contains(wgpu::DownlevelFlags::COMPUTE_SHADERS)
    };
    let mut ranked: Vec<_> = adapters.iter().filter(computes).cloned().collect();
    ranked.sort_by_key(|adapter| {
        let info = adapter.get_info();
        let class = match info.device_type {
            wgpu::DeviceType::DiscreteGpu => 0,
            wgpu::DeviceType::IntegratedGpu => 1,
            wgpu::DeviceType::VirtualGpu | wgpu::DeviceType::Other => 2,
            wgpu::DeviceType::Cpu => 3,
        };
        (!info.name.to_lowercase().contains(&wanted), class)
    });
    ranked
}

impl Gpu {
    /// Vulkan, Metal and DirectX 12, or those of them that `WGPU_BACKEND` names.
    pub fn instance_descriptor() -> wgpu::InstanceDescriptor {
        wgpu::InstanceDescriptor {
            backends: wgpu::Backends::from_env().unwrap_or_default() & wgpu::Backends::PRIMARY,
            flags: wgpu::InstanceFlags::empty().with_env(),
            ..wgpu::InstanceDescriptor::new_without_display_handle_from_env()
        }
    }

    /// Asks for all that the adapter has; the kernels themselves need only WebGPU's defaults.
    pub fn device_descriptor(adapter: &wgpu::Adapter) -> wgpu::DeviceDescriptor<'static> {
        wgpu::DeviceDescriptor { label: Some("orogen"), required_limits: adapter.limits(), ..Default::default() }
    }

    /// Opens the best adapter that works, down to a software one.
    pub fn open_best() -> Result<Self> {
        // Some Vulkan loaders crash when two threads enumerate at once.
        static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
        let _turn = ONE_AT_A_TIME.lock().unwrap_or_else(PoisonError::into_inner);
        let descriptor = Self::instance_descriptor();
        let backends = descriptor.backends;
        let adapters = pollster::block_on(wgpu::Instance::new(descriptor).enumerate_adapters(backends));
        let mut result = Err(Error::NoAdapter);
        for adapter in rank_adapters(&adapters) {
            result = result.or_else(|_| Self::open(&adapter));
        }
        result
    }

    pub fn open(adapter: &wgpu::Adapter) -> Result<Self> {
        let opened = pollster::block_on(adapter.request_device(&Self::device_descriptor(adapter)));
        let (device, queue) = opened.map_err(|error| Error::Gpu(error.to_string()))?;
        Ok(Self::adopt(adapter.clone(), device, queue))
    }

    /// Takes over the device's error handlers; wgpu's own would panic.
    pub fn adopt(adapter: wgpu::Adapter, device: wgpu::Device, queue: wgpu::Queue) -> Self {
        let faults = Arc::new(Faults::default());
        let (on_error, on_loss) = (faults.clone(), faults.clone());
        device.on_uncaptured_error(Arc::new(move |error| {
            on_error.error.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(error.to_string());
        }));
        device.set_device_lost_callback(move |reason, message| {
            on_loss.lost.get_or_init(|| format!("the device was lost ({reason:?}) {message}").trim_end().to_owned());
        });
        Self { adapter, device, queue, faults }
    }

    pub fn is_software(&self) -> bool {
        self.adapter.get_info().device_type == wgpu::DeviceType::Cpu
    }

    pub fn is_lost(&self) -> bool {
        self.faults.lost.get().is_some()
    }

    /// Returns any failure since the last call. A lost device fails for good.
    pub fn check(&self) -> Result<()> {
        let error = self.faults.error.lock().unwrap_or_else(PoisonError::into_inner).take();
        self.faults.lost.get().cloned().or(error).map_or(Ok(()), |message| Err(Error::Gpu(message)))
    }

    /// Submits what `record` records, without waiting.
    pub fn submit(&self, record: impl FnOnce(&mut wgpu::CommandEncoder)) -> wgpu::SubmissionIndex {
        let mut encoder = self.device.create_command_encoder(&Default::default());
        record(&mut encoder);
        self.queue.submit([encoder.finish()])
    }

    pub fn wait(&self, submission: wgpu::SubmissionIndex) -> Result<()> {
        self.check()?;
        let polled = self.device.poll(wgpu::PollType::Wait { submission_index: Some(submission), timeout: None });
        self.check()?;
        polled.map(drop).map_err(|error| Error::Gpu(error.to_string()))
    }

    /// Submits one compute dispatch, without waiting.
    pub fn dispatch(
        &self,
        pipeline: &wgpu::ComputePipeline,
        bindings: &wgpu::BindGroup,
        [x, y]: [u32; 2],
    ) -> wgpu::SubmissionIndex {
        self.submit(|encoder| {
            let mut pass = encoder.begin_compute_pass(&Default::default());
            pass.set_pipeline(pipeline);
            pass.set_bind_group(0, bindings, &[]);
            pass.dispatch_workgroups(x, y, 1);
        })
    }

    /// Compiles WGSL that we wrote or generated.
    pub fn module(&self, source: &str) -> wgpu::ShaderModule {
        let descriptor = wgpu::ShaderModuleDescriptor { label: None, source: wgpu::ShaderSource::Wgsl(source.into()) };
        let checks = wgpu::ShaderRuntimeChecks { force_loop_bounding: false, ..wgpu::ShaderRuntimeChecks::checked() };
        // SAFETY: this only requires that every loop ends. Ours are bounded by counts that the
        // catalogue limits or by the tables that we build, and `custom_loops` proves it for users' code.
        unsafe { self.device.create_shader_module_trusted(descriptor, checks) }
    }

    pub fn compute_pipeline(
        &self,
        source: &str,
        entry: &str,
        layout: Option<&wgpu::PipelineLayout>,
    ) -> Result<wgpu::ComputePipeline> {
        crate::stack::with_room(|| self.compile(source, entry, layout))
            .map_err(|error| Error::Gpu(error.to_string()))?
    }

    fn compile(
        &self,
        source: &str,
        entry: &str,
        layout: Option<&wgpu::PipelineLayout>,
    ) -> Result<wgpu::ComputePipeline> {
        let scopes = [wgpu::ErrorFilter::Internal, wgpu::ErrorFilter::Validation]
            .map(|filter| self.device.push_error_scope(filter));
        let pipeline = self.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: Some(entry),
            layout,
            module: &self.module(source),
            entry_point: Some(entry),
            compilation_options: Default::default(),
            cache: None,
        });
        let errors: Vec<_> = scopes.into_iter().rev().filter_map(|scope| pollster::block_on(scope.pop())).collect();
        errors.first().map_or(Ok(pipeline), |error| Err(Error::Gpu(format!("the driver refused a shader: {error}"))))
    }

    /// A layout with the types in order, from binding 0.
    pub fn layout(
        &self,
        visibility: wgpu::ShaderStages,
        types: impl Iterator<Item = wgpu::BindingType>,
    ) -> wgpu::BindGroupLayout {
        let entries: Vec<_> = types
            .zip(0..)
            .map(|(ty, binding)| wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None })
            .collect();
        self.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &entries })
    }

    pub fn pipeline_layout(&self, bindings: &wgpu::BindGroupLayout) -> wgpu::PipelineLayout {
        self.device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            label: None,
            bind_group_layouts: &[Some(bindings)],
            immediate_size: 0,
        })
    }

    /// Binds the resources in order, from binding 0.
    pub fn bind<'a>(
        &self,
        layout: &wgpu::BindGroupLayout,
        resources: impl IntoIterator<Item = wgpu::BindingResource<'a>>,
    ) -> wgpu::BindGroup {
        let entries: Vec<_> = resources
            .into_iter()
            .zip(0..)
            .map(|(resource, binding)| wgpu::BindGroupEntry { binding, resource })
            .collect();
        self.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries })
    }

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

    pub fn buffer_holding<T: bytemuck::Pod>(&self, contents: &[T], usage: wgpu::BufferUsages) -> wgpu::Buffer {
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
        self.layered_texture([width, height, 1], format, samples, usage).create_view(&Default::default())
    }

    fn layered_texture(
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
        (0..size[2]).try_for_each(|layer| self.write_texels(&texture, layer, |range| rows(layer as usize, range)))?;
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
            self.wait(self.queue.submit([]))?;
        }
        Ok(())
    }

    /// Every texel of a texture. `T` is one texel.
    pub fn read_texels<T: bytemuck::Pod>(&self, texture: &wgpu::Texture) -> Result<Vec<T>> {
        let row_bytes = (texture.width() * size_of::<T>() as u32).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(row_bytes), rows_per_image: None };
        let stride = row_bytes as usize / size_of::<T>();
        let mut texels = Vec::with_capacity(texture.width() as usize * texture.height() as usize);
        for (range, place, extent) in strips(texture, 0) {
            let buffer = self.buffer(row_bytes as usize * range.len(), wgpu::BufferUsages::empty());
            self.submit(|encoder| {
                encoder.copy_texture_to_buffer(place, wgpu::TexelCopyBufferInfo { buffer: &buffer, layout }, extent)
            });
            self.read::<T>(&buffer, stride * range.len())?
                .chunks(stride)
                .for_each(|row| texels.extend_from_slice(&row[..texture.width() as usize]));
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
        let copy = self.submit(|encoder| encoder.copy_buffer_to_buffer(buffer, 0, staging, 0, size));
        let (sender, mapped) = std::sync::mpsc::channel();
        staging.map_async(wgpu::MapMode::Read, ..size, move |result| sender.send(result).unwrap_or_default());
        self.wait(copy)?;
        // Another thread's poll may be the one to run the callback.
        let Ok(Ok(())) = mapped.recv() else { return Err(Error::Gpu("results could not be read back".into())) };
        let items = bytemuck::pod_collect_to_vec(&staging.get_mapped_range(..size));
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
        let place =
            wgpu::TexelCopyTextureInfo { origin: wgpu::Origin3d { x: 0, y, z: layer }, ..texture.as_image_copy() };
        (y..end, place, wgpu::Extent3d { width: texture.width(), height: end - y, depth_or_array_layers: 1 })
    })
}
