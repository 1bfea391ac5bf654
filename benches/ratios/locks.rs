//! What locks cost an export, and what they save a rebuild.

use orogen::{Device, Engine, Export, Graph, Request};

use crate::levels::{WATERED, world};
use crate::{Engines, Outcome, race, ratio, seconds};

/// A box that is locked, and then the first of some text in the graph with what replaces it.
type Revision = ([f64; 4], [&'static str; 2]);

const OF_THE_ISLE: [Revision; 5] = [
    ([2750.0, 4700.0, 800.0, 800.0], ["at: (5200, 2500)", "at: (5500, 2500)"]),
    ([1300.0, 4200.0, 600.0, 600.0], ["seed: 0", "seed: 2"]),
    ([5400.0, 5400.0, 700.0, 700.0], ["lowlands: 0.2", "lowlands: 0.4"]),
    ([3200.0, 2600.0, 600.0, 600.0], ["height: 380", "height: 420"]),
    ([4500.0, 1200.0, 700.0, 700.0], ["seed: 2", "seed: 3"]),
];

const OF_A_LARGE_WORLD: [Revision; 5] = [
    ([11000.0, 18800.0, 1000.0, 1000.0], ["amplitude: 600", "amplitude: 650"]),
    ([5200.0, 16800.0, 1000.0, 1000.0], ["seed: 900", "seed: 901"]),
    ([21600.0, 21600.0, 1000.0, 1000.0], ["strength: 250", "strength: 300"]),
    ([12800.0, 10400.0, 1000.0, 1000.0], ["gain: 0.42", "gain: 0.45"]),
    ([18000.0, 4800.0, 1000.0, 1000.0], ["seed: 901", "seed: 902"]),
];

/// With nothing cached, as the program starts.
fn cold(graph: &Graph, export: &Export) -> Outcome {
    Engine::on(Device::Cpu)?.export(graph, export)?;
    Ok(())
}

pub fn five(_: &Engines) -> Outcome {
    let large = Graph::parse(&world(32, 900, WATERED))?;
    for (what, graph, revisions, side) in [
        ("A 4097² PNG of `isle`", Graph::built_in("isle")?, OF_THE_ISLE, 4097),
        ("An 8193² PNG of an eroded world of 32 km", large, OF_A_LARGE_WORLD, 8193),
    ] {
        let [mut locked, mut plain] = [graph.clone(), graph];
        for (number, (area, [old, new])) in revisions.into_iter().enumerate() {
            locked.lock(&format!("lock {number}"), area)?;
            for graph in [&mut locked, &mut plain] {
                let text = Some(graph.to_ron()).filter(|text| text.contains(old));
                *graph =
                    Graph::parse(&text.ok_or("an edit changes nothing")?.replacen(old, new, 1))?;
            }
        }
        let export = |graph: &Graph| {
            let folder = tempfile::tempdir()?;
            cold(graph, &Export::new(folder.path().join("land.png"), Request::new(side, side)))
        };
        let what = format!("{what}: five locks from five edits / none");
        ratio(&what, race(1, || export(&locked), || export(&plain))?, Some(1.5));
    }
    Ok(())
}

pub fn rebuild(_: &Engines) -> Outcome {
    let mut best = [f64::MAX; 2];
    for _ in 0..3 {
        let folder = tempfile::tempdir()?;
        let export = Export::new(folder.path().join("land.png"), Request::new(8193, 8193)).tiles(8);
        let mut graph = Graph::parse(include_str!("../../graphs/starter.ron"))?;
        best[1] = best[1].min(seconds(|| cold(&graph, &export))?);
        graph.lock_all_but("rest", [3000.0, 3000.0, 1000.0, 1000.0])?;
        graph.set("mountains", "amplitude", 700.0)?;
        best[0] = best[0].min(seconds(|| cold(&graph, &export))?);
    }
    ratio(
        "64 tiles of a new graph, after an edit with all but one locked / the first time",
        best,
        Some(0.15),
    );
    Ok(())
}
