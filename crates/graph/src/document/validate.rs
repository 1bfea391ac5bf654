//! The rules that every graph keeps, whether it was read or edited.

use std::collections::{HashSet, VecDeque};

use orogen_base::error::Diagnostic;
use orogen_base::values::{ANY, Invalid, Signal, Value, Wire, World, check_range};
use orogen_base::{limits, names};
use orogen_nodes::{Form, Input, InputType};
use petgraph::graph::{DiGraph, NodeIndex};

use super::{Graph, Location};

pub fn world(world: &World) -> Result<(), Invalid> {
    world.margins.iter().try_for_each(|own| check_range("the world's margin", *own, ANY))?;
    let mut sides = world.size.into_iter().chain(world.frame());
    sides.try_for_each(|side| check_range("the world's size", side, limits::WORLD_METRES))?;
    world.sea_level.map_or(Ok(()), |level| check_range("the sea level", level, ANY))
}

/// The index among `outputs` of the one that `wire` names.
pub fn find_output<'a>(
    mut outputs: impl Iterator<Item = &'a str> + Clone,
    wire: &Wire,
) -> Result<usize, Invalid> {
    match &wire.output {
        None => outputs.next().map(|_| 0).ok_or_else(|| Invalid::NoOutputs(wire.node.clone())),
        Some(name) => names::position(outputs.clone(), name).ok_or_else(|| {
            Invalid::UnknownOutput(wire.clone(), names::unknown("output", name, outputs))
        }),
    }
}

/// Checks that `wire` leads to an output, and to one that `input` takes if that is given.
pub fn wire(graph: &Graph, wire: &Wire, input: Option<&Input>) -> Result<(), Invalid> {
    let Some(source) = graph.nodes.get(&wire.node) else {
        return Err(
            if let Some(input) = input
                && let InputType::Choice(own) = input.ty
            {
                names::unknown(&input.name, &wire.to_string(), own.names.iter().copied()).into()
            } else if let Some(input) = input.filter(|own| own.ty == InputType::Flag) {
                input.wrong_type()
            } else if wire.to_string().replace(',', ".").parse::<f64>().is_ok() {
                Invalid::QuotedNumber(wire.clone())
            } else {
                names::unknown("node", &wire.node, graph.node_names()).into()
            },
        );
    };
    if let Some(input) =
        input.filter(|input| input.takes_only_a_knob() && source.kind.form != Form::Parameter)
    {
        return Err(input.not_wireable());
    }
    // A preset's outputs are in its own file, which the planner reads.
    if source.kind.form == Form::Preset {
        return Ok(());
    }
    find_output(source.kind.outputs.iter().map(|output| output.name), wire)?;
    match (signal(graph, wire), input) {
        (Some(gives), Some(input)) if !input.takes(gives) && !input.takes_only_a_knob() => {
            Err(Invalid::WrongSignal {
                wire: wire.clone(),
                gives,
                takes: input.signal().unwrap_or(Signal::Number),
            })
        }
        _ => Ok(()),
    }
}

/// What a wire carries, where the graph alone can tell. The planner knows the rest.
pub fn signal<'a>(graph: &'a Graph, mut wire: &'a Wire) -> Option<Signal> {
    // The graph may still have a cycle.
    for _ in 0..limits::NESTED_MOVES {
        let source = graph.nodes.get(&wire.node)?;
        let output = &source.kind.outputs
            [find_output(source.kind.outputs.iter().map(|output| output.name), wire).ok()?];
        match output
            .follows()
            .map(|input| source.kind.input(input))
            .filter(|input| input.takes_color)
            .map(|input| source.value(input))
        {
            Some(Value::Wire(further)) => wire = further,
            Some(value) => return Some(value.signal()),
            None => return Some(output.signal()),
        }
    }
    None
}

/// Every broken wire and every cycle. Wires to the `unreadable` nodes are passed over.
pub fn wiring(graph: &Graph, unreadable: &HashSet<String>) -> Vec<Diagnostic> {
    let inputs = graph.nodes.iter().flat_map(|(name, node)| {
        node.wires().map(move |(input, wire)| {
            (Location::input(name, input), wire, Some(node.input_at(input)))
        })
    });
    let outputs =
        graph.outputs.iter().map(|(name, wire)| (Location::Output(name.clone()), wire, None));
    let broken = inputs
        .chain(outputs)
        .filter(|(_, link, _)| !unreadable.contains(&link.node))
        .filter_map(|(location, link, wanted)| {
            Some(graph.diagnostic(&location, wire(graph, link, wanted.as_deref()).err()?))
        });
    broken.chain(cycles(graph)).take(limits::DIAGNOSTICS).collect()
}

fn cycles(graph: &Graph) -> impl Iterator<Item = Diagnostic> {
    let flow = graph.flow();
    // Kosaraju's algorithm is iterative here, so a long chain cannot overflow the stack.
    petgraph::algo::kosaraju_scc(&flow).into_iter().filter_map(move |group| {
        let first = *group.iter().min()?;
        if group.len() == 1 && !flow.contains_edge(first, first) {
            return None;
        }
        let path = route(graph, &flow, first, first)?;
        Some(graph.diagnostic(
            &Location::Node(path[0].to_owned()),
            format!("cycle: {}", path.join(" -> ")),
        ))
    })
}

/// Says what cycle a wire from `source` into `target` would close.
pub fn no_cycle(graph: &Graph, source: &str, target: &str) -> Result<(), Invalid> {
    let index = |name| graph.nodes.get_index_of(name).map(NodeIndex::new);
    let path = match (index(target), index(source)) {
        _ if source == target => Some(vec![target]),
        (Some(from), Some(to)) => route(graph, &graph.flow(), from, to),
        _ => None,
    };
    match path {
        Some(path) => {
            Err(Invalid::Cycle(path.into_iter().chain([target]).map(str::to_owned).collect()))
        }
        None => Ok(()),
    }
}

/// The names along a shortest path of at least one wire, both ends included.
fn route<'a>(
    graph: &'a Graph,
    flow: &DiGraph<(), ()>,
    from: NodeIndex,
    to: NodeIndex,
) -> Option<Vec<&'a str>> {
    let mut came_from = vec![None; flow.node_count()];
    let mut queue = VecDeque::from([from]);
    while came_from[to.index()].is_none() {
        let node = queue.pop_front()?;
        for next in flow.neighbors(node) {
            if came_from[next.index()].is_none() {
                came_from[next.index()] = Some(node);
                queue.push_back(next);
            }
        }
    }
    let mut path = vec![to, came_from[to.index()]?];
    while path[path.len() - 1] != from {
        path.push(came_from[path[path.len() - 1].index()]?);
    }
    path.iter().rev().map(|node| Some(graph.nodes.get_index(node.index())?.0.as_str())).collect()
}

impl Graph {
    /// Fails if a file of this graph could not be opened again for its wires.
    #[doc(hidden)]
    pub fn require_sound_wiring(&self) -> orogen_base::error::Result<()> {
        wiring(self, &HashSet::new())
            .into_iter()
            .next()
            .map_or(Ok(()), |broken| Err(broken.at(None, None).into()))
    }

    /// The wires as edges from source to reader. Indices are those of `nodes`.
    #[doc(hidden)]
    pub fn flow(&self) -> DiGraph<(), ()> {
        let mut flow = DiGraph::with_capacity(self.nodes.len(), self.nodes.len());
        let indices: Vec<_> = self.nodes.keys().map(|_| flow.add_node(())).collect();
        for (node, reader) in self.nodes.values().zip(&indices) {
            for source in node.wires().filter_map(|(_, wire)| self.nodes.get_index_of(&wire.node)) {
                flow.add_edge(indices[source], *reader, ());
            }
        }
        flow
    }

    /// Node indices with every source before its readers.
    #[doc(hidden)]
    pub fn sorted(&self) -> Vec<usize> {
        let flow = self.flow();
        let reversed = petgraph::visit::Reversed(&flow);
        // A post-order walk up the wires keeps file order wherever the wires allow it.
        let mut walk = petgraph::visit::DfsPostOrder::empty(reversed);
        let mut order = Vec::with_capacity(self.nodes.len());
        for start in flow.node_indices() {
            walk.move_to(start);
            while let Some(node) = walk.next(reversed) {
                order.push(node.index());
            }
        }
        order
    }
}
