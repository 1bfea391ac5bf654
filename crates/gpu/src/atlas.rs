//! A device's atlas of pages, and the buffers through which a kernel finds them or misses them.

use std::sync::{Mutex, PoisonError};

use orogen_base::error::Result;
use orogen_base::values::Row;
use orogen_runtime::paging::{ATLAS_BYTES, Atlas, Miss, PageSet};
use wgpu::BufferUsages;

use super::Gpu;

/// Different misses that one run can report. Any others wait for the next.
const MISS_SLOTS: usize = 1024;

/// Its buffer is made when it is first needed.
#[derive(Default)]
pub(super) struct GpuAtlas(Mutex<Option<(Atlas, wgpu::Buffer)>>);

impl GpuAtlas {
    /// Calls `run` with the atlas, the page table and the misses, as a kernel binds them. No other
    /// thread can change the atlas meanwhile.
    pub fn with_pages(
        &self,
        gpu: &Gpu,
        pages: &PageSet,
        run: impl FnOnce(&[&wgpu::Buffer]) -> Result<()>,
    ) -> Result<Vec<Miss>> {
        let mut state = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        // It is put back only once its writes are known to have arrived.
        let (mut places, atlas) = state
            .take()
            .unwrap_or_else(|| (Atlas::default(), gpu.buffer(ATLAS_BYTES, BufferUsages::STORAGE)));
        let page_table = pages.install(&mut places, |start, rows| {
            let offset = start * size_of::<Row>();
            gpu.queue.write_buffer(&atlas, offset as u64, bytemuck::cast_slice(rows));
        });
        gpu.copy(|_| {})?;
        let (_, atlas) = state.insert((places, atlas));

        let page_table = gpu.buffer_holding(&page_table, BufferUsages::STORAGE);
        let misses = gpu.buffer(MISS_SLOTS * size_of::<u32>(), BufferUsages::STORAGE);
        run(&[atlas, &page_table, &misses])?;
        Ok(gpu.read::<u32>(&misses, MISS_SLOTS)?.into_iter().filter_map(Miss::decode).collect())
    }
}
