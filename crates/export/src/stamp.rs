//! The hidden file that tells a build whether it is up to date.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use orogen_base::error::Result;
use orogen_base::files;
use serde::{Deserialize, Serialize};

use super::Exported;
use super::sidecar::json_file;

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
    let checksum = |path: &PathBuf| {
        Some((files::name_of(path), files::fingerprint(path, u64::MAX).ok()?.to_string()))
    };
    paths.iter().filter_map(checksum).collect()
}

impl BuildStamp {
    fn beside(main: &Path) -> Option<Self> {
        serde_json::from_str(&files::read_text(&path_beside(main)).ok()?).ok()
    }

    /// The files that the last run wrote, that nobody has changed since, and that are not among
    /// `paths`.
    pub fn left_over(main: &Path, paths: &[PathBuf]) -> Vec<PathBuf> {
        let mut earlier = Self::beside(main).map_or_else(BTreeMap::new, |stamp| stamp.checksums);
        // Some file systems ignore case.
        let own: HashSet<_> =
            paths.iter().map(|path| files::name_of(path).to_lowercase()).collect();
        earlier.retain(|name, _| {
            !own.contains(&name.to_lowercase()) && files::name_of(Path::new(name)) == *name
        });
        let now =
            checksums(&earlier.keys().map(|name| main.with_file_name(name)).collect::<Vec<_>>());
        now.into_iter()
            .filter(|(name, sum)| earlier.get(name) == Some(sum))
            .map(|(name, _)| main.with_file_name(name))
            .collect()
    }

    /// What the last run reported, if it followed `recipe` and left `paths` as they are now.
    pub fn finished(main: &Path, recipe: &str, paths: &[PathBuf]) -> Option<Exported> {
        let stamp = Self::beside(main)?;
        let Self { range, settings, warnings, .. } = stamp;
        (stamp.recipe == recipe && stamp.checksums == checksums(paths)).then(|| Exported {
            range,
            settings,
            warnings,
            ..Exported::default()
        })
    }

    pub fn write(
        main: &Path,
        recipe: String,
        paths: &[PathBuf],
        exported: &Exported,
    ) -> Result<()> {
        let Exported { range, settings, warnings, .. } = exported.clone();
        json_file(
            &path_beside(main),
            &Self { recipe, checksums: checksums(paths), range, settings, warnings },
        )?
        .commit()
    }
}
