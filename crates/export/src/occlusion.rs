//! Baking ambient occlusion on request: it is one more output, of a copy of the graph.

use std::sync::Arc;

use orogen_base::error::Result;
use orogen_base::limits;
use orogen_base::values::Signal;
use orogen_graph::document::{Graph, HEIGHT_OUTPUT};
use orogen_graph::plan::{Assets, Plan, Source};

use super::Export;
use crate::ExportError;

/// The graph with that output if the export asks for it, and the export with the name that it got.
pub fn added(graph: &Graph, export: &Export) -> Result<(Graph, Export)> {
    let mut graph = graph.clone();
    let mut export = export.clone();
    let Some(wanted) = export.occlusion.clone() else { return Ok((graph, export)) };
    let plan = Plan::new(&graph, &mut Assets::default());
    let source = &export.request.source;
    let signal = plan.signal(&plan.field(source)?);
    let ground = match (source, plan.output_name(source)) {
        _ if signal != Signal::Number => {
            return Err(ExportError::OcclusionNeedsHeights(signal).into());
        }
        (Source::Node(wire), _) => wire.to_string(),
        // An output that only its locks have is level ground elsewhere.
        (_, name) => {
            name.and_then(|own| graph.outputs.get(own)).map(ToString::to_string).unwrap_or_default()
        }
    };
    let is_free = |name: &String| {
        graph.output(name).is_none()
            && graph.node_names().all(|node| !node.starts_with(&format!("{name} ")))
    };
    let name = std::iter::once(wanted.clone())
        .chain((2..).map(|number| format!("{wanted}{number}")))
        .find(is_free)
        .unwrap_or(wanted);
    let resolution =
        export.request.size[0].max(export.request.size[1]).clamp(17, limits::GRID_SIDE);
    add(&mut graph, &name, &ground, resolution)?;
    let output = plan.output_name(source).unwrap_or(HEIGHT_OUTPUT);
    for lock in graph.locks.values_mut() {
        let own = &mut Arc::make_mut(lock).graph;
        let ground = own.output(output).map(|(_, wire)| wire.to_string());
        ground.map(|ground| add(own, &name, &ground, resolution)).transpose()?;
    }
    export.occlusion = Some(name);
    Ok((graph, export))
}

fn add(graph: &mut Graph, name: &str, ground: &str, resolution: u32) -> Result<()> {
    let hidden = format!("{name} hidden");
    let open = format!("{name} open");
    graph.add_node(&hidden, "Occlusion")?;
    if !ground.is_empty() {
        graph.connect(ground, &hidden, "input")?;
    }
    graph.set(&hidden, "radius", 0.05 * graph.world.longer_side().max(0.1))?;
    graph.set(&hidden, "resolution", resolution.into())?;
    graph.add_node(&open, "Math")?;
    graph.set(&open, "a", 1.0)?;
    graph.set_ron(&open, "operation", "Subtract")?;
    graph.connect(&hidden, &open, "b")?;
    graph.set_output(name, &open)
}
