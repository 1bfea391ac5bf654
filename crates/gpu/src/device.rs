//! One device: compiling for it, submitting to it, and turning its failures into errors.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::thread::{self, ThreadId};

use orogen_base::error::{Error, Result};

use super::queue::{SharedQueue, longest_wait};
use super::receipt::Receipts;

/// A device and its queue. Clones share them.
#[derive(Clone)]
pub struct Gpu {
    pub adapter: wgpu::Adapter,
    pub device: wgpu::Device,
    pub queue: Arc<SharedQueue>,
    pub(super) receipts: Arc<Receipts>,
    pub(super) is_software: bool,
    faults: Arc<Faults>,
}

#[derive(Default)]
struct Faults {
    /// wgpu reports an error on the thread whose call caused it, and it is that thread's work that
    /// has failed.
    errors: Mutex<HashMap<ThreadId, String>>,
    lost: OnceLock<String>,
}

impl Gpu {
    /// Takes over the device's error handlers; wgpu's own would panic.
    pub fn adopt(adapter: wgpu::Adapter, device: wgpu::Device, queue: wgpu::Queue) -> Self {
        let faults = Arc::new(Faults::default());
        let on_error = faults.clone();
        let on_loss = faults.clone();
        device.on_uncaptured_error(Arc::new(move |error| {
            on_error
                .errors
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .entry(thread::current().id())
                .or_insert(error.to_string());
        }));
        device.set_device_lost_callback(move |reason, message| {
            on_loss.lost.get_or_init(|| {
                format!("the device was lost ({reason:?}) {message}").trim_end().to_owned()
            });
        });
        let is_software = adapter.get_info().device_type == wgpu::DeviceType::Cpu;
        let queue = Arc::new(SharedQueue::new(device.clone(), queue, longest_wait(is_software)));
        Self { adapter, device, queue, receipts: Arc::default(), is_software, faults }
    }

    pub fn is_lost(&self) -> bool {
        self.faults.lost.get().is_some()
    }

    /// Gives the device up, unless it is lost already.
    pub(super) fn lose(&self, cause: &str) -> Error {
        Error::gpu(self.faults.lost.get_or_init(|| cause.into()))
    }

    /// Returns any failure of this thread's since its last call. A lost device fails for good.
    pub fn check(&self) -> Result<()> {
        let error = self
            .faults
            .errors
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .remove(&thread::current().id());
        self.faults.lost.get().cloned().or(error).map_or(Ok(()), |message| Err(Error::gpu(message)))
    }

    /// Submits what `record` records, without waiting.
    pub fn submit(&self, record: impl FnOnce(&mut wgpu::CommandEncoder)) -> wgpu::SubmissionIndex {
        let mut encoder = self.device.create_command_encoder(&Default::default());
        record(&mut encoder);
        self.queue.submit([encoder.finish()])
    }

    pub(super) fn wait(&self, submission: wgpu::SubmissionIndex) -> Result<()> {
        self.check()?;
        let polled = self.unless_lost(|| self.queue.wait(Some(submission)))?;
        self.check()?;
        match polled {
            Err(wgpu::PollError::Timeout) => Err(self.lose(&format!(
                "the device did not answer within {} s",
                self.queue.longest_wait.as_secs()
            ))),
            other => other.map(drop).map_err(Error::gpu),
        }
    }

    /// For the wgpu calls that panic when the driver says that the device is lost.
    pub(super) fn unless_lost<T>(&self, call: impl FnOnce() -> T) -> Result<T> {
        orogen_base::panics::expected(call).ok_or_else(|| self.lose("the device was lost"))
    }

    /// Compiles WGSL that we wrote or generated.
    pub fn module(&self, source: &str) -> wgpu::ShaderModule {
        let descriptor = wgpu::ShaderModuleDescriptor {
            label: None,
            source: wgpu::ShaderSource::Wgsl(source.into()),
        };
        let checks = wgpu::ShaderRuntimeChecks {
            force_loop_bounding: false,
            ..wgpu::ShaderRuntimeChecks::checked()
        };
        // SAFETY: this only requires that every loop ends. Ours are bounded by counts that the
        // catalogue limits or by the tables that we build, and `custom_loops` proves it for users'
        // code.
        unsafe { self.device.create_shader_module_trusted(descriptor, checks) }
    }

    pub fn compute_pipeline(
        &self,
        source: &str,
        entry: &str,
        layout: Option<&wgpu::PipelineLayout>,
    ) -> Result<wgpu::ComputePipeline> {
        orogen_base::stack::with_large_stack(|| self.compile(source, entry, layout))
            .map_err(Error::gpu)?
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
        let errors: Vec<_> =
            scopes.into_iter().rev().filter_map(|scope| pollster::block_on(scope.pop())).collect();
        errors.first().map_or(Ok(pipeline), |error| {
            Err(Error::gpu(format!("the driver refused a shader: {error}")))
        })
    }

    /// A layout with the types in order, from binding 0.
    pub fn layout(
        &self,
        visibility: wgpu::ShaderStages,
        types: impl Iterator<Item = wgpu::BindingType>,
    ) -> wgpu::BindGroupLayout {
        let entries: Vec<_> = types
            .zip(0..)
            .map(|(ty, binding)| wgpu::BindGroupLayoutEntry {
                binding,
                visibility,
                ty,
                count: None,
            })
            .collect();
        self.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
            label: None,
            entries: &entries,
        })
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
        self.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout,
            entries: &entries,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_error_fails_the_thread_that_caused_it_and_no_other() {
        let gpu = Gpu::open_best().unwrap();
        drop(gpu.buffer(usize::MAX / 2, wgpu::BufferUsages::STORAGE));
        thread::scope(|scope| scope.spawn(|| gpu.copy(|_| {})).join()).unwrap().unwrap();
        assert!(gpu.check().is_err() && gpu.check().is_ok());
    }
}
