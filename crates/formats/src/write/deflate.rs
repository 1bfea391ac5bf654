//! Pieces of a deflate stream (RFC 1951) that threads can make apart. The crates that can join
//! pieces search for matches, and in a filtered terrain there are none but runs of zeros.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

const SYMBOLS: usize = 286;
const END_OF_BLOCK: usize = 256;
const LONGEST_CODE: u8 = 15;
const LONGEST_RUN: usize = 258;
/// Zeros are looked for a word at a time.
const WORD: usize = 8;

/// A last block that holds nothing.
pub const END_OF_STREAM: [u8; 2] = [3, 0];

/// One block with a code of its own. It starts and ends on a whole byte, and refers to nothing
/// before it.
pub fn piece(bytes: &[u8]) -> Vec<u8> {
    let lengths = code_lengths(counts(bytes));
    let codes = codes(&lengths);
    let mut out = BitWriter { bytes: vec![0; 2 * bytes.len() + SYMBOLS], ..BitWriter::default() };
    out.heading(&lengths);
    for (literals, repeats) in spans(bytes) {
        let (triples, rest) = literals.as_chunks::<3>();
        for triple in triples {
            out.put(
                triple
                    .iter()
                    .fold(Code::default(), |joined, byte| joined.then(codes[usize::from(*byte)])),
            );
        }
        rest.iter().for_each(|byte| out.put(codes[usize::from(*byte)]));
        for (symbol, extra) in runs(repeats) {
            // The only distance is 1, and its code is a single zero.
            out.put(codes[symbol].then(extra).then(Code::new(0, 1)));
        }
    }
    out.put(codes[END_OF_BLOCK]);
    // An empty stored block leads to the next whole byte.
    out.put(Code::new(0, 3));
    out.put(Code::new(0, (8 - out.pending.length) % 8));
    out.put(Code::new(0xFFFF_0000, 32));
    out.bytes.truncate(out.written);
    out.bytes
}

/// Bytes to write one by one, each with the number of times that the last of them is then repeated.
fn spans(mut rest: &[u8]) -> impl Iterator<Item = (&[u8], usize)> {
    std::iter::from_fn(move || {
        let words = rest.as_chunks::<WORD>().0;
        let Some(first) = words.iter().position(|word| *word == [0; WORD]) else {
            return (!rest.is_empty()).then(|| (std::mem::take(&mut rest), 0));
        };
        let zeros = words[first..].iter().take_while(|word| **word == [0; WORD]).count();
        let literals = &rest[..=WORD * first];
        rest = &rest[WORD * (first + zeros)..];
        Some((literals, WORD * zeros - 1))
    })
}

/// The symbols of the matches that make up `repeats` bytes, with their extra bits.
fn runs(mut repeats: usize) -> impl Iterator<Item = (usize, Code)> {
    std::iter::from_fn(move || {
        // No match is shorter than three.
        let length = if repeats > LONGEST_RUN { (repeats - 3).min(LONGEST_RUN) } else { repeats };
        repeats -= length;
        let beyond = length.checked_sub(3)?;
        let extra = (beyond | 4).ilog2() - 2;
        Some(match length {
            LONGEST_RUN => (SYMBOLS - 1, Code::default()),
            _ => (
                257 + 4 * extra as usize + (beyond >> extra),
                Code::new(beyond as u64 % (1 << extra), extra),
            ),
        })
    })
}

fn counts(bytes: &[u8]) -> [u32; SYMBOLS] {
    // Several tallies, so that a repeated byte does not wait for its own count.
    let mut tallies = [[0; SYMBOLS]; 4];
    for (literals, repeats) in spans(bytes) {
        let (fours, rest) = literals.as_chunks::<4>();
        for four in fours {
            tallies.iter_mut().zip(four).for_each(|(tally, byte)| tally[usize::from(*byte)] += 1);
        }
        let others = rest
            .iter()
            .map(|byte| usize::from(*byte))
            .chain(runs(repeats).map(|(symbol, _)| symbol));
        others.for_each(|symbol| tallies[0][symbol] += 1);
    }
    // A code needs two symbols.
    tallies[0][0] += 1;
    tallies[0][END_OF_BLOCK] += 1;
    std::array::from_fn(|symbol| tallies.iter().map(|tally| tally[symbol]).sum())
}

/// Huffman's. While a code is too long, the rarest symbols are taken to be commoner than they are.
fn code_lengths(counts: [u32; SYMBOLS]) -> [u8; SYMBOLS] {
    let mut least = counts.iter().sum::<u32>() >> LONGEST_CODE;
    loop {
        let used = (0..SYMBOLS).filter(|symbol| counts[*symbol] > 0);
        let mut trees: BinaryHeap<_> =
            used.map(|symbol| Reverse((counts[symbol].max(least), symbol))).collect();
        let mut joins = Vec::new();
        while let (Some(Reverse(a)), Some(Reverse(b))) = (trees.pop(), trees.pop()) {
            trees.push(Reverse((a.0 + b.0, SYMBOLS + joins.len())));
            joins.push([a.1, b.1]);
        }
        let mut depths = [0; 2 * SYMBOLS];
        for (index, children) in joins.iter().enumerate().rev() {
            children.iter().for_each(|child| depths[*child] = depths[SYMBOLS + index] + 1);
        }
        if depths.iter().all(|depth| *depth <= LONGEST_CODE) {
            return std::array::from_fn(|symbol| depths[symbol]);
        }
        least = 2 * least + 1;
    }
}

fn codes(lengths: &[u8; SYMBOLS]) -> [Code; SYMBOLS] {
    let mut codes = [Code::default(); SYMBOLS];
    let mut next = 0;
    for length in 1..=LONGEST_CODE {
        for symbol in (0..SYMBOLS).filter(|symbol| lengths[*symbol] == length) {
            codes[symbol] = Code::reversed(next, length.into());
            next += 1;
        }
        next *= 2;
    }
    codes
}

/// Some bits, of which the lowest is written first.
#[derive(Clone, Copy, Default)]
struct Code {
    bits: u64,
    length: u32,
}

impl Code {
    fn new(bits: u64, length: u32) -> Self {
        Self { bits, length }
    }

    /// A Huffman code is written from its highest bit.
    fn reversed(bits: u64, length: u32) -> Self {
        Self::new(bits.reverse_bits() >> (64 - length), length)
    }

    fn then(self, next: Self) -> Self {
        Self::new(self.bits | next.bits << self.length, self.length + next.length)
    }
}

#[derive(Default)]
struct BitWriter {
    /// With room for all that will be written.
    bytes: Vec<u8>,
    written: usize,
    /// Less than a byte.
    pending: Code,
}

impl BitWriter {
    /// Up to 56 bits.
    #[inline]
    fn put(&mut self, code: Code) {
        let Code { bits, length } = self.pending.then(code);
        self.bytes[self.written..][..8].copy_from_slice(&bits.to_le_bytes());
        self.written += length as usize / 8;
        self.pending = Code::new(bits >> (length & !7), length % 8);
    }

    /// Starts a block with dynamic codes. Every length takes four bits.
    fn heading(&mut self, lengths: &[u8; SYMBOLS]) {
        const DISTANCE_LENGTHS: [u8; 2] = [1, 1];
        for (bits, length) in
            [(0b100, 3), (SYMBOLS - 257, 5), (DISTANCE_LENGTHS.len() - 1, 5), (19 - 4, 4)]
        {
            self.put(Code::new(bits as u64, length));
        }
        // The three symbols for repeating a length come first, and are not used.
        (0..19).for_each(|index| self.put(Code::new(if index < 3 { 0 } else { 4 }, 3)));
        lengths
            .iter()
            .chain(&DISTANCE_LENGTHS)
            .for_each(|length| self.put(Code::reversed((*length).into(), 4)));
    }
}

#[cfg(test)]
mod tests {
    use std::io::Read;

    use super::*;

    fn inflated(pieces: &[Vec<u8>]) -> Vec<u8> {
        let stream: Vec<_> =
            pieces.iter().flat_map(|bytes| piece(bytes)).chain(END_OF_STREAM).collect();
        let mut bytes = Vec::new();
        flate2::read::DeflateDecoder::new(&stream[..]).read_to_end(&mut bytes).unwrap();
        bytes
    }

    #[test]
    fn runs_of_every_length_and_alignment_come_back() {
        let run =
            |zeros: usize| [vec![7; zeros % 11], vec![0; zeros], vec![200; zeros % 5]].concat();
        let pieces: Vec<_> = (0..2200).map(run).collect();
        assert!(inflated(&pieces) == pieces.concat());
        assert!(piece(&[0; 100_000]).len() < 400);
    }

    #[test]
    fn even_and_lopsided_counts_come_back() {
        let even: Vec<_> =
            (0..70_000u32).map(|index| (index.wrapping_mul(0x9E37_79B9) >> 24) as u8).collect();
        // Counts that grow like Fibonacci's numbers give the deepest tree.
        let lopsided = |symbols: u8| {
            (1..symbols)
                .flat_map(|symbol| vec![symbol; 1.62f64.powi(symbol.into()) as usize])
                .collect()
        };
        let pieces: Vec<_> = (15..26).map(lopsided).chain([even]).collect();
        assert!(inflated(&pieces) == pieces.concat());
    }
}
