//! The instructions for each instruction.

use std::mem::offset_of;
use std::ops::Range;

use iced_x86::{Code, IcedError, Register};

use super::assembler::{CONSTANTS, FRAME, OpenJump, Operand, SOURCES};
use super::opcodes::{Encoding, Opcode, encoding};
use super::registers::{MaskRegisters, Registers};
use super::{RawSource, Width};
use crate::FETCHED;
use crate::op::Op;
use crate::tape::{Instruction, Local, Location, Tape};

/// Each table is repeated to fill the widest vector, whose permutation reads one more bit of the
/// index.
const TABLE_WORDS: usize = 16;
const EAX: Operand = Operand::Register(Register::EAX);

pub struct Translation {
    pub bytes: Vec<u8>,
    pub row_entry: usize,
    /// The tape's own, then its tables.
    pub constants: Vec<u32>,
}

pub fn tape(tape: &Tape, width: Width) -> Result<Translation, IcedError> {
    let mut translator = Translator {
        registers: Registers::new(tape, width),
        masks: MaskRegisters::default(),
        open: Vec::new(),
    };
    translator.function(0..tape.first_for_row);
    let row_entry = translator.registers.code.position();
    translator.function(tape.first_for_row..tape.instructions.len());
    let tables = tape.tables.iter().flat_map(|table| table.iter().cycle().take(TABLE_WORDS));
    let constants = tape.constants.iter().chain(tables).copied().collect();
    Ok(Translation { bytes: translator.registers.code.finish()?, row_entry, constants })
}

struct Translator<'a> {
    registers: Registers<'a>,
    masks: MaskRegisters,
    /// For each `Enter` that has not been left: where it starts, and its jump.
    open: Vec<(usize, OpenJump)>,
}

impl Translator<'_> {
    fn function(&mut self, positions: Range<usize>) {
        for position in positions {
            let instruction = self.registers.tape.instructions[position];
            if matches!(
                instruction,
                Instruction::Enter { is_loop: true, .. } | Instruction::Leave { .. }
            ) {
                self.vacate();
            }
            self.registers.begin_order(position);
            match instruction {
                Instruction::Compute { op, to, from } => self.compute(op, to, from),
                Instruction::Lookup { table, to, index } => self.lookup(table, to, index),
                Instruction::Fetch { source, to, index } => self.fetch(source, to, index),
                Instruction::Enter { mask, wanted, .. } => self.enter(mask, wanted),
                Instruction::Leave { is_loop } => self.leave(is_loop),
            }
        }
        self.vacate();
        self.registers.code.write(Code::VEX_Vzeroupper, &[]);
        self.registers.code.write(Code::Retnq, &[]);
    }

    fn vacate(&mut self) {
        self.registers.vacate();
        self.masks = MaskRegisters::default();
    }

    fn is_wide(&self) -> bool {
        self.registers.code.width == Width::Avx512
    }

    fn compute(&mut self, op: Op, to: Local, [mut a, mut b, c]: [Local; 3]) {
        let is_wide = self.is_wide();
        let registers = &mut self.registers;
        if op.commutes() && registers.holder(a).is_none() && registers.holder(b).is_some() {
            (a, b) = (b, a);
        }
        match (encoding(op), registers.location(b)) {
            (Encoding::Copy, _) => {
                let from = registers.in_register(a);
                registers.store(to, from);
                registers.forget(to);
                self.masks = MaskRegisters::default();
            }
            (Encoding::Unary(opcode, immediate), _) => {
                let from = registers.anywhere(a);
                self.finish(opcode, to, &[from], immediate);
            }
            (Encoding::Shift(opcode, _), Location::Constant(count)) => {
                let from = registers.in_register(a);
                let count = registers.tape.constants[count as usize];
                self.finish(opcode, to, &[from], Some(count as i32));
            }
            (Encoding::Binary(opcode) | Encoding::Shift(_, opcode), _) => {
                let from = [registers.in_register(a), registers.anywhere(b)];
                self.finish(opcode, to, &from, None);
            }
            (Encoding::Comparison(opcode, immediate), _) if is_wide => {
                let mask = Operand::Register(self.masks.take(to));
                let all = [
                    mask,
                    registers.in_register(a),
                    registers.anywhere(b),
                    Operand::Immediate(immediate.unwrap_or(0)),
                ];
                registers.code.vector(opcode, &all[..3 + usize::from(immediate.is_some())]);
                let result = registers.for_result(to);
                registers.code.write(Code::EVEX_Vpmovm2d_zmm_kr, &[result, mask]);
            }
            (Encoding::Comparison(opcode, immediate), _) => {
                let from = [registers.in_register(a), registers.anywhere(b)];
                self.finish(opcode, to, &from, immediate);
            }
            (Encoding::Select, _) => self.select(to, [a, b, c]),
        }
    }

    /// The instruction's last instruction.
    fn finish(&mut self, opcode: Opcode, to: Local, from: &[Operand], immediate: Option<i32>) {
        let mut all = [Operand::Immediate(immediate.unwrap_or(0)); 4];
        all[0] = self.registers.for_result(to);
        all[1..=from.len()].copy_from_slice(from);
        self.registers
            .code
            .vector(opcode, &all[..1 + from.len() + usize::from(immediate.is_some())]);
    }

    fn select(&mut self, to: Local, [condition, yes, no]: [Local; 3]) {
        let (code, mask) = match self.is_wide() {
            true => (
                Code::EVEX_Vblendmps_zmm_k1z_zmm_zmmm512b32,
                Operand::Masked(self.in_mask_register(condition)),
            ),
            false => {
                (Code::VEX_Vblendvps_ymm_ymm_ymmm256_ymm, self.registers.in_register(condition))
            }
        };
        let (no, yes) = (self.registers.in_register(no), self.registers.anywhere(yes));
        let result = self.registers.for_result(to);
        self.registers.code.write(code, &[result, no, yes, mask]);
    }

    fn in_mask_register(&mut self, value: Local) -> Register {
        self.masks.holder(value).unwrap_or_else(|| {
            let mask = self.masks.take(value);
            let lanes = self.registers.in_register(value);
            self.registers
                .code
                .write(Code::EVEX_Vpmovd2m_kr_zmm, &[Operand::Register(mask), lanes]);
            mask
        })
    }

    fn lookup(&mut self, table: u32, to: Local, index: Local) {
        let first = self.registers.tape.constants.len() + table as usize * TABLE_WORDS;
        let from = [
            self.registers.in_register(index),
            Operand::Memory(CONSTANTS, first * size_of::<u32>()),
        ];
        self.finish(Opcode::PERMUTE, to, &from, None);
    }

    /// Loads four numbers for each lane and transposes them, which is several times quicker than
    /// four gathers.
    fn fetch(&mut self, source: u32, to: [Option<Local>; FETCHED], index: Local) {
        let registers = &mut self.registers;
        let source = source as usize * size_of::<RawSource>();
        let starts = registers.in_register(index);
        let numbers: [_; FETCHED + 1] = std::array::from_fn(|_| registers.scratch());
        let code = &mut registers.code;
        let [a, b, c, d, spare] = numbers.map(|number| code.vector_register(number));

        code.vector(
            Opcode::BROADCAST,
            &[spare, Operand::Memory(SOURCES, source + offset_of!(RawSource, last_start))],
        );
        code.vector(Opcode::UNSIGNED_MIN, &[spare, spare, starts]);
        code.vector(Opcode::STORE, &[Operand::Memory(FRAME, 0), spare]);
        let base = Operand::Memory(SOURCES, source + offset_of!(RawSource, numbers));
        code.write(Code::Mov_r64_rm64, &[Operand::Register(Register::R8), base]);
        for lane in 0..code.width.lanes() {
            let number = numbers[lane % FETCHED];
            let four = Operand::Element(Register::R8, Register::RAX);
            code.write(Code::Mov_r32_rm32, &[EAX, Operand::Memory(FRAME, lane * size_of::<u32>())]);
            let whole = code.vector_register(number);
            match lane / FETCHED {
                0 if number < 16 => code.write(
                    Code::VEX_Vmovups_xmm_xmmm128,
                    &[Operand::Register(Register::XMM0 + number as u32), four],
                ),
                0 => code.write(Code::EVEX_Vbroadcastf32x4_zmm_k1z_m128, &[whole, four]),
                quarter => code.vector(
                    Opcode::INSERT_FOUR,
                    &[whole, whole, four, Operand::Immediate(quarter as i32)],
                ),
            }
        }

        // Each half of the parts is interleaved from `a` and `b`, and from `c` and `d`; the second
        // half may overwrite those.
        let is_wanted = |half: usize| to[2 * half..][..2].iter().any(Option::is_some);
        if is_wanted(0) {
            let other = registers.scratch();
            let low = [spare, registers.code.vector_register(other)];
            registers.code.vector(Opcode::INTERLEAVE[0], &[low[0], a, b]);
            registers.code.vector(Opcode::INTERLEAVE[0], &[low[1], c, d]);
            let third = registers.scratch();
            self.parts([to[0], to[1]], low, [third, other]);
        }
        if is_wanted(1) {
            self.registers.code.vector(Opcode::INTERLEAVE[1], &[a, a, b]);
            self.registers.code.vector(Opcode::INTERLEAVE[1], &[c, c, d]);
            self.parts([to[2], to[3]], [a, c], [numbers[1], numbers[3]]);
        }
    }

    /// The last step of a transposition, into two scratch registers.
    fn parts(&mut self, to: [Option<Local>; 2], [a, b]: [Operand; 2], registers: [usize; 2]) {
        for ((value, register), opcode) in
            to.into_iter().zip(registers).zip(Opcode::INTERLEAVE_PAIRS)
        {
            if let Some(value) = value {
                let result = self.registers.settle(value, register);
                self.registers.code.vector(opcode, &[result, a, b]);
            }
        }
    }

    fn enter(&mut self, mask: Local, wanted: bool) {
        let start = self.registers.code.position();
        let (code, lanes) = match self.is_wide() {
            true => (Code::VEX_Kmovw_r32_kr, Operand::Register(self.in_mask_register(mask))),
            false => (Code::VEX_Vmovmskps_r32_ymm, self.registers.in_register(mask)),
        };
        self.registers.code.write(code, &[EAX, lanes]);
        self.registers.save_all();
        let code = &mut self.registers.code;
        let none_wanted = if wanted { 0 } else { (1 << code.width.lanes()) - 1 };
        code.write(Code::Cmp_EAX_imm32, &[EAX, Operand::Immediate(none_wanted)]);
        self.open.push((start, code.jump(Code::Je_rel32_64)));
    }

    fn leave(&mut self, is_loop: bool) {
        let (code, Some((start, skip))) = (&mut self.registers.code, self.open.pop()) else {
            return;
        };
        if is_loop {
            let back = code.jump(Code::Jmp_rel32_64);
            code.aim(back, start);
        }
        code.aim(skip, code.position());
    }
}
