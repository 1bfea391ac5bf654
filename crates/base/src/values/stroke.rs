//! Brush strokes as the file stores them.

use std::sync::Arc;

use strum::{Display, VariantArray, VariantNames};
use xxhash_rust::xxh3::Xxh3;

use super::{ANY, Choice, Invalid, check_range};
use crate::digest::Digest;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, VariantArray, VariantNames)]
pub enum Brush {
    Paint,
    Erase,
    Pull,
    Push,
    Noise,
    DirectionalNoise,
    Smooth,
    Contrast,
    Level,
}

impl Brush {
    /// The patterns that the brush can lay down. A wired field is read at the sample's own
    /// position, so it cannot be stretched.
    pub fn patterns(self) -> impl Iterator<Item = Pattern> {
        let all = Pattern::all().iter().copied();
        all.filter(move |pattern| (self, *pattern) != (Self::DirectionalNoise, Pattern::Field))
    }

    pub fn can_use(self, pattern: Pattern) -> bool {
        self.patterns().any(|usable| usable == pattern)
    }

    pub fn paints(self) -> bool {
        matches!(self, Self::Paint | Self::Erase)
    }

    pub fn lays_a_pattern(self) -> bool {
        matches!(self, Self::Noise | Self::DirectionalNoise)
    }

    pub fn reads_the_local_mean(self) -> bool {
        matches!(self, Self::Smooth | Self::Contrast)
    }
}

/// What a noise brush lays down: a fractal, or the node's `field` input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, VariantArray, VariantNames)]
pub enum Pattern {
    Fbm,
    Billow,
    Ridge,
    Iq,
    Swiss,
    Jordan,
    Field,
}

/// A stroke's settings. Lengths are metres.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tip {
    pub brush: Brush,
    /// Radius of full strength.
    pub inner: f64,
    /// Radius of no effect.
    pub outer: f64,
    /// Exponent of the falloff between the radii.
    pub ramp: f64,
    pub strength: f64,
    /// How far pull, push and noise move the ground at full strength.
    pub height: f64,
    pub pattern: Pattern,
    /// Feature size of the noise.
    pub scale: f64,
    /// Whether the falloff is eased, so that it leaves no crease at either radius.
    pub is_soft: bool,
    /// Whether its points are the corners of an outline, all within which has full weight.
    pub is_filled: bool,
}

impl Tip {
    /// The values that the file may leave out.
    pub fn new(brush: Brush) -> Self {
        Self {
            brush,
            inner: 0.0,
            outer: 200.0,
            ramp: 1.0,
            strength: 1.0,
            height: 100.0,
            pattern: Pattern::Fbm,
            scale: 500.0,
            is_soft: false,
            is_filled: false,
        }
    }

    /// The numeric settings by their names in the file.
    pub fn numbers_mut(&mut self) -> [(&'static str, &mut f64); 6] {
        [
            ("inner", &mut self.inner),
            ("outer", &mut self.outer),
            ("ramp", &mut self.ramp),
            ("strength", &mut self.strength),
            ("height", &mut self.height),
            ("scale", &mut self.scale),
        ]
    }

    pub fn numbers(mut self) -> [(&'static str, f64); 6] {
        self.numbers_mut().map(|(name, number)| (name, *number))
    }

    /// The same for those that are on or off.
    pub fn flags_mut(&mut self) -> [(&'static str, &mut bool); 2] {
        [("soft", &mut self.is_soft), ("fill", &mut self.is_filled)]
    }

    pub fn flags(mut self) -> [(&'static str, bool); 2] {
        self.flags_mut().map(|(name, flag)| (name, *flag))
    }

    pub fn dab_spacing(&self) -> f64 {
        self.outer / 5.0
    }

    fn check(&self) -> Result<(), Invalid> {
        if !self.brush.can_use(self.pattern) {
            return Err(Invalid::UnusablePattern(self.brush, self.pattern));
        }
        if self.is_filled && !self.brush.paints() {
            return Err(Invalid::Unfillable(self.brush));
        }
        check_range("a stroke's outer radius", self.outer, (0.001, 1e7))?;
        check_range("a stroke's inner radius", self.inner, (0.0, self.outer))?;
        check_range("a stroke's ramp", self.ramp, (0.1, 10.0))?;
        check_range("a stroke's strength", self.strength, (0.0, 1.0))?;
        check_range("a stroke's height", self.height, (-1e6, 1e6))?;
        check_range("a stroke's scale", self.scale, (0.001, 1e8))
    }
}

/// A position in world metres, and the pen's pressure there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StrokePoint {
    pub position: glam::DVec2,
    pub pressure: f64,
}

/// A valid stroke. It is immutable, so its digest is computed once.
#[derive(Debug, PartialEq)]
pub struct Stroke {
    digest: Digest,
    dabs: f64,
    tip: Tip,
    points: Vec<StrokePoint>,
}

impl Stroke {
    pub fn new(tip: Tip, points: Vec<StrokePoint>) -> Result<Self, Invalid> {
        tip.check()?;
        if points.is_empty() {
            return Err(Invalid::EmptyStroke);
        }
        let mut hasher = Xxh3::new();
        hasher.update(&[tip.brush as u8, tip.pattern as u8]);
        for (_, number) in tip.numbers() {
            hasher.update(&number.to_le_bytes());
        }
        for (name, _) in tip.flags().into_iter().filter(|(_, is_on)| *is_on) {
            hasher.update(name.as_bytes());
        }
        for StrokePoint { position, pressure } in &points {
            check_range("a stroke's x", position.x, ANY)?;
            check_range("a stroke's y", position.y, ANY)?;
            check_range("a stroke's pressure", *pressure, (0.0, 1.0))?;
            hasher.update([position.x, position.y, *pressure].map(f64::to_le_bytes).as_flattened());
        }
        let length: f64 =
            points.windows(2).map(|pair| pair[0].position.distance(pair[1].position)).sum();
        Ok(Self {
            digest: Digest(hasher.digest128()),
            dabs: match tip.is_filled {
                true => points.len() as f64,
                false => (length / tip.dab_spacing()).ceil() + 1.0,
            },
            tip,
            points,
        })
    }

    pub fn tip(&self) -> &Tip {
        &self.tip
    }

    pub fn points(&self) -> &[StrokePoint] {
        &self.points
    }

    /// About how many dabs it lays down.
    pub fn dabs(&self) -> f64 {
        self.dabs
    }

    pub fn digest(&self) -> Digest {
        self.digest
    }
}

/// A node's strokes in the order that they apply. Undo steps share them.
pub type Strokes = Arc<Vec<Arc<Stroke>>>;

pub fn digest_of_strokes(strokes: &[Arc<Stroke>]) -> Digest {
    let mut hasher = Xxh3::new();
    for stroke in strokes {
        hasher.update(&stroke.digest.0.to_le_bytes());
    }
    Digest(hasher.digest128())
}
