//! A small shaded map, which needs no adapter.

use glam::Vec3;
use image::RgbImage;
use orogen_base::error::Result;
use orogen_base::grid::{Grid, Window};
use orogen_base::progress::Progress;
use orogen_base::values::World;
use orogen_graph::plan::{Arg, Plan};
use orogen_runtime::evaluate::Evaluator;
use orogen_runtime::paging::LevelChoice;

/// What one is drawn from.
pub struct Sketch<'a> {
    /// None for a colour alone.
    pub relief: Option<&'a Grid>,
    /// Three channels, or none.
    pub color: &'a [Grid],
    /// Anything else is drawn in plain grey.
    pub is_height: bool,
    /// The heights to shade it by in place of its own, so that several can be compared.
    pub range: Option<[f32; 2]>,
}

impl Sketch<'_> {
    /// Each channel of the fields over the whole map, with `side` samples along its longer side.
    pub fn sample(
        evaluator: &Evaluator,
        plan: &Plan,
        fields: &[Arg],
        side: u32,
        progress: &Progress,
    ) -> Result<Vec<Grid>> {
        let window = Window::whole(plan.world.grid_size(side));
        // The finest levels of erosion would not show, and would take the cores from a draft.
        let evaluator = evaluator.choosing_levels(Some(LevelChoice::BySpacing));
        let values = evaluator.program(plan, fields, progress)?.read(window)?;
        let [width, height] = window.size.map(|side| side as usize);
        Ok(values
            .chunks(window.samples())
            .map(|own| Grid { width, height, values: own.to_vec() })
            .collect())
    }

    pub fn draw(&self, world: &World) -> RgbImage {
        let Self { relief, color, is_height, range } = *self;
        let any = relief.unwrap_or_else(|| &color[0]);
        let [low, high] = range.filter(|_| is_height).unwrap_or_else(|| any.range());
        let is_mask = low > -0.05 && high < 1.05;
        // Gentle land is exaggerated until its shape shows.
        let steepening = (0.1 * world.longer_side() as f32 / (high - low).max(1e-6)).max(1.0)
            / (2.0 * any.cell(world.size)[0]);
        let pixel = |x: usize, y: usize| {
            let own = (color.len() == 3)
                .then(|| Vec3::new(color[0].at(x, y), color[1].at(x, y), color[2].at(x, y)));
            let Some(relief) = relief else { return own.unwrap_or_default() };
            let height = relief.at(x, y);
            let fraction = ((height - low) / (high - low).max(1e-6)).clamp(0.0, 1.0);
            if is_mask || !is_height {
                return Vec3::splat(0.08 + 0.88 * if is_mask { height } else { fraction });
            }
            let shows_sea = own.is_some() || range.is_some();
            let depth = world.sea_level.map(|sea| sea as f32 - height);
            if let Some(depth) = depth.filter(|depth| *depth > 0.0 && shows_sea) {
                return Vec3::new(0.08, 0.22, 0.33).lerp(
                    Vec3::new(0.25, 0.52, 0.56),
                    (-30.0 * depth / (high - low).max(1e-6)).exp(),
                );
            }
            let gradient = |dx: isize, dy: isize| {
                relief.extrapolated(x as isize + dx, y as isize + dy)
                    - relief.extrapolated(x as isize - dx, y as isize - dy)
            };
            let normal = Vec3::new(-gradient(1, 0) * steepening, -gradient(0, 1) * steepening, 1.0)
                .normalize_or(Vec3::Z);
            let ground = own
                .unwrap_or(Vec3::new(0.42, 0.49, 0.38).lerp(Vec3::new(0.86, 0.80, 0.70), fraction));
            ground * (0.32 + 0.95 * normal.dot(Vec3::new(-0.6, -0.45, 0.66)).max(0.0))
        };
        RgbImage::from_fn(any.width as u32, any.height as u32, |x, y| {
            image::Rgb((pixel(x as usize, y as usize) * 255.0).to_array().map(|level| level as u8))
        })
    }
}
