//! What a kind needs of its place in a graph. The planner warns where it is not so.

use super::holds::{Count, Number};
use super::{HasInputs, InputId, Key, NodeKind};

/// The widest cell with which a grid can do what its node is asked.
#[derive(Clone, Copy)]
pub struct WidestCell {
    pub metres: f64,
    /// The input that asks for it. With none, it is the size of the forms that the node makes.
    pub asked_by: Option<InputId>,
}

type Rule<T> = Box<dyn Fn(&dyn HasInputs) -> Option<T> + Send + Sync>;

#[derive(Default)]
pub struct Cautions {
    /// With the input that gives the samples along its grid.
    pub widest_cell: Option<(Key<Count>, Rule<WidestCell>)>,
    /// Whether it reshapes the ground with no regard for the rivers on it.
    pub buries_rivers: bool,
    /// Metres across its narrowest water, where its inputs tell.
    pub narrowest_water: Option<Rule<f64>>,
}

impl NodeKind {
    pub fn burying_rivers(mut self) -> Self {
        self.cautions.buries_rivers = true;
        self
    }

    pub fn needs_cells<Mark>(
        &mut self,
        resolution: Key<Count, Mark>,
        widest: impl Fn(&dyn HasInputs) -> Option<WidestCell> + Send + Sync + 'static,
    ) {
        self.cautions.widest_cell = Some((Key::new(resolution.id), Box::new(widest)));
    }

    /// Its forms are lost in cells of more than so many metres.
    pub fn needs_cells_within<Mark>(&mut self, resolution: Key<Count, Mark>, metres: f64) {
        self.needs_cells(resolution, move |_| Some(WidestCell { metres, asked_by: None }));
    }

    /// `length` must span so many cells, unless it is 0.
    pub fn needs_cells_across<Mark: 'static>(
        &mut self,
        resolution: Key<Count, Mark>,
        length: Key<Number, Mark>,
        cells: f64,
    ) {
        self.needs_cells(resolution, move |node| WidestCell::across(node, length, cells));
    }
}

impl WidestCell {
    pub fn across<Mark>(
        node: &dyn HasInputs,
        length: Key<Number, Mark>,
        cells: f64,
    ) -> Option<Self> {
        let metres = length.of(node).filter(|metres| *metres > 0.0)? / cells;
        Some(Self { metres, asked_by: Some(length.id) })
    }
}
