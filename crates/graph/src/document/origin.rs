//! Where a graph came from, and so where the paths in it lead.

use std::path::{Path, PathBuf};

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub enum Origin {
    #[default]
    Memory,
    BuiltIn(&'static str),
    File(PathBuf),
}

impl Origin {
    /// How messages name the graph.
    pub fn label(&self) -> Option<PathBuf> {
        match self {
            Self::Memory => None,
            Self::BuiltIn(name) => Some(name.into()),
            Self::File(path) => Some(path.clone()),
        }
    }

    /// The file's name without its folder.
    pub fn title(&self) -> String {
        self.label().as_deref().map_or("Untitled".into(), orogen_base::files::name_of)
    }

    pub fn path(&self) -> Option<&Path> {
        match self {
            Self::File(path) => Some(path),
            _ => None,
        }
    }

    /// The same for every spelling of one file's path.
    pub fn identity(&self) -> Self {
        self.path()
            .and_then(|path| path.canonicalize().ok())
            .map_or_else(|| self.clone(), Self::File)
    }

    /// Where a path written in the graph leads. Either kind of slash separates folders.
    pub fn resolve(&self, written: &str) -> PathBuf {
        let folder = self.path().and_then(Path::parent).unwrap_or(Path::new(""));
        folder.join(written.replace('\\', "/"))
    }
}
