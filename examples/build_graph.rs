//! Builds a graph in code, then saves it and exports a heightmap, in the folder given or the
//! current one.
//!
//!     cargo run --example build_graph -- FOLDER

use std::path::PathBuf;

use orogen::{Engine, Export, Graph, Request};

fn main() -> orogen::Result<()> {
    let folder = PathBuf::from(std::env::args().nth(1).unwrap_or_default());

    let mut graph = Graph::new();
    graph.add_node("peaks", "Swiss")?;
    graph.set("peaks", "amplitude", 800.0)?;
    graph.add_node("eroded", "Erode")?;
    graph.connect("peaks", "eroded", "input")?;
    graph.set_output("height", "eroded")?;
    graph.save(folder.join("peaks.ron"))?;

    let exported = Engine::new()?
        .export(&graph, &Export::new(folder.join("peaks.png"), Request::new(1025, 1025)))?;
    println!("Wrote {:?}, with heights {:?}", exported.files, exported.range);
    Ok(())
}
