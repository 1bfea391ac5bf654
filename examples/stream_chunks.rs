//! Evaluates chunks of a very large map on demand, as a game would around its player.
//!
//!     cargo run --example stream_chunks

use orogen::{Engine, Graph, Request};

const MAP_SIDE: u32 = 65_537;
const CHUNK_CELLS: u32 = 256;

fn main() -> orogen::Result<()> {
    let engine = Engine::new()?;
    let mut graph = Graph::built_in("swiss")?;
    graph.set("land", "amplitude", 1200.0)?;

    for column in 100..104 {
        // One sample more than its cells, so that each chunk shares an edge with the next.
        let request = Request::new(MAP_SIDE, MAP_SIDE).region(
            column * CHUNK_CELLS,
            0,
            CHUNK_CELLS + 1,
            CHUNK_CELLS + 1,
        );
        let chunk = engine.evaluate(&graph, &request)?;
        println!(
            "chunk {column}: west corner {:?} m, east corner {:?} m",
            chunk.get(0, 0),
            chunk.get(CHUNK_CELLS, 0)
        );
    }
    Ok(())
}
