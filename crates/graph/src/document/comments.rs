//! Lifts the comments out of RON text, which the RON parser would drop.

pub struct Comment {
    pub offset: usize,
    /// Whether it follows something else on its line.
    pub trailing: bool,
    pub lines: Vec<String>,
}

/// Returns the text with each comment blanked out, byte for byte, and the comments.
pub fn extract(text: &str) -> (String, Vec<Comment>) {
    let mut blanked = String::with_capacity(text.len());
    let mut comments = Vec::new();
    let mut line_has_code = false;
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        if let Some((length, lines)) = comment_at(rest) {
            comments.push(Comment { offset: blanked.len(), trailing: line_has_code, lines });
            blanked
                .extend(rest[..length].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
            rest = &rest[length..];
        } else {
            let length = string_length(rest).unwrap_or(first.len_utf8());
            line_has_code = first != '\n' && (line_has_code || !first.is_whitespace());
            blanked.push_str(&rest[..length]);
            rest = &rest[length..];
        }
    }
    (blanked, comments)
}

fn comment_at(text: &str) -> Option<(usize, Vec<String>)> {
    if let Some(body) = text.strip_prefix("//") {
        let line = body.split('\n').next().unwrap_or_default();
        return Some((2 + line.len(), vec![line.trim_end().to_owned()]));
    }
    text.strip_prefix("/*")?;
    // Block comments nest.
    let mut depth = 1;
    let mut end = 2;
    while depth > 0 && end < text.len() {
        match text.as_bytes()[end..] {
            [b'/', b'*', ..] => (depth, end) = (depth + 1, end + 2),
            [b'*', b'/', ..] => (depth, end) = (depth - 1, end + 2),
            _ => end += 1,
        }
    }
    if depth > 0 {
        return None;
    }
    let lines = text[2..end - 2]
        .trim()
        .lines()
        .map(|line| format!(" {}", line.trim()).trim_end().to_owned());
    Some((end, lines.collect()))
}

/// The length of the string literal, plain or raw, that `text` starts with. An unclosed string or
/// block comment runs to the end, for the RON parser to report.
fn string_length(text: &str) -> Option<usize> {
    if text.starts_with("/*") {
        return Some(text.len());
    }
    if let Some(after) = text.strip_prefix('r') {
        let body = after.trim_start_matches('#').strip_prefix('"')?;
        let closing = format!("\"{}", &after[..after.len() - body.len() - 1]);
        return Some(
            body.find(&closing)
                .map_or(text.len(), |end| text.len() - body.len() + end + closing.len()),
        );
    }
    text.strip_prefix('"')?;
    let mut end = 1;
    while let Some(byte) = text.as_bytes().get(end) {
        match byte {
            b'"' => return Some(end + 1),
            b'\\' => end += 2,
            _ => end += 1,
        }
    }
    Some(text.len())
}

/// Text that has no comments, with each string literal blanked out too.
pub fn without_strings(code: &str) -> String {
    let mut blanked = String::with_capacity(code.len());
    let mut rest = code;
    while let Some(first) = rest.chars().next() {
        let length = string_length(rest);
        match length {
            Some(length) => blanked.extend(std::iter::repeat_n(' ', length)),
            None => blanked.push(first),
        }
        rest = &rest[length.unwrap_or(first.len_utf8())..];
    }
    blanked
}
