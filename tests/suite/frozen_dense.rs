//! Every output of every kind, preset and built-in graph of version 1.

use orogen::{Graph, Request};

use crate::catalogue::{first_kinds, list, name};
use crate::frozen::fixture;
use crate::specimen::{SIZE, Setup, Specimen, assert_none};
use crate::support::*;

pub const GRAPHS: [&str; 17] = [
    "alpine",
    "canyon",
    "island",
    "desert",
    "volcano",
    "fjords",
    "badlands",
    "terraces",
    "painted",
    "perlin",
    "derivative",
    "fbm",
    "billow",
    "ridge",
    "iq",
    "swiss",
    "jordan",
];

fn setup() -> Setup<'static> {
    Setup { fixtures: fixture(""), evaluate: &evaluate, is_cpu: is_on_the_cpu() }
}

/// Every output of every node in a frozen file, which has one node to a line.
fn of_nodes(file: &str) -> Specimen {
    let path = fixture(&format!("v1/{file}.ron"));
    let mut outputs = Vec::new();
    for line in std::fs::read_to_string(&path).unwrap().lines() {
        let Some((node, rest)) =
            line.trim().strip_prefix('"').and_then(|line| line.split_once("\": "))
        else {
            continue;
        };
        for output in outputs_of(rest) {
            let wire = format!("{node}.{output}");
            outputs.push((wire.clone(), Request::new(SIZE[0], SIZE[1]).node(&wire)));
        }
    }
    Specimen { version: 1, name: file.into(), graph: Graph::load(path).unwrap(), outputs }
}

/// The outputs of a node, from its text: `Kind(…)`.
fn outputs_of(node: &str) -> Vec<String> {
    let (kind, inputs) = node.split_once('(').unwrap();
    if kind != "Preset" {
        let kind = first_kinds().find(|known| name(known) == kind).unwrap();
        return list(kind, "outputs").iter().map(|output| name(output).to_owned()).collect();
    }
    let path = inputs.split('"').nth(1).unwrap();
    let preset = if path.ends_with(".ron") {
        Graph::load(fixture(&format!("v1/{path}")))
    } else {
        Graph::built_in(&format!("presets/{path}"))
    };
    preset.unwrap().output_names().map(str::to_owned).collect()
}

#[test]
fn version_1_nodes() {
    assert_none(of_nodes("every_node").changes(&setup()));
}

#[test]
fn version_1_options() {
    assert_none(of_nodes("options").changes(&setup()));
}

#[test]
fn version_1_simulations() {
    assert_none(of_nodes("simulations").changes(&setup()));
}

#[test]
fn version_1_edges() {
    assert_none(of_nodes("edges").changes(&setup()));
}

#[test]
fn version_1_presets() {
    assert_none(of_nodes("presets").changes(&setup()));
}

#[test]
fn version_1_built_in_graphs() {
    let specimen =
        |name| Specimen::of_outputs(1, format!("graph_{name}"), Graph::built_in(name).unwrap());
    assert_none(GRAPHS.into_iter().flat_map(|name| specimen(name).changes(&setup())).collect());
}
