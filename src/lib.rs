//! Node-graph terrain authoring: plain-text graphs, compiled for the GPU or the CPU, evaluated at any size.
//!
//! Load or build a [`Graph`], then have an [`Engine`] evaluate a [`Request`] or carry out an [`Export`].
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
//! The editor is the default feature `editor`. A game or a build server can turn it off.

#![warn(missing_docs)]

#[doc(hidden)]
pub mod bench;
mod brush;
mod cli;
mod compile;
mod cpu;
mod digest;
mod document;
#[cfg(feature = "editor")]
mod editor;
mod engine;
mod error;
mod evaluate;
mod export;
mod extremes;
mod files;
mod formats;
mod gpu;
mod grid;
mod hydrology;
mod landscape;
mod limits;
mod mesh;
mod names;
mod nodes;
mod panics;
mod plan;
mod presets;
mod progress;
mod reference;
mod render;
mod simd;
mod stack;
mod values;
mod watch;

/// The `orogen` program. It is here only for `main.rs`, and is no part of the library's API.
#[doc(hidden)]
pub use cli::main as run_command_line;
pub use compile::Language;
pub use document::Graph;
pub use engine::{Device, Engine, Statistics};
pub use error::{Diagnostic, Error, Position, Result};
pub use evaluate::{Field, Query, Request};
pub use export::{Export, Exported, Target};
pub use progress::Progress;
pub use watch::Watcher;
