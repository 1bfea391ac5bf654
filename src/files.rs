//! The one place that reads text and the one place that writes files.

use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::digest::Digest;
use crate::error::{Error, Result};
use crate::limits;

/// Refuses anything but a regular file of at most `limit` bytes: opening a pipe could block for ever.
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

pub fn read_text(path: &Path) -> Result<String> {
    check_size(path, limits::TEXT_BYTES)?;
    Ok(decode(&fs::read(path).map_err(Error::io("read", path))?))
}

/// A hash of the whole of a regular file.
pub fn fingerprint(path: &Path) -> Result<Digest> {
    check_size(path, u64::MAX)?;
    File::open(path).and_then(|file| digest_of(&file)).map_err(Error::io("read", path))
}

/// A hash of an open file, from its start.
pub fn digest_of(mut file: &File) -> io::Result<Digest> {
    let mut hasher = xxhash_rust::xxh3::Xxh3::new();
    let mut buffer = vec![0; 1 << 20];
    file.rewind()?;
    loop {
        match file.read(&mut buffer)? {
            0 => return Ok(Digest(hasher.digest128())),
            count => hasher.update(&buffer[..count]),
        }
    }
}

/// Decodes UTF-8, UTF-16 or Windows-1252, and ends every line with a line feed.
pub fn decode(bytes: &[u8]) -> String {
    // Our text formats start with ASCII, so a zero byte there is half of a UTF-16 unit.
    let unmarked = match bytes {
        [1..=255, 0, ..] => encoding_rs::UTF_16LE,
        [0, 1..=255, ..] => encoding_rs::UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok() => encoding_rs::UTF_8,
        _ => encoding_rs::WINDOWS_1252,
    };
    let (text, ..) = unmarked.decode(bytes);
    unify_line_ends(&text)
}

pub fn unify_line_ends(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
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

/// The folder that holds `path`, which is "." for a bare name.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A file being written. It appears under its name, whole, on `commit`; dropped, it leaves no trace.
pub struct PendingFile {
    temporary: NamedTempFile,
    path: PathBuf,
}

impl PendingFile {
    pub fn create(path: &Path) -> Result<Self> {
        Self::open_beside(path).map_err(Error::io("write", path))
    }

    fn open_beside(path: &Path) -> io::Result<Self> {
        // Replace what a link points to, not the link.
        let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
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
            .make_in(folder_of(&path), |name| File::options().read(true).write(true).create_new(true).open(name))?;
        if let Some(existing) = existing {
            // Some file systems have no permissions to set, and the contents matter more.
            temporary.as_file().set_permissions(existing.permissions()).ok();
        }
        Ok(Self { temporary, path })
    }

    pub fn holding(path: &Path, contents: &[u8]) -> Result<Self> {
        let pending = Self::create(path)?;
        pending.file().write_all(contents).map_err(Error::io("write", path))?;
        Ok(pending)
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
        for pending in &files {
            flush(pending.file()).map_err(Error::io("write", &pending.path))?;
        }
        for Self { temporary, path } in files {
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

/// Unlike `tempfile`'s, the standard rename takes long Windows paths. There, a reader can also hold it up for a moment.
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
