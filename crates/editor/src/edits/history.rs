//! Undo and redo. A step is a whole graph, which is cheap because unchanged nodes are shared.

use std::collections::VecDeque;

use std::sync::Arc;

use orogen_graph::document::{Graph, Node};

use super::changes::{describe, of_node};

const MOST_STEPS: usize = 2000;

/// For a preset that is open in place: the node that was opened.
type User<'a> = Option<&'a Arc<Node>>;

#[derive(Clone)]
pub struct Step {
    /// What was done to reach it.
    title: String,
    pub graph: Graph,
    pub user: Option<Arc<Node>>,
}

pub struct History {
    steps: VecDeque<Step>,
    present: usize,
}

impl History {
    pub fn new(graph: &Graph, user: User) -> Self {
        let first = Step { title: "Open".into(), graph: graph.clone(), user: user.cloned() };
        Self { steps: [first].into(), present: 0 }
    }

    /// Makes one step of all that has changed since the last.
    pub fn commit(&mut self, graph: &Graph, user: User) {
        let last = &self.steps[self.present];
        let title = match (&last.user, user) {
            _ if *graph != last.graph => describe(&last.graph, graph),
            (Some(before), Some(after)) if before != after => of_node("this use", before, after),
            _ => return,
        };
        self.steps.truncate(self.present + 1);
        self.steps.push_back(Step { title, graph: graph.clone(), user: user.cloned() });
        if self.steps.len() > MOST_STEPS + 1 {
            self.steps.pop_front();
        }
        self.present = self.steps.len() - 1;
    }

    pub fn len(&self) -> usize {
        self.steps.len()
    }

    pub fn present(&self) -> usize {
        self.present
    }

    pub fn title(&self, step: usize) -> &str {
        &self.steps[step].title
    }

    pub fn can_undo(&self, graph: &Graph) -> bool {
        self.present > 0 || *graph != self.steps[self.present].graph
    }

    pub fn can_redo(&self) -> bool {
        self.present + 1 < self.steps.len()
    }

    /// The step that lies this many after the present one, or before it, as far as there are any.
    pub fn travel(&mut self, steps: isize) -> Step {
        self.present = self.present.saturating_add_signed(steps).min(self.steps.len() - 1);
        self.steps[self.present].clone()
    }

    pub fn change_all(&mut self, change: impl Fn(&Graph) -> Graph) {
        for Step { graph, .. } in &mut self.steps {
            *graph = change(graph);
        }
    }
}
