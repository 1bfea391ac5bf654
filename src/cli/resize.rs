//! `orogen resize`.

use std::path::PathBuf;

use clap::Args;
use orogen_base::error::Result;
use orogen_graph::document::Graph;
use orogen_graph::plan::{Assets, Plan};

use super::terminal;

#[derive(Args)]
pub struct ResizeArgs {
    /// A graph file
    graph: PathBuf,
    /// The new length of the map's longer side
    #[arg(long, value_name = "METRES")]
    size: f64,
}

pub fn run(ResizeArgs { graph: path, size }: &ResizeArgs) -> Result<()> {
    let (mut graph, assets) = (Graph::load(path)?, &mut Assets::default());
    // What a preset's values are measured in is only known if it can be read.
    Plan::new(&graph, assets).require_every_output()?;
    let before = graph.world.longer_side();
    let notes = graph.resize(*size, assets)?;
    Plan::new(&graph, assets).require_every_output()?;
    if *size != before {
        graph.save(path)?;
    }
    let [width, length] = graph.world_size();
    let percent = (1e4 * size / before).round() / 100.0;
    terminal::say(format!(
        "{} is now {width} × {length} m. Its lengths and heights are {percent}% of what they were.",
        path.display()
    ));
    notes.iter().for_each(terminal::say);
    Ok(())
}
