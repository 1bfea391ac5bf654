//! Telling the files that Orogen wrote from the user's own, which an export must not replace
//! unasked.

use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use orogen_base::error::Result;
use orogen_base::files;
use serde_json::{Map, Value};

use super::ExportError;

/// A small file whose name follows from another's.
#[derive(Clone, Copy, PartialEq)]
pub enum Descriptor {
    Sidecar,
    UnrealSize,
    Manifest,
    GodotScript,
}

/// Empty unless the file holds a JSON object.
pub fn json_object(path: &Path) -> Map<String, Value> {
    let file = path.is_file().then(|| File::open(path).ok()).flatten();
    file.and_then(|file| serde_json::from_reader(BufReader::new(file)).ok()).unwrap_or_default()
}

impl Descriptor {
    /// Whether the file at `path` is one of these, from this release or an earlier one.
    pub fn is_at(self, path: &Path) -> bool {
        let has_keys = |keys: [&str; 2]| {
            let object = json_object(path);
            keys.iter().all(|key| object.contains_key(*key))
        };
        match self {
            Self::Sidecar => has_keys(["shows", "first_sample"]),
            Self::Manifest => has_keys(["tiles", "tiles_per_side"]),
            Self::UnrealSize => {
                let object = json_object(path);
                object.contains_key("bbp")
                    && object
                        .keys()
                        .all(|key| ["width", "height", "bpp", "bbp"].contains(&key.as_str()))
            }
            Self::GodotScript => {
                files::read_text(path).is_ok_and(|text| text.contains("Orogen export"))
            }
        }
    }

    /// Refuses to have one of these written over any other file.
    pub fn require_free(self, path: &Path) -> Result<()> {
        let holds_something = path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0);
        if holds_something && !self.is_at(path) {
            return Err(ExportError::NotOurs(path.to_owned()).into());
        }
        Ok(())
    }
}

/// Whether there is any sign that `main` has been exported before, in this format or another.
pub fn was_exported(main: &Path) -> bool {
    let sidecar = |extension| orogen_formats::sidecar_path(&main.with_extension(extension));
    main.exists()
        || orogen_formats::Format::extensions()
            .into_iter()
            .any(|extension| Descriptor::Sidecar.is_at(&sidecar(extension)))
}
