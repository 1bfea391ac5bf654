//! Asking a terrain about a few positions, as a game does for collision and placement.

use glam::Vec3;
use orogen_base::error::Result;
use orogen_base::grid;
use orogen_base::progress::Progress;
use orogen_base::values::Signal;
use orogen_graph::document::Graph;
use orogen_graph::plan::{Arg, Assets, Plan, Source};
use orogen_nodes::{DRY, Role};

use super::{EvaluationError, Evaluator, Sampler};

/// A terrain that answers for any positions, on the CPU. An engine's `query` makes one.
///
/// A position is metres east and south of the world's north-west corner, as that was before any
/// `orogen extend`. Several cost about as much as one, so ask for them together. It can be shared
/// between threads.
pub struct Query {
    heights: Box<dyn Sampler>,
    weights: Option<Box<dyn Sampler>>,
    colors: Option<Box<dyn Sampler>>,
    water_levels: Option<Box<dyn Sampler>>,
    sea_level: Option<f32>,
    materials: Vec<String>,
    /// Where the map begins.
    corner: [f32; 2],
}

impl Query {
    /// The grids are those that `evaluator` has, so that the answers agree with its exports.
    #[doc(hidden)]
    pub fn new(evaluator: &Evaluator, graph: &Graph) -> Result<Self> {
        let plan = Plan::new(graph, &mut Assets::default());
        let evaluator = evaluator.with_an_atlas_of_its_own();
        let load = |field: &Arg| {
            let task = evaluator.task(&plan, std::slice::from_ref(field), &Progress::default())?;
            let sampler = evaluator.sampler(&task, true)?;
            // The first reading compiles, which should not fall in a game's frame.
            sampler.read_at(&[], &Progress::default()).map(|_| sampler)
        };
        let ground = plan.field(&Source::Main)?;
        if plan.signal(&ground) != Signal::Number {
            return Err(EvaluationError::NoHeights(plan.signal(&ground)).into());
        }
        let output = |role: Role| -> Result<_> {
            let field = plan.output_for(role).map(|source| plan.field(&source)).transpose()?;
            Ok(field.filter(|field| plan.signal(field) == role.signal()))
        };
        let layers = output(Role::Layers)?;
        let materials = layers
            .iter()
            .flat_map(|field| plan.materials(field))
            .map(|material| material.name.clone())
            .collect();
        Ok(Self {
            heights: load(&ground)?,
            weights: layers.as_ref().map(load).transpose()?,
            colors: plan.color()?.as_ref().map(load).transpose()?,
            water_levels: output(Role::WaterLevel)?.as_ref().map(load).transpose()?,
            sea_level: plan.world.sea_level.map(|level| level as f32),
            materials,
            corner: plan.world.corner().as_vec2().into(),
        })
    }

    /// In metres.
    pub fn heights(&self, positions: &[[f32; 2]]) -> Result<Vec<f32>> {
        self.read(&*self.heights, positions)
    }

    /// Unit vectors east, up and south, from the heights `radius` metres to each side.
    pub fn normals(&self, positions: &[[f32; 2]], radius: f32) -> Result<Vec<[f32; 3]>> {
        if !(radius > 0.0 && radius.is_finite()) {
            return Err(EvaluationError::NormalRadius(radius).into());
        }
        let around: Vec<_> = positions
            .iter()
            .flat_map(|&[x, y]| {
                [[x - radius, y], [x + radius, y], [x, y - radius], [x, y + radius]]
            })
            .collect();
        let normal = |&[west, east, north, south]: &[f32; 4]| {
            Vec3::new(west - east, 2.0 * radius, north - south).normalize_or(Vec3::Y).to_array()
        };
        Ok(self.heights(&around)?.as_chunks().0.iter().map(normal).collect())
    }

    /// The graph's `color`, or else that of its layers, as sRGB from 0 to 1. `None` if it has
    /// neither.
    pub fn colors(&self, positions: &[[f32; 2]]) -> Result<Option<Vec<[f32; 3]>>> {
        let planes =
            self.colors.as_ref().map(|colors| self.read(&**colors, positions)).transpose()?;
        let count = positions.len();
        Ok(planes.map(|planes| {
            (0..count).map(|at| [0, 1, 2].map(|channel| planes[channel * count + at])).collect()
        }))
    }

    /// The height of any lake, river or sea, in metres. There is water where that is above the
    /// ground.
    pub fn water_levels(&self, positions: &[[f32; 2]]) -> Result<Vec<Option<f32>>> {
        let Some(levels) = &self.water_levels else {
            return Ok(vec![self.sea_level; positions.len()]);
        };
        let with_sea = |level: f32| {
            Some(level.max(self.sea_level.unwrap_or(level))).filter(|level| f64::from(*level) > DRY)
        };
        Ok(self.read(&**levels, positions)?.into_iter().map(with_sea).collect())
    }

    /// The names in the graph's stack of layers, from the base up. There are none if it has no such
    /// output.
    pub fn materials(&self) -> &[String] {
        &self.materials
    }

    /// For each position in turn, a weight for each of [`Self::materials`]. They sum to 1.
    pub fn weights(&self, positions: &[[f32; 2]]) -> Result<Vec<f32>> {
        let planes = self
            .weights
            .as_ref()
            .map_or(Ok(Vec::new()), |weights| self.read(&**weights, positions))?;
        Ok((0..positions.len())
            .flat_map(|position| planes.iter().skip(position).step_by(positions.len()))
            .copied()
            .collect())
    }

    fn read(&self, sampler: &dyn Sampler, positions: &[[f32; 2]]) -> Result<Vec<f32>> {
        if let Some([x, y]) =
            grid::first_not_finite(positions.as_flattened()).map(|index| positions[index / 2])
        {
            return Err(EvaluationError::Position { x, y }.into());
        }
        let on_the_map = |[x, y]: &[f32; 2]| [x - self.corner[0], y - self.corner[1]];
        let values = sampler
            .read_at(&Vec::from_iter(positions.iter().map(on_the_map)), &Progress::default())?;
        match grid::first_not_finite(&values).map(|index| positions[index % positions.len()]) {
            Some([x, y]) => Err(EvaluationError::NotFinite { x: x.into(), y: y.into() }.into()),
            None => Ok(values),
        }
    }
}

impl std::fmt::Debug for Query {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Query").field("materials", &self.materials).finish_non_exhaustive()
    }
}
