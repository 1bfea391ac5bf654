//! Reading text, however it was saved.

use std::borrow::Cow;
use std::fs;
use std::path::Path;

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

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
    let text = match bytes {
        [0xEF, 0xBB, 0xBF, rest @ ..] => mended_utf8(rest),
        [0xFF, 0xFE, ..] | [1..=255, 0, ..] => UTF_16LE.decode(bytes).0,
        [0xFE, 0xFF, ..] | [0, 1..=255, ..] => UTF_16BE.decode(bytes).0,
        _ if is_mostly_utf8(bytes) => mended_utf8(bytes),
        _ => WINDOWS_1252.decode_without_bom_handling(bytes).0,
    };
    unify_line_ends(&text)
}

/// Two Windows-1252 characters can make a UTF-8 one by chance, as ß“ do. They seldom make most of a
/// file's accents so, or all of those in a line or a name.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut good, mut bad) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        good += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        bad += chunk.invalid().len();
    }
    let is_utf8 = |part: &[u8]| !part.is_ascii() && std::str::from_utf8(part).is_ok();
    bad == 0 || good > bad || bytes.split(|byte| b"\n\r\"".contains(byte)).any(is_utf8)
}

/// UTF-8, in which any byte that does not fit was pasted from Windows-1252.
fn mended_utf8(bytes: &[u8]) -> Cow<'_, str> {
    let mended = |chunk: std::str::Utf8Chunk| {
        chunk.valid().to_owned() + &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0
    };
    std::str::from_utf8(bytes)
        .map_or_else(|_| bytes.utf8_chunks().map(mended).collect::<String>().into(), Cow::from)
}

pub fn unify_line_ends(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}
