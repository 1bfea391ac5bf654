//! Node-graph terrain authoring: plain-text graphs, compiled for the GPU or the CPU, evaluated at
//! any size.
//!
//! Load or build a [`Graph`], then have an [`Engine`] evaluate a [`Request`] or carry out an
//! [`Export`].
//!
//! ```
//! use orogen::{Engine, Graph, Request};
//!
//! let mut graph = Graph::new();
//! graph.add_node("hills", "Fbm")?;
//! graph.set("hills", "amplitude", 300.0)?;
//! graph.set_output("height", "hills")?;
//!
//! let field = Engine::new()?.evaluate(&graph, &Request::new(257, 257))?;
//! let [lowest, highest] = field.range();
//! assert!(lowest < 0.0 && highest > 0.0);
//! # Ok::<(), orogen::Error>(())
//! ```
//!
//! A [`Query`] answers for single positions, as a game needs for collision and placement.
//!
//! ```
//! use orogen::{Engine, Graph};
//!
//! let query = Engine::new()?.query(&Graph::built_in("island")?)?;
//! let heights = query.heights(&[[1200.0, 800.0], [1201.0, 800.0]])?;
//! assert!((heights[0] - heights[1]).abs() < 10.0);
//! # Ok::<(), orogen::Error>(())
//! ```
//!
//! The editor is the default feature `editor`. A game or a build server can turn it off.

#![warn(missing_docs)]

#[doc(hidden)]
pub mod bench;
mod cli;

/// The `orogen` program. It is here only for `main.rs`, and is no part of the library's API.
#[doc(hidden)]
pub use cli::main as run_command_line;
#[doc(inline)]
pub use orogen_engine::{Device, Engine, Statistics};
#[doc(inline)]
pub use orogen_export::{Export, Exported, Target};
#[doc(inline)]
pub use orogen_graph::compile::Language;
#[doc(inline)]
pub use orogen_runtime::{
    Diagnostic, Error, Field, Graph, Position, Progress, Query, Request, Result, Watcher,
};
