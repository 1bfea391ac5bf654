//! Where slopes have failed. Each slide is a line from its head to its toe, along which
//! `shared/landslides.wgsl` cuts the scar and heaps the lobe.

use glam::{Vec2, Vec4};
use orogen_base::extremes::{greater, lesser};
use orogen_base::grid::smoothstep;
use orogen_land::landscape::line_table::LinePoint;

use crate::noise::{Purpose, Seed};
use crate::plane::Plane;
use crate::window::{Level, METRES, Point};

/// Slides of about one size.
struct Class {
    /// There is at most one in each of its cells.
    lattice: Level,
    /// Metres: the least and the most.
    half_widths: [f32; 2],
    /// From the middle of the scar to that of the lobe, in half widths: the least and the most.
    runs: [f32; 2],
    /// The fraction of those cells that have one, where all favours it.
    chance: f32,
}

/// A page's halo must hold the largest.
const CLASSES: [Class; 3] = [
    Class {
        lattice: Level::of_exponent(8),
        half_widths: [24.0, 48.0],
        runs: [2.4, 4.4],
        chance: 0.9,
    },
    Class {
        lattice: Level::of_exponent(7),
        half_widths: [12.0, 26.0],
        runs: [2.6, 7.0],
        chance: 0.55,
    },
    Class {
        lattice: Level::of_exponent(6),
        half_widths: [5.0, 12.0],
        runs: [3.0, 10.0],
        chance: 0.4,
    },
];
/// The depth of a scar, over its half width.
const DEPTH: f32 = 0.28;
/// The slopes at which ground begins to fail, fails readily, begins to be sound rock, and is so.
const SLOPES: [f32; 4] = [0.2, 0.45, 0.85, 1.15];
/// How far the shader's noise and a lobe's spread can reach, in half widths.
const REACH: f32 = 1.9;

pub struct Landslides<'a> {
    /// Metres.
    pub surface: &'a Plane,
    /// From 0 to 1: how readily the slopes fail.
    pub wanted: &'a Plane,
    /// From 0 to 1 where the ground must stay as it is.
    pub calm: Option<&'a Plane>,
    pub seed: Seed,
    /// The lines count their metres from here.
    pub origin: Point,
}

impl Landslides<'_> {
    pub fn lines(&self) -> Vec<Vec<LinePoint>> {
        let window = self.surface.window;
        let shown = CLASSES.iter().filter(|class| class.half_widths[1] > window.level.cell());
        let of_class = |class: &'static Class| {
            let Class { lattice, .. } = *class;
            let cells = window.at(lattice);
            (0..cells.cells()).filter_map(move |index| {
                let cell = cells.cell_at(index);
                let [place, form] = [Purpose::Landslides, Purpose::Scars]
                    .map(|purpose| self.seed.fractions(purpose, lattice, cell));
                let head =
                    Point::corner_of(cell, lattice).moved(Vec2::new(place.x, place.y), lattice);
                self.slide(class, head, place.z, form)
            })
        };
        shown.flat_map(of_class).collect()
    }

    /// It fades in as the slope gets likelier to fail than its `strength`, so that a small edit
    /// makes a small change.
    fn slide(
        &self,
        class: &Class,
        head: Point,
        strength: f32,
        form: Vec4,
    ) -> Option<Vec<LinePoint>> {
        let between = |[least, most]: [f32; 2], fraction: f32| least + fraction * (most - least);
        let half_width = between(class.half_widths, form.x * form.x);
        let way = self.surface.fall(head, half_width).normalize_or_zero();
        let along = |half_widths: f32| head.moved(half_widths * half_width * way, METRES);
        // Both slopes must be steep, so it takes neither a crest nor the foot of a hill.
        let [above, here, below] = [-1.3, 0.0, 1.3].map(|place| self.surface.sample(along(place)));
        let slope = lesser(above - here, here - below) / (1.3 * half_width);
        let [gentle, failing, sound, cliff] = SLOPES;
        let is_weak = smoothstep(gentle, failing, slope) * smoothstep(cliff, sound, slope);
        let district = self.seed.at(Purpose::WeakGround, Level::of_exponent(8), head).x;
        let wanted = self.wanted.sample(head);
        let chance =
            class.chance * is_weak * wanted * smoothstep(-0.2, 0.5, district + wanted - 0.4);
        let presence = smoothstep(0.0, 0.04, chance - strength);
        if presence == 0.0 {
            return None;
        }

        // It runs on for as long as the ground falls.
        const STEP: f32 = 0.2;
        let longest = between(class.runs, form.y);
        let (mut run, mut pace) = (0.0, 1.0);
        for _ in 0..(longest / STEP) as usize {
            let fall =
                self.surface.sample(along(run + 0.4)) - self.surface.sample(along(run + 0.8));
            pace = lesser(pace, smoothstep(0.02, gentle, fall / (0.4 * half_width)));
            run += STEP * pace;
        }
        let toe = along(greater(STEP, run));
        let calm = |point| self.calm.map_or(0.0, |calm| calm.sample(point));
        let margins = [along(-REACH), along(run + REACH)].into_iter().chain(
            [head, toe].into_iter().flat_map(|end| {
                [-REACH, 0.0, REACH].map(|aside| end.moved(aside * half_width * way.perp(), METRES))
            }),
        );
        let freedom = 1.0 - margins.map(calm).fold(0.0, greater);
        let presence = presence * freedom * smoothstep(0.6, 1.2, run);
        let depth = presence * DEPTH * half_width * (0.6 + 0.6 * form.z) * lesser(1.0, 2.0 * slope);
        let freshness = presence * form.w;
        let end = |position, fraction| LinePoint {
            position: self.origin.to(position, METRES),
            numbers: [half_width, fraction, depth, freshness, presence, form.y],
            reach: REACH * half_width,
        };
        (presence > 0.0).then(|| vec![end(head, 0.0), end(toe, 1.0)])
    }
}
