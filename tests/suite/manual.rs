//! The manual against the product.

use std::path::{Path, PathBuf};

use orogen::Graph;

use crate::support::*;

fn pages() -> Vec<(PathBuf, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let paths = [root.to_owned(), root.join("docs")]
        .into_iter()
        .flat_map(|folder| std::fs::read_dir(folder).unwrap())
        .map(|entry| entry.unwrap().path());
    paths
        .filter(|path| path.extension().is_some_and(|extension| extension == "md"))
        .map(|path| (path.clone(), std::fs::read_to_string(path).unwrap().replace('\r', "")))
        .collect()
}

#[test]
fn the_node_reference_is_current() {
    let (_, page) = pages().into_iter().find(|(path, _)| path.ends_with("docs/nodes.md")).unwrap();
    assert!(page == Folder::new().run("nodes --markdown").0, "run scripts/pictures.sh");
}

#[test]
fn every_link_and_picture_leads_somewhere() {
    for (path, text) in pages() {
        let targets = text.split("](").skip(1).map(|rest| rest.split([')', '#']).next().unwrap());
        for target in targets.filter(|target| !target.is_empty() && !target.starts_with("http")) {
            assert!(path.with_file_name(target).exists(), "{} links to {target}", path.display());
        }
    }
}

#[test]
fn every_graph_in_the_manual_parses() {
    let blocks: Vec<_> = pages()
        .iter()
        .flat_map(|(_, text)| text.split("```ron\n").skip(1))
        .map(|rest| rest.split("```").next().unwrap().to_owned())
        .collect();
    assert!(blocks.len() > 3);
    for block in blocks {
        let whole = if block.contains("Terrain(") {
            block
        } else {
            format!("Terrain(version: 1, nodes: {{{block}}})")
        };
        Graph::parse(&whole).unwrap_or_else(|error| panic!("{error}\n{whole}"));
    }
}
