//! Reading text, however it was saved.

use std::fs;
use std::path::Path;

use super::check_size;
use crate::error::{Error, Result};
use crate::limits;

pub fn read_text(path: &Path) -> Result<String> {
    check_size(path, limits::TEXT_BYTES)?;
    Ok(decode(&fs::read(path).map_err(Error::io("read", path))?))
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
