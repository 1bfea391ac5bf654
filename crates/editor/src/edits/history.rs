//! Undo and redo. A step is a whole graph, which is cheap because unchanged nodes are shared.

use std::collections::VecDeque;

use orogen_graph::document::Graph;

use super::changes::describe;

const MOST_STEPS: usize = 2000;

pub struct History {
    /// Each graph, with what was done to reach it.
    steps: VecDeque<(String, Graph)>,
    present: usize,
}

impl History {
    pub fn new(graph: &Graph) -> Self {
        Self { steps: [("Open".into(), graph.clone())].into(), present: 0 }
    }

    /// Makes one step of all that has changed since the last.
    pub fn commit(&mut self, graph: &Graph) {
        let last = &self.steps[self.present].1;
        if graph != last {
            let step = (describe(last, graph), graph.clone());
            self.steps.truncate(self.present + 1);
            self.steps.push_back(step);
            if self.steps.len() > MOST_STEPS + 1 {
                self.steps.pop_front();
            }
            self.present = self.steps.len() - 1;
        }
    }

    pub fn len(&self) -> usize {
        self.steps.len()
    }

    pub fn present(&self) -> usize {
        self.present
    }

    pub fn title(&self, step: usize) -> &str {
        &self.steps[step].0
    }

    pub fn can_undo(&self, graph: &Graph) -> bool {
        self.present > 0 || *graph != self.steps[self.present].1
    }

    pub fn can_redo(&self) -> bool {
        self.present + 1 < self.steps.len()
    }

    /// The graph that lies this many steps after `graph`, or before it, as far as there are any.
    pub fn travel(&mut self, graph: &Graph, steps: isize) -> Graph {
        self.commit(graph);
        self.present = self.present.saturating_add_signed(steps).min(self.steps.len() - 1);
        self.steps[self.present].1.clone()
    }

    pub fn change_all(&mut self, change: impl Fn(&Graph) -> Graph) {
        for (_, graph) in &mut self.steps {
            *graph = change(graph);
        }
    }
}
