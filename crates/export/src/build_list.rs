//! A graph's named exports, ready to run.

use std::collections::HashMap;

use orogen_base::error::{Error, Result};
use orogen_base::{files, names};
use orogen_graph::document::Graph;
use orogen_graph::plan::{Assets, Plan};

use super::build::Build;
use super::{BuildSettings, Export, Rerun, occlusion};
use crate::BuildError;

/// Those called `wanted`, or all if that is empty. Each skips its work if its files are up to date.
///
/// Any mistake in one of them is refused before another is written, and so are two that write one
/// file.
pub fn builds(
    graph: &Graph,
    wanted: &[String],
    assets: &mut Assets,
) -> Result<Vec<(String, Export)>> {
    let known = || graph.builds().map(|(name, _)| name);
    let file = graph.origin.title();
    if known().next().is_none() {
        return Err(BuildError::NoBuilds { file }.into());
    }
    let find = |name: &String| {
        names::position(known(), name).ok_or_else(|| {
            BuildError::Unknown {
                file: file.clone(),
                cause: names::unknown("build", name, known()),
            }
            .into()
        })
    };
    let chosen = wanted.iter().map(find).collect::<Result<Vec<_>>>()?;
    let mut list = Vec::new();
    let mut writers = HashMap::new();
    for (_, name) in
        known().enumerate().filter(|(index, _)| chosen.is_empty() || chosen.contains(index))
    {
        let refuse = |cause: Error| -> Error {
            BuildError::Faulty { file: file.clone(), name: name.into(), cause: Box::new(cause) }
                .into()
        };
        let export = Export { rerun: Rerun::IfStale, ..graph.build_named(name).describe(graph) };
        let varied = export.variation.applied_to(graph).map_err(refuse)?;
        let (graph, whole) = occlusion::added(&varied, &export)?;
        let plan = Plan::new(&graph, assets);
        let build = Build::new(&plan, &whole).map_err(refuse)?;
        build.refuse_replacing_others_files().map_err(refuse)?;
        for path in build.paths_with_companions() {
            // Some file systems ignore case.
            if let Some(other) = writers
                .insert(files::resolved(&path).to_string_lossy().to_lowercase(), name)
                .filter(|other| *other != name)
            {
                return Err(refuse(BuildError::SameFile { other: other.into(), path }.into()));
            }
        }
        list.push((name.to_owned(), export));
    }
    Ok(list)
}
