//! The noise family in plain f64, written from its definition. The tests hold the GPU to it.

use glam::{DVec2, dvec2};

fn mix(mut v: u32) -> u32 {
    v ^= v >> 16;
    v = v.wrapping_mul(0x7FEB352D);
    v ^= v >> 15;
    v = v.wrapping_mul(0x846CA68B);
    v ^ (v >> 16)
}

#[derive(Clone, Copy)]
pub struct Reference {
    base: u32,
    pub octaves: u32,
    pub gain: f64,
    pub lacunarity: f64,
}

pub struct Sample {
    pub n: f64,
    pub g: DVec2,
    pub s: DVec2,
}

impl Reference {
    pub fn new(world_seed: u32, node_seed: u32) -> Self {
        Self {
            base: mix(mix(world_seed).wrapping_add(node_seed).wrapping_add(0x9E3779B9)),
            octaves: 8,
            gain: 0.5,
            lacunarity: 1.92,
        }
    }

    pub fn noise(&self, q: DVec2, octave: u32) -> Sample {
        let k = self.base.wrapping_add(octave.wrapping_mul(0x632BE5AB));
        let point = q + dvec2(f64::from(k & 0xFFFF), f64::from(k >> 16)) / 65536.0;
        let fade = |t: f64| 6.0 * t.powi(5) - 15.0 * t.powi(4) + 10.0 * t.powi(3);
        let fade_slope = |t: f64| 30.0 * t.powi(4) - 60.0 * t.powi(3) + 30.0 * t.powi(2);
        let t = point - point.floor();
        let mut sample = Sample { n: 0.0, g: DVec2::ZERO, s: DVec2::ZERO };
        for side in [dvec2(0.0, 0.0), dvec2(1.0, 0.0), dvec2(0.0, 1.0), dvec2(1.0, 1.0)] {
            let corner = point.floor() + side;
            let ix = corner.x as i32 as u32;
            let iy = corner.y as i32 as u32;
            let h = ix.wrapping_add(k).wrapping_mul(0x1DDE90C9)
                ^ iy.wrapping_add(k >> 8).wrapping_mul(0x43C42E4D);
            let h = (h ^ (h >> 15)).wrapping_mul(0x27D4EB2D);
            let (sin, cos) = 22.5f64.to_radians().sin_cos();
            let sign = |bit: u32| if h >> bit & 1 == 1 { -1.0 } else { 1.0 };
            let gradient = if h >> 29 & 1 == 1 { dvec2(sin, cos) } else { dvec2(cos, sin) }
                * dvec2(sign(31), sign(30));

            let toward = 2.0 * side - 1.0;
            let weight = 1.0 - side + toward * t.map(fade);
            let weight_slope = toward * t.map(fade_slope) * dvec2(weight.y, weight.x);
            let value = 1.5 * gradient.dot(point - corner);
            sample.n += weight.x * weight.y * value;
            sample.s += weight_slope * value;
            sample.g += weight_slope * value + 1.5 * weight.x * weight.y * gradient;
        }
        sample
    }

    fn frequency(&self, octave: u32) -> f64 {
        self.lacunarity.powi(octave as i32)
    }

    /// Σ a·shape(n).
    pub fn sum(&self, q: DVec2, shape: impl Fn(f64) -> f64) -> f64 {
        (0..self.octaves)
            .map(|i| self.gain.powi(i as i32) * shape(self.noise(self.frequency(i) * q, i).n))
            .sum()
    }

    /// A kind at its defaults.
    pub fn kind(&self, kind: &str, q: DVec2) -> f64 {
        match kind {
            "Perlin" | "Derivative" => self.noise(q, 0).n,
            "Fbm" => self.sum(q, |n| n),
            "Billow" => self.sum(q, f64::abs),
            "Ridge" => self.sum(q, |n| 1.0 - n.abs()),
            "Iq" => self.iq(q),
            "Swiss" => self.swiss(q),
            "Jordan" => self.jordan(q),
            _ => panic!("no reference for {kind}"),
        }
    }

    fn iq(&self, q: DVec2) -> f64 {
        let mut total = 0.5;
        let mut d = DVec2::ZERO;
        for i in 0..self.octaves {
            let Sample { n, s, .. } = self.noise(self.frequency(i) * q, i);
            d += s;
            total += self.gain.powi(i as i32) * n / (1.0 + d.length_squared());
        }
        total
    }

    fn swiss(&self, q: DVec2) -> f64 {
        let mut total = 0.0;
        let mut d = DVec2::ZERO;
        let mut a = 1.0;
        for i in 0..self.octaves {
            let Sample { n, g, .. } = self.noise(self.frequency(i) * (q + 0.15 * d), i);
            total += a * (1.0 - n.abs());
            d -= a * n * g;
            a *= 0.6 * f64::clamp(total, 0.0, 1.0);
        }
        total
    }

    fn jordan(&self, q: DVec2) -> f64 {
        let Sample { n, g, .. } = self.noise(q, 0);
        let mut total = n * n;
        let mut w = 0.4 * n * g;
        let mut d = n * g;
        let mut a = 0.8;
        let mut weight = 0.8 * self.gain;
        for i in 1..self.octaves {
            let Sample { n, g, .. } = self.noise(self.frequency(i) * q + w, i);
            total += weight * n * n;
            w += 0.35 * n * g;
            d += 0.8 * n * g;
            a *= self.gain;
            weight = a * (1.0 - 1.0 / (1.0 + d.length_squared()));
        }
        total
    }
}
