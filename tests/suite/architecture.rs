//! The rules of ARCHITECTURE.md that the compiler does not hold.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::catalogue::{KINDS, list, name};

/// A module may use only those before it.
const MODULES: &str = "limits names digest error extremes panics stack files grid progress values \
    brush hydrology landscape mesh formats simd nodes document plan compile evaluate export cpu gpu engine render \
    watch presets reference editor cli bench";

/// Each crate that must stay behind a boundary, with the modules that may use it.
const CONFINED: [(&str, &[&str]); 4] = [
    ("wgpu", &["gpu", "render", "editor", "bench"]),
    ("clap", &["cli"]),
    ("eframe", &["editor"]),
    ("egui", &["editor"]),
];

struct SourceFile {
    /// From `src`, with forward slashes.
    path: String,
    /// Without comments or unit tests.
    code: String,
}

impl SourceFile {
    fn module(&self) -> &str {
        self.path.split(['/', '.']).next().unwrap()
    }

    /// The first name after each `crate::`, and for `crate::{a, b::c}` each of `a` and `b`.
    fn modules_used(&self) -> Vec<&str> {
        let paths = self.code.split("crate::").skip(1).flat_map(|rest| match rest.strip_prefix('{') {
            Some(list) => list.split('}').next().unwrap().split(',').collect(),
            None => vec![rest],
        });
        paths.filter_map(|path| words(path).next()).collect()
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

fn files_in(folder: &Path) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files_in(&path) } else { vec![path] }).collect()
}

fn sources() -> Vec<SourceFile> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let read = |path: PathBuf| {
        let text = std::fs::read_to_string(&path).unwrap().replace('\r', "");
        let lines = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
        SourceFile {
            path: path.strip_prefix(&root).unwrap().to_str().unwrap().replace('\\', "/"),
            code: lines.filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n"),
        }
    };
    let is_product =
        |file: &SourceFile| !file.path.contains("tests/") && !["lib.rs", "main.rs"].contains(&file.path.as_str());
    files_in(&root).into_iter().map(read).filter(is_product).collect()
}

#[test]
fn imports_between_modules_run_one_way() {
    let rank = |module: &str, file: &SourceFile| {
        words(MODULES)
            .position(|known| known == module)
            .unwrap_or_else(|| panic!("{}: {module} is no listed module", file.path))
    };
    for file in &sources() {
        for used in file.modules_used() {
            assert!(rank(used, file) <= rank(file.module(), file), "{} uses {used}, which comes after it", file.path);
        }
        // This would get round `crate::`.
        let to_the_root = "super::".repeat(file.path.trim_end_matches("/mod.rs").split('/').count());
        assert!(!file.code.contains(&to_the_root), "{} leaves its module by super::", file.path);
    }
}

#[test]
fn wgpu_clap_and_egui_stay_behind_their_boundaries() {
    for file in sources() {
        for (library, allowed) in
            CONFINED.into_iter().filter(|(library, _)| file.code.contains(&format!("{library}::")))
        {
            assert!(allowed.contains(&file.module()), "{} uses {library}", file.path);
        }
    }
}

#[test]
fn no_code_outside_a_declaration_tests_the_name_of_a_kind_an_input_or_an_output() {
    let parts = KINDS.iter().flat_map(|kind| list(kind, "inputs").iter().chain(list(kind, "outputs")).chain([kind]));
    let known: Vec<_> = parts.map(|part| format!("{:?}", name(part))).collect();
    // The file format's own words, some of which are also the names of inputs.
    let is_exempt =
        |file: &SourceFile| file.path.starts_with("nodes/kinds/") || file.path.starts_with("document/parse");
    for file in sources().iter().filter(|file| !is_exempt(file)) {
        for (line, name) in file.code.lines().flat_map(|line| known.iter().map(move |name| (line, name))) {
            let Some((before, after)) = line.split_once(name.as_str()) else { continue };
            let is_compared = ["== ", "!= ", "| ", "named(", "get(", "contains(&", "contains_key(", "wire("]
                .iter()
                .any(|test| before.ends_with(test));
            let is_matched = [" =>", " |", " ==", " if "].iter().any(|test| after.starts_with(test));
            assert!(!is_compared && !is_matched, "{} goes by the name {name}: {line}", file.path);
        }
    }
}

/// Only a release build would show it otherwise: see `src/extremes.rs`.
#[test]
fn no_loop_carries_a_value_through_max_or_min() {
    for file in sources() {
        let shapes_land = ["brush", "grid", "hydrology", "landscape", "mesh", "nodes"].contains(&file.module());
        for (line, method) in file.code.lines().flat_map(|line| [(line.trim(), "max"), (line.trim(), "min")]) {
            let folds = (line.contains("fold(") || line.contains("reduce("))
                && ["f32", "f64"].iter().any(|float| line.contains(&format!("{float}::{method})")));
            // An indexed element is another one in each round.
            let carries = line
                .split_once(" = ")
                .is_some_and(|(name, value)| !name.contains('[') && value.starts_with(&format!("{name}.{method}(")));
            assert!(!(folds || carries && shapes_land), "{} should use crate::extremes: {line}", file.path);
        }
    }
}

#[test]
fn no_two_types_have_one_name() {
    let mut homes = BTreeMap::new();
    for file in sources() {
        for line in file.code.lines().filter(|line| !line.starts_with(' ')) {
            let mut declared = words(line).skip_while(|word| ["pub", "crate", "super"].contains(word));
            if let (Some("struct" | "enum" | "trait" | "type"), Some(name)) = (declared.next(), declared.next()) {
                assert_eq!(homes.insert(name.to_owned(), file.path.clone()), None, "{name} is also in {}", file.path);
            }
        }
    }
    assert!(homes.len() > 150);
}
