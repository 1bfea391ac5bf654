//! Revisions, mostly by way of Thermal, which is quick to run on a small grid.

use eframe::egui::{Key, Modifiers};
use orogen_base::values::Value;
use orogen_graph::catalogue;
use orogen_graph::document::{Graph, Node};
use orogen_graph::plan::{Assets, Plan, Source};
use orogen_nodes::FileUse;

use super::driver::{Driver, text};
use crate::edits::prelude::*;

#[test]
fn a_file_is_version_2_only_while_it_uses_a_later_revision() {
    let mut graph =
        Graph::parse(&text(r#""out": Thermal(revision: 1)"#).replace("version: 1", "version: 2"))
            .unwrap();
    graph.add_node("added", "Thermal").unwrap();
    assert!(graph.to_ron().contains("version: 1,") && !graph.to_ron().contains("revision"));

    for pasted in [
        r#""new": Thermal(revision: 2, duration: 0.5)"#,
        r#""new": Preset(revision: 2, path: "plains")"#,
    ] {
        graph.paste(pasted, [0, 0]).unwrap();
        let saved = graph.to_ron();
        assert!(saved.contains("version: 2,") && saved.contains(pasted), "{saved}");
        assert_eq!(Graph::parse(&saved).unwrap(), graph);
        graph.remove_node("new").unwrap();
        assert!(graph.to_ron().contains("version: 1,"));
    }
}

#[test]
fn a_revision_has_its_own_inputs_and_its_own_digests() {
    let error = Graph::parse(&text(r#""out": Thermal(seed: 5)"#)).unwrap_err();
    assert!(error.to_string().contains("unknown Thermal input \"seed\""), "{error}");
    Graph::parse(&text(r#""out": Thermal(revision: 2, seed: 5)"#)).unwrap();

    let digests = ["Thermal()", "Thermal(revision: 2)"].map(|node| {
        let graph =
            Graph::parse(&text(&format!(r#""a": {node}, "out": Blur(input: "a")"#))).unwrap();
        let plan = Plan::new(&graph, &mut Assets::default());
        plan[plan.field(&Source::Main).unwrap().link().unwrap().step].preparation_digest
    });
    assert_ne!(digests[0], digests[1]);
}

#[test]
fn the_editor_adds_the_newest_and_upgrades_an_old_node_in_one_step() {
    let mut driver = Driver::new(
        r#""hills": Ridge(scale: 900, amplitude: 900, octaves: 2), "flat": Preset(path: "mesa"),
        "out": Thermal(input: "hills", resolution: 65)"#,
    );
    let text = driver.graph().to_ron();
    let old = driver.shown();
    driver.select("out");
    driver.press("Upgrade");
    assert!(
        driver.graph().to_ron().contains(r#"Thermal(revision: 2, input: "hills", resolution: 65)"#)
    );
    assert!(driver.sees("Upgraded") && !driver.sees("This is revision") && driver.shown() != old);
    driver.key(Modifiers::COMMAND, Key::Z);
    assert!(driver.graph().to_ron() == text && driver.shown() == old);

    let mut graph = driver.graph().clone();
    graph.upgrade("flat").unwrap();
    assert!(graph.to_ron().contains(r#"Preset(revision: 2, path: "mesa")"#));

    for (query, name) in [("thermal", "thermal"), ("flatten", "level")] {
        driver.click(driver.free_spot());
        driver.key(Modifiers::NONE, Key::Tab);
        driver.enter(query);
        assert!(!driver.node(name).is_superseded());
    }
    assert_eq!(driver.node("thermal").revision, 2);
    assert_eq!(Node::for_file(FileUse::Preset, "plains").unwrap().revision, 2);
}

#[test]
fn upgrading_a_simulation_loses_no_value_but_the_resolution_of_a_grid_that_has_gone() {
    for old in catalogue::all_revisions()
        .filter(|kind| kind.grid().is_some() && !catalogue::is_newest(kind))
    {
        let mut graph =
            Graph::parse(&text(&format!(r#""out": {}(revision: {})"#, old.name, old.revision)))
                .unwrap();
        for input in &old.inputs {
            graph.set_value("out", &input.name, input.default.clone()).unwrap();
        }
        let mut before = graph.node("out").unwrap().values.clone();
        if catalogue::newest_of(old).input_named("resolution").is_none() {
            before.remove("resolution");
        }
        // These are converted to life size.
        before.retain(|key, value| match (old.name, key.as_str()) {
            ("Rivers", "catchment" | "width" | "depth") => false,
            _ => {
                *value != Value::Number(0.0)
                    || old.input_named(key).unwrap().guidance.sentinel.is_none()
            }
        });
        graph.upgrade("out").unwrap().unwrap();
        let after = &graph.node("out").unwrap().values;
        assert!(before.iter().all(|(key, value)| after.get(key) == Some(value)), "{old:?}");
    }
}

#[test]
fn upgrade_all_says_what_will_look_different_and_is_one_step() {
    let mut driver =
        Driver::new(r#""a": Thermal(resolution: 17), "out": Snow(input: "a", resolution: 17)"#);
    let text = driver.graph().to_ron();
    driver.press("Edit");
    driver.press("Upgrade All");
    assert!(driver.graph().nodes.values().all(|node| node.revision == 2));
    assert!(driver.sees("drifts with the wind") && driver.sees("Its depth is set to 8"));
    driver.key(Modifiers::COMMAND, Key::Z);
    assert!(driver.graph().to_ron() == text && !driver.sees("drifts with the wind"));
}
