//! Evaluates Orogen's graphs on the CPU, for a game that needs no GPU, no exports and no command
//! line.
//!
//! ```
//! use orogen_runtime::{CpuEngine, Graph, Request};
//!
//! let graph = Graph::built_in("fbm")?;
//! let engine = CpuEngine::new()?;
//! let field = engine.evaluate(&graph, &Request::new(65, 65))?;
//! assert_eq!(engine.query(&graph)?.heights(&[[0.0, 0.0]])?, field.values()[..1]);
//! # Ok::<(), orogen_runtime::Error>(())
//! ```
//!
//! Its other types are the very ones that the crate `orogen` exports.

#![warn(missing_docs)]

#[doc(hidden)]
pub mod cpu;
mod cpu_engine;
#[doc(hidden)]
pub mod evaluate;
#[doc(hidden)]
pub mod paging;

pub use cpu_engine::CpuEngine;
#[doc(inline)]
pub use evaluate::{Field, Query, Request};
#[doc(inline)]
pub use orogen_base::error::{Diagnostic, Error, Position, Result};
#[doc(inline)]
pub use orogen_base::progress::Progress;
#[doc(inline)]
pub use orogen_graph::document::Graph;
#[doc(inline)]
pub use orogen_graph::watch::Watcher;
