//! Proof that a submission ran to its end.
//!
//! Metal kills work that takes too long, and wgpu may then report success, so that a buffer's old
//! contents would pass for results. So each submission ends by handing back a number that no
//! earlier one had.

use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use orogen_base::error::Result;

use super::Gpu;

const SIGNING: &str = "
    @group(0) @binding(0) var<storage, read_write> receipt: array<u32, 2>;
    @compute @workgroup_size(1) fn main() { receipt[1] = receipt[0]; }";
const WORD: u64 = size_of::<u32>() as u64;

#[derive(Default)]
pub(super) struct Receipts {
    signing: OnceLock<wgpu::ComputePipeline>,
    spare: Mutex<Vec<Receipt>>,
    last_number: AtomicU32,
}

struct Receipt {
    /// The number as it was sent, and as a dispatch has signed it.
    words: wgpu::Buffer,
    bindings: wgpu::BindGroup,
    staging: wgpu::Buffer,
}

impl Receipts {
    fn spare(&self) -> MutexGuard<'_, Vec<Receipt>> {
        self.spare.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Gpu {
    /// The first pipeline that a device builds, so it also shows whether its shader compiler works.
    pub(super) fn signing_pipeline(&self) -> Result<&wgpu::ComputePipeline> {
        if let Some(pipeline) = self.receipts.signing.get() {
            return Ok(pipeline);
        }
        let pipeline = self.compute_pipeline(SIGNING, "main", None)?;
        Ok(self.receipts.signing.get_or_init(|| pipeline))
    }

    /// Runs one compute dispatch to its end.
    pub fn dispatch(
        &self,
        pipeline: &wgpu::ComputePipeline,
        bindings: &wgpu::BindGroup,
        [x, y]: [u32; 2],
    ) -> Result<()> {
        let signing = self.signing_pipeline()?;
        self.run_with_receipt(|encoder, receipt| {
            // In one pass, since each pass is a command buffer that Metal may kill by itself.
            let mut pass = encoder.begin_compute_pass(&Default::default());
            for (pipeline, bindings, [x, y]) in
                [(pipeline, bindings, [x, y]), (signing, &receipt.bindings, [1, 1])]
            {
                pass.set_pipeline(pipeline);
                pass.set_bind_group(0, bindings, &[]);
                pass.dispatch_workgroups(x, y, 1);
            }
            drop(pass);
            encoder.copy_buffer_to_buffer(&receipt.words, WORD, &receipt.staging, 0, WORD);
        })
    }

    /// Runs the copies that `record` records, and any writes that are queued, to their end.
    pub(super) fn copy(&self, record: impl FnOnce(&mut wgpu::CommandEncoder)) -> Result<()> {
        self.run_with_receipt(|encoder, receipt| {
            record(encoder);
            encoder.copy_buffer_to_buffer(&receipt.words, 0, &receipt.staging, 0, WORD);
        })
    }

    fn run_with_receipt(
        &self,
        record: impl FnOnce(&mut wgpu::CommandEncoder, &Receipt),
    ) -> Result<()> {
        let spare = self.receipts.spare().pop();
        let receipt = spare.map_or_else(|| self.new_receipt(), Ok)?;
        let number = self.receipts.last_number.fetch_add(1, Ordering::Relaxed).wrapping_add(1);
        self.queue.write_buffer(&receipt.words, 0, bytemuck::bytes_of(&number));
        let submission = self.submit(|encoder| record(encoder, &receipt));
        if self.mapped::<u32>(&receipt.staging, 1, submission)? != [number] {
            return Err(
                self.lose("the device dropped some of its work, perhaps for taking too long")
            );
        }
        self.receipts.spare().push(receipt);
        Ok(())
    }

    fn new_receipt(&self) -> Result<Receipt> {
        let words = self.buffer(2 * WORD as usize, wgpu::BufferUsages::STORAGE);
        let layout = self.signing_pipeline()?.get_bind_group_layout(0);
        let bindings = self.bind(&layout, [words.as_entire_binding()]);
        Ok(Receipt { words, bindings, staging: self.staging_buffer(WORD as usize) })
    }
}
