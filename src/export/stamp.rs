//! The hidden file that tells a build whether it is up to date.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::Exported;
use super::sidecar::json_file;
use crate::error::Result;
use crate::files;

#[derive(Serialize, Deserialize)]
pub struct BuildStamp {
    /// A digest of all that decides the files' contents.
    recipe: String,
    /// Of each file, by its name.
    checksums: BTreeMap<String, String>,
    range: Option<[f64; 2]>,
    settings: Vec<(String, String)>,
    warnings: Vec<String>,
}

/// Engines leave a name that starts with a dot alone.
fn path_beside(main: &Path) -> PathBuf {
    main.with_file_name(format!(".{}.orogen", files::name_of(main)))
}

fn checksums(paths: &[PathBuf]) -> BTreeMap<String, String> {
    let checksum = |path: &PathBuf| Some((files::name_of(path), files::fingerprint(path, u64::MAX).ok()?.to_string()));
    paths.iter().filter_map(checksum).collect()
}

impl BuildStamp {
    /// What the last run reported, if it followed `recipe` and left `paths` as they are now.
    pub fn finished(main: &Path, recipe: &str, paths: &[PathBuf]) -> Option<Exported> {
        let stamp: Self = serde_json::from_str(&files::read_text(&path_beside(main)).ok()?).ok()?;
        let Self { range, settings, warnings, .. } = stamp;
        (stamp.recipe == recipe && stamp.checksums == checksums(paths)).then(|| Exported {
            range,
            settings,
            warnings,
            ..Exported::default()
        })
    }

    pub fn write(main: &Path, recipe: String, paths: &[PathBuf], exported: &Exported) -> Result<()> {
        let Exported { range, settings, warnings, .. } = exported.clone();
        json_file(&path_beside(main), &Self { recipe, checksums: checksums(paths), range, settings, warnings })?
            .commit()
    }
}
