//! The files that were opened last, kept one to a line.

use std::path::{Path, PathBuf};

use orogen_base::files;

const MOST: usize = 10;

pub struct RecentFiles {
    store: Option<PathBuf>,
    pub paths: Vec<PathBuf>,
}

impl RecentFiles {
    pub fn load(home: Option<&Path>) -> Self {
        let store = home.map(|home| home.join("recent.txt"));
        let text =
            store.as_deref().and_then(|store| files::read_text(store).ok()).unwrap_or_default();
        Self { store, paths: text.lines().take(MOST).map(PathBuf::from).collect() }
    }

    pub fn note(&mut self, path: &Path) {
        self.paths.retain(|known| known != path);
        self.paths.insert(0, path.to_owned());
        self.paths.truncate(MOST);
        let text: String = self.paths.iter().map(|path| format!("{}\n", path.display())).collect();
        if let Some(store) = &self.store {
            // The list is a convenience, not worth interrupting anyone for.
            _ = files::write_atomically(store, text.as_bytes());
        }
    }
}
