//! Lines as rows for `shared/lines.wgsl`, sorted into square buckets so that a sample meets only
//! those that reach it.
//!
//! The first row has the buckets across and down, and their side. A row for each bucket has the row
//! and the column where its list starts, and its length. The lists have the row at which each piece
//! of line starts. The points come last, two rows each.

use glam::{UVec2, Vec2};
use orogen_base::extremes::greater;
use orogen_base::values::Row;

/// A piece of line costs about this many octaves of noise.
const PIECE_WORK: u64 = 3;

#[derive(Clone, Copy)]
pub struct LinePoint {
    pub position: Vec2,
    /// Whatever the shader needs. It blends them along each piece.
    pub numbers: [f32; 6],
    /// Metres from the line within which it changes anything.
    pub reach: f32,
}

pub struct LineTable {
    /// They count from the first of them.
    pub rows: Vec<Row>,
    /// The most that its pieces add to one sample, in noise octaves.
    pub work: u64,
}

impl LineTable {
    /// For the part of `lines` in the rectangle of `extent` at `corner`, which becomes the origin.
    pub fn new(lines: &[Vec<LinePoint>], corner: Vec2, extent: Vec2, side: f32) -> Self {
        let count = (extent / side).as_uvec2() + 1;
        let bucket_of = |position: Vec2| (position / side).as_uvec2().min(count - 1);
        let mut entries = Vec::new();
        let mut first = 0;
        for line in lines {
            for (index, pair) in line.windows(2).enumerate() {
                let a = pair[0].position - corner;
                let b = pair[1].position - corner;
                let reach = pair[0].reach.max(pair[1].reach);
                let (low, high) = (bucket_of(a.min(b) - reach), bucket_of(a.max(b) + reach));
                for bucket in
                    (low.y..=high.y).flat_map(|y| (low.x..=high.x).map(move |x| UVec2::new(x, y)))
                {
                    let from_a = (bucket.as_vec2() + 0.5) * side - a;
                    let along =
                        (from_a.dot(b - a) / (b - a).length_squared().max(1e-20)).clamp(0.0, 1.0);
                    if (from_a - along * (b - a)).length()
                        < reach + std::f32::consts::FRAC_1_SQRT_2 * side
                    {
                        entries.push((bucket.y * count.x + bucket.x, 2 * (first + index) as u32));
                    }
                }
            }
            first += line.len();
        }
        let entries = by_bucket(&entries, count.element_product() as usize);

        let first_list = 1 + (count.x * count.y) as usize;
        let first_point = first_list + entries.len().div_ceil(4);
        let mut rows = vec![[0.0; 4]; first_point];
        let mut most_pieces = 0;
        rows[0] = [count.x as f32, count.y as f32, side, 0.0];
        let mut written = 0;
        for list in entries.chunk_by(|a, b| a.0 == b.0) {
            rows[1 + list[0].0 as usize] =
                [(first_list + written / 4) as f32, (written % 4) as f32, list.len() as f32, 0.0];
            most_pieces = greater(most_pieces, list.len());
            for (_, point) in list {
                rows[first_list + written / 4][written % 4] =
                    (first_point + *point as usize) as f32;
                written += 1;
            }
        }
        for LinePoint { position, numbers: [a, b, c, d, e, f], .. } in
            lines.iter().flatten().copied()
        {
            rows.extend([[position.x - corner.x, position.y - corner.y, a, b], [c, d, e, f]]);
        }
        Self { rows, work: PIECE_WORK * most_pieces as u64 }
    }
}

/// Sorts pairs of a bucket and a row by counting, which keeps the order within each bucket.
fn by_bucket(entries: &[(u32, u32)], buckets: usize) -> Vec<(u32, u32)> {
    let mut places = vec![0; buckets + 1];
    entries.iter().for_each(|(bucket, _)| places[*bucket as usize + 1] += 1);
    (1..=buckets).for_each(|bucket| places[bucket] += places[bucket - 1]);
    let mut sorted = vec![(0, 0); entries.len()];
    for entry in entries {
        let place = &mut places[entry.0 as usize];
        sorted[*place] = *entry;
        *place += 1;
    }
    sorted
}
