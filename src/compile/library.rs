//! The WGSL in `shaders/nodes`, split into items so that a shader carries only those that it uses.

use std::collections::{BTreeSet, HashMap};
use std::sync::LazyLock;

const FILES: &[&str] = &[
    include_str!("../../shaders/nodes/fractals.wgsl"),
    include_str!("../../shaders/nodes/shapes.wgsl"),
    include_str!("../../shaders/nodes/position.wgsl"),
    include_str!("../../shaders/nodes/shaping.wgsl"),
    include_str!("../../shaders/nodes/analysis.wgsl"),
    include_str!("../../shaders/nodes/color.wgsl"),
    include_str!("../../shaders/nodes/brushes.wgsl"),
    include_str!("../../shaders/nodes/erosion.wgsl"),
    include_str!("../../shaders/nodes/noise.wgsl"),
    include_str!("../../shaders/nodes/grid.wgsl"),
    include_str!("../../shaders/nodes/common.wgsl"),
];

struct Library {
    /// Each function, struct or constant, with its comment.
    items: Vec<String>,
    by_name: HashMap<&'static str, usize>,
}

static LIBRARY: LazyLock<Library> = LazyLock::new(|| {
    let mut library = Library { items: Vec::new(), by_name: HashMap::new() };
    let mut item = String::new();
    let mut open = false;
    for line in FILES.iter().flat_map(|file| file.lines()) {
        if line.is_empty() && !open {
            item.clear();
            continue;
        }
        item += line;
        item.push('\n');
        let declared = ["fn ", "struct ", "const "].iter().find_map(|keyword| line.strip_prefix(keyword));
        if let Some(name) = declared.and_then(|rest| rest.split(|c| !is_word(c)).next()) {
            library.by_name.insert(name, library.items.len());
            open = true;
        }
        if line == "}" || (declared.is_some() && line.ends_with(';')) {
            library.items.push(std::mem::take(&mut item));
            open = false;
        }
    }
    library
});

fn is_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

/// The library's items that `code` calls, constructs or names outside its comments.
fn mentions(code: &str) -> impl Iterator<Item = usize> {
    let lines = code.lines().map(|line| line.split("//").next().unwrap_or_default());
    lines.flat_map(|line| line.split_inclusive(|c| !is_word(c))).filter_map(|piece| {
        let word = piece.trim_end_matches(|c| !is_word(c));
        // A lower-case word is a variable, unless it is called.
        let is_item = piece.ends_with('(') || word.starts_with(|c: char| c.is_ascii_uppercase());
        LIBRARY.by_name.get(word).filter(|_| is_item).copied()
    })
}

/// Appends every item of the library that `source` needs.
pub fn with_dependencies(mut source: String) -> String {
    let mut pending: Vec<_> = mentions(&source).collect();
    let mut needed = BTreeSet::new();
    while let Some(item) = pending.pop() {
        if needed.insert(item) {
            pending.extend(mentions(&LIBRARY.items[item]));
        }
    }
    for item in needed {
        source.push('\n');
        source += &LIBRARY.items[item];
    }
    source
}
