//! A graph of plain noise: an edit, a reload and an export.
//!
//! `scripts/bench.sh` builds this file against an earlier release too, so it uses only what that
//! has.

use std::error::Error;
use std::time::Instant;

use orogen::{Device, Engine, Export, Graph, Request};

pub const TASKS: [&str; 5] = [
    "an edit to 1025² heights, on the adapter",
    "an edit to 1025² heights, on the CPU",
    "a reload to 1025² heights, on the adapter",
    "a reload to 1025² heights, on the CPU",
    "a 4097² PNG, on the CPU",
];

const ROUNDS: u32 = 9;

fn text(amplitude: u32) -> String {
    format!(
        r#"Terrain(version: 2, nodes: {{
            "hills": Fbm(scale: 2000, amplitude: {amplitude}),
            "crests": Ridge(scale: 3000, amplitude: 500),
            "both": Blend(a: "hills", b: "crests", mode: Add),
            "out": Warp(input: "both", strength: 200),
        }}, outputs: {{"height": "out"}})"#
    )
}

/// The best seconds for each of [`TASKS`].
pub fn times() -> Result<[f64; 5], Box<dyn Error>> {
    let folder = tempfile::tempdir()?;
    let file = folder.path().join("plain.ron");
    let engines = [Engine::on(Device::Gpu)?, Engine::on(Device::Cpu)?];
    let preview = Request::new(1025, 1025);
    let export = Export::new(folder.path().join("plain.png"), Request::new(4097, 4097));
    let mut graph = Graph::parse(&text(400))?;
    let mut best = [f64::MAX; 5];
    for round in 0..ROUNDS {
        for (task, best) in best.iter_mut().enumerate() {
            // Each has a number of its own, so that nothing is found ready.
            let amplitude = 401 + 5 * round + task as u32;
            std::fs::write(&file, text(amplitude))?;
            let started = Instant::now();
            match task {
                2 | 3 => graph = Graph::load(&file)?,
                _ => graph.set("hills", "amplitude", f64::from(amplitude))?,
            }
            match task {
                4 => drop(engines[1].export(&graph, &export)?),
                _ => drop(engines[task % 2].evaluate(&graph, &preview)?),
            }
            *best = best.min(started.elapsed().as_secs_f64());
        }
    }
    Ok(best)
}
