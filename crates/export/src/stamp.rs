//! The hidden file that tells a build whether it is up to date.

use std::path::{Path, PathBuf};

use orogen_base::error::Result;
use orogen_base::files;
use serde::{Deserialize, Serialize};

use super::sidecar::json_file;
use super::{Exported, Ledger};

const EXTENSION: &str = "orogen";

#[derive(Serialize, Deserialize)]
pub struct BuildStamp {
    /// A digest of all that decides the files' contents.
    recipe: String,
    pub checksums: Ledger,
    range: Option<[f64; 2]>,
    settings: Vec<(String, String)>,
    warnings: Vec<String>,
}

impl BuildStamp {
    /// Engines leave a name that starts with a dot alone.
    pub fn path_beside(main: &Path) -> PathBuf {
        main.with_file_name(format!(".{}.{EXTENSION}", files::name_of(main)))
    }

    pub fn read(path: &Path) -> Option<Self> {
        serde_json::from_slice(&std::fs::read(path).ok()?).ok()
    }

    /// The names of the files that the other builds in `folder` wrote.
    pub fn claimed_by_others(folder: &Path, own: &[PathBuf]) -> Vec<String> {
        let paths =
            std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
        let is_anothers = |path: &PathBuf| {
            files::extension(path) == EXTENSION
                && own.iter().all(|own| own.file_name() != path.file_name())
        };
        let stamps: Vec<_> =
            paths.filter(is_anothers).filter_map(|path| Self::read(&path)).collect();
        stamps.iter().flat_map(|stamp| stamp.checksums.names()).map(str::to_owned).collect()
    }

    /// What its run reported, if that followed `recipe` and its files in `folder` are intact.
    pub fn if_up_to_date(self, recipe: &str, folder: &Path) -> Option<Exported> {
        let Self { range, settings, warnings, .. } = self;
        (self.recipe == recipe && self.checksums.first_changed(folder).is_none())
            .then(|| Exported { range, settings, warnings, ..Exported::default() })
    }

    pub fn write(path: &Path, recipe: String, exported: &Exported) -> Result<()> {
        let Exported { range, settings, warnings, ledger: checksums, .. } = exported.clone();
        json_file(path, &Self { recipe, checksums, range, settings, warnings })?.commit()
    }
}
