//! A dataflow that is ready to run on one instruction set, and the memory that one thread runs it
//! in.

use super::dataflow::{Dataflow, Value};
use super::interpreter::Interpreter;
use super::tape::Tape;
#[cfg(target_arch = "x86_64")]
use super::x86;
#[cfg(target_arch = "x86_64")]
use super::x86::MachineCode;
#[cfg(target_arch = "x86_64")]
use super::x86::Width;
use super::{FETCHED, SimdError, interpreter};

/// One that this processor has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InstructionSet(Family);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Family {
    #[cfg(target_arch = "x86_64")]
    X86(Width),
    Interpreted,
}

impl InstructionSet {
    /// The fastest first. There is always one.
    pub fn available() -> Vec<Self> {
        #[cfg(target_arch = "x86_64")]
        let compiled = x86::widths().map(Family::X86);
        #[cfg(not(target_arch = "x86_64"))]
        let compiled = std::iter::empty();
        compiled.chain([Family::Interpreted]).map(Self).collect()
    }

    pub fn name(self) -> &'static str {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Family::X86(Width::Avx512) => "AVX-512",
            #[cfg(target_arch = "x86_64")]
            Family::X86(Width::Avx2) => "AVX2",
            #[cfg(target_arch = "x86_64")]
            Family::Interpreted if is_x86_feature_detected!("sse4.1") => "SSE4",
            Family::Interpreted if cfg!(target_arch = "aarch64") => "NEON",
            Family::Interpreted => "portable",
        }
    }
}

enum Executable {
    #[cfg(target_arch = "x86_64")]
    X86(MachineCode),
    Interpreted(Interpreter),
}

pub struct Routine {
    executable: Executable,
    lanes: usize,
    slots: usize,
    input_slots: Vec<u32>,
    result_slots: Vec<u32>,
    /// How many the tape has, as a measure of its memory.
    pub instructions: usize,
}

impl Routine {
    pub fn new(
        flow: Dataflow,
        results: &[Value],
        instruction_set: InstructionSet,
    ) -> Result<Self, SimdError> {
        let tape = Tape::new(flow, results);
        let slots = tape.slots as usize;
        let instructions = tape.instructions.len();
        let input_slots = tape.input_slots.clone();
        let result_slots = tape.result_slots.clone();
        let (executable, lanes) = match instruction_set.0 {
            #[cfg(target_arch = "x86_64")]
            Family::X86(width) => (Executable::X86(MachineCode::new(&tape, width)?), width.lanes()),
            Family::Interpreted => {
                (Executable::Interpreted(Interpreter::new(tape)), interpreter::LANES)
            }
        };
        Ok(Self { executable, lanes, slots, input_slots, result_slots, instructions })
    }

    /// The columns of a tile, and the most rows that it can have.
    pub fn lanes(&self) -> usize {
        self.lanes
    }

    /// `sources` are what its bindings fetch from.
    pub fn runner<'a>(&'a self, sources: &'a [&'a [f32]]) -> Runner<'a> {
        assert!(sources.iter().all(|source| source.len() >= FETCHED));
        let frame = vec![CacheLine([0; 16]); (self.slots * self.lanes).div_ceil(16)];
        Runner {
            routine: self,
            frame,
            sources,
            #[cfg(target_arch = "x86_64")]
            raw_sources: sources.iter().map(|source| x86::RawSource::new(source)).collect(),
        }
    }
}

#[repr(C, align(64))]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct CacheLine([u32; 16]);

/// To run a tile: fill the inputs, start it, and run any of its rows.
pub struct Runner<'a> {
    routine: &'a Routine,
    frame: Vec<CacheLine>,
    sources: &'a [&'a [f32]],
    #[cfg(target_arch = "x86_64")]
    raw_sources: Vec<x86::RawSource<'a>>,
}

impl Runner<'_> {
    /// A lane for each column, or for each row if that is what the input changes with. It keeps its
    /// values from tile to tile.
    #[inline]
    pub fn input(&mut self, index: usize) -> &mut [u32] {
        let Routine { lanes, ref input_slots, .. } = *self.routine;
        &mut bytemuck::cast_slice_mut(&mut self.frame)[input_slots[index] as usize * lanes..]
            [..lanes]
    }

    #[inline]
    pub fn start_tile(&mut self) {
        self.run(None);
    }

    #[inline]
    pub fn run_row(&mut self, row: usize) {
        self.run(Some(row));
    }

    /// Of the last row.
    #[inline]
    pub fn result(&self, index: usize) -> &[f32] {
        let Routine { lanes, ref result_slots, .. } = *self.routine;
        &bytemuck::cast_slice(&self.frame)[result_slots[index] as usize * lanes..][..lanes]
    }

    #[inline]
    fn run(&mut self, row: Option<usize>) {
        let frame = bytemuck::cast_slice_mut(&mut self.frame);
        match &self.routine.executable {
            #[cfg(target_arch = "x86_64")]
            Executable::X86(code) => code.run(frame, &self.raw_sources, row),
            Executable::Interpreted(interpreter) => interpreter.run(frame, self.sources, row),
        }
    }
}
