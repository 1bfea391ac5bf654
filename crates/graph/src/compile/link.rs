//! Joining WGSL files by their `#import` lines, and cutting out the functions that nothing calls.
//!
//! `#import shared/NAME` brings in that file, once. `#import Type` declares a constant `Type_name`
//! for each variant of a Rust choice or each layer of a grid, so that no shader counts them by
//! hand.

use std::collections::{HashMap, HashSet};
use std::sync::LazyLock;

use orogen_base::error::Cause;
use orogen_base::values::{Brush, Choice, Grain, Landform, Names, Pattern};
use orogen_nodes::{InputType, Shader, shader};

use crate::catalogue;

const SHARED: [Shader; 27] = [
    shader!("shared/atlas"),
    shader!("shared/common"),
    shader!("shared/cover"),
    shader!("shared/earthworks"),
    shader!("shared/eroded_page"),
    shader!("shared/fractals"),
    shader!("shared/grid"),
    shader!("shared/host"),
    shader!("shared/joints"),
    shader!("shared/landslides"),
    shader!("shared/lines"),
    shader!("shared/materials"),
    shader!("shared/noise"),
    shader!("shared/outcrop"),
    shader!("shared/page_lattice"),
    shader!("shared/page_lines"),
    shader!("shared/pages"),
    shader!("shared/path_measures"),
    shader!("shared/reshape"),
    shader!("shared/rock"),
    shader!("shared/shore"),
    shader!("shared/spline"),
    shader!("shared/streams"),
    shader!("shared/strokes"),
    shader!("shared/turf"),
    shader!("shared/water"),
    shader!("shared/weathering"),
];

/// The WGSL for each Rust type that the catalogue's shaders can import.
static CONSTANTS: LazyLock<HashMap<&str, String>> = LazyLock::new(|| {
    let mut all = vec![
        (Brush::names(), 0),
        (Pattern::names(), 0),
        (Grain::names(), 0),
        (Landform::names(), 0),
    ];
    for kind in catalogue::all_revisions().chain([&*orogen_kinds::BEND]) {
        for input in &kind.inputs {
            if let InputType::Choice(names) = input.ty {
                all.push((names, 0));
            }
        }
        let mut first = 0;
        for names in kind.grid().iter().flat_map(|grid| &grid.channels) {
            all.push((*names, first));
            first += names.names.len();
        }
    }
    let mut by_type = HashMap::new();
    for (names, first) in all {
        let text = constants(names, first);
        let known = by_type.entry(names.of).or_insert_with(|| text.clone());
        assert_eq!(*known, text, "one type's name stands for two sets of numbers");
    }
    by_type
});

/// Numbers the names from `first`.
pub fn constants(Names { of, names }: Names, first: usize) -> String {
    names
        .iter()
        .zip(first..)
        .map(|(name, number)| format!("const {of}_{name} = {number}u;\n"))
        .collect()
}

/// `source`, then `shaders`, then all that those import.
pub fn link(source: &str, shaders: &[Shader]) -> String {
    let mut included: HashSet<&str> = HashSet::new();
    let mut texts = vec![source];
    texts.extend(
        shaders.iter().filter(|shader| included.insert(shader.name)).map(|shader| shader.text),
    );
    let mut linked = String::new();
    let mut next = 0;
    while let Some(text) = texts.get(next).copied() {
        for line in text.lines() {
            match line.strip_prefix("#import ").and_then(|name| Some((name, importable(name)?))) {
                Some((name, text)) if included.insert(name) => texts.push(text),
                Some(_) => {}
                // An import that leads nowhere stays, for the WGSL parser to point at.
                None if !line.is_empty() || !linked.ends_with("\n\n") => {
                    linked.extend([line, "\n"])
                }
                None => {}
            }
        }
        linked.push('\n');
        next += 1;
    }
    linked
}

/// The passes of a simulation, in their frame.
pub fn link_simulation(shader: Shader) -> String {
    link(include_str!("../../../../shaders/simulate/frame.wgsl"), &[shader])
}

fn importable(name: &str) -> Option<&'static str> {
    let file = SHARED.iter().find(|shader| shader.name == name).map(|shader| shader.text);
    file.or_else(|| CONSTANTS.get(name).map(String::as_str))
}

/// `source` without the functions that no entry point reaches. `entry` is WGSL that counts but is
/// not kept.
pub fn pruned(source: &str, entry: &str) -> Result<String, Cause> {
    let spans = |module: &naga::Module| -> Vec<_> {
        module
            .functions
            .iter()
            .filter_map(|(handle, _)| module.functions.get_span(handle).to_range())
            .collect()
    };
    let mut module = naga::front::wgsl::parse_str(&format!("{source}{entry}"))?;
    let mut unused = spans(&module);
    naga::compact::compact(&mut module, naga::compact::KeepUnused::No);
    let used: HashSet<_> = spans(&module).into_iter().collect();
    unused.retain(|span| !used.contains(span));
    unused.sort_by_key(|span| span.start);

    let mut kept = String::new();
    let mut from = 0;
    for span in unused {
        // A function's comment stands between it and the blank line before.
        kept += source[from..span.start].rsplit_once("\n\n").map_or("", |(before, _)| before);
        from = span.end;
    }
    Ok(kept + source[from..].trim_end() + "\n")
}
