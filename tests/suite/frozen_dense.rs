//! Every output of every released kind, preset and built-in graph, densely enough to notice a changed constant.
//!
//! For each graph, `dense/NAME.png` holds the maps one below the other, a colour as three, each spanning its
//! own range in 16 bits. `dense/NAME.txt` has a line for each output: its name, that range, and two tolerances.
//! Half the samples must lie within the first, and all within the second. The tolerances are four times what
//! Mesa and SwiftShader differ by, and at least two and eight of the 16-bit steps.
//!
//! `OROGEN_FREEZE=1` writes the two files of a graph that has none, with the least tolerances.

use std::path::PathBuf;

use image::{ImageBuffer, Luma};
use orogen::{Graph, Request};

use crate::catalogue::{first_kinds, list, name};
use crate::frozen::fixture;
use crate::support::*;

/// No size of grid divides these, so the samples fall between a grid node's own.
const SIZE: [u32; 2] = [66, 63];
const STEPS: f32 = 65535.0;

/// Second tolerances for the CPU, by the same rule, where old erosion sends a gully another way there but not on SwiftShader.
const WORST_ON_THE_CPU: [(&str, f32); 2] = [("mountain.height", 8.4), ("mountain.flow", 0.02)];
const GRAPHS: [&str; 17] = [
    "alpine",
    "canyon",
    "island",
    "desert",
    "volcano",
    "fjords",
    "badlands",
    "terraces",
    "painted",
    "perlin",
    "derivative",
    "fbm",
    "billow",
    "ridge",
    "iq",
    "swiss",
    "jordan",
];

/// A graph, and each of its outputs by name.
struct Specimen {
    name: String,
    graph: Graph,
    outputs: Vec<(String, Request)>,
}

impl Specimen {
    /// Every output of every node in a frozen file, which has one node to a line.
    fn of_nodes(file: &str) -> Self {
        let path = fixture(&format!("v1/{file}.ron"));
        let mut outputs = Vec::new();
        for line in std::fs::read_to_string(&path).unwrap().lines() {
            let Some((node, rest)) = line.trim().strip_prefix('"').and_then(|line| line.split_once("\": ")) else {
                continue;
            };
            for output in outputs_of(rest) {
                let wire = format!("{node}.{output}");
                outputs.push((wire.clone(), Request::new(SIZE[0], SIZE[1]).node(&wire)));
            }
        }
        Self { name: file.into(), graph: Graph::load(path).unwrap(), outputs }
    }

    fn built_in(name: &str) -> Self {
        let graph = Graph::built_in(name).unwrap();
        let request = |output: &str| (output.to_owned(), Request::new(SIZE[0], SIZE[1]).output(output));
        Self { name: format!("graph_{name}"), outputs: graph.output_names().map(request).collect(), graph }
    }

    fn path(&self, extension: &str) -> PathBuf {
        fixture(&format!("v1/dense/{}.{extension}", self.name))
    }

    fn freeze(&self) {
        let (mut index, mut levels) = (String::new(), Vec::new());
        for (output, request) in &self.outputs {
            let field = evaluate(&self.graph, request);
            let [low, high] = field.range();
            let tolerance = (2.0 * (high - low) / STEPS).max(1e-6 * high.abs());
            index += &format!("{output} {low} {high} {tolerance:.1e} {:.1e}\n", 4.0 * tolerance);
            levels.extend(field.values().iter().map(|value| ((value - low) / (high - low) * STEPS).round() as u16));
        }
        let rows = levels.len() as u32 / SIZE[0];
        ImageBuffer::<Luma<u16>, _>::from_raw(SIZE[0], rows, levels).unwrap().save(self.path("png")).unwrap();
        std::fs::write(self.path("txt"), index).unwrap();
    }

    /// A line for each output that is no longer as it was frozen.
    fn changes(&self) -> Vec<String> {
        if std::env::var_os("OROGEN_FREEZE").is_some() && !self.path("txt").exists() {
            self.freeze();
        }
        let index = std::fs::read_to_string(self.path("txt")).unwrap();
        let mut levels = image::open(self.path("png")).unwrap().into_luma16().into_raw().into_iter();
        assert_eq!(index.lines().count(), self.outputs.len(), "{} has other outputs than it had", self.name);

        let mut changes = Vec::new();
        for (line, (output, request)) in index.lines().zip(&self.outputs) {
            let numbers = line.strip_prefix(&format!("{output} ")).unwrap().split(' ');
            let numbers: Vec<f32> = numbers.map(|number| number.parse().unwrap()).collect();
            let [low, high, usual, worst] = numbers[..] else { panic!("{line} should hold four numbers") };
            assert!(low != 0.0 || high != 0.0, "{output} of {} is frozen as zeros, which pins nothing", self.name);

            let own =
                WORST_ON_THE_CPU.iter().find(|(name, _)| is_on_the_cpu() && self.name == "presets" && name == output);
            let worst = own.map_or(worst, |(_, worst)| *worst);
            let field = evaluate(&self.graph, request);
            let frozen = levels.by_ref().map(|level| low + (high - low) * f32::from(level) / STEPS);
            let mut misses: Vec<_> = field.values().iter().zip(frozen).map(|(now, then)| (now - then).abs()).collect();
            misses.sort_by(f32::total_cmp);
            let [median, most] = [misses[misses.len() / 2], misses[misses.len() - 1]];
            if median > usual || most > worst {
                changes.push(format!(
                    "{output} of {}: half its samples are {median:.1e} off, and one {most:.1e}",
                    self.name
                ));
            }
        }
        assert_eq!(levels.count(), 0, "{} has more samples than its index lists", self.name);
        changes
    }

    #[track_caller]
    fn assert_unchanged(&self) {
        let changes = self.changes();
        assert!(changes.is_empty(), "\n{}", changes.join("\n"));
    }
}

/// The outputs of a node, from its text: `Kind(…)`.
fn outputs_of(node: &str) -> Vec<String> {
    let (kind, inputs) = node.split_once('(').unwrap();
    if kind != "Preset" {
        let kind = first_kinds().find(|known| name(known) == kind).unwrap();
        return list(kind, "outputs").iter().map(|output| name(output).to_owned()).collect();
    }
    let path = inputs.split('"').nth(1).unwrap();
    let preset = if path.ends_with(".ron") {
        Graph::load(fixture(&format!("v1/{path}")))
    } else {
        Graph::built_in(&format!("presets/{path}"))
    };
    preset.unwrap().output_names().map(str::to_owned).collect()
}

#[test]
fn version_1_nodes() {
    Specimen::of_nodes("every_node").assert_unchanged();
}

#[test]
fn version_1_options() {
    Specimen::of_nodes("options").assert_unchanged();
}

#[test]
fn version_1_simulations() {
    Specimen::of_nodes("simulations").assert_unchanged();
}

#[test]
fn version_1_edges() {
    Specimen::of_nodes("edges").assert_unchanged();
}

#[test]
fn version_1_presets() {
    Specimen::of_nodes("presets").assert_unchanged();
}

#[test]
fn version_1_built_in_graphs() {
    let changes: Vec<_> = GRAPHS.into_iter().flat_map(|name| Specimen::built_in(name).changes()).collect();
    assert!(changes.is_empty(), "\n{}", changes.join("\n"));
}
