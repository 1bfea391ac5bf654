//! Statistics of bending that tell real ground from fur at about 2 m. They share no code with the
//! product.

use glam::{DVec2, dvec2};

/// Over the ground that is steeper than 10°.
#[derive(Clone, Copy, Debug)]
pub struct Texture {
    /// Bending across the slope over bending down it.
    pub combing: f64,
    /// The roughest tenth over the smoothest.
    pub patchiness: f64,
    /// Of the Laplacian, less that of a normal distribution.
    pub kurtosis: f64,
    pub skew: f64,
}

#[derive(Clone)]
struct Square {
    side: usize,
    values: Vec<f64>,
}

impl Square {
    fn at(&self, x: isize, y: isize) -> f64 {
        let [x, y] = [x, y].map(|index| index.clamp(0, self.side as isize - 1) as usize);
        self.values[y * self.side + x]
    }

    fn each(&self, value: impl Fn(isize, isize) -> f64) -> Self {
        let side = self.side as isize;
        Self {
            side: self.side,
            values: (0..side * side).map(|index| value(index % side, index / side)).collect(),
        }
    }

    fn blurred(&self, deviation: f64) -> Self {
        let reach = (3.5 * deviation).round() as isize;
        let weights: Vec<_> = (-reach..=reach)
            .map(|step| (step, (-0.5 * (step as f64 / deviation).powi(2)).exp()))
            .collect();
        let total: f64 = weights.iter().map(|(_, weight)| weight).sum();
        // Each pass also transposes.
        let pass = |from: &Self| {
            from.each(|x, y| {
                weights.iter().map(|(step, weight)| weight * from.at(y + step, x)).sum::<f64>()
                    / total
            })
        };
        pass(&pass(self))
    }

    fn gradient(&self, x: isize, y: isize) -> DVec2 {
        0.5 * dvec2(self.at(x + 1, y) - self.at(x - 1, y), self.at(x, y + 1) - self.at(x, y - 1))
    }
}

/// `None` if too little of it slopes.
pub fn texture(heights: &[f32], cell: f64) -> Option<Texture> {
    const BORDER: isize = 16;
    let ground = Square {
        side: heights.len().isqrt(),
        values: heights.iter().map(|height| f64::from(*height)).collect(),
    };
    let broad = ground.blurred(8.0);
    let fine = ground.blurred(0.8);
    let [east, south] = [0, 1].map(|axis| fine.each(|x, y| fine.gradient(x, y)[axis]));
    let laplacian = fine.each(|x, y| east.gradient(x, y).x + south.gradient(x, y).y);
    let roughness = laplacian.each(|x, y| laplacian.at(x, y).abs()).blurred(4.0);
    let inner = BORDER..ground.side as isize - BORDER;
    let places = inner.clone().flat_map(|y| inner.clone().map(move |x| (x, y)));
    let sloping: Vec<_> = places
        .filter(|(x, y)| broad.gradient(*x, *y).length() > cell * 10f64.to_radians().tan())
        .collect();
    if sloping.len() < 1000 {
        return None;
    }
    let mean = |value: &dyn Fn(isize, isize) -> f64| {
        sloping.iter().map(|(x, y)| value(*x, *y)).sum::<f64>() / sloping.len() as f64
    };
    let down_slope = |x, y| {
        let way = broad.gradient(x, y).normalize();
        way.x * east.gradient(x, y).dot(way) + way.y * south.gradient(x, y).dot(way)
    };
    let centre = mean(&|x, y| laplacian.at(x, y));
    let [second, third, fourth] =
        [2, 3, 4].map(|order| mean(&|x, y| (laplacian.at(x, y) - centre).powi(order)));
    let mut rough: Vec<_> = sloping.iter().map(|(x, y)| roughness.at(*x, *y)).collect();
    rough.sort_by(f64::total_cmp);
    Some(Texture {
        combing: mean(&|x, y| (laplacian.at(x, y) - down_slope(x, y)).abs())
            / mean(&|x, y| down_slope(x, y).abs()),
        patchiness: rough[rough.len() * 9 / 10] / rough[rough.len() / 10],
        kurtosis: fourth / (second * second) - 3.0,
        skew: third / second.powf(1.5),
    })
}

#[test]
fn grooves_down_a_ramp_are_combed_and_have_the_kurtosis_of_a_sine() {
    let ramp = |index: usize| {
        let (x, y) = ((index % 160) as f32, (index / 160) as f32);
        0.8 * y + 0.3 * (0.7 * x).sin() + 0.003 * (0.7 * y).sin()
    };
    let found = texture(&(0..160 * 160).map(ramp).collect::<Vec<_>>(), 2.0).unwrap();
    assert!(
        (found.combing - 100.0).abs() < 3.0 && (found.kurtosis + 1.5).abs() < 0.05,
        "{found:?}"
    );
    assert!(found.patchiness < 1.05 && found.skew.abs() < 0.05, "{found:?}");
}
