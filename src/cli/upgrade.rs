//! `orogen upgrade`.

use std::path::Path;

use orogen_base::error::Result;
use orogen_graph::document::Graph;
use orogen_graph::plan::Assets;

use super::terminal;

pub fn run(path: &Path) -> Result<()> {
    let mut graph = Graph::load(path)?;
    let upgraded = graph.upgrade_all()?;
    let renamed = graph.follow_renamed(&mut Assets::default());
    let file = path.display();
    if upgraded.is_empty() && renamed.is_empty() {
        terminal::say(format!("{file}: every node is at its newest revision."));
    } else {
        graph.save(path)?;
        terminal::say(format!("Upgraded {file}:"));
    }
    for node in upgraded {
        terminal::say(format!("  {}", node.title));
        node.notes.iter().for_each(|note| terminal::say(format!("    {note}")));
    }
    renamed.iter().for_each(|note| terminal::say(format!("  {note}")));
    for preset in graph.superseded_preset_files() {
        terminal::say(format!(
            "{file} uses {0}, which has old nodes. Other graphs may use it too, so it is left \
             for: orogen upgrade {0}",
            preset.display()
        ));
    }
    Ok(())
}
