//! Choosing an adapter, and opening a device on it.

use std::sync::{Mutex, PoisonError};

use orogen_base::error::{Error, Result};

use super::Gpu;

/// The adapters that can run the kernels, best first. `WGPU_ADAPTER_NAME` picks by part of a name.
pub fn rank_adapters(adapters: &[wgpu::Adapter]) -> Vec<wgpu::Adapter> {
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
        (!is_named(adapter), class)
    });
    ranked
}

fn is_named(adapter: &wgpu::Adapter) -> bool {
    let wanted = std::env::var("WGPU_ADAPTER_NAME").unwrap_or_default().to_lowercase();
    !wanted.is_empty() && adapter.get_info().name.to_lowercase().contains(&wanted)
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
        wgpu::DeviceDescriptor {
            label: Some("orogen"),
            required_limits: adapter.limits(),
            ..Default::default()
        }
    }

    /// Opens the best adapter that works, down to a software one.
    pub fn open_best() -> Result<Self> {
        Self::open_first(|_| true)
    }

    /// A software adapter counts only if the environment names it.
    pub fn open_hardware() -> Result<Self> {
        Self::open_first(|adapter| {
            adapter.get_info().device_type != wgpu::DeviceType::Cpu || is_named(adapter)
        })
    }

    pub(super) fn open_first(is_wanted: impl Fn(&wgpu::Adapter) -> bool) -> Result<Self> {
        // Some Vulkan loaders crash when two threads enumerate at once.
        static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
        let _turn = ONE_AT_A_TIME.lock().unwrap_or_else(PoisonError::into_inner);
        let descriptor = Self::instance_descriptor();
        let backends = descriptor.backends;
        let adapters =
            pollster::block_on(wgpu::Instance::new(descriptor).enumerate_adapters(backends));
        let mut result = Err(Error::no_adapter());
        for adapter in rank_adapters(&adapters).into_iter().filter(is_wanted) {
            result = result.or_else(|_| Self::open(&adapter));
        }
        result
    }

    pub fn open(adapter: &wgpu::Adapter) -> Result<Self> {
        let opened = pollster::block_on(adapter.request_device(&Self::device_descriptor(adapter)));
        let (device, queue) = opened.map_err(Error::gpu)?;
        let gpu = Self::adopt(adapter.clone(), device, queue);
        // A device can open and yet have no working shader compiler, as DirectX 12 does under Wine.
        gpu.signing_pipeline()?;
        gpu.check()?;
        Ok(gpu)
    }

    pub fn is_software(&self) -> bool {
        self.is_software
    }

    /// Whether the system may kill a submission for taking long.
    pub(super) fn has_watchdog(&self) -> bool {
        !self.is_software
    }

    /// A second device on the same adapter. On DirectX 12 it is only a second queue, and is lost
    /// with the first.
    pub fn open_another(&self) -> Result<Self> {
        Self::open(&self.adapter)
    }
}
