//! A game loop that picks up every save of a graph, and of the files that it uses.
//!
//!     cargo run --example hot_reload -- land.ron

use std::time::Duration;

use orogen::{Engine, Request, Watcher};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut watcher = Watcher::new(std::env::args().nth(1).ok_or("usage: hot_reload GRAPH.ron")?)?;
    let engine = Engine::new()?;
    loop {
        if let Some(reloaded) = watcher.poll() {
            match reloaded.and_then(|graph| engine.evaluate(&graph, &Request::new(257, 257))) {
                Ok(terrain) => println!("New terrain, with heights {:?}", terrain.range()),
                Err(error) => eprintln!("Keeping the last good terrain: {error}"),
            }
        }
        // The rest of the frame.
        std::thread::sleep(Duration::from_millis(16));
    }
}
