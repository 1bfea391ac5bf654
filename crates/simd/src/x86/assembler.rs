//! Instructions in, bytes out, through `iced-x86`.

use iced_x86::{Code, Encoder, IcedError, Instruction, OpKind, Register};

use super::Width;
use super::opcodes::Opcode;

/// The arguments of an entry point.
pub const FRAME: Register = Register::RDI;
pub const ROW: Register = Register::RSI;
pub const CONSTANTS: Register = Register::RDX;
pub const SOURCES: Register = Register::RCX;

#[derive(Clone, Copy)]
pub enum Operand {
    Register(Register),
    /// At so many bytes from a register's address.
    Memory(Register, usize),
    /// One word there, for every lane. Only AVX-512 can take it in place of a vector.
    Broadcast(Register, usize),
    /// The word of an array that a second register counts to.
    Element(Register, Register),
    /// A mask register that chooses the lanes to write.
    Masked(Register),
    Immediate(i32),
}

/// A jump whose target is yet to be set.
pub struct OpenJump(usize);

pub struct Assembler {
    pub width: Width,
    encoder: Encoder,
    length: usize,
    /// Where each jump ends, and where it goes.
    jumps: Vec<(usize, usize)>,
    failure: Option<IcedError>,
}

impl Assembler {
    pub fn new(width: Width) -> Self {
        Self { width, encoder: Encoder::new(64), length: 0, jumps: Vec::new(), failure: None }
    }

    pub fn position(&self) -> usize {
        self.length
    }

    pub fn vector_register(&self, number: usize) -> Operand {
        Operand::Register(
            if self.width == Width::Avx512 { Register::ZMM0 } else { Register::YMM0 }
                + number as u32,
        )
    }

    pub fn vector(&mut self, opcode: Opcode, operands: &[Operand]) {
        self.write(opcode.at(self.width), operands);
    }

    pub fn write(&mut self, code: Code, operands: &[Operand]) {
        let mut instruction = Instruction::new();
        instruction.set_code(code);
        for (operand, index) in operands.iter().zip(0..) {
            let mut address = |base, offset: usize| {
                instruction.set_op_kind(index, OpKind::Memory);
                instruction.set_memory_base(base);
                instruction.set_memory_displacement64(offset as u64);
                instruction.set_memory_displ_size(u32::from(offset != 0));
            };
            match *operand {
                Operand::Register(register) => instruction.set_op_register(index, register),
                Operand::Memory(base, offset) => address(base, offset),
                Operand::Broadcast(base, offset) => {
                    address(base, offset);
                    instruction.set_is_broadcast(true);
                }
                Operand::Element(base, counter) => {
                    address(base, 0);
                    instruction.set_memory_index(counter);
                    instruction.set_memory_index_scale(size_of::<u32>() as u32);
                }
                Operand::Masked(mask) => instruction.set_op_mask(mask),
                Operand::Immediate(number) => {
                    instruction.set_op_kind(
                        index,
                        if code == Code::Cmp_EAX_imm32 {
                            OpKind::Immediate32
                        } else {
                            OpKind::Immediate8
                        },
                    );
                    instruction.set_immediate32(number as u32);
                }
            }
        }
        self.encode(Ok(instruction));
    }

    /// `code` must take a 32-bit distance.
    pub fn jump(&mut self, code: Code) -> OpenJump {
        self.encode(Instruction::with_branch(code, 0));
        OpenJump(self.length)
    }

    pub fn aim(&mut self, OpenJump(end): OpenJump, target: usize) {
        self.jumps.push((end, target));
    }

    fn encode(&mut self, instruction: Result<Instruction, IcedError>) {
        match instruction
            .and_then(|instruction| self.encoder.encode(&instruction, self.length as u64))
        {
            Ok(length) => self.length += length,
            Err(error) => self.failure = Some(error),
        }
    }

    pub fn finish(mut self) -> Result<Vec<u8>, IcedError> {
        self.failure.map_or(Ok(()), Err)?;
        let mut bytes = self.encoder.take_buffer();
        for (end, target) in self.jumps {
            bytes[end - 4..end].copy_from_slice(&(target as i32 - end as i32).to_le_bytes());
        }
        Ok(bytes)
    }
}
