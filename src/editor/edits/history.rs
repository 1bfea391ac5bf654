//! Undo and redo. A step is a whole graph, which is cheap because unchanged nodes are shared.

use std::collections::VecDeque;

use crate::document::Graph;

const MOST_STEPS: usize = 2000;

pub struct History {
    past: VecDeque<Graph>,
    /// The graph as of the last step.
    present: Graph,
    future: Vec<Graph>,
}

impl History {
    pub fn new(graph: &Graph) -> Self {
        Self { past: VecDeque::new(), present: graph.clone(), future: Vec::new() }
    }

    /// Makes one step of all that has changed since the last.
    pub fn commit(&mut self, graph: &Graph) {
        if *graph != self.present {
            self.past.push_back(std::mem::replace(&mut self.present, graph.clone()));
            self.future.clear();
            if self.past.len() > MOST_STEPS {
                self.past.pop_front();
            }
        }
    }

    pub fn can_undo(&self, graph: &Graph) -> bool {
        !self.past.is_empty() || *graph != self.present
    }

    pub fn can_redo(&self) -> bool {
        !self.future.is_empty()
    }

    pub fn undo(&mut self, graph: &mut Graph) {
        self.commit(graph);
        if let Some(earlier) = self.past.pop_back() {
            self.future.push(std::mem::replace(&mut self.present, earlier));
            *graph = self.present.clone();
        }
    }

    pub fn redo(&mut self, graph: &mut Graph) {
        self.commit(graph);
        if let Some(later) = self.future.pop() {
            self.past.push_back(std::mem::replace(&mut self.present, later));
            *graph = self.present.clone();
        }
    }

    /// Follows the graph to a new file, so that the paths in every step stay right.
    pub fn move_to(&mut self, path: &std::path::Path) {
        for graph in self.past.iter_mut().chain([&mut self.present]).chain(&mut self.future) {
            *graph = graph.moved_to(path);
        }
    }
}
