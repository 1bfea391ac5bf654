//! What can be told of a text without parsing it: it may be broken, or in a newer format that is
//! not RON as we know it.

use orogen_base::{limits, names};

use super::syntax::is_identifier_char;
use super::{FORMAT_VERSION, comments};
use crate::catalogue;

/// Each `name:` directly inside the outermost brackets, with its offset and what follows its colon.
fn sections(bare: &str) -> impl Iterator<Item = (usize, &str, &str)> {
    let mut depth = 0;
    bare.char_indices().filter_map(move |(offset, c)| {
        depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
        if c != ':' || depth != 1 {
            return None;
        }
        let before = bare[..offset].trim_end();
        Some((
            offset,
            &before[before.trim_end_matches(is_identifier_char).len()..],
            &bare[offset + 1..],
        ))
    })
}

pub fn is_newer_format(text: &str) -> bool {
    let bare = comments::without_strings(&comments::extract(text).0);
    let Some((.., after)) =
        sections(&bare).find(|(_, name, _)| names::same_keyword(name, "version"))
    else {
        return false;
    };
    let digits = after.trim_start().split(|c: char| !c.is_ascii_digit()).next();
    digits
        .and_then(|digits| digits.parse::<f64>().ok())
        .is_some_and(|version| version > FORMAT_VERSION.into())
}

/// Whether the text is `"name": Kind(…)` entries, rather than a whole graph.
pub fn is_bare_nodes(text: &str) -> bool {
    comments::without_strings(&comments::extract(text).0).trim_start().starts_with(':')
}

/// The name in the last `"name": Kind(` of code that cannot be parsed, unless the nodes have ended.
pub fn last_node_name(code: &str) -> Option<String> {
    let (start, name) = code.rmatch_indices("\":").find_map(|(quote, _)| {
        let after = code[quote + 2..].trim_start();
        catalogue::newest(&after[..after.find(|c| !is_identifier_char(c))?]).ok()?;
        Some((quote, &code[code[..quote].rfind('"')? + 1..quote]))
    })?;
    let has_ended = sections(&comments::without_strings(code))
        .any(|(offset, name, _)| offset > start && !name.is_empty());
    (!has_ended).then(|| name.to_owned())
}

/// The offset and the length of an input's list that is longer than any input takes. Parsing one
/// would take seconds.
pub fn overlong_list(code: &str) -> Option<(usize, usize)> {
    /// Within the brackets of the terrain, the nodes, the node and the list.
    const LIST_DEPTH: i32 = 4;
    if code.len() < 2 * limits::STROKES {
        return None;
    }
    let mut depth = 0;
    let mut start = 0;
    let mut items = 0;
    let mut is_in_item = false;
    for (offset, byte) in comments::without_strings(code).bytes().enumerate() {
        match byte {
            b']' if depth == LIST_DEPTH && items > limits::STROKES => return Some((start, items)),
            b')' | b']' | b'}' => depth -= 1,
            b',' if depth == LIST_DEPTH => is_in_item = false,
            _ if byte.is_ascii_whitespace() => {}
            _ => {
                if depth == LIST_DEPTH && !std::mem::replace(&mut is_in_item, true) {
                    items += 1;
                }
                depth += i32::from(b"([{".contains(&byte));
                if depth < LIST_DEPTH || (depth == LIST_DEPTH && b"([{".contains(&byte)) {
                    (start, items, is_in_item) = (offset, 0, false);
                }
            }
        }
    }
    None
}
