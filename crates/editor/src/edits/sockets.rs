//! The inputs that the canvas and the inspector show for a node.

use easy_ext::ext;
use orogen_graph::document::{ARGUMENT_PREFIX, Node};
use orogen_graph::plan::Plan;
use orogen_nodes::{Input, NodeKind};

#[ext(NodeKindSockets)]
pub impl NodeKind {
    /// The output that has its road built or its lakes dug. It is previewed until another is
    /// picked.
    fn ground_output(&self) -> Option<usize> {
        self.outputs.iter().position(|output| output.is_new_ground)
    }
}

/// Every input of the node, a Preset's or Custom's own included, each named by where the node
/// stores it.
pub fn all_inputs(name: &str, node: &Node, plan: &Plan) -> Vec<Input> {
    let arguments =
        arguments(name, node, plan).into_iter().map(|(key, input)| Input { name: key, ..input });
    node.kind.inputs.iter().cloned().chain(arguments).collect()
}

/// Those that take any wire, or have one.
pub fn wireable_inputs(name: &str, node: &Node, plan: &Plan) -> Vec<Input> {
    all_inputs(name, node, plan)
        .into_iter()
        .filter(|input| input.signal().is_some() || node.wire(&input.name).is_some())
        .collect()
}

/// What the node's `inputs` map can hold, and any strays that it does hold, each with where the
/// node stores it.
pub fn arguments(name: &str, node: &Node, plan: &Plan) -> Vec<(String, Input)> {
    let declared = plan.ports(name).into_iter().flat_map(|ports| &ports.arguments);
    let mut all: Vec<_> =
        declared.map(|argument| (argument.key.clone(), argument.input.clone())).collect();
    for (written, _) in node.arguments() {
        let key = format!("{ARGUMENT_PREFIX}{written}");
        if all.iter().all(|(known, _)| *known != key) {
            all.push((
                key,
                Input { help: "Not declared under this name.".into(), ..Input::argument(written) },
            ));
        }
    }
    all
}
