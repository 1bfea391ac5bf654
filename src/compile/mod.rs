//! Order, prune, fuse and emit WGSL. No GPU and no UI.
//!
//! A [`Graph`] and its [`Assets`] become a [`Plan`]; any of the plan's fields become a [`Kernel`].

mod assets;
mod custom;
mod custom_loops;
mod digest;
mod emit;
mod import;
mod kernel;
mod library;
mod lists;
mod plan;
mod planner;
mod schedule;
mod standalone;

pub use assets::Assets;
pub use digest::Digest;
pub use kernel::{Kernel, Slot};
pub use library::with_dependencies;
pub use lists::{Row, list_rows};
pub use plan::{Arg, Link, Plan, Source, Step, StepId};
#[cfg(feature = "editor")]
pub use planner::preset_seed_offset;
pub use schedule::preparation_inputs;
pub use standalone::{Language, standalone};

use crate::document::Graph;
use crate::error::{Error, Result};

impl Graph {
    /// Checks what loading cannot: presets, custom code, imported files and the compiler's limits.
    /// Needs no GPU.
    pub fn check(&self) -> Result<()> {
        let plan = Plan::new(self, &mut Assets::default());
        let mut problems = plan.problems().to_vec();
        for name in self.output_names() {
            let compiled =
                plan.field(&Source::Output(name.into())).and_then(|field| schedule::check_limits(&plan, &field));
            for problem in compiled.err().iter().flat_map(Error::diagnostics) {
                if !problems.contains(problem) {
                    problems.push(problem.clone());
                }
            }
        }
        problems.sort_by_key(|problem| problem.position);
        if problems.is_empty() { Ok(()) } else { Err(Error::Graph(problems)) }
    }
}
