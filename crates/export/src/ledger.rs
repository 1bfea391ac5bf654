//! A record of what one export wrote, by which a later one knows what is intact and what is left
//! over.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use orogen_base::error::{Error, Result};
use orogen_base::files::{self, PendingFile};
use serde::{Deserialize, Serialize};

/// A checksum for each file, by its name. They all lie in one folder.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Ledger(BTreeMap<String, String>);

fn checksum_of(path: &Path) -> Option<String> {
    files::fingerprint(path, u64::MAX).ok().map(|digest| digest.to_string())
}

impl Ledger {
    /// Before it is committed: after that, the name may already hold another process's file.
    pub(crate) fn record(&mut self, file: &PendingFile) -> Result<()> {
        let digest = files::digest_of(file.file()).map_err(Error::io("write", file.name()))?;
        self.0.insert(files::name_of(file.name()), digest.to_string());
        Ok(())
    }

    /// For a file that an earlier run wrote. With no `checksum`, it is taken as it is now.
    pub(crate) fn record_kept(&mut self, path: &Path, checksum: Option<String>) {
        let checksum = checksum.or_else(|| checksum_of(path));
        self.0.extend(checksum.map(|checksum| (files::name_of(path), checksum)));
    }

    pub(crate) fn extend(&mut self, other: Self) {
        self.0.extend(other.0);
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    /// The first file that is no longer as it was written.
    pub(crate) fn first_changed(&self, folder: &Path) -> Option<PathBuf> {
        let mut all = self.0.iter().map(|(name, checksum)| (folder.join(name), checksum));
        all.find(|(path, checksum)| checksum_of(path).as_ref() != Some(checksum))
            .map(|(path, _)| path)
    }

    /// The files that nobody has changed since, and whose names are not in `wanted`.
    pub(crate) fn left_over(&self, folder: &Path, wanted: &[String]) -> Vec<PathBuf> {
        // Some file systems ignore case.
        let wanted: HashSet<_> = wanted.iter().map(|name| name.to_lowercase()).collect();
        let is_a_name = |name: &String| files::name_of(Path::new(name)) == *name;
        self.0
            .iter()
            .filter(|(name, _)| is_a_name(name) && !wanted.contains(&name.to_lowercase()))
            .map(|(name, checksum)| (folder.join(name), checksum))
            .filter(|(path, checksum)| checksum_of(path).as_ref() == Some(checksum))
            .map(|(path, _)| path)
            .collect()
    }
}
