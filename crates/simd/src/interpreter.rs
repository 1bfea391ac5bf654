//! Running a tape one instruction at a time, each over enough lanes to hide the cost of choosing
//! it.

use std::ops::Range;

use super::FETCHED;
use super::op::Op;
use super::tape::{Instruction, Location, Tape};

pub const LANES: usize = 64;

type Vector = [u32; LANES];

pub struct Interpreter {
    tape: Tape,
    constants: Vec<Vector>,
    /// For each `Enter` the position of its `Leave`, and the other way round.
    partners: Vec<u32>,
}

impl Interpreter {
    pub fn new(tape: Tape) -> Self {
        let mut partners = vec![0; tape.instructions.len()];
        let mut open = Vec::new();
        for (position, instruction) in tape.instructions.iter().enumerate() {
            match instruction {
                Instruction::Enter { .. } => open.push(position),
                Instruction::Leave { .. } => {
                    let start = open.pop().unwrap_or(position);
                    (partners[start], partners[position]) = (position as u32, start as u32);
                }
                _ => {}
            }
        }
        Self {
            constants: tape.constants.iter().map(|word| [*word; LANES]).collect(),
            tape,
            partners,
        }
    }

    /// The instructions for `row`, or with none those for the tile.
    pub fn run(&self, frame: &mut [u32], sources: &[&[f32]], row: Option<usize>) {
        let frame = frame.as_chunks_mut().0;
        let split = self.tape.first_for_row;
        let (positions, row) =
            row.map_or((0..split, 0), |row| (split..self.tape.instructions.len(), row));
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("sse4.1") {
            // SAFETY: the processor has the feature.
            return unsafe { self.run_with_sse4(frame, sources, positions, row) };
        }
        self.run_orders(frame, sources, positions, row);
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "sse4.1")]
    fn run_with_sse4(
        &self,
        frame: &mut [Vector],
        sources: &[&[f32]],
        positions: Range<usize>,
        row: usize,
    ) {
        self.run_orders(frame, sources, positions, row);
    }

    #[inline(always)]
    fn run_orders(
        &self,
        frame: &mut [Vector],
        sources: &[&[f32]],
        positions: Range<usize>,
        row: usize,
    ) {
        let tape = &self.tape;
        let mut position = positions.start;
        while position < positions.end {
            let instruction = &tape.instructions[position];
            let mut locations = [Location::Slot(0); 3];
            for (spare, value) in instruction.reads().iter().enumerate() {
                locations[spare] = match tape.location(*value, position) {
                    Location::RowOf(slot) => {
                        frame[spare] = [frame[slot as usize][row]; LANES];
                        Location::Slot(spare as u32)
                    }
                    location => location,
                };
            }
            match *instruction {
                Instruction::Compute { op, to, .. } => {
                    let (results, [a, b, c]) = self.operands(frame, tape.slot(to), locations);
                    // SSE4 can shift all lanes by one count, but not each by its own.
                    let count = b[0];
                    match (op, locations[1]) {
                        (Op::ShiftLeft, Location::Constant(_)) => {
                            each(results, a, |word| word.wrapping_shl(count))
                        }
                        (Op::ShiftRight, Location::Constant(_)) => {
                            each(results, a, |word| word.wrapping_shr(count))
                        }
                        _ => op.apply_each(results, [a, b, c]),
                    }
                }
                Instruction::Lookup { table, to, .. } => {
                    let (results, [indices, ..]) = self.operands(frame, tape.slot(to), locations);
                    let table = &tape.tables[table as usize];
                    each(results, indices, |index| table[index as usize % table.len()]);
                }
                Instruction::Fetch { source, to, .. } => {
                    let source = sources[source as usize];
                    for (part, to) in to.into_iter().enumerate() {
                        let Some(to) = to else { continue };
                        let (results, [starts, ..]) =
                            self.operands(frame, tape.slot(to), locations);
                        each(results, starts, |start| {
                            source[(start as usize).min(source.len() - FETCHED) + part].to_bits()
                        });
                    }
                }
                Instruction::Enter { wanted, .. } => {
                    let (_, [mask, ..]) = self.operands(frame, Tape::SPARE_SLOTS - 1, locations);
                    if !mask.iter().fold(false, |any, lane| any | ((*lane != 0) == wanted)) {
                        position = self.partners[position] as usize;
                    }
                }
                Instruction::Leave { is_loop: true } => {
                    position = self.partners[position] as usize;
                    continue;
                }
                Instruction::Leave { is_loop: false } => {}
            }
            position += 1;
        }
    }

    /// The slot to write, and three others to read.
    #[inline(always)]
    fn operands<'a>(
        &'a self,
        frame: &'a mut [Vector],
        written: u32,
        [a, b, c]: [Location; 3],
    ) -> (&'a mut Vector, [&'a Vector; 3]) {
        let (before, rest) = frame.split_at_mut(written as usize);
        let (results, after) = rest.split_at_mut(1);
        let (before, after) = (&*before, &*after);
        let read = |location| match location {
            Location::Constant(index) => &self.constants[index as usize],
            Location::Slot(slot) | Location::RowOf(slot) if slot < written => {
                &before[slot as usize]
            }
            Location::Slot(slot) | Location::RowOf(slot) => &after[(slot - written - 1) as usize],
        };
        (&mut results[0], [read(a), read(b), read(c)])
    }
}

#[inline(always)]
fn each(results: &mut Vector, words: &Vector, change: impl Fn(u32) -> u32) {
    for lane in 0..LANES {
        results[lane] = change(words[lane]);
    }
}
