//! The one place that reads text and the one place that writes files.

mod fingerprint;
mod pending;
mod stamp;
mod text;

use std::path::{Path, PathBuf};
use std::{fs, io};

pub use fingerprint::{digest_of, fingerprint};
pub use pending::{PendingFile, write_atomically};
pub use stamp::Stamp;
pub use text::{decode, read_text, unify_line_ends};

use crate::error::{Error, Result};

/// Refuses anything but a regular file of at most `limit` bytes: opening a pipe could block for
/// ever.
pub fn check_size(path: &Path, limit: u64) -> Result<()> {
    let checked = fs::metadata(path).and_then(|file| match file.len() {
        _ if !file.is_file() => Err(io::Error::other("it is not a regular file")),
        length if length > limit => {
            Err(io::Error::other(format!("it is larger than the limit of {} MiB", limit >> 20)))
        }
        _ => Ok(()),
    });
    checked.map_err(Error::io("read", path))
}

/// The file's extension in lower case, or "".
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// The last part of `path`, to show to the user.
pub fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

/// The same without its extension.
pub fn stem_of(path: &Path) -> String {
    name_of(&path.with_extension(""))
}

/// `path` from the root, or as it is if the current folder is unknown.
pub fn absolute(path: &Path) -> PathBuf {
    std::path::absolute(path).unwrap_or_else(|_| path.to_owned())
}

/// The same for every way to write a path, whether or not its file or its folder exists yet.
pub fn resolved(path: &Path) -> PathBuf {
    absolute(path).components().fold(PathBuf::new(), |mut so_far, part| {
        match part {
            std::path::Component::ParentDir => _ = so_far.pop(),
            _ => so_far.push(part),
        }
        so_far.canonicalize().unwrap_or(so_far)
    })
}

/// The folder that holds `path`, which is "." for a bare name.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

pub fn create_folder_for(file: &Path) -> Result<()> {
    std::fs::create_dir_all(folder_of(file)).map_err(Error::io("create", folder_of(file)))
}
