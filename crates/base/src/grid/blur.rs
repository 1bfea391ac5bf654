//! Gaussian blur in time that does not depend on the radius.

use rayon::prelude::*;

use super::Grid;

const PASSES: usize = 4;
/// Fewer samples than this are not worth handing to another thread.
const THREAD_SAMPLES: usize = 1 << 14;

impl Grid {
    /// Blurs with the given standard deviations, in cells, mirroring at the edges.
    pub fn blurred(&self, [along_x, along_y]: [f32; 2]) -> Self {
        self.clone().rows_blurred(along_x).transposed().rows_blurred(along_y).transposed()
    }

    fn transposed(&self) -> Self {
        const BLOCK: usize = 32;
        let mut turned = Self::filled([self.height, self.width], 0.0);
        turned
            .values
            .par_chunks_mut(BLOCK * self.height)
            .with_min_len(THREAD_SAMPLES / (BLOCK * self.height) + 1)
            .enumerate()
            .for_each(|(block, rows)| {
                let columns = rows.len() / self.height;
                for y in 0..self.height {
                    for (x, value) in
                        self.values[y * self.width + block * BLOCK..][..columns].iter().enumerate()
                    {
                        rows[x * self.height + y] = *value;
                    }
                }
            });
        turned
    }

    /// Box filters with fractional ends, so that the variance is exact (Gwosdek et al. 2011).
    fn rows_blurred(mut self, deviation: f32) -> Self {
        // Any wider, and a mirrored row is already its own mean.
        let variance = f64::from(deviation.min(2.0 * self.width as f32)).powi(2) / PASSES as f64;
        if variance == 0.0 {
            return self;
        }
        let radius = (0.5 * (12.0 * variance + 1.0).sqrt() - 0.5).floor();
        let end_weight = (2.0 * radius + 1.0) * (radius * (radius + 1.0) - 3.0 * variance)
            / (6.0 * (variance - (radius + 1.0).powi(2)));
        let scale = 1.0 / (2.0 * radius + 1.0 + 2.0 * end_weight);
        let width = self.width;
        let margin = radius as usize + 1;
        let period = 2 * (width - 1);
        let mirrored: Vec<_> = (0..width + 2 * margin)
            .map(|i| (i.abs_diff(margin) % period).min(period - i.abs_diff(margin) % period))
            .collect();
        self.values.par_chunks_mut(width).with_min_len(THREAD_SAMPLES / width + 1).for_each_init(
            Vec::new,
            |padded, row| {
                for _ in 0..PASSES {
                    padded.clear();
                    padded.extend(mirrored.iter().map(|source| f64::from(row[*source])));
                    let mut sum: f64 = padded[1..2 * margin].iter().sum();
                    for (x, value) in row.iter_mut().enumerate() {
                        *value = ((sum + end_weight * (padded[x] + padded[x + 2 * margin])) * scale)
                            as f32;
                        sum += padded[x + 2 * margin] - padded[x + 1];
                    }
                }
            },
        );
        self
    }
}
