//! Erosion in levels: how soon it shows, and how little the size of the world matters.

use orogen::bench::{self, Stage};
use orogen::{Device, Engine, Graph, Request};

use crate::{Engines, Outcome, race, ratio, row, seconds};

/// Metres between the samples of a patch.
const SPACING: u32 = 2;
/// Each round of a comparison has a seed of its own, so that it finds nothing cached.
const FIRST_SEED: u32 = 900;

/// The nodes up to `"land"`: a new graph's noise, on ranges that grow with the world.
fn land(kilometres: u32) -> String {
    format!(
        r#""mountains": Fbm(scale: 4000, amplitude: 600, gain: 0.42),
        "bent": Warp(input: "mountains", strength: 250),
        "ranges": Fbm(scale: {}, amplitude: {}, octaves: 4),
        "land": Blend(a: "bent", b: "ranges", mode: Add),"#,
        500 * kilometres,
        5 * kilometres,
    )
}

/// The text of a graph whose `nodes` go from `"land"` to `"out"`.
pub fn world(kilometres: u32, seed: u32, nodes: &str) -> String {
    format!(
        r#"Terrain(version: 3, world: (size: {}, seed: {seed}), nodes: {{{} {nodes}}},
        outputs: {{"height": "out"}})"#,
        1000 * kilometres,
        land(kilometres),
    )
}

pub const WATERED: &str = r#""eroded": Erode(revision: 3, input: "land"),
    "out": Rivers(revision: 3, input: "eroded")"#;

/// A square somewhere in the world. The places of successive rounds are spread evenly.
fn patch(world_kilometres: u32, kilometres: u32, round: u32) -> Request {
    /// Roberts's sequence, in fractions of the room that the square has.
    const STEP: [f64; 2] = [0.754_877_666, 0.569_840_291];
    let [whole, side] = [world_kilometres, kilometres].map(|length| 1000 * length / SPACING + 1);
    let corner =
        |step: f64| ((0.5 + step * f64::from(round)).fract() * f64::from(whole - side)) as u32;
    Request::new(whole, whole).region(corner(STEP[0]), corner(STEP[1]), side, side)
}

pub fn sizes(_: &Engines) -> Outcome {
    // A patch lies on one page or on up to four, so the rounds are summed.
    let compare = |rounds: u32, worlds: [u32; 2], kilometres: u32| {
        let mut sums = [0.0; 2];
        for seed in FIRST_SEED..FIRST_SEED + rounds {
            for (sum, size) in sums.iter_mut().zip(worlds) {
                let graph = Graph::parse(&world(size, seed, WATERED))?;
                let engine = Engine::on(Device::Cpu)?;
                let request = patch(size, kilometres, seed - FIRST_SEED);
                *sum += seconds(|| engine.evaluate(&graph, &request).map(drop))?;
            }
        }
        Ok::<_, orogen::Error>(sums.map(|sum| sum / f64::from(rounds)))
    };
    for (size, target) in [(64, 3.0), (512, 10.0)] {
        let what = format!("A first 1 km patch at 2 m: a world of {size} km / one of 8 km");
        ratio(&what, compare(12, [size, 8], 1)?, Some(target));
    }
    let what = "A first 16 km region at 2 m: a world of 512 km / one of 16 km";
    ratio(what, compare(3, [512, 16], 16)?, Some(1.3));
    Ok(())
}

/// [`WATERED`], with a stroke that raises the land first.
fn sculpted(kilometres: u32) -> orogen::Result<Graph> {
    let middle = 500 * kilometres;
    let brush = format!(
        r#""brush": Sculpt(input: "land", strokes: [
            (brush: Pull, outer: 100, height: 10, points: [({middle}, {middle})])]),"#
    );
    let nodes = brush + &WATERED.replace(r#""land""#, r#""brush""#);
    Graph::parse(&world(kilometres, FIRST_SEED, &nodes))
}

/// Metres that the pointer moves for a dab.
const DAB_STEP: [f64; 2] = [40.0, 15.0];

pub fn drafts(Engines { gpu: engine, .. }: &Engines) -> Outcome {
    let full = bench::previewer(engine, 1025, Stage::Lit)?;
    let draft = bench::previewer(engine, 257, Stage::Draft)?;
    let mut seeds = FIRST_SEED..;
    let mut first_preview = || {
        let mut graph = sculpted(8)?;
        graph.set_seed(seeds.next().ok_or("no seed is left")?);
        Ok(full(&graph)?)
    };
    let mut dragged = sculpted(8)?;
    let mut amplitude = 600.0;
    let drag = || {
        amplitude += 7.0;
        dragged.set("mountains", "amplitude", amplitude)?;
        Ok(draft(&dragged)?)
    };
    let what = "A dragged value to its eroded draft / the first 1025² preview";
    ratio(what, race(4, drag, &mut first_preview)?, Some(0.1));

    let mut brushed = sculpted(8)?;
    let dab =
        || Ok(bench::add_dab(&mut brushed, "brush", DAB_STEP).and_then(|()| draft(&brushed))?);
    let what = "A dab to its eroded draft / the first 1025² preview";
    ratio(what, race(4, dab, &mut first_preview)?, Some(0.1));
    Ok(())
}

pub fn maps(Engines { gpu: engine, .. }: &Engines) -> Outcome {
    let full = bench::previewer(engine, 1025, Stage::Lit)?;
    let draft = bench::previewer(engine, 257, Stage::Draft)?;
    let first_preview = |graph: Graph| {
        let (full, mut seeds) = (&full, FIRST_SEED..);
        move || {
            let mut graph = graph.clone();
            graph.set_seed(seeds.next().ok_or("no seed is left")?);
            Ok(full(&graph)?)
        }
    };
    let starter = Graph::parse(include_str!("../../graphs/starter.ron"))?;
    let isle = Graph::built_in("isle")?;
    // Its materials and its plants would hide what the map itself costs.
    let text = isle.to_ron();
    let outputs = r#"outputs: {"height": "roads", "water_level": "rivers.water_level"})"#;
    let bare = text[..text.rfind("outputs:").ok_or("it has no outputs")?].to_owned() + outputs;
    let mut new_graph = first_preview(starter.clone());
    let what = "`isle` to its first 1025² preview / a new graph";
    ratio(what, race(3, first_preview(isle), &mut new_graph)?, Some(1.5));
    let mut other_seeds = Graph::parse(&bare.replace(r#"Landform("#, "Landform(seed: 1, "))?;
    other_seeds.set("eroded", "seed", 1.0)?;
    let what = "The same without its materials and plants";
    ratio(what, race(3, first_preview(other_seeds), &mut new_graph)?, None);

    let mut x = 5200;
    let drag_point = || {
        x += 20;
        let moved = bare.replace("at: (5200, 2500)", &format!("at: ({x}, 2500)"));
        Ok(draft(&Graph::parse(&moved)?)?)
    };
    let (mut dragged, mut amplitude) = (starter, 600.0);
    let drag_value = || {
        amplitude += 7.0;
        dragged.set("mountains", "amplitude", amplitude)?;
        Ok(draft(&dragged)?)
    };
    let what = "A dragged peak of that to its draft / a dragged value of a new graph";
    ratio(what, race(6, drag_point, drag_value)?, Some(1.0));
    Ok(())
}

pub fn locality(_: &Engines) -> Outcome {
    // The tiles of the whole world do not fit in memory.
    let folder = tempfile::tempdir()?;
    let engine = Engine::on(Device::Cpu)?.with_cache_folder(folder.path())?;
    let tiles_made = |graph: &Graph| -> orogen::Result<u64> {
        let before = engine.statistics().tiles_made;
        engine.evaluate(graph, &Request::new(257, 257).node("eroded").all_levels())?;
        Ok(engine.statistics().tiles_made - before)
    };
    let mut graph = sculpted(64)?;
    let all = tiles_made(&graph)?;
    bench::add_dab(&mut graph, "brush", DAB_STEP)?;
    let again = tiles_made(&graph)?;
    row(
        "Percent of Erode's tiles that a dab runs again, in a world of 64 km",
        100.0 * again as f64 / all as f64,
        None,
        &format!("{again} / {all}"),
    );
    Ok(())
}

/// `scripts/bench.sh` names a Python that has the peer.
#[cfg(feature = "bench-peers")]
pub fn against_fastscape(_: &Engines) -> Outcome {
    const SIDE: u32 = 1025;
    const CELL_METRES: u32 = 8;
    let python = std::env::var_os("OROGEN_BENCH_PYTHON").ok_or("run scripts/bench.sh")?;
    let text = world(8, FIRST_SEED, r#""out": Erode(revision: 3, input: "land")"#);
    let mut graph = Graph::parse(&text)?;
    graph.set_world_size([f64::from((SIDE - 1) * CELL_METRES); 2])?;
    let request = Request::new(SIDE, SIDE);

    let folder = tempfile::tempdir()?;
    let heights = folder.path().join("land.r32");
    let land = Engine::on(Device::Cpu)?.evaluate(&graph, &request.clone().node("land"))?;
    std::fs::write(&heights, bytemuck::cast_slice(land.values()))?;

    // On one thread, the time that passes is the CPU time.
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    let mut best = [f64::MAX; 2];
    for _ in 0..3 {
        let engine = Engine::on(Device::Cpu)?;
        let erode = || engine.evaluate(&graph, &request).map(drop);
        let ours = seconds(|| one_thread.install(erode))?;
        let peer = std::process::Command::new(&python)
            .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/benches/ratios/fastscape_steps.py"))
            .arg(&heights)
            .args([SIDE, CELL_METRES].map(|number| number.to_string()))
            .stderr(std::process::Stdio::inherit())
            .output()?;
        let theirs: f64 = String::from_utf8(peer.stdout)?.trim().parse()?;
        best = [best[0].min(ours), best[1].min(theirs)];
    }
    ratio("Erode over 1025² cells of 8 m / 50 steps of fastscapelib, CPU time", best, Some(0.1));
    Ok(())
}
