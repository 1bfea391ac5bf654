//! Drainage statistics that tell real land from noise. They share no code with the product.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

pub struct Land<'a> {
    pub heights: &'a [f32],
    pub side: usize,
    pub cell: f64,
}

#[derive(Debug)]
pub struct Figures {
    /// Percent of the map that lies more than a metre below the rim of a closed hollow.
    pub flooded: f64,
    /// The exponent in slope ∝ area^−concavity, over channels that drain 100 to 10,000 cells.
    pub concavity: f64,
    /// How strongly slopes face along the grid's axes or diagonals; 0 is not at all.
    pub grid_bias: f64,
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

impl Land<'_> {
    fn is_edge(&self, at: usize) -> bool {
        [at % self.side, at / self.side].iter().any(|index| *index == 0 || *index == self.side - 1)
    }

    /// With their distances in metres.
    pub fn neighbours(&self, at: usize) -> impl Iterator<Item = (usize, f64)> {
        let steps =
            (-1..=1).flat_map(|dy| (-1..=1).map(move |dx| (dx, dy))).filter(|step| *step != (0, 0));
        steps.filter_map(move |(dx, dy): (isize, isize)| {
            let x = (at % self.side).checked_add_signed(dx)?;
            let y = (at / self.side).checked_add_signed(dy)?;
            (x < self.side && y < self.side)
                .then(|| (y * self.side + x, self.cell * (dx as f64).hypot(dy as f64)))
        })
    }

    /// The water level everywhere once rain has filled each hollow, and the cells from the lowest
    /// level up.
    pub fn flood(&self) -> (Vec<f64>, Vec<usize>) {
        let key = |level: f64| Reverse((level * 1e8) as i64);
        let mut level: Vec<_> = (0..self.heights.len())
            .map(|at| if self.is_edge(at) { self.heights[at].into() } else { f64::NAN })
            .collect();
        let mut shore: BinaryHeap<_> = (0..level.len())
            .filter(|at| self.is_edge(*at))
            .map(|at| (key(level[at]), at))
            .collect();
        let mut order = Vec::new();
        while let Some((_, at)) = shore.pop() {
            order.push(at);
            for (next, _) in self.neighbours(at) {
                if level[next].is_nan() {
                    level[next] = (level[at] + 1e-7).max(self.heights[next].into());
                    shore.push((key(level[next]), next));
                }
            }
        }
        (level, order)
    }

    pub fn figures(&self) -> Figures {
        let (level, order) = self.flood();
        let is_flooded = |at: &usize| level[*at] - f64::from(self.heights[*at]) > 1.0;
        let mut area = vec![1.0; level.len()];
        let mut bands = vec![(Vec::new(), Vec::new()); 8];
        for at in order.into_iter().rev().filter(|at| !self.is_edge(*at)) {
            let (next, slope) = self
                .neighbours(at)
                .map(|(next, distance)| (next, (level[at] - level[next]) / distance))
                .max_by(|a, b| a.1.total_cmp(&b.1))
                .unwrap();
            area[next] += area[at];
            if (100.0..10_000.0).contains(&area[at]) && slope > 1e-5 && !is_flooded(&at) {
                let (areas, slopes) = &mut bands[(4.0 * f64::log10(area[at] / 100.0)) as usize];
                areas.push(area[at]);
                slopes.push(slope);
            }
        }
        let points: Vec<_> = bands
            .into_iter()
            .filter(|(areas, _)| areas.len() >= 20)
            .map(|(areas, slopes)| glam::dvec2(median(areas).ln(), median(slopes).ln()))
            .collect();
        let centre = points.iter().sum::<glam::DVec2>() / points.len() as f64;
        let moments: glam::DVec2 =
            points.iter().map(|point| (point.x - centre.x) * (*point - centre)).sum();
        let flooded =
            100.0 * (0..level.len()).filter(is_flooded).count() as f64 / level.len() as f64;
        Figures { flooded, concavity: -moments.y / moments.x, grid_bias: self.grid_bias() }
    }

    fn grid_bias(&self) -> f64 {
        let rise = |at: usize, stride: usize| {
            f64::from(self.heights[at + stride] - self.heights[at - stride])
        };
        let gradients: Vec<_> = (0..self.heights.len())
            .filter(|at| !self.is_edge(*at))
            .map(|at| glam::dvec2(rise(at, 1), rise(at, self.side)))
            .collect();
        let harmonic = |turns: f64| {
            gradients
                .iter()
                .map(|gradient| {
                    gradient.length() * glam::DVec2::from_angle(turns * gradient.to_angle())
                })
                .sum::<glam::DVec2>()
                .length()
        };
        harmonic(4.0).max(harmonic(8.0))
            / gradients.iter().map(|gradient| gradient.length()).sum::<f64>()
    }
}
