//! `orogen pack`.

use std::path::PathBuf;

use clap::Args;
use orogen_base::error::Result;
use orogen_graph::document::Graph;
use orogen_graph::pack::Pack;

use super::terminal;

#[derive(Args)]
pub struct PackArgs {
    /// A graph file, or the name of a built-in graph
    graph: PathBuf,
    /// The folder to gather it in
    #[arg(short = 'o', value_name = "FOLDER")]
    folder: PathBuf,
    /// Replace any files there that differ
    #[arg(long)]
    force: bool,
}

pub fn run(PackArgs { graph, folder, force }: &PackArgs) -> Result<()> {
    const MOST_LISTED: usize = 30;
    let pack = Pack::of(&Graph::open(graph)?)?;
    pack.write(folder, *force)?;
    let paths = Vec::from_iter(pack.paths());
    terminal::say(format!("Packed into {}:", folder.display()));
    paths
        .iter()
        .rev()
        .take(MOST_LISTED)
        .for_each(|own| terminal::say(format!("  {}", own.display())));
    if paths.len() > MOST_LISTED {
        terminal::say(format!("  and {} more", paths.len() - MOST_LISTED));
    }
    pack.notes.iter().for_each(terminal::say);
    Ok(())
}
