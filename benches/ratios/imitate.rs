//! What Imitate adds to an export.

use orogen::bench::{self, Stage};
use orogen::{Export, Graph, Request};

use crate::{Engines, Outcome, race, ratio};

/// A new graph, with Imitate before its rivers. Its example is `example.tif`.
pub fn imitating() -> String {
    let node = r#""real": Imitate(input: "eroded", path: "example.tif"), "rivers":"#;
    crate::terrain::STARTER.replacen(r#"input: "eroded""#, r#"input: "real""#, 1).replacen(
        r#""rivers":"#,
        node,
        1,
    )
}

/// A square kilometre of `crags` at 2 m. The time does not depend on what an example shows.
pub fn write_example(engine: &orogen::Engine, folder: &std::path::Path) -> Outcome {
    let request = Request::new(2001, 2001).region(750, 750, 501, 501);
    engine.export(&Graph::built_in("crags")?, &Export::new(folder.join("example.tif"), request))?;
    Ok(())
}

pub fn against_none(Engines { cpu: engine, gpu }: &Engines) -> Outcome {
    let folder = tempfile::tempdir()?;
    write_example(engine, folder.path())?;
    let exporting = |text: String, mut seed: u32| {
        let folder = folder.path();
        move || {
            std::fs::write(folder.join("g.ron"), &text)?;
            let mut graph = Graph::load(folder.join("g.ron"))?;
            seed += 1;
            graph.set_seed(seed);
            engine.export(&graph, &Export::new(folder.join("a.png"), Request::new(4001, 4001)))?;
            Ok(())
        }
    };
    let times =
        race(2, exporting(imitating(), 9100), exporting(crate::terrain::STARTER.into(), 9200))?;
    ratio("A new graph at 2 m, 4001²: with Imitate / without", times, Some(8.0));

    let previewing = |size, stage, mut seed: u32| {
        let (folder, preview) = (folder.path(), bench::previewer(gpu, size, stage));
        preview.map(|preview| {
            move || {
                std::fs::write(folder.join("g.ron"), imitating())?;
                let mut graph = Graph::load(folder.join("g.ron"))?;
                seed += 1;
                graph.set_seed(seed);
                Ok(preview(&graph)?)
            }
        })
    };
    let times = race(2, previewing(257, Stage::Draft, 9300)?, previewing(1025, Stage::Lit, 9400)?)?;
    ratio("A new graph with Imitate, to its draft / to its first 1025² preview", times, Some(0.5));
    Ok(())
}
