//! Prints every speed ratio in `docs/performance.md`, from one run. `scripts/bench.sh` runs it with
//! its peer.
//!
//! A word as argument runs only the groups whose names contain it.

#[cfg(feature = "editor")]
mod canvas;
mod devices;
mod exports;
mod imitate;
mod kernels;
mod levels;
mod locks;
#[cfg(feature = "bench-peers")]
mod peers;
#[cfg(feature = "bench-peers")]
mod plain_noise;
#[cfg(feature = "bench-peers")]
mod release;
mod terrain;

use std::time::Instant;

use orogen::{Device, Engine, Graph};

pub type Outcome = Result<(), Box<dyn std::error::Error>>;
type Group = fn(&Engines) -> Outcome;

pub struct Engines {
    pub gpu: Engine,
    pub cpu: Engine,
}

pub const FBM: &str = r#""out": Fbm(scale: 2000, amplitude: 400)"#;

pub fn graph(nodes: &str) -> orogen::Result<Graph> {
    Graph::parse(&format!(
        "Terrain(version: 1, nodes: {{{nodes}}}, outputs: {{\"height\": \"out\"}})"
    ))
}

pub fn seconds<E>(work: impl FnOnce() -> Result<(), E>) -> Result<f64, E> {
    let started = Instant::now();
    work()?;
    Ok(started.elapsed().as_secs_f64())
}

/// The best time of each, in seconds. They take turns, so that a busy spell slows both alike.
pub fn race(
    rounds: usize,
    mut first: impl FnMut() -> Outcome,
    mut second: impl FnMut() -> Outcome,
) -> Result<[f64; 2], Box<dyn std::error::Error>> {
    let mut best = [f64::MAX; 2];
    for _ in 0..rounds {
        for (best, work) in
            best.iter_mut().zip([&mut first as &mut dyn FnMut() -> Outcome, &mut second])
        {
            *best = best.min(seconds(work)?);
        }
    }
    Ok(best)
}

/// A row of the table. `parts` are what was divided.
pub fn row(what: &str, figure: f64, target: Option<f64>, parts: &str) {
    let verdict = target.map_or(String::new(), |target| {
        format!("≤ {target}{}", if figure <= target { "" } else { ", **missed**" })
    });
    println!("| {what} | {figure:.2} | {verdict} | {parts} |");
}

pub fn ratio(what: &str, [ours, other]: [f64; 2], target: Option<f64>) {
    row(what, ours / other, target, &format!("{:.1} / {:.1} ms", 1e3 * ours, 1e3 * other));
}

fn main() -> Outcome {
    let filter =
        std::env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
    let engines = Engines { gpu: Engine::on(Device::Gpu)?, cpu: Engine::on(Device::Cpu)? };
    println!(
        "{}; {}; {} threads\n\n| Ratio | Measured | Target | Of |\n|---|---|---|---|",
        engines.gpu.adapter_name(),
        engines.cpu.adapter_name(),
        rayon::current_num_threads()
    );
    let groups: &[(&str, Group)] = &[
        ("kernels", kernels::against_hand_written),
        #[cfg(feature = "bench-peers")]
        ("peers", peers::against_fastnoise),
        ("devices", devices::cpu_against_adapter),
        ("query", devices::query),
        ("level", exports::level),
        ("preview", kernels::preview),
        ("variations", kernels::variations),
        ("rewire", devices::rewire),
        ("compile", kernels::compile),
        ("scaling", exports::scaling),
        ("brushes", terrain::brushes),
        ("erosion", terrain::erosion),
        ("drafts", levels::drafts),
        ("locality", levels::locality),
        ("maps", levels::maps),
        ("locks", locks::five),
        ("locks", locks::rebuild),
        ("imitate", imitate::against_none),
        ("sizes", levels::sizes),
        #[cfg(feature = "bench-peers")]
        ("fastscape", levels::against_fastscape),
        #[cfg(feature = "bench-peers")]
        ("release", release::against_version_2),
        ("chain", terrain::chain),
        #[cfg(feature = "editor")]
        ("canvas", canvas::panning),
        ("memory", exports::memory),
    ];
    groups
        .iter()
        .filter(|(name, _)| name.contains(&filter))
        .try_for_each(|(_, group)| group(&engines))
}
