//! What can go wrong, and how it reads.

use std::fmt;
use std::path::{Path, PathBuf};

/// The result of any fallible Orogen call.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Any reason, on its way to an [`Error`] that will say where it arose.
pub type Cause = Box<dyn std::error::Error + Send + Sync>;

/// Why an operation failed. Its `Display` text is written for the end user.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The graph, or an edit to it, is invalid. Holds every problem found, in file order.
    #[error("{}", one_per_line(.0))]
    #[non_exhaustive]
    Graph(Vec<Diagnostic>),
    /// A file could not be read or written.
    #[error("cannot {action} {}: {cause}", .path.display())]
    #[non_exhaustive]
    Io {
        /// What was attempted, such as "read".
        action: &'static str,
        /// The file concerned.
        path: PathBuf,
        /// What the system said.
        cause: std::io::Error,
    },
    /// A size, region, output or other setting does not fit the graph or a limit.
    #[error("{0}")]
    #[non_exhaustive]
    Request(String, #[doc(hidden)] Box<dyn Refusal>),
    /// No graphics adapter, not even a software one, can run compute shaders.
    #[error("no usable graphics adapter was found. {ADAPTER_ADVICE}")]
    #[non_exhaustive]
    NoAdapter,
    /// The graphics device failed or was lost.
    #[error("graphics device: {0}")]
    #[non_exhaustive]
    Gpu(String),
    /// [`Progress::cancel`](crate::progress::Progress::cancel) stopped the work.
    #[error("cancelled")]
    Cancelled,
    /// A fault in Orogen itself stopped the work.
    #[error("internal error: {0}")]
    #[non_exhaustive]
    Internal(String),
}

/// A named reason to refuse a request. Each operation has an enum of its own, which `?` turns into
/// [`Error::Request`].
///
/// That variant also holds the reason as text, since released programs may read it as a `String`.
pub trait Refusal: std::error::Error + Send + Sync + 'static {}

impl<R: Refusal> From<R> for Error {
    fn from(refusal: R) -> Self {
        Self::Request(refusal.to_string(), Box::new(refusal))
    }
}

const ADAPTER_ADVICE: &str = if cfg!(target_os = "windows") {
    "Install your graphics card's current driver; Orogen needs DirectX 12 or Vulkan."
} else if cfg!(target_os = "macos") {
    "Orogen needs a Mac that supports Metal."
} else {
    "Install your graphics card's Vulkan driver, or Mesa's software one: mesa-vulkan-drivers \
     (Debian, Ubuntu, Fedora) or vulkan-swrast (Arch)."
};

#[doc(hidden)]
impl Error {
    /// For `map_err`: attaches the action and the file to an I/O error.
    pub fn io(action: &'static str, path: &Path) -> impl Fn(std::io::Error) -> Self {
        move |cause| Self::Io { action, path: path.to_owned(), cause }
    }

    pub fn graph(problems: Vec<Diagnostic>) -> Self {
        Self::Graph(problems)
    }

    pub fn no_adapter() -> Self {
        Self::NoAdapter
    }

    pub fn gpu(cause: impl fmt::Display) -> Self {
        Self::Gpu(cause.to_string())
    }

    pub fn internal(cause: impl fmt::Display) -> Self {
        Self::Internal(cause.to_string())
    }
}

impl Error {
    /// The problems in a graph; empty for the other kinds of error.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        match self {
            Self::Graph(diagnostics) => diagnostics,
            _ => &[],
        }
    }
}

fn one_per_line(diagnostics: &[Diagnostic]) -> String {
    let lines: Vec<_> = diagnostics.iter().map(Diagnostic::to_string).collect();
    lines.join("\n")
}

/// A place in a text file. Both numbers count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Position {
    /// The line.
    pub line: usize,
    /// The column, in characters.
    pub column: usize,
}

#[doc(hidden)]
impl Position {
    pub fn new(line: usize, column: usize) -> Self {
        Self { line, column }
    }
}

/// One problem in a graph.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// The file or built-in graph that holds the problem, if the graph came from one.
    pub file: Option<PathBuf>,
    /// Where in that file.
    pub position: Option<Position>,
    /// The node at fault.
    pub node: Option<String>,
    /// The cause.
    pub message: String,
}

#[doc(hidden)]
impl Diagnostic {
    pub fn new(message: impl fmt::Display) -> Self {
        Self { file: None, position: None, node: None, message: message.to_string() }
    }

    pub fn at(self, file: Option<PathBuf>, position: Option<Position>) -> Self {
        Self { file, position, ..self }
    }

    pub fn of_node(self, node: Option<String>) -> Self {
        Self { node, ..self }
    }

    pub fn with_message(self, message: String) -> Self {
        Self { message, ..self }
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Graph(vec![diagnostic])
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.position) {
            (Some(file), Some(at)) => write!(f, "{}:{}:{}: ", file.display(), at.line, at.column)?,
            (Some(file), None) => write!(f, "{}: ", file.display())?,
            (None, Some(at)) => write!(f, "{}:{}: ", at.line, at.column)?,
            (None, None) => {}
        }
        if let Some(node) = &self.node {
            write!(f, "node {node:?}: ")?;
        }
        f.write_str(&self.message)
    }
}
