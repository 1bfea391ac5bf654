//! `orogen build`.

use std::path::PathBuf;
use std::time::Instant;

use clap::Args;
use orogen_base::error::Result;
use orogen_export::{Export, Rerun, builds};
use orogen_graph::document::Graph;
use orogen_graph::plan::{Assets, Plan};

use super::args::{CacheArgs, DeviceArgs};
use super::export::report;
use super::terminal;
use super::terminal::Bar;

#[derive(Args)]
pub struct BuildArgs {
    /// A graph file
    graph: PathBuf,
    /// The builds to write [default: all]
    #[arg(value_name = "NAME")]
    names: Vec<String>,
    /// Write even those that are up to date
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    device: DeviceArgs,
    #[command(flatten)]
    caches: CacheArgs,
}

pub fn run(arguments: &BuildArgs) -> Result<()> {
    let graph = Graph::open(&arguments.graph)?;
    let mut assets = Assets::default();
    let list = builds(&graph, &arguments.names, &mut assets)?;
    let bar = Bar::new();
    let engine = terminal::open_engine(arguments.device.device, &arguments.caches)?;
    let plan = Plan::new(&graph, &mut assets);
    for (name, export) in &list {
        for warning in engine.forewarnings(&plan, export) {
            terminal::warn(format!("{name}: {warning}"));
        }
    }
    // Its imports may be large, and each export reads them again.
    drop((plan, assets));
    for (name, export) in list {
        let started = Instant::now();
        let export = Export {
            request: export.request.progress(&bar.progress),
            rerun: if arguments.force { Rerun::Forced } else { export.rerun },
            ..export
        };
        let result = engine.export(&graph, &export);
        bar.clear();
        let exported = result?;
        if exported.files.is_empty() {
            terminal::say(format!("{name}: up to date."));
        } else {
            terminal::say(format!("{name}:"));
            report(&export, &exported, started);
        }
    }
    Ok(())
}
