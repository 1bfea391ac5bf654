//! A tape as machine code for AVX2 or AVX-512.
//!
//! The code touches only its frame, its constants and its sources. It calls nothing and uses no
//! stack, and its memory is never writable and executable at once.

mod assembler;
mod opcodes;
mod registers;
mod translate;

use std::marker::PhantomData;

use memmap2::{Mmap, MmapMut};

use super::tape::{Instruction, Tape};
use super::{FETCHED, SimdError};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Width {
    Avx512,
    Avx2,
}

impl Width {
    pub fn lanes(self) -> usize {
        match self {
            Self::Avx512 => 16,
            Self::Avx2 => 8,
        }
    }
}

/// Those that the processor has, widest first. There are none where the system forbids making code.
pub fn widths() -> impl Iterator<Item = Width> {
    let has_avx512 = is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512dq");
    let all = [
        has_avx512.then_some(Width::Avx512),
        is_x86_feature_detected!("avx2").then_some(Width::Avx2),
    ];
    all.into_iter().flatten().filter(|_| executable(&[0]).is_ok())
}

fn executable(bytes: &[u8]) -> std::io::Result<Mmap> {
    let mut memory = MmapMut::map_anon(bytes.len())?;
    memory.copy_from_slice(bytes);
    memory.make_exec()
}

/// A source as the code reads it.
#[repr(C)]
pub struct RawSource<'a> {
    numbers: *const f32,
    last_start: u32,
    borrowed: PhantomData<&'a [f32]>,
}

impl<'a> RawSource<'a> {
    pub fn new(numbers: &'a [f32]) -> Self {
        let last_start = numbers.len().checked_sub(FETCHED).expect("a source holds one fetch");
        Self {
            numbers: numbers.as_ptr(),
            last_start: last_start.try_into().unwrap_or(u32::MAX),
            borrowed: PhantomData,
        }
    }
}

/// The frame, the same moved on by the row's number of lanes, the constants, and the sources. In
/// this convention every vector register is the callee's to use, and Rust offers it on Windows too.
type EntryPoint = unsafe extern "sysv64" fn(*mut u32, *const u32, *const u32, *const RawSource);

pub struct MachineCode {
    memory: Mmap,
    /// The code for a tile comes first.
    row_entry: usize,
    constants: Vec<u32>,
    lanes: usize,
    frame_words: usize,
    sources: usize,
}

impl MachineCode {
    /// `width` must be one of [`widths`].
    pub(super) fn new(tape: &Tape, width: Width) -> Result<Self, SimdError> {
        let refused = |cause: &dyn std::fmt::Display| {
            SimdError::Unsupported(format!("its own code: {cause}"))
        };
        let translate::Translation { bytes, row_entry, constants } =
            translate::tape(tape, width).map_err(|error| refused(&error))?;
        let source_count = |instruction: &Instruction| {
            if let Instruction::Fetch { source, .. } = instruction {
                *source as usize + 1
            } else {
                0
            }
        };
        Ok(Self {
            memory: executable(&bytes).map_err(|error| refused(&error))?,
            row_entry,
            constants,
            lanes: width.lanes(),
            frame_words: tape.slots as usize * width.lanes(),
            sources: tape.instructions.iter().map(source_count).max().unwrap_or(0),
        })
    }

    /// The code for `row`, or with none that for the tile.
    #[inline]
    pub fn run(&self, frame: &mut [u32], sources: &[RawSource], row: Option<usize>) {
        let (entry, row) = row.map_or((0, 0), |row| (self.row_entry, row));
        assert!(
            frame.len() >= self.frame_words && sources.len() >= self.sources && row < self.lanes
        );
        let frame = frame.as_mut_ptr();
        // SAFETY: the code is a function of this type for this processor. It reaches the frame and
        // the constants at fixed offsets within their lengths, and holds the index of each fetch
        // within its source.
        unsafe {
            let entry = std::mem::transmute::<*const u8, EntryPoint>(self.memory[entry..].as_ptr());
            entry(frame, frame.add(row), self.constants.as_ptr(), sources.as_ptr());
        }
    }
}
