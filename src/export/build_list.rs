//! A graph's named exports, ready to run.

use std::collections::HashMap;

use super::build::Build;
use super::{Export, Rerun, occlusion};
use crate::document::Graph;
use crate::error::{Error, Result};
use crate::files;
use crate::names;
use crate::plan::{Assets, Plan};

/// Those called `wanted`, or all if that is empty. Each skips its work if its files are up to date.
///
/// Any mistake in one of them is refused before another is written, and so are two that write one file.
pub fn builds(graph: &Graph, wanted: &[String]) -> Result<Vec<(String, Export)>> {
    let known = || graph.builds().map(|(name, _)| name);
    let file = graph.origin.title();
    if known().next().is_none() {
        return Err(Error::Request(format!(
            "{file} has no builds; add some in the editor's Export dialog, or as in builds: {{\"unity\": (target: Unity, file: \"land.raw\")}}"
        )));
    }
    let find = |name: &String| {
        names::position(known(), name)
            .ok_or_else(|| Error::Request(format!("{file}: {}", names::unknown("build", name, known()))))
    };
    let chosen = wanted.iter().map(find).collect::<Result<Vec<_>>>()?;
    let (mut list, mut writers, mut assets) = (Vec::new(), HashMap::new(), Assets::default());
    for (_, name) in known().enumerate().filter(|(index, _)| chosen.is_empty() || chosen.contains(index)) {
        let refuse = |cause: &dyn std::fmt::Display| Error::Request(format!("{file}, build {name:?}: {cause}"));
        let export = Export { rerun: Rerun::IfStale, ..graph.build_named(name).describe(graph) };
        let (graph, whole) = occlusion::added(graph, &export)?;
        let plan = Plan::new(&graph, &mut assets);
        for path in Build::new(&plan, &whole).map_err(|error| refuse(&error))?.paths_with_companions() {
            // Some file systems ignore case.
            if let Some(other) = writers
                .insert(files::resolved(&path).to_string_lossy().to_lowercase(), name)
                .filter(|other| *other != name)
            {
                return Err(refuse(&format!(
                    "build {other:?} writes {} too; give one of them another file",
                    path.display()
                )));
            }
        }
        list.push((name.to_owned(), export));
    }
    Ok(list)
}
