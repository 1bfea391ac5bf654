//! Chains of any kinds of node, with any settings, for property tests.

use orogen::Graph;
use proptest::prelude::*;
use proptest::sample::Index;

use crate::catalogue::{KINDS, list, name};

/// Its kind, and for each input: whether to wire it, to what, and how far along its slider it is.
pub type RandomNode = (Index, Vec<(i32, Index, f64)>);

pub fn random_nodes(count: std::ops::Range<usize>) -> impl Strategy<Value = Vec<RandomNode>> {
    let inputs = prop::collection::vec((0..4, any::<Index>(), 0.0..=1.0f64), 16);
    prop::collection::vec((any::<Index>(), inputs), count)
}

/// After the graph's last node, if it has any. The last of them gives the height.
pub fn add_random_nodes(graph: &mut Graph, prefix: &str, nodes: &[RandomNode]) {
    add_random_nodes_of(graph, prefix, nodes, |_| true)
}

/// The same, with only the kinds that are `wanted`.
pub fn add_random_nodes_of(
    graph: &mut Graph,
    prefix: &str,
    nodes: &[RandomNode],
    wanted: impl Fn(&serde_json::Value) -> bool,
) {
    let usable: Vec<_> = KINDS
        .iter()
        .filter(|kind| {
            kind["outputs"][0]["type"] == "number"
                && !["Import", "Stamp", "Imitate"].contains(&name(kind))
                && wanted(kind)
        })
        .collect();
    let mut sources: Vec<String> = Vec::new();
    for (number, (kind, choices)) in nodes.iter().enumerate() {
        let last = graph.node_names().last().map(str::to_owned);
        let (node, kind) = (format!("{prefix}{number}"), *kind.get(&usable));
        let revision = kind["revision"].as_u64().unwrap() as u32;
        graph.add_node_at_revision(&node, name(kind), revision).unwrap();
        let inputs = list(kind, "inputs").iter().zip(choices);
        for (place, (input, (action, pick, share))) in inputs.enumerate() {
            let end = |end: usize| input["slider"][end].as_f64().unwrap();
            let value = match (input["type"].as_str().unwrap(), &last) {
                _ if name(input) == "resolution" => "33".into(),
                ("number", _) if input["wireable"] == false => continue,
                ("number", Some(last)) if place == 0 => last.clone(),
                ("number", _) if *action == 0 && number > 0 => pick.get(&sources).clone(),
                ("number", _) => (end(0) + share * (end(1) - end(0))).min(end(1)).to_string(),
                ("choice", _) => pick.get(list(input, "options")).as_str().unwrap().into(),
                _ => continue,
            };
            graph.set_ron(&node, name(input), &value).unwrap();
        }
        let numbers = list(kind, "outputs").iter().filter(|output| output["type"] == "number");
        sources.extend(numbers.map(|output| format!("{node}.{}", name(output))));
        graph.set_output("height", &node).unwrap();
    }
}
