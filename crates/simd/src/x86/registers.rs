//! Which value is in which register. When they run out, the one whose next use is furthest off goes
//! to its slot.
//!
//! Nothing is in a register where a jump lands, so each straight run of instructions is a problem
//! of its own.

use iced_x86::Register;

use super::Width;
use super::assembler::{Assembler, CONSTANTS, FRAME, Operand, ROW};
use super::opcodes::Opcode;
use crate::tape::{Instruction, Local, Location, Tape};

const NEVER: u32 = u32::MAX;
/// A value that is read again within this many instructions is worth a register.
const SOON: u32 = 40;

#[derive(Clone, Copy)]
struct RegisterEntry {
    value: Local,
    /// Whether its slot has yet to be written.
    is_unsaved: bool,
}

pub struct Registers<'a> {
    pub tape: &'a Tape,
    pub code: Assembler,
    position: usize,
    entries: Vec<Option<RegisterEntry>>,
    /// A bit for each register that the instruction in hand uses.
    pinned: u32,
    /// For each value, its next use in this straight run.
    next_uses: Vec<u32>,
    /// For each instruction, the use after it of each value that it reads, and then of each that it
    /// writes.
    following: Vec<[u32; 5]>,
}

impl<'a> Registers<'a> {
    pub fn new(tape: &'a Tape, width: Width) -> Self {
        let mut next_uses = vec![NEVER; tape.last_uses.len()];
        let mut following = vec![[NEVER; 5]; tape.instructions.len()];
        let mut run_end = NEVER;
        for (position, instruction) in tape.instructions.iter().enumerate().rev() {
            if matches!(
                instruction,
                Instruction::Leave { .. } | Instruction::Enter { is_loop: true, .. }
            ) || position + 1 == tape.first_for_row
            {
                run_end = position as u32;
            }
            for (next, value) in following[position].iter_mut().zip(touched(instruction)) {
                *next =
                    Some(next_uses[value.index()]).filter(|next| *next <= run_end).unwrap_or(NEVER);
            }
            instruction.reads().iter().for_each(|value| next_uses[value.index()] = position as u32);
        }
        let entries = vec![None; if width == Width::Avx512 { 32 } else { 16 }];
        Self {
            tape,
            code: Assembler::new(width),
            position: 0,
            entries,
            pinned: 0,
            next_uses,
            following,
        }
    }

    pub fn begin_order(&mut self, position: usize) {
        (self.position, self.pinned) = (position, 0);
        let instruction = &self.tape.instructions[position];
        for (next, value) in self.following[position].iter().zip(touched(instruction)) {
            self.next_uses[value.index()] = *next;
        }
        for value in instruction.reads() {
            self.pinned |= self.holder(*value).map_or(0, |register| 1 << register);
        }
    }

    pub fn holder(&self, value: Local) -> Option<usize> {
        self.entries.iter().position(|entry| entry.is_some_and(|entry| entry.value == value))
    }

    pub fn location(&self, value: Local) -> Location {
        self.tape.location(value, self.position)
    }

    pub fn slot_address(&self, slot: u32) -> usize {
        slot as usize * self.code.width.lanes() * size_of::<u32>()
    }

    fn in_memory(&self, value: Local) -> Operand {
        match self.location(value) {
            Location::Slot(slot) => Operand::Memory(FRAME, self.slot_address(slot)),
            Location::RowOf(slot) => Operand::Broadcast(ROW, self.slot_address(slot)),
            Location::Constant(index) => {
                Operand::Broadcast(CONSTANTS, index as usize * size_of::<u32>())
            }
        }
    }

    pub fn in_register(&mut self, value: Local) -> Operand {
        let register = self.holder(value).unwrap_or_else(|| {
            let register = self.scratch();
            let to = self.code.vector_register(register);
            match self.in_memory(value) {
                Operand::Broadcast(base, offset) => {
                    self.code.vector(Opcode::BROADCAST, &[to, Operand::Memory(base, offset)])
                }
                whole => self.code.vector(Opcode::LOAD, &[to, whole]),
            }
            self.entries[register] = Some(RegisterEntry { value, is_unsaved: false });
            register
        });
        self.code.vector_register(register)
    }

    /// For the one operand of an instruction that may be in memory.
    pub fn anywhere(&mut self, value: Local) -> Operand {
        let in_memory = self.in_memory(value);
        let can_stay = self.code.width == Width::Avx512 || matches!(in_memory, Operand::Memory(..));
        let is_wanted_soon = self.next_uses[value.index()] < self.position as u32 + SOON;
        if can_stay && !is_wanted_soon && self.holder(value).is_none() {
            in_memory
        } else {
            self.in_register(value)
        }
    }

    /// A register for the result. It may be an operand's, so only the last x86 instruction of the
    /// tape's one can write to it.
    pub fn for_result(&mut self, value: Local) -> Operand {
        self.pinned = 0;
        let register = self.scratch();
        self.settle(value, register)
    }

    /// Makes a scratch register that of a result.
    pub fn settle(&mut self, value: Local, register: usize) -> Operand {
        self.entries[register] = Some(RegisterEntry { value, is_unsaved: true });
        self.code.vector_register(register)
    }

    /// An empty register, which stays so until the instruction ends.
    pub fn scratch(&mut self) -> usize {
        let mut best = (0, 0);
        for (register, entry) in
            self.entries.iter().enumerate().filter(|(register, _)| self.pinned >> register & 1 == 0)
        {
            let wait = entry.map_or(u64::MAX, |entry| match self.next_uses[entry.value.index()] {
                NEVER if !self.must_save(entry) => u64::MAX,
                // Saving costs about as much as loading again.
                next => (u64::from(next) - self.position as u64) << u32::from(!entry.is_unsaved),
            });
            best = if wait > best.1 { (register, wait) } else { best };
            if wait == u64::MAX {
                break;
            }
        }
        self.save(best.0);
        self.entries[best.0] = None;
        self.pinned |= 1 << best.0;
        best.0
    }

    /// Writes a register to a value's slot at once.
    pub fn store(&mut self, value: Local, register: Operand) {
        let slot = Operand::Memory(FRAME, self.slot_address(self.tape.slot(value)));
        self.code.vector(Opcode::STORE, &[slot, register]);
    }

    pub fn forget(&mut self, value: Local) {
        if let Some(register) = self.holder(value) {
            self.entries[register] = None;
        }
    }

    /// Before a jump.
    pub fn save_all(&mut self) {
        (0..self.entries.len()).for_each(|register| self.save(register));
    }

    /// Between two instructions, where a jump lands.
    pub fn vacate(&mut self) {
        self.save_all();
        self.entries.fill(None);
    }

    fn must_save(&self, entry: RegisterEntry) -> bool {
        entry.is_unsaved && self.tape.last_uses[entry.value.index()] > self.position as u32
    }

    fn save(&mut self, register: usize) {
        if let Some(entry) = self.entries[register].filter(|entry| self.must_save(*entry)) {
            self.store(entry.value, self.code.vector_register(register));
            self.entries[register] = Some(RegisterEntry { is_unsaved: false, ..entry });
        }
    }
}

fn touched(instruction: &Instruction) -> impl Iterator<Item = Local> {
    instruction.reads().iter().copied().chain(instruction.writes())
}

/// AVX-512's mask registers, as copies of the truth values that were used last.
#[derive(Default)]
pub struct MaskRegisters {
    values: [Option<Local>; 7],
    oldest: usize,
}

impl MaskRegisters {
    pub fn holder(&self, value: Local) -> Option<Register> {
        self.values
            .iter()
            .position(|own| *own == Some(value))
            .map(|index| Register::K1 + index as u32)
    }

    pub fn take(&mut self, value: Local) -> Register {
        let index = self.oldest;
        (self.values[index], self.oldest) = (Some(value), (index + 1) % self.values.len());
        Register::K1 + index as u32
    }
}
