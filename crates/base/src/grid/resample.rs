//! Changing a grid's size.

use super::Grid;

impl Grid {
    /// The same field on a vertex grid of another size, bicubic. Shrinking blurs first, so that
    /// nothing aliases.
    pub fn resampled(&self, size: [usize; 2]) -> Self {
        if size == self.size() {
            return self.clone();
        }
        let steps = [0, 1].map(|axis| (self.size()[axis] - 1) as f32 / (size[axis] - 1) as f32);
        let blurred = (steps[0] > 1.0).then(|| self.blurred(steps.map(|step| 0.4 * step)));
        let source = blurred.as_ref().unwrap_or(self);
        let [columns, rows] = [0, 1].map(|axis| {
            (0..size[axis])
                .map(|index| taps(index as f32 * steps[axis], self.size()[axis]))
                .collect::<Vec<_>>()
        });
        let across = Self::from_fn([size[0], self.height], |x, y| {
            columns[x].iter().map(|(column, weight)| weight * source.at(*column, y)).sum()
        });
        Self::from_fn(size, |x, y| {
            rows[y].iter().map(|(row, weight)| weight * across.at(x, *row)).sum()
        })
    }

    /// With `margin` more samples on each side, which repeat the edge, or else carry on its slope.
    pub fn continued(&self, margin: usize, keeps_slope: bool) -> Self {
        Self::from_fn(self.size().map(|side| side + 2 * margin), |x, y| {
            let [x, y] = [x, y].map(|index| index as isize - margin as isize);
            let [inner_x, inner_y] = [(x, self.width), (y, self.height)]
                .map(|(index, length)| index.clamp(0, length as isize - 1));
            let edge = self.at(inner_x as usize, inner_y as usize);
            if !keeps_slope {
                return edge;
            }
            let mirrored = |index: isize, inner: isize, length: usize| {
                (2 * inner - index).clamp(0, length as isize - 1) as usize
            };
            edge + (edge
                - self.at(mirrored(x, inner_x, self.width), mirrored(y, inner_y, self.height)))
        })
    }

    /// Without `margin` samples on each side.
    pub fn cropped(&self, margin: usize) -> Self {
        Self::from_fn(self.size().map(|side| side - 2 * margin), |x, y| {
            self.at(x + margin, y + margin)
        })
    }
}

/// The four samples around a position, with their Catmull-Rom weights.
fn taps(position: f32, length: usize) -> [(usize, f32); 4] {
    let t = position.fract();
    let weights = [
        t * (t * (2.0 - t) - 1.0),
        t * t * (3.0 * t - 5.0) + 2.0,
        t * (t * (4.0 - 3.0 * t) + 1.0),
        t * t * (t - 1.0),
    ];
    [0, 1, 2, 3].map(|tap| {
        ((position as usize + tap).saturating_sub(1).min(length - 1), 0.5 * weights[tap])
    })
}
