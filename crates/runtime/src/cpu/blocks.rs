//! Sharing a rectangle of samples out among threads in blocks, and a block out into the tiles that
//! a routine runs.

use orogen_base::error::Result;
use orogen_base::progress::Progress;
use orogen_simd::{Routine, Runner};
use rayon::prelude::*;

/// Enough to be worth a thread's while, and few enough that every thread gets some.
const BLOCK_COLUMNS: usize = 512;

/// Fills `planes`, which are rows of `width` items, from a routine whose first two inputs change
/// with the column and with the row.
///
/// `position` gives those inputs from an axis and an index, and `more` are the others. `store`
/// takes the results for some of one plane's items.
pub struct Tiler<'a, T> {
    pub routine: &'a Routine,
    pub sources: &'a [&'a [f32]],
    pub size: [usize; 2],
    pub position: &'a (dyn Fn(usize, usize) -> u32 + Sync),
    pub more: &'a [u32],
    pub planes: &'a mut [T],
}

struct SampleBlock<'a, T> {
    first: [usize; 2],
    /// Plane by plane.
    rows: Vec<&'a mut [T]>,
}

impl<T: Send> Tiler<'_, T> {
    pub fn fill(
        self,
        store: impl Fn(&Runner, usize, &mut [T]) + Sync,
        progress: &Progress,
    ) -> Result<()> {
        let Self { routine, sources, size: [width, height], position, more, planes } = self;
        let lanes = routine.lanes();
        let across = width.div_ceil(BLOCK_COLUMNS);
        let positions = [(0, width), (1, height)].map(|(axis, count)| {
            (0..count.next_multiple_of(lanes))
                .map(|index| position(axis, index.min(count - 1)))
                .collect::<Vec<_>>()
        });
        let start = |index: usize| SampleBlock {
            first: [index % across * BLOCK_COLUMNS, index / across * lanes],
            rows: Vec::new(),
        };
        let mut blocks: Vec<_> = (0..across * height.div_ceil(lanes)).map(start).collect();
        for (index, row) in planes.chunks_mut(width).enumerate() {
            let own = &mut blocks[index % height / lanes * across..];
            own.iter_mut()
                .zip(row.chunks_mut(BLOCK_COLUMNS))
                .for_each(|(block, part)| block.rows.push(part));
        }

        let runner = || {
            let mut runner = routine.runner(sources);
            more.iter().zip(2..).for_each(|(word, input)| runner.input(input).fill(*word));
            runner
        };
        blocks.into_par_iter().try_for_each_init(
            runner,
            |runner, SampleBlock { first: [left, top], mut rows }| {
                let columns = rows[0].len();
                let row_count = lanes.min(height - top);
                runner.input(1).copy_from_slice(&positions[1][top..][..lanes]);
                for start in (0..columns).step_by(lanes) {
                    progress.check()?;
                    let end = columns.min(start + lanes);
                    runner.input(0).copy_from_slice(&positions[0][left + start..][..lanes]);
                    runner.start_tile();
                    for row in 0..row_count {
                        runner.run_row(row);
                        for (plane, items) in rows[row..].iter_mut().step_by(row_count).enumerate()
                        {
                            store(runner, plane, &mut items[start..end]);
                        }
                    }
                }
                Ok(())
            },
        )
    }
}
