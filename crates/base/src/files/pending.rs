//! Writing a file whole or not at all.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::{fs, io};

use tempfile::NamedTempFile;

use super::folder_of;
use crate::error::{Error, Result};

const FLUSHED_AT_ONCE: usize = 8;

/// A file being written. It appears under its name, whole, on `commit`; dropped, it leaves no
/// trace.
pub struct PendingFile {
    temporary: NamedTempFile,
    /// As it was asked for, and where any link leads.
    name: PathBuf,
    path: PathBuf,
}

impl PendingFile {
    pub fn create(path: &Path) -> Result<Self> {
        Self::open_beside(path).map_err(Error::io("write", path))
    }

    fn open_beside(name: &Path) -> io::Result<Self> {
        // Replace what a link points to, not the link.
        let path = fs::canonicalize(name).unwrap_or_else(|_| name.to_owned());
        let existing = fs::metadata(&path).ok();
        if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
            return Err(io::Error::other("it is not a regular file"));
        }
        if existing.as_ref().is_some_and(|existing| existing.permissions().readonly()) {
            return Err(io::Error::other("it is read-only"));
        }
        if !folder_of(&path).is_dir() {
            return Err(io::Error::other("its folder does not exist"));
        }
        // `tempfile`'s own files are private to their owner; an ordinary one follows the umask.
        let temporary = tempfile::Builder::new()
            .prefix(".orogen-")
            .suffix(".part")
            .make_in(folder_of(&path), |name| {
                File::options().read(true).write(true).create_new(true).open(name)
            })?;
        if let Some(existing) = existing {
            // Some file systems have no permissions to set, and the contents matter more.
            temporary.as_file().set_permissions(existing.permissions()).ok();
        }
        Ok(Self { temporary, name: name.to_owned(), path })
    }

    pub fn holding(path: &Path, contents: &[u8]) -> Result<Self> {
        let pending = Self::create(path)?;
        pending.file().write_all(contents).map_err(Error::io("write", path))?;
        Ok(pending)
    }

    pub fn name(&self) -> &Path {
        &self.name
    }

    pub fn file(&self) -> &File {
        self.temporary.as_file()
    }

    pub fn commit(self) -> Result<()> {
        Self::commit_all(vec![self])
    }

    /// Returns false, and leaves that file alone, if one of this name has appeared meanwhile.
    pub fn commit_unless_present(self) -> Result<bool> {
        flush(self.file()).map_err(Error::io("write", &self.path))?;
        match self.temporary.persist_noclobber(&self.path) {
            Ok(_) => Ok(true),
            Err(failure) if failure.error.kind() == io::ErrorKind::AlreadyExists => Ok(false),
            Err(failure) => Err(Error::io("write", &self.path)(failure.error)),
        }
    }

    /// Flushes every file before it renames any, so that a full disk replaces none of a set.
    pub fn commit_all(files: Vec<Self>) -> Result<()> {
        // A disk takes several at once in little more time than one.
        std::thread::scope(|scope| {
            let flush_all = |some: &[Self]| {
                some.iter().try_for_each(|pending| {
                    flush(pending.file()).map_err(Error::io("write", &pending.path))
                })
            };
            let shares = files.chunks(files.len().div_ceil(FLUSHED_AT_ONCE).max(1));
            let threads: Vec<_> = shares.map(|some| scope.spawn(move || flush_all(some))).collect();
            threads.into_iter().try_for_each(crate::panics::joined)
        })?;
        for Self { temporary, path, .. } in files {
            let mut temporary = temporary.into_temp_path();
            rename(&temporary, &path).map_err(Error::io("write", &path))?;
            temporary.disable_cleanup(true);
        }
        Ok(())
    }
}

/// Waits for the contents to reach the disk, on any file system that can.
fn flush(file: &File) -> io::Result<()> {
    // ENOTTY and ENOTSUP, with which macOS answers on network volumes.
    const MACOS_CANNOT: [Option<i32>; 2] = [Some(25), Some(45)];
    file.sync_all().or_else(|error| match error.kind() {
        io::ErrorKind::Unsupported | io::ErrorKind::InvalidInput => Ok(()),
        _ if cfg!(target_os = "macos") && MACOS_CANNOT.contains(&error.raw_os_error()) => Ok(()),
        _ => Err(error),
    })
}

/// Unlike `tempfile`'s, the standard rename takes long Windows paths. There, a reader can also hold
/// it up for a moment.
fn rename(from: &Path, to: &Path) -> io::Result<()> {
    let mut retries = if cfg!(windows) { 10 } else { 0 };
    loop {
        match fs::rename(from, to) {
            Err(_) if retries > 0 => std::thread::sleep(std::time::Duration::from_millis(50)),
            result => return result,
        }
        retries -= 1;
    }
}

pub fn write_atomically(path: &Path, contents: &[u8]) -> Result<()> {
    PendingFile::holding(path, contents)?.commit()
}
