//! The rules of ARCHITECTURE.md that the compiler does not hold.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::catalogue::{KINDS, list, name};
use crate::support::expect_status;

struct SourceFile {
    /// From the workspace's root, with forward slashes.
    path: String,
    /// Without comments or unit tests.
    code: String,
}

fn files_in(folder: &Path) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files_in(&path) } else { vec![path] }).collect()
}

fn sources() -> Vec<SourceFile> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let read = |path: PathBuf| {
        let text = std::fs::read_to_string(&path).unwrap().replace('\r', "");
        let lines = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
        SourceFile {
            path: path.strip_prefix(root).unwrap().to_str().unwrap().replace('\\', "/"),
            code: lines
                .filter(|line| !line.trim_start().starts_with("//"))
                .collect::<Vec<_>>()
                .join("\n"),
        }
    };
    let files = ["src", "crates"].into_iter().flat_map(|folder| files_in(&root.join(folder)));
    let rust = files.filter(|path| path.extension().is_some_and(|extension| extension == "rs"));
    rust.map(read).filter(|file| !file.path.contains("tests/")).collect()
}

#[test]
fn no_code_outside_a_declaration_tests_the_name_of_a_kind_an_input_or_an_output() {
    let parts = KINDS
        .iter()
        .flat_map(|kind| list(kind, "inputs").iter().chain(list(kind, "outputs")).chain([kind]));
    let known: Vec<_> = parts.map(|part| format!("{:?}", name(part))).collect();
    // File formats' own words, some of which are also the names of inputs.
    let is_exempt = |file: &SourceFile| {
        ["/kinds/", "/superseded/src/", "/simulated.rs", "/document/parse", "/map/svg.rs"]
            .iter()
            .any(|part| file.path.contains(part))
    };
    for file in sources().iter().filter(|file| !is_exempt(file)) {
        for (line, name) in
            file.code.lines().flat_map(|line| known.iter().map(move |name| (line, name)))
        {
            let Some((before, after)) = line.split_once(name.as_str()) else { continue };
            let is_compared =
                ["== ", "!= ", "| ", "named(", "get(", "contains(&", "contains_key(", "wire("]
                    .iter()
                    .any(|test| before.ends_with(test));
            let is_matched =
                [" =>", " |", " ==", " if "].iter().any(|test| after.starts_with(test));
            assert!(!is_compared && !is_matched, "{} goes by the name {name}: {line}", file.path);
        }
    }
}

#[test]
fn a_game_on_the_cpu_needs_no_graphics_and_no_command_line() {
    let arguments =
        "tree --offline --locked --package orogen-runtime --edges normal,build --prefix none";
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(arguments.split(' ')).current_dir(env!("CARGO_MANIFEST_DIR"));
    let (tree, _) = expect_status(cargo.output().unwrap(), 0);
    let has = |name: &str| tree.lines().any(|line| line.starts_with(name));
    assert!(has("orogen-simd ") && has("naga "), "{tree}");
    assert!(!["wgpu", "clap", "egui", "winit"].into_iter().any(has), "{tree}");
}

/// WGSL leaves the result open, and Metal's differs from Vulkan's.
#[test]
fn no_shader_has_a_smoothstep_with_reversed_edges() {
    let mut calls = 0;
    for path in files_in(&Path::new(env!("CARGO_MANIFEST_DIR")).join("shaders")) {
        for call in std::fs::read_to_string(&path).unwrap().split("smoothstep(").skip(1) {
            let edges: Vec<_> =
                call.split(',').take(2).map(|edge| edge.trim().parse::<f32>()).collect();
            if let [Ok(low), Ok(high)] = edges[..] {
                assert!(low < high, "{}: smoothstep({low}, {high}, …)", path.display());
                calls += 1;
            }
        }
    }
    assert!(calls > 10);
}
