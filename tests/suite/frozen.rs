//! Files saved in each format version must give the same terrain for ever.
//!
//! Beside each frozen graph, `NAME.heights` has a line for each output of each node: its name, then
//! its values on a small map. A line is added once, when its node is frozen, and never changed:
//! `OROGEN_FREEZE=1` appends those that are missing.

use std::io::Write;
use std::path::Path;

use orogen::{Graph, Request};

use crate::catalogue::{first_kinds, list, name};
use crate::support::*;

/// No size of grid divides these, so the samples fall between a grid node's own.
const SIZE: [u32; 2] = [8, 6];

pub fn fixture(file: &str) -> std::path::PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(file)
}

/// Each output of each node in the file's text.
fn fields(text: &str) -> Vec<String> {
    let nodes = text
        .lines()
        .filter_map(|line| line.trim().strip_prefix('"')?.split_once("\": "))
        .filter_map(|(node, rest)| Some((node, rest.split_once('(')?.0)));
    let of_node = |(node, kind): (&str, &str)| {
        let outputs = first_kinds()
            .find(|known| name(known) == kind)
            .map_or(&[][..], |kind| list(kind, "outputs"));
        let others: Vec<_> =
            outputs.iter().skip(1).map(|output| format!("{node}.{}", name(output))).collect();
        [vec![node.to_owned()], others].concat()
    };
    nodes.flat_map(of_node).collect()
}

fn check(file: &str) {
    let graph = Graph::load(fixture(file)).unwrap();
    let heights_file = fixture(file).with_extension("heights");
    let frozen = std::fs::read_to_string(&heights_file).unwrap_or_default();
    for field in fields(&std::fs::read_to_string(fixture(file)).unwrap()) {
        let values =
            evaluate(&graph, &Request::new(SIZE[0], SIZE[1]).node(&field)).values().to_vec();
        let Some(line) = frozen.lines().find_map(|line| line.strip_prefix(&format!("{field} ")))
        else {
            assert!(
                std::env::var_os("OROGEN_FREEZE").is_some(),
                "{field} of {file} has no frozen heights"
            );
            let numbers: Vec<_> = values.iter().map(f32::to_string).collect();
            writeln!(
                std::fs::File::options().append(true).create(true).open(&heights_file).unwrap(),
                "{field} {}",
                numbers.join(" ")
            )
            .unwrap();
            continue;
        };
        let expected: Vec<f32> = line.split(' ').map(|number| number.parse().unwrap()).collect();
        let size = expected.iter().fold(1e-3f32, |size, value| size.max(value.abs()));
        assert!(
            largest_difference(&values, &expected) <= 2e-3 * size,
            "{field} of {file} has changed:\n{values:?}\n{expected:?}"
        );
    }
    assert_eq!(Graph::parse(&graph.to_ron()).unwrap(), graph);
}

#[test]
fn version_1_nodes_give_the_same_terrain() {
    check("v1/every_node.ron");
}

#[test]
fn version_1_options_give_the_same_terrain() {
    check("v1/options.ron");
}

#[test]
fn version_1_presets_give_the_same_terrain() {
    check("v1/presets.ron");
}

#[test]
fn every_released_kind_and_preset_is_frozen() {
    let [nodes, presets] = ["v1/every_node.ron", "v1/presets.ron"]
        .map(|file| std::fs::read_to_string(fixture(file)).unwrap());
    first_kinds().for_each(|kind| assert_mentions(&nodes, &[&format!(": {}(", name(kind))]));
    for (path, _) in preset_files() {
        if !std::fs::read_to_string(&path).unwrap().contains("version: 3") {
            assert_mentions(&presets, &[&format!("path: {:?}", path.file_stem().unwrap())]);
        }
    }
}

/// What a file leaves out has its default, so a default or a range that changed would change or
/// refuse old files.
#[test]
fn version_1_inputs_keep_their_defaults_and_ranges() {
    assert_inputs_kept("v1/inputs.txt", first_kinds());
}

pub fn assert_inputs_kept<'a>(file: &str, kinds: impl Iterator<Item = &'a serde_json::Value>) {
    let path = fixture(file);
    let line = |kind, input: &serde_json::Value| {
        format!(
            "{}.{} {} {} {}",
            name(kind),
            name(input),
            input["default"],
            input["range"],
            input["options"]
        )
        .replace(" null", "")
    };
    let current: Vec<_> = kinds
        .flat_map(|kind| list(kind, "inputs").iter().map(move |input| line(kind, input)))
        .collect();
    if std::env::var_os("OROGEN_FREEZE").is_some() && !path.exists() {
        std::fs::write(&path, current.join("\n") + "\n").unwrap();
    }
    // A list of options may grow at its end.
    for frozen in std::fs::read_to_string(path).unwrap().lines() {
        assert!(
            current.iter().any(|line| line == frozen
                || (frozen.ends_with("\"]") && line.starts_with(frozen.trim_end_matches(']')))),
            "{frozen} has changed"
        );
    }
}
