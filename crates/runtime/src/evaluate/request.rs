//! Evaluating a graph into memory: the library's main call.

use orogen_base::error::Result;
use orogen_base::grid::Window;
use orogen_base::progress::Progress;
use orogen_base::values::Wire;
use orogen_base::{grid, limits};
use orogen_graph::document::Graph;
use orogen_graph::plan::{Assets, Plan, Source};

use super::{EvaluationError, Evaluator};
use crate::paging::LevelChoice;

/// Which samples of which field to evaluate.
///
/// A map is a vertex grid over the whole world: of `n` samples, sample `i` lies at
/// `i × size / (n − 1)`. x runs east and y south.
#[derive(Clone, Debug)]
#[must_use]
pub struct Request {
    #[doc(hidden)]
    pub size: [u32; 2],
    #[doc(hidden)]
    pub region: Option<[u32; 4]>,
    #[doc(hidden)]
    pub source: Source,
    #[doc(hidden)]
    pub progress: Progress,
    #[doc(hidden)]
    pub has_all_levels: bool,
}

impl Request {
    /// A whole map of `width` × `height` samples, of the output called `height` (or else the
    /// first).
    pub fn new(width: u32, height: u32) -> Self {
        Self {
            size: [width, height],
            region: None,
            source: Source::Main,
            progress: Progress::default(),
            has_all_levels: false,
        }
    }

    /// Only this rectangle of the map's samples. They equal the same samples of the whole map.
    pub fn region(self, x: u32, y: u32, width: u32, height: u32) -> Self {
        Self { region: Some([x, y, width, height]), ..self }
    }

    /// Another of the graph's outputs.
    pub fn output(self, name: &str) -> Self {
        Self { source: Source::Output(name.into()), ..self }
    }

    /// Any node's result, written `"node"` or `"node.output"`.
    pub fn node(self, source: &str) -> Self {
        Self { source: Source::Node(Wire::parse(source)), ..self }
    }

    /// Reads the finest level of erosion, however far apart the samples are. In a world of over 16
    /// km, a request otherwise leaves out the levels that are finer than its spacing.
    pub fn all_levels(self) -> Self {
        Self { has_all_levels: true, ..self }
    }

    /// Follows the work with `progress`, which can also cancel it.
    pub fn progress(self, progress: &Progress) -> Self {
        Self { progress: progress.clone(), ..self }
    }

    #[doc(hidden)]
    pub fn window(&self) -> Result<Window> {
        let [width, height] = self.size;
        if self.size.iter().any(|side| !(2..=limits::MAP_SIDE).contains(side)) {
            return Err(EvaluationError::MapSize { width, height }.into());
        }
        let [x, y, columns, rows] = self.region.unwrap_or([0, 0, width, height]);
        if columns == 0
            || rows == 0
            || x.saturating_add(columns) > width
            || y.saturating_add(rows) > height
        {
            return Err(EvaluationError::Region { x, y, columns, rows, width, height }.into());
        }
        Ok(Window { map: self.size, first: [x as i32, y as i32], size: [columns, rows] })
    }
}

/// Evaluated samples, north row first. Heights are metres, and masks run from 0 to 1.
#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    size: [u32; 2],
    values: Vec<f32>,
}

impl Field {
    /// Samples from west to east.
    pub fn width(&self) -> u32 {
        self.size[0]
    }

    /// Samples from north to south.
    pub fn height(&self) -> u32 {
        self.size[1]
    }

    /// 1 for a number, 3 for a colour, and for layers the number of materials. Points have 1: how
    /// likely each place is.
    pub fn channels(&self) -> usize {
        self.values.len() / (self.size[0] as usize * self.size[1] as usize)
    }

    /// Every sample, row by row. A colour holds all its red samples, then green, then blue, as sRGB
    /// from 0 to 1. Layers hold each material's weights in turn, from the base up.
    pub fn values(&self) -> &[f32] {
        &self.values
    }

    /// The sample in column `x` of row `y` (for a colour, its red), or `None` outside the field.
    pub fn get(&self, x: u32, y: u32) -> Option<f32> {
        (x < self.size[0] && y < self.size[1])
            .then(|| self.values[y as usize * self.size[0] as usize + x as usize])
    }

    /// The lowest and the highest value.
    pub fn range(&self) -> [f32; 2] {
        grid::range(&self.values)
    }
}

impl Evaluator {
    /// The same, reading the levels that `request` asks for.
    pub fn serving(&self, request: &Request) -> Self {
        self.choosing_levels(request.has_all_levels.then_some(LevelChoice::Finest))
    }

    pub fn evaluate(&self, graph: &Graph, request: &Request) -> Result<Field> {
        let window = request.window()?;
        if window.samples() as u64 > limits::FIELD_SAMPLES {
            return Err(EvaluationError::FieldTooLarge.into());
        }
        let plan = Plan::new(graph, &mut Assets::default());
        let fields = [plan.field(&request.source)?];
        let program = self.serving(request).program(&plan, &fields, &request.progress)?;
        orogen_base::memory::require_for::<f32>(window.samples() * program.channels())
            .map_err(EvaluationError::Memory)?;
        Ok(Field { size: window.size, values: program.read(window)? })
    }
}
