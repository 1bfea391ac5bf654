//! Rivers wind over their plains, in bends whose length follows their width.
//!
//! The bends of a river are laid on the level where a pair of them is about a dozen cells long.
//! They come from random numbers along the river, filtered down to that one wavelength, so a vertex
//! depends on a short reach and no more.

use glam::{Vec2, vec2};
use orogen_base::extremes::{greater, lesser};
use orogen_base::grid::smoothstep;

use crate::noise::{Purpose, Seed};
use crate::plane::Plane;
use crate::stamp::Beside;
use crate::streams::{Link, Streams, Vertex};
use crate::tuning::Tuning;
use crate::window::Level;

pub struct Meandering<'a> {
    pub bedrock: &'a Plane,
    /// From 0 to 1.
    pub wanted: &'a Plane,
    pub seed: Seed,
    pub tuning: &'a Tuning,
}

/// The bends at one vertex, in cells.
#[derive(Clone, Copy, Default)]
struct Bends {
    wavelength: f32,
    /// How far they swing to each side. It is 0 where this level lays none.
    swing: f32,
}

impl Meandering<'_> {
    /// Moves the streams, and planes the belts of alluvium that they have swept.
    pub fn run(&self, streams: &mut Streams, alluvium: &mut Plane) {
        let mut bends = vec![Bends::default(); streams.vertices().len()];
        for link in streams.links() {
            bends[link.indices[0]] = self.bends(link);
        }
        self.plane_belts(streams, &bends, alluvium);
        let stems = streams.stems();
        let mut shifts = vec![Vec2::ZERO; bends.len()];
        for stem in stems.iter().filter(|stem| stem.iter().any(|index| bends[*index].swing > 0.0)) {
            let reach = Reach::new(stem, streams, &bends, self.level());
            // The last vertex is another stream's, or a mouth.
            for (index, shift) in
                stem.iter().zip(self.shifts(&reach, alluvium)).take(stem.len() - 1)
            {
                shifts[*index] = shift;
            }
        }
        streams.move_by(&self.with_tributaries(&shifts, &stems), self.level());
    }

    fn level(&self) -> Level {
        self.bedrock.window.level
    }

    fn bends(&self, link: Link) -> Bends {
        let tuning = &self.tuning.meanders;
        let Vertex { area, position, .. } = *link.upper;
        let half_width = self.tuning.channels.half_width(area);
        let wavelength =
            (tuning.wavelength[0] + tuning.wavelength[1] * half_width) / self.level().cell();
        // What one level leaves, the next has, where the bends are twice as many cells long.
        let [fewest, enough] = tuning.laid_cells;
        let share =
            smoothstep(fewest, enough, wavelength) - smoothstep(fewest, enough, 0.5 * wavelength);
        if share == 0.0 || area <= tuning.areas[0] {
            return Bends { wavelength, swing: 0.0 };
        }
        let freedom = smoothstep(tuning.areas[0], tuning.areas[1], area)
            * (1.0 - smoothstep(tuning.slopes[0], tuning.slopes[1], link.slope()));
        let swing = tuning.swing * self.wanted.sample(position) * wavelength;
        let mood = self.seed.at(
            Purpose::Meanders,
            Level::of_exponent(self.level().exponent() + 4),
            position,
        );
        let stretch = 1.0 + tuning.variety * mood.x;
        Bends { wavelength: stretch * wavelength, swing: share.sqrt() * freedom * swing * stretch }
    }

    /// A floor slopes toward its river's old course, which would otherwise be left as a hollow.
    fn plane_belts(&self, streams: &Streams, bends: &[Bends], alluvium: &mut Plane) {
        let tuning = &self.tuning.meanders;
        let cell = self.level().cell();
        let window = alluvium.window;
        let mut cuts = Plane::filled(window, 0.0);
        for link in streams.links() {
            let Bends { swing, .. } = bends[link.indices[0]];
            if swing > 0.0 {
                let most = tuning.deepest_belt * cell * swing;
                let side = cell * link.slope();
                link.stamp(
                    2.0 * swing,
                    [&mut cuts],
                    [alluvium],
                    #[inline(always)]
                    |[deepest], [top], Beside { distance, along }| {
                        let cut = lesser(most, top - (link.bed_at(along) + side * distance));
                        [greater(deepest, cut * smoothstep(2.0 * swing, swing, distance))]
                    },
                );
            }
        }
        *alluvium = Plane::combine([alluvium, &cuts], |[top, cut]| top - cut);
    }

    /// Cells, for each vertex of a stem.
    fn shifts(&self, reach: &Reach, alluvium: &Plane) -> Vec<Vec2> {
        let tuning = &self.tuning.meanders;
        let last = reach.vertices.len() - 1;
        let impulse = |vertex: &&Vertex| self.seed.of_vertex(Purpose::Meanders, vertex.id);
        let impulses: Vec<_> = reach.vertices.iter().map(impulse).collect();
        let shift = |step: usize| {
            let Bends { wavelength, swing } = reach.bends[step];
            if swing == 0.0 {
                return Vec2::ZERO;
            }
            let wave = reach.wave_at(step, &impulses, tuning.coherence);
            // Some reaches wind in full, and others are nearly straight.
            let vigour = smoothstep(0.0, tuning.full_wave * wavelength.sqrt(), wave.length());
            let Vec2 { x: cosine, y: sine } = wave.normalize_or_zero();
            let ahead = reach.heading(step);
            let ends = smoothstep(0.0, 0.4 * wavelength, step.min(last - step) as f32);
            let size = swing * vigour * ends;
            let aside = size * cosine * ahead.perp();
            // Hurrying round each apex makes the bends fat, and the apexes lean upstream.
            let along = size
                * vigour
                * cosine
                * (2.0 * tuning.fatness * sine - tuning.lean * cosine)
                * ahead;
            self.room(reach.vertices[step], aside, alluvium) * (aside + along)
        };
        let rough: Vec<_> = (0..=last).map(shift).collect();
        let smoothed = |step: usize| {
            0.7 * rough[step] + 0.15 * (rough[step.saturating_sub(1)] + rough[last.min(step + 1)])
        };
        (0..=last).map(smoothed).collect()
    }

    /// The fraction of `shift` that a river can go before it meets high ground.
    fn room(&self, vertex: &Vertex, shift: Vec2, alluvium: &Plane) -> f32 {
        const PROBES: u8 = 4;
        let level = self.level();
        let bluff = self.tuning.meanders.bluff * level.cell();
        let mut open = 1.0;
        let mut room = 0.0;
        for probe in 1..=PROBES {
            let place = vertex.position.moved(shift * f32::from(probe) / f32::from(PROBES), level);
            let ground = greater(self.bedrock.sample(place), alluvium.sample(place));
            open = lesser(open, smoothstep(2.0 * bluff, bluff, ground - vertex.bed));
            room += open / f32::from(PROBES);
        }
        room
    }

    /// The last links of a tributary follow the river that it joins.
    fn with_tributaries(&self, own: &[Vec2], stems: &[Vec<usize>]) -> Vec<Vec2> {
        let links = self.tuning.meanders.dragged_links;
        // A second time, for those that join a tributary near its own mouth.
        (0..2).fold(own.to_vec(), |before, _| {
            let mut shifts = own.to_vec();
            for (mouth, above) in stems.iter().filter_map(|stem| stem.split_last()) {
                for (step, index) in (1..links).zip(above.iter().rev()) {
                    shifts[*index] += smoothstep(links as f32, 0.0, step as f32) * before[*mouth];
                }
            }
            shifts
        })
    }
}

/// The vertices of one stem, from its source down.
struct Reach<'a> {
    vertices: Vec<&'a Vertex>,
    bends: Vec<Bends>,
    /// Cells from each vertex to the next.
    lengths: Vec<f32>,
    level: Level,
}

impl<'a> Reach<'a> {
    fn new(stem: &[usize], streams: &'a Streams, bends: &[Bends], level: Level) -> Self {
        let vertices: Vec<_> = stem.iter().map(|index| &streams.vertices()[*index]).collect();
        let length =
            |[upper, lower]: &[&Vertex; 2]| upper.position.to(lower.position, level).length();
        Self {
            lengths: vertices.array_windows().map(length).collect(),
            bends: stem.iter().map(|index| bends[*index]).collect(),
            vertices,
            level,
        }
    }

    /// The unit vector down the valley.
    fn heading(&self, step: usize) -> Vec2 {
        const ARM_LINKS: usize = 3;
        let [above, below] =
            [step.saturating_sub(ARM_LINKS), self.lengths.len().min(step + ARM_LINKS)];
        self.vertices[above]
            .position
            .to(self.vertices[below].position, self.level)
            .normalize_or_zero()
    }

    /// A vector that turns once in each wavelength downstream, while its length drifts. Each
    /// impulse within `coherence` wavelengths starts a wave, and this is their sum.
    fn wave_at(&self, step: usize, impulses: &[f32], coherence: f32) -> Vec2 {
        let wavelength = self.bends[step].wavelength;
        let mut sum = impulses[step] * Vec2::X;
        let mut add = |others: &mut dyn Iterator<Item = (&f32, &f32)>, sense: f32| {
            let mut turns = 0.0;
            for (impulse, length) in others {
                turns += length / wavelength;
                if turns >= coherence {
                    break;
                }
                let fading = 1.0 - (turns / coherence) * (turns / coherence);
                sum += impulse
                    * fading
                    * fading
                    * vec2(sine_of_turns(turns + 0.25), sense * sine_of_turns(turns));
            }
        };
        add(&mut impulses[..step].iter().zip(&self.lengths).rev(), 1.0);
        add(&mut impulses[step + 1..].iter().zip(&self.lengths[step..]), -1.0);
        sum
    }
}

/// Parabolas that are within 6% of a sine, and have the same bits everywhere.
fn sine_of_turns(turns: f32) -> f32 {
    let from_zero = turns - turns.round();
    16.0 * from_zero * (0.5 - from_zero.abs())
}
