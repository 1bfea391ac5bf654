//! `orogen lock`, `orogen unlock` and `orogen extend`.

use std::path::PathBuf;

use clap::Args;
use orogen_base::error::Result;
use orogen_base::values::Zone;
use orogen_graph::document::Graph;
use orogen_graph::plan::Assets;

use super::{diff, terminal};

#[derive(Args)]
#[command(group = clap::ArgGroup::new("place").required(true))]
pub struct LockArgs {
    /// A graph file
    graph: PathBuf,
    /// What to call the lock
    name: String,
    /// Keep this box, in the graph's metres east and south
    #[arg(long = "box", group = "place", value_name = "X,Y,W,H", value_parser = metres, allow_hyphen_values = true)]
    inside: Option<[f64; 4]>,
    /// Keep all but this box
    #[arg(long, group = "place", value_name = "X,Y,W,H", value_parser = metres, allow_hyphen_values = true)]
    all_but: Option<[f64; 4]>,
    /// Metres outside it over which it gives way to the live land [default: 100, or less in a small
    /// world]
    #[arg(long, value_name = "METRES")]
    rim: Option<f64>,
}

#[derive(Args)]
pub struct UnlockArgs {
    /// A graph file
    graph: PathBuf,
    /// The lock's name
    name: String,
    /// Only say what would change
    #[arg(long)]
    dry_run: bool,
    /// Draw a map of what changes: png or jpg
    #[arg(short = 'o', value_name = "PICTURE")]
    picture: Option<PathBuf>,
}

#[derive(Args)]
#[command(group = clap::ArgGroup::new("sides").required(true).multiple(true))]
pub struct ExtendArgs {
    /// A graph file
    graph: PathBuf,
    /// Add this much in the west; less than 0 crops it
    #[arg(long, group = "sides", value_name = "METRES", allow_negative_numbers = true)]
    west: Option<f64>,
    /// The same, in the north
    #[arg(long, group = "sides", value_name = "METRES", allow_negative_numbers = true)]
    north: Option<f64>,
    /// The same, in the east
    #[arg(long, group = "sides", value_name = "METRES", allow_negative_numbers = true)]
    east: Option<f64>,
    /// The same, in the south
    #[arg(long, group = "sides", value_name = "METRES", allow_negative_numbers = true)]
    south: Option<f64>,
}

fn metres(text: &str) -> Result<[f64; 4], &'static str> {
    let numbers: Option<Vec<f64>> = text.split(',').map(|own| own.trim().parse().ok()).collect();
    numbers
        .and_then(|own| own.try_into().ok())
        .ok_or("expected four numbers, as in 2800,4700,700,700")
}

pub fn lock(arguments: &LockArgs) -> Result<()> {
    let LockArgs { graph: path, name, inside, all_but, rim } = arguments;
    let mut graph = Graph::load(path)?;
    let zone = Zone::of_box(inside.or(*all_but).unwrap_or_default(), all_but.is_some())?;
    graph.lock_zone(name, zone, *rim, &mut Assets::default())?;
    graph.save(path)?;
    terminal::say(format!("Locked {name:?} in {}.", path.display()));
    for node in graph.node_names().filter(|own| graph.acts_over_locks(own)) {
        terminal::say(format!(
            "{node:?} is over the locks, so an edit of it still changes that land."
        ));
    }
    Ok(())
}

pub fn unlock(UnlockArgs { graph: path, name, dry_run, picture }: &UnlockArgs) -> Result<()> {
    let before = Graph::load(path)?;
    let mut after = before.clone();
    after.unlock(name)?;
    // A lock that cannot be evaluated must still be possible to remove.
    match before.check().and_then(|()| after.check()) {
        Ok(()) => {
            _ = diff::tell(
                &before,
                &after,
                &diff::Options { picture: picture.as_deref(), ..Default::default() },
            )?
        }
        Err(cause) => terminal::warn(format!("what changes cannot be shown: {cause}")),
    }
    if !dry_run {
        after.save(path)?;
        terminal::say(format!("Unlocked {name:?} in {}.", path.display()));
    }
    Ok(())
}

pub fn extend(ExtendArgs { graph: path, west, north, east, south }: &ExtendArgs) -> Result<()> {
    let mut graph = Graph::load(path)?;
    let lock = graph.extend_world([west, north, east, south].map(|own| own.unwrap_or(0.0)))?;
    graph.save(path)?;
    let ([width, length], [x, y]) = (graph.world_size(), graph.world_corner());
    terminal::say(format!("{} is now {width} × {length} m, from ({x}, {y}).", path.display()));
    if let Some(name) = lock {
        terminal::say(format!(
            "The lock {name:?} keeps all the land that was there: no edit reaches it until you unlock it."
        ));
    }
    Ok(())
}
