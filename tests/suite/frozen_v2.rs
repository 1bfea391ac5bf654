//! All that is new in version 2 of the format. It is checked on the CPU, whose bits are the same
//! everywhere; `devices.rs` holds the adapters to those.

use std::sync::LazyLock;

use orogen::{Device, Engine, Export, Graph, Request};

use crate::catalogue::{KINDS, name};
use crate::frozen::{assert_inputs_kept, fixture};
use crate::specimen::{Setup, Specimen, assert_none};
use crate::support::*;

static CPU: LazyLock<Engine> = LazyLock::new(|| Engine::on(Device::Cpu).unwrap());

const FILES: [&str; 4] = ["simulations", "surfaces", "imports", "presets"];
const GRAPHS: [&str; 5] = ["valley", "crags", "downs", "ravines", "gorge"];

fn setup() -> Setup<'static> {
    Setup {
        fixtures: fixture(""),
        evaluate: &|graph, request| CPU.evaluate(graph, request).unwrap(),
        is_cpu: true,
    }
}

fn text_of(file: &str) -> String {
    std::fs::read_to_string(fixture(&format!("v2/{file}.ron"))).unwrap()
}

fn load(file: &str) -> Graph {
    Graph::load(fixture(&format!("v2/{file}.ron"))).unwrap()
}

fn new_kinds() -> impl Iterator<Item = &'static serde_json::Value> {
    KINDS.iter().filter(|kind| kind["since_version"] == 2)
}

#[test]
fn its_files_give_the_same_terrain() {
    assert_none(
        FILES
            .iter()
            .flat_map(|file| Specimen::of_outputs(2, (*file).into(), load(file)).changes(&setup()))
            .collect(),
    );
}

#[test]
fn its_built_in_graphs_give_the_same_terrain() {
    let specimen =
        |name| Specimen::of_outputs(2, format!("graph_{name}"), Graph::built_in(name).unwrap());
    assert_none(GRAPHS.into_iter().flat_map(|name| specimen(name).changes(&setup())).collect());
}

#[test]
fn its_points_stand_where_they_stood() {
    let folder = Folder::new();
    let frozen = fixture("v2/points.csv");
    CPU.export(
        &load("surfaces"),
        &Export::new(folder.path("points.csv"), Request::new(9, 9).output("both_points")),
    )
    .unwrap();
    if std::env::var_os("OROGEN_FREEZE").is_some() && !frozen.exists() {
        std::fs::copy(folder.path("points.csv"), &frozen).unwrap();
    }
    // Further columns may follow.
    let rows = |text: Vec<u8>| {
        let text = String::from_utf8(text).unwrap();
        text.lines()
            .map(|row| row.split(',').take(6).collect::<Vec<_>>().join(","))
            .collect::<std::collections::BTreeSet<_>>()
    };
    let expected = rows(std::fs::read(frozen).unwrap());
    assert!(expected.len() > 100 && rows(folder.read("points.csv")) == expected);
}

#[test]
fn its_inputs_keep_their_defaults_and_ranges() {
    assert_inputs_kept("v2/inputs.txt", new_kinds());
}

#[test]
fn every_section_of_a_file_survives_a_save() {
    let text = text_of("imports");
    let saved = load("imports").to_ron();
    let squeezed = |text: &str| text.replace([' ', '\n'], "").replace(",)", ")").replace(",}", "}");
    let sections = text.lines().filter(|line| line.contains("world:") || line.contains("{\""));
    assert_eq!(sections.clone().count(), 6);
    for section in sections {
        assert_mentions(squeezed(&saved), &[squeezed(section).trim_end_matches(',')]);
    }
}

#[test]
fn every_kind_preset_and_built_in_graph_is_frozen() {
    let all = FILES.map(text_of).concat();
    for kind in new_kinds() {
        let revision = if kind["revision"] == 1 { "" } else { "revision: 2" };
        assert_mentions(&all, &[&format!(": {}({revision}", name(kind))]);
    }
    let stems = |folder: &str| {
        let paths = std::fs::read_dir(fixture("../../graphs").join(folder))
            .unwrap()
            .map(|entry| entry.unwrap().path());
        paths
            .filter(|path| path.is_file())
            .map(|path| path.file_stem().unwrap().to_str().unwrap().to_owned())
    };
    let predates_version_3 = |graph: &String| {
        let text = std::fs::read_to_string(fixture(&format!("../../graphs/{graph}.ron"))).unwrap();
        !text.contains("version: 3")
    };
    stems("superseded/presets")
        .filter(|preset| predates_version_3(&format!("presets/{preset}")))
        .for_each(|preset| assert_mentions(&all, &[&format!("revision: 2, path: {preset:?}")]));
    stems("biomes")
        .filter(|biome| biome != "sandstone")
        .for_each(|biome| assert_mentions(&all, &[&format!("{biome:?}: Layers(")]));
    for graph in stems("").filter(predates_version_3) {
        assert!(
            GRAPHS.iter().chain(&crate::frozen_dense::GRAPHS).any(|frozen| *frozen == graph),
            "{graph}"
        );
    }
}
