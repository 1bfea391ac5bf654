//! Deleting a node leaves what bypassing it does, or else unwires.

use orogen_base::values::Signal;
use orogen_graph::catalogue;
use orogen_graph::document::{Graph, PRESETS};
use orogen_graph::plan::{Arg, Assets, Plan, Source};

use super::driver::text;
use crate::edits::prelude::*;

fn deleted(graph: &Graph, name: &str) -> Graph {
    let mut left = graph.clone();
    left.dissolve(name, &Plan::new(graph, &mut Assets::default())).unwrap();
    left
}

#[test]
fn deleting_lakes_takes_the_water_away_and_leaves_the_level_on_the_ground() {
    let mut graph = Graph::parse(&text(r#""out": Fbm(), "lakes": Lakes(input: "out")"#)).unwrap();
    graph.set_output("water", "lakes").unwrap();
    graph.set_output("level", "lakes.level").unwrap();
    let outputs: Vec<_> = deleted(&graph, "lakes")
        .outputs
        .iter()
        .map(|(name, wire)| format!("{name}: {wire}"))
        .collect();
    assert_eq!(outputs, ["height: out", "level: out"]);
}

/// `tests/suite/bypass.rs` holds what bypassing gives.
#[test]
fn every_output_of_every_kind_and_preset_is_rewired_as_it_is_bypassed() {
    let kinds = catalogue::all_revisions()
        .map(|kind| format!("{}(revision: {})", kind.name, kind.revision));
    let presets = PRESETS
        .iter()
        .flat_map(|preset| [preset, preset.newest()])
        .map(|preset| format!("Preset(revision: {}, path: {:?})", preset.revision, preset.name));
    let mut rewired = 0;
    for node in kinds.chain(presets) {
        let mut graph =
            Graph::parse(&text(&format!(r#""out": Constant(), "it": {node}"#))).unwrap();
        let plan = Plan::new(&graph, &mut Assets::default());
        for (index, input) in
            crate::edits::wireable_inputs("it", &graph.nodes["it"], &plan).iter().enumerate()
        {
            let source = format!("source{index}");
            let (kind, telling) = match input.signal() {
                Some(Signal::Color) => ("Gradient", "max"),
                Some(Signal::Layers) => ("Layers", "seed"),
                Some(Signal::Points) => ("Scatter", "seed"),
                Some(Signal::Lines) => ("Erode", "seed"),
                Some(Signal::Shapes) => {
                    graph.add_node(&source, "Map").unwrap();
                    graph.connect(&source, "it", &input.name).unwrap();
                    continue;
                }
                _ => ("Perlin", "seed"),
            };
            let (revision, output) =
                if input.signal() == Some(Signal::Lines) { (3, ".streams") } else { (1, "") };
            graph.add_node_at_revision(&source, kind, revision).unwrap();
            graph.set(&source, telling, index as f64).unwrap();
            graph.connect(&format!("{source}{output}"), "it", &input.name).unwrap();
        }
        let ports = &plan.ports("it").unwrap().outputs;
        for port in ports {
            graph.set_output(&format!("its {}", port.name), &format!("it.{}", port.name)).unwrap();
        }
        let left = Plan::new(&deleted(&graph, "it"), &mut Assets::default());
        graph.node_mut("it").unwrap().bypass = true;
        let bypassed = Plan::new(&graph, &mut Assets::default());
        for port in ports {
            let output = Source::Output(format!("its {}", port.name));
            match bypassed.field(&output).unwrap() {
                Arg::Fixed(_) => {
                    assert_eq!(left.output_name(&output), None, "{} of {node}", port.name)
                }
                wired => {
                    assert_eq!(
                        left.digest(&left.field(&output).unwrap()),
                        bypassed.digest(&wired),
                        "{} of {node}",
                        port.name
                    );
                    rewired += 1;
                }
            }
        }
    }
    assert!(rewired > 40, "only {rewired} outputs passed anything on");
}

#[test]
fn deleting_a_road_leaves_the_ground_alone() {
    let graph = Graph::parse(&text(
        r#""ground": Constant(value: 500), "path": Path(points: [(100, 100), (900, 100)]),
        "out": Level(input: "ground", height: -350, mask: "path")"#,
    ));
    let left = deleted(&graph.unwrap(), "path");
    let heights = orogen_engine::Engine::new()
        .unwrap()
        .evaluate(&left, &orogen_runtime::evaluate::Request::new(3, 3))
        .unwrap();
    assert_eq!(heights.range(), [500.0, 500.0]);
}
