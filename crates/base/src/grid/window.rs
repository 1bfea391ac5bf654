//! Which of a map's samples are meant.

/// A rectangle of the samples of a map that spans the world.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Window {
    /// Samples across the whole map.
    pub map: [u32; 2],
    /// The first sample. It may lie outside the map: the terrain goes on.
    pub first: [i32; 2],
    pub size: [u32; 2],
}

impl Window {
    pub fn whole(map: [u32; 2]) -> Self {
        Self { map, first: [0, 0], size: map }
    }

    pub fn samples(&self) -> usize {
        self.size[0] as usize * self.size[1] as usize
    }

    /// Metres between samples, in a world of the given size.
    pub fn cell(&self, world: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|axis| world[axis] / f64::from(self.map[axis] - 1))
    }

    /// The same, along the axis where they are closer.
    pub fn spacing(&self, world: [f64; 2]) -> f64 {
        let [across, down] = self.cell(world);
        across.min(down)
    }

    /// Metres east and south of the world's north-west corner to the first sample.
    pub fn corner(&self, world: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|axis| f64::from(self.first[axis]) * self.cell(world)[axis])
    }

    /// The same to the first sample and to the last.
    pub fn bounds(&self, world: [f64; 2]) -> [glam::DVec2; 2] {
        let low = glam::DVec2::from(self.corner(world));
        let cells = (glam::UVec2::from(self.size) - 1).as_dvec2();
        [low, low + cells * glam::DVec2::from(self.cell(world))]
    }

    /// How many of its rows are best read at a time, with this many channels.
    pub fn band_rows(&self, channels: usize) -> usize {
        const BAND_VALUES: usize = 1 << 21;
        /// Back ends work on about this many rows at once.
        const BLOCK_ROWS: usize = 8;
        let rows = (BAND_VALUES / channels / self.size[0] as usize).max(1);
        if rows > BLOCK_ROWS { rows - rows % BLOCK_ROWS } else { rows }
    }

    /// With one more sample on each side.
    pub fn padded(self) -> Self {
        self.padded_by(1)
    }

    pub fn padded_by(self, margin: u32) -> Self {
        Self {
            first: self.first.map(|first| first - margin as i32),
            size: self.size.map(|side| side + 2 * margin),
            ..self
        }
    }

    /// Without what lies outside the map.
    pub fn within_map(self) -> Self {
        let first = self.first.map(|first| first.max(0));
        Self {
            first,
            size: [0, 1].map(|axis| {
                ((self.first[axis] + self.size[axis] as i32).min(self.map[axis] as i32)
                    - first[axis]) as u32
            }),
            ..self
        }
    }

    /// The rows of `inner`, out of this window's `values`.
    pub fn part(self, values: &[f32], inner: Self) -> impl Iterator<Item = &[f32]> {
        let [left, top] = [0, 1].map(|axis| (inner.first[axis] - self.first[axis]) as usize);
        values
            .chunks(self.size[0] as usize)
            .skip(top)
            .take(inner.size[1] as usize)
            .map(move |row| &row[left..left + inner.size[0] as usize])
    }

    /// The window cut into runs of at most `rows` rows, from north to south.
    pub fn bands(self, rows: usize) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator {
        let rows = rows.clamp(1, self.size[1].max(1) as usize) as u32;
        (0..self.size[1].div_ceil(rows)).map(move |band| Self {
            first: [self.first[0], self.first[1] + (band * rows) as i32],
            size: [self.size[0], rows.min(self.size[1] - band * rows)],
            ..self
        })
    }
}
