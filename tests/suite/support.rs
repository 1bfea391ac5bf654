//! Helpers that the tests share.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::LazyLock;

use orogen::{Device, Engine, Field, Graph, Request};
use proptest::test_runner::{Config, RngSeed};

/// Fails, rather than skips, where there is no adapter.
pub static ENGINE: LazyLock<Engine> = LazyLock::new(engine);

/// Tests run on the adapter, unless `OROGEN_DEVICE` says `cpu`. `scripts/test.sh` runs them on
/// both.
pub fn is_on_the_cpu() -> bool {
    std::env::var("OROGEN_DEVICE").is_ok_and(|device| device == "cpu")
}

pub fn engine() -> Engine {
    Engine::on(if is_on_the_cpu() { Device::Cpu } else { Device::Gpu }).unwrap()
}

pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 50,
        ..Config::default()
    }
}

/// A graph file with these nodes on a world of `size` metres. The node called "out" is its height.
pub fn text(size: impl std::fmt::Display, nodes: &str) -> String {
    format!(
        "Terrain(version: 1, world: (size: {size}, seed: 7), nodes: {{\n{nodes}\n}}, outputs: \
         {{\"height\": \"out\"}})"
    )
}

/// As [`text`] on a 1 km world, parsed.
pub fn graph(nodes: &str) -> Graph {
    graph_sized(1000.0, nodes)
}

pub fn graph_sized(size: f64, nodes: &str) -> Graph {
    Graph::parse(&text(size, nodes)).unwrap_or_else(|error| panic!("{error}"))
}

/// A graph from [`graph_sized`], in a world whose sea is at height 0.
pub fn with_sea(graph: &Graph) -> Graph {
    Graph::parse(&graph.to_ron().replacen("seed: 7", "seed: 7, sea_level: 0", 1)).unwrap()
}

pub fn evaluate(graph: &Graph, request: &Request) -> Field {
    ENGINE.evaluate(graph, request).unwrap_or_else(|error| panic!("{error}"))
}

pub fn heights(graph: &Graph, side: u32) -> Vec<f32> {
    evaluate(graph, &Request::new(side, side)).values().to_vec()
}

/// The graph as it reads after the first of each piece of its text is replaced. Its locks come
/// last.
#[track_caller]
pub fn retyped(graph: &Graph, changes: &[(&str, &str)]) -> Graph {
    let change = |text: String, (old, new): &(&str, &str)| {
        assert_mentions(&text, &[old]);
        text.replacen(old, new, 1)
    };
    Graph::parse(&changes.iter().fold(graph.to_ron(), change))
        .unwrap_or_else(|error| panic!("{error}"))
}

/// The samples of a whole map that lie in a box of the graph's metres, row by row.
pub fn samples_in(
    graph: &Graph,
    request: Request,
    cell: f64,
    [x, y, width, length]: [f64; 4],
) -> Vec<f32> {
    let [left, top] = graph.world_corner();
    let [first_x, first_y] = [x - left, y - top].map(|own| (own / cell).ceil() as u32);
    let [last_x, last_y] = [x + width - left, y + length - top].map(|own| (own / cell) as u32);
    let region = request.region(first_x, first_y, last_x - first_x + 1, last_y - first_y + 1);
    evaluate(graph, &region).values().to_vec()
}

/// With samples so many metres apart.
pub fn spaced(graph: &Graph, cell: f64) -> Request {
    let [width, height] = graph.world_size().map(|side| (side / cell).round() as u32 + 1);
    Request::new(width, height)
}

/// The x, y, height, angle and scale of each of an output's points, in the order of their angles.
pub fn points_of(graph: &Graph, output: &str) -> Vec<[f64; 5]> {
    let folder = Folder::new();
    let export = orogen::Export::new(folder.path("points.json"), Request::new(9, 9).output(output));
    ENGINE.export(graph, &export).unwrap();
    let point = |own: &serde_json::Value| {
        ["x", "y", "height", "angle", "scale"].map(|key| own[key].as_f64().unwrap())
    };
    let mut points =
        Vec::from_iter(folder.json("points.json").as_array().unwrap().iter().map(point));
    points.sort_by(|a, b| a[3].total_cmp(&b[3]).then(a[4].total_cmp(&b[4])));
    points
}

pub fn node_values(graph: &Graph, node: &str, side: u32) -> Vec<f32> {
    evaluate(graph, &Request::new(side, side).node(node)).values().to_vec()
}

/// Checks `node` against `expected(x, y)` on a map of 41×41 samples.
#[track_caller]
pub fn assert_matches(
    graph: &Graph,
    node: &str,
    tolerance: f64,
    expected: impl Fn(f64, f64) -> f64,
) {
    const SIDE: usize = 41;
    let [width, length] = graph.world_size();
    for (index, value) in node_values(graph, node, SIDE as u32).into_iter().enumerate() {
        let (x, y) = ((index % SIDE) as f64 * width / 40.0, (index / SIDE) as f64 * length / 40.0);
        let wanted = expected(x, y);
        assert!(
            (f64::from(value) - wanted).abs() <= tolerance,
            "{node} at ({x}, {y}) is {value}, not {wanted}\n{}",
            graph.to_ron()
        );
    }
}

/// Infinite if either holds a NaN, which `f32::max` would drop.
pub fn largest_difference(a: &[f32], b: &[f32]) -> f32 {
    assert!(a.len() == b.len() && !a.is_empty());
    a.iter()
        .zip(b)
        .map(|(a, b)| (a - b).abs())
        .map(|gap| if gap.is_nan() { f32::INFINITY } else { gap })
        .fold(0.0, f32::max)
}

#[test]
fn a_nan_is_as_different_as_can_be() {
    assert_eq!(largest_difference(&[1.0, f32::NAN, 3.0], &[1.0, 2.0, 3.5]), f32::INFINITY);
}

pub fn mean(values: impl IntoIterator<Item = f32>) -> f64 {
    let (sum, count) = values
        .into_iter()
        .fold((0.0, 0.0), |(sum, count), value| (sum + f64::from(value), count + 1.0));
    sum / count
}

pub fn correlation(a: &[f32], b: &[f32]) -> f64 {
    let centred = |values: &[f32]| {
        let centre = mean(values.iter().copied());
        values.iter().map(|value| f64::from(*value) - centre).collect::<Vec<_>>()
    };
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let (a, b) = (centred(a), centred(b));
    dot(&a, &b) / (dot(&a, &a) * dot(&b, &b)).sqrt()
}

#[track_caller]
pub fn assert_mentions(message: impl std::fmt::Display, parts: &[&str]) {
    let message = message.to_string();
    parts.iter().for_each(|part| assert!(message.contains(part), "{part:?} is not in: {message}"));
}

/// Waits for `condition`, far longer than it should need, so that a busy machine fails no test.
#[track_caller]
pub fn eventually(what: &str, mut condition: impl FnMut() -> bool) {
    let started = std::time::Instant::now();
    while !condition() {
        assert!(started.elapsed().as_secs() < 90, "gave up waiting for {what}");
        std::thread::sleep(std::time::Duration::from_millis(15));
    }
}

/// A program that is killed when the test ends, however it ends.
pub struct Running(pub std::process::Child);

impl Drop for Running {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

/// A temporary folder to run the program in.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, contents).unwrap();
        path
    }

    /// Writes a graph of these nodes on a 1 km world, and loads it.
    pub fn graph(&self, name: &str, nodes: &str) -> Graph {
        Graph::load(self.write(name, text(1000, nodes))).unwrap_or_else(|error| panic!("{error}"))
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn floats(&self, name: &str) -> Vec<f32> {
        self.read(name).as_chunks().0.iter().map(|bytes| f32::from_le_bytes(*bytes)).collect()
    }

    pub fn words(&self, name: &str) -> Vec<u16> {
        match Path::new(name).extension().unwrap().to_str().unwrap() {
            "png" => {
                image::open(self.path(name)).unwrap().as_luma16().expect("16-bit grey").to_vec()
            }
            _ => self
                .read(name)
                .as_chunks()
                .0
                .iter()
                .map(|bytes| u16::from_le_bytes(*bytes))
                .collect(),
        }
    }

    pub fn json(&self, name: &str) -> serde_json::Value {
        serde_json::from_slice(&self.read(name)).unwrap()
    }

    pub fn names(&self) -> Vec<String> {
        let mut names: Vec<_> = std::fs::read_dir(self.0.path())
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    /// The program with these arguments, split at spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_orogen"));
        command
            .args(arguments.split_whitespace())
            .current_dir(self.0.path())
            .env("OROGEN_HOME", self.path("home"));
        command.env("OROGEN_DEVICE", if is_on_the_cpu() { "cpu" } else { "gpu" });
        command
    }

    /// Runs a script that has `orogen` and a git with no settings, and returns its stdout.
    #[cfg(unix)]
    #[track_caller]
    pub fn shell(&self, script: &str) -> String {
        let program = Path::new(env!("CARGO_BIN_EXE_orogen"));
        let path =
            format!("{}:{}", program.parent().unwrap().display(), std::env::var("PATH").unwrap());
        let mut shell = Command::new("sh");
        shell.args(["-ec", script]).current_dir(self.path("")).env("PATH", path);
        shell.envs([("OROGEN_DEVICE", "cpu"), ("GIT_CONFIG_GLOBAL", "/dev/null")]);
        expect_status(shell.env("OROGEN_HOME", self.path("home")).output().unwrap(), 0).0
    }

    /// Runs the program, which must succeed, and returns its stdout and stderr.
    #[track_caller]
    pub fn run(&self, arguments: &str) -> (String, String) {
        expect_status(self.command(arguments).output().unwrap(), 0)
    }

    /// Runs the program, which must exit with `status`, and returns its stderr.
    #[track_caller]
    pub fn fail(&self, arguments: &str, status: i32) -> String {
        expect_status(self.command(arguments).output().unwrap(), status).1
    }
}

#[track_caller]
pub fn expect_status(output: Output, status: i32) -> (String, String) {
    let stdout = String::from_utf8(output.stdout).unwrap();
    let stderr = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(status), "{stderr}");
    (stdout, stderr)
}

/// The file of each built-in preset, with its revision.
pub fn preset_files() -> Vec<(PathBuf, u32)> {
    let [current, old] = ["presets", "superseded/presets"]
        .map(|folder| Path::new(env!("CARGO_MANIFEST_DIR")).join("graphs").join(folder));
    let files =
        |folder: &Path| std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let revision = |path: &Path| 1 + u32::from(old.join(path.file_name().unwrap()).exists());
    files(&old)
        .map(|path| (path, 1))
        .chain(files(&current).map(|path| (path.clone(), revision(&path))))
        .collect()
}
