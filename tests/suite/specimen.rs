//! A graph's frozen outputs, dense enough to notice a changed constant.
//!
//! For each graph, `dense/NAME.png` holds the maps one below the other, a colour as three, each
//! spanning its own range in 16 bits. `dense/NAME.txt` has a line for each output: its name, that
//! range, and two tolerances. Half the samples must lie within the first, and all within the
//! second. They are at least two and eight of the 16-bit steps, and in version 1, four times what
//! Mesa and SwiftShader differ by.
//!
//! Each version's `digests.txt` also pins the CPU's exact bits. It has a line for each output: the
//! graph, the output, and the XXH3 hash of its little-endian samples, or `-` if they depend on the
//! system's maths library.
//!
//! `OROGEN_FREEZE=1` writes what a graph lacks, with the least tolerances.

use std::io::Write;
use std::path::PathBuf;

use image::{ImageBuffer, Luma};

use super::{Field, Graph, Request};

/// No size of grid divides these, so the samples fall between a grid node's own.
pub const SIZE: [u32; 2] = [66, 63];
const STEPS: f32 = 65535.0;
/// Second tolerances for the CPU, by the same rule, where the old erosion of version 1's presets
/// sends a gully another way there but not on SwiftShader.
const WORST_ON_THE_CPU: [(&str, f32); 2] = [("mountain.height", 8.4), ("mountain.flow", 0.02)];

/// What evaluates the specimens. The runtime's own tests share this file, and have another kind of
/// engine.
pub struct Setup<'a> {
    pub fixtures: PathBuf,
    pub evaluate: &'a dyn Fn(&Graph, &Request) -> Field,
    pub is_cpu: bool,
}

/// A graph, and each of its outputs by name.
pub struct Specimen {
    pub version: u32,
    pub name: String,
    pub graph: Graph,
    pub outputs: Vec<(String, Request)>,
}

impl Specimen {
    pub fn of_outputs(version: u32, name: String, graph: Graph) -> Self {
        let request =
            |output: &str| (output.to_owned(), Request::new(SIZE[0], SIZE[1]).output(output));
        Self { version, name, outputs: graph.output_names().map(request).collect(), graph }
    }

    fn path(&self, setup: &Setup, extension: &str) -> PathBuf {
        setup.fixtures.join(format!("v{}/dense/{}.{extension}", self.version, self.name))
    }

    /// A line if the CPU's `field` does not have the bits that are pinned for `output`.
    fn changed_bits(&self, setup: &Setup, output: &str, field: &Field) -> Option<String> {
        let bytes: Vec<u8> = field.values().iter().flat_map(|value| value.to_le_bytes()).collect();
        let digest = format!("{:016x}", xxhash_rust::xxh3::xxh3_64(&bytes));
        let path = setup.fixtures.join(format!("v{}/digests.txt", self.version));
        let digests = std::fs::read_to_string(&path).unwrap_or_default();
        let start = format!("{} {output} ", self.name);
        match digests.lines().find_map(|line| line.strip_prefix(&start)) {
            Some(pinned) if pinned == digest || pinned == "-" => None,
            Some(pinned) => {
                Some(format!("{output} of {}: its digest is {digest}, not {pinned}", self.name))
            }
            None if std::env::var_os("OROGEN_FREEZE").is_some() => {
                let mut file =
                    std::fs::File::options().append(true).create(true).open(path).unwrap();
                file.write_all(format!("{start}{digest}\n").as_bytes()).unwrap();
                None
            }
            None => Some(format!("{output} of {} has no digest", self.name)),
        }
    }

    fn freeze(&self, setup: &Setup) {
        let mut index = String::new();
        let mut levels = Vec::new();
        for (output, request) in &self.outputs {
            let field = (setup.evaluate)(&self.graph, request);
            let [low, high] = field.range();
            let tolerance = (2.0 * (high - low) / STEPS).max(1e-6 * high.abs());
            index += &format!("{output} {low} {high} {tolerance:.1e} {:.1e}\n", 4.0 * tolerance);
            levels.extend(
                field
                    .values()
                    .iter()
                    .map(|value| ((value - low) / (high - low) * STEPS).round() as u16),
            );
        }
        std::fs::create_dir_all(self.path(setup, "png").parent().unwrap()).unwrap();
        let rows = levels.len() as u32 / SIZE[0];
        ImageBuffer::<Luma<u16>, _>::from_raw(SIZE[0], rows, levels)
            .unwrap()
            .save(self.path(setup, "png"))
            .unwrap();
        std::fs::write(self.path(setup, "txt"), index).unwrap();
    }

    /// A line for each output that is no longer as it was frozen.
    pub fn changes(&self, setup: &Setup) -> Vec<String> {
        if std::env::var_os("OROGEN_FREEZE").is_some() && !self.path(setup, "txt").exists() {
            self.freeze(setup);
        }
        let index = std::fs::read_to_string(self.path(setup, "txt")).unwrap();
        let mut levels =
            image::open(self.path(setup, "png")).unwrap().into_luma16().into_raw().into_iter();
        assert_eq!(
            index.lines().count(),
            self.outputs.len(),
            "{} has other outputs than it had",
            self.name
        );

        let mut changes = Vec::new();
        for (line, (output, request)) in index.lines().zip(&self.outputs) {
            let numbers = line.strip_prefix(&format!("{output} ")).unwrap().split(' ');
            let numbers: Vec<f32> = numbers.map(|number| number.parse().unwrap()).collect();
            let [low, high, usual, worst] = numbers[..] else {
                panic!("{line} should hold four numbers")
            };
            assert!(
                low != 0.0 || high != 0.0,
                "{output} of {} is frozen as zeros, which pins nothing",
                self.name
            );

            let wider = WORST_ON_THE_CPU.iter().find(|(name, _)| name == output && setup.is_cpu);
            let worst = wider.map_or(worst, |(_, worst)| *worst);
            let field = (setup.evaluate)(&self.graph, request);
            if setup.is_cpu {
                changes.extend(self.changed_bits(setup, output, &field));
            }
            let frozen = levels.by_ref().map(|level| low + (high - low) * f32::from(level) / STEPS);
            let mut misses: Vec<_> =
                field.values().iter().zip(frozen).map(|(now, then)| (now - then).abs()).collect();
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
}

#[track_caller]
pub fn assert_none(changes: Vec<String>) {
    assert!(changes.is_empty(), "\n{}", changes.join("\n"));
}
