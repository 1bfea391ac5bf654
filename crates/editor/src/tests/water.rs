//! Water nodes that are added from the menu join each other.

use orogen_graph::document::{Graph, Node};
use orogen_graph::plan::Assets;

use super::driver::text;
use crate::edits::prelude::*;
use crate::edits::{Attachment, NewNode};

fn with_added(additions: &[(&str, &str)]) -> Graph {
    let mut graph = Graph::parse(&text(r#""out": Fbm()"#)).unwrap();
    for (kind, after) in additions {
        let attachment = &Attachment::After(orogen_base::values::Wire::to(after));
        let new = NewNode {
            title: &kind.to_lowercase(),
            node: Node::newest(kind).unwrap(),
            corner: [0, 0],
            attachment,
            viewed: None,
        };
        graph.add(new, &mut Assets::default()).unwrap();
    }
    graph
}

fn outputs(graph: &Graph) -> Vec<String> {
    graph.outputs.iter().map(|(name, wire)| format!("{name}: {wire}")).collect()
}

fn source(graph: &Graph, node: &str, input: &str) -> String {
    graph.nodes[node].wire(input).unwrap().to_string()
}

#[test]
fn later_water_takes_in_the_earlier() {
    let graph = with_added(&[("Rivers", "out"), ("Lakes", "rivers")]);
    assert_eq!(outputs(&graph), ["height: lakes.height", "water_level: lakes.water_level"]);
    assert_eq!(source(&graph, "lakes", "water_level"), "rivers.water_level");
}

#[test]
fn water_that_is_put_upstream_is_passed_down() {
    let graph = with_added(&[("Rivers", "out"), ("Coast", "out"), ("Lakes", "out")]);
    assert_eq!(outputs(&graph), ["height: rivers", "water_level: rivers.water_level"]);
    assert_eq!(source(&graph, "rivers", "water_level"), "coast.water_level");
    assert_eq!(
        [source(&graph, "coast", "water_level"), source(&graph, "coast", "input")],
        ["lakes.water_level", "lakes.height"]
    );
}
