//! Every frozen graph, with the numeric code optimised as users get it. An optimiser can change a
//! terrain that every other test sees as right: see `orogen_base::extremes`.

#[path = "../../../tests/suite/specimen.rs"]
mod specimen;

use std::path::Path;

use orogen_runtime::{CpuEngine, Field, Graph, Request};
use specimen::{SIZE, Setup, Specimen, assert_none};

/// The graph that `index`, a file in `dense`, is of.
fn specimen(version: u32, index: &Path) -> Specimen {
    let name = index.file_stem().unwrap().to_str().unwrap().to_owned();
    let graph = match name.strip_prefix("graph_") {
        Some(built_in) => Graph::built_in(built_in),
        None => Graph::load(index.ancestors().nth(2).unwrap().join(format!("{name}.ron"))),
    };
    if version > 1 || name.starts_with("graph_") {
        return Specimen::of_outputs(version, name, graph.unwrap());
    }
    // Version 1's files are frozen node by node.
    let lines = std::fs::read_to_string(index).unwrap();
    let wires = lines.lines().map(|line| line.split(' ').next().unwrap());
    let outputs =
        wires.map(|wire| (wire.into(), Request::new(SIZE[0], SIZE[1]).node(wire))).collect();
    Specimen { version, name, graph: graph.unwrap(), outputs }
}

fn check(version: u32, graphs: usize) {
    let engine = CpuEngine::new().unwrap();
    let setup = Setup {
        fixtures: Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/fixtures"),
        evaluate: &|graph, request| engine.evaluate(graph, request).unwrap(),
        is_cpu: true,
    };
    let files = std::fs::read_dir(setup.fixtures.join(format!("v{version}/dense"))).unwrap();
    let paths = files.map(|entry| entry.unwrap().path());
    let indexes: Vec<_> = paths.filter(|path| path.extension().unwrap() == "txt").collect();
    assert_eq!(indexes.len(), graphs);
    assert_none(
        indexes.iter().flat_map(|index| specimen(version, index).changes(&setup)).collect(),
    );
}

#[test]
#[cfg_attr(debug_assertions, ignore = "for --release; the main suite checks a debug build")]
fn version_1_keeps_its_bits() {
    check(1, 22);
}

#[test]
#[cfg_attr(debug_assertions, ignore = "for --release; the main suite checks a debug build")]
fn version_2_keeps_its_bits() {
    check(2, 9);
}
